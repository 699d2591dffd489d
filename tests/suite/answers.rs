//! What elimination answers, to the letter. Each expected answer is a smallest one.

use std::fmt::Write;

use tqe_smt::run_script;

use crate::process::run;

const DECLARATIONS: &str = "(declare-const a Real) (declare-const b Real) (declare-const c Real) \
    (declare-const m Int) (declare-const n Int) (declare-const p Bool) (declare-const q Bool) \
    (declare-fun f (Real) Real)";

fn answer(formula: &str) -> String {
    run_script(format!("{DECLARATIONS} (get-qe {formula})")).to_string().trim().to_owned()
}

fn check(table: &str) {
    check_pairs(table, answer);
}

/// Lines come in pairs: a formula, and its answer.
pub fn check_pairs(table: &str, answer: fn(&str) -> String) {
    let lines: Vec<_> = table.trim().lines().map(str::trim).collect();
    for pair in lines.chunks(2) {
        assert_eq!(format!("=> {}", answer(pair[0])), pair[1], "{}", pair[0]);
    }
}

#[test]
fn conjunctions_are_minimal() {
    check(
        "
        (exists ((x Real)) (and (<= (+ a x) 3) (<= (- (* 2 b) x) 4)))
            => (<= (+ a (* 2.0 b)) 7.0)
        (exists ((x Real)) (and (< a x) (<= x b)))
            => (< a b)
        (exists ((x Real)) (and (<= a x b) (<= b a)))
            => (= a b)
        (exists ((x Real)) (and (<= a x b) (< b a)))
            => false
        (exists ((x Real)) (and (<= 0 a) (<= 0 b) (< 0 x (+ a b))))
            => (and (>= a 0.0) (>= b 0.0) (> (+ a b) 0.0))
        (exists ((x Real)) (and (< 0 a) (<= 0 b) (< 0 x (+ a b))))
            => (and (> a 0.0) (>= b 0.0))
        (exists ((x Real) (y Real)) (and (<= a x y b c a)))
            => (and (= a b) (= a c))
        (exists ((x Real)) (and (= (* 0.5 a) (/ x 3)) (<= x 1.5)))
            => (<= a 1.0)
        (exists ((x Real)) (< a x))
            => true
        (exists ((x Real)) (and (= c (+ a b)) (<= 0 x c)))
            => (and (>= c 0.0) (= (+ a b) c))
        ",
    );
}

#[test]
fn equations_spare_atoms() {
    check(
        "
        (exists ((k Int)) (and (= k (+ m 1)) (or p (< n k) (> n k))))
            => (or p (not (= (+ m 1) n)))
        (and (= m n) (or p (>= m 1) (< n 0)))
            => (and (= m n) (or p (not (= n 0))))
        (or p (and (<= a b) (>= a b)))
            => (or p (= a b))
        (and (<= 0 n 2) (or p (>= n 1)) (or q (<= n 1)))
            => (and (or p (not (= n 0))) (or q (not (= n 2))) (or (= n 0) (= n 1) (= n 2)))
        ",
    );
}

#[test]
fn a_condition_has_no_needless_ite() {
    check(
        "
        (<= (+ (ite (= (ite p 1 0) 0) a b) (ite (> (ite q 1 0) 0) b c) (ite (< a c) a 1)) 0)
            => (<= (+ (ite q b c) (ite (not p) a b) (ite (< a c) a 1.0)) 0.0)
        ",
    );
}

#[test]
fn the_greatest_of_many_terms_exists() {
    let each =
        |pattern: &str| (0..40).map(|at| pattern.replace('#', &at.to_string())).collect::<String>();
    for (sort, relation) in [("Int", ">="), ("Real", "<=")] {
        let declarations = each(&format!("(declare-const t# {sort})"));
        let (bounds, cases) = (each(&format!("({relation} x t#)")), each("(= t# x)"));
        let block = |more| format!("(exists ((x {sort})) (and {bounds} (or {cases}) {more}))");
        let (plain, capped) = (block(""), block("(= x t0)"));
        let or_else = plain.replace("(or ", "(or (= x (+ t0 t1)) ");
        let first_wins = each(&format!("({relation} t0 t#)"));
        let script = format!(
            "{declarations} (get-qe {plain}) (get-qe {or_else})
            (assert (xor {capped} (and {first_wins}))) (check-sat)"
        );
        assert_eq!(run_script(script).to_string(), "true\ntrue\nunsat\n");
    }
}

