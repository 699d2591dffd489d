//! Each operator as a Boolean circuit: ripple-carry adders, shift-and-add products, restoring
//! division and barrel shifters. The lowest bit of a word comes first.

use super::bits::Bits;
use super::operation::{Kind, width};
use crate::budget::unwind::require;
use crate::budget::{Budget, Limited};
use crate::formula::{AuxiliaryKind, Formula, Sort, Var};
use crate::limits;

/// The fuel for one bit of one adder, comparator or row of choices.
const CELL_FUEL: u64 = 4;

pub type Wires = Vec<Formula>;
type Combiner<'a> = dyn Fn(&[Formula], &[Formula]) -> Limited<Wires> + 'a;

/// The Boolean symbol for one bit of a word that is not looked into.
pub fn bit_symbol(word: &Var, place: usize) -> Var {
    word.auxiliary(AuxiliaryKind::Component(place as u32), Sort::Bool)
}

pub fn inputs(word: &Var) -> Wires {
    (0..width(word)).map(|place| Formula::boolean(bit_symbol(word, place))).collect()
}

fn fixed(value: &Bits) -> Wires {
    (0..value.width()).map(|place| Formula::constant(value.bit(place))).collect()
}

fn and(a: &Formula, b: &Formula) -> Formula {
    Formula::and([a.clone(), b.clone()])
}

fn or(a: &Formula, b: &Formula) -> Formula {
    Formula::or([a.clone(), b.clone()])
}

/// One node serves all four signs of the operands.
fn xor(a: &Formula, b: &Formula) -> Formula {
    a.unsigned().iff(&b.unsigned()).negate_if(a.is_negated() == b.is_negated())
}

fn majority(a: &Formula, b: &Formula, c: &Formula) -> Formula {
    match [(a, b, c), (b, a, c), (c, a, b)].into_iter().find(|own| own.0.unsigned().is_true()) {
        Some((known, x, y)) if known.is_true() => or(x, y),
        Some((_, x, y)) => and(x, y),
        None => or(&and(a, b), &and(c, &or(a, b))),
    }
}

fn zip(a: &[Formula], b: &[Formula], gate: impl Fn(&Formula, &Formula) -> Formula) -> Wires {
    a.iter().zip(b).map(|(a, b)| gate(a, b)).collect()
}

fn flipped(a: &[Formula]) -> Wires {
    a.iter().map(|bit| !bit).collect()
}

pub fn select(test: &Formula, then: &[Formula], otherwise: &[Formula]) -> Wires {
    zip(then, otherwise, |a, b| Formula::ite(test, a, b))
}

pub fn equal(a: &[Formula], b: &[Formula]) -> Formula {
    Formula::and(zip(a, b, |a, b| !xor(a, b)))
}

pub fn is_zero(a: &[Formula]) -> Formula {
    Formula::and(flipped(a))
}

pub fn below(a: &[Formula], b: &[Formula], signed: bool) -> Formula {
    a.iter().zip(b).enumerate().fold(Formula::constant(false), |lower, (place, (x, y))| {
        let (x, y) = if signed && place + 1 == a.len() { (y, x) } else { (x, y) };
        majority(&!x, y, &lower)
    })
}

/// The sum, and the carry out of it.
fn add(a: &[Formula], b: &[Formula], carry: bool) -> (Wires, Formula) {
    let (mut sum, mut carry) = (Vec::with_capacity(a.len()), Formula::constant(carry));
    for (a, b) in a.iter().zip(b) {
        sum.push(xor(&xor(a, b), &carry));
        carry = majority(a, b, &carry);
    }
    (sum, carry)
}

fn negate_if(test: &Formula, a: &[Formula]) -> Wires {
    let mut lower = Formula::constant(false);
    let bit = |own: &Formula| {
        let flips = and(test, &lower);
        lower = or(&lower, own);
        xor(own, &flips)
    };
    a.iter().map(bit).collect()
}

fn charge(cells: usize, budget: &Budget) -> Limited<()> {
    require(cells <= limits::CIRCUIT_CELLS.get());
    budget.spend(CELL_FUEL * cells as u64)
}

fn multiply(a: &[Formula], b: &[Formula], budget: &Budget) -> Limited<Wires> {
    let rows = |word: &[Formula]| word.iter().filter(|bit| !bit.is_false()).count();
    let (a, b) = if rows(a) <= rows(b) { (a, b) } else { (b, a) };
    charge(rows(a) * b.len() / 2, budget)?;
    let mut sum = fixed(&Bits::zero(a.len()));
    for (place, bit) in a.iter().enumerate().filter(|own| !own.1.is_false()) {
        budget.spend(0)?;
        let row: Wires = b[..b.len() - place].iter().map(|own| and(bit, own)).collect();
        let high = add(&sum[place..], &row, false).0;
        sum.splice(place.., high);
    }
    Ok(sum)
}

