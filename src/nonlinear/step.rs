//! The cheapest way to get rid of one variable without a decomposition: an equation, a power that
//! can be renamed, or the ends of the intervals on which the formula holds.

use super::facts::Facts;
use super::polys::{derivative, factorise};
use crate::algebra::{Int, Rat};
use crate::budget::{Budget, Limited};
use crate::formula::{Formula, Junction, Monomial, Poly, Term, Var};
use crate::hash::Map;
use crate::limits::methods;
use crate::substitution::{Place, Signs, TestPoint, condition, interval_ends, inward, roots};

pub enum Step {
    /// The formula holds for some value if it does at one of the points, or in the case left over,
    /// where an equation has lost all its coefficients.
    Substitute { var: Var, points: Vec<TestPoint>, left_over: Option<Formula> },
    /// The variable only occurs in this power, which takes over its name.
    Rename { var: Var, power: u32 },
    /// A disjunction whose cases are better taken one by one.
    Split(Formula),
}

impl Step {
    /// Whether it leads to one case, and brings in no square root.
    pub fn is_plain(&self) -> bool {
        match self {
            Step::Substitute { points, left_over, .. } => {
                left_over.is_none()
                    && points.len() <= 1
                    && !points.iter().any(TestPoint::is_irrational)
            }
            Step::Rename { .. } => true,
            Step::Split(_) => false,
        }
    }

    /// Formulas whose disjunction is equivalent to `body` under the quantifiers.
    pub fn cases(&self, body: &Formula, budget: &Budget) -> Limited<Vec<Formula>> {
        match self {
            Step::Substitute { var, points, left_over } => {
                let rest = left_over.iter().cloned().map(Ok);
                points.iter().map(|point| point.apply(body, var, budget)).chain(rest).collect()
            }
            Step::Rename { var, power } => {
                let shrink = |(other, exponent): &(Var, u32)| {
                    (other.clone(), if other == var { exponent / power } else { *exponent })
                };
                let renamed = body.map_atoms(|atom| {
                    let Some((poly, signs)) = condition(atom) else { return atom.clone() };
                    let terms = poly.terms().iter().map(|(monomial, value)| {
                        (Monomial::from_powers(monomial.powers().iter().map(shrink)), value.clone())
                    });
                    signs.of(Poly::from_terms(terms))
                });
                let signs = if power % 2 == 0 { Signs::NONNEGATIVE } else { Signs::ALL };
                Ok(vec![Formula::and([renamed, signs.of(var.clone().into())])])
            }
            Step::Split(cases) => {
                let rest = Formula::and(body.conjuncts().into_iter().filter(|part| part != cases));
                Ok(cases
                    .disjuncts()
                    .into_iter()
                    .map(|case| Formula::and([case, rest.clone()]))
                    .collect())
            }
        }
    }

    /// A guess at how much larger the problem gets, if the step rewrites this many atoms.
    fn cost(&self, vars: &[Var], atoms: usize) -> usize {
        let weight = |point: &TestPoint| {
            let polys = point.polys();
            let entangled = polys.iter().flat_map(|poly| poly.vars()).filter(|v| vars.contains(v));
            let size: usize = polys.iter().map(|poly| poly.terms().len()).sum();
            let factor = if point.is_irrational() { 4 } else { 1 };
            factor * (if polys.is_empty() { 4 } else { 16 } + size + 2 * entangled.count())
        };
        let cases = match self {
            Step::Substitute { points, left_over, .. } => {
                points.iter().map(weight).sum::<usize>() + if left_over.is_some() { 24 } else { 0 }
            }
            Step::Rename { .. } => 30,
            Step::Split(cases) => 30 * cases.disjuncts().len(),
        };
        cases * (atoms + 2)
    }
}

