//! Bound integers in products. That is undecidable in general, but not for an integer that
//!
//! - can simply be large, or must only avoid the roots of some polynomials, as in an identity;
//! - has few values, by its bounds, by what follows from them, or by a period;
//! - is linear in each atom, whatever its coefficient, or else is alone in it.

use std::collections::BTreeSet;

use super::obstacles::Occurrences;
use super::quotients;
use crate::algebra::{Int, Rat, Real};
use crate::budget::{Budget, Limited};
use crate::formula::{
    Features, Formula, Function, Numbering, Part, Poly, Relation, Rewriter, Term, Var, dependents,
};
use crate::integer::Expansion;
use crate::{limits, nonlinear};

/// Formulas whose disjunction is equivalent to `body` under the quantifier on `bound`, wherever the
/// literals of `context` hold. In each, one of `integers` is gone or is in no product.
pub fn cases(
    integers: &[Var],
    bound: &[Var],
    body: &Formula,
    context: &[Formula],
    budget: &Budget,
) -> Limited<Option<Vec<Formula>>> {
    budget.spend((integers.len() * body.nodes().len()) as u64)?;
    let plain: Vec<_> = integers.iter().filter(|var| is_outside_terms(var, body)).collect();
    if let Some(far) = plain.iter().find_map(|var| at_infinity(var, body)) {
        return Ok(Some(vec![far]));
    }
    let mut literals = body.conjuncts();
    literals.extend_from_slice(context);
    let Some(mut ranges) = nonlinear::integer_ranges(&literals, budget)? else {
        return Ok(Some(Vec::new()));
    };
    ranges.retain(|(var, _)| integers.contains(var));
    let narrowest = ranges.iter().min_by_key(|(_, [low, high])| high - low);
    let values =
        |most| narrowest.and_then(|(var, [low, high])| Some((var, between(low, high, most)?)));
    let first_values = || plain.iter().find_map(|&var| Some((var, first_values(var, body)?)));
    let mut tried = first_values().or_else(|| values(limits::FEW_CASES.get()));
    if tried.is_none() {
        for var in integers {
            if let Some(linear) = linearize(var, bound, body, budget)? {
                return Ok(Some(vec![linear]));
            }
        }
        tried = values(limits::EXPANDED_VALUES.get());
    }
    let Some((var, values)) = tried else {
        let periodic = integers.chunks(1).find_map(|var| Expansion::of(var, body));
        return periodic.map(|each| Ok(each.disjunction(budget)?.disjuncts())).transpose();
    };
    let mut cases = at_each(std::slice::from_ref(body), var, values, budget)?;
    // A case might define a squared integer, and put a division under the square.
    for (other, [low, high]) in ranges.iter().filter(|own| own.0 != *var) {
        let is_squared =
            |atom: &Formula| atom_with(other, atom).is_some_and(|own| own.0.degree_in(other) > 1);
        if body.atoms().iter().any(is_squared)
            && let Some(values) = between(low, high, limits::EXPANDED_VALUES.get() / cases.len())
        {
            cases = at_each(&cases, other, values, budget)?;
        }
    }
    Ok(Some(cases))
}

/// The integers from `low` to `high`, unless they are more than `most`.
fn between(low: &Int, high: &Int, most: usize) -> Option<Vec<Poly>> {
    let last = (high - low).to_i64().filter(|&last| last < most as i64)?;
    Some((0..=last).map(|step| Poly::constant(low + Int::from(step))).collect())
}

fn at_each(
    cases: &[Formula],
    var: &Var,
    values: Vec<Poly>,
    budget: &Budget,
) -> Limited<Vec<Formula>> {
    let mut results = Vec::new();
    for case in cases {
        budget.spend((2 * values.len() * case.nodes().len()) as u64)?;
        let at = |value: &Poly| case.substitute([(var.clone(), Term::Number(value.clone()))]);
        results.extend(values.iter().map(at));
    }
    Ok(results)
}

