//! Cylindrical algebraic decomposition: complete, for any degree and any alternation.
//!
//! An answer is guessed and then checked. A survey covers the free variables' space with cells and
//! gives a sample of each. A short formula is fitted to the samples, and the next survey either
//! proves it right on every cell or adds samples at which it is wrong.

mod basis;
mod covering;
mod global;
mod interval;
mod line;
mod matrix;
mod order;
mod rules;
mod sample;
mod survey;
mod verdict;
mod vocabulary;

use basis::Basis;
use covering::{Search, Sentence};
use global::Projection;
use matrix::Matrix;
use sample::Sample;
use survey::Survey;
use verdict::Truth;
use vocabulary::Vocabulary;

use super::signs::condition;
use crate::algebra::Real;
use crate::budget::{Budget, Limited};
use crate::formula::{Formula, Var};
use crate::hash::{Map, Set};

/// The fuel of a method's first turn, and the factor from one turn to the next.
pub const FIRST_TURN: u64 = 30_000;
pub const GROWTH: u64 = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantifier {
    Exists,
    Forall,
}

/// A prenex formula.
#[derive(Clone)]
pub struct Problem {
    /// The outermost block first.
    pub prefix: Vec<(Quantifier, Vec<Var>)>,
    pub body: Formula,
    /// Where the answer has to be right.
    pub context: Formula,
}

/// Which polynomials are projected.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scope {
    /// For each cell, those that matter there.
    Local,
    /// All of them, before any lifting.
    Global,
}

pub enum Decision {
    Witness(Vec<(Var, Real)>),
    /// The unsigned atoms that the refutation used.
    Refuted(Vec<Formula>),
}

impl Problem {
    /// A formula without quantifiers.
    pub fn plain(body: Formula, context: Formula) -> Problem {
        Problem { prefix: Vec::new(), body, context }
    }

    pub fn exists(vars: Vec<Var>, body: Formula, context: Formula) -> Problem {
        Problem { prefix: vec![(Quantifier::Exists, vars)], body, context }
    }

    /// A quantifier-free equivalent, by local projection in whichever order finishes first.
    pub fn solve_any_order(&self, budget: &Budget) -> Limited<Formula> {
        self.race(budget, |order, budget| self.solve(order, Scope::Local, budget))
    }

    /// Gives the distinct orders turns on growing budgets, until one finishes.
    pub fn race<T>(
        &self,
        budget: &Budget,
        work: impl Fn(&[Var], &Budget) -> Limited<T>,
    ) -> Limited<T> {
        let mut fuel = FIRST_TURN;
        loop {
            if let Some(result) = self.turn(fuel, budget, &work)? {
                return Ok(result);
            }
            fuel = fuel.saturating_mul(GROWTH);
        }
    }

    /// Gives the first order `fuel`, and a few others as much between them.
    pub fn turn<T>(
        &self,
        fuel: u64,
        budget: &Budget,
        work: impl Fn(&[Var], &Budget) -> Limited<T>,
    ) -> Limited<Option<T>> {
        let mut tried = Vec::new();
        // The random orders differ from one turn to the next.
        let random = 2 * fuel.ilog2() as usize;
        for (number, share) in [(0, 1), (1, 2), (random + 2, 4), (random + 3, 4)] {
            let order = self.order(number, budget)?;
            if !tried.contains(&order) {
                if let Some(result) = budget.attempt(fuel / share, |budget| work(&order, budget))? {
                    return Ok(Some(result));
                }
                tried.push(order);
            }
        }
        Ok(None)
    }

