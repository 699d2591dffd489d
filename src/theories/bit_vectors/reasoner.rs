//! Words in the solver, by bit-blasting on demand (after Hadarean, Bansal, Jovanovic, Barrett and
//! Tinelli 2014).
//!
//! A word that no circuit has reached takes the value of its class, or else a new one, and operators
//! are computed on words. Only an atom that these values violate gets its circuit. A product or a
//! quotient in it stays an input until its own bits are to blame.

use super::bits::Bits;
use super::circuits::{self, Wires, bit_symbol, circuit, inputs};
use super::operation::{Kind, Operation, constant, is_word, kind, sides, view, width};
use super::rewriting::{below, to_natural};
use crate::algebra::{Int, Rat};
use crate::budget::{Budget, Limited};
use crate::formula::{Formula, Poly, Relation, Term, Value, Var};
use crate::hash::{Map, Set};
use crate::limits;
use crate::theories::{Candidate, Reasoner};

struct Node {
    word: Var,
    /// `None` for a word that none of our operators computes from words.
    kind: Option<Kind>,
    operands: Vec<usize>,
    parents: Vec<usize>,
    wires: Option<Wires>,
    /// The symbols of its wires, if they are inputs.
    symbols: Vec<Var>,
}

#[derive(Default)]
pub struct Blasting {
    /// Operands come first.
    nodes: Vec<Node>,
    places: Map<Var, usize>,
    /// Equations, comparisons and conversions to integers, each with its operands.
    atoms: Vec<(Var, Vec<usize>)>,
    known: Set<Var>,
    /// The atoms and the costly words whose circuits are stated.
    stated: Set<Var>,
    /// How many candidates have failed.
    rounds: usize,
}

impl Reasoner for Blasting {
    fn define(&mut self, term: &Var, _: &Budget) -> Limited<Vec<Formula>> {
        if is_word(term) {
            self.place(term);
        } else if self.known.insert(term.clone()) {
            let operands = self.operands_of_atom(term);
            self.atoms.push((term.clone(), operands));
        }
        let Some((operation, arguments)) = term.applies::<Operation>() else {
            return Ok(Vec::new());
        };
        Ok(match (&operation.kind, arguments) {
            (Kind::ToNatural, [Term::Element(word)]) => {
                let (number, top) = (Poly::from(term.clone()), Bits::ones(width(word)).to_int());
                let bounded = Formula::compare(&number, Relation::Le, &Poly::constant(top));
                vec![Formula::atom(number, Relation::Ge), bounded]
            }
            (Kind::FromInteger(size), [Term::Number(integer)]) => {
                let back = Poly::from(Kind::ToNatural.on([term.clone()]));
                vec![Formula::compare(
                    &back,
                    Relation::Eq,
                    &integer.modulo(&Int::ONE.shift_left(*size)),
                )]
            }
            _ => Vec::new(),
        })
    }

    fn complete(
        &mut self,
        terms: &[Var],
        candidate: &mut Candidate,
        budget: &Budget,
    ) -> Limited<Vec<Formula>> {
        budget.spend(self.nodes.iter().map(|node| 1 + node.symbols.len() as u64 / 8).sum())?;
        let values = self.values(candidate);
        let violated = self.violations(&values, candidate);
        if violated.is_empty() {
            for term in terms {
                candidate.assign(term, Value::Ground(constant(values[self.places[term]].clone())));
            }
            return Ok(Vec::new());
        }
        let (mut lemmas, mut due) = (Vec::new(), Vec::new());
        let is_patient = self.rounds < limits::LAZY_WORD_ROUNDS.get();
        for atom in violated.into_iter().filter(|atom| !self.stated.contains(atom)) {
            match candidate.value(&atom.clone().into()) {
                Some(Value::Number(number)) if is_patient => {
                    lemmas.extend(agreement_at(&atom, &number.floor()));
                }
                _ => due.push(atom),
            }
        }
        if !is_patient && !due.is_empty() {
            let open =
                self.atoms.iter().map(|own| &own.0).filter(|own| !self.stated.contains(*own));
            due.extend(open.filter(|atom| !atom.is_int()).cloned());
        } else if due.is_empty() && lemmas.is_empty() {
            let is_wrong = |(node, value): &(&Node, &Bits)| {
                node.kind.is_some() && node.read(candidate).is_some_and(|own| own != **value)
            };
            due.extend(
                self.nodes.iter().zip(&values).filter(is_wrong).map(|own| own.0.word.clone()),
            );
            due.retain(|word| !self.stated.contains(word));
        }
        for term in &due {
            lemmas.push(self.meaning(term, budget)?);
        }
        assert!(!lemmas.is_empty(), "a stated circuit holds in each candidate");
        // Only now, since a stop loses the lemmas.
        self.stated.extend(due);
        self.rounds += 1;
        Ok(lemmas)
    }
}

