//! From a block's conjuncts to the rooted bags that the dynamic program visits.

use smallvec::SmallVec;

use super::Options;
use super::rooting::choose_roots;
use crate::budget::{Budget, Limited};
use crate::formula::{Formula, Var};
use crate::hash::Map;
use crate::treewidth::{Decomposition, Graph};

/// `exists vars. and conjuncts`.
pub struct Problem {
    /// In binder order. A vertex of the primal graph is an index into this.
    pub vars: Vec<Var>,
    pub vertex_of: Map<Var, usize>,
    pub conjuncts: Vec<Formula>,
    /// For each conjunct, its vertices and its other symbols.
    pub bound: Vec<SmallVec<[usize; 3]>>,
    pub free: Vec<SmallVec<[Var; 1]>>,
}

impl Problem {
    pub fn new(vars: Vec<Var>, conjuncts: Vec<Formula>) -> Problem {
        let vertex_of: Map<_, _> = vars.iter().cloned().zip(0..).collect();
        let split = |conjunct: &Formula| {
            let (mut bound, mut free) = (SmallVec::new(), SmallVec::new());
            for symbol in conjunct.free_symbols() {
                match vertex_of.get(&symbol) {
                    Some(&vertex) => bound.push(vertex),
                    None => free.push(symbol),
                }
            }
            (bound, free)
        };
        let (bound, free) = conjuncts.iter().map(split).unzip();
        Problem { vars, vertex_of, conjuncts, bound, free }
    }

    pub fn graph(&self) -> Graph {
        Graph::from_cliques(self.vars.len(), self.bound.iter().map(|clique| &clique[..]))
    }
}

#[derive(Default)]
pub struct Bag {
    /// The vertices that no bag above has.
    pub forgotten: Vec<usize>,
    /// The conjuncts for which this is the highest bag that has all their vertices.
    pub conjuncts: Vec<usize>,
    pub parent: Option<usize>,
}

pub struct Plan {
    /// Children come before their parents. The last bag is an empty root above all components, and
    /// holds the conjuncts without a bound variable.
    pub bags: Vec<Bag>,
    pub width: usize,
    /// Whether an engine may reorder a bag's variables, or leave them to a bag above.
    pub is_flexible: bool,
}

impl Plan {
    pub fn new(problem: &Problem, _options: &Options, budget: &Budget) -> Limited<Plan> {
        let mut decomposition = Decomposition::heuristic(&problem.graph(), budget)?;
        choose_roots(&mut decomposition, problem);
        Ok(Plan::along(&decomposition, problem))
    }

    pub fn along(decomposition: &Decomposition, problem: &Problem) -> Plan {
        let top_down = decomposition.top_down();
        let root = top_down.len();
        let mut place_of = vec![0; root];
        top_down.iter().rev().enumerate().for_each(|(place, &bag)| place_of[bag] = place);
        let bag = |&bag: &usize| Bag {
            forgotten: decomposition.forgotten(bag).collect(),
            conjuncts: Vec::new(),
            parent: Some(decomposition.parent[bag].map_or(root, |parent| place_of[parent])),
        };
        let mut bags: Vec<_> = top_down.iter().rev().map(bag).chain([Bag::default()]).collect();
        let mut forgotten_at = vec![root; problem.vars.len()];
        for (place, bag) in bags.iter().enumerate() {
            bag.forgotten.iter().for_each(|&vertex| forgotten_at[vertex] = place);
        }
        for (conjunct, vertices) in problem.bound.iter().enumerate() {
            let first = vertices.iter().map(|&vertex| forgotten_at[vertex]).min();
            bags[first.unwrap_or(root)].conjuncts.push(conjunct);
        }
        Plan { bags, width: decomposition.width(), is_flexible: true }
    }

    pub fn order(&self) -> Vec<usize> {
        self.bags.iter().flat_map(|bag| &bag.forgotten).copied().collect()
    }
}
