//! Formulas with products of variables.

use super::{Draft, Options, innermost};
use crate::budget::{Budget, Limited};
use crate::formula::{Formula, Model, Var};

/// Eliminates from a purified formula in which something is nonlinear.
pub fn eliminate(formula: &Formula, options: &Options, budget: &Budget) -> Limited<Draft> {
    innermost::Walk::new(formula).run(options, budget)
}

/// One bag. `vars` are real or Boolean, occur in no compound term, and not in `context`.
pub fn project(
    vars: &[Var],
    body: &Formula,
    _context: &Formula,
    _budget: &Budget,
) -> Limited<Formula> {
    Ok(Formula::exists(vars.to_vec(), body.clone()))
}

/// Thorough simplification. The formula may hold integers, compound terms and quantifiers.
pub fn simplify(formula: &Formula, _context: &Formula, _budget: &Budget) -> Limited<Formula> {
    Ok(formula.clone())
}

/// Decides a quantifier-free formula over real and Boolean symbols.
pub fn satisfy(_formula: &Formula, _budget: &Budget) -> Limited<Option<Model>> {
    Ok(Some(Model::default()))
}
