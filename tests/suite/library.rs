//! The public API, beyond the examples in docs/library.md.

use std::time::Duration;

use tqe_smt::{
    BigRational, Canceller, Error, Formula, Options, Session, Shape, Term, Value, Variable,
    Verdict, eliminate,
};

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

#[test]
fn booleans_ites_and_divisions_have_their_meaning() {
    let ([p, q], [k, n]) = (["p", "q"].map(Variable::boolean), ["k", "n"].map(Variable::int));
    let step = Term::ite(Formula::from(&p), &k * 3, &k * 3 + &q).equals(&n);
    let reachable = answer(&Formula::exists([&k, &p], step));
    let number = |value: i64| BigRational::from_integer(value.into());
    for (value, flag) in (-4..5).flat_map(|value| [(value, 0), (value, 1)]) {
        let point = [(&n, number(value)), (&q, number(flag))];
        assert_eq!(reachable.holds_at(&point), Some([0, flag].contains(&value.rem_euclid(3))));
        let (quotient, rest) = (Term::from(&n).div_euclid(-3), Term::from(&n).rem_euclid(-3));
        assert_eq!(quotient.unwrap().equals(value.div_euclid(-3)).holds_at(&point), Some(true));
        assert_eq!(rest.unwrap().equals(value.rem_euclid(-3)).holds_at(&point), Some(true));
    }
    assert_eq!(Formula::from(&q).holds_at(&[(&q, number(2))]), None);
    assert!(Term::from(&Variable::real("x")).rem_euclid(2).is_err());
    let only_q = answer(&Formula::forall([&p], Formula::from(&q).implies((&p).into())));
    assert!(matches!(only_q.shape(), Shape::Boolean(variable, false) if variable == q));
}

#[test]
fn a_check_gives_exact_values() {
    let (x, p, mut session) =
        (Variable::real("x"), Variable::boolean("p"), Session::new(Options::default()));
    let root = Formula::and([(&x * &x).equals(2), (-&x).less_than(0), (&p).into()]);
    let Ok(Verdict::Sat(model)) = session.check(&root) else { panic!() };
    let Value::Algebraic { coefficients, index, .. } = model.value(&x) else { panic!("{model:?}") };
    assert_eq!((coefficients, index), ([-2, 0, 1].map(Into::into).to_vec(), 2));
    assert_eq!(
        model.evaluate(&x * &x + &p),
        Some(Value::Rational(BigRational::from_integer(3.into())))
    );
    assert_eq!((model.value(&p), model.holds(&root)), (Value::Bool(true), Some(true)));
    assert!(matches!(session.check(&(&x * &x).less_than(0)), Ok(Verdict::Unsat)));
    assert_eq!(session.interpolant(&root, &root).unwrap_err(), Error::Consistent);
}

#[test]
fn another_thread_cancels_a_script_and_the_session_goes_on() {
    let (mut session, canceller) = (Session::new(Options::default()), Canceller::new());
    session.run(format!("(push) {}", pigeonhole()));
    session.set_canceller(Some(canceller.clone()));
    session.set_threads(1);
    std::thread::spawn(move || {
        std::thread::sleep(Duration::from_millis(50));
        canceller.cancel();
    });
    let transcript = session.run("(check-sat) (echo \"later\")");
    assert!(transcript.cancelled && transcript.replies.iter().all(|reply| reply == "unknown"));
    assert_eq!(session.eliminate(&Formula::constant(true)).unwrap_err(), Error::Cancelled);
    session.set_canceller(None);
    assert_eq!(session.run("(pop) (check-sat)").replies, ["sat"]);
}
