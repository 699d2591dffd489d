//! Nice decompositions (Kloks 1994), in which each bag differs from its children in one simple way.

use super::Decomposition;

impl Decomposition {
    /// The same bags, some repeated, so that none has more than two children. Repeats form a
    /// balanced tree, so a bag with `n` children adds `log n` to the height.
    pub(super) fn binary(&self) -> Self {
        let mut result = self.clone();
        for (bag, mut children) in self.children().into_iter().enumerate() {
            while children.len() > 2 {
                let mut join = |pair: &[usize]| {
                    let copy = result.add_bag(self.bags[bag].clone(), Some(bag));
                    pair.iter().for_each(|&child| result.parent[child] = Some(copy));
                    copy
                };
                children = children.chunks(2).map(&mut join).collect();
            }
        }
        result
    }

    /// A decomposition of the same width whose roots are empty, and in which each bag is one of:
    /// a leaf with one vertex, its only child with a vertex introduced or forgotten, or the join
    /// of two children equal to it.
    pub fn nice(&self) -> Self {
        let binary = self.binary();
        let children = binary.children();
        let mut nice = Self::default();
        let mut image = vec![0; binary.bags.len()];
        for bag in binary.top_down() {
            let start = match binary.parent[bag] {
                None => nice.add_bag(Vec::new(), None),
                Some(parent) if children[parent].len() == 1 => image[parent],
                Some(parent) => nice.add_bag(binary.bags[parent].clone(), Some(image[parent])),
            };
            let vertices = &binary.bags[bag];
            image[bag] = nice.add_chain(start, vertices);
            if children[bag].is_empty() {
                nice.add_chain(image[bag], &vertices[..vertices.len().min(1)]);
            }
        }
        nice
    }

    /// Hangs bags below `top`, one change at a time, and returns the last, which holds `target`.
    fn add_chain(&mut self, top: usize, target: &[usize]) -> usize {
        let source = self.bags[top].clone();
        let (mut last, mut vertices) = (top, source.clone());
        for vertex in source.iter().filter(|vertex| target.binary_search(vertex).is_err()) {
            vertices.retain(|other| other != vertex);
            last = self.add_bag(vertices.clone(), Some(last));
        }
        for &vertex in target.iter().filter(|vertex| source.binary_search(vertex).is_err()) {
            vertices.push(vertex);
            last = self.add_bag(vertices.clone(), Some(last));
        }
        last
    }
}
