//! z3's extensions that constrain a problem, and the verdicts after a command is refused.

use tqe_smt::run_script;

/// The replies that are not errors, on one line.
fn replies(script: &str) -> String {
    let declarations = "(declare-const m Int) (declare-const n Int) (declare-const a Real)
        (declare-const p Bool) (declare-fun f (Int) Int)";
    let mut replies = run_script(format!("{declarations}{script}")).replies;
    replies.retain(|reply| !reply.starts_with("(error") && reply != "unsupported");
    replies.join(" ").split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn assert_not_asserts_the_negation() {
    assert_eq!(replies("(assert-not (= n n)) (check-sat)"), "unsat");
    let script = "(set-option :produce-assertions true) (assert-not (! (> n 3) :named big))
        (push) (assert big) (check-sat) (get-unsat-core) (pop)
        (assert-not (< n 3)) (check-sat) (eval n) (get-assertions)";
    assert_eq!(replies(script), "unsat () sat 3 ((not (! (> n 3) :named big)) (not (< n 3)))");
}

/// The verdicts are z3's.
#[test]
fn the_functions_for_a_zero_divisor_mean_what_they_do_in_z3() {
    for (assertion, verdict) in [
        ("(and (= (div0 n 0) 1) (= (div0 n 0) 2))", "unsat"),
        ("(distinct (div0 n 0) (div n 0))", "unsat"),
        ("(distinct (mod0 n 0) (mod n 0))", "unsat"),
        ("(distinct (mod0 n 0) (rem n 0))", "unsat"),
        ("(distinct (/0 a 0.0) (/ a 0.0))", "unsat"),
        ("(and (= m 0) (distinct (div0 n m) (div n m)))", "unsat"),
        ("(and (= m 2) (distinct (div0 n m) (div0 n 2)))", "unsat"),
        ("(distinct (div0 n 0) (mod0 n 0))", "sat"),
        ("(distinct (div0 6 2) 3 (div0 6 0) (div0 6 1))", "sat"),
        ("(distinct (/0 6.0 2.0) 3.0 (/0 6.0 0.0))", "sat"),
    ] {
        assert_eq!(replies(&format!("(assert {assertion}) (check-sat)")), verdict, "{assertion}");
    }
    let own = "(define-fun div0 ((x Int) (y Int)) Int 7) (assert (= (div 1 0) 8))";
    assert_eq!(replies(&format!("{own} (check-sat) (eval (div0 1 0))")), "sat 7");
}

const LOSSES: [&str; 16] = [
    "(assert-not (= RNE RNE))",
    "(assert-forall ((x Int)) false)",
    "(include \"more.smt2\")",
    "(block-model :literals)",
    "(define-fun-rec g ((x Int)) Int (+ (g x) 1))",
    "(declare-var v Int) (assert (< v v))",
    "(declare-sort-parameter T) (declare-const t T) (assert (distinct t t))",
    "(assert (< p 0))",
    "(assert (= p 2))",
    "(define-fun g () Int (mod a 2)) (assert (< g 0))",
    "(declare-fun f (Int) Bool) (assert (and (f 1) (not (f 1))))",
    "(declare-const mod Int) (assert (< mod mod))",
    "(assert (equals 1 2))",
    "(assert (let ((x 1) (x 1)) false))",
    "(assert (not ((_ some-order 0) n n)))",
    "(assert (= #f1m3 #f2m3))",
];

#[test]
fn a_lost_constraint_leaves_only_unsat_until_it_is_taken_back() {
    let checks = "(check-sat) (check-sat-assuming (p)) (check-sat-using smt) (get-model)
        (apply skip) (check-sat-assuming (p (not p)))";
    let doubtful = "unknown unknown unknown (goals (goal :precision over :depth 0) ) unsat";
    for loss in LOSSES {
        let script = format!("(push) {loss} (push) (pop) {checks} (pop) (check-sat)");
        assert_eq!(replies(&script), format!("{doubtful} sat"), "{loss}");
        for reset in ["(reset)", "(reset-assertions)", "(push) (reset-assertions) (pop)"] {
            assert_eq!(replies(&format!("{loss} {reset} (check-sat)")), "sat", "{loss} {reset}");
        }
        let script = format!("(check-sat) {loss} (eval 1) (check-sat) (get-info :reason-unknown)");
        let reply = replies(&script);
        assert!(reply.starts_with("sat unknown (:reason-unknown \"an assertion was"), "{reply}");
    }
}

#[test]
fn a_global_recursive_definition_outlives_its_level() {
    let script = "(set-option :global-declarations true) (push)
        (define-fun-rec g () Int (+ g 1)) (pop) (check-sat) (reset) (check-sat)";
    assert_eq!(replies(script), "unknown sat");
}

#[test]
fn what_constrains_nothing_leaves_sat_alone() {
    for command in [
        "(assert-soft p) (minimize n) (get-proof) (frobnicate)",
        "(declare-const v Float32) (declare-datatypes ((C 0)) (((red)))) (declare-var w Int)",
        "(simplify RNE) (check-sat-assuming ((= RNE RTZ)))",
        "(declare-const n Int) (assert (< zz 0)) (assert (and p 1))",
        "(push) (declare-fun f (Int Int) Int) (declare-const f Int) (pop) (assert (< (f 1 2) 0))",
    ] {
        assert_eq!(replies(&format!("{command} (check-sat)")), "sat", "{command}");
    }
}
