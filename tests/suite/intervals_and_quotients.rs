//! Intervals and guesses, quotients, roots, and integers in products.

use tqe_smt::run_script;

use crate::answers::check_pairs;

const DECLARATIONS: &str = "(declare-const a Real) (declare-const b Real) (declare-const c Real) \
    (declare-const m Int) (declare-const n Int) (declare-const k Int)";

fn reply(script: &str) -> String {
    run_script(script).to_string().split_whitespace().collect::<Vec<_>>().join(" ")
}

fn answer(formula: &str) -> String {
    reply(&format!("{DECLARATIONS} (get-qe {formula})"))
}

fn each(count: usize, piece: impl Fn(usize) -> String) -> String {
    (0..count).map(piece).collect::<Vec<_>>().join(" ")
}

#[test]
fn small_squares_have_a_small_product() {
    let (squares, factors) =
        (each(11, |i| format!("(* x{i} x{i})")), each(11, |i| format!("x{i}")));
    let body = format!("(and (< (+ {squares}) 1) (> (* {factors}) 1))");
    let vars = each(11, |i| format!("(x{i} Real)"));
    assert_eq!(answer(&format!("(exists ({vars}) {body})")), "false");
}

#[test]
fn bernstein_coefficients_bound_noise_on_a_cube() {
    assert_eq!(reply(include_str!("inputs/smooth-noise-cube.smt2")), "unsat");
}

#[test]
fn fourteen_balls_touch_one_in_four_dimensions() {
    let mut script = each(14 * 4, |i| format!("(declare-const x{i} Real)"));
    for ball in 0..14 {
        let norm = each(4, |axis| format!("(^ x{} 2)", 4 * ball + axis));
        script += &format!("(assert (= (+ {norm}) 4))");
        script += &each(ball, |other| {
            let gap =
                each(4, |axis| format!("(^ (- x{} x{}) 2)", 4 * ball + axis, 4 * other + axis));
            format!("(assert (>= (+ {gap}) 4))")
        });
    }
    assert_eq!(reply(&(script + "(check-sat)")), "sat");
}

#[test]
fn no_three_squares_add_up_to_111() {
    let question = "(assert (= (+ (* m m) (* n n) (* k k)) 111)) (check-sat)";
    assert_eq!(reply(&format!("{DECLARATIONS} {question}")), "unsat");
}

#[test]
fn a_limit_does_not_depend_on_a_division_by_zero() {
    let goal = reply(include_str!("inputs/limit-with-parameter.smt2"));
    let cases = "(or (= c 0.0) (= (* 2.0 lim) 1.0)) (or (not (= c 0.0)) (= (* 3.0 lim) 1.0))";
    assert_eq!(goal, format!("(goals (goal {cases} :precision precise :depth 1) )"));
    let near = "(=> (< 0 (abs (- t 1)) d) (< (abs (- (/ t (- (* t t) 2)) a)) e))";
    let some = format!("(exists ((d Real)) (and (> d 0) (forall ((t Real)) {near})))");
    assert_eq!(answer(&format!("(forall ((e Real)) (=> (> e 0) {some}))")), "(= a (- 1.0))");
}

#[test]
fn only_what_depends_on_a_division_by_zero_keeps_it() {
    check_pairs(
        "
        (exists ((t Real)) (= a (/ (+ t 1) (- t 2))))
            => (or (not (= a 1.0)) (= (/ 3.0 0.0) 1.0))
        (exists ((s Real) (t Real)) (= a (/ (* s t) (+ (* s s) (* t t)))))
            => (or (= a (/ 0.0 0.0)) (<= (* 4.0 a a) 1.0))
        (exists ((t Real)) (and (> t 1) (< (/ t a) b)))
            => (and (or (not (= a 0.0)) (exists ((t Real)) (and (> t 1.0) (> b (/ t 0.0))))) (or (<= a 0.0) (> (* a b) 1.0)))
        (< (/ (abs (- a 1)) (+ 1 (abs a))) 0.5)
            => (and (< a 3.0) (> (* 3.0 a) 1.0))
        (> (/ 1 a) 2)
            => (> (/ 1.0 a) 2.0)
        ",
        answer,
    );
}

#[test]
fn a_difference_quotient_gives_the_derivative() {
    let near = "(=> (< 0 (abs t) d) (< (abs (- (/ (- (/ 1 (+ a t)) (/ 1 a)) t) b)) e))";
    let some = format!("(exists ((d Real)) (and (> d 0) (forall ((t Real)) {near})))");
    let limit = format!("(and (> a 0) (forall ((e Real)) (=> (> e 0) {some})))");
    assert_eq!(answer(&limit), "(and (> a 0.0) (= (* a a b) (- 1.0)))");
}

