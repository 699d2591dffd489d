//! Elimination and simplification where the answer need only be right under an assumption.
//!
//! What the assumption says of the formula's own symbols prunes the work: fixed values are put in,
//! literals join the formula, and a decomposition lifts no cell outside it. The result is then made
//! small with everything outside the assumption left open.

use super::minimize::shrink;
use super::options::{Form, Options};
use super::prepare::equations::solve_exactly;
use super::prepare::obstacles;
use super::{Answer, Verdict, eliminate, ground};
use crate::budget::{Budget, Limited};
use crate::formula::{
    Definition, Features, Formula, Function, Junction, Part, Rewriter, Term, Var, postorder,
};
use crate::hash::Set;
use crate::limits::{self, methods};
use crate::smt::{self, Effort, Oracle, Solver};
use crate::{linear, nonlinear};

/// As [`eliminate`], but the answer is equivalent only wherever `assumption` holds.
pub fn eliminate_assuming(
    formula: &Formula,
    assumption: &Formula,
    options: &Options,
    budget: &Budget,
) -> Limited<Answer> {
    if assumption.is_true() {
        return eliminate(formula, options, budget);
    }
    let (formula, context) = prepare(formula, assumption, budget)?;
    let known = facts_about(&formula, &context);
    // Any other conjunct would take a polyhedron away from the engine for polyhedra.
    let joins = |fact: &Formula| match formula.has(Features::NONLINEAR) {
        true => fact.is_literal(),
        false => linear::is_constraint(fact) && !fact.has(Features::NONLINEAR | Features::COMPOUND),
    };
    let narrowed = Formula::and(known.iter().filter(|f| joins(f)).chain([&formula]).cloned());
    let assumption = Some(Formula::and(known));
    let inner = Options { form: Form::Smallest, assumption, ..options.clone() };
    let answer = eliminate(&narrowed, &inner, budget)?.formula;
    let formula = in_form(smallest_within(&answer, &context, budget)?, &context, options, budget)?;
    Ok(Answer { reasons: obstacles::reasons(&formula), formula })
}

/// As [`super::simplify`], but the result is equivalent only wherever `assumption` holds.
pub fn simplify_assuming(
    formula: &Formula,
    assumption: &Formula,
    options: &Options,
    budget: &Budget,
) -> Limited<Formula> {
    if assumption.is_true() {
        return super::simplify(formula, options, budget);
    }
    let (formula, context) = prepare(formula, assumption, budget)?;
    let simple = super::simplify(&formula, &Options::default(), budget)?;
    in_form(smallest_within(&simple, &context, budget)?, &context, options, budget)
}

/// A term that has the same value wherever `assumption` holds: fixed values are put in, and the
/// condition of each `ite` is simplified.
pub fn simplify_term_assuming(term: &Term, assumption: &Formula, budget: &Budget) -> Limited<Term> {
    let (mut values, assumption) = fixed_values(assumption, budget)?;
    let (term, mut conditions) = (values.term(term), Rewriter::default());
    let outside_quantifiers =
        |part: &Part| !matches!(part, Part::Formula(f) if !f.binders().is_empty());
    for part in postorder(term.parts(), outside_quantifiers) {
        if let Some((condition, _)) = part.as_var().and_then(Var::as_ite) {
            let simple = smallest_within(&conditions.inside(condition), &assumption, budget)?;
            conditions.replace_formula(condition, simple);
        }
    }
    Ok(conditions.term(&term))
}

