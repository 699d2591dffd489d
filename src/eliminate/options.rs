//! How to eliminate. No choice here changes what an answer means.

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
}
