//! Drops each part of a formula that its context decides, and keeps the formula's shape (Dillig,
//! Dillig and Aiken 2010).

use super::sat::Lit;
use super::solver::Solver;
use crate::budget::{Budget, Limited};
use crate::formula::{Formula, Junction, View};
use crate::hash::Map;

/// Deeper parts are left as they are, which bounds the recursion.
const MAX_DEPTH: usize = 48;

struct Pruning<'a> {
    solver: Solver,
    assumptions: Vec<Lit>,
    /// A junction with several parents is not entered, or it would unfold into a tree.
    parents: Map<Formula, u32>,
    budget: &'a Budget,
}

pub fn prune(formula: &Formula, context: &Formula, budget: &Budget) -> Limited<Formula> {
    let mut solver = Solver::assuming(context);
    solver.literal(formula);
    let mut pruning = Pruning { solver, assumptions: Vec::new(), parents: Map::default(), budget };
    let mut current = formula.clone();
    loop {
        pruning.parents.clear();
        for child in current.subformulas().iter().flat_map(Formula::children) {
            *pruning.parents.entry(child.unsigned()).or_default() += 1;
        }
        let next = pruning.visit(&current, 0)?;
        // Dropping a literal only weakens the context of its siblings, so a flat formula is done.
        if next == current || current.children().all(|child| child.is_literal()) {
            return Ok(next);
        }
        current = next;
    }
}

impl Pruning<'_> {
    fn is_possible(&mut self, formula: &Formula) -> Limited<bool> {
        self.assumptions.push(self.solver.literal(formula));
        let outcome = self.solver.check(&self.assumptions, self.budget);
        self.assumptions.pop();
        outcome
    }

    fn visit(&mut self, formula: &Formula, depth: usize) -> Limited<Formula> {
        let is_shared = self.parents.get(&formula.unsigned()).is_some_and(|&count| count > 1);
        if matches!(formula.view(), View::Junction(_)) && depth < MAX_DEPTH && !is_shared {
            let mut conjuncts = formula.unsigned().operands(Junction::And);
            // Long parts go first, so that of two that imply each other the short one stays.
            conjuncts.sort_by_key(|conjunct| std::cmp::Reverse(length(conjunct)));
            self.visit_each(&mut conjuncts, depth + 1)?;
            return Ok(Formula::and(conjuncts).negate_if(formula.is_negated()));
        }
        Ok(if !self.is_possible(formula)? {
            Formula::constant(false)
        } else if !self.is_possible(&!formula)? {
            Formula::constant(true)
        } else {
            formula.clone()
        })
    }

    /// Visits each conjunct with all the others assumed. Halving shares most of that work.
    fn visit_each(&mut self, conjuncts: &mut [Formula], depth: usize) -> Limited<()> {
        if let [only] = conjuncts {
            *only = self.visit(only, depth)?;
            return Ok(());
        }
        let (mut visited, mut assumed) = conjuncts.split_at_mut(conjuncts.len() / 2);
        for _ in 0..2 {
            if assumed.iter().any(Formula::is_false) {
                break;
            }
            let mark = self.assumptions.len();
            self.assumptions.extend(assumed.iter().map(|other| self.solver.literal(other)));
            self.visit_each(visited, depth)?;
            self.assumptions.truncate(mark);
            std::mem::swap(&mut visited, &mut assumed);
        }
        Ok(())
    }
}

fn length(formula: &Formula) -> usize {
    formula.as_atom().map_or(100 * formula.children().len(), |(poly, _)| poly.terms().len())
}
