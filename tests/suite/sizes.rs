//! Problems that are too large for some method, or for all, and what a timeout leaves behind.

use tqe_smt::{Term, Variable};

use crate::process::run;

const DECLARATIONS: &str = "(declare-const a Real)(declare-const b Real)(declare-const c Real)\
                            (declare-const x Real)(declare-const y Real)(declare-const z Real)";

/// The replies, after which the script must have gone on.
fn replies(commands: &str) -> String {
    let output = run("--threads 1", format!("{DECLARATIONS}{commands}(echo \"next\")"));
    assert_eq!(output.stderr, "");
    output.stdout.strip_suffix("\nnext\n").expect("the script goes on").into()
}

fn assert_too_large(commands: &str) {
    let reply = replies(commands);
    assert!(reply.starts_with("(error ") && reply.contains("limit"), "{reply:.200}");
}

/// That `condition` holds of `s`, which is `x` squared `count` times.
fn squarings(count: usize, condition: &str) -> String {
    let vars: String = (0..count).map(|at| format!("(s{at} Real)")).collect();
    let steps: String = (0..count).map(|at| format!("(= s{} (* s{at} s{at}))", at + 1)).collect();
    let body = format!("(and (= s0 x) {steps} (= s s{count}) {condition})");
    format!("(exists ({vars} (s{count} Real) (s Real)) {body})")
}

#[test]
fn a_degree_past_32_bits_does_not_wrap() {
    // Both are satisfiable. With the exponent taken modulo 2^32, neither is.
    let powers = "(and (= y (^ x 65536)) (= z (^ y 65536)) (< z 1) (distinct x 0))";
    for formula in [powers, &squarings(32, "(< s 1) (distinct x 0)")] {
        let reply = replies(&format!("(assert {formula})(check-sat)"));
        assert!(reply == "sat" || reply.contains("too large"), "{reply}");
    }
}

#[test]
fn a_high_degree_is_no_obstacle_where_only_signs_matter() {
    for count in [31, 32, 40] {
        assert_eq!(replies(&format!("(get-qe {})", squarings(count, "(< s 0)"))), "false");
    }
}

#[test]
fn an_answer_whose_powers_cannot_be_written_is_an_error() {
    assert_too_large(&format!("(get-qe {})", squarings(30, "(< s y)")));
    assert_too_large(
        "(get-qe (exists ((u Real) (v Real)) (and (= u (^ x 100000)) (= v (^ u 100000)) (> v y))))",
    );
}

#[test]
fn a_resultant_that_is_too_large_is_an_error() {
    let sum = "(+ (^ u 4) (^ v 4) (* a u u v) (* b u v v) (* c u v) (* x u) y)";
    let script = format!("{DECLARATIONS}(get-qe (forall ((u Real) (v Real)) (>= {sum} 0)))");
    // Counting roots gives way too, but takes long to do so without optimisation.
    let reply = run("--set method.root-counting=off", script).stdout;
    assert!(reply.starts_with("(error \"too large"), "{reply:.200}");
}

#[test]
fn a_power_of_a_sum_or_of_a_number_that_is_too_large_is_an_error() {
    assert_too_large(
        "(declare-const i Int)(declare-const j Int)\
         (get-qe (exists ((k Int)) (and (= k (+ i j)) (> (^ k 99999) i))))",
    );
    let model = format!("(assert (= x 1{}))(check-sat)", "0".repeat(1000));
    let reply = replies(&format!("{model}(get-value ((^ x 100000)))(check-sat)"));
    assert!(
        reply.starts_with("sat\n(error \"too large") && reply.ends_with("\nsat"),
        "{reply:.200}"
    );
}

#[test]
fn a_polynomial_that_is_too_large_to_factor_is_still_read_by_its_bounds() {
    let bounds = "(> x 1.000001) (< (+ (^ x 100000) (^ x 3)) 2)";
    assert_eq!(replies(&format!("(assert (and {bounds}))(check-sat)")), "unsat");
}

#[test]
fn a_term_has_its_exact_degree_or_panics() {
    let x = Variable::real("x");
    let power = |count| (0..count).fold(Term::from(&x), |term, _| &term * &term);
    assert_eq!(power(31).monomials().unwrap()[0].powers, [(x.clone(), 1 << 31)]);
    assert_eq!(power(31).at_least(2).holds_at(&[(&x, num_bigint::BigInt::from(3).into())]), None);
    assert!(std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| power(32))).is_err());
}

#[cfg(target_os = "linux")]
#[test]
fn timeouts_leave_no_threads_and_no_memory_behind() {
    let mut solver = crate::process::Dialogue::start("--threads 1");
    let status = format!("/proc/{}/status", solver.id());
    let read = |key: &str| -> usize {
        let text = std::fs::read_to_string(&status).unwrap();
        let line = text.lines().find_map(|line| line.strip_prefix(key)).unwrap();
        line.split_whitespace().next().unwrap().parse().unwrap()
    };
    solver.send(DECLARATIONS);
    // FLINT factors the first at once, and takes minutes over the second.
    let (quick, slow) = (
        "(* (- (* 123456789012345678901234567890 x x x) 7) (+ (* x x x) x 1))",
        "(- (^ x 5040) (^ y 5040))",
    );
    solver.ask("(simplify (> x 0))");
    let threads = read("Threads:");
    let mut kilobytes_after = |rounds| {
        for _ in 0..rounds {
            solver.ask(&format!("(set-option :timeout 0)(simplify (> {quick} 0))"));
            let reply = solver.ask(&format!("(set-option :timeout 5)(simplify (> {slow} 0))"));
            assert_eq!(reply, "(error \"canceled\")");
        }
        let has_stopped = |_| {
            std::thread::sleep(std::time::Duration::from_millis(10));
            read("Threads:") < threads
        };
        assert!((0..3000).any(has_stopped));
        read("RssAnon:")
    };
    let (before, after) = (kilobytes_after(20), kilobytes_after(120));
    assert!(after < before + 12_000, "from {before} kB to {after} kB");
}
