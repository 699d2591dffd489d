//! Optimisation modulo theories. Each objective is a term to maximise, and each optimum is proved.
//!
//! docs/optimization.md describes the methods.

mod branching;
mod climb;
mod cores;
mod linear_program;
mod oracle;
mod peak;
mod range;
#[cfg(test)]
mod tests;

pub use peak::Optimum;

use crate::budget::{Budget, Limited, Row};
use crate::eliminate::{Options, eliminate, open_existentials};
use crate::formula::{Features, Formula, Model, Poly, Relation, Rewriter, Sort, Term, Var};
use crate::limits::{self, methods};
use climb::Climb;
use cores::Cores;
use oracle::satisfy;
use peak::{Peak, Proved, Setback, settle};

/// How several objectives combine.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Priority {
    /// Each counts only among the optima of those before it.
    #[default]
    Lexicographic,
    /// Each on its own.
    Box,
    /// None can improve unless another gets worse.
    Pareto,
}

pub struct Solution {
    pub optima: Vec<Optimum>,
    /// One for each objective under [`Priority::Box`], and otherwise one.
    pub models: Vec<Model>,
}

/// Maximises `objectives` under `formula`, of which `start` is a model. The inner error says why an
/// optimum could not be proved.
pub fn optimize(
    formula: &Formula,
    objectives: &[Poly],
    priority: Priority,
    start: Model,
    options: &Options,
    budget: &Budget,
) -> Limited<Result<Solution, String>> {
    settle(Optimizer { options }.run(formula, objectives, priority, start, budget))
}

/// Holds where some objective is better than it is in `optima`, which therefore do not dominate.
pub fn surpasses(objectives: &[Poly], optima: &[Optimum]) -> Formula {
    Formula::or(objectives.iter().zip(optima).map(|(term, optimum)| optimum.is_surpassed_by(term)))
}

struct Optimizer<'a> {
    options: &'a Options,
}

