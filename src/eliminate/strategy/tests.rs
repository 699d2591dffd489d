//! The cases that decompositions are known to get wrong, under both engines.

use crate::budget::Budget;
use crate::eliminate::{Engine, Options, eliminate};
use crate::formula::Formula;
use crate::nonlinear::satisfy;
use crate::smtlib::testing::{Symbols, text};

/// Checks that each answer means what the expected one does, with no more atoms.
fn check_with(engines: &[Engine], cases: &[(&str, &str)]) {
    for (task, expected) in cases {
        for &engine in engines {
            let mut symbols = Symbols::new("(a Real) (b Real) (c Real) (p Bool)");
            let [task, expected] = [task, expected].map(|term| symbols.formula(term));
            let (options, budget) = (Options { engine, ..Options::default() }, Budget::default());
            let answer: Formula = eliminate(&task, &options, &budget).unwrap().formula;
            let report = format!("{engine:?} turns {} into {}", text(&task), text(&answer));
            assert!(satisfy(&!answer.iff(&expected), &budget).unwrap().is_none(), "{report}");
            assert!(answer.atoms().len() <= expected.atoms().len(), "{report}");
        }
    }
}

fn check(cases: &[(&str, &str)]) {
    check_with(&[Engine::Auto, Engine::Cad], cases);
}

#[test]
fn leading_coefficients_may_vanish() {
    check(&[
        ("(exists ((x Real)) (= (+ (* x x) (* b x) c) 0))", "(>= (* b b) (* 4 c))"),
        ("(exists ((x Real)) (= (* a x) 1))", "(distinct a 0)"),
        ("(exists ((x Real)) (= (+ (* a x x x) (* b x x) 1) 0))", "(or (distinct a 0) (< b 0))"),
        (
            "(forall ((x Real)) (> (+ (* a x x) (* b x) 1) 0))",
            "(or (< (* b b) (* 4 a)) (and (= a 0) (= b 0)))",
        ),
    ]);
}

#[test]
fn polynomials_may_vanish_on_a_whole_line() {
    check(&[
        (
            "(exists ((x Real)) (and (= (* a x) b) (> x 1)))",
            "(or (and (= a 0) (= b 0)) (and (> a 0) (> b a)) (and (< a 0) (< b a)))",
        ),
        ("(forall ((x Real)) (= (+ (* a x x x) (* b x) (* a b)) 0))", "(and (= a 0) (= b 0))"),
        // The discriminant in y vanishes for every x over the line a = b = 0.
        (
            "(exists ((x Real) (y Real)) (and (= (* y y) (- (* a x) b)) (= (* x x) c) (> x 0) (= a b 0)))",
            "(and (= a b 0) (> c 0))",
        ),
        (
            "(forall ((x Real)) (exists ((y Real)) (= (* y y) (+ (* a x) (* b c)))))",
            "(and (= a 0) (or (and (>= b 0) (>= c 0)) (and (<= b 0) (<= c 0))))",
        ),
    ]);
}

#[test]
fn tangencies_and_isolated_points_count() {
    check(&[
        (
            "(exists ((x Real) (y Real)) (and (<= (+ (* x x) (* y y)) 1) (>= (+ x y) a) (>= a 0)))",
            "(and (>= a 0) (<= (* a a) 2))",
        ),
        ("(exists ((x Real)) (<= (+ (* x x) (* a a) (* b b)) 0))", "(and (= a 0) (= b 0))"),
        ("(exists ((x Real)) (= (* x x) (* a a (- a 1))))", "(or (= a 0) (>= a 1))"),
        ("(exists ((x Real)) (< (+ (^ (- x a) 2) (^ (- (* a a) 2) 2)) 0))", "false"),
        ("(exists ((x Real)) (<= (+ (^ (- x a) 2) (^ (- (* a a) 2) 2)) 0))", "(= (* a a) 2)"),
    ]);
}

#[test]
fn irrational_ends_get_polynomial_descriptions() {
    check(&[
        ("(exists ((x Real)) (and (= (* x x) 2) (> x 0) (> a x)))", "(and (> a 0) (> (* a a) 2))"),
        (
            "(exists ((x Real)) (and (= (+ (^ x 3) (* -3 x) 1) 0) (< 0 x 1) (= a x)))",
            "(and (= (+ (^ a 3) (* -3 a) 1) 0) (< 0 a 1))",
        ),
        (
            "(exists ((x Real)) (and (= (+ (* x x) (* b b)) 1) (>= x 0) (> a x)))",
            "(and (<= -1 b 1) (> a 0) (> (+ (* a a) (* b b)) 1))",
        ),
    ]);
}

#[test]
fn towers_of_roots_are_exact() {
    let tower = "(= (* x x) 2) (> x 0) (= (* y y) (+ 3 (* 2 x))) (> y 0) (= (^ z 3) (+ 7 (* 5 x)))";
    let all = |claim: &str| format!("(exists ((x Real) (y Real) (z Real)) (and {tower} {claim}))");
    check(&[(&all("(= y z)"), "true"), (&all("(distinct y z)"), "false")]);
    check_with(
        &[Engine::Auto],
        &[(&all("(= (* a (- z 1)) (+ (* y y) (* -2 z) -1 x))"), "(= a 1)")],
    );
}

#[test]
fn an_atom_that_a_product_implies_is_dropped() {
    let task = "(exists ((x Real)) (= x (* a (+ 1 (* x x)))))";
    check_with(&[Engine::Auto], &[(task, "(<= (* 4 a a) 1)")]);
}

#[test]
fn a_model_of_high_degree_is_checked_by_signs() {
    let mut symbols = Symbols::new("(a Real) (b Real) (c Real)");
    let sum = "(+ (* a b) (* b c) (* a c) a b c)";
    let formula =
        symbols.formula(&format!("(and (= (^ a 5) 2) (= (^ b 5) 3) (= (^ c 5) 5) (> {sum} 8))"));
    let model = satisfy(&formula, &Budget::default()).unwrap().unwrap();
    assert_eq!(model.holds(&formula), Some(true));
    assert_eq!(model.holds(&symbols.formula(&format!("(> {sum} 9)"))), Some(false));
}

#[test]
fn booleans_and_alternation_mix_with_products() {
    check(&[
        (
            "(exists ((x Real) (q Bool)) (and (= q p) (ite q (= (* x x) a) (> x a))))",
            "(=> p (>= a 0))",
        ),
        ("(forall ((x Real)) (exists ((y Real)) (> (* x y) a)))", "(< a 0)"),
        ("(exists ((y Real)) (forall ((x Real)) (>= (+ (* x x) (* x y)) a)))", "(<= a 0)"),
        ("(= p (exists ((x Real)) (= (* x x) a)))", "(= p (>= a 0))"),
    ]);
}

#[test]
fn products_of_positive_variables_are_linear_in_their_logarithms() {
    check_with(
        &[Engine::Auto, Engine::Cad],
        &[
            (
                "(exists ((x Real)) (and (> a 0) (> b 0) (> x 0) (<= (* 2 a) (^ x 5)) (< (* x b) 6)))",
                "(and (> a 0) (> b 0) (< (* a (^ b 5)) 3888))",
            ),
            ("(exists ((x Real)) (and (<= 2 x 4) (>= a 1) (= (* a x x) 16)))", "(<= 1 a 4)"),
            ("(exists ((x Real)) (and (< 2 x) (>= a 3) (<= (* a x x) 12)))", "false"),
        ],
    );
}
