//! The smallest equivalent formula that a bounded effort finds.

use super::contextual::prune;
use super::cover::{Covering, Cubes};
use super::factoring::{factored, flat};
use super::size::size;
use crate::budget::{Budget, Limited};
use crate::formula::{Features, Formula, Junction, independent_parts};
use crate::linear;

/// A conjunction with more rows times columns than this is minimised by the sparse solver.
const DENSE_CELLS: usize = 1 << 20;
const DENSE_COLUMNS: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effort {
    /// For a message that the next bag consumes.
    Quick,
    /// For a formula that someone reads.
    Thorough,
}

/// Equivalent to `formula` wherever `context` holds, and no larger.
pub fn simplify(
    formula: &Formula,
    context: &Formula,
    effort: Effort,
    budget: &Budget,
) -> Limited<Formula> {
    if formula.is_true() || formula.is_false() {
        return Ok(formula.clone());
    }
    let parts = independent_parts(formula.unsigned().conjuncts());
    let mut simplified = Vec::with_capacity(parts.len());
    for part in parts {
        simplified.push(simplify_conjunction(part, context, effort, budget)?);
    }
    let whole = Formula::and(simplified);
    Ok(whole.negate_if(formula.is_negated()))
}

fn is_polyhedron(conjuncts: &[Formula]) -> bool {
    conjuncts.iter().all(linear::is_constraint)
}

fn simplify_conjunction(
    conjuncts: Vec<Formula>,
    context: &Formula,
    effort: Effort,
    budget: &Budget,
) -> Limited<Formula> {
    if is_polyhedron(&conjuncts) {
        return simplify_polyhedron(conjuncts, context, budget);
    }
    let formula = Formula::and(conjuncts);
    let given = size(&formula);
    let allowance = if effort == Effort::Quick { 1 } else { 10 };
    let fuel = allowance * (50_000 + 1000 * given.min(2000) as u64);
    let mut covering = Covering::new(&formula, context);
    let mut best: Option<(Formula, usize)> = None;
    // The likelier normal form goes first, and its size then caps the other.
    let first = formula.is_junction(Junction::Or);
    for value in [first, !first] {
        let most = best.as_ref().map_or(given, |(_, cubes)| cubes + cubes / 2 + 2);
        if best
            .as_ref()
            .is_some_and(|(_, cubes)| *cubes <= if effort == Effort::Quick { 12 } else { 1 })
        {
            break;
        }
        let cover =
            |budget: &Budget| covering.cover(value, most, effort == Effort::Thorough, budget);
        if let Some(cubes) = budget.attempt(fuel, cover)?.flatten() {
            let count = cubes.len();
            let found = factored(with_equations(cubes, effort, budget)?).negate_if(!value);
            if best.as_ref().is_none_or(|(other, _)| size(&found) < size(other)) {
                best = Some((found, count));
            }
        }
    }
    let smaller = best.filter(|(found, _)| size(found) <= given);
    let candidate = match smaller {
        Some((found, cubes)) if cubes <= 1 || effort == Effort::Quick => return Ok(found),
        Some((found, _)) => found,
        None => formula,
    };
    Ok(budget.attempt(fuel, |budget| prune(&candidate, context, budget))?.unwrap_or(candidate))
}

fn simplify_polyhedron(
    constraints: Vec<Formula>,
    context: &Formula,
    budget: &Budget,
) -> Limited<Formula> {
    let columns = linear::Columns::of(&constraints).len();
    let is_dense = columns <= DENSE_COLUMNS || columns * constraints.len() <= DENSE_CELLS;
    let formula =
        Formula::and(if is_dense { linear::minimize(&constraints, budget)? } else { constraints });
    if !is_dense {
        return prune(&formula, context, budget);
    }
    if context.is_true() && !formula.has(Features::INTEGER | Features::COMPOUND) {
        return Ok(formula);
    }
    let fuel = 100_000 + 2000 * size(&formula) as u64;
    Ok(budget.attempt(fuel, |budget| prune(&formula, context, budget))?.unwrap_or(formula))
}

/// Writes the equations that a lone cube implies as such.
fn with_equations(mut cubes: Cubes, effort: Effort, budget: &Budget) -> Limited<Cubes> {
    if let [cube] = &mut cubes[..]
        && effort == Effort::Thorough
    {
        let constraints: Vec<_> = cube.extract_if(.., |atom| linear::is_constraint(atom)).collect();
        cube.extend(linear::minimize(&constraints, budget)?);
    }
    Ok(cubes)
}

/// An `outer` junction of dual junctions of literals, however large it must be.
pub fn normal_form(formula: &Formula, outer: Junction, budget: &Budget) -> Limited<Formula> {
    let is_flat = |part: &Formula| part.operands(outer.dual()).iter().all(Formula::is_literal);
    if formula.operands(outer).iter().all(is_flat) {
        return Ok(formula.clone());
    }
    // Operands that are converted one by one cannot blow each other up.
    let mut converted = Vec::new();
    for part in independent_parts(formula.operands(outer)) {
        let value = outer == Junction::Or;
        let mut covering = Covering::new(&Formula::join(outer, part), &Formula::constant(true));
        let Some(cubes) = covering.cover(value, usize::MAX, false, budget)? else {
            unreachable!("a formula's own atoms describe it");
        };
        converted.push(flat(cubes).negate_if(!value));
    }
    Ok(Formula::join(outer, converted))
}