/// The steps that apply to `body`, cheapest first. `facts` hold wherever `body` does, and so may
/// include its own conjuncts.
pub fn steps(vars: &[Var], body: &Formula, facts: &Facts, budget: &Budget) -> Limited<Vec<Step>> {
    let literals = body.literals();
    let conjuncts = body.conjuncts();
    let (mut steps, mut uses) = (Vec::new(), Map::default());
    for var in vars {
        budget.spend(1 + literals.len() as u64)?;
        let mentions = |(poly, _): &(&Poly, Signs)| poly.degree_in(var) > 0;
        let atoms: Vec<_> = literals.iter().filter_map(condition).filter(mentions).collect();
        if atoms.is_empty() {
            continue;
        }
        budget.spend(atoms.iter().map(|(poly, _)| 4 * poly.terms().len() as u64).sum())?;
        uses.insert(var, atoms.len());
        let exponents = atoms.iter().flat_map(|(poly, _)| poly.terms()).map(|t| t.0.degree_in(var));
        let power = exponents.fold(Int::ZERO, |all, exponent| all.gcd(&i64::from(exponent).into()));
        if let Some(power @ 2..) = power.to_i64() {
            steps.push(Step::Rename { var: var.clone(), power: power as u32 });
            continue;
        }
        let known = steps.len();
        for (poly, signs) in conjuncts.iter().filter_map(condition).filter(mentions) {
            if signs == Signs::ZERO && poly.degree_in(var) <= 2 {
                steps.push(by_equation(var, poly, body, facts));
            }
        }
        if steps.len() == known && atoms.iter().all(|(poly, _)| poly.degree_in(var) <= 2) {
            steps.extend([false, true].map(|upper| Step::Substitute {
                var: var.clone(),
                points: ends(var, &atoms, upper, body, facts),
                left_over: None,
            }));
        }
    }
    let is_equation = |case: &Formula| {
        let has_one = |poly: &Poly| vars.iter().any(|var| (1..=2).contains(&poly.degree_in(var)));
        let parts = case.conjuncts();
        parts
            .iter()
            .filter_map(condition)
            .any(|(poly, signs)| signs == Signs::ZERO && has_one(poly))
    };
    let splits = conjuncts.into_iter().filter(|part| part.is_junction(Junction::Or));
    steps.extend(splits.filter(|part| part.disjuncts().iter().all(is_equation)).map(Step::Split));
    steps.sort_by_cached_key(|step| match step {
        Step::Substitute { var, .. } | Step::Rename { var, .. } => step.cost(vars, uses[var]),
        Step::Split(cases) => step.cost(vars, cases.atoms().len()),
    });
    Ok(steps)
}

fn by_equation(var: &Var, poly: &Poly, body: &Formula, facts: &Facts) -> Step {
    let coefficients = poly.coefficients_in(var);
    let roots = roots(&coefficients, Signs::NONZERO, &|poly| facts.signs(poly)).into_iter();
    let points = roots.map(|(guard, surd)| TestPoint { guard, place: Place::At(surd) }).collect();
    let may_vanish = coefficients.iter().all(|coefficient| facts.signs(coefficient).has_zero());
    let left_over = may_vanish.then(|| {
        let equation = Signs::ZERO.of(poly.clone());
        let rest = body.conjuncts().into_iter().filter(|part| *part != equation);
        Formula::and(rest.chain(coefficients.into_iter().map(|c| Signs::ZERO.of(c))))
    });
    Step::Substitute { var: var.clone(), points, left_over }
}

/// For a variable whose atoms of a high degree are inequalities that all rise and fall together. From
/// any solution, go the way in which they hold ever more firmly, as far as a root of their derivative
/// or an end of another atom's interval.
///
/// The derivative's factors must have degree two at most, unless their roots `may_be_left_over`.
pub fn by_critical_points(
    vars: &[Var],
    body: &Formula,
    facts: &Facts,
    may_be_left_over: bool,
    budget: &Budget,
) -> Limited<Option<Step>> {
    let (literals, known) = (body.literals(), |poly: &Poly| facts.signs(poly));
    for var in vars.iter().filter(|_| methods::CRITICAL_POINTS.is_on()) {
        let atoms = literals.iter().filter_map(condition).filter(|a| a.0.degree_in(var) > 0);
        let (high, low): (Vec<_>, Vec<_>) = atoms.partition(|atom| atom.0.degree_in(var) > 2);
        let rise = |(poly, signs): &(&Poly, Signs)| {
            let slope = derivative(poly, var);
            let is_falling =
                signs.has(std::cmp::Ordering::Less) != slope.terms()[0].1.sign().is_lt();
            (slope.scale(&slope.terms()[0].1.reciprocal()), is_falling)
        };
        budget.spend(high.iter().map(|atom| 2 * atom.0.terms().len() as u64).sum())?;
        let rises: Vec<_> = high.iter().map(rise).collect();
        let Some((slope, is_falling)) = rises.first() else { continue };
        if high.iter().any(|atom| atom.1.is_symmetric()) || rises.iter().any(|r| r.0 != *slope) {
            continue;
        }
        let factors = factorise(slope, budget)?.1.into_iter().map(|factor| factor.0);
        let (hard, mut easy): (Vec<_>, Vec<_>) = factors.partition(|f| f.degree_in(var) > 2);
        if !hard.is_empty() && !may_be_left_over {
            continue;
        }
        if rises.iter().any(|rise| rise.1 != *is_falling) {
            // They may agree within each case.
            let has_cases = |part: &Formula| {
                part.is_junction(Junction::Or) && part.mentions(std::slice::from_ref(var))
            };
            match body.conjuncts().into_iter().find(has_cases) {
                Some(cases) => return Ok(Some(Step::Split(cases))),
                None => continue,
            }
        }
        easy.retain(|factor| factor.degree_in(var) > 0);
        let easy: Vec<_> = easy.iter().map(|factor| (factor, Signs::ZERO)).collect();
        let mut points = interval_ends(var, &easy, false, &known);
        for point in [false, true].map(|upper| ends(var, &low, upper, body, facts)).concat() {
            if !points.contains(&point) {
                points.push(point);
            }
        }
        let is_critical = Formula::or(hard.into_iter().map(|factor| Signs::ZERO.of(factor)));
        let left_over =
            (!is_critical.is_false()).then(|| Formula::and([is_critical, body.clone()]));
        return Ok(Some(Step::Substitute { var: var.clone(), points, left_over }));
    }
    Ok(None)
}

