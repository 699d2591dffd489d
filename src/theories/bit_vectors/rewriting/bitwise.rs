//! The operators that act on each bit alone.

use std::collections::BTreeSet;

use super::slices::{concat, cuts, pieces, slice, stretches};
use super::sums::{Sum, is_sum};
use super::{DEPTH, MAX_FLATTENED};
use crate::formula::Var;
use crate::theories::bit_vectors::bits::Bits;
use crate::theories::bit_vectors::operation::{Kind, as_constant, constant, view, width};

pub fn not(word: &Var) -> Var {
    concat(pieces(word).into_iter().map(|piece| match view(piece) {
        Some((Kind::Constant(value), _)) => constant(!value),
        Some((Kind::Not, inner)) => inner[0].clone(),
        _ if is_sum(piece) => {
            let mut sum = Sum::of(piece).negated();
            sum.constant = &sum.constant - &Bits::one(width(piece));
            sum.word()
        }
        _ => Kind::Not.on([piece.clone()]),
    }))
}

fn under_not(word: &Var) -> Option<&Var> {
    view(word).filter(|own| *own.0 == Kind::Not).map(|own| own.1[0])
}

/// For `And`, `Or` and `Xor`.
pub fn join(kind: &Kind, operands: &[&Var]) -> Var {
    let size = width(operands[0]);
    let neutral = if *kind == Kind::And { Bits::ones(size) } else { Bits::zero(size) };
    let (mut mask, mut words) = (neutral.clone(), BTreeSet::new());
    for mut operand in operands.iter().copied() {
        if let Some(inner) = under_not(operand).filter(|_| *kind == Kind::Xor) {
            (operand, mask) = (inner, !&mask);
        }
        let nested = view(operand).filter(|own| own.0 == kind && own.1.len() <= MAX_FLATTENED);
        for word in nested.map_or_else(|| vec![operand], |own| own.1) {
            if let Some(value) = as_constant(word) {
                mask = kind.compute(&[&mask, value]);
            } else if !words.insert(word) && *kind == Kind::Xor {
                words.remove(word);
            }
        }
    }
    let is_decisive = mask == !&neutral;
    let has_opposites = words.iter().any(|word| under_not(word).is_some_and(|w| words.contains(w)));
    if *kind != Kind::Xor && (is_decisive || has_opposites) {
        return constant(!&neutral);
    }
    let mut words: Vec<_> = words.into_iter().cloned().collect();
    if words.is_empty() {
        return constant(mask);
    }
    words.extend((mask != neutral && !is_decisive).then(|| constant(mask)));
    let joined = match &words[..] {
        [word] => Some(word.clone()),
        [left, right] => piecewise(kind, left, right),
        _ => None,
    };
    let joined = joined.unwrap_or_else(|| kind.clone().on(words));
    if is_decisive { not(&joined) } else { joined }
}

/// A concatenation, if in each of a few stretches one side has all its bits equal and known.
fn piecewise(kind: &Kind, left: &Var, right: &Var) -> Option<Var> {
    let mut all = Vec::new();
    for word in [left, right] {
        for (piece, low) in pieces(word).into_iter().zip(cuts(word)) {
            all.push(low);
            if let Some(value) = as_constant(piece) {
                let edges = (1..value.width()).filter(|&at| value.bit(at) != value.bit(at - 1));
                let edges: Vec<_> = edges.take(DEPTH).map(|at| low + at).collect();
                all.extend((edges.len() < DEPTH - 1).then_some(edges)?);
            }
        }
    }
    let stretches = stretches(all, width(left));
    let part = |&(low, size): &(usize, usize)| {
        let [a, b] = [left, right].map(|word| slice(word, low, size));
        let (mask, other) = if as_constant(&a).is_some() { (a, b) } else { (b, a) };
        Some(
            match (kind, as_constant(&mask).filter(|own| own.is_zero() || own.is_ones())?.bit(0)) {
                (Kind::And, false) | (Kind::Or, true) => mask,
                (Kind::Xor, true) => not(&other),
                _ => other,
            },
        )
    };
    // A constant flips bits in one operator, where the pieces would take several.
    let is_flip = *kind == Kind::Xor && as_constant(right).is_some();
    if stretches.len() == 1 || is_flip {
        return None;
    }
    stretches.iter().map(part).collect::<Option<Vec<_>>>().map(concat)
}
