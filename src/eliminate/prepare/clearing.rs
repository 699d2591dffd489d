//! Clears the denominators and the roots of a formula without quantifiers, as one solves an
//! inequality by hand. A division by zero stays, in a case of its own.

use super::quotients;
use crate::algebra::Rat;
use crate::budget::{Budget, Limited};
use crate::formula::{
    AuxiliaryKind, Definition, Features, Formula, Function, Poly, Relation, Rewriter, Sort, Term,
    Var, lift_ites,
};
use crate::nonlinear;

/// The number of quotients and roots.
pub fn count(formula: &Formula) -> usize {
    if !formula.has(Features::APPLICATION) {
        return 0;
    }
    let terms = formula.nodes().into_iter().filter_map(|part| part.into_var());
    terms
        .filter(|var| {
            quotients::operands(var).or(whole_quotient(var)).is_some() || var.as_root().is_some()
        })
        .count()
}

/// An equivalent formula with quotients and roots only inside other terms, or by zero.
pub fn clear(formula: &Formula, budget: &Budget) -> Limited<Formula> {
    let mut formula = formula.clone();
    loop {
        let (flat, mut cleared) = (lift_ites(&formula, budget)?, Rewriter::default());
        for atom in flat.atoms() {
            budget.spend(2)?;
            if let Some(simpler) = clear_one(&atom, budget)? {
                cleared.replace_formula(&atom, simpler);
            }
        }
        if cleared.len() == 0 {
            return Ok(flat);
        }
        formula = cleared.formula(&flat);
    }
}

/// The operands of a `div` that is not by a number, or is by zero.
fn whole_quotient(var: &Var) -> Option<(&Poly, &Poly)> {
    let Definition::Apply(Function::IntDivide, arguments) = var.definition() else { return None };
    let [Term::Number(dividend), Term::Number(divisor)] = &arguments[..] else { return None };
    Some((dividend, divisor))
}

/// For a bound on one `div` by a term, among integer symbols.
fn clear_whole_quotient(poly: &Poly, relation: Relation) -> Option<Formula> {
    let mut terms = poly.vars().filter(|var| !var.is_symbol());
    let term = terms.next().filter(|_| relation == Relation::Le && poly.is_integral())?;
    let (dividend, divisor) = whole_quotient(term).filter(|own| own.1.as_constant().is_none())?;
    let slope = poly.linear_coefficient(term).filter(|_| terms.next().is_none())?;
    let (rest, one) = (poly - Poly::from(term.clone()).into_scaled(slope), Poly::constant(1));
    // The atom, or else its negation, says that the quotient is at most this.
    let is_upper = (slope.abs() == Rat::ONE).then(|| slope.sign().is_gt())?;
    let most = if is_upper { -&rest } else { &rest - &one };
    let by_zero = [dividend.clone(), Poly::zero()].map(Term::Number);
    let by_zero = Term::apply(&Function::IntDivide, by_zero.into()).into_poly();
    let cases = [
        (Relation::Gt, Formula::compare(dividend, Relation::Lt, &((&most + one) * divisor))),
        (Relation::Lt, Formula::compare(dividend, Relation::Ge, &(&most * divisor))),
        (Relation::Eq, Formula::compare(&by_zero, Relation::Le, &most)),
    ];
    let cases =
        cases.map(|(sign, case)| Formula::and([Formula::atom(divisor.clone(), sign), case]));
    Some(Formula::or(cases).negate_if(!is_upper))
}

fn clear_one(atom: &Formula, budget: &Budget) -> Limited<Option<Formula>> {
    let Some((poly, relation)) = atom.as_atom() else { return Ok(None) };
    if let Some(bound) = clear_whole_quotient(poly, relation) {
        return Ok(Some(bound));
    }
    let is_wanted = |var: &&Var| quotients::division(var).is_some() || var.as_root().is_some();
    // An outer term goes first, or clearing it would bring back those inside.
    let size = |var: &&Var| Formula::atom((*var).clone().into(), Relation::Eq).nodes().len();
    let Some(term) = poly.vars().filter(is_wanted).max_by_key(size) else { return Ok(None) };
    let coefficients = poly.coefficients_in(term);
    // The polynomial at `above / below`, times the power of `below` that makes it one.
    let at = |above: &Poly, below: &Poly| {
        let (mut sum, mut scale) = (Poly::zero(), Poly::constant(1));
        for coefficient in coefficients.iter().rev() {
            budget.spend(sum.product_cost(above) + scale.product_cost(&(coefficient + below)))?;
            (sum, scale) = (sum * above + coefficient * &scale, scale * below);
        }
        Ok(sum)
    };
    let one = Poly::constant(1);
    if let Some((radicand, degree)) = term.as_root() {
        let name = term.auxiliary(AuxiliaryKind::Scratch, Sort::Real);
        let named = Formula::atom(at(&name.clone().into(), &one)?, relation);
        let body = Formula::and([named, Poly::from(name.clone()).is_root_of(radicand, degree)]);
        return nonlinear::project(&[name], &body, &Formula::constant(true), budget).map(Some);
    }
    let Some((dividend, divisor)) = quotients::division(term) else { return Ok(None) };
    let flips = coefficients.len().is_multiple_of(2) && relation != Relation::Eq;
    let ordinary = at(dividend, divisor)? * if flips { divisor } else { &one };
    let unspecified = at(&quotients::divide(dividend.clone(), Poly::zero()), &one)?;
    let [ordinary, unspecified] = [ordinary, unspecified].map(|poly| Formula::atom(poly, relation));
    Ok(Some(Formula::ite(&Formula::atom(divisor.clone(), Relation::Eq), &unspecified, &ordinary)))
}
