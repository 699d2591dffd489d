//! Chooses a term for a word, such that a formula stays true in a model. Terms come from solving
//! literals for the word (Niemetz, Preiner, Reynolds, Barrett and Tinelli, CAV 2018), and the word's
//! own value is the last resort.

use super::cases::test_points;
use super::unknown::{Literal, Unknown};
use crate::budget::{Budget, Limited};
use crate::formula::{Formula, Junction, Model, Part, Term, Var, dependents, postorder};
use crate::hash::Set;
use crate::limits;
use crate::theories::bit_vectors::bits::Bits;
use crate::theories::bit_vectors::operation::{
    Kind, as_constant, constant, is_costly, is_word, view, width,
};
use crate::theories::bit_vectors::rewriting::{
    add, apply, concat, negate, not, offset, slice, subtract,
};

/// Holds in the model and implies `formula`, and has `vars` only in literals without `ite`.
pub fn cube(formula: &Formula, vars: &[Var], model: &Model) -> Formula {
    let (dependent, mut implicant) = (dependents(formula, vars), model.implicant());
    let (mut pending, mut whole, mut seen) = (vec![formula.clone()], Vec::new(), Set::default());
    while let Some(next) = pending.pop() {
        if !seen.insert(next.clone()) {
            continue;
        }
        if !dependent.contains(&Part::from(&next)) {
            whole.push(next);
        } else if next.is_junction(Junction::And) {
            pending.extend(next.children());
        } else if next.is_junction(Junction::Or) {
            let holding =
                next.children().filter(|own| implicant.evaluation.holds(own) == Some(true));
            pending.extend(
                holding
                    .min_by_key(|own| (!seen.contains(own), dependent.contains(&Part::from(own)))),
            );
        } else {
            implicant.add(&next);
        }
    }
    Formula::and(whole.into_iter().chain(implicant.literals))
}

fn value_of(word: &Var, model: &Model) -> Var {
    let value = model.value(&word.clone().into()).expect("it has no quantifier");
    value.to_term(word.sort()).as_var().expect("it is a word").clone()
}

/// Guesses at the operand at `place` for which the operator gives `target`.
fn inverses(kind: &Kind, operands: &[Var], place: usize, target: &Var) -> Vec<Var> {
    let (own, size) = (&operands[place], width(&operands[place]));
    let mut others = Vec::from_iter(operands);
    others.remove(place);
    let on = |kind: Kind, left: &Var, right: &Var| apply(&kind, &[left, right]);
    let other = || if others.len() == 1 { others[0].clone() } else { apply(kind, &others) };
    match (kind, place) {
        (Kind::Not, _) => vec![not(target)],
        (Kind::Negate, _) => vec![negate(target)],
        (Kind::Add, _) => vec![subtract(target, &other())],
        (Kind::Remainder, 1) => vec![subtract(&other(), target)],
        (Kind::Xor, _) => vec![on(Kind::Xor, target, &other())],
        (Kind::And, _) => vec![target.clone(), on(Kind::Or, target, &not(&other()))],
        (Kind::Or, _) => vec![target.clone(), on(Kind::And, target, &not(&other()))],
        (Kind::Scale, _) => {
            let factor = as_constant(others[0]).expect("it is the factor");
            let shifted =
                on(Kind::ShiftRight, target, &constant(Bits::new(size, factor.trailing_zeros())));
            let before = on(Kind::Quotient, &offset(target, &Bits::ones(size)), others[0]);
            // The last two lie on either side of a target that is no multiple.
            vec![
                on(Kind::Multiply, &shifted, &constant(factor.odd_inverse())),
                on(Kind::Quotient, target, others[0]),
                offset(&before, &Bits::one(size)),
            ]
        }
        (Kind::Multiply, _) => vec![on(Kind::Quotient, target, &other())],
        (Kind::Quotient | Kind::SignedQuotient, 0) => vec![on(Kind::Multiply, target, &other())],
        (Kind::Quotient | Kind::SignedQuotient, _) => vec![on(kind.clone(), &other(), target)],
        (Kind::Remainder | Kind::SignedRemainder | Kind::SignedModulo, 0) => {
            vec![target.clone(), add(&[target, &other()])]
        }
        (Kind::ShiftLeft, 0) => vec![on(Kind::ShiftRight, target, &other())],
        (Kind::ShiftRight | Kind::SignedShiftRight, 0) => {
            vec![on(Kind::ShiftLeft, target, &other())]
        }
        (Kind::Concat, _) => {
            vec![slice(target, operands[place + 1..].iter().map(width).sum(), size)]
        }
        (Kind::SignExtend(_), _) => vec![slice(target, 0, size)],
        (Kind::Slice { low, width }, _) => {
            let part = |low, size: usize| (size > 0).then(|| slice(own, low, size));
            let pieces =
                [part(low + width, size - low - width), Some(target.clone()), part(0, *low)];
            vec![concat(pieces.into_iter().flatten())]
        }
        _ => Vec::new(),
    }
}

