//! The signs of a polynomial on a box, from those of its coefficients in the Bernstein basis
//! (Cargo and Shisha 1966; Garloff 1986).
//!
//! An interval from `p/q` to `r/s` is the image of `u, v >= 0` under `(pu + rv) / (qu + sv)`, where
//! infinity is `1/0`. In `u` and `v` the polynomial has positive multiples of its Bernstein
//! coefficients, and on a half-line the coefficients that Descartes' rule looks at.

use super::range::Range;
use crate::algebra::{Int, Multi};
use crate::budget::{Budget, Limited};
use crate::hash::Set;
use crate::limits;
use crate::substitution::Signs;

const PRODUCTS_PER_FUEL: usize = 24;

/// A polynomial as a dense table.
pub struct Bernstein {
    /// Each variable and its degree. The exponent of the first changes fastest.
    axes: Vec<(usize, usize)>,
    coefficients: Vec<Int>,
}

impl Bernstein {
    /// `None` if the table would be too large.
    pub fn new(poly: &Multi) -> Option<Bernstein> {
        let axes: Vec<_> = poly.vars().iter().map(|&var| (var, poly.degree_in(var))).collect();
        let size = axes.iter().try_fold(1_usize, |size, axis| size.checked_mul(axis.1 + 1))?;
        if size > limits::BERNSTEIN_COEFFICIENTS.get()
            || axes.iter().any(|axis| axis.1 > limits::NUMERIC_DEGREE.get())
        {
            return None;
        }
        let mut coefficients = vec![Int::ZERO; size];
        for (powers, value) in poly.sparse_terms() {
            let exponent = |var| powers.iter().find(|p| p.0 == var).map_or(0, |p| p.1 as usize);
            let place =
                axes.iter().rfold(0, |at, &(var, degree)| at * (degree + 1) + exponent(var));
            coefficients[place] = value;
        }
        Some(Bernstein { axes, coefficients })
    }

    /// Every sign that it takes where each variable lies in its range, and perhaps others.
    pub fn signs<'a>(&self, range: impl Fn(usize) -> &'a Range, budget: &Budget) -> Limited<Signs> {
        if self.axes.iter().any(|axis| range(axis.0).is_everything()) {
            return Ok(Signs::ALL);
        }
        let mut table = self.coefficients.clone();
        for &(var, degree) in &self.axes {
            let words = 1 + table.iter().map(Int::bits).max().unwrap_or(0) / 64;
            let products = (table.len() + 4 * degree * degree) * (degree + 1) * words;
            budget.spend(1 + (products / PRODUCTS_PER_FUEL) as u64)?;
            // This also makes the axis the slowest, so that the next one is the fastest.
            let rows = change_of_basis(range(var), degree);
            let fibres = || table.chunks(degree + 1);
            table = rows.iter().flat_map(|row| fibres().map(move |f| Int::dot(row, f))).collect();
        }
        let signs = table.iter().fold(Signs::NONE, |all, value| all | value.sign().into());
        Ok(match signs & Signs::NONZERO {
            Signs::NONZERO => Signs::ALL,
            strict if signs.has_zero() && self.avoids_zero(&table, range) => strict,
            _ => signs,
        })
    }

    /// Whether each point of the box has a positive basis polynomial whose coefficient is not zero.
    /// At an end, only the first or the last of an axis is positive.
    fn avoids_zero<'a>(&self, table: &[Int], range: impl Fn(usize) -> &'a Range) -> bool {
        let closed: Vec<_> = self.axes.iter().map(|axis| range(axis.0).includes_ends()).collect();
        let corner = |mut place: usize| {
            let mut corner = 0_u64;
            for (&(_, degree), &[low, high]) in self.axes.iter().zip(&closed) {
                let index = place % (degree + 1);
                place /= degree + 1;
                if (low || high) && !(low && index == 0 || high && index == degree) {
                    return None;
                }
                corner = 2 * corner + u64::from(high && index == degree);
            }
            Some(corner)
        };
        let places = (0..table.len()).filter(|&place| !table[place].is_zero());
        let corners: Set<_> = places.filter_map(corner).collect();
        corners.len() == 1 << closed.iter().filter(|&&[low, high]| low && high).count()
    }
}

/// Row `j` has the coefficient of `v^j` in the image of each power.
fn change_of_basis(range: &Range, degree: usize) -> Vec<Vec<Int>> {
    let fraction = |side: usize| match range.ends()[side] {
        Some(end) => (end.numerator().clone(), end.denominator().clone()),
        None => (Int::from(2 * side as i64 - 1), Int::ZERO),
    };
    let ((p, q), (r, s)) = (fraction(0), fraction(1));
    let image = |power: usize| {
        let mut image = vec![Int::ZERO; degree + 1];
        image[0] = Int::ONE;
        for step in 0..degree {
            let (u, v) = if step < power { (&p, &r) } else { (&q, &s) };
            for j in (1..=step + 1).rev() {
                image[j] = Int::combine(&image[j], u, &image[j - 1], v);
            }
            image[0] *= u;
        }
        image
    };
    let images: Vec<_> = (0..=degree).map(image).collect();
    (0..=degree).map(|j| images.iter().map(|image| image[j].clone()).collect()).collect()
}
