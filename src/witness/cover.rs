//! Terms for the variables of any linear formula, case by case (Fedyukovich, Gurfinkel and Gupta,
//! "Lazy but effective functional synthesis", 2019).
//!
//! Each model that no case covers yet gives an implicant. That is solved as a conjunction, and the
//! condition under which it has a solution is the guard of a new case.

use super::cases::{Case, decision_list};
use super::{Definitions, cube};
use crate::budget::{Budget, Limited};
use crate::eliminate::defining_equations;
use crate::formula::{Features, Formula, Var};
use crate::hash::Set;
use crate::smt::{Skeleton, Solver};

/// Keeps its cases, so that a run that was stopped can go on.
pub struct Cover {
    /// The variables that no equation defines, and the body over those.
    vars: Vec<Var>,
    body: Formula,
    defined: Definitions,
    context: Formula,
    solver: Solver,
    skeleton: Skeleton,
    open: Vec<bool>,
    cases: Vec<Case>,
}

impl Cover {
    /// The terms need only satisfy `body` where `context` holds.
    pub fn new(vars: &[Var], body: &Formula, context: &Formula, budget: &Budget) -> Limited<Cover> {
        let mut vars = vars.to_vec();
        let (defined, body) = defining_equations(&mut vars, body, budget)?;
        let bound: Set<_> = vars.iter().cloned().collect();
        let has_bound = |part: &Formula| part.free_symbols().iter().any(|s| bound.contains(s));
        let (inside, outside): (Vec<_>, Vec<_>) = body.conjuncts().into_iter().partition(has_bound);
        let context = Formula::and(outside.into_iter().chain([context.clone()]));
        let (body, mut solver) = (Formula::and(inside), Solver::assuming(&context));
        solver.assert(&body);
        let skeleton = Skeleton::new(&body, &mut solver);
        let open = skeleton.reaches(has_bound);
        Ok(Cover { vars, body, defined, context, solver, skeleton, open, cases: Vec::new() })
    }

    pub fn run(&mut self, budget: &Budget) -> Limited<Definitions> {
        while !self.body.is_true() && self.solver.check(&[], budget)? {
            let case = self.case_at_model(budget)?;
            self.solver.assert(&!&case.guard);
            self.cases.push(case);
        }
        let mut definitions = decision_list(&self.vars, self.cases.clone(), &self.context, budget)?;
        definitions.extend_from_slice(&self.defined);
        Ok(definitions)
    }

    fn case_at_model(&self, budget: &Budget) -> Limited<Case> {
        budget.spend(5 + self.skeleton.size() as u64)?;
        let model = self.solver.model();
        let mut without_ites = model.implicant();
        // The solver's own values may be those of a point infinitely near the model.
        let holds = |formula| without_ites.evaluation.holds(formula) == Some(true);
        let leaves: Vec<_> = self.skeleton.leaves.iter().map(|l| &l.formula).map(holds).collect();
        let implicant = self.skeleton.implicant(&leaves, &self.open);
        implicant.open.iter().for_each(|literal| without_ites.add(literal));
        let (values, conditions) = cube::solve(&self.vars, without_ites.literals, &model, budget)?;
        // The body at the terms holds in more places, but a maximum in it would burden the solver.
        let guard = if values.iter().any(|value| value.features().has(Features::TERM_ITE)) {
            Formula::and(conditions.into_iter().chain(implicant.closed))
        } else {
            self.body.substitute(self.vars.iter().cloned().zip(values.iter().cloned()))
        };
        debug_assert_eq!(model.holds(&guard), Some(true), "a case covers its model");
        Ok(Case { guard, values })
    }
}
