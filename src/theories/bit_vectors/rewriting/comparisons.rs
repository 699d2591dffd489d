//! Equations and the two orders.

use super::slices::{cuts, pieces, slice, stretches};
use super::sums::Sum;
use super::{DEPTH, cases, ones, zero};
use crate::formula::{Formula, Var};
use crate::theories::bit_vectors::bits::Bits;
use crate::theories::bit_vectors::operation::{Kind, as_constant, constant, kind, view, width};

pub fn has_bit(word: &Var, place: usize) -> Formula {
    equal(&slice(word, place, 1), &ones(1))
}

pub fn is_negative(word: &Var) -> Formula {
    below(word, &zero(width(word)), true)
}

pub fn equal(left: &Var, right: &Var) -> Formula {
    equal_within(left, right, DEPTH)
}

fn by_cases(left: &Var, right: &Var, holds: impl Fn(&Bits, &Bits) -> bool) -> Option<Formula> {
    let (condition, values) = cases(&[left, right])?;
    let [then, otherwise] = values.map(|own| Formula::constant(holds(own[0], own[1])));
    Some(Formula::ite(&condition, &then, &otherwise))
}

fn equal_within(left: &Var, right: &Var, depth: usize) -> Formula {
    if let Some(decided) = by_cases(left, right, |a, b| a == b) {
        return decided;
    }
    if depth == 0 || left == right {
        return left.same_as(right);
    }
    let (left, right) = if as_constant(left).is_some() { (right, left) } else { (left, right) };
    let again = |left: &Var, right: &Var| equal_within(left, right, depth - 1);
    let is_cut = |word: &Var| pieces(word).len() > 1;
    if is_cut(left) && (as_constant(right).is_some() || cuts(left) == cuts(right)) {
        let part = |(low, size)| again(&slice(left, low, size), &slice(right, low, size));
        return Formula::and(stretches(cuts(left), width(left)).into_iter().map(part));
    }
    if let Some(value) = as_constant(right)
        && let Some(simpler) = has_value(left, value, &again)
    {
        return simpler;
    }
    if let (Some((Kind::SignExtend(a), x)), Some((Kind::SignExtend(b), y))) =
        (view(left), view(right))
        && a == b
    {
        return again(x[0], y[0]);
    }
    let difference = Sum::difference(left, right);
    if let Some(value) = difference.expanded_constant() {
        return Formula::constant(value.is_zero());
    }
    let twos = difference.terms.values().map(Bits::trailing_zeros).min().expect("it has a term");
    if difference.constant.trailing_zeros() < twos {
        return Formula::constant(false);
    }
    if let (1, Some((word, factor))) = (difference.terms.len(), difference.terms.first_key_value())
    {
        let size = width(word) - twos;
        let value =
            &(-&difference.constant).slice(twos, size) * &factor.odd_inverse().slice(0, size);
        let (word, value) = (slice(word, 0, size), constant(value));
        return if word == *left && value == *right {
            left.same_as(right)
        } else {
            again(&word, &value)
        };
    }
    // A definition keeps its shape, unless something cancels.
    let count = |word: &Var| Sum::of(word).terms.len();
    if (left.is_symbol() || right.is_symbol())
        && difference.terms.len() == count(left) + count(right)
    {
        return left.same_as(right);
    }
    balanced(difference)
}

/// `sum = 0`, with each term on the side where its factor is small.
fn balanced(sum: Sum) -> Formula {
    let is_minus = |factor: &Bits| -factor < *factor;
    let first = sum.terms.values().next().is_some_and(is_minus);
    let mut left = if first { sum.negated() } else { sum };
    let mut right = left.clone();
    left.terms.retain(|_, factor| !is_minus(factor));
    right.terms.retain(|_, factor| is_minus(factor));
    let has_constant = !right.terms.is_empty() && !is_minus(&left.constant);
    let without = if has_constant { &mut right } else { &mut left };
    without.constant = Bits::zero(without.constant.width());
    left.word().same_as(&right.negated().word())
}

