//! Commands, terms and tactics: tables of scripts and their replies.

use tqe_smt::run_script;

const DECLARATIONS: &str = "(declare-const a Real) (declare-const b Real) (declare-const n Int) \
    (declare-const p Bool) (declare-const q Bool) (declare-fun f (Real) Real)\n";

/// On one line, with single spaces.
fn replies(script: &str) -> String {
    let text = run_script(format!("{DECLARATIONS}{script}")).to_string();
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn check(cases: &[(&str, &str)]) {
    for (script, expected) in cases {
        assert_eq!(replies(script), *expected, "{script}");
    }
}

#[test]
fn terms_have_their_standard_values() {
    let cases = [
        ("(- 10 1 2)", "7"),
        ("(/ 1 2 3)", "(/ 1.0 6.0)"),
        ("(+ -8 3. 007 -0.5)", "(/ 3.0 2.0)"),
        ("(* 18446744073709551616 0.5)", "9223372036854775808.0"),
        ("(div -7 2)", "(- 4)"),
        ("(div 7 -2)", "(- 3)"),
        ("(mod -7 -2)", "1"),
        ("(rem 7 -2)", "(- 1)"),
        ("(abs -3)", "3"),
        ("(to_int -0.5)", "(- 1)"),
        ("(to_real 2)", "2.0"),
        ("(^ 2.0 -2)", "(/ 1.0 4.0)"),
        ("(^ 0 0)", "1"),
        ("(ite false 1.5 2)", "2.0"),
        ("(is_int 2.0)", "true"),
        ("((_ divisible 3) 7)", "false"),
        ("(=> false true false)", "true"),
        ("(xor true true true)", "true"),
        ("(= true false false)", "false"),
        ("(< 1 2 2)", "false"),
        ("(distinct 1 2 1)", "false"),
        ("(and (implies false p) (iff p p) (and) (not (or)))", "true"),
        ("(let ((a 1) (b a)) (let ((a (+ a 1))) (+ a b)))", "(+ a 2.0)"),
        ("(+ (let ((a 1)) a) (as |a| Real) (! b :weight 2 :hint))", "(+ a b 1.0)"),
    ];
    for (term, value) in cases {
        assert_eq!(replies(&format!("(simplify {term})")), value, "{term}");
    }
}

#[test]
fn numbers_of_every_length_read_as_themselves() {
    for value in (1..128).flat_map(|bits| [(1u128 << bits) - 1, 1 << bits]) {
        let script =
            format!("(simplify {value}) (simplify -{value}.) (simplify (* 1000 {value}.125))");
        let scaled = tqe_smt::BigInt::from(value) * 1000 + 125;
        assert_eq!(replies(&script), format!("{value} (- {value}.0) {scaled}.0"));
    }
}

#[test]
fn macros_are_hygienic() {
    check(&[
        ("(define-fun g ((x Real)) Real (+ x a)) (simplify (let ((a 5)) (g a)))", "(+ a 5.0)"),
        (
            "(define-fun g ((x Int)) Int (abs x)) (define-fun abs ((x Int)) Int 0) (simplify (+ (g -2) (abs 9)))",
            "2",
        ),
        ("(define-fun g ((x Real) (k Int)) Real (^ x k)) (simplify (g 2 3))", "8.0"),
        (
            "(define-const c Real 2) (define-sort S (T) T) (define-fun d () (S Real) c) (simplify d)",
            "2.0",
        ),
        (
            "(define-fun below ((y Real)) Bool (exists ((x Real)) (< y x b)))
             (get-qe (exists ((x Real)) (and (< a x) (below x))))",
            "(< a b)",
        ),
        ("(get-qe (and (< a 0) (exists ((a Real)) (> a 1))))", "(< a 0.0)"),
    ]);
}

#[test]
fn errors_name_their_place_and_cause() {
    let cases = [
        ("(assert (< a zz))", "14: unknown constant zz"),
        ("(assert (< a |z\"z|))", "14: unknown constant |z\"\"z|"),
        ("(assert (AND p q))", "10: unknown function AND, did you mean and?"),
        ("(assert (< -a .5))", "12: unknown constant -a, did you mean (- a)?"),
        ("(assert (a < 1))", "10: 'a' is not a function"),
        ("(assert (+ a 1))", "9: expected a term of sort Bool, not Real"),
        ("(assert (< a p))", "14: expected a term of sort Real, not Bool"),
        ("(assert (= 0 (mod a 2)))", "19: expected a term of sort Int, not Real"),
        ("(assert (not p q))", "9: 'not' takes 1 argument, not 2"),
        ("(assert (exists (x Real) p))", "18: expected a sorted variable"),
        ("(assert (let ((x 1) (x 2)) p))", "22: this let binds 'x' twice"),
        (
            "(assert (forall ((x Real)) (! (< x 0) :named l)))",
            "46: the name 'l' is given to a term with",
        ),
        ("(define-fun g ((x Int)) Int (+ x a))", "29: expected a term of sort Int, not Real"),
        ("(declare-const c real)", "18: unknown sort 'real', did you mean Real?"),
        ("(declare-const a Int)", "16: invalid declaration, 'a' is already declared"),
        ("(declare-fun c Real)", "1: expected (declare-fun name (sort ...) sort)"),
        ("(assert p (check-sat))", "11: expected ')' before this command"),
        ("(pop 1)", "1: invalid pop command"),
        ("(get-model)", "1: model is not available"),
        ("(apply (then qe qf))", "17: invalid tactic, unknown tactic qf"),
        ("(set-option :print-success 1)", "28: expected true or false"),
    ];
    for (script, message) in cases {
        let reply = replies(script);
        assert!(
            reply.starts_with(&format!("(error \"line 2 column {message}")),
            "{script}: {reply}"
        );
    }
}

#[test]
fn a_failed_command_changes_nothing() {
    let reply = replies("(assert (and (! false :named l) zz)) (declare-const l Int) (check-sat)");
    assert_eq!(reply, "(error \"line 2 column 33: unknown constant zz\") sat");
}

#[test]
fn the_stack_scopes_assertions_and_names() {
    check(&[
        ("(push) (assert false) (check-sat) (pop) (check-sat)", "unsat sat"),
        (
            "(push 3) (assert false) (pop 2) (check-sat) (get-info :assertion-stack-levels)",
            "sat (:assertion-stack-levels 1)",
        ),
        (
            "(assert false) (push 0) (pop 0) (push 1000000000000) (pop 1000000000000) (check-sat)",
            "unsat",
        ),
        ("(push) (declare-const c Int) (pop) (declare-const c Bool) (simplify c)", "c"),
        ("(assert false) (reset) (declare-const a Bool) (check-sat)", "sat"),
        ("(assert false) (reset-assertions) (assert (< a 0)) (check-sat)", "sat"),
        (
            "(reset-assertions) (assert p) (declare-const p Bool) (assert (not p)) (check-sat)",
            "unsat",
        ),
        (
            "(set-option :produce-assertions true) (assert p) (assert ( <  a 1)) (get-assertions)",
            "(p (< a 1))",
        ),
        (
            "(set-option :random-seed 4) (get-option :random-seed) (get-option :print-success)",
            "4 false",
        ),
        (
            "(set-option :no-such-option 1) (get-info :no-such-key) (get-proof)",
            "unsupported unsupported unsupported",
        ),
        ("(echo \"1\") (exit) (echo \"2\")", "1"),
    ]);
}

#[test]
fn models_and_cores() {
    check(&[
        ("(assert (= (* 3 a) -2)) (check-sat) (get-value (a (> a 0))) (eval (* a a))", "sat ((a (- (/ 2.0 3.0))) ((> a 0) false)) (/ 4.0 9.0)"),
        ("(set-option :pp.decimal true) (assert (= (* 3 a) -2)) (check-sat) (eval a) (eval 0.05)", "sat (- 0.6666666666?) 0.05"),
        ("(assert (= a 2)) (check-sat) (eval (exists ((x Real)) (< 1 x a)))", "sat true"),
        ("(assert (= (f a) 2)) (assert (= a b)) (check-sat) (eval (f b))", "sat 2.0"),
        ("(assert (or (! (< a a) :named no) (! p :named yes))) (check-sat) (get-assignment)", "sat ((no false) (yes true))"),
        ("(assert (=> p q)) (check-sat-assuming (p (< a 0) (not q))) (get-unsat-assumptions) (check-sat)", "unsat (p (not q)) sat"),
        (
            "(assert (! (< a 0) :named i)) (assert (! p :named j)) (assert (! (< b a) :named |k k|))
             (assert (> b 0)) (check-sat) (get-unsat-core)",
            "unsat (i |k k|)",
        ),
        (
            "(reset) (declare-sort U 0) (declare-const u U) (declare-fun g (U) Int) (assert (= (g u) 2))
             (check-sat) (get-model)",
            "sat ( (declare-fun U!val!0 () U) (define-fun u () U U!val!0) \
             (define-fun g ((x!0 U)) Int (ite (= x!0 U!val!0) 2 0)) )",
        ),
    ]);
}

#[test]
fn irrational_values() {
    let script = "(assert (and (= (* a a) 2) (> a 0))) (check-sat)";
    check(&[
        (&format!("{script} (eval a)"), "sat (root-obj (+ (^ x 2) (- 2)) 2)"),
        (
            &format!("{script} (eval (/ (- 1 a) 2))"),
            "sat (root-obj (+ (* 4 (^ x 2)) (* (- 4) x) (- 1)) 1)",
        ),
        (&format!("(set-option :pp.decimal true) {script} (eval (- a))"), "sat (- 1.4142135623?)"),
    ]);
}

#[test]
fn goals_have_z3s_layout() {
    let goal = |body| run_script(format!("{DECLARATIONS}(assert {body})(apply qe)")).to_string();
    let layout = |lines| format!("(goals\n(goal\n{lines}  :precision precise :depth 1)\n)\n");
    assert_eq!(goal("(exists ((x Real)) (< a x))"), layout(""));
    assert_eq!(goal("(forall ((x Real)) (< a x))"), layout("  false\n"));
    assert_eq!(goal("(exists ((x Real)) (and p (< a x b)))"), layout("  p\n  (< a b)\n"));
}

#[test]
fn tactics_deliver_their_shapes() {
    let cases = [
        ("(xor p q)", "skip", "(= p (not q))"),
        ("(= p q)", "nnf", "(or p (not q)) (or (not p) q)"),
        ("(< (f (ite p a b)) 0)", "blast-term-ite", "(ite p (< (f a) 0.0) (< (f b) 0.0))"),
        ("(< (ite (< (ite p a b) 0) 1 0) 1)", "blast-term-ite", "(ite p (>= a 0.0) (>= b 0.0))"),
        (
            "(and (< a 1) (< a 2))",
            "(repeat (then propagate-values solve-eqs aig factor) 3)",
            "(< a 1.0)",
        ),
        ("(exists ((x Real)) (< a x b))", "(or-else fail (using-params qe_rec))", "(< a b)"),
        ("(exists ((x Real)) (< a x b))", "(par-then (! qe :qe_nonlinear true) nlqsat)", "(< a b)"),
        ("(< a b)", "smt", "(< a b)"),
        ("(< a b a)", "default", "false"),
    ];
    for (formula, tactic, goal) in cases {
        let reply = replies(&format!("(assert {formula}) (apply {tactic})"));
        assert!(
            reply.starts_with(&format!("(goals (goal {goal} :precision precise")),
            "{tactic}: {reply}"
        );
    }
    check(&[
        ("(apply (then qe fail))", "(error \"tactic failed: fail tactic\")"),
        ("(check-sat-using fail) (check-sat-using (or-else fail simplify))", "unknown sat"),
        (
            "(reset) (declare-const p Bool) (assert p) (apply qe :print false :print-benchmark true)",
            "(declare-fun p () Bool) (assert p) (check-sat)",
        ),
    ]);
}

#[test]
fn disjuncts_come_one_by_one() {
    let query = "(get-qe-disjunct (exists ((x Real)) (and (< a x) (or (< x b) (< x 0)))))";
    let script = format!("(assert (>= a b)) {query} (assert (>= a 0)) {query}");
    assert_eq!(replies(&script), "(< a 0.0) false");
    let query = "(get-qe-disjunct (forall ((x Real)) (=> (< a x) (and (>= x b) (>= x 0)))))";
    let script = format!("(assert (>= a b)) {query} (assert (>= a 0)) {query}");
    assert_eq!(replies(&script), "(>= a 0.0) true");
}

#[test]
fn after_a_refused_theory_only_unsat_is_claimed() {
    let cases = [
        ("(declare-const v (_ FloatingPoint 8 24)) (assert (= v v))", "floating point"),
        ("(assert (= (select (lambda ((x Int)) x) n) 0))", "arrays as functions"),
        ("(assert (= n (str.len \"a\")))", "strings"),
        ("(declare-codatatypes ((C 0)) (((red) (blue)))) (assert (= red blue))", "codatatypes"),
        ("(define-fun g ((x Real)) Real (sin x)) (assert (> (g a) 2))", "transcendental"),
        ("(define-fun g ((x Real)) Real (^ 2 x)) (assert (< (g a) 0))", "powers"),
        ("(define-fun-rec g ((x Int)) Int (g x)) (assert (< (g n) 0))", "recursive"),
    ];
    for (script, theory) in cases {
        let reply = replies(&format!(
            "(push) {script} (check-sat) (apply qe) (assert false) (check-sat) (pop) (check-sat)"
        ));
        assert!(reply.contains(&format!("unsupported theory: {theory}")), "{reply}");
        assert!(
            reply.ends_with("unknown (goals (goal :precision over :depth 1) ) unsat sat"),
            "{reply}"
        );
    }
}
