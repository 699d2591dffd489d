//! Sums of words with constant factors, and products.

use std::collections::BTreeMap;

use super::{DEPTH, MAX_FLATTENED, concat, zero};
use crate::formula::Var;
use crate::theories::bit_vectors::bits::Bits;
use crate::theories::bit_vectors::operation::{Kind, as_constant, constant, kind, view, width};

/// No factor is zero.
#[derive(Clone, PartialEq, Eq)]
pub struct Sum {
    pub terms: BTreeMap<Var, Bits>,
    pub constant: Bits,
}

/// Whether the operator at the top is linear.
pub fn is_sum(word: &Var) -> bool {
    matches!(kind(word), Some(Kind::Add | Kind::Negate | Kind::Scale))
}

/// The word and the distance, if these pieces make a shift to the left.
fn as_shift<'a>(pieces: &[&'a Var]) -> Option<(&'a Var, usize)> {
    let &[high, low] = pieces else { return None };
    let places = as_constant(low).filter(|value| value.is_zero())?.width();
    let (Kind::Slice { low: 0, width: kept }, whole) = view(high)? else { return None };
    (width(whole[0]) == kept + places && !is_sum(whole[0])).then(|| (whole[0], places))
}

impl Sum {
    pub fn of(word: &Var) -> Sum {
        let mut sum = Sum { terms: BTreeMap::new(), constant: Bits::zero(width(word)) };
        sum.add(word, &Bits::one(width(word)));
        sum
    }

    pub fn difference(left: &Var, right: &Var) -> Sum {
        let mut sum = Sum::of(left);
        sum.add(right, &Bits::ones(width(left)));
        sum
    }

    pub fn add(&mut self, word: &Var, factor: &Bits) {
        match view(word) {
            Some((Kind::Add, summands)) if summands.len() <= MAX_FLATTENED => {
                summands.iter().for_each(|summand| self.add_summand(summand, factor));
            }
            _ => self.add_summand(word, factor),
        }
    }

    fn add_summand(&mut self, word: &Var, factor: &Bits) {
        let (word, factor) = match view(word) {
            Some((Kind::Constant(value), _)) => {
                return self.constant = &self.constant + &(value * factor);
            }
            Some((Kind::Negate, inner)) => (inner[0], -factor),
            Some((Kind::Not, inner)) => {
                self.constant = &self.constant - factor;
                (inner[0], -factor)
            }
            Some((Kind::Scale, inner)) => {
                (inner[1], factor * as_constant(inner[0]).expect("it is the factor"))
            }
            Some((Kind::Concat, pieces)) => match as_shift(&pieces) {
                Some((whole, places)) => (whole, factor.shift_left(places)),
                // The factor shifts the top piece out.
                None if width(pieces[0]) <= factor.trailing_zeros()
                    && as_constant(pieces[0]).is_none() =>
                {
                    let rest = pieces[1..].iter().copied().cloned();
                    return self.add_summand(
                        &concat([zero(width(pieces[0]))].into_iter().chain(rest)),
                        factor,
                    );
                }
                None => (word, factor.clone()),
            },
            _ => (word, factor.clone()),
        };
        let total = self.terms.remove(word).map_or_else(|| factor.clone(), |own| &own + &factor);
        self.terms.extend((!total.is_zero()).then(|| (word.clone(), total)));
    }

    pub fn scaled(mut self, factor: &Bits) -> Sum {
        self.terms.values_mut().for_each(|own| *own = &*own * factor);
        self.terms.retain(|_, own| !own.is_zero());
        Sum { constant: &self.constant * factor, ..self }
    }

    pub fn negated(self) -> Sum {
        let minus_one = Bits::ones(self.constant.width());
        self.scaled(&minus_one)
    }

