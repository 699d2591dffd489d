//! Turns a point in floats into an exact model.
//!
//! Most coordinates become nearby fractions. What is left is linear, or else has one unknown for each
//! equation and a small box for each unknown, so an exact method soon solves it.

use super::float::{FloatPoly, nearby_fraction, power};
use crate::algebra::Rat;
use crate::budget::{Budget, Limited};
use crate::formula::{Formula, Model, Poly, Relation, Term, Value, Var};
use crate::limits::{self, methods};
use crate::nonlinear::cad::{Decision, decide};
use crate::smt::Solver;
use crate::substitution::{Signs, condition};

/// In bits. Coarse fractions make a plain model, and meet bounds that leave no room.
const PRECISIONS: [u32; 5] = [2, 6, 12, 20, 32];

pub struct Guess<'a> {
    pub vars: &'a [Var],
    pub point: &'a [f64],
    /// They nearly hold at the point.
    pub literals: Vec<(Formula, &'a FloatPoly)>,
}

impl Guess<'_> {
    /// A model of the literals, if one is found near the point.
    pub fn make_exact(&self, budget: &Budget) -> Limited<Option<Model>> {
        let solve = |budget: &Budget| {
            let pivots = self.pivots(budget)?;
            let mut linear = Vec::new();
            for var in pivots.iter().copied().chain(0..self.vars.len()) {
                if !linear.contains(&var) && self.stays_linear(&linear, var, budget)? {
                    linear.push(var);
                }
            }
            let needs_roots = pivots.iter().any(|pivot| !linear.contains(pivot));
            for bits in PRECISIONS {
                let values: Vec<_> = self.point.iter().map(|&x| nearby_fraction(x, bits)).collect();
                let mut model = self.solve_linear(&values, &linear, budget)?;
                if model.is_none() && needs_roots && self.keeps_inequalities(&values, &pivots) {
                    model = self.solve_nearby(&values, &pivots, bits, budget)?;
                }
                if model.is_some() {
                    return Ok(model);
                }
            }
            Ok(None)
        };
        Ok(budget.attempt(&methods::DESCENT, limits::TRY_FUEL.fuel(), solve)?.flatten())
    }

    fn with_signs(&self) -> impl Iterator<Item = (&FloatPoly, Signs)> {
        self.literals.iter().filter_map(|(literal, poly)| Some((*poly, condition(literal)?.1)))
    }

    /// Whether no term has two factors among `unknowns` and `var`.
    fn stays_linear(&self, unknowns: &[usize], var: usize, budget: &Budget) -> Limited<bool> {
        let terms = || self.literals.iter().flat_map(|literal| &literal.1.terms);
        budget.spend(1 + terms().count() as u64 / 128)?;
        let mut own = terms().filter(|term| term.1.iter().any(|power| power.0 == var));
        Ok(own.all(|term| {
            term.1
                .iter()
                .all(|&(v, degree)| if v == var { degree == 1 } else { !unknowns.contains(&v) })
        }))
    }

    /// An unknown for each independent equation, by Gaussian elimination on the gradients. Those
    /// that keep the system linear or sparse are preferred.
    fn pivots(&self, budget: &Budget) -> Limited<Vec<usize>> {
        let (size, mut rows) = (self.vars.len(), Vec::new());
        let mut uses = vec![0.0; size];
        for (poly, _) in self.with_signs().filter(|own| own.1 == Signs::ZERO) {
            budget.spend(1 + size as u64 / 16)?;
            let mut row = vec![0.0; size];
            for (var, slope) in poly.gradient(self.point) {
                (row[var], uses[var]) = (slope, uses[var] + 1.0);
            }
            rows.push(row);
        }
        let mut pivots = Vec::new();
        while let Some(row) = rows.pop() {
            budget.spend(1 + (rows.len() * size / 256) as u64)?;
            let mut best = None;
            for var in (0..size).filter(|&var| row[var].abs() > 1e-7) {
                let bonus = if self.stays_linear(&pivots, var, budget)? { 1e3 } else { 1.0 };
                let merit = bonus * row[var].abs() / power(uses[var], 4);
                best = best.filter(|&(most, _)| most >= merit).or(Some((merit, var)));
            }
            let Some((_, pivot)) = best else { continue };
            for other in &mut rows {
                let factor = other[pivot] / row[pivot];
                other.iter_mut().zip(&row).for_each(|(entry, own)| *entry -= factor * own);
                other[pivot] = 0.0;
            }
            pivots.push(pivot);
        }
        Ok(pivots)
    }

    fn keeps_inequalities(&self, values: &[Rat], unknowns: &[usize]) -> bool {
        let mut point: Vec<_> = values.iter().map(Rat::to_f64).collect();
        unknowns.iter().for_each(|&var| point[var] = self.point[var]);
        self.with_signs().all(|(poly, signs)| {
            let value = poly.value(&point);
            signs == Signs::ZERO
                || signs.has(value.partial_cmp(&0.0).unwrap_or(value.total_cmp(&0.0)))
        })
    }

    /// The literals with `values` for all but the `unknowns`, and those values as a model.
    fn fix(
        &self,
        values: &[Rat],
        unknowns: &[usize],
        budget: &Budget,
    ) -> Limited<(Formula, Model)> {
        budget.spend(self.literals.iter().map(|literal| 2 + literal.1.cost() as u64).sum())?;
        let fixed = (0..self.vars.len()).filter(|var| !unknowns.contains(var));
        let fixed = fixed.map(|var| (self.vars[var].clone(), values[var].clone()));
        let terms = fixed.clone().map(|(var, value)| (var, Term::Number(Poly::constant(value))));
        let formula = Formula::and(self.literals.iter().map(|literal| literal.0.clone()));
        let symbols = fixed.map(|(var, value)| (var, value.into())).collect();
        Ok((formula.substitute(terms), Model { symbols, ..Model::default() }))
    }

    fn solve_linear(
        &self,
        values: &[Rat],
        unknowns: &[usize],
        budget: &Budget,
    ) -> Limited<Option<Model>> {
        let (rest, mut model) = self.fix(values, unknowns, budget)?;
        let mut solver = Solver::assuming(&rest);
        Ok(solver.check(&[], budget)?.then(|| {
            model.symbols.extend(solver.model().symbols);
            model
        }))
    }

    fn solve_nearby(
        &self,
        values: &[Rat],
        unknowns: &[usize],
        bits: u32,
        budget: &Budget,
    ) -> Limited<Option<Model>> {
        let (rest, mut model) = self.fix(values, unknowns, budget)?;
        let sides = unknowns.iter().flat_map(|&var| {
            let (centre, unknown) = (self.point[var], Poly::from(self.vars[var].clone()));
            let radius = (1.0 + centre.abs()) * power(0.5, bits / 2);
            [(Relation::Gt, centre - radius), (Relation::Lt, centre + radius)].map(|(side, end)| {
                Formula::compare(&unknown, side, &Poly::constant(nearby_fraction(end, bits)))
            })
        });
        let nearby = Formula::and(sides.chain([rest]));
        if nearby.is_false() {
            return Ok(None);
        }
        let Decision::Witness(witness) = decide(&nearby, budget)? else { return Ok(None) };
        let roots = witness.values(budget)?.into_iter();
        model.symbols.extend(roots.map(|(var, value)| (var, Value::Number(value))));
        Ok(Some(model))
    }
}
