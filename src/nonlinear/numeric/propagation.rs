//! Exact interval propagation (Benhamou, Goualard, Granvilliers and Puget, "Revising hull and box
//! consistency", 1999).
//!
//! Each variable, monomial and polynomial has a slot with a range, and links narrow the ranges in
//! both directions. Expanding a polynomial loses what its form said about its range. So its slot is
//! also linked to a Horner form, and that of a quadratic to a sum of squares.

use std::collections::{BTreeMap, VecDeque};

use crate::algebra::Rat;
use crate::budget::{Budget, Limited};
use crate::formula::{Formula, Monomial, Poly, Var};
use crate::hash::Map;
use crate::limits;
use crate::nonlinear::range::Range;
use crate::substitution::{Signs, condition};

/// Ranges can shrink for ever, so one propagation revises a link this often on average, at most.
const MAX_REVISIONS: usize = 12;
const FUEL_PER_SLOT: u64 = 3;

/// A set of literals, by their places modulo the number of bits.
pub type Reasons = u128;

pub fn reason(place: usize) -> Reasons {
    1 << (place % Reasons::BITS as usize)
}

/// A slot's range, and the literals that it follows from.
#[derive(Clone, Default)]
pub struct Known {
    pub range: Range,
    pub reasons: Reasons,
}

/// The literals that have no common point in the box, if propagation shows that.
pub type Narrowed<T> = Result<T, Reasons>;

enum Link {
    /// These multiples of slots and the constant add up to zero.
    Sum(Vec<(Rat, usize)>, Rat),
    Product {
        result: usize,
        factors: [usize; 2],
    },
    Power {
        result: usize,
        base: usize,
        exponent: u32,
    },
}

pub struct Network {
    /// In order. They have the first slots.
    pub vars: Vec<Var>,
    slots: Map<Poly, usize>,
    is_whole: Vec<bool>,
    links: Vec<Link>,
    users: Vec<Vec<usize>>,
    /// For each literal that takes part: its slot, and the signs that it allows.
    pub conditions: Vec<Option<(usize, Signs)>>,
}

impl Network {
    pub fn vars_of(literals: &[Formula]) -> Vec<Var> {
        let polys = literals.iter().filter_map(condition);
        let mut vars: Vec<_> = polys.flat_map(|(poly, _)| poly.distinct_vars()).collect();
        vars.sort_unstable();
        vars.dedup();
        vars
    }

    /// Takes the atoms of low degree among `literals`.
    pub fn new(vars: Vec<Var>, literals: &[Formula], budget: &Budget) -> Limited<Network> {
        let mut network = Network {
            slots: vars.iter().cloned().map(Poly::from).zip(0..).collect(),
            is_whole: vars.iter().map(Var::is_int).collect(),
            users: vec![Vec::new(); vars.len()],
            links: Vec::new(),
            conditions: Vec::new(),
            vars,
        };
        for literal in literals {
            let atom = condition(literal)
                .filter(|(poly, _)| poly.degree() as usize <= limits::NUMERIC_DEGREE.get());
            let slot = atom.map(|(poly, signs)| Ok((network.slot(poly, budget)?, signs)));
            network.conditions.push(slot.transpose()?);
        }
        Ok(network)
    }

    fn new_slot(&mut self, is_whole: bool) -> usize {
        self.is_whole.push(is_whole);
        self.users.push(Vec::new());
        self.users.len() - 1
    }

    fn link(&mut self, link: Link) {
        let slots = match &link {
            Link::Sum(terms, _) => terms.iter().map(|term| term.1).collect(),
            Link::Product { result, factors: [a, b] } => vec![*result, *a, *b],
            Link::Power { result, base, .. } => vec![*result, *base],
        };
        slots.into_iter().for_each(|slot| self.users[slot].push(self.links.len()));
        self.links.push(link);
    }

    /// Of a polynomial that is not constant. The recursion is as deep as a few times the degree.
    fn slot(&mut self, poly: &Poly, budget: &Budget) -> Limited<usize> {
        if let Some(&slot) = self.slots.get(poly) {
            return Ok(slot);
        }
        budget.spend(2 + poly.terms().len() as u64)?;
        let result = self.new_slot(poly.is_integral());
        self.slots.insert(poly.clone(), result);
        let (terms, leading) = (poly.variable_terms(), &poly.terms()[0].1);
        if *leading != Rat::ONE || terms.len() < poly.terms().len() {
            let monic = Poly::from_terms(terms.iter().cloned()).into_scaled(&leading.reciprocal());
            let parts = vec![(leading.clone(), self.slot(&monic, budget)?)];
            self.link_sum(result, parts, &Poly::constant(poly.constant_term()), budget)?;
        } else if let [(monomial, _)] = terms {
            let link = match monomial.powers() {
                [(var, exponent)] => {
                    let base = self.slot(&var.clone().into(), budget)?;
                    Link::Power { result, base, exponent: *exponent }
                }
                powers => {
                    let (first, rest) = powers.split_at(1);
                    let factors =
                        [self.slot(&product(first), budget)?, self.slot(&product(rest), budget)?];
                    Link::Product { result, factors }
                }
            };
            self.link(link);
        } else {
            let has_horner_form = poly.degree() > 1 && self.link_horner(result, poly, budget)?;
            let is_short = terms.len() <= limits::PROPAGATED_TERMS.get();
            if is_short || !has_horner_form {
                self.link_sum(result, Vec::new(), poly, budget)?;
            }
            if poly.degree() == 2 && has_horner_form {
                self.link_squares(result, poly, budget)?;
            }
        }
        Ok(result)
    }

