//! Quantifier blocks, the dynamic program over bags, and the choice of engine.
//!
//! docs/architecture.md lists the modules from the top down.

mod assuming;
mod bags;
mod baselines;
mod counterexamples;
mod decide;
mod direct;
mod existential;
mod ground;
mod innermost;
mod instantiate;
mod interpolate;
mod lazy;
mod lists;
mod minimize;
mod options;
mod outlines;
mod plan;
mod prepare;
mod resolve;
mod strategy;
#[cfg(test)]
mod tests;
mod trace;

pub use assuming::{eliminate_assuming, fixed_values, simplify_assuming, simplify_term_assuming};
pub use ground::{Incremental, Standing, Verdict, without_functions};
pub use instantiate::decide;
pub use interpolate::{NoInterpolant, interpolate};
pub use options::{
    Decomposer, Engine, Form, Options, Order, Redundancy, Repeats, TreeDecomposition,
};
pub use outlines::{outline_formula, outline_graph};
pub use plan::{Block, Plan};
pub use prepare::definitions::solve;
pub use prepare::equations::defining_equations;
pub use prepare::obstacles::obstacle;
pub use prepare::scopes::open_existentials;
pub use trace::{BagCost, Outline, Progress, Trace};

use crate::budget::{Budget, Limited};
use crate::formula::Formula;
use minimize::finish;

/// A formula equivalent to the one given.
pub struct Answer {
    pub formula: Formula,
    /// Why each quantifier that is still there had to stay.
    pub reasons: Vec<String>,
}

/// Eliminates every quantifier that can be, and minimises the result.
pub fn eliminate(formula: &Formula, options: &Options, budget: &Budget) -> Limited<Answer> {
    let options = &resolve::resolve(formula, options, budget)?;
    let draft =
        budget.stats().time("eliminate", || strategy::eliminate(formula, options, budget))?;
    let formula =
        budget.stats().time("minimize", || finish(draft, options, budget))?.fold_literals();
    Ok(Answer { reasons: prepare::obstacles::reasons(&formula), formula })
}

/// Shrinks a formula, and treats its quantified parts as atoms.
pub fn simplify(formula: &Formula, options: &Options, budget: &Budget) -> Limited<Formula> {
    finish(formula.fold_literals().into(), options, budget)
}
