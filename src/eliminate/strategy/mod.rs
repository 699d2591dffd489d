//! A formula's way to its result: presolving, and then the table of methods for its class.

mod linear;
mod polynomial;
mod prenex;
#[cfg(test)]
mod tests;
mod theories;

pub use linear::first_turn;

use super::ground::{self, Verdict};
use super::minimize::Draft;
use super::options::{Engine, Options};
use super::prepare::presolve::presolve;
use super::prepare::purify::purify;
use super::prepare::quotients;
use crate::budget::{Budget, Limited};
use crate::formula::{Features, Formula};
use crate::hash::Set;
use crate::limits::{self, Method, methods};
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
    Ok(between_brackets(&draft.formula, options, budget)?.unwrap_or(draft))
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

/// The answer, if the divisions by zero that kept a quantifier make no difference to it.
fn between_brackets(kept: &Formula, options: &Options, budget: &Budget) -> Limited<Option<Draft>> {
    let Some([inner, outer]) = quotients::bracket(kept) else { return Ok(None) };
    let compare = |budget: &Budget| {
        let (inner, outer) =
            (eliminate(&inner, options, budget)?, eliminate(&outer, options, budget)?);
        let gap = Formula::and([outer.formula, !&inner.formula]);
        Ok(matches!(ground::decide(&gap, budget)?, Verdict::Unsat).then_some(inner))
    };
    Ok(budget.attempt(&methods::BRACKET, limits::LONG_TRY_FUEL.fuel(), compare)?.flatten())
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
