//! What the search asks of a theory (Nieuwenhuis, Oliveras and Tinelli 2006).
//!
//! A pair of theories is a theory, so a new one joins the solver by taking a place in a pair.

use super::{Assignment, Lit};
use crate::budget::{Budget, Limited};

/// `Err` holds true literals that cannot all be true.
pub type Consistency = Result<(), Vec<Lit>>;

pub enum Conclusion {
    Model,
    Conflict(Vec<Lit>),
    /// An unassigned literal to decide next.
    Split(Lit),
}

/// A theory is told of every theory's atoms, and ignores those that are not its own.
pub trait Theory {
    fn assign(&mut self, lit: Lit) -> Consistency;
    /// Runs once the clauses imply no more. May leave costly reasoning to [`Theory::conclude`].
    fn check(&mut self, budget: &Budget) -> Limited<Consistency>;
    /// Runs after each check that passes, and adds to `implied` literals that follow from those assigned.
    fn deduce(&mut self, _assignment: &Assignment, _implied: &mut Vec<Lit>) -> Consistency {
        Ok(())
    }
    /// If this theory implied `lit`, adds the literals that it followed from at that time.
    fn explain(&mut self, _lit: Lit, _causes: &mut Vec<Lit>) {}
    /// The last word on a justified assignment. A new atom to split on is to be `next_node`.
    fn conclude(&mut self, next_node: usize, budget: &Budget) -> Limited<Conclusion>;
    fn open_level(&mut self);
    fn backtrack(&mut self, level: usize);
    /// The node's value at the theory's current point, if it is one of its atoms.
    fn current(&self, node: usize) -> Option<bool>;
    /// Grows whenever the current point changes.
    fn version(&self) -> u64;
}

impl<A: Theory, B: Theory> Theory for (A, B) {
    #[inline]
    fn assign(&mut self, lit: Lit) -> Consistency {
        self.0.assign(lit).and_then(|()| self.1.assign(lit))
    }

    fn deduce(&mut self, assignment: &Assignment, implied: &mut Vec<Lit>) -> Consistency {
        self.0.deduce(assignment, implied).and_then(|()| self.1.deduce(assignment, implied))
    }

    fn explain(&mut self, lit: Lit, causes: &mut Vec<Lit>) {
        self.0.explain(lit, causes);
        self.1.explain(lit, causes);
    }

    fn check(&mut self, budget: &Budget) -> Limited<Consistency> {
        match self.0.check(budget)? {
            Ok(()) => self.1.check(budget),
            conflict => Ok(conflict),
        }
    }

    fn conclude(&mut self, next_node: usize, budget: &Budget) -> Limited<Conclusion> {
        match self.0.conclude(next_node, budget)? {
            Conclusion::Model => self.1.conclude(next_node, budget),
            objection => Ok(objection),
        }
    }

    fn open_level(&mut self) {
        self.0.open_level();
        self.1.open_level();
    }

    fn backtrack(&mut self, level: usize) {
        self.0.backtrack(level);
        self.1.backtrack(level);
    }

    #[inline]
    fn current(&self, node: usize) -> Option<bool> {
        self.0.current(node).or_else(|| self.1.current(node))
    }

    fn version(&self) -> u64 {
        self.0.version() + self.1.version()
    }
}
