//! A value that several threads may need, and whose fuel is paid exactly once.

use std::sync::Mutex;

use super::{Budget, Limited, Stop};
use crate::parallel::lock;

/// No lock is held while the value is computed: a thread that waits for help takes on other work
/// meanwhile, which may need this very value. So two threads may both compute it.
pub struct Memo<T>(Mutex<Option<T>>);

impl<T> Default for Memo<T> {
    fn default() -> Self {
        Memo(Mutex::new(None))
    }
}

impl<T: Clone> Memo<T> {
    pub fn get(&self, budget: &Budget, compute: impl FnOnce(&Budget) -> Limited<T>) -> Limited<T> {
        let own = match &*lock(&self.0) {
            Some(value) => return Ok(value.clone()),
            None => budget.within(u64::MAX),
        };
        let (value, fuel) = own.measure(compute)?;
        let mut slot = lock(&self.0);
        if slot.is_none() {
            budget.charge(fuel)?;
            *slot = value;
        }
        slot.clone().ok_or(Stop::OutOfFuel)
    }

    pub fn forget(&self) {
        *lock(&self.0) = None;
    }
}
