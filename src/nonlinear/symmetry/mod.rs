//! "Without loss of generality", proved (Harrison 2009; Iwane and Anai 2017).
//!
//! If a flow of the bound variables keeps the body true, a witness may slide along it. So the body
//! can be cut down to a hyperplane that every orbit meets, which fixes one variable. What is left
//! may have a symmetry again.

mod fields;
#[cfg(test)]
mod tests;

use fields::{Field, symmetries};

use super::facts::Facts;
use super::polys::{has_any, occurring, solve_linear};
use super::simplifier::Simplifier;
use crate::algebra::Rat;
use crate::budget::{Budget, Limited};
use crate::formula::{Formula, Poly, Var};
use crate::hash::{Map, Set};
use crate::substitution::Signs;

/// In the order in which they are used up, so that each leaves the later ones intact.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Motion {
    Translation,
    Rotation,
    Shear,
    Scaling,
}

/// Each orbit that satisfies the body meets a zero of one of the forms.
struct Slice {
    motion: Motion,
    forms: Vec<Poly>,
}

/// Formulas in fewer of `vars`, one of which has a witness wherever `body` does. There is only one,
/// unless it `may_split`. `None` if no symmetry is of use.
pub fn fix(
    vars: &[Var],
    body: &Formula,
    may_split: bool,
    budget: &Budget,
) -> Limited<Option<Vec<Formula>>> {
    let (mut pending, mut done, mut has_fixed) = (vec![body.clone()], Vec::new(), false);
    // The other coordinates of the points that have begun to be placed.
    let mut begun: Set<Var> = Set::default();
    let mut uses: Map<Var, Vec<usize>> = Map::default();
    for (place, atom) in body.atoms().iter().enumerate() {
        atom.free_symbols().into_iter().for_each(|var| uses.entry(var).or_default().push(place));
    }
    while let Some(case) = pending.pop() {
        let case = solve_linear(vars, &case, budget)?;
        let fields = symmetries(&occurring(vars, &case), &case, budget)?;
        let mut simplifier = Simplifier::within(&case);
        let mut slices = Vec::new();
        for field in &fields {
            budget.spend(4 * field.0.len() as u64)?;
            slices.extend(field.0.keys().filter_map(|v| slice(field, v, vars, &simplifier.facts)));
        }
        slices.retain(|slice| may_split || slice.forms.len() <= 1);
        // A point is placed in full before the next, and one that is used often is placed first.
        let rank = |slice: &Slice| {
            let moved = || slice.forms.iter().flat_map(Poly::vars);
            let is_fresh = !moved().any(|var| begun.contains(var));
            let often = std::cmp::Reverse(moved().map(|var| uses[var].len()).min());
            (
                slice.motion,
                slice.forms.len(),
                moved().count(),
                is_fresh,
                often,
                moved().min().cloned(),
            )
        };
        let Some(Slice { motion, forms }) = slices.into_iter().min_by_key(rank) else {
            done.push(case);
            continue;
        };
        has_fixed = true;
        // A point's coordinates turn into each other, and tend to be in the same atoms.
        if motion == Motion::Rotation {
            begun.extend(fields.iter().flat_map(|field| field.rate(&forms[0]).distinct_vars()));
        } else if let Some(own) = forms.iter().flat_map(Poly::vars).next() {
            begun.extend(uses.keys().filter(|var| uses[*var] == uses[own]).cloned());
        }
        let is_split = forms.len() > 1;
        simplifier.facts.forget_since(0);
        for form in forms {
            let next = Formula::and([case.clone(), Signs::ZERO.of(form)]);
            let next = solve_linear(vars, &next, budget)?;
            // Factors show that a coordinate is not zero, and which cases are empty.
            pending.push(if is_split { simplifier.simplify(&next, budget)? } else { next });
        }
    }
    Ok(has_fixed.then_some(done))
}

/// Where the path of `var` must pass, if it is a line, a sine or an exponential.
fn slice(field: &Field, var: &Var, vars: &[Var], facts: &Facts) -> Option<Slice> {
    let (position, velocity) = (Poly::from(var.clone()), &field.0[var]);
    if velocity.degree() == 0 {
        return Some(Slice { motion: Motion::Translation, forms: vec![position] });
    }
    let velocity = velocity.scale(&velocity.terms()[0].1.reciprocal());
    let multiple = |poly: &Poly| {
        let factor = &poly.terms().first()?.1;
        (*poly == velocity.scale(factor)).then(|| factor.sign())
    };
    let (acceleration, signs) = (field.rate(&velocity), facts.signs(&velocity));
    let (motion, forms) = if acceleration == Poly::zero() {
        if signs.has_zero() && !has_any(&velocity, vars) {
            return None;
        }
        (
            Motion::Shear,
            signs.has_zero().then_some(velocity).into_iter().chain([position]).collect(),
        )
    } else if multiple(&acceleration).is_some() {
        let values = [0, -1, 1].map(Rat::from).into_iter().filter(|value| signs.has(value.sign()));
        (Motion::Scaling, values.map(|value| &velocity - Poly::constant(value)).collect())
    } else if multiple(&field.rate(&acceleration))?.is_lt() {
        (Motion::Rotation, vec![velocity])
    } else {
        return None;
    };
    Some(Slice { motion, forms })
}
