//! S-expressions to sort-checked terms.

mod arithmetic;
mod builder;
mod names;
mod operand;
mod operators;

pub use builder::{Block, Builder};
pub use operand::Typed;
pub use operators::Operator;
