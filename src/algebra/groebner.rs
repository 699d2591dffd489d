//! Reduced Gröbner bases over the integers, without fractions.
//!
//! This is Buchberger's algorithm, with the criteria of Gebauer and Möller (1988) and the sugar
//! strategy of Giovini, Mora, Niesi, Robbiano and Traverso (1991). Variables come in blocks. An
//! earlier block outweighs all later ones, so the basis has a part that eliminates it. Within a
//! block the order is graded reverse lexicographic.

use std::cmp::Ordering;
use std::ops::Range;

use smallvec::SmallVec;

use super::{Int, Multi, size};
use crate::budget::unwind::require;
use crate::budget::{Budget, Limited};

/// For each block its degree, and then its exponents, negated and from the last to the first. So
/// monomials compare as their keys do, and a product's key is a sum.
type Key = SmallVec<[i32; 16]>;
/// In descending order.
type Terms = Vec<(Key, Int)>;

struct Element {
    /// Primitive, with a positive first coefficient.
    terms: Terms,
    /// The places at which the first key is not zero, folded into a word.
    support: u64,
    /// The degree that it would have if the generators were made homogeneous.
    sugar: i32,
}

struct Pair {
    sugar: i32,
    lcm: Key,
    members: [usize; 2],
}

pub struct Ideal {
    /// The places that each block has in a key.
    blocks: Vec<Range<usize>>,
    /// For each variable, the places of its exponent and of its block's degree.
    places: Vec<(usize, usize)>,
    elements: Vec<Element>,
    /// The elements whose first monomial no other divides.
    minimal: Vec<usize>,
}

impl Ideal {
    /// The blocks have the variables 0, 1, 2 and so on, in these numbers.
    pub fn new(generators: &[Multi], block_sizes: &[usize], budget: &Budget) -> Limited<Ideal> {
        let (mut blocks, mut places) = (Vec::<Range<usize>>::new(), Vec::new());
        for &count in block_sizes.iter().filter(|&&count| count > 0) {
            let start = blocks.last().map_or(0, |block| block.end);
            places.extend((0..count).map(|index| (start + count - index, start)));
            blocks.push(start..start + count + 1);
        }
        let mut ideal = Ideal { blocks, places, elements: Vec::new(), minimal: Vec::new() };
        let mut waiting: Vec<_> = generators.iter().map(|poly| ideal.terms(poly)).collect();
        waiting.sort_by(|a, b| b.cmp(a));
        let mut pairs = Vec::new();
        loop {
            budget.spend(1 + pairs.len() as u64 / 32)?;
            let (terms, sugar) = match waiting.pop() {
                Some(generator) => (generator, 0),
                None => {
                    let rank = |&at: &usize| {
                        let Pair { sugar, lcm, .. } = &pairs[at];
                        (*sugar, lcm)
                    };
                    let Some(next) = (0..pairs.len()).min_by_key(rank) else { break };
                    let pair = pairs.swap_remove(next);
                    (ideal.s_polynomial(&pair, budget)?, pair.sugar)
                }
            };
            let remainder = ideal.reduced(terms, 0, budget)?;
            if !remainder.is_empty() {
                ideal.insert(remainder, sugar, &mut pairs, budget)?;
            }
        }
        for at in ideal.minimal.clone() {
            ideal.elements[at].terms =
                ideal.reduced(ideal.elements[at].terms.clone(), 1, budget)?;
        }
        Ok(ideal)
    }

    pub fn basis(&self) -> Vec<Multi> {
        self.minimal.iter().map(|&at| self.multi(&self.elements[at].terms)).collect()
    }

    /// A positive multiple of the remainder.
    pub fn normal_form(&self, poly: &Multi, budget: &Budget) -> Limited<Multi> {
        Ok(self.multi(&self.reduced(self.terms(poly), 0, budget)?))
    }

