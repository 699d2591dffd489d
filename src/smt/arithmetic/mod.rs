//! Linear arithmetic as the search's theory. Each atom is an upper bound on a linear form.

mod assumed_values;
mod integrality;

use self::assumed_values::AssumedValues;
use self::integrality::Branches;
use super::sat::{Conclusion, Consistency, Lit, Sat, Theory};
use crate::algebra::{Int, Rat};
use crate::budget::{Budget, Limited};
use crate::formula::{Monomial, Poly};
use crate::hash::Map;
use crate::integer::Valuation;
use crate::linear::{Delta, FormId, Side, Simplex, Threshold};

/// What an infinitesimal counts for in a float that only guides.
const SMALL: f64 = 1e-7;
const STEPS_PER_TERM: u64 = 16;

struct BoundAtom {
    form: FormId,
    /// The bound when the atom is true, and the lower bound when it is false.
    upper: Threshold,
    lower: Threshold,
}

impl BoundAtom {
    fn bound(&self, lit: Lit) -> (Side, &Threshold) {
        if lit.is_negated() { (Side::Lower, &self.lower) } else { (Side::Upper, &self.upper) }
    }
}

#[derive(Default)]
pub struct Arithmetic {
    simplex: Simplex,
    /// By simplex variable.
    monomials: Vec<Monomial>,
    numbers: Map<Monomial, u32>,
    integers: Vec<u32>,
    branches: Branches,
    bounded: Vec<FormId>,
    assumed_values: AssumedValues,
    /// By form: its atoms' nodes, from the lowest bound up.
    sorted_atoms: Vec<Vec<usize>>,
    /// By node.
    atoms: Vec<Option<Box<BoundAtom>>>,
    /// The true literals, and for each level their count and the simplex's checkpoint at its start.
    assigned: Vec<Lit>,
    levels: Vec<(usize, usize)>,
}

impl Arithmetic {
    /// Every unknown so far, in the order of arrival.
    pub fn monomials(&self) -> &[Monomial] {
        &self.monomials
    }

    fn number_of(&mut self, monomial: &Monomial) -> u32 {
        if let Some(&number) = self.numbers.get(monomial) {
            return number;
        }
        let number = self.simplex.add_variable();
        self.numbers.insert(monomial.clone(), number);
        self.monomials.push(monomial.clone());
        if monomial.is_integral() {
            self.integers.push(number);
        }
        number
    }

    /// Moves an unknown to `value`, unless a bound or the basis holds it.
    pub fn suggest(&mut self, monomial: &Monomial, value: Rat) {
        let number = self.number_of(monomial);
        self.simplex.suggest(number, value);
    }

    /// The primitive form of an integer polynomial's variable terms, and the factor taken out.
    fn form_of(&mut self, poly: &Poly) -> (FormId, Int) {
        let terms = poly.variable_terms();
        let content = poly.variable_content();
        let scaled =
            |(m, c): &(Monomial, Rat)| (self.number_of(m), c.numerator().div_exact(&content));
        let key = terms.iter().map(scaled).collect();
        (self.simplex.add_form(key), content)
    }

    /// The literal for `poly <= 0`, or `poly < 0`, where `poly` is that of a canonical atom.
    pub fn at_most_zero(&mut self, poly: &Poly, is_strict: bool, sat: &mut Sat) -> Lit {
        let (form, content) = self.form_of(poly);
        let limit = Rat::new(-poly.constant_term().numerator(), content);
        let shift = i32::from(is_strict);
        let (upper, lower) = if poly.is_integral() {
            let limit = limit - Rat::from(shift);
            (Delta::new(limit.clone(), 0), Delta::new(limit + Rat::ONE, 0))
        } else {
            (Delta::new(limit.clone(), -shift), Delta::new(limit, 1 - shift))
        };
        self.sorted_atoms.resize(self.sorted_atoms.len().max(form as usize + 1), Vec::new());
        let sorted = &self.sorted_atoms[form as usize];
        let place = match sorted
            .binary_search_by(|&n| self.atom(n).map(|c| &c.upper.value).cmp(&Some(&upper)))
        {
            Ok(place) => return Lit::new(sorted[place], false),
            Err(place) => place,
        };
        let lit = sat.add_atom();
        sat.owe(STEPS_PER_TERM * (2 + poly.terms().len() as u64));
        if let Some(&below) = place.checked_sub(1).map(|place| &sorted[place]) {
            sat.add_clause([Lit::new(below, true), lit]);
        }
        if let Some(&above) = sorted.get(place) {
            sat.add_clause([!lit, Lit::new(above, false)]);
        }
        self.sorted_atoms[form as usize].insert(place, lit.node());
        self.add_atom(lit.node(), form, upper, lower);
        lit
    }

