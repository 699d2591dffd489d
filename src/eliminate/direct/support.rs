//! Which of a block's variables each node of the shared graph depends on.

use fixedbitset::FixedBitSet;

use crate::budget::{Budget, Limited, Stop};
use crate::formula::{Formula, Part, Var, postorder};
use crate::hash::Map;
use crate::limits;

/// A node is known only if all below it are.
pub struct Support {
    /// How many nodes the memory of one set counts for.
    weight: usize,
    sets: Map<Part, FixedBitSet>,
}

impl Support {
    /// A variable's number is its place in `vars`.
    pub fn new(vars: &[Var]) -> Limited<Support> {
        let mut support = Support { weight: 1 + vars.len() / 1024, sets: Map::default() };
        support.make_room(vars.len())?;
        let single = |(number, var): (usize, &Var)| {
            let mut set = FixedBitSet::with_capacity(vars.len());
            set.insert(number);
            (Part::Var(var.clone()), set)
        };
        support.sets.extend(vars.iter().enumerate().map(single));
        Ok(support)
    }

    fn make_room(&self, nodes: usize) -> Limited<()> {
        let fits = (self.sets.len() + nodes) * self.weight <= limits::DIRECT_NODES.get();
        if fits { Ok(()) } else { Err(Stop::TooLarge) }
    }

    pub fn learn(&mut self, formula: &Formula, budget: &Budget) -> Limited<()> {
        let new = postorder([formula.into()], |part| !self.sets.contains_key(part));
        self.make_room(new.len())?;
        budget.spend((new.len() * self.weight) as u64)?;
        for part in new {
            let mut set = FixedBitSet::new();
            part.each_child(&mut |child| set.union_with(&self.sets[&child]));
            self.sets.insert(part, set);
        }
        Ok(())
    }

    /// Of a node that is known. The set of one without bound variables has no length.
    pub fn of(&self, part: &Part) -> &FixedBitSet {
        &self.sets[part]
    }

    /// Of a node that is known.
    pub fn has(&self, part: &Part, number: usize) -> bool {
        self.of(part).contains(number)
    }

    /// False for a node that is not known.
    pub fn lacks(&self, part: &Part, number: usize) -> bool {
        self.sets.get(part).is_some_and(|set| !set.contains(number))
    }
}
