//! Candidate terms for a real in polynomials: the roots that square roots can write, and points
//! between and beyond them. These are the test points of virtual substitution (Weispfenning 1997).
//!
//! The guard of a point comes from eliminating its definition, so it has no quotient or square root.

use super::cases::Case;
use super::{Found, term_from_parts};
use crate::algebra::{Int, Rat};
use crate::budget::{Budget, Limited};
use crate::eliminate::{Options, eliminate};
use crate::formula::{
    AuxiliaryKind, Definition, Features, Formula, Function, Model, Part, Poly, Relation, Sort,
    Term, Var, dependents, lift_ites, postorder,
};
use crate::nonlinear::factorise;

fn half() -> Rat {
    Rat::new(Int::ONE, 2.into())
}

pub fn has_root(term: &Term) -> bool {
    let parts = postorder(term.parts(), |part| part.features().has(Features::APPLICATION));
    parts.iter().filter_map(Part::as_var).any(|var| var.as_root().is_some())
}

/// If `var` is under a root: its term where the innermost one is a further variable.
pub fn from_named_root(var: &Var, body: &Formula, budget: &Budget) -> Option<Found<Term>> {
    let dependents = dependents(body, std::slice::from_ref(var));
    let parts = postorder([body.into()], |part| dependents.contains(part));
    let (root, (radicand, degree)) =
        parts.iter().filter_map(Part::as_var).find_map(|own| Some((own, own.as_root()?)))?;
    let part = |place, sort: &Sort| var.auxiliary(AuxiliaryKind::Component(place), sort.clone());
    let (copy, name) = (part(1, var.sort()), part(2, &Sort::Real));
    let named = body.substitute([(root.clone(), name.clone().into())]);
    let body = Formula::and([named, Poly::from(name.clone()).is_root_of(radicand, degree)]);
    Some(term_from_parts(var, copy.clone().into(), &[copy, name], &body, budget))
}

/// `(offset + sign * sqrt radicand) / divisor`, or a nested square root of that.
#[derive(Clone, PartialEq)]
struct Surd {
    offset: Poly,
    /// The sign and the radicand.
    root: Option<(Rat, Poly)>,
    divisor: Poly,
    /// The sign of each square root around the quotient, from the inside out.
    outer: Vec<i64>,
}

impl Surd {
    fn quotient(offset: Poly, divisor: Poly) -> Surd {
        Surd { offset, root: None, divisor, outer: Vec::new() }
    }

    /// Of the polynomial with these coefficients, where the last is not zero.
    fn roots(coefficients: &[Poly]) -> Vec<Surd> {
        match coefficients {
            [.., leading] if *leading == Poly::zero() => Vec::new(),
            [b, a] => vec![Surd::quotient(-b, a.clone())],
            [c, b, a] => {
                let (b, c, a) = match a.as_constant().map(|a| a.reciprocal()) {
                    Some(factor) => (b.scale(&factor), c.scale(&factor), Poly::constant(1)),
                    None => (b.clone(), c.clone(), a.clone()),
                };
                let offset = b.scale(&-half());
                let radicand = &offset * &offset - &a * &c;
                let root = |sign: i64| Surd {
                    offset: offset.clone(),
                    root: Some((sign.into(), radicand.clone())),
                    divisor: a.clone(),
                    outer: Vec::new(),
                };
                vec![root(1), root(-1)]
            }
            // A polynomial in the square of its variable.
            [_, _, _, _, ..] if coefficients[1..].iter().step_by(2).all(|c| *c == Poly::zero()) => {
                let halved: Vec<_> = coefficients.iter().step_by(2).cloned().collect();
                let mut squares = Surd::roots(&halved);
                squares.retain(|square| square.outer.last() != Some(&-1));
                let root = |square: &Surd, sign| Surd {
                    outer: [&square.outer[..], &[sign]].concat(),
                    ..square.clone()
                };
                squares.iter().flat_map(|square| [root(square, 1), root(square, -1)]).collect()
            }
            _ => Vec::new(),
        }
    }

