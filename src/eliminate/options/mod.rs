//! How to eliminate. No choice here changes what an answer means.

mod method;
mod repeats;

use std::sync::Arc;

pub use method::{Decomposer, Order, Redundancy, TreeDecomposition};
pub use repeats::Repeats;

use super::trace::Trace;
use crate::formula::{Formula, Var};

/// The shape of an answer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// The smallest formula found, of any shape.
    #[default]
    Smallest,
    /// A disjunction of conjunctions of literals.
    Dnf,
    /// A conjunction of disjunctions of literals.
    Cnf,
}

/// How polynomial formulas are eliminated.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// In each bag, the cheapest method that applies.
    #[default]
    Auto,
    /// One global cylindrical algebraic decomposition.
    Cad,
}

/// How to eliminate.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The shape of an answer.
    pub form: Form,
    /// How polynomial formulas are eliminated.
    pub engine: Engine,
    /// The order in which a block's variables go.
    pub order: Order,
    /// Where the tree comes from.
    pub decomposer: Decomposer,
    /// What becomes of redundant linear constraints.
    pub redundancy: Redundancy,
    /// The variables that the vertices of [`Decomposer::Given`] stand for, once that is known.
    pub(crate) given_vertices: Arc<[Var]>,
    /// A result need only be right where this holds. It has only free symbols of the whole formula.
    pub(crate) assumption: Option<Formula>,
    pub(crate) repeats: Arc<Repeats>,
    pub(crate) trace: Option<Arc<Trace>>,
}

impl Options {
    /// Whether one of the paper's methods was asked for, which no other may then overtake.
    pub(crate) fn fixes_method(&self) -> bool {
        self.order != Order::Treewidth
            || !matches!(self.decomposer, Decomposer::Heuristic)
            || self.redundancy != Redundancy::Remove
    }
}
