//! Many checks of one formula, each with a further bound.

use super::peak::{Proved, Setback};
use crate::budget::Budget;
use crate::eliminate::{Options, Verdict, decide};
use crate::formula::{Features, Formula, Model};
use crate::smt::Solver;

/// Whether [`Solver`] knows the meaning of everything with these features.
pub fn is_within_solver(features: Features) -> bool {
    features.within(Features::SOLVER)
}

pub struct Oracle<'a> {
    pub formula: Formula,
    pub options: &'a Options,
    /// Made at the first check that it can take, and then keeps what it learns.
    solver: Option<Solver>,
}

impl<'a> Oracle<'a> {
    pub fn new(formula: &Formula, options: &'a Options) -> Self {
        Oracle { formula: formula.clone(), options, solver: None }
    }

    /// `lemma` is valid, and within what [`Solver`] knows.
    pub fn learn(&mut self, lemma: &Formula) {
        self.solver.get_or_insert_with(|| Solver::assuming(&self.formula)).assert(lemma);
    }

    pub fn satisfy(&mut self, bound: &Formula, budget: &Budget) -> Proved<Option<Model>> {
        let both = Formula::and([self.formula.clone(), bound.clone()]);
        if !is_within_solver(self.formula.features() | bound.features()) {
            return satisfy(&both, self.options, budget);
        }
        let solver = self.solver.get_or_insert_with(|| Solver::assuming(&self.formula));
        let assumption = solver.literal(bound);
        solver.check(&[assumption], budget)?.then(|| checked(solver.model(), &both)).transpose()
    }
}

pub fn satisfy(formula: &Formula, options: &Options, budget: &Budget) -> Proved<Option<Model>> {
    match decide(formula, options, budget)? {
        Verdict::Sat(model) => complete(model).map(Some),
        Verdict::Unsat => Ok(None),
        Verdict::Unknown(reason) => Err(Setback::Unknown(reason)),
    }
}

pub fn checked(model: Model, formula: &Formula) -> Proved<Model> {
    match model.holds(formula) {
        Some(true) => Ok(model),
        _ => Err(Setback::Unknown("the model that was found failed its check".into())),
    }
}

/// Only a model that gives every function can give an objective its value.
pub fn complete(model: Model) -> Proved<Model> {
    match model.unwritten.is_empty() {
        true => Ok(model),
        false => Err(Setback::Unknown("no term was found for a function of the model".into())),
    }
}