/// Whether `var` is under no other term, and under no quantifier.
fn is_outside_terms(var: &Var, body: &Formula) -> bool {
    dependents(body, std::slice::from_ref(var)).iter().all(|part| match part {
        Part::Var(term) => term == var,
        Part::Formula(formula) => formula.binders().is_empty(),
    })
}

fn atom_with<'a>(var: &Var, literal: &'a Formula) -> Option<(&'a Poly, Relation)> {
    literal.as_atom().filter(|(poly, _)| poly.degree_in(var) > 0)
}

/// The body far out on a side where each literal holds if it does anywhere.
fn at_infinity(var: &Var, body: &Formula) -> Option<Formula> {
    [false, true].into_iter().find_map(|downwards| {
        let mut far = Rewriter::default();
        for literal in body.literals() {
            let Some((poly, relation)) = atom_with(var, &literal) else { continue };
            let mut coefficients = poly.coefficients_in(var);
            let there = if relation == Relation::Ne {
                Formula::or(coefficients.into_iter().map(|own| Formula::atom(own, Relation::Ne)))
            } else {
                let sign = coefficients.pop()?.as_constant()?.sign();
                let flips = downwards && coefficients.len() % 2 == 1;
                let holds = relation.holds(if flips { sign.reverse() } else { sign });
                holds.then(|| Formula::constant(true))?
            };
            far.replace_formula(&literal, there);
        }
        Some(far.formula(body))
    })
}

/// If `var` only has to avoid roots within its bounds: more values from each lower bound than there
/// can be roots.
fn first_values(var: &Var, body: &Formula) -> Option<Vec<Poly>> {
    let (mut lows, mut roots) = (Vec::new(), 0_u64);
    for conjunct in body.conjuncts() {
        if let Some((poly, relation @ (Relation::Le | Relation::Gt))) = atom_with(var, &conjunct) {
            let at_most_zero =
                if relation == Relation::Le { poly.clone() } else { Poly::constant(1) - poly };
            let [rest, slope] = &at_most_zero.coefficients_in(var)[..] else { return None };
            let slope = slope.as_constant().filter(|_| poly.is_integral())?;
            if slope.sign().is_lt() {
                lows.push(-rest.scale(&slope.reciprocal()).floor());
            }
            continue;
        }
        for literal in conjunct.literals() {
            if let Some((poly, relation)) = atom_with(var, &literal) {
                roots += u64::from((relation == Relation::Ne).then(|| poly.degree_in(var))?);
            }
        }
    }
    let count = (roots + 1) * lows.len() as u64;
    let from = |low: Poly| (0..=roots as i64).map(move |step| &low + Poly::constant(step));
    (1..=limits::LISTED_VALUES.fuel())
        .contains(&count)
        .then(|| lows.into_iter().flat_map(from).collect())
}

/// An equivalent body in which nothing blocks `var`, and no other `bound` variable has gone under a
/// division.
fn linearize(
    var: &Var,
    bound: &[Var],
    body: &Formula,
    budget: &Budget,
) -> Limited<Option<Formula>> {
    if body.has(Features::QUANTIFIER) {
        return Ok(None);
    }
    let (mut solved, unknown) = (Rewriter::default(), Poly::from(var.clone()));
    let is_free =
        |poly: &Poly| !Term::Number(poly.clone()).symbols().iter().any(|s| bound.contains(s));
    for atom in body.atoms() {
        let Some((poly, relation)) = atom_with(var, &atom) else { continue };
        budget.spend(8 * poly.terms().len() as u64)?;
        let linear = match &poly.coefficients_in(var)[..] {
            [_, slope] if slope.as_constant().is_some() => continue,
            [rest, slope] if is_free(rest) && is_free(slope) => match relation {
                Relation::Eq => solve_equation(&unknown, slope, &-rest),
                Relation::Lt => !solve_bound(&unknown, &-slope, rest),
                _ => solve_bound(&unknown, slope, &-rest),
            },
            _ if poly.vars().all(|own| own == var) => solve_alone(var, poly, relation, budget)?,
            _ => return Ok(None),
        };
        solved.replace_formula(&atom, linear);
    }
    let linear = solved.formula(body);
    Ok((!Occurrences::in_formula(&linear).obstacles.contains_key(var)).then_some(linear))
}

