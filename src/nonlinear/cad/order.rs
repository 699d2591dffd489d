//! Variable orders. None is best everywhere, so callers try several in turn.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Problem, Quantifier};
use crate::budget::{Budget, Limited};
use crate::formula::{Poly, Var};
use crate::hash::{Map, Set};
use crate::nonlinear::numbering::variables;
use crate::random::Random;

#[derive(Default)]
struct Usage {
    /// Brown's measures: its degree, the degree of the terms that hold it, and their number.
    brown: (u32, u32, usize),
    /// The sum of its degrees in the polynomials (del Río and England, 2022).
    degree_sum: u32,
    neighbours: Set<Var>,
}

fn usages(polys: &[Poly], budget: &Budget) -> Limited<Map<Var, Usage>> {
    let mut usages: Map<Var, Usage> = Map::default();
    for poly in polys {
        let vars = variables(poly);
        budget.spend(1 + (vars.len() * poly.terms().len()) as u64 / 8)?;
        for var in &vars {
            let usage = usages.entry(var.clone()).or_default();
            usage.degree_sum += poly.degree_in(var);
            usage.neighbours.extend(vars.iter().cloned());
        }
        for (monomial, _) in poly.terms() {
            for (var, power) in monomial.powers() {
                let brown = &mut usages.entry(var.clone()).or_default().brown;
                *brown = (brown.0.max(*power), brown.1.max(monomial.degree()), brown.2 + 1);
            }
        }
    }
    Ok(usages)
}

/// Makes the neighbours of a projected variable each other's, and returns them in order.
fn remove(var: &Var, usages: &mut Map<Var, Usage>, budget: &Budget) -> Limited<Vec<Var>> {
    let mut neighbours = Vec::from_iter(usages.remove(var).unwrap_or_default().neighbours);
    budget.spend(1 + (neighbours.len() * neighbours.len()) as u64 / 32)?;
    neighbours.retain(|other| other != var);
    neighbours.sort_unstable();
    for other in &neighbours {
        let theirs = &mut usages.entry(other.clone()).or_default().neighbours;
        theirs.extend(neighbours.iter().cloned());
        theirs.remove(var);
    }
    Ok(neighbours)
}

impl Problem {
    /// The variables that occur, in an order for lifting: the free ones, then block by block.
    ///
    /// Order 0 projects a variable with the fewest neighbours first, order 1 follows Brown's
    /// heuristic, and later ones break the first one's ties at random.
    pub fn order(&self, number: usize, budget: &Budget) -> Limited<Vec<Var>> {
        let atoms = self.body.atoms();
        let polys: Vec<_> =
            atoms.iter().filter_map(|atom| Some(atom.as_atom()?.0.clone())).collect();
        let mut usages = usages(&polys, budget)?;
        let bound: Set<&Var> = self.prefix.iter().flat_map(|(_, vars)| vars).collect();
        let mut free = self.body.free_symbols();
        free.retain(|var| !bound.contains(var));
        let mut random = Random::new(number as u64);
        let mut order = Vec::new();
        for (_, block) in self.prefix.iter().rev().chain([&(Quantifier::Exists, free)]) {
            let mut score = |usage: &Usage| match number {
                0 => (usage.neighbours.len(), usage.degree_sum, usage.brown),
                1 => (0, 0, usage.brown),
                _ => (usage.neighbours.len() + random.below(3), random.bits() as u32, usage.brown),
            };
            // A variable's entry is stale once it has a newer one.
            let (mut queue, mut latest) = (BinaryHeap::new(), Map::default());
            let mut changed = block.clone();
            let members: Set<&Var> = block.iter().collect();
            loop {
                for var in changed.drain(..).filter(|var| members.contains(var)) {
                    if let Some(score) = usages.get(&var).map(&mut score) {
                        queue.push((Reverse(score), var.clone()));
                        latest.insert(var, score);
                    }
                }
                let Some((Reverse(score), var)) = queue.pop() else { break };
                if latest[&var] == score && usages.contains_key(&var) {
                    changed = remove(&var, &mut usages, budget)?;
                    order.push(var);
                }
            }
        }
        order.reverse();
        Ok(order)
    }
}
