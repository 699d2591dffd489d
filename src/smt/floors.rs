//! Writes an answer without `to_int`, which many clients cannot read, where few cases do that.
//!
//! Put `t` for `floor(t)`, and ask at which values of `floor(t)` the formula then changes. If those
//! are few, they are listed, and `t` serves everywhere else.

use super::simplify::{Effort, simplify};
use super::size::{ATOM_WEIGHT, size};
use super::solver::Solver;
use super::solver::floor_bounds;
use crate::budget::{Budget, Limited};
use crate::formula::{Definition, Features, Formula, Part, Poly, Relation, Term, Var};
use crate::limits::{self, methods};

/// An equivalent formula that rounds no real, if there is a short one; else `formula` itself.
pub fn without_real_floors(formula: Formula, budget: &Budget) -> Limited<Formula> {
    let may_round = formula.has(Features::REAL) && formula.has(Features::COMPOUND);
    if !may_round || formula.has(Features::QUANTIFIER) {
        return Ok(formula);
    }
    // A listed value takes up to three atoms, and their mentions.
    let most = size(&formula) + 4 * ATOM_WEIGHT * limits::LISTED_VALUES.get();
    let listed = budget.attempt(&methods::LIST_VALUES, limits::LONG_TRY_FUEL.fuel(), |budget| {
        let mut current = formula.clone();
        while let Some((floor, argument)) = innermost_real_floor(&current) {
            let Some(cases) = list_values(&current, &floor, &argument, budget)? else {
                return Ok(None);
            };
            current = simplify(&cases, &Formula::constant(true), Effort::Thorough, budget)?;
            if size(&current) > most {
                return Ok(None);
            }
        }
        Ok(Some(current))
    })?;
    Ok(listed.flatten().unwrap_or(formula))
}

fn innermost_real_floor(formula: &Formula) -> Option<(Var, Poly)> {
    let is_real = |argument: &Poly| argument.variable_terms().iter().any(|t| !t.0.is_integral());
    formula.nodes().into_iter().filter_map(Part::into_var).find_map(|var| match var.definition() {
        Definition::Floor(argument) if is_real(argument) => Some((var.clone(), argument.clone())),
        _ => None,
    })
}

/// `None` if the floor matters at too many values.
fn list_values(
    formula: &Formula,
    floor: &Var,
    argument: &Poly,
    budget: &Budget,
) -> Limited<Option<Formula>> {
    let term = Poly::from(floor.clone());
    let at = |formula: &Formula, value: &Poly| {
        formula.substitute([(floor.clone(), Term::Number(value.clone()))])
    };
    // Inside another term only an integer may stand, and any will do.
    let relax = |atom: &Formula| {
        let relaxed = atom.as_atom().and_then(|(poly, relation)| {
            let change = (argument - &term).into_scaled(poly.linear_coefficient(floor)?);
            Some(Formula::atom(poly + change, relation))
        });
        at(relaxed.as_ref().unwrap_or(atom), &Poly::zero())
    };
    let mut solver = Solver::assuming(&!formula.iff(&formula.map_atoms(relax)));
    // Gives the floor a value even if it cancels out.
    solver.literal(&Formula::atom(term.clone(), Relation::Le));
    let mut values = Vec::new();
    while solver.check(&[], budget)? {
        if values.len() == limits::LISTED_VALUES.get() {
            return Ok(None);
        }
        let value = Poly::constant(solver.valuation().of(&term));
        solver.assert(&Formula::compare(&term, Relation::Ne, &value));
        values.push(value);
    }
    budget.spend((values.len() * size(formula)) as u64)?;
    let is_listed = Formula::or(values.iter().map(|value| floor_bounds(value, argument)));
    let by_cases = |atom: &Formula| {
        if at(atom, &Poly::zero()) == *atom {
            return atom.clone();
        }
        let case = |value| Formula::and([floor_bounds(value, argument), at(atom, value)]);
        Formula::or(values.iter().map(case).chain([Formula::and([!&is_listed, relax(atom)])]))
    };
    Ok(Some(formula.map_atoms(by_cases)))
}
