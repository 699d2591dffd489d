//! Decompositions of least width.
//!
//! Each width from a lower bound up is tried in turn. Safe reductions (Bodlaender, Koster and van
//! den Eijkhof 2005) shrink the graph, and [`super::separators`] searches what is left.

use fixedbitset::FixedBitSet;

use super::separators::order_within;
use super::shrinking::Shrinking;
use super::{Decomposition, Graph};
use crate::budget::{Budget, Limited};
use crate::hash::Map;

impl Decomposition {
    /// Takes exponential time: expect it to finish up to about a hundred irreducible vertices.
    pub fn exact(graph: &Graph, budget: &Budget) -> Limited<Self> {
        let known = Self::heuristic(graph, budget)?;
        for width in graph.width_lower_bound(budget)?..known.width() {
            if let Some(order) = order_of_width(graph, width, budget)? {
                return Ok(Self::from_order(graph, &order));
            }
        }
        Ok(known)
    }
}

/// An elimination order of at most `width`, if there is one.
pub(super) fn order_of_width(
    graph: &Graph,
    width: usize,
    budget: &Budget,
) -> Limited<Option<Vec<usize>>> {
    let mut kernel = Shrinking::new(graph);
    let mut order = Vec::new();
    let mut done = vec![false; graph.vertex_count()];
    let mut suspects: Vec<usize> = graph.vertices().collect();
    while let Some(vertex) = suspects.pop() {
        if done[vertex] || kernel.degree(vertex) > width {
            continue;
        }
        let around: Vec<usize> = kernel.neighbours(vertex).collect();
        budget.spend(1 + around.len().pow(2) as u64 / 64)?;
        if let Some(missing) = star_of_missing_edges(&kernel, &around) {
            missing.into_iter().for_each(|[a, b]| kernel.add_edge(a, b));
            kernel.remove(vertex);
            done[vertex] = true;
            order.push(vertex);
            suspects.extend(around);
        }
    }
    for start in graph.vertices() {
        if !done[start] {
            let (vertices, adjacent) = component(&kernel, start, budget)?;
            let Some(local) = order_within(&adjacent, width, budget)? else { return Ok(None) };
            order.extend(local.into_iter().map(|index| vertices[index]));
            vertices.into_iter().for_each(|vertex| done[vertex] = true);
        }
    }
    Ok(Some(order))
}

/// The edges that `around` lacks to be a clique, if they all share an end. Eliminating the vertex
/// in the middle is then the contraction of an edge, which cannot raise the treewidth.
fn star_of_missing_edges(graph: &Shrinking, around: &[usize]) -> Option<Vec<[usize; 2]>> {
    let pairs = (0..around.len()).flat_map(|i| (0..i).map(move |j| [around[i], around[j]]));
    let missing: Vec<_> = pairs.filter(|&[a, b]| !graph.has_edge(a, b)).collect();
    let is_centre = |end: &usize| missing.iter().all(|edge| edge.contains(end));
    missing.first().is_none_or(|edge| edge.iter().any(is_centre)).then_some(missing)
}

/// The vertices connected to `start`, and their adjacency matrix.
fn component(
    graph: &Shrinking,
    start: usize,
    budget: &Budget,
) -> Limited<(Vec<usize>, Vec<FixedBitSet>)> {
    let mut vertices = vec![start];
    let mut index: Map<usize, usize> = [(start, 0)].into_iter().collect();
    let mut next = 0;
    while let Some(&vertex) = vertices.get(next) {
        for other in graph.neighbours(vertex) {
            if index.try_insert(other, vertices.len()).is_ok() {
                vertices.push(other);
            }
        }
        next += 1;
    }
    let row = |&vertex: &usize| {
        let mut row = FixedBitSet::with_capacity(vertices.len());
        row.extend(graph.neighbours(vertex).map(|other| index[&other]));
        budget.spend(1).map(|()| row)
    };
    let adjacent = vertices.iter().map(row).collect::<Limited<_>>()?;
    Ok((vertices, adjacent))
}
