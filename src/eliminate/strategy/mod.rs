//! The choice between eliminating innermost first, along the tree, and lazily from the outside.
//!
//! Neither is always the faster, and each can be exponentially slower, so they take turns on
//! growing budgets. Both keep what they have finished.

mod polynomial;
mod prenex;
#[cfg(test)]
mod tests;

use super::innermost::Walk;
use super::lazy;
use super::minimize::Draft;
use super::options::Options;
use super::prepare::purify::purify;
use super::prepare::scopes::{open_existentials, quantifiers};
use crate::budget::{Budget, Limited, Method, Rounds};
use crate::formula::{Features, Formula};
use crate::hash::Set;
use crate::linear;

/// The first turn's fuel, for each node of the formula and besides.
const FUEL_PER_NODE: u64 = 2000;
const BASE_FUEL: u64 = 100_000;

pub fn eliminate(formula: &Formula, options: &Options, budget: &Budget) -> Limited<Draft> {
    if !formula.has(Features::QUANTIFIER) {
        return Ok(formula.clone().into());
    }
    let formula = purify(formula, budget)?;
    if formula.has(Features::NONLINEAR) {
        return polynomial::eliminate(&formula, options, budget);
    }
    let mut walk = Walk::new(&formula);
    if options.fixes_method() || is_conjunctive(&formula) || !lazy::applies(&formula) {
        return walk.run(options, budget);
    }
    let (vars, body) = open_existentials(&formula);
    let mut root = None;
    let mut outside_in = |_, budget: &Budget| {
        let root = root.get_or_insert_with(|| lazy::Node::root(vars.clone(), &body));
        Ok(Some(root.enumerate(budget)?.into()))
    };
    let mut inside_out = |_, budget: &Budget| walk.run(options, budget).map(Some);
    let mut methods: [Method<Draft>; 2] = [&mut inside_out, &mut outside_in];
    if widens_inward(&formula, &body) {
        methods.reverse();
    }
    let fuel = BASE_FUEL + FUEL_PER_NODE * formula.subformulas().len() as u64;
    budget.alternate(Rounds { fuel, growth: 4, lead: 3 }, methods)
}

/// Whether it is built from real constraints by conjunction and `exists` alone.
fn is_conjunctive(formula: &Formula) -> bool {
    let mut pending = vec![formula.clone()];
    let mut seen = Set::default();
    while let Some(next) = pending.pop() {
        if next.is_negated() && !linear::is_constraint(&next) {
            return false;
        }
        pending.extend(
            next.children().filter(|c| !linear::is_constraint(c) && seen.insert(c.clone())),
        );
    }
    !formula.has(Features::INTEGER)
}

/// Whether quantifiers alternate, and an inner one has more free variables than the whole.
/// `body` is what is left once the outermost `exists` are opened.
fn widens_inward(formula: &Formula, body: &Formula) -> bool {
    let outer = formula.free_symbols().len();
    let inner = quantifiers(body);
    inner.iter().filter(|q| **q != body.unsigned()).take(8).any(|q| q.free_symbols().len() > outer)
}