/// That a word and its number lie on the same side of `value`, and of the next one. This often
/// spares the arithmetic a sum over all bits.
fn agreement_at(number: &Var, value: &Int) -> [Formula; 2] {
    let word = view(number).expect("it is a conversion").1[0];
    let bound = constant(Bits::from_int(width(word), value));
    let compare = |relation| {
        Formula::compare(&number.clone().into(), relation, &Poly::constant(value.clone()))
    };
    let raw = |a: &Var, b: &Var| {
        Formula::boolean(Kind::Below { signed: false }.on([a.clone(), b.clone()]))
    };
    [compare(Relation::Lt).iff(&raw(word, &bound)), compare(Relation::Gt).iff(&raw(&bound, word))]
}

impl Node {
    fn read(&self, candidate: &Candidate) -> Option<Bits> {
        let bits = self.symbols.iter().map(|bit| (candidate.truth)(bit) == Some(true));
        (!self.symbols.is_empty()).then(|| Bits::from_bits(bits))
    }
}

impl Blasting {
    fn place(&mut self, root: &Var) -> usize {
        let mut pending = vec![root];
        while let Some(&word) = pending.last() {
            let (kind, operands) =
                view(word).map_or((None, Vec::new()), |own| (Some(own.0), own.1));
            let count = pending.len();
            pending.extend(operands.iter().filter(|own| !self.places.contains_key(**own)));
            if pending.len() > count
                || self.places.contains_key(pending.pop().expect("it is the last"))
            {
                continue;
            }
            let (place, (parents, wires, symbols)) = (self.nodes.len(), Default::default());
            let operands: Vec<_> = operands.iter().map(|own| self.places[*own]).collect();
            operands.iter().for_each(|&own| self.nodes[own].parents.push(place));
            self.places.insert(word.clone(), place);
            self.nodes.push(Node {
                word: word.clone(),
                kind: kind.cloned(),
                operands,
                parents,
                wires,
                symbols,
            });
        }
        self.places[root]
    }

    fn operands_of_atom(&mut self, atom: &Var) -> Vec<usize> {
        let words = sides(atom).map_or_else(|| view(atom).expect("it is ours").1, Vec::from);
        words.into_iter().map(|word| self.place(word)).collect()
    }

    /// A value for each node, in which each operator has its meaning.
    fn values(&self, candidate: &Candidate) -> Vec<Bits> {
        let classes: Vec<_> = self.nodes.iter().map(|node| candidate.class(&node.word)).collect();
        let (mut ready, mut free) = (Vec::new(), Vec::new());
        let (mut followers, mut computed) = (Map::<usize, Vec<usize>>::default(), Set::default());
        for (place, node) in self.nodes.iter().enumerate() {
            match &node.kind {
                Some(Kind::Constant(value)) => ready.push((place, value.clone())),
                Some(_) => _ = computed.insert(classes[place]),
                None if node.symbols.is_empty() => {
                    followers.entry(classes[place]).or_default().push(place);
                    free.push(place);
                }
                None => ready.extend(node.read(candidate).map(|value| (place, value))),
            }
        }
        // A class that an operator will give a value is chosen for only to break a cycle.
        free.sort_by_key(|&place| computed.contains(&classes[place]));
        let mut missing: Vec<_> = self.nodes.iter().map(|node| node.operands.len()).collect();
        let mut values: Vec<Option<Bits>> = vec![None; self.nodes.len()];
        let (mut free, mut taken, mut next) = (free.into_iter(), Set::default(), Map::default());
        loop {
            let Some((place, value)) = ready.pop().or_else(|| {
                let place = free.find(|&place| values[place].is_none())?;
                let size = width(&self.nodes[place].word);
                let count: &mut usize = next.entry(size).or_default();
                while *count <= taken.len() && taken.contains(&Bits::new(size, *count)) {
                    *count += 1;
                }
                Some((place, Bits::new(size, *count)))
            }) else {
                return values.into_iter().map(|value| value.expect("each is reached")).collect();
            };
            let others = followers.remove(&classes[place]).unwrap_or_default();
            ready.extend(
                others.into_iter().filter(|&own| own != place).map(|own| (own, value.clone())),
            );
            taken.insert(value.clone());
            values[place] = Some(value);
            for &parent in &self.nodes[place].parents {
                missing[parent] -= 1;
                if let (0, Node { kind: Some(kind), operands, .. }) =
                    (missing[parent], &self.nodes[parent])
                {
                    let operands: Vec<_> = operands.iter().flat_map(|&own| &values[own]).collect();
                    ready.push((parent, kind.compute(&operands)));
                }
            }
        }
    }

    /// The atoms on which the search and the values differ.
    fn violations(&self, values: &[Bits], candidate: &Candidate) -> Vec<Var> {
        let class = |place: usize| candidate.class(&self.nodes[place].word);
        let is_violated = |(atom, operands): &&(Var, Vec<usize>)| {
            let (a, b) = (operands[0], operands[operands.len() - 1]);
            let value = match kind(atom) {
                Some(Kind::Below { signed }) => {
                    Value::Bool(values[a].is_below(&values[b], *signed))
                }
                Some(_) => Rat::from(values[a].to_int()).into(),
                None => return (class(a) == class(b)) != (values[a] == values[b]),
            };
            candidate.value(&atom.clone().into()).is_some_and(|found| *found != value)
        };
        let mut atoms: Vec<_> =
            self.atoms.iter().filter(is_violated).map(|own| own.0.clone()).collect();
        if atoms.is_empty() {
            // Congruence joins classes without any equation.
            let mut first = Map::default();
            for (place, node) in self.nodes.iter().enumerate() {
                let other = *first.entry(class(place)).or_insert(place);
                if values[other] != values[place] {
                    let equation = Term::Bool(node.word.same_as(&self.nodes[other].word));
                    atoms.extend(equation.as_any_var().cloned());
                }
            }
        }
        atoms
    }