    fn add_atom(&mut self, node: usize, form: FormId, upper: Delta, lower: Delta) {
        self.atoms.resize_with(node, || None);
        self.atoms.push(Some(Box::new(BoundAtom {
            form,
            upper: upper.into(),
            lower: lower.into(),
        })));
    }

    #[inline]
    fn atom(&self, node: usize) -> Option<&BoundAtom> {
        self.atoms.get(node)?.as_deref()
    }

    /// The other bounds on the same form that `lit` implies, nearest first.
    pub fn weaker(&self, lit: Lit) -> Vec<Lit> {
        let sorted =
            self.atom(lit.node()).map_or(&[][..], |atom| &self.sorted_atoms[atom.form as usize]);
        let mut bounds: Vec<_> = sorted.iter().map(|&n| Lit::new(n, lit.is_negated())).collect();
        if lit.is_negated() {
            bounds.reverse();
        }
        bounds.into_iter().skip_while(|&bound| bound != lit).skip(1).collect()
    }

    /// Roughly how far the current point is from the atom's boundary.
    pub fn clearance(&self, node: usize) -> f64 {
        let Some(atom) = self.atom(node) else { return 0.0 };
        let (distance, _) = self.simplex.distance(atom.form, &atom.upper);
        if distance.is_finite() { distance.abs() + SMALL } else { 1.0 }
    }

    /// The value of each of [`Arithmetic::monomials`].
    pub fn point(&self) -> Vec<Rat> {
        self.simplex.rational_point()
    }

    /// The value at a [`Arithmetic::point`] of a polynomial whose monomials all have numbers.
    pub fn evaluate(&self, poly: &Poly, point: &[Rat]) -> Rat {
        let terms = poly.variable_terms().iter();
        terms.fold(poly.constant_term(), |sum, (m, c)| sum + c * &point[self.numbers[m] as usize])
    }

    pub fn valuation(&self) -> Valuation {
        Valuation(self.monomials.iter().cloned().zip(self.point()).collect())
    }

    fn consistency(&mut self, is_consistent: bool) -> Consistency {
        if is_consistent {
            return Ok(());
        }
        let conflict: Vec<_> = self.simplex.conflict().iter().map(|&reason| Lit(reason)).collect();
        self.assumed_values.note(&conflict);
        Err(conflict)
    }

    /// Returns false on a conflict.
    fn restrict(&mut self, lit: Lit) -> bool {
        match self.atoms.get(lit.node()) {
            Some(Some(atom)) => {
                let (side, threshold) = atom.bound(lit);
                self.simplex.restrict(atom.form, side, threshold, lit.0)
            }
            _ => self
                .assumed_values
                .bounds(lit)
                .all(|(form, side, at)| self.simplex.restrict(form, side, at, lit.0)),
        }
    }
}

impl Theory for Arithmetic {
    fn assign(&mut self, lit: Lit) -> Consistency {
        let is_consistent = self.restrict(lit);
        if is_consistent {
            self.assigned.push(lit);
        }
        self.consistency(is_consistent)
    }

    fn check(&mut self, budget: &Budget) -> Limited<Consistency> {
        let is_consistent = self.simplex.check(budget)?;
        Ok(self.consistency(is_consistent))
    }

    fn conclude(&mut self, next_node: usize, budget: &Budget) -> Limited<Conclusion> {
        self.enforce_integrality(next_node, budget)
    }

    fn version(&self) -> u64 {
        self.simplex.version()
    }

    fn open_level(&mut self) {
        self.levels.push((self.assigned.len(), self.simplex.checkpoint()));
    }

    fn backtrack(&mut self, level: usize) {
        let (assigned, checkpoint) = self.levels[level];
        self.assigned.truncate(assigned);
        self.simplex.backtrack(checkpoint);
        self.levels.truncate(level);
    }

    fn current(&self, node: usize) -> Option<bool> {
        let BoundAtom { form, upper, lower } = self.atom(node)?;
        // A value may lie between the two thresholds, less than a whole infinitesimal from each.
        Some(if upper.value.infinitesimal.is_zero() {
            self.simplex.compare(*form, upper).is_le()
        } else {
            self.simplex.compare(*form, lower).is_lt()
        })
    }
}
