//! The theories beside arithmetic. Each is one folder behind [`Theory`], with sorts that are a
//! [`crate::formula::Domain`] and functions that are a [`crate::formula::Operator`].
//!
//! docs/contributing.md shows how to add one.

pub mod arrays;
pub mod bit_vectors;
mod candidate;
pub mod datatypes;
mod refinement;
mod template;

pub use candidate::Candidate;
pub use refinement::Refinement;
pub use template::{Former, Template};

use crate::algebra::Int;
use crate::budget::{Budget, Limited};
use crate::formula::{Features, Formula, Model, Sort, Term, Var};

/// In the order in which they are offered a bag: those whose values hold others' come first.
pub static ALL: &[&dyn Theory] =
    &[&arrays::Arrays, &datatypes::Datatypes, &bit_vectors::BitVectors];

pub trait Theory: Sync {
    /// Its [`Features::theory`].
    fn feature(&self) -> Features;

    /// `None` if it has no sort of that name.
    fn sort(&self, _name: &str, _indices: &[Int], _sorts: &[Sort]) -> Option<Result<Sort, Fault>> {
        None
    }

    /// Whether it has a function or a constant of that name. A literal such as `#b01` is a name too.
    fn has_function(&self, _name: &str) -> bool {
        false
    }

    /// Checks the sorts of a call to one of its functions, and builds the term.
    fn apply(&self, call: &Call) -> Result<Sorted, Fault> {
        unreachable!("it has no function {}", call.name)
    }

    /// Its part in one solver.
    fn reasoner(&self) -> Box<dyn Reasoner>;

    /// One step on `exists vars. body`, where those are a bag's variables and may be of any sort.
    ///
    /// The result is equivalent, and may have quantifiers, which are then eliminated in turn. So it
    /// must be nearer to the end. `None` if the theory has no such step.
    fn eliminate(
        &self,
        vars: &[Var],
        body: &Formula,
        engines: &dyn Engines,
        budget: &Budget,
    ) -> Limited<Option<Formula>>;

    /// An equivalent of a final answer that may be smaller. The simplifier only chooses among the
    /// atoms that are there, and this may bring new ones.
    fn polish(&self, answer: &Formula, _: &Budget) -> Limited<Formula> {
        Ok(answer.clone())
    }
}

/// A theory's part in the solver, as lemmas on demand (de Moura and Ruess 2002). The search takes
/// its operators for uninterpreted functions. A lemma is true in the theory, and may have new terms.
pub trait Reasoner: Send {
    /// The lemmas to state at once about a new term: one of its sorts, an application of one of its
    /// operators, or an equation between two of its terms. After a stop, it may be asked again.
    fn define(&mut self, term: &Var, budget: &Budget) -> Limited<Vec<Formula>>;

    /// Gives a value to each of `terms`, which are all of its own that have one [`Sort::rank`], or
    /// else returns lemmas that the candidate violates. Terms of lower rank have their values.
    fn complete(
        &mut self,
        terms: &[Var],
        candidate: &mut Candidate,
        budget: &Budget,
    ) -> Limited<Vec<Formula>>;
}

/// What a theory may ask of the layers above it.
pub trait Engines: Sync {
    /// Eliminates what it can from any formula.
    fn eliminate(&self, formula: &Formula, budget: &Budget) -> Limited<Formula>;

    /// A formula that is no larger, and equivalent wherever `context` holds.
    fn simplify(&self, formula: &Formula, context: &Formula, budget: &Budget) -> Limited<Formula>;

    /// A search for the models of a formula within [`Features::SOLVER`].
    fn search(&self, formula: &Formula) -> Box<dyn Search>;
}

/// It can go on after a stop.
pub trait Search: Send {
    fn next_model(&mut self, budget: &Budget) -> Limited<Option<Model>>;

    /// No later model satisfies `formula`.
    fn exclude(&mut self, formula: &Formula);
}

/// A term with its sort, which a number does not record.
pub type Sorted = (Sort, Term);

/// A function of a theory, as a script applies it.
pub struct Call<'a> {
    pub name: &'a str,
    /// The numerals in `(_ name ...)`.
    pub indices: &'a [Int],
    pub arguments: &'a [Sorted],
    /// The sort in `(as name ...)`.
    pub result: Option<&'a Sort>,
}

/// What is wrong with a call or a sort.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fault {
    /// The place of the argument, and what was expected there, as in "a term of sort Int".
    Argument(usize, String),
    /// Any other mistake.
    Sort(String),
    Limit(String),
    /// It may be valid, but we lack it.
    Unsupported(String),
}

impl Call<'_> {
    pub fn check_arity(&self, count: usize) -> Result<(), Fault> {
        let (name, given) = (self.name, self.arguments.len());
        let plural = if count == 1 { "" } else { "s" };
        let message = || format!("'{name}' takes {count} argument{plural}, not {given}");
        if given == count { Ok(()) } else { Err(Fault::Sort(message())) }
    }

    /// The argument at `place`, if it fits `sort`. An integer may stand for a real.
    pub fn argument(&self, place: usize, sort: &Sort) -> Result<Term, Fault> {
        match &self.arguments[place] {
            (own, term) if own == sort || (own, sort) == (&Sort::Int, &Sort::Real) => {
                Ok(term.clone())
            }
            _ => Err(Fault::Argument(place, format!("a term of sort {sort}"))),
        }
    }
}

/// The theory that has a function of this name.
pub fn with_function(name: &str) -> Option<&'static dyn Theory> {
    ALL.iter().copied().find(|theory| theory.has_function(name))
}

/// `None` if no theory has a sort of this name.
pub fn sort(name: &str, indices: &[Int], sorts: &[Sort]) -> Option<Result<Sort, Fault>> {
    ALL.iter().find_map(|theory| theory.sort(name, indices, sorts))
}
