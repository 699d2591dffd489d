//! Satisfiability of any formula: quantifiers are opened or eliminated, and the rest is searched.

use super::ground::{self, Verdict};
use super::options::Options;
use super::prepare::obstacles;
use super::prepare::presolve::presolve;
use super::prepare::purify::purify;
use super::prepare::scopes::open_existentials;
use super::{counterexamples, lazy, strategy};
use crate::budget::{Budget, Limited, Row};
use crate::formula::{Features, Formula, Model};
use crate::limits::methods;

enum Found {
    /// What the lazy search gives. A model is yet to be checked.
    Point(Option<Model>),
    Verdict(Verdict),
}

/// Decides whether some values of the free symbols and functions make `formula` true.
pub fn decide(formula: &Formula, options: &Options, budget: &Budget) -> Limited<Verdict> {
    let (_, body) = open_existentials(formula);
    if !body.has(Features::QUANTIFIER) {
        return ground::decide(&body, budget);
    }
    if counterexamples::applies(&body) {
        return with_words(&body, options, budget);
    }
    let pure = purify(&presolve(&body, budget)?, budget)?;
    if !lazy::applies(&pure) {
        return by_elimination(&body, options, budget);
    }
    let (mut root, fuel) = (lazy::Node::root(&pure), 8 * strategy::first_turn(&pure));
    let search = |budget: &Budget| Ok(Some(Found::Point(root.satisfy(budget)?)));
    let eliminate = |b: &Budget| Ok(Some(Found::Verdict(by_elimination(&body, options, b)?)));
    let table = [
        Row::new(&methods::LAZY, true, fuel, search),
        Row::new(&methods::ELIMINATION, true, fuel / 2, eliminate),
    ];
    let (found, method) = budget.schedule(4, table)?;
    budget.stats().record("method", method.name());
    match found {
        Found::Point(Some(model)) => confirm(model, &body, options, budget),
        Found::Point(None) => Ok(Verdict::Unsat),
        Found::Verdict(verdict) => Ok(verdict),
    }
}

fn with_words(formula: &Formula, options: &Options, budget: &Budget) -> Limited<Verdict> {
    let (mut instances, fuel) =
        (counterexamples::Instances::new(formula), strategy::first_turn(formula));
    let table = [
        Row::new(&methods::WORD_INSTANCES, true, fuel, |b: &Budget| instances.run(b)),
        Row::new(&methods::ELIMINATION, true, fuel, |b: &Budget| {
            by_elimination(formula, options, b).map(Some)
        }),
    ];
    let (verdict, method) = budget.schedule(4, table)?;
    budget.stats().record("method", method.name());
    Ok(verdict)
}

fn by_elimination(formula: &Formula, options: &Options, budget: &Budget) -> Limited<Verdict> {
    let eliminated = strategy::eliminate(formula, options, budget)?.formula;
    let (_, body) = open_existentials(&eliminated);
    Ok(match ground::decide(&body, budget)? {
        Verdict::Unknown(reason) => {
            Verdict::Unknown(obstacles::reasons(&body).into_iter().next().unwrap_or(reason))
        }
        verdict => verdict,
    })
}

/// Checks a rational model of a quantified formula, by eliminating with its values put in.
fn confirm(
    model: Model,
    formula: &Formula,
    options: &Options,
    budget: &Budget,
) -> Limited<Verdict> {
    let closed = strategy::eliminate(&model.instantiate(formula), options, budget)?.formula;
    Ok(ground::checked(model, &closed))
}
