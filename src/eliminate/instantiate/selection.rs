//! A term that can stand for a variable's value in a model: a test point of virtual substitution,
//! picked by that model (Reynolds, King and Kuncak, "Solving quantified linear arithmetic by
//! counterexample-guided instantiation", 2017). A linear formula has finitely many.

use crate::algebra::{Int, Rat, Real};
use crate::eliminate::prepare::definitions::solve;
use crate::formula::{
    Definition, Evaluation, Formula, Function, Model, Part, Poly, Rewriter, Sort, Term, Var,
    dependents, postorder,
};
use crate::hash::Set;

/// A term without `var` that keeps `formula` true in `model`, if its bounds or equations give one.
pub fn select(formula: &Formula, var: &Var, model: &Model) -> Option<Term> {
    let mut implicant = model.implicant();
    implicant.add(formula);
    if !matches!(var.sort(), Sort::Int | Sort::Real) {
        return implicant.literals.iter().find_map(|literal| solve(literal, var));
    }
    let (cube, evaluation) = (Formula::and(implicant.literals), &mut implicant.evaluation);
    let (mut unrounded, period) = unround(&cube, var, evaluation);
    let value = evaluation.real(&var.clone().into());
    let mut roots = Vec::new();
    for (poly, _) in cube.conjuncts().iter().filter_map(Formula::as_atom) {
        if let Some(root) = root(&unrounded.poly(poly), var, evaluation) {
            roots.push((evaluation.real(&root), root));
        }
    }
    let below = roots.iter().filter(|root| root.0 <= value).max();
    let above = roots.iter().filter(|root| root.0 >= value).min();
    let is_whole = value.as_rational().is_some_and(Rat::is_integer);
    let one = Poly::constant(1);
    let term = match (below, above) {
        (Some((at, root)), _) if *at == value && var.is_int() => root.floor(),
        (Some((at, root)), _) if *at == value => root.clone(),
        _ if var.is_int() || is_whole && period.is_some() => {
            // The nearest to a bound, among the integers that leave the same remainders.
            let (start, direction) = match (below, above) {
                (Some((_, root)), _) => (root.floor() + one, Int::ONE),
                (_, Some((_, root))) => (-(-root).floor() - one, -Int::ONE),
                _ => (Poly::zero(), Int::ONE),
            };
            let distance = (value.floor() - evaluation.real(&start).floor()) * &direction;
            start + Poly::constant(distance.modulo(&period.unwrap_or(Int::ONE)) * direction)
        }
        (Some((_, low)), Some((_, high))) => (low + high).scale(&Rat::new(Int::ONE, 2.into())),
        (Some((_, low)), None) => low + one,
        (None, Some((_, high))) => high - one,
        (None, None) => Poly::zero(),
    };
    let term = Term::Number(term);
    evaluation.holds(&formula.substitute([(var.clone(), term.clone())]))?.then_some(term)
}

/// Replaces each rounding of `var` with what it is while its remainder stays the same. If there is
/// one, also gives a step of `var` that keeps them all.
fn unround(formula: &Formula, var: &Var, evaluation: &mut Evaluation) -> (Rewriter, Option<Int>) {
    let (mut unrounded, mut period) = (Rewriter::default(), None);
    let open = dependents(formula, std::slice::from_ref(var));
    let mut opaque = Set::default();
    for term in postorder([formula.into()], |part| open.contains(part))
        .into_iter()
        .filter_map(Part::into_var)
    {
        let Some(argument) = term.rounded().filter(|a| !a.vars().any(|v| opaque.contains(v)))
        else {
            opaque.extend((term != *var).then_some(term));
            continue;
        };
        let (argument, value) = (unrounded.poly(argument), evaluation.real(&term.clone().into()));
        let slope = argument.linear_coefficient(var).cloned().unwrap_or_default();
        let (step, replacement) = match term.definition() {
            Definition::Mod(_, modulus) => (slope / Rat::from(modulus.clone()), value.into()),
            _ => (slope, &argument + Poly::from(value - evaluation.real(&argument))),
        };
        period = Some(period.unwrap_or(Int::ONE).lcm(step.denominator()));
        unrounded.replace_var(term, Term::Number(replacement));
    }
    (unrounded, period)
}

/// The value of `var` at which `poly` is zero, if it is linear in that.
fn root(poly: &Poly, var: &Var, evaluation: &mut Evaluation) -> Option<Poly> {
    if poly.degree_in(var) != 1 || poly.vars().any(|v| v != var && v.symbols().contains(var)) {
        return None;
    }
    let [rest, slope] = [0, 1].map(|power| poly.coefficients_in(var).swap_remove(power));
    if evaluation.real(&slope) == Real::from(Rat::ZERO) {
        return None;
    }
    let [zero, dividend, divisor] = [Poly::zero(), -rest, slope].map(Term::Number);
    let by_zero = divisor.equals(&zero);
    Some(
        Term::ite(&by_zero, zero, Term::apply(&Function::Divide, vec![dividend, divisor]))
            .into_poly(),
    )
}
