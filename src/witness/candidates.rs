//! A term for one variable of any theory, from nothing but models and substitution.
//!
//! Each model that no case covers yet picks the simplest candidate term that satisfies the body
//! there, or else the variable's own value. The body at that term is the guard of a new case.

use super::bounds::Bounds;
use super::cases::{Case, decision_list};
use super::roots::Points;
use super::{Failure, Found, any_value, arrays, constructors, is_arithmetic, roots, spelt, words};
use crate::budget::Budget;
use crate::eliminate::{Options, Verdict, decide, obstacle, solve};
use crate::formula::{
    Definition, Formula, Model, Part, Poly, Sort, Term, Var, dependents, lift_ites, postorder,
};
use crate::limits;

pub fn search(var: &Var, body: &Formula, context: &Formula, budget: &Budget) -> Found<Term> {
    if let Some(found) = roots::from_named_root(var, body, budget) {
        return found;
    }
    let case = |term: Term| Case::at(var, term, body);
    let finish = |cases| {
        let found = decision_list(std::slice::from_ref(var), cases, context, budget)?.pop();
        found.map_or_else(|| any_value(var), |(_, term)| Ok(term))
    };
    let obstacle = obstacle(var, &lift_ites(body, budget)?);
    if let Some(values) = few_values(var, body).filter(|_| obstacle.is_some()) {
        budget.spend((values.len() * body.nodes().len()) as u64)?;
        return finish(values.into_iter().map(case).filter(|own| !own.guard.is_false()).collect());
    }
    let terms = terms_of(var, body).into_iter().chain(words::candidates(var, body));
    let mut plain: Vec<_> = terms.map(case).collect();
    let mut failure = None;
    let mut take = |built: Found<Case>, plain: &mut Vec<Case>| {
        match built {
            Ok(case) => plain.push(case),
            // That shape may not be needed.
            Err(Failure::NoTerm(_, why)) => failure = Some(why),
            Err(stop) => return Err(stop),
        }
        Ok(())
    };
    for built in constructors::cases(var, body, budget) {
        take(built, &mut plain)?;
    }
    let mut shapes = arrays::cases(var, body, budget).into_iter().flatten();
    let mut points = Points::of(var, body, budget)?;
    // Where no engine can eliminate a number, a list of values seldom ends. Elsewhere each
    // disequation can rule out one value.
    let mut values_left = match obstacle {
        Some(_) if is_arithmetic(var) => 1,
        _ => limits::FEW_CASES.get() + body.atoms().len(),
    };
    let (mut cases, mut models) = (Vec::<Case>::new(), Vec::new());
    let why = loop {
        let uncovered = cases.iter().map(|case| !&case.guard);
        let open = Formula::and(uncovered.chain([body.clone(), context.clone()]));
        let model = match decide(&open, &Options::default(), budget)? {
            Verdict::Sat(model) => model,
            Verdict::Unknown(why) => break Some(why),
            Verdict::Unsat => return finish(cases),
        };
        budget.spend((plain.len() * body.nodes().len()) as u64)?;
        let value = model.value(&var.clone().into()).and_then(|value| spelt(&value, var.sort()));
        while !plain.iter().any(|case| model.holds(&case.guard) == Some(true))
            && let Some(built) = shapes.next()
        {
            take(built, &mut plain)?;
        }
        if let Some(place) = most_general(&plain, &model, &models) {
            cases.push(plain.remove(place));
        } else if let Some(point) = points.case_at(&model, budget)? {
            cases.push(point);
        } else if let Some(value) = value.filter(|_| values_left > 0) {
            values_left -= 1;
            cases.push(case(value));
        } else {
            break None;
        }
        models.push(model);
    };
    if let Some(found) = words::from_pieces(var, body, budget) {
        return found;
    }
    let obstacle = obstacle.filter(|_| !matches!(var.sort(), Sort::Theory(_)));
    let why = failure.or(obstacle).or(points.obstacle()).or(why);
    let why = why.unwrap_or("no term was found for all values of the other symbols".into());
    Err(Failure::NoTerm(var.clone(), why))
}

/// The integers that the constant bounds among the conjuncts leave for `var`, if those are few.
fn few_values(var: &Var, body: &Formula) -> Option<Vec<Term>> {
    let mut own = var.is_int().then(|| body.conjuncts())?;
    own.retain(|conjunct| {
        Bounds::of(var, std::slice::from_ref(conjunct)).is_some()
            && conjunct.as_atom().is_some_and(|(poly, _)| poly.variable_terms().len() == 1)
    });
    let [least, greatest] = Bounds::of(var, &own)?.ends()?;
    let width = (greatest - &least).as_constant()?.numerator().to_i64()?;
    let values = (0..=width).map(|step| Term::Number(&least + Poly::constant(step)));
    (width < limits::WITNESS_VALUES.get() as i64).then(|| values.collect())
}

/// Among the cases that hold in `model`, the first that holds in the most `earlier` ones. Many a term
/// fits one model by chance.
fn most_general(cases: &[Case], model: &Model, earlier: &[Model]) -> Option<usize> {
    let holds = |model: &Model, place: usize| model.holds(&cases[place].guard) == Some(true);
    let misses = |&place: &usize| earlier.iter().filter(|model| !holds(model, place)).count();
    (0..cases.len()).filter(|&place| holds(model, place)).min_by_key(misses)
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
