//! Maximises a weighted sum of conditions from above, by OLL (Morgado, Dodaro and Marques-Silva,
//! "Core-guided MaxSAT with soft cardinality constraints", 2014).
//!
//! All that is wanted is assumed, heavy conditions first. Of a core, one must fail: its least weight
//! is given up, and moves to the wish that no more than one does.

use std::collections::BTreeMap;

use super::oracle::{checked, is_within_solver};
use super::peak::{Optimum, Peak, Proved};
use crate::algebra::Rat;
use crate::budget::Budget;
use crate::formula::{Formula, Poly};
use crate::hash::{Map, Set};
use crate::limits::{self, methods};
use crate::smt::Solver;

pub struct Cores<'a> {
    formula: &'a Formula,
    term: &'a Poly,
    solver: Option<Solver>,
    /// The term is `ceiling` in just those models where all of these hold, and the `delayed` ones.
    /// Weights are positive.
    wishes: BTreeMap<Formula, Rat>,
    ceiling: Rat,
    /// Lighter wishes are not assumed yet.
    stratum: Rat,
    /// The counts of failures whose next bound waits until this wish is in a core.
    counts: Map<Formula, Vec<Count>>,
    /// Those whose next bound waits until no core is left without it, which keeps cores small
    /// (Berg and Järvisalo, "Weight-aware core extraction", 2017).
    delayed: Vec<Count>,
}

impl<'a> Cores<'a> {
    /// `None` unless the term is a sum of `ite`s between constants.
    pub fn new(formula: &'a Formula, term: &'a Poly) -> Option<Self> {
        let (mut wishes, mut ceiling) = (BTreeMap::new(), term.constant_term());
        for (monomial, factor) in term.variable_terms() {
            let (condition, values) = monomial.as_var()?.as_ite()?;
            let [then, otherwise] = values.map(|value| value.clone().into_poly().as_constant());
            let (then, otherwise) = (then? * factor, otherwise? * factor);
            let wish = condition.clone().negate_if(then < otherwise);
            *wishes.entry(wish).or_default() += &(&then - &otherwise).abs();
            ceiling += &then.max(otherwise);
        }
        let stratum = wishes.values().max().map_or(Rat::ZERO, half);
        Some(Cores {
            formula,
            term,
            solver: None,
            wishes,
            ceiling,
            stratum,
            counts: Map::default(),
            delayed: Vec::new(),
        })
    }

    pub fn applies(&self) -> bool {
        is_within_solver(self.formula.features() | self.term.features())
    }

    /// The formula has a model. After a stop, another call goes on.
    pub fn run(&mut self, budget: &Budget) -> Proved<Peak> {
        loop {
            let solver = self.solver.get_or_insert_with(|| Solver::assuming(self.formula));
            budget.spend(1 + self.wishes.len() as u64 / 4)?;
            let (assumed, light): (Vec<_>, Vec<_>) =
                self.wishes.iter().partition(|(_, weight)| **weight >= self.stratum);
            let lits: Vec<_> = assumed.iter().map(|(wish, _)| solver.literal(wish)).collect();
            if !solver.check(&lits, budget)? {
                let (first, fuel) = (solver.core().to_vec(), limits::SHORT_TRY_FUEL.fuel());
                let least =
                    budget.attempt(&methods::SHRINK_CORE, fuel, |b| solver.minimal_core(b))?;
                let mut blamed: Set<_> = least.unwrap_or(first).into_iter().collect();
                let core = assumed.iter().zip(&lits).filter(|(_, lit)| blamed.remove(*lit));
                let core = core.map(|((wish, _), _)| (*wish).clone()).collect();
                self.relax(core);
            } else if !self.delayed.is_empty() {
                self.wish_for_next_bounds();
            } else if let Some(heaviest) = light.iter().map(|(_, weight)| *weight).max() {
                self.stratum = half(heaviest);
            } else {
                let condition = Formula::and(self.wishes.keys().cloned());
                let optimum = Optimum::Attained(self.ceiling.clone().into());
                let claims = [self.formula.clone(), optimum.is_reached_by(self.term)];
                let model = checked(solver.model(), &Formula::and(claims))?;
                return Ok(Peak { optimum, model, condition });
            }
        }
    }

    fn relax(&mut self, core: Vec<Formula>) {
        let weights = core.iter().map(|wish| &self.wishes[wish]);
        let weight = weights.min().expect("the formula alone has a model").clone();
        self.ceiling -= &weight;
        for wish in &core {
            let rest = self.wishes.remove(wish).unwrap_or_default() - &weight;
            self.wishes.extend((!rest.is_zero()).then(|| (wish.clone(), rest)));
            self.delayed.extend(self.counts.remove(wish).unwrap_or_default());
        }
        self.delayed.push(Count::of(core.iter().map(|wish| !wish), weight));
    }

    fn wish_for_next_bounds(&mut self) {
        for mut count in self.delayed.drain(..) {
            let Some(wish) = count.allow_another() else { continue };
            *self.wishes.entry(wish.clone()).or_default() += &count.weight;
            self.counts.entry(wish).or_default().push(count);
        }
    }
}

fn half(weight: &Rat) -> Rat {
    weight / Rat::from(2)
}

/// A totalizer (Bailleux and Boufkhad 2003), built only as far as it is used.
struct Count {
    /// For each node of a binary tree in heap order: that at least 1, 2, ... of its leaves hold.
    at_least: Vec<Vec<Formula>>,
    allowed: usize,
    /// What each further leaf that holds costs.
    weight: Rat,
}

impl Count {
    fn of(leaves: impl ExactSizeIterator<Item = Formula>, weight: Rat) -> Count {
        let mut at_least = vec![Vec::new(); leaves.len() - 1];
        at_least.extend(leaves.map(|leaf| vec![leaf]));
        Count { at_least, allowed: 0, weight }
    }

    /// That no more than one leaf beyond those allowed so far holds, unless that is all of them.
    fn allow_another(&mut self) -> Option<Formula> {
        self.allowed += 1;
        for node in (0..self.at_least.len() / 2).rev() {
            let (above, below) = self.at_least.split_at_mut(2 * node + 1);
            let (own, left, right) = (&mut above[node], &below[0], &below[1]);
            let some = |side: &[Formula], count: usize| match count {
                0 => Some(Formula::constant(true)),
                _ => side.get(count - 1).cloned(),
            };
            for total in own.len() + 1..=(self.allowed + 1).min(left.len() + right.len()) {
                own.push(Formula::or((0..=total).filter_map(|part| {
                    Some(Formula::and([some(left, part)?, some(right, total - part)?]))
                })));
            }
        }
        self.at_least[0].get(self.allowed).map(|too_many| !too_many)
    }
}
