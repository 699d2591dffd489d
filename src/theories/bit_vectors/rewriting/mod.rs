//! Builds terms over words in a simple form. A rule looks only a fixed way into its operands.

mod bitwise;
mod comparisons;
mod integers;
mod slices;
mod sums;

pub use bitwise::not;
pub use comparisons::{at_most, below, equal, has_bit, is_negative};
pub use integers::{from_integer, to_natural};
pub use slices::{concat, resize, sign_extend, slice, stretches};
pub use sums::{Sum, add, negate, offset, subtract};

use super::bits::Bits;
use super::operation::{Kind, as_constant, constant, width};
use crate::formula::{Formula, Term, Var};

/// A nested application with more operands stays nested, or a chain would be copied for each link.
const MAX_FLATTENED: usize = 32;
/// How many levels one rewriting may descend, which bounds the stack.
const DEPTH: usize = 4;

pub fn zero(width: usize) -> Var {
    constant(Bits::zero(width))
}

pub fn ones(width: usize) -> Var {
    constant(Bits::ones(width))
}

pub fn choose(condition: &Formula, then: Var, otherwise: Var) -> Var {
    Term::ite(condition, then.into(), otherwise.into()).as_var().expect("it is a word").clone()
}

/// The word of one bit that is set where `condition` holds.
pub fn flag(condition: &Formula) -> Var {
    choose(condition, ones(1), zero(1))
}

/// The condition and the values, if `word` is an `ite` between constants.
fn as_choice(word: &Var) -> Option<(&Formula, [&Bits; 2])> {
    let (condition, [then, otherwise]) = word.as_ite()?;
    Some((condition, [as_constant(then.as_var()?)?, as_constant(otherwise.as_var()?)?]))
}

/// Where the operands are constants, or choose between constants by one condition: that condition,
/// and their values on either side of it.
fn cases<'a>(operands: &[&'a Var]) -> Option<(Formula, [Vec<&'a Bits>; 2])> {
    let (mut shared, mut values) = (None, [Vec::new(), Vec::new()]);
    for operand in operands {
        let own = as_constant(operand).map(|value| [value; 2]).or_else(|| {
            let (condition, own) = as_choice(operand)?;
            (*shared.get_or_insert(condition) == condition).then_some(own)
        })?;
        values.iter_mut().zip(own).for_each(|(all, value)| all.push(value));
    }
    Some((shared.cloned().unwrap_or_else(|| Formula::constant(true)), values))
}

/// Of an operator from words to a word.
pub fn apply(kind: &Kind, operands: &[&Var]) -> Var {
    if let Some((condition, values)) = cases(operands) {
        if condition.is_true() {
            return constant(kind.compute(&values[0]));
        }
        let [then, otherwise] = values.map(|own| constant(kind.compute(&own)));
        return choose(&condition, then, otherwise);
    }
    match (kind, operands) {
        (Kind::Not, [word]) => not(word),
        (Kind::And | Kind::Or | Kind::Xor, _) => bitwise::join(kind, operands),
        (Kind::Negate, [word]) => negate(word),
        (Kind::Add, _) => add(operands),
        (Kind::Scale | Kind::Multiply, _) => sums::multiply(operands),
        (Kind::Concat, _) => concat(operands.iter().copied().cloned()),
        (Kind::Slice { low, width }, [word]) => slice(word, *low, *width),
        (Kind::SignExtend(count), [word]) => sign_extend(word, *count),
        (_, &[left, right]) => {
            let simpler = match kind {
                Kind::ShiftLeft | Kind::ShiftRight | Kind::SignedShiftRight => {
                    shift(kind, left, right)
                }
                _ => divide(kind, left, right),
            };
            simpler.unwrap_or_else(|| kind.clone().on([left.clone(), right.clone()]))
        }
        _ => unreachable!("{kind:?} takes words to a word"),
    }
}

fn shift(kind: &Kind, word: &Var, distance: &Var) -> Option<Var> {
    let size = width(word);
    if as_constant(word).is_some_and(Bits::is_zero) || *kind == Kind::ShiftRight && word == distance
    {
        return Some(zero(size));
    }
    let places = as_constant(distance)?.distance();
    Some(match kind {
        _ if places == 0 => word.clone(),
        Kind::SignedShiftRight => {
            let places = places.min(size - 1);
            sign_extend(&slice(word, places, size - places), places)
        }
        _ if places == size => zero(size),
        Kind::ShiftRight => resize(&slice(word, places, size - places), size),
        _ if sums::is_sum(word) => Sum::of(word).scaled(&Bits::one(size).shift_left(places)).word(),
        _ => concat([slice(word, 0, size - places), zero(places)]),
    })
}

fn divide(kind: &Kind, dividend: &Var, divisor: &Var) -> Option<Var> {
    let size = width(dividend);
    let is_quotient = matches!(kind, Kind::Quotient | Kind::SignedQuotient);
    if dividend == divisor || as_constant(dividend).is_some_and(Bits::is_zero) {
        let usual = constant(Bits::new(size, u8::from(is_quotient && dividend == divisor)));
        let by_zero = if is_quotient { ones(size) } else { zero(size) };
        return Some(choose(&equal(divisor, &zero(size)), by_zero, usual));
    }
    let value = as_constant(divisor)?;
    let places = value.trailing_zeros();
    Some(match kind {
        Kind::Quotient if value.is_zero() => ones(size),
        _ if value.is_zero() && !is_quotient => dividend.clone(),
        _ if value.is_one() && is_quotient => dividend.clone(),
        _ if value.is_one() => zero(size),
        _ if value.count_ones() != 1 => return None,
        Kind::Quotient => resize(&slice(dividend, places, size - places), size),
        Kind::Remainder => resize(&slice(dividend, 0, places), size),
        _ => return None,
    })
}