#[test]
fn boolean_structure_is_simplified() {
    check(
        "
        (exists ((x Real)) (and (= x a) (or (<= 0 x 1) (< 1 x 2) (= x 2))))
            => (and (>= a 0.0) (<= a 2.0))
        (exists ((x Real)) (and (<= a x b) (distinct x 0) (distinct x c)))
            => (and (<= a b) (or (< a 0.0) (> b 0.0)) (or (< a c) (> b c)))
        (exists ((r Bool)) (and (or p r) (or q (not r))))
            => (or p q)
        (forall ((x Real)) (=> (<= (abs (- x a)) 1) (< x b)))
            => (< (+ a 1.0) b)
        (forall ((x Real)) (exists ((y Real)) (and (< x y) (< y (+ x a)))))
            => (> a 0.0)
        (exists ((x Real)) (and (= x (ite p a b)) (> x 0) (not p)))
            => (and (not p) (> b 0.0))
        (exists ((x Real)) (and (= a (abs x)) (<= (- 3) x 2)))
            => (and (>= a 0.0) (<= a 3.0))
        (exists ((x Real)) (and (<= a (abs x)) (<= (- 3) x 2)))
            => (<= a 3.0)
        (exists ((x Real)) (and (>= a (abs x)) (<= 1 x 2)))
            => (>= a 1.0)
        (= p (exists ((x Real)) (< a x 0)))
            => (= p (< a 0.0))
        (< (ite (exists ((x Real)) (< a x 0)) 1 2) 2)
            => (< a 0.0)
        ",
    );
}

#[test]
fn integers_give_small_answers() {
    check(
        "
        (exists ((k Int)) (< m k n))
            => (<= (+ m 2) n)
        (exists ((k Int)) (= n (* 2 k)))
            => (= (mod n 2) 0)
        (exists ((k Int)) (and (<= k n) (<= n (* 2 k))))
            => (>= n 0)
        (exists ((j Int) (k Int)) (= n (+ (* 6 j) (* 10 k) 1)))
            => (= (mod n 2) 1)
        (exists ((k Int)) (<= (* 4 k) n (+ (* 4 k) 3)))
            => true
        (exists ((k Int)) (and (<= m (* 1000003 k)) (<= (* 999983 k) n)))
            => (<= m (* 1000003 (div n 999983)))
        (forall ((k Int)) (=> (>= k n) (exists ((i Int) (j Int)) (and (>= i 0) (>= j 0) (= k (+ (* 7 i) (* 11 j)))))))
            => (>= n 60)
        (forall ((k Int)) (or (= k 0) (distinct (+ n n (ite (= m 2) 0 1)) 0)))
            => (or (not (= m 2)) (not (= n 0)))
        (exists ((k Int)) (= a k))
            => (= a (to_real (to_int a)))
        (exists ((k Int)) (< a k b))
            => (> b (+ (to_real (to_int a)) 1.0))
        (exists ((x Real)) (and (= n (to_int x)) (< x 0.5)))
            => (<= n 0)
        ",
    );
}

#[test]
fn functions_keep_only_the_quantifiers_that_they_must() {
    check(
        "
        (exists ((x Real)) (< (f a) x (f b)))
            => (> (f b) (f a))
        (exists ((x Real)) (and (= (* 2 x) a) (> (f x) 0)))
            => (> (f (* (/ 1.0 2.0) a)) 0.0)
        (exists ((x Real) (y Real)) (and (<= x y a) (<= a x) (> (f x) 0)))
            => (> (f a) 0.0)
        (exists ((x Real)) (and (or (= x 0) (= x 1)) (> (f x) 0)))
            => (or (> (f 1.0) 0.0) (> (f 0.0) 0.0))
        (exists ((x Real) (y Real)) (and (< x y a) (> (f x) 0) (< b y)))
            => (and (> a b) (exists ((x Real)) (and (> (f x) 0.0) (> a x))))
        (exists ((r Bool)) (> (f (ite r a b)) 0))
            => (or (> (f b) 0.0) (> (f a) 0.0))
        (exists ((k Int)) (= (* k k) n))
            => (exists ((k Int)) (= (* k k) n))
        ",
    );
}

#[test]
fn a_quantifier_that_stays_has_its_reason_on_standard_error() {
    let finished = run("", format!("{DECLARATIONS} (get-qe (exists ((k Int)) (= (* k k) n)))"));
    assert!(finished.stderr.contains("k stays quantified: it occurs in a nonlinear integer term"));
}

fn repeat(count: usize, piece: impl Fn(usize) -> String) -> String {
    (0..count).fold(String::new(), |mut text, index| {
        write!(text, "{} ", piece(index)).unwrap();
        text
    })
}

#[test]
fn deep_quantifiers_and_tall_trees_are_eliminated() {
    let depth = 5000;
    let chain = repeat(depth, |i| format!("(exists ((x{} Real)) (and (< x{i} x{0})", i + 1));
    let closing = "))".repeat(depth);
    assert_eq!(answer(&format!("(let ((x0 a)) {chain} (< x{depth} 5) {closing})")), "(< a 5.0)");
    let game = repeat(depth, |i| match i % 2 {
        0 => format!("(forall ((x{} Real)) (or (> x{0} x{i})", i + 1),
        _ => format!("(exists ((x{} Real)) (and (<= x{0} x{i}) (<= x{i} x{0})", i + 1),
    });
    assert_eq!(answer(&format!("(let ((x0 a)) {game} (< x{depth} 5) {closing})")), "(< a 5.0)");
}

