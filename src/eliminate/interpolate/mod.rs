//! Craig interpolants: formulas over shared symbols that one side implies and the other contradicts.
//!
//! The strongest is the first side with its own symbols eliminated, and the weakest is the negation
//! of the same for the second (Kapur, Majumdar and Zarba 2006). Only points of one side or the other
//! constrain an interpolant, so each candidate is simplified with all other points left open.

mod cubes;
mod shadow;
#[cfg(test)]
mod tests;

use super::assuming::{in_form, smallest_within};
use super::prepare::obstacles;
use super::{Answer, Options, Verdict, decide};
use crate::budget::{Budget, Limited, Row};
use crate::formula::{Features, Formula};
use crate::limits::{self, methods};
use crate::smt;
use cubes::Cubes;
use shadow::shadow;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum NoInterpolant {
    #[error("there is no interpolant: the two formulas can hold together")]
    Consistent,
    #[error("no interpolant was found: it is unknown whether there is one, since {0}")]
    Undecided(String),
    #[error("no interpolant was found: each side has a function of its own under a quantifier")]
    PrivateFunctions,
}

/// A formula that `first` implies and that contradicts `second`.
pub fn interpolate(
    first: &Formula,
    second: &Formula,
    options: &Options,
    budget: &Budget,
) -> Limited<Result<Answer, NoInterpolant>> {
    // An order or a tree that the options name belongs to no block here.
    let plain = &Options { engine: options.engine, ..Options::default() };
    match decide(&Formula::and([first.clone(), second.clone()]), plain, budget)? {
        Verdict::Sat(_) => return Ok(Err(NoInterpolant::Consistent)),
        Verdict::Unknown(reason) => return Ok(Err(NoInterpolant::Undecided(reason))),
        Verdict::Unsat => {}
    }
    let sides = [(&methods::STRONGEST, first, second), (&methods::WEAKEST, second, first)];
    let (fuel, mut cubes) = (limits::TRY_FUEL.fuel(), None);
    let by_cubes = |budget: &Budget| {
        let found = cubes.get_or_insert_with(|| Cubes::new(first, second)).run(budget)?;
        Ok(Some(Some(found)))
    };
    let by_cubes =
        Row::new(&methods::SEPARATING_CUBES, cubes::apply(first, second), fuel, by_cubes);
    let by_shadows = sides.map(|(method, own, other)| {
        Row::new(method, true, fuel, move |b: &Budget| shadow(own, other, plain, b).map(Some))
    });
    let (won, winner) = budget.schedule(2, [by_cubes].into_iter().chain(by_shadows))?;

    let mut candidates: Vec<_> =
        won.iter().map(|found| found.clone().negate_if(*winner == methods::WEAKEST)).collect();
    let mut covers = [first.clone(), second.clone()];
    for (side, (method, own, other)) in sides.into_iter().enumerate() {
        let found = if method == winner {
            won.clone()
        } else {
            let is_needed = candidates.iter().all(|found| found.has(Features::QUANTIFIER));
            let fuel = if is_needed { u64::MAX } else { fuel };
            let found = budget.attempt(method, fuel, |b| shadow(own, other, plain, b))?.flatten();
            candidates.extend(found.iter().map(|found| found.clone().negate_if(side == 1)));
            found
        };
        if let Some(cover) = found.filter(|cover| !cover.has(Features::QUANTIFIER)) {
            covers[side] = cover;
        }
    }
    let either = Formula::or(covers);
    let simple = candidates.iter().map(|candidate| smallest_within(candidate, &either, budget));
    let cost = |found: &Formula| (found.has(Features::QUANTIFIER), smt::size(found));
    let Some(best) = simple.collect::<Limited<Vec<_>>>()?.into_iter().min_by_key(cost) else {
        return Ok(Err(NoInterpolant::PrivateFunctions));
    };
    let formula = in_form(best, &either, options, budget)?;
    Ok(Ok(Answer { reasons: obstacles::reasons(&formula), formula }))
}
