//! Quantifier elimination for SMT-LIB 2, along a tree decomposition.
//!
#![doc = include_str!("../docs/library.md")]
// What only the command uses is dead without it. The default build reports what is dead in both.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod algebra;
mod api;
#[cfg(feature = "cli")]
mod batch;
mod budget;
mod certificate;
#[cfg(feature = "cli")]
mod cli;
mod eliminate;
#[cfg(feature = "cli")]
mod explain;
mod formula;
#[cfg(feature = "cli")]
mod generate;
mod hash;
mod integer;
mod interpreter;
mod limits;
mod linear;
#[cfg(feature = "cli")]
mod markup;
mod nonlinear;
mod optimize;
mod parallel;
mod random;
mod smt;
mod smtlib;
mod stats;
mod substitution;
mod theories;
mod trace;
mod treewidth;
mod witness;

#[doc(hidden)]
pub use api::pause_for_fork;
pub use api::{
    Answer, Canceller, Error, Formula, Model, Monomial, Relation, Session, Shape, Term, Transcript,
    Value, Variable, Verdict, eliminate, run_script,
};
pub use api::{Certificate, Witness, certificate, witness};
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::main;
pub use eliminate::{Decomposer, Engine, Form, Options, Order, Redundancy, TreeDecomposition};
#[cfg(fuzzing)]
#[doc(hidden)]
pub use interpreter::read_and_print;
pub use num_bigint::BigInt;
pub use num_rational::BigRational;
pub use treewidth::PaceError;