    fn term(&self) -> Poly {
        let root = self
            .root
            .as_ref()
            .map_or(Poly::zero(), |(sign, radicand)| radicand.clone().root(2).into_scaled(sign));
        let arguments = [&self.offset + root, self.divisor.clone()].map(Term::Number);
        let quotient = Term::apply(&Function::Divide, arguments.into()).into_poly();
        self.outer.iter().fold(quotient, |square, &sign| square.root(2).into_scaled(&sign.into()))
    }

    /// Holds just where the surd exists, and `name` has its value.
    fn is_value_of(&self, name: &Poly) -> Formula {
        let (mut power, mut signs) = (name.clone(), Vec::new());
        for &sign in self.outer.iter().rev() {
            signs.push(Formula::atom(power.scale(&sign.into()), Relation::Ge));
            power = &power * &power;
        }
        let rest = &self.divisor * &power - &self.offset;
        let value = match &self.root {
            None => Formula::atom(rest, Relation::Eq),
            Some((sign, radicand)) => Formula::and([
                Formula::compare(&(&rest * &rest), Relation::Eq, radicand),
                Formula::atom(rest.into_scaled(sign), Relation::Ge),
            ]),
        };
        signs.extend([Formula::atom(self.divisor.clone(), Relation::Ne), value]);
        Formula::and(signs)
    }
}

/// The mean of one surd or two, plus a constant.
struct Point {
    surds: Vec<Surd>,
    shift: i64,
    /// Where the body holds at this point, once that has been asked.
    guard: Option<Formula>,
}

impl Point {
    fn at(&self, values: impl Iterator<Item = Poly>) -> Term {
        let sum = values.fold(Poly::zero(), |sum, value| sum + value);
        let share = if self.surds.len() == 2 { half() } else { Rat::ONE };
        Term::Number(sum.into_scaled(&share) + Poly::constant(self.shift))
    }

    fn is_rational(&self) -> bool {
        self.surds.iter().all(|surd| surd.root.is_none() && surd.outer.is_empty())
    }
}

pub struct Points {
    var: Var,
    body: Formula,
    /// Simple ones first.
    points: Vec<Point>,
    /// The highest degree of an irreducible factor.
    degree: usize,
}

impl Points {
    /// There are none unless `var` is a real.
    pub fn of(var: &Var, body: &Formula, budget: &Budget) -> Limited<Points> {
        let mut found = Points { var: var.clone(), body: body.clone(), points: vec![], degree: 0 };
        if *var.sort() != Sort::Real {
            return Ok(found);
        }
        let (mut roots, mut others) =
            (vec![], vec![Surd::quotient(Poly::zero(), Poly::constant(1))]);
        for factor in factors(var, body, budget)? {
            let mut coefficients = factor.coefficients_in(var);
            found.degree = found.degree.max(coefficients.len() - 1);
            // Where a leading coefficient vanishes, the others decide.
            while let [_, .., leading] = &coefficients[..] {
                roots.extend(Surd::roots(&coefficients));
                others.extend(landmarks(&coefficients));
                if leading.as_constant().is_some_and(|leading| !leading.is_zero()) {
                    break;
                }
                coefficients.pop();
            }
        }
        budget.spend((roots.len() * roots.len()) as u64)?;
        let mut add = |surds: &[&Surd], shift| {
            let surds = surds.iter().copied().cloned().collect();
            found.points.push(Point { surds, shift, guard: None });
        };
        roots.iter().chain(&others).for_each(|surd| add(&[surd], 0));
        roots.iter().for_each(|root| [1, -1].into_iter().for_each(|shift| add(&[root], shift)));
        for (place, root) in roots.iter().enumerate() {
            roots[..place].iter().for_each(|other| add(&[other, root], 0));
        }
        found.points.sort_by_key(|point| !point.is_rational());
        Ok(found)
    }

