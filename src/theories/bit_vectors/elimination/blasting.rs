//! Eliminates words bit by bit, on decision diagrams.
//!
//! Bits of like weight are neighbours in the order. That is a path decomposition of the circuit, on
//! which comparisons, carry chains and bitwise operators have a small width whatever their length.

use super::cases::bounds;
use super::diagrams::{Diagrams, Edge};
use super::unknown::Unknown;
use super::wording;
use crate::budget::unwind::require;
use crate::budget::{Budget, Limited};
use crate::formula::{Formula, Part, Var, View, dependents, postorder};
use crate::hash::{Map, Set};
use crate::limits;
use crate::theories::bit_vectors::circuits::{self, Wires, bit_symbol, circuit, inputs};
use crate::theories::bit_vectors::operation::{Kind, is_word, sides, view, width};

pub enum Blasted {
    Words(Formula),
    /// No short way was found to say it in words.
    Bits(Formula),
}

/// What a level of the diagrams stands for.
pub enum Level {
    Bit(Var, usize),
    /// An unsigned formula that is not about words.
    Truth(Formula),
}

pub struct Blaster {
    pub diagrams: Diagrams,
    pub levels: Vec<Level>,
    /// Each word that is not looked into, after the symbol that its levels have. Answers are worded
    /// over the symbols, since rewriting would look into a compound word.
    pub leaves: Vec<(Var, Var)>,
    wires: Map<Var, Wires>,
    /// Of unsigned formulas: the circuit of each one on words, and the diagram of each circuit.
    circuits: Map<Formula, Formula>,
    edges: Map<Formula, Edge>,
}

/// Whether its diagram may be large, so that it is better taken for a symbol.
pub fn is_opaque(kind: &Kind) -> bool {
    kind.is_costly()
        || matches!(kind, Kind::Scale | Kind::ShiftLeft | Kind::ShiftRight | Kind::SignedShiftRight)
}

/// An operator that `is_leaf` is looked into only where it has one of `words`.
pub fn eliminate(
    words: &[Var],
    body: &Formula,
    is_leaf: fn(&Kind) -> bool,
    budget: &Budget,
) -> Limited<Blasted> {
    let mut blaster = Blaster::new(words, body, is_leaf, budget)?;
    for word in words {
        // The high bits that its bounds share need no levels, which spares a product its width.
        let [low, high] = bounds(&Unknown::new(word), body);
        let wires = blaster.wires.get_mut(word).into_iter().flatten().enumerate();
        let differing = &low ^ &high;
        for (place, wire) in wires.filter(|own| differing.slice(own.0, low.width()).is_zero()) {
            *wire = Formula::constant(low.bit(place));
        }
    }
    let whole = blaster.edge(body, budget)?;
    let is_bound = |level: &Level| matches!(level, Level::Bit(word, _) if words.contains(word));
    let bound: Vec<_> = blaster.levels.iter().map(is_bound).collect();
    let result = blaster.diagrams.exists(whole, &bound, budget)?;
    let mut atoms = body.atoms();
    atoms.retain(|atom| !atom.mentions(words) && blaster.circuits.contains_key(atom));
    wording::describe(&mut blaster, result, atoms, budget)
}

/// The operands, if the formula is an unsigned atom on words.
fn compared(formula: &Formula) -> Option<Vec<&Var>> {
    let View::Boolean(atom, _) = formula.view() else { return None };
    sides(atom).map(Vec::from).or_else(|| Some(view(atom)?.1))
}

impl Blaster {
    fn new(
        words: &[Var],
        body: &Formula,
        is_leaf: fn(&Kind) -> bool,
        budget: &Budget,
    ) -> Limited<Blaster> {
        let dependent = dependents(body, words);
        let is_leaf = |part: &Part| match part {
            Part::Formula(own) => {
                !own.binders().is_empty() || own.is_literal() && compared(own).is_none()
            }
            Part::Var(term) if !is_word(term) => false,
            Part::Var(word) if dependent.contains(part) => word.is_symbol(),
            Part::Var(word) => view(word).is_none_or(|(kind, _)| is_leaf(kind)),
        };
        let (mut found, mut seen) = (Vec::new(), Set::default());
        let inner = postorder([body.into()], |part| {
            found.extend((is_leaf(part) && seen.insert(part.clone())).then(|| part.clone()));
            !seen.contains(part)
        });
        budget.spend(3 * (inner.len() + dependent.len()) as u64)?;
        let leaves: Vec<_> = found.iter().filter_map(Part::as_var).cloned().collect();
        require(
            found.len() + leaves.iter().map(width).sum::<usize>() <= limits::DIAGRAM_LEVELS.get(),
        );

        let named = |(place, leaf): (usize, Var)| match leaf.is_symbol() {
            true => (leaf.clone(), leaf),
            false => (Var::internal("leaf", place, leaf.sort().clone()), leaf),
        };
        let leaves: Vec<_> = leaves.into_iter().enumerate().map(named).collect();
        let weights = weights(&inner);
        let mut bits = Vec::new();
        for (index, (_, leaf)) in leaves.iter().enumerate() {
            let weight = weights.get(leaf).map_or(0, |own| own.1);
            bits.extend((0..width(leaf)).map(|place| (-(weight + place as i64), index, place)));
        }
        bits.sort_unstable();
        let truths = found.into_iter().filter_map(Part::into_formula).map(Level::Truth);
        let bits =
            bits.into_iter().map(|(_, index, place)| Level::Bit(leaves[index].0.clone(), place));
        let levels: Vec<_> = truths.chain(bits).collect();

        let (mut diagrams, mut circuits) = (Diagrams::new(), Map::default());
        let mut edges = Map::from_iter([(Formula::constant(true), Edge::TRUE)]);
        for (index, level) in levels.iter().enumerate() {
            let input = match level {
                Level::Bit(word, place) => Formula::boolean(bit_symbol(word, *place)),
                Level::Truth(own) => circuits.entry(own.clone()).or_insert(own.clone()).clone(),
            };
            edges.insert(input, diagrams.variable(index));
        }
        let both = leaves.iter().flat_map(|(symbol, leaf)| [(symbol, symbol), (leaf, symbol)]);
        let wires = both.map(|(word, symbol)| (word.clone(), inputs(symbol))).collect();
        Ok(Blaster { diagrams, levels, leaves, wires, circuits, edges })
    }

