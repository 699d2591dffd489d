//! `--certificate`, with our own `check-sat` as the checker. `tests/certificates.py` has z3 check them.

use tqe_smt::{Error, Formula, Options, Term, Variable, certificate, run_script};

use crate::folder::Folder;
use crate::process::run;

const CHAIN: &str = "(declare-const a Real) (declare-const b Real)
    (get-qe (exists ((x Real) (y Real)) (and (< a x) (< x y) (forall ((z Real)) (=> (> z b) (> z y))))))";

/// The replies, and the certificate.
fn certify(script: &str) -> (String, String) {
    let folder = Folder::with(&[("in.smt2", script)]);
    let replies = folder.expect("--certificate out.smt2 in.smt2", 0, &[]).stdout;
    assert_eq!(replies, folder.run("in.smt2").stdout);
    (replies, folder.read("out.smt2"))
}

#[track_caller]
fn assert_confirmed(certificate: &str) {
    let replies = run_script(certificate).replies;
    let checks = certificate.matches("(check-sat)").count();
    assert!(checks >= 4 && replies == vec!["unsat"; checks], "{replies:?}\n{certificate}");
    assert!(!certificate.contains("(exists") && !certificate.contains("(forall"), "{certificate}");
}

#[test]
fn each_family_is_confirmed() {
    for problem in ["temporal 12", "ktree 10", "switched 3", "slots 12", "game 1", "tiles 2"] {
        assert_confirmed(&certify(&run(&format!("generate {problem}"), "").stdout).1);
    }
}

#[test]
fn it_starts_from_the_users_terms_and_ends_at_the_printed_answer() {
    let (replies, certificate) = certify(
        "(declare-const n Int) (get-qe (exists ((i Int)) (and (distinct (abs i) (- 1 1)) (= (+ i i) n))))",
    );
    assert!(certificate.contains(&format!("(define-fun answer () Bool {})", replies.trim())));
    assert!(
        certificate.contains("(distinct (abs i) (- 1 1))") && certificate.contains("(= (+ i i) n)")
    );
    assert_confirmed(&certificate);
}

#[test]
fn names_mean_what_they_meant_in_the_script() {
    let declarations = "(declare-const x Int) (declare-const answer Int) (declare-const term1 Bool)
        (declare-const |x.witness| Int) (declare-fun f (Int) Int)";
    for script in [
        "(define-fun old () Int x) (get-qe (exists ((x Int)) (< old x answer)))",
        "(get-qe (let ((y x)) (exists ((x Int)) (let ((x y) (y x)) (< x y |x.witness|)))))",
        "(define-fun gap ((p Int) (q Int)) Bool (exists ((x Int)) (< p x q)))
         (get-qe (and (gap x answer) (not (gap answer 9)) (forall ((y Int)) (=> (gap y 0) (gap y x)))))",
        "(get-qe (let ((q (exists ((y Int)) (= x (* 2 y))))) (and q (= q term1))))",
        "(get-qe (> (ite (exists ((y Int)) (< x y 3)) 1 -1) answer))",
        "(assert (! (> x 0) :named big)) (assert-not (forall ((y Int)) (or big (> y (f x))))) (apply qe)",
        "(push 1) (declare-const y Real) (assert (> y 0)) (apply qe) (pop 1)
         (declare-const y Bool) (assert (exists ((p Bool)) (and p (= p y)))) (apply qe)",
        "(assert (> x 0)) (reset-assertions) (declare-const x Int) (apply qe)",
        "(define-fun abs ((y Int)) Int 5) (get-qe (exists ((y Int)) (< x y (abs x))))",
        "(get-qe (exists ((y Int)) (< x y answer)) :assuming (forall ((y Int)) (=> (> y 3) (> y x))))",
        "(get-qe (exists ((y Int) (z Real) (p Bool)) (and (< y x) (< x y) (> z 0))))",
        "(maximize (! x :named top)) (check-sat-assuming ((! (> x 0) :named big)))
         (get-qe (exists ((y Int)) (and big (< top y 5))))",
        "(define-nothing) (declare-var y Int) (get-qe (exists ((y Int)) (< x y 5)))",
        "(get-qe (exists ((y Int)) (= (* x y) answer)) :assuming (= x 2))",
        "(declare-datatype L ((nil) (cons (hd Int) (tl L)))) (declare-const l L)
         (get-qe (exists ((y Int) (k L)) (and (= l (cons y k)) (> y x))))",
    ] {
        assert_confirmed(&certify(&format!("{declarations} {script}")).1);
    }
}

#[test]
fn a_corrupt_answer_message_or_witness_is_refuted() {
    let certificate = certify(CHAIN).1;
    assert_confirmed(&certificate);
    let mut corrupted = 0;
    for line in certificate.lines() {
        let words: Vec<_> = line.splitn(5, ' ').collect();
        let ["(define-fun", name, "()", sort, rest] = words[..] else { continue };
        let body = &rest[..rest.len() - 1];
        let wrong = match sort {
            _ if name.ends_with(".witness") => [format!("(+ {body} 1)"), format!("(- {body} 1)")],
            _ if name.starts_with("answer") || name.starts_with("message") => {
                [format!("(and {body} (> a 0))"), format!("(or {body} (> a 0))")]
            }
            _ => continue,
        };
        for wrong in wrong {
            let script =
                certificate.replace(line, &format!("(define-fun {name} () {sort} {wrong})"));
            let transcript = run_script(script);
            assert!(
                transcript.errors == 0 && transcript.replies.contains(&"sat".into()),
                "{wrong}"
            );
            corrupted += 1;
        }
    }
    assert_eq!(corrupted, 12);
}

