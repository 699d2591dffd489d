//! Graphs, tree decompositions and elimination orders. Knows no logic.

mod chordal;
mod decomposition;
mod graph;
mod heuristic;
mod lower_bound;
mod shrinking;
#[cfg(test)]
mod tests;
mod validate;

pub use decomposition::Decomposition;
pub use graph::Graph;
