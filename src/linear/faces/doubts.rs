//! Decides which of the derived rows that may be no facets are redundant.

use std::cmp::Reverse;

use smallvec::SmallVec;

use super::Lifting;
use super::history::History;
use crate::budget::{Budget, Limited};
use crate::hash::{Map, fingerprint};
use crate::linear::redundancy::Pruner;
use crate::parallel;

/// The fewest rows that are worth handing to another thread, to hash or to look through.
const GRAIN: usize = 1000;
/// How many rows have their neighbours listed at a time, which bounds the memory for that.
const BATCH: usize = 128;

impl Lifting<'_> {
    /// Which rows to keep. One that touches the projection is implied, if at all, by rows that are
    /// tight on its whole face.
    pub(super) fn settle_doubts(&self, budget: &Budget) -> Limited<Vec<bool>> {
        let representative = self.representatives();
        let mut kept: Vec<_> = (0..self.rows.len()).map(|i| representative[i] == i).collect();
        let doubt = |index: usize| Some((index, self.origins[index].doubt.as_ref()?));
        let doubts: Vec<_> = (0..kept.len()).filter(|&i| kept[i]).filter_map(doubt).collect();
        let mut global: Option<Pruner> = None;
        for batch in doubts.chunks(BATCH) {
            let grain = (16 * GRAIN).div_ceil(self.rows.len());
            let lists = parallel::map(batch, grain, |(_, tight)| self.near(tight, &representative));
            for (&(index, _), near) in batch.iter().zip(lists) {
                budget.spend(1 + self.rows.len() as u64 / 500)?;
                let is_redundant = match near {
                    Some(near) => {
                        let others = near.into_iter().filter(|&i| i != index && kept[i]);
                        let rows = [index].into_iter().chain(others).map(|i| self.rows[i].clone());
                        Pruner::new(&rows.collect::<Vec<_>>(), Some(self.center))
                            .drop_if_redundant(0, budget)?
                    }
                    None => global
                        .get_or_insert_with(|| self.pruner_of(&kept))
                        .drop_if_redundant(index, budget)?,
                };
                if is_redundant {
                    kept[index] = false;
                    global.iter_mut().for_each(|global| global.forget(index));
                }
            }
        }
        Ok(kept)
    }

    /// The rows that are tight where the input rows in `tight` are; `None` if that is all of them.
    fn near(&self, tight: &History, representative: &[usize]) -> Option<Vec<usize>> {
        if tight.len() == self.input.len() {
            return None;
        }
        let rows = self.origins.iter().zip(representative);
        let mut near: Vec<_> =
            rows.filter(|(origin, _)| origin.history.is_subset(tight)).map(|(_, &i)| i).collect();
        near.sort_unstable();
        near.dedup();
        Some(near)
    }

    fn pruner_of(&self, kept: &[bool]) -> Pruner<'_> {
        let mut pruner = Pruner::new(&self.rows, Some(self.center));
        (0..kept.len()).filter(|&row| !kept[row]).for_each(|row| pruner.forget(row));
        pruner
    }

    /// For each row, the first of the strongest with the same entries.
    fn representatives(&self) -> Vec<usize> {
        let keys = parallel::map(&self.rows, GRAIN, |row| fingerprint(&row.entries));
        let mut sharing: Map<u64, SmallVec<[usize; 2]>> = Map::default();
        keys.iter().zip(0..).for_each(|(&key, index)| sharing.entry(key).or_default().push(index));
        let best = |(key, own): (&u64, usize)| {
            let is_twin = |&i: &usize| i == own || self.rows[i].entries == self.rows[own].entries;
            let twins = sharing[key].iter().copied().filter(is_twin);
            twins.min_by_key(|&twin| Reverse(self.rows[twin].kind)).unwrap_or(own)
        };
        keys.iter().zip(0..).map(best).collect()
    }
}
