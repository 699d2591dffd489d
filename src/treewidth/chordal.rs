//! Maximum cardinality search (Tarjan and Yannakakis 1984). In linear time it finds an order that
//! adds no edge, a perfect elimination order, whenever the graph has one.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Graph;
use crate::budget::{Budget, Limited};

impl Graph {
    /// Visits next the vertex with the most visited neighbours, and returns the visits reversed.
    pub fn cardinality_order(&self) -> Vec<usize> {
        // `None` once visited. A vertex stays in its old buckets, and is skipped there.
        let mut weight = vec![Some(0); self.vertex_count()];
        let mut buckets = vec![self.vertices().collect::<Vec<_>>()];
        let mut order = Vec::with_capacity(self.vertex_count());
        while order.len() < self.vertex_count() {
            let Some(vertex) = buckets.last_mut().and_then(Vec::pop) else {
                buckets.pop();
                continue;
            };
            if weight[vertex].take().is_none() {
                continue;
            }
            order.push(vertex);
            for &other in self.neighbours(vertex) {
                if let Some(weight) = &mut weight[other] {
                    *weight += 1;
                    buckets.resize(buckets.len().max(*weight + 1), Vec::new());
                    buckets[*weight].push(other);
                }
            }
        }
        order.reverse();
        order
    }

    /// A perfect elimination order of a minimal chordal extension, by MCS-M (Berry, Blair,
    /// Heggernes and Peyton 2004). A visit also counts for each vertex that it reaches by a path of
    /// lighter vertices, so this takes quadratic time.
    pub fn chordal_extension_order(&self, budget: &Budget) -> Limited<Vec<usize>> {
        let plain = self.cardinality_order();
        if self.is_perfect_order(&plain) {
            return Ok(plain);
        }
        let mut weight = vec![Some(0); self.vertex_count()];
        let mut order = Vec::with_capacity(self.vertex_count());
        while let Some(start) = self.vertices().max_by_key(|&v| weight[v]) {
            if weight[start].take().is_none() {
                break;
            }
            order.push(start);
            let mut unreached = weight.clone();
            // Each entry has the greatest weight on the way to it, its own included.
            let mut frontier = BinaryHeap::from([Reverse((None, start))]);
            while let Some(Reverse((heaviest, vertex))) = frontier.pop() {
                budget.spend(1)?;
                for &other in self.neighbours(vertex) {
                    if let Some(own) = unreached[other].take() {
                        weight[other] = Some(own + usize::from(heaviest < Some(own)));
                        frontier.push(Reverse((heaviest.max(Some(own)), other)));
                    }
                }
            }
        }
        order.reverse();
        Ok(order)
    }

    /// Whether the later neighbours of each vertex are a clique already.
    pub fn is_perfect_order(&self, order: &[usize]) -> bool {
        let position = self.positions(order);
        self.vertices().all(|vertex| {
            let later = (self.neighbours(vertex).iter().copied())
                .filter(|&other| position[other] > position[vertex]);
            let first = later.clone().min_by_key(|&other| position[other]);
            first.is_none_or(|first| {
                later.filter(|&other| other != first).all(|other| self.has_edge(first, other))
            })
        })
    }
}
