//! Hash-consed formulas over canonical polynomial atoms.
//!
//! Everything here is an immutable value that threads share freely. Equal structure means equal
//! address, and order comes from structure alone, never from when or where a value was built.
//!
//! Whoever builds a quantifier gives it symbols of its own: a bound symbol occurs nowhere outside a
//! binder for it, and no binder lies inside another for the same symbol. So substitution cannot
//! capture.

mod atom;
mod auxiliary;
mod components;
mod connective;
mod extremum;
mod implicant;
mod intern;
mod interpretation;
mod lifting;
mod literal;
mod model;
mod numbering;
mod poly;
mod rewrite;
mod root;
mod rounding;
mod spelling;
#[cfg(test)]
pub mod testing;
mod theory;
mod var;
mod walk;

pub use atom::Relation;
pub use auxiliary::AuxiliaryKind;
pub use components::independent_parts;
pub use connective::{Formula, Junction, View};
pub use extremum::Extremum;
pub use implicant::Implicant;
pub use intern::{Content, Features, Interned, Table, lock_tables};
pub use interpretation::{index_of, parameters};
pub use lifting::{lift_extrema, lift_ites, lift_ites_if};
pub use model::{Evaluation, Model, Value};
pub use numbering::Numbering;
pub use poly::{Monomial, Poly};
pub use rewrite::Rewriter;
pub use spelling::{Symbol, is_reserved, is_symbol_byte};
pub use theory::{Domain, INEXHAUSTIBLE, Operator, Shared};
pub use var::{Definition, Function, Signature, Sort, Term, Var};
pub use walk::{Part, dependents, postorder};
