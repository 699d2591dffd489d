//! Where the theories' reasoners meet the search.

use super::Solver;
use crate::budget::unwind::catch;
use crate::budget::{Budget, Limited};
use crate::formula::{Formula, Model, Var};
use crate::theories::Candidate;

impl Solver {
    /// Asserts what the theories say of each new term.
    pub(super) fn state_definitions(&mut self, budget: &Budget) -> Limited<()> {
        while !self.refinement.is_idle() {
            let lemmas = self.refinement.definitions(budget)?;
            if lemmas.is_empty() {
                break;
            }
            lemmas.iter().for_each(|lemma| self.assert(lemma));
        }
        Ok(())
    }

    /// Whether the search's model is one in the theories. If not, lemmas now rule it out.
    pub(super) fn complete_or_refine(&mut self, budget: &Budget) -> Limited<bool> {
        let mut refinement = std::mem::take(&mut self.refinement);
        let mut completion = Model::default();
        let lemmas = {
            let truth = |symbol: &Var| {
                self.lits.get(&Formula::boolean(symbol.clone())).map(|&lit| self.leaf_value(lit))
            };
            let values = self.values(&self.arithmetic().point());
            let terms = self.functions.terms.iter().cloned().zip(values);
            let mut candidate = Candidate::new(terms.filter_map(|(t, value)| t.zip(value)), &truth);
            let lemmas = catch(|| refinement.complete(&mut candidate, budget));
            if lemmas.as_ref().is_ok_and(Vec::is_empty) {
                candidate.complete_model(&mut completion);
            }
            lemmas
        };
        (self.refinement, self.completion) = (refinement, completion);
        let lemmas = lemmas?;
        lemmas.iter().for_each(|lemma| self.assert(lemma));
        Ok(lemmas.is_empty())
    }
}
