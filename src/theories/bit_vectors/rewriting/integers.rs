//! Conversions between words and integers.

use super::slices::{pieces, resize};
use super::sums::Sum;
use super::{as_choice, choose};
use crate::algebra::{Int, Rat};
use crate::formula::{Poly, Term, Var};
use crate::theories::bit_vectors::bits::Bits;
use crate::theories::bit_vectors::operation::{Kind, Operation, constant, view, width};

pub fn to_natural(word: &Var) -> Poly {
    let number = |value: &Bits| Poly::constant(value.to_int());
    let of_piece = |piece: &Var| match (piece.applies::<Operation>(), as_choice(piece)) {
        (Some((Operation { kind: Kind::Constant(value), .. }, _)), _) => number(value),
        (Some((_, [Term::Number(integer)])), _) => {
            integer.modulo(&Int::ONE.shift_left(width(piece)))
        }
        (_, Some((condition, values))) => {
            let [then, otherwise] = values.map(|value| Term::Number(number(value)));
            Term::ite(condition, then, otherwise).into_poly()
        }
        _ => Kind::ToNatural.on([piece.clone()]).into(),
    };
    pieces(word).into_iter().fold(Poly::zero(), |high, piece| {
        high.into_scaled(&Int::ONE.shift_left(width(piece)).into()) + of_piece(piece)
    })
}

/// Where each term of the integer comes from a word, the sum is one of words.
pub fn from_integer(size: usize, integer: &Poly) -> Var {
    let bits = |value: &Rat| value.is_integer().then(|| Bits::from_int(size, value.numerator()));
    let as_word = |term: &Var| match (view(term), term.as_ite()) {
        (Some((Kind::ToNatural, word)), _) => Some(resize(word[0], size)),
        (_, Some((condition, [Term::Number(then), Term::Number(otherwise)]))) => {
            let (then, otherwise) = (bits(&then.as_constant()?)?, bits(&otherwise.as_constant()?)?);
            Some(choose(condition, constant(then), constant(otherwise)))
        }
        _ => None,
    };
    let as_sum = || {
        let mut sum = Sum::of(&constant(bits(&integer.constant_term())?));
        for (monomial, factor) in integer.variable_terms() {
            sum.add(&as_word(monomial.as_var()?)?, &bits(factor)?);
        }
        Some(sum.word())
    };
    let raw =
        || Var::application(Operation::from_integer(size), vec![Term::Number(integer.clone())]);
    as_sum().unwrap_or_else(raw)
}
