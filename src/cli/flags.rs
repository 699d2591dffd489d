//! The table of flags. [`super::dialect`] maps z3's and cvc5's spellings onto it.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Parser, Subcommand, ValueEnum, ValueHint};

use super::batch::BatchFlags;
use super::explain::ExplainFlags;
use super::generate::GenerateFlags;
use super::method::PaperFlags;
use crate::eliminate::{Engine, Form, Options};
use crate::interpreter::{Settings, time_limit};
use crate::limits;

const MORE_HELP: &str = "\
Examples:
  tqe-smt < problem.smt2             answer each command of a script
  tqe-smt --form dnf problem.smt2    give answers as disjunctions of conjunctions
  tqe-smt -smt2 -in -T:60            stand in for z3 in a pipeline
  echo '(declare-const a Real) (get-qe (exists ((x Real)) (< 0 x a)))' | tqe-smt

z3's spellings work too: -in, -smt2, -t:MS, -T:SECONDS, -memory:MB, -st, -model, -version and
NAME=VALUE. Flags that only tune z3 or cvc5 are accepted and have no effect.

Exit codes:
  0    no command failed, or --time-limit ran out (the last reply is then `timeout`, as in z3)
  1    a command got an (error ...) reply, or --certificate could write none
  2    a bad flag, or a file that cannot be read or written
  101  --memory was exceeded
  141  the reader of the replies closed the pipe";

/// Eliminates quantifiers from SMT-LIB 2 scripts, along a tree decomposition.
#[derive(Parser)]
#[command(version, after_help = MORE_HELP, args_conflicts_with_subcommands = true)]
#[command(args_override_self = true)]
pub struct Flags {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub run: RunFlags,
}

#[derive(Subcommand)]
pub enum Command {
    /// Run folders of scripts, and compare their outputs with snapshots
    Batch(BatchFlags),
    /// Show each block's graph, width, bags and order, or where its time goes
    Explain(ExplainFlags),
    /// Print a random problem
    Generate(GenerateFlags),
    /// Print a shell's completion script
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub struct RunFlags {
    /// The script [default: standard input]
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: Option<PathBuf>,
    #[command(flatten)]
    pub method: MethodFlags,
    /// Write a script with which any solver confirms the replies to apply and get-qe
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub certificate: Option<PathBuf>,
    /// Report width, order, counters and times on standard error
    #[arg(long)]
    pub stats: bool,
    /// Give up on a command after this many milliseconds, and go on with the next
    #[arg(long, value_name = "MS")]
    timeout: Option<u64>,
    /// Print `timeout` and exit after this many seconds
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time_limit: Option<Duration>,
    /// Exit when the process holds this many megabytes
    #[arg(long, value_name = "MB")]
    pub memory: Option<usize>,
    /// Set an option, as (set-option :NAME VALUE) does; or change a limit, or turn a method off
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<String>,
    /// Print each limit and method. They are outside the compatibility promise
    #[arg(long)]
    pub list_limits: bool,
    /// Report each block and each method's turn on standard error; uses one thread
    #[arg(long)]
    pub trace: bool,
    /// z3's statistics, on standard output at the end
    #[arg(long, hide = true)]
    pub st: bool,
    /// z3's -version
    #[arg(long, hide = true)]
    pub z3_version: bool,
    /// z3's flag for reading standard input
    #[arg(long = "in", hide = true, conflicts_with = "file")]
    standard_input: bool,
    /// cvc5's --time-limit, in milliseconds
    #[arg(long, hide = true)]
    tlimit: Option<u64>,
    /// cvc5's choice of language
    #[arg(long, short = 'L', hide = true, aliases = ["input-language", "output-lang"])]
    #[arg(value_parser = ["auto", "smt", "smtlib", "smt2", "smtlib2", "smt2.6", "smtlib2.6"])]
    lang: Option<String>,
}

/// How to eliminate.
#[derive(Args, Clone)]
pub struct MethodFlags {
    /// The shape of answers
    #[arg(long, value_enum, default_value_t = FormFlag::Smallest)]
    form: FormFlag,
    /// How polynomial formulas are eliminated
    #[arg(long, value_enum, default_value_t = EngineFlag::Auto)]
    engine: EngineFlag,
    /// Worker threads; answers do not depend on it [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    #[command(flatten)]
    paper: PaperFlags,
}

#[derive(Clone, Copy, ValueEnum)]
enum FormFlag {
    Smallest,
    Dnf,
    Cnf,
}

#[derive(Clone, Copy, ValueEnum)]
enum EngineFlag {
    Auto,
    Cad,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let time = text.parse().ok().and_then(|value| Duration::try_from_secs_f64(value).ok());
    time.ok_or("expected a number of seconds")
}

pub fn positive_seconds(text: &str) -> Result<Duration, &'static str> {
    seconds(text).ok().filter(|time| !time.is_zero()).ok_or("expected a number of seconds above 0")
}

impl MethodFlags {
    pub fn options(&self) -> Result<Options, String> {
        Ok(Options {
            form: match self.form {
                FormFlag::Smallest => Form::Smallest,
                FormFlag::Dnf => Form::Dnf,
                FormFlag::Cnf => Form::Cnf,
            },
            engine: match self.engine {
                EngineFlag::Auto => Engine::Auto,
                EngineFlag::Cad => Engine::Cad,
            },
            ..self.paper.options()?
        })
    }
}

impl RunFlags {
    pub fn settings(&self) -> Result<Settings, String> {
        let mut settings = Settings::new(self.method.options()?);
        settings.timeout = self.timeout.and_then(time_limit);
        for pair in &self.set {
            let (name, value) = pair.split_once('=').unwrap_or((pair, "true"));
            let outcome = limits::set(name, value)
                .unwrap_or_else(|| settings.set(name, value).map_err(|fault| fault.to_string()));
            outcome.map_err(|fault| format!("'{pair}': {fault}"))?;
        }
        Ok(settings)
    }

    /// For the whole process. Zero means none, as in z3 and cvc5.
    pub fn time_limit(&self) -> Option<Duration> {
        let limits = self.time_limit.into_iter().chain(self.tlimit.map(Duration::from_millis));
        limits.filter(|limit| !limit.is_zero()).min()
    }
}