    fn wires(&mut self, root: usize, budget: &Budget) -> Limited<Wires> {
        let mut pending = vec![root];
        while let Some(&place) = pending.last() {
            let node = &self.nodes[place];
            let kind = node.kind.as_ref().filter(|kind| !kind.is_costly());
            let is_missing = |own: &&usize| kind.is_some() && self.nodes[**own].wires.is_none();
            let count = pending.len();
            pending.extend(node.operands.iter().filter(is_missing));
            if pending.len() > count || pending.pop().is_some() && node.wires.is_some() {
                continue;
            }
            let size = width(&node.word);
            let wires = if let Some(kind) = kind {
                let operands =
                    node.operands.iter().flat_map(|&own| self.nodes[own].wires.as_deref());
                circuit(kind, &operands.collect::<Vec<_>>(), budget)?
            } else {
                budget.spend(size as u64)?;
                let node = &mut self.nodes[place];
                node.symbols = (0..size).map(|bit| bit_symbol(&node.word, bit)).collect();
                inputs(&node.word)
            };
            self.nodes[place].wires = Some(wires);
        }
        Ok(self.nodes[root].wires.clone().expect("it was built"))
    }

    /// What the arithmetic would take long to learn from a sum of bits: that a conversion keeps
    /// sums, and the order among the first few words.
    fn consequences(&self, conversion: &Var) -> Vec<Formula> {
        let operand = |own| view(own).filter(|own| *own.0 == Kind::ToNatural).map(|own| own.1[0]);
        let (word, number) =
            (operand(conversion).expect("it is one"), Poly::from(conversion.clone()));
        let others = self.atoms.iter().filter_map(|own| Some((&own.0, operand(&own.0)?)));
        let others = others.filter(|own| own.1 != word && own.1.sort() == word.sort());
        let mut lemmas = Vec::new();
        for (other, own) in others.take(limits::WORD_PIECES.get()) {
            let compare = |relation| Formula::compare(&number, relation, &other.clone().into());
            lemmas.push(compare(Relation::Lt).iff(&below(word, own, false)));
            lemmas.push(compare(Relation::Gt).iff(&below(own, word, false)));
        }
        if let Some((Kind::Add, summands)) = view(word) {
            let sum = summands.into_iter().fold(Poly::zero(), |sum, own| sum + to_natural(own));
            let wrapped = sum.modulo(&Int::ONE.shift_left(width(word)));
            lemmas.push(Formula::compare(&number, Relation::Eq, &wrapped));
        }
        lemmas
    }

    /// The lemma that ties an atom or a costly word to the bits of its operands.
    fn meaning(&mut self, term: &Var, budget: &Budget) -> Limited<Formula> {
        let operands = self.operands_of_atom(term).into_iter().map(|own| self.wires(own, budget));
        let operands = operands.collect::<Limited<Vec<_>>>()?;
        let operands: Vec<_> = operands.iter().map(Vec::as_slice).collect();
        let (a, b) = (operands[0], operands[operands.len() - 1]);
        budget.spend(3 * a.len() as u64)?;
        Ok(match kind(term) {
            None => Formula::boolean(term.clone()).iff(&circuits::equal(a, b)),
            Some(Kind::Below { signed }) => {
                Formula::boolean(term.clone()).iff(&circuits::below(a, b, *signed))
            }
            Some(Kind::ToNatural) => {
                let weighted = a.iter().enumerate().map(|(place, bit)| {
                    let [one, none] = [1, 0].map(|own| Term::Number(Poly::constant(own)));
                    Term::ite(bit, one, none)
                        .into_poly()
                        .into_scaled(&Int::ONE.shift_left(place).into())
                });
                let sum = Poly::from_terms(weighted.flat_map(Poly::into_terms));
                let exact = Formula::compare(&term.clone().into(), Relation::Eq, &sum);
                Formula::and(self.consequences(term).into_iter().chain([exact]))
            }
            Some(kind) => {
                let own = inputs(term);
                // What a search would take long to learn from a divider.
                let is_within = !circuits::below(a, &own, false);
                let bound = match kind {
                    Kind::Quotient => Formula::or([circuits::is_zero(b), is_within]),
                    Kind::Remainder => Formula::and([
                        Formula::or([circuits::is_zero(b), circuits::below(&own, b, false)]),
                        is_within,
                    ]),
                    _ => Formula::constant(true),
                };
                Formula::and([circuits::equal(&own, &circuit(kind, &operands, budget)?), bound])
            }
        })
    }
}
