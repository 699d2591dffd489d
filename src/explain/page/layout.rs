//! Where to draw the vertices of a graph and the bags of a tree. Points lie in the unit square.

use crate::random::Random;
use crate::treewidth::{Decomposition, Graph};

pub type Point = [f64; 2];

const ROUNDS: i32 = 20;
/// In a larger graph, only some vertices have their distance to all others kept.
const MAX_PAIRS: usize = 500_000;

/// Roots at the top, leaves side by side, and each parent over the middle of its leaves.
pub fn tree(tree: &Decomposition) -> Vec<Point> {
    let (order, depths) = (tree.top_down(), tree.depths());
    let mut leaves = vec![0; order.len()];
    for &bag in order.iter().rev() {
        leaves[bag] = leaves[bag].max(1);
        if let Some(parent) = tree.parent[bag] {
            leaves[parent] += leaves[bag];
        }
    }
    let all_leaves: usize = tree.roots().map(|root| leaves[root]).sum();
    let levels = depths.iter().max().map_or(1, |deepest| deepest + 1);
    // The next column that is free below each bag, and beside the roots.
    let (mut free_below, mut free) = (vec![0; order.len()], 0);
    let mut points = vec![[0.0; 2]; order.len()];
    for bag in order {
        let next = tree.parent[bag].map_or(&mut free, |parent| &mut free_below[parent]);
        let first = std::mem::replace(next, *next + leaves[bag]);
        free_below[bag] = first;
        let middle = first as f64 + leaves[bag] as f64 / 2.0;
        points[bag] = [middle / all_leaves as f64, (depths[bag] as f64 + 0.5) / levels as f64];
    }
    points
}

/// Moves pairs of vertices towards their distance in the graph, in ever smaller steps (Zheng, Pawar
/// and Goodman 2019, "Graph drawing by stochastic gradient descent").
pub fn graph(graph: &Graph) -> Vec<Point> {
    let mut random = Random::new(0);
    let mut pivots: Vec<usize> = graph.vertices().collect();
    random.shuffle(&mut pivots);
    pivots.truncate(MAX_PAIRS / pivots.len().max(1));
    let mut pairs: Vec<_> = graph.edges().take(MAX_PAIRS).map(|[a, b]| (a, b, 1.0)).collect();
    for pivot in pivots {
        let all = distances(graph, pivot).into_iter().enumerate();
        pairs.extend(
            all.filter(|&(_, hops)| hops > 1).map(|(other, hops)| (pivot, other, hops as f64)),
        );
    }
    random.shuffle(&mut pairs);
    let longest = pairs.iter().map(|pair| pair.2).fold(1.0, f64::max);
    let mut coordinate = |_| random.below(1 << 20) as f64 / f64::from(1 << 20);
    let mut points: Vec<Point> = graph.vertices().map(|_| [0, 1].map(&mut coordinate)).collect();
    for round in 0..ROUNDS {
        let progress = f64::from(round) / f64::from(ROUNDS - 1);
        let rate = longest.powf(2.0 * (1.0 - progress)) * 0.05f64.powf(progress);
        for &(a, b, wanted) in &pairs {
            let gap = [0, 1].map(|axis| points[a][axis] - points[b][axis]);
            let length = (gap[0] * gap[0] + gap[1] * gap[1]).sqrt().max(1e-9);
            let share = (rate / (wanted * wanted)).min(1.0) * (length - wanted) / (2.0 * length);
            for axis in [0, 1] {
                points[a][axis] -= share * gap[axis];
                points[b][axis] += share * gap[axis];
            }
        }
    }
    fit(points)
}

/// A vertex that cannot be reached counts as just beyond the farthest that can.
fn distances(graph: &Graph, start: usize) -> Vec<usize> {
    let mut hops = vec![None; graph.vertex_count()];
    let (mut level, mut depth) = (vec![start], 0);
    while !level.is_empty() {
        level.retain(|&vertex| hops[vertex].is_none() && hops[vertex].replace(depth).is_none());
        level = level.iter().flat_map(|&vertex| graph.neighbours(vertex)).copied().collect();
        depth += 1;
    }
    hops.into_iter().map(|hops| hops.unwrap_or(depth + 1)).collect()
}

fn fit(mut points: Vec<Point>) -> Vec<Point> {
    let span = |axis: usize| {
        let values = || points.iter().map(|point| point[axis]);
        (values().fold(f64::MAX, f64::min), values().fold(f64::MIN, f64::max))
    };
    let spans = [span(0), span(1)];
    let size = spans.iter().map(|(low, high)| high - low).fold(1e-9, f64::max);
    for point in &mut points {
        for (value, (low, high)) in point.iter_mut().zip(spans) {
            *value = 0.5 + (*value - (low + high) / 2.0) / size;
        }
    }
    points
}
