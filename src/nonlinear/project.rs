//! One existential block: the steps that cost nothing, and then substitution and decomposition by
//! turns, since either can be far slower than the other.

use super::cad::{FIRST_TURN, GROWTH, Problem, Scope};
use super::minimize::{minimize, smaller};
use super::substitution::{Substitution, separate};
use crate::budget::{Budget, Limited};
use crate::formula::{Formula, Var};

/// How much fuel goes into making an answer of substitution small, before it is taken as it is.
const PATIENCE: u64 = 400_000;

pub fn project(
    vars: &[Var],
    body: &Formula,
    context: &Formula,
    budget: &Budget,
) -> Limited<Formula> {
    let reduced = Substitution::new(vars, context).reduce(body, budget)?;
    let (inside, outside) = separate(vars, &reduced);
    if inside.is_true() {
        return minimize(&outside, context, PATIENCE, budget);
    }
    let narrowed = Formula::and([context.clone(), outside.clone()]);
    let answer = eliminate(&Problem::exists(vars.to_vec(), inside, narrowed), budget)?;
    if outside.is_true() {
        return Ok(answer);
    }
    minimize(&Formula::and([outside, answer]), context, FIRST_TURN, budget)
}

fn eliminate(problem: &Problem, budget: &Budget) -> Limited<Formula> {
    let Problem { prefix, body, context } = problem;
    let decompose =
        |fuel| problem.turn(fuel, budget, |order, b| problem.solve(order, Scope::Local, b));
    let substitute =
        |budget: &Budget| Substitution::new(&prefix[0].1, context).eliminate(body, budget);
    let mut fuel = FIRST_TURN;
    loop {
        if let Some(answer) = decompose(fuel)? {
            return Ok(answer);
        }
        match budget.attempt(fuel, substitute)? {
            Some(Some(answer)) => {
                let direct = decompose(PATIENCE / 4)?;
                return match direct {
                    Some(direct) => Ok(smaller(direct, answer)),
                    None => minimize(&answer, context, PATIENCE, budget),
                };
            }
            _ => fuel = fuel.saturating_mul(GROWTH),
        }
    }
}
