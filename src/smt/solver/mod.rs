//! Satisfiability of formulas in linear arithmetic with uninterpreted functions and the theories.
//!
//! Term `ite`, `to_int` and `mod` have their meaning. Products and quotients of variables and
//! quantified formulas are free unknowns, so with those only "unsatisfiable" can be trusted.

mod definitions;
mod encoding;
mod functions;
mod lemmas;
mod sharing;
#[cfg(test)]
mod tests;

pub use self::definitions::floor_bounds;
use self::functions::Functions;
use self::sharing::Sharing;
use super::arithmetic::Arithmetic;
use super::congruence::Congruence;
use super::sat::{Lit, Sat, Theory};
use crate::algebra::Rat;
use crate::budget::{Budget, Limited};
use crate::formula::{Formula, Model, Value, Var};
use crate::hash::Map;
use crate::integer::{Periods, Valuation};
use crate::theories::Refinement;

#[derive(Default)]
pub struct Solver {
    sat: Sat,
    /// The cheaper one goes first.
    theories: (Congruence, Arithmetic),
    /// Of unsigned formulas.
    lits: Map<Formula, Lit>,
    booleans: Vec<(Var, Lit)>,
    functions: Functions,
    refinement: Refinement,
    /// Where a theory has terms: the elements and the tables of the model just found.
    completion: Model,
    sharing: Sharing,
    /// How many of the arithmetic's unknowns have had their definitions asserted.
    defined: usize,
    periods: Periods,
    has_new_periods: bool,
}

impl Solver {
    pub fn assuming(context: &Formula) -> Solver {
        let mut solver = Solver::default();
        solver.assert(context);
        solver
    }

    /// Takes back every decision and assumption.
    fn rewind(&mut self) {
        self.sat.backtrack(0, &mut self.theories);
    }

    pub fn assert(&mut self, formula: &Formula) {
        self.rewind();
        self.count_parents(formula);
        for conjunct in formula.conjuncts() {
            let lit = self.encode(&conjunct, true);
            self.sat.add_clause([lit]);
        }
        self.define_new_terms();
    }

    /// The literal that is true exactly where `formula` is.
    pub fn literal(&mut self, formula: &Formula) -> Lit {
        self.count_parents(formula);
        let lit = self.encode(formula, false);
        self.define_new_terms();
        lit
    }

    pub fn conjunction(&mut self, lits: Vec<Lit>) -> Lit {
        self.rewind();
        self.sat.add_and(lits, None)
    }

    /// The number of gates, atoms and unknowns.
    pub fn size(&self) -> usize {
        self.sat.node_count() + self.defined
    }

    pub fn conflicts(&self) -> u64 {
        self.sat.conflicts()
    }

    /// Also pays for what has been encoded since the last check.
    pub fn check(&mut self, assumptions: &[Lit], budget: &Budget) -> Limited<bool> {
        loop {
            self.state_definitions(budget)?;
            if !self.search(assumptions, budget)? {
                return Ok(false);
            }
            if self.refinement.is_idle() || self.complete_or_refine(budget)? {
                return Ok(true);
            }
        }
    }

    /// Takes the operators of theories for uninterpreted functions.
    fn search(&mut self, assumptions: &[Lit], budget: &Budget) -> Limited<bool> {
        if self.has_new_periods {
            self.theories.1.prefer_branches(&self.periods.bounded_forms());
            self.define_new_terms();
            self.has_new_periods = false;
        }
        let mut has_model = self.sat.solve(assumptions, &mut self.theories, budget)?;
        while has_model {
            let (known, open) = (self.sat.node_count(), self.disagreements());
            if open.is_empty() {
                break;
            }
            // At level zero, a new literal may be set at once.
            debug_assert!(open.iter().all(|&lit| lit.node() >= known || self.sat.is_open(lit)));
            has_model = self.sat.resume(open, &mut self.theories, budget)?;
        }
        Ok(has_model)
    }

    /// An assumption that holds the variables at these values, until [`Solver::retract_values`].
    pub fn assume_values(&mut self, values: Vec<(Var, Rat)>) -> Lit {
        self.retract_values();
        let lit = self.sat.add_atom();
        self.theories.1.assume_values(lit, values);
        lit
    }

    /// Each conjunction of atoms that was found not to fit the assumed values.
    pub fn retract_values(&mut self) -> Vec<Vec<Formula>> {
        self.rewind();
        let (lit, conflicts) = self.theories.1.retract_values();
        self.sat.add_clause([lit.map_or(Lit::TRUE, |lit| !lit)]);
        conflicts
    }

    /// After a check that failed: the assumptions that its last conflict came from.
    pub fn core(&self) -> &[Lit] {
        self.sat.core()
    }

    /// After a check that failed: a core of the assumptions, of which none can be left out.
    pub fn minimal_core(&mut self, budget: &Budget) -> Limited<Vec<Lit>> {
        let (mut needed, mut untested) = (Vec::new(), self.core().to_vec());
        while let Some(lit) = untested.pop() {
            if self.check(&[&needed[..], &untested].concat(), budget)? {
                needed.push(lit);
            } else {
                untested.retain(|other| self.core().contains(other));
            }
        }
        Ok(needed)
    }

    /// The value of an atom or a Boolean unknown in the model just found.
    pub(super) fn leaf_value(&self, lit: Lit) -> bool {
        let node = lit.node();
        let is_open = self.sat.is_open(lit);
        let current = if is_open { self.theories.current(node) } else { None };
        current.unwrap_or(self.sat.last_value(node)) != lit.is_negated()
    }

    pub(super) fn arithmetic(&self) -> &Arithmetic {
        &self.theories.1
    }

    /// The numbers of the model just found. Like [`Solver::model`], it must be read before anything
    /// is added.
    pub fn valuation(&self) -> Valuation {
        self.arithmetic().valuation()
    }

    /// The symbols and functions of the model just found.
    pub fn model(&self) -> Model {
        let (mut model, point) = (Model::default(), self.arithmetic().point());
        self.complete_model(&mut model, &point);
        model.symbols.reserve(point.len() + self.booleans.len());
        for (monomial, value) in self.arithmetic().monomials().iter().zip(point) {
            let symbol = monomial.as_var().filter(|var| var.is_symbol());
            model.symbols.extend(symbol.map(|symbol| (symbol.clone(), value.into())));
        }
        let truth = |(var, lit): &(Var, Lit)| (var.clone(), Value::Bool(self.leaf_value(*lit)));
        model.symbols.extend(self.booleans.iter().map(truth));
        model
    }
}
