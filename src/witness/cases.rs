//! From guarded values to one `ite` chain for each variable.

use super::{Definitions, is_linear};
use crate::budget::{Budget, Limited};
use crate::eliminate::{Options, Verdict, decide};
use crate::formula::{Features, Formula, Term, Var};
use crate::hash::Map;
use crate::limits;
use crate::nonlinear;
use crate::smt::{self, Effort, Solver};

/// Values for some variables, which satisfy a body wherever the guard holds.
#[derive(Clone)]
pub struct Case {
    pub guard: Formula,
    pub values: Vec<Term>,
}

impl Case {
    /// Wherever the body holds with `term` for `var`.
    pub fn at(var: &Var, term: Term, body: &Formula) -> Case {
        Case { guard: body.substitute([(var.clone(), term.clone())]), values: vec![term] }
    }
}

/// Terms that take the values of a case whose guard holds, wherever `context` and some guard do.
/// Without cases, no value matters and none is given.
pub fn decision_list(
    vars: &[Var],
    cases: Vec<Case>,
    context: &Formula,
    budget: &Budget,
) -> Limited<Definitions> {
    let mut cases = merged(cases);
    if cases.len() <= limits::FEW_CUBES.get() {
        drop_covered(&mut cases, context, budget)?;
        // The last guard is never written.
        cases.sort_by_cached_key(|case| smt::size(&case.guard));
        shorten_guards(&mut cases, context, budget)?;
    }
    budget.spend((vars.len() * cases.len().saturating_sub(1)) as u64)?;
    Ok(chains(vars, cases))
}

/// The values of the first case whose guard holds, or else those of the last.
pub fn chains(vars: &[Var], mut cases: Vec<Case>) -> Definitions {
    let Some(last) = cases.pop() else { return Vec::new() };
    let chain = |(place, otherwise): (usize, Term)| {
        let choose = |rest, case: &Case| Term::ite(&case.guard, case.values[place].clone(), rest);
        (vars[place].clone(), cases.iter().rev().fold(otherwise, choose))
    };
    last.values.into_iter().enumerate().map(chain).collect()
}

/// One case for all that have the same values.
fn merged(cases: Vec<Case>) -> Vec<Case> {
    let (mut distinct, mut places) = (Vec::<Case>::new(), Map::default());
    for case in cases {
        let place = *places.entry(case.values.clone()).or_insert(distinct.len());
        match distinct.get_mut(place) {
            Some(same) => same.guard = Formula::or([same.guard.clone(), case.guard]),
            None => distinct.push(case),
        }
    }
    distinct
}

fn drop_covered(cases: &mut Vec<Case>, context: &Formula, budget: &Budget) -> Limited<()> {
    // The last case came from a point that no other covers.
    for place in (0..cases.len().saturating_sub(1)).rev() {
        let guards = cases.iter().enumerate().map(|(at, c)| c.guard.clone().negate_if(at != place));
        let alone = Formula::and(guards.chain([context.clone()]));
        let is_covered = match is_linear(&alone) {
            true => !Solver::assuming(&alone).check(&[], budget)?,
            false => matches!(decide(&alone, &Options::default(), budget)?, Verdict::Unsat),
        };
        if is_covered {
            cases.remove(place);
        }
    }
    Ok(())
}

/// A guard is only read where the earlier ones fail, and only matters where it or a later one holds.
fn shorten_guards(cases: &mut [Case], context: &Formula, budget: &Budget) -> Limited<()> {
    let mut reached = context.clone();
    for place in 0..cases.len().saturating_sub(1) {
        let remaining = Formula::or(cases[place..].iter().map(|case| case.guard.clone()));
        let care = Formula::and([reached.clone(), remaining]);
        let mut guard = smt::simplify(&cases[place].guard, &care, Effort::Quick, budget)?;
        if guard.has(Features::NONLINEAR) {
            guard = nonlinear::simplify(&guard, &care, budget)?;
        }
        reached = Formula::and([reached, !&guard]);
        cases[place].guard = guard;
    }
    Ok(())
}
