//! Conjunctions of linear constraints over integers, alone or mixed with reals.

mod constraint;
mod feasibility;
mod omega;
mod projection;
mod purification;
mod rounding;
mod valuation;

pub use feasibility::{IntegerVariable, round_to_integers};
pub use projection::project;
pub use valuation::Valuation;
