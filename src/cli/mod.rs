//! The command line: the only place that touches the process, files and the terminal.

mod batch;
mod certificate;
mod console;
mod dialect;
mod explain;
mod flags;
mod generate;
mod method;
mod scripts;
mod watchdog;

use std::fs::File;
use std::io::{self, IsTerminal, Read, Write};
use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::interpreter::{Host, Interpreter};
use crate::markup::printable;
use crate::{limits, trace};
use console::Console;
use flags::{Command, Flags, RunFlags};

/// The exit codes. `--help` and docs/command-line.md list them.
#[derive(Clone, Copy)]
enum Status {
    Success = 0,
    ScriptError = 1,
    Usage = 2,
    /// As z3.
    OutOfMemory = 101,
    /// As a shell reports a process that a closed pipe ended.
    ClosedPipe = 141,
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> ExitCode {
        ExitCode::from(status as u8)
    }
}

/// The `tqe-smt` command.
pub fn main() -> ExitCode {
    let flags = Flags::parse_from(dialect::translate(std::env::args_os()));
    let outcome = match flags.command {
        None => run(&flags.run).map(ExitCode::from),
        Some(Command::Batch(batch)) => batch.run(),
        Some(Command::Explain(explain)) => explain.run(),
        Some(Command::Generate(generate)) => generate.run(),
        Some(Command::Completions { shell }) => completions(shell),
    };
    outcome.unwrap_or_else(|error| {
        if error.kind() == io::ErrorKind::BrokenPipe {
            return Status::ClosedPipe.into();
        }
        let _ = writeln!(io::stderr(), "error: {}", printable(&error.to_string()));
        Status::Usage.into()
    })
}

fn run(flags: &RunFlags) -> io::Result<Status> {
    if flags.z3_version {
        return writeln!(io::stdout(), "{}", dialect::Z3_VERSION_LINE).map(|()| Status::Success);
    }
    let settings = flags.settings().map_err(io::Error::other)?;
    if flags.list_limits {
        return io::stdout().write_all(limits::list().as_bytes()).map(|()| Status::Success);
    }
    if flags.trace {
        trace::start(|line| _ = writeln!(io::stderr(), "{line}"));
    }
    let certificate = flags.certificate.as_deref();
    certificate.map_or(Ok(()), |path| certificate::prepare(path, flags.file.as_deref()))?;
    let megabytes = flags.memory.filter(|&megabytes| megabytes > 0);
    watchdog::start(flags.time_limit(), megabytes, certificate.is_some())?;
    let input = open(flags.file.as_deref())?;
    let mut interpreter = Interpreter::new(settings, Console::new(flags.stats));
    interpreter.set_threads(if flags.trace { 1 } else { flags.method.threads.unwrap_or(0).into() });
    certificate.inspect(|_| interpreter.start_certificate());
    interpreter.run(input)?;
    if flags.st {
        let statistics = interpreter.statistics();
        interpreter.host.reply(statistics)?;
    }
    let mut status = if interpreter.errors() > 0 { Status::ScriptError } else { Status::Success };
    match (certificate, interpreter.finish_certificate()) {
        (Some(path), Some(text)) => batch::files::write(path, &text)?,
        (Some(_), None) => status = Status::ScriptError,
        (None, _) => {}
    }
    // Every reply has been flushed. Freeing a large problem node by node would take time, and so
    // would the allocator's exit handler, which hands its pages back one by one.
    signal_hook::low_level::exit(status as i32)
}

fn open(path: Option<&Path>) -> io::Result<Box<dyn Read>> {
    let Some(path) = path.filter(|path| path.as_os_str() != "-") else {
        if io::stdin().is_terminal() {
            writeln!(io::stderr(), "; reading SMT-LIB commands, end with (exit); see also --help")?;
        }
        return Ok(Box::new(io::stdin()));
    };
    let file =
        if path.is_dir() { Err(io::ErrorKind::IsADirectory.into()) } else { File::open(path) };
    Ok(Box::new(file.map_err(|error| cannot_read(path, error))?))
}

fn cannot_read(path: &Path, why: impl std::fmt::Display) -> io::Error {
    io::Error::other(format!("cannot read '{}': {why}", path.display()))
}

fn completions(shell: clap_complete::Shell) -> io::Result<ExitCode> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Flags::command(), env!("CARGO_PKG_NAME"), &mut script);
    io::stdout().write_all(&script).map(|()| ExitCode::SUCCESS)
}
