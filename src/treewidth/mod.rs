//! Graphs, tree decompositions and elimination orders. Knows no logic.

mod balanced;
mod chordal;
mod decomposition;
mod exact;
mod graph;
mod heuristic;
mod lower_bound;
mod nice;
mod pace;
mod separators;
mod shrinking;
#[cfg(test)]
mod tests;
mod validate;

pub use decomposition::Decomposition;
pub use graph::Graph;
pub use pace::PaceError;
