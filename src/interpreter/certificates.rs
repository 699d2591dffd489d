//! Certifies each reply to `apply` and `get-qe`, once it has been sent.

use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use super::{Halt, Host, Interpreter};
use crate::certificate::{self, History, Problem};
use crate::smtlib::Tree;

/// The commands whose replies a reader could take to be certified too.
const UNCOVERED: [&str; 8] = [
    "check-sat",
    "check-sat-assuming",
    "check-sat-using",
    "get-interpolant",
    "get-objectives",
    "get-qe-disjunct",
    "get-witness",
    "simplify",
];

#[derive(Default)]
pub struct Certifier {
    history: History,
    /// The answer of the command at hand, as it was printed, or why it cannot be certified.
    answer: Option<Result<String, String>>,
    proofs: Vec<String>,
    has_failed: bool,
    uncovered: BTreeSet<&'static str>,
}

impl<H: Host> Interpreter<H> {
    /// Call before the first command.
    pub fn start_certificate(&mut self) {
        self.certifier = Some(Certifier::default());
    }

    /// The certificate of all answers so far. If there is none, the host has been told why.
    pub fn finish_certificate(&mut self) -> Option<String> {
        let certifier = self.certifier.take().filter(|certifier| !certifier.has_failed)?;
        let fault = match () {
            () if self.errors > 0 => "a command got an error",
            () if certifier.proofs.is_empty() => "the script has no apply or get-qe",
            () => {
                for name in certifier.uncovered {
                    self.host.diagnose(&format!("the certificate covers no reply to {name}"));
                }
                return Some(certificate::script(&certifier.proofs));
            }
        };
        self.host.diagnose(&format!("no certificate: {fault}"));
        None
    }

    /// `conjuncts` are the answer of the command at hand, as its reply shows them.
    pub(super) fn note_answer(&mut self, is_eliminated: bool, conjuncts: &[String]) {
        let Some(certifier) = &mut self.certifier else { return };
        certifier.answer = Some(match conjuncts {
            _ if !is_eliminated => Err("the answer has a quantifier".into()),
            [] => Ok("true".into()),
            [only] => Ok(only.clone()),
            _ => Ok(format!("(and\n  {})", conjuncts.join("\n  "))),
        });
    }

    /// Follows each command that succeeded.
    pub(super) fn certify(&mut self, command: &Arc<Tree>) {
        let Some(mut certifier) = self.certifier.take() else { return };
        let (root, name) = (command.root(), command.root().items()[0]);
        certifier.history.note(command, self.stack.depth(), self.settings.global_declarations);
        certifier.uncovered.extend(UNCOVERED.iter().find(|&&own| name.as_symbol() == Some(own)));
        // After an error or a failure no certificate is written, so the work would be in vain.
        if let Some(answer) =
            certifier.answer.take().filter(|_| !certifier.has_failed && self.errors == 0)
        {
            match answer.and_then(|answer| self.prove(&certifier.history, command, answer)) {
                Ok(proof) => certifier.proofs.push(proof),
                Err(why) => {
                    certifier.has_failed = true;
                    let line = root.position().line;
                    self.host.diagnose(&format!("no certificate for {name} at line {line}: {why}"));
                }
            }
        }
        self.certifier = Some(certifier);
    }

    fn prove(&mut self, history: &History, query: &Tree, answer: String) -> Result<String, String> {
        if query.root().items()[0].as_symbol() == Some("apply")
            && let Some(cause) = self.stack.refusal()
        {
            return Err(format!("an assertion is missing: {cause}"));
        }
        let read = || Problem::read(history, query.root(), answer, &mut self.stack.scope);
        let problem = catch_unwind(AssertUnwindSafe(read));
        let problem = problem.map_err(|panic| Halt::from_panic(panic).to_string())??;
        // `:all-statistics` is about the answer.
        let statistics = self.last_budget.clone();
        let proof = self.compute(self.deadline(), move |_, budget| problem.prove(budget));
        self.last_budget = statistics;
        proof.map_err(|halt| halt.to_string())
    }
}
