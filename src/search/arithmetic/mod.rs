//! Linear arithmetic as the search's theory. Each atom is an upper bound on a linear form.

mod integrality;
mod pins;

use self::integrality::Branches;
use self::pins::Pins;
use super::sat::{Conclusion, Consistency, Lit, Sat, Theory};
use crate::algebra::{Int, Rat};
use crate::budget::{Budget, Limited};
use crate::formula::{Monomial, Poly};
use crate::hash::Map;
use crate::integer::Valuation;
use crate::linear::{Delta, FormId, Side, Simplex, Threshold};

/// What an infinitesimal counts for in a float that only guides.
const SMALL: f64 = 1e-7;

struct Cut {
    form: FormId,
    /// The bound when the atom is true, and the lower bound when it is false.
    upper: Threshold,
    lower: Threshold,
}

impl Cut {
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
    pins: Pins,
    /// By form: its atoms' nodes, from the lowest bound up.
    ladders: Vec<Vec<usize>>,
    /// By node.
    cuts: Vec<Option<Box<Cut>>>,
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
        self.ladders.resize(self.ladders.len().max(form as usize + 1), Vec::new());
        let ladder = &self.ladders[form as usize];
        let place = match ladder
            .binary_search_by(|&n| self.cut(n).map(|c| &c.upper.value).cmp(&Some(&upper)))
        {
            Ok(place) => return Lit::new(ladder[place], false),
            Err(place) => place,
        };
        let lit = sat.add_input();
        if let Some(&below) = place.checked_sub(1).map(|place| &ladder[place]) {
            sat.add_clause([Lit::new(below, true), lit]);
        }
        if let Some(&above) = ladder.get(place) {
            sat.add_clause([!lit, Lit::new(above, false)]);
        }
        self.ladders[form as usize].insert(place, lit.node());
        self.add_cut(lit.node(), form, upper, lower);
        lit
    }

    fn add_cut(&mut self, node: usize, form: FormId, upper: Delta, lower: Delta) {
        self.cuts.resize_with(node, || None);
        self.cuts.push(Some(Box::new(Cut { form, upper: upper.into(), lower: lower.into() })));
    }

    #[inline]
    fn cut(&self, node: usize) -> Option<&Cut> {
        self.cuts.get(node)?.as_deref()
    }

    /// The other bounds on the same form that `lit` implies, nearest first.
    pub fn weaker(&self, lit: Lit) -> Vec<Lit> {
        let ladder = self.cut(lit.node()).map_or(&[][..], |cut| &self.ladders[cut.form as usize]);
        let mut rungs: Vec<_> = ladder.iter().map(|&n| Lit::new(n, lit.is_negated())).collect();
        if lit.is_negated() {
            rungs.reverse();
        }
        rungs.into_iter().skip_while(|&rung| rung != lit).skip(1).collect()
    }

    /// Roughly how far the current point is from the atom's boundary.
    pub fn clearance(&self, node: usize) -> f64 {
        let Some(cut) = self.cut(node) else { return 0.0 };
        let (distance, _) = self.simplex.distance(cut.form, &cut.upper);
        if distance.is_finite() { distance.abs() + SMALL } else { 1.0 }
    }

    pub fn valuation(&self) -> Valuation {
        Valuation(self.monomials.iter().cloned().zip(self.simplex.rational_point()).collect())
    }

    fn consistency(&mut self, is_consistent: bool) -> Consistency {
        if is_consistent {
            return Ok(());
        }
        let conflict: Vec<_> = self.simplex.conflict().iter().map(|&reason| Lit(reason)).collect();
        self.pins.note(&conflict);
        Err(conflict)
    }

    /// Returns false on a conflict.
    fn restrict(&mut self, lit: Lit) -> bool {
        match self.cuts.get(lit.node()) {
            Some(Some(cut)) => {
                let (side, threshold) = cut.bound(lit);
                self.simplex.restrict(cut.form, side, threshold, lit.0)
            }
            _ => self
                .pins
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
        self.cut(node).map(|cut| self.simplex.compare(cut.form, &cut.upper).is_le())
    }
}
