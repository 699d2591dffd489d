//! Bit-vectors: answers to the letter, errors, and random formulas against brute force.

use tqe_smt::run_script;

use crate::answers::check_pairs;
use crate::process::run;
use crate::word_oracle::{Generator, OPERATORS, RELATIONS, Tree, parse};

const DECLARATIONS: &str = "
    (define-sort W () (_ BitVec 64)) (define-sort B () (_ BitVec 8))
    (declare-const lo W) (declare-const hi W) (declare-const a B) (declare-const b B)
    (declare-const n Int) (declare-fun f (B) B)";

fn replies(script: &str) -> String {
    let text = run_script(format!("{DECLARATIONS}\n{script}")).to_string();
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn answers_are_words() {
    let table = "
        (exists ((p W)) (and (bvult lo p) (bvult p hi)))
            => (and (bvult (bvadd lo #x0000000000000001) hi) (bvult lo hi))
        (exists ((x W)) (and (distinct x lo) (distinct x hi)))
            => true
        (exists ((x W) (y W)) (and (bvule lo x) (bvult x y) (bvule y hi)))
            => (bvult lo hi)
        (exists ((x B)) (= (bvadd (bvmul #x0c x) a) #x00))
            => (= ((_ extract 1 0) a) #b00)
        (exists ((x B)) (and (= (bvmul #x03 x) a) (bvule b x)))
            => (bvuge (bvmul #xab a) b)
        (exists ((x W)) (= (bvmul x lo) hi))
            => (= hi (bvand hi (bvor lo (bvneg lo))))
        (exists ((x W)) (bvult (bvor x lo) hi))
            => (bvult lo hi)
        (forall ((x W)) (exists ((y W)) (bvule (bvxor x lo) (bvand y hi))))
            => (= hi #xffffffffffffffff)
        (exists ((x B) (y B)) (and (bvult x #x10) (bvult y #x20) (= a (bvadd x y))))
            => (bvult a #x2f)
        (exists ((x B)) (and (= n (bv2nat x)) (bvult x #x10)))
            => (and (>= n 0) (<= n 15))
        (exists ((x B)) (and (= a (bvudiv x #x0a)) (bvult x #x40)))
            => (bvult a #x07)
        (exists ((x B)) (and (= a (bvurem x #x0a)) (bvult x b)))
            => (and (bvult a b) (bvult a #x0a))
        (exists ((x W)) (and (= (bvurem x (_ bv3 64)) (_ bv0 64)) (bvule lo x) (bvule x hi)))
            => (bvuge (bvadd hi (bvneg (bvurem hi #x0000000000000003))) lo)
        (exists ((x W)) (and (bvult x (_ bv3 64)) (= lo (bvmul x x))))
            => (or (= lo #x0000000000000001) (= lo #x0000000000000000) (= lo #x0000000000000004))
        (exists ((x W) (y W)) (and (bvult x (_ bv5 64)) (bvult y (_ bv12 64)) (= lo (bvadd (bvmul (_ bv12 64) x) y))))
            => (bvult lo #x000000000000003c)
        (exists ((x B)) (and (bvult x #x02) (= (f x) a)))
            => (or (= a (f #x00)) (= a (f #x01)))";
    check_pairs(table, |formula| replies(&format!("(get-qe {formula})")));
}

#[test]
fn single_bits_are_not_put_in_order() {
    let script = "(declare-const u (_ BitVec 1)) (declare-const v (_ BitVec 1))
        (get-qe (exists ((x B)) (and (= u (ite (= x a) #b1 #b0)) (= v (ite (= x a) #b0 u)) (= v #b0))))
        (get-qe (or (= u #b1) (= v #b0)))";
    assert_eq!(replies(script), "(not (= v #b1)) (or (not (= v #b1)) (= u #b1))");
}

#[test]
fn each_spelling_has_its_value() {
    let table = "
        (concat (_ bv257 8) #b1 #b010)
            => #x01a
        (concat ((_ rotate_left 9) #x81) (ext_rotate_right #x81 #x01) ((_ repeat 2) #xa))
            => #x03c0aa
        (concat (bvredor #x10) (bvredand #xfe) (bvcomp a a) (bvxnor #b1 #b0))
            => #xa
        (concat (bvnand #x3 #x5) (bvnor #x3 #x5) (bvsub #x9 #x1 #x2) (mkbv true false false false))
            => #xe861
        (+ (sbv_to_int #xff) (ubv_to_int #xff) (bv2nat #x1) (bv2int #x2))
            => 257
        (concat ((_ int2bv 4) (- 1)) ((_ int_to_bv 4) 18))
            => #xf2
        (and (bvnego #x8) (bvsdivo #x8 #xf) (bvusubo #x1 #x2) (bvumul_noovfl #x3 #x5))
            => true
        (or (bvsmul_noovfl #x4 #x2) (bvsmul_noudfl #xd #x3) ((_ bit2bool 1) #x5))
            => false";
    check_pairs(table, |term| replies(&format!("(simplify {term})")));
}

#[test]
fn mistakes_are_placed_and_change_nothing() {
    for (command, message) in [
        ("(declare-const v (_ BitVec 0))", "column 18: a bit-vector has at least one bit"),
        ("(declare-const v (_ BitVec 99999999999999999999))", "may have 65536 bits"),
        ("(declare-const v BitVec)", "expected (_ BitVec width)"),
        ("(simplify ((_ repeat 9000) a))", "may have 65536 bits"),
        ("(simplify (bvadd a lo))", "column 20: expected a term of sort (_ BitVec 8), not (_ Bit"),
        ("(simplify (bvnot n))", "column 18: expected a bit-vector, not Int"),
        ("(simplify ((_ extract 8 0) a))", "has no bit 8"),
        ("(simplify ((_ extract 1 2) a))", "takes the high bit first"),
        ("(simplify (extract a))", "takes 2 indices, not 0"),
        ("(simplify (bvudiv a))", "takes 2 arguments, not 1"),
    ] {
        let reply = replies(&format!("{command} (check-sat)"));
        assert!(reply.contains(message) && reply.ends_with(") sat"), "{command}: {reply}");
    }
    let own = "(declare-fun bvadd (Int) Int) (declare-const bv1 Int) (simplify (bvadd bv1))";
    assert_eq!(replies(own), "(bvadd bv1)");
}

#[test]
fn words_mix_with_other_theories_from_check_to_check() {
    let script = "(declare-datatype R ((r (key B)))) (declare-const m (Array B R))
        (assert (= (bvmul a #x03) #x01)) (assert (= (select m a) (r (f b))))
        (assert (= n (+ (bv2nat a) 1))) (check-sat) (get-value (a n))
        (push) (assert (bvule #xab b)) (assert (bvule b a))
        (assert (distinct (key (select m b)) (f a))) (check-sat) (pop)
        (assert (= ((_ int2bv 8) (* 2 n)) b)) (check-sat) (get-value (b))";
    assert_eq!(replies(script), "sat ((a #xab) (n 172)) unsat sat ((b #x58))");
}

#[test]
fn conversions_keep_the_order_of_wide_words() {
    let script = "(assert (bvult lo hi)) (assert (>= (bv2nat lo) (bv2nat hi))) (check-sat)";
    assert_eq!(replies(script), "unsat");
}

#[test]
fn constants_are_tried_before_quotients() {
    let script = "(assert (forall ((x W)) (= (bvadd (bvmul lo x) hi) (bvsub x (bvnot x)))))
        (check-sat) (get-value (lo hi))";
    assert_eq!(replies(script), "sat ((lo #x0000000000000002) (hi #x0000000000000001))");
}

#[test]
fn a_deep_term_needs_no_deep_stack() {
    let levels = "(bvnot (concat ((_ extract 6 0) (bvadd b (bvor a ".repeat(3000);
    let term = format!("{levels}a{}", "))) #b1))".repeat(3000));
    assert_eq!(replies(&format!("(assert (= (f a) {term})) (check-sat)")), "sat");
}

/// Its value at each point of `a` and `b`.
fn table(tree: &Tree, width: usize) -> Vec<u64> {
    let at = |point: u64| {
        let [a, b] = [point >> width, point % (1 << width)].map(|own| (width as u32, own));
        tree.value(&mut vec![("a", a), ("b", b)]).1
    };
    (0..1 << (2 * width)).map(at).collect()
}

/// The reply to each query, which has a width for `a` and `b`.
fn ask(flags: &str, queries: impl Iterator<Item = (usize, String)>) -> Vec<Tree> {
    let script = |(width, query)| {
        let sort = format!("(_ BitVec {width})");
        format!("(push) (declare-const a {sort}) (declare-const b {sort}) {query} (pop)\n")
    };
    let finished = run(flags, queries.map(script).collect::<String>());
    assert_eq!((finished.code, &finished.stderr[..]), (Some(0), ""), "{}", finished.stdout);
    assert!(!finished.stdout.contains("(exists") && !finished.stdout.contains("(forall"));
    parse(&finished.stdout)
}

fn check_equivalence(flags: &str, command: &str, cases: &[(usize, String)]) {
    let answers = ask(flags, cases.iter().map(|own| (own.0, format!("({command} {})", own.1))));
    assert_eq!(answers.len(), cases.len());
    for ((width, text), answer) in cases.iter().zip(answers) {
        assert!(table(&answer, *width) == table(&parse(text)[0], *width), "{flags}: {text}");
    }
}

fn check_verdicts(flags: &str, cases: &[(usize, String)]) {
    let verdicts =
        ask(flags, cases.iter().map(|own| (own.0, format!("(assert {}) (check-sat)", own.1))));
    assert_eq!(verdicts.len(), cases.len());
    for ((width, text), verdict) in cases.iter().zip(verdicts) {
        let expected = if table(&parse(text)[0], *width).contains(&1) { "sat" } else { "unsat" };
        assert!(matches!(verdict, Tree::Leaf(own) if own == expected), "{flags}: {text}");
    }
}

fn random(seeds: std::ops::Range<u64>, make: fn(&mut Generator) -> String) -> Vec<(usize, String)> {
    seeds.map(Generator::new).map(|mut own| (own.width, make(&mut own))).collect()
}

#[test]
fn rewriting_keeps_each_value() {
    check_equivalence("", "simplify", &random(0..600, |own| own.term("ab", own.width, 5)));
    check_equivalence("", "simplify", &random(0..600, |own| own.atom("ab", 3)));
}

#[test]
fn the_solver_agrees_with_brute_force() {
    let conjunction =
        |own: &mut Generator| format!("(and {})", [(); 4].map(|()| own.atom("ab", 3)).join(" "));
    check_verdicts("", &random(0..300, conjunction));
}

#[test]
fn each_invertibility_condition_is_exact() {
    let terms =
        OPERATORS[2..11].iter().flat_map(|own| [format!("({own} x a)"), format!("({own} a x)")]);
    let literal =
        |term: &str, relation| (3, format!("(exists ((x (_ BitVec 3))) ({relation} {term} b))"));
    let cases: Vec<_> = terms.flat_map(|term| RELATIONS.map(|own| literal(&term, own))).collect();
    check_equivalence("", "get-qe", &cases);
}

#[test]
fn intervals_in_place_of_operators_are_exact() {
    let terms =
        ["(bvudiv x #b011)", "(bvudiv x #b110)", "(bvurem x a)", "(concat ((_ extract 0 0) a) y)"];
    let block = |term: &str, relation| {
        let body = format!("(and (= {term} (bvadd a b)) ({relation} x b) ({relation} {term} a))");
        let other = format!("(and (bvule b {term}) ({relation} {term} a))");
        [body, other].map(|own| (3, format!("(exists ((x (_ BitVec 3)) (y (_ BitVec 2))) {own})")))
    };
    let cases = terms.iter().flat_map(|term| ["bvult", "bvsge"].map(|own| block(term, own)));
    check_equivalence("", "get-qe", &cases.flatten().collect::<Vec<_>>());
}

#[test]
fn bounds_beside_a_remainder_are_exact() {
    let block = |divisor: &str, low: &str, high: &str| {
        let equation = format!("(= (bvurem x {divisor}) (bvlshr (bvxor a b) #b001))");
        (3, format!("(exists ((x (_ BitVec 3))) (and {equation} ({low} a x) ({high} x b)))"))
    };
    let orders = [("bvult", "bvult"), ("bvule", "bvule"), ("bvugt", "bvule"), ("bvult", "bvuge")];
    let cases = ["#b011", "a", "(bvnot b)"].map(|own| orders.map(|(l, h)| block(own, l, h)));
    check_equivalence("", "get-qe", cases.as_flattened());
}

#[test]
fn a_diagram_over_compound_words_is_worded_exactly() {
    let leaves = ["(bvmul #b011 a)", "(bvshl #b110 a)", "(bvudiv a b)", "(bvmul #b110 b)"];
    let block = |leaf: &str, relation: &str| {
        let body = format!("(and (= (bvand x #b101) {leaf}) ({relation} (bvadd x x) b))");
        (3, format!("(exists ((x (_ BitVec 3))) {body})"))
    };
    let cases = leaves.iter().flat_map(|leaf| RELATIONS.map(|own| block(leaf, own)));
    check_equivalence(METHODS[2], "get-qe", &cases.collect::<Vec<_>>());
}

/// Each of the complete methods alone, and all together.
const METHODS: [&str; 4] = [
    "",
    "--set method.word-cases=off --set method.word-ites=off --set method.bit-blasting=off",
    "--set method.word-rules=off --set method.word-cases=off --set method.word-projection=off",
    "--set method.word-projection=off --set method.wording=off",
];

#[test]
fn elimination_agrees_with_brute_force() {
    for (flags, start) in METHODS.into_iter().zip((0..).step_by(100)) {
        let formula =
            |own: &mut Generator| own.formula("ab", if own.width > 3 { "x" } else { "xy" });
        check_equivalence(flags, "get-qe", &random(start..start + 40, formula));
    }
}

#[test]
fn instantiation_agrees_with_brute_force() {
    let formula = |own: &mut Generator| {
        let bound = if own.width > 3 { "x" } else { "xy" };
        format!("(and {} {})", own.formula("ab", bound), own.formula("ab", "z"))
    };
    check_verdicts("--set method.elimination=off", &random(0..100, formula));
}
