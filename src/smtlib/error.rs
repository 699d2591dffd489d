//! What can be wrong with a command, and where.

use super::Theory;
use crate::theories::Fault;

/// Both count from one. A column counts characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub line: usize,
    pub column: usize,
}

impl Position {
    pub const START: Position = Position { line: 1, column: 1 };

    /// Where `text` ends if it starts here.
    pub fn after(self, text: &str) -> Position {
        match text.rsplit_once('\n') {
            None => Position { column: self.column + text.chars().count(), ..self },
            Some((before, last)) => Position {
                line: self.line + 1 + before.bytes().filter(|&byte| byte == b'\n').count(),
                column: 1 + last.chars().count(),
            },
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Cause {
    /// The text is not SMT-LIB.
    #[error("{0}")]
    Syntax(String),
    /// A name has no meaning, or is given a second one.
    #[error("{0}")]
    Name(String),
    /// A term has the wrong sort, or the wrong number of arguments.
    #[error("{0}")]
    Sort(String),
    /// The command cannot be answered now, such as `get-model` after `unsat`.
    #[error("{0}")]
    State(String),
    /// The input may be valid, but it needs a theory that we lack.
    #[error("unsupported theory: {0}")]
    Unsupported(Theory),
    /// We reject the input, but z3 or cvc5 may give it a meaning.
    #[error("{0}")]
    Extension(String),
    /// The input may be valid, but it is past one of the [`super::limits`].
    #[error("limit exceeded: {0}")]
    Limit(String),
}

impl From<Fault> for Cause {
    fn from(fault: Fault) -> Cause {
        match fault {
            Fault::Argument(_, wanted) => Cause::Sort(format!("expected {wanted}")),
            Fault::Sort(message) => Cause::Sort(message),
            Fault::Limit(message) => Cause::Limit(message),
            Fault::Unsupported(what) => Cause::Extension(format!("unsupported: {what}")),
        }
    }
}

impl Cause {
    /// Whether the fault is ours, so that going on without the command would misread the script.
    pub fn is_refusal(&self) -> bool {
        matches!(self, Cause::Unsupported(_) | Cause::Extension(_) | Cause::Limit(_))
    }

    /// The same message, for a wrong name or sort that another solver may accept.
    pub fn into_extension(self) -> Cause {
        match self {
            Cause::Name(message) | Cause::Sort(message) => Cause::Extension(message),
            other => other,
        }
    }

    pub fn at(self, position: Position) -> Error {
        Error { position, cause: self }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {} column {}: {cause}", position.line, position.column)]
pub struct Error {
    pub position: Position,
    pub cause: Cause,
}
