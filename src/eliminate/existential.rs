//! One existential block: pushed inward as far as it goes, then handed to the dynamic program.

use super::bags::{formulas, polyhedra};
use super::baselines::{greedy, naive};
use super::minimize::{Draft, shrink};
use super::options::{Options, Order, Redundancy};
use super::plan::{Block, Plan};
use super::prepare::definitions::{defining_cases, find_definition};
use super::prepare::narrowing::narrow;
use super::prepare::obstacles::Occurrences;
use super::prepare::scopes::adopt_quantifiers;
use super::prepare::sums::chain_long_sums;
use super::prepare::{products, quotients};
use crate::budget::{Budget, Limited};
use crate::formula::{Features, Formula, Junction, Var};
use crate::hash::Set;
use crate::limits::{self, methods};
use crate::smt::{self, Effort};
use crate::trace;

#[derive(Clone, Copy)]
pub struct Elimination<'a> {
    /// The result need only be right where these literals hold.
    pub context: &'a [Formula],
    pub options: &'a Options,
    pub finished: &'a formulas::Finished,
    pub depth: usize,
}

impl Elimination<'_> {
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
            if body.is_junction(Junction::Or) && self.may_descend() {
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
            if !blocked.is_empty()
                && self.may_descend()
                && let Some(cases) = quotients::split_off_zero_divisors(&vars, &body)
            {
                return self.distribute(&vars, cases, budget).map(Draft::from);
            }
            if ready.is_empty() {
                let mut integers = blocked.clone();
                integers.retain(|var| var.is_int() && obstacles[var].is_arithmetic());
                if let Some(result) = self.take_out_of_products(&integers, &vars, &body, budget)? {
                    return Ok(result.into());
                }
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

    fn may_descend(self) -> bool {
        self.depth < limits::NESTING_DEPTH.get()
    }

    fn deeper(self) -> Self {
        Elimination { depth: self.depth + 1, ..self }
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

    /// Eliminates by way of one of the `integers`, unless that only makes copies of a quantifier.
    fn take_out_of_products(
        self,
        integers: &[Var],
        vars: &[Var],
        body: &Formula,
        budget: &Budget,
    ) -> Limited<Option<Formula>> {
        if integers.is_empty() || !self.may_descend() {
            return Ok(None);
        }
        let eliminate = |budget: &Budget| {
            let Some(cases) = products::cases(integers, vars, body, self.context, budget)? else {
                return Ok(None);
            };
            let (mut results, mut kept) = (Vec::new(), 0);
            for case in cases {
                let result = self.distribute(vars, vec![case], budget)?;
                kept += usize::from(result.has(Features::QUANTIFIER));
                if kept > 1 {
                    return Ok(None);
                }
                results.push(result);
            }
            Ok(Some(Formula::or(results)))
        };
        let fuel = limits::LONG_TRY_FUEL.fuel();
        Ok(budget.attempt(&methods::INTEGER_PRODUCTS, fuel, eliminate)?.flatten())
    }

    /// Splits into cases that each define a blocked variable, or else keeps the quantifier on the
    /// conjuncts that need it.
    fn split_or_keep(self, vars: Vec<Var>, body: &Formula, budget: &Budget) -> Limited<Formula> {
        let (inside, mut outside) = body.conjuncts_split_by(&vars);
        let kept = Formula::and(inside.iter().cloned());
        let may_split =
            self.may_descend() && kept.subformulas().len() << self.depth < limits::SPLIT_SIZE.get();
        outside.push(match defining_cases(&vars, &inside).filter(|_| may_split) {
            Some(cases) => self.distribute(&vars, cases, budget)?,
            None if may_split => {
                self.divide_out(&vars, body, budget)?.unwrap_or_else(|| Formula::exists(vars, kept))
            }
            None => Formula::exists(vars, kept),
        });
        Ok(Formula::and(outside))
    }

    /// Defines a blocked variable as a quotient, if no quantifier stays then.
    fn divide_out(self, vars: &[Var], body: &Formula, budget: &Budget) -> Limited<Option<Formula>> {
        let Some(solved) = quotients::solve_by_division(vars, body, self.context, budget)? else {
            return Ok(None);
        };
        let result = self.distribute(vars, vec![solved], budget)?;
        Ok((!result.has(Features::QUANTIFIER)).then_some(result))
    }

    fn run_program(self, vars: Vec<Var>, body: &Formula, budget: &Budget) -> Limited<Draft> {
        let mut block = Block::new(vars, body.conjuncts());
        if self.may_descend()
            && methods::MINISCOPING.is_on()
            && self.push_into_disjunctions(&mut block, budget)?
        {
            block = Block::new(block.vars, Formula::and(block.conjuncts).conjuncts());
        }
        if !self.options.fixes_method() && methods::CHAIN_SUMS.is_on() {
            block = chain_long_sums(&block, budget)?.unwrap_or(block);
        }
        let is_open = self.may_descend()
            && !self.options.fixes_method()
            && body.features().within(Features::LINEAR);
        if is_open
            && !polyhedra::applies(&block)
            && let Some(cases) = narrow(&block, budget)?
        {
            let each = cases.into_iter().map(|Block { vars, conjuncts, .. }| {
                Ok(self.deeper().eliminate(vars, &Formula::and(conjuncts), budget)?.formula)
            });
            return Ok(Formula::or(each.collect::<Limited<Vec<_>>>()?).into());
        }
        let (draft, order) = match (self.options.redundancy, &self.options.order) {
            (Redundancy::KeepUpTo(max_rows), _) if polyhedra::applies(&block) => {
                naive::eliminate(&block, max_rows, self.options, budget)?
            }
            (_, Order::Greedy) => {
                let step = |step: &Block| {
                    Ok(self.follow(step, &Plan::in_order(step, &[0]).0, budget)?.0.formula)
                };
                let (formula, order) = greedy::eliminate(&block, budget, step)?;
                (formula.into(), order)
            }
            _ => {
                let plan = Plan::new(&block, self.options, budget)?;
                budget.stats().record("width", plan.width);
                let start = || {
                    let (vars, width, size) = (block.vars.len(), plan.width, smt::size(body));
                    format!("block: {vars} variables, width {width}, size {size}")
                };
                let end = |result: &Limited<(Draft, _)>| match result {
                    Ok((draft, _)) => format!("block: gives size {}", smt::size(&draft.formula)),
                    Err(_) => "block: unfinished".into(),
                };
                let (draft, order) =
                    trace::span(start, || self.follow(&block, &plan, budget), end)?;
                (draft, if plan.is_flexible { order } else { plan.order() })
            }
        };
        block.record_order(&order, budget.stats());
        Ok(draft)
    }

    /// The result, and the vertices in the order in which they went.
    fn follow(self, block: &Block, plan: &Plan, budget: &Budget) -> Limited<(Draft, Vec<usize>)> {
        if methods::POLYHEDRA.is_on() && polyhedra::applies(block) {
            return polyhedra::eliminate(block, plan, budget);
        }
        let assumed = self.options.assumption.iter().flat_map(Formula::conjuncts);
        let context: Vec<_> = self.context.iter().cloned().chain(assumed).collect();
        Ok((
            formulas::eliminate(block, plan, &context, self.finished, budget)?.into(),
            plan.order(),
        ))
    }

    /// A large disjunction would be one clique. Inside it, each case has a structure of its own.
    fn push_into_disjunctions(self, block: &mut Block, budget: &Budget) -> Limited<bool> {
        let mut uses = vec![0; block.vars.len()];
        block.bound.iter().flatten().for_each(|&var| uses[var] += 1);
        let mut has_changed = false;
        for (conjunct, bound) in block.conjuncts.iter_mut().zip(&block.bound) {
            let private = || bound.iter().filter(|&&var| uses[var] == 1);
            if conjunct.is_junction(Junction::Or)
                && private().count() >= limits::WIDE_CONJUNCT.get()
            {
                let private = private().map(|&var| block.vars[var].clone()).collect();
                *conjunct = self.eliminate_inner(private, conjunct, budget)?;
                has_changed = true;
            }
        }
        Ok(has_changed)
    }
}
