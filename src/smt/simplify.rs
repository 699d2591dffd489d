//! The smallest equivalent formula that a bounded effort finds.

use super::contextual::prune;
use super::cover::{Covering, Cube, Cubes, Limits, length};
use super::factoring::{factored, flat};
use super::line::on_a_line;
use super::size::size;
use super::solver::Solver;
use crate::budget::{Budget, Limited};
use crate::formula::{Features, Formula, Junction, Relation, Var, independent_parts};
use crate::hash::Map;
use crate::limits::{self, methods};
use crate::linear;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effort {
    /// For a message that the next bag consumes.
    Quick,
    /// For a formula that someone reads.
    Thorough,
}

impl Effort {
    fn allowance(self) -> usize {
        if self == Effort::Quick { 1 } else { 4 }
    }

    /// What one attempt on a formula of this size may cost.
    fn fuel(self, size: usize) -> u64 {
        // Past twice this size, a normal form is either short or out of reach.
        let long = limits::LONG_FORMULA.get();
        limits::SIMPLIFY_FUEL.fuel() * (self.allowance() * (long + size.min(2 * long))) as u64
            / long as u64
    }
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
    let mut formula = Formula::and(conjuncts);
    if let Some(stretches) =
        budget.attempt(&methods::INTERVALS, u64::MAX, |b| on_a_line(&formula, b))?.flatten()
    {
        formula = std::cmp::min_by_key(formula, stretches, size);
        // On a line, only the context could spare more atoms.
        if context.is_true() && !formula.has(Features::COMPOUND) || formula.atoms().is_empty() {
            return Ok(formula);
        }
    }
    let given = size(&formula);
    let fuel = effort.fuel(given);
    let pruned = |formula: &Formula, fuel| prune(formula, Solver::assuming(context), fuel, budget);
    // A short try at pruning shows whether a long formula is loose. If not, a smaller cover is either
    // short or beyond any fuel, and more pruning would gain as little.
    let (mut best, mut is_loose, mut is_pruned) = (formula.clone(), true, false);
    if given > limits::LONG_FORMULA.get() {
        let probe = |budget: &Budget| prune(&formula, Solver::assuming(context), fuel / 8, budget);
        let (early, cost) = budget.costed(probe)?;
        is_pruned = cost < fuel / 8;
        let reach = effort.allowance() * limits::LONG_FORMULA.get() / 2;
        let seen = if is_pruned { given } else { given.min(reach) };
        is_loose = size(&early) + seen / 16 < given;
        best = early;
    }
    let share = if is_loose { fuel } else { fuel / 8 };
    match smallest_cover(&formula, given, context, effort, share, budget)?
        .filter(|c| c.size <= given)
    {
        Some(found) if found.cubes <= 1 || effort == Effort::Quick => Ok(found.formula),
        Some(found) => Ok(std::cmp::min_by_key(pruned(&found.formula, fuel / 2)?, best, size)),
        None if is_pruned || !is_loose => Ok(best),
        None => pruned(&best, fuel / 2),
    }
}

struct Cover {
    formula: Formula,
    size: usize,
    cubes: usize,
}

/// The smaller of a disjunctive and a conjunctive normal form, with common literals pulled out.
fn smallest_cover(
    formula: &Formula,
    given: usize,
    context: &Formula,
    effort: Effort,
    fuel: u64,
    budget: &Budget,
) -> Limited<Option<Cover>> {
    let enough = if effort == Effort::Quick { limits::FEW_CUBES.get() } else { 1 };
    let mut covering = Covering::new(formula, context);
    let mut best: Option<Cover> = None;
    // The likelier form goes first, and its length and cost then cap the other's.
    let first = formula.is_junction(Junction::Or);
    let mut limits = Limits { literals: given + 50, fuel };
    for value in [first, !first] {
        let found = covering.cover(value, limits, budget)?;
        limits.fuel /= 3;
        let Some((mut cubes, cost)) = found else { continue };
        let written = |covering: &Covering, cubes: &[Cube]| -> Limited<Cover> {
            let literals = with_equations(covering.literals(cubes), effort, budget)?;
            let formula = factored(literals).negate_if(!value);
            Ok(Cover { size: size(&formula), formula, cubes: cubes.len() })
        };
        let mut found = written(&covering, &cubes)?;
        // Sparing atoms seldom takes off a quarter.
        let to_beat = best.as_ref().map_or(given, |best| best.size.min(given));
        let is_close = 3 * found.size <= 4 * to_beat;
        if effort == Effort::Thorough && cubes.len() > 1 && is_close {
            let spare = |budget: &Budget| covering.spare_atoms(value, &mut cubes, budget);
            budget.attempt(&methods::SPARE_ATOMS, fuel / 8, spare)?;
            found = written(&covering, &cubes)?;
        }
        limits.literals = limits.literals.min(3 * length(&cubes) / 2 + 8);
        let worth = if is_close { 2 * cost } else { cost / 4 };
        limits.fuel = limits.fuel.min(worth + limits::SHORT_TRY_FUEL.fuel());
        best = best.into_iter().chain([found]).min_by_key(|cover| cover.size);
        if cubes.len() <= enough {
            break;
        }
    }
    Ok(best)
}

fn simplify_polyhedron(
    constraints: Vec<Formula>,
    context: &Formula,
    budget: &Budget,
) -> Limited<Formula> {
    let columns = linear::Columns::of(&constraints).len();
    let is_dense = columns <= limits::DENSE_COLUMNS.get()
        || columns * constraints.len() <= limits::DENSE_CELLS.get();
    if !is_dense {
        let (loose, others) = split_off_loose(constraints, context);
        let pruned = prune(&Formula::and(others), Solver::assuming(context), u64::MAX, budget)?;
        return Ok(Formula::and(loose.into_iter().chain(pruned.conjuncts())));
    }
    let formula = Formula::and(linear::minimize(&constraints, budget)?);
    let is_real = !formula.has(Features::INTEGER | Features::COMPOUND);
    if context.is_true() && (is_real || formula.conjuncts().iter().all(linear::is_difference)) {
        return Ok(formula);
    }
    let fuel = 100_000 + 2000 * size(&formula).min(1000) as u64;
    prune(&formula, Solver::assuming(context), fuel, budget)
}

/// The bounds that have a symbol to themselves, and the other constraints. That symbol can make its
/// bound true or false at will, so the bound is needed and implies nothing about the others.
fn split_off_loose(constraints: Vec<Formula>, context: &Formula) -> (Vec<Formula>, Vec<Formula>) {
    let mut uses: Map<Var, usize> = Map::default();
    for symbol in constraints.iter().chain([context]).flat_map(Formula::free_symbols) {
        *uses.entry(symbol).or_default() += 1;
    }
    constraints.into_iter().partition(|constraint| {
        !constraint.has(Features::COMPOUND | Features::NONLINEAR)
            && constraint.as_atom().is_some_and(|(poly, relation)| {
                relation != Relation::Eq && poly.vars().any(|symbol| uses[symbol] == 1)
            })
    })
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
        let limits = Limits { literals: usize::MAX, fuel: u64::MAX };
        let (cubes, _) = (covering.cover(value, limits, budget)?)
            .ok_or_else(|| budget.refuse("a normal form needs method.cover".into()))?;
        converted.push(flat(covering.literals(&cubes)).negate_if(!value));
    }
    Ok(Formula::join(outer, converted))
}
