//! A term for one variable of any theory, from nothing but models and substitution.
//!
//! Each model that no case covers yet picks the simplest candidate term that satisfies the body
//! there, or else the variable's own value. The body at that term is the guard of a new case.

use super::cases::{Case, decision_list};
use super::roots::Points;
use super::{Failure, Found, any_value};
use crate::algebra::Real;
use crate::budget::Budget;
use crate::eliminate::{Options, Verdict, decide, obstacle, solve};
use crate::formula::{
    Definition, Formula, Model, Part, Poly, Sort, Term, Value, Var, dependents, postorder,
};
use crate::limits;

pub fn search(var: &Var, body: &Formula, context: &Formula, budget: &Budget) -> Found<Term> {
    let case = |term: Term| Case {
        guard: body.substitute([(var.clone(), term.clone())]),
        values: vec![term],
    };
    let mut plain: Vec<_> = terms_of(var, body).into_iter().map(case).collect();
    let mut points = Points::of(var, body, budget)?;
    // Where no engine can eliminate the variable, a list of values seldom ends.
    let obstacle = obstacle(var, body);
    let mut values_left = if obstacle.is_some() { 1 } else { limits::WITNESS_VALUES.get() };
    let mut cases = Vec::<Case>::new();
    loop {
        let uncovered = cases.iter().map(|case| !&case.guard);
        let open = Formula::and(uncovered.chain([body.clone(), context.clone()]));
        let model = match decide(&open, &Options::default(), budget)? {
            Verdict::Sat(model) => model,
            Verdict::Unsat => break,
            Verdict::Unknown(why) => {
                return Err(Failure::NoTerm(var.clone(), obstacle.unwrap_or(why)));
            }
        };
        if let Some(place) = plain.iter().position(|case| model.holds(&case.guard) == Some(true)) {
            cases.push(plain.remove(place));
        } else if let Some(point) = points.case_at(&model, budget)? {
            cases.push(point);
        } else if let Some(value) = written_value(var, &model).filter(|_| values_left > 0) {
            values_left -= 1;
            cases.push(case(value));
        } else {
            let why = obstacle.or_else(|| points.obstacle());
            let why = why.unwrap_or("no term was found for all values of the other symbols".into());
            return Err(Failure::NoTerm(var.clone(), why));
        }
    }
    let found = decision_list(std::slice::from_ref(var), cases, context, budget)?.pop();
    found.map_or_else(|| any_value(var), |(_, term)| Ok(term))
}

/// What an equation of `body` makes the variable, and then the other terms that could take its place.
fn terms_of(var: &Var, body: &Formula) -> Vec<Term> {
    let dependents = dependents(body, std::slice::from_ref(var));
    let parts = postorder([body.into()], |_| true);
    let equations = parts.iter().cloned().filter_map(Part::into_formula);
    let mut terms: Vec<_> = equations.filter_map(|equation| solve(&equation, var)).collect();
    let fits = |term: &Term| match term {
        Term::Number(poly) => *var.sort() == Sort::Real || var.is_int() && poly.is_integral(),
        Term::Element(other) => other.sort() == var.sort(),
        Term::Bool(_) => false,
    };
    let is_free = |term: &Term| !term.parts().iter().any(|part| dependents.contains(part));
    for other in parts.iter().filter_map(Part::as_var) {
        if let Definition::Apply(_, arguments) = other.definition() {
            terms.extend(arguments.iter().filter(|term| fits(term) && is_free(term)).cloned());
        }
    }
    terms
}

/// The variable's value, if a term can spell it.
fn written_value(var: &Var, model: &Model) -> Option<Term> {
    match model.value(&var.clone().into())? {
        Value::Number(Real::Rational(value)) => Some(Term::Number(Poly::constant(value))),
        Value::Number(_) => None,
        _ if matches!(var.sort(), Sort::Declared(_)) => None,
        value => Some(value.to_term(var.sort())),
    }
}