    fn terms(&self, poly: &Multi) -> Terms {
        require(i16::try_from(poly.total_degree()).is_ok());
        let width = self.blocks.last().map_or(0, |block| block.end);
        size::check_table(poly.term_count(), 32.0 * width as f64);
        let term = |(powers, value): (Vec<(usize, u32)>, Int)| {
            let mut key = Key::from_elem(0, width);
            for (var, power) in powers {
                let (own, degree) = self.places[var];
                key[own] -= power as i32;
                key[degree] += power as i32;
            }
            (key, value)
        };
        let mut terms: Terms = poly.sparse_terms().map(term).collect();
        super::sort_terms(&mut terms, |a, b| b.cmp(a));
        terms
    }

    fn multi(&self, terms: &Terms) -> Multi {
        Multi::new(terms.iter().map(|(key, value)| {
            let powers = self.places.iter().map(|place| key[place.0].unsigned_abs()).enumerate();
            (powers.filter(|power| power.1 > 0).collect(), value.clone())
        }))
    }

    fn first(&self, element: usize) -> &Key {
        &self.elements[element].terms[0].0
    }

    fn degree(&self, key: &Key) -> i32 {
        self.blocks.iter().map(|block| key[block.start]).sum()
    }

    fn lcm(&self, a: &Key, b: &Key) -> Key {
        let mut key: Key = a.iter().zip(b).map(|(a, b)| *a.min(b)).collect();
        for block in &self.blocks {
            key[block.start] = -key[block.start + 1..block.end].iter().sum::<i32>();
        }
        key
    }

    fn s_polynomial(&self, pair: &Pair, budget: &Budget) -> Limited<Terms> {
        let [own, other] = pair.members.map(|at| &self.elements[at].terms);
        let shift = quotient(&pair.lcm, &own[0].0);
        let raised = own.iter().map(|(key, value)| (product(key, &shift), value.clone()));
        cancel(raised.collect(), 0, other, budget)
    }

    /// Reduces the terms from place `start` on, and divides by the content.
    fn reduced(&self, mut terms: Terms, start: usize, budget: &Budget) -> Limited<Terms> {
        let (mut at, mut grown) = (start, 0);
        while let Some((key, _)) = terms.get(at) {
            budget.spend(self.minimal.len() as u64 / 64)?;
            let present = support(key);
            let elements = self.minimal.iter().map(|&index| &self.elements[index]);
            let divisors =
                elements.filter(|e| e.support & !present == 0 && divides(&e.terms[0].0, key));
            let Some(divisor) = divisors.min_by_key(|element| element.terms.len()) else {
                at += 1;
                continue;
            };
            terms = cancel(terms, at, &divisor.terms, budget)?;
            // The content costs more than a step, so it waits until it may be half of each number.
            grown += divisor.terms[0].1.bits() - 1;
            if terms.first().is_some_and(|term| 2 * grown > term.1.bits().max(64)) {
                divide_by_content(&mut terms, budget)?;
                grown = 0;
            }
        }
        divide_by_content(&mut terms, budget)?;
        Ok(terms)
    }

    /// Adds an element, and those of its pairs that the criteria leave.
    fn insert(
        &mut self,
        mut terms: Terms,
        sugar: i32,
        pairs: &mut Vec<Pair>,
        budget: &Budget,
    ) -> Limited<()> {
        budget.spend((2 + pairs.len() / 8 + self.minimal.len().pow(2) / 32) as u64)?;
        if terms[0].1.is_negative() {
            terms.iter_mut().for_each(|term| term.1 = -&term.1);
        }
        let sugar = terms.iter().map(|term| self.degree(&term.0)).fold(sugar, i32::max);
        require(i16::try_from(sugar).is_ok());
        let (new, first) = (self.elements.len(), terms[0].0.clone());
        self.elements.push(Element { terms, support: support(&first), sugar });
        pairs.retain(|Pair { lcm, members, .. }| {
            !divides(&first, lcm)
                || members.iter().any(|&m| self.lcm(self.first(m), &first) == *lcm)
        });
        let with = |&old: &usize| {
            let lcm = self.lcm(self.first(old), &first);
            (lcm != product(self.first(old), &first), lcm, old)
        };
        let mut candidates: Vec<_> = self.minimal.iter().map(with).collect();
        // Divisors come first, and among equals a pair that is known to reduce to zero.
        candidates.sort_by(|a, b| a.1.cmp(&b.1).then(a.0.cmp(&b.0)));
        let mut kept: Vec<Key> = Vec::new();
        for (overlaps, lcm, old) in candidates {
            if kept.iter().any(|other| divides(other, &lcm)) {
                continue;
            }
            kept.push(lcm.clone());
            if overlaps {
                let excess = |at: usize| self.elements[at].sugar - self.degree(self.first(at));
                let sugar = excess(old).max(excess(new)) + self.degree(&lcm);
                pairs.push(Pair { sugar, lcm, members: [old, new] });
            }
        }
        self.minimal.retain(|&old| !divides(&first, &self.elements[old].terms[0].0));
        self.minimal.push(new);
        Ok(())
    }
}

