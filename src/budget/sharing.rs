//! Shares the items of a computation among threads.

use super::{Budget, Limited, Stop};
use crate::parallel;

impl Budget {
    /// For items that each take long. After an error, those not yet begun are left out.
    pub fn try_map<T: Send, R: Send>(
        &self,
        items: Vec<T>,
        work: impl Fn(T) -> Limited<R> + Sync + Send,
    ) -> Limited<Vec<R>> {
        let (mut items, mut results) = (items.into_iter(), Vec::new());
        // Work that may not be needed is offered to no other thread, which it could hold up.
        while self.is_early()
            && let Some(item) = items.next()
        {
            results.push(work(item)?);
        }
        results.append(&mut parallel::try_map(items.collect(), work)?);
        Ok(results)
    }

    /// As [`Budget::try_map`], but each item may use all the fuel that is left now. So what it has
    /// done when that runs out does not depend on the others.
    pub fn try_map_apart<T: Send, R: Send>(
        &self,
        items: Vec<T>,
        work: impl Fn(T, &Budget) -> Limited<R> + Sync + Send,
    ) -> Limited<Vec<R>> {
        let run = |item| self.within(u64::MAX).measure(|own| work(item, own));
        let pay =
            |(result, fuel): (Option<R>, _)| self.spend(fuel).and(result.ok_or(Stop::OutOfFuel));
        self.try_map(items, run)?.into_iter().map(pay).collect()
    }
}
