//! The public interface: a thin layer over the interpreter and the formulas.

mod formula;
mod session;
mod term;

pub use formula::{Formula, Shape};
pub use session::{Answer, Error, Session, Transcript, eliminate, run_script};
pub use term::{Monomial, Relation, Term, Variable};
