//! Eliminates variables from any linear formula by enumerating implicants (Monniaux 2008).
//!
//! Each model that the answer does not yet cover gives an implicant, which is projected as a
//! conjunction and then blocked. Subformulas without the variables stay whole.

use std::cell::LazyCell;

use super::skeleton::Skeleton;
use super::solver::Solver;
use crate::budget::{Budget, Limited};
use crate::formula::{Features, Formula, Poly, Relation, Sort, Var};
use crate::integer::Valuation;
use crate::limits::{self, methods};
use crate::stats::Counter;
use crate::substitution::substitute_within;
use crate::{integer, linear};

/// Whether projecting `vars` from `formula` takes integer reasoning.
fn needs_integers(formula: &Formula, vars: &[Var]) -> bool {
    let is_under_rounding = |atom: &Formula| {
        let terms = atom.as_atom().into_iter().flat_map(|(poly, _)| poly.vars());
        let mut compound = terms.filter(|term| !term.is_symbol());
        compound.any(|term| term.symbols().iter().any(|symbol| vars.contains(symbol)))
    };
    formula.has(Features::INTEGER)
        && (vars.iter().any(Var::is_int) || formula.atoms().iter().any(is_under_rounding))
}

/// Literals without `vars` that hold at `point` and imply that `literals` have a solution in
/// `vars`. Over the reals they are the exact projection, and `point` is not asked for.
pub fn project_implicant(
    literals: Vec<Formula>,
    vars: &[Var],
    point: impl FnOnce(&[Formula]) -> Valuation,
    budget: &Budget,
) -> Limited<Vec<Formula>> {
    budget.stats().add(Counter::Implicants, 1);
    budget.spend(2 * literals.len() as u64)?;
    let (mut atoms, mut rest): (Vec<_>, Vec<_>) =
        literals.into_iter().partition(|l| l.mentions(vars));
    atoms.retain(|literal| literal.as_atom().is_some());
    let numeric: Vec<_> = vars.iter().filter(|var| *var.sort() != Sort::Bool).cloned().collect();
    rest.extend(if atoms.iter().any(|atom| needs_integers(atom, &numeric)) {
        with_implied_bounds(integer::project(&atoms, &numeric, point(&atoms), budget)?)
    } else {
        linear::project(&atoms, &numeric, budget)?
    });
    Ok(rest)
}

/// Adds the bound that a difference and a bound on one of its variables put on the other. Over the
/// integers a staircase of triangles can be a box, and a cover can only use atoms that it is given.
fn with_implied_bounds(mut literals: Vec<Formula>) -> Vec<Formula> {
    let at_most_zero = |literal: &Formula| match literal.as_atom().filter(|a| a.0.is_integral())? {
        (poly, Relation::Le) => Some(poly.clone()),
        (poly, Relation::Gt) => Some(Poly::constant(1) - poly),
        _ => None,
    };
    // A longer piece is seldom part of a staircase, and would gain many atoms.
    if literals.len() <= limits::STAIRCASE_LITERALS.get() {
        let rows: Vec<_> = literals.iter().filter_map(at_most_zero).collect();
        let with_terms = |count| rows.iter().filter(move |row| row.variable_terms().len() == count);
        let sums = with_terms(1).flat_map(|bound| with_terms(2).map(move |row| bound + row));
        literals.extend(
            sums.filter(|sum| sum.variable_terms().len() == 1)
                .map(|sum| Formula::atom(sum, Relation::Le)),
        );
    }
    literals
}

/// The cases of a conjunction of a few literals and one long disjunction of conjunctions of literals.
fn many_plain_cases(conjuncts: &[Formula]) -> Option<Vec<Formula>> {
    let (literals, others): (Vec<_>, Vec<_>) = conjuncts.iter().partition(|c| c.is_literal());
    let [disjunction] = others[..] else { return None };
    let cases = disjunction.disjuncts();
    if !methods::CASES.is_on() || cases.len() < 2 * limits::FEW_CUBES.get().max(literals.len()) {
        return None;
    }
    let is_plain = |case: &Formula| case.conjuncts().iter().all(Formula::is_literal);
    let joined = |case: &Formula| Formula::and(literals.iter().copied().chain([case]).cloned());
    cases.iter().all(is_plain).then(|| cases.iter().map(joined).collect())
}

/// A formula that is equivalent to `exists vars. body` wherever `context` holds. The variables
/// occur only linearly, at most under roundings, and not in `context`.
pub fn project(
    vars: &[Var],
    body: &Formula,
    context: &Formula,
    budget: &Budget,
) -> Limited<Formula> {
    let Some(expansion) = integer::Expansion::of(vars, body) else {
        return enumerate(vars, body, context, budget);
    };
    let search = |budget: &Budget| enumerate(vars, body, context, budget);
    match budget.attempt(&methods::SEARCH_BEFORE_EXPANDING, expansion.search_fuel(), search)? {
        Some(found) => Ok(found),
        None => expansion.disjunction(budget),
    }
}

fn enumerate(vars: &[Var], body: &Formula, context: &Formula, budget: &Budget) -> Limited<Formula> {
    let (vars, body) = &integer::try_few_values(vars, body);
    if let [var] = &vars[..]
        && let Some(cases) = integer::eliminate_by_counting(var, body)
    {
        return budget.spend(cases.atoms().len() as u64).map(|()| cases);
    }
    let is_real = !needs_integers(body, vars);
    let conjuncts = body.conjuncts();
    if is_real
        && conjuncts
            .iter()
            .all(|c| linear::is_constraint(c) || c.is_literal() && c.as_atom().is_none())
    {
        return Ok(Formula::and(project_implicant(
            conjuncts,
            vars,
            |_| Valuation::default(),
            budget,
        )?));
    }
    let mut solver = Solver::assuming(context);
    solver.assert(body);
    let skeleton = Skeleton::new(body, &mut solver);
    let open = skeleton.reaches(|leaf| leaf.mentions(vars));
    let (mut pieces, mut literals, mut next_trial) = (Vec::new(), 0, limits::LONG_FORMULA.get());
    let cases = LazyCell::new(|| many_plain_cases(&conjuncts));
    while solver.check(&[], budget)? {
        budget.spend(skeleton.size() as u64 / 20)?;
        let implicant = skeleton.implicant(&skeleton.leaf_values(&solver), &open);
        let mut piece = project_implicant(implicant.open, vars, |_| solver.valuation(), budget)?;
        piece.extend(implicant.closed);
        literals += piece.len();
        let piece = Formula::and(piece);
        solver.assert(&!&piece);
        pieces.push(piece);
        // Each model costs time in proportion to the whole formula.
        if pieces.len() > limits::FEW_CUBES.get()
            && let Some(cases) = &*cases
        {
            let each = cases.iter().map(|case| project(vars, case, context, budget));
            return Ok(Formula::or(each.collect::<Limited<Vec<_>>>()?));
        }
        if literals > next_trial {
            let substitute = |budget: &Budget| substitute_within(body, vars, literals, budget);
            if let Some(Some(smaller)) =
                budget.attempt(&methods::LINEAR_SUBSTITUTION, u64::MAX, substitute)?
            {
                return Ok(smaller);
            }
            next_trial *= 2;
        }
    }
    Ok(Formula::or(pieces))
}
