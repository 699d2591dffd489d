//! A variable that is only between bounds, and in one inequality with maxima and minima.
//!
//! That side of the inequality is continuous and piecewise linear, so its least value is at a
//! breakpoint or a bound. That value is a term, where a sum of `n` absolute values has `2^n` cases.

use std::cmp::Ordering;

use crate::algebra::Rat;
use crate::budget::{Budget, Limited};
use crate::formula::{Extremum, Formula, Part, Poly, Relation, Rewriter, Term, Var};

/// `exists var. conjuncts`, if they have this shape. `has_it` says which nodes depend on `var`.
pub fn at_least_value(
    conjuncts: &[Formula],
    var: &Var,
    has_it: &dyn Fn(&Part) -> bool,
    budget: &Budget,
) -> Limited<Option<Formula>> {
    let Some(shape) = Shape::of(conjuncts, var, has_it) else { return Ok(None) };
    let Shape { lower, upper, varying, fixed, relation, .. } = &shape;
    let pairs =
        lower.iter().flat_map(|l| upper.iter().map(move |u| Formula::compare(l, Relation::Le, u)));
    let is_possible = Formula::and(pairs);
    let ends = [(lower, Relation::Ge), (upper, Relation::Le)]
        .map(|(all, r)| Extremum::among(all.iter().cloned(), r));
    let clamped = |point: &Poly| {
        let above =
            Extremum::among([point.clone()].into_iter().chain(ends[0].clone()), Relation::Ge);
        Extremum::among(above.into_iter().chain(ends[1].clone()), Relation::Le)
    };
    let mut points: Vec<_> = shape.breakpoints.iter().filter_map(clamped).collect();
    for (end, slope) in ends.iter().zip(&shape.outward_slopes) {
        match (end, slope.sign()) {
            (None, Ordering::Less) => return Ok(Some(is_possible)),
            (Some(end), Ordering::Less) => points.push(end.clone()),
            _ => {}
        }
    }
    budget.spend(10 * (points.len() * varying.terms().len() + lower.len() * upper.len()) as u64)?;
    let values = points.into_iter().map(|point| {
        let mut rewriter = Rewriter::default();
        rewriter.replace_var(var.clone(), Term::Number(point));
        rewriter.poly(varying)
    });
    let least = Extremum::among(values, Relation::Le);
    Ok(least.map(|least| Formula::and([is_possible, Formula::atom(least + fixed, *relation)])))
}

/// `lower <= var <= upper`, and `varying + fixed` is below zero as `relation` says.
struct Shape {
    lower: Vec<Poly>,
    upper: Vec<Poly>,
    varying: Poly,
    fixed: Poly,
    relation: Relation,
    breakpoints: Vec<Poly>,
    /// How `varying` changes far out, on the way down and on the way up.
    outward_slopes: [Rat; 2],
}

impl Shape {
    fn of(conjuncts: &[Formula], var: &Var, has_it: &dyn Fn(&Part) -> bool) -> Option<Shape> {
        let depends = |other: &Var| has_it(&Part::Var(other.clone()));
        // The slope of a polynomial that has the variable only as itself.
        let slope = |poly: &Poly| {
            let is_plain = poly.vars().all(|other| other == var || !depends(other));
            is_plain.then(|| poly.linear_coefficient(var).cloned().unwrap_or(Rat::ZERO))
        };
        let root = |poly: &Poly, slope: &Rat| {
            let root = Poly::from(var.clone()) - poly.scale(&slope.reciprocal());
            (!var.is_int() || root.is_integral()).then_some(root)
        };
        let (mut lower, mut upper, mut goals) = (Vec::new(), Vec::new(), Vec::new());
        for conjunct in conjuncts {
            let (poly, relation) = match conjunct.as_atom()? {
                (_, Relation::Eq | Relation::Ne) => return None,
                (poly, Relation::Gt) if poly.is_integral() => {
                    (Poly::constant(1) - poly, Relation::Le)
                }
                (poly, relation @ (Relation::Gt | Relation::Ge)) => (-poly, relation.mirrored()),
                (poly, relation) => (poly.clone(), relation),
            };
            match slope(&poly) {
                Some(_) if relation == Relation::Lt => return None,
                Some(slope) if slope.sign().is_lt() => lower.push(root(&poly, &slope)?),
                Some(slope) => upper.push(root(&poly, &slope)?),
                None => goals.push((poly, relation)),
            }
        }
        let [(goal, relation)] = &goals[..] else { return None };
        let own = goal.terms().iter().filter(|term| term.0.as_var().is_some_and(depends));
        let varying = Poly::from_terms(own.cloned());
        let (mut breakpoints, mut outward_slopes) = (Vec::new(), [Rat::ZERO, Rat::ZERO]);
        for (monomial, coefficient) in varying.terms() {
            let (mut slopes, mut is_maximum) = ([Rat::ONE, Rat::ONE], true);
            if monomial.as_var()? != var {
                let (condition, branches) = monomial.as_var()?.as_ite()?;
                let Extremum { relation, arguments: [a, b] } = Extremum::of(condition, branches)?;
                (slopes, is_maximum) = ([slope(a)?, slope(b)?], relation == Relation::Ge);
                if slopes[0] != slopes[1] {
                    breakpoints.push(root(&(a - b), &(&slopes[0] - &slopes[1]))?);
                }
            }
            slopes.sort();
            outward_slopes[0] -= &(coefficient * &slopes[usize::from(!is_maximum)]);
            outward_slopes[1] += &(coefficient * &slopes[usize::from(is_maximum)]);
        }
        let fixed = goal - &varying;
        Some(Shape {
            lower,
            upper,
            varying,
            fixed,
            relation: *relation,
            breakpoints,
            outward_slopes,
        })
    }
}
