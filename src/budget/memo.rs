//! A value that several threads may need, and whose fuel is paid exactly once.

use std::sync::Mutex;

use rayon::Yield;

use super::{Budget, Limited, Stop};
use crate::parallel::lock;

/// No thread ever waits for another's value: that one may have taken on other work meanwhile, which
/// needs this very value. So two threads may both compute it.
pub struct Memo<T>(Mutex<State<T>>);

struct State<T> {
    value: Option<T>,
    /// The fuel that the next to ask must pay.
    owed: u64,
    cost: u64,
    threads_at_work: usize,
}

impl<T> Default for Memo<T> {
    fn default() -> Self {
        Memo(Mutex::new(State { value: None, owed: 0, cost: 0, threads_at_work: 0 }))
    }
}

impl<T: Clone> Memo<T> {
    /// `compute` gives the same value at the same cost each time.
    pub fn get(&self, budget: &Budget, compute: impl FnOnce(&Budget) -> Limited<T>) -> Limited<T> {
        let mut state = lock(&self.0);
        while state.value.is_none() && state.threads_at_work > 0 {
            drop(state);
            let found_work = rayon::yield_now() == Some(Yield::Executed);
            state = lock(&self.0);
            if !found_work {
                break;
            }
        }
        if state.value.is_none() {
            let own = budget.within(u64::MAX);
            state.threads_at_work += 1;
            drop(state);
            let outcome = own.measure(compute);
            state = lock(&self.0);
            state.threads_at_work -= 1;
            match outcome? {
                _ if state.value.is_some() => {}
                (None, fuel) => budget.charge(fuel)?,
                (value, cost) => (state.value, state.owed, state.cost) = (value, cost, cost),
            }
        }
        budget.charge(state.owed)?;
        state.owed = 0;
        state.value.clone().ok_or(Stop::OutOfFuel)
    }

    pub fn is_paid(&self) -> bool {
        let state = lock(&self.0);
        state.value.is_some() && state.owed == 0
    }

    /// From now on it costs what it would if it had never been computed.
    pub fn charge_again(&self) {
        let mut state = lock(&self.0);
        state.owed = state.cost;
    }
}