fn divide_whole(function: &Function, dividend: &Poly, divisor: &Poly) -> Poly {
    Term::apply(function, [dividend, divisor].map(|own| Term::Number(own.clone())).into())
        .into_poly()
}

/// `slope * unknown = value`.
fn solve_equation(unknown: &Poly, slope: &Poly, value: &Poly) -> Formula {
    let is_zero = |poly: &Poly| Formula::atom(poly.clone(), Relation::Eq);
    let (root, excess) = if slope.is_integral() && value.is_integral() {
        let root = divide_whole(&Function::IntDivide, value, slope);
        (root, divide_whole(&Function::IntModulo, value, slope))
    } else {
        let root = quotients::divide(value.clone(), slope.clone()).floor();
        (root.clone(), root * slope - value)
    };
    let solved = Formula::and([is_zero(&excess), is_zero(&(unknown - root))]);
    Formula::ite(&is_zero(slope), &is_zero(value), &solved)
}

/// `slope * unknown <= value`.
fn solve_bound(unknown: &Poly, slope: &Poly, value: &Poly) -> Formula {
    let [most, least] = if slope.is_integral() && value.is_integral() {
        // This rounds down for a positive divisor, and up for a negative one.
        [(); 2].map(|()| divide_whole(&Function::IntDivide, value, slope))
    } else {
        let quotient = quotients::divide(value.clone(), slope.clone());
        [quotient.floor(), -(-quotient).floor()]
    };
    let cases = [
        (Relation::Gt, Formula::compare(unknown, Relation::Le, &most)),
        (Relation::Lt, Formula::compare(unknown, Relation::Ge, &least)),
        (Relation::Eq, Formula::atom(value.clone(), Relation::Ge)),
    ];
    Formula::or(cases.map(|(sign, case)| Formula::and([Formula::atom(slope.clone(), sign), case])))
}

/// The formula with bounds in the place of each atom that has powers of one integer alone.
pub fn without_lone_powers(formula: &Formula, budget: &Budget) -> Limited<Formula> {
    let mut solved = Rewriter::default();
    for atom in formula.atoms() {
        if let Some((poly, relation)) = atom.as_atom().filter(|(poly, _)| poly.degree() > 1)
            && let [var] = &poly.distinct_vars()[..]
            && var.is_int()
        {
            solved.replace_formula(&atom, solve_alone(var, poly, relation, budget)?);
        }
    }
    Ok(solved.formula(formula))
}

/// An atom in `var` alone, as the stretches of integers between its roots on which it holds.
fn solve_alone(var: &Var, poly: &Poly, relation: Relation, budget: &Budget) -> Limited<Formula> {
    let roots = Real::roots(&Numbering::new(vec![var.clone()]).multi(poly), budget)?;
    let starts: BTreeSet<_> =
        roots.iter().flat_map(|root| [root.floor(), root.floor() + Int::ONE]).collect();
    let holds_at = |point: &Int| {
        let terms =
            poly.terms().iter().map(|(term, value)| value * Rat::from(point.pow(term.degree())));
        relation.holds(terms.fold(Rat::ZERO, |sum, term| sum + term).sign())
    };
    let mut holds = holds_at(&starts.first().map_or(Int::ZERO, |first| first - Int::ONE));
    let mut formula = Formula::constant(holds);
    for start in starts {
        budget.spend(poly.terms().len() as u64)?;
        if holds != holds_at(&start) {
            holds = !holds;
            let after = Formula::compare(&var.clone().into(), Relation::Ge, &Poly::constant(start));
            formula =
                if holds { Formula::or([formula, after]) } else { Formula::and([formula, !after]) };
        }
    }
    Ok(formula)
}
