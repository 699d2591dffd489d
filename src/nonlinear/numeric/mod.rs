//! Intervals and guesses: methods that settle many satisfiability problems long before algebra
//! would, though none settles all. Floats only propose, and every finding is exact.

mod descent;
mod float;
mod linearization;
mod propagation;
mod rounding;
mod subdivision;
#[cfg(test)]
mod tests;

use descent::Descent;
use linearization::Linearization;
use propagation::Network;
use subdivision::Subdivision;

use super::cad::Decision;
use crate::algebra::{Int, Rat};
use crate::budget::{Budget, Limited, Row};
use crate::formula::{Formula, Model, Var};
use crate::limits::{self, Method, methods};

/// What a method has learnt about a formula, or about some literals that are part of an implicant.
pub enum Finding {
    Covering(Decision),
    /// The literals hold here.
    Point(Model),
    /// These among the literals have no common point.
    Core(Vec<Formula>),
    /// The formula's model, if it has one.
    Settled(Option<Model>),
}

impl From<Decision> for Finding {
    fn from(decision: Decision) -> Finding {
        Finding::Covering(decision)
    }
}

fn has_low_degree(formula: &Formula) -> bool {
    let is_low = |degree: u32| degree as usize <= limits::NUMERIC_DEGREE.get();
    formula.atoms().iter().filter_map(Formula::as_atom).all(|(poly, _)| is_low(poly.degree()))
}

/// A turn of a search that need not end, and so gives way after one very long turn. `start` makes
/// the state that `run` goes on with.
fn turns<S: Send>(
    method: &'static Method,
    start: impl Fn(&Budget) -> Limited<Option<S>> + Send,
    run: fn(&mut S, &Budget) -> Limited<Option<Finding>>,
) -> impl FnMut(&Budget) -> Limited<Option<Finding>> + Send {
    let mut state = None;
    move |budget| {
        let turn = |budget: &Budget| {
            if state.is_none() {
                state = start(budget)?;
            }
            state.as_mut().map_or(Ok(None), |state| run(state, budget))
        };
        Ok(budget.attempt(method, limits::NUMERIC_FUEL.fuel(), turn)?.flatten())
    }
}

/// The fuel for a guess while coverings get `fuel`. Their chances fall with each variable.
fn share(formula: &Formula, fuel: u64) -> u64 {
    let even = limits::GUESSING_VARIABLES.fuel();
    fuel * (formula.free_symbols().len() as u64).min(2 * even) / even
}

/// The rows for a formula over real symbols and for `literals`, beside a covering that has `fuel`.
pub fn rows<'a>(
    formula: &'a Formula,
    literals: &'a [Formula],
    fuel: u64,
) -> [Option<Row<'a, Finding>>; 3] {
    let share = share(formula, fuel);
    let (split, descend, linearize) =
        (&methods::SUBDIVISION, &methods::DESCENT, &methods::LINEARIZATION);
    let mut rows = [
        Row::new(
            split,
            true,
            fuel / 2,
            turns(split, |b| Subdivision::new(literals, b), Subdivision::run),
        ),
        Row::new(descend, true, share, turns(descend, |b| Descent::new(formula, b), Descent::run)),
        Row::new(
            linearize,
            true,
            share,
            turns(linearize, |b| Linearization::new(formula, b), Linearization::run),
        ),
    ];
    // A formula without squares is likely a template, whose multipliers need few values.
    let atoms = formula.atoms();
    let terms = atoms.iter().filter_map(Formula::as_atom).flat_map(|atom| atom.0.terms());
    if terms.flat_map(|term| term.0.powers()).all(|power| power.1 == 1) {
        rows.swap(1, 2);
    }
    rows
}

/// The rows for a formula over symbols of which some are integers. `conjuncts` are its own, and
/// `verdict` gets its model, if it has one.
pub fn integer_rows<'a, T: 'a>(
    formula: &'a Formula,
    conjuncts: &'a [Formula],
    fuel: u64,
    verdict: fn(Option<Model>) -> T,
) -> [Option<Row<'a, T>>; 2] {
    let read = move |finding| match finding {
        Finding::Settled(model) => Some(verdict(model)),
        Finding::Point(model) => Some(verdict(Some(model))),
        Finding::Core(_) => Some(verdict(None)),
        Finding::Covering(_) => None,
    };
    let (first, second) = (&methods::SUBDIVISION, &methods::LINEARIZATION);
    let mut split = turns(first, |b| Subdivision::new(conjuncts, b), Subdivision::run);
    let mut linearize = turns(second, |b| Linearization::new(formula, b), Linearization::run);
    [
        Row::new(first, true, fuel, move |b: &Budget| Ok(split(b)?.and_then(read))),
        Row::new(second, true, fuel, move |b: &Budget| Ok(linearize(b)?.and_then(read))),
    ]
}

/// One try by each of the methods that take a whole formula: its model, if that settles it.
pub fn settle(formula: &Formula, fuel: u64, budget: &Budget) -> Limited<Option<Option<Model>>> {
    let share = share(formula, fuel);
    let descend = |b: &Budget| Descent::new(formula, b)?.map_or(Ok(None), |mut own| own.run(b));
    let linearize =
        |b: &Budget| Linearization::new(formula, b)?.map_or(Ok(None), |mut own| own.run(b));
    let mut finding = budget.attempt(&methods::DESCENT, share, descend)?.flatten();
    if finding.is_none() {
        finding = budget.attempt(&methods::LINEARIZATION, share, linearize)?.flatten();
    }
    Ok(if let Some(Finding::Settled(model)) = finding { Some(model) } else { None })
}

/// An integer, with its least and its greatest value.
type IntegerRange = (Var, [Int; 2]);

/// What propagation leaves to each integer that `literals` bound on both sides. `None` if they have
/// no common point.
pub fn integer_ranges(literals: &[Formula], budget: &Budget) -> Limited<Option<Vec<IntegerRange>>> {
    let network = Network::new(Network::vars_of(literals), literals, budget)?;
    let Ok(ranges) = network.start(&[], budget)? else { return Ok(None) };
    let bounded = network.vars.iter().zip(ranges).filter_map(|(var, known)| {
        let [low, high] = known.range.ends();
        var.is_int().then_some((var.clone(), [low.map(Rat::ceil)?, high.map(Rat::floor)?]))
    });
    Ok(Some(bounded.collect()))
}