fn support(key: &Key) -> u64 {
    key.iter().enumerate().fold(0, |all, (at, &entry)| all | u64::from(entry != 0) << (at % 64))
}

fn divides(divisor: &Key, key: &Key) -> bool {
    divisor.iter().zip(key).all(|(a, b)| a.abs() <= b.abs())
}

fn product(a: &Key, b: &Key) -> Key {
    a.iter().zip(b).map(|(a, b)| a + b).collect()
}

/// Raises if a product with it could overflow.
fn quotient(key: &Key, divisor: &Key) -> Key {
    require(key.iter().all(|&entry| i16::try_from(entry).is_ok()));
    key.iter().zip(divisor).map(|(a, b)| a - b).collect()
}

fn words(value: &Int) -> usize {
    value.bits() / 64
}

fn divide_by_content(terms: &mut Terms, budget: &Budget) -> Limited<()> {
    let length = terms.first().map_or(0, |term| words(&term.1));
    budget.spend((2 * length + length * length / 16) as u64)?;
    let content = Int::content(terms.iter().map(|term| &term.1));
    if !content.is_one() {
        budget.spend((terms.len() * (1 + length + length * words(&content) / 16) / 8) as u64)?;
        terms.iter_mut().for_each(|term| term.1 = term.1.div_exact(&content));
    }
    Ok(())
}

/// A positive multiple of `terms`, less the multiple of `divisor` that cancels the term `at`.
fn cancel(terms: Terms, at: usize, divisor: &Terms, budget: &Budget) -> Limited<Terms> {
    let ((key, value), (first, leading)) = (&terms[at], &divisor[0]);
    let (count, long, short) = (terms.len() + divisor.len(), words(value), words(leading));
    size::check_table(count, (value.bits() + leading.bits() + 32 * key.len()) as f64);
    let each = 1 + key.len() / 16 + 2 * long.min(1) + long * (4 + short) / 32;
    budget.spend((1 + 2 * short + count * each / 12) as u64)?;
    let (shift, common) = (quotient(key, first), value.gcd(leading));
    let (scale, multiple) = (leading.div_exact(&common), -value.div_exact(&common));
    let scaled = |value: Int| if scale.is_one() { value } else { value * &scale };
    let mut result = Terms::with_capacity(count);
    let mut own = terms.into_iter().peekable();
    for (key, other) in divisor {
        let key = product(key, &shift);
        let sum = loop {
            match own.peek().map(|term| term.0.cmp(&key)) {
                Some(Ordering::Greater) => result.extend(own.next().map(|t| (t.0, scaled(t.1)))),
                Some(Ordering::Equal) => {
                    let value = own.next().map_or(Int::ZERO, |term| term.1);
                    break Int::combine(&scale, &value, &multiple, other);
                }
                _ => break &multiple * other,
            }
        };
        if !sum.is_zero() {
            result.push((key, sum));
        }
    }
    result.extend(own.map(|(key, value)| (key, scaled(value))));
    Ok(result)
}
