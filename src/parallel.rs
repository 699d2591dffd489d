//! Loops that use every thread of the pool that they run in, and only their own outside one.
//!
//! Each gives what its serial form would, so the number of threads never shows in a result.

use std::cmp::Ordering;
use std::sync::{Mutex, MutexGuard, PoisonError};

use rayon::prelude::*;

/// One outside a pool, where rayon would start threads that no option limits.
pub fn threads() -> usize {
    rayon::current_thread_index().map_or(1, |_| rayon::current_num_threads())
}

/// No thread takes fewer than `grain` items at a time.
pub fn map<'a, T: Sync, R: Send>(
    items: &'a [T],
    grain: usize,
    work: impl Fn(&'a T) -> R + Sync + Send,
) -> Vec<R> {
    if items.len() < 2 * grain || threads() == 1 {
        return items.iter().map(work).collect();
    }
    items.par_iter().with_min_len(grain).with_max_len(2 * grain - 1).map(work).collect()
}

/// One item at a time. After an error, those not yet begun are left out.
pub fn try_map<T: Send, R: Send, E: Send>(
    items: Vec<T>,
    work: impl Fn(T) -> Result<R, E> + Sync + Send,
) -> Result<Vec<R>, E> {
    if items.len() < 2 || threads() == 1 {
        return items.into_iter().map(work).collect();
    }
    items.into_par_iter().with_max_len(1).map(work).collect()
}

/// Consecutive slices, a few for each thread and none much shorter than `grain`. Where they are cut
/// depends on the number of threads, so it must not matter to the caller.
pub fn slices<T>(items: &[T], grain: usize) -> Vec<&[T]> {
    let wanted = if threads() == 1 { 1 } else { 2 * threads() };
    let count = (items.len() / grain).clamp(1, wanted);
    items.chunks(items.len().div_ceil(count).max(1)).collect()
}

/// A stable sort.
pub fn sort_by<T: Send>(items: &mut [T], order: impl Fn(&T, &T) -> Ordering + Sync) {
    if threads() == 1 { items.sort_by(order) } else { items.par_sort_by(order) }
}

/// Locks a mutex whose data stays valid even if a holder panicked.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs `work` in pools of one and of three threads.
#[cfg(test)]
pub fn alone_and_together<T: Send>(work: impl Fn() -> T + Sync) -> [T; 2] {
    let pool = |count| rayon::ThreadPoolBuilder::new().num_threads(count).build().unwrap();
    [1, 3].map(|count| pool(count).install(&work))
}
