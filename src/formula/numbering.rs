//! Between the polynomials of formulas and the numbered ones of the algebra.

use super::{Monomial, Poly, Var};
use crate::algebra::{Multi, Rat};
use crate::hash::Map;

pub struct Numbering {
    vars: Vec<Var>,
    numbers: Map<Var, usize>,
}

impl Numbering {
    pub fn new(vars: Vec<Var>) -> Numbering {
        Numbering { numbers: vars.iter().cloned().zip(0..).collect(), vars }
    }

    /// A positive multiple of `poly`, all of whose variables have numbers.
    pub fn multi(&self, poly: &Poly) -> Multi {
        let multiple = poly.denominator();
        Multi::new(poly.terms().iter().map(|(monomial, value)| {
            let powers = monomial.powers().iter().map(|(var, power)| (self.numbers[var], *power));
            (powers.collect(), value.numerator() * multiple.div_exact(value.denominator()))
        }))
    }

    pub fn poly(&self, multi: &Multi) -> Poly {
        Poly::from_terms(multi.sparse_terms().map(|(powers, value)| {
            let powers = powers.into_iter().map(|(var, power)| (self.vars[var].clone(), power));
            (Monomial::from_powers(powers), Rat::from(value))
        }))
    }
}