#[test]
fn a_quotient_defines_a_variable_that_no_engine_can_take() {
    let nested = answer("(exists ((t Real)) (and (> t (- a)) (= b (/ (/ 1 (+ a t)) t))))");
    assert!(!nested.contains("exists") && nested.contains("(/ (/ 1.0 a) 0.0)"), "{nested}");
    let under_function = |value: &str| {
        let formula = format!("(exists ((t Real)) (and (= (* a t) {value}) (> (f t) 0)))");
        reply(&format!("{DECLARATIONS} (declare-fun f (Real) Real) (get-qe {formula})"))
    };
    assert_eq!(under_function("1"), "(and (not (= a 0.0)) (> (f (/ 1.0 a)) 0.0))");
    // Any `t` solves it where `a` and `b` are zero.
    assert!(under_function("b").contains("exists"));
}

#[test]
fn a_budget_bounds_a_product_of_decimal_powers() {
    let utility = "(<= a (* (^ x 0.3) (^ y 0.7)))";
    let body = format!("(and (> x 0) (> y 0) (> a 0) (<= (+ x y) b) {utility})");
    let bound = format!(
        "(<= (* 10000000000.0 {}) (* 22235661.0 {}))",
        each(10, |_| "a".into()),
        each(10, |_| "b".into())
    );
    let expected = format!("(and (> a 0.0) (> b 0.0) {bound})");
    assert_eq!(answer(&format!("(exists ((x Real) (y Real)) {body})")), expected);
}

#[test]
fn a_rational_root_of_high_degree_is_checked_at_once() {
    let question = "(assert (and (> a 1) (< (^ a 0.333) 2))) (check-sat)";
    assert_eq!(reply(&format!("{DECLARATIONS} {question}")), "sat");
}

#[test]
fn roots_are_eliminated() {
    check_pairs(
        "
        (exists ((w Real)) (and (>= w 0) (= (^ w 0.5) a) (= (+ w b) 7)))
            => (and (>= a 0.0) (= (+ (* a a) b) 7.0))
        (exists ((t Real)) (and (<= 1 t 8) (= a (^ t (/ 2 3)))))
            => (and (>= a 1.0) (<= a 4.0))
        (exists ((t Real)) (and (< (* t t) a) (> t (^ 2 0.5))))
            => (> a 2.0)
        (exists ((t Real)) (and (>= t 0) (= (^ (+ 1 (^ t 0.5)) 0.5) a)))
            => (>= a 1.0)
        ",
        answer,
    );
}

#[test]
fn a_root_has_the_sign_of_its_base() {
    let script = "(assert (= a (- 2))) (assert (= b (^ a 0.5))) (check-sat)
        (eval b) (eval (^ a 0.5)) (eval (^ (- 8) (/ 2 3))) (eval (^ (* 2 a) (- 1.5)))";
    let root = "(root-obj (+ (^ x 2) (- 2)) 1)";
    let expected = format!("sat {root} {root} 4.0 (- (/ 1.0 8.0))");
    assert_eq!(reply(&format!("{DECLARATIONS} {script}")), expected);
    assert!(answer("(> (^ a 0.0001) 1)").contains("the denominator of an exponent may be 1000"));
}

#[test]
fn integers_leave_their_products() {
    check_pairs(
        "
        (forall ((t Int)) (= (* 2 (+ (* m t) n)) 6))
            => (and (= m 0) (= n 3))
        (forall ((t Int)) (= (* (+ t m) (+ t n)) (+ (* t t) (* 5 t) k)))
            => (and (= (+ m n) 5) (= (* m n) k))
        (forall ((t Int)) (=> (>= t 0) (>= (+ (* m t) n) 0)))
            => (and (>= m 0) (>= n 0))
        (exists ((t Int)) (and (<= 0 t 3) (= (* t t) n)))
            => (or (= n 0) (= n 1) (= n 4) (= n 9))
        (exists ((s Int) (t Int)) (and (<= (+ (* s s) (* t t)) 5) (= n (* s t))))
            => (and (>= n (- 2)) (<= n 2))
        (exists ((t Int)) (and (> m 0) (= (* m t) n)))
            => (and (>= m 1) (= (mod n m) 0))
        (forall ((t Int)) (= (mod (* t (+ t n)) 2) 0))
            => (= (mod (+ n 1) 2) 0)
        (exists ((t Int)) (and (> (* t t) 10) (< 0 t n)))
            => (>= n 5)
        (exists ((s Int) (t Int)) (and (< 0 s t n 7) (= (+ (* s s) (* t t)) (* n n))))
            => (= n 5)
        ",
        answer,
    );
}
