//! Quantifier elimination for SMT-LIB 2, along a tree decomposition.
#![allow(dead_code, unused_imports)] // Until the pipeline is connected.

mod algebra;
mod budget;
mod eliminate;
mod formula;
mod hash;
mod random;
mod stats;
mod treewidth;
