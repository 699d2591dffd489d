//! An undirected graph on the vertices `0..n`, without loops.

use crate::hash::Set;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Graph {
    /// Each list is sorted.
    neighbours: Vec<Vec<usize>>,
}

impl Graph {
    /// Joins every two vertices that share a clique. With one clique for the variables of each
    /// constraint, this is a formula's primal graph.
    pub fn from_cliques<'a>(
        vertex_count: usize,
        cliques: impl IntoIterator<Item = &'a [usize]>,
    ) -> Self {
        const SMALL: usize = 8;
        let mut neighbours = vec![Vec::new(); vertex_count];
        let mut large = Set::default();
        let mut large_at: Vec<Vec<&[usize]>> = Vec::new();
        for clique in cliques {
            if clique.len() <= SMALL {
                for &vertex in clique {
                    neighbours[vertex].extend(clique.iter().filter(|&&other| other != vertex));
                }
            } else if large.insert(clique) {
                large_at.resize(vertex_count, Vec::new());
                clique.iter().for_each(|&vertex| large_at[vertex].push(clique));
            }
        }
        // Large cliques overlap a lot, so their repeated edges are never stored.
        let mut listed_for = vec![usize::MAX; large_at.len()];
        for (vertex, cliques) in large_at.iter().enumerate() {
            listed_for[vertex] = vertex;
            for &other in cliques.iter().copied().flatten() {
                if std::mem::replace(&mut listed_for[other], vertex) != vertex {
                    neighbours[vertex].push(other);
                }
            }
        }
        for list in &mut neighbours {
            list.sort_unstable();
            list.dedup();
        }
        Self { neighbours }
    }

    /// The graph among the sorted `vertices`, each numbered by its place there.
    pub fn induced(&self, vertices: &[usize]) -> Self {
        let mut place = vec![None; self.vertex_count()];
        vertices.iter().enumerate().for_each(|(index, &vertex)| place[vertex] = Some(index));
        let list =
            |&vertex: &usize| self.neighbours[vertex].iter().filter_map(|&v| place[v]).collect();
        Self { neighbours: vertices.iter().map(list).collect() }
    }

    pub fn vertex_count(&self) -> usize {
        self.neighbours.len()
    }

    pub fn edge_count(&self) -> usize {
        self.neighbours.iter().map(Vec::len).sum::<usize>() / 2
    }

    pub fn vertices(&self) -> std::ops::Range<usize> {
        0..self.vertex_count()
    }

    /// In increasing order.
    pub fn neighbours(&self, vertex: usize) -> &[usize] {
        &self.neighbours[vertex]
    }

    pub fn has_edge(&self, a: usize, b: usize) -> bool {
        self.neighbours[a].binary_search(&b).is_ok()
    }

    /// Each edge once, with its smaller end first.
    pub fn edges(&self) -> impl Iterator<Item = [usize; 2]> {
        self.vertices()
            .flat_map(|a| self.neighbours[a].iter().filter(move |&&b| a < b).map(move |&b| [a, b]))
    }

    /// Where each vertex stands in `order`, which must list each of them once.
    pub fn positions(&self, order: &[usize]) -> Vec<usize> {
        debug_assert_eq!(order.len(), self.vertex_count());
        let mut position = vec![0; order.len()];
        for (index, &vertex) in order.iter().enumerate() {
            position[vertex] = index;
        }
        position
    }
}
