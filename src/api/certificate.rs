//! Answers with a script that lets another solver confirm them.

use std::fmt;
use std::sync::Arc;

use super::{Error, Formula, Session};
use crate::certificate::{History, Problem, count_checks, parse, script};
use crate::eliminate::Options;
use crate::formula::Features;
use crate::smtlib::print::{self, Connectives, Symbol};
use crate::smtlib::{Meaning, Scope};

/// Eliminates the quantifiers of `formula` and certifies the answer, with no time limit.
pub fn certificate(formula: &Formula, options: &Options) -> Result<Certificate, Error> {
    Session::new(options.clone()).certificate(formula)
}

/// An answer, and an SMT-LIB script without quantifiers that proves it. It displays as the script.
#[derive(Clone, Debug)]
pub struct Certificate {
    answer: Formula,
    script: String,
}

impl Certificate {
    /// Equivalent to the formula given, and without a quantifier.
    pub fn answer(&self) -> &Formula {
        &self.answer
    }

    /// How many `check-sat`s the script has. A solver must answer `unsat` to each.
    pub fn checks(&self) -> usize {
        count_checks(&self.script)
    }
}

impl fmt::Display for Certificate {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.script)
    }
}

impl Session {
    /// As [`Session::eliminate`], with a certificate that starts from `formula` as it displays. The
    /// answer and the certificate each have the session's time limit.
    ///
    /// Where a step cannot be certified, [`Error::Refused`] says why.
    pub fn certificate(&mut self, formula: &Formula) -> Result<Certificate, Error> {
        let answer = self.eliminate(formula)?;
        if answer.formula.0.has(Features::QUANTIFIER) {
            let why = answer.reasons.into_iter().next();
            return Err(Error::Refused(why.unwrap_or("the answer has a quantifier".into())));
        }
        let problem = problem(formula, &answer.formula).map_err(Error::Refused)?;
        let proof = self.compute(move |_, budget| problem.prove(budget))?;
        Ok(Certificate { answer: answer.formula, script: script(&[proof]) })
    }
}

/// As if a script had declared the variables, and asked for `get-qe`.
fn problem(formula: &Formula, answer: &Formula) -> Result<Problem, String> {
    let mut names = print::distinct_names(formula.0.free_symbols());
    let [formula, answer] = [formula, answer].map(|given| names.formula(&given.0));
    let (mut history, mut scope) = (History::default(), Scope::default());
    for var in formula.free_symbols() {
        let (name, sort) = (var.name().unwrap_or_default(), var.sort());
        let declaration = parse(&format!("(declare-const {} {sort})", Symbol(name)))?;
        history.note(&Arc::new(declaration), 0, false);
        scope.define(name, Meaning::Constant(var.clone()));
    }
    let [formula, answer] = [formula, answer].map(|formula| {
        let text = print::term(&formula.into(), Connectives::NegationNormal, &Scope::default());
        text.map_err(|cause| cause.to_string())
    });
    Problem::read(&history, parse(&format!("(get-qe {})", formula?))?.root(), answer?, &mut scope)
}
