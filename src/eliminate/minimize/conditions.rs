//! Simplifies the conditions of `ite` terms, which the simplifier does not look into.
//!
//! Substituting a program's steps into each other nests `ite`s in conditions, as in
//! `ite(c, 1, 0) = 0`. Lifted on its own, such a condition is often short, and the same as others.

use crate::budget::{Budget, Limited};
use crate::formula::{Features, Formula, Part, Rewriter, Var, lift_ites};
use crate::hash::Set;
use crate::limits::{self, methods};
use crate::smt::{self, Effort};

/// An equivalent formula that is no larger.
pub fn with_plain_conditions(formula: &Formula, budget: &Budget) -> Limited<Formula> {
    if !formula.has(Features::TERM_ITE) {
        return Ok(formula.clone());
    }
    let (nodes, mut seen) = (formula.nodes(), Set::default());
    let ites = nodes.iter().filter_map(Part::as_var).filter_map(Var::as_ite);
    let mut nested: Vec<_> = ites.map(|(condition, _)| condition.unsigned()).collect();
    nested.retain(|own| own.has(Features::TERM_ITE) && seen.insert(own.clone()));
    if nested.is_empty() {
        return Ok(formula.clone());
    }
    let work = |budget: &Budget| {
        let mut rewriter = Rewriter::default();
        for condition in &nested {
            let rebuilt = rewriter.inside(condition);
            let lifted = lift_ites(&rebuilt, budget)?;
            let plain = smt::simplify(&lifted, &Formula::constant(true), Effort::Quick, budget)?;
            rewriter.replace_formula(condition, std::cmp::min_by_key(plain, rebuilt, smt::size));
        }
        Ok(rewriter.formula(formula))
    };
    let fuel = limits::SHORT_TRY_FUEL.fuel() + limits::LIFTING_FUEL.fuel() * nodes.len() as u64;
    let plain = budget.attempt(&methods::PLAIN_CONDITIONS, fuel, work)?;
    Ok(plain.into_iter().chain([formula.clone()]).min_by_key(smt::size).expect("it has one"))
}
