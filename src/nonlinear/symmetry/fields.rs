//! The affine vector fields whose flows keep a formula true, by linear algebra.
//!
//! Let the derivative of each equation along a field be a combination of the equations, with constant
//! coefficients. Then they solve a linear differential equation, and stay zero. Let that of any other
//! polynomial be a multiple of itself, plus such a combination. Then it changes by a positive factor.
//! Both conditions are linear in the field's coefficients.

use std::collections::{BTreeMap, BTreeSet};

use crate::algebra::{Echelon, Rat, SparseVector};
use crate::budget::{Budget, Limited};
use crate::formula::{Formula, Monomial, Poly, Var};
use crate::hash::Map;
use crate::nonlinear::polys::{derivative, has_any, split_equations};

/// The velocity of each variable that moves. It has degree one at most.
pub struct Field(pub BTreeMap<Var, Poly>);

impl Field {
    /// The derivative of a polynomial of degree one at most.
    pub fn rate(&self, form: &Poly) -> Poly {
        let rates = form.terms().iter().filter_map(|(monomial, value)| {
            Some(self.0.get(monomial.as_var()?)?.scale(value).into_terms())
        });
        Poly::from_terms(rates.flatten())
    }
}

/// A place in a column of the system. Those that record its unknowns come last.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Place {
    /// A monomial of one polynomial's derivative.
    Term(usize),
    Unknown(usize),
}

/// A basis of the fields that move only `vars`, each by variables with which it shares an atom.
pub fn symmetries(vars: &[Var], body: &Formula, budget: &Budget) -> Limited<Vec<Field>> {
    let (atoms, equations) = (body.atoms(), split_equations(body).0);
    let polys = atoms.iter().filter_map(|atom| Some(atom.as_atom()?.0));
    let polys: Vec<_> = polys.filter(|poly| has_any(poly, vars)).collect();
    let mut numbers: Map<(usize, Monomial), usize> = Map::default();
    let mut entries = |owner: usize, poly: &Poly, factor: &Monomial| {
        budget.spend(1 + (poly.terms().len() * (2 + poly.degree() as usize / 4) / 4) as u64)?;
        let entry = |(monomial, value): &(Monomial, Rat)| {
            let powers = monomial.powers().iter().chain(factor.powers()).cloned();
            let next = numbers.len();
            let number = numbers.entry((owner, Monomial::from_powers(powers))).or_insert(next);
            (Place::Term(*number), value.clone())
        };
        Ok(poly.terms().iter().map(entry).collect::<SparseVector<_>>())
    };
    let (mut span, one) = (Echelon::default(), Monomial::default());
    let mut slopes: BTreeMap<Var, Vec<(usize, Poly)>> = BTreeMap::new();
    // A variable, and the monomial in its velocity. Translations come first, and so come out plain.
    let mut unknowns: BTreeSet<(Option<Var>, Var)> = BTreeSet::new();
    for (owner, &poly) in polys.iter().enumerate() {
        for allowed in equations.iter().filter(|e| e.degree() <= poly.degree()).chain([poly]) {
            span.insert(entries(owner, allowed, &one)?, budget)?;
        }
        let symbols = poly.distinct_vars();
        for var in symbols.iter().filter(|symbol| vars.contains(symbol)) {
            budget.spend((symbols.len() + poly.terms().len()) as u64 / 4)?;
            slopes.entry(var.clone()).or_default().push((owner, derivative(poly, var)));
            let factors = symbols.iter().cloned().map(Some).chain([None]);
            unknowns.extend(factors.map(|factor| (factor, var.clone())));
        }
    }
    let with_monomial =
        |(factor, var): (Option<Var>, Var)| (var, factor.map_or(one.clone(), Monomial::from));
    let unknowns: Vec<_> = unknowns.into_iter().map(with_monomial).collect();
    let mut fields = Vec::new();
    for (number, (var, factor)) in unknowns.iter().enumerate() {
        let mut column = SparseVector::from([(Place::Unknown(number), Rat::ONE)]);
        for (owner, slope) in &slopes[var] {
            column.extend(entries(*owner, slope, factor)?);
        }
        span.reduce(&mut column, budget)?;
        if matches!(column.keys().next(), Some(Place::Term(_))) {
            span.insert(column, budget)?;
            continue;
        }
        let mut velocities: BTreeMap<Var, Poly> = BTreeMap::new();
        for (place, value) in column {
            let Place::Unknown(number) = place else { unreachable!("terms come first") };
            let (var, factor) = unknowns[number].clone();
            *velocities.entry(var).or_default() += &Poly::from_terms([(factor, value)]);
        }
        fields.push(Field(velocities));
    }
    Ok(fields)
}
