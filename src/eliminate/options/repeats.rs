//! The conjuncts that naive elimination counts more than once.

use crate::formula::{Formula, Var};
use crate::hash::{Map, Set};

/// Formulas are sets, so they forget the conjuncts that a script repeats or that are plainly true.
/// The paper counts those too. Each list is under the first variable of its block.
#[derive(Debug, Default)]
pub struct Repeats(Map<Var, Vec<Formula>>);

impl Repeats {
    /// `blocks` are variables, each with the conjuncts that are written under their binder.
    pub fn among<'a>(blocks: impl Iterator<Item = (&'a [Var], &'a [Formula])>) -> Repeats {
        let repeats = |(vars, written): (&[Var], &[Formula])| {
            let mut seen = Set::default();
            let repeats = written.iter().filter(|&each| each.is_true() || !seen.insert(each));
            Some((vars.first()?.clone(), repeats.cloned().collect()))
        };
        Repeats(blocks.filter_map(repeats).collect())
    }

    pub fn of(&self, vars: &[Var], conjuncts: &[Formula]) -> Vec<Formula> {
        let present: Set<_> = conjuncts.iter().collect();
        let all = vars.iter().filter_map(|var| self.0.get(var)).flatten();
        all.filter(|&repeat| repeat.is_true() || present.contains(repeat)).cloned().collect()
    }
}
