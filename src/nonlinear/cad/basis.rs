//! The irreducible polynomials of one decomposition, each projected at most once.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::sync::{Arc, Mutex};

use super::pruning::Bounds;
use crate::algebra::{Coordinate, Multi, irreducible_roots};
use crate::budget::{Budget, Limited, Memo};
use crate::formula::{Formula, Numbering, Poly, Var};
use crate::hash::{Map, fingerprint};
use crate::parallel::lock;
use crate::stats::Counter;

struct Irreducible {
    poly: Multi,
    /// Level, weight and fingerprint: an order that owes nothing to thread timing.
    key: (usize, u64, u64),
    coefficients: Vec<Multi>,
    roots: Memo<Vec<Coordinate>>,
    avoids_box: Memo<bool>,
}

/// An irreducible polynomial of a [`Basis`]. Lower levels sort first, then simpler polynomials.
#[derive(Clone)]
pub struct Factor(Arc<Irreducible>);

impl Factor {
    /// The number of its main variable.
    pub fn level(&self) -> usize {
        self.0.key.0
    }

    /// How costly it is to project and to read.
    pub fn weight(&self) -> u64 {
        self.0.key.1
    }

    /// Its coefficients other than zero in the main variable, the leading one first.
    pub fn coefficients(&self) -> &[Multi] {
        &self.0.coefficients
    }

    /// Whether its roots stay bounded over any bounded set.
    pub fn is_monic(&self) -> bool {
        self.coefficients()[0].is_constant()
    }

    /// Whether it has no zero within the [`Bounds`] of its basis.
    pub fn avoids_box(&self) -> &Memo<bool> {
        &self.0.avoids_box
    }

    /// The roots of a factor in one variable.
    pub fn own_roots(&self, budget: &Budget) -> Limited<Vec<Coordinate>> {
        self.0.roots.get(budget, |budget| irreducible_roots(self.0.poly.clone(), budget))
    }
}

impl Deref for Factor {
    type Target = Multi;
    fn deref(&self) -> &Multi {
        &self.0.poly
    }
}

impl PartialEq for Factor {
    fn eq(&self, other: &Factor) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Factor {}

impl Hash for Factor {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.key.2);
    }
}

impl Ord for Factor {
    fn cmp(&self, other: &Factor) -> Ordering {
        if self == other {
            return Ordering::Equal;
        }
        self.0.key.cmp(&other.0.key).then_with(|| self.0.poly.cmp(&other.0.poly))
    }
}

impl PartialOrd for Factor {
    fn partial_cmp(&self, other: &Factor) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// A polynomial that comes from factors, in their main variable.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Derived {
    /// By its place in [`Factor::coefficients`].
    Coefficient(Factor, usize),
    Derivative(Factor),
    Discriminant(Factor),
    Resultant(Factor, Factor),
}

impl Derived {
    /// The resultant, unless both are the same factor.
    pub fn resultant(a: &Factor, b: &Factor) -> Option<Derived> {
        (a != b).then(|| Derived::Resultant(a.min(b).clone(), a.max(b).clone()))
    }

    fn is_heavy(&self) -> bool {
        match self {
            Derived::Coefficient(..) | Derived::Derivative(_) => false,
            Derived::Discriminant(a) => a.term_count() * a.degree() > 60,
            Derived::Resultant(a, b) => {
                a.term_count() * b.degree() + b.term_count() * a.degree() > 120
            }
        }
    }
}

type Factors = Arc<[Factor]>;

pub struct Basis {
    numbering: Numbering,
    pub bounds: Bounds,
    factors: Mutex<Map<Multi, Factor>>,
    derived: Mutex<Map<Derived, Arc<Memo<Factors>>>>,
    /// Those of `derived` that were not yet paid for at the last commit, and have been asked for.
    recent: Mutex<Vec<Arc<Memo<Factors>>>>,
}

impl Basis {
    /// `vars` come in the order of lifting.
    pub fn new(vars: Vec<Var>) -> Basis {
        Basis {
            numbering: Numbering::new(vars),
            bounds: Bounds::default(),
            factors: Mutex::default(),
            derived: Mutex::default(),
            recent: Mutex::default(),
        }
    }

