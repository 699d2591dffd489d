//! Polynomials in floating point, and the way back to rationals.
//!
//! Only operations that IEEE 754 rounds exactly are used, so a guess is the same on every machine.

use crate::algebra::{Int, Rat};
use crate::formula::{Poly, Var};

/// A polynomial over its largest coefficient of a variable.
pub struct FloatPoly {
    pub terms: Vec<(f64, Vec<(usize, u32)>)>,
}

pub fn power(base: f64, exponent: u32) -> f64 {
    (0..exponent).fold(1.0, |product, _| product * base)
}

impl FloatPoly {
    /// Variables are numbered by their places in `vars`, which are in order.
    pub fn new(poly: &Poly, vars: &[Var]) -> FloatPoly {
        let largest = poly.variable_terms().iter().map(|term| term.1.abs()).max();
        let largest = largest.unwrap_or(Rat::ONE);
        let place = |var| vars.binary_search(var).expect("each variable has a number");
        let terms = poly.terms().iter().map(|(monomial, value)| {
            let powers = monomial.powers().iter().map(|(var, power)| (place(var), *power));
            ((value / &largest).to_f64(), powers.collect())
        });
        FloatPoly { terms: terms.collect() }
    }

    /// The multiplications in one evaluation.
    pub fn cost(&self) -> usize {
        self.terms.iter().map(|term| 1 + term.1.iter().map(|p| p.1 as usize).sum::<usize>()).sum()
    }

    pub fn value(&self, point: &[f64]) -> f64 {
        let term = |(value, powers): &(f64, Vec<(usize, u32)>)| {
            powers.iter().fold(*value, |all, &(var, exponent)| all * power(point[var], exponent))
        };
        self.terms.iter().map(term).sum()
    }

    /// The partial derivatives, by variable.
    pub fn gradient(&self, point: &[f64]) -> Vec<(usize, f64)> {
        let mut gradient = Vec::new();
        for (value, powers) in &self.terms {
            gradient.extend(powers.iter().map(|&(by, degree)| {
                let factors = powers.iter().map(|&(v, e)| power(point[v], e - u32::from(v == by)));
                (by, value * f64::from(degree) * factors.product::<f64>())
            }));
        }
        gradient.sort_by_key(|entry| entry.0);
        gradient.dedup_by(|next, kept| {
            kept.1 += if next.0 == kept.0 { next.1 } else { 0.0 };
            next.0 == kept.0
        });
        gradient
    }
}

/// The first convergent of its continued fraction that lies within `2^-bits` of `value`.
pub fn nearby_fraction(value: f64, bits: u32) -> Rat {
    let (mut rest, tolerance) = (value, power(0.5, bits));
    let (mut before, mut last) = ([Int::ZERO, Int::ONE], [Int::ONE, Int::ZERO]);
    loop {
        let whole = rest.round();
        let next = [0, 1].map(|part| Int::from(whole as i128) * &last[part] + &before[part]);
        let fraction = Rat::new(next[0].clone(), next[1].clone());
        (before, last, rest) = (last, next, 1.0 / (rest - whole));
        if (fraction.to_f64() - value).abs() <= tolerance
            || !rest.is_finite()
            || fraction.denominator().bits() > f64::MANTISSA_DIGITS as usize
        {
            return fraction;
        }
    }
}