    /// `result` is the sum of `parts` and the terms of `rest`.
    fn link_sum(
        &mut self,
        result: usize,
        mut parts: Vec<(Rat, usize)>,
        rest: &Poly,
        budget: &Budget,
    ) -> Limited<()> {
        for (monomial, value) in rest.variable_terms() {
            parts.push((value.clone(), self.slot(&product(monomial.powers()), budget)?));
        }
        parts.push((Rat::from(-1), result));
        self.link(Link::Sum(parts, rest.constant_term()));
        Ok(())
    }

    /// Takes the commonest variable out of its terms, again and again. False if none repeats.
    fn link_horner(&mut self, result: usize, poly: &Poly, budget: &Budget) -> Limited<bool> {
        let (mut rest, mut parts) = (poly.clone(), Vec::new());
        loop {
            budget.spend(rest.terms().len() as u64)?;
            let mut counts = BTreeMap::new();
            rest.vars().for_each(|var| *counts.entry(var.clone()).or_insert(0) += 1);
            let Some((var, 2..)) = counts.into_iter().max_by_key(|entry| entry.1) else { break };
            let (own, others): (Vec<_>, Vec<_>) =
                rest.into_terms().into_iter().partition(|term| term.0.degree_in(&var) > 0);
            let least = own.iter().map(|term| term.0.degree_in(&var)).min().unwrap_or(0);
            let cofactor = Poly::from_terms(own.into_iter().map(|(monomial, value)| {
                let lower =
                    |(v, e): &(Var, u32)| (v.clone(), if *v == var { e - least } else { *e });
                (Monomial::from_powers(monomial.powers().iter().map(lower)), value)
            }));
            let factors =
                [self.slot(&product(&[(var, least)]), budget)?, self.slot(&cofactor, budget)?];
            let part = self.new_slot(false);
            self.link(Link::Product { result: part, factors });
            parts.push((Rat::ONE, part));
            rest = Poly::from_terms(others);
        }
        if parts.is_empty() {
            return Ok(false);
        }
        self.link_sum(result, parts, &rest, budget).map(|()| true)
    }

    /// Completes one square after another, as Lagrange did.
    fn link_squares(&mut self, result: usize, poly: &Poly, budget: &Budget) -> Limited<()> {
        let (mut rest, mut parts) = (poly.clone(), Vec::new());
        while let Some((var, weight)) = rest.terms().iter().find_map(|(monomial, value)| {
            let [(var, 2)] = monomial.powers() else { return None };
            Some((var.clone(), value.clone()))
        }) {
            let shift = rest.coefficients_in(&var)[1].scale(&(&weight + &weight).reciprocal());
            let form = Poly::from(var) + shift;
            budget.spend(form.product_cost(&form) + rest.terms().len() as u64)?;
            rest -= &(&form * &form).into_scaled(&weight);
            let (base, square) = (self.slot(&form, budget)?, self.new_slot(false));
            self.link(Link::Power { result: square, base, exponent: 2 });
            parts.push((weight, square));
        }
        if parts.is_empty() { Ok(()) } else { self.link_sum(result, parts, &rest, budget) }
    }

    /// The ranges that follow from the literals, and from what is `given` of the first slots.
    pub fn start(&self, given: &[Known], budget: &Budget) -> Limited<Narrowed<Vec<Known>>> {
        let mut slots = given.to_vec();
        slots.resize(self.users.len(), Known::default());
        let mut run = Propagation::new(self, &mut slots);
        (0..self.links.len()).for_each(|link| run.enqueue(link));
        for (place, condition) in self.conditions.iter().enumerate() {
            if let Some((slot, signs)) = *condition
                && let Err(reasons) =
                    run.narrow(slot, Range::beside(Rat::ZERO, signs), reason(place))
            {
                return Ok(Err(reasons));
            }
        }
        Ok(run.finish(budget)?.map(|()| slots))
    }

    /// Propagates a range that the caller has narrowed.
    pub fn resume(
        &self,
        slots: &mut [Known],
        slot: usize,
        budget: &Budget,
    ) -> Limited<Narrowed<()>> {
        let mut run = Propagation::new(self, slots);
        self.users[slot].iter().for_each(|&link| run.enqueue(link));
        run.finish(budget)
    }
}

