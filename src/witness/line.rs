//! A term for one number in a linear formula, from the test points of Loos and Weispfenning (1993).
//!
//! One of them fits wherever any value does, so no solver has to find that the cases suffice. That
//! can take it exponential time, as it does for the greatest of many numbers.

use std::cmp::Ordering;
use std::slice::from_ref;

use super::Definitions;
use super::bounds::{Bounds, midpoint, slope};
use super::cases::{Case, chains};
use crate::budget::{Budget, Limited};
use crate::formula::{Formula, Poly, Relation, Rewriter, Term, Var, lift_ites};
use crate::hash::Set;

/// A literal with the variable, as `var relation root`.
struct Comparison {
    literal: Formula,
    relation: Relation,
    root: Poly,
}

/// `None` if `var` is under a rounding.
pub fn definitions(var: &Var, body: &Formula, budget: &Budget) -> Limited<Option<Definitions>> {
    let body = &lift_ites(body, budget)?;
    let Some(all) = comparisons(var, body) else { return Ok(None) };
    let (own, size) = (Poly::from(var.clone()), body.nodes().len() as u64);
    let point = |bounds: &[Formula]| Bounds::of(var, bounds).expect("they are bounds").point();
    let body_where = |truth: &dyn Fn(&Comparison) -> Formula| {
        let mut truths = Rewriter::default();
        all.iter().for_each(|each| truths.replace_formula(&each.literal, truth(each)));
        truths.formula(body)
    };
    // Only these can fail as the variable grows.
    let ends: Vec<_> = all.iter().filter(|each| each.relation.holds(Ordering::Less)).collect();
    let mut cases = Vec::new();
    for Comparison { relation, root, .. } in &all {
        budget.spend(4 * size)?;
        let from = |relation| Term::Number(point(&[Formula::compare(&own, relation, root)]));
        cases.push(match relation {
            Relation::Lt | Relation::Le => continue,
            Relation::Eq | Relation::Ge => Case::at(var, from(Relation::Ge), body),
            _ if var.is_int() => Case::at(var, from(Relation::Gt), body),
            _ => Case {
                guard: body_where(&|other| other.holds_just_above(root)),
                values: vec![Term::Number(halfway_to_next(root, &ends))],
            },
        });
    }
    let below = ends.iter().map(|end| Formula::compare(&own, Relation::Lt, &end.root));
    cases.push(Case {
        guard: body_where(&|each| Formula::constant(each.relation.holds(Ordering::Less))),
        values: vec![Term::Number(point(&Vec::from_iter(below)))],
    });
    cases.retain(|case| !case.guard.is_false());
    Ok(Some(chains(from_ref(var), cases)))
}

/// Each literal with the sign that it has in `body`.
fn comparisons(var: &Var, body: &Formula) -> Option<Vec<Comparison>> {
    let (mut pending, mut seen, mut found) = (vec![body.clone()], Set::default(), Vec::new());
    while let Some(next) = pending.pop() {
        if !seen.insert(next.clone()) {
            continue;
        }
        pending.extend(next.children().rev());
        if next.is_literal() && next.mentions(from_ref(var)) {
            let (poly, relation) = next.as_atom()?;
            let slope = slope(poly, var)?;
            let root = Poly::from(var.clone()) - poly.scale(&slope.reciprocal());
            let relation = if slope.sign().is_lt() { relation.mirrored() } else { relation };
            found.push(Comparison { literal: next, relation, root });
        }
    }
    Some(found)
}

impl Comparison {
    fn holds_just_above(&self, point: &Poly) -> Formula {
        match self.relation {
            Relation::Eq | Relation::Ne => Formula::constant(self.relation == Relation::Ne),
            Relation::Gt | Relation::Ge => Formula::compare(point, Relation::Ge, &self.root),
            Relation::Lt | Relation::Le => Formula::compare(point, Relation::Lt, &self.root),
        }
    }
}

/// Above `start`, and below each of the roots that are.
fn halfway_to_next(start: &Poly, ends: &[&Comparison]) -> Poly {
    let less = |a: &Poly, b: &Poly| Formula::compare(a, Relation::Lt, b);
    let next = ends.iter().fold(start + Poly::constant(2), |next, Comparison { root, .. }| {
        let is_nearer = Formula::and([less(start, root), less(root, &next)]);
        Term::ite(&is_nearer, Term::Number(root.clone()), Term::Number(next)).into_poly()
    });
    midpoint(start.clone(), next)
}
