//! The numbers that a model can give a variable.

use std::cmp::Ordering;
use std::ops::{Add, Mul, Neg, Sub};

use super::{Int, Rat};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Real {
    Rational(Rat),
}

impl Real {
    pub fn as_rational(&self) -> Option<&Rat> {
        let Real::Rational(value) = self;
        Some(value)
    }

    /// How the number compares with zero.
    pub fn sign(&self) -> Ordering {
        let Real::Rational(value) = self;
        value.sign()
    }

    pub fn floor(&self) -> Int {
        let Real::Rational(value) = self;
        value.floor()
    }

    pub fn pow(&self, exponent: u32) -> Real {
        let Real::Rational(value) = self;
        value.pow(exponent).into()
    }

    /// Of a number other than zero.
    pub fn reciprocal(&self) -> Real {
        let Real::Rational(value) = self;
        value.reciprocal().into()
    }
}

impl From<Rat> for Real {
    fn from(value: Rat) -> Real {
        Real::Rational(value)
    }
}

impl Add for &Real {
    type Output = Real;
    fn add(self, other: &Real) -> Real {
        let (Real::Rational(a), Real::Rational(b)) = (self, other);
        (a + b).into()
    }
}

impl Sub for &Real {
    type Output = Real;
    fn sub(self, other: &Real) -> Real {
        self.add(&-other)
    }
}

impl Mul for &Real {
    type Output = Real;
    fn mul(self, other: &Real) -> Real {
        let (Real::Rational(a), Real::Rational(b)) = (self, other);
        (a * b).into()
    }
}

impl Neg for &Real {
    type Output = Real;
    fn neg(self) -> Real {
        let Real::Rational(value) = self;
        (-value).into()
    }
}

super::forward_ring_operators!(Real);
