//! What is cheap and can only narrow a formula: like quantifiers merge, and each block's unit
//! literals and plain definitions are substituted.

use super::equations::{Values, solve_equations};
use super::extrema::define_extrema;
use super::scopes::{Scopes, quantifiers};
use super::units::propagate_units;
use crate::budget::{Budget, Limited};
use crate::eliminate::lists::merge;
use crate::formula::{Features, Formula, Part, Rewriter, Var, postorder};
use crate::hash::{Map, Set};
use crate::limits::{self, methods};

/// An equivalent formula.
pub fn presolve(formula: &Formula, budget: &Budget) -> Limited<Formula> {
    let nodes = formula.nodes().len() as u64;
    let work = |budget: &Budget| {
        // Most passes only look, and a look takes time too.
        budget.spend(nodes)?;
        let formula = propagate_units(&merge_blocks(formula), budget)?;
        let mut results = Rewriter::default();
        for quantifier in quantifiers(&formula) {
            let (vars, body) =
                presolve_quantifier(&quantifier, &mut results, Values::Narrow, budget)?;
            results.replace_formula(&quantifier, Formula::exists(vars, body));
        }
        Ok(results.formula_where(&formula, Features::QUANTIFIER))
    };
    let fuel = limits::TURN_PER_NODE.fuel() * nodes;
    Ok(budget.attempt(&methods::PRESOLVE, fuel, work)?.unwrap_or_else(|| formula.clone()))
}

/// The variables that a quantifier still needs, and its body. `results` has the inner quantifiers'.
pub fn presolve_quantifier(
    quantifier: &Formula,
    results: &mut Rewriter,
    allowed: Values,
    budget: &Budget,
) -> Limited<(Vec<Var>, Formula)> {
    let body = results.formula_where(&quantifier.body(), Features::QUANTIFIER);
    let mut vars = quantifier.binders().to_vec();
    let body = define_extrema(&vars, &body);
    let body = presolve_block(&mut vars, body, allowed, budget)?;
    let occurring: Set<_> = postorder([Part::from(&body)], |_| true).into_iter().collect();
    vars.retain(|var| occurring.contains(&Part::Var(var.clone())));
    budget.spend(occurring.len() as u64).map(|()| (vars, body))
}

/// An equivalent body, once the variables that it defines are taken out of `vars`.
pub fn presolve_block(
    vars: &mut Vec<Var>,
    mut body: Formula,
    allowed: Values,
    budget: &Budget,
) -> Limited<Formula> {
    for round in 0..limits::PROPAGATION_ROUNDS.get() {
        let count = vars.len();
        body = solve_equations(vars, &body, allowed, budget)?;
        if round > 0 && vars.len() == count {
            break;
        }
        body = propagate_units(&body, budget)?;
    }
    Ok(body)
}

/// Moves the variables of each `exists` that is a conjunct of another's body to that one.
pub fn merge_blocks(formula: &Formula) -> Formula {
    let (scopes, mut results) = (Scopes::of(formula), Rewriter::default());
    let mut inherited: Map<&Formula, Vec<Var>> = Map::default();
    for quantifier in &scopes.quantifiers {
        let body = results.formula_where(&quantifier.body(), Features::QUANTIFIER);
        let mut vars = inherited.remove(quantifier).unwrap_or_default();
        vars.extend_from_slice(quantifier.binders());
        let scope = scopes.movable(quantifier).filter(|scope| scope.is_conjunct);
        let merged = match scope.and_then(|scope| scope.inside.as_ref()) {
            Some(outer) => {
                merge(inherited.entry(outer).or_default(), vars);
                body
            }
            None => {
                vars.sort_unstable();
                Formula::exists(vars, body)
            }
        };
        results.replace_formula(quantifier, merged);
    }
    results.formula_where(formula, Features::QUANTIFIER)
}
