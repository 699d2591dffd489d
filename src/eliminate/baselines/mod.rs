//! Elimination without the tree, or without pruning, for comparison.

pub mod greedy;
pub mod naive;
