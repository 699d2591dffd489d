//! Formulas with the sorts and operators of a theory.
//!
//! A block's variables go by rank, so an array goes before its indices, and a record before its
//! fields. Those of one rank go along a tree decomposition, together with the numbers and Booleans
//! that no operator has below it. In each bag the theories take steps, and each step's result is a
//! formula to eliminate from in turn. What no theory has a step for goes to the arithmetic.

use super::by_arithmetic;
use crate::budget::{Budget, Limited};
use crate::eliminate::bags::formulas;
use crate::eliminate::ground::{self, Verdict};
use crate::eliminate::innermost::Walk;
use crate::eliminate::minimize::{Draft, shrink};
use crate::eliminate::options::Options;
use crate::eliminate::plan::{Block, Plan};
use crate::eliminate::prepare::equations::Values;
use crate::eliminate::prepare::presolve::presolve_block;
use crate::eliminate::prepare::scopes::{adopt_quantifiers, quantifiers};
use crate::formula::{
    Definition, Features, Formula, Function, Junction, Model, Part, Var, postorder,
};
use crate::hash::Set;
use crate::limits::{self, methods};
use crate::smt::{Effort, Solver};
use crate::theories::{self, Engines, Search};

pub fn eliminate(formula: &Formula, options: &Options, budget: &Budget) -> Limited<Formula> {
    if !methods::THEORIES.is_on() {
        return Ok(by_arithmetic(formula, options, budget)?.0.formula);
    }
    // An order or a tree that was given is for the user's own blocks, and these are parts of them.
    let (engine, assumption) = (options.engine, options.assumption.clone());
    let options =
        &Options { engine, assumption, trace: options.trace.clone(), ..Options::default() };
    Combination { options, depth: 0 }.eliminate(formula, budget)
}

#[derive(Clone, Copy)]
struct Combination<'a> {
    options: &'a Options,
    depth: usize,
}

impl Search for Solver {
    fn next_model(&mut self, budget: &Budget) -> Limited<Option<Model>> {
        Ok(self.check(&[], budget)?.then(|| self.model()))
    }

    fn exclude(&mut self, formula: &Formula) {
        self.assert(&!formula);
    }
}

impl Engines for Combination<'_> {
    fn simplify(&self, formula: &Formula, context: &Formula, budget: &Budget) -> Limited<Formula> {
        shrink(formula, context, Effort::Quick, budget)
    }

    fn search(&self, formula: &Formula) -> Box<dyn Search> {
        Box::new(Solver::assuming(formula))
    }

    fn eliminate(&self, formula: &Formula, budget: &Budget) -> Limited<Formula> {
        if !formula.has(Features::QUANTIFIER) || self.depth > limits::THEORY_DEPTH.get() {
            return Ok(formula.clone());
        }
        if !formula.has(Features::THEORY) {
            return Ok(by_arithmetic(formula, self.options, budget)?.0.formula);
        }
        let block = |vars, body: &Formula, _: Option<&[Formula]>| {
            self.block(vars, body.clone(), budget).map(Draft::from)
        };
        Ok(Walk::new(formula).visit(budget, block)?.formula)
    }
}

/// The symbols that only a theory can reach: those of its sorts, and those below its operators.
fn involved(body: &Formula) -> Set<Var> {
    let terms = postorder([body.into()], |part| part.features().has(Features::THEORY));
    let (mut found, mut below) = (Set::default(), Vec::new());
    for term in terms.into_iter().filter_map(Part::into_var) {
        match term.definition() {
            Definition::Apply(Function::Theory(_), _) => below.push(Part::Var(term)),
            _ if term.sort().theory() != Features::NONE => {
                below.extend(term.as_ite().map(|_| Part::Var(term.clone())));
                found.insert(term);
            }
            _ => {}
        }
    }
    found.extend(postorder(below, |_| true).into_iter().filter_map(Part::into_var));
    found
}

/// Substitutes the involved variables that conjuncts define, and drops those that do not occur.
fn substitute_definitions(vars: &mut Vec<Var>, body: Formula, budget: &Budget) -> Limited<Formula> {
    let involved = involved(&body);
    budget.spend(body.nodes().len() as u64)?;
    let mut defined: Vec<_> = vars.iter().filter(|var| involved.contains(*var)).cloned().collect();
    let body = presolve_block(&mut defined, body, Values::Any, budget)?;
    let occurring = body.free_symbols();
    vars.retain(|var| occurring.binary_search(var).is_ok());
    Ok(body)
}

