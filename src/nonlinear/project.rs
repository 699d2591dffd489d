//! One existential block: the steps that cost nothing, and then substitution and decomposition by
//! turns, since either can be far slower than the other.

use super::cad::{FIRST_TURN, GROWTH, Problem, Scope};
use super::minimize::{describe, minimize, smaller};
use super::substitution::{Substitution, separate};
use crate::budget::{Budget, Limited};
use crate::formula::{Features, Formula, Var};

/// How much fuel goes into making an answer of substitution small, before it is taken as it is.
const PATIENCE: u64 = 200_000;
/// An answer of substitution with this few atoms is not worth a decomposition of all variables.
const FEW_ATOMS: usize = 3;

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
    let decompose = |order: &[Var], budget: &Budget| problem.solve(order, Scope::Local, budget);
    let substitute =
        |budget: &Budget| Substitution::new(&prefix[0].1, context).eliminate(body, budget);
    let (mut fuel, mut draft) = (FIRST_TURN, None);
    loop {
        if draft.is_none() {
            draft = budget.attempt(fuel / 2, substitute)?.flatten();
        }
        if let Some(draft) = &draft {
            let atoms = draft.atoms().len();
            if atoms <= FEW_ATOMS || !draft.has(Features::NONLINEAR) || fuel > PATIENCE {
                return minimize(draft, context, PATIENCE, budget);
            }
            if let Some(described) = describe(draft, context, fuel / 2, budget)? {
                return match described.atoms().len() < atoms {
                    true => Ok(described),
                    false => minimize(draft, context, PATIENCE, budget),
                };
            }
        }
        if let Some(answer) = problem.turn(fuel, budget, decompose)? {
            return Ok(draft.into_iter().fold(answer, smaller));
        }
        fuel = fuel.saturating_mul(GROWTH);
    }
}
