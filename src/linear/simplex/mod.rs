//! An exact, incremental simplex that decides bounds on linear forms (Dutertre and de Moura 2006).
//!
//! It is the revised variant: only the inverse basis is stored, and a form is expanded when it is
//! violated. Searches hold many more forms than variables, and most have no bound at a given time.

mod basis;
mod delta;
mod rows;

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;

use self::basis::{Basis, Combination};
pub use self::delta::Delta;
use self::delta::approximate;
pub use self::rows::ExactRows;
use crate::algebra::{Int, Rat};
use crate::budget::{Budget, Limited};

pub type FormId = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Lower,
    Upper,
}

impl Side {
    pub fn opposite(self) -> Side {
        if self == Side::Lower { Side::Upper } else { Side::Lower }
    }

    /// How a value that violates a bound on this side compares with it.
    pub fn beyond(self) -> Ordering {
        if self == Side::Lower { Ordering::Less } else { Ordering::Greater }
    }
}

/// A value that a form is compared with.
#[derive(Clone, Debug)]
pub struct Threshold {
    pub value: Delta,
    float: f64,
}

impl From<Delta> for Threshold {
    fn from(value: Delta) -> Threshold {
        Threshold { float: approximate(&value.standard), value }
    }
}

struct Bound {
    threshold: Threshold,
    reason: u32,
}

struct Form {
    terms: Vec<(u32, Int)>,
    floats: Vec<(u32, f64)>,
    bounds: [Option<Bound>; 2],
    slot: Option<u32>,
    is_queued: bool,
}

#[derive(Default)]
pub struct Simplex {
    forms: Vec<Form>,
    basis: Basis,
    /// The nonbasic form in each slot, and its value, which is within its bounds.
    slots: Vec<(FormId, Delta)>,
    point: Vec<Threshold>,
    forms_with: Vec<Vec<FormId>>,
    /// Holds every violated form.
    suspects: BinaryHeap<Reverse<FormId>>,
    replaced: Vec<(FormId, Side, Option<Bound>)>,
    conflict: Vec<u32>,
}

impl Simplex {
    /// Returns the variable's number, and the form that is just this variable.
    pub fn add_variable(&mut self) -> (u32, FormId) {
        let var = self.point.len() as u32;
        self.point.push(Delta::default().into());
        self.forms_with.push(Vec::new());
        self.basis.add_variable();
        let form = self.add_form(vec![(var, Int::ONE)]);
        self.forms[form as usize].slot = Some(var);
        self.slots.push((form, Delta::default()));
        (var, form)
    }

    pub fn add_form(&mut self, terms: Vec<(u32, Int)>) -> FormId {
        let form = self.forms.len() as FormId;
        terms.iter().for_each(|(var, _)| self.forms_with[*var as usize].push(form));
        let floats = terms.iter().map(|(var, c)| (*var, approximate(&c.clone().into()))).collect();
        self.forms.push(Form { terms, floats, bounds: [None, None], slot: None, is_queued: false });
        form
    }

    pub fn terms(&self, form: FormId) -> &[(u32, Int)] {
        &self.forms[form as usize].terms
    }

    /// Every bound in force, with its reason.
    pub fn bounds(&self) -> impl Iterator<Item = (FormId, Side, &Delta, u32)> {
        (0..).zip(&self.forms).flat_map(|(id, form)| {
            [Side::Lower, Side::Upper].into_iter().filter_map(move |side| {
                let bound = form.bounds[side as usize].as_ref()?;
                Some((id, side, &bound.threshold.value, bound.reason))
            })
        })
    }

    /// The reasons of bounds that cannot hold together, after a failed restriction or check.
    pub fn conflict(&self) -> &[u32] {
        &self.conflict
    }

    pub fn checkpoint(&self) -> usize {
        self.replaced.len()
    }

    pub fn backtrack(&mut self, checkpoint: usize) {
        for (form, side, bound) in self.replaced.drain(checkpoint..).rev() {
            self.forms[form as usize].bounds[side as usize] = bound;
        }
    }

    pub fn variable_value(&self, var: u32) -> &Delta {
        &self.point[var as usize].value
    }

    pub fn value(&self, form: FormId) -> Delta {
        let form = &self.forms[form as usize];
        if let Some(slot) = form.slot {
            return self.slots[slot as usize].1.clone();
        }
        let mut sum = Delta::default();
        for (var, coefficient) in &form.terms {
            sum.add_scaled(&coefficient.clone().into(), self.variable_value(*var));
        }
        sum
    }

    /// The form's value less the threshold as a float, and a bound on that figure's error.
    #[inline]
    pub fn distance(&self, form: FormId, threshold: &Threshold) -> (f64, f64) {
        let floats = &self.forms[form as usize].floats;
        let (mut sum, mut size) = (-threshold.float, threshold.float.abs());
        for &(var, coefficient) in floats {
            let term = coefficient * self.point[var as usize].float;
            sum += term;
            size += term.abs();
        }
        (sum, size * f64::EPSILON * (floats.len() + 16) as f64)
    }

    /// Exact; floats answer only when their error bound leaves no doubt.
    #[inline]
    pub fn compare(&self, form: FormId, threshold: &Threshold) -> Ordering {
        match self.distance(form, threshold) {
            (distance, error) if distance > error => Ordering::Greater,
            (distance, error) if distance < -error => Ordering::Less,
            _ => self.value(form).cmp(&threshold.value),
        }
    }

