//! Quotients under quantifiers.
//!
//! Division by zero is a function of the dividend, and no engine can eliminate a variable under it.
//! So it is avoided in four ways: the divisor cannot be zero, or the value does not matter there;
//! the dividend is free of bound variables there; those points are split off from the others; and
//! the answer is the same whether all that depends on the value holds or fails.

use std::collections::BTreeSet;

use crate::budget::unwind::unless_too_large;
use crate::budget::{Budget, Limited};
use crate::eliminate::ground::{self, Verdict};
use crate::formula::{
    AuxiliaryKind, Definition, Features, Formula, Function, Part, Poly, Relation, Sort, Term,
    Value, Var, dependents,
};
use crate::hash::{Map, Set};
use crate::limits::{self, methods};
use crate::nonlinear::{factorise, leading_coefficient};

/// The dividend and divisor of a real division.
pub fn operands(var: &Var) -> Option<(&Poly, &Poly)> {
    match var.definition() {
        Definition::Apply(Function::Divide, arguments) => match &arguments[..] {
            [Term::Number(a), Term::Number(b)] => Some((a, b)),
            _ => None,
        },
        _ => None,
    }
}

/// The same, if the divisor is not just zero.
pub fn division(var: &Var) -> Option<(&Poly, &Poly)> {
    operands(var).filter(|(_, divisor)| divisor.as_constant().is_none())
}

pub fn divide(dividend: Poly, divisor: Poly) -> Poly {
    Term::apply(&Function::Divide, vec![Term::Number(dividend), Term::Number(divisor)]).into_poly()
}

/// The quotients of free symbols in the operands of those among `named`, if these operands have the
/// symbols too. Taken for a parameter, as `1/a` in `(1/(a + h) - 1/a) / h`, one would add a dimension.
pub fn tied(named: &[Var], body: &Formula, bound: &Set<Var>) -> Vec<Var> {
    let polys = named.iter().filter_map(division).flat_map(|(a, b)| [a, b]);
    let used: BTreeSet<_> = polys.flat_map(Poly::vars).collect();
    let named: Set<_> = named.iter().collect();
    let is_tied = |term: &Var| {
        let Some((dividend, divisor)) = division(term) else { return false };
        // Under any other term, a name could not be eliminated.
        let is_open = |above: Var| above == *term || named.contains(&above);
        let above = || dependents(body, std::slice::from_ref(term)).into_iter();
        !named.contains(term)
            // Its case for a zero divisor would hold up an outer block.
            && !dividend.vars().any(|var| bound.contains(var))
            && dividend.vars().chain(divisor.vars()).all(|v| v.is_symbol() && used.contains(v))
            && above().filter_map(Part::into_var).all(is_open)
    };
    used.iter().copied().filter(|term| is_tied(term)).cloned().collect()
}

fn try_to_decide(formula: &Formula, budget: &Budget) -> Limited<Option<Verdict>> {
    budget.attempt(&methods::DIVISOR_GUARD, limits::TRY_FUEL.fuel(), |b| ground::decide(formula, b))
}

fn is_refuted(formula: &Formula, budget: &Budget) -> Limited<bool> {
    Ok(matches!(try_to_decide(formula, budget)?, Some(Verdict::Unsat)))
}

