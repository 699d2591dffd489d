//! Decides formulas that bind only words and Booleans, by counterexample-guided instantiation
//! (Niemetz, Preiner, Reynolds, Barrett and Tinelli, CAV 2018).
//!
//! A search takes each quantifier for a Boolean. One that a model needs true gets new symbols for
//! its variables. One that it needs false is decided at the model's values, and a solution becomes
//! an instance. The sorts are finite, so this ends.

use super::ground::Verdict;
use super::prepare::scopes::quantifiers;
use crate::budget::{Budget, Limited};
use crate::formula::{
    AuxiliaryKind, Features, Formula, Model, Part, Rewriter, Sort, Term, Var, postorder,
};
use crate::hash::{Map, Set};
use crate::limits;
use crate::smt::Solver;
use crate::theories::bit_vectors;

pub fn applies(formula: &Formula) -> bool {
    let is_finite =
        |var: &Var| *var.sort() == Sort::Bool || var.sort().theory() == bit_vectors::FEATURE;
    let has_elements = |part: &Part| part.as_var().is_some_and(|var| var.sort().has_elements());
    formula.has(bit_vectors::FEATURE)
        && formula.features().within(Features::SOLVER | Features::QUANTIFIER)
        && quantifiers(formula).iter().flat_map(Formula::binders).all(is_finite)
        && !postorder([formula.into()], |_| true).iter().any(has_elements)
}

/// Keeps its instances, so that a run that was stopped can go on.
#[derive(Default)]
pub struct Instances {
    solver: Solver,
    asserted: Vec<Formula>,
    /// The Boolean for each unsigned quantifier, and back.
    names: Rewriter,
    named: Set<Formula>,
    meanings: Map<Formula, Formula>,
    /// The Booleans whose variables have symbols.
    opened: Set<Formula>,
    depth: usize,
}

impl Instances {
    pub fn new(formula: &Formula) -> Instances {
        let mut instances = Instances::default();
        instances.assert(formula);
        instances
    }

    fn assert(&mut self, formula: &Formula) {
        for quantifier in Term::Bool(formula.clone()).outermost_quantifiers() {
            if self.named.insert(quantifier.clone()) {
                let kind = AuxiliaryKind::Truth(self.meanings.len() as u32);
                let name = Formula::boolean(quantifier.binders()[0].auxiliary(kind, Sort::Bool));
                self.names.replace_formula(&quantifier, name.clone());
                self.meanings.insert(name, quantifier);
            }
        }
        let ground = self.names.formula_where(formula, Features::QUANTIFIER);
        self.solver.assert(&ground);
        self.asserted.push(ground);
    }

    /// `None` if it cannot tell.
    pub fn run(&mut self, budget: &Budget) -> Limited<Option<Verdict>> {
        while self.solver.check(&[], budget)? {
            let (model, all) = (self.solver.model(), Formula::and(self.asserted.clone()));
            budget.spend(3 * all.nodes().len() as u64)?;
            if model.holds(&all) != Some(true) || self.depth > limits::NESTING_DEPTH.get() {
                return Ok(None);
            }
            let mut implicant = model.implicant();
            implicant.add(&all);
            let (mut needed, count) = (implicant.literals, self.asserted.len());
            needed.retain(|own| {
                self.meanings.contains_key(&own.unsigned()) && !self.opened.contains(own)
            });
            let is_opening = needed.iter().any(|own| !own.is_negated());
            for literal in needed.into_iter().filter(|own| own.is_negated() != is_opening) {
                let quantifier = self.meanings[&literal.unsigned()].clone();
                let terms = if is_opening {
                    let kind = AuxiliaryKind::Name(self.opened.len() as u32);
                    let fresh =
                        |var: &Var| (var.clone(), var.auxiliary(kind, var.sort().clone()).into());
                    quantifier.binders().iter().map(fresh).collect()
                } else {
                    match self.solve(&quantifier, &model, budget)? {
                        Some(Verdict::Sat(found)) => select(&quantifier, &model, &found, budget)?,
                        Some(Verdict::Unsat) => continue,
                        _ => return Ok(None),
                    }
                };
                self.assert(
                    &literal.implies(&quantifier.body().substitute(terms).negate_if(!is_opening)),
                );
                self.opened.extend(is_opening.then_some(literal));
            }
            if self.asserted.len() == count {
                return Ok(Some(Verdict::Sat(model)));
            }
        }
        Ok(Some(Verdict::Unsat))
    }

    /// Looks for values of the quantifier's variables, where `model` gives all else its meaning.
    fn solve(
        &self,
        quantifier: &Formula,
        model: &Model,
        budget: &Budget,
    ) -> Limited<Option<Verdict>> {
        budget.spend(5 * quantifier.nodes().len() as u64)?;
        let body =
            model.interpret(&Term::Bool(quantifier.body()), quantifier.binders()).into_formula();
        Instances { depth: self.depth + 1, ..Instances::new(&body) }.run(budget)
    }
}

/// Terms for the quantifier's variables, which in `model` do what the values that were `found` do.
fn select(
    quantifier: &Formula,
    model: &Model,
    found: &Model,
    budget: &Budget,
) -> Limited<Vec<(Var, Term)>> {
    let (vars, body, mut both) = (quantifier.binders(), quantifier.body(), model.clone());
    for var in vars {
        both.symbols.extend(found.value(&var.clone().into()).map(|value| (var.clone(), value)));
    }
    if !body.has(Features::QUANTIFIER) && both.holds(&body) == Some(true) {
        return bit_vectors::instance(vars, &body, &both, budget);
    }
    // What an inner quantifier would make of another value is not known.
    let value =
        |var: &Var| Some((var.clone(), both.value(&var.clone().into())?.to_term(var.sort())));
    Ok(vars.iter().filter_map(value).collect())
}
