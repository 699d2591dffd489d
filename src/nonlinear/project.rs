//! One existential block. First come the steps that cost nothing, and then the variables that only
//! concern a part of the block. For the rest, substitution and decomposition take turns, since
//! either can be far slower than the other.

use super::binomial;
use super::cad::PrenexFormula;
use super::minimize::{minimize, smaller};
use super::polys::{occurring, split_equations};
use super::substitution::{Substitution, separate};
use super::system::System;
use crate::budget::{Budget, Limited, Row};
use crate::formula::{Features, Formula, Var};
use crate::limits::{self, methods};

/// Sets in up to this many variables have short descriptions that are quick to find.
pub const PLANE: usize = 2;

pub fn project(
    vars: &[Var],
    body: &Formula,
    context: &Formula,
    budget: &Budget,
) -> Limited<Formula> {
    let mut body = peel_products(vars, body, context, budget)?.unwrap_or_else(|| body.clone());
    let mut tried = Vec::new();
    let (inside, outside) = loop {
        body = Substitution::new(vars, context).reduce(&body, budget)?;
        match peel(vars, &body, context, &mut tried, budget)? {
            Some(peeled) => body = peeled,
            None => break separate(vars, &body),
        }
    };
    if inside.is_true() {
        return minimize(&outside, context, limits::POLISH_FUEL.fuel(), budget);
    }
    let narrowed = Formula::and([context.clone(), outside.clone()]);
    let answer = eliminate(&PrenexFormula::exists(vars.to_vec(), inside, narrowed), budget)?;
    if outside.is_true() {
        return Ok(answer);
    }
    minimize(&Formula::and([outside, answer]), context, 2 * limits::CAD_TURN.fuel(), budget)
}

/// Eliminates the variables that only meet comparisons of products, by their logarithms.
fn peel_products(
    vars: &[Var],
    body: &Formula,
    context: &Formula,
    budget: &Budget,
) -> Limited<Option<Formula>> {
    let is_binomial = |part: &Formula| part.as_atom().is_some_and(|atom| atom.0.terms().len() <= 2);
    let sums = Formula::and(body.conjuncts().into_iter().filter(|part| !is_binomial(part)));
    let (mut own, mixed) = (occurring(vars, body), occurring(vars, &sums));
    own.retain(|var| !mixed.contains(var));
    if own.is_empty() || mixed.is_empty() {
        return Ok(None);
    }
    let (inside, rest) = separate(&own, body);
    let known = Formula::and([context.clone(), rest.clone()]);
    let project = |budget: &Budget| binomial::project(&own, &inside, &known, budget);
    let answer = budget.attempt(&methods::LOGARITHMS, limits::PEELING_FUEL.fuel(), project)?;
    Ok(answer.flatten().map(|answer| Formula::and([rest, answer])))
}

/// Eliminates a variable that meets only a few of the others, if that is quick. Those for which it
/// is not are added to `tried`.
fn peel(
    vars: &[Var],
    body: &Formula,
    context: &Formula,
    tried: &mut Vec<Var>,
    budget: &Budget,
) -> Limited<Option<Formula>> {
    let symbols = separate(vars, body).0.free_symbols();
    let present: Vec<_> = symbols.iter().filter(|symbol| vars.contains(symbol)).collect();
    for &var in present.iter().filter(|_| present.len() > 1) {
        budget.spend(body.children().len() as u64)?;
        let var = std::slice::from_ref(var);
        let (own, rest) = separate(var, body);
        let width = own.free_symbols().len();
        if width > PLANE + 1 || width == symbols.len() || tried.contains(&var[0]) {
            continue;
        }
        let problem =
            PrenexFormula::exists(var.to_vec(), own, Formula::and([context.clone(), rest.clone()]));
        match budget.attempt(&methods::PEEL, limits::PEELING_FUEL.fuel(), |budget| {
            eliminate(&problem, budget)
        })? {
            Some(answer) => return Ok(Some(Formula::and([rest, answer]))),
            None => tried.extend_from_slice(var),
        }
    }
    Ok(None)
}

