//! Canonical atoms: comparisons of a polynomial with zero.
//!
//! The polynomial has coprime integer coefficients and a positive first one. Over integer
//! variables the bound is rounded too, so that only `<=` and `=` and their negations remain.

use std::cmp::Ordering;

use super::connective::Kind;
use super::poly::primitive_factor;
use super::{Formula, Poly};
use crate::algebra::{Int, Rat};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Relation {
    Eq,
    Ne,
    Gt,
    Ge,
    Lt,
    Le,
}

impl Relation {
    /// Whether a value that compares with zero as `sign` satisfies it.
    pub fn holds(self, sign: Ordering) -> bool {
        match self {
            Relation::Eq => sign.is_eq(),
            Relation::Ne => sign.is_ne(),
            Relation::Lt => sign.is_lt(),
            Relation::Le => sign.is_le(),
            Relation::Gt => sign.is_gt(),
            Relation::Ge => sign.is_ge(),
        }
    }

    /// The relation that holds exactly where this one does not.
    pub fn negated(self) -> Relation {
        match self {
            Relation::Eq => Relation::Ne,
            Relation::Ne => Relation::Eq,
            Relation::Lt => Relation::Ge,
            Relation::Le => Relation::Gt,
            Relation::Gt => Relation::Le,
            Relation::Ge => Relation::Lt,
        }
    }

    /// The relation with its two sides swapped.
    pub fn mirrored(self) -> Relation {
        match self {
            Relation::Lt => Relation::Gt,
            Relation::Le => Relation::Ge,
            Relation::Gt => Relation::Lt,
            Relation::Ge => Relation::Le,
            symmetric => symmetric,
        }
    }
}

impl Formula {
    /// `poly relation 0`.
    pub fn atom(poly: Poly, mut relation: Relation) -> Formula {
        let terms = poly.variable_terms();
        let Some((_, leading)) = terms.first() else {
            return Formula::constant(relation.holds(poly.constant_term().sign()));
        };
        let integral = terms.iter().all(|(monomial, _)| monomial.is_integral());
        let mut factor = primitive_factor(if integral { terms } else { poly.terms() });
        if leading.sign().is_lt() {
            (factor, relation) = (-factor, relation.mirrored());
        }
        let mut poly = poly.into_scaled(&factor);
        let negated = matches!(relation, Relation::Ne | Relation::Gt | Relation::Ge);
        if negated {
            relation = relation.negated();
        }
        if integral {
            let constant = poly.constant_term();
            let rounded = match relation {
                Relation::Eq if !constant.is_integer() => return Formula::constant(negated),
                Relation::Lt => constant.floor() + Int::ONE,
                _ => constant.ceil(),
            };
            let shift = Rat::from(rounded) - constant;
            if !shift.is_zero() {
                poly += &Poly::constant(shift);
            }
            if relation == Relation::Lt {
                relation = Relation::Le;
            }
        }
        Formula::new(Kind::Atom(poly, relation), negated)
    }

    /// `left relation right`.
    pub fn compare(left: &Poly, relation: Relation, right: &Poly) -> Formula {
        Formula::atom(left - right, relation)
    }
}
