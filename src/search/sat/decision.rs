//! What to decide next, and when to start over.

use super::{Lit, Sat, Theory};

/// How far into a gate's inputs a guess at its value looks.
const GUESS_DEPTH: usize = 2;
const GUESS_WIDTH: usize = 32;
const HOT_NODES: usize = 64;

impl Sat {
    fn is_open(&self, lit: Lit) -> bool {
        !self.holds(lit) && !self.holds(!lit)
    }

    /// `None` once every false gate has a false input.
    pub(super) fn decide(&mut self, theory: &impl Theory) -> Option<Lit> {
        let hot = self.hot.iter().map(|&node| Lit::new(node, !self.nodes[node].last_value));
        let hottest = hot
            .filter(|&lit| self.is_open(lit))
            .max_by(|a, b| self.nodes[a.node()].activity.total_cmp(&self.nodes[b.node()].activity));
        if hottest.is_some() {
            return hottest;
        }
        while let Some(&lit) = self.trail.get(self.justified) {
            let inputs = self.inputs(lit.node());
            if lit.is_negated() && !inputs.is_empty() && !inputs.iter().any(|&i| self.holds(!i)) {
                return self.easiest_to_falsify(inputs, theory);
            }
            self.justified += 1;
        }
        None
    }

    fn easiest_to_falsify(&self, inputs: &[Lit], theory: &impl Theory) -> Option<Lit> {
        let mut best: Option<(Lit, usize)> = None;
        for wanted in inputs.iter().map(|&input| !input).filter(|&lit| self.is_open(lit)) {
            let effort = self.effort(wanted, GUESS_DEPTH, theory);
            if effort == 0 {
                return Some(wanted);
            }
            let activity = |lit: Lit| self.nodes[lit.node()].activity;
            let is_better = |(other, least): (Lit, usize)| {
                effort < least || effort == least && activity(wanted) < activity(other)
            };
            if best.is_none_or(is_better) {
                best = Some((wanted, effort));
            }
        }
        best.map(|(lit, _)| lit)
    }

    /// A guess at how many inputs must change to make `lit` true.
    fn effort(&self, lit: Lit, depth: usize, theory: &impl Theory) -> usize {
        if !self.is_open(lit) {
            return if self.holds(lit) { 0 } else { GUESS_WIDTH };
        }
        let inputs = self.inputs(lit.node());
        if inputs.is_empty() || depth == 0 {
            let value = theory.current(lit.node()).unwrap_or(self.last_value(lit.node()));
            return usize::from(value == lit.is_negated());
        }
        let efforts = inputs.iter().take(GUESS_WIDTH);
        let efforts =
            efforts.map(|i| self.effort(i.negate_if(lit.is_negated()), depth - 1, theory));
        if lit.is_negated() { efforts.min().unwrap_or(0) } else { efforts.sum() }
    }

    pub(super) fn age_activities(&mut self) {
        self.bump *= 1.05;
        if self.bump > 1e20 {
            self.nodes.iter_mut().for_each(|node| node.activity /= self.bump);
            self.bump = 1.0;
        }
    }

    /// Every other run begins with the nodes that were in the most recent conflicts.
    pub(super) fn restart(&mut self, count: u64, theory: &mut impl Theory) {
        self.backtrack(0, theory);
        self.clauses.forget_beyond(4000 + 10 * count as usize);
        self.hot.clear();
        if count % 2 == 1 {
            self.hot.extend((0..self.nodes.len()).filter(|&node| self.nodes[node].activity > 0.0));
            self.hot.sort_by(|&a, &b| self.nodes[b].activity.total_cmp(&self.nodes[a].activity));
            self.hot.truncate(HOT_NODES);
        }
    }
}