fn eliminate(problem: &PrenexFormula, budget: &Budget) -> Limited<Formula> {
    let PrenexFormula { prefix, body, context } = problem;
    let vars = &prefix[0].1;
    let equations = split_equations(body).0.len();
    let mut system = System::new(vars, body, context, finish);
    let solve = |budget: &Budget| system.eliminate(budget).map(Some);
    let applies = equations > 1 || occurring(vars, body).len() > 1;
    let fuel = limits::CAD_TURN.fuel() * equations.clamp(1, 4) as u64;
    let own = Row::new(&methods::TRIANGULAR, applies, fuel, solve);
    let mut table: Vec<_> = general_rows(problem).collect();
    table.insert(2, own);
    match budget.schedule(2, table)? {
        (draft, method)
            if [&methods::QUADRATIC_SUBSTITUTION, &methods::TRIANGULAR].contains(&method) =>
        {
            polish(draft, problem, budget)
        }
        (described, _) => Ok(described),
    }
}

/// The methods that take one block as it is.
fn general_rows(problem: &PrenexFormula) -> impl Iterator<Item = Option<Row<'_, Formula>>> {
    let (PrenexFormula { prefix, body, context }, fuel) = (problem, limits::CAD_TURN.fuel());
    let substitute =
        |budget: &Budget| Substitution::new(&prefix[0].1, context).eliminate(body, budget);
    // It starts again on each turn, so the first allows for a test point in each derivative.
    let atoms = body.atoms();
    let polys = atoms.iter().filter_map(|atom| Some(atom.as_atom()?.0));
    let horner = polys.map(|poly| (poly.terms().len() as u64).saturating_mul(poly.degree().into()));
    let own = horner.max().unwrap_or(0).saturating_mul(16).max(fuel);
    let first = Row::new(&methods::QUADRATIC_SUBSTITUTION, true, own, substitute);
    [first].into_iter().chain(problem.rows(2 * fuel))
}

/// A [`super::system::Finish`] by those methods.
pub(super) fn finish(
    vars: &[Var],
    case: &Formula,
    context: &Formula,
    budget: &Budget,
) -> Limited<Vec<Formula>> {
    let (inside, outside) = separate(vars, &Substitution::new(vars, context).reduce(case, budget)?);
    if inside.is_true() {
        return Ok(vec![outside]);
    }
    let narrowed = Formula::and([context.clone(), outside.clone()]);
    let problem = PrenexFormula::exists(vars.to_vec(), inside, narrowed);
    Ok(vec![Formula::and([outside, budget.schedule(2, general_rows(&problem))?.0])])
}

/// Looks for a shorter answer than substitution's, from a decomposition of it or of the problem.
fn polish(draft: Formula, problem: &PrenexFormula, budget: &Budget) -> Limited<Formula> {
    let (atoms, fuel) = (draft.atoms().len(), limits::POLISH_FUEL.fuel());
    let mut rival = None;
    if atoms > limits::FEW_ATOMS.get() && draft.has(Features::NONLINEAR) {
        let patience = match (draft.free_symbols().len() <= PLANE, atoms > limits::MANY_ATOMS.get())
        {
            (true, true) => 24 * fuel,
            (true, false) => 6 * fuel,
            (false, _) => 3 * fuel / 2,
        };
        let (restated, turn) =
            (PrenexFormula::plain(draft.clone(), problem.context.clone()), limits::CAD_TURN.fuel());
        let table = restated.rows(turn / 2).chain(problem.rows(turn));
        rival = budget
            .attempt(&methods::DESCRIBE, patience, |budget| Ok(budget.schedule(2, table)?.0))?;
    }
    if let Some(shorter) = rival.take_if(|rival| rival.atoms().len() < atoms) {
        return Ok(shorter);
    }
    Ok(rival.into_iter().fold(minimize(&draft, &problem.context, fuel, budget)?, smaller))
}
