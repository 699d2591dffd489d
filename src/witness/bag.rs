//! Terms for the variables of one step, by the simplest method that applies.

use super::bounds::Bounds;
use super::constructors::take_equations_apart;
use super::cover::Cover;
use super::parameters::Parameters;
use super::{Definitions, Failure, Found, arrays, candidates, is_arithmetic, is_linear, words};
use crate::budget::{Budget, Limited};
use crate::eliminate::defining_equations;
use crate::formula::{Features, Formula, Sort, Term, Var};
use crate::smt::{self, Effort};

/// Terms that satisfy `body` wherever `context` holds and some values of `vars` do. There is just
/// one variable unless `body` is linear.
pub fn definitions(
    vars: &[Var],
    body: &Formula,
    context: &Formula,
    budget: &Budget,
) -> Found<Definitions> {
    let [var] = vars else { return Ok(Cover::new(vars, body, context, budget)?.run(budget)?) };
    if body.has(Features::QUANTIFIER) {
        return Err(Failure::NoTerm(var.clone(), "it depends on a quantifier that stays".into()));
    }
    let body = &take_equations_apart(var, &arrays::opened(var, body, budget)?, budget)?;
    if !body.mentions(vars) {
        return Ok(Vec::new());
    }
    if let Some(bounds) = Bounds::of(var, &body.conjuncts()) {
        return Ok(vec![(var.clone(), Term::Number(bounds.point()))]);
    }
    let (defined, _) = defining_equations(&mut vars.to_vec(), body, budget)?;
    if !defined.is_empty() {
        return Ok(defined);
    }
    if let Some(solution) = words::solution(var, body) {
        return Ok(vec![(var.clone(), solution)]);
    }
    if *var.sort() == Sort::Bool {
        return Ok(vec![(var.clone(), Term::Bool(truth(var, body, context, budget)?))]);
    }
    if is_arithmetic(var) && is_linear(body) {
        let context = Formula::and(context.conjuncts().into_iter().filter(is_linear));
        return Ok(Cover::new(vars, body, &context, budget)?.run(budget)?);
    }
    if let Some((linear, mut parameters)) = Parameters::hide(var, body) {
        let found = Cover::new(vars, &linear, &Formula::constant(true), budget)?.run(budget)?;
        return Ok(found.into_iter().map(|(var, term)| (var, parameters.restore(&term))).collect());
    }
    Ok(vec![(var.clone(), candidates::search(var, body, context, budget)?)])
}

/// A Boolean can be true wherever the body allows that.
fn truth(var: &Var, body: &Formula, context: &Formula, budget: &Budget) -> Limited<Formula> {
    let with = |value| body.substitute([(var.clone(), Term::Bool(Formula::constant(value)))]);
    let care = Formula::and([context.clone(), Formula::or([with(true), with(false)])]);
    smt::simplify(&with(true), &care, Effort::Quick, budget)
}
