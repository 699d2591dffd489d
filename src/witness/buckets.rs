//! Bucket elimination along a block's tree (Dechter 1999): a step takes every conjunct that has its
//! variables, and puts a message in their place.

use super::bounds::Bounds;
use super::derivation::{Derivation, Output, Step};
use super::message::message;
use super::{Found, bag, is_arithmetic, is_linear};
use crate::budget::{Budget, Limited};
use crate::eliminate::{Block, Options, Plan, defining_equations, fixed_values, solve};
use crate::formula::{Formula, Junction, Var};
use crate::hash::{Map, Set};

/// Keeps the steps that are finished, so that a run that was stopped can go on.
pub struct Buckets {
    output: Output,
    vars: Vec<Var>,
    conjuncts: Vec<Formula>,
    is_live: Vec<bool>,
    /// For each variable that is not forgotten yet, the conjuncts that have it.
    users: Map<Var, Vec<usize>>,
    /// The literals on one symbol alone, which a step may assume.
    facts: Map<Var, Vec<usize>>,
    /// What each bag has yet to forget. The next bag is the last.
    bags: Option<Vec<Vec<Var>>>,
    steps: Vec<Step>,
    last: Step,
    is_refuted: bool,
}

impl Buckets {
    pub fn new(vars: &[Var], conjuncts: Vec<Formula>, output: Output) -> Buckets {
        let mut buckets = Buckets {
            output,
            vars: vars.to_vec(),
            conjuncts: Vec::new(),
            is_live: Vec::new(),
            users: vars.iter().map(|var| (var.clone(), Vec::new())).collect(),
            facts: Map::default(),
            bags: None,
            steps: Vec::new(),
            last: Step::default(),
            is_refuted: false,
        };
        let given = conjuncts.len();
        conjuncts.into_iter().for_each(|conjunct| buckets.add(conjunct));
        // What was written as one conjunct, such as `(< x y z)`, may belong in several bags.
        for index in 0..given {
            let conjunct = buckets.conjuncts[index].clone();
            let is_bound = |symbol: &Var| buckets.users.contains_key(symbol);
            if conjunct.is_junction(Junction::And) && conjunct.free_symbols().iter().any(is_bound) {
                buckets.record(Step { used: vec![index], ..Step::default() }, &conjunct);
            }
        }
        buckets
    }

    fn add(&mut self, conjunct: Formula) {
        let (index, symbols) = (self.conjuncts.len(), conjunct.free_symbols());
        for symbol in &symbols {
            self.users.get_mut(symbol).into_iter().for_each(|users| users.push(index));
        }
        if let [symbol] = &symbols[..]
            && conjunct.is_literal()
        {
            self.facts.entry(symbol.clone()).or_default().push(index);
        }
        self.is_refuted |= conjunct.is_false();
        self.conjuncts.push(conjunct);
        self.is_live.push(true);
    }

    /// Notes that `step` sends `message`.
    fn record(&mut self, mut step: Step, message: &Formula) {
        step.used.iter().for_each(|&index| self.is_live[index] = false);
        let start = self.conjuncts.len();
        message.conjuncts().into_iter().for_each(|conjunct| self.add(conjunct));
        step.made = start..self.conjuncts.len();
        self.steps.push(step);
    }

    fn live(&self) -> Vec<usize> {
        (0..self.conjuncts.len()).filter(|&index| self.is_live[index]).collect()
    }

    /// The live conjuncts among those that `lists` has for `symbols`.
    fn select(&self, lists: &Map<Var, Vec<usize>>, symbols: &[Var]) -> Vec<usize> {
        let listed = symbols.iter().filter_map(|symbol| lists.get(symbol)).flatten();
        let mut found: Vec<_> = listed.copied().filter(|&index| self.is_live[index]).collect();
        found.sort_unstable();
        found.dedup();
        found
    }

    fn formulas(&self, places: &[usize]) -> Vec<Formula> {
        places.iter().map(|&index| self.conjuncts[index].clone()).collect()
    }

