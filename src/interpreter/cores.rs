//! Unsatisfiable cores. Where the incremental solver applies, they start from its last conflict.
//! Either way they shrink by deletion: what is left has always been proved unsatisfiable.

use super::checks::Check;
use super::{Halt, Host, Interpreter, Outcome, Reply};
use crate::budget::{Budget, Limited};
use crate::eliminate::{Options, Verdict, decide};
use crate::formula::Formula;
use crate::limits;
use crate::limits::methods;
use crate::smtlib::{Cause, Expr};

impl<H: Host> Interpreter<H> {
    /// Named assertions count as given, unless `with_labels`.
    pub(super) fn get_core(&mut self, root: Expr, with_labels: bool) -> Outcome {
        let Some(Check::Unsat { assumptions }) = &self.check else {
            return Err(root.error(Cause::State("unsat core is not available".into())).into());
        };
        let (mut given, mut candidates) = (Vec::new(), Vec::new());
        for assertion in &self.stack.assertions {
            match assertion.label.clone().filter(|_| with_labels) {
                Some(label) => candidates.push((label, assertion.formula.clone())),
                None => given.push(assertion.formula.clone()),
            }
        }
        candidates.extend(assumptions.iter().cloned());
        let assumed: Vec<_> = assumptions.iter().map(|(_, formula)| formula.clone()).collect();
        let (labels, formulas): (Vec<_>, Vec<_>) = candidates.into_iter().unzip();
        let core = match self.stack.take_solver(&assumed) {
            Some(solver) => self.compute_on(solver, self.deadline(), move |solver, budget| {
                solver.core(with_labels, &assumed, budget)
            }),
            None => self.compute(self.deadline(), move |options, budget| {
                shrink_core(&Formula::and(given), &formulas, options, budget)
            }),
        };
        let core = match core {
            Err(Halt::Timeout) => labels,
            core => core?.into_iter().map(|place| labels[place].clone()).collect(),
        };
        Ok(Reply::Text(format!("({})", core.join(" "))))
    }
}

/// Drops ever smaller runs of `candidates` for as long as the rest still contradicts `given`.
/// Returns the places of those that are left.
fn shrink_core(
    given: &Formula,
    candidates: &[Formula],
    options: &Options,
    budget: &Budget,
) -> Limited<Vec<usize>> {
    let mut core: Vec<_> = (0..candidates.len()).collect();
    let mut run = core.len();
    while run > 0 {
        let mut start = 0;
        while start < core.len() {
            let end = core.len().min(start + run);
            let rest = core[..start].iter().chain(&core[end..]).map(|&place| &candidates[place]);
            let rest = Formula::and(rest.chain([given]).cloned());
            match budget.attempt(&methods::SHRINK_CORE, limits::LONG_TRY_FUEL.fuel(), |budget| {
                decide(&rest, options, budget)
            })? {
                Some(Verdict::Unsat) => drop(core.drain(start..end)),
                _ => start = end,
            }
        }
        run = if run == 1 { 0 } else { run.div_ceil(2) };
    }
    Ok(core)
}
