"""SMT-LIB text, sessions, and errors."""

import math
import pickle
from typing import Any

import pytest
import tqe_smt
from tqe_smt import InputError, Optimum, Session, eliminate, exists, forall

A, X = "(declare-const a Real)", "(declare-fun x () Real)"


@pytest.mark.parametrize(
    "text",
    [
        f"{A} (exists ((x Real)) (< 0 x a))",
        f"(set-logic LRA) {A} (assert (exists ((x Real)) (< 0 x a))) (apply qe) (exit) false",
        f"{A} ; a comment with ( and |\n (get-qe (exists ((|x )| Real)) (< 0 |x )| a)))",
        [f"{A} (> a -1)", "(declare-fun |a| () Real) (> a 0)"],
    ],
)
def test_each_way_to_write_a_formula(text: Any) -> None:
    assert eliminate(text) == "(> a 0.0)"


def test_definitions_see_the_quantified_variable() -> None:
    twice = "(define-fun twice ((x Real)) Real (* 2 x))"
    text = f"{A} {X} {twice} (define-const y Real (twice x)) (define-fun z () Real (+ y 1))"
    assert exists(["x"], f"{text} (assert (< 0 x)) (assert (< z a))") == "(> a 1.0)"
    assert forall("x", f"{text} (=> (< 0 x) (< a z))") == "(<= a 1.0)"
    with pytest.raises(InputError, match="line 2 column 34: .*x"):
        exists("x", f"{X}\n(define-fun f ((y Real)) Bool (< x y)) (f 0)")


def test_an_assumption_and_a_form() -> None:
    text = f"{A} {X} (declare-const b Real) (> x 0) (= (* a x) b)"
    assert exists("x", text, assuming="(> a 0)") == "(> b 0.0)"
    text = "(declare-const p Bool) (declare-const q Bool) (declare-const r Bool) (and p (or q r))"
    assert eliminate(text, form="dnf") == "(or (and p q) (and p r))"


def test_a_quantifier_that_stays_is_a_warning() -> None:
    with pytest.warns(tqe_smt.QuantifierWarning, match="x stays quantified") as caught:
        assert exists("x", f"{X} (declare-fun f (Real) Bool) (f x)").startswith("(exists")
    assert caught[0].filename == __file__


def test_a_witness_an_interpolant_and_optima() -> None:
    assert tqe_smt.witness("x", f"{A} {X} (= (- x 1) a)") == {"x": "(+ a 1.0)"}
    assert tqe_smt.interpolant(f"{A} {X} (< 0 x a)", "(<= a 0)") == "(> a 0.0)"
    assert tqe_smt.maximize("(* 2 a)", f"{A} (<= a 1)") == Optimum("2.0", True, {"a": "1.0"})
    for function, constraint, value in [
        (tqe_smt.maximize, "(< a -1)", "(- 1.0)"),
        (tqe_smt.maximize, "(< a 0)", "0.0"),
        (tqe_smt.minimize, "(> a 0)", "0.0"),
        (tqe_smt.maximize, "(> a 0)", math.inf),
        (tqe_smt.minimize, "(< a 0)", -math.inf),
    ]:
        optimum = function("a", A + constraint)
        assert (optimum.value, optimum.is_attained) == (value, False)


@pytest.mark.parametrize(
    ("call", "kind", "message"),
    [
        (lambda: eliminate(f"{A}\n  (assert (<\n a b))"), InputError, "formula, line 3 column 4"),
        (lambda: eliminate(A, assuming=" (< é a)"), InputError, "assuming, line 1 column 5"),
        (lambda: eliminate(f"{A} (< a 0"), InputError, "column 24: unmatched"),
        (lambda: eliminate(f"{A} (< a 0))"), InputError, "column 31: unmatched"),
        (lambda: eliminate(f"{A} (push) true"), InputError, "needs a Session"),
        (lambda: eliminate(f"{A} (declare-const a Int)"), InputError, "already declared"),
        (lambda: eliminate(f"{A} a"), InputError, "Bool"),
        (lambda: eliminate("(declare-const)"), InputError, "declare-const name sort"),
        (lambda: eliminate("|\ud800|"), InputError, "unknown constant"),
        (lambda: eliminate(None), InputError, "NoneType"),
        (lambda: eliminate("true", form="anf"), InputError, "form"),  # type: ignore[arg-type]
        (lambda: eliminate("true", timeout=math.nan), InputError, "timeout"),
        (lambda: eliminate("true", threads=0), InputError, "threads"),
        (lambda: exists("y", X), InputError, "no constant y"),
        (lambda: exists("x", X, assuming="(> x 0)"), InputError, "assuming, line 1 column 4"),
        (lambda: eliminate("(declare-const s String)"), tqe_smt.UnsupportedError, "string"),
        (lambda: eliminate(f"{A} (> (^ a 999999999) 0)"), tqe_smt.TooLargeError, "limit"),
        (lambda: tqe_smt.interpolant("true", "true"), tqe_smt.NoSolutionError, "together"),
        (lambda: tqe_smt.minimize("a", f"{A} (< a a)"), tqe_smt.NoSolutionError, "cannot hold"),
        (lambda: tqe_smt.witness("x", f"{A} {X} (= (* x x x) a)"), tqe_smt.UndecidedError, "x"),
    ],
)
def test_an_error_has_its_type(call: Any, kind: type[tqe_smt.Error], message: str) -> None:
    with pytest.raises(kind, match=message) as caught:
        call()
    assert type(pickle.loads(pickle.dumps(caught.value))) is kind


def test_a_session_goes_on_after_an_error() -> None:
    session = Session()
    with pytest.raises(InputError, match="line 1 column 32") as caught:
        session.run(f"{A} (assert b) (assert (= a 2)) (check-sat)")
    assert caught.value.replies[1:] == ["sat"]
    assert session.run(b"(get-value (a)) (pop)", check=False)[0] == "((a 2.0))"