    /// The first point at which the body holds in `model`.
    pub fn case_at(&mut self, model: &Model, budget: &Budget) -> Limited<Option<Case>> {
        for point in &mut self.points {
            budget.spend(20)?;
            let term = point.at(point.surds.iter().map(Surd::term));
            let body_at = |term: &Term| self.body.substitute([(self.var.clone(), term.clone())]);
            let instance = point.is_rational().then(|| body_at(&term));
            if instance.as_ref().is_some_and(|instance| model.holds(instance) != Some(true)) {
                continue;
            }
            if point.guard.is_none() {
                let name = |place| Var::internal("surd", place, Sort::Real);
                let names: Vec<_> = (0..point.surds.len()).map(name).collect();
                let polys = || names.iter().cloned().map(Poly::from);
                let values =
                    point.surds.iter().zip(polys()).map(|(surd, name)| surd.is_value_of(&name));
                let defined = Formula::and(values.chain([body_at(&point.at(polys()))]));
                let exact =
                    eliminate(&Formula::exists(names, defined), &Options::default(), budget)?;
                let exact = Some(exact.formula).filter(|guard| !guard.has(Features::QUANTIFIER));
                point.guard = exact.or(instance).or(Some(Formula::constant(false)));
            }
            if let Some(guard) = point.guard.clone().filter(|g| model.holds(g) == Some(true)) {
                return Ok(Some(Case { guard, values: vec![term] }));
            }
        }
        Ok(None)
    }

    pub fn obstacle(&self) -> Option<String> {
        let degree = self.degree;
        let why =
            format!("it has degree {degree}, and no rational function or square root was found");
        (degree > 2).then_some(why)
    }
}

/// The irreducible polynomials in `var` on whose signs the body depends.
fn factors(var: &Var, body: &Formula, budget: &Budget) -> Limited<Vec<Poly>> {
    let atoms = lift_ites(body, budget)?.atoms();
    let mut pending: Vec<_> = atoms.iter().filter_map(|a| Some(a.as_atom()?.0.clone())).collect();
    let mut factors = Vec::new();
    while let Some(poly) = pending.pop() {
        budget.spend(poly.terms().len() as u64)?;
        let vars = poly.distinct_vars();
        match vars.iter().find(|inner| !inner.is_symbol() && inner.symbols().contains(var)) {
            Some(inner) => pending.extend(cleared(&poly, inner).into_iter().flatten()),
            None if vars.contains(var) => {
                factors.extend(factorise(&poly, budget)?.1.into_iter().map(|own| own.0));
            }
            None => {}
        }
    }
    factors.retain(|factor| factor.degree_in(var) > 0);
    factors.sort_by_cached_key(|factor| (factor.degree(), factor.terms().len(), factor.clone()));
    factors.dedup();
    Ok(factors)
}

/// If `quotient` is a division: its divisor, and `poly` times the power of that which clears it.
fn cleared(poly: &Poly, quotient: &Var) -> Option<[Poly; 2]> {
    let Definition::Apply(Function::Divide, arguments) = quotient.definition() else { return None };
    let [Term::Number(dividend), Term::Number(divisor)] = &arguments[..] else { return None };
    let coefficients = poly.coefficients_in(quotient);
    let terms = coefficients.iter().rev().zip(0..).map(|(c, power)| c * divisor.pow(power));
    Some([divisor.clone(), terms.fold(Poly::zero(), |sum, term| sum * dividend + term)])
}

/// Points at which a polynomial may have a sign that it has nowhere near its lower roots: the
/// roots of its last derivatives, and a point beyond its roots on either side (Cauchy's bound).
fn landmarks(coefficients: &[Poly]) -> Vec<Surd> {
    let [lower @ .., leading] = coefficients else { return Vec::new() };
    if lower.len() < 2 || *leading == Poly::zero() {
        return Vec::new();
    }
    let (mut derivative, mut found) = (coefficients.to_vec(), Vec::new());
    while derivative.len() > 2 {
        derivative = derivative[1..].iter().zip(1_i64..).map(|(c, n)| c.scale(&n.into())).collect();
        found.splice(..0, Surd::roots(&derivative));
    }
    // The bound is 1 + max |t| over the ratios t to the leading coefficient, and |t| < 1 + t^2.
    let divisor = leading * leading;
    let bound = lower.iter().fold(divisor.scale(&2.into()), |sum, c| sum + c * c);
    found.extend([-&bound, bound].map(|offset| Surd::quotient(offset, divisor.clone())));
    found
}
