//! SMT-LIB text to sorted terms, and formulas back to text.
//!
//! [`read`] cuts bytes into commands, [`terms`] gives their parts a meaning in a [`Scope`], and
//! [`print`] writes the replies.

mod by_zero;
mod datatypes;
mod error;
pub mod limits;
pub mod print;
mod read;
mod scope;
mod sorts;
mod symbols;
mod terms;
#[cfg(test)]
pub mod testing;
mod theories;

use by_zero::ByZero;
pub use datatypes::Written;
pub use error::{Cause, Error, Position};
pub use read::{Expr, Kind, Name, Parser, Script, Tree, decode};
pub use scope::{Macro, Mark, Meaning, Scope};
pub use sorts::SortMeaning;
pub use terms::{Block, Builder, Typed};
pub use theories::Theory;
