//! A point between linear bounds: the greatest lower one, the least upper one, or their midpoint.

use std::cmp::Ordering;

use crate::algebra::{Int, Rat};
use crate::formula::{Extremum, Formula, Poly, Relation, Var};

/// A lower bound. An upper bound is kept as a lower bound on the variable's negation.
struct Bound {
    value: Poly,
    is_strict: bool,
}

/// What a conjunction says of one number.
#[derive(Default)]
pub struct Bounds {
    equation: Option<Poly>,
    lower: Vec<Bound>,
    upper: Vec<Bound>,
}

/// The coefficient of `var`, if that is the only way in which `poly` depends on it.
pub fn slope<'a>(poly: &'a Poly, var: &Var) -> Option<&'a Rat> {
    let has_var =
        |other: &&Var| *other == var || !other.is_symbol() && other.symbols().contains(var);
    poly.linear_coefficient(var).filter(|_| poly.vars().filter(has_var).count() == 1)
}

impl Bounds {
    /// `None` unless each of `literals` is an equation or an inequality with a [`slope`] in `var`.
    pub fn of(var: &Var, literals: &[Formula]) -> Option<Bounds> {
        let mut bounds = Bounds::default();
        for literal in literals {
            let (poly, relation) = literal.as_atom().filter(|atom| atom.1 != Relation::Ne)?;
            let slope = slope(poly, var)?;
            let root = Poly::from(var.clone()) - poly.scale(&slope.reciprocal());
            if relation == Relation::Eq {
                let root = if var.is_int() { root.floor() } else { root };
                let roots = bounds.equation.take().into_iter().chain([root]);
                bounds.equation = roots.min_by_key(|root| root.terms().len());
                continue;
            }
            let (side, value) = match relation.holds(slope.sign()) {
                true => (&mut bounds.lower, root),
                false => (&mut bounds.upper, -root),
            };
            side.push(match (var.is_int(), !relation.holds(Ordering::Equal)) {
                (false, is_strict) => Bound { value, is_strict },
                (true, true) => {
                    Bound { value: value.floor() + Poly::constant(1), is_strict: false }
                }
                (true, false) => Bound { value: -(-value).floor(), is_strict: false },
            });
        }
        keep_tightest(&mut bounds.lower);
        keep_tightest(&mut bounds.upper);
        Some(bounds)
    }

    /// How many constraints it takes to say that the bounds leave room.
    pub fn pairs(&self) -> usize {
        if self.equation.is_some() { 0 } else { self.lower.len() * self.upper.len() }
    }

    /// The lower bound and the upper one, if there is one of each.
    pub fn ends(&self) -> Option<[Poly; 2]> {
        let ([lower], [upper]) = (&self.lower[..], &self.upper[..]) else { return None };
        Some([lower.value.clone(), -&upper.value])
    }

    /// A value within the bounds, wherever there is one.
    pub fn point(&self) -> Poly {
        if let Some(root) = &self.equation {
            return root.clone();
        }
        let is_closed = |side: &[Bound]| !side.is_empty() && side.iter().all(|b| !b.is_strict);
        let (lower, upper) = (&self.lower[..], &self.upper[..]);
        if is_closed(lower) && !(is_closed(upper) && upper.len() < lower.len()) {
            return extremum(lower, false);
        }
        match (lower, upper) {
            _ if is_closed(upper) => extremum(upper, true),
            ([], []) => Poly::zero(),
            (_, []) => extremum(lower, false) + Poly::constant(1),
            ([], _) => extremum(upper, true) - Poly::constant(1),
            // Where the two meet, every bound that they touch is weak.
            _ => midpoint(extremum(lower, false), extremum(upper, true)),
        }
    }
}

pub fn midpoint(low: Poly, high: Poly) -> Poly {
    (low + high).into_scaled(&Rat::new(Int::ONE, 2.into()))
}

/// Leaves one of the bounds that differ by a constant.
fn keep_tightest(side: &mut Vec<Bound>) {
    side.sort_by(|a, b| {
        let tightness = |bound: &Bound| (bound.value.constant_term(), bound.is_strict);
        let direction = a.value.variable_terms().cmp(b.value.variable_terms());
        direction.then_with(|| tightness(b).cmp(&tightness(a)))
    });
    side.dedup_by(|next, kept| next.value.variable_terms() == kept.value.variable_terms());
}

/// The greatest lower bound, or the least upper one.
fn extremum(side: &[Bound], is_upper: bool) -> Poly {
    let wins = if is_upper { Relation::Le } else { Relation::Ge };
    let values = side.iter().map(|b| if is_upper { -&b.value } else { b.value.clone() });
    Extremum::among(values, wins).expect("there is a bound")
}
