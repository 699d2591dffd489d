//! What lets a long computation stop: an interrupt from outside, or a count of work.
//!
//! Clocks and memory gauges belong to whoever waits for the computation; they call
//! [`Budget::interrupt`]. Engines choose between methods by fuel alone, so that an answer never
//! depends on the machine's speed. One unit of fuel is roughly a microsecond of work.

mod memo;
mod scheduler;
mod sharing;
mod speculation;
#[cfg(test)]
mod tests;
pub mod unwind;

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

pub use memo::Memo;
pub use scheduler::{Resume, Row};

use crate::limits::Method;
use crate::stats::Stats;
use crate::trace;
use speculation::{Outcome, Standing};

/// Work that may not be needed makes way for other work after this much fuel.
const COURTESY_FUEL: u64 = 64;

/// More fuel than any computation can spend.
const UNLIMITED: u64 = u64::MAX / 4;

/// Why a computation ended without a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Timeout,
    /// The method asked for cannot go on. [`Budget::refusal`] says why.
    Refused,
    /// The method would need too much memory, or too high a degree. Another may still succeed.
    TooLarge,
    /// Never leaves the [`Budget::attempt`] that set the limit.
    OutOfFuel,
    /// An earlier turn has won. Never leaves the [`Budget::schedule`] that ran both.
    Abandoned,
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
    /// Set inside a turn that runs beside others.
    standing: Option<Arc<Standing>>,
}

impl Budget {
    /// Makes every later [`Budget::spend`] fail, inside attempts too.
    pub fn interrupt(&self, reason: Stop) {
        self.shared.interrupt.get_or_init(|| reason);
    }

    #[inline]
    pub fn interruption(&self) -> Option<Stop> {
        self.shared.interrupt.get().copied()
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
        self.limit.is_some_and(|limit| limit < UNLIMITED / 2)
    }

    /// Work that was paid for beforehand spends zero now and then, to learn when to stop.
    ///
    /// The thread may do other work meanwhile, so the caller must hold no lock.
    #[inline]
    pub fn spend(&self, fuel: u64) -> Limited<()> {
        if let Some(&reason) = self.shared.interrupt.get() {
            return Err(reason);
        }
        if let Some(standing) = &self.standing
            && standing.is_early()?
            && (fuel == 0 || self.spent() % COURTESY_FUEL >= COURTESY_FUEL.saturating_sub(fuel))
        {
            rayon::yield_now();
        }
        self.charge(fuel)
    }

    /// Spends `debt`, or as much of it as there is fuel for. The rest is left for a later turn.
    pub fn pay_off(&self, debt: &mut u64) -> Limited<()> {
        self.spend(std::mem::replace(debt, debt.saturating_sub(self.left())))
    }

    /// Whether this work may turn out not to be needed.
    fn is_early(&self) -> bool {
        self.standing.as_ref().is_some_and(|standing| standing.is_early() != Ok(false))
    }

    #[inline]
    fn charge(&self, fuel: u64) -> Limited<()> {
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

    /// Gives `method` one turn on at most `fuel`. `None` if that was too little, or if the method
    /// is turned off or would be too large.
    ///
    /// The outcome is the same on any thread count, provided that `work` spends the same total
    /// whenever it runs to its end.
    pub fn attempt<T>(
        &self,
        method: &Method,
        fuel: u64,
        work: impl FnOnce(&Budget) -> Limited<T>,
    ) -> Limited<Option<T>> {
        if !method.is_on() {
            return Ok(None);
        }
        // What was spent before one thread found the work too large depends on timing.
        let (result, spent) = match self.within(fuel).take_turn(method, |b| work(b).map(Some)) {
            Err(Stop::TooLarge) => (None, 0),
            outcome => outcome?,
        };
        self.spend(spent).map(|()| result)
    }

    /// What `work` gives, and the fuel that it took.
    pub fn costed<T>(&self, work: impl FnOnce(&Budget) -> Limited<T>) -> Limited<(T, u64)> {
        let (result, spent) = self.within(u64::MAX).measure(work)?;
        self.spend(spent).and(result.map(|result| (result, spent)).ok_or(Stop::OutOfFuel))
    }

    /// [`Budget::measure`], with a line in the trace at either end.
    fn take_turn<T>(
        self,
        method: &Method,
        work: impl FnOnce(&Budget) -> Limited<Option<T>>,
    ) -> Outcome<T> {
        let limit = self.limit.filter(|_| self.is_metered());
        let start = || match limit {
            Some(fuel) => format!("{}: may spend {fuel}", method.name()),
            None => format!("{}: no limit", method.name()),
        };
        let end = |outcome: &Limited<(Option<Option<T>>, u64)>| match outcome {
            Ok((Some(Some(_)), fuel)) => format!("{}: done, fuel {fuel}", method.name()),
            Ok((Some(None), fuel)) => format!("{}: gave way, fuel {fuel}", method.name()),
            Ok((None, fuel)) => format!("{}: out of fuel, fuel {fuel}", method.name()),
            Err(stop) => format!("{}: stopped, {stop:?}", method.name()),
        };
        let (result, fuel) = trace::span(start, || self.measure(work), end)?;
        Ok((result.flatten(), fuel))
    }

    fn left(&self) -> u64 {
        self.limit.map_or(UNLIMITED, |limit| limit.saturating_sub(self.spent()))
    }

    fn within(&self, fuel: u64) -> Budget {
        // Work that needs more than is left fails this budget too, so it may as well stop there.
        let limit = Some(fuel.min(self.left() + 1));
        let (shared, standing) = (self.shared.clone(), self.standing.clone());
        Budget { shared, standing, limit, spent: AtomicU64::new(0) }
    }

    /// What `work` gives unless the fuel runs out, and what that costs.
    fn measure<T>(self, work: impl FnOnce(&Budget) -> Limited<T>) -> Limited<(Option<T>, u64)> {
        match (unwind::catch(|| work(&self)), self.limit) {
            (Err(Stop::OutOfFuel), Some(limit)) => Ok((None, limit)),
            (result, _) => Ok((Some(result?), self.spent())),
        }
    }
}
