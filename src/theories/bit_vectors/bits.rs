//! The value of a word, with the arithmetic of SMT-LIB: modulo `2^width`, and total.

use std::fmt;
use std::ops::{Add, BitAnd, BitOr, BitXor, Mul, Neg, Not, Sub};

use dashu_base::BitTest;
use dashu_int::{IBig, UBig};

use crate::algebra::Int;

/// Those of one width are ordered as unsigned numbers.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Bits {
    width: usize,
    value: UBig,
}

impl Bits {
    pub fn new(width: usize, value: impl Into<UBig>) -> Bits {
        let mut value = value.into();
        value.clear_high_bits(width);
        Bits { width, value }
    }

    pub fn zero(width: usize) -> Bits {
        Bits::new(width, 0u8)
    }

    pub fn one(width: usize) -> Bits {
        Bits::new(width, 1u8)
    }

    pub fn ones(width: usize) -> Bits {
        Bits::new(width, UBig::ones(width))
    }

    /// The least value in the signed or the unsigned order.
    pub fn least(width: usize, signed: bool) -> Bits {
        Bits::new(width, UBig::from(u8::from(signed)) << (width - 1))
    }

    pub fn greatest(width: usize, signed: bool) -> Bits {
        !&Bits::least(width, signed)
    }

    pub fn parse(width: usize, digits: &str, radix: u32) -> Option<Bits> {
        UBig::from_str_radix(digits, radix).ok().map(|value| Bits::new(width, value))
    }

    /// The lowest bit comes first.
    pub fn from_bits(bits: impl ExactSizeIterator<Item = bool>) -> Bits {
        let mut word = Bits::zero(bits.len());
        bits.enumerate().filter(|bit| bit.1).for_each(|(place, _)| word.value.set_bit(place));
        word
    }

    pub fn from_int(width: usize, number: &Int) -> Bits {
        let residue = num_bigint::BigInt::from(&number.modulo(&Int::ONE.shift_left(width)));
        Bits::new(width, UBig::from_le_bytes(&residue.to_bytes_le().1))
    }

    pub fn to_int(&self) -> Int {
        Int::from_le_bytes(&IBig::from(self.value.clone()).to_le_bytes())
    }

    /// As the distance of a shift, which saturates at the width.
    pub fn distance(&self) -> usize {
        usize::try_from(&self.value).map_or(self.width, |places| places.min(self.width))
    }

    pub fn width(&self) -> usize {
        self.width
    }

    pub fn bit(&self, place: usize) -> bool {
        self.value.bit(place)
    }

    pub fn is_zero(&self) -> bool {
        self.value.is_zero()
    }

    pub fn is_one(&self) -> bool {
        self.value.is_one()
    }

    pub fn is_ones(&self) -> bool {
        self.count_ones() == self.width
    }

    pub fn is_negative(&self) -> bool {
        self.bit(self.width - 1)
    }

    pub fn count_ones(&self) -> usize {
        self.value.count_ones()
    }

    pub fn trailing_zeros(&self) -> usize {
        self.value.trailing_zeros().unwrap_or(self.width)
    }

    pub fn is_below(&self, other: &Bits, signed: bool) -> bool {
        (self < other) != (signed && self.is_negative() != other.is_negative())
    }

    /// Bits beyond the top are zero.
    pub fn slice(&self, low: usize, width: usize) -> Bits {
        Bits::new(width, &self.value >> low)
    }

    pub fn concat(&self, low: &Bits) -> Bits {
        Bits::new(self.width + low.width, (&self.value << low.width) | &low.value)
    }

    pub fn sign_extend(&self, count: usize) -> Bits {
        if self.is_negative() { Bits::ones(count) } else { Bits::zero(count) }.concat(self)
    }

    pub fn shift_left(&self, places: usize) -> Bits {
        Bits::new(self.width, &self.value << places)
    }

    pub fn negate_if(&self, negate: bool) -> Bits {
        if negate { -self } else { self.clone() }
    }

    pub fn abs(&self) -> Bits {
        self.negate_if(self.is_negative())
    }

    pub fn quotient(&self, divisor: &Bits) -> Bits {
        match divisor.is_zero() {
            true => Bits::ones(self.width),
            false => Bits::new(self.width, &self.value / &divisor.value),
        }
    }

    pub fn remainder(&self, divisor: &Bits) -> Bits {
        self - &(&self.quotient(divisor) * divisor)
    }

    /// The inverse of what is left when the trailing zeros are shifted out, by Newton's iteration.
    pub fn odd_inverse(&self) -> Bits {
        let (odd, two) =
            (self.slice(self.trailing_zeros(), self.width), Bits::new(self.width, 2u8));
        debug_assert!(odd.bit(0));
        let mut inverse = odd.clone();
        while !(&odd * &inverse).is_one() {
            inverse = &inverse * &(&two - &(&odd * &inverse));
        }
        inverse
    }
}

macro_rules! operators {
    ($($trait:ident $method:ident),*) => {$(
        impl $trait for &Bits {
            type Output = Bits;
            fn $method(self, other: &Bits) -> Bits {
                debug_assert_eq!(self.width, other.width);
                Bits::new(self.width, (&self.value).$method(&other.value))
            }
        }
    )*};
}

operators!(Add add, Mul mul, BitAnd bitand, BitOr bitor, BitXor bitxor);

impl Not for &Bits {
    type Output = Bits;
    fn not(self) -> Bits {
        self ^ &Bits::ones(self.width)
    }
}

impl Neg for &Bits {
    type Output = Bits;
    fn neg(self) -> Bits {
        Bits::new(self.width, (UBig::ONE << self.width) - &self.value)
    }
}

impl Sub for &Bits {
    type Output = Bits;
    fn sub(self, other: &Bits) -> Bits {
        self.add(&-other)
    }
}

impl fmt::Display for Bits {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (mark, digits, count) = match self.width % 4 {
            0 => ('x', format!("{:x}", self.value), self.width / 4),
            _ => ('b', format!("{:b}", self.value), self.width),
        };
        write!(out, "#{mark}{}{digits}", "0".repeat(count - digits.len()))
    }
}