fn product(powers: &[(Var, u32)]) -> Poly {
    Poly::from_terms([(Monomial::from_powers(powers.iter().cloned()), Rat::ONE)])
}

struct Propagation<'a> {
    network: &'a Network,
    slots: &'a mut [Known],
    queue: VecDeque<usize>,
    is_queued: Vec<bool>,
}

impl<'a> Propagation<'a> {
    fn new(network: &'a Network, slots: &'a mut [Known]) -> Self {
        let is_queued = vec![false; network.links.len()];
        Propagation { network, slots, queue: VecDeque::new(), is_queued }
    }

    fn enqueue(&mut self, link: usize) {
        if !std::mem::replace(&mut self.is_queued[link], true) {
            self.queue.push_back(link);
        }
    }

    fn finish(mut self, budget: &Budget) -> Limited<Narrowed<()>> {
        let network = self.network;
        for _ in 0..MAX_REVISIONS * network.links.len() {
            let Some(place) = self.queue.pop_front() else { break };
            let link = &network.links[place];
            let slots = if let Link::Sum(terms, _) = link { terms.len() as u64 } else { 3 };
            budget.spend(FUEL_PER_SLOT * slots)?;
            if let Err(reasons) = self.revise(link) {
                return Ok(Err(reasons));
            }
            self.is_queued[place] = false;
        }
        // A range cannot say that a number is not zero.
        let failed = network.conditions.iter().enumerate().find_map(|(place, condition)| {
            let (known, signs) = condition.map(|(slot, signs)| (&self.slots[slot], signs))?;
            (known.range.signs() & signs == Signs::NONE).then(|| known.reasons | reason(place))
        });
        Ok(failed.map_or(Ok(()), Err))
    }

    fn narrow(&mut self, slot: usize, range: Range, reasons: Reasons) -> Narrowed<()> {
        let (network, known) = (self.network, &mut self.slots[slot]);
        if known.range.is_within(&range) {
            return Ok(());
        }
        if known.range.meet(&range).is_empty() {
            return Err(known.reasons | reasons);
        }
        let range = known.range.meet(&range.shortened()).whole_if(network.is_whole[slot]);
        let is_news = range.is_well_within(&known.range);
        *known = Known { range, reasons: known.reasons | reasons };
        if known.range.is_empty() {
            return Err(known.reasons);
        }
        if is_news {
            network.users[slot].iter().for_each(|&link| self.enqueue(link));
        }
        Ok(())
    }

    fn revise(&mut self, link: &Link) -> Narrowed<()> {
        match *link {
            Link::Sum(ref terms, ref constant) => self.revise_sum(terms, constant),
            Link::Product { result, factors: [a, b] } => {
                let image = self.slots[a].range.times(&self.slots[b].range);
                let is_news = !image.is_within(&self.slots[result].range);
                self.narrow(result, image, self.slots[a].reasons | self.slots[b].reasons)?;
                for [own, other] in [[a, b], [b, a]].into_iter().filter(|_| is_news) {
                    let [whole, part, by] = [result, own, other].map(|slot| &self.slots[slot]);
                    let is_whole = self.network.is_whole[other];
                    let range = part.range.cofactors(&whole.range, &by.range, is_whole);
                    self.narrow(own, range, whole.reasons | by.reasons)?;
                }
                Ok(())
            }
            Link::Power { result, base, exponent } => {
                let range = &self.slots[base].range;
                let image = range.pow(exponent, range.signs().has_zero());
                let is_news = !image.is_within(&self.slots[result].range);
                self.narrow(result, image, self.slots[base].reasons)?;
                if is_news {
                    let range = self.slots[base].range.roots(&self.slots[result].range, exponent);
                    self.narrow(base, range, self.slots[result].reasons)?;
                }
                Ok(())
            }
        }
    }

    fn revise_sum(&mut self, terms: &[(Rat, usize)], constant: &Rat) -> Narrowed<()> {
        let add = |sum: &Known, (factor, slot): &(Rat, usize), slots: &[Known]| Known {
            range: sum.range.plus(&slots[*slot].range.scaled(factor)),
            reasons: sum.reasons | slots[*slot].reasons,
        };
        // The sums of the later terms, the last one first.
        let mut later = vec![Known { range: Range::point(Rat::ZERO), reasons: 0 }];
        for term in terms[1..].iter().rev() {
            later.push(add(&later[later.len() - 1], term, self.slots));
        }
        let mut earlier = Known { range: Range::point(constant.clone()), reasons: 0 };
        for (term, later) in terms.iter().zip(later.iter().rev()) {
            let range = earlier.range.plus(&later.range).scaled(&-term.0.reciprocal());
            self.narrow(term.1, range, earlier.reasons | later.reasons)?;
            earlier = add(&earlier, term, self.slots);
        }
        Ok(())
    }
}