    /// One step for all the variables that equations define. Says whether there were any.
    pub fn substitute_all(&mut self, budget: &Budget) -> Limited<bool> {
        let used = self.live();
        let body = Formula::and(self.formulas(&used));
        let (definitions, rest) = defining_equations(&mut self.vars, &body, budget)?;
        let has_any = !definitions.is_empty();
        definitions.iter().for_each(|(var, _)| _ = self.users.remove(var));
        self.record(Step { definitions, used, ..Step::default() }, &rest);
        Ok(has_any)
    }

    pub fn run(&mut self, budget: &Budget) -> Found<Derivation> {
        if self.bags.is_none() {
            let block = Block::new(self.vars.clone(), self.formulas(&self.live()));
            let plan = Plan::new(&block, &Options::default(), budget)?;
            let vars =
                |vertices: &[usize]| vertices.iter().map(|&v| block.vars[v].clone()).collect();
            self.bags = Some(plan.bags.iter().rev().map(|bag| vars(&bag.forgotten)).collect());
        }
        while let Some(bag) = self.next_bag().filter(|_| !self.is_refuted) {
            self.forget(&self.choose(bag), budget)?;
        }
        let last = Step { used: self.live(), ..std::mem::take(&mut self.last) };
        let (conjuncts, steps) = (self.conjuncts.split_off(0), self.steps.split_off(0));
        Ok(Derivation { conjuncts, steps, last })
    }

    fn next_bag(&mut self) -> Option<Vec<Var>> {
        let bags = self.bags.as_mut()?;
        loop {
            let bag = bags.last_mut()?;
            bag.retain(|var| self.users.contains_key(var));
            if !bag.is_empty() {
                return Some(bag.clone());
            }
            bags.pop();
        }
    }

    /// The variables of `bag` that go next. One that has plain bounds goes alone, so that its term is
    /// a maximum, and the terms of the others can refer to it.
    fn choose(&self, mut bag: Vec<Var>) -> Vec<Var> {
        if bag.len() == 1 {
            return bag;
        }
        let own = |var: &Var| self.formulas(&self.select(&self.users, std::slice::from_ref(var)));
        let costs = bag.iter().filter_map(|var| Some((Bounds::of(var, &own(var))?.pairs(), var)));
        if let Some((_, var)) = costs.min_by_key(|(pairs, var)| (var.is_int(), *pairs)) {
            return vec![var.clone()];
        }
        let active = self.formulas(&self.select(&self.users, &bag));
        if !active.iter().all(is_linear) || !bag.iter().all(is_arithmetic) {
            let is_defined = |var: &Var| active.iter().any(|c| solve(c, var).is_some());
            return vec![bag.swap_remove(bag.iter().position(is_defined).unwrap_or(0))];
        }
        bag
    }

    fn forget(&mut self, vars: &[Var], budget: &Budget) -> Found<()> {
        let used = self.select(&self.users, vars);
        budget.spend(1 + used.len() as u64)?;
        if !used.is_empty() {
            let mut body = Formula::and(self.formulas(&used));
            let going: Set<_> = vars.iter().collect();
            let mut staying = body.free_symbols();
            staying.retain(|symbol| !going.contains(symbol));
            let assumed = self.select(&self.facts, &staying);
            let context = Formula::and(self.formulas(&assumed));
            if !is_linear(&body) {
                // A fixed factor makes a product linear.
                body = fixed_values(&context, budget)?.0.formula(&body);
            }
            let definitions = bag::definitions(vars, &body, &context, budget)?;
            let step = Step { definitions, used, assumed, made: 0..0 };
            let has_bound = staying.iter().any(|symbol| self.users.contains_key(symbol));
            if self.users.len() == vars.len() {
                self.last.definitions = step.definitions;
            } else if has_bound || self.output == Output::Certificate {
                let message = message(vars, &body, &context, &step.definitions, budget)?;
                self.record(step, &message);
            } else {
                self.record(step, &Formula::constant(true));
            }
        }
        vars.iter().for_each(|var| _ = self.users.remove(var));
        Ok(())
    }
}
