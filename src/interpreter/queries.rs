//! Reads what a script asks, without answering it.

use std::io::{self, Read};
use std::sync::Arc;

use super::{Channel, Host, Interpreter, Settings};
use crate::formula::Formula;
use crate::smtlib::{Error, Script, Tree};

/// What one `apply`, `check-sat` or `get-qe` works on.
pub struct Query {
    /// The line of the query, or `None` for the assertions of a script that has no query.
    pub line: Option<usize>,
    pub formula: Formula,
}

struct Mute;

impl Host for Mute {
    fn reply(&mut self, _: String) -> io::Result<()> {
        Ok(())
    }

    fn diagnose(&mut self, _: &str) {}

    fn redirect(&mut self, _: Channel, _: &str) -> io::Result<()> {
        Ok(())
    }
}

/// The queries of a script, and the errors in the commands that state them.
pub fn read_queries(input: impl Read) -> io::Result<(Vec<Query>, Vec<Error>)> {
    let (mut script, mut reader) =
        (Script::new(input), Interpreter::new(Settings::default(), Mute));
    let (mut queries, mut errors) = (Vec::new(), Vec::new());
    while let Some(frame) = script.next_frame()? {
        let command = frame.and_then(|frame| reader.parser.parse(frame)).map(Arc::new);
        let is_exit =
            |command: &Arc<Tree>| command.size() == 2 && command.root().to_string() == "(exit)";
        if command.as_ref().is_ok_and(is_exit) {
            break;
        }
        match command.and_then(|command| reader.query_of(&command)) {
            Ok(query) => queries.extend(query),
            Err(error) => errors.push(error),
        }
    }
    if queries.is_empty() && !reader.stack.assertions.is_empty() {
        queries.push(reader.asserted(None));
    }
    Ok((queries, errors))
}

/// The fuzzer's entry: everything between bytes and engines, and back.
#[cfg(fuzzing)]
pub fn read_and_print(input: &[u8]) {
    use crate::smtlib::print::{Connectives, conjuncts};
    for query in read_queries(input).expect("memory can be read").0 {
        for connectives in [Connectives::Any, Connectives::NegationNormal] {
            let _ = conjuncts(&query.formula, connectives, &Default::default());
        }
    }
}

impl Interpreter<Mute> {
    fn query_of(&mut self, command: &Arc<Tree>) -> Result<Option<Query>, Error> {
        let items = command.root().items();
        let Some((head, arguments)) = items.split_first() else { return Ok(None) };
        let line = Some(command.root().position().line);
        match (head.symbol()?, arguments) {
            ("apply" | "check-sat" | "check-sat-assuming" | "check-sat-using", _) => {
                Ok(Some(self.asserted(line)))
            }
            ("get-qe" | "get-qe-disjunct", &[term] | &[term, _, _]) => {
                Ok(Some(Query { line, formula: self.stack.builder(command).formula(term)? }))
            }
            ("set-option", &[key, value]) if key.as_keyword() == Some("global-declarations") => {
                self.settings.global_declarations = value.boolean()?;
                Ok(None)
            }
            (name, _) => self.change_stack(command, name, arguments).map(|_| None),
        }
    }

    fn asserted(&self, line: Option<usize>) -> Query {
        Query { line, formula: self.stack.conjunction() }
    }
}
