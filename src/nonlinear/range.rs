//! Intervals of rationals whose ends may be open or infinite, and arithmetic on them.

use std::cmp::Ordering;

use crate::algebra::{Int, Rat};
use crate::limits;
use crate::substitution::Signs;

/// The bits that are kept of an end that has to be rounded.
const PRECISION: usize = 24;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Extended {
    MinusInfinity,
    Finite(Rat),
    PlusInfinity,
}
use Extended::{Finite, MinusInfinity, PlusInfinity};

#[derive(Clone, Debug, PartialEq, Eq)]
struct End {
    value: Extended,
    included: bool,
}

impl End {
    fn infinite(positive: bool) -> End {
        End { value: if positive { PlusInfinity } else { MinusInfinity }, included: false }
    }

    fn sign(&self) -> Ordering {
        self.value.cmp(&Finite(Rat::ZERO))
    }

    fn plus(&self, other: &End) -> End {
        match (&self.value, &other.value) {
            (Finite(a), Finite(b)) => {
                End { value: Finite(a + b), included: self.included && other.included }
            }
            (Finite(_), _) => other.clone(),
            _ => self.clone(),
        }
    }

    fn times(&self, other: &End) -> End {
        if self.sign().is_eq() || other.sign().is_eq() {
            let included = [self, other].iter().any(|end| end.included && end.sign().is_eq());
            return End { value: Finite(Rat::ZERO), included };
        }
        match (&self.value, &other.value) {
            (Finite(a), Finite(b)) => {
                End { value: Finite(a * b), included: self.included && other.included }
            }
            _ => End::infinite(self.sign() == other.sign()),
        }
    }

    fn pow(&self, exponent: u32) -> End {
        match &self.value {
            Finite(value) => End { value: Finite(value.pow(exponent)), included: self.included },
            _ => End::infinite(self.sign().is_gt() || exponent.is_multiple_of(2)),
        }
    }

    /// The nearest of -1, 0, 1 and infinity in that direction, if its power would be long.
    fn rounded_for_power(&self, exponent: u32, upwards: bool) -> End {
        let Finite(value) = &self.value else { return self.clone() };
        if (value.bits() as u64).saturating_mul(exponent.into()) <= limits::INTERVAL_BITS.fuel() {
            return self.clone();
        }
        let ends = if upwards { [-1, 0, 1] } else { [1, 0, -1] }.map(Rat::from);
        match ends.into_iter().find(|end| if upwards { end >= value } else { end <= value }) {
            Some(end) => End { included: self.included && end == *value, value: Finite(end) },
            None => End::infinite(upwards),
        }
    }

    fn finite(&self) -> Option<&Rat> {
        if let Finite(value) = &self.value { Some(value) } else { None }
    }

    fn scaled(&self, factor: &Rat) -> End {
        match self.finite() {
            Some(value) => End { value: Finite(value * factor), included: self.included },
            None => End::infinite(self.sign() == factor.sign()),
        }
    }

    /// Of an end of a range without zero, which is `positive` or else negative.
    fn reciprocal(&self, positive: bool) -> End {
        match self.finite() {
            Some(value) if value.is_zero() => End::infinite(positive),
            Some(value) => End { value: Finite(value.reciprocal()), included: self.included },
            None => End { value: Finite(Rat::ZERO), included: false },
        }
    }

    /// Of an end that is not negative. It is exact if the root is rational.
    fn root(&self, degree: u32, upwards: bool) -> End {
        let Some(value) = self.finite() else { return self.clone() };
        let scale = value.denominator().shift_left(PRECISION);
        let power = value.numerator() * scale.pow(degree).div_exact(value.denominator());
        let root = power.root(degree);
        let root = if upwards && root.pow(degree) != power { root + Int::ONE } else { root };
        End { value: Finite(Rat::new(root, scale)), included: self.included }
    }

    /// A short end at or beyond this one.
    fn shortened(&self, upwards: bool) -> End {
        let Some(value) = self.finite().filter(|v| v.bits() > 2 * PRECISION + 8) else {
            return self.clone();
        };
        let (above, below) = (value.numerator().bits(), value.denominator().bits());
        if above.abs_diff(below) > limits::INTERVAL_BITS.get() / limits::NUMERIC_DEGREE.get() {
            return End::infinite(upwards);
        }
        let unit = Rat::new(Int::ONE.shift_left(above), Int::ONE.shift_left(below + PRECISION));
        let units = value / &unit;
        let units = if upwards { units.ceil() } else { units.floor() };
        End { value: Finite(Rat::from(units) * unit), included: self.included }
    }

