//! What a process must do to fork while other threads work.

use crate::{algebra, formula};

/// Holds every lock that sessions share. A child that is forked meanwhile finds none of them held
/// by a thread that it lacks. Drop the result in both processes, and build no formula before that.
pub fn pause_for_fork() -> impl Sized {
    (
        algebra::lock_shared_state(),
        formula::lock_tables(),
        crate::theories::datatypes::lock_tables(),
    )
}
