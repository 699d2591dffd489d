//! Eliminates the blocks of a formula, innermost first. A universal block is the negation of an
//! existential one, which is how formulas store it.

use super::bags::formulas::Finished;
use super::existential::Elimination;
use super::minimize::Draft;
use super::options::Options;
use super::plan::Block;
use super::prepare::presolve::merge_blocks;
use super::prepare::scopes::Scopes;
use crate::budget::{Budget, Limited};
use crate::formula::{Features, Formula, Rewriter, Var};

/// Keeps the blocks that are finished, so that a run that was stopped can go on.
pub struct Walk {
    formula: Formula,
    scopes: Scopes,
    finished: usize,
    /// Of the block that is under way.
    bags: Finished,
    results: Rewriter,
    /// The variables of the quantifiers that are conjuncts of the whole formula.
    outermost: Vec<Var>,
}

impl Walk {
    pub fn new(formula: &Formula) -> Walk {
        let (formula, (bags, results, outermost)) = (merge_blocks(formula), Default::default());
        Walk { scopes: Scopes::of(&formula), formula, finished: 0, bags, results, outermost }
    }

    pub fn run(&mut self, options: &Options, budget: &Budget) -> Limited<Draft> {
        let mut bags = std::mem::take(&mut self.bags);
        let result = self.visit(budget, |vars, body, context| {
            let (around, finished) = (context.unwrap_or(&[]), &bags);
            let block = Elimination { context: around, options, finished, depth: 0 };
            let draft = match context {
                Some(_) => block.eliminate_inner(vars, body, budget)?.into(),
                None => block.eliminate(vars, body, budget)?,
            };
            bags = Finished::default();
            Ok(draft)
        });
        self.bags = bags;
        result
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
            let scope = self.scopes.movable(&quantifier);
            let result = if scope.is_some_and(|scope| scope.is_conjunct && scope.inside.is_none()) {
                self.outermost.extend_from_slice(quantifier.binders());
                body
            } else {
                let context = self.scopes.context(&quantifier);
                replace(quantifier.binders().to_vec(), &body, Some(context))?.formula
            };
            self.results.replace_formula(&quantifier, result);
            self.finished += 1;
        }
        let body = self.rewritten(&self.formula.clone());
        replace(self.outermost.clone(), &body, None)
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