#[test]
fn what_cannot_be_certified_leaves_no_file() {
    let declarations = "(declare-const a Real) (declare-fun f (Real) Real)\n";
    let fine = "(get-qe (exists ((x Real)) (< 0 x a)))";
    for (script, reason) in [
        (
            "(get-qe (exists ((x Real)) (> (f x) a)))",
            "get-qe at line 2: the answer has a quantifier",
        ),
        ("(get-qe (exists ((x Real)) (= (* x x x) a)))", "no witness for x: it has degree 3"),
        ("(get-qe (exists ((x Real)) (= (* x x) a)))", "the witness for x has a root"),
        ("(assert (> b 0)) (apply qe)", "a command got an error"),
        ("(include \"more.smt2\") (apply qe)", "an assertion is missing"),
        ("(reset-assertions) (declare-const a Int) (apply qe)", "a has two meanings"),
        ("(assert (> (abs a) 1)) (declare-fun abs (Real) Real) (apply qe)", "abs has two meanings"),
        (
            "(define-fun g ((y Real)) Real (abs y)) (define-fun abs ((y Real)) Real y)
             (get-qe (> (g a) 1))",
            "abs has two meanings",
        ),
    ] {
        let script = format!("{declarations}{fine} {script} {fine}");
        let folder = Folder::with(&[("in.smt2", &script), ("out.smt2", "stale")]);
        let ran = folder.expect("--certificate out.smt2 in.smt2", 1, &[]);
        assert!(
            ran.stderr.contains("; no certificate") && ran.stderr.contains(reason),
            "{}",
            ran.stderr
        );
        assert_eq!(ran.stdout, folder.run("in.smt2").stdout);
        assert!(!folder.path("out.smt2").exists());
    }
    let hard = crate::process::pigeonhole() + "(get-qe true) (check-sat)";
    let folder = Folder::with(&[("sat.smt2", "(check-sat)"), ("hard.smt2", &hard)]);
    folder.expect("--certificate out.smt2 sat.smt2", 1, &["the script has no apply or get-qe"]);
    folder.expect("--certificate out.smt2 --time-limit 0.1 hard.smt2", 1, &["no certificate"]);
    assert!(!folder.path("out.smt2").exists());
}

#[test]
fn it_says_what_it_leaves_out_and_spares_the_script() {
    let script = format!("{CHAIN} (check-sat)");
    let folder = Folder::with(&[("in.smt2", &script)]);
    folder.expect("--certificate out.smt2 in.smt2", 0, &["covers no reply to check-sat"]);
    folder.expect("--certificate in.smt2 in.smt2", 2, &["is the script itself"]);
    assert!(
        folder.shell("tqe-smt --certificate in.smt2 < in.smt2").contains("is the script itself")
    );
    folder.expect("--certificate - in.smt2", 2, &["needs a file"]);
    folder.expect("--certificate missing/out.smt2 in.smt2", 2, &["cannot write"]);
    assert_eq!(folder.read("in.smt2"), script);
}

#[test]
fn batch_runs_a_checker_on_each_certificate() {
    let cube = "(declare-const a Real) (get-qe (exists ((x Real)) (= (* x x x) a)))";
    let folder = Folder::with(&[("good/a.smt2", CHAIN), ("cube.smt2", cube)]);
    let ours = format!("--checker '{}'", crate::process::BINARY);
    folder.expect(&format!("batch good {ours}"), 0, &["certificates: 1 confirmed"]);
    let phrases = ["1 confirmed, 1 uncertified", "degree 3", "certificate,checker_seconds"];
    folder.expect(&format!("batch good cube.smt2 {ours} --csv -"), 1, &phrases);
    folder.expect("batch good --checker 'echo sat'", 1, &["1 refuted", "check 1 of 10: sat"]);
    folder.expect("batch good --checker 'echo unsat'", 1, &["1 unconfirmed", "1 of 10 checks"]);
    folder.expect("batch good --checker true", 1, &["1 unconfirmed"]);
}

#[test]
fn the_library_certifies_a_formula() {
    let (real, int, x) = (Variable::real("a"), Variable::int("a"), Variable::real("x"));
    let between = Formula::and([Term::from(&real).less_than(&x), Term::from(&x).less_than(&int)]);
    let found = certificate(&Formula::exists([&x], between), &Options::default()).unwrap();
    assert!(found.answer().to_string().contains("a!1"));
    assert_eq!(found.checks(), 4);
    assert_confirmed(&found.to_string());
    let cube = Formula::exists([&x], (&x * &x * &x).equals(&real));
    assert!(matches!(certificate(&cube, &Options::default()), Err(Error::Refused(_))));
}
