//! Terms for the variables of one step, by the simplest method that applies.

use super::bounds::Bounds;
use super::constructors::take_equations_apart;
use super::cover::Cover;
use super::parameters::Parameters;
use super::{
    Definitions, Failure, Found, arrays, candidates, is_arithmetic, is_linear, line, words,
};
use crate::budget::{Budget, Limited, Row};
use crate::eliminate::defining_equations;
use crate::formula::{Features, Formula, Sort, Term, Var};
use crate::limits::{self, methods};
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
        return Ok(of_number(var, body, &context, budget)?);
    }
    if let Some((linear, mut parameters)) = Parameters::hide(var, body) {
        let found = of_number(var, &linear, &Formula::constant(true), budget)?;
        return Ok(found.into_iter().map(|(var, term)| (var, parameters.restore(&term))).collect());
    }
    Ok(vec![(var.clone(), candidates::search(var, body, context, budget)?)])
}

/// For a linear body. Implicants give the smaller term, and test points are sure to be quick.
fn of_number(
    var: &Var,
    body: &Formula,
    context: &Formula,
    budget: &Budget,
) -> Limited<Definitions> {
    let mut cover = Cover::new(std::slice::from_ref(var), body, context, budget)?;
    let fuel = limits::WITNESS_TURN.fuel();
    let table = [
        Row::new(&methods::WITNESS_IMPLICANTS, true, fuel, |b: &Budget| cover.run(b).map(Some)),
        Row::new(&methods::WITNESS_POINTS, true, fuel, |b: &Budget| {
            line::definitions(var, body, b)
        }),
    ];
    Ok(budget.schedule(2, table)?.0)
}

/// A Boolean can be true wherever the body allows that.
fn truth(var: &Var, body: &Formula, context: &Formula, budget: &Budget) -> Limited<Formula> {
    let with = |value| body.substitute([(var.clone(), Term::Bool(Formula::constant(value)))]);
    let care = Formula::and([context.clone(), Formula::or([with(true), with(false)])]);
    smt::simplify(&with(true), &care, Effort::Quick, budget)
}
