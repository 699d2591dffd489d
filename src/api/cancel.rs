//! Stopping a session from another thread.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// Stops the sessions that it was [given to](super::Session::set_canceller), from any thread.
///
/// Its clones are the same canceller. It stays cancelled, so a request that comes just before a
/// call is not lost. To go on, give the session a new one.
#[derive(Clone, Debug, Default)]
pub struct Canceller(pub(super) Arc<AtomicBool>);

impl Canceller {
    /// One that is not cancelled.
    pub fn new() -> Canceller {
        Canceller::default()
    }

    /// Ends the calls in progress, and every later one. It does not wait for them.
    pub fn cancel(&self) {
        self.0.store(true, Relaxed);
    }

    /// Whether [`Canceller::cancel`] was called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Relaxed)
    }
}
