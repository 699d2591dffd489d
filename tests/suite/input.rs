//! Files as people save them, broken ones, and very large ones.

use tqe_smt::run_script;

use crate::process::{Dialogue, run};

const SCRIPT: &str = "; café\n(declare-const |é| Real) ; é\n(simplify (+ |é|\n 1))\n(assert zz)\n";
const REPLIES: &str = "(+ |é| 1.0)\n(error \"line 5 column 9: unknown constant zz\")\n";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn variants() -> Vec<Vec<u8>> {
    let latin1 = |text: &str| text.chars().map(|character| character as u8).collect();
    let marked = format!("\u{feff}; 𝑥{SCRIPT}").replace('\n', "\r\n");
    vec![
        SCRIPT.into(),
        SCRIPT.trim_end().into(),
        SCRIPT.replace('\n', "\r").into(),
        SCRIPT.replace(' ', "\u{a0}").into(),
        SCRIPT.replace(' ', "\t").into(),
        latin1(&SCRIPT.replace(' ', "\u{a0}")),
        utf16(SCRIPT, u16::to_le_bytes),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        marked.into(),
    ]
}

#[test]
fn every_encoding_and_line_end_gives_the_same_replies() {
    for variant in variants() {
        assert_eq!(run_script(&variant).to_string(), REPLIES, "{variant:?}");
    }
}

#[test]
fn input_may_arrive_a_byte_at_a_time() {
    for variant in variants() {
        let mut solver = Dialogue::start("");
        for byte in variant {
            solver.send([byte]);
            std::thread::sleep(std::time::Duration::from_micros(100));
        }
        assert_eq!(format!("{}\n{}\n", solver.line(), solver.line()), REPLIES);
    }
}

#[test]
fn broken_text_gets_a_message_that_names_the_cause() {
    let cases = [
        (
            "(assert (< 1 2)",
            "1: unexpected end of input: unbalanced parentheses, this command lacks 1 ')'",
        ),
        ("(echo \"a)", "7: unexpected end of input: this string is never closed"),
        ("(assert |a)", "9: unexpected end of input: this quoted symbol is never closed"),
        ("(assert true))", "14: unbalanced parentheses: this ')' closes nothing"),
        ("check-sat", "1: text outside any command"),
        ("(assert (< 1,5 2))", "12: invalid number '1,5': write a decimal with a point"),
        ("(assert (< 1e3 2))", "12: invalid number '1e3': SMT-LIB has no exponent"),
        ("(assert (< 1/2 2))", "12: invalid number '1/2': write a fraction"),
        ("(assert (< 1.2.3 2))", "12: invalid number '1.2.3'"),
        ("(assert (< −1 2))", "12: unexpected character '−' (U+2212): write a minus sign"),
        ("(declare-const x' Real)", "16: unexpected character '''"),
        ("(assert \0)", "9: unexpected character (U+0000)"),
        ("()", "1: expected the name of a command"),
    ];
    for (script, message) in cases {
        let replies = run_script(script).replies;
        let start = format!("(error \"line 1 column {message}");
        assert!(replies.len() == 1 && replies[0].starts_with(&start), "{script}: {replies:?}");
    }
}

#[test]
fn every_truncation_is_an_error() {
    let command = "(assert (let ((|a)| \"b\"\")\")) ; )\n true))";
    for end in 1..command.len() {
        assert!(run_script(&command[..end]).to_string().contains("unexpected end of input"));
    }
}

const DEPTH: usize = 100_000;

fn nest(open: impl Fn(usize) -> String, core: &str) -> String {
    (0..DEPTH).map(open).collect::<String>() + core + &")".repeat(DEPTH)
}

/// The formula as `apply skip` prints it. A test's thread has a small stack, so this shows too that
/// nothing recurses.
fn reprint(formula: &str) -> String {
    let head = "(declare-const a Real) (declare-const p Bool) (declare-fun f (Real) Real)";
    let transcript = run_script(format!("{head}(assert {formula})(apply skip)"));
    assert_eq!(transcript.errors, 0, "{transcript}");
    transcript.to_string().lines().nth(2).unwrap().trim().into()
}

