//! A block's elimination as steps that can be read in both directions, and the methods that find one.

use std::ops::Range;

use super::buckets::Buckets;
use super::cover::Cover;
use super::{Definitions, Failure, is_arithmetic, is_linear};
use crate::budget::{Budget, Limited, Row};
use crate::formula::{Features, Formula, Var};
use crate::limits::{self, methods};
use crate::linear::is_constraint;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Output {
    /// Only the definitions count, so a message without bound variables is not worked out.
    Witness,
    Certificate,
}

/// Replaces some conjuncts with a message. Where the `assumed` conjuncts hold, the `used` ones imply
/// those `made`; and those, with the `definitions`, imply the `used` ones.
#[derive(Default)]
pub struct Step {
    pub definitions: Definitions,
    pub used: Vec<usize>,
    /// They stay, and have none of the variables that are defined here.
    pub assumed: Vec<usize>,
    pub made: Range<usize>,
}

pub struct Derivation {
    /// Those of the body, and then those of each message. Steps refer to their places.
    pub conjuncts: Vec<Formula>,
    pub steps: Vec<Step>,
    /// The step whose message is the block's answer, in whatever form that is given.
    pub last: Step,
}

impl Derivation {
    /// From the root down. A variable whose value does not matter may be missing.
    pub fn definitions(&self) -> Definitions {
        let steps = self.steps.iter().chain([&self.last]).rev();
        steps.flat_map(|step| step.definitions.iter().cloned()).collect()
    }
}

/// Of `exists vars. and conjuncts`. If some variable has no term, the budget's refusal names it.
pub fn derive(
    vars: &[Var],
    conjuncts: Vec<Formula>,
    output: Output,
    budget: &Budget,
) -> Limited<Derivation> {
    let mut buckets = Buckets::new(vars, conjuncts.clone(), output);
    if !conjuncts.iter().all(is_linear) || !vars.iter().all(is_arithmetic) {
        // The tree may reach `y` before `x` in `x = y^3`, where only `x` has a term.
        let found = buckets.run(budget).or_else(|failure| match failure {
            Failure::NoTerm(..) => {
                let mut buckets = Buckets::new(vars, conjuncts, output);
                if buckets.substitute_all(budget)? { buckets.run(budget) } else { Err(failure) }
            }
            stop => Err(stop),
        });
        return found.map_err(|failure| failure.into_stop(budget));
    }
    let body = Formula::and(conjuncts.iter().cloned());
    let is_polyhedron = !body.has(Features::INTEGER | Features::COMPOUND)
        && body.conjuncts().iter().all(is_constraint);
    let fuel = limits::LINEAR_TURN.fuel() + limits::TURN_PER_NODE.fuel() * conjuncts.len() as u64;
    let tree =
        |budget: &Budget| buckets.run(budget).map(Some).map_err(|fault| fault.into_stop(budget));
    let mut cover = None;
    let whole = |budget: &Budget| {
        if cover.is_none() {
            cover = Some(Cover::new(vars, &body, &Formula::constant(true), budget)?);
        }
        let definitions = cover.as_mut().expect("it has begun").run(budget)?;
        let last = Step { definitions, used: (0..conjuncts.len()).collect(), ..Step::default() };
        Ok(Some(Derivation { conjuncts: conjuncts.clone(), steps: Vec::new(), last }))
    };
    let table = [
        Row::new(&methods::WITNESS_TREE, true, limits::WITNESS_LEAD.fuel() * fuel, tree),
        Row::new(&methods::WITNESS_CASES, !is_polyhedron, fuel, whole),
    ];
    Ok(budget.schedule(2, table)?.0)
}