/// The answer for `x0 = a`, then `x(i+1) = step(i)` for each `i`, and then `x(count) <= b`. The steps
/// may use the free `a(i)` and `p(i)`.
fn run_program(count: usize, step: impl Fn(usize) -> String) -> String {
    let free = repeat(count, |i| format!("(declare-const a{i} Real) (declare-const p{i} Bool)"));
    let binders = repeat(count + 1, |i| format!("(x{i} Real)"));
    let steps = repeat(count, |i| format!("(= x{} {})", i + 1, step(i)));
    let formula = format!("(exists ({binders}) (and (= x0 a) {steps} (<= x{count} b)))");
    run_script(format!("{DECLARATIONS} {free} (get-qe {formula})")).to_string()
}

#[test]
fn a_program_with_a_branch_at_each_step_gives_one_atom() {
    let answer = run_program(60, |i| format!("(ite p{i} (+ x{i} {i}) (- x{i} 2))"));
    assert_eq!(answer.matches(['<', '>']).count(), 1, "{answer}");
    assert_eq!(answer.matches("ite").count(), 60, "{answer}");
}

#[test]
fn a_counter_that_saturates_is_solved_rather_than_written_out() {
    let binders = repeat(151, |i| format!("(x{i} Int)"));
    let steps = repeat(150, |i| format!("(= x{} (ite (< x{i} 10) (+ x{i} 1) x{i}))", i + 1));
    assert_eq!(
        answer(&format!("(exists ({binders}) (and (= x0 m) {steps} (<= x150 n)))")),
        "(or (<= (+ m 150) n) (and (>= n 10) (<= m n)))"
    );
}

#[test]
fn a_chain_of_definitions_frees_an_argument_of_a_function() {
    let answer = answer("(exists ((x Real) (r Bool)) (and (= r p) (= x (ite r a b)) (> (f x) 0)))");
    assert_eq!(answer, "(> (f (ite p a b)) 0.0)");
}

#[test]
fn a_bound_on_a_running_maximum_is_a_bound_on_each_argument() {
    let answer = run_program(20, |i| format!("(ite (>= x{i} a{i}) x{i} a{i})"));
    assert_eq!(answer.matches(['<', '>']).count(), 21, "{answer}");
    assert!(!answer.contains("ite") && !answer.contains("or"), "{answer}");
}

#[test]
fn a_table_gives_one_atom_for_each_value() {
    let rows = repeat(100, |i| format!("(ite (= k {i}) {}", 10 * (i % 2)));
    let formula = format!("(exists ((k Int)) (= n {rows} 5 {}))", ")".repeat(100));
    assert_eq!(answer(&formula), "(or (= n 0) (= n 5) (= n 10))");
}

#[test]
fn a_thousand_intervals_that_touch_become_one() {
    let intervals = repeat(1000, |i| format!("(<= {} x {})", 2 * i, 2 * i + 1));
    let formula = format!("(exists ((x Real)) (and (or {intervals}) (<= x a (+ x 1))))");
    assert_eq!(answer(&formula), "(and (>= a 0.0) (<= a 2000.0))");
}

#[test]
fn shared_terms_never_unfold() {
    let folds = repeat(80, |_| "(let ((t (ite (> t 1) (- t 1) (+ t 1))))".into());
    let body = format!("(let ((t x)) {folds} (= t a) {})", ")".repeat(80));
    let formula = format!("(exists ((x Real)) (and (< 0 x 1) {body}))");
    assert_eq!(answer(&formula), "(and (> a 0.0) (< a 1.0))");
}

#[test]
fn one_long_sum_leaves_a_block_narrow() {
    let (binders, terms) =
        (repeat(300, |i| format!("(x{i} Real)")), repeat(300, |i| format!("x{i}")));
    let bounds = repeat(300, |i| format!("(<= 0 x{i} 1)"));
    let formula = format!("(exists ({binders}) (and (= a (+ {terms})) {bounds}))");
    let finished = run("--stats", format!("{DECLARATIONS} (get-qe {formula})"));
    assert_eq!(finished.stdout, "(and (>= a 0.0) (<= a 300.0))\n");
    assert!(finished.stderr.contains("width: 2\n"), "{}", finished.stderr);
}

#[test]
fn threads_do_not_change_a_byte() {
    for family in [
        "temporal 400",
        "ktree 200",
        "jobshop 40",
        "tiles 8",
        "alternating 4",
        "quadtree 12",
        "quad2tree 5",
        "control 40",
        "paper-linear 16 --width 4 --constraints 80 --eliminate 4 --plant",
    ] {
        let script = run(&format!("generate {family}"), "").stdout;
        let replies = ["--threads 1", "--threads 4"].map(|flags| run(flags, &script).stdout);
        assert!(replies[0].contains(":precision precise"), "{family}");
        assert_eq!(replies[0], replies[1], "{family}");
    }
}
