//! Tree decompositions, and the one that an elimination order implies.

use std::mem;

use super::Graph;
use crate::budget::Limited;

/// A rooted forest of bags. Each edge of the graph lies in a bag, and the bags that hold any one
/// vertex are connected.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Decomposition {
    /// Each is sorted.
    pub bags: Vec<Vec<usize>>,
    pub parent: Vec<Option<usize>>,
}

impl Decomposition {
    /// Eliminates the vertices in `order`, which lists each once. A bag is a vertex with the
    /// neighbours that it has when its turn comes. Each component gets one tree, and no bag is a
    /// subset of another.
    ///
    /// This is symbolic Cholesky factorisation, so it takes time near the size of the filled graph.
    pub fn from_order(graph: &Graph, order: &[usize]) -> Self {
        let position = graph.positions(order);
        let mut result = Self::default();
        // For each vertex, the finished bags whose remaining vertices it is the first of.
        let mut waiting: Vec<Vec<(usize, Vec<usize>)>> = vec![Vec::new(); order.len()];
        let mut listed_for = vec![usize::MAX; order.len()];
        for &vertex in order {
            let children = mem::take(&mut waiting[vertex]);
            let inherited = children.iter().flat_map(|(_, rest)| rest);
            let later: Vec<usize> = (graph.neighbours(vertex).iter().chain(inherited).copied())
                .filter(|&other| position[other] > position[vertex])
                .filter(|&other| mem::replace(&mut listed_for[other], vertex) != vertex)
                .collect();
            let bag = match children.iter().find(|(_, rest)| rest.len() > later.len()) {
                Some(&(superset, _)) => superset,
                None => result.add_bag(later.iter().copied().chain([vertex]).collect(), None),
            };
            for &(child, _) in children.iter().filter(|&&(child, _)| child != bag) {
                result.parent[child] = Some(bag);
            }
            if let Some(&next) = later.iter().min_by_key(|&&other| position[other]) {
                waiting[next].push((bag, later));
            }
        }
        result
    }

    /// As [`Decomposition::from_order`], but bag `i` forgets `order[i]` and nothing else.
    pub fn bag_for_each(graph: &Graph, order: &[usize]) -> Self {
        let (merged, position) = (Self::from_order(graph, order), graph.positions(order));
        let mut result =
            Self { bags: vec![Vec::new(); order.len()], parent: vec![None; order.len()] };
        for (bag, vertices) in merged.bags.iter().enumerate() {
            for own in merged.forgotten(bag).map(|vertex| position[vertex]) {
                let places = vertices.iter().map(|&vertex| position[vertex]);
                result.parent[own] = places.filter(|&place| place > own).min();
                result.bags[own].extend(vertices.iter().filter(|&&vertex| position[vertex] >= own));
            }
        }
        result
    }

    /// Returns the new bag's index.
    pub fn add_bag(&mut self, mut vertices: Vec<usize>, parent: Option<usize>) -> usize {
        vertices.sort_unstable();
        vertices.dedup();
        self.bags.push(vertices);
        self.parent.push(parent);
        self.bags.len() - 1
    }

    /// One less than the size of the largest bag.
    pub fn width(&self) -> usize {
        self.bags.iter().map(Vec::len).max().unwrap_or(0).saturating_sub(1)
    }

    pub fn roots(&self) -> impl Iterator<Item = usize> {
        (0..self.bags.len()).filter(|&bag| self.parent[bag].is_none())
    }

    pub fn children(&self) -> Vec<Vec<usize>> {
        let mut children = vec![Vec::new(); self.bags.len()];
        for (bag, parent) in self.parent.iter().enumerate() {
            if let Some(parent) = *parent {
                children[parent].push(bag);
            }
        }
        children
    }

    /// The bags breadth first, so each comes after its parent.
    pub fn top_down(&self) -> Vec<usize> {
        let children = self.children();
        let mut order: Vec<usize> = self.roots().collect();
        let mut next = 0;
        while let Some(&bag) = order.get(next) {
            order.extend(&children[bag]);
            next += 1;
        }
        order
    }

    /// Makes `bag` the root of its tree.
    pub fn reroot(&mut self, bag: usize) {
        let (mut current, mut below) = (Some(bag), None);
        while let Some(bag) = current {
            current = mem::replace(&mut self.parent[bag], below);
            below = Some(bag);
        }
    }

    /// The vertices of `bag` that its parent lacks. Each vertex is forgotten by exactly one bag.
    pub fn forgotten(&self, bag: usize) -> impl Iterator<Item = usize> {
        let above = self.parent[bag].map_or(&[][..], |parent| &self.bags[parent]);
        self.bags[bag].iter().copied().filter(|vertex| above.binary_search(vertex).is_err())
    }

    /// The paper's Algorithm 3: the vertices as their bags forget them, deepest bag first. Within a
    /// bag, `choose` gets those still left, and returns the place of the one to eliminate next.
    pub fn elimination_order(
        &self,
        mut choose: impl FnMut(&[usize]) -> Limited<usize>,
    ) -> Limited<Vec<usize>> {
        let mut order = Vec::new();
        for bag in self.top_down().into_iter().rev() {
            let mut left: Vec<usize> = self.forgotten(bag).collect();
            while !left.is_empty() {
                order.push(left.remove(choose(&left)?));
            }
        }
        Ok(order)
    }

    /// How many bags lie above each.
    pub fn depths(&self) -> Vec<usize> {
        let mut depths = vec![0; self.bags.len()];
        for bag in self.top_down() {
            depths[bag] = self.parent[bag].map_or(0, |parent| depths[parent] + 1);
        }
        depths
    }
}
