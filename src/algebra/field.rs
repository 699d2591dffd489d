//! Numbers and polynomials modulo a word-sized prime.

use std::sync::Mutex;

use dashu_base::UnsignedAbs;
use dashu_int::IBig;

use crate::budget::unwind::checkpoint;
use crate::parallel::lock;

/// Every prime is above two to this power, and below twice that.
pub const PRIME_BITS: usize = 61;

/// Quadratic loops over shorter rows need no check for an interrupt.
const LONG_ROW: usize = 256;

/// The integers modulo an odd number, in Montgomery's form.
#[derive(Clone, Copy)]
pub struct Field {
    pub prime: u64,
    /// Modulo `2^64`.
    inverse_of_prime: u64,
    pub one: u64,
}

pub(super) static KNOWN: Mutex<Vec<Field>> = Mutex::new(Vec::new());

/// The fields of the largest primes, the same ones on each call.
pub fn fields(count: usize) -> Vec<Field> {
    let mut known = lock(&KNOWN);
    let last = known.last().map_or((2 << PRIME_BITS) + 1, |field| field.prime);
    let candidates = (1..).map(|step| Field::new(last - 2 * step)).filter(|field| field.is_prime());
    let missing = count.saturating_sub(known.len());
    known.extend(candidates.take(missing).inspect(|_| checkpoint()));
    known[..count].to_vec()
}

impl Field {
    fn new(prime: u64) -> Field {
        let newton = |x: u64, _| x.wrapping_mul(2u64.wrapping_sub(prime.wrapping_mul(x)));
        Field { prime, inverse_of_prime: (0..6).fold(1, newton), one: prime.wrapping_neg() % prime }
    }

    /// Miller and Rabin's test, with witnesses that settle every 64-bit number.
    fn is_prime(self) -> bool {
        let (twos, minus_one) = ((self.prime - 1).trailing_zeros(), self.sub(0, self.one));
        [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37].into_iter().all(|witness| {
            let first = self.pow(self.element(witness), (self.prime - 1) >> twos);
            let squares = std::iter::successors(Some(first), |&x| Some(self.mul(x, x)));
            first == self.one || squares.take(twos as usize).any(|x| x == minus_one)
        })
    }

    pub fn element(self, value: u64) -> u64 {
        ((u128::from(value) << 64) % u128::from(self.prime)) as u64
    }

    pub fn reduce(self, value: &IBig) -> u64 {
        let magnitude = self.element(value.unsigned_abs() % self.prime);
        if *value < IBig::ZERO { self.sub(0, magnitude) } else { magnitude }
    }

    pub fn add(self, a: u64, b: u64) -> u64 {
        debug_assert!(a < self.prime && b < self.prime);
        (a + b).min((a + b).wrapping_sub(self.prime))
    }

    pub fn sub(self, a: u64, b: u64) -> u64 {
        let difference = a.wrapping_sub(b);
        difference.min(difference.wrapping_add(self.prime))
    }

    pub fn mul(self, a: u64, b: u64) -> u64 {
        let product = u128::from(a) * u128::from(b);
        let multiple = (product as u64).wrapping_mul(self.inverse_of_prime);
        let excess = (u128::from(multiple) * u128::from(self.prime)) >> 64;
        self.sub((product >> 64) as u64, excess as u64)
    }

    fn pow(self, base: u64, exponent: u64) -> u64 {
        (0..u64::BITS - exponent.leading_zeros()).rev().fold(self.one, |power, bit| {
            let square = self.mul(power, power);
            if exponent >> bit & 1 == 1 { self.mul(square, base) } else { square }
        })
    }

    pub fn inverse(self, value: u64) -> u64 {
        self.pow(value, self.prime - 2)
    }

    /// The values of fractions, with one inversion between them.
    pub fn divide_all(self, fractions: &[(u64, u64)]) -> Vec<u64> {
        let mut product = self.one;
        let mut values = Vec::with_capacity(fractions.len());
        for &(numerator, denominator) in fractions {
            values.push(self.mul(numerator, product));
            product = self.mul(product, denominator);
        }
        let mut inverse = self.inverse(product);
        for (value, fraction) in values.iter_mut().zip(fractions).rev() {
            *value = self.mul(*value, inverse);
            inverse = self.mul(inverse, fraction.1);
        }
        values
    }

    pub fn inverse_factorials(self, count: usize) -> Vec<u64> {
        let mut factorial = self.one;
        let fraction = |number: usize| {
            factorial = self.mul(factorial, self.element(number.max(1) as u64));
            (self.one, factorial)
        };
        self.divide_all(&(0..count).map(fraction).collect::<Vec<_>>())
    }

    /// Sylvester's determinant as a fraction, by Euclid's algorithm. Leading zeros are allowed.
    pub fn resultant(self, mut a: Vec<u64>, mut b: Vec<u64>) -> (u64, u64) {
        let (mut numerator, mut denominator, mut flips) = (self.one, self.one, 0);
        loop {
            let (m, n) = (a.len() - 1, b.len() - 1);
            if m < n {
                (a, b, flips) = (b, a, flips + m * n);
            } else if n == 0 {
                let value = self.mul(numerator, self.pow(b[0], m as u64));
                return (if flips % 2 == 1 { self.sub(0, value) } else { value }, denominator);
            } else if b[n] == 0 {
                numerator = self.mul(numerator, a[m]);
                b.pop();
            } else {
                if m >= LONG_ROW {
                    checkpoint();
                }
                let top = a.pop().unwrap_or_default();
                a.iter_mut().for_each(|value| *value = self.mul(*value, b[n]));
                for (value, &other) in a[m - n..].iter_mut().zip(&b) {
                    *value = self.sub(*value, self.mul(other, top));
                }
                denominator = self.mul(denominator, self.pow(b[n], n as u64 - 1));
                flips += n;
            }
        }
    }

    /// Turns the values at 0, 1, 2 and so on into coefficients, by Newton's forward differences.
    pub fn interpolate(self, values: &mut [u64], inverse_factorials: &[u64]) {
        for order in 1..values.len() {
            if order >= LONG_ROW {
                checkpoint();
            }
            for at in (order..values.len()).rev() {
                values[at] = self.sub(values[at], values[at - 1]);
            }
        }
        values.iter_mut().zip(inverse_factorials).for_each(|(v, &by)| *v = self.mul(*v, by));
        for node in (1..values.len()).rev() {
            if node >= LONG_ROW {
                checkpoint();
            }
            let shift = self.element(node as u64);
            for at in node..values.len() - 1 {
                values[at] = self.sub(values[at], self.mul(shift, values[at + 1]));
            }
        }
    }
}
