//! Decides whether a connected graph has a given treewidth (Tamaki 2019, "Positive-instance driven
//! dynamic programming for treewidth").
//!
//! Some optimal decomposition has only potential maximal cliques as bags. The search grows them
//! from below, out of parts of the graph that it has already decomposed, so it never looks at a
//! part that fails.
//!
//! A *block* is a component of the graph less a separator. It is *full* if the whole separator
//! borders on it, and *outbound* if no other block with the same border has a smaller vertex.
//! Trees are built towards the outbound side only, so that each is found from one direction.

use fixedbitset::FixedBitSet as Bits;

use crate::budget::{Budget, Limited};
use crate::hash::{Map, Set};

#[derive(Clone)]
struct Block {
    inside: Bits,
    border: Bits,
}

/// A potential maximal clique.
struct Bag {
    /// What the bag shares with its parent. Empty at the root.
    outlet: Bits,
    /// The bag's other vertices.
    forgotten: Bits,
    /// The blocks that hang below it.
    support: Vec<Bits>,
}

struct Search<'a> {
    adjacent: &'a [Bits],
    width: usize,
    budget: &'a Budget,
    /// Each decomposed block, with its top bag.
    solved: Map<Bits, Bag>,
    /// Solved blocks that have not been combined with the others yet.
    fresh: Vec<Block>,
    /// Bags, under an unsolved block of their support.
    waiting: Map<Bits, Vec<Bag>>,
    /// The borders of outbound blocks that solved blocks enclose.
    outbound: Vec<Bits>,
    /// For each vertex, the places in `outbound` of the blocks that hold it.
    outbound_with: Vec<Bits>,
    tried: Set<Bits>,
    root: Option<Bag>,
}

/// An elimination order of at most `width`, if the connected graph `adjacent` has one.
pub fn order_within(
    adjacent: &[Bits],
    width: usize,
    budget: &Budget,
) -> Limited<Option<Vec<usize>>> {
    let mut search = Search {
        adjacent,
        width,
        budget,
        solved: Map::default(),
        fresh: Vec::new(),
        waiting: Map::default(),
        outbound: Vec::new(),
        outbound_with: vec![Bits::new(); adjacent.len()],
        tried: Set::default(),
        root: None,
    };
    for (vertex, neighbours) in adjacent.iter().enumerate() {
        let mut closed = neighbours.clone();
        closed.insert(vertex);
        search.try_bag(&closed, &search.blocks(&closed)?);
    }
    while search.root.is_none() {
        let Some(block) = search.fresh.pop() else { break };
        search.combine(&block)?;
    }
    Ok(search.order())
}

