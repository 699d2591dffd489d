//! Bounded forms to branch on when several roundings share a variable.
//!
//! Write such a variable as `x = period * y + r`. A rounding of `x` is then a multiple of `y` plus a
//! part that depends on `r` alone. Those parts have few values, so branches on them end soon and
//! recur from one search to the next, whereas the roundings themselves are unbounded.

use crate::algebra::{Int, Rat};
use crate::formula::{Definition, Poly, Var};
use crate::hash::Map;
use crate::limits;

#[derive(Default)]
pub struct Periods {
    floors: Vec<Var>,
    /// For each variable under a floor: the lcm of its divisors, and how many floors it is under.
    periods: Map<Var, (Int, usize)>,
}

fn linear_terms(floor: &Var) -> Option<Vec<(&Var, &Rat)>> {
    let Definition::Floor(argument) = floor.definition() else { return None };
    let terms = argument.variable_terms().iter();
    terms.map(|(monomial, value)| Some((monomial.as_var()?, value))).collect()
}

impl Periods {
    /// Takes note of a term. Returns whether the bounded forms have changed.
    pub fn add(&mut self, term: &Var) -> bool {
        let Some(terms) = linear_terms(term) else { return false };
        let mut is_shared = false;
        for (var, value) in terms {
            let (period, count) = self.periods.entry(var.clone()).or_insert((Int::ONE, 0));
            (*period, *count) = (period.lcm(value.denominator()), *count + 1);
            is_shared |= *count > 1;
        }
        self.floors.push(term.clone());
        is_shared
    }

    /// Integer forms that have few values. They may mention floors that have not been added yet.
    pub fn bounded_forms(&self) -> Vec<Poly> {
        let bounded_part = |floor: &Var| {
            let mut form = Poly::from(floor.clone());
            for (var, value) in linear_terms(floor)? {
                let most = Int::from(limits::EXPANDED_VALUES.get() as i64);
                let period = Some(&self.periods[var].0).filter(|period| **period < most)?;
                let whole_periods = Poly::from(var.clone()).div_euclid(period);
                form -= &whole_periods.into_scaled(&(value * Rat::from(period.clone())));
            }
            Some(form).filter(|form| form.as_constant().is_none())
        };
        let is_shared = |floor: &&Var| {
            linear_terms(floor).into_iter().flatten().any(|(var, _)| self.periods[var].1 > 1)
        };
        self.floors.iter().filter(is_shared).filter_map(bounded_part).collect()
    }
}
