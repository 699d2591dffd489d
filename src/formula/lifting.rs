//! Lifts each `ite` on terms out of its atom: `p(ite(c, a, b))` is `ite(c, p(a), p(b))`.
//!
//! A bound on a maximum needs no condition: `max(a, b) <= c` is `a <= c` and `b <= c`.

use std::cmp::Ordering;

use super::{
    Extremum, Features, Formula, Junction, Part, Poly, Relation, Rewriter, Term, postorder,
};
use crate::budget::{Budget, Limited};
use crate::hash::Map;

/// A literal, as two simpler ones.
#[derive(Clone)]
enum Split {
    Cases(Formula, [Formula; 2]),
    Junction(Junction, [Formula; 2]),
}

pub fn lift_ites(formula: &Formula, budget: &Budget) -> Limited<Formula> {
    lift_ites_if(formula, &|_| true, budget)
}

/// Enters only the nodes that are `wanted`.
pub fn lift_ites_if(
    formula: &Formula,
    wanted: &dyn Fn(&Part) -> bool,
    budget: &Budget,
) -> Limited<Formula> {
    let has_ite = |part: &Part| part.features().has(Features::TERM_ITE) && wanted(part);
    let split = |literal: &Formula| split_ite(literal, has_ite);
    let (mut rewriter, mut lifted) = (Rewriter::default(), Map::default());
    // Inner literals come first, so the conditions in a literal are already clean.
    for part in postorder([formula.into()], has_ite) {
        if let Part::Formula(literal) = part
            && literal.is_literal()
        {
            let flat = lift(rewriter.formula_if(&literal, has_ite), split, &mut lifted, budget)?;
            rewriter.replace_formula(&literal, flat);
        }
    }
    Ok(rewriter.formula_if(formula, has_ite))
}

/// Lifts only the maxima and minima that are terms of a bound.
pub fn lift_extrema(formula: &Formula, budget: &Budget) -> Limited<Formula> {
    let (mut rewriter, mut lifted) = (Rewriter::default(), Map::default());
    for atom in formula.atoms() {
        rewriter.replace_formula(&atom, lift(atom.clone(), split_extremum, &mut lifted, budget)?);
    }
    Ok(rewriter.formula(formula))
}

fn lift(
    root: Formula,
    split: impl Fn(&Formula) -> Option<Split>,
    lifted: &mut Map<Formula, Formula>,
    budget: &Budget,
) -> Limited<Formula> {
    let mut pending = vec![(root.clone(), None)];
    while let Some((literal, parts)) = pending.pop() {
        budget.spend(2)?;
        let flat = match parts {
            Some(Split::Cases(test, [a, b])) => Formula::ite(&test, &lifted[&a], &lifted[&b]),
            Some(Split::Junction(junction, both)) => {
                Formula::join(junction, both.map(|part| lifted[&part].clone()))
            }
            None if lifted.contains_key(&literal) => continue,
            None => match split(&literal) {
                Some(parts) => {
                    let (Split::Cases(_, both) | Split::Junction(_, both)) = parts.clone();
                    pending.push((literal, Some(parts)));
                    pending.extend(both.map(|part| (part, None)));
                    continue;
                }
                None => literal.clone(),
            },
        };
        lifted.insert(literal, flat);
    }
    Ok(lifted[&root].clone())
}

/// By the condition of an outermost `ite`.
fn split_ite(literal: &Formula, has_ite: impl Fn(&Part) -> bool) -> Option<Split> {
    let mut outermost = None;
    let above = postorder([literal.into()], |part| {
        let is_open = outermost.is_none() && has_ite(part);
        let ite = part.as_var().filter(|var| is_open && var.as_ite().is_some());
        outermost = outermost.take().or(ite.cloned());
        is_open && ite.is_none()
    });
    let ite = outermost?;
    let (condition, branches) = ite.as_ite()?;
    let case = |value: &Term| {
        let mut rewriter = Rewriter::default();
        rewriter.replace_var(ite.clone(), value.clone());
        rewriter.formula_if(literal, |part| above.contains(part))
    };
    Some(Split::Cases(condition.clone(), branches.map(case)))
}

fn split_extremum(literal: &Formula) -> Option<Split> {
    let (poly, relation) =
        literal.as_atom().filter(|atom| !matches!(atom.1, Relation::Eq | Relation::Ne))?;
    poly.variable_terms().iter().find_map(|(term, coefficient)| {
        let var = term.as_var()?;
        let (condition, branches) = var.as_ite()?;
        let extremum = Extremum::of(condition, branches)?;
        let with = |argument: &Poly| {
            let change = (argument - Poly::from(var.clone())).into_scaled(coefficient);
            Formula::atom(poly + change, relation)
        };
        let rise_helps = relation.holds(coefficient.sign());
        let one_will_do = rise_helps == extremum.relation.holds(Ordering::Greater);
        let junction = if one_will_do { Junction::Or } else { Junction::And };
        Some(Split::Junction(junction, extremum.arguments.map(with)))
    })
}
