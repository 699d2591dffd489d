//! The projection phase of one global decomposition: McCallum's operator, variable by variable.
//!
//! In the order of a tree decomposition this is Algorithm 2 of Wu et al., "Quantifier Elimination
//! Meets Treewidth": a level's factors are those that reach the bag which forgets its variable.
//!
//! McCallum's theorem needs a well-oriented set. The operator includes Lazard's, though, so where
//! a factor vanishes on a whole line, lifting takes Lazard's residue and stays complete.

use std::collections::BTreeSet;

use super::basis::{Basis, Derived, Factor};
use crate::budget::{Budget, Limited};

pub struct Projection {
    levels: Vec<BTreeSet<Factor>>,
}

impl Projection {
    pub fn new(
        mut factors: Vec<Factor>,
        dimension: usize,
        basis: &Basis,
        budget: &Budget,
    ) -> Limited<Projection> {
        let mut levels = vec![BTreeSet::new(); dimension];
        for (level, own) in levels.iter_mut().enumerate().rev() {
            own.extend(factors.extract_if(.., |factor| factor.level() == level));
            let mut derived = Vec::new();
            for (count, factor) in own.iter().enumerate().filter(|_| level > 0) {
                budget.spend(1 + count as u64)?;
                derived.extend(mccallum(factor, own.iter().take(count)));
            }
            factors.extend(basis.derive_all(derived, budget)?);
        }
        Ok(Projection { levels })
    }

    pub fn factors(&self, level: usize) -> impl ExactSizeIterator<Item = &Factor> {
        self.levels[level].iter()
    }
}

/// What `factor` adds to the projection of `others`. Coefficients after a constant one cannot
/// matter.
pub fn mccallum<'a>(factor: &Factor, others: impl Iterator<Item = &'a Factor>) -> Vec<Derived> {
    let varying = factor.coefficients().iter().take_while(|poly| !poly.is_constant()).count();
    let coefficients = (0..varying).map(|place| Derived::Coefficient(factor.clone(), place));
    let peers = others.filter(|other| other.level() == factor.level());
    let resultants = peers.filter_map(|other| Derived::resultant(factor, other));
    coefficients.chain([Derived::Discriminant(factor.clone())]).chain(resultants).collect()
}