impl Search<'_> {
    fn empty(&self) -> Bits {
        Bits::with_capacity(self.adjacent.len())
    }

    /// The components of the graph less `separator`, by their smallest vertices.
    fn blocks(&self, separator: &Bits) -> Limited<Vec<Block>> {
        self.budget.spend(1 + self.adjacent.len() as u64 / 32)?;
        let mut rest = separator.clone();
        rest.toggle_range(..);
        let (mut blocks, mut stack) = (Vec::new(), Vec::new());
        while let Some(start) = rest.minimum() {
            let (mut inside, mut border) = (self.empty(), self.empty());
            stack.push(start);
            while !stack.is_empty() {
                for vertex in stack.drain(..) {
                    inside.insert(vertex);
                    rest.remove(vertex);
                    border.union_with(&self.adjacent[vertex]);
                }
                stack.extend(border.intersection(&rest));
            }
            border.intersect_with(separator);
            blocks.push(Block { inside, border });
        }
        Ok(blocks)
    }

    /// Joins a solved block's border to that of each outbound block that holds it.
    fn combine(&mut self, block: &Block) -> Limited<()> {
        let mut holders = Bits::with_capacity(self.outbound.len());
        holders.insert_range(..);
        block.inside.ones().for_each(|vertex| holders.intersect_with(&self.outbound_with[vertex]));
        self.budget.spend(1 + self.outbound.len() as u64 / 256)?;
        for place in holders.ones() {
            if self.outbound[place].union_count(&block.border) <= self.width + 1 {
                self.try_separator(&self.outbound[place] | &block.border)?;
            }
        }
        self.try_separator(block.border.clone())
    }

    fn try_separator(&mut self, separator: Bits) -> Limited<()> {
        if !self.tried.insert(separator.clone()) {
            return Ok(());
        }
        let blocks = self.blocks(&separator)?;
        match blocks.iter().find(|block| block.border == separator) {
            None => self.try_bag(&separator, &blocks),
            Some(full) if separator.count_ones(..) <= self.width => self.add_outbound(full)?,
            Some(_) => {}
        }
        Ok(())
    }

    fn add_outbound(&mut self, block: &Block) -> Limited<()> {
        let place = self.outbound.len();
        block.inside.ones().for_each(|vertex| self.outbound_with[vertex].grow_and_insert(place));
        self.outbound.push(block.border.clone());
        for vertex in block.border.ones() {
            let mut bag = &self.adjacent[vertex] & &block.inside;
            bag.union_with(&block.border);
            if bag.count_ones(..) <= self.width + 1 && !self.tried.contains(&bag) {
                let blocks = self.blocks(&bag)?;
                if self.is_potential_clique(&bag, &blocks) {
                    self.try_bag(&bag, &blocks);
                    self.tried.insert(bag);
                }
            }
        }
        Ok(())
    }

    /// No block is full, and any two vertices are adjacent or on the border of one block
    /// (Bouchitté and Todinca 2001).
    fn is_potential_clique(&self, bag: &Bits, blocks: &[Block]) -> bool {
        let mut reached = self.empty();
        blocks.iter().all(|block| block.border != *bag)
            && bag.ones().all(|vertex| {
                reached.clone_from(&self.adjacent[vertex]);
                reached.insert(vertex);
                let beside = blocks.iter().filter(|block| block.border.contains(vertex));
                beside.for_each(|block| reached.union_with(&block.border));
                bag.is_subset(&reached)
            })
    }

    fn try_bag(&mut self, bag: &Bits, blocks: &[Block]) {
        if bag.count_ones(..) > self.width + 1 || !self.is_potential_clique(bag, blocks) {
            return;
        }
        // The block across a border is the rest of the bag with the blocks that touch that rest.
        let is_outbound = |&(place, block): &(usize, &Block)| {
            blocks[..place]
                .iter()
                .all(|b| b.border.is_subset(&block.border) && b.border != block.border)
                && block.inside.minimum() < bag.difference(&block.border).next()
        };
        let outbound = blocks.iter().enumerate().rfind(is_outbound);
        let outlet = outbound.map_or_else(|| self.empty(), |(_, block)| block.border.clone());
        let support = blocks.iter().filter(|block| !block.border.is_subset(&outlet));
        let support = support.map(|block| block.inside.clone()).collect();
        self.settle(Bag { forgotten: bag ^ &outlet, outlet, support });
    }

    /// Solves the block under `bag` once its support is solved, and then those that waited for it.
    fn settle(&mut self, bag: Bag) {
        let mut bags = vec![bag];
        while let Some(bag) = bags.pop() {
            if let Some(open) = bag.support.iter().find(|&block| !self.solved.contains_key(block)) {
                self.waiting.entry(open.clone()).or_default().push(bag);
            } else if bag.outlet.is_clear() {
                self.root = Some(bag);
            } else {
                let inside = bag.support.iter().fold(bag.forgotten.clone(), |all, one| &all | one);
                if !self.solved.contains_key(&inside) {
                    bags.extend(self.waiting.remove(&inside).unwrap_or_default());
                    self.fresh.push(Block { inside: inside.clone(), border: bag.outlet.clone() });
                    self.solved.insert(inside, bag);
                }
            }
        }
    }

    fn order(&self) -> Option<Vec<usize>> {
        let (mut bags, mut order) = (vec![self.root.as_ref()?], Vec::new());
        while let Some(bag) = bags.pop() {
            order.extend(bag.forgotten.ones());
            bags.extend(bag.support.iter().map(|block| &self.solved[block]));
        }
        order.reverse();
        Some(order)
    }
}
