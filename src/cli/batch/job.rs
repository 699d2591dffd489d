//! One script of a batch: its runs, and its snapshot.

use std::fs::{self, File};
use std::io::{self, Seek, Write};
use std::path::Path;
use std::time::Duration;

use super::process::{self, Finished};
use super::snapshot_paths::SnapshotPaths;
use super::{BatchFlags, files};
use crate::batch::certificates::{Check, Verdict};
use crate::batch::{Comparison, Measurement, Record, Status, replies, semantic, snapshot};
use crate::cli::Status as ExitCode;

const UNCERTIFIED: Check = Check { verdict: Verdict::Uncertified, time: Duration::ZERO };

pub struct Job<'a> {
    pub flags: &'a BatchFlags,
    pub solver: &'a [String],
    pub script: &'a Path,
    pub snapshot: &'a SnapshotPaths,
}

impl Job<'_> {
    /// Fails only for what would fail with every script, such as a solver that does not exist.
    pub fn run(&self) -> io::Result<Record> {
        let script = self.script.display().to_string();
        let mut record = Record { script, ..Record::default() };
        let input = match File::open(self.script) {
            Ok(input) => input,
            Err(error) => {
                return Ok(Record { detail: format!("cannot read it: {error}"), ..record });
            }
        };
        let run = self.solve(input)?;
        record.ours = measure(&run);
        record.detail = trouble(&run);
        if (self.flags.update || self.flags.check) && record.ours.status.is_complete() {
            let outcome = self.compare(&snapshot::normalise(&run.output));
            let (comparison, detail) = outcome.unwrap_or_else(|why| (Comparison::Unusable, why));
            (record.snapshot, record.detail) = (Some(comparison), detail);
        }
        if let Some(peer) = &self.flags.against {
            let (time, memory) = (self.flags.time_limit, self.flags.memory.into());
            let run = process::run(peer, File::open(self.script)?, time, Some(memory))?;
            record.against = Some(measure(&run));
        }
        if let Some(checker) = &self.flags.checker {
            let (check, detail) = match record.ours.status {
                Status::Ok => self.certify(checker)?,
                _ => (UNCERTIFIED, String::new()),
            };
            record.certificate = Some(check);
            record.detail += &detail;
        }
        Ok(record)
    }

    /// In a run of its own, so that the script's time and output are those without a certificate.
    fn certify(&self, checker: &[String]) -> io::Result<(Check, String)> {
        let folder = tempfile::tempdir()?;
        let path = folder.path().join("certificate.smt2");
        let words = [self.solver, &[format!("--certificate={}", path.display())]].concat();
        let (time, memory) = (self.flags.time_limit, self.flags.memory.into());
        let run = process::run(&words, File::open(self.script)?, time, None)?;
        let Ok(certificate) = fs::read_to_string(&path) else {
            let why = format!("no certificate: {}\n", status(&run).name());
            return Ok((
                UNCERTIFIED,
                if run.diagnostics.is_empty() { why } else { run.diagnostics },
            ));
        };
        let run = process::run(checker, File::open(&path)?, time, Some(memory))?;
        let (verdict, detail) = Verdict::of(&certificate, &run.output);
        Ok((Check { verdict, time: run.time }, detail))
    }

    fn solve(&self, input: File) -> io::Result<Finished> {
        process::run(self.solver, input, self.flags.time_limit, None)
    }

    /// Writes the snapshot too, under `--update`.
    fn compare(&self, new: &str) -> Result<(Comparison, String), String> {
        let old = self.snapshot.stored.as_deref().map_or(Ok(None), read_snapshot)?;
        Ok(match old {
            Some(old) if old == new => (Comparison::Same, String::new()),
            Some(old) if self.flags.semantic && self.proves_equivalent(&old, new) => {
                (Comparison::Equivalent, String::new())
            }
            _ if self.flags.update => {
                let shared = "its snapshot could be another script's; rename one of them";
                let path = self.snapshot.own.as_ref().ok_or(shared)?;
                files::write(path, &snapshot::encode(new)).map_err(|error| error.to_string())?;
                (Comparison::Written, String::new())
            }
            Some(old) => (Comparison::Changed, snapshot::diff(&old, new)),
            None => (Comparison::Missing, snapshot::diff("", new)),
        })
    }

    fn proves_equivalent(&self, old: &str, new: &str) -> bool {
        let solve = |text: &str| {
            let mut input = tempfile::tempfile().ok()?;
            input.write_all(text.as_bytes()).and_then(|()| input.rewind()).ok()?;
            let run = self.solve(input).ok().filter(|run| status(run).is_complete())?;
            Some(run.output)
        };
        fs::read(self.script).is_ok_and(|text| semantic::proves_equivalent(&text, old, new, solve))
    }
}

fn read_snapshot(path: &Path) -> Result<Option<String>, String> {
    let unusable = |why: &dyn std::fmt::Display| format!("{}: {why}", path.display());
    match fs::read_to_string(path) {
        Ok(file) => snapshot::decode(&file).map(Some).map_err(|why| unusable(&why)),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        Err(error) => Err(unusable(&error)),
    }
}

/// z3 has the same exit codes.
fn status(run: &Finished) -> Status {
    let Some(exit) = run.exit else { return Status::Timeout };
    let is = |code: ExitCode| exit.code() == Some(code as i32);
    let last_reply = run.output.lines().next_back();
    if is(ExitCode::Success) && last_reply == Some("timeout") {
        Status::Timeout
    } else if is(ExitCode::Success) {
        Status::Ok
    } else if is(ExitCode::ScriptError) {
        Status::Error
    } else if is(ExitCode::OutOfMemory) {
        Status::Memory
    } else {
        Status::Crash
    }
}

fn measure(run: &Finished) -> Measurement {
    let (bytes, atoms) = (run.output.len(), replies::count_atoms(&run.output));
    Measurement { status: status(run), time: run.time, bytes, atoms }
}

/// What went wrong, in the run's own words.
fn trouble(run: &Finished) -> String {
    match (status(run), run.exit) {
        (Status::Crash, Some(exit)) => format!("{exit}\n{}", run.diagnostics),
        _ => {
            let errors = run.output.lines().filter(|line| line.starts_with("(error "));
            errors.take(10).flat_map(|line| [line, "\n"]).collect()
        }
    }
}
