//! Decompositions of logarithmic height (Chatterjee, Ibsen-Jensen, Goharshady and Pavlogiannis
//! 2018), on which Section 4 of the paper rests.
//!
//! Take one bag out of a piece of the old tree, deal what is left into two pieces, and repeat. The
//! new bag is the one taken out, with the vertices on the edges that were cut around the piece.
//! Levels take turns. One leaves each side at most 2/3 of the bags, which bounds the height. The
//! next leaves it at most 2/3 of the cut edges, and as a level cuts only three more, a piece never
//! has over 15: the width stays below 16 times the old bag size.

use std::cmp::Reverse;

use super::Decomposition;
use crate::budget::{Budget, Limited};

#[derive(Clone, Copy)]
enum Goal {
    FewBags,
    FewCutEdges,
}

/// Some subtrees of the old tree, each named by any one of its bags.
struct Piece {
    subtrees: Vec<usize>,
    goal: Goal,
    parent: Option<usize>,
}

struct Cutter {
    adjacent: Vec<Vec<usize>>,
    taken: Vec<bool>,
}

impl Decomposition {
    /// A binary decomposition in which two levels down means at most 2/3 as many bags below.
    pub fn balanced(&self, budget: &Budget) -> Limited<Self> {
        let old = self.binary();
        let mut adjacent = old.children();
        adjacent.iter_mut().zip(&old.parent).for_each(|(list, &parent)| list.extend(parent));
        let mut cutter = Cutter { adjacent, taken: vec![false; old.bags.len()] };
        let mut result = Self::default();
        let whole = |root| Piece { subtrees: vec![root], goal: Goal::FewBags, parent: None };
        let mut pieces: Vec<Piece> = old.roots().map(whole).collect();
        while let Some(Piece { mut subtrees, goal, parent }) = pieces.pop() {
            let mut vertices = Vec::new();
            for (bag, _) in subtrees.iter().flat_map(|&start| cutter.walk(start)) {
                budget.spend(1)?;
                for outside in cutter.cut_edges(bag) {
                    let shared = |vertex: &&usize| old.bags[outside].binary_search(vertex).is_ok();
                    vertices.extend(old.bags[bag].iter().filter(shared));
                }
            }
            vertices.extend(&old.bags[cutter.take_centre(&mut subtrees, goal)]);
            let parent = Some(result.add_bag(vertices, parent));
            let sides = cutter.deal(subtrees, goal).into_iter().filter(|side| !side.is_empty());
            let goal = match goal {
                Goal::FewBags => Goal::FewCutEdges,
                Goal::FewCutEdges => Goal::FewBags,
            };
            pieces.extend(sides.map(|subtrees| Piece { subtrees, goal, parent }));
        }
        Ok(result)
    }
}

impl Cutter {
    fn cut_edges(&self, bag: usize) -> impl Iterator<Item = usize> {
        self.adjacent[bag].iter().copied().filter(|&other| self.taken[other])
    }

    /// The subtree around `start`, breadth first. Each bag comes with the place of the one that
    /// led to it.
    fn walk(&self, start: usize) -> Vec<(usize, usize)> {
        let mut visits = vec![(start, 0)];
        let mut next = 0;
        while let Some(&(bag, from)) = visits.get(next) {
            let back = visits[from].0;
            let onward = self.adjacent[bag].iter().filter(|&&b| b != back && !self.taken[b]);
            visits.extend(onward.map(|&other| (other, next)));
            next += 1;
        }
        visits
    }

    fn weight(&self, bag: usize, goal: Goal) -> usize {
        match goal {
            Goal::FewBags => 1,
            Goal::FewCutEdges => self.cut_edges(bag).count(),
        }
    }

    fn subtree_weight(&self, start: usize, goal: Goal) -> usize {
        self.walk(start).into_iter().map(|(bag, _)| self.weight(bag, goal)).sum()
    }

    /// Takes out a bag so that no subtree has more than half of the weight, and returns it.
    fn take_centre(&mut self, subtrees: &mut Vec<usize>, goal: Goal) -> usize {
        subtrees.sort_by_cached_key(|&start| Reverse(self.subtree_weight(start, goal)));
        let visits = self.walk(subtrees.swap_remove(0));
        let mut beyond: Vec<usize> =
            visits.iter().map(|&(bag, _)| self.weight(bag, goal)).collect();
        for place in (1..visits.len()).rev() {
            beyond[visits[place].1] += beyond[place];
        }
        let place = beyond.iter().rposition(|&weight| 2 * weight > beyond[0]).unwrap_or(0);
        let centre = visits[place].0;
        self.taken[centre] = true;
        subtrees.extend(self.adjacent[centre].iter().filter(|&&other| !self.taken[other]));
        centre
    }

    /// Gives the subtrees, heaviest first, each to the lighter side.
    fn deal(&self, subtrees: Vec<usize>, goal: Goal) -> [Vec<usize>; 2] {
        let weigh = |start| (self.subtree_weight(start, goal), start);
        let mut weighed: Vec<_> = subtrees.into_iter().map(weigh).collect();
        weighed.sort_unstable();
        let (mut sides, mut loads) = ([Vec::new(), Vec::new()], [0, 0]);
        for (weight, start) in weighed.into_iter().rev() {
            let lighter = usize::from(loads[1] < loads[0]);
            sides[lighter].push(start);
            loads[lighter] += weight;
        }
        sides
    }
}
