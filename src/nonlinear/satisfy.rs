//! Satisfiability. The search for linear arithmetic, to which a product is one more unknown, picks
//! atoms that would make the formula true. A covering then finds a point for them, or the few among
//! them that have none, which are blocked. Where it is slow, intervals and guesses take turns with it.

use super::cad::{Decision, decide_among};
use super::numeric::{self, Finding};
use super::polys::split_equations;
use super::project;
use super::simplifier::Simplifier;
use super::system::System;
use crate::budget::unwind::unless_too_large;
use crate::budget::{Budget, Limited, Row};
use crate::formula::{Formula, Model, Poly, Term, Value, Var, independent_parts};
use crate::limits::{self, methods};
use crate::smt::{Skeleton, Solver};
use crate::substitution::{Signs, condition};

pub fn satisfy(formula: &Formula, budget: &Budget) -> Limited<Option<Model>> {
    let (formula, definitions) = substitute_definitions(formula, budget)?;
    let mut parts: Vec<_> =
        independent_parts(formula.conjuncts()).into_iter().map(Formula::and).collect();
    parts.sort_by_cached_key(|part| part.free_symbols().len());
    let mut model = Model::default();
    for part in &parts {
        let Some(own) = search(part, budget)? else { return Ok(None) };
        model.symbols.extend(own.symbols);
    }
    for (var, value) in definitions.into_iter().rev() {
        let value = model.value(&Term::Number(value));
        model.symbols.extend(value.map(|value| (var, value)));
    }
    Ok(Some(model))
}

/// Uses up the equations that give a variable as a polynomial in others.
fn substitute_definitions(
    formula: &Formula,
    budget: &Budget,
) -> Limited<(Formula, Vec<(Var, Poly)>)> {
    let mut simplifier = Simplifier::default();
    let (mut formula, mut definitions) = (simplifier.simplify(formula, budget)?, Vec::new());
    loop {
        let conjuncts = formula.conjuncts();
        let equations = conjuncts.iter().filter_map(condition).filter(|atom| atom.1 == Signs::ZERO);
        let candidates = equations.filter_map(|(poly, _)| definition(poly));
        let Some((var, value)) =
            candidates.min_by_key(|(_, value)| (value.degree(), value.terms().len()))
        else {
            return Ok((formula, definitions));
        };
        let power =
            formula.atoms().iter().filter_map(|a| Some(a.as_atom()?.0.degree_in(&var))).max();
        // A long sum under a high power is better left as an equation.
        if (value.terms().len() as f64).powf(power.unwrap_or(0).into()) > 1e4 {
            return Ok((formula, definitions));
        }
        let substituted = || Ok(formula.substitute([(var.clone(), Term::Number(value.clone()))]));
        let Some(substituted) = unless_too_large(substituted)? else {
            return Ok((formula, definitions));
        };
        formula = simplifier.simplify(&substituted, budget)?;
        definitions.push((var, value));
    }
}

fn definition(equation: &Poly) -> Option<(Var, Poly)> {
    equation.terms().iter().find_map(|(monomial, coefficient)| {
        let var =
            monomial.as_var().filter(|var| equation.vars().filter(|v| v == var).count() == 1)?;
        Some((var.clone(), Poly::from(var.clone()) - equation.scale(&coefficient.reciprocal())))
    })
}

fn search(formula: &Formula, budget: &Budget) -> Limited<Option<Model>> {
    let mut solver = Solver::assuming(formula);
    let skeleton = Skeleton::new(formula, &mut solver);
    let open = vec![true; skeleton.size()];
    let (mut spent, mut next_guess) = (0, 4 * limits::CAD_TURN.fuel());
    loop {
        let (outcome, fuel) = budget.costed(|budget| {
            if !solver.check(&[], budget)? {
                return Ok(Ok(None));
            }
            let implicant = skeleton.implicant(&skeleton.leaf_values(&solver), &open).open;
            solve_implicant(formula, implicant, budget)
        })?;
        match outcome {
            Ok(model) => return Ok(model),
            Err(core) => solver.assert(&!Formula::and(core)),
        }
        // While each implicant is easy, no guess gets a turn.
        spent += fuel;
        if spent > next_guess {
            if let Some(model) = numeric::settle(formula, spent / 2, budget)? {
                return Ok(model);
            }
            next_guess = 4 * spent;
        }
    }
}

/// Settles the formula, or else gives a part of the implicant that has no point.
fn solve_implicant(
    formula: &Formula,
    literals: Vec<Formula>,
    budget: &Budget,
) -> Limited<Result<Option<Model>, Vec<Formula>>> {
    let (mut witnesses, mut model) = (Vec::new(), Model::default());
    for mut part in independent_parts(literals) {
        let (conjunction, fuel) = (Formula::and(part.clone()), limits::CAD_TURN.fuel());
        let (vars, anywhere) = (conjunction.free_symbols(), Formula::constant(true));
        // Triangular cases give no point, so they can only refute.
        let mut system = System::new(&vars, &conjunction, &anywhere, project::finish);
        let core = part.clone();
        let refute = move |budget: &Budget| {
            Ok(system.eliminate(budget)?.is_false().then(|| Finding::Core(core.clone())))
        };
        let is_system = split_equations(&conjunction).0.len() > 1;
        let mut rivals = Vec::from(numeric::rows(formula, &part, fuel));
        rivals.push(Row::new(&methods::TRIANGULAR, is_system, fuel, refute));
        match decide_among(&conjunction, rivals, budget)? {
            Finding::Covering(Decision::Witness(witness)) => witnesses.push(witness),
            Finding::Covering(Decision::Refuted(used)) => {
                part.retain(|literal| used.is_empty() || used.contains(&literal.unsigned()));
                return Ok(Err(part));
            }
            Finding::Point(point) => model.symbols.extend(point.symbols),
            Finding::Core(core) => return Ok(Err(core)),
            Finding::Settled(model) => return Ok(Ok(model)),
        }
    }
    for witness in witnesses {
        let values = witness.values(budget)?.into_iter();
        model.symbols.extend(values.map(|(var, value)| (var, Value::Number(value))));
    }
    Ok(Ok(Some(model)))
}
