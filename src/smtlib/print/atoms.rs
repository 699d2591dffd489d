//! How a reader likes comparisons: in order, and without minus signs.

use std::cmp::Ordering;
use std::sync::LazyLock;

use smallvec::SmallVec;

use crate::algebra::Rat;
use crate::formula::{Formula, Monomial, Poly, Relation, View};

/// The terms of one side of a comparison, in order. None has the coefficient zero.
pub type Side<'a> = SmallVec<[(&'a Monomial, Rat); 8]>;

static ONE: LazyLock<Monomial> = LazyLock::new(Monomial::default);

/// The two sides of `poly relation 0`, and the relation between them.
pub fn sides(poly: &Poly, mut relation: Relation) -> (Side<'_>, Relation, Side<'_>) {
    let (mut left, mut right) = (Side::new(), Side::new());
    for (monomial, coefficient) in poly.variable_terms() {
        let side = if coefficient.sign().is_gt() { &mut left } else { &mut right };
        side.push((monomial, coefficient.abs()));
    }
    let mut constant = poly.constant_term();
    if poly.is_integral() {
        // `x < y` reads better than `x + 1 <= y`, and `x >= 5` better than `x > 4`.
        let needs_no_constant = |value: &Rat| !right.is_empty() && constant == *value;
        if relation == Relation::Le && needs_no_constant(&Rat::ONE) {
            (relation, constant) = (Relation::Lt, Rat::ZERO);
        } else if relation == Relation::Gt && !needs_no_constant(&Rat::ZERO) {
            (relation, constant) = (Relation::Ge, constant - Rat::ONE);
        }
    }
    if constant.sign().is_gt() && !right.is_empty() {
        left.push((&ONE, constant));
    } else if !constant.is_zero() {
        right.push((&ONE, -constant));
    }
    (left, relation, right)
}

pub fn relation_name(relation: Relation) -> &'static str {
    match relation {
        Relation::Eq => "=",
        Relation::Ne => "distinct",
        Relation::Lt => "<",
        Relation::Le => "<=",
        Relation::Gt => ">",
        Relation::Ge => ">=",
    }
}

/// Booleans first. Then simple comparisons before long ones, earlier variables before later ones,
/// and low bounds before high ones.
pub fn reading_order(a: &Formula, b: &Formula) -> Ordering {
    match (a.view(), b.view()) {
        (View::Boolean(a, _), View::Boolean(b, _)) => a.cmp(b),
        (View::Atom(p, p_relation), View::Atom(q, q_relation)) => {
            let (s, t) = (p.variable_terms(), q.variable_terms());
            (p.degree(), s.len())
                .cmp(&(q.degree(), t.len()))
                .then_with(|| s.iter().map(|term| &term.0).cmp(t.iter().map(|term| &term.0)))
                .then_with(|| s.cmp(t))
                .then_with(|| q.constant_term().cmp(&p.constant_term()))
                .then(p_relation.cmp(&q_relation))
        }
        (View::Boolean(..), _) => Ordering::Less,
        _ => Ordering::Greater,
    }
}
