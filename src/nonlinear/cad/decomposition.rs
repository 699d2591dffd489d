//! One problem in one variable order, from the first sample to the proven answer.
//!
//! An answer is guessed and then checked. A covering of the free variables' space gives a sample
//! of each cell. A short formula is fitted to the samples, and the next covering either
//! proves it right on every cell or adds samples at which it is wrong.

use super::basis::Basis;
use super::cell_tree::CellTree;
use super::covering::{Covering, Sentence};
use super::definability::DefiningFactors;
use super::free_space::{FreeSpaceCovering, Progress};
use super::global::Projection;
use super::implicant::Truth;
use super::matrix::Matrix;
use super::sample::Sample;
use super::{PrenexFormula, Quantifier, decision_list};
use crate::budget::{Budget, Limited};
use crate::formula::{Formula, Var};
use crate::hash::{Map, Set};
use crate::substitution::condition;

/// Keeps what it has finished, so that it can go on after running out of fuel.
pub struct Decomposition {
    basis: Basis,
    matrix: Matrix,
    context: Matrix,
    /// For each level, whether its quantifier is existential.
    existential: Vec<bool>,
    free: usize,
    is_mostly_weak: bool,
    global: Option<Projection>,
    defining: DefiningFactors,
    cell_tree: Option<CellTree>,
    guess: Option<(Formula, Matrix)>,
    /// `None` while a guess is being made.
    progress: Option<Progress>,
}

impl Decomposition {
    /// `order` is as [`PrenexFormula::order`] gives it.
    pub fn new(problem: &PrenexFormula, order: &[Var], budget: &Budget) -> Limited<Decomposition> {
        let blocks = problem.prefix.iter();
        let quantifiers: Map<_, _> = blocks
            .flat_map(|(quantifier, vars)| vars.iter().map(move |var| (var, *quantifier)))
            .collect();
        let is_existential = |var| quantifiers.get(var) != Some(&Quantifier::Forall);
        let free = order.iter().take_while(|var| !quantifiers.contains_key(var)).count();
        debug_assert!(order[free..].iter().all(|var| quantifiers.contains_key(var)));
        let context = restricted(&problem.context, &order[..free]);
        let bounds = Formula::and([problem.body.unsigned(), context.clone()]);
        let basis = Basis::new(order.to_vec()).bounded_by(&bounds, budget)?;
        Ok(Decomposition {
            matrix: Matrix::new(&problem.body, &basis, budget)?,
            context: Matrix::new(&context, &basis, budget)?,
            basis,
            existential: order.iter().map(is_existential).collect(),
            free,
            is_mostly_weak: is_mostly_weak(&problem.body),
            global: None,
            defining: DefiningFactors::default(),
            cell_tree: None,
            guess: None,
            progress: Some(Progress::default()),
        })
    }

    /// Projects all polynomials before any lifting, instead of those that matter to each cell.
    pub fn global(mut self, budget: &Budget) -> Limited<Decomposition> {
        let levels = self.existential.len();

        let factors = self.matrix.factors().chain(self.context.factors()).cloned().collect();
        let project = || Projection::new(factors, levels, &self.basis, budget);
        let global = budget.stats().time("projection", project)?;
        let sizes = (0..levels).rev().map(|level| global.factors(level).len().to_string());
        budget.stats().record("projection-sizes", sizes.collect::<Vec<_>>().join(" "));
        self.global = Some(global);
        Ok(self)
    }

    /// Whether a whole covering is done, which makes it likely to finish.
    pub fn has_guess(&self) -> bool {
        self.guess.is_some()
    }

    /// A quantifier-free equivalent.
    pub fn solve(&mut self, budget: &Budget) -> Limited<Formula> {
        self.basis.commit();
        let outcome = self.advance(budget);
        if outcome.is_err() {
            self.basis.roll_back();
        }
        outcome
    }

    fn advance(&mut self, budget: &Budget) -> Limited<Formula> {
        loop {
            let global = self.global.as_ref().filter(|_| self.cell_tree.is_none());
            let covering = Covering { basis: &self.basis, global, budget };
            let mut sentence =
                Sentence { matrix: &self.matrix, existential: &self.existential, budget };
            if self.free == 0 {
                let implicant = covering.run(&mut Sample::new(), &mut sentence)?;
                return Ok(Formula::constant(implicant.truth == Truth::Always(true)));
            }
            let Some(progress) = &mut self.progress else {
                self.guess = Some(self.make_guess(budget)?);
                self.progress = Some(Progress::default());
                continue;
            };
            let (free, context) = (self.free, &self.context);
            let check = self.guess.as_ref().map(|(_, matrix)| matrix).zip(self.cell_tree.as_ref());
            let mut cells =
                FreeSpaceCovering { covering, sentence, free, context, check }.run(progress)?;
            match &self.guess {
                Some((formula, _)) if !cells.refuted => return Ok(formula.clone()),
                Some(_) => {}
                None if cells.truth != Truth::Mixed => {
                    return Ok(Formula::constant(cells.truth == Truth::Always(true)));
                }
                None => self.cell_tree = cells.cell_tree.take(),
            }
            self.defining.learn_from(cells);
            self.defining
                .choose(self.matrix.factors().filter(|f| f.level() < free).cloned().collect());
            self.progress = None;
        }
    }

    fn make_guess(&mut self, budget: &Budget) -> Limited<(Formula, Matrix)> {
        let table = self.defining.table(&self.basis, budget)?;
        let polys: Vec<_> = self.defining.chosen.iter().map(|f| self.basis.poly(f)).collect();
        let formula = decision_list::fit(&polys, &table, self.is_mostly_weak, budget)?;
        let matrix = Matrix::new(&formula, &self.basis, budget)?;
        Ok((formula, matrix))
    }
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
