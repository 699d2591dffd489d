//! Variable orders. None is best everywhere, so callers try several in turn.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Problem, Quantifier};
use crate::budget::{Budget, Limited};
use crate::formula::{Formula, Var};
use crate::hash::{Map, Set};
use crate::random::Random;

/// How hard a variable is to project (Brown 2004, "Companion to the tutorial: cylindrical algebraic
/// decomposition"). The least goes first.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Brown {
    degree: u32,
    /// The greatest degree of a term that has the variable, and how many do.
    term_degree: u32,
    terms: usize,
}

impl Brown {
    pub fn of_each(formula: &Formula) -> Map<Var, Brown> {
        let (mut all, atoms) = (Map::<Var, Brown>::default(), formula.atoms());
        let polys = atoms.iter().filter_map(Formula::as_atom);
        for (monomial, _) in polys.flat_map(|(poly, _)| poly.terms()) {
            for (var, power) in monomial.powers() {
                let own = all.entry(var.clone()).or_default();
                own.degree = own.degree.max(*power);
                own.term_degree = own.term_degree.max(monomial.degree());
                own.terms += 1;
            }
        }
        all
    }
}

#[derive(Default)]
struct Usage {
    brown: Brown,
    /// The sum of its degrees in the polynomials (del Río and England, 2022).
    degree_sum: u32,
    neighbours: Set<Var>,
}

fn usages(formula: &Formula, budget: &Budget) -> Limited<Map<Var, Usage>> {
    let usage = |(var, brown)| (var, Usage { brown, ..Usage::default() });
    let mut usages: Map<Var, Usage> = Brown::of_each(formula).into_iter().map(usage).collect();
    for (poly, _) in formula.atoms().iter().filter_map(Formula::as_atom) {
        let vars = poly.distinct_vars();
        budget.spend(1 + (vars.len() * poly.terms().len()) as u64 / 8)?;
        for var in &vars {
            let usage = usages.entry(var.clone()).or_default();
            usage.degree_sum += poly.degree_in(var);
            usage.neighbours.extend(vars.iter().cloned());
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
        let mut usages = usages(&self.body, budget)?;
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
