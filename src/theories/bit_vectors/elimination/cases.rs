//! Finite sets of terms, one of which is a solution if there is any.
//!
//! A literal in which a word has the factor 1 or -1 holds on an arc of the circle of values. So a
//! formula of such literals that holds anywhere holds where some arc starts: virtual substitution,
//! after Loos and Weispfenning (1993).

use super::unknown::{Literal, Unknown};
use crate::formula::{Formula, Rewriter, Var};
use crate::limits::{self, methods};
use crate::theories::bit_vectors::bits::Bits;
use crate::theories::bit_vectors::operation::{
    Kind, as_constant, constant, is_costly, view, width,
};
use crate::theories::bit_vectors::rewriting::{Sum, offset};

fn literals_with(x: &Unknown, body: &Formula) -> Vec<Formula> {
    body.literals().into_iter().filter(|literal| x.is_in_formula(literal)).collect()
}

/// The one solution of `sum = 0`.
fn root(x: &Unknown, sum: Sum) -> Option<Var> {
    let (factor, rest) = x.linear(sum).filter(|own| own.0.bit(0))?;
    Some(rest.scaled(&-&factor.odd_inverse()).word())
}

/// Where the literal becomes true, as the unknown moves by `step`.
fn start(x: &Unknown, literal: &Formula, step: &Bits) -> Option<Var> {
    let (size, back) = (step.width(), -step);
    let (sides, signed, strict) = match Literal::of(literal)? {
        Literal::Equation { sides: [left, right], holds } => {
            let root = root(x, Sum::difference(left, right))?;
            return Some(if holds { root } else { offset(&root, step) });
        }
        Literal::Order { sides, signed, strict } => (sides, signed, strict),
    };
    let [low, high] = sides;
    let (a, b) = (x.linear(Sum::of(low))?.0, x.linear(Sum::of(high))?.0);
    let moving = if a.is_zero() { &b } else { &a };
    if !(a.is_zero() || b.is_zero() || a == b) || moving != step && *moving != back {
        return None;
    }
    let (left, right) = match () {
        _ if a == *step && size > 1 => (low, constant(Bits::least(size, signed))),
        _ if b == back && size > 1 => (high, constant(Bits::greatest(size, signed))),
        _ if a != b => (high, offset(low, &Bits::new(size, u8::from(strict)))),
        _ => return None,
    };
    root(x, Sum::difference(left, &right))
}

/// The starts of all arcs, going up or else down.
pub fn test_points(x: &Unknown, body: &Formula, upward: bool) -> Option<Vec<Var>> {
    let step = Bits::one(width(&x.var)).negate_if(!upward);
    let starts = literals_with(x, body).into_iter().map(|literal| start(x, &literal, &step));
    let mut points = starts.collect::<Option<Vec<_>>>()?;
    points.sort_unstable();
    points.dedup();
    Some(points)
}

/// For a word that is only in equations, and has a value that makes them all false.
pub fn by_equations(x: &Unknown, body: &Formula) -> Option<Vec<Formula>> {
    let (literals, mut roots, mut apart) =
        (literals_with(x, body), Vec::new(), Rewriter::default());
    for literal in &literals {
        let Literal::Equation { sides: [left, right], holds } = Literal::of(literal)? else {
            return None;
        };
        roots.extend(Some(root(x, Sum::difference(left, right))?).filter(|_| holds));
        apart.replace_formula(&literal.unsigned(), Formula::constant(false));
    }
    let cases = roots.iter().map(|root| x.replaced(body, root));
    ((literals.len() as u64) < x.var.sort().size(1))
        .then(|| cases.chain([apart.formula(body)]).collect())
}

/// For a word that is only the distance of shifts.
fn distances(x: &Unknown, body: &Formula) -> Option<Vec<Var>> {
    let is_distance = |parent: &Var| {
        view(parent).is_some_and(|(kind, operands)| {
            matches!(kind, Kind::ShiftLeft | Kind::ShiftRight | Kind::SignedShiftRight)
                && *operands[0] != x.var
        })
    };
    let size = width(&x.var);
    let applies = size < limits::SPLIT_VALUES.get() && x.parents(body).iter().all(is_distance);
    applies.then(|| (0..=size).map(|places| constant(Bits::new(size, places))).collect())
}

/// Cases of a body with `size` nodes, if they are few enough to be written out.
pub fn few(x: &Unknown, body: &Formula, size: usize) -> Option<Vec<Formula>> {
    if !methods::WORD_CASES.is_on() {
        return None;
    }
    let is_few = |count: usize| count <= 2 || count * size <= limits::WORD_CASE_NODES.get();
    if let Some(cases) = by_equations(x, body).filter(|cases| is_few(cases.len())) {
        return Some(cases);
    }
    let at = |points: Vec<Var>| {
        let cases = points.iter().map(|point| x.replaced(body, point));
        cases.filter(|case| !case.is_false()).collect::<Vec<_>>()
    };
    let arcs = [true, false].into_iter().filter_map(|upward| test_points(x, body, upward));
    let is_hard = width(&x.var) <= 2 || x.nodes(body).iter().any(is_costly);
    let listed = is_hard.then(|| values(x, body)).flatten();
    let sets = arcs.chain(listed).filter(|points| is_few(points.len()));
    let best = sets.map(at).min_by_key(|cases| Formula::or(cases.clone()).nodes().len());
    best.or_else(|| distances(x, body).map(at))
}

/// The constant bounds among the conjuncts, in the order in which they are closer.
pub fn bounds(x: &Unknown, body: &Formula) -> [Bits; 2] {
    let (size, conjuncts) = (width(&x.var), body.conjuncts());
    let range = |order: bool| {
        let mut ends = [Bits::least(size, order), Bits::greatest(size, order)];
        for conjunct in &conjuncts {
            if let Some(Literal::Order { sides, signed, .. }) = Literal::of(conjunct)
                && let Some(side) = sides.iter().position(|own| **own == x.var).map(|own| 1 - own)
                && let Some(bound) = as_constant(sides[side]).filter(|_| signed == order)
                && ends[side].is_below(bound, signed) == (side == 0)
            {
                ends[side] = bound.clone();
            }
        }
        ends
    };
    std::cmp::min_by_key(range(false), range(true), |[low, high]| high - low)
}

/// All values within its [`bounds`], unless there are too many.
pub fn values(x: &Unknown, body: &Formula) -> Option<Vec<Var>> {
    let [first, end] = bounds(x, body);
    let last = (&end - &first).to_int().to_i64()? as usize;
    let value = |index: usize| constant(&first + &Bits::new(first.width(), index));
    (last < limits::SPLIT_VALUES.get()).then(|| (0..=last).map(value).collect())
}
