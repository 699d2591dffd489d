//! Runs commands: the assertion stack, options, tactics and replies.

mod certificates;
mod checks;
mod commands;
mod cores;
mod declarations;
mod elimination;
mod host;
mod information;
mod models;
mod objectives;
mod parameters;
mod queries;
mod settings;
mod stack;
mod tactics;
mod unsupported;
mod usage;
mod witnesses;
mod workers;

use std::io::{self, Read};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

pub use host::{Channel, Host};
pub use parameters::is_ignored as is_ignored_option;
#[cfg(fuzzing)]
pub use queries::read_and_print;
pub use queries::{Query, read_queries};
pub use settings::{Settings, time_limit};
pub use workers::{Halt, Workers};

use crate::budget::{Budget, Limited};
use crate::eliminate::{Options, Redundancy};
use crate::smtlib::print::Quoted;
use crate::smtlib::{Cause, Error, Parser, Script, Tree};
use certificates::Certifier;
use checks::Check;
use objectives::Objectives;
use stack::Stack;

/// From these sizes on, reading and printing use every thread.
const LARGE_TEXT: usize = 1 << 15;
const LARGE_TREE: usize = 10_000;
const LARGE_ANSWER: usize = 1000;

enum Reply {
    Success,
    Text(String),
    /// A reply, and a note on why it is that.
    Explained(String, String),
    /// Not even `success`.
    Nothing,
    /// The standard's reply to a command or option that a solver lacks, and a note on which.
    Unsupported(String),
    Exit,
}

#[derive(Debug, thiserror::Error)]
enum Failure {
    #[error(transparent)]
    Script(#[from] Error),
    #[error("tactic failed: {0}")]
    Tactic(String),
    #[error(transparent)]
    Halt(#[from] Halt),
}

type Outcome = Result<Reply, Failure>;

pub struct Interpreter<H> {
    pub host: H,
    pub settings: Settings,
    parser: Parser,
    stack: Stack,
    objectives: Objectives,
    workers: Workers,
    /// The latest `check-sat`, while its assertions stand.
    check: Option<Check>,
    /// Time spent reading terms since the last computation.
    reading: Duration,
    /// What the last computation counted.
    last_budget: Arc<Budget>,
    /// Only if a certificate was asked for.
    certifier: Option<Certifier>,
    started: Instant,
    errors: usize,
}

impl<H: Host> Interpreter<H> {
    pub fn new(settings: Settings, host: H) -> Self {
        let mut stack = Stack::default();
        stack.records_blocks = settings.options.redundancy != Redundancy::Remove;
        Interpreter {
            host,
            workers: Workers::new(0),
            settings,
            parser: Parser::default(),
            stack,
            objectives: Objectives::default(),
            check: None,
            reading: Duration::ZERO,
            last_budget: Arc::default(),
            certifier: None,
            started: Instant::now(),
            errors: 0,
        }
    }

    /// Zero means one for each core.
    pub fn set_threads(&mut self, threads: usize) {
        self.workers.restart(threads);
    }

    /// Once `flag` is set, a computation ends as at its deadline, and no further command runs.
    pub fn cancel_on(&mut self, flag: Option<Arc<AtomicBool>>) {
        self.workers.cancellation = flag;
    }

    pub fn is_cancelled(&self) -> bool {
        self.workers.is_cancelled()
    }

    /// How many commands got an error.
    pub fn errors(&self) -> usize {
        self.errors
    }

    /// Answers each command as it arrives, until `exit` or the end of the input.
    pub fn run(&mut self, input: impl Read) -> io::Result<()> {
        let mut script = Script::new(input);
        while !self.is_cancelled()
            && let Some(frame) = script.next_frame()?
        {
            let start = Instant::now();
            let command = frame.and_then(|frame| {
                let (is_large, parser) = (frame.text.len() >= LARGE_TEXT, &mut self.parser);
                self.workers.share(is_large, || parser.parse(frame))
            });
            self.reading += start.elapsed();
            let command = command.map(Arc::new);
            let outcome = match &command {
                Ok(command) => self.execute_guarded(command.clone()),
                Err(error) => Err(self.stack.note_refusal(error.clone()).into()),
            };
            if self.stack.refusal().is_some() {
                // An earlier model need not satisfy what was refused.
                self.check.take_if(|check| matches!(check, Check::Sat { .. }));
            }
            let exits = matches!(outcome, Ok(Reply::Exit));
            let is_done = !matches!(outcome, Err(_) | Ok(Reply::Unsupported(_)));
            let done = command.ok().filter(|_| is_done);
            self.answer(outcome)?;
            done.inspect(|command| self.certify(command));
            if exits {
                break;
            }
        }
        Ok(())
    }

    /// A panic is a bug of ours, but the client still gets one reply and no false claim.
    fn execute_guarded(&mut self, command: Arc<Tree>) -> Outcome {
        catch_unwind(AssertUnwindSafe(|| self.execute(&command))).unwrap_or_else(|panic| {
            let halt = Halt::from_panic(panic);
            // A value that is too large to show leaves the assertions as they were.
            let name = command.root().items().first().and_then(|head| head.as_word());
            if halt != Halt::TooLarge || !matches!(name, Some("get-value" | "eval" | "get-model")) {
                self.stack.lose_assertion(Cause::State(halt.to_string()));
            }
            Err(halt.into())
        })
    }

    fn answer(&mut self, outcome: Outcome) -> io::Result<()> {
        match outcome {
            Ok(Reply::Success | Reply::Exit) if self.settings.print_success => {
                self.host.reply("success".into())
            }
            Ok(Reply::Success | Reply::Exit | Reply::Nothing) => Ok(()),
            Ok(Reply::Text(text)) => self.host.reply(text),
            Ok(Reply::Explained(text, note)) => {
                self.host.reply(text).map(|()| self.host.diagnose(&note))
            }
            Ok(Reply::Unsupported(note)) => {
                self.host.reply("unsupported".into()).map(|()| self.host.diagnose(&note))
            }
            Err(failure) => {
                self.errors += 1;
                // Some clients read one line for each command.
                let message = failure.to_string().replace(char::is_control, " ");
                self.host.reply(format!("(error {})", Quoted(&message)))
            }
        }
    }

    /// When a command that starts now must end.
    pub fn deadline(&self) -> Option<Instant> {
        self.settings.timeout.and_then(|timeout| Instant::now().checked_add(timeout))
    }

    /// Runs an engine on the workers, and reports its progress and statistics.
    pub fn compute<T: Send + 'static>(
        &mut self,
        deadline: Option<Instant>,
        job: impl FnOnce(&Options, &Budget) -> Limited<T> + Send + 'static,
    ) -> Result<T, Halt> {
        let (budget, options) = (Arc::new(Budget::default()), self.settings.options.clone());
        let stats = budget.stats();
        stats.add_time("read", std::mem::take(&mut self.reading));
        let result = stats.time("solve", || {
            let progress = |elapsed| self.host.show_progress(elapsed, stats);
            self.workers.run(&budget, deadline, progress, move |budget| job(&options, budget))
        });
        crate::trace::consulted();
        self.host.end_computation(stats);
        self.last_budget = budget;
        result
    }
}