/// Terms that put a literal on its boundary. Each follows one occurrence of the unknown, and gives
/// the others its `value`.
fn boundaries(x: &Unknown, cube: &Formula, value: &Var, budget: &Budget) -> Limited<Vec<Var>> {
    let fixed = |word: &Var| if x.is_in(word) { x.replaced_in(word, value) } else { word.clone() };
    let (mut goals, mut found) = (Vec::new(), Vec::new());
    let mut literals = cube.conjuncts();
    literals.sort_by_key(|own| {
        !matches!(Literal::of(own), Some(Literal::Equation { holds: true, .. }))
    });
    for literal in literals.iter().filter_map(Literal::of) {
        let (sides, is_strict) = match literal {
            Literal::Equation { sides, holds } => (sides, !holds),
            Literal::Order { sides, strict, .. } => (sides, strict),
        };
        for side in (0..2).filter(|&side| x.is_in(sides[side])) {
            let gap = Bits::new(width(sides[0]), u8::from(is_strict)).negate_if(side == 0);
            goals.push((sides[side].clone(), offset(&fixed(sides[1 - side]), &gap)));
        }
    }
    let mut next = 0;
    while let Some((term, target)) =
        goals.get(next).filter(|_| next < limits::WORD_GUESSES.get()).cloned()
    {
        next += 1;
        budget.spend(20)?;
        let Some((kind, operands)) = view(&term) else {
            found.extend((term == x.var).then_some(target));
            continue;
        };
        let others: Vec<_> = operands.iter().map(|own| fixed(own)).collect();
        for place in (0..operands.len()).filter(|&place| x.is_in(operands[place])) {
            let targets = inverses(kind, &others, place, &target);
            goals.extend(targets.into_iter().map(|own| (operands[place].clone(), own)));
        }
    }
    Ok(found)
}

/// A term without the unknown that keeps the [`cube`] true.
pub fn select(x: &Unknown, cube: &Formula, model: &Model, budget: &Budget) -> Limited<Var> {
    let own = Formula::and(cube.conjuncts().into_iter().filter(|own| x.is_in_formula(own)));
    let (value, size, cost) = (value_of(&x.var, model), width(&x.var), own.nodes().len() as u64);
    let mut guesses = match test_points(x, &own, true) {
        Some(points) => points,
        None => {
            let ends = [false, true]
                .map(|signed| [Bits::least(size, signed), Bits::greatest(size, signed)]);
            let constants = ends.into_iter().flatten().chain([Bits::one(size)]).map(constant);
            let nearby = own.nodes().into_iter().flat_map(|part| {
                let mut children = Vec::new();
                part.each_child(&mut |child| children.extend(child.into_var()));
                children.retain(|child| child.sort() == x.var.sort() && !x.is_in(child));
                children
            });
            let nearby = nearby.take(limits::WORD_GUESSES.get());
            boundaries(x, &own, &value, budget)?
                .into_iter()
                .chain(constants)
                .chain(nearby)
                .collect()
        }
    };
    // A new product or quotient would burden each later search.
    let known: Set<_> = own.nodes().into_iter().collect();
    guesses.sort_by_cached_key(|guess| {
        postorder([Part::Var(guess.clone())], |part| !known.contains(part)).iter().any(is_costly)
    });
    let mut evaluation = model.evaluation();
    for guess in guesses {
        budget.spend(4 * cost)?;
        if evaluation.holds(&x.replaced(&own, &guess)) == Some(true) {
            return Ok(guess);
        }
    }
    Ok(value)
}

/// Terms for `vars`, free of them, that keep `formula` true in the model. Any that is no word gets
/// its value.
pub fn instance(
    vars: &[Var],
    formula: &Formula,
    model: &Model,
    budget: &Budget,
) -> Limited<Vec<(Var, Term)>> {
    let (words, others): (Vec<_>, Vec<_>) = vars.iter().cloned().partition(is_word);
    let value =
        |var: Var| Some((var.clone(), model.value(&var.clone().into())?.to_term(var.sort())));
    let mut terms: Vec<_> = others.into_iter().filter_map(value).collect();
    let mut formula = formula.substitute(terms.clone());
    for x in words.iter().map(Unknown::new) {
        budget.spend(3 * formula.nodes().len() as u64)?;
        formula = cube(&formula, &words, model);
        let term = select(&x, &formula, model, budget)?;
        formula = x.replaced(&formula, &term);
        let choice = (x.var, Term::from(term));
        terms.iter_mut().for_each(|own| own.1 = own.1.substitute([choice.clone()]));
        terms.push(choice);
    }
    Ok(terms)
}
