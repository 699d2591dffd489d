//! Slices, concatenations and extensions.

use super::sums::{Sum, is_sum};
use super::{DEPTH, MAX_FLATTENED, as_choice, choose, not, zero};
use crate::formula::Var;
use crate::theories::bit_vectors::operation::{Kind, as_constant, constant, kind, view, width};

/// The pieces of a concatenation, highest first, or else the word itself.
pub fn pieces(word: &Var) -> Vec<&Var> {
    match view(word) {
        Some((Kind::Concat, pieces)) if pieces.len() <= MAX_FLATTENED => pieces,
        _ => vec![word],
    }
}

/// The place of each piece's lowest bit.
pub fn cuts(word: &Var) -> Vec<usize> {
    let mut low = width(word);
    let start = |piece: &Var| {
        low -= width(piece);
        low
    };
    pieces(word).into_iter().map(start).collect()
}

/// The stretches between `cuts`, highest first, each as its lowest bit and its width.
pub fn stretches(mut cuts: Vec<usize>, width: usize) -> Vec<(usize, usize)> {
    cuts.extend([0, width]);
    cuts.sort_unstable();
    cuts.dedup();
    cuts.windows(2).rev().map(|ends| (ends[0], ends[1] - ends[0])).collect()
}

fn raw_slice(word: &Var, low: usize, size: usize) -> Var {
    if size == width(word) {
        word.clone()
    } else {
        Kind::Slice { low, width: size }.on([word.clone()])
    }
}

/// Two neighbours as one piece.
fn merge(high: &Var, low: &Var) -> Option<Var> {
    match (view(high)?, view(low)?) {
        ((Kind::Constant(high), _), (Kind::Constant(low), _)) => Some(constant(high.concat(low))),
        ((Kind::Slice { low: start, width: more }, a), (Kind::Slice { low, width }, b))
            if a == b && *start == low + width =>
        {
            Some(raw_slice(a[0], *low, width + more))
        }
        _ => None,
    }
}

pub fn concat(words: impl IntoIterator<Item = Var>) -> Var {
    let mut all: Vec<Var> = Vec::new();
    for word in words {
        for piece in pieces(&word) {
            match all.last().and_then(|last| merge(last, piece)) {
                Some(merged) => *all.last_mut().expect("it was merged") = merged,
                None => all.push(piece.clone()),
            }
        }
    }
    if all.len() == 1 { all.swap_remove(0) } else { Kind::Concat.on(all) }
}

pub fn slice(word: &Var, low: usize, size: usize) -> Var {
    slice_within(word, low, size, DEPTH)
}

fn slice_within(word: &Var, low: usize, size: usize, depth: usize) -> Var {
    debug_assert!(size > 0 && low + size <= width(word));
    if let Some(value) = as_constant(word) {
        return constant(value.slice(low, size));
    }
    if size == width(word) || depth == 0 {
        return raw_slice(word, low, size);
    }
    if let Some((condition, values)) = as_choice(word) {
        let [then, otherwise] = values.map(|value| constant(value.slice(low, size)));
        return choose(condition, then, otherwise);
    }
    let inside = |word: &Var, low, size| slice_within(word, low, size, depth - 1);
    match view(word) {
        Some((Kind::Slice { low: start, .. }, whole)) => inside(whole[0], start + low, size),
        Some((Kind::Not, inner)) => not(&inside(inner[0], low, size)),
        Some((Kind::SignExtend(_), inner)) => {
            let from = low.min(width(inner[0]) - 1);
            let kept = size.min(width(inner[0]) - from);
            sign_extend(&inside(inner[0], from, kept), size - kept)
        }
        Some((Kind::Concat, pieces)) => {
            let mut top = width(word);
            concat(pieces.into_iter().filter_map(|piece| {
                let start = top - width(piece);
                let (from, to) = (low.max(start), (low + size).min(top));
                top = start;
                (from < to).then(|| inside(piece, from - start, to - from))
            }))
        }
        // Arithmetic on one word, or on words that were widened only to be cut again.
        Some(_) if low == 0 && is_sum(word) => {
            let sum = Sum::of(word);
            let is_widened =
                |own: &Var| matches!(kind(own), Some(Kind::Concat | Kind::SignExtend(_)));
            if sum.terms.len() > 1 && !sum.terms.keys().all(is_widened) {
                return raw_slice(word, low, size);
            }
            let mut narrow = Sum::of(&constant(sum.constant.slice(0, size)));
            for (own, factor) in &sum.terms {
                narrow.add(&inside(own, 0, size), &factor.slice(0, size));
            }
            narrow.word()
        }
        _ => raw_slice(word, low, size),
    }
}

/// The low bits, or the word with zeros above it.
pub fn resize(word: &Var, size: usize) -> Var {
    match width(word) {
        own if own < size => concat([zero(size - own), word.clone()]),
        _ => slice(word, 0, size),
    }
}

pub fn sign_extend(word: &Var, count: usize) -> Var {
    let pieces = pieces(word);
    match (as_constant(pieces[0]), view(word)) {
        _ if count == 0 => word.clone(),
        (Some(top), _) => {
            let rest = pieces[1..].iter().copied().cloned();
            concat([constant(top.sign_extend(count))].into_iter().chain(rest))
        }
        (_, Some((Kind::SignExtend(more), inner))) => {
            Kind::SignExtend(count + more).on([inner[0].clone()])
        }
        _ => Kind::SignExtend(count).on([word.clone()]),
    }
}
