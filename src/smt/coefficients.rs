//! Drops the terms of an integer bound that are too small to matter where the bound does.
//!
//! Beside `0 <= y < 60`, the bound `64 x + y <= 379` says `x <= 5`. The small terms are given their
//! value at one point where the bound matters, and the solver checks that nothing has changed.

use super::size::size;
use super::solver::Solver;
use crate::algebra::{Int, Rat};
use crate::budget::{Budget, Limited};
use crate::formula::{Features, Formula, Poly, Relation, Rewriter};
use crate::limits::{self, methods};

/// An equivalent formula, with no more atoms.
pub fn without_small_terms(mut formula: Formula, budget: &Budget) -> Limited<Formula> {
    if !formula.has(Features::INTEGER) || formula.has(Features::QUANTIFIER) {
        return Ok(formula);
    }
    budget.attempt(&methods::SMALL_TERMS, limits::SHORT_TRY_FUEL.fuel(), |budget| {
        for atom in formula.atoms() {
            if let Some((poly, Relation::Le)) = atom.as_atom().filter(|a| a.0.is_integral())
                && let Some(small) = small_terms(poly)
                && let Some(shorter) = replaced(&formula, &atom, poly, &small, budget)?
            {
                formula = shorter;
            }
        }
        Ok(())
    })?;
    Ok(formula)
}

/// The terms whose coefficients are less than the largest, if there are any.
fn small_terms(poly: &Poly) -> Option<Poly> {
    let sizes = poly.variable_terms().iter().map(|term| term.1.numerator().abs());
    let largest = Rat::from(sizes.max().unwrap_or(Int::ZERO));
    let small = poly.variable_terms().iter().filter(|term| term.1.abs() < largest);
    Some(Poly::from_terms(small.cloned())).filter(|small| small.as_constant().is_none())
}

fn replaced(
    formula: &Formula,
    atom: &Formula,
    poly: &Poly,
    small: &Poly,
    budget: &Budget,
) -> Limited<Option<Formula>> {
    budget.spend(4 * size(formula) as u64)?;
    let with = |replacement: Formula| {
        let mut rewriter = Rewriter::default();
        rewriter.replace_formula(atom, replacement);
        rewriter.formula(formula)
    };
    let matters = !with(Formula::constant(true)).iff(&with(Formula::constant(false)));
    let mut solver = Solver::assuming(&matters);
    solver.literal(atom);
    if !solver.check(&[], budget)? {
        return Ok(None);
    }
    let value = Poly::constant(solver.valuation().of(small));
    let shorter = Formula::atom(poly - small + value, Relation::Le);
    solver.assert(&!atom.iff(&shorter));
    Ok((!solver.check(&[], budget)?).then(|| with(shorter)))
}