/// Says that `name`, one of the `bound` variables, is the quotient as far as its `users` can tell.
pub fn define(
    name: &Var,
    [dividend, divisor]: [&Poly; 2],
    bound: &[Var],
    users: &[Formula],
    budget: &Budget,
) -> Limited<Formula> {
    let (quotient, by_zero) =
        (Poly::from(name.clone()), Formula::atom(divisor.clone(), Relation::Eq));
    let ordinary =
        Formula::and([!&by_zero, Formula::compare(&(&quotient * divisor), Relation::Eq, dividend)]);
    let users = Formula::and(users.iter().cloned());
    let reachable = Formula::and([by_zero.clone(), users.clone()]);
    if is_refuted(&reachable, budget)? {
        return Ok(ordinary);
    }
    let other = name.auxiliary(AuxiliaryKind::Scratch, Sort::Real);
    let rival = users.substitute([(name.clone(), other.into())]);
    if is_refuted(&Formula::and([reachable, !rival]), budget)? {
        return Ok(Formula::or([ordinary, by_zero]));
    }
    let mut cases = vec![ordinary];
    let is_free = bound_in(dividend, bound) == 0;
    let factors = if is_free { vec![(divisor.clone(), 1)] } else { factorise(divisor, budget)?.1 };
    for (factor, _) in factors {
        if let Some(dividend) = restrict(dividend, &factor, bound, &users, budget)? {
            let unspecified =
                Formula::compare(&quotient, Relation::Eq, &divide(dividend, Poly::zero()));
            cases.push(Formula::and([Formula::atom(factor, Relation::Eq), unspecified]));
        }
    }
    Ok(Formula::or(cases))
}

fn bound_in(poly: &Poly, bound: &[Var]) -> usize {
    Term::Number(poly.clone()).symbols().iter().filter(|symbol| bound.contains(symbol)).count()
}

/// What `dividend` equals where `factor` is zero and the `users` hold, with few bound variables.
/// `None` if that is nowhere.
fn restrict(
    dividend: &Poly,
    factor: &Poly,
    bound: &[Var],
    users: &Formula,
    budget: &Budget,
) -> Limited<Option<Poly>> {
    let mut best = dividend.clone();
    for var in factor.distinct_vars().iter().filter(|var| bound.contains(var)) {
        let rest = unless_too_large(|| remainder(dividend, factor, var, budget))?.flatten();
        best = rest.filter(|rest| bound_in(rest, bound) < bound_in(&best, bound)).unwrap_or(best);
    }
    if bound_in(&best, bound) == 0 {
        return Ok(Some(best));
    }
    let plain = users.conjuncts().into_iter().filter(|user| !user.has(Features::QUANTIFIER));
    let zeros = Formula::and(plain.chain([Formula::atom(factor.clone(), Relation::Eq)]));
    let value = match try_to_decide(&zeros, budget)? {
        Some(Verdict::Unsat) => return Ok(None),
        Some(Verdict::Sat(model)) => model.value(&Term::Number(best.clone())),
        _ => None,
    };
    if let Some(Value::Number(value)) = value
        && let Some(value) = value.as_rational().cloned().map(Poly::constant)
        && is_refuted(
            &Formula::and([zeros, Formula::compare(&best, Relation::Ne, &value)]),
            budget,
        )?
    {
        return Ok(Some(value));
    }
    Ok(Some(best))
}

/// As polynomials in `var`, if the leading coefficient of `divisor` is a number.
fn remainder(dividend: &Poly, divisor: &Poly, var: &Var, budget: &Budget) -> Limited<Option<Poly>> {
    let leading = |poly: &Poly| leading_coefficient(poly, var);
    let Some(unit) = leading(divisor).as_constant() else { return Ok(None) };
    let (monic, mut rest) = (divisor.scale(&unit.reciprocal()), dividend.clone());
    while let Some(excess) = rest.degree_in(var).checked_sub(monic.degree_in(var)) {
        let multiple = leading(&rest) * Poly::from(var.clone()).pow(excess);
        budget.spend(multiple.product_cost(&monic) + u64::from(excess))?;
        rest -= &(multiple * &monic);
    }
    Ok(Some(rest))
}

