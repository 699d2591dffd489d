//! Scripts without quantifiers, with which any solver confirms an answer. docs/witnesses.md has the
//! format, and why it is sound.
//!
//! The problem is taken from the user's text, never from our reading of it, and the answer is the
//! text that was printed. All that lies between comes from the engines, and the solver checks it.

mod graph;
mod history;
mod problem;
mod proof;
mod unfold;

pub use history::History;
pub use problem::Problem;

use crate::smtlib::{Parser, Script, Tree};

const HEADER: &str = "\
; A certificate from tqe-smt. Each check-sat must answer unsat, and no command may fail.
; It covers the replies that the comments below name, and no others.
(set-logic ALL)
";

/// Each check ends its line with this.
const CHECK: &str = "(check-sat) (pop 1)";

/// The whole certificate, from the results of [`Problem::prove`].
pub fn script(proofs: &[String]) -> String {
    proofs.iter().fold(HEADER.into(), |script, proof| script + "\n" + proof)
}

/// How many times a solver must answer `unsat`.
pub fn count_checks(script: &str) -> usize {
    script.lines().filter(|line| line.ends_with(CHECK)).count()
}

/// One list, in text that we wrote.
pub fn parse(text: &str) -> Result<Tree, String> {
    let frame = Script::new(text.as_bytes()).next_frame().ok().flatten().expect("there is a list");
    frame.and_then(|frame| Parser::default().parse(frame)).map_err(|error| error.cause.to_string())
}
