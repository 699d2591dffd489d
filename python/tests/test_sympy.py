"""SymPy's expressions, with SymPy's own evaluation as the judge."""

from itertools import product
from typing import Any

import pytest
import sympy
import tqe_smt
from sympy import Eq, Piecewise, Rational, Symbol, symbols
from tqe_smt import exists, forall

a, b, x = symbols("a b x")
n, k = symbols("n k", integer=True)


def test_a_quadratic() -> None:
    assert exists(x, Eq(x**2 + a * x + b, 0)).equals(a**2 >= 4 * b)
    assert forall(x, x**2 + a > 0) == (a > 0)


@pytest.mark.parametrize(
    ("assumptions", "expected"),
    [
        ({"positive": True}, a > 0),
        ({"nonnegative": True}, a >= 0),
        ({"negative": True}, a < 0),
        ({"nonpositive": True}, a <= 0),
        ({"nonzero": True}, sympy.Ne(a, 0)),
        ({"real": True}, sympy.true),
    ],
)
def test_a_bound_symbol_keeps_its_sign(assumptions: dict[str, bool], expected: Any) -> None:
    y = Symbol("y", **assumptions)
    assert exists(y, Eq(y, a)) == expected
    assert forall(y, sympy.Ne(y, a)) == ~expected


def test_integers_and_free_symbols_keep_their_assumptions() -> None:
    odd, positive = Symbol("odd", odd=True), Symbol("a", positive=True)
    assert exists(k, Eq(n, 2 * k)) == Eq(n % 2, 0)
    assert exists([odd, k], Eq(odd, 4 * k)) is sympy.false
    assert exists(x, (x > 0) & Eq(positive * x, a)) == (a > 0)
    assert tqe_smt.minimize(positive, True).value == 0
    assert tqe_smt.interpolant(Eq(a, positive), a <= 0) == (a > 0)


@pytest.mark.parametrize(
    "term",
    [
        abs(a - n),
        sympy.Min(a, n, 1) + sympy.Max(a, -n),
        sympy.floor(a) - sympy.ceiling(a / 2),
        sympy.sign(a) + n % 3 + sympy.Mod(n, -2) + sympy.Mod(a, 2),
        Piecewise((1, a < -1), (a, n > 0), (0.25, True)),
        1 / (a**2 + 1),
    ],
    ids=str,
)
def test_each_function_has_sympys_meaning(term: Any) -> None:
    answer = exists(x, (b < x) & (x < term))
    for point in product([Rational(-3, 2), 0, 1], [-1, Rational(1, 3), 2], [-1, 0, 3]):
        values = dict(zip([a, b, n], point, strict=True))
        assert bool(answer.subs(values)) == bool((b < term).subs(values)), values


def test_booleans_floats_and_namesakes() -> None:
    p, q = symbols("p q")
    assert exists(p, sympy.Xor(p, q) & sympy.Implies(q, p) & sympy.Equivalent(p, a > 0.1)) == (
        ~q & (10 * a > 1)
    )
    first, second = sympy.Dummy("d"), sympy.Dummy("d")
    assert exists(x, [first < x, x < second]).free_symbols == {first, second}


def test_deep_and_shared_terms() -> None:
    deep = a
    for _ in range(5000):
        deep = sympy.Add(deep, 1, evaluate=False)
    assert exists(x, [x > 0, sympy.Lt(x, deep, evaluate=False)]) == (a > -5000)
    flags = symbols("p:1200")
    chain = a > 0
    for first, second in zip(flags[::2], flags[1::2], strict=True):
        chain = sympy.Basic.__new__(
            sympy.Implies, sympy.Basic.__new__(sympy.Implies, chain, first), second
        )
    # What comes out goes in again, since SymPy itself cannot walk it.
    answer = tqe_smt.eliminate(chain)
    assert tqe_smt.eliminate(answer, assuming=[~flag for flag in flags]) == (a > 0)


def test_witnesses_and_optima() -> None:
    assert tqe_smt.witness(x, Eq(2 * x, a)) == {x: a / 2}
    assert (tqe_smt.witness(x, Eq(x**2, a))[x] ** 2).subs(a, 3) == 3
    best = tqe_smt.maximize(a + b, a**2 + b**2 <= 1)
    assert (best.value, best.model[a]) == (sympy.sqrt(2), sympy.sqrt(2) / 2)
    assert tqe_smt.minimize(x**3, x >= sympy.cbrt(2)).value == 2
    assert tqe_smt.minimize(x, x > sympy.sqrt(2)).value == sympy.sqrt(2)


def test_what_is_refused() -> None:
    prime = Symbol("p", prime=True)
    for formula in [
        sympy.sin(x) > a,
        sympy.Function("f")(x) > 0,
        x > sympy.pi,
        x > prime,
        2**x > 1,
    ]:
        with pytest.raises(tqe_smt.UnsupportedError):
            exists(x, formula)
    for formula in [x + 1, x & (x > 0), x < sympy.oo, Piecewise((x, a > 0)) > 0]:
        with pytest.raises(tqe_smt.InputError):
            exists(x, formula)
