//! The public interface: a thin layer over the interpreter and the formulas.

mod cancel;
mod certificate;
mod check;
mod fork;
mod formula;
mod session;
mod term;
mod witness;

pub use cancel::Canceller;
pub use certificate::{Certificate, certificate};
pub use check::{Model, Value, Verdict};
pub use fork::pause_for_fork;
pub use formula::{Formula, Shape};
pub use session::{Answer, Error, Session, Transcript, eliminate, run_script};
pub use term::{Monomial, Relation, Term, Variable};
pub use witness::{Witness, witness};