/// Whether the body's truth depends on nothing but `vars`.
fn is_closed(vars: &[Var], body: &Formula) -> bool {
    let is_open = |part: &Part| match part.as_var().map(Var::definition) {
        Some(Definition::Apply(Function::Theory(own), terms)) => !own.is_specified(terms).is_true(),
        Some(Definition::Apply(function, _)) => *function != Function::Same,
        _ => false,
    };
    body.features().within(Features::SOLVER)
        && body.free_symbols().len() == vars.len()
        && !vars.iter().any(|var| var.sort().has_elements())
        && !body.has(Features::NESTED_ELEMENT)
        && !body.nodes().iter().any(is_open)
}

impl Combination<'_> {
    fn deeper(self) -> Self {
        Combination { depth: self.depth + 1, ..self }
    }

    fn arithmetic(self, vars: Vec<Var>, body: Formula, budget: &Budget) -> Limited<Formula> {
        if vars.is_empty() {
            return Ok(body);
        }
        Ok(by_arithmetic(&Formula::exists(vars, body), self.options, budget)?.0.formula)
    }

    fn block(self, mut vars: Vec<Var>, body: Formula, budget: &Budget) -> Limited<Formula> {
        if vars.is_empty() {
            return Ok(body);
        }
        let body = adopt_quantifiers(&mut vars, body);
        let mut body = substitute_definitions(&mut vars, body, budget)?;
        let mut involved = involved(&body);
        if !vars.iter().any(|var| involved.contains(var)) {
            return self.arithmetic(vars, body, budget);
        }
        if methods::CLOSED_BLOCK.is_on() && is_closed(&vars, &body) {
            match ground::decide(&body, budget)? {
                Verdict::Unknown(_) => {}
                verdict => return Ok(Formula::constant(matches!(verdict, Verdict::Sat(_)))),
            }
        }
        if body.is_junction(Junction::Or) && self.depth < limits::NESTING_DEPTH.get() {
            let cases = body.disjuncts().into_iter();
            let cases = cases.map(|case| self.deeper().block(vars.clone(), case, budget));
            return Ok(Formula::or(cases.collect::<Limited<Vec<_>>>()?));
        }
        while let Some(rank) = vars.iter().map(|var| var.sort().rank()).max() {
            let goes = |var: &mut Var| var.sort().rank() == rank || !involved.contains(var);
            let block = Block::new(vars.extract_if(.., goes).collect(), body.conjuncts());
            let plan = Plan::new(&block, self.options, budget)?;
            if self.depth == 0 {
                budget.stats().record("width", plan.width);
            }
            let message = |vars: &[Var], body: &Formula, context: &Formula, budget: &Budget| {
                let result = self.bag(vars.to_vec(), body.clone(), budget)?;
                match result.has(Features::QUANTIFIER) {
                    true => Ok(result),
                    false => shrink(&result, context, Effort::Quick, budget),
                }
            };
            body = formulas::eliminate_by(&message, &block, &plan, &[], budget)?;
            body = substitute_definitions(&mut vars, body, budget)?;
            involved = self::involved(&body);
            if !vars.iter().any(|var| involved.contains(var)) {
                return self.arithmetic(vars, body, budget);
            }
        }
        Ok(body)
    }

    fn bag(self, mut vars: Vec<Var>, body: Formula, budget: &Budget) -> Limited<Formula> {
        let body = adopt_quantifiers(&mut vars, body);
        let body = substitute_definitions(&mut vars, body, budget)?;
        if vars.is_empty() {
            return Ok(body);
        }
        for theory in theories::ALL.iter().filter(|theory| body.has(theory.feature())) {
            if let Some(next) = theory.eliminate(&vars, &body, &self.deeper(), budget)? {
                return self.deeper().eliminate(&next, budget);
            }
        }
        let bound = |formula: &Formula| -> Set<Var> {
            quantifiers(formula).iter().flat_map(Formula::binders).cloned().collect()
        };
        let given = Formula::exists(vars.clone(), body.clone());
        let result = self.arithmetic(vars, body, budget)?;
        let (before, after) = (bound(&given), bound(&result));
        if after.len() < before.len() {
            return self.deeper().eliminate(&result, budget);
        }
        // If all are still there, it has only named some `ite`s.
        Ok(if before.is_subset(&after) { given } else { result })
    }
}
