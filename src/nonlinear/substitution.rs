//! Eliminates a block by virtual substitution, case by case. A case whose degrees have grown too
//! high goes to a decomposition.

use super::cad::PrenexFormula;
use super::facts::Facts;
use super::polys::occurring;
use super::simplifier::Simplifier;
use super::step::{Step, by_critical_points, by_radius, steps};
use crate::budget::unwind::unless_too_large;
use crate::budget::{Budget, Limited};
use crate::formula::{Formula, Junction, Var};
use crate::hash::Set;
use crate::smt;
use crate::substitution::{Place, TestPoint};

pub struct Substitution<'a> {
    vars: &'a [Var],
    context: &'a Formula,
    simplifier: Simplifier,
}

/// The conjuncts that have one of `vars`, and the others.
pub fn separate(vars: &[Var], body: &Formula) -> (Formula, Formula) {
    let (inside, outside) = body.conjuncts_split_by(vars);
    (Formula::and(inside), Formula::and(outside))
}

impl<'a> Substitution<'a> {
    pub fn new(vars: &'a [Var], context: &'a Formula) -> Self {
        let mut simplifier = Simplifier::within(context);
        simplifier.split.extend(vars.iter().cloned());
        Substitution { vars, context, simplifier }
    }

    /// Takes the steps that make no case distinction.
    pub fn reduce(&mut self, body: &Formula, budget: &Budget) -> Limited<Formula> {
        let mut body = self.simplifier.simplify(body, budget)?;
        while !self.is_linear(&body)
            && let Some(step) = self.plain_step(&body, budget)?
        {
            let Some(cases) = unless_too_large(|| step.cases(&body, budget))? else { break };
            body = self.simplifier.simplify(&Formula::or(cases), budget)?;
        }
        self.drop_unbounded(body, budget)
    }

    /// `None` if not even one step applies.
    pub fn eliminate(&mut self, body: &Formula, budget: &Budget) -> Limited<Option<Formula>> {
        let (mut pending, mut seen) = (vec![body.clone()], Set::default());
        let (mut results, mut stuck) = (Vec::new(), Vec::new());
        while let Some(case) = pending.pop() {
            budget.spend(5)?;
            if case.is_true() {
                return Ok(Some(case));
            } else if !seen.insert(case.clone()) {
                continue;
            } else if separate(self.vars, &case).0.is_true() {
                results.push(case);
            } else if case.is_junction(Junction::Or) {
                pending.extend(case.disjuncts());
            } else if self.is_linear(&case) {
                results.push(smt::project(self.vars, &case, self.context, budget)?);
            } else if let Some(cases) = self.best_cases(&case, budget)? {
                for next in cases {
                    pending.push(self.simplifier.simplify(&next, budget)?);
                }
            } else if case == *body {
                return Ok(None);
            } else {
                stuck.push(case);
            }
        }
        for case in stuck {
            let (inside, outside) = separate(self.vars, &self.drop_unbounded(case, budget)?);
            let context = Formula::and([self.context.clone(), outside.clone()]);
            let answer =
                PrenexFormula::exists(self.vars.to_vec(), inside, context).solve(budget)?;
            results.push(Formula::and([outside, answer]));
        }
        self.simplifier.split.clear();
        self.simplifier.simplify(&Formula::or(results), budget).map(Some)
    }

    /// Whether no bound variable is in a product.
    fn is_linear(&self, formula: &Formula) -> bool {
        formula.atoms().iter().filter_map(Formula::as_atom).all(|(poly, _)| {
            let products = poly.terms().iter().filter(|term| term.0.degree() > 1);
            products.flat_map(|term| term.0.powers()).all(|(var, _)| !self.vars.contains(var))
        })
    }

    fn best_cases(&mut self, body: &Formula, budget: &Budget) -> Limited<Option<Vec<Formula>>> {
        let vars = self.vars;
        self.with_facts(body, |facts| {
            let step = match steps(vars, body, facts, budget)?.into_iter().next() {
                None => match &occurring(vars, body)[..] {
                    // Its high degrees would be in the way of any other bound variable.
                    [_] => by_critical_points(vars, body, facts, false, budget)?,
                    several => return by_radius(several, body, facts, budget),
                },
                step => step,
            };
            step.map(|step| step.cases(body, budget)).transpose()
        })
    }

    fn plain_step(&mut self, body: &Formula, budget: &Budget) -> Limited<Option<Step>> {
        let vars = self.vars;
        let steps = self.with_facts(body, |facts| steps(vars, body, facts, budget))?;
        Ok(steps.into_iter().find(Step::is_plain))
    }

    /// The atoms that give the sign of a coefficient lack its variable, so they stay in each case.
    fn with_facts<T>(&mut self, body: &Formula, work: impl FnOnce(&Facts) -> T) -> T {
        let mark = self.simplifier.facts.mark();
        self.simplifier.assume(&body.conjuncts());
        let result = work(&self.simplifier.facts);
        self.simplifier.facts.forget_since(mark);
        result
    }

    /// Drops the conjuncts of a variable that satisfies them all by being large, in any degree.
    fn drop_unbounded(&mut self, mut body: Formula, budget: &Budget) -> Limited<Formula> {
        for var in self.vars {
            let (inside, outside) = separate(std::slice::from_ref(var), &body);
            for upwards in [false, true] {
                let far = TestPoint { guard: outside.clone(), place: Place::Infinity(upwards) };
                let there = unless_too_large(|| far.apply(&inside, var, budget))?;
                if there.as_ref() == Some(&outside) {
                    body = outside.clone();
                }
            }
        }
        Ok(body)
    }
}
