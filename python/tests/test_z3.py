"""z3's expressions, with z3 as the judge."""

import random
from typing import Any

import pytest
import tqe_smt
import z3
from tqe_smt import eliminate, exists, forall


def is_valid(claim: Any) -> bool:
    solver = z3.Solver(ctx=claim.ctx)
    solver.add(z3.Not(claim))
    return bool(solver.check() == z3.unsat)


def random_formula(chance: random.Random, symbols: list[Any], leaves: int) -> Any:
    def term() -> Any:
        return chance.randint(-2, 2) * chance.choice(symbols) + chance.choice(symbols)

    if leaves == 1:
        left, right = z3.If(term() > 0, term(), 1) if chance.random() < 0.2 else term(), term() - 1
        return chance.choice([left < right, left <= right, left == right, left != right])
    parts = [random_formula(chance, symbols, count) for count in (leaves // 2, (leaves + 1) // 2)]
    return chance.choice([z3.And, z3.And, z3.Or, z3.Implies, z3.Xor])(*parts)


@pytest.mark.parametrize("seed", range(20))
def test_answers_and_witnesses_agree_with_z3(seed: int) -> None:
    a, b, x, y = z3.Reals("a b x y")
    body = random_formula(random.Random(seed), [a, b, x, y], 3)
    some = exists([x, y], body)
    values = tqe_smt.witness([x, y], body)
    assert is_valid(z3.Implies(body, some))
    assert is_valid(z3.Implies(some, z3.substitute(body, *values.items())))
    assert {str(symbol) for symbol in z3.z3util.get_vars(some)} <= {"a", "b"}
    nested = z3.ForAll(x, z3.Exists(y, body))
    assert is_valid(eliminate(nested) == z3.Tactic("qe")(nested).as_expr())


def test_the_callers_own_symbols_come_back() -> None:
    context = z3.Context()
    names = ["a|b", "", "and", "1", "tqe!0", "x", 7, "é \\ ("]
    symbols = [z3.Real(name, context) for name in names]
    symbols += [z3.FreshReal("x", context), z3.Int("x", context)]
    bound = z3.Real("bound", context)
    answer = exists(bound, [bound > 0, bound < z3.Sum(symbols)])
    assert answer.ctx is context and is_valid(answer == (z3.Sum(symbols) > 0))
    with pytest.raises(tqe_smt.InputError, match="contexts"):
        exists(z3.Real("bound"), bound > 0)


def test_a_name_may_be_bound_twice_and_free() -> None:
    x, a = z3.Reals("x a")
    shared = x + 1 > a
    formula = z3.And(
        shared, z3.Exists(x, z3.And(shared, x < 0, z3.ForAll(a, z3.Or(shared, a > 0))))
    )
    assert is_valid(eliminate(formula) == z3.And(shared, a < 1))


def test_deep_and_shared_terms() -> None:
    x, a = z3.Reals("x a")
    deep = a
    for _ in range(5000):
        deep = deep + 1
    assert is_valid(exists(x, [0 < x, x < deep]) == (a > -5000))
    f = z3.Function("f", z3.RealSort(), z3.RealSort(), z3.RealSort())
    shared = a
    for _ in range(1500):
        shared = f(shared, shared)
    assert exists(x, [0 < x, x < shared]).arg(0).eq(shared)


def test_other_operators() -> None:
    (n, k), x, (p, q) = z3.Ints("n k"), z3.Real("x"), z3.Bools("p q")
    for formula, expected in [
        (exists(k, n == 3 * k + 1), n % 3 == 1),
        (exists(x, [z3.ToInt(x) == n, x < z3.Q(-1, 2)]), n < 0),
        (exists(p, z3.PbEq([(p, 2), (q, -3)], -1)), q),
        (forall(p, z3.AtMost(p, q, 1)), z3.Not(q)),
        (eliminate(z3.And(z3.And(), z3.Not(z3.Or()), q)), q),
        (exists(k, [k > 10**30, k < n]), n > 10**30 + 1),
    ]:
        assert is_valid(formula == expected)
    assert z3.is_true(exists(x, [x == z3.simplify(z3.Sqrt(2)), x**2 == 2]))


def test_a_quantifier_that_stays() -> None:
    thing = z3.DeclareSort("a thing")
    f, u = z3.Function("f", thing, z3.BoolSort()), z3.Const("u", thing)
    with pytest.warns(tqe_smt.QuantifierWarning, match="u stays"):
        assert is_valid(exists(u, f(u)) == z3.Exists(u, f(u)))


def test_interpolants_and_optima() -> None:
    x, y = z3.Reals("x y")
    assert is_valid(tqe_smt.interpolant([0 < y, y < x], x <= 0) == (x > 0))
    best = tqe_smt.minimize(x, z3.ForAll(y, z3.Implies(y < -1.5, y < x)))
    assert best.value.as_fraction() == -1.5 and best.model[x].eq(best.value)
    assert z3.is_true(z3.simplify(tqe_smt.maximize(x, x * x <= 2).value == z3.Sqrt(2)))
    root = tqe_smt.witness(y, y * y == x)[y]
    assert z3.simplify(z3.substitute(root * root, (x, z3.RealVal(4)))).as_fraction() == 4


def test_what_is_refused() -> None:
    x, s = z3.Real("x"), z3.String("s")
    recursive = z3.RecFunction("abs", z3.RealSort(), z3.RealSort())
    z3.RecAddDefinition(recursive, [x], x)
    for formula in [z3.Length(s) > 0, recursive(x) > 0, z3.Lambda(x, x)[0] > 0]:
        with pytest.raises(tqe_smt.UnsupportedError):
            eliminate(formula)
    for call in [
        lambda: exists(x + 1, x > 0),
        lambda: exists("x", x > 0),
        lambda: exists(x, x > 0, assuming=x < 1),
        lambda: eliminate(x),
    ]:
        with pytest.raises(tqe_smt.InputError):
            call()
