//! Checks a decomposition against the definition.

use super::{Decomposition, Graph};

/// Why some bags are no tree decomposition. Messages number vertices from 1, as `.td` files do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Flaw {
    #[error("the bags do not form a tree")]
    Cycle,
    #[error("the graph has no vertex {}", .0 + 1)]
    UnknownVertex(usize),
    #[error("no bag holds vertex {}", .0 + 1)]
    MissingVertex(usize),
    #[error("no bag holds both vertex {} and vertex {}", .0 + 1, .1 + 1)]
    MissingEdge(usize, usize),
    #[error("the bags that hold vertex {} are not connected", .0 + 1)]
    Disconnected(usize),
}

impl Decomposition {
    pub fn validate(&self, graph: &Graph) -> Result<(), Flaw> {
        if self.top_down().len() != self.bags.len() {
            return Err(Flaw::Cycle);
        }
        // A vertex's bags are connected just if only one of them is highest.
        let mut highest = vec![None; graph.vertex_count()];
        for bag in 0..self.bags.len() {
            for vertex in self.forgotten(bag) {
                let slot = highest.get_mut(vertex).ok_or(Flaw::UnknownVertex(vertex))?;
                if slot.replace(bag).is_some() {
                    return Err(Flaw::Disconnected(vertex));
                }
            }
        }
        if let Some(vertex) = highest.iter().position(Option::is_none) {
            return Err(Flaw::MissingVertex(vertex));
        }
        // Two subtrees meet just if one holds the other's root.
        let reaches = |a: usize, b: usize| {
            highest[b].is_some_and(|bag| self.bags[bag].binary_search(&a).is_ok())
        };
        match graph.edges().find(|&[a, b]| !reaches(a, b) && !reaches(b, a)) {
            Some([a, b]) => Err(Flaw::MissingEdge(a, b)),
            None => Ok(()),
        }
    }
}
