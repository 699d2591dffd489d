//! Eliminates the blocks of a formula, innermost first. A universal block is the negation of an
//! existential one, which is how formulas store it.

use std::sync::Arc;

use super::bags::formulas::Finished;
use super::existential::Elimination;
use super::minimize::Draft;
use super::options::Options;
use super::plan::Block;
use super::prepare::scopes::Scopes;
use crate::budget::{Budget, Limited};
use crate::formula::{Features, Formula, Rewriter, Var};
use crate::hash::Map;
use crate::parallel::merge;

/// Keeps the blocks that are finished, so that a run that was stopped can go on.
pub struct Walk {
    formula: Formula,
    scopes: Scopes,
    finished: usize,
    bags: Arc<Finished>,
    results: Rewriter,
    /// The variables that inner quantifiers have handed to the block that they are a conjunct of.
    inherited: Map<Option<Formula>, Vec<Var>>,
}

impl Walk {
    pub fn new(formula: &Formula) -> Walk {
        let (results, inherited) = Default::default();
        Walk {
            formula: formula.clone(),
            scopes: Scopes::of(formula),
            finished: 0,
            bags: Arc::default(),
            results,
            inherited,
        }
    }

    pub fn run(&mut self, options: &Options, budget: &Budget) -> Limited<Draft> {
        let finished = &*self.bags.clone();
        self.visit(budget, |vars, body, context| {
            let block =
                Elimination { context: context.unwrap_or(&[]), options, finished, depth: 0 };
            match context {
                Some(_) => block.eliminate_inner(vars, body, budget).map(Draft::from),
                None => block.eliminate(vars, body, budget),
            }
        })
    }

    /// Replaces each block with what `replace` makes of its variables, its body and its context.
    /// The outermost block, which may be empty, has no context.
    pub fn visit(
        &mut self,
        budget: &Budget,
        mut replace: impl FnMut(Vec<Var>, &Formula, Option<&[Formula]>) -> Limited<Draft>,
    ) -> Limited<Draft> {
        while let Some(quantifier) = self.scopes.quantifiers.get(self.finished).cloned() {
            budget.spend(1)?;
            let body = self.rewritten(&quantifier.body());
            let key = Some(quantifier.clone());
            let scope = self.scopes.movable(&quantifier).filter(|scope| scope.is_conjunct);
            let result = if let Some(scope) = scope {
                let mut vars = self.inherited.remove(&key).unwrap_or_default();
                vars.extend_from_slice(quantifier.binders());
                merge(self.inherited.entry(scope.inside.clone()).or_default(), vars);
                body
            } else {
                let inherited = self.inherited.get(&key).into_iter().flatten();
                let vars = quantifier.binders().iter().chain(inherited).cloned().collect();
                replace(vars, &body, Some(self.scopes.context(&quantifier)))?.formula
            };
            self.results.replace_formula(&quantifier, result);
            self.finished += 1;
        }
        let body = self.rewritten(&self.formula.clone());
        let vars = self.inherited.get(&None).cloned().unwrap_or_default();
        replace(vars, &body, None)
    }

    fn rewritten(&mut self, formula: &Formula) -> Formula {
        self.results.formula_where(formula, Features::QUANTIFIER)
    }
}

/// The blocks as they stand, innermost first. In an outer block, an inner one is one conjunct or part of one.
pub fn blocks(formula: &Formula, budget: &Budget) -> Limited<Vec<Block>> {
    let mut blocks = Vec::new();
    Walk::new(formula).visit(budget, |mut vars, body, _| {
        vars.sort_unstable();
        blocks.extend((!vars.is_empty()).then(|| Block::new(vars.clone(), body.conjuncts())));
        Ok(Draft::from(Formula::exists(vars, body.clone())))
    })?;
    Ok(blocks)
}
