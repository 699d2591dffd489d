//! Makes results small, with the simplifier that their theory needs.

use super::options::{Form, Options};
use crate::budget::{Budget, Limited};
use crate::formula::{Features, Formula, Junction, lift_ites};
use crate::nonlinear;
use crate::search::{self, Effort};

/// About a hundred cases.
const LIFTING_FUEL: u64 = 300;

/// A result, and whether its engine has already minimised it.
#[derive(Clone)]
pub struct Draft {
    pub formula: Formula,
    pub is_minimal: bool,
}

impl From<Formula> for Draft {
    fn from(formula: Formula) -> Draft {
        Draft { formula, is_minimal: false }
    }
}

/// The answer, in the form that `options` ask for.
pub fn finish(draft: Draft, options: &Options, budget: &Budget) -> Limited<Formula> {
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
pub fn shrink(
    formula: &Formula,
    context: &Formula,
    effort: Effort,
    budget: &Budget,
) -> Limited<Formula> {
    let simple = search::simplify(formula, context, effort, budget)?;
    if simple.has(Features::NONLINEAR) && effort == Effort::Thorough {
        return nonlinear::simplify(&simple, context, budget);
    }
    Ok(simple)
}
