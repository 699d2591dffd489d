//! Groups formulas by the symbols that they share.

use super::{Formula, Var};
use crate::hash::Map;

/// The finest grouping in which no two groups share a symbol.
pub fn independent_parts(formulas: Vec<Formula>) -> Vec<Vec<Formula>> {
    if formulas.len() < 2 {
        return vec![formulas];
    }
    let mut leaders: Vec<usize> = (0..formulas.len()).collect();
    let mut first_with: Map<Var, usize> = Map::default();
    for (index, formula) in formulas.iter().enumerate() {
        for symbol in formula.free_symbols() {
            let other = leader(&mut leaders, *first_with.entry(symbol).or_insert(index));
            let own = leader(&mut leaders, index);
            leaders[own.max(other)] = own.min(other);
        }
    }
    let mut groups = vec![Vec::new(); formulas.len()];
    for (index, formula) in formulas.into_iter().enumerate() {
        groups[leader(&mut leaders, index)].push(formula);
    }
    groups.retain(|group| !group.is_empty());
    groups
}

/// Union-find's root, with path halving.
fn leader(leaders: &mut [usize], mut index: usize) -> usize {
    while leaders[index] != index {
        leaders[index] = leaders[leaders[index]];
        index = leaders[index];
    }
    index
}
