//! Virtual substitution (Loos and Weispfenning 1993): a formula holds somewhere exactly if it holds
//! at minus infinity, at a weak lower bound, or just above a strict one. For an integer those are
//! the first whole values that each bound allows (Cooper 1972). It keeps the Boolean structure, so
//! it wins where a normal form would be exponential.

use std::cmp::Ordering;

use crate::algebra::Rat;
use crate::formula::{Features, Formula, Part, Poly, Relation, Rewriter, Sort, Term, Var};
use crate::formula::{dependents, postorder};

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum TestPoint {
    Infinity,
    At(Poly),
    JustPast(Poly),
}

/// A literal that changes its value at one point.
struct Bound {
    literal: Formula,
    slope: Rat,
    root: Poly,
}

/// The bounds on `var`, if the formula depends on it through those alone. One in the condition of an
/// `ite` is listed with both signs.
fn bounds(formula: &Formula, var: &Var) -> Option<Vec<Bound>> {
    let mut literals = formula.literals();
    if formula.has(Features::COMPOUND | Features::NONLINEAR) {
        let dependents = dependents(formula, std::slice::from_ref(var));
        let is_dependent = |inner: &Var| dependents.contains(&Part::Var(inner.clone()));
        let is_plain = |poly: &Poly| {
            poly.linear_coefficient(var).is_some()
                && poly.vars().filter(|inner| is_dependent(inner)).count() == 1
        };
        for part in &dependents {
            let mut is_parent = false;
            part.each_child(&mut |child| is_parent |= matches!(child, Part::Var(v) if v == *var));
            let atom = if let Part::Formula(atom) = part { atom.as_atom() } else { None };
            if is_parent && !atom.is_some_and(|(poly, _)| is_plain(poly)) {
                return None;
            }
        }
        let terms = dependents.iter().filter(|part| matches!(part, Part::Var(_))).cloned();
        let inside = postorder(terms, |part| dependents.contains(part));
        let inside = inside.into_iter().filter_map(Part::into_formula);
        literals.extend(inside.flat_map(|atom| [!&atom, atom]));
    }
    let bound = |literal: Formula| {
        let (poly, _) = literal.as_atom()?;
        let slope = poly.linear_coefficient(var)?.clone();
        let root = Poly::from(var.clone()) - poly.scale(&slope.reciprocal());
        Some(Bound { literal, slope, root })
    };
    Some(literals.into_iter().filter_map(bound).collect())
}

/// The points to test when `var` comes from the infinity opposite to `heading`.
fn test_points(bounds: &[Bound], var: &Var, heading: Ordering) -> Vec<TestPoint> {
    let forward = Rat::from(heading as i32);
    let mut points = vec![TestPoint::Infinity];
    for Bound { literal, slope, root } in bounds {
        let Some((_, relation)) = literal.as_atom() else { continue };
        let after = if slope.sign() == heading { Ordering::Greater } else { Ordering::Less };
        let truths = [after.reverse(), Ordering::Equal, after].map(|sign| relation.holds(sign));
        points.push(match (truths, var.is_int()) {
            ([false, true, _], false) => TestPoint::At(root.clone()),
            ([_, false, true], false) => TestPoint::JustPast(root.clone()),
            ([false, true, _], true) => {
                TestPoint::At(root.scale(&-&forward).floor().into_scaled(&-&forward))
            }
            ([_, false, true], true) => {
                let next = root.scale(&forward).floor() + Poly::constant(1);
                TestPoint::At(next.into_scaled(&forward))
            }
            _ => continue,
        });
    }
    points.sort();
    points.dedup();
    points
}

/// The cases that eliminate one variable.
enum Cases {
    Truths,
    Points { bounds: Vec<Bound>, points: Vec<TestPoint>, heading: Ordering },
}

impl Cases {
    fn of(formula: &Formula, var: &Var) -> Option<Cases> {
        if *var.sort() == Sort::Bool {
            return Some(Cases::Truths);
        }
        let bounds = bounds(formula, var)?;
        let [up, down] =
            [Ordering::Greater, Ordering::Less].map(|h| (test_points(&bounds, var, h), h));
        let (points, heading) = if down.0.len() < up.0.len() { down } else { up };
        Some(Cases::Points { bounds, points, heading })
    }

    fn count(&self) -> usize {
        if let Cases::Points { points, .. } = self { points.len() } else { 2 }
    }

    fn disjunction(&self, formula: &Formula, var: &Var) -> Formula {
        let Cases::Points { bounds, points, heading } = self else {
            let with =
                |value| formula.substitute([(var.clone(), Term::Bool(Formula::constant(value)))]);
            return Formula::or([with(false), with(true)]);
        };
        Formula::or(points.iter().map(|point| {
            let mut rewriter = Rewriter::default();
            for bound in bounds {
                rewriter.replace_formula(&bound.literal, bound.at(point, *heading));
            }
            rewriter.formula(formula)
        }))
    }
}

/// Eliminates all of `vars` from a formula without quantifiers. Gives `None` if that would make over
/// `most` nodes, or if one of them is in a product or an argument of another term.
pub fn substitute_within(formula: &Formula, vars: &[Var], most: usize) -> Option<Formula> {
    let (mut pending, mut results, mut made) = (vec![(formula.clone(), vars)], Vec::new(), 0);
    while let Some((case, vars)) = pending.pop() {
        let Some((var, rest)) = vars.split_first() else {
            results.push(case);
            continue;
        };
        let cases = Cases::of(&case, var)?;
        made += cases.count() * case.nodes().len();
        if made > most {
            return None;
        }
        let cases = cases.disjunction(&case, var);
        if cases.is_true() {
            return Some(cases);
        }
        pending.extend(cases.disjuncts().into_iter().map(|case| (case, rest)));
    }
    Some(Formula::or(results))
}

/// The oracle that other engines are tested against.
#[cfg(test)]
pub fn substitute_test_points(formula: &Formula, var: &Var) -> Formula {
    Cases::of(formula, var).expect("it occurs in bounds alone").disjunction(formula, var)
}

impl Bound {
    fn at(&self, point: &TestPoint, heading: Ordering) -> Formula {
        let Some((_, relation)) = self.literal.as_atom() else { unreachable!("it is an atom") };
        let after = if self.slope.sign() == heading { Ordering::Greater } else { Ordering::Less };
        let value_at = |root: &Poly| (root - &self.root).into_scaled(&self.slope);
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
}
