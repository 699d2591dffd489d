//! An SMT solver for linear arithmetic, and the projection and simplification built on it.

mod arithmetic;
mod coefficients;
mod congruence;
mod contextual;
mod cover;
mod factoring;
mod floors;
mod line;
mod projection;
mod sat;
mod simplify;
mod size;
mod skeleton;
mod solver;
#[cfg(test)]
mod tests;

pub use coefficients::without_small_terms;
pub use contextual::{Oracle, prune};
pub use floors::without_real_floors;
pub use projection::{project, project_implicant};
pub use sat::Lit;
pub use simplify::{Effort, normal_form, simplify};
pub use size::{ATOM_WEIGHT, size};
pub use skeleton::Skeleton;
pub use solver::{Solver, floor_bounds};
