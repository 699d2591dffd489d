"""pySMT's formulas, and the eliminator."""

from collections.abc import Iterator
from fractions import Fraction

import pytest
import tqe_smt
import tqe_smt.pysmt
from pysmt import shortcuts as smt
from pysmt.environment import Environment
from pysmt.typing import INT, REAL, FunctionType


@pytest.fixture(autouse=True)
def environment() -> Iterator[None]:
    with Environment() as own:
        own.enable_infix_notation = True
        yield


def test_the_callers_own_symbols_come_back() -> None:
    a, x, p = smt.Symbol("a |\\", REAL), smt.Symbol("x", REAL), smt.Symbol("and")
    body = smt.And(x > 0, smt.Ite(p, x, x * 2) < a + Fraction(1, 3))
    answer = tqe_smt.exists([x], body)
    assert smt.is_valid(answer.Iff(a > Fraction(-1, 3)))
    assert answer.get_free_variables() == {a}
    assert smt.is_valid(answer.Implies(body.substitute(tqe_smt.witness(x, body))))


def test_a_bound_symbol_may_be_free_too() -> None:
    a, x = smt.Symbol("a", REAL), smt.Symbol("x", REAL)
    shared = x + 1 > a
    formula = smt.And(shared, smt.Exists([x], smt.And(shared, x < 0)))
    assert smt.is_valid(tqe_smt.eliminate(formula).Iff(smt.And(shared, a < 1)))


def test_a_remainder_is_written_with_a_division() -> None:
    n, k = smt.Symbol("n", INT), smt.Symbol("k", INT)
    answer = tqe_smt.exists(k, n.Equals(k * 3 + 1))
    for value in range(-4, 5):
        assert smt.is_sat(answer.And(n.Equals(value))) == (value % 3 == 1)
    assert tqe_smt.forall(n, answer.Iff(smt.Exists([k], n.Equals(k * 3 - 2)))).is_true()


def test_deep_and_shared_terms() -> None:
    x, f = smt.Symbol("x", REAL), smt.Symbol("f", FunctionType(REAL, [REAL, REAL]))
    shared = smt.Symbol("a", REAL)
    for _ in range(3000):
        shared = f(shared, shared)
    assert tqe_smt.exists(x, [x > 0, x < shared]) is (shared > 0)


def test_an_optimum() -> None:
    x = smt.Symbol("x", REAL)
    assert tqe_smt.minimize(x, x * 2 >= -3).value is smt.Real(Fraction(-3, 2))


def test_the_eliminator() -> None:
    tqe_smt.pysmt.register()
    a, x, f = (
        smt.Symbol("a", REAL),
        smt.Symbol("x", REAL),
        smt.Symbol("f", FunctionType(REAL, [REAL])),
    )
    assert smt.qelim(smt.Exists([x], smt.And(x > 0, x < a))) is (a > 0)
    with smt.QuantifierEliminator(name="tqe-smt") as eliminator:
        assert eliminator.eliminate_quantifiers(smt.Exists([x], a.Equals(x * x))) is (a >= 0)
        with pytest.raises(tqe_smt.UndecidedError, match="x stays"):
            eliminator.eliminate_quantifiers(smt.Exists([x], f(x) > 0))
    with pytest.warns(tqe_smt.QuantifierWarning):
        assert tqe_smt.forall(x, f(x) > 0).is_forall()
    with Environment(), pytest.raises(tqe_smt.InputError, match="another environment"):
        tqe_smt.eliminate(a)
