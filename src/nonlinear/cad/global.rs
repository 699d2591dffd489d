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

#[derive(Clone)]
pub struct Projection {
    levels: Vec<BTreeSet<Factor>>,
}

impl Projection {
    pub fn new(dimension: usize) -> Projection {
        Projection { levels: vec![BTreeSet::new(); dimension] }
    }

    pub fn factors(&self, level: usize) -> impl ExactSizeIterator<Item = &Factor> {
        self.levels[level].iter()
    }

    /// Adds factors, and all that their projection leads to.
    pub fn extend(&mut self, mut new: Vec<Factor>, basis: &Basis, budget: &Budget) -> Limited<()> {
        for (level, known) in self.levels.iter_mut().enumerate().rev() {
            let mut derived = Vec::new();
            for factor in new.extract_if(.., |factor| factor.level() == level) {
                if level > 0 && !known.contains(&factor) {
                    budget.spend(1 + known.len() as u64)?;
                    derived.extend(mccallum(&factor, known.iter()));
                }
                known.insert(factor);
            }
            new.extend(basis.derive_all(derived, budget)?);
        }
        Ok(())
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
