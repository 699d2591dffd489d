//! Real root classification (Yang, Hou and Zeng, 1996): finishes a triangular case without a
//! decomposition of the parameters' space. It brings the case down to the roots of one polynomial in
//! one variable, and counts them.

use super::root_count::Counter;
use crate::algebra::Rat;
use crate::budget::{Budget, Limited};
use crate::formula::{AuxiliaryKind, Formula, Junction, Poly, Sort, Term, Var};
use crate::nonlinear::cad::PrenexFormula;
use crate::nonlinear::facts::Facts;
use crate::nonlinear::polys::{factorise, has_any, leading_coefficient, product, split_equations};
use crate::nonlinear::simplifier::Simplifier;
use crate::nonlinear::step::{by_critical_points, steps};
use crate::nonlinear::substitution::separate;
use crate::substitution::{Place, Signs, TestPoint, condition, roots};

/// A [`super::Finish`].
pub fn classify(
    vars: &[Var],
    case: &Formula,
    context: &Formula,
    budget: &Budget,
) -> Limited<Vec<Formula>> {
    let (inside, outside) = separate(vars, case);
    let known = Formula::and([context.clone(), outside.clone()]);
    let facts = Simplifier::within(&Formula::and([context.clone(), case.clone()])).facts;
    let cases = if let Some(cases) = parametrise_conic(vars, &inside, &facts, budget)? {
        cases
    } else if let Some(step) = steps(vars, &inside, &facts, budget)?.first() {
        step.cases(&inside, budget)?
    } else if let Some(cases) = split(&inside) {
        cases
    } else if let [var] = vars
        && let Some(cases) = count(var, &inside, &known, budget)?
    {
        cases
    } else if let Some(step) = by_critical_points(vars, &inside, &facts, true, budget)? {
        step.cases(&inside, budget)?
    } else {
        vec![PrenexFormula::exists(vars.to_vec(), inside, known).solve(budget)?]
    };
    Ok(cases.into_iter().map(|case| Formula::and([outside.clone(), case])).collect())
}

/// The cases of the first conjunct that is a disjunction.
fn split(body: &Formula) -> Option<Vec<Formula>> {
    let mut rest = body.conjuncts();
    let place = rest.iter().position(|part| part.is_junction(Junction::Or))?;
    let cases = rest.remove(place).disjuncts().into_iter();
    Some(cases.map(|case| Formula::and(rest.iter().cloned().chain([case]))).collect())
}

/// Takes a conjunction of atoms with an equation, or with one inequality. Gives the answer where the
/// degree of that is full, and the case where it drops.
fn count(
    var: &Var,
    body: &Formula,
    known: &Formula,
    budget: &Budget,
) -> Limited<Option<Vec<Formula>>> {
    let conjuncts = body.conjuncts();
    let mut atoms: Vec<_> = conjuncts.iter().filter_map(condition).collect();
    debug_assert_eq!(atoms.len(), conjuncts.len());
    atoms.sort_by_key(|&(poly, signs)| {
        (signs != Signs::ZERO, signs.is_symmetric(), poly.degree_in(var))
    });
    let ((poly, signs), rest) = (atoms[0], &atoms[1..]);
    // An open set that is not empty has a point off the roots of a polynomial that is not zero.
    let is_open = !signs.has_zero() && rest.iter().all(|atom| atom.1 == Signs::NONZERO);
    if signs != Signs::ZERO && !rest.is_empty() && !is_open {
        return Ok(None);
    }
    let (f, leading) = (poly.coefficients_in(var), leading_coefficient(poly, var));
    let mut simplifier = Simplifier::within(known);
    let is_full = simplifier.simplify(&Signs::NONZERO.of(leading.clone()), budget)?;
    simplifier.assume(&is_full.conjuncts());
    let (mut counter, one) = (Counter { simplifier, budget }, [Poly::constant(1)]);
    let others = Formula::and(rest.iter().map(|(poly, signs)| signs.of((*poly).clone())));
    let answer = if is_full.is_false() {
        is_full.clone()
    } else if signs == Signs::ZERO {
        let conditions: Vec<_> = rest.iter().map(|a| (a.0.coefficients_in(var), a.1)).collect();
        counter.roots(&f, &one, &conditions)?.positive()
    } else {
        let far = TestPoint { guard: Formula::constant(true), place: Place::Infinity(true) };
        let crosses = match signs.has_zero() {
            _ if f.len() % 2 == 0 || signs == Signs::NONZERO => Formula::constant(true),
            true => counter.roots(&f, &one, &[])?.positive(),
            false => counter.odd_roots(&f)?.positive(),
        };
        let somewhere = Formula::or([signs.of(leading.clone()), crosses]);
        Formula::and([somewhere, far.apply(&others, var, budget)?])
    };
    let tail = poly - leading * Poly::from(var.clone()).pow(poly.degree_in(var));
    let dropped = Formula::and([!&is_full, signs.of(tail), others]);
    Ok(Some(vec![Formula::and([is_full, answer]), dropped]))
}