/// The formula with fixed values put in, and consequences of the assumption.
fn prepare(
    formula: &Formula,
    assumption: &Formula,
    budget: &Budget,
) -> Limited<(Formula, Formula)> {
    let mut context = assumption.fold_literals();
    let own: Set<_> = formula.free_symbols().into_iter().collect();
    let mut others = context.free_symbols();
    others.retain(|symbol| !own.contains(symbol));
    if !others.is_empty() || context.has(Features::QUANTIFIER) {
        let shadow = Formula::exists(others, context.clone());
        let project = |budget: &Budget| eliminate(&shadow, &Options::default(), budget);
        let fuel = limits::TRY_FUEL.fuel();
        if let Some(answer) = budget.attempt(&methods::PROJECT_ASSUMPTION, fuel, project)? {
            // A quantifier that stays binds symbols that are free in the assumption.
            let mut consequences = answer.formula.conjuncts();
            consequences.retain(|consequence| !consequence.has(Features::QUANTIFIER));
            let is_whole = !answer.formula.has(Features::QUANTIFIER);
            context = Formula::and(consequences.into_iter().chain((!is_whole).then_some(context)));
        }
    }
    let (mut values, context) = fixed_values(&context, budget)?;
    Ok((if values.len() == 0 { formula.clone() } else { values.formula(formula) }, context))
}

/// The values that the conjuncts of `context` give to symbols, and what it says besides.
pub fn fixed_values(context: &Formula, budget: &Budget) -> Limited<(Rewriter, Formula)> {
    let (mut all, mut context) = (Rewriter::default(), context.clone());
    loop {
        let values: Vec<_> = context.conjuncts().iter().filter_map(fixed_value).collect();
        if values.is_empty() {
            return Ok((all, context));
        }
        budget.spend(context.nodes().len() as u64)?;
        context = context.substitute(values.clone());
        values.into_iter().for_each(|(var, value)| all.replace_var(var, value));
    }
}

fn fixed_value(literal: &Formula) -> Option<(Var, Term)> {
    let [var] = &literal.is_literal().then(|| literal.free_symbols())?[..] else { return None };
    let value = solve_exactly(literal, var)?;
    // Any other term could bring a function, or a quantifier, into the answer.
    let is_literal = |part: &Part| match part.as_var().map(Var::definition) {
        Some(Definition::Apply(Function::Theory(_), _)) => true,
        Some(Definition::Literal(..)) => !part.features().has(Features::NONLINEAR),
        Some(_) => false,
        None => !part.features().has(Features::QUANTIFIER),
    };
    postorder(value.parts(), |_| true).iter().all(is_literal).then(|| (var.clone(), value))
}

/// The conjuncts of `context` that have no quantifier, and no symbol but those of `formula`.
fn facts_about(formula: &Formula, context: &Formula) -> Vec<Formula> {
    let own: Set<_> = formula.free_symbols().into_iter().collect();
    let mut facts = context.conjuncts();
    facts.retain(|fact| {
        !fact.has(Features::QUANTIFIER) && fact.free_symbols().iter().all(|s| own.contains(s))
    });
    facts
}

/// Equivalent to `formula` wherever `context` holds, and with no other symbols.
pub fn smallest_within(formula: &Formula, context: &Formula, budget: &Budget) -> Limited<Formula> {
    let known: Set<_> = context.conjuncts().into_iter().collect();
    let news = Formula::and(formula.conjuncts().into_iter().filter(|part| !known.contains(part)));
    let mut simple = shrink(&news, context, Effort::Thorough, budget)?;
    if context.has(Features::NONLINEAR) && !simple.has(Features::NONLINEAR) {
        let rival = nonlinear::simplify(&simple, context, budget)?;
        simple = std::cmp::min_by_key(simple, rival, smt::size);
    }
    // The simplifiers take parts that share no symbol one by one, but the context may link them.
    prune(&simple, context, budget)
}

/// `formula` in the form that `options` ask for, wherever `context` holds.
pub fn in_form(
    formula: Formula,
    context: &Formula,
    options: &Options,
    budget: &Budget,
) -> Limited<Formula> {
    let outer = match options.form {
        Form::Smallest => return Ok(formula),
        Form::Dnf => Junction::Or,
        Form::Cnf => Junction::And,
    };
    prune(&smt::normal_form(&formula, outer, budget)?, context, budget)
}

fn prune(formula: &Formula, context: &Formula, budget: &Budget) -> Limited<Formula> {
    let fuel = limits::TRY_FUEL.fuel();
    if formula.has(Features::NONLINEAR) || context.has(Features::NONLINEAR) {
        return smt::prune(formula, ShortSearches(context), fuel, budget);
    }
    smt::prune(formula, Solver::assuming(context), fuel, budget)
}

