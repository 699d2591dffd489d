//! `get-witness`, and the library's witnesses.

use tqe_smt::{Error, Formula, Term, Variable, run_script, witness};

use crate::process::run;

const DECLARATIONS: &str = "(declare-const a Real) (declare-const b Real) (declare-const c Real)
    (declare-const m Int) (declare-const n Int) (declare-fun f (Real) Real)
    (declare-datatype List ((nil) (cons (head Int) (tail List))))
    (declare-datatype Colour ((red) (green) (blue)))
    (declare-datatype Point ((point (across Real) (shade Colour))))
    (declare-const k List) (declare-const l List) (declare-const o Point)
    (declare-const g Colour) (declare-const h Colour) (declare-sort U 0) (declare-const u U)
    (define-sort Word () (_ BitVec 32)) (declare-const v Word) (declare-const w Word)
    (define-sort Nibble () (_ BitVec 4)) (declare-const s Nibble) (declare-const t Nibble)
    (define-sort Row () (Array Int Int)) (declare-const q Row) (declare-const r Row)";

/// On one line, and without the parentheses around the definitions.
fn reply(binders: &str, body: &str) -> String {
    let script = format!("{DECLARATIONS} (get-witness (exists {binders} {body}))");
    let reply = run_script(script).replies.join(" ");
    let words = reply.strip_prefix("(\n").and_then(|rest| rest.strip_suffix(')')).unwrap_or(&reply);
    words.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// Reads each reply back, and has `check-sat` look for a point where it fails.
fn check_right(table: &[(&str, &str)]) {
    for (binders, body) in table {
        let definitions = reply(binders, body);
        let script = format!(
            "{DECLARATIONS} (assert (exists {binders} {body})) (check-sat)
             {definitions} (assert (not {body})) (check-sat)"
        );
        assert_eq!(run_script(script).replies, ["sat", "unsat"], "{body}\n{definitions}");
    }
}

#[test]
fn simple_problems_get_simple_terms() {
    for (sort, body, term) in [
        ("Real", "(and (>= x a) (>= x b))", "(ite (>= a b) a b)"),
        ("Real", "(and (>= x a) (>= x b) (or (= x a) (= x b)))", "(ite (>= a b) a b)"),
        ("Real", "(forall ((y Real)) (=> (< a y b) (< y x)))", "b"),
        ("Real", "(> x a)", "(+ a 1.0)"),
        ("Real", "(= (f x) (f a))", "a"),
        ("Real", "(< (+ (* x x) (* 2 b x) c) 0)", "(- b)"),
        ("Real", "(= (* x x) a)", "(^ a (/ 1.0 2.0))"),
        ("Real", "true", "0.0"),
        ("Int", "(and (<= n x) (= (mod x 8) 0))", "(* 8 (div (+ n 7) 8))"),
        ("Bool", "(and (=> (> a 0) x) (=> (> b 0) (not x)))", "(<= b 0.0)"),
        ("Int", "(= l (cons x k))", "(head l)"),
        ("List", "(and ((_ is cons) x) (> (head x) n) (= (tail x) l))", "(cons (+ n 1) l)"),
        ("U", "(= x u)", "u"),
        ("(_ BitVec 32)", "(= (bvadd x v) w)", "(bvadd (bvneg v) w)"),
        ("(_ BitVec 32)", "(= (bvand x v) w)", "w"),
        ("(_ BitVec 32)", "(= (bvudiv x v) w)", "(bvmul v w)"),
        ("Int", "(= (store q n x) r)", "(select r n)"),
    ] {
        let expected = format!("(define-fun x () {sort} {term})");
        assert_eq!(reply(&format!("((x {sort}))"), body), expected, "{body}");
    }
}

#[test]
fn numbers_and_booleans_satisfy_the_body() {
    check_right(&[
        ("((x Real) (y Real))", "(and (< a x y b) (<= (+ x y) c))"),
        ("((x Real))", "(and (< a x b) (distinct x c))"),
        ("((p Bool) (x Real))", "(and (= p (> x a)) (ite p (< x b) (> x c)))"),
        ("((i Int) (j Int))", "(and (>= i 0) (>= j 0) (= (+ (* 3 i) (* 5 j)) n))"),
        ("((i Int))", "(= (mod (+ (* 3 i) n) 256) m)"),
        ("((x Real))", "(and (= (to_int x) n) (> x a))"),
        ("((x Real))", "(forall ((y Real)) (=> (< 0 y 1) (exists ((z Real)) (< a z (+ x y) b))))"),
        ("((x Real))", "(or (< (f a) x (* a b)) (> x (f b) 7))"),
    ]);
}

#[test]
fn rational_functions_satisfy_polynomials() {
    check_right(&[
        ("((x Real))", "(= (* a x) b)"),
        ("((x Real))", "(> (* a x) b)"),
        ("((x Real))", "(> (* x x x) a)"),
        ("((x Real) (y Real))", "(and (= x (* y y y)) (> y a))"),
        ("((y Real) (x Real))", "(and (= x (* y y y)) (> y a))"),
    ]);
}

#[test]
fn square_roots_satisfy_polynomials() {
    check_right(&[
        ("((x Real))", "(and (< x 0) (= (* x x) a))"),
        ("((x Real))", "(= (+ (* a x x) (* b x) c) 0)"),
        ("((x Real))", "(and (< x 0) (= (* x x x x) a))"),
        ("((x Real))", "(= (+ (* x x x x) (* x x)) a)"),
        ("((x Real))", "(< a (^ x 0.5) b)"),
    ]);
}

#[test]
fn a_small_range_frees_an_integer() {
    check_right(&[
        ("((i Int))", "(and (< (- 3) i 4) (= (* i i i) n))"),
        ("((i Int))", "(and (<= 0 i 15) (= (select q i) n))"),
    ]);
}

#[test]
fn arrays_satisfy_the_body() {
    check_right(&[
        ("((x Row))", "(> (select x n) (select x m) (select q 0))"),
        ("((x Row))", "(and (= (store x n 1) q) (> (select x n) m))"),
        ("((x Row))", "(distinct x q r)"),
        ("((x Row) (i Int))", "(and (= (store x n i) q) (distinct x q))"),
        ("((x (Array Int Row)))", "(and (= (select x 0) q) (< (select (select x n) m) 0))"),
    ]);
}

#[test]
fn an_equation_on_a_word_is_solved_without_a_search() {
    let operators = ["bvmul", "bvudiv", "bvurem", "bvshl", "bvlshr", "bvashr"];
    for operator in operators {
        for operands in ["x s", "s x", "(bvadd (bvmul #x3 x) t) s", "s (bvand x t)"] {
            check_right(&[("((x Nibble))", &format!("(= (bvnot ({operator} {operands})) t)"))]);
        }
    }
    for operator in ["bvmul", "bvlshr"] {
        let body = format!("(= ({operator} v x) w)");
        let definitions = reply("((x Word))", &body);
        let script = format!(
            "(define-const v (_ BitVec 32) #x9e3779b8)
             (define-const w (_ BitVec 32) ({operator} v #x0000001d)) {definitions} (simplify {body})"
        );
        assert_eq!(run_script(script).replies, ["true"], "{definitions}");
    }
}

#[test]
fn a_constant_body_keeps_its_variables() {
    let definitions = "(define-fun of ((i Int)) Bool (exists ((x Int)) (= i 1)))
        (define-fun spec () Bool (of 2))";
    for term in [
        "(let ((i 1)) (! (exists ((x Int)) (= i 1)) :named label))",
        "(of 1)",
        "(let ((own spec) (other (exists ((y Int)) true))) own)",
    ] {
        let replies = run_script(format!("{definitions} (get-witness {term})")).replies;
        assert_eq!(replies, ["(\n  (define-fun x () Int\n    0)\n)"], "{term}");
    }
}

#[test]
fn datatypes_satisfy_the_body() {
    check_right(&[
        ("((x Colour))", "(distinct x g h)"),
        ("((x List))", "(distinct x k l)"),
        ("((x List) (i Int))", "(and (= l (cons i x)) (> i n))"),
        (
            "((x List))",
            "(and ((_ is cons) x) ((_ is cons) (tail x)) (< m (head x) (head (tail x)) n))",
        ),
        ("((x List))", "(and (distinct x l) (ite (= x nil) (> n 0) (= (head x) n)))"),
        ("((x Point))", "(and (< a (across x) (across o)) (distinct (shade x) (shade o) g))"),
        ("((x Colour) (y Real))", "(and (= o (point y x)) (distinct x red))"),
        ("((x List))", "(forall ((y List)) (=> (= y (cons 0 x)) (distinct y l k)))"),
    ]);
}

#[test]
fn words_satisfy_the_body() {
    check_right(&[
        ("((x Word))", "(and (bvult v x) (bvult x w))"),
        ("((x Word))", "(and (bvsge x v) (bvsge x w))"),
        ("((x Word))", "(distinct x v w)"),
        ("((x Word))", "(= (bvxor (bvnot x) v) w)"),
        ("((x Word))", "(and (= ((_ extract 3 0) x) s) (bvugt ((_ extract 19 16) x) t))"),
        ("((x Nibble))", "(= (bvmul #x6 x) s)"),
        ("((x Nibble))", "(= (bvmul s x) t)"),
        ("((x Nibble))", "(= (bvshl s x) t)"),
        ("((x Nibble) (y Nibble))", "(and (bvult s x) (bvult x y) (= (bvand x y) t))"),
        ("((x Nibble) (p Bool))", "(ite p (bvult x s) (= (bvadd x x) t))"),
    ]);
}

#[test]
fn an_error_names_the_variable_and_the_reason() {
    for (sort, body, reason) in [
        ("Real", "(= (* x x x) a)", "it has degree 3"),
        ("Real", "(> (f x) 0)", "it occurs under an uninterpreted function"),
        ("Int", "(= (* x x) n)", "it occurs in a nonlinear integer term"),
        ("U", "(distinct x u)", "it occurs in a comparison of an uninterpreted sort"),
    ] {
        let reply = reply(&format!("((x {sort}))"), body);
        assert!(reply.starts_with(&format!("(error \"no witness for x: {reason}")), "{reply}");
    }
    let replies =
        run_script("(get-witness (forall ((x Real)) (> x 0))) (get-witness true)").replies;
    assert!(replies.iter().all(|reply| reply.contains("expected (exists")), "{replies:?}");
}

#[test]
fn a_variable_keeps_its_name_unless_the_reply_needs_that() {
    assert_eq!(reply("((a Real))", "(> a b)"), "(define-fun a () Real (+ b 1.0))");
    let both = reply("((head Int) (x Int))", "(and (= head n) (= l (cons x k)))");
    assert!(both.contains("(define-fun head!1 () Int n)") && both.contains("(head l)"), "{both}");
    let script = "(declare-const x Int) (define-fun old () Int x)
        (get-witness (exists ((x Int)) (> x old))) (simplify (+ x 1))";
    let replies = ["(\n  (define-fun x!1 () Int\n    (+ x 1))\n)", "(+ x 1)"];
    assert_eq!(run_script(script).replies, replies);
}

#[test]
fn size_is_linear_at_bounded_width_on_any_threads() {
    for family in ["temporal", "ktree", "slots"] {
        let [short, long] = [40, 160].map(|size| {
            let script = run(&format!("generate {family} {size}"), "").stdout;
            let script = script.replace("(assert", "(get-witness").replace("(apply qe)", "");
            let reply = run("--threads 1", &script).stdout;
            assert_eq!(reply, run("--threads 3", &script).stdout);
            assert!(reply.matches("define-fun").count() > size / 2, "{reply}");
            reply.len()
        });
        assert!(long < 6 * short, "{family}: {short} and {long} bytes");
    }
}

#[test]
fn a_choice_among_many_numbers_is_quick() {
    let each = |text: &str| String::from_iter((0..16).map(|i| text.replace('@', &format!("a{i}"))));
    for body in [
        format!("(and {} (or {}))", each("(>= x @)"), each("(= x @)")),
        format!("(and {} (< 0 x 1))", each("(distinct x @)")),
    ] {
        let script =
            each("(declare-const @ Real)") + &format!("(get-witness (exists ((x Real)) {body}))");
        let reply = run("--time-limit 20", &script).stdout;
        assert!(reply.contains("define-fun x") && reply.len() < 50_000, "{reply}");
    }
}

#[test]
fn the_sample_checks_the_controller_that_it_gets() {
    let script = include_str!("../../smtlib-samples/boolean/tank-controller.smt2");
    let replies = run_script(script).replies;
    let controller = replies[1].strip_prefix("(\n").unwrap().strip_suffix(')').unwrap();
    assert!(script.contains(controller), "{controller}");
    assert_eq!(replies[2], "unsat");
}

#[test]
fn the_library_gives_terms_and_formulas() {
    let ([a, b, x], p) = (["a", "b", "x"].map(Variable::real), Variable::boolean("p"));
    let above = |bound: &Variable| Term::from(&x).at_least(bound);
    let body =
        Formula::and([above(&a), above(&b), Formula::from(&p).iff(Term::from(&a).at_most(0))]);
    let found = witness([&x, &p], &body).unwrap();
    assert_eq!(found.variables().len(), 2);
    assert_eq!(found.term(&x).unwrap().to_string(), "(ite (>= a b) a b)");
    assert_eq!(found.formula(&p).unwrap().to_string(), "(<= a 0.0)");
    assert!(found.term(&p).is_none() && found.term(&a).is_none());
    assert!(found.to_string().contains("(define-fun x () Real\n    (ite (>= a b) a b))"));
    let point = [(&a, tqe_smt::BigInt::from(1).into()), (&b, tqe_smt::BigInt::from(3).into())];
    assert_eq!(found.substitute(&body).unwrap().holds_at(&point), Some(true));
    let cube = witness([&x], &(&x * &x * &x).equals(&a));
    assert!(matches!(cube, Err(Error::Refused(why)) if why.starts_with("no witness for x")));
}
