//! An integer that lives in a machine word and spills to the heap when it must.
//!
//! The spill is dashu's, whose gcd is many times faster than num-bigint's.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Mul, Neg, Sub};

use dashu_base::{BitTest, UnsignedAbs};
use dashu_int::IBig;

use super::gcd::gcd;
use super::size;
use crate::budget::unwind::checkpoint;

/// From this many words on, one operation takes long enough to check for limits and interrupts.
const LONG_WORDS: usize = 64;

/// `Word` holds every value that fits, except `i64::MIN`, so that negation cannot overflow.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Repr {
    Word(i64),
    Big(Box<IBig>),
}
use Repr::{Big, Word};

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Int(Repr);

impl Int {
    pub const ZERO: Int = Int(Word(0));
    pub const ONE: Int = Int(Word(1));

    pub(super) fn from_big(value: IBig) -> Int {
        match i64::try_from(&value) {
            Ok(word) if word != i64::MIN => Int(Word(word)),
            _ => Int(Big(Box::new(value))),
        }
    }

    pub(super) fn to_big(&self) -> IBig {
        self.with_big(IBig::clone)
    }

    #[inline]
    fn with_big<T>(&self, work: impl FnOnce(&IBig) -> T) -> T {
        match &self.0 {
            Word(word) => work(&IBig::from(*word)),
            Big(big) => work(big),
        }
    }

    #[cold]
    fn spill(&self, other: &Int, operation: impl FnOnce(&IBig, &IBig) -> IBig) -> Int {
        let result = self.with_big(|a| other.with_big(|b| operation(a, b)));
        // Checking the result will do, since it is at most as long as both operands.
        check_length(&result);
        Int::from_big(result)
    }

    #[inline]
    pub(super) fn is_long(&self) -> bool {
        matches!(&self.0, Big(big) if big.as_sign_words().1.len() >= LONG_WORDS)
    }

    /// Reads optionally signed decimal digits.
    pub fn parse(digits: &str) -> Option<Int> {
        digits.parse().ok().map(Int::from_big)
    }

    /// From two's complement bytes, least significant first.
    pub fn from_le_bytes(bytes: &[u8]) -> Int {
        Int::from_big(IBig::from_le_bytes(bytes))
    }

    /// Two's complement bytes, least significant first.
    fn to_le_bytes(&self) -> Box<[u8]> {
        self.with_big(IBig::to_le_bytes)
    }

    #[inline]
    pub fn to_i64(&self) -> Option<i64> {
        match self.0 {
            Word(word) => Some(word),
            Big(_) => None,
        }
    }

