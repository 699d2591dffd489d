//! Quantifier elimination for SMT-LIB 2, along a tree decomposition.
#![allow(dead_code, unused_imports)] // Until the pipeline is connected.

mod algebra;
mod batch;
mod budget;
mod cli;
mod eliminate;
mod explain;
mod formula;
mod generate;
mod hash;
mod integer;
mod interpreter;
mod linear;
mod markup;
mod random;
mod search;
mod smtlib;
mod stats;
mod treewidth;

#[doc(hidden)]
pub use cli::main;
