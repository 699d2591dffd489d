//! What is found out about a formula, and done to it, before a block is planned.

pub mod clearing;
pub mod definitions;
pub mod equations;
mod extrema;
mod ites;
pub mod narrowing;
pub mod obstacles;
mod polarity;
pub mod presolve;
pub mod products;
pub mod purify;
pub mod quotients;
pub mod scopes;
pub mod sums;
pub mod units;
