//! Virtual substitution (Loos and Weispfenning 1993): a formula holds somewhere exactly if it holds
//! at minus infinity, at a weak lower bound, or just above a strict one. It keeps the Boolean
//! structure, so it wins where a normal form would be exponential.

use std::cmp::Ordering;

use crate::algebra::Rat;
use crate::formula::{Formula, Poly, Relation, Sort, Term, Var};

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum TestPoint {
    Infinity,
    At(Poly),
    JustPast(Poly),
}

/// The points to test when `var` comes from the infinity opposite to `heading`.
fn test_points(formula: &Formula, var: &Var, heading: Ordering) -> Vec<TestPoint> {
    let mut points = vec![TestPoint::Infinity];
    for next in formula.literals() {
        let Some((poly, relation)) = next.as_atom() else { continue };
        let Some(slope) = poly.linear_coefficient(var) else { continue };
        let after = if slope.sign() == heading { Ordering::Greater } else { Ordering::Less };
        let root = Poly::from(var.clone()) - poly.scale(&slope.reciprocal());
        match [after.reverse(), Ordering::Equal, after].map(|sign| relation.holds(sign)) {
            [false, true, _] => points.push(TestPoint::At(root)),
            [_, false, true] => points.push(TestPoint::JustPast(root)),
            _ => {}
        }
    }
    points.sort();
    points.dedup();
    points
}

fn fewest_test_points(formula: &Formula, var: &Var) -> (Vec<TestPoint>, Ordering) {
    let [up, down] = [Ordering::Greater, Ordering::Less].map(|h| (test_points(formula, var, h), h));
    if down.0.len() < up.0.len() { down } else { up }
}

/// Eliminates all of `vars`, or gives `None` if that would make over `most` nodes.
pub fn substitute_within(formula: &Formula, vars: &[Var], most: usize) -> Option<Formula> {
    let (mut pending, mut results, mut made) = (vec![(formula.clone(), vars)], Vec::new(), 0);
    while let Some((case, vars)) = pending.pop() {
        let Some((var, rest)) = vars.split_first() else {
            results.push(case);
            continue;
        };
        let copies =
            if *var.sort() == Sort::Bool { 2 } else { fewest_test_points(&case, var).0.len() };
        made += copies * case.subformulas().len();
        if made > most {
            return None;
        }
        let cases = substitute_test_points(&case, var);
        if cases.is_true() {
            return Some(cases);
        }
        pending.extend(cases.disjuncts().into_iter().map(|case| (case, rest)));
    }
    Some(Formula::or(results))
}

/// Eliminates a Boolean, or a real that occurs only linearly and outside other terms.
pub fn substitute_test_points(formula: &Formula, var: &Var) -> Formula {
    if *var.sort() == Sort::Bool {
        let with =
            |value| formula.substitute([(var.clone(), Term::Bool(Formula::constant(value)))]);
        return Formula::or([with(false), with(true)]);
    }
    let (points, heading) = fewest_test_points(formula, var);
    Formula::or(points.iter().map(|point| {
        formula.map_atoms(|atom| match atom.as_atom() {
            Some((poly, relation)) => match poly.linear_coefficient(var) {
                Some(slope) => atom_at(poly, relation, var, slope, point, heading),
                None => atom.clone(),
            },
            None => atom.clone(),
        })
    }))
}

fn atom_at(
    poly: &Poly,
    relation: Relation,
    var: &Var,
    slope: &Rat,
    point: &TestPoint,
    heading: Ordering,
) -> Formula {
    let after = if slope.sign() == heading { Ordering::Greater } else { Ordering::Less };
    let value_at = |root: &Poly| poly + (root - Poly::from(var.clone())).into_scaled(slope);
    match point {
        TestPoint::Infinity => Formula::constant(relation.holds(after.reverse())),
        TestPoint::At(root) => Formula::atom(value_at(root), relation),
        TestPoint::JustPast(root) => {
            // At the root itself, the atom takes the value that it has just after.
            let signs = [Ordering::Less, after, Ordering::Greater];
            match signs.map(|sign| relation.holds(sign)) {
                [true, true, false] => Formula::atom(value_at(root), Relation::Le),
                [true, false, false] => Formula::atom(value_at(root), Relation::Lt),
                [false, true, true] => Formula::atom(value_at(root), Relation::Ge),
                [false, false, true] => Formula::atom(value_at(root), Relation::Gt),
                [everywhere, ..] => Formula::constant(everywhere),
            }
        }
    }
}
