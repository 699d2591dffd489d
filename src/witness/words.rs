//! Terms for a bit-vector. Candidates come from undoing the operators around it, after Niemetz et al.,
//! "Solving quantified bit-vectors using invertibility conditions" (2018). They are only guesses, which
//! their guards make exact. Where they do not suffice, the word is cut into pieces, down to bits.

use super::{Found, term_from_parts};
use crate::budget::Budget;
use crate::formula::{AuxiliaryKind, Formula, Part, Term, Var, View, dependents, postorder};
use crate::hash::Set;
use crate::theories::bit_vectors::{Bits, Kind, operation, rewriting};
use operation::{as_constant, constant, is_word, view, width};
use rewriting::{apply, choose, concat, equal, negate, not, offset, resize, slice, subtract, zero};

/// A term that solves `body` wherever any word does, if that is an equation with one path to `var`.
/// No search could prove so much of a wide product.
pub fn solution(var: &Var, body: &Formula) -> Option<Term> {
    let (true, View::Boolean(atom, true)) = (is_word(var), body.view()) else { return None };
    let ([left, right], dependents) =
        (operation::sides(atom)?, dependents(body, std::slice::from_ref(var)));
    let depends = |word: &Var| dependents.contains(&Part::Var(word.clone()));
    let (own, other) = if depends(left) { (left, right) } else { (right, left) };
    let (mut word, mut value, mut has_chosen) = (own, other.clone(), false);
    while word != var {
        let (kind, operands) = view(word)?;
        let places: Vec<_> = (0..operands.len()).filter(|&at| depends(operands[at])).collect();
        let [place] = places[..] else { return None };
        let is_odd = |factor: &&Var| as_constant(factor).is_some_and(|c| c.trailing_zeros() == 0);
        match (kind, place) {
            (Kind::Not | Kind::Negate | Kind::Add | Kind::Xor, _) => {}
            (Kind::Scale, _) if operands.iter().any(is_odd) => {}
            // The value chosen for one operand may be one that the next operator never has.
            _ if std::mem::replace(&mut has_chosen, true) => return None,
            (Kind::Scale | Kind::Multiply | Kind::Quotient | Kind::Remainder, _)
            | (Kind::ShiftLeft | Kind::ShiftRight, _)
            | (Kind::SignedShiftRight, 1) => {}
            _ => return None,
        }
        value = match kind {
            Kind::Multiply => divide_exactly(
                &value,
                &apply(kind, &[&operands[..place], &operands[place + 1..]].concat()),
            ),
            Kind::ShiftLeft | Kind::ShiftRight | Kind::SignedShiftRight if place == 1 => {
                distance(kind, operands[0], &value)
            }
            _ => undo(word, &value, &depends).pop()?.1,
        };
        word = operands[place];
    }
    (!depends(other)).then(|| value.into())
}

/// Values that put a side of some comparison at the other side, beside it, or at an end of its range.
pub fn candidates(var: &Var, body: &Formula) -> Vec<Term> {
    if !is_word(var) {
        return Vec::new();
    }
    let dependents = dependents(body, std::slice::from_ref(var));
    let depends = |word: &Var| dependents.contains(&Part::Var(word.clone()));
    // Each is a word that depends on the variable, and a value for it that does not.
    let (mut goals, mut later) = (Vec::new(), Vec::new());
    let parts = postorder([body.into()], |part| dependents.contains(part));
    for atom in parts.iter().filter_map(Part::as_var) {
        let ([left, right], signed) = match (operation::sides(atom), view(atom)) {
            (Some(sides), _) => (sides, false),
            (_, Some((Kind::Below { signed }, sides))) => ([sides[0], sides[1]], *signed),
            _ => continue,
        };
        let size = width(left);
        if depends(left) && depends(right) {
            goals.push((subtract(left, right), zero(size)));
        }
        for (own, other) in [(left, right), (right, left)].into_iter().filter(|s| depends(s.0)) {
            let ends = [Bits::least(size, signed), Bits::greatest(size, signed)].map(constant);
            later.extend(ends.map(|end| (own.clone(), end)));
            if !depends(other) {
                goals.push((own.clone(), other.clone()));
                let beside = [Bits::one(size), Bits::ones(size)].map(|step| offset(other, &step));
                later.extend(beside.map(|value| (own.clone(), value)));
            }
        }
    }
    goals.append(&mut later);
    let (mut found, mut seen) = (Vec::new(), Set::default());
    for goal in goals {
        let mut pending = vec![goal];
        // Each word is undone once for a goal, since a shared one has many paths to it.
        let mut undone = Set::default();
        while let Some((word, value)) = pending.pop() {
            if word == *var {
                found.extend(seen.insert(value.clone()).then(|| value.into()));
            } else if depends(&word) && undone.insert(word.clone()) {
                pending.extend(undo(&word, &value, &depends));
            }
        }
    }
    found
}

