//! Quantifier elimination for SMT-LIB 2, along a tree decomposition.
#![allow(dead_code, unused_imports)] // Until the pipeline is connected.

mod algebra;
mod budget;
mod cli;
mod eliminate;
mod formula;
mod hash;
mod integer;
mod interpreter;
mod linear;
mod random;
mod search;
mod smtlib;
mod stats;
mod treewidth;

#[doc(hidden)]
pub use cli::main;
