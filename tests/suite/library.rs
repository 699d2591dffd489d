//! The public API, beyond the examples in docs/library.md.

use std::time::Duration;

use tqe_smt::{BigRational, Formula, Options, Session, Shape, Term, Variable, eliminate};

use crate::process::pigeonhole;

fn answer(formula: &Formula) -> Formula {
    eliminate(formula, &Options::default()).unwrap().formula
}

#[test]
fn a_variable_may_be_bound_twice_and_stay_free() {
    let [x, y] = ["x", "y"].map(Variable::real);
    let inner =
        Formula::exists([&x], Formula::and([(&x - &y).greater_than(0), (&x * 2).at_most(1)]));
    let outer =
        Formula::exists([&x, &x], Formula::and([inner, (&y - &x).equals(0), (-&x).less_than(0)]));
    let whole = Formula::and([outer, Term::from(&x).at_least(3)]);
    assert_eq!(answer(&whole).to_string(), "(and (>= x 3.0) (> y 0.0) (< (* 2.0 y) 1.0))");
}

#[test]
fn an_answer_can_be_taken_apart_and_evaluated() {
    let [a, x] = ["a", "x"].map(Variable::real);
    let half = BigRational::new(1.into(), 2.into());
    let above = Term::from(&x).greater_than(&a).implies(Term::from(&x).greater_than(half.clone()));
    let answer = answer(&Formula::forall([&x], above));
    let Shape::Comparison(term, _) = answer.shape() else { panic!("{answer}") };
    let monomials = term.monomials().unwrap();
    assert_eq!(
        (monomials[0].coefficient.to_integer(), &monomials[0].powers[..]),
        (2.into(), &[(a.clone(), 1)][..])
    );
    assert_eq!(answer.holds_at(&[(&a, half.clone())]), Some(true));
    assert_eq!(answer.holds_at(&[(&a, -half)]), Some(false));
    assert_eq!(answer.holds_at(&[]), None);
}

#[test]
fn integers_are_not_reals() {
    let [k, n] = ["k", "n"].map(Variable::int);
    assert_eq!(answer(&Formula::exists([&k], (&k * 2).equals(&n))).to_string(), "(= (mod n 2) 0)");
}

#[test]
fn a_session_keeps_its_limit_and_moves_between_threads() {
    let mut session = Session::new(Options::default());
    session.set_threads(1);
    session.set_timeout(Some(Duration::from_millis(20)));
    assert_eq!(session.run(pigeonhole() + "(check-sat)").replies, ["unknown"]);
    let script = "(set-option :regular-output-channel \"replies.txt\")";
    assert_eq!(std::thread::spawn(move || session.run(script).errors).join().unwrap(), 1);
}
