//! Names each `ite` and each division by a term that depends on a bound variable, so that the
//! engines see only polynomials and roundings. The name is bound with the variable, and defined
//! once, so nothing that was shared is copied.

use super::pressure::Pressures;
use super::scopes::quantifiers;
use crate::budget::{Budget, Limited};
use crate::eliminate::ground::{self, Verdict};
use crate::formula::{
    Definition, Features, Formula, Function, Part, Poly, Purpose, Relation, Rewriter, Sort, Term,
    Var, postorder,
};
use crate::hash::Set;

const IMPURE: Features = Features::TERM_ITE.with(Features::APPLICATION);
/// What it may cost to find out that a quotient by zero does not matter.
const GUARD_FUEL: u64 = 200_000;

pub fn purify(formula: &Formula, budget: &Budget) -> Limited<Formula> {
    if !formula.has(IMPURE) {
        return Ok(formula.clone());
    }
    let mut results = Rewriter::default();
    for (purpose, quantifier) in (0..).map(Purpose::Name).zip(quantifiers(formula)) {
        budget.spend(1)?;
        let body = results.formula_where(&quantifier.body(), Features::QUANTIFIER);
        let pure = purify_block(quantifier.binders().to_vec(), &body, purpose, budget)?;
        results.replace_formula(&quantifier, pure);
    }
    Ok(results.formula_where(formula, Features::QUANTIFIER))
}

/// The `ite`s and divisions that depend on `vars`, inner ones first.
fn impure_terms(vars: &[Var], body: &Formula) -> Vec<Var> {
    let mut dependent: Set<Part> = vars.iter().cloned().map(Part::Var).collect();
    let mut terms = Vec::new();
    for part in postorder([body.into()], |_| true) {
        let mut depends = false;
        part.each_child(&mut |child| depends |= dependent.contains(&child));
        if let (true, Part::Var(var)) = (depends, &part)
            && (matches!(var.definition(), Definition::Ite { .. }) || division(var).is_some())
        {
            terms.push(var.clone());
        }
        if depends {
            dependent.insert(part);
        }
    }
    terms
}

/// The dividend and divisor of a real division whose divisor is not just zero.
fn division(var: &Var) -> Option<(&Poly, &Poly)> {
    match var.definition() {
        Definition::Apply(Function::Divide, arguments) => match &arguments[..] {
            [Term::Number(a), Term::Number(b)] if b.as_constant().is_none() => Some((a, b)),
            _ => None,
        },
        _ => None,
    }
}

fn purify_block(
    mut vars: Vec<Var>,
    body: &Formula,
    purpose: Purpose,
    budget: &Budget,
) -> Limited<Formula> {
    let terms = if body.has(IMPURE) { impure_terms(&vars, body) } else { Vec::new() };
    if terms.is_empty() {
        return Ok(Formula::exists(vars, body.clone()));
    }
    let name_of = |term: &Var| term.stand_in(purpose, term.sort().clone());
    let mut names = Rewriter::default();
    terms.iter().for_each(|term| names.replace_var(term.clone(), name_of(term).into()));
    let mut conjuncts = vec![names.formula(body)];
    let mut pressures = Pressures::default();
    for term in terms.iter().rev() {
        conjuncts.last().into_iter().for_each(|conjunct| pressures.add(conjunct));
        let name = Term::from(name_of(term));
        let definition = if let Some((dividend, divisor)) = division(term) {
            let (dividend, divisor) = (names.poly(dividend), names.poly(divisor));
            define_quotient(&name_of(term), dividend, &divisor, &conjuncts, budget)?
        } else if let Definition::Ite { condition, then, otherwise, .. } = term.definition() {
            let (condition, values) =
                (names.formula(condition), [then, otherwise].map(|v| names.term(v)));
            pressures.relax_extremum(&name_of(term), &condition, &values).unwrap_or_else(|| {
                let cases = [condition.clone(), !&condition].into_iter().zip(&values);
                Formula::or(cases.map(|(case, value)| Formula::and([case, name.equals(value)])))
            })
        } else {
            unreachable!("only these terms are named");
        };
        conjuncts.push(definition);
    }
    vars.extend(terms.iter().map(name_of));
    Ok(Formula::exists(vars, Formula::and(conjuncts)))
}

/// Division by zero is a function of the dividend, which no engine can eliminate from. It is left
/// out where the `users` of the quotient do not depend on it.
fn define_quotient(
    quotient: &Var,
    dividend: Poly,
    divisor: &Poly,
    users: &[Formula],
    budget: &Budget,
) -> Limited<Formula> {
    let by_zero = Formula::atom(divisor.clone(), Relation::Eq);
    let product = Poly::from(quotient.clone()) * divisor;
    let ordinary = Formula::and([!&by_zero, Formula::compare(&product, Relation::Eq, &dividend)]);
    let users = Formula::and(users.iter().cloned());
    let rival = users
        .substitute([(quotient.clone(), quotient.stand_in(Purpose::Scratch, Sort::Real).into())]);
    let reachable = Formula::and([by_zero.clone(), users]);
    let is_refuted = |formula: &Formula| {
        let verdict = budget.attempt(GUARD_FUEL, |budget| ground::decide(formula, budget));
        verdict.map(|verdict| matches!(verdict, Some(Verdict::Unsat)))
    };
    if is_refuted(&reachable)? {
        return Ok(ordinary);
    }
    if is_refuted(&Formula::and([reachable, !rival]))? {
        return Ok(Formula::or([ordinary, by_zero]));
    }
    let arguments = vec![Term::Number(dividend), Term::Number(Poly::zero())];
    let unspecified =
        Term::from(quotient.clone()).equals(&Term::apply(&Function::Divide, arguments));
    Ok(Formula::or([ordinary, Formula::and([by_zero, unspecified])]))
}
