//! Quantifier blocks, the dynamic program over bags, and the choice of engine.

mod bags;
mod baselines;
mod block;
mod decide;
mod innermost;
mod inspect;
mod lazy;
mod method;
mod options;
mod plan;
mod polynomial;
mod prepare;
mod strategy;
#[cfg(test)]
mod tests;

pub use baselines::naive::Repeats;
pub use decide::{Verdict, decide};
pub use inspect::outline::Outline;
pub use inspect::trace::{BagCost, Progress, Trace};
pub use method::{Decomposer, Order, Redundancy, TreeDecomposition};
pub use options::{Engine, Form, Options};

use crate::budget::{Budget, Limited};
use crate::formula::{Features, Formula, Junction, lift_ites};
use crate::search::{self, Effort};

/// About a hundred cases.
const LIFTING_FUEL: u64 = 300;

/// A formula equivalent to the one given.
pub struct Answer {
    pub formula: Formula,
    /// Why each quantifier that is still there had to stay.
    pub reasons: Vec<String>,
}

/// A result, and whether its engine has already minimised it.
#[derive(Clone)]
struct Draft {
    formula: Formula,
    is_minimal: bool,
}

impl From<Formula> for Draft {
    fn from(formula: Formula) -> Draft {
        Draft { formula, is_minimal: false }
    }
}

/// Eliminates every quantifier that can be, and minimises the result.
pub fn eliminate(formula: &Formula, options: &Options, budget: &Budget) -> Limited<Answer> {
    let options = &plan::order::resolve(formula, options, budget)?;
    let draft =
        budget.stats().time("eliminate", || strategy::eliminate(formula, options, budget))?;
    let formula = budget.stats().time("minimize", || finish(draft, options, budget))?;
    Ok(Answer { reasons: prepare::obstacles::reasons(&formula), formula })
}

/// Shrinks a formula, and treats its quantified parts as atoms.
pub fn simplify(formula: &Formula, options: &Options, budget: &Budget) -> Limited<Formula> {
    finish(formula.clone().into(), options, budget)
}

fn finish(draft: Draft, options: &Options, budget: &Budget) -> Limited<Formula> {
    let Draft { mut formula, is_minimal } = draft;
    if !is_minimal {
        formula = minimize(&formula, budget)?;
    }
    match options.form {
        Form::Smallest => Ok(formula),
        Form::Dnf => search::normal_form(&formula, Junction::Or, budget),
        Form::Cnf => search::normal_form(&formula, Junction::And, budget),
    }
}

/// A term `ite` hides atoms from the simplifier, so it is lifted out where that ends up smaller.
fn minimize(formula: &Formula, budget: &Budget) -> Limited<Formula> {
    let thorough =
        |formula: &Formula| shrink(formula, &Formula::constant(true), Effort::Thorough, budget);
    let simple = thorough(formula)?;
    if simple.has(Features::TERM_ITE)
        && let Some(lifted) = budget.attempt(LIFTING_FUEL, |budget| lift_ites(&simple, budget))?
    {
        return Ok(std::cmp::min_by_key(simple, thorough(&lifted)?, search::size));
    }
    Ok(simple)
}

/// Simplifies in the theory that the formula needs.
fn shrink(
    formula: &Formula,
    context: &Formula,
    effort: Effort,
    budget: &Budget,
) -> Limited<Formula> {
    let simple = search::simplify(formula, context, effort, budget)?;
    if simple.has(Features::NONLINEAR) && effort == Effort::Thorough {
        return polynomial::simplify(&simple, context, budget);
    }
    Ok(simple)
}
