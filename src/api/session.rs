//! Running scripts and eliminating from built formulas.

use std::time::Duration;
use std::{fmt, io};

use super::{Canceller, Formula};
use crate::budget::{Budget, Limited};
use crate::eliminate::{
    self, NoInterpolant, Options, eliminate_assuming, interpolate, simplify_assuming,
};
use crate::interpreter::{Channel, Halt, Host, Interpreter, Settings};

/// Runs an SMT-LIB script with the default options.
pub fn run_script(script: impl AsRef<[u8]>) -> Transcript {
    Session::new(Options::default()).run(script)
}

/// Eliminates the quantifiers of `formula`, with no time limit.
///
/// For a time limit, or to reuse threads over many calls, use [`Session::eliminate`].
pub fn eliminate(formula: &Formula, options: &Options) -> Result<Answer, Error> {
    Session::new(options.clone()).eliminate(formula)
}

/// What a script printed. It displays as the command's standard output would.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Transcript {
    /// One for each command that replied, without a final line end.
    pub replies: Vec<String>,
    /// Remarks that are not replies, such as why a quantifier had to stay.
    pub diagnostics: Vec<String>,
    /// How many of the replies are `(error ...)`.
    pub errors: usize,
    /// Whether a [`Canceller`] was cancelled, so that commands may have been left out.
    pub cancelled: bool,
}

impl fmt::Display for Transcript {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.replies.iter().try_for_each(|reply| writeln!(out, "{reply}"))
    }
}

/// The outcome of an elimination.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer {
    /// The interpolant, or else an equivalent of the formula given wherever any assumption holds.
    pub formula: Formula,
    /// Why each quantifier that is still there had to stay. Usually there is none.
    pub reasons: Vec<String>,
}

impl Answer {
    fn of(answer: eliminate::Answer) -> Answer {
        Answer { formula: Formula(answer.formula), reasons: answer.reasons }
    }
}

/// Why a call gave no answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The session's time limit passed.
    #[error("the time limit passed")]
    Timeout,
    /// The method that the options ask for does not fit the formula or exceeded its cap on rows, or
    /// the problem is too large for every method, or is beyond them all.
    #[error("{0}")]
    Refused(String),
    /// A bug in this crate, or a lack of system resources.
    #[error("{0}")]
    Internal(String),
    /// The session's [`Canceller`] was cancelled.
    #[error("the call was cancelled")]
    Cancelled,
    /// There is no interpolant, since the two formulas can hold together.
    #[error("{}", NoInterpolant::Consistent)]
    Consistent,
}

/// Declarations, assertions, options and worker threads that last from call to call.
pub struct Session(Interpreter<Recorder>);

impl Session {
    /// A session with no time limit, and one thread for each core.
    pub fn new(options: Options) -> Session {
        Session(Interpreter::new(Settings::new(options), Recorder::default()))
    }

    /// Limits each later command or elimination, as `(set-option :timeout ...)` does.
    pub fn set_timeout(&mut self, timeout: Option<Duration>) {
        self.0.settings.timeout = timeout;
    }

    /// Zero means one for each core. Answers do not depend on the number.
    pub fn set_threads(&mut self, threads: usize) {
        self.0.set_threads(threads);
    }

    /// Lets another thread end this session's calls. It replaces any earlier canceller.
    pub fn set_canceller(&mut self, canceller: Option<Canceller>) {
        self.0.cancel_on(canceller.map(|canceller| canceller.0));
    }

    /// Runs whole commands, up to an `exit` or the end of `script`.
    ///
    /// A bad command gets an `(error ...)` reply and changes nothing. A script cannot send its
    /// output to a file.
    pub fn run(&mut self, script: impl AsRef<[u8]>) -> Transcript {
        let earlier_errors = self.0.errors();
        self.0.run(script.as_ref()).expect("reading and writing memory cannot fail");
        let errors = self.0.errors() - earlier_errors;
        Transcript {
            errors,
            cancelled: self.0.is_cancelled(),
            ..std::mem::take(&mut self.0.host.0)
        }
    }

    /// Eliminates the quantifiers of `formula`. The session's assertions play no part.
    pub fn eliminate(&mut self, formula: &Formula) -> Result<Answer, Error> {
        self.eliminate_assuming(formula, &Formula::constant(true))
    }

    /// As [`Session::eliminate`], but the answer need only be right wherever `assumption` holds.
    pub fn eliminate_assuming(
        &mut self,
        formula: &Formula,
        assumption: &Formula,
    ) -> Result<Answer, Error> {
        let (formula, assumption) = (formula.0.clone(), assumption.0.clone());
        self.compute(move |options, budget| {
            eliminate_assuming(&formula, &assumption, options, budget)
        })
        .map(Answer::of)
    }

    /// A small formula that is equivalent wherever `assumption` holds. Quantifiers stay.
    pub fn simplify_assuming(
        &mut self,
        formula: &Formula,
        assumption: &Formula,
    ) -> Result<Formula, Error> {
        let (formula, assumption) = (formula.0.clone(), assumption.0.clone());
        self.compute(move |options, budget| {
            simplify_assuming(&formula, &assumption, options, budget)
        })
        .map(Formula)
    }

    /// A small formula over the shared variables that `first` implies, and that contradicts `second`.
    pub fn interpolant(&mut self, first: &Formula, second: &Formula) -> Result<Answer, Error> {
        let (first, second) = (first.0.clone(), second.0.clone());
        match self.compute(move |options, budget| interpolate(&first, &second, options, budget))? {
            Ok(answer) => Ok(Answer::of(answer)),
            Err(NoInterpolant::Consistent) => Err(Error::Consistent),
            Err(why) => Err(Error::Refused(why.to_string())),
        }
    }

    /// Runs `job` on the session's threads, within its limits.
    pub(super) fn compute<T: Send + 'static>(
        &mut self,
        job: impl FnOnce(&Options, &Budget) -> Limited<T> + Send + 'static,
    ) -> Result<T, Error> {
        self.0.compute(self.0.deadline(), job).map_err(|halt| match halt {
            Halt::Timeout if self.0.is_cancelled() => Error::Cancelled,
            Halt::Timeout => Error::Timeout,
            Halt::Refused(why) => Error::Refused(why),
            Halt::TooLarge => Error::Refused(halt.to_string()),
            Halt::Internal(_) => Error::Internal(halt.to_string()),
        })
    }
}

impl fmt::Debug for Session {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Session").finish_non_exhaustive()
    }
}

#[derive(Default)]
struct Recorder(Transcript);

impl Host for Recorder {
    fn reply(&mut self, text: String) -> io::Result<()> {
        self.0.replies.push(text);
        Ok(())
    }

    fn diagnose(&mut self, text: &str) {
        self.0.diagnostics.push(text.into());
    }

    fn redirect(&mut self, _: Channel, target: &str) -> io::Result<()> {
        match target {
            "stdout" | "stderr" => Ok(()),
            _ => Err(io::Error::other("the library writes no files")),
        }
    }
}
