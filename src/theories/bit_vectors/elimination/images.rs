//! The values that one operator takes as its unknown operand ranges over all words. They give the
//! invertibility conditions of Niemetz, Preiner, Reynolds, Barrett and Tinelli (CAV 2018): an
//! equation asks for a member, and a comparison for an extreme.

use super::unknown::Unknown;
use crate::formula::{Formula, Var};
use crate::theories::bit_vectors::bits::Bits;
use crate::theories::bit_vectors::operation::{Kind, constant, view, width};
use crate::theories::bit_vectors::rewriting::{
    Sum, apply, at_most, below, concat, equal, negate, not, offset, ones, subtract, zero,
};

pub enum Image<'a> {
    /// The bits of `free` take any values. The others are those of `fixed`, which has none of them.
    Bits {
        free: Var,
        fixed: Var,
    },
    /// An operator on the unknown and then another word, or the other way round.
    Left(&'a Kind, &'a Var),
    Right(&'a Kind, &'a Var),
    SignExtended {
        width: usize,
        count: usize,
    },
}

fn on(kind: Kind, left: &Var, right: &Var) -> Var {
    apply(&kind, &[left, right])
}

impl<'a> Image<'a> {
    pub fn of(x: &Unknown, term: &'a Var) -> Option<Image<'a>> {
        let size = width(term);
        let submasks = |free| Image::Bits { free, fixed: zero(size) };
        if let Some((factor, rest)) = x.linear(Sum::of(term)) {
            let free = constant(Bits::ones(size).shift_left(factor.trailing_zeros()));
            return Some(Image::Bits { fixed: on(Kind::And, &rest.word(), &not(&free)), free });
        }
        let (kind, mut others) = view(term)?;
        let place = others.iter().position(|own| **own == x.var)?;
        others.remove(place);
        if others.iter().any(|own| x.is_in(own)) {
            return None;
        }
        Some(match (kind, place) {
            (Kind::Slice { .. }, _) => submasks(ones(size)),
            (Kind::SignExtend(count), _) => {
                Image::SignExtended { width: size - count, count: *count }
            }
            (Kind::And, _) => submasks(apply(kind, &others)),
            (Kind::Or, _) => {
                Image::Bits { free: not(&apply(kind, &others)), fixed: apply(kind, &others) }
            }
            (Kind::Multiply, _) => {
                let factor = apply(kind, &others);
                submasks(on(Kind::Or, &factor, &negate(&factor)))
            }
            (Kind::Concat, _) => {
                let mut mask: Vec<_> = others.iter().map(|own| zero(width(own))).collect();
                mask.insert(place, ones(width(&x.var)));
                Image::Bits { free: concat(mask), fixed: x.replaced_in(term, &zero(width(&x.var))) }
            }
            (Kind::ShiftLeft | Kind::ShiftRight, 0) => {
                submasks(apply(kind, &[&ones(size), others[0]]))
            }
            (_, 0) => Image::Left(kind, others.first()?),
            _ => Image::Right(kind, others[0]),
        })
    }

    pub fn contains(&self, value: &Var) -> Option<Formula> {
        let size = width(value);
        let is_value = |word: Var| equal(&word, value);
        Some(match *self {
            Image::Bits { ref free, ref fixed } if *fixed == zero(size) => {
                is_value(on(Kind::And, value, free))
            }
            Image::Bits { ref free, ref fixed } => equal(&on(Kind::And, value, &not(free)), fixed),
            Image::Left(Kind::SignedShiftRight, by) => {
                let back = on(Kind::SignedShiftRight, &on(Kind::ShiftLeft, value, by), by);
                Formula::or([is_value(back), is_value(ones(size))])
            }
            Image::Left(Kind::Quotient, by) => {
                is_value(on(Kind::Quotient, &on(Kind::Multiply, value, by), by))
            }
            Image::Left(Kind::Remainder, by) => {
                at_most(value, &offset(by, &Bits::ones(size)), false)
            }
            Image::Right(Kind::Quotient, of) => {
                is_value(on(Kind::Quotient, of, &on(Kind::Quotient, of, value)))
            }
            Image::Right(Kind::Remainder, of) => {
                let is_small = [of, &subtract(of, value)].map(|bound| below(value, bound, false));
                Formula::or([equal(value, of), Formula::and(is_small)])
            }
            _ => return None,
        })
    }

    /// Members, among which is the greatest or the least.
    pub fn extremes(&self, signed: bool, greatest: bool) -> Option<Vec<Var>> {
        let end_of =
            |size| if greatest { Bits::greatest(size, signed) } else { Bits::least(size, signed) };
        let (kind, other) = match self {
            Image::Bits { free, fixed } => {
                let chosen = on(Kind::And, free, &constant(end_of(width(free))));
                let is_all = chosen == *free && *free == not(fixed);
                return Some(vec![if is_all {
                    ones(width(free))
                } else {
                    on(Kind::Or, &chosen, fixed)
                }]);
            }
            Image::SignExtended { width, count } => {
                return Some(vec![constant(end_of(*width).sign_extend(*count))]);
            }
            Image::Left(kind, other) | Image::Right(kind, other) => (*kind, *other),
        };
        let size = width(other);
        let (end, number) =
            (constant(end_of(size)), |value: usize| constant(Bits::new(size, value)));
        let is_left = matches!(self, Image::Left(..));
        let operands = match (kind, is_left, signed) {
            (Kind::SignedShiftRight, true, _) | (Kind::Quotient, true, false) => vec![end],
            (Kind::Quotient, true, true) => {
                vec![end, if greatest { ones(size) } else { zero(size) }]
            }
            (Kind::Remainder, true, _) => {
                let last = if greatest { offset(other, &Bits::ones(size)) } else { zero(size) };
                return Some(
                    [last].into_iter().chain(signed.then(|| apply(kind, &[&end, other]))).collect(),
                );
            }
            (Kind::Quotient, false, false) => vec![if greatest { zero(size) } else { ones(size) }],
            (Kind::Quotient, false, true) => [0, 1, 2].map(number).into(),
            (Kind::Remainder, false, _) if signed && greatest => {
                vec![zero(size), offset(&on(Kind::ShiftRight, other, &number(1)), &Bits::one(size))]
            }
            (Kind::Remainder, false, _) => [0, 1].map(number).into(),
            (Kind::ShiftRight, false, true) => [0, 1, size].map(number).into(),
            (Kind::ShiftRight | Kind::SignedShiftRight, false, _) => [0, size].map(number).into(),
            _ => return None,
        };
        let member = |own: &Var| apply(kind, &if is_left { [own, other] } else { [other, own] });
        Some(operands.iter().map(member).collect())
    }
}
