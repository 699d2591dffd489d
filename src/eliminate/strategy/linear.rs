//! The table for linear formulas. Each method keeps what it has finished from turn to turn.

use super::Won;
use crate::budget::{Budget, Limited, Row};
use crate::eliminate::direct::Direct;
use crate::eliminate::innermost::Walk;
use crate::eliminate::lazy::{self, Enumeration};
use crate::eliminate::minimize::Draft;
use crate::eliminate::options::Options;
use crate::eliminate::prepare::presolve::presolve;
use crate::eliminate::prepare::purify::purify;
use crate::eliminate::prepare::scopes::{open_existentials, quantifiers};
use crate::formula::{Features, Formula, Junction, Sort};
use crate::limits::{self, methods};
use crate::smt::size;

pub fn eliminate(
    formula: &Formula,
    has_rivals: bool,
    options: &Options,
    budget: &Budget,
) -> Limited<Won> {
    let mut pure = purify(formula, budget)?;
    let has_names = pure != *formula;
    if has_rivals && has_names {
        // An equation between a variable and an `ite` has become one between two variables.
        pure = presolve(&pure, budget)?;
    }
    let (mut walk, mut enumeration) = (Walk::new(&pure), None);
    let tree = |budget: &Budget| walk.run(options, budget).map(Some);
    if !has_rivals {
        return budget.schedule(1, [Row::new(&methods::TREE, true, 1, tree)]);
    }
    let lazy = |budget: &Budget| {
        Ok(Some(enumeration.get_or_insert_with(|| Enumeration::new(&pure)).run(budget)?.into()))
    };
    let (mut method, mut waiting) = (None, None);
    let direct = |budget: &Budget| {
        let (result, owed) = match &mut waiting {
            Some(waiting) => waiting,
            None => {
                let result = method.get_or_insert_with(|| Direct::new(formula)).run(budget)?;
                waiting.insert((result.clone(), handicap(&result, formula)))
            }
        };
        budget.pay_off(owed).map(|()| Some(Draft::from(result.clone())))
    };
    let is_lazy = lazy::applies(&pure);
    let lazy_leads = is_lazy && suits_lazy(&pure);
    let is_nested = quantifiers(&pure).iter().any(|q| q.body().has(Features::QUANTIFIER));
    // The tree's work grows with the formula, but with `ite`s the direct method is often far quicker.
    let fuel =
        if has_names && !is_nested { 2 * limits::LINEAR_TURN.fuel() } else { first_turn(&pure) };
    let (lead, lag) = (fuel * limits::LINEAR_LEAD.fuel(), fuel / limits::LINEAR_LEAD.fuel().pow(2));
    let has_cases = || {
        pure.subformulas().iter().flat_map(Formula::children).any(|c| c.is_junction(Junction::Or))
    };
    let [by_tree, by_direct, by_lazy] = match () {
        () if lazy_leads => [fuel, lag, lead],
        () if is_nested || !has_cases() => [lead, lag, fuel],
        () => [lead, fuel, lag],
    };
    let mut table = [
        Row::new(&methods::TREE, true, by_tree, tree),
        Row::new(&methods::DIRECT, true, by_direct, direct),
        Row::new(&methods::LAZY, is_lazy, by_lazy, lazy),
    ];
    table.rotate_right(usize::from(lazy_leads));
    budget.schedule(2, table)
}

/// The others tend to give smaller results, so a direct one waits in proportion to its size. Its
/// first part counts more, since a short result of theirs is also much quicker to minimise.
fn handicap(result: &Formula, given: &Formula) -> u64 {
    let weight = |size: usize| (size + limits::LONG_FORMULA.get().min(3 * size)) as u64;
    let wait = |formula| limits::DIRECT_HANDICAP.fuel() * weight(size(formula));
    wait(result).min(wait(given) + limits::LONG_TRY_FUEL.fuel() / 2)
}

pub fn first_turn(formula: &Formula) -> u64 {
    limits::LINEAR_TURN.fuel() + limits::TURN_PER_NODE.fuel() * formula.subformulas().len() as u64
}

/// Whether the answer looks simpler than the messages on the way to it: it is propositional, or an
/// inner quantifier has more free variables than the whole.
fn suits_lazy(formula: &Formula) -> bool {
    let (free, (_, body)) = (formula.free_symbols(), open_existentials(formula));
    let inner = quantifiers(&body);
    let is_propositional = !free.is_empty() && free.iter().all(|var| *var.sort() == Sort::Bool);
    let mut alternations = inner.iter().filter(|q| **q != body.unsigned()).take(8);
    is_propositional || alternations.any(|q| q.free_symbols().len() > free.len())
}
