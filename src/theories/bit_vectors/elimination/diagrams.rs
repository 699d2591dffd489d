//! Reduced ordered binary decision diagrams (Bryant 1986), with negation as a mark on an edge.
//!
//! They are our own so that each step is charged as fuel. The operations recurse on the levels,
//! whose number has a limit.

use std::ops::Not;

use crate::budget::unwind::require;
use crate::budget::{Budget, Limited};
use crate::hash::Map;
use crate::limits;

const STEPS_PER_FUEL: u32 = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Edge(u32);

impl Edge {
    pub const TRUE: Edge = Edge(0);
    pub const FALSE: Edge = Edge(1);

    pub fn negate_if(self, negate: bool) -> Edge {
        Edge(self.0 ^ u32::from(negate))
    }

    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn unsigned(self) -> Edge {
        Edge(self.0 & !1)
    }
}

impl Not for Edge {
    type Output = Edge;
    fn not(self) -> Edge {
        self.negate_if(true)
    }
}

/// A level, and the edges for false and true. The first is never negated.
type Node = (u32, [Edge; 2]);

pub struct Diagrams {
    /// Children come first. The first is the constant, below all levels.
    nodes: Vec<Node>,
    unique: Map<Node, Edge>,
    conjunctions: Map<[Edge; 2], Edge>,
    steps: u32,
}

impl Diagrams {
    pub fn new() -> Diagrams {
        let (unique, conjunctions) = Default::default();
        Diagrams { nodes: vec![(u32::MAX, [Edge::TRUE; 2])], unique, conjunctions, steps: 0 }
    }

    fn node(&mut self, level: u32, branches: [Edge; 2]) -> Edge {
        if branches[0] == branches[1] {
            return branches[0];
        }
        let negate = branches[0].is_negated();
        let node = (level, branches.map(|own| own.negate_if(negate)));
        let edge = self.unique.entry(node).or_insert_with(|| {
            self.nodes.push(node);
            Edge(2 * (self.nodes.len() as u32 - 1))
        });
        edge.negate_if(negate)
    }

    pub fn variable(&mut self, level: usize) -> Edge {
        self.node(level as u32, [Edge::FALSE, Edge::TRUE])
    }

    /// The level and the branches, unless it is a constant.
    pub fn top(&self, edge: Edge) -> Option<(usize, [Edge; 2])> {
        let (level, branches) = self.nodes[edge.0 as usize / 2];
        (level != u32::MAX)
            .then(|| (level as usize, branches.map(|own| own.negate_if(edge.is_negated()))))
    }

    fn step(&mut self, budget: &Budget) -> Limited<()> {
        self.steps = (self.steps + 1) % STEPS_PER_FUEL;
        require(self.conjunctions.len() <= limits::DIAGRAM_STEPS.get());
        if self.steps == 0 { budget.spend(1) } else { Ok(()) }
    }

    pub fn and(&mut self, a: Edge, b: Edge, budget: &Budget) -> Limited<Edge> {
        let pair @ [a, b] = [a.min(b), a.max(b)];
        let (Some(x), Some(y)) = (self.top(a), self.top(b)) else {
            return Ok(if a == Edge::TRUE { b } else { Edge::FALSE });
        };
        if a.unsigned() == b.unsigned() {
            return Ok(if a == b { a } else { Edge::FALSE });
        }
        if let Some(&known) = self.conjunctions.get(&pair) {
            return Ok(known);
        }
        self.step(budget)?;
        let level = x.0.min(y.0);
        let [x, y] =
            [(x, a), (y, b)].map(|(top, own)| if top.0 == level { top.1 } else { [own; 2] });
        let branches = [self.and(x[0], y[0], budget)?, self.and(x[1], y[1], budget)?];
        let result = self.node(level as u32, branches);
        self.conjunctions.insert(pair, result);
        Ok(result)
    }

    /// The unsigned edges that `root` reaches, without the constant, children first.
    pub fn reachable(&self, root: Edge) -> Vec<Edge> {
        let (mut pending, mut seen) = (vec![root], std::collections::BTreeSet::new());
        while let Some(edge) = pending.pop() {
            if let Some((_, branches)) = self.top(edge).filter(|_| seen.insert(edge.unsigned())) {
                pending.extend(branches);
            }
        }
        seen.into_iter().collect()
    }

    /// Quantifies the levels that are `bound`.
    pub fn exists(&mut self, root: Edge, bound: &[bool], budget: &Budget) -> Limited<Edge> {
        self.project(root, bound, &mut Map::default(), budget)
    }

    fn project(
        &mut self,
        edge: Edge,
        bound: &[bool],
        known: &mut Map<Edge, Edge>,
        budget: &Budget,
    ) -> Limited<Edge> {
        let Some((level, [low, high])) = self.top(edge) else { return Ok(edge) };
        if let Some(&result) = known.get(&edge) {
            return Ok(result);
        }
        self.step(budget)?;
        let low = self.project(low, bound, known, budget)?;
        let result = match bound[level] {
            true if low == Edge::TRUE => low,
            true => {
                let high = self.project(high, bound, known, budget)?;
                !self.and(!low, !high, budget)?
            }
            false => {
                let high = self.project(high, bound, known, budget)?;
                self.node(level as u32, [low, high])
            }
        };
        known.insert(edge, result);
        Ok(result)
    }

    /// The least assignment that satisfies `edge`, which is not false.
    pub fn point(&self, mut edge: Edge, levels: usize) -> Vec<bool> {
        let mut point = vec![false; levels];
        while let Some((level, branches)) = self.top(edge) {
            point[level] = branches[0] == Edge::FALSE;
            edge = branches[usize::from(point[level])];
        }
        point
    }

    pub fn holds(&self, mut edge: Edge, point: &[bool]) -> bool {
        while let Some((level, branches)) = self.top(edge) {
            edge = branches[usize::from(point[level])];
        }
        edge == Edge::TRUE
    }
}
