//! Answers that come from counting roots or from a long chain, against facts of geometry.

use tqe_smt::run_script;

use crate::process::run;

/// The answer of `root-counting` alone, with little time spent on shortening it.
fn counted(declarations: &str, formula: &str) -> String {
    let flags = "--set method.tree=off --set method.whole=off --set limit.answer-fuel=1";
    let finished = run(flags, format!("{declarations} (get-qe {formula})"));
    assert!(!finished.stdout.contains("error") && !finished.stdout.contains("forall"));
    finished.stdout
}

#[test]
fn counting_roots_tells_when_an_ellipse_lies_in_the_unit_disc() {
    let names = ["a", "b", "c", "d"];
    let declarations = names.map(|name| format!("(declare-const {name} Real)")).concat();
    let answer = counted(
        &declarations,
        "(and (> a 0) (> b 0) (forall ((x Real) (y Real))
           (=> (= (+ (* b b (- x c) (- x c)) (* a a (- y d) (- y d))) (* a a b b))
               (<= (+ (* x x) (* y y)) 1))))",
    );
    for (values, is_inside) in [
        (["0.5", "0.25", "0.1", "0.2"], true),
        (["0.5", "0.25", "0.5", "0.2"], false),
        (["1.0", "1.0", "0.0", "0.0"], true),
        (["2.0", "3.0", "0.1", "0.1"], false),
        // Circles that touch from inside, just cross, and touch from outside.
        (["0.5", "0.5", "0.3", "0.4"], true),
        (["0.51", "0.51", "0.3", "0.4"], false),
        (["1.0", "1.0", "1.2", "1.6"], false),
        // The unit circle osculates the first at its vertex, and so the second is too flat.
        (["0.25", "0.5", "0.75", "0.0"], true),
        (["0.25", "0.51", "0.75", "0.0"], false),
    ] {
        let bindings: String =
            names.iter().zip(values).map(|(n, v)| format!("({n} {v})")).collect();
        let verdict = run_script(format!("(assert (let ({bindings}) {answer})) (check-sat)"));
        assert_eq!(verdict.to_string().trim() == "sat", is_inside, "{values:?}");
    }
}

#[test]
fn counting_roots_tells_when_a_parabola_meets_the_unit_circle() {
    let answer = counted(
        "(declare-const a Real) (declare-const p Real) (declare-const q Real)",
        "(exists ((x Real) (y Real))
           (and (= (+ (* x x) (* y y)) 1) (= y (+ (* a (- x p) (- x p)) q))))",
    );
    for (a, p, q, meets) in [
        ("0.0", "5.0", "1.0", true),
        ("0.0", "5.0", "1.5", false),
        ("1.0", "0.0", "1.0", true),
        ("1.0", "0.0", "(- 1.25)", true),
        ("1.0", "0.0", "(- 1.26)", false),
        ("1.0", "3.0", "(- 9.0)", true),
        ("1.0", "3.0", "0.0", false),
    ] {
        let script = format!("(assert (let ((a {a}) (p {p}) (q {q})) {answer})) (check-sat)");
        assert_eq!(run_script(script).to_string().trim() == "sat", meets, "{a} {p} {q}");
    }
}

#[test]
fn the_product_of_sixteen_numbers_in_a_ball_is_greatest_where_they_are_equal() {
    let each =
        |text: &str| (0..16).map(|i| text.replace('#', &format!("x{i}"))).collect::<String>();
    let script = format!(
        "(declare-const p Real)
         (get-qe (exists ({}) (and (<= (+ {}) 64) (= p (* {})))))",
        each("(# Real)"),
        each("(* # #)"),
        each("# "),
    );
    assert_eq!(run_script(script).to_string().trim(), "(and (>= p (- 65536.0)) (<= p 65536.0))");
}

#[test]
fn check_sat_proves_that_a_triangle_anywhere_has_one_circumradius() {
    let names = ["ax", "ay", "bx", "by", "cx", "cy", "ox", "oy", "r"];
    let declarations = names.map(|name| format!("(declare-const {name} Real)")).concat();
    let lengths = [("a", "b", "16"), ("b", "c", "25"), ("c", "a", "36")].into_iter();
    let equations: String = lengths
        .chain(["a", "b", "c"].map(|corner| (corner, "o", "r")))
        .map(|(p, q, d)| format!("(= (+ (^ (- {p}x {q}x) 2) (^ (- {p}y {q}y) 2)) {d})"))
        .collect();
    let script = format!("{declarations} (assert (and {equations} (< (* 7 r) 64))) (check-sat)");
    assert_eq!(run_script(script).to_string().trim(), "unsat");
}
