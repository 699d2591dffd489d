//! One existential block: pushed inward as far as it goes, then handed to the dynamic program.

use super::bags::{formulas, polyhedra};
use super::baselines::{greedy, naive};
use super::plan::{Plan, Problem};
use super::prepare::obstacles::{Occurrences, solve};
use super::prepare::scopes::{binders, body as body_of};
use super::prepare::sums::chain_long_sums;
use super::{Draft, Options, Order, Redundancy, shrink};
use crate::budget::{Budget, Limited};
use crate::formula::{Features, Formula, Junction, Sort, Term, Var, View};
use crate::hash::Set;
use crate::search::{Effort, mentions};

/// Blocks are pushed inward only this deep, which bounds the recursion.
const MAX_DEPTH: usize = 24;
/// A disjunction with this many variables of its own takes them inside.
const PRIVATE_VARIABLES: usize = 4;
/// Case splits that remove an obstacle stop once the formula has this many nodes.
const MAX_SPLIT_SIZE: usize = 20_000;

#[derive(Clone, Copy)]
pub struct Block<'a> {
    /// The result need only be right where these literals hold.
    pub context: &'a [Formula],
    pub options: &'a Options,
    pub depth: usize,
}

impl Block<'_> {
    /// Eliminates a block whose result is the input of another, and so must be small.
    pub fn eliminate_inner(
        self,
        vars: Vec<Var>,
        body: &Formula,
        budget: &Budget,
    ) -> Limited<Formula> {
        let Draft { formula, is_minimal } = self.eliminate(vars, body, budget)?;
        if is_minimal {
            return Ok(formula);
        }
        let symbols = formula.free_symbols();
        let applies = |literal: &&Formula| {
            literal.free_symbols().iter().all(|symbol| symbols.binary_search(symbol).is_ok())
        };
        let context = Formula::and(self.context.iter().filter(applies).cloned());
        shrink(&formula, &context, Effort::Quick, budget)
    }

    pub fn eliminate(self, mut vars: Vec<Var>, body: &Formula, budget: &Budget) -> Limited<Draft> {
        let mut body = body.clone();
        while !vars.is_empty() {
            budget.spend(1)?;
            if body.is_junction(Junction::Or) && self.depth < MAX_DEPTH {
                return self.distribute(&vars, body.disjuncts(), budget).map(Draft::from);
            }
            body = adopt_quantifiers(&mut vars, body);
            let Occurrences { obstacles, nonlinear } = Occurrences::in_formula(&body);
            let (blocked, mut ready): (Vec<_>, Vec<_>) =
                vars.iter().cloned().partition(|var| obstacles.contains_key(var));
            if let Some((var, value)) = find_definition(&blocked, &ready, &body) {
                vars.retain(|other| *other != var);
                body = body.substitute([(var, value)]);
                continue;
            }
            if ready.is_empty() {
                return self.split_or_keep(blocked, &body, budget).map(Draft::from);
            }
            // Eliminating an integer can put its neighbours under a rounding, where the engine for
            // polynomials could no longer reach them.
            if body.has(Features::INTEGER) && ready.iter().any(|var| nonlinear.contains(var)) {
                ready.retain(|var| nonlinear.contains(var));
            }
            let going: Set<_> = ready.iter().cloned().collect();
            vars.retain(|var| !going.contains(var));
            let draft = self.run_program(ready, &body, budget)?;
            if vars.is_empty() {
                return Ok(draft);
            }
            body = shrink(&draft.formula, &Formula::constant(true), Effort::Quick, budget)?;
        }
        Ok(body.into())
    }

    fn deeper(self) -> Self {
        Block { depth: self.depth + 1, ..self }
    }

    fn distribute(self, vars: &[Var], cases: Vec<Formula>, budget: &Budget) -> Limited<Formula> {
        let bound: Set<_> = vars.iter().collect();
        let mut results = Vec::with_capacity(cases.len());
        for case in cases {
            let mut own = case.free_symbols();
            own.retain(|symbol| bound.contains(symbol));
            results.push(self.deeper().eliminate(own, &case, budget)?.formula);
        }
        Ok(Formula::or(results))
    }

    /// Splits into cases that each define a blocked variable, or else keeps the quantifier on the
    /// conjuncts that need it.
    fn split_or_keep(self, vars: Vec<Var>, body: &Formula, budget: &Budget) -> Limited<Formula> {
        let is_bound = |conjunct: &Formula| mentions(conjunct, &vars);
        let (inside, mut outside): (Vec<_>, Vec<_>) =
            body.conjuncts().into_iter().partition(is_bound);
        let kept = Formula::and(inside.iter().cloned());
        let may_split =
            self.depth < MAX_DEPTH && kept.subformulas().len() << self.depth < MAX_SPLIT_SIZE;
        outside.push(match defining_cases(&vars, &inside).filter(|_| may_split) {
            Some(cases) => self.distribute(&vars, cases, budget)?,
            None => Formula::exists(vars, kept),
        });
        Ok(Formula::and(outside))
    }

    fn run_program(self, vars: Vec<Var>, body: &Formula, budget: &Budget) -> Limited<Draft> {
        let mut problem = Problem::new(vars, body.conjuncts());
        if self.depth < MAX_DEPTH && self.push_into_disjunctions(&mut problem, budget)? {
            problem = Problem::new(problem.vars, Formula::and(problem.conjuncts).conjuncts());
        }
        if !self.options.fixes_method() {
            problem = chain_long_sums(&problem, budget)?.unwrap_or(problem);
        }
        let (draft, order) = match (self.options.redundancy, &self.options.order) {
            (Redundancy::KeepUpTo(max_rows), _) if polyhedra::applies(&problem) => {
                naive::eliminate(&problem, max_rows, self.options, budget)?
            }
            (_, Order::Greedy) => {
                let step = |step: &Problem| {
                    Ok(self.follow(step, &Plan::in_order(step, &[0]).0, budget)?.0.formula)
                };
                let (formula, order) = greedy::eliminate(&problem, budget, step)?;
                (formula.into(), order)
            }
            _ => {
                let plan = Plan::new(&problem, self.options, budget)?;
                budget.stats().record("width", plan.width);
                let (draft, order) = self.follow(&problem, &plan, budget)?;
                (draft, if plan.is_flexible { order } else { plan.order() })
            }
        };
        if !order.is_empty() {
            let names: Vec<_> =
                order.iter().map(|&var| format!("{:?}", problem.vars[var])).collect();
            budget.stats().record("order", names.join(" "));
        }
        Ok(draft)
    }

    /// The result, and the vertices in the order in which they went.
    fn follow(
        self,
        problem: &Problem,
        plan: &Plan,
        budget: &Budget,
    ) -> Limited<(Draft, Vec<usize>)> {
        if polyhedra::applies(problem) {
            return polyhedra::eliminate(problem, plan, budget);
        }
        Ok((formulas::eliminate(problem, plan, self.context, budget)?.into(), plan.order()))
    }

    /// A large disjunction would be one clique. Inside it, each case has a structure of its own.
    fn push_into_disjunctions(self, problem: &mut Problem, budget: &Budget) -> Limited<bool> {
        let mut uses = vec![0; problem.vars.len()];
        problem.bound.iter().flatten().for_each(|&var| uses[var] += 1);
        let mut has_changed = false;
        for (conjunct, bound) in problem.conjuncts.iter_mut().zip(&problem.bound) {
            let private = || bound.iter().filter(|&&var| uses[var] == 1);
            if conjunct.is_junction(Junction::Or) && private().count() >= PRIVATE_VARIABLES {
                let private = private().map(|&var| problem.vars[var].clone()).collect();
                *conjunct = self.eliminate_inner(private, conjunct, budget)?;
                has_changed = true;
            }
        }
        Ok(has_changed)
    }
}

