//! Satisfiability where elimination leaves quantifiers, as it does over uninterpreted functions.
//!
//! Functions that the axioms determine, or leave to choice, are taken out. The other axioms are
//! instantiated. The problem is undecidable, so the work has a limit.

mod arrays;
mod axioms;
mod completion;
mod ground_terms;
mod matching;
mod quantifier;
mod search;
mod selection;
#[cfg(test)]
mod tests;
mod witness;

use super::decide::decide as decide_by_elimination;
use super::ground::Verdict;
use super::options::Options;
use super::prepare::scopes::open_existentials;
use crate::budget::{Budget, Limited, Row};
use crate::formula::{Features, Formula, Model, Sort, Value, Var, index_of};
use crate::limits::{self, methods};
use axioms::Axioms;
use search::Search;

const NESTED: &str = "a model has an uninterpreted sort inside another sort";

/// Decides whether some values of the free symbols and functions make `formula` true.
pub fn decide(formula: &Formula, options: &Options, budget: &Budget) -> Limited<Verdict> {
    let obstacle = match decide_by_elimination(formula, options, budget)? {
        Verdict::Unknown(obstacle) => obstacle,
        verdict => return Ok(verdict),
    };
    let (_, body) = open_existentials(formula);
    if !body.has(Features::QUANTIFIER) || !methods::INSTANTIATION.is_on() {
        return Ok(Verdict::Unknown(obstacle));
    }
    let (fuel, work) = (limits::INSTANTIATION_FUEL.fuel(), |b: &_| instantiate(&body, options, b));
    let reason = match budget.attempt(&methods::INSTANTIATION, fuel, work)? {
        Some(Verdict::Unknown(reason)) => reason,
        Some(verdict) => return Ok(verdict),
        None => "instantiation reached its limit on work".into(),
    };
    Ok(Verdict::Unknown(if reason == obstacle { reason } else { format!("{obstacle}; {reason}") }))
}

fn instantiate(formula: &Formula, options: &Options, budget: &Budget) -> Limited<Verdict> {
    if let Some(verdict) = arrays::decide(formula, options, budget)? {
        return Ok(verdict);
    }
    let mut axioms = Axioms::of(formula);
    axioms.remove_functions(options, budget)?;
    let rest = axioms.formula();
    let (mut any, mut small) =
        (Search::new(&rest, options), Search::for_small_model(&rest, options));
    let (fuel, has_sorts) = (limits::TRY_FUEL.fuel() / 4, search::binds_elements(&rest));
    let table = [
        Row::new(&methods::MODEL_BASED, true, fuel, |b: &Budget| any.run(b).map(Some)),
        Row::new(&methods::FINITE_MODELS, has_sorts, fuel / 4, |budget: &Budget| {
            Ok(Some(small.run(budget)?).filter(|verdict| matches!(verdict, Verdict::Sat(_))))
        }),
    ];
    let mut model = match budget.schedule(2, table)?.0 {
        Verdict::Sat(model) => model,
        verdict => return Ok(verdict),
    };
    // Such a value may hold members that the universe lacks.
    if formula.has(Features::NESTED_ELEMENT) && !model.universes.is_empty() {
        return Ok(Verdict::Unknown(NESTED.into()));
    }
    axioms.restore_functions(&mut model, options, budget)?;
    // Without a term for each function, the model can only be held against what elimination left.
    let claim = if model.unwritten.is_empty() { formula } else { &rest };
    for conjunct in claim.conjuncts() {
        match solve(&!conjunct, &[], &model, options, budget)? {
            Verdict::Unsat => {}
            Verdict::Sat(_) => {
                return Ok(Verdict::Unknown("the model that was found failed its check".into()));
            }
            unknown => return Ok(unknown),
        }
    }
    Ok(Verdict::Sat(model))
}

/// Values of `vars` that make `formula` true, where `model` gives all else its meaning. Nothing but
/// arithmetic is left then, so no instantiation is needed.
fn solve(
    formula: &Formula,
    vars: &[Var],
    model: &Model,
    options: &Options,
    budget: &Budget,
) -> Limited<Verdict> {
    let Some(arithmetic) = model.arithmetize(formula, vars) else {
        return Ok(Verdict::Unknown(NESTED.into()));
    };
    budget.spend(3 * arithmetic.nodes().len() as u64 + formula.nodes().len() as u64)?;
    let found = match decide_by_elimination(&arithmetic, options, budget)? {
        Verdict::Sat(found) => found,
        verdict => return Ok(verdict),
    };
    let value = |var: &Var| match (found.value(&index_of(var).into()), var.sort()) {
        (Some(Value::Number(index)), Sort::Declared(_)) => {
            Value::Element(index.floor().to_i64().expect("an index is in range") as usize)
        }
        (value, _) => value.expect("a symbol has a value"),
    };
    let symbols = vars.iter().map(|var| (var.clone(), value(var))).collect();
    Ok(Verdict::Sat(Model { symbols, ..Model::default() }))
}