    /// The nearest whole number inside a range that has this as its `upper` or lower end.
    fn whole(&self, upper: bool) -> End {
        let Some(value) = self.finite() else { return self.clone() };
        let whole = match (upper, self.included) {
            (true, true) => value.floor(),
            (true, false) => value.ceil() - Int::ONE,
            (false, true) => value.ceil(),
            (false, false) => value.floor() + Int::ONE,
        };
        End { value: Finite(whole.into()), included: true }
    }

    /// Orders ends as lower bounds.
    fn as_low(&self) -> (&Extended, bool) {
        (&self.value, !self.included)
    }

    /// Orders ends as upper bounds.
    fn as_high(&self) -> (&Extended, bool) {
        (&self.value, self.included)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Range {
    low: End,
    high: End,
}

impl Default for Range {
    fn default() -> Range {
        Range { low: End::infinite(false), high: End::infinite(true) }
    }
}

impl Range {
    pub fn point(value: Rat) -> Range {
        Range::beside(value, Signs::ZERO)
    }

    /// The least range of the numbers whose difference from `value` has one of `signs`.
    pub fn beside(value: Rat, signs: Signs) -> Range {
        let end = |sign: Ordering| match signs.has(sign) {
            true => End::infinite(sign.is_gt()),
            false => End { value: Finite(value.clone()), included: signs.has_zero() },
        };
        Range { low: end(Ordering::Less), high: end(Ordering::Greater) }
    }

    pub fn as_point(&self) -> Option<&Rat> {
        match &self.low.value {
            Finite(value) if self.low == self.high => Some(value),
            _ => None,
        }
    }

    pub fn is_everything(&self) -> bool {
        self.low.value == MinusInfinity && self.high.value == PlusInfinity
    }

    pub fn signs(&self) -> Signs {
        let zero = (&Finite(Rat::ZERO), true);
        let has_zero = self.low.as_low() < zero && self.high.as_high() >= zero;
        let parts = [
            (self.low.sign().is_lt(), Signs::NEGATIVE),
            (has_zero, Signs::ZERO),
            (self.high.sign().is_gt(), Signs::POSITIVE),
        ];
        parts.into_iter().filter(|part| part.0).fold(Signs::NONE, |all, part| all | part.1)
    }

    pub fn meet(&self, other: &Range) -> Range {
        let low = if self.low.as_low() >= other.low.as_low() { self } else { other };
        let high = if self.high.as_high() <= other.high.as_high() { self } else { other };
        Range { low: low.low.clone(), high: high.high.clone() }
    }

    pub fn plus(&self, other: &Range) -> Range {
        Range { low: self.low.plus(&other.low), high: self.high.plus(&other.high) }
    }

    pub fn times(&self, other: &Range) -> Range {
        let [a, b] =
            [&self.low, &self.high].map(|end| [end.times(&other.low), end.times(&other.high)]);
        Range::hull(&[a, b].concat())
    }

    /// Encloses the powers of its numbers, of which zero is one only if `has_zero`.
    pub fn pow(&self, exponent: u32, has_zero: bool) -> Range {
        let (low, high) = (
            self.low.rounded_for_power(exponent, false),
            self.high.rounded_for_power(exponent, true),
        );
        let mut ends = vec![low.pow(exponent), high.pow(exponent)];
        if self.low.sign().is_lt() && self.high.sign().is_gt() {
            ends.push(End { value: Finite(Rat::ZERO), included: true });
        }
        ends.iter_mut().for_each(|end| end.included &= has_zero || end.sign().is_ne());
        Range::hull(&ends)
    }

    /// The lower and the upper one, where they are finite.
    pub fn ends(&self) -> [Option<&Rat>; 2] {
        [self.low.finite(), self.high.finite()]
    }

    pub fn includes_ends(&self) -> [bool; 2] {
        [self.low.included, self.high.included]
    }

    pub fn is_empty(&self) -> bool {
        self.low.as_low() >= self.high.as_high()
    }

    pub fn is_within(&self, other: &Range) -> bool {
        self.low.as_low() >= other.low.as_low() && self.high.as_high() <= other.high.as_high()
    }

    /// An approximation, for guiding a search.
    pub fn width(&self) -> f64 {
        let [low, high] = self.ends();
        low.zip(high).map_or(f64::INFINITY, |(low, high)| (high - low).to_f64())
    }

    /// Whether it says enough more than a `wider` range to be worth passing on.
    pub fn is_well_within(&self, wider: &Range) -> bool {
        let has_moved = |(own, other): (Option<&Rat>, Option<&Rat>)| match (own, other) {
            (Some(own), Some(other)) => (own - other).abs().to_f64() > other.abs().to_f64() / 8.0,
            _ => own != other,
        };
        match wider.width() {
            _ if self.signs() != wider.signs() || self.includes_ends() != wider.includes_ends() => {
                true
            }
            width if width.is_finite() => self.width() < 0.875 * width,
            _ => self.ends().into_iter().zip(wider.ends()).any(has_moved),
        }
    }

    /// Encloses it, with short ends.
    pub fn shortened(&self) -> Range {
        Range { low: self.low.shortened(false), high: self.high.shortened(true) }
    }

    /// The least range of its whole numbers, if only those count.
    pub fn whole_if(self, is_whole: bool) -> Range {
        if is_whole {
            Range { low: self.low.whole(false), high: self.high.whole(true) }
        } else {
            self
        }
    }

    /// A short number near the middle, or well beyond the only end. The range is not empty.
    pub fn middle(&self, is_whole: bool) -> Rat {
        let beyond = |end: &Rat| Rat::from(end.abs().floor() + Int::ONE);
        let middle = match self.ends() {
            [Some(low), Some(high)] if low == high => low.clone(),
            [Some(low), Some(high)] => {
                let (width, sum) = (high - low, low + high);
                let (above, below) = (width.numerator().bits(), width.denominator().bits());
                // Between a 32nd and an 8th of the width.
                let unit = Rat::new(Int::ONE.shift_left(above), Int::ONE.shift_left(below + 4));
                Rat::from(((sum + &unit) / (&unit + &unit)).floor()) * unit
            }
            [Some(low), None] => low + beyond(low),
            [None, Some(high)] => high - beyond(high),
            [None, None] => Rat::ZERO,
        };
        if is_whole { middle.floor().into() } else { middle }
    }

    /// Its part up to `middle`, and the rest.
    pub fn halves(&self, middle: &Rat, is_whole: bool) -> [Range; 2] {
        // Both parts of a range of integers must be smaller than it.
        let is_top = self.ends()[1] == Some(middle);
        let lower = if is_top { Signs::NEGATIVE } else { Signs::NONPOSITIVE };
        [lower, !lower]
            .map(|side| self.meet(&Range::beside(middle.clone(), side)).whole_if(is_whole))
    }

    /// By a factor other than zero.
    pub fn scaled(&self, factor: &Rat) -> Range {
        let (low, high) = (self.low.scaled(factor), self.high.scaled(factor));
        if factor.sign().is_gt() { Range { low, high } } else { Range { low: high, high: low } }
    }

    fn part(&self, signs: Signs) -> Option<Range> {
        Some(self.meet(&Range::beside(Rat::ZERO, signs))).filter(|part| !part.is_empty())
    }

    /// The least range of what it has in common with `pieces`.
    fn meet_any(&self, pieces: [Option<Range>; 2]) -> Range {
        let parts = pieces.into_iter().flatten().map(|piece| self.meet(&piece));
        let ends = parts.filter(|part| !part.is_empty()).flat_map(|part| [part.low, part.high]);
        match &ends.collect::<Vec<_>>()[..] {
            [] => Range::beside(Rat::ZERO, Signs::NONE),
            ends => Range::hull(ends),
        }
    }

    /// Encloses those of its numbers that some `factor`, which may have to be whole, takes into
    /// `product`.
    pub fn cofactors(&self, product: &Range, factor: &Range, is_whole: bool) -> Range {
        if product.signs().has_zero() && factor.signs().has_zero() {
            return self.clone();
        }
        self.meet_any([Signs::NEGATIVE, Signs::POSITIVE].map(|side| {
            let part = Some(factor.part(side)?.whole_if(is_whole)).filter(|p| !p.is_empty())?;
            let [high, low] =
                [part.low, part.high].map(|end| end.reciprocal(side == Signs::POSITIVE));
            Some(product.times(&Range { low, high }))
        }))
    }

    /// Encloses those of its numbers whose power is in `power`.
    pub fn roots(&self, power: &Range, degree: u32) -> Range {
        let minus = Rat::from(-1);
        let roots = |power: &Range| {
            let Range { low, high } = power.part(Signs::NONNEGATIVE)?;
            Some(Range { low: low.root(degree, false), high: high.root(degree, true) })
        };
        let upper = roots(power);
        let lower =
            if degree.is_multiple_of(2) { upper.clone() } else { roots(&power.scaled(&minus)) };
        self.meet_any([lower.map(|lower| lower.scaled(&minus)), upper])
    }

    fn hull(ends: &[End]) -> Range {
        let low = ends.iter().min_by_key(|end| end.as_low()).expect("there are ends");
        let high = ends.iter().max_by_key(|end| end.as_high()).expect("there are ends");
        Range { low: low.clone(), high: high.clone() }
    }
}