/// Cases in which one of `vars` is linear, if they can be split into a radius and a direction.
///
/// Weigh each variable by the inverse of its degree, and let the terms of each atom have one weight,
/// or two that are always the same gap apart. Scale the variables by their weights until a positive
/// one is 1. Then only one power of the scale is left, which takes over that variable's name.
pub fn by_radius(
    vars: &[Var],
    body: &Formula,
    facts: &Facts,
    budget: &Budget,
) -> Limited<Option<Vec<Formula>>> {
    let signs = |var: &Var| facts.signs(&var.clone().into());
    let radius = vars.iter().find(|var| signs(var).within(Signs::NONNEGATIVE));
    let Some(radius) = radius.filter(|_| methods::RADIUS.is_on()) else { return Ok(None) };
    let (atoms, mut gap, mut scaled) = (body.atoms(), None, Map::default());
    let polys = || atoms.iter().filter_map(condition).map(|atom| atom.0);
    budget.spend(polys().map(|poly| (vars.len() * poly.terms().len()) as u64).sum())?;
    let degree = |var| polys().map(|poly| poly.degree_in(var)).max().unwrap_or(0);
    let degrees: Map<_, _> = vars.iter().map(|var| (var, i64::from(degree(var)))).collect();
    let weight = |monomial: &Monomial| {
        let shares = monomial.powers().iter().filter_map(|(var, power)| {
            Some(Rat::from(i64::from(*power)) / Rat::from(*degrees.get(var)?))
        });
        shares.fold(Rat::ZERO, |sum, share| sum + share)
    };
    for atom in &atoms {
        let Some((poly, signs)) = condition(atom) else { continue };
        let least = poly.terms().iter().map(|term| weight(&term.0)).min().unwrap_or_default();
        let mut terms = Vec::new();
        for (monomial, value) in poly.terms() {
            let excess = weight(monomial) - &least;
            if !excess.is_zero() && *gap.get_or_insert_with(|| excess.clone()) != excess {
                return Ok(None);
            }
            let direction = monomial.powers().iter().filter(|power| power.0 != *radius).cloned();
            let scale = (!excess.is_zero()).then(|| (radius.clone(), 1));
            terms.push((Monomial::from_powers(direction.chain(scale)), value.clone()));
        }
        scaled.insert(atom, signs.of(Poly::from_terms(terms)));
    }
    let scaled = body.map_atoms(|atom| scaled.get(atom).unwrap_or(atom).clone());
    let mut cases = vec![Formula::and([scaled, Signs::POSITIVE.of(radius.clone().into())])];
    if signs(radius).has_zero() {
        cases.push(body.substitute([(radius.clone(), Term::Number(Poly::zero()))]));
    }
    Ok(Some(cases))
}

/// The lower ends of the intervals on which the atoms hold, or the `upper` ones.
fn ends(
    var: &Var,
    atoms: &[(&Poly, Signs)],
    upper: bool,
    body: &Formula,
    facts: &Facts,
) -> Vec<TestPoint> {
    let is_bound = |part: &Formula| {
        condition(part).filter(|(poly, _)| poly.degree_in(var) == 1).is_some_and(|(poly, signs)| {
            signs != Signs::NONZERO
                && facts.signs(&poly.coefficients_in(var)[1]).within(inward(signs, upper))
        })
    };
    let mut points = Vec::new();
    if !body.conjuncts().iter().any(is_bound) {
        points.push(TestPoint { guard: Formula::constant(true), place: Place::Infinity(upper) });
    }
    points.extend(interval_ends(var, atoms, upper, &|poly| facts.signs(poly)));
    points
}
