//! Puts a decision diagram over bits back into words.
//!
//! It is covered by cubes, each grown from one point: comparisons between the words, intervals and
//! fixed slices. If neither it nor its negation has a short cover, it is written node by node.

use super::blasting::{Blasted, Blaster, Level};
use super::diagrams::Edge;
use crate::budget::{Budget, Limited};
use crate::formula::{Formula, Var};
use crate::hash::{Map, Set};
use crate::limits::{self, methods};
use crate::theories::bit_vectors::bits::Bits;
use crate::theories::bit_vectors::operation::{constant, width};
use crate::theories::bit_vectors::rewriting::{at_most, below, equal, has_bit, slice};

/// `atoms` are over the leaves, and may be of use.
pub fn describe(
    blaster: &mut Blaster,
    root: Edge,
    mut atoms: Vec<Formula>,
    budget: &Budget,
) -> Limited<Blasted> {
    let nodes = blaster.diagrams.reachable(root);
    budget.spend(10 * nodes.len() as u64)?;
    let (mut written, mut support) =
        (Map::from_iter([(Edge::TRUE, Formula::constant(true))]), Vec::new());
    let known = |all: &Map<Edge, Formula>, own: Edge| {
        all[&own.unsigned()].clone().negate_if(own.is_negated())
    };
    for &node in &nodes {
        let (level, [low, high]) = blaster.diagrams.top(node).expect("it is no constant");
        let test = match &blaster.levels[level] {
            Level::Bit(word, place) => has_bit(word, *place),
            Level::Truth(own) => own.clone(),
        };
        written.insert(node, Formula::ite(&test, &known(&written, high), &known(&written, low)));
        support.push(level);
    }
    let by_nodes = blaster.restored(&known(&written, root));
    if nodes.len() <= 1 {
        return Ok(Blasted::Words(by_nodes));
    }
    // The lowest bits are the first to be dropped from a cube.
    support.sort_unstable_by(|a, b| b.cmp(a));
    support.dedup();
    let word_at = |&level: &usize| {
        if let Level::Bit(word, _) = &blaster.levels[level] { Some(word) } else { None }
    };
    let used: Set<_> = support.iter().filter_map(word_at).cloned().collect();
    let words: Vec<_> = blaster
        .leaves
        .iter()
        .map(|leaf| &leaf.0)
        .filter(|own| used.contains(*own))
        .cloned()
        .collect();
    for (index, a) in words.iter().enumerate().take(limits::WORD_PIECES.get() / 2) {
        for b in words[..index].iter().filter(|b| b.sort() == a.sort()) {
            let orders = [false, true].map(|signed| [below(a, b, signed), below(b, a, signed)]);
            // Between single bits, an order is only an obscure cube.
            let orders = orders.into_iter().flatten().filter(|_| width(a) > 1);
            atoms.extend(orders.chain([equal(a, b)]));
        }
    }
    atoms.reverse();
    // An atom on one word may be a mere interval, which the cover would then not join with others.
    let mut between_words = atoms.clone();
    between_words.retain(|atom| atom.free_symbols().len() > 1);
    let mut choices = vec![atoms, between_words];
    choices.dedup();
    let mut best: Option<Formula> = None;
    for (atoms, negate) in choices.iter().flat_map(|atoms| [(atoms, false), (atoms, true)]) {
        let mut cover = Cover { blaster, words: &words, support: &support, atoms };
        let work = |budget: &Budget| cover.run(root.negate_if(negate), budget);
        let found = budget.attempt(&methods::WORDING, limits::TRY_FUEL.fuel(), work)?.flatten();
        best = best
            .into_iter()
            .chain(found.map(|own| blaster.restored(&own).negate_if(negate)))
            .min_by_key(|own| own.nodes().len());
    }
    Ok(best
        .filter(|own| own.nodes().len() <= by_nodes.nodes().len())
        .map_or(Blasted::Bits(by_nodes), Blasted::Words))
}

struct Cover<'a> {
    blaster: &'a mut Blaster,
    words: &'a [Var],
    support: &'a [usize],
    atoms: &'a [Formula],
}