/// A run of ones in the factor costs one addition and one subtraction (Booth 1951).
fn scale(factor: &[Formula], word: &[Formula], budget: &Budget) -> Limited<Wires> {
    let (mut rows, mut carry) = (Vec::new(), false);
    for (place, bit) in factor.iter().enumerate() {
        if bit.is_true() != carry {
            carry = factor.get(place + 1).is_some_and(Formula::is_true);
            rows.push((place, carry));
        }
    }
    charge(rows.len() * word.len() / 2, budget)?;
    let (mut sum, opposite) = (fixed(&Bits::zero(word.len())), flipped(word));
    for (place, subtracts) in rows {
        budget.spend(0)?;
        let high = add(&sum[place..], if subtracts { &opposite } else { word }, subtracts).0;
        sum.splice(place.., high);
    }
    Ok(sum)
}

/// The quotient and the remainder.
fn divide(a: &[Formula], b: &[Formula], budget: &Budget) -> Limited<(Wires, Wires)> {
    charge(a.len() * a.len(), budget)?;
    let (mut quotient, mut rest, opposite) = (Wires::new(), Wires::new(), flipped(b));
    for bit in a.iter().rev() {
        budget.spend(0)?;
        rest.insert(0, bit.clone());
        let (difference, carry) = add(&rest, &opposite, true);
        let fits = and(&carry, &is_zero(&b[rest.len()..]));
        rest = select(&fits, &difference, &rest);
        quotient.push(fits);
    }
    quotient.reverse();
    Ok((quotient, rest))
}

fn shift_right(a: &[Formula], distance: &[Formula], fill: &Formula) -> Wires {
    let (mut word, stages) = (a.to_vec(), a.len().next_power_of_two().ilog2() as usize);
    for (stage, bit) in distance[..stages].iter().enumerate() {
        let moved =
            (0..a.len()).map(|place| word.get(place + (1 << stage)).unwrap_or(fill).clone());
        word = select(bit, &moved.collect::<Wires>(), &word);
    }
    select(&is_zero(&distance[stages..]), &word, &vec![fill.clone(); a.len()])
}

/// Of an operator from words to a word.
pub fn circuit(kind: &Kind, operands: &[&[Formula]], budget: &Budget) -> Limited<Wires> {
    let cells: usize = operands.iter().map(|own| own.len()).sum();
    budget.spend(1 + CELL_FUEL * cells as u64 / 2)?;
    let fold = |step: &Combiner| {
        operands[1..].iter().try_fold(operands[0].to_vec(), |all, next| step(&all, next))
    };
    let sign = |word: &[Formula]| word[word.len() - 1].clone();
    let magnitude = |word: &[Formula]| negate_if(&sign(word), word);
    let reversed = |word: &[Formula]| word.iter().rev().cloned().collect::<Wires>();
    let off = Formula::constant(false);
    Ok(match (kind, operands) {
        (Kind::Constant(value), _) => fixed(value),
        (Kind::Not, [a]) => flipped(a),
        (Kind::And, _) => fold(&|a, b| Ok(zip(a, b, and)))?,
        (Kind::Or, _) => fold(&|a, b| Ok(zip(a, b, or)))?,
        (Kind::Xor, _) => fold(&|a, b| Ok(zip(a, b, xor)))?,
        (Kind::Negate, [a]) => negate_if(&!off, a),
        (Kind::Add, _) => fold(&|a, b| Ok(add(a, b, false).0))?,
        (Kind::Scale, [factor, a]) => scale(factor, a, budget)?,
        (Kind::Multiply, _) => fold(&|a, b| multiply(a, b, budget))?,
        (Kind::Quotient, [a, b]) => divide(a, b, budget)?.0,
        (Kind::Remainder, [a, b]) => divide(a, b, budget)?.1,
        (Kind::SignedQuotient, [a, b]) => {
            negate_if(&xor(&sign(a), &sign(b)), &divide(&magnitude(a), &magnitude(b), budget)?.0)
        }
        (Kind::SignedRemainder, [a, b]) => {
            negate_if(&sign(a), &divide(&magnitude(a), &magnitude(b), budget)?.1)
        }
        (Kind::SignedModulo, [a, b]) => {
            let rest = circuit(&Kind::SignedRemainder, operands, budget)?;
            let moves = and(&xor(&sign(a), &sign(b)), &!is_zero(&rest));
            select(&moves, &add(&rest, b, false).0, &rest)
        }
        (Kind::ShiftLeft, [a, b]) => reversed(&shift_right(&reversed(a), b, &off)),
        (Kind::ShiftRight, [a, b]) => shift_right(a, b, &off),
        (Kind::SignedShiftRight, [a, b]) => shift_right(a, b, &sign(a)),
        (Kind::Concat, _) => operands.iter().rev().flat_map(|own| own.iter().cloned()).collect(),
        (Kind::Slice { low, width }, [a]) => a[*low..low + width].to_vec(),
        (Kind::SignExtend(count), [a]) => [a, &vec![sign(a); *count][..]].concat(),
        _ => unreachable!("{kind:?} takes words to a word"),
    })
}