    pub fn word(&self) -> Var {
        if let (1, Some((word, factor))) = (self.terms.len(), self.terms.first_key_value())
            && factor.is_ones()
            && self.constant.is_ones()
        {
            return Kind::Not.on([word.clone()]);
        }
        let summand = |(word, factor): (&Var, &Bits)| match factor {
            _ if factor.is_one() => word.clone(),
            _ if factor.is_ones() => Kind::Negate.on([word.clone()]),
            _ => Kind::Scale.on([constant(factor.clone()), word.clone()]),
        };
        let mut summands: Vec<_> = self.terms.iter().map(summand).collect();
        if summands.is_empty() || !self.constant.is_zero() {
            summands.push(constant(self.constant.clone()));
        }
        if summands.len() == 1 { summands.swap_remove(0) } else { Kind::Add.on(summands) }
    }

    /// Its value, if all else cancels once products are multiplied out.
    pub fn expanded_constant(&self) -> Option<Bits> {
        if !self.terms.keys().any(|word| kind(word) == Some(&Kind::Multiply)) {
            return self.terms.is_empty().then(|| self.constant.clone());
        }
        let mut monomials = self.expand(DEPTH)?;
        let value = monomials.remove(&Vec::new());
        monomials.values().all(Bits::is_zero).then_some(value?)
    }

    fn expand(&self, depth: usize) -> Option<BTreeMap<Vec<Var>, Bits>> {
        let mut all = BTreeMap::from([(Vec::new(), self.constant.clone())]);
        for (word, factor) in &self.terms {
            let mut products = vec![(Vec::new(), factor.clone())];
            match view(word) {
                Some((Kind::Multiply, factors)) if depth > 0 => {
                    for next in factors {
                        let mut next = Sum::of(next).expand(depth - 1)?;
                        next.retain(|_, own| !own.is_zero());
                        if products.len() * next.len() > MAX_FLATTENED {
                            return None;
                        }
                        let pairs = products.iter().flat_map(|a| next.iter().map(move |b| (a, b)));
                        products =
                            pairs.map(|(a, b)| ([&a.0[..], b.0].concat(), &a.1 * b.1)).collect();
                    }
                }
                _ => products[0].0.push(word.clone()),
            }
            for (mut monomial, factor) in products {
                monomial.sort_unstable();
                all.entry(monomial).and_modify(|own| *own = &*own + &factor).or_insert(factor);
            }
        }
        Some(all)
    }
}

pub fn add(summands: &[&Var]) -> Var {
    let (mut sum, one) = (Sum::of(summands[0]), Bits::one(width(summands[0])));
    summands[1..].iter().for_each(|summand| sum.add(summand, &one));
    sum.word()
}

pub fn offset(word: &Var, by: &Bits) -> Var {
    if by.is_zero() { word.clone() } else { add(&[word, &constant(by.clone())]) }
}

pub fn subtract(left: &Var, right: &Var) -> Var {
    Sum::difference(left, right).word()
}

pub fn negate(word: &Var) -> Var {
    Sum::of(word).negated().word()
}

pub fn multiply(operands: &[&Var]) -> Var {
    let (mut scale, mut factors) = (Bits::one(width(operands[0])), Vec::new());
    for &operand in operands {
        let sum = Sum::of(operand);
        match sum.terms.first_key_value() {
            None => scale = &scale * &sum.constant,
            Some((word, factor)) if sum.terms.len() == 1 && sum.constant.is_zero() => {
                scale = &scale * factor;
                match view(word) {
                    Some((Kind::Multiply, inner)) if inner.len() <= DEPTH => {
                        factors.extend(inner.into_iter().cloned());
                    }
                    _ => factors.push(word.clone()),
                }
            }
            Some(_) => factors.push(operand.clone()),
        }
    }
    factors.sort_unstable();
    let product = match factors.len() {
        0 => return constant(scale),
        1 => factors.swap_remove(0),
        _ => Kind::Multiply.on(factors),
    };
    Sum::of(&product).scaled(&scale).word()
}
