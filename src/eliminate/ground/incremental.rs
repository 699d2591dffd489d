//! One solver that follows an assertion stack from check to check.
//!
//! An assertion that may be popped is only assumed, so all that the search learns stays true.
//! Nothing is ever taken out of the solver: once most of it is of no more use, it is built anew.
//! That keeps memory in proportion to the stack, and costs no more than the dead part once did.

use super::Verdict;
use super::encoding::{Assumption, Encoding};
use crate::budget::{Budget, Limited};
use crate::formula::{Features, Formula};
use crate::hash::Set;
use crate::limits::{self, methods};
use crate::smt::Lit;

/// Where an assertion stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Standing {
    /// The number of pushes below it.
    pub depth: u64,
    /// Whether a core may name it.
    pub is_named: bool,
}

/// Assertions that were encoded together: one with a name, or a run of one level without.
struct Group {
    /// Its end among the assertions.
    end: usize,
    /// `None` if it is asserted for good, so that to pop it is to start anew.
    assumption: Option<Assumption>,
    /// What it added to the encoding.
    size: usize,
}

#[derive(Default)]
pub struct Incremental {
    assertions: Vec<(Formula, Standing)>,
    /// They cover a prefix of the assertions.
    groups: Vec<Group>,
    /// `None` before the first check, and where a stop has left it half made.
    encoding: Option<Encoding>,
    /// Levels down to this one are asserted for good.
    lasting_depth: u64,
    /// What the first check added for its assumptions and in its search, its conflicts included.
    /// To start anew is to do that again.
    working_size: Option<usize>,
}

impl Incremental {
    /// Whether a formula may be asserted or assumed.
    pub fn accepts(formula: &Formula) -> bool {
        formula.features().within(Features::SOLVER)
    }

    /// Takes note of the whole stack, from the bottom. The work is left to the next check.
    pub fn follow<'a>(&mut self, stack: impl Iterator<Item = (&'a Formula, Standing)>) {
        let (mut stack, mut kept) = (stack.peekable(), 0);
        while let Some((formula, standing)) = self.assertions.get(kept)
            && stack.next_if(|next| next.0 == formula && next.1 == *standing).is_some()
        {
            kept += 1;
        }
        self.assertions.truncate(kept);
        self.assertions.extend(stack.map(|(formula, standing)| (formula.clone(), standing)));
        while let Some(group) = self.groups.pop_if(|group| group.end > kept) {
            if group.assumption.is_none() {
                self.encoding = None;
            }
        }
    }

    pub fn check(&mut self, assumptions: &[Formula], budget: &Budget) -> Limited<Verdict> {
        let needed = self.live_size() + self.working_size.unwrap_or(0);
        if self.size() > 2 * needed + limits::DEAD_NODES.get() {
            self.encoding = None;
        }
        let (encoding, assumptions) = self.prepare(assumptions, budget)?;
        let verdict = encoding.check(&assumptions, budget);
        let size = encoding.size() + encoding.solver.conflicts() as usize;
        self.working_size = self.working_size.or(Some(size.saturating_sub(self.live_size())));
        verdict
    }

    /// Where the check fails: a core of the named assertions, if `with_names`, followed by the
    /// `assumptions`, as places in that list. It is minimal unless a proof of that is costly.
    pub fn core(
        &mut self,
        with_names: bool,
        assumptions: &[Formula],
        budget: &Budget,
    ) -> Limited<Vec<usize>> {
        let all = self.prepare(assumptions, budget)?.1;
        let groups = self.groups.iter().filter(|group| group.assumption.is_some());
        let mut may_go =
            groups.map(|group| with_names && self.assertions[group.end - 1].1.is_named);
        let all: Vec<_> = all.iter().map(|assumption| assumption.lit).collect();
        let (candidates, mut needed): (Vec<Lit>, Vec<Lit>) =
            all.iter().partition(|_| may_go.next().unwrap_or(true));
        let solver = &mut self.encoding.as_mut().expect("it has been prepared").solver;
        // This is the last check over again, so it ends at once.
        if solver.check(&all, budget)? {
            return Ok((0..candidates.len()).collect());
        }
        let (given, is_given) = (needed.len(), Set::from_iter(needed.iter().copied()));
        let mut blamed = Set::from_iter(solver.core().iter().copied());
        let mut untested = candidates.clone();
        untested.retain(|lit| !is_given.contains(lit) && blamed.remove(lit));
        untested.reverse();
        while let Some(lit) = untested.pop() {
            let rest = [&needed[..], &untested].concat();
            let check = |budget: &Budget| solver.check(&rest, budget);
            match budget.attempt(&methods::SHRINK_CORE, limits::LONG_TRY_FUEL.fuel(), check)? {
                Some(false) => {
                    blamed = solver.core().iter().copied().collect();
                    untested.retain(|other| blamed.contains(other));
                }
                _ => needed.push(lit),
            }
        }
        blamed = needed[given..].iter().copied().collect();
        Ok((0..candidates.len()).filter(|&place| blamed.remove(&candidates[place])).collect())
    }

    pub(super) fn size(&self) -> usize {
        self.encoding.as_ref().map_or(0, Encoding::size)
    }

    fn live_size(&self) -> usize {
        self.groups.iter().map(|group| group.size).sum()
    }

    /// Encodes what is new. Returns all that a check must assume: the groups, then `assumptions`.
    fn prepare(
        &mut self,
        assumptions: &[Formula],
        budget: &Budget,
    ) -> Limited<(&mut Encoding, Vec<Assumption>)> {
        let mut encoding = self.encoding.take().unwrap_or_else(|| {
            (self.groups, self.lasting_depth, self.working_size) = (Vec::new(), 0, None);
            Encoding::default()
        });
        self.encode_new_groups(&mut encoding, budget)?;
        let mut all: Vec<_> = self.groups.iter().filter_map(|group| group.assumption).collect();
        for formula in assumptions {
            all.push(encoding.assumption(formula, budget)?);
        }
        Ok((self.encoding.insert(encoding), all))
    }

    fn encode_new_groups(&mut self, encoding: &mut Encoding, budget: &Budget) -> Limited<()> {
        let mut end = self.groups.last().map_or(0, |group| group.end);
        let runs = self.assertions[end..].chunk_by(|a, b| a.1 == b.1 && !a.1.is_named);
        let formulas = |run: &[(Formula, Standing)]| run.iter().map(|a| a.0.clone()).collect();
        let runs: Vec<(Vec<_>, _)> = runs.map(|run| (formulas(run), run[0].1)).collect();
        for level in runs.chunk_by(|a, b| a.1.depth == b.1.depth) {
            let (depth, start) = (level[0].1.depth, encoding.size());
            let unnamed = level.iter().filter(|run| !run.1.is_named);
            let unnamed: Vec<_> = unnamed.flat_map(|run| run.0.iter().cloned()).collect();
            // Such a level's end would call for a new solver anyway.
            if depth > self.lasting_depth && encoding.is_outweighed_by(&unnamed) {
                self.lasting_depth = depth;
            }
            let is_lasting = depth <= self.lasting_depth;
            if is_lasting {
                encoding.assert(&unnamed, budget)?;
            }
            let mut counted = start;
            for (formulas, standing) in level {
                let assumption = match is_lasting && !standing.is_named {
                    true => None,
                    false => Some(encoding.assumption(&Formula::and(formulas.clone()), budget)?),
                };
                end += formulas.len();
                let size = encoding.size() - std::mem::replace(&mut counted, encoding.size());
                self.groups.push(Group { end, assumption, size });
            }
        }
        Ok(())
    }
}