    /// A quantifier-free equivalent. `order` is as [`Problem::order`] gives it.
    pub fn solve(&self, order: &[Var], scope: Scope, budget: &Budget) -> Limited<Formula> {
        let blocks = self.prefix.iter();
        let quantifiers: Map<_, _> = blocks
            .flat_map(|(quantifier, vars)| vars.iter().map(move |var| (var, *quantifier)))
            .collect();
        let is_existential = |var| quantifiers.get(var) != Some(&Quantifier::Forall);
        let existential: Vec<_> = order.iter().map(is_existential).collect();
        let free = order.iter().take_while(|var| !quantifiers.contains_key(var)).count();
        let basis = Basis::new(order.to_vec());
        let matrix = Matrix::new(&self.body, &basis, budget)?;
        let context = Matrix::new(&restricted(&self.context, &order[..free]), &basis, budget)?;
        let mut global = (scope == Scope::Global).then(|| Projection::new(order.len()));
        if let Some(global) = &mut global {
            let factors = matrix.factors().chain(context.factors()).cloned().collect();
            budget.stats().time("projection", || global.extend(factors, &basis, budget))?;
            let sizes = (0..order.len()).rev().map(|level| global.factors(level).len().to_string());
            budget.stats().record("projection-sizes", sizes.collect::<Vec<_>>().join(" "));
        }
        let mut sentence = Sentence { matrix: &matrix, existential: &existential, budget };
        if free == 0 {
            let search = Search { basis: &basis, global: global.as_ref(), budget };
            let verdict = search.run(&mut Sample::new(), &mut sentence)?;
            return Ok(Formula::constant(verdict.truth == Truth::Always(true)));
        }
        let mut vocabulary = Vocabulary::default();
        let mut known = Map::default();
        let mut guess: Option<(Formula, Matrix)> = None;
        loop {
            let search = Search { basis: &basis, global: global.as_ref(), budget };
            let checked = guess.as_ref().map(|(_, matrix)| matrix);
            let survey =
                Survey { search, sentence, free, context: &context, guess: checked, known: &known };
            let mut findings = survey.run()?;
            match guess {
                Some((formula, _)) if !findings.refuted => return Ok(formula),
                _ if findings.truth != Truth::Mixed => {
                    return Ok(Formula::constant(findings.truth == Truth::Always(true)));
                }
                _ => known.extend(findings.verdicts.drain(..)),
            }
            vocabulary.learn_from(findings);
            vocabulary.choose(matrix.factors().filter(|f| f.level() < free).cloned().collect());
            let table = vocabulary.table(&basis, budget)?;
            let polys: Vec<_> = vocabulary.chosen.iter().map(|factor| basis.poly(factor)).collect();
            let formula = rules::fit(&polys, &table, is_mostly_weak(&self.body), budget)?;
            let fitted = Matrix::new(&formula, &basis, budget)?;
            if let Some(global) = &mut global {
                global.extend(fitted.factors().cloned().collect(), &basis, budget)?;
            }
            guess = Some((formula, fitted));
        }
    }
}

/// Looks for values of `order`, which has all the variables of `formula`, that satisfy it.
pub fn decide(formula: &Formula, order: &[Var], budget: &Budget) -> Limited<Decision> {
    let (sample, core) = search(formula, order, budget)?;
    Ok(match core {
        Some(core) => Decision::Refuted(core),
        None => {
            let values = Real::from_point(sample.coordinates(), budget)?;
            Decision::Witness(order.iter().cloned().zip(values).collect())
        }
    })
}

/// Like [`decide`], without the cost of a witness's minimal polynomials.
pub fn is_satisfiable(formula: &Formula, order: &[Var], budget: &Budget) -> Limited<bool> {
    Ok(search(formula, order, budget)?.1.is_none())
}

fn search(
    formula: &Formula,
    order: &[Var],
    budget: &Budget,
) -> Limited<(Sample, Option<Vec<Formula>>)> {
    let basis = Basis::new(order.to_vec());
    let matrix = Matrix::new(formula, &basis, budget)?;
    let mut sentence = Sentence { matrix: &matrix, existential: &vec![true; order.len()], budget };
    let mut sample = Sample::new();
    let verdict = Search { basis: &basis, global: None, budget }.run(&mut sample, &mut sentence)?;
    let core = || verdict.atoms.iter().map(|&node| matrix.atom(node).clone()).collect();
    Ok((sample, (verdict.truth != Truth::Always(true)).then(core)))
}

/// The conjuncts of `context` that only speak of `vars`.
fn restricted(context: &Formula, vars: &[Var]) -> Formula {
    let vars: Set<&Var> = vars.iter().collect();
    let fits = |part: &Formula| part.free_symbols().iter().all(|var| vars.contains(var));
    Formula::and(context.conjuncts().into_iter().filter(fits))
}

/// Whether the answer is more likely a closed set than an open one.
fn is_mostly_weak(body: &Formula) -> bool {
    let parts = body.conjuncts().into_iter().flat_map(|part| part.disjuncts());
    let literals = parts.flat_map(|part| part.conjuncts());
    let votes =
        literals.filter_map(|part| Some(if condition(&part)?.1.has_zero() { 1 } else { -1 }));
    votes.sum::<i64>() >= 0
}