/// Knows products, which the linear solver takes for unknowns.
struct ShortSearches<'a>(&'a Formula);

impl Oracle for ShortSearches<'_> {
    type Assumption = Formula;

    fn assumption(&mut self, formula: &Formula) -> Formula {
        formula.clone()
    }

    fn refutes(&mut self, assumptions: &[Formula], budget: &Budget) -> Limited<bool> {
        let all = Formula::and(assumptions.iter().chain([self.0]).cloned());
        let (fuel, search) = (limits::SHORT_TRY_FUEL.fuel(), |b: &_| ground::decide(&all, b));
        Ok(matches!(budget.attempt(&methods::PRUNE, fuel, search)?, Some(Verdict::Unsat)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::eliminate::Engine;
    use crate::formula::testing::{
        RELATIONS, combination, linear_atom, linear_poly, point, symbols, try_every_interval,
    };
    use crate::formula::{Poly, Sort};
    use crate::random::Random;

    #[test]
    fn a_linear_answer_agrees_with_test_points_wherever_the_assumption_holds() {
        let (vars, budget, mut inside) = (symbols(5, Sort::Real), Budget::default(), 0);
        for seed in 0..150 {
            let random = &mut Random::new(seed);
            let body = combination(random, 4, |random| linear_atom(random, &vars[1..], 2));
            let assumption = combination(random, 2, |random| linear_atom(random, &vars[..4], 2));
            let formula = Formula::exists(vars[4..].to_vec(), body.clone());
            let form = [Form::Smallest, Form::Dnf, Form::Cnf][seed as usize % 3];
            let (options, negate) = (Options { form, ..Options::default() }, seed % 2 == 0);
            let expected = try_every_interval(&body, &vars[4]).negate_if(negate);
            let answer =
                eliminate_assuming(&formula.negate_if(negate), &assumption, &options, &budget);
            let simple = simplify_assuming(&expected, &assumption, &options, &budget).unwrap();
            let answer = answer.unwrap().formula;
            assert!(!answer.mentions(&vars[..1]) && !answer.mentions(&vars[4..]), "seed {seed}");
            for model in (0..30).map(|_| point(random, &vars)) {
                if model.holds(&assumption) == Some(true) {
                    inside += 1;
                    assert_eq!(model.holds(&answer), model.holds(&expected), "seed {seed}");
                    assert_eq!(model.holds(&simple), model.holds(&expected), "seed {seed}");
                }
            }
        }
        assert!(inside > 1000, "{inside}");
    }

    #[test]
    fn a_polynomial_answer_agrees_with_each_linear_instance() {
        let (vars, budget, mut inside) = (symbols(3, Sort::Real), Budget::default(), 0);
        let (free, bound) = (&vars[..2], &vars[2]);
        for seed in 0..24 {
            let random = &mut Random::new(seed);
            let body = combination(random, 2, |random| {
                let slope = linear_poly(random, free, 1) * Poly::from(bound.clone());
                Formula::atom(slope + linear_poly(random, free, 1), *random.pick(&RELATIONS))
            });
            let assumption = combination(random, 2, |random| linear_atom(random, free, 1));
            let negate = seed % 2 == 0;
            let formula = Formula::exists(vec![bound.clone()], body.clone()).negate_if(negate);
            let engine = [Engine::Auto, Engine::Cad];
            let options = Options { engine: engine[seed as usize / 2 % 2], ..Options::default() };
            let answer = eliminate_assuming(&formula, &assumption, &options, &budget).unwrap();
            for model in (0..30).map(|_| point(random, free)) {
                if model.holds(&assumption) == Some(true) {
                    let values = free.iter().map(|var| (var.clone(), model.constant(var).unwrap()));
                    let expected = try_every_interval(&body.substitute(values), bound);
                    let expected = model.holds(&expected.negate_if(negate));
                    assert_eq!(model.holds(&answer.formula), expected, "seed {seed}");
                    inside += 1;
                }
            }
        }
        assert!(inside > 150, "{inside}");
    }
}