/// Operands of `word`, each with a value that often gives `word` this `value`.
fn undo(word: &Var, value: &Var, depends: &impl Fn(&Var) -> bool) -> Vec<(Var, Var)> {
    if let Some((_, branches)) = word.as_ite() {
        return branches
            .iter()
            .filter_map(|b| Some((b.as_var()?.clone(), value.clone())))
            .collect();
    }
    let Some((kind, operands)) = view(word) else { return Vec::new() };
    let for_operand = |place: usize| {
        let own = operands[place];
        if *kind == Kind::Concat {
            let low = operands[place + 1..].iter().map(|piece| width(piece)).sum();
            return Some(slice(value, low, width(own)));
        }
        let others: Vec<_> = operands.iter().copied().filter(|other| !depends(other)).collect();
        let rest = match others[..] {
            [] => zero(width(own)),
            [only] => only.clone(),
            _ => apply(kind, &others),
        };
        Some(match (kind, place) {
            (Kind::Not, _) => not(value),
            (Kind::Negate, _) => negate(value),
            (Kind::Add, _) => subtract(value, &rest),
            (Kind::Xor, _) => apply(kind, &[value, &rest]),
            (Kind::And | Kind::Or, _) => value.clone(),
            (Kind::Scale | Kind::Multiply, _) => divide(value, &rest),
            (Kind::Slice { low: 0, .. } | Kind::SignExtend(_), _) => resize(value, width(own)),
            (Kind::Slice { low, .. }, _) => {
                resize(&concat([value.clone(), zero(*low)]), width(own))
            }
            (Kind::ShiftLeft, 0) => apply(&Kind::ShiftRight, &[value, &rest]),
            (Kind::ShiftRight | Kind::SignedShiftRight, 0) => {
                apply(&Kind::ShiftLeft, &[value, &rest])
            }
            (Kind::Quotient | Kind::SignedQuotient, 0) => apply(&Kind::Multiply, &[value, &rest]),
            (Kind::Quotient | Kind::SignedQuotient, _) => apply(kind, &[&rest, value]),
            (Kind::Remainder | Kind::SignedRemainder | Kind::SignedModulo, 0) => value.clone(),
            (Kind::Remainder, _) => subtract(&rest, value),
            _ => return None,
        })
    };
    let places = (0..operands.len()).filter(|&place| depends(operands[place]));
    places.filter_map(|place| Some((operands[place].clone(), for_operand(place)?))).collect()
}

/// For a constant factor, it is right wherever any word times `factor` is `product`.
fn divide(product: &Var, factor: &Var) -> Var {
    let Some(bits) = as_constant(factor).filter(|bits| !bits.is_zero()) else {
        return apply(&Kind::Quotient, &[product, factor]);
    };
    let (size, twos) = (bits.width(), bits.trailing_zeros());
    let shifted = resize(&slice(product, twos, size - twos), size);
    apply(&Kind::Multiply, &[&constant(bits.slice(twos, size).odd_inverse()), &shifted])
}

/// Right wherever any word times `factor` is `product`. Each step of Newton's method doubles the
/// known bits of an odd number's inverse, and the number itself has the first three.
fn divide_exactly(product: &Var, factor: &Var) -> Var {
    let size = width(factor);
    let twos = apply(&Kind::And, &[factor, &negate(factor)]);
    let [odd, rest] = [factor, product].map(|word| apply(&Kind::Quotient, &[word, &twos]));
    let times = |a: &Var, b: &Var| apply(&Kind::Multiply, &[a, b]);
    let (mut inverse, mut known) = (odd.clone(), 3);
    while known < size {
        let correction = subtract(&constant(Bits::new(size, 2_u8)), &times(&odd, &inverse));
        (inverse, known) = (times(&inverse, &correction), 2 * known);
    }
    times(&rest, &inverse)
}

/// The least amount by which `shift` takes `word` to `value`. All from the width on are alike.
fn distance(shift: &Kind, word: &Var, value: &Var) -> Var {
    let size = width(word);
    let amount = |by: usize| constant(Bits::new(size, by));
    (0..size)
        .rev()
        .map(amount)
        .fold(amount(size), |rest, by| choose(&equal(&apply(shift, &[word, &by]), value), by, rest))
}

/// A term from witnesses for two pieces of the word. They meet where the body slices it, if it does.
/// `None` unless `var` is a word of several bits.
pub fn from_pieces(var: &Var, body: &Formula, budget: &Budget) -> Option<Found<Term>> {
    let size = Some(var).filter(|var| is_word(var)).map(width).filter(|&size| size > 1)?;
    let cuts = |term: &Var| match view(term)? {
        (&Kind::Slice { low, width }, operands) if operands[0] == var => Some([low, low + width]),
        _ => None,
    };
    let nodes = body.nodes();
    let cuts = nodes.iter().filter_map(Part::as_var).filter_map(cuts).flatten();
    let inner = cuts.filter(|cut| (1..size).contains(cut));
    let cut = inner.min_by_key(|cut| cut.abs_diff(size / 2)).unwrap_or(size / 2);
    let piece = |place, size| var.auxiliary(AuxiliaryKind::Component(place), operation::sort(size));
    let (high, low) = (piece(1, size - cut), piece(2, cut));
    let whole = concat([high.clone(), low.clone()]);
    Some(term_from_parts(var, whole.into(), &[low, high], body, budget))
}
