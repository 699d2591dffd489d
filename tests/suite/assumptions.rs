//! `:assuming` and `get-interpolant`.

use tqe_smt::run_script;

const DECLARATIONS: &str = "(declare-const a Real) (declare-const b Real) (declare-const c Real)
    (declare-const m Int) (declare-const n Int) (declare-const k Int) (declare-const p Bool)
    (declare-fun f (Real) Real) (declare-fun g (Real) Real)";

fn check(table: &[(&str, &str)]) {
    let wrong = table.iter().filter_map(|(script, expected)| {
        let reply = run_script(format!("{DECLARATIONS}\n{script}")).replies.join(" ");
        let is_right = match expected.strip_prefix("error: ") {
            Some(message) => reply.starts_with("(error \"line 4 ") && reply.contains(message),
            None => reply == *expected,
        };
        (!is_right).then(|| format!("{script}\n  gave {reply}\n"))
    });
    let wrong: String = wrong.collect();
    assert!(wrong.is_empty(), "{wrong}");
}

#[test]
fn an_answer_leaves_out_what_is_assumed() {
    check(&[
        ("(get-qe (exists ((x Real)) (and (> x 0) (= (* a x) b))) :assuming (> a 0))", "(> b 0.0)"),
        ("(get-qe (forall ((x Real)) (> (+ (* a x x) b) 0)) :assuming (> a 0))", "(> b 0.0)"),
        ("(get-qe (exists ((x Real)) (= (* a x) b)) :assuming (> a c 0))", "true"),
        ("(get-qe (exists ((x Real)) (< 0 (/ x a) b)) :assuming (> a 0))", "(> b 0.0)"),
        ("(get-qe (exists ((x Real)) (< a x 5)) :assuming (< (* a a) 4))", "true"),
        ("(get-qe (exists ((x Real)) (< a x b)) :assuming (exists ((x Real)) (< b x a)))", "false"),
        ("(get-qe (exists ((x Int)) (= (* m x) n)) :assuming (= m 2))", "(= (mod n 2) 0)"),
        ("(get-qe (exists ((x Real)) (< a x (ite p 1 b))) :assuming p)", "(< a 1.0)"),
        ("(get-qe (exists ((x Real)) (< 0 x (f a))) :assuming (and (= a b) (> (f b) 1)))", "true"),
        ("(simplify (and (> a 0) (> b 1)) :assuming (= a b))", "(> b 1.0)"),
        ("(simplify (or (< n 0) (> m 3)) :assuming (>= n 0) :som true)", "(>= m 4)"),
        ("(simplify (+ b (abs a)) :assuming (and (> a 0) (= b 1)))", "(+ a 1.0)"),
        ("(simplify (+ a n) :assuming (= a n 1))", "2.0"),
        ("(declare-const v (_ BitVec 4)) (simplify (bvnot v) :assuming (= v #x1))", "#xe"),
        ("(simplify (+ a 1) :assuming (= a (f 0)))", "(+ a 1.0)"),
        ("(assert (> a 0)) (get-qe (exists ((x Real)) (< 0 x a)))", "(> a 0.0)"),
    ]);
}

#[test]
fn an_interpolant_has_only_shared_symbols() {
    check(&[
        ("(get-interpolant (and (< a b 0) (< c 0)) (and (>= a 0) (< c 7)))", "(< a 0.0)"),
        ("(get-interpolant (and (<= a 0) (<= b 0)) (> (+ a b) 0))", "(<= (+ a b) 0.0)"),
        ("(get-interpolant (= n (* 2 m)) (= n (+ (* 2 k) 1)))", "(= (mod n 2) 0)"),
        ("(get-interpolant (= a (* b b)) (< (+ a (* c c)) 0))", "(>= a 0.0)"),
        ("(get-interpolant (< (f a) (f b)) (= a b))", "(not (= a b))"),
        ("(get-interpolant (and (= c a) (> (f c) 0)) (<= (f a) 0))", "(> (f a) 0.0)"),
        (
            "(get-interpolant (and (<= a c b) (> (f c) 0)) (and (= a b) (< (f a) 0)))",
            "(or (>= (f a) 0.0) (not (= a b)))",
        ),
        ("(get-interpolant (< a b a) p)", "false"),
        ("(get-interpolant p (not p))", "p"),
        (
            "(assert (< 0 b a)) (get-interpolant I (or p (> a 0)))",
            "(define-fun I () Bool (> a 0.0))",
        ),
        ("(get-interpolant |an I| (or p (not p)))", "(define-fun |an I| () Bool true)"),
    ]);
}

#[test]
fn an_error_says_why() {
    let own_functions = "(get-interpolant (forall ((x Real)) (< 0 (f x) a))
        (forall ((x Real)) (< a (g x) 0)))";
    check(&[
        ("(get-interpolant (< a b) (< b c))", "error: the two formulas can hold together"),
        ("(assert p) (get-interpolant I (> a 0))", "error: the assertions do not imply"),
        (own_functions, "error: a function of its own under a quantifier"),
        ("(get-interpolant a p)", "error: Bool"),
        ("(get-interpolant p)", "error: (get-interpolant name term)"),
        ("(get-qe p :assuming a)", "error: Bool"),
        ("(get-qe p :assume p)", "error: (get-qe term :assuming term)"),
        ("(simplify p :assuming q)", "error: q"),
    ]);
}

#[test]
fn an_assumption_spares_cells() {
    let cells = |attribute: &str| {
        let body = "(forall ((x Real)) (>= (+ (* x x x x) (* a x) b) c))";
        let script = format!("{DECLARATIONS} (get-qe {body} {attribute})");
        let report = crate::process::run("--stats --threads 1", script).stderr;
        report.lines().find_map(|line| line.strip_prefix("cells: ")?.parse::<u64>().ok()).unwrap()
    };
    let plain = cells("");
    for assumption in ["(< b c)", "(or (< b 0 c) (< b 1 a c))"] {
        assert!(cells(&format!(":assuming {assumption}")) < plain, "{assumption}");
    }
}
