//! Work that Ctrl-C and a time limit can end at any point, even while it reads or prints.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::thread;
use std::time::{Duration, Instant};

use pyo3::prelude::*;
use tqe_smt::Canceller;

use crate::Failure;

const SIGNAL_INTERVAL: Duration = Duration::from_millis(20);

/// As a process's main thread has, whatever the calling thread does.
const STACK_BYTES: usize = 8 << 20;

/// Runs `work` on a thread of its own, and waits without the interpreter lock. If the wait ends
/// early, the work is cancelled and left to notice.
pub fn interruptible<T: Send + 'static>(
    py: Python<'_>,
    limit: Option<Duration>,
    work: impl FnOnce(Canceller) -> T + Send + 'static,
) -> PyResult<T> {
    let (started, canceller, (sender, receiver)) = (Instant::now(), Canceller::new(), channel());
    let own = canceller.clone();
    thread::Builder::new()
        .stack_size(STACK_BYTES)
        .spawn(move || drop(sender.send(work(own))))
        .map_err(|error| Failure::new_err(format!("internal error: no thread: {error}")))?;
    let wait = move || loop {
        let left = limit.map_or(Duration::MAX, |limit| limit.saturating_sub(started.elapsed()));
        match receiver.recv_timeout(left.min(SIGNAL_INTERVAL)) {
            Ok(result) => return Ok(result),
            Err(RecvTimeoutError::Disconnected) => {
                return Err(Failure::new_err("internal error: the engine panicked"));
            }
            Err(_) if left.is_zero() => return Err(Failure::new_err("canceled")),
            // A daemon thread may still be waiting when the interpreter ends.
            Err(_) => Python::try_attach(|py| py.check_signals()).unwrap_or(Ok(()))?,
        }
    };
    py.detach(wait).inspect_err(|_| canceller.cancel())
}
