//! What lets a long computation stop: an interrupt from outside, or a count of work.
//!
//! Clocks and memory gauges belong to whoever waits for the computation; they call
//! [`Budget::interrupt`]. Engines choose between methods by fuel alone, so that an answer never
//! depends on the machine's speed. One unit of fuel is roughly a microsecond of work.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use crate::stats::Stats;

/// Why a computation ended without a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Timeout,
    Memory,
    Cancelled,
    /// The method asked for cannot go on. [`Budget::refusal`] says why.
    Refused,
    /// Never leaves the [`Budget::attempt`] that set the limit.
    OutOfFuel,
}

pub type Limited<T> = Result<T, Stop>;

#[derive(Default)]
struct Shared {
    interrupt: OnceLock<Stop>,
    refusal: OnceLock<String>,
    stats: Stats,
}

/// Polled by every long loop. One computation's threads share it by reference.
#[derive(Default)]
pub struct Budget {
    shared: Arc<Shared>,
    limit: Option<u64>,
    spent: AtomicU64,
}

impl Budget {
    /// Makes every later [`Budget::spend`] fail, inside attempts too.
    pub fn interrupt(&self, reason: Stop) {
        self.shared.interrupt.get_or_init(|| reason);
    }

    /// Ends the whole computation, with a message for the user.
    pub fn refuse(&self, why: String) -> Stop {
        self.shared.refusal.get_or_init(|| why);
        self.interrupt(Stop::Refused);
        Stop::Refused
    }

    pub fn refusal(&self) -> Option<String> {
        self.shared.refusal.get().cloned()
    }

    pub fn stats(&self) -> &Stats {
        &self.shared.stats
    }

    /// Whether fuel is counted, so that the work done must not depend on thread timing.
    pub fn is_metered(&self) -> bool {
        self.limit.is_some()
    }

    #[inline]
    pub fn spend(&self, fuel: u64) -> Limited<()> {
        if let Some(&reason) = self.shared.interrupt.get() {
            return Err(reason);
        }
        match self.limit {
            Some(limit) if self.spent.fetch_add(fuel, Relaxed).saturating_add(fuel) > limit => {
                Err(Stop::OutOfFuel)
            }
            _ => Ok(()),
        }
    }

    /// The fuel used so far in this attempt.
    pub fn spent(&self) -> u64 {
        self.spent.load(Relaxed)
    }

    /// A budget that only an interrupt stops, for work that sets its own limits.
    pub fn unmetered(&self) -> Budget {
        Budget { shared: self.shared.clone(), ..Budget::default() }
    }

    /// Runs `work` on at most `fuel`, and gives `None` if that was too little.
    ///
    /// The outcome is the same on any thread count, provided that `work` spends the same total
    /// whenever it runs to its end.
    pub fn attempt<T>(
        &self,
        fuel: u64,
        work: impl FnOnce(&Budget) -> Limited<T>,
    ) -> Limited<Option<T>> {
        // Work that needs more than is left fails this budget too, so it may as well stop there.
        let left = |limit: u64| limit.saturating_sub(self.spent.load(Relaxed)) + 1;
        let fuel = fuel.min(self.limit.map_or(u64::MAX / 4, left));
        let inner =
            Budget { shared: self.shared.clone(), limit: Some(fuel), spent: AtomicU64::new(0) };
        match work(&inner) {
            Ok(result) => self.spend(inner.spent.into_inner()).map(|()| Some(result)),
            Err(Stop::OutOfFuel) => self.spend(fuel).map(|()| None),
            Err(reason) => Err(reason),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_attempt_fails_alone_and_an_interrupt_fails_everything() {
        let budget = Budget::default();
        assert_eq!(budget.attempt(5, |inner| inner.spend(5)), Ok(Some(())));
        assert_eq!(budget.attempt(5, |inner| inner.spend(6)), Ok(None));
        let nested = budget.attempt(5, |outer| outer.attempt(100, |inner| inner.spend(50)));
        assert_eq!(nested, Ok(None));
        budget.interrupt(Stop::Timeout);
        assert_eq!(budget.attempt(5, |inner| inner.spend(1)), Err(Stop::Timeout));
    }
}
