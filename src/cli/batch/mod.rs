//! `tqe-smt batch`: runs folders of scripts, each in a process of its own.

pub mod files;
mod job;
mod process;
mod snapshot_paths;

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;
use std::thread::available_parallelism;
use std::time::Duration;

use clap::{ArgGroup, Args, Parser, ValueHint};
use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;

use super::flags::{Flags, positive_seconds};
use super::{Status, dialect};
use crate::batch::{Record, report};

const EXAMPLES: &str = "\
Examples:
  tqe-smt batch problems --update              write a snapshot beside each script
  tqe-smt batch problems --check --semantic    fail if an answer's meaning changed
  tqe-smt batch problems --against 'z3 -in' --csv times.csv
  tqe-smt batch problems --checker 'z3 -in'    fail unless z3 confirms each certificate
  tqe-smt batch problems --shard 2/8 -- --order greedy

The exit code is 1 if a script failed, and 2 if the batch could not run.";

#[derive(Args)]
#[command(after_help = EXAMPLES, group = ArgGroup::new("snapshots").args(["update", "check"]))]
pub struct BatchFlags {
    /// Scripts, or folders to search for .smt2 files
    #[arg(required = true, value_name = "PATH", value_hint = ValueHint::AnyPath)]
    paths: Vec<PathBuf>,
    /// Write each script's output to NAME.snapshot, beside it
    #[arg(long)]
    update: bool,
    /// Fail, with a diff, where a snapshot differs or is missing
    #[arg(long)]
    check: bool,
    /// Accept an output whose formulas are proved equivalent to the snapshot's
    #[arg(long, requires = "snapshots")]
    semantic: bool,
    /// Seconds for each script
    #[arg(long, value_name = "SECONDS", default_value = "60")]
    #[arg(value_parser = positive_seconds)]
    time_limit: Duration,
    /// Megabytes for each script
    #[arg(long, value_name = "MB", default_value_t = 4096)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    memory: u32,
    /// Scripts to run at once [default: one for each core]
    #[arg(long, short, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,
    /// Also run this solver, which must read standard input
    #[arg(long, value_name = "COMMAND", value_parser = command_words)]
    against: Option<Words>,
    /// Have this solver, which must read standard input, confirm each script's certificate
    #[arg(long, value_name = "COMMAND", value_parser = command_words)]
    checker: Option<Words>,
    /// Run only the Ith of N equal shares, counted from 1
    #[arg(long, value_name = "I/N", default_value = "1/1", value_parser = shard)]
    shard: Shard,
    /// Write a JSON report; `-` is standard output
    #[arg(long, value_name = "FILE")]
    json: Option<PathBuf>,
    /// Write a CSV report
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// Write a JUnit XML report
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Flags for each run of tqe-smt
    #[arg(last = true, value_name = "FLAGS")]
    solver_flags: Vec<String>,
}

/// Under its own name, clap would take a `Vec` for a repeated flag.
type Words = Vec<String>;

fn command_words(text: &str) -> Result<Words, &'static str> {
    shlex::split(text).filter(|words| !words.is_empty()).ok_or("expected a command")
}

#[derive(Clone, Copy)]
struct Shard {
    number: usize,
    count: usize,
}

fn shard(text: &str) -> Result<Shard, &'static str> {
    let parse =
        |(i, n): (&str, &str)| Some(Shard { number: i.parse().ok()?, count: n.parse().ok()? });
    let shard = text.split_once('/').and_then(parse);
    shard.filter(|s| (1..=s.count).contains(&s.number)).ok_or("expected I/N, with I from 1 to N")
}

type Format = fn(&[Record]) -> String;

impl BatchFlags {
    pub fn run(&self) -> io::Result<ExitCode> {
        for path in self.paths.iter().filter(|path| path.as_os_str() != "-") {
            path.symlink_metadata().map_err(|error| super::cannot_read(path, error.kind()))?;
        }
        let scripts = super::scripts::find(&self.paths, &["smt2"])?;
        let Shard { number, count } = self.shard;
        let scripts: Vec<_> = scripts.into_iter().skip(number - 1).step_by(count).collect();
        let formats: [(_, Format); 3] =
            [(&self.json, report::json), (&self.csv, report::csv), (&self.junit, report::junit)];
        let reports: Vec<_> =
            formats.iter().filter_map(|(p, f)| Some((p.as_deref()?, f))).collect();
        reports.iter().try_for_each(|(path, _)| files::check_writable(path))?;
        let log = |text: &str| match reports.iter().any(|(path, _)| files::is_stdout(path)) {
            true => io::stderr().write_all(text.as_bytes()),
            false => io::stdout().write_all(text.as_bytes()),
        };

        process::stop_children_on_interrupt()?;
        let records = self.run_all(&scripts, log)?;
        for (path, format) in &reports {
            files::write(path, &format(&records))?;
        }
        log(&report::summary(&records))?;
        Ok(if report::failures(&records) > 0 { Status::ScriptError } else { Status::Success }
            .into())
    }

    /// The records come back in the order of `scripts`.
    fn run_all(
        &self,
        scripts: &[PathBuf],
        log: impl Fn(&str) -> io::Result<()> + Sync,
    ) -> io::Result<Vec<Record>> {
        let cores = available_parallelism().map_or(1, usize::from);
        let jobs = self.jobs.map_or(cores, usize::from).min(scripts.len()).max(1);
        let solver = self.solver((cores / jobs).max(1))?;
        let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} scripts, {elapsed}");
        let bar =
            ProgressBar::new(scripts.len() as u64).with_style(style.map_err(io::Error::other)?);
        if !bar.is_hidden() {
            bar.enable_steady_tick(Duration::from_millis(500));
        }
        let run_one = |(script, snapshot): (&PathBuf, &_)| {
            let record = job::Job { flags: self, solver: &solver, script, snapshot }.run()?;
            bar.inc(1);
            bar.suspend(|| log(&report::entry(&record))).map(|()| record)
        };
        let pool = rayon::ThreadPoolBuilder::new().num_threads(jobs).build();
        let pool = pool.map_err(io::Error::other)?;
        let snapshots = snapshot_paths::locate(scripts);
        let records = pool
            .install(|| scripts.par_iter().zip(&snapshots).with_max_len(1).map(run_one).collect());
        bar.finish_and_clear();
        records
    }

    /// The command that runs a script. It keeps a time limit of its own, a little later than ours,
    /// so that it ends even if the batch is killed.
    fn solver(&self, threads: usize) -> io::Result<Words> {
        let mut words = vec![
            std::env::current_exe()?.to_string_lossy().into_owned(),
            format!("--threads={threads}"),
        ];
        words.extend(self.solver_flags.iter().cloned());
        words.push(format!("--memory={}", self.memory));
        words.push(format!("--time-limit={}", self.time_limit.as_secs().saturating_add(2)));
        let parsed = Flags::try_parse_from(dialect::translate(words.iter().map(Into::into)));
        match parsed.unwrap_or_else(|error| error.exit()).run.file {
            Some(file) => {
                Err(io::Error::other(format!("'{}' after -- is no flag", file.display())))
            }
            None => Ok(words),
        }
    }
}
