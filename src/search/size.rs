//! What makes one formula smaller than another.

use crate::formula::Formula;

/// A distinct atom counts as much as this many mentions of one.
pub const ATOM_WEIGHT: usize = 4;

pub fn size(formula: &Formula) -> usize {
    let weight = |part: &Formula| match part.as_atom() {
        Some(_) => ATOM_WEIGHT,
        None => part.children().len(),
    };
    formula.subformulas().iter().map(weight).sum()
}