    /// Lets the bounds in `body` prune the projection.
    pub fn bounded_by(self, body: &Formula, budget: &Budget) -> Limited<Basis> {
        Ok(Basis { bounds: Bounds::of(body, &self, budget)?, ..self })
    }

    /// Marks a point at which no thread is at work, for [`Basis::roll_back`].
    pub fn commit(&self) {
        lock(&self.recent).clear();
    }

    /// Charges again for whatever threads may have computed since the last commit. How far each had
    /// got when the fuel ran out is a matter of timing, and must not change what later work costs.
    pub fn roll_back(&self) {
        lock(&self.recent).drain(..).for_each(|memo| memo.charge_again());
        for factor in lock(&self.factors).values() {
            factor.0.roots.charge_again();
            factor.0.avoids_box.charge_again();
        }
    }

    pub fn multi(&self, poly: &Poly) -> Multi {
        self.numbering.multi(poly)
    }

    pub fn poly(&self, factor: &Factor) -> Poly {
        self.numbering.poly(factor)
    }

    /// The factors of `poly`, with their multiplicities.
    pub fn factor(&self, poly: &Multi, budget: &Budget) -> Limited<Vec<(Factor, u32)>> {
        let factors = poly.factors(budget)?.into_iter();
        Ok(factors.map(|(poly, multiplicity)| (self.intern(poly, budget), multiplicity)).collect())
    }

    fn intern(&self, poly: Multi, budget: &Budget) -> Factor {
        debug_assert!(!poly.is_constant() && poly.leading_sign().is_gt());
        let mut factors = lock(&self.factors);
        let entry = factors.entry(poly).or_insert_with_key(|poly| {
            budget.stats().add(Counter::ProjectionFactors, 1);
            let size = poly.total_degree().saturating_mul(poly.degree() + poly.term_count());
            // Weights are added up.
            let size = size.min(1 << 28);
            let weight = 8 * size as u64 + u64::from(poly.length_bits().ilog2());
            Factor(Arc::new(Irreducible {
                key: (poly.vars()[0], weight, fingerprint(poly)),
                coefficients: poly.coefficients().into_iter().map(|(_, poly)| poly).collect(),
                poly: poly.clone(),
                roots: Memo::default(),
                avoids_box: Memo::default(),
            }))
        });
        entry.clone()
    }

    /// The factors of a derived polynomial.
    pub fn derive(&self, derived: &Derived, budget: &Budget) -> Limited<Factors> {
        let slot = lock(&self.derived).entry(derived.clone()).or_default().clone();
        if !slot.is_paid() {
            lock(&self.recent).push(slot.clone());
        }
        slot.get(budget, |budget| {
            let poly = match derived {
                Derived::Coefficient(factor, place) => factor.coefficients()[*place].clone(),
                Derived::Derivative(factor) => factor.derivative(factor.level()),
                Derived::Discriminant(a) if a.degree() > 1 && a.vars().len() > 1 => {
                    a.discriminant(budget)?
                }
                Derived::Resultant(a, b) if a.vars().len() + b.vars().len() > 2 => {
                    a.resultant(b, a.level(), budget)?
                }
                _ => Multi::default(),
            };
            Ok(self.factor(&poly, budget)?.into_iter().map(|(factor, _)| factor).collect())
        })
    }

    /// The distinct factors of them all, in order.
    pub fn derive_all(&self, mut all: Vec<Derived>, budget: &Budget) -> Limited<Vec<Factor>> {
        budget.spend(1 + all.len() as u64 / 2)?;
        all.sort_unstable();
        all.dedup();
        let is_new = |derived: &&Derived| !lock(&self.derived).contains_key(*derived);
        let heavy: Vec<_> = all.iter().filter(|one| one.is_heavy()).filter(is_new).collect();
        budget.try_map(heavy, |derived| self.derive(derived, budget))?;
        let mut factors = Vec::new();
        for derived in &all {
            factors.extend_from_slice(&self.derive(derived, budget)?);
        }
        factors.sort_unstable();
        factors.dedup();
        Ok(factors)
    }
}
