//! The sort `(Array index element)`.

use std::fmt;

use super::FEATURE;
use super::operation::{as_constant, as_store, select};
use super::values::Table;
use crate::formula::{Domain, Features, Formula, INEXHAUSTIBLE, Sort, Value, Var};

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Array([Sort; 2]);

impl Array {
    /// It asks nothing of the two, which may be datatypes that are yet to be measured.
    pub fn sort(index: Sort, element: Sort) -> Sort {
        Sort::of(Array([index, element]))
    }

    pub fn of(sort: &Sort) -> &Array {
        sort.domain().expect("it is an array sort")
    }

    pub fn index(&self) -> &Sort {
        &self.0[0]
    }

    pub fn element(&self) -> &Sort {
        &self.0[1]
    }

    /// Whether any `count` indices leave another, however few members uninterpreted sorts have.
    pub fn has_more_indices_than(&self, count: usize) -> bool {
        self.index().size(1) > count as u64
    }
}

pub fn is_array(term: &Var) -> bool {
    term.sort().domain::<Array>().is_some()
}

impl Domain for Array {
    fn theory(&self) -> Features {
        FEATURE
    }

    fn parameters(&self) -> &[Sort] {
        &self.0
    }

    fn rank(&self) -> usize {
        1 + self.index().rank().max(self.element().rank())
    }

    fn size(&self, elements: u64) -> u64 {
        let exponent = self.index().size(elements).min(u64::BITS.into());
        self.element().size(elements).saturating_pow(exponent as u32)
    }

    /// The number's first digit is the default, and the others are offsets from it at the indices
    /// after the first. So the constant arrays come first.
    fn member(&self, number: u64) -> Value {
        let radix = self.element().size(INEXHAUSTIBLE);
        let (first, mut rest, mut place) = (number % radix, number / radix, 0);
        let mut table = Table::filled(self.element().member(first));
        while rest > 0 {
            let digit = (u128::from(first) + u128::from(rest % radix)) % u128::from(radix);
            (place, rest) = (place + 1, rest / radix);
            table.entries.insert(self.index().member(place), self.element().member(digit as u64));
        }
        table.into_value(&Array::sort(self.index().clone(), self.element().clone()))
    }

    fn equate(&self, left: &Var, right: &Var) -> Option<Formula> {
        if let (Some(ours), Some(theirs)) = (as_constant(left), as_constant(right)) {
            return Some(ours.equals(theirs));
        }
        match (as_store(left), as_store(right)) {
            (Some((a, i, ours)), Some((b, j, theirs))) if (a, i) == (b, j) => {
                Some(ours.equals(theirs))
            }
            (Some((base, index, value)), _) if base == right => {
                Some(select(base, index).equals(value))
            }
            (_, Some((base, index, value))) if base == left => {
                Some(select(base, index).equals(value))
            }
            _ => None,
        }
    }
}

impl fmt::Display for Array {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "(Array {} {})", self.index(), self.element())
    }
}