impl Cover<'_> {
    fn and(&mut self, edges: impl IntoIterator<Item = Edge>, budget: &Budget) -> Limited<Edge> {
        edges
            .into_iter()
            .try_fold(Edge::TRUE, |all, own| self.blaster.diagrams.and(all, own, budget))
    }

    fn run(&mut self, goal: Edge, budget: &Budget) -> Limited<Option<Formula>> {
        let (mut open, mut cubes) = (goal, Vec::new());
        while open != Edge::FALSE {
            if cubes.len() == limits::WORD_PIECES.get() {
                return Ok(None);
            }
            let point = self.blaster.diagrams.point(open, self.blaster.levels.len());
            let cube = self.grow(&point, !goal, budget)?;
            let edge = self.blaster.edge(&cube, budget)?;
            debug_assert_eq!(self.and([edge, !goal], budget)?, Edge::FALSE);
            open = self.and([open, !edge], budget)?;
            cubes.push(cube);
        }
        Ok(Some(Formula::or(cubes)))
    }

    /// A large cube around `point` that does not meet `outside`.
    fn grow(&mut self, point: &[bool], outside: Edge, budget: &Budget) -> Limited<Formula> {
        let mut edges: Vec<_> =
            self.support.iter().map(|&own| self.blaster.diagrams.variable(own)).collect();
        for atom in self.atoms {
            edges.push(self.blaster.edge(atom, budget)?);
        }
        let signs: Vec<_> =
            edges.iter().map(|&own| !self.blaster.diagrams.holds(own, point)).collect();
        edges.iter_mut().zip(&signs).for_each(|(edge, &sign)| *edge = edge.negate_if(sign));
        // What the literals from each place on leave of the outside.
        let mut left = vec![outside; edges.len() + 1];
        for place in (0..edges.len()).rev() {
            left[place] = self.and([left[place + 1], edges[place]], budget)?;
        }
        let (mut kept, mut literals, mut fixed) =
            (Edge::TRUE, Vec::new(), Map::<Var, Vec<_>>::default());
        for (place, &edge) in edges.iter().enumerate() {
            if self.and([kept, left[place + 1]], budget)? == Edge::FALSE {
                continue;
            }
            kept = self.and([kept, edge], budget)?;
            match self.support.get(place).map(|&level| &self.blaster.levels[level]) {
                Some(Level::Bit(word, bit)) => {
                    fixed.entry(word.clone()).or_insert_with(|| vec![None; width(word)])[*bit] =
                        Some(!signs[place]);
                }
                Some(Level::Truth(own)) => literals.push(own.clone().negate_if(signs[place])),
                None => literals
                    .push(self.atoms[place - self.support.len()].clone().negate_if(signs[place])),
            }
        }
        let patterns: Vec<_> =
            self.words.iter().filter_map(|word| Some((word, fixed.get(word)?))).collect();
        let first = literals.len();
        literals.extend(patterns.iter().map(|(word, bits)| as_slices(word, bits)));
        for (place, (word, bits)) in (first..).zip(patterns) {
            let slices = std::mem::replace(&mut literals[place], Formula::constant(true));
            let others = self.blaster.edge(&Formula::and(literals.clone()), budget)?;
            literals[place] = self.interval(word, bits, others, outside, budget)?.unwrap_or(slices);
        }
        Ok(Formula::and(literals))
    }

    /// The longest arc of values that beside the `others` does not meet `outside`, if it is more than
    /// the pattern.
    fn interval(
        &mut self,
        word: &Var,
        pattern: &[Option<bool>],
        others: Edge,
        outside: Edge,
        budget: &Budget,
    ) -> Limited<Option<Formula>> {
        let (size, outside) = (width(word), self.and([others, outside], budget)?);
        let given = [false, true]
            .map(|fill| Bits::from_bits(pattern.iter().map(|own| own.unwrap_or(fill))));
        let arc = |[low, high]: &[Bits; 2]| {
            let signed = high < low && !high.is_below(low, true);
            let bounds = [
                at_most(&constant(low.clone()), word, signed),
                at_most(word, &constant(high.clone()), signed),
            ];
            if high < low && !signed { Formula::or(bounds) } else { Formula::and(bounds) }
        };
        let mut is_clear = |ends: &[Bits; 2]| -> Limited<bool> {
            let edge = self.blaster.edge(&arc(ends), budget)?;
            Ok(self.and([edge, outside], budget)? == Edge::FALSE)
        };
        if !is_clear(&given)? {
            return Ok(None);
        }
        let mut ends = given.clone();
        for side in 0..2 {
            // The first try shows whether this end can move at all.
            for (round, place) in [0].into_iter().chain((0..size).rev()).enumerate() {
                let (step, mut wider) = (Bits::one(size).shift_left(place), ends.clone());
                wider[side] = &ends[side] + &step.negate_if(side == 0);
                if step <= !&(&ends[1] - &ends[0]) && is_clear(&wider)? {
                    ends = wider;
                } else if round == 0 {
                    break;
                }
            }
        }
        if ends == given && (pattern[size - 1].is_none() || given[0] == given[1]) {
            return Ok(None);
        }
        // An end may have passed that of an order only because the other literals fail beyond it.
        let (mut best, whole) = (arc(&ends), self.blaster.edge(&arc(&ends), budget)?);
        for (side, signed) in [(0, false), (1, false), (0, true), (1, true)] {
            let mut cut = ends.clone();
            cut[side] = [Bits::least, Bits::greatest][side](size, signed);
            let is_inside = &cut[1] - &cut[0] < &ends[1] - &ends[0];
            if is_inside && arc(&cut).nodes().len() < best.nodes().len() {
                let kept = self.blaster.edge(&arc(&cut), budget)?;
                if self.and([others, whole, !kept], budget)? == Edge::FALSE {
                    best = arc(&cut);
                }
            }
        }
        Ok(Some(best))
    }
}

/// An equation for each run of fixed bits.
fn as_slices(word: &Var, pattern: &[Option<bool>]) -> Formula {
    let mut low = 0;
    Formula::and(pattern.split(Option::is_none).filter_map(|run| {
        let start = low;
        low = start + run.len() + 1;
        let value = || constant(Bits::from_bits(run.iter().map(|bit| *bit == Some(true))));
        (!run.is_empty()).then(|| equal(&slice(word, start, run.len()), &value()))
    }))
}