fn has_value(word: &Var, value: &Bits, equal: &dyn Fn(&Var, &Var) -> Formula) -> Option<Formula> {
    let (is_bit, wanted) = (value.width() == 1, constant(value.clone()));
    if is_bit && value.is_zero() {
        return Some(!equal(word, &ones(1)));
    }
    if let Some((condition, branches)) = word.as_ite() {
        let [then, otherwise] = branches.map(|branch| branch.as_var().expect("it is a word"));
        let is_known = as_constant(then).or(as_constant(otherwise)).is_some();
        return is_known
            .then(|| Formula::ite(condition, &equal(then, &wanted), &equal(otherwise, &wanted)));
    }
    let (kind, operands) = view(word)?;
    let each = || operands.iter().map(|operand| equal(operand, &wanted));
    Some(match (kind, &operands[..]) {
        (Kind::And, _) if is_bit => Formula::and(each()),
        (Kind::Or, _) if is_bit => Formula::or(each()),
        (Kind::Not, [inner]) if is_bit => !equal(inner, &wanted),
        (Kind::Xor, [a, b]) => match as_constant(b) {
            Some(mask) => equal(a, &constant(mask ^ value)),
            None if value.is_zero() => equal(a, b),
            None => return None,
        },
        (Kind::SignExtend(count), [inner]) => {
            let low = value.slice(0, width(inner));
            let fits = Formula::constant(low.sign_extend(*count) == *value);
            Formula::and([fits, equal(inner, &constant(low))])
        }
        _ => return None,
    })
}

pub fn at_most(left: &Var, right: &Var, signed: bool) -> Formula {
    !below(right, left, signed)
}

pub fn below(left: &Var, right: &Var, signed: bool) -> Formula {
    below_within(left, right, signed, DEPTH)
}

/// Bounds that the word's top operator gives.
fn range(word: &Var, signed: bool) -> [Bits; 2] {
    let size = width(word);
    match (as_constant(pieces(word)[0]), view(word)) {
        (Some(top), _) => {
            [Bits::zero, Bits::ones].map(|fill| top.concat(&fill(size - top.width())))
        }
        (_, Some((Kind::SignExtend(count), _))) if signed => {
            [Bits::least, Bits::greatest].map(|end| end(size - count, true).sign_extend(*count))
        }
        (_, Some((Kind::Remainder, operands))) => match as_constant(operands[1]) {
            Some(divisor) if !divisor.is_zero() && !divisor.is_negative() => {
                [Bits::zero(size), divisor - &Bits::one(size)]
            }
            _ => [Bits::least(size, signed), Bits::greatest(size, signed)],
        },
        _ => [Bits::least(size, signed), Bits::greatest(size, signed)],
    }
}

/// A constant ends up on the right.
fn below_within(left: &Var, right: &Var, signed: bool, depth: usize) -> Formula {
    if let Some(decided) = by_cases(left, right, |a, b| a.is_below(b, signed)) {
        return decided;
    }
    let ([least, most], [low, high]) = (range(left, signed), range(right, signed));
    if left == right || !least.is_below(&high, signed) {
        return Formula::constant(false);
    }
    if most.is_below(&low, signed) {
        return Formula::constant(true);
    }
    let one = Bits::one(width(left));
    if let Some(value) = as_constant(left) {
        return !below_within(right, &constant(value + &one), signed, depth);
    }
    match as_constant(right) {
        Some(value) if *value == &least + &one => return equal(left, &constant(least)),
        Some(value) if *value == most => return !equal(left, right),
        _ => {}
    }
    let simpler = depth.checked_sub(1).and_then(|depth| {
        let (left, right, signed) =
            narrowed(left, right, signed).or_else(|| wrapped(left, right, signed))?;
        Some(below_within(&left, &right, signed, depth))
    });
    simpler.unwrap_or_else(|| {
        Formula::boolean(Kind::Below { signed }.on([left.clone(), right.clone()]))
    })
}

/// The same comparison without the high bits that cannot matter. The ranges overlap.
fn narrowed(left: &Var, right: &Var, signed: bool) -> Option<(Var, Var, bool)> {
    let size = width(left);
    let low = |count: usize, signed| {
        Some((slice(left, 0, size - count), slice(right, 0, size - count), signed))
    };
    match (kind(left), kind(right)) {
        (Some(Kind::SignExtend(a)), Some(Kind::SignExtend(b))) => return low(*a.min(b), signed),
        (Some(Kind::SignExtend(count)), Some(Kind::Constant(_))) if signed => {
            return low(*count, true);
        }
        _ => {}
    }
    let (a, b) = (as_constant(pieces(left)[0])?, as_constant(pieces(right)[0])?);
    let count = a.width().min(b.width());
    let top = |value: &Bits| value.slice(value.width() - count, count);

    if top(a) == top(b) { low(count, false) } else { None }
}

/// `t < t + c` says that `t + c` does not wrap around, which is a bound on `t`.
fn wrapped(left: &Var, right: &Var, signed: bool) -> Option<(Var, Var, bool)> {
    let gap = Some(Sum::difference(right, left)).filter(|gap| gap.terms.is_empty())?.constant;
    let least = Bits::least(gap.width(), signed);
    Some(match Sum::of(right).constant.is_zero() {
        true if !gap.is_zero() => {
            (constant(&(&least + &gap) - &Bits::one(gap.width())), right.clone(), signed)
        }
        _ => (left.clone(), constant(&least - &gap), signed),
    })
}
