//! Orders that add no edge, or few. Maximum cardinality search (Tarjan and Yannakakis 1984) finds
//! such a perfect elimination order in linear time, whenever the graph has one.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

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

    /// Removes vertices whose few neighbours are a clique, for as long as there are any, which no
    /// order can improve on. Returns them in turn, and the sorted rest.
    pub fn peel_simplicial(&self, budget: &Budget) -> Limited<(Vec<usize>, Vec<usize>)> {
        const FEW: usize = 16;
        // `None` once removed.
        let mut degree: Vec<_> = self.vertices().map(|v| Some(self.neighbours(v).len())).collect();
        let (mut peeled, mut around) = (Vec::new(), Vec::new());
        let mut suspects: VecDeque<usize> = self.vertices().collect();
        let mut is_suspect = vec![true; self.vertex_count()];
        while let Some(vertex) = suspects.pop_front() {
            is_suspect[vertex] = false;
            if degree[vertex].is_none_or(|degree| degree > FEW) {
                continue;
            }
            budget.spend(1)?;
            around.clear();
            around.extend(self.neighbours(vertex).iter().filter(|&&v| degree[v].is_some()));
            // In a clique no degree is below the vertex's, which is far quicker to see than an edge.
            let may_be_clique = around.iter().all(|&other| degree[other] >= degree[vertex]);
            let is_joined = |i: usize| around[..i].iter().all(|&v| self.has_edge(around[i], v));
            if !may_be_clique || !(0..around.len()).all(is_joined) {
                continue;
            }
            degree[vertex] = None;
            peeled.push(vertex);
            for &other in &around {
                degree[other] = degree[other].map(|degree| degree - 1);
                if !std::mem::replace(&mut is_suspect[other], true) {
                    suspects.push_back(other);
                }
            }
        }
        Ok((peeled, self.vertices().filter(|&vertex| degree[vertex].is_some()).collect()))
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
