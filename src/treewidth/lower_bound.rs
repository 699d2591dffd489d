//! Lower bounds on treewidth (Bodlaender and Koster 2011, "Treewidth computations II").
//!
//! A graph's treewidth is at least its least degree, and deleting a vertex or contracting an edge
//! never raises the treewidth.

use super::Graph;
use super::shrinking::{Queue, Shrinking};
use crate::budget::{Budget, Limited};

impl Graph {
    /// The largest least degree of any subgraph, in linear time.
    pub fn degeneracy(&self) -> usize {
        let mut degree: Vec<usize> = self.vertices().map(|v| self.neighbours(v).len()).collect();
        let mut left: Vec<usize> = self.vertices().collect();
        let mut level = 0;
        loop {
            let mut peeled: Vec<usize> = left.extract_if(.., |v| degree[*v] <= level).collect();
            while let Some(vertex) = peeled.pop() {
                for &other in self.neighbours(vertex) {
                    if degree[other] > level {
                        degree[other] -= 1;
                        peeled.extend((degree[other] == level).then_some(other));
                    }
                }
            }
            left.retain(|&vertex| degree[vertex] > level);
            if left.is_empty() {
                return level;
            }
            level += 1;
        }
    }

    /// Contracts a vertex of least degree into the neighbour that shares the fewest neighbours with
    /// it, again and again, and returns the largest such degree.
    pub fn width_lower_bound(&self, budget: &Budget) -> Limited<usize> {
        /// Comparing every neighbour would take cubic time in a large clique.
        const CANDIDATES: usize = 32;
        let mut graph = Shrinking::new(self);
        let mut queue = Queue::new(self.vertices().map(|vertex| graph.degree(vertex)));
        let mut bound = self.degeneracy();
        for left in (1..=self.vertex_count()).rev() {
            let Some(vertex) = queue.pop().filter(|_| left > bound + 1) else { break };
            let mut around: Vec<usize> = graph.neighbours(vertex).collect();
            around.sort_unstable();
            budget.spend(1 + around.len() as u64)?;
            bound = bound.max(around.len());
            graph.remove(vertex);
            let shared = |&&a: &&usize| around.iter().filter(|&&b| graph.has_edge(a, b)).count();
            if let Some(&target) = around.iter().take(CANDIDATES).min_by_key(shared) {
                around.iter().filter(|&&v| v != target).for_each(|&v| graph.add_edge(target, v));
            }
            around.iter().for_each(|&other| queue.update(other, graph.degree(other)));
        }
        Ok(bound)
    }
}
