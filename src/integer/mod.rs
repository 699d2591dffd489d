//! Conjunctions of linear constraints over integers, alone or mixed with reals.

mod branching;
mod constraint;
mod feasibility;
mod few_values;
mod omega;
mod periods;
mod projection;
mod purification;
mod rounding;
mod valuation;

pub use branching::branch;
pub use feasibility::{Solution, solve};
pub use few_values::try_few_values;
pub use periods::Periods;
pub use projection::project;
pub use valuation::Valuation;