    /// The nearest float, which may be infinite.
    #[inline]
    pub fn to_f64(&self) -> f64 {
        match &self.0 {
            Word(word) => *word as f64,
            Big(big) => big.to_f64().value(),
        }
    }

    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self.0, Word(0))
    }

    #[inline]
    pub fn is_one(&self) -> bool {
        matches!(self.0, Word(1))
    }

    /// How the number compares with zero.
    #[inline]
    pub fn sign(&self) -> Ordering {
        match &self.0 {
            Word(word) => word.cmp(&0),
            Big(big) => (**big).cmp(&IBig::ZERO),
        }
    }

    #[inline]
    pub fn is_negative(&self) -> bool {
        self.sign().is_lt()
    }

    #[inline]
    pub fn is_positive(&self) -> bool {
        self.sign().is_gt()
    }

    #[inline]
    pub fn abs(&self) -> Int {
        if self.is_negative() { -self } else { self.clone() }
    }

    /// The length of the magnitude in binary.
    pub fn bits(&self) -> usize {
        match &self.0 {
            Word(word) => 64 - word.unsigned_abs().leading_zeros() as usize,
            Big(big) => (&**big).unsigned_abs().bit_len(),
        }
    }

    pub fn pow(&self, exponent: u32) -> Int {
        size::check_number(self.bits().saturating_sub(1) as f64 * f64::from(exponent));
        checkpoint();
        Int::from_big(self.with_big(|big| big.pow(exponent as usize)))
    }

    /// Rounded towards zero. A negative number has roots of odd degree only.
    pub fn root(&self, degree: u32) -> Int {
        Int::from(&num_bigint::BigInt::from(self).nth_root(degree))
    }

    /// `self * 2^places`.
    pub fn shift_left(&self, places: usize) -> Int {
        Int::from_big(self.with_big(|big| big << places))
    }

    /// `self / 2^places`, rounded down.
    pub fn shift_right(&self, places: usize) -> Int {
        Int::from_big(self.with_big(|big| big >> places))
    }

    /// Never negative; zero only if both are.
    #[inline]
    pub fn gcd(&self, other: &Int) -> Int {
        match (&self.0, &other.0) {
            (Word(a), Word(b)) => Int(Word(word_gcd(a.unsigned_abs(), b.unsigned_abs()) as i64)),
            _ => self.spill(other, gcd),
        }
    }

    pub fn lcm(&self, other: &Int) -> Int {
        if self.is_zero() { Int::ZERO } else { (self.div_exact(&self.gcd(other)) * other).abs() }
    }

    /// The quotient by a divisor that leaves no remainder.
    #[inline]
    pub fn div_exact(&self, divisor: &Int) -> Int {
        match (&self.0, &divisor.0) {
            (_, Word(1)) => self.clone(),
            (Word(a), Word(b)) => Int(Word(a / b)),
            _ => self.spill(divisor, |a, b| a / b),
        }
    }

    /// The remainder in `0..|divisor|`, as SMT-LIB's `mod`.
    pub fn modulo(&self, divisor: &Int) -> Int {
        let remainder = match (&self.0, &divisor.0) {
            (Word(a), Word(b)) => Int(Word(a % b)),
            _ => self.spill(divisor, |a, b| a % b),
        };
        if remainder.is_negative() { remainder + divisor.abs() } else { remainder }
    }

    /// The quotient that goes with [`Int::modulo`]: rounded down if `divisor` is positive.
    pub fn div_euclid(&self, divisor: &Int) -> Int {
        (self - self.modulo(divisor)).div_exact(divisor)
    }

    /// `a * x + b * y`, the step of every elimination, with one overflow check.
    #[inline]
    pub fn combine(a: &Int, x: &Int, b: &Int, y: &Int) -> Int {
        match (&a.0, &x.0, &b.0, &y.0) {
            (&Word(a), &Word(x), &Word(b), &Word(y)) => {
                Int::from(i128::from(a) * i128::from(x) + i128::from(b) * i128::from(y))
            }
            _ => a * x + b * y,
        }
    }

    /// The inner product.
    #[inline]
    pub fn dot(left: &[Int], right: &[Int]) -> Int {
        let in_words = left.iter().zip(right).try_fold(0_i128, |sum, (a, b)| {
            sum.checked_add(i128::from(a.to_i64()?) * i128::from(b.to_i64()?))
        });
        in_words.map_or_else(
            || left.iter().zip(right).fold(Int::ZERO, |sum, (a, b)| sum + a * b),
            Int::from,
        )
    }

    /// The gcd of all `values`.
    #[inline]
    pub fn content<'a>(values: impl IntoIterator<Item = &'a Int>) -> Int {
        let mut content = Int::ZERO;
        for value in values {
            content = content.gcd(value);
            if content.is_one() {
                break;
            }
        }
        content
    }
}

/// Raises if a number has grown too long, or if it is long and the thread is interrupted.
#[inline]
pub(super) fn check_length(value: &IBig) {
    let words = value.as_sign_words().1.len();
    if words >= LONG_WORDS {
        size::check_number(64.0 * words as f64);
        checkpoint();
    }
}

/// Binary gcd, after one division that brings the operands to a like size.
#[inline]
fn word_gcd(a: u64, b: u64) -> u64 {
    let (mut a, large) = (a.min(b), a.max(b));
    if a <= 1 {
        return if a == 0 { large } else { 1 };
    }
    let mut b = large % a;
    if b == 0 {
        return a;
    }
    let twos = (a | b).trailing_zeros();
    a >>= a.trailing_zeros();
    while b != 0 {
        b >>= b.trailing_zeros();
        (a, b) = (a.min(b), a.abs_diff(b));
    }
    a << twos
}

