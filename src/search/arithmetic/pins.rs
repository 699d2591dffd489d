//! A literal that holds some variables at given values, and the conflicts that it takes part in.

use super::Arithmetic;
use crate::algebra::{Int, Rat};
use crate::formula::{Formula, Monomial, Poly, Relation, Var};
use crate::linear::{Delta, FormId, Side, Threshold};
use crate::search::sat::Lit;

#[derive(Default)]
pub struct Pins {
    lit: Option<Lit>,
    values: Vec<(FormId, Threshold)>,
    conflicts: Vec<Vec<Lit>>,
}

impl Pins {
    /// The bounds that `lit` stands for, if it is the pinning one.
    pub fn bounds(&self, lit: Lit) -> impl Iterator<Item = (FormId, Side, &Threshold)> {
        let values = if self.lit == Some(lit) { &self.values[..] } else { &[] };
        values
            .iter()
            .flat_map(|(form, at)| [Side::Lower, Side::Upper].map(|side| (*form, side, at)))
    }

    pub fn note(&mut self, conflict: &[Lit]) {
        if self.lit.is_some_and(|lit| conflict.contains(&lit)) {
            self.conflicts.push(conflict.to_vec());
        }
    }
}

impl Arithmetic {
    /// Gives the fresh `lit` its meaning. Any earlier pinning literal is false by now.
    pub fn pin(&mut self, lit: Lit, values: Vec<(Var, Rat)>) {
        let bound = |(var, value): (Var, Rat)| {
            let terms = vec![(self.number_of(&var.into()), Int::ONE)];
            (self.simplex.add_form(terms), Delta::new(value, 0).into())
        };
        let values = values.into_iter().map(bound).collect();
        self.pins = Pins { lit: Some(lit), values, conflicts: Vec::new() };
    }

    /// The pinning literal, and each conjunction of atoms that was found not to fit its values.
    pub fn unpin(&mut self) -> (Option<Lit>, Vec<Vec<Formula>>) {
        let Pins { lit, conflicts, .. } = std::mem::take(&mut self.pins);
        let atoms =
            |conflict: Vec<Lit>| conflict.into_iter().filter_map(|l| self.atom(l)).collect();
        (lit, conflicts.into_iter().map(atoms).collect())
    }

    fn atom(&self, lit: Lit) -> Option<Formula> {
        let cut = self.cut(lit.node())?;
        let Delta { standard, infinitesimal } = &cut.upper.value;
        let terms = self.simplex.terms(cut.form).iter();
        let terms = terms.map(|(var, c)| (self.monomials[*var as usize].clone(), c.clone().into()));
        let poly = Poly::from_terms(terms.chain([(Monomial::default(), -standard)]));
        let relation = if infinitesimal.is_zero() { Relation::Le } else { Relation::Lt };
        Some(Formula::atom(poly, relation).negate_if(lit.is_negated()))
    }
}
