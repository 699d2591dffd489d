//! Formulas with products of variables.
//!
//! Bag by bag, each step sees few variables, but has to describe a whole message. One covering of
//! all the variables describes only the answer, and stops at the first witness if there is nothing
//! to describe. So the two take turns.

mod binomial;
mod prenex;
#[cfg(test)]
mod tests;

pub use crate::nonlinear::satisfy;

use super::innermost::Walk;
use super::plan::{Plan, Problem};
use super::{Draft, Engine, Options};
use crate::budget::{Budget, Limited};
use crate::formula::{Formula, Var};
use crate::nonlinear::{self, FIRST_TURN, Prenex};

/// The fuel of the bags' first turn, besides a share for each atom.
const BASE_FUEL: u64 = 150_000;
const FUEL_PER_ATOM: u64 = 3000;
/// How many times more fuel the bags get than the one covering.
const PREFERENCE: u64 = 6;
/// Bags start again on each turn, so turns are few.
const GROWTH: u64 = 8;

/// Eliminates from a purified formula in which something is nonlinear.
pub fn eliminate(formula: &Formula, options: &Options, budget: &Budget) -> Limited<Draft> {
    let mut walk = Walk::new(formula);
    let Some((mut prefix, body)) = prenex::pull_out(formula) else {
        return walk.run(options, budget);
    };
    if options.engine == Engine::Cad {
        for (_, vars) in &mut prefix {
            *vars = lifting_order(std::mem::take(vars), &body, options, budget)?;
        }
        return Prenex::new(prefix, &body).decompose(budget).map(Draft::from);
    }
    if options.fixes_method() {
        return walk.run(options, budget);
    }
    let prenex = Prenex::new(prefix, &body);
    if formula.free_symbols().is_empty()
        && let Some(answer) = prenex.cover(FIRST_TURN, budget)?
    {
        return Ok(answer.into());
    }
    let mut fuel = BASE_FUEL + FUEL_PER_ATOM * body.atoms().len() as u64;
    loop {
        if let Some(draft) = budget.attempt(fuel, |budget| walk.run(options, budget))? {
            return Ok(draft);
        }
        if let Some(answer) = prenex.cover(fuel / PREFERENCE, budget)? {
            return Ok(answer.into());
        }
        fuel = fuel.saturating_mul(GROWTH);
    }
}

/// A block's variables from the root of its tree down: the reverse of the order of projection.
fn lifting_order(
    vars: Vec<Var>,
    body: &Formula,
    options: &Options,
    budget: &Budget,
) -> Limited<Vec<Var>> {
    let problem = Problem::new(vars, body.atoms());
    let plan = budget.stats().time("decompose", || Plan::new(&problem, options, budget))?;
    let order: Vec<_> = plan.order().into_iter().map(|var| problem.vars[var].clone()).collect();
    let names: Vec<_> = order.iter().map(|var| format!("{var:?}")).collect();
    budget.stats().record("width", plan.width);
    budget.stats().record("order", names.join(" "));
    Ok(order.into_iter().rev().collect())
}

/// One bag. `vars` are real or Boolean, occur in no compound term, and not in `context`.
pub fn project(
    vars: &[Var],
    body: &Formula,
    context: &Formula,
    budget: &Budget,
) -> Limited<Formula> {
    match binomial::project(vars, body, context, budget)? {
        Some(answer) => Ok(answer),
        None => nonlinear::project(vars, body, context, budget),
    }
}

/// Thorough simplification. The formula may hold integers, compound terms and quantifiers.
pub fn simplify(formula: &Formula, context: &Formula, budget: &Budget) -> Limited<Formula> {
    match binomial::project(&[], formula, context, budget)? {
        Some(simple) => Ok(simple),
        None => nonlinear::simplify(formula, context, budget),
    }
}