impl From<i128> for Int {
    #[inline]
    fn from(value: i128) -> Int {
        match i64::try_from(value) {
            Ok(word) if word != i64::MIN => Int(Word(word)),
            _ => Int(Big(Box::new(IBig::from(value)))),
        }
    }
}

impl From<i64> for Int {
    #[inline]
    fn from(value: i64) -> Int {
        Int::from(i128::from(value))
    }
}

impl From<i32> for Int {
    #[inline]
    fn from(value: i32) -> Int {
        Int(Word(value.into()))
    }
}

impl From<&num_bigint::BigInt> for Int {
    fn from(value: &num_bigint::BigInt) -> Int {
        match i64::try_from(value) {
            Ok(word) => Int::from(word),
            Err(_) => Int::from_le_bytes(&value.to_signed_bytes_le()),
        }
    }
}

impl From<&Int> for num_bigint::BigInt {
    fn from(value: &Int) -> Self {
        Self::from_signed_bytes_le(&value.to_le_bytes())
    }
}

macro_rules! operator {
    ($trait:ident, $method:ident) => {
        impl $trait for &Int {
            type Output = Int;
            #[inline]
            fn $method(self, other: &Int) -> Int {
                match (&self.0, &other.0) {
                    (&Word(a), &Word(b)) => Int::from(i128::from(a).$method(i128::from(b))),
                    _ => self.spill(other, |a, b| a.$method(b)),
                }
            }
        }
    };
}
operator!(Add, add);
operator!(Sub, sub);
operator!(Mul, mul);
super::forward_ring_operators!(Int);

impl Neg for &Int {
    type Output = Int;
    #[inline]
    fn neg(self) -> Int {
        match &self.0 {
            Word(word) => Int(Word(-word)),
            Big(big) => Int::from_big(-&**big),
        }
    }
}

impl Ord for Int {
    #[inline]
    fn cmp(&self, other: &Int) -> Ordering {
        match (&self.0, &other.0) {
            (Word(a), Word(b)) => a.cmp(b),
            _ => self.with_big(|a| other.with_big(|b| a.cmp(b))),
        }
    }
}

impl PartialOrd for Int {
    #[inline]
    fn partial_cmp(&self, other: &Int) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Default for Int {
    fn default() -> Int {
        Int::ZERO
    }
}

impl fmt::Display for Int {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Word(word) => word.fmt(out),
            Big(big) => big.fmt(out),
        }
    }
}

impl fmt::Debug for Int {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

#[cfg(test)]
mod tests {
    use num_bigint::BigInt;

    use super::*;

    #[test]
    fn arithmetic_agrees_with_num_bigint_around_the_word_boundary() {
        let edges = [0, 1, 6, 1 << 32, (1 << 63) - 1, 1 << 63, 3 << 63, i128::MAX];
        let values: Vec<BigInt> = edges.iter().flat_map(|&v| [v.into(), (-v).into()]).collect();
        for x in &values {
            for y in &values {
                let (a, b) = (Int::from(x), Int::from(y));
                assert_eq!(&a + &b, Int::from(&(x + y)));
                assert_eq!(&a - &b, Int::from(&(x - y)));
                assert_eq!(BigInt::from(&(&a * &b)), x * y);
                assert_eq!(Int::combine(&a, &a, &b, &b), Int::from(&(x * x + y * y)));
                assert_eq!(a.cmp(&b), x.cmp(y));
                if !b.is_zero() {
                    let remainder = a.modulo(&b);
                    assert!(!remainder.is_negative() && remainder < b.abs());
                    assert_eq!(a.div_euclid(&b) * &b + &remainder, a);
                    let reduced = num_rational::BigRational::new(x.clone(), y.clone());
                    assert_eq!(b.div_exact(&a.gcd(&b)).abs(), Int::from(reduced.denom()));
                }
            }
        }
    }
}
