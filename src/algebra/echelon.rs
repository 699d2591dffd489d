//! Sparse rational vectors in echelon form: a span that grows by one vector at a time.

use std::collections::BTreeMap;

use super::Rat;
use crate::budget::{Budget, Limited};

/// No entry is zero.
pub type SparseVector<K> = BTreeMap<K, Rat>;

pub struct Echelon<K> {
    /// Each under its first key, at which it is one.
    rows: BTreeMap<K, SparseVector<K>>,
}

impl<K> Default for Echelon<K> {
    fn default() -> Self {
        Echelon { rows: BTreeMap::new() }
    }
}

impl<K: Ord + Clone> Echelon<K> {
    /// Subtracts rows until no row begins where `vector` does, and gives the multiple of each, by
    /// its first key. That leaves nothing of a vector in the span.
    pub fn reduce(&self, vector: &mut SparseVector<K>, budget: &Budget) -> Limited<Vec<(K, Rat)>> {
        let mut multiples = Vec::new();
        while let Some((first, multiple)) = vector.first_key_value()
            && let Some(row) = self.rows.get(first)
        {
            let (first, multiple) = (first.clone(), multiple.clone());
            budget.spend(1 + (row.len() * (1 + multiple.bits() / 32) / 4) as u64)?;
            for (key, value) in row {
                let entry = vector.entry(key.clone()).or_default();
                *entry -= &(value * &multiple);
                if entry.is_zero() {
                    vector.remove(key);
                }
            }
            multiples.push((first, multiple));
        }
        Ok(multiples)
    }

    pub fn insert(&mut self, mut vector: SparseVector<K>, budget: &Budget) -> Limited<()> {
        self.reduce(&mut vector, budget)?;
        if let Some((first, value)) = vector.first_key_value() {
            let (first, scale) = (first.clone(), value.reciprocal());
            vector.values_mut().for_each(|value| *value *= &scale);
            self.rows.insert(first, vector);
        }
        Ok(())
    }

    /// A basis of the span, each vector under its first key.
    pub fn rows(&self) -> &BTreeMap<K, SparseVector<K>> {
        &self.rows
    }
}
