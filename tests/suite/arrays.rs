//! Arrays: answers to the letter, models, errors, and random formulas against brute force.

use tqe_smt::run_script;

use crate::answers::check_pairs;
use crate::process::run;

const DECLARATIONS: &str = "
    (define-sort Row () (Array Int Int)) (declare-sort U 0)
    (declare-datatype Stack ((stack (cells Row) (height Int))))
    (declare-const a Row) (declare-const b Row) (declare-const m (Array Int Row))
    (declare-const j Int) (declare-const k Int) (declare-const n Int) (declare-const v Int)
    (declare-const h (Array U U)) (declare-const u U) (declare-const w U) (declare-const s Stack)
    (declare-fun f (Row) Int)";

fn replies(script: &str) -> String {
    let text = run_script(format!("{DECLARATIONS}\n{script}")).to_string();
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn bound_arrays_go() {
    let table = "
        (exists ((x Row)) (and (= (store x j 1) a) (= (store x j 2) b) (= (select x j) 5)))
            => (and (= a (store b j 1)) (= (select b j) 2))
        (exists ((x Row)) (and (= (select x j) 1) (= (select x k) v) (distinct x a b)))
            => (and (not (= a b)) (or (= v 1) (not (= j k))))
        (exists ((x Row)) (and (= j k) (= x (store a k (+ (select x j) 1)))))
            => false
        (exists ((x Row)) (= (store m j x) (store m k b)))
            => (or (= b (select m k)) (= j k))
        (exists ((x (Array Int Row))) (and (= m (store x j (store (select x j) k 0))) (= (select (select x n) v) 5)))
            => (and (= (select (select m j) k) 0) (or (= (select (select m n) v) 5) (and (= j n) (= k v))))
        (exists ((x (Array U U))) (and (= h (store x u w)) (= (select x w) u)))
            => (and (= w (select h u)) (= u (select h w)))
        (exists ((x Row)) (and (forall ((i Int)) (=> (<= 0 i n) (= (select x i) (select a i)))) (= (select x j) v)))
            => (or (<= j (- 1)) (> j n) (= v (select a j)))
        (forall ((x Row)) (exists ((i Int)) (or (> (select x i) i) (< (select x i) n))))
            => true
        (exists ((x Stack)) (and (= s (stack (store (cells x) (height x) v) 1)) (= (height x) 0)))
            => (and (= (height s) 1) (= v (select (cells s) 0)))";
    check_pairs(table, |formula| replies(&format!("(get-qe {formula})")));
}

#[test]
fn bound_indices_and_elements_go() {
    let table = "
        (forall ((i Int)) (= (select a i) (select b i)))
            => (= a b)
        (forall ((i Int)) (=> (distinct i j) (= (select a i) 0)))
            => (= a (store ((as const (Array Int Int)) 0) j (select a j)))
        (exists ((i Int)) (and (<= j i (+ j 1)) (= (select a i) 0)))
            => (or (= (select a j) 0) (= (select a (+ j 1)) 0))
        (exists ((i Int)) (and (= (select a i) 1) (= (select (store ((as const Row) 0) j 3) i) 3)))
            => (= (select a j) 1)
        (exists ((i Int)) (>= (select a (+ i 1)) (select a j)))
            => true
        (exists ((i Int)) (and (> i 0) (or (= (select a i) 0) (> i n))))
            => true
        (exists ((x Int) (y Int)) (= (store (store a j x) k y) b))
            => (= b (store (store a j (select b j)) k (select b k)))";
    check_pairs(table, |formula| replies(&format!("(get-qe {formula})")));
}

#[test]
fn many_cells_that_may_coincide_need_no_cases() {
    let each = |text: &dyn Fn(usize) -> String| String::from_iter((0..5).map(text));
    let start = each(&|at| format!("(declare-const p{at} Int) (declare-const q{at} Int)"));
    let write = |at| format!("(let ((x (store x p{at} (store (select x p{at}) q{at} {at})))) ");
    let heap = format!("{}(= m x){}", each(&write), ")".repeat(5));
    let question =
        format!("(exists ((x (Array Int Row))) (and {heap} (= (select (select x j) k) v)))");
    let answer = replies(&format!("{start} (get-qe {question})"));
    // An atom for each write and for the read, and two for each pair of those.
    assert!(answer.matches("(= ").count() <= 36 && !answer.contains("exists"), "{answer}");
    let apart = each(&|at| format!("(= p{at} {at}) (= (select (select m {at}) q{at}) {at})"));
    let script = format!(
        "{start} (assert (and {answer} {apart} (= j 3) (distinct v (select (select m j) k))))
        (check-sat) (assert (distinct k q3)) (check-sat)"
    );
    assert_eq!(replies(&script), "sat unsat");
}

#[test]
fn a_run_of_conditional_stores_needs_no_cases() {
    let each = |text: &dyn Fn(usize) -> String| String::from_iter((0..8).map(text));
    let start = each(&|at| format!("(declare-const c{at} Bool) (declare-const p{at} Int)"));
    let write = |at| format!("(let ((x (ite c{at} (store x p{at} {at}) x))) ");
    let run = format!("{}(= a x){}", each(&write), ")".repeat(8));
    let answer = replies(&format!("{start} (get-qe (exists ((x Row)) {run}))"));
    // An atom for each write, and one for each pair.
    assert!(answer.matches("(= ").count() <= 36 && !answer.contains("exists"), "{answer}");
    // The stores can lead to an array just if they leave it as it is.
    let check = format!("(assert (distinct {answer} (let ((x a)) {run}))) (check-sat)");
    assert_eq!(replies(&format!("{start} {check}")), "unsat");
}

#[test]
fn an_index_that_nothing_fixes_stays_with_its_reason() {
    for (body, reason) in [("(= (select a i) 0)", "a select"), ("(= b (store a i 0))", "a store")] {
        let formula = format!("(exists ((i Int)) {body})");
        let finished = run("", format!("{DECLARATIONS} (get-qe {formula})"));
        assert_eq!(finished.stdout.trim(), formula);
        let reason = format!("i stays quantified: it occurs under {reason}");
        assert!(finished.stderr.contains(&reason), "{}", finished.stderr);
    }
}

#[test]
fn checks_have_models_cores_and_levels() {
    let table = "
        (assert (= a (store (store ((as const Row) 7) 2 7) 1 3))) (check-sat) (get-value (a))
            => sat ((a (store ((as const (Array Int Int)) 7) 1 3)))
        (assert (= (store a j 1) (store b j 1))) (push) (assert (= (select a j) (select b j))) (assert (distinct (f a) (f b))) (check-sat) (pop) (assert (distinct a b)) (check-sat)
            => unsat sat
        (assert (! (= b (store a j 1)) :named p)) (assert (! (> n 0) :named q)) (assert (! (= (select b j) 2) :named r)) (check-sat) (get-unsat-core)
            => unsat (p r)
        (assert (= (store ((as const Row) 0) j 1) (store ((as const Row) 1) k 0))) (check-sat)
            => unsat
        (assert (= (store ((as const (Array Bool Int)) 0) (= j k) 1) (store ((as const (Array Bool Int)) 1) (< j k) 0))) (check-sat) (assert (> j k)) (check-sat)
            => sat unsat
        (assert (= (store ((as const (Array U Int)) 0) u 1) ((as const (Array U Int)) 1))) (check-sat) (assert (distinct u w)) (check-sat)
            => unknown unsat
        (declare-const z (Array (_ BitVec 1) Int)) (assert (= (store (store z #b0 1) #b1 1) ((as const (Array (_ BitVec 1) Int)) n))) (check-sat) (eval n)
            => sat 1
        (assert (= (* (select a j) (select a j)) 9)) (assert (= (select a k) 2)) (check-sat) (assert (= j k)) (check-sat)
            => sat unsat";
    check_pairs(table, replies);
}

#[test]
fn axioms_about_arrays_are_instantiated() {
    let sorted = |array: &str| {
        let order = format!("(<= (select {array} x) (select {array} y))");
        format!("(assert (forall ((x Int) (y Int)) (=> (<= 0 x y n) {order})))")
    };
    let first = format!("{} (assert (= n 5)) (assert (< (select a 1) (select a 4)))", sorted("a"));
    let second = format!("(assert (= b (store a 2 (+ (select a 3) 1)))) {}", sorted("b"));
    let query = "(eval (< (select a 0) (select a 5)))";
    assert_eq!(
        replies(&format!("{first} (check-sat) {query} {second} (check-sat)")),
        "sat true unsat"
    );
    let table = "
        (assert (forall ((x U)) (distinct (select h x) x))) (check-sat) (eval (= u (select h u)))
            => sat false
        (declare-const z (Array (_ BitVec 8) (_ BitVec 8))) (assert (forall ((i (_ BitVec 8))) (=> (bvult i #x64) (= (select z i) i)))) (check-sat) (eval (select z #x07))
            => sat #x07
        (assert (forall ((x Row)) (= (f x) (select x 0)))) (assert (= (f (store a 0 3)) 4)) (check-sat)
            => unsat
        (assert (forall ((i Int)) (> (select (cells s) i) 0))) (check-sat) (assert (= a (store (cells s) 1 2))) (assert (< (select a j) 0)) (check-sat)
            => sat unsat
        (declare-fun g ((Array U U)) U) (assert (forall ((x (Array U U)) (y U)) (= (g (store x u y)) y))) (assert (= u (select h u))) (assert (distinct u (g h))) (check-sat)
            => unsat";
    check_pairs(table, replies);
    let line =
        replies("(assert (forall ((i Int)) (= (select a i) i))) (check-sat) (get-value (a))");
    assert!(line.starts_with("sat") && line.contains("'a' exists, but no term"), "{line}");
}

#[test]
fn mistakes_are_errors_with_positions() {
    let cases = [
        ("(assert (= n (select a)))", "column 14: 'select' takes 2 arguments, not 1"),
        ("(assert (select n 1))", "column 17: expected an array, not Int"),
        ("(assert (= a (store a true 1)))", "column 23: expected a term of sort Int, not Bool"),
        ("(assert (= a (const 1)))", "column 14: 'const' needs an array sort"),
        ("(declare-const e (Array Int))", "column 19: sort 'Array' takes 2 parameters"),
        ("(assert (= a ((_ map f) a)))", "unsupported theory: arrays as functions"),
        ("(assert (= a (_ as-array f)))", "unsupported theory: arrays as functions"),
    ];
    for (command, message) in cases {
        let reply = replies(&format!("{command} (echo \"on\")"));
        assert!(reply.contains(message) && reply.ends_with("on"), "{command}: {reply}");
    }
}

#[test]
fn a_name_that_the_script_declares_keeps_its_meaning() {
    let script =
        "(declare-sort Array 0) (declare-fun select (Array Int) Int) (declare-const e Array)
        (declare-const store Int) (get-qe (exists ((x Int)) (< store x (select e 1))))";
    assert_eq!(run_script(script).to_string().trim(), "(<= (+ store 2) (select e 1))");
}

#[test]
fn a_long_chain_needs_no_deep_stack() {
    let writes: String = (0..20_000).map(|index| format!(" {index} 0)")).collect();
    let chain = format!("{}x{writes}", "(store ".repeat(20_000));
    let query = format!("(get-qe (exists ((x Row)) (= (select {chain} 0) (select x j) v)))");
    assert_eq!(replies(&query), "(= v 0)");
}

/// Random formulas over arrays from `size` indices to two elements. Each value is a number: an
/// array's bits are its elements.
mod brute_force {
    use super::run_script;

    #[derive(Clone, Copy, PartialEq)]
    enum Sort {
        Array,
        Index,
        Element,
    }

    const SORTS: [Sort; 3] = [Sort::Array, Sort::Index, Sort::Element];
    const FREE: [Sort; 4] = [Sort::Array, Sort::Array, Sort::Index, Sort::Element];

    /// Its text, and its value at a point. A formula's is 0 or 1.
    type Term = (String, Box<dyn Fn(&[usize]) -> usize>);

    struct Generator {
        state: u64,
        size: usize,
    }

    impl Generator {
        fn below(&mut self, count: usize) -> usize {
            self.state =
                self.state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
            (self.state >> 33) as usize % count
        }

        fn count(&self, sort: Sort) -> usize {
            [1 << self.size, self.size, 2][sort as usize]
        }

        fn literal(&self, sort: Sort, value: usize) -> String {
            match sort {
                Sort::Element => (value == 1).to_string(),
                Sort::Index => format!("(index {value})"),
                Sort::Array => (0..self.size).fold("((as const A) false)".into(), |rest, at| {
                    format!("(store {rest} (index {at}) {})", value >> at & 1 == 1)
                }),
            }
        }

        fn term(&mut self, sort: Sort, scope: &[Sort], depth: usize) -> Term {
            let choice = if depth == 0 { 0 } else { self.below(8) };
            let mut inner = |sort| self.term(sort, scope, depth - 1);
            match (sort, choice) {
                (Sort::Array, 3..) => {
                    let [(a, array), (i, index), (e, element)] = SORTS.map(inner);
                    let value =
                        move |p: &[usize]| array(p) & !(1 << index(p)) | element(p) << index(p);
                    (format!("(store {a} {i} {e})"), Box::new(value))
                }
                (Sort::Array, 2) => {
                    let ((e, element), full) = (inner(Sort::Element), self.count(sort) - 1);
                    (format!("((as const A) {e})"), Box::new(move |p| full * element(p)))
                }
                (Sort::Element, 2..) => {
                    let [(a, array), (i, index)] = [Sort::Array, Sort::Index].map(inner);
                    (format!("(select {a} {i})"), Box::new(move |p| array(p) >> index(p) & 1))
                }
                (_, 1) => {
                    let [(c, test), (x, then), (y, other)] = [Sort::Element, sort, sort].map(inner);
                    let value = move |p: &[usize]| if test(p) == 1 { then(p) } else { other(p) };
                    (format!("(ite {c} {x} {y})"), Box::new(value))
                }
                _ if self.below(6) == 0 && sort != Sort::Array => {
                    let value = self.below(self.count(sort));
                    (self.literal(sort, value), Box::new(move |_| value))
                }
                _ => {
                    let own: Vec<_> = (0..scope.len()).filter(|&at| scope[at] == sort).collect();
                    let place = own[self.below(own.len()).max(self.below(own.len()))];
                    (format!("x{place}"), Box::new(move |p| p[place]))
                }
            }
        }

        fn formula(&mut self, scope: &[Sort], depth: usize) -> Term {
            let binds = scope.len() == FREE.len() || scope.len() < 6 && self.below(3) == 0;
            let (text, value): Term = if binds {
                let sort = [Sort::Array, SORTS[self.below(3)]][self.below(3).min(1)];
                let (text, body) = self.formula(&[scope, &[sort]].concat(), depth);
                let (name, count) = (["A", "I", "Bool"][sort as usize], self.count(sort));
                let value = move |p: &[usize]| {
                    (0..count).map(|own| body(&[p, &[own]].concat())).max().unwrap()
                };
                (format!("(exists ((x{} {name})) {text})", scope.len()), Box::new(value))
            } else if depth == 0 {
                let sort = [Sort::Array, SORTS[self.below(3)], Sort::Element][self.below(3)];
                let [(x, left), (y, right)] = [2, 1].map(|depth| self.term(sort, scope, depth));
                (format!("(= {x} {y})"), Box::new(move |p| usize::from(left(p) == right(p))))
            } else {
                let [(x, left), (y, right)] = [(); 2].map(|()| self.formula(scope, depth - 1));
                (format!("(and {x} {y})"), Box::new(move |p| left(p) & right(p)))
            };
            match self.below(2) {
                0 => (format!("(not {text})"), Box::new(move |p| 1 - value(p))),
                _ => (text, value),
            }
        }
    }

    #[test]
    fn answers_and_verdicts_hold_at_small_points() {
        let sorts = [
            (2, "(define-sort I () Bool) (define-fun index ((n Int)) I (= n 1))"),
            (
                3,
                "(declare-datatype I ((red) (green) (blue)))
                (define-fun index ((n Int)) I (ite (= n 0) red (ite (= n 1) green blue)))",
            ),
            (
                4,
                "(declare-datatype I ((pair (high Bool) (low Bool))))
                (define-fun index ((n Int)) I (pair (> n 1) (= (mod n 2) 1)))",
            ),
            (
                4,
                "(define-sort I () (_ BitVec 2)) (define-fun index ((n Int)) I
                (ite (= n 0) #b00 (ite (= n 1) #b01 (ite (= n 2) #b10 #b11))))",
            ),
        ];
        for seed in 0..64 {
            let (size, sort) = sorts[seed % 4];
            let mut own = Generator { state: seed as u64, size };
            let start = format!(
                "{sort} (define-sort A () (Array I Bool)) (declare-const x0 A) (declare-const x1 A)
                (declare-const x2 I) (declare-const x3 Bool)"
            );
            let (question, holds) = own.formula(&FREE, 1 + seed / 4 % 2);
            let answer = run_script(format!("{start} (get-qe {question})")).to_string();
            let is_free = !answer.contains("exists") && !answer.contains("forall");
            assert!(is_free, "{sort} {question}: {answer}");
            let (mut script, mut expected) = (format!("{start} (assert {answer})"), String::new());
            for _ in 0..12 {
                let point = FREE.map(|sort| own.below(own.count(sort)));
                // The last symbols stay open in turn, so that the solver has to search.
                let fixed = 1 + own.below(FREE.len());
                let pin = |at: usize| format!("(= x{at} {})", own.literal(FREE[at], point[at]));
                script +=
                    &format!("(check-sat-assuming ({}))", String::from_iter((0..fixed).map(pin)));
                let points =
                    FREE[fixed..].iter().fold(vec![point[..fixed].to_vec()], |all, &sort| {
                        let longer =
                            |value| all.iter().map(move |start| [&start[..], &[value]].concat());
                        (0..own.count(sort)).flat_map(longer).collect()
                    });
                expected += if points.iter().any(|p| holds(p) == 1) { "sat\n" } else { "unsat\n" };
            }
            assert_eq!(run_script(script).to_string(), expected, "{sort} {question}: {answer}");
        }
    }
}
