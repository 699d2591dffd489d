//! What one step sends up, from the cheapest engine that takes its conjuncts.

use super::{Definitions, Failure, Found, completed, has_root, is_arithmetic, values};
use crate::budget::Budget;
use crate::eliminate::{Options, eliminate};
use crate::formula::{Features, Formula, Sort, Var};
use crate::linear::{self, is_constraint, is_difference};
use crate::nonlinear;
use crate::smt::{self, Effort};

/// Equivalent to `exists vars. body` wherever `context` holds, and without a quantifier.
/// `definitions` are the witnesses for `vars`.
pub fn message(
    vars: &[Var],
    body: &Formula,
    context: &Formula,
    definitions: &Definitions,
    budget: &Budget,
) -> Found<Formula> {
    let is_pure = vars.iter().all(is_arithmetic)
        && !body.has(Features::TERM_ITE | Features::APPLICATION | Features::QUANTIFIER);
    if is_pure && !body.has(Features::NONLINEAR) {
        let (mut rows, mut facts) = (body.conjuncts(), context.conjuncts());
        let is_real = !body.has(Features::COMPOUND) && vars.iter().all(|v| *v.sort() == Sort::Real);
        if rows.iter().all(|row| is_constraint(row) && (is_real || is_difference(row))) {
            facts.retain(|fact| is_constraint(fact) && !fact.has(Features::COMPOUND));
            rows.extend_from_slice(&facts);
            let projected = linear::project(&rows, vars, budget)?;
            return Ok(Formula::and(projected.into_iter().filter(|row| !facts.contains(row))));
        }
        let projected = smt::project(vars, body, context, budget)?;
        return Ok(smt::simplify(&projected, context, Effort::Quick, budget)?);
    }
    if is_pure && !body.has(Features::INTEGER | Features::COMPOUND) {
        return Ok(nonlinear::project(vars, body, context, budget)?);
    }
    let block = Formula::exists(vars.to_vec(), body.clone());
    let answer = eliminate(&block, &Options::default(), budget)?;
    if !answer.formula.has(Features::QUANTIFIER) {
        return Ok(answer.formula);
    }
    // The body at its witnesses is exact too, only longer.
    if let Some((var, _)) = definitions.iter().find(|(_, term)| has_root(term)) {
        let why = answer.reasons.into_iter().next().unwrap_or("a quantifier stays".into());
        return Err(Failure::NoTerm(var.clone(), why));
    }
    let instance = values(&completed(vars, definitions.clone())?).formula(body);
    Ok(smt::simplify(&instance, context, Effort::Quick, budget)?)
}
