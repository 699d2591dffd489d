//! Drops each part of a formula that its context decides, and keeps the formula's shape (Dillig,
//! Dillig and Aiken 2010).

use super::sat::Lit;
use super::solver::Solver;
use crate::budget::{Budget, Limited, Stop};
use crate::formula::{Formula, Junction, View};
use crate::hash::Map;
use crate::limits::{self, methods};

/// Whatever can tell that formulas have no common model.
pub trait Oracle {
    type Assumption;
    fn assumption(&mut self, formula: &Formula) -> Self::Assumption;
    /// False if it cannot tell.
    fn refutes(&mut self, assumptions: &[Self::Assumption], budget: &Budget) -> Limited<bool>;
}

impl Oracle for Solver {
    type Assumption = Lit;

    fn assumption(&mut self, formula: &Formula) -> Lit {
        self.literal(formula)
    }

    fn refutes(&mut self, assumptions: &[Lit], budget: &Budget) -> Limited<bool> {
        Ok(!self.check(assumptions, budget)?)
    }
}

struct Pruning<'a, O: Oracle> {
    oracle: O,
    assumptions: Vec<O::Assumption>,
    /// A junction with several parents is not entered, or it would unfold into a tree.
    parents: Map<Formula, u32>,
    is_out_of_fuel: bool,
    budget: &'a Budget,
}

/// Drops as many parts as `fuel` pays for. `oracle` knows the context.
pub fn prune(
    formula: &Formula,
    oracle: impl Oracle,
    fuel: u64,
    budget: &Budget,
) -> Limited<Formula> {
    let pruned = budget.attempt(&methods::PRUNE, fuel, |b| drop_parts(formula, oracle, b))?;
    Ok(pruned.unwrap_or_else(|| formula.clone()))
}

/// Stops early, with what it has gained, if `budget` runs out of fuel.
fn drop_parts(formula: &Formula, mut oracle: impl Oracle, budget: &Budget) -> Limited<Formula> {
    oracle.assumption(formula);
    let (assumptions, parents) = Default::default();
    let mut pruning = Pruning { oracle, assumptions, parents, is_out_of_fuel: false, budget };
    let mut current = formula.clone();
    loop {
        pruning.parents.clear();
        for child in current.subformulas().iter().flat_map(Formula::children) {
            *pruning.parents.entry(child.unsigned()).or_default() += 1;
        }
        let next = pruning.visit(&current, 0, &mut false)?;
        // Dropping a literal only weakens the context of its siblings, so a flat formula is done.
        let is_flat = current.children().all(|child| child.is_literal());
        if next == current || is_flat || pruning.is_out_of_fuel {
            return Ok(next);
        }
        current = next;
    }
}

impl<O: Oracle> Pruning<'_, O> {
    fn is_ruled_out(&mut self, formula: &Formula) -> Limited<bool> {
        if self.is_out_of_fuel {
            return Ok(false);
        }
        self.assumptions.push(self.oracle.assumption(formula));
        let outcome = self.oracle.refutes(&self.assumptions, self.budget);
        self.assumptions.pop();
        self.is_out_of_fuel = outcome == Err(Stop::OutOfFuel);
        if self.is_out_of_fuel { Ok(false) } else { outcome }
    }

    /// `may_hold` is whether the conjunction that it is in has survived a test in its context. Each
    /// of its conjuncts would put that same question.
    fn visit(&mut self, formula: &Formula, depth: usize, may_hold: &mut bool) -> Limited<Formula> {
        let is_shared = self.parents.get(&formula.unsigned()).is_some_and(|&count| count > 1);
        if matches!(formula.view(), View::Junction(_))
            && depth < limits::NESTING_DEPTH.get()
            && !is_shared
        {
            let mut conjuncts = formula.unsigned().operands(Junction::And);
            // Long parts go first, so that of two that imply each other the short one stays.
            conjuncts.sort_by_key(|conjunct| std::cmp::Reverse(length(conjunct)));
            self.visit_each(&mut conjuncts, depth + 1, &mut false)?;
            return Ok(Formula::and(conjuncts).negate_if(formula.is_negated()));
        }
        *may_hold = *may_hold || !self.is_ruled_out(formula)?;
        Ok(if !*may_hold {
            Formula::constant(false)
        } else if self.is_ruled_out(&!formula)? {
            Formula::constant(true)
        } else {
            formula.clone()
        })
    }

    /// Visits each conjunct with all the others assumed. Halving shares most of that work.
    fn visit_each(
        &mut self,
        conjuncts: &mut [Formula],
        depth: usize,
        may_hold: &mut bool,
    ) -> Limited<()> {
        if let [only] = conjuncts {
            *only = self.visit(only, depth, may_hold)?;
            return Ok(());
        }
        let (mut visited, mut assumed) = conjuncts.split_at_mut(conjuncts.len() / 2);
        for _ in 0..2 {
            if self.is_out_of_fuel || assumed.iter().any(Formula::is_false) {
                break;
            }
            let mark = self.assumptions.len();
            self.assumptions.extend(assumed.iter().map(|other| self.oracle.assumption(other)));
            self.visit_each(visited, depth, may_hold)?;
            self.assumptions.truncate(mark);
            std::mem::swap(&mut visited, &mut assumed);
        }
        Ok(())
    }
}

fn length(formula: &Formula) -> usize {
    formula.as_atom().map_or(100 * formula.children().len(), |(poly, _)| poly.terms().len())
}
