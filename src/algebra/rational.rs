//! Fractions of [`Int`]s in lowest terms. Whole numbers take no gcd.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Div, Mul, Neg, Sub};

use super::Int;

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Rat {
    numerator: Int,
    /// Positive.
    denominator: Int,
}

impl Rat {
    pub const ZERO: Rat = Rat { numerator: Int::ZERO, denominator: Int::ONE };
    pub const ONE: Rat = Rat { numerator: Int::ONE, denominator: Int::ONE };

    #[inline]
    pub fn new(numerator: Int, denominator: Int) -> Rat {
        assert!(!denominator.is_zero(), "callers rule out division by zero");
        let gcd = numerator.gcd(&denominator);
        let gcd = if denominator.is_negative() { -gcd } else { gcd };
        Rat { numerator: numerator.div_exact(&gcd), denominator: denominator.div_exact(&gcd) }
    }

    #[inline]
    pub fn numerator(&self) -> &Int {
        &self.numerator
    }

    #[inline]
    pub fn denominator(&self) -> &Int {
        &self.denominator
    }

    #[inline]
    pub fn is_zero(&self) -> bool {
        self.numerator.is_zero()
    }

    #[inline]
    pub fn is_integer(&self) -> bool {
        self.denominator.is_one()
    }

    /// How the number compares with zero.
    #[inline]
    pub fn sign(&self) -> Ordering {
        self.numerator.sign()
    }

    pub fn abs(&self) -> Rat {
        Rat { numerator: self.numerator.abs(), denominator: self.denominator.clone() }
    }

    pub fn reciprocal(&self) -> Rat {
        assert!(!self.is_zero(), "callers rule out division by zero");
        let numerator =
            if self.sign().is_lt() { -&self.denominator } else { self.denominator.clone() };
        Rat { numerator, denominator: self.numerator.abs() }
    }

    /// The lengths of the numerator and the denominator together.
    pub fn bits(&self) -> usize {
        self.numerator.bits() + self.denominator.bits()
    }

    /// A gcd takes quadratic time. So long fractions cancel before they
    /// combine (Henrici's method), which is quick if the other operand is short.
    #[inline]
    fn is_long(&self) -> bool {
        self.denominator.is_long() || self.numerator.is_long()
    }

    #[cold]
    fn long_sum(&self, other: &Rat) -> Rat {
        let common = self.denominator.gcd(&other.denominator);
        let [own, theirs] = [self, other].map(|value| value.denominator.div_exact(&common));
        let sum = Int::combine(&self.numerator, &theirs, &other.numerator, &own);
        let Rat { numerator, denominator } = Rat::new(sum, common);
        Rat { numerator, denominator: denominator * own * theirs }
    }

    #[cold]
    fn long_product(&self, other: &Rat) -> Rat {
        let a = Rat::new(self.numerator.clone(), other.denominator.clone());
        let b = Rat::new(other.numerator.clone(), self.denominator.clone());
        Rat { numerator: a.numerator * b.numerator, denominator: a.denominator * b.denominator }
    }

    pub fn floor(&self) -> Int {
        self.numerator.div_euclid(&self.denominator)
    }

    pub fn ceil(&self) -> Int {
        -(-self).floor()
    }

    pub fn pow(&self, exponent: u32) -> Rat {
        Rat { numerator: self.numerator.pow(exponent), denominator: self.denominator.pow(exponent) }
    }

    /// The root with the number's own sign, if it is rational.
    pub fn root(&self, degree: u32) -> Option<Rat> {
        let size = self.abs();
        let root = Rat::new(size.numerator().root(degree), size.denominator().root(degree));
        (root.pow(degree) == size).then(|| if *self == size { root } else { -root })
    }

    /// An approximation, for guiding a search.
    pub fn to_f64(&self) -> f64 {
        match self.numerator.bits().min(self.denominator.bits()).saturating_sub(100) {
            0 => self.numerator.to_f64() / self.denominator.to_f64(),
            excess => {
                self.numerator.shift_right(excess).to_f64()
                    / self.denominator.shift_right(excess).to_f64()
            }
        }
    }
}

impl<T: Into<Int>> From<T> for Rat {
    #[inline]
    fn from(value: T) -> Rat {
        Rat { numerator: value.into(), denominator: Int::ONE }
    }
}

impl Add for &Rat {
    type Output = Rat;
    #[inline]
    fn add(self, other: &Rat) -> Rat {
        if self.is_integer() && other.is_integer() {
            return Rat::from(&self.numerator + &other.numerator);
        }
        if self.is_long() || other.is_long() {
            return self.long_sum(other);
        }
        let numerator =
            Int::combine(&self.numerator, &other.denominator, &other.numerator, &self.denominator);
        Rat::new(numerator, &self.denominator * &other.denominator)
    }
}

impl Sub for &Rat {
    type Output = Rat;
    #[inline]
    fn sub(self, other: &Rat) -> Rat {
        self.add(&-other)
    }
}

impl Mul for &Rat {
    type Output = Rat;
    #[inline]
    fn mul(self, other: &Rat) -> Rat {
        if self.is_integer() && other.is_integer() {
            return Rat::from(&self.numerator * &other.numerator);
        }
        if self.is_long() || other.is_long() {
            return self.long_product(other);
        }
        Rat::new(&self.numerator * &other.numerator, &self.denominator * &other.denominator)
    }
}

impl Div for &Rat {
    type Output = Rat;
    #[inline]
    fn div(self, other: &Rat) -> Rat {
        Rat::new(&self.numerator * &other.denominator, &self.denominator * &other.numerator)
    }
}

impl Neg for &Rat {
    type Output = Rat;
    #[inline]
    fn neg(self) -> Rat {
        Rat { numerator: -&self.numerator, denominator: self.denominator.clone() }
    }
}

super::forward_ring_operators!(Rat);
super::forward_operator!(Rat, Div, div, DivAssign, div_assign);

impl Ord for Rat {
    #[inline]
    fn cmp(&self, other: &Rat) -> Ordering {
        if self.denominator == other.denominator {
            return self.numerator.cmp(&other.numerator);
        }
        (&self.numerator * &other.denominator).cmp(&(&other.numerator * &self.denominator))
    }
}

impl PartialOrd for Rat {
    #[inline]
    fn partial_cmp(&self, other: &Rat) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Default for Rat {
    fn default() -> Rat {
        Rat::ZERO
    }
}

impl fmt::Debug for Rat {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}", self.numerator)?;
        if self.is_integer() { Ok(()) } else { write!(out, "/{}", self.denominator) }
    }
}

#[cfg(test)]
mod tests {
    use num_rational::BigRational;

    use super::*;

    #[test]
    fn long_fractions_agree_with_num_rational() {
        let (two, three) = (Int::from(2).pow(4200), Int::from(3).pow(2700));
        let long = [
            Rat::new(two.clone(), three.clone()),
            Rat::new(Int::ONE, two * Int::from(3)),
            three.into(),
        ];
        let values = [&long[..], &[-&long[0], Rat::ZERO, Rat::new((-9).into(), 4.into())]].concat();
        let parts = |value: &Rat| (value.numerator().into(), value.denominator().into());
        let exact = |value: &Rat| BigRational::from(parts(value));
        for (a, b) in values.iter().flat_map(|a| values.iter().map(move |b| (a, b))) {
            assert_eq!(parts(&(a + b)), (exact(a) + exact(b)).into_raw());
            assert_eq!(parts(&(a * b)), (exact(a) * exact(b)).into_raw());
        }
    }
}
