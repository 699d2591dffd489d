//! The world outside the interpreter: where its replies and remarks go.

use std::io;
use std::time::Duration;

use crate::stats::Stats;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Channel {
    Regular,
    Diagnostic,
}

pub trait Host {
    /// Writes `text` and a line end to the regular channel, and flushes it.
    fn reply(&mut self, text: String) -> io::Result<()>;

    /// A remark that is no reply, such as why a quantifier stays.
    fn diagnose(&mut self, text: &str);

    /// Sends a channel to `stdout`, `stderr` or a file.
    fn redirect(&mut self, channel: Channel, target: &str) -> io::Result<()>;

    /// Called a few times a second while a computation lasts.
    fn show_progress(&mut self, _elapsed: Duration, _stats: &Stats) {}

    /// Called when a computation ends, with a result or without.
    fn end_computation(&mut self, _stats: &Stats) {}
}