    /// Adds a bound. Returns false if it contradicts the form's other one.
    pub fn restrict(&mut self, id: FormId, side: Side, threshold: &Threshold, reason: u32) -> bool {
        let form = &mut self.forms[id as usize];
        let is_beyond = |value: &Delta| value.cmp(&threshold.value) == side.beyond();
        if form.bounds[side as usize].as_ref().is_some_and(|old| !is_beyond(&old.threshold.value)) {
            return true;
        }
        if let Some(other) = &form.bounds[side.opposite() as usize]
            && is_beyond(&other.threshold.value)
        {
            self.conflict = vec![other.reason, reason];
            return false;
        }
        let old =
            form.bounds[side as usize].replace(Bound { threshold: threshold.clone(), reason });
        self.replaced.push((id, side, old));
        match form.slot {
            Some(slot) if is_beyond(&self.slots[slot as usize].1) => {
                let step = threshold.value.minus(&self.slots[slot as usize].1);
                self.shift(slot, &step);
                self.slots[slot as usize].1 = threshold.value.clone();
            }
            Some(_) => {}
            None => self.suspect(id),
        }
        true
    }

    /// Moves to a point within all bounds, or returns false.
    pub fn check(&mut self, budget: &Budget) -> Limited<bool> {
        // Past this many pivots, Bland's rule takes over and guarantees an end.
        let mut patience = 20 + 4 * self.slots.len();
        while let Some(&Reverse(form)) = self.suspects.peek() {
            let Some((side, target)) = self.violation(form) else {
                self.suspects.pop();
                self.forms[form as usize].is_queued = false;
                continue;
            };
            let row = self.basis.express(self.terms(form));
            let Some(slot) = self.entering(&row, side, patience == 0) else {
                self.explain(form, side, &row);
                return Ok(false);
            };
            let mut step = Delta::default();
            step.add_scaled(&row.rate(slot).reciprocal(), &target.minus(&self.value(form)));
            self.shift(slot, &step);
            let written = self.basis.exchange(slot, &row);
            let (leaver, _) = std::mem::replace(&mut self.slots[slot as usize], (form, target));
            self.forms[leaver as usize].slot = None;
            self.forms[form as usize].slot = Some(slot);
            self.suspect(leaver);
            patience = patience.saturating_sub(1);
            budget.spend(2 + written as u64 / 16)?;
        }
        Ok(true)
    }

    /// The variables' values, with the infinitesimal made small enough for every bound.
    pub fn rational_point(&self) -> Vec<Rat> {
        let mut delta = Rat::ONE;
        if self.point.iter().any(|coordinate| !coordinate.value.infinitesimal.is_zero()) {
            for (form, _, bound, _) in self.bounds() {
                let room = self.value(form).minus(bound);
                if room.standard.sign() == room.infinitesimal.sign().reverse() {
                    while room.infinitesimal.abs() * &delta > room.standard.abs() {
                        delta = delta / Rat::from(2);
                    }
                }
            }
        }
        self.point.iter().map(|coordinate| coordinate.value.at(&delta)).collect()
    }

    fn suspect(&mut self, id: FormId) {
        let form = &mut self.forms[id as usize];
        if !form.is_queued && form.slot.is_none() && form.bounds.iter().any(Option::is_some) {
            form.is_queued = true;
            self.suspects.push(Reverse(id));
        }
    }

    fn violation(&self, form: FormId) -> Option<(Side, Delta)> {
        [Side::Lower, Side::Upper].into_iter().find_map(|side| {
            let threshold = &self.forms[form as usize].bounds[side as usize].as_ref()?.threshold;
            (self.compare(form, threshold) == side.beyond())
                .then(|| (side, threshold.value.clone()))
        })
    }

    /// The bound that a slot would run into while it repairs a violation on `side`.
    fn obstacle(&self, slot: u32, coefficient: &Int, side: Side) -> Option<&Bound> {
        let heading = if coefficient.is_positive() { side.opposite() } else { side };
        self.forms[self.slots[slot as usize].0 as usize].bounds[heading as usize].as_ref()
    }

    fn entering(&self, row: &Combination, side: Side, by_index: bool) -> Option<u32> {
        let movable = row.terms.iter().filter_map(|(slot, coefficient)| {
            let (form, value) = &self.slots[*slot as usize];
            let obstacle = self.obstacle(*slot, coefficient, side);
            if obstacle.is_some_and(|bound| bound.threshold.value == *value) {
                return None;
            }
            let cost = (obstacle.is_some(), self.basis.reach(*slot));
            Some(((!by_index).then_some(cost), *form, *slot))
        });
        movable.min().map(|(_, _, slot)| slot)
    }

    fn explain(&mut self, form: FormId, side: Side, row: &Combination) {
        let violated = self.forms[form as usize].bounds[side as usize].as_ref();
        let obstacles = row.terms.iter().filter_map(|(slot, c)| self.obstacle(*slot, c, side));
        self.conflict = obstacles.chain(violated).map(|bound| bound.reason).collect();
    }

    /// Updates the point for a change of `step` in one slot.
    fn shift(&mut self, slot: u32, step: &Delta) {
        for (var, rate) in self.basis.column(slot) {
            let coordinate = &mut self.point[var as usize];
            coordinate.value.add_scaled(&rate, step);
            coordinate.float = approximate(&coordinate.value.standard);
            for place in 0..self.forms_with[var as usize].len() {
                self.suspect(self.forms_with[var as usize][place]);
            }
        }
    }
}
