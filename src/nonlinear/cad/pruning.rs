//! Drops the projection factors that have no zero in the box that the formula's bounds describe.
//!
//! Such a factor is invariant on each cell inside the box. So around a sample in the box, the box's
//! sides can take its place, and they cost nothing to project. This holds for any box.

use std::cmp::Ordering;

use super::basis::{Basis, Factor};
use super::sample::Sample;
use crate::algebra::Multi;
use crate::budget::{Budget, Limited};
use crate::formula::Formula;
use crate::hash::Map;
use crate::limits::methods;
use crate::nonlinear::bernstein::Bernstein;
use crate::nonlinear::range::Range;
use crate::substitution::{Signs, condition};

/// For each level that has a bound: its open interval, and the factors for the ends with their
/// signs inside.
#[derive(Default)]
pub struct Bounds(Map<usize, (Range, Vec<(Factor, Ordering)>)>);

impl Bounds {
    /// Those at the top of `body` or of its negation. All its variables are in the basis.
    pub fn of(body: &Formula, basis: &Basis, budget: &Budget) -> Limited<Bounds> {
        let mut bounds = Bounds::default();
        if !methods::PRUNE_CELLS.is_on() {
            return Ok(bounds);
        }
        for (poly, signs) in body.unsigned().conjuncts().iter().filter_map(condition) {
            let [(monomial, slope)] = poly.variable_terms() else { continue };
            if monomial.degree() == 1 && !signs.is_symmetric() {
                let side = Range::beside(-poly.constant_term() / slope, signs & Signs::NONZERO);
                let range = &mut bounds.0.entry(basis.multi(poly).vars()[0]).or_default().0;
                *range = range.meet(&side);
            }
        }
        bounds.0.retain(|_, (range, _)| !range.is_empty());
        for (&level, (range, sides)) in &mut bounds.0 {
            for (end, sign) in range.ends().into_iter().zip([Ordering::Greater, Ordering::Less]) {
                let Some(end) = end else { continue };
                let factors = basis.factor(&Multi::vanishing_at(level, end), budget)?;
                sides.extend(factors.into_iter().map(|(factor, _)| (factor, sign)));
            }
        }
        Ok(bounds)
    }

    /// Factors whose invariance around `sample` implies that of `factors`, in order.
    pub fn prune(
        &self,
        factors: Vec<Factor>,
        sample: &mut Sample,
        budget: &Budget,
    ) -> Limited<Vec<Factor>> {
        if self.0.is_empty() {
            return Ok(factors);
        }
        let mut kept = Vec::with_capacity(factors.len());
        for factor in factors {
            let sides = || factor.vars().iter().flat_map(|level| &self.0[level].1);
            // A factor in one variable is projected no further.
            let mut is_idle =
                factor.vars().len() > 1 && factor.vars().iter().all(|v| self.0.contains_key(v));
            if is_idle {
                for (side, sign) in sides() {
                    is_idle = is_idle && sample.sign(side, budget)? == *sign;
                }
            }
            if is_idle && factor.avoids_box().get(budget, |b| self.excludes_zeros(&factor, b))? {
                kept.extend(sides().map(|side| side.0.clone()));
            } else {
                kept.push(factor);
            }
        }
        kept.sort_unstable();
        kept.dedup();
        Ok(kept)
    }

    fn excludes_zeros(&self, factor: &Factor, budget: &Budget) -> Limited<bool> {
        let Some(table) = Bernstein::new(factor) else { return Ok(false) };
        Ok(!table.signs(|level| &self.0[&level].0, budget)?.has_zero())
    }
}
