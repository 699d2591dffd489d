//! Between atoms and rows. Each monomial is one column, whatever it is made of.

use super::projection::Schedule;
use super::row::{Kind, Row};
use super::system::System;
use crate::algebra::{Int, Rat};
use crate::budget::{Budget, Limited};
use crate::formula::{Features, Formula, Monomial, Poly, Relation, Var};
use crate::hash::{Map, Set};
use crate::parallel;

/// The fewest rows that are worth handing to another thread.
const GRAIN: usize = 1000;

/// Whether the formula is an atom that a row can hold.
pub fn is_constraint(formula: &Formula) -> bool {
    formula.as_atom().is_some_and(|(_, relation)| relation != Relation::Ne)
}

/// Whether it bounds an integer or the difference of two. Such rows stay so under elimination, and
/// their matrix is totally unimodular, so they can be treated as rows over the reals.
pub fn is_difference(constraint: &Formula) -> bool {
    let Some((poly, _)) = constraint.as_atom() else { return false };
    poly.is_integral()
        && !constraint.has(Features::COMPOUND | Features::NONLINEAR)
        && match poly.variable_terms() {
            [_] => true,
            [(_, a), (_, b)] => *a == Rat::ONE && *b == -Rat::ONE,
            _ => false,
        }
}

/// Numbers the monomials of some constraints, in the monomials' order.
pub struct Columns {
    monomials: Vec<Monomial>,
    numbers: Map<Monomial, u32>,
}

impl Columns {
    pub fn of(constraints: &[Formula]) -> Columns {
        let distinct = parallel::map(&parallel::slices(constraints, GRAIN), 1, |slice| {
            let polys = slice.iter().filter_map(Formula::as_atom);
            let terms = polys.flat_map(|(poly, _)| poly.variable_terms());
            terms.map(|(monomial, _)| monomial).collect::<Set<_>>()
        });
        let union = |mut all: Set<_>, more| {
            all.extend(more);
            all
        };
        let distinct = distinct.into_iter().reduce(union).unwrap_or_default();
        let mut monomials: Vec<_> = distinct.into_iter().cloned().collect();
        parallel::sort_by(&mut monomials, Ord::cmp);
        let numbers = monomials.iter().cloned().zip(0..).collect();
        Columns { monomials, numbers }
    }

    pub fn len(&self) -> usize {
        self.monomials.len()
    }

    pub fn number_of(&self, var: &Var) -> Option<u32> {
        self.numbers.get(&Monomial::from(var.clone())).copied()
    }

    pub fn monomial(&self, number: u32) -> &Monomial {
        &self.monomials[number as usize]
    }

    /// Each of `constraints` passes [`is_constraint`].
    pub fn system<'a>(&self, constraints: impl IntoIterator<Item = &'a Formula>) -> System {
        let atoms: Vec<_> = constraints.into_iter().filter_map(Formula::as_atom).collect();
        let terms = atoms.iter().flat_map(|(poly, _)| poly.variable_terms());
        let numbers: Vec<_> = terms.map(|(monomial, _)| self.numbers[monomial]).collect();
        let mut columns = numbers.clone();
        columns.sort_unstable();
        columns.dedup();
        let mut places = numbers.iter().map(|n| columns.partition_point(|other| other < n));
        let rows = atoms.iter().map(|&(poly, relation)| {
            let mut entries = vec![Int::ZERO; columns.len() + 1];
            for ((_, coefficient), place) in poly.variable_terms().iter().zip(&mut places) {
                entries[place] = coefficient.numerator().clone();
            }
            entries[columns.len()] = poly.constant_term().numerator().clone();
            if matches!(relation, Relation::Ge | Relation::Gt) {
                entries.iter_mut().for_each(|entry| *entry = -&*entry);
            }
            let is_integral = || poly.variable_terms().iter().all(|term| term.0.is_integral());
            let kind = match relation {
                Relation::Eq => Kind::Equal,
                Relation::Gt if is_integral() => {
                    entries[columns.len()] += &Int::ONE;
                    Kind::Weak
                }
                Relation::Lt | Relation::Gt => Kind::Strict,
                _ => Kind::Weak,
            };
            Row { entries, kind }
        });
        let rows = rows.collect();
        System::new(columns, rows)
    }

    pub fn atoms(&self, system: &System) -> Vec<Formula> {
        parallel::map(&system.rows, GRAIN, |row| self.atom(&system.columns, row))
    }

    pub fn poly(&self, columns: &[u32], row: &Row) -> Poly {
        let terms = row.support().map(|(at, value)| (self.monomial(columns[at]).clone(), value));
        let terms = terms.chain([(Monomial::default(), row.constant())]);
        Poly::from_terms(terms.map(|(term, value)| (term, Rat::from(value.clone()))))
    }

    pub(super) fn atom(&self, columns: &[u32], row: &Row) -> Formula {
        let relation = match row.kind {
            Kind::Equal => Relation::Eq,
            Kind::Weak => Relation::Le,
            Kind::Strict => Relation::Lt,
        };
        Formula::atom(self.poly(columns, row), relation)
    }
}

/// Eliminates real `vars` from a conjunction of constraints in which they occur only linearly.
pub fn project(constraints: &[Formula], vars: &[Var], budget: &Budget) -> Limited<Vec<Formula>> {
    let columns = Columns::of(constraints);
    let mut system = columns.system(constraints);
    let variables: Vec<_> = vars.iter().filter_map(|var| columns.number_of(var)).collect();
    system.eliminate(&variables, Schedule::Greedy, budget)?;
    Ok(columns.atoms(&system))
}
