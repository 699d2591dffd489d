//! A formula's way to its result: presolving, and then the table of methods for its class.

mod linear;
mod polynomial;
mod prenex;
#[cfg(test)]
mod tests;
mod theories;

pub use linear::first_turn;

use super::minimize::Draft;
use super::options::{Engine, Options};
use super::prepare::presolve::presolve;
use super::prepare::purify::purify;
use crate::budget::{Budget, Limited};
use crate::formula::{Features, Formula};
use crate::hash::Set;
use crate::limits::{Method, methods};
use crate::linear::is_constraint;

/// A result, and the method that found it.
type Won = (Draft, &'static Method);

pub fn eliminate(formula: &Formula, options: &Options, budget: &Budget) -> Limited<Draft> {
    if !formula.has(Features::QUANTIFIER) {
        return Ok(formula.clone().into());
    }
    let (draft, method) = match formula.has(Features::THEORY) {
        true => (theories::eliminate(formula, options, budget)?.into(), &methods::THEORIES),
        false => by_arithmetic(formula, options, budget)?,
    };
    budget.stats().record("method", method.name());
    Ok(draft)
}

/// Takes the operators of theories for uninterpreted functions.
fn by_arithmetic(formula: &Formula, options: &Options, budget: &Budget) -> Limited<Won> {
    // The tree substitutes a conjunction's equations bag by bag, and no rival could beat it there.
    let has_rivals = !options.fixes_method() && !is_conjunctive(formula);
    let presolves = has_rivals && options.engine == Engine::Auto;
    let formula = &if presolves { presolve(formula, budget)? } else { formula.clone() };
    if !formula.has(Features::QUANTIFIER) {
        Ok((formula.clone().into(), &methods::PRESOLVE))
    } else if formula.has(Features::NONLINEAR) {
        polynomial::eliminate(&purify(formula, budget)?, options, budget)
    } else {
        linear::eliminate(formula, has_rivals, options, budget)
    }
}

/// Whether it is built from real constraints by conjunction and `exists` alone.
fn is_conjunctive(formula: &Formula) -> bool {
    let mut pending = vec![formula.clone()];
    let mut seen = Set::default();
    while let Some(next) = pending.pop() {
        if next.is_negated() && !is_constraint(&next) {
            return false;
        }
        pending.extend(next.children().filter(|c| !is_constraint(c) && seen.insert(c.clone())));
    }
    !formula.has(Features::INTEGER | Features::TERM_ITE)
}
