//! Quantifier elimination for SMT-LIB 2, along a tree decomposition.
//!
#![doc = include_str!("../docs/library.md")]

mod algebra;
mod api;
mod batch;
mod budget;
mod certificate;
mod cli;
mod eliminate;
mod explain;
mod formula;
mod generate;
mod hash;
mod integer;
mod interpreter;
mod limits;
mod linear;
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
#[doc(hidden)]
pub use cli::main;
pub use eliminate::{Decomposer, Engine, Form, Options, Order, Redundancy, TreeDecomposition};
#[cfg(fuzzing)]
#[doc(hidden)]
pub use interpreter::read_and_print;
pub use num_bigint::BigInt;
pub use num_rational::BigRational;
pub use treewidth::PaceError;