    /// With the leaves in place of their symbols.
    pub fn restored(&self, formula: &Formula) -> Formula {
        let compound = self.leaves.iter().filter(|(symbol, leaf)| symbol != leaf);
        formula.substitute(compound.map(|(symbol, leaf)| (symbol.clone(), leaf.clone().into())))
    }

    /// Of a formula over the leaves and their symbols.
    pub fn edge(&mut self, formula: &Formula, budget: &Budget) -> Limited<Edge> {
        let circuit = self.circuit(formula, budget)?;
        let is_new =
            |part: &Part| matches!(part, Part::Formula(own) if !self.edges.contains_key(own));
        let known = |edges: &Map<_, Edge>, own: &Formula| {
            edges[&own.unsigned()].negate_if(own.is_negated())
        };
        for gate in
            postorder([(&circuit).into()], is_new).into_iter().filter_map(Part::into_formula)
        {
            budget.spend(1)?;
            let mut inputs: Vec<_> = gate.children().map(|own| known(&self.edges, &own)).collect();
            // From the bottom up, each input only adds to the top of the diagram.
            inputs.sort_by_key(|&own| std::cmp::Reverse(self.diagrams.top(own).map(|top| top.0)));
            let all = inputs
                .into_iter()
                .try_fold(Edge::TRUE, |all, own| self.diagrams.and(all, own, budget));
            self.edges.insert(gate, all?);
        }
        Ok(known(&self.edges, &circuit))
    }

    fn known(&self, formula: &Formula) -> Formula {
        self.circuits[&formula.unsigned()].clone().negate_if(formula.is_negated())
    }

    fn circuit(&mut self, formula: &Formula, budget: &Budget) -> Limited<Formula> {
        let is_new = |part: &Part| match part {
            Part::Formula(own) => !self.circuits.contains_key(own),
            Part::Var(term) => !self.wires.contains_key(term),
        };
        for part in postorder([formula.into()], is_new) {
            let wires = |word: &Var| &self.wires[word][..];
            match part {
                Part::Formula(own) => {
                    let operands = compared(&own).map(|all| (wires(all[0]), wires(all[1])));
                    budget.spend(1 + 3 * operands.map_or(0, |own| own.0.len()) as u64)?;
                    let gate = match (own.view(), operands) {
                        (View::Boolean(atom, _), Some((a, b))) => match view(atom) {
                            Some((Kind::Below { signed }, _)) => circuits::below(a, b, *signed),
                            _ => circuits::equal(a, b),
                        },
                        _ => Formula::and(own.children().map(|child| self.known(&child))),
                    };
                    self.circuits.insert(own, gate);
                }
                Part::Var(word) if is_word(&word) => {
                    let own = match (view(&word), word.as_ite()) {
                        (Some((kind, operands)), _) => circuit(
                            kind,
                            &operands.into_iter().map(wires).collect::<Vec<_>>(),
                            budget,
                        )?,
                        (_, Some((condition, branches))) => {
                            let [then, otherwise] =
                                branches.map(|own| wires(own.as_var().expect("it is a word")));
                            circuits::select(&self.known(condition), then, otherwise)
                        }
                        _ => unreachable!("any other word is a leaf"),
                    };
                    self.wires.insert(word, own);
                }
                Part::Var(_) => {}
            }
        }
        Ok(self.known(formula))
    }
}

/// For each word, the most bits that one of its uses has, and the weight of its lowest bit there.
/// Children come first in `nodes`.
fn weights(nodes: &[Part]) -> Map<Var, (usize, i64)> {
    let mut weights: Map<Var, (usize, i64)> = Map::default();
    for part in nodes.iter().rev() {
        let Part::Var(term) = part else { continue };
        let (used, mut weight) = weights.get(term).copied().unwrap_or((usize::MAX, 0));
        let kind = view(term).map(|own| own.0);
        match kind {
            Some(Kind::Slice { low, .. }) => weight -= *low as i64,
            Some(Kind::Concat) => weight += width(term) as i64,
            _ => {}
        }
        part.each_child(&mut |child| {
            if let Some(word) = child.into_var().filter(is_word) {
                weight -= if kind == Some(&Kind::Concat) { width(&word) as i64 } else { 0 };
                let used = used.min(width(&word));
                // A use of a few bits says little of where the others belong.
                if 2 * used >= width(&word) && weights.get(&word).is_none_or(|own| own.0 < used) {
                    weights.insert(word, (used, weight));
                }
            }
        });
    }
    weights
}
