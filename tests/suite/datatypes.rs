//! Datatypes: answers to the letter, errors, and random formulas against brute force.

use tqe_smt::run_script;

use crate::answers::check_pairs;
use crate::folder::Folder;
use crate::process::run;

const DECLARATIONS: &str = "
    (declare-datatypes ((L 1)) ((par (T) ((nil) (cons (hd T) (tl (L T)))))))
    (declare-datatypes () ((Tree leaf (node (left Tree) (val Int) (right Tree)))))
    (declare-datatypes ((Rose 0) (Bush 0)) (((rose (bud Real) (stems Bush))) ((bush (roses (L Rose))))))
    (declare-datatype P ((mk (num Int) (flag Bool))))
    (declare-datatypes ((Mode 0)) (((idle) (fill) (drain))))
    (declare-sort U 0) (declare-datatype Box ((box (content U))))
    (declare-const l (L Int)) (declare-const m (L Int)) (declare-const t Tree) (declare-const p P)
    (declare-const n Int) (declare-const e Mode) (declare-const r Real) (declare-const b Box)
    (declare-const s Rose) (declare-fun f (Mode) Int)";

fn replies(script: &str) -> String {
    let text = run_script(format!("{DECLARATIONS}\n{script}")).to_string();
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn quantifiers_over_datatypes_go() {
    let table = "
        (exists ((x (L Int)) (h Int)) (and (= l (cons h x)) (> h 0)))
            => (and ((_ is cons) l) (>= (hd l) 1))
        (exists ((x (L Int))) (and (distinct x l) (distinct x m) (is-cons x) (> (hd x) n)))
            => true
        (exists ((x Tree)) (and (is-node x) (is-node (left x)) (= x (left (left x)))))
            => false
        (forall ((x Tree)) (exists ((y Tree)) (= y (node x 1 t))))
            => true
        (exists ((q P)) (and (= (num q) (+ (num p) 1)) (flag q) (< (num q) n)))
            => (>= n (+ (num p) 2))
        (forall ((x Mode)) (or (= x idle) (= x e) (= x drain)))
            => (= e fill)
        (exists ((x Mode)) (and (distinct x idle) (distinct x fill) (= e x)))
            => (= e drain)
        (exists ((x Mode)) (and (> (f x) 0) (distinct x idle) (distinct x fill)))
            => (>= (f drain) 1)
        (exists ((x Tree)) (match x ((leaf false) ((node u v w) (and (= u t) (< n v 5))))))
            => (<= n 3)
        (exists ((x Tree)) (and (= x leaf) (> (val x) n)))
            => (< n (val leaf))
        (exists ((x Real) (y Bush)) (and (= s (rose (* x x) y)) (> x 1)))
            => (> (bud s) 1.0)
        (exists ((x Rose)) (= x (rose r (bush (cons x (as nil (L Rose)))))))
            => false
        (exists ((x Int)) (and (= l (ite (> x n) (cons x m) m)) (distinct l m)))
            => (and (= m (tl l)) ((_ is cons) l) (< n (hd l)))";
    check_pairs(table, |formula| replies(&format!("(get-qe {formula})")));
}

#[test]
fn what_depends_on_an_uninterpreted_part_stays_with_its_reason() {
    let queries = [
        ("(exists ((x Box)) (distinct x b))", "an uninterpreted sort"),
        ("(exists ((x Int)) (> (on (left2 x)) 0))", "a selector, which is uninterpreted"),
    ];
    for (formula, reason) in queries {
        let either = "(declare-datatype Either ((left2 (off Int)) (right2 (on Int))))";
        let finished = run("", format!("{DECLARATIONS} {either} (get-qe {formula})"));
        assert!(finished.stdout.contains("exists"), "{}", finished.stdout);
        assert!(finished.stderr.contains(reason), "{}", finished.stderr);
    }
}

#[test]
fn checks_have_models_cores_and_levels() {
    let table = "
        (assert (distinct e idle fill)) (check-sat) (get-value (e ((_ update num) (mk 1 true) 4)))
            => sat ((e drain) (((_ update num) (mk 1 true) 4) (mk 4 true)))
        (assert (= l (cons 1 m))) (push) (assert (= m (cons 2 l))) (check-sat) (pop) (check-sat)
            => unsat sat
        (assert (! (= t leaf) :named a)) (assert (! (> n 0) :named c)) (assert (! (is-node t) :named d)) (check-sat) (get-unsat-core)
            => unsat (a d)
        (assert (= (val leaf) 5)) (assert (= t leaf)) (check-sat) (get-value ((val t)))
            => sat (((val t) 5))
        (assert (distinct (f idle) (f fill) (f drain) (f e))) (check-sat)
            => unsat
        (assert (= (* (bud s) (bud s)) 4)) (assert (= s (rose r (bush (as nil (L Rose)))))) (assert (< r 0)) (check-sat) (get-value (s))
            => sat ((s (rose (- 2.0) (bush (as nil (L Rose))))))
        (assert (forall ((x (L Int))) (=> (is-cons x) (distinct l x)))) (check-sat) (get-value (l))
            => sat ((l (as nil (L Int))))";
    check_pairs(table, replies);
    let one_member = "(assert (forall ((x U) (y U)) (= x y))) (declare-const c Box)";
    assert_ne!(replies(&format!("{one_member} (assert (distinct b c)) (check-sat)")), "sat");
}

#[test]
fn a_printed_script_declares_its_datatypes() {
    let script = format!("{DECLARATIONS} (assert (= s (rose 1 (stems s)))) (assert (is-cons l))");
    let printed =
        run_script(script + "(apply skip :print false :print-benchmark true)").to_string();
    assert_eq!(run_script(printed).to_string().trim(), "sat");
}

#[test]
fn mistakes_are_errors_with_positions() {
    let cases = [
        ("(declare-datatype Q ((q (in Q))))", "column 1: the datatype Q has no finite value"),
        ("(declare-datatype Q ())", "has no finite value"),
        ("(declare-datatype P ((q)))", "column 19: sort 'P' is already declared"),
        ("(declare-datatype Q ((q (x Int) (x Int))))", "column 34: invalid declaration"),
        ("(declare-datatypes ((Q 1)) (((q))))", "column 29: expected 1 parameters"),
        ("(declare-datatypes ((Q 1)) ((par (T) ((z) (q (x (Q (L T))))))))", "ever larger"),
        (
            "(assert (= l (cons true l)))",
            "column 25: expected a term of sort (L Bool), not (L Int)",
        ),
        ("(assert (flag l))", "column 15: expected a term of the datatype P, not (L Int)"),
        ("(assert (= p (mk 1)))", "column 14: 'mk' takes 2 arguments, not 1"),
        ("(assert (match e ((idle true))))", "column 18: this match has no case for fill"),
        ("(assert (match n ((x true))))", "column 16: expected a term of a datatype, not Int"),
        ("(assert ((_ is n) l))", "column 16: 'n' belongs to no datatype"),
        ("(declare-const k (L Real)) (assert (= k nil))", "write (as nil sort)"),
    ];
    for (command, message) in cases {
        let reply = replies(&format!("{command} (echo \"on\")"));
        assert!(reply.contains(message) && reply.ends_with("on"), "{command}: {reply}");
    }
}

#[test]
fn a_long_list_needs_no_deep_stack() {
    let list = format!("{}m{}", "(cons 1 ".repeat(20_000), ")".repeat(20_000));
    assert_eq!(
        replies(&format!("(get-qe (exists ((x (L Int))) (and (= x {list}) (= x (cons n m)))))")),
        "false"
    );
}

/// Random formulas over two sorts whose values are numbered: an enumeration, and Peano's numbers.
mod brute_force {
    use super::run_script;

    const HUES: [&str; 3] = ["red", "green", "blue"];

    enum Term {
        Var(usize),
        Constant(usize),
        Next(Box<Term>),
        /// Zero at zero.
        Previous(Box<Term>),
    }

    enum Formula {
        Same(Term, Term),
        Not(Box<Formula>),
        Both(Box<[Formula; 2]>),
        Exists(Box<Formula>),
    }

    struct Generator {
        state: u64,
        is_finite: bool,
    }

    impl Generator {
        fn below(&mut self, count: usize) -> usize {
            self.state =
                self.state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
            (self.state >> 33) as usize % count
        }

        fn term(&mut self, vars: usize) -> Term {
            let var = Term::Var(vars - 1 - self.below(vars).min(self.below(vars)));
            match self.below(6) {
                0 => Term::Constant(self.below(3)),
                1 => Term::Next(var.into()),
                2 => Term::Previous(var.into()),
                _ => var,
            }
        }

        fn formula(&mut self, vars: usize, depth: usize) -> Formula {
            let formula = match self.below(4) {
                _ if vars == 2 => Formula::Exists(self.formula(3, depth).into()),
                _ if depth == 0 => Formula::Same(self.term(vars), self.term(vars)),
                0 if vars == 3 => Formula::Exists(self.formula(4, depth).into()),
                _ => Formula::Both([(); 2].map(|()| self.formula(vars, depth - 1)).into()),
            };
            if self.below(2) == 0 { Formula::Not(formula.into()) } else { formula }
        }

        fn spell(&self, term: &Term) -> String {
            match (term, self.is_finite) {
                (Term::Var(place), _) => format!("x{place}"),
                (Term::Constant(value), true) => HUES[*value].into(),
                (Term::Constant(n), false) => {
                    format!("{}zero{}", "(next ".repeat(*n), ")".repeat(*n))
                }
                (Term::Next(own), _) => format!("(next {})", self.spell(own)),
                (Term::Previous(own), _) => format!("(previous {})", self.spell(own)),
            }
        }

        fn text(&self, formula: &Formula, vars: usize) -> String {
            match formula {
                Formula::Same(a, b) => format!("(= {} {})", self.spell(a), self.spell(b)),
                Formula::Not(own) => format!("(not {})", self.text(own, vars)),
                Formula::Both(two) => {
                    format!("(and {} {})", self.text(&two[0], vars), self.text(&two[1], vars))
                }
                Formula::Exists(own) => {
                    format!("(exists ((x{vars} S)) {})", self.text(own, vars + 1))
                }
            }
        }

        fn value(&self, term: &Term, point: &[usize]) -> usize {
            match term {
                Term::Var(place) => point[*place],
                Term::Constant(value) => *value,
                Term::Next(own) if self.is_finite => (self.value(own, point) + 1) % 3,
                Term::Next(own) => self.value(own, point) + 1,
                Term::Previous(own) => self.value(own, point).saturating_sub(1),
            }
        }

        /// No formula here tells apart two numbers that are both over eight above all others.
        fn holds(&self, formula: &Formula, point: &[usize]) -> bool {
            match formula {
                Formula::Same(a, b) => self.value(a, point) == self.value(b, point),
                Formula::Not(own) => !self.holds(own, point),
                Formula::Both(two) => two.iter().all(|own| self.holds(own, point)),
                Formula::Exists(own) => {
                    let last = if self.is_finite { 2 } else { point.iter().max().unwrap() + 12 };
                    (0..=last).any(|value| self.holds(own, &[point, &[value]].concat()))
                }
            }
        }
    }

    #[test]
    fn answers_and_verdicts_hold_at_every_small_point() {
        for seed in 0..120 {
            let mut own = Generator { state: seed, is_finite: seed % 3 == 0 };
            let sort = match own.is_finite {
                true => {
                    "(declare-datatype S ((red) (green) (blue)))
                    (define-fun next ((x S)) S (match x ((red green) (green blue) (blue red))))
                    (define-fun previous ((x S)) S (ite (= x blue) green red))"
                }
                false => {
                    "(declare-datatype S ((zero) (next (before S))))
                    (define-fun previous ((x S)) S (match x (((next y) y) (y y))))"
                }
            };
            let formula = own.formula(2, 2);
            let start = format!("{sort} (declare-const x0 S) (declare-const x1 S)");
            let question = own.text(&formula, 2);
            let answer = run_script(format!("{start} (get-qe {question})")).to_string();
            assert!(
                !answer.contains("exists") && !answer.contains("forall"),
                "{question}: {answer}"
            );
            let (mut script, mut expected) = (format!("{start} (assert {answer})"), String::new());
            let count = if own.is_finite { 3 } else { 5 };
            for point in (0..count * count).map(|index| [index / count, index % count]) {
                let [a, b] = point.map(|value| own.spell(&Term::Constant(value)));
                script += &format!("(check-sat-assuming ((= x0 {a}) (= x1 {b})))");
                expected += if own.holds(&formula, &point) { "sat\n" } else { "unsat\n" };
            }
            assert_eq!(run_script(script).to_string(), expected, "{question}: {answer}");
        }
    }
}

#[test]
fn a_witness_is_found_where_the_search_needs_no_decision() {
    let script = "(declare-datatype Row ((none) (more (first Int) (rest Row))))
        (get-qe (exists ((x Row) (y Row)) (and (distinct y x)
            (= (ite ((_ is more) x) (first x) 2) (ite ((_ is more) x) (first x) 1)))))";
    let folder = Folder::with(&[("in.smt2", script)]);
    assert_eq!(folder.expect("--certificate out.smt2 in.smt2", 0, &[]).stdout, "true\n");
}