/// `body` with an equation `c * x = d` solved for `x`, one of `vars`, where `c` cannot be zero in the
/// `context`. The equation is in a conjunct or in a case of one, and its `c` and `d` lack `vars`.
pub fn solve_by_division(
    vars: &[Var],
    body: &Formula,
    context: &[Formula],
    budget: &Budget,
) -> Limited<Option<Formula>> {
    let solution = |literal: &Formula| {
        let (poly, Relation::Eq) = literal.as_atom()? else { return None };
        let var = poly.vars().find(|var| vars.contains(var) && !var.is_int())?;
        let [rest, slope] = &poly.coefficients_in(var)[..] else { return None };
        (slope.as_constant().is_none() && bound_in(rest, vars) + bound_in(slope, vars) == 0).then(
            || {
                let value = divide(-rest, slope.clone());
                let solved = Formula::compare(&var.clone().into(), Relation::Eq, &value);
                (Formula::atom(slope.clone(), Relation::Eq), solved)
            },
        )
    };
    let replace = |parts: Vec<Formula>, old: &Formula, new: Formula| {
        parts.into_iter().filter(|part| part != old).chain([new]).collect::<Vec<_>>()
    };
    for conjunct in body.conjuncts() {
        for case in conjunct.disjuncts() {
            for literal in case.conjuncts() {
                let Some((vanishes, solved)) = solution(&literal) else { continue };
                let degenerate = [body, &case, &vanishes].into_iter().chain(context).cloned();
                if is_refuted(&Formula::and(degenerate), budget)? {
                    let solved = Formula::and([!vanishes, solved]);
                    let solved = Formula::and(replace(case.conjuncts(), &literal, solved));
                    let solved = Formula::or(replace(conjunct.disjuncts(), &case, solved));
                    return Ok(Some(Formula::and(replace(body.conjuncts(), &conjunct, solved))));
                }
            }
        }
    }
    Ok(None)
}

/// The nodes of `formula` that have a division by zero of a term in `vars`.
fn unspecified_parts(formula: &Formula, vars: &[Var]) -> Set<Part> {
    let below = dependents(formula, vars).into_iter().filter_map(Part::into_var);
    let by_zero: Vec<_> =
        below.filter(|var| operands(var).is_some() && division(var).is_none()).collect();
    if by_zero.is_empty() { Set::default() } else { dependents(formula, &by_zero) }
}

/// Two cases of `body`, of which only the second divides a term in `vars` by zero.
pub fn split_off_zero_divisors(vars: &[Var], body: &Formula) -> Option<Vec<Formula>> {
    let unspecified = unspecified_parts(body, vars);
    let is_specified = |formula: &Formula| !unspecified.contains(&Part::from(formula));
    let (mut ordinary, concerned): (Vec<_>, Vec<_>) =
        body.conjuncts().into_iter().partition(is_specified);
    let mut exceptions = Vec::new();
    for conjunct in concerned {
        let (cases, others): (Vec<_>, Vec<_>) =
            conjunct.disjuncts().into_iter().partition(is_specified);
        cases.first()?;
        ordinary.push(Formula::or(cases));
        exceptions.extend(others);
    }
    exceptions.first()?;
    Some(vec![Formula::and(ordinary), Formula::and([body.clone(), Formula::or(exceptions)])])
}

/// A formula that implies `formula` and one that it implies, in which no term in a bound variable is
/// divided by zero. `None` if it has no such term itself.
pub fn bracket(formula: &Formula) -> Option<[Formula; 2]> {
    if !formula.has(Features::QUANTIFIER) || !formula.has(Features::APPLICATION) {
        return None;
    }
    let parts = formula.subformulas();
    let bound: Vec<_> = parts.iter().flat_map(Formula::binders).cloned().collect();
    let unspecified = unspecified_parts(formula, &bound);
    let mut sides: Map<Formula, [Formula; 2]> = Map::default();
    let side_of = |sides: &Map<_, [Formula; 2]>, part: &Formula, side: usize| {
        let own =
            sides.get(&part.unsigned()).map(|own| &own[side ^ usize::from(part.is_negated())]);
        own.map_or(part.clone(), |own| own.clone().negate_if(part.is_negated()))
    };
    for part in parts.iter().filter(|&part| unspecified.contains(&Part::from(part))) {
        let own = [0, 1].map(|side| {
            let inside =
                || Formula::and(part.children().map(|child| side_of(&sides, &child, side)));
            match part.is_literal() {
                true => Formula::constant(side == 1),
                false => Formula::exists(part.binders().to_vec(), inside()),
            }
        });
        sides.insert(part.clone(), own);
    }
    (!sides.is_empty()).then(|| [0, 1].map(|side| side_of(&sides, formula, side)))
}