impl Optimizer<'_> {
    fn run(
        &self,
        formula: &Formula,
        objectives: &[Poly],
        priority: Priority,
        mut start: Model,
        budget: &Budget,
    ) -> Proved<Solution> {
        let terms = objectives.iter().map(|term| self.without_quantifiers(term, budget));
        let terms = terms.collect::<Proved<Vec<_>>>()?;
        let mut formula = formula.clone();
        if formula.has(Features::QUANTIFIER) {
            let eliminated = eliminate(&open_existentials(&formula).1, self.options, budget)?;
            if !eliminated.formula.has(Features::QUANTIFIER) {
                formula = eliminated.formula;
                start = self.model_of(&formula, budget)?;
            }
        }
        start = oracle::complete(start)?;
        match priority {
            Priority::Lexicographic => self.in_order(formula, &terms, start, budget),
            Priority::Box => {
                let peaks = terms.iter().map(|t| self.maximize(&formula, t, start.clone(), budget));
                let peaks = peaks.collect::<Proved<Vec<_>>>()?;
                let (optima, models) = peaks.into_iter().map(|p| (p.optimum, p.model)).unzip();
                Ok(Solution { optima, models })
            }
            // Among the points that dominate one model, the greatest in any order is on the front.
            Priority::Pareto => {
                let mut evaluation = start.evaluation();
                let floors = terms.iter().map(|term| {
                    Formula::compare(term, Relation::Ge, &evaluation.real(term).into())
                });
                let formula = Formula::and(floors.chain([formula]));
                self.in_order(formula, &terms, start, budget)
            }
        }
    }

    fn without_quantifiers(&self, term: &Poly, budget: &Budget) -> Proved<Poly> {
        let mut answers = Rewriter::default();
        for quantifier in Term::Number(term.clone()).outermost_quantifiers() {
            answers.replace_formula(&quantifier, self.eliminate_all(&quantifier, budget)?);
        }
        Ok(answers.poly(term))
    }

    fn eliminate_all(&self, formula: &Formula, budget: &Budget) -> Proved<Formula> {
        let answer = eliminate(formula, self.options, budget)?;
        if answer.formula.has(Features::QUANTIFIER) {
            let reason = answer.reasons.first().map_or("a quantifier stays", String::as_str);
            return Err(Setback::Unknown(format!("an objective needs elimination, but {reason}")));
        }
        Ok(answer.formula)
    }

    /// Of a formula that is known to have one.
    fn model_of(&self, formula: &Formula, budget: &Budget) -> Proved<Model> {
        let lost = || Setback::Unknown("a model that was proved to exist was not found".into());
        satisfy(formula, self.options, budget)?.ok_or_else(lost)
    }

    fn in_order(
        &self,
        mut formula: Formula,
        terms: &[Poly],
        mut model: Model,
        budget: &Budget,
    ) -> Proved<Solution> {
        let (mut optima, mut approaches) = (Vec::new(), Vec::new());
        for term in terms {
            let optimum = if approaches.is_empty() {
                let peak = self.maximize(&formula, term, model, budget)?;
                (formula, model) = (Formula::and([formula, peak.condition]), peak.model);
                peak.optimum
            } else {
                let optimum = self.in_the_limit(&formula, &approaches, term, budget)?;
                formula = Formula::and([formula, optimum.is_reached_by(term)]);
                model = self.model_of(&formula, budget)?;
                optimum
            };
            approaches.extend(approach(term, &optimum));
            optima.push(optimum);
        }
        Ok(Solution { optima, models: vec![model] })
    }

    /// The most that `term` can be while earlier objectives come ever nearer to optima that no
    /// model attains.
    fn in_the_limit(
        &self,
        formula: &Formula,
        approaches: &[Formula],
        term: &Poly,
        budget: &Budget,
    ) -> Proved<Optimum> {
        let (level, [gap, height]) = (Var::internal("level", 0, Sort::Real), approach_parameters());
        let reaches = Formula::compare(term, Relation::Ge, &level.clone().into());
        let body = Formula::and(approaches.iter().cloned().chain([formula.clone(), reaches]));
        if body.has(Features::QUANTIFIER) {
            let reason = "an objective follows an unattained one, and a quantifier stays";
            return Err(Setback::Unknown(reason.into()));
        }
        let is_possible = range::has_model(&body, &[&level, &gap, &height], budget)?;
        let is_gap = Formula::atom(gap.clone().into(), Relation::Gt);
        let levels = self.eliminate_all(
            &Formula::forall(vec![gap, height], is_gap.implies(&is_possible)),
            budget,
        )?;
        Ok(match satisfy(&levels, self.options, budget)? {
            Some(start) => self.maximize(&levels, &level.into(), start, budget)?.optimum,
            None => Optimum::Infinite { is_positive: false },
        })
    }

    /// `start` is a model of `formula`.
    fn maximize(
        &self,
        formula: &Formula,
        term: &Poly,
        start: Model,
        budget: &Budget,
    ) -> Proved<Peak> {
        let mut climb = Climb::new(formula, term, start, self.options);
        let features = formula.features() | term.features();
        let cores = Cores::new(formula, term);
        // A climb ends if the problem is linear, or if the term has finitely many values.
        if cores.is_some() || !features.has(Features::NONLINEAR | Features::QUANTIFIER) {
            let (fuel, mut cores) = (limits::TRY_FUEL.fuel(), cores.filter(Cores::applies));
            let applies = cores.is_some();
            let relax = |b: &Budget| cores.as_mut().map(|cores| settle(cores.run(b))).transpose();
            let ascend = |b: &Budget| settle(climb.run(usize::MAX, b)).map(Result::transpose);
            let table = [
                Row::new(&methods::RELAX_CORES, applies, fuel, relax),
                Row::new(&methods::CLIMB, true, fuel / 4, ascend),
            ];
            return budget.schedule(2, table)?.0.map_err(Setback::Unknown);
        }
        let early = |budget: &Budget| settle(climb.run(limits::EARLY_STEPS.get(), budget));
        if let Some(Ok(Some(peak))) =
            budget.attempt(&methods::CLIMB, limits::TRY_FUEL.fuel(), early)?
        {
            return Ok(peak);
        }
        let project = |budget: &Budget| range::supremum(formula, term, self.options, budget);
        if let Some(Some(optimum)) = budget.attempt(&methods::OBJECTIVE_RANGE, u64::MAX, project)? {
            let model = match &optimum {
                Optimum::Attained(value) => {
                    let there = Formula::compare(term, Relation::Eq, &value.clone().into());
                    self.model_of(&Formula::and([formula.clone(), there]), budget)?
                }
                _ => climb.into_model(),
            };
            return Ok(Peak::new(term, optimum, model));
        }
        climb.project_reals();
        let reason = "the objective kept improving, and elimination does not apply";
        climb.run(limits::CLIMB_STEPS.get(), budget)?.ok_or_else(|| Setback::Unknown(reason.into()))
    }
}

/// A small number and a large one.
fn approach_parameters() -> [Var; 2] {
    ["gap", "height"].map(|role| Var::internal(role, 0, Sort::Real))
}

/// That `term` is near a supremum that it never attains.
fn approach(term: &Poly, optimum: &Optimum) -> Option<Formula> {
    let [gap, height] = approach_parameters().map(Poly::from);
    let bound = match optimum {
        Optimum::Approached(value) => Poly::from(value.clone()) - gap,
        Optimum::Infinite { is_positive: true } => height,
        _ => return None,
    };
    Some(Formula::compare(term, Relation::Ge, &bound))
}
