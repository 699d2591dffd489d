//! The inverse of the simplex basis: each variable as a sparse combination of the nonbasic forms.

use crate::algebra::{Int, Rat};

/// `sum(coefficient * slot) / denominator`, with ascending slots and a positive denominator.
#[derive(Clone, Debug)]
pub struct Combination {
    pub terms: Vec<(u32, Int)>,
    denominator: Int,
}

impl Combination {
    fn coefficient(&self, slot: u32) -> Option<&Int> {
        let place = self.terms.binary_search_by_key(&slot, |term| term.0).ok()?;
        Some(&self.terms[place].1)
    }

    /// How fast the combination grows with `slot`.
    pub fn rate(&self, slot: u32) -> Rat {
        self.coefficient(slot).map_or(Rat::ZERO, |c| Rat::new(c.clone(), self.denominator.clone()))
    }

    /// Collects terms that may repeat a slot.
    fn collect(mut terms: Vec<(u32, Int)>, mut denominator: Int) -> Combination {
        terms.sort_by_key(|term| term.0);
        terms.dedup_by(|next, kept| {
            let same = next.0 == kept.0;
            if same {
                kept.1 += &next.1;
            }
            same
        });
        terms.retain(|term| !term.1.is_zero());
        let content = Int::content([&denominator].into_iter().chain(terms.iter().map(|t| &t.1)));
        if !content.is_one() {
            terms.iter_mut().for_each(|term| term.1 = term.1.div_exact(&content));
            denominator = denominator.div_exact(&content);
        }
        Combination { terms, denominator }
    }
}

#[derive(Default)]
pub struct Basis {
    variables: Vec<Combination>,
    /// For each slot, the variables that depend on it, and perhaps some that no longer do.
    dependents: Vec<Vec<u32>>,
}

impl Basis {
    /// Adds a variable, in a slot of its own with the same number.
    pub fn add_variable(&mut self) {
        let index = self.variables.len() as u32;
        self.variables.push(Combination { terms: vec![(index, Int::ONE)], denominator: Int::ONE });
        self.dependents.push(vec![index]);
    }

    /// A linear form of the variables, in terms of the slots.
    pub fn express(&self, form: &[(u32, Int)]) -> Combination {
        let parts = form.iter().map(|(var, factor)| (&self.variables[*var as usize], factor));
        let denominator = parts.clone().fold(Int::ONE, |lcm, (part, _)| lcm.lcm(&part.denominator));
        let mut terms = Vec::with_capacity(parts.clone().map(|(part, _)| part.terms.len()).sum());
        for (part, factor) in parts {
            let factor = factor * denominator.div_exact(&part.denominator);
            terms.extend(part.terms.iter().map(|(slot, value)| (*slot, value * &factor)));
        }
        Combination::collect(terms, denominator)
    }

    /// Roughly how many variables a move of `slot` changes.
    pub fn reach(&self, slot: u32) -> usize {
        self.dependents[slot as usize].len()
    }

    /// The variables that depend on `slot`, each with its rate.
    pub fn column(&mut self, slot: u32) -> Vec<(u32, Rat)> {
        let dependents = &mut self.dependents[slot as usize];
        dependents.sort_unstable();
        dependents.dedup();
        dependents.retain(|&var| self.variables[var as usize].coefficient(slot).is_some());
        dependents.iter().map(|&var| (var, self.variables[var as usize].rate(slot))).collect()
    }

    /// Gives `slot` to the form that `row` expresses. Follows [`Basis::column`] for that slot, and
    /// returns the number of entries written.
    pub fn exchange(&mut self, slot: u32, row: &Combination) -> usize {
        let Some(pivot) = row.coefficient(slot) else { unreachable!("the row has its pivot") };
        let mut written = 0;
        for var in self.dependents[slot as usize].clone() {
            let old = &self.variables[var as usize];
            let Some(share) = old.coefficient(slot) else { continue };
            let share = if pivot.is_negative() { -share } else { share.clone() };
            let (scale, minus_share) = (pivot.abs(), -&share);
            let mut terms = Vec::with_capacity(old.terms.len() + row.terms.len());
            terms.extend(old.terms.iter().map(|(at, value)| (*at, value * &scale)));
            terms.extend(row.terms.iter().map(|(at, value)| (*at, value * &minus_share)));
            terms.push((slot, share * &row.denominator));
            for (other, _) in row.terms.iter().filter(|term| old.coefficient(term.0).is_none()) {
                self.dependents[*other as usize].push(var);
            }
            written += terms.len();
            self.variables[var as usize] = Combination::collect(terms, &old.denominator * scale);
        }
        written
    }
}
