//! What running a folder of scripts means: snapshots, their comparison, and reports. The processes
//! and files belong to `cli::batch`.

pub mod certificates;
pub mod replies;
pub mod report;
pub mod semantic;
pub mod snapshot;

use std::time::Duration;

use certificates::{Check, Verdict};

/// How a solver's process ended.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Status {
    Ok,
    /// It ran to the end, but refused some command.
    Error,
    Timeout,
    Memory,
    Crash,
    /// The script could not be opened, so nothing ran.
    #[default]
    Unreadable,
}

impl Status {
    pub fn name(self) -> &'static str {
        match self {
            Status::Ok => "ok",
            Status::Error => "error",
            Status::Timeout => "timeout",
            Status::Memory => "memory",
            Status::Crash => "crash",
            Status::Unreadable => "unreadable",
        }
    }

    /// Whether the output is whole, and so the same on any machine.
    pub fn is_complete(self) -> bool {
        matches!(self, Status::Ok | Status::Error)
    }
}

/// How an output stands to its snapshot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Same,
    Equivalent,
    Changed,
    Missing,
    Written,
    /// The file cannot be read or written, or is no snapshot that this release knows.
    Unusable,
}

impl Comparison {
    pub fn name(self) -> &'static str {
        match self {
            Comparison::Same => "same",
            Comparison::Equivalent => "equivalent",
            Comparison::Changed => "changed",
            Comparison::Missing => "missing",
            Comparison::Written => "written",
            Comparison::Unusable => "unusable",
        }
    }
}

/// One solver on one script.
#[derive(Clone, Copy, Debug, Default)]
pub struct Measurement {
    pub status: Status,
    pub time: Duration,
    pub bytes: usize,
    pub atoms: usize,
}

/// All that a batch learns of one script.
#[derive(Clone, Debug, Default)]
pub struct Record {
    pub script: String,
    pub ours: Measurement,
    /// `None` if snapshots were not asked for, or the run was not complete.
    pub snapshot: Option<Comparison>,
    pub against: Option<Measurement>,
    /// `None` unless a checker was given.
    pub certificate: Option<Check>,
    /// A diff, or what went wrong.
    pub detail: String,
}

impl Record {
    /// The word for how it failed, if it did. A snapshot may expect an error.
    pub fn failure(&self) -> Option<&'static str> {
        let own = match self.snapshot {
            Some(Comparison::Same | Comparison::Equivalent | Comparison::Written) => None,
            Some(comparison) => Some(comparison.name()),
            None => (self.ours.status != Status::Ok).then(|| self.ours.status.name()),
        };
        let verdict = self.certificate.map(|check| check.verdict);
        own.or(verdict.filter(|&verdict| verdict != Verdict::Confirmed).map(Verdict::name))
    }
}
