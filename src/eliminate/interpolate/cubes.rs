//! An interpolant of linear formulas that projects neither of them whole.
//!
//! Each point of the first side that is not yet covered gives an implicant. Of its projection, only
//! the literals that contradict the second side are kept (Chockler, Ivrii and Matsliah 2012).

use crate::budget::{Budget, Limited};
use crate::formula::{Features, Formula, Model, Relation, Sort, Var};
use crate::hash::Set;
use crate::smt::{self, Solver};

pub fn apply(first: &Formula, second: &Formula) -> bool {
    let is_plain = |var: &Var| matches!(var.sort(), Sort::Bool | Sort::Int | Sort::Real);
    [first, second].iter().all(|side| {
        !side.has(Features::QUANTIFIER | Features::NONLINEAR | Features::APPLICATION)
            && side.free_symbols().iter().all(is_plain)
    })
}

/// Keeps its cubes from turn to turn.
pub struct Cubes {
    first: Formula,
    private: Vec<Var>,
    uncovered: Solver,
    second: Solver,
    found: Vec<Formula>,
}

impl Cubes {
    /// The two sides have no common model.
    pub fn new(first: &Formula, second: &Formula) -> Cubes {
        let shared: Set<_> = second.free_symbols().into_iter().collect();
        let mut private = first.free_symbols();
        private.retain(|symbol| !shared.contains(symbol));
        let (uncovered, second) = (Solver::assuming(first), Solver::assuming(second));
        Cubes { first: first.clone(), private, uncovered, second, found: Vec::new() }
    }

    pub fn run(&mut self, budget: &Budget) -> Limited<Formula> {
        while self.uncovered.check(&[], budget)? {
            let model = self.uncovered.model();
            let around = Formula::and(implicant(&self.first, &model, budget)?);
            let shadow = smt::project(&self.private, &around, &Formula::constant(true), budget)?;
            let mut literals: Vec<_> =
                implicant(&shadow, &model, budget)?.into_iter().flat_map(halves).collect();
            let lits: Vec<_> = literals.iter().map(|own| self.second.literal(own)).collect();
            assert!(!self.second.check(&lits, budget)?, "the sides have no common model");
            let (core, mut lits) = (self.second.minimal_core(budget)?, lits.iter());
            literals.retain(|_| lits.next().is_some_and(|lit| core.contains(lit)));
            let cube = Formula::and(literals);
            self.uncovered.assert(&!&cube);
            self.found.push(cube);
        }
        Ok(Formula::or(self.found.iter().cloned()))
    }
}

fn implicant(formula: &Formula, model: &Model, budget: &Budget) -> Limited<Vec<Formula>> {
    let mut implicant = model.implicant();
    implicant.add(formula);
    budget.spend(implicant.size() as u64)?;
    Ok(implicant.literals)
}

/// One half of an equation is often enough, and covers far more.
fn halves(literal: Formula) -> Vec<Formula> {
    match literal.as_atom() {
        Some((poly, Relation::Eq)) if !literal.has(Features::COMPOUND) => {
            [Relation::Le, Relation::Ge].map(|half| Formula::atom(poly.clone(), half)).into()
        }
        _ => vec![literal],
    }
}