#[test]
fn deep_terms_are_read() {
    assert_eq!(reprint(&nest(|_| "(not ".into(), "p")), "p");
    assert_eq!(reprint(&nest(|_| "(let ((a (+ a 1))) ".into(), "(< a 0)")), "(< a (- 100000.0))");
    let binders: String = (0..DEPTH).map(|index| format!("(x{index} Real)")).collect();
    let sum = nest(|index| format!("(- x{index} "), "0");
    assert_eq!(
        reprint(&format!("(exists ({binders}) (< {sum} (+ {sum} a)))"))
            .rsplit_once("Real))")
            .unwrap()
            .1,
        " (> a 0.0))"
    );
}

#[test]
fn deep_terms_are_printed() {
    let applications = format!("(< {} 0.0)", nest(|_| "(f ".into(), "a"));
    assert_eq!(reprint(&applications), applications);
    let quantifiers = nest(|index| format!("(exists ((x{index} Real)) "), "(< a x0)");
    assert_eq!(reprint(&quantifiers), quantifiers);
}

#[test]
fn past_a_limit_the_refusal_is_clear() {
    let doubling = |body: &str| -> String {
        let line = |i| {
            format!(
                "(define-fun g{} ((x Real)) Real {})",
                i + 1,
                body.replace('g', &format!("g{i}"))
            )
        };
        format!("(define-fun g0 ((x Real)) Real x) {}", (0..60).map(line).collect::<String>())
    };
    let cases = [
        ("(assert (< (^ a 1000000000) 0))".into(), "an exponent may be"),
        ("(assert (< (^ (^ a 100000) 100000) 0))".into(), "a degree may be"),
        ("(assert (< (^ (+ a 1) 100000) 0))".into(), "may expand in"),
        (doubling("(g (g (* x x)))") + "(assert (< (g60 3) 0))", "may expand in"),
        (doubling("(+ (g (* 2 x)) (g (+ 1 (* 2 x))))") + "(assert (< (g60 1) 0))", "may expand in"),
        (format!("(assert (< a {}))", "9".repeat(200_000)), "a number may have"),
        (
            format!(
                "(declare-sort L 1)(assert (exists ((x {})) true))",
                nest(|_| "(L ".into(), "Int")
            ),
            "a sort may nest",
        ),
    ];
    for (script, message) in cases {
        let replies = run_script(format!("(declare-const a Real){script}(check-sat)")).replies;
        assert!(
            replies[0].contains("limit exceeded: ") && replies[0].contains(message),
            "{replies:?}"
        );
        assert_eq!(replies[1], "unknown");
    }
    let tactic = format!("(apply {})", nest(|_| "(then ".into(), "qe"));
    assert!(run_script(tactic).replies[0].contains("a tactic may nest"));
}

#[test]
fn a_long_command_reads_the_same_on_any_number_of_threads() {
    let conjunct = |at: usize| match at % 5 {
        0 => format!("(< (+ a (* {at} b)) 100000000000{at}.5) ; a comment with ( in it\n"),
        1 => format!("(let ((c (+ a {at}))) (let ((d c)) (or p (= d |x (y|))))"),
        2 => format!("(not (not (<= (- c {at}) -3)))"),
        _ => format!("(=> p (distinct a (/ b {at})))"),
    };
    let long_sum = (0..40).map(|at| format!(" (f {at})")).collect::<String>();
    let oddities = [
        "true",
        "(exists ((z Real)) (< a z b))",
        "(! (< a b) :named ordered)",
        "(above a)",
        &format!("(< (+{long_sum}) 1)"),
        "(< a unknown)",
        "(< a 1,5)",
        "(+ a 1)",
    ];
    for (oddity, place) in oddities.into_iter().zip([7, 900, 1999].into_iter().cycle()) {
        let mut parts: Vec<_> = (1..=2000).map(conjunct).collect();
        parts.insert(place, oddity.into());
        let script = format!(
            "(declare-const a Real) (declare-const b Real) (declare-const |x (y| Real)
            (declare-const p Bool) (declare-fun f (Real) Real)
            (define-fun above ((x Real)) Bool (> x b))
            (assert (let ((c (* 2 b))) (and {}))) (apply skip)",
            parts.join("\n")
        );
        let [alone, together] = ["--threads 1", "--threads 3"].map(|flags| run(flags, &script));
        assert!(alone.stdout == together.stdout, "{oddity}");
        let is_bad = ["unknown", ",", "(+ a 1)"].iter().any(|flaw| oddity.contains(flaw));
        assert_eq!(alone.stdout.starts_with("(error \"line"), is_bad, "{oddity}");
        assert!(is_bad || alone.stdout.lines().count() > 1000, "{oddity}");
    }
}