/// Takes two variables on a conic with a rational point, and puts the slope of a line through that
/// point in the place of one. The other is then linear, so no square root comes in.
///
/// The conic is `z^2 = l m`, where `z` is linear in `y`, and `l` and `m` in `x`. Either `l` and `z` are
/// zero, or `z = t l` and `t^2 l = m` for some `t`.
fn parametrise_conic(
    vars: &[Var],
    body: &Formula,
    facts: &Facts,
    budget: &Budget,
) -> Limited<Option<Vec<Formula>>> {
    let (equations, others) = split_equations(body);
    let others = Formula::and(others);
    let ([x, y], [conic]) = (vars, equations.as_slice()) else { return Ok(None) };
    let is_curved = |atom: &Formula| {
        condition(atom).is_some_and(|(poly, _)| vars.iter().any(|var| poly.degree_in(var) > 1))
    };
    if vars.iter().any(|var| conic.degree_in(var) != 2) || !others.atoms().iter().any(is_curved) {
        return Ok(None);
    }
    let in_y = conic.coefficients_in(y);
    let [constant, linear, square] = [&in_y[0], &in_y[1], &in_y[2]];
    let discriminant = product(linear, linear, budget)?
        - product(square, constant, budget)?.into_scaled(&Rat::from(4));
    if has_any(square, vars) || discriminant.degree_in(x) > 2 {
        return Ok(None);
    }
    let factors = factorise(&discriminant, budget)?.1;
    let Some((l, _)) = factors.iter().find(|factor| factor.0.degree_in(x) == 1) else {
        return Ok(None);
    };
    // Squares that are not zero go into the slope, which keeps the degrees low.
    let (mut m, mut unit) = (Poly::constant(1), Poly::constant(1));
    for (factor, power) in &factors {
        let is_unit = !has_any(factor, vars) && !facts.signs(factor).has_zero();
        let halves = if is_unit { power / 2 } else { 0 };
        unit = product(&unit, &factor.pow(halves), budget)?;
        m = product(&m, &factor.pow(power - 2 * halves - u32::from(factor == l)), budget)?;
    }
    let first = |poly: &Poly| poly.terms()[0].1.clone();
    m = m.scale(&(first(&discriminant) / (first(l) * first(&m) * first(&unit).pow(2))));
    let slope = y.auxiliary(AuxiliaryKind::Scratch, Sort::Real);
    let (t, doubled) = (Poly::from(slope.clone()), square.scale(&Rat::from(2)));
    let mut cases = Vec::new();
    for (z, curve) in [(&t * l * unit, &t * &t * l - m), (Poly::zero(), l.clone())] {
        for (guard, surd) in roots(&[linear - z, doubled.clone()], Signs::NONZERO, &|poly| {
            if *poly == Poly::zero() { Signs::ZERO } else { Signs::ALL }
        }) {
            let there = TestPoint { guard, place: Place::At(surd) }.apply(&others, y, budget)?;
            let case = Formula::and([there, Signs::ZERO.of(curve.clone())]);
            cases.push(case.substitute([(slope.clone(), Term::from(y.clone()))]));
        }
    }
    let flat = constant + linear * Poly::from(y.clone());
    cases.push(Formula::and([Signs::ZERO.of(square.clone()), Signs::ZERO.of(flat), others]));
    Ok(Some(cases))
}