/// Merges the existential conjuncts that an inner block had to keep into this block.
fn adopt_quantifiers(vars: &mut Vec<Var>, body: Formula) -> Formula {
    if !body.has(Features::QUANTIFIER) {
        return body;
    }
    let conjuncts = body.conjuncts().into_iter().map(|conjunct| {
        if !matches!(conjunct.view(), View::Exists(..)) || !mentions(&conjunct, vars) {
            return conjunct;
        }
        // The same binder may stand elsewhere too, so each symbol gets a name of this place's own.
        let place = crate::hash::fingerprint(&(&conjunct, &vars[0])) as u32;
        let renamed = binders(&conjunct).iter().map(|var| {
            let mut name = var.stand_in(place, var.sort().clone());
            while vars.contains(&name) {
                name = name.stand_in(place, var.sort().clone());
            }
            vars.push(name.clone());
            (var.clone(), Term::from(name))
        });
        body_of(&conjunct).substitute(renamed.collect::<Vec<_>>())
    });
    Formula::and(conjuncts.collect::<Vec<_>>())
}

/// A blocked variable that an equation defines, without drawing a `ready` one into its place.
fn find_definition(blocked: &[Var], ready: &[Var], body: &Formula) -> Option<(Var, Term)> {
    let conjuncts = if blocked.is_empty() { Vec::new() } else { body.conjuncts() };
    blocked.iter().find_map(|var| {
        let mut values = conjuncts.iter().filter_map(|conjunct| solve(conjunct, var));
        let value = values.find(|value| !value.symbols().iter().any(|s| ready.contains(s)))?;
        Some((var.clone(), value))
    })
}

/// The conjunction as a disjunction of cases, in each of which one of `vars` has a definition.
fn defining_cases(vars: &[Var], conjuncts: &[Formula]) -> Option<Vec<Formula>> {
    let boolean = vars.iter().find(|var| *var.sort() == Sort::Bool).cloned().map(Formula::boolean);
    let (cases, source) = match boolean {
        Some(boolean) => (vec![!&boolean, boolean], None),
        None => conjuncts.iter().filter(|c| c.is_junction(Junction::Or)).find_map(|conjunct| {
            let cases = conjunct.disjuncts();
            let defines = |var: &Var| {
                cases.iter().all(|case| case.conjuncts().iter().any(|c| solve(c, var).is_some()))
            };
            vars.iter().any(defines).then_some((cases, Some(conjunct)))
        })?,
    };
    let rest = Formula::and(conjuncts.iter().filter(|&other| Some(other) != source).cloned());
    Some(cases.into_iter().map(|case| Formula::and([case, rest.clone()])).collect())
}
