//! What several methods ask of a polynomial, or of the equations of a conjunction.

use crate::algebra::Rat;
use crate::budget::unwind::unless_too_large;
use crate::budget::{Budget, Limited};
use crate::formula::{Formula, Monomial, Numbering, Poly, Term, Var};
use crate::substitution::{Signs, condition};

pub fn derivative(poly: &Poly, var: &Var) -> Poly {
    let lower = |(other, power): &(Var, u32)| (other.clone(), power - u32::from(other == var));
    Poly::from_terms(poly.terms().iter().filter_map(|(monomial, value)| {
        let power = Some(monomial.degree_in(var)).filter(|&power| power > 0)?;
        let monomial = Monomial::from_powers(monomial.powers().iter().map(lower));
        Some((monomial, value * Rat::from(i64::from(power))))
    }))
}

/// The coefficient of the highest power of `var`.
pub fn leading_coefficient(poly: &Poly, var: &Var) -> Poly {
    poly.coefficients_in(var).pop().unwrap_or_default()
}

pub fn product(a: &Poly, b: &Poly, budget: &Budget) -> Limited<Poly> {
    budget.spend(1 + a.product_cost(b))?;
    Ok(a * b)
}

/// Whether the constant factor is negative, and the others with their multiplicities. They are
/// irreducible, unless the polynomial is too large to factor.
pub fn factorise(poly: &Poly, budget: &Budget) -> Limited<(bool, Vec<(Poly, u32)>)> {
    let numbering = Numbering::new(poly.distinct_vars());
    let multi = numbering.multi(poly);
    let factors = unless_too_large(|| multi.factors(budget))?;
    let factors = factors.unwrap_or_else(|| vec![(multi.clone().primitive(), 1)]).into_iter();
    let factors = factors.map(|(factor, power)| (numbering.poly(&factor), power)).collect();
    Ok((multi.leading_sign().is_lt(), factors))
}

pub fn as_equation(formula: &Formula) -> Option<&Poly> {
    condition(formula).filter(|atom| atom.1 == Signs::ZERO).map(|atom| atom.0)
}

/// The polynomials of the conjuncts that are equations, and the other conjuncts.
pub fn split_equations(formula: &Formula) -> (Vec<Poly>, Vec<Formula>) {
    let mut others = formula.conjuncts();
    let equations = others.iter().filter_map(as_equation).cloned().collect();
    others.retain(|part| as_equation(part).is_none());
    (equations, others)
}

pub fn has_any(poly: &Poly, vars: &[Var]) -> bool {
    poly.vars().any(|var| vars.contains(var))
}

/// Those of `vars` that occur in `formula`.
pub fn occurring(vars: &[Var], formula: &Formula) -> Vec<Var> {
    formula.free_symbols().into_iter().filter(|symbol| vars.contains(symbol)).collect()
}

/// Solves each equation of degree one for one of `vars`, and puts that in.
pub fn solve_linear(vars: &[Var], body: &Formula, budget: &Budget) -> Limited<Formula> {
    let mut body = body.clone();
    loop {
        let conjuncts = body.conjuncts();
        let linear = conjuncts.iter().filter_map(as_equation).filter(|poly| poly.degree() == 1);
        let solved =
            linear.filter_map(|poly| Some((poly, poly.vars().find(|v| vars.contains(v))?)));
        let Some((poly, var)) = solved.min_by_key(|(poly, _)| poly.terms().len()) else {
            return Ok(body);
        };
        let slope = poly.linear_coefficient(var).expect("it occurs in a linear polynomial");
        let value = Poly::from(var.clone()) - poly.scale(&slope.reciprocal());
        body = body.substitute([(var.clone(), Term::Number(value))]);
        let atoms = body.atoms();
        budget.spend(atoms.iter().filter_map(condition).map(|a| a.0.terms().len() as u64).sum())?;
    }
}
