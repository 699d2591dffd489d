//! The test points of virtual substitution, and what an atom says at one (Weispfenning,
//! "Quantifier elimination for real algebra: the quadratic case and beyond", 1997).

use super::facts::Facts;
use super::signs::{Signs, condition};
use crate::algebra::Rat;
use crate::budget::{Budget, Limited};
use crate::formula::{Formula, Poly, Var};
use crate::hash::Map;

/// `(offset + sqrt radicand) / divisor`, where the divisor is not zero.
#[derive(Clone, PartialEq, Eq)]
pub struct Surd {
    offset: Poly,
    radicand: Poly,
    divisor: Poly,
    /// The signs that the divisor may have.
    divisor_signs: Signs,
}

#[derive(Clone, PartialEq, Eq)]
pub enum Place {
    /// Beyond all roots, upwards if true.
    Infinity(bool),
    At(Surd),
    /// Infinitesimally beside it, above if true.
    Beside(Surd, bool),
}

#[derive(Clone, PartialEq, Eq)]
pub struct TestPoint {
    /// Where the place exists.
    pub guard: Formula,
    pub place: Place,
}

impl TestPoint {
    pub fn is_irrational(&self) -> bool {
        matches!(&self.place, Place::At(surd) | Place::Beside(surd, _) if surd.radicand != Poly::zero())
    }

    /// The polynomials that a substitution multiplies into the atoms.
    pub fn polys(&self) -> Vec<&Poly> {
        match &self.place {
            Place::Infinity(_) => Vec::new(),
            Place::At(surd) | Place::Beside(surd, _) => {
                vec![&surd.offset, &surd.radicand, &surd.divisor]
            }
        }
    }

    /// `formula` at this point, which takes the place of `var`.
    pub fn apply(&self, formula: &Formula, var: &Var, budget: &Budget) -> Limited<Formula> {
        let mut results = Map::default();
        for atom in formula.atoms() {
            budget.spend(1)?;
            if let Some((poly, signs)) =
                condition(&atom).filter(|(poly, _)| poly.degree_in(var) > 0)
            {
                let result = self.place.has_signs(poly.coefficients_in(var), signs, budget)?;
                results.insert(atom, result);
            }
        }
        let substituted = formula.map_atoms(|atom| results.get(atom).unwrap_or(atom).clone());
        Ok(Formula::and([self.guard.clone(), substituted]))
    }
}

/// The roots at which a polynomial of degree one or two passes zero with one of `slopes`. The
/// constant coefficient comes first.
pub fn roots(coefficients: &[Poly], slopes: Signs, facts: &Facts) -> Vec<(Formula, Surd)> {
    let (constant, linear) = (&coefficients[0], &coefficients[1]);
    let zero = Poly::zero();
    let square = coefficients.get(2).unwrap_or(&zero);
    let mut roots = Vec::new();
    let divisor_signs = facts.signs(linear) & slopes;
    if facts.signs(square).has_zero() && divisor_signs != Signs::NONE {
        let guard = Formula::and([Signs::ZERO.of(square.clone()), slopes.of(linear.clone())]);
        let (offset, divisor) = (-constant, linear.clone());
        roots.push((guard, Surd { offset, radicand: zero.clone(), divisor, divisor_signs }));
    }
    let divisor_signs = facts.signs(square) & Signs::NONZERO;
    if divisor_signs == Signs::NONE {
        return roots;
    }
    let radicand = linear * linear - (square * constant).into_scaled(&Rat::from(4));
    let guard =
        Formula::and([Signs::NONZERO.of(square.clone()), Signs::NONNEGATIVE.of(radicand.clone())]);
    for falling in [false, true] {
        if Signs::POSITIVE.flipped_if(falling).within(slopes) {
            let side = Rat::from(if falling { -1 } else { 1 });
            let surd = Surd {
                offset: linear.scale(&-&side),
                radicand: radicand.clone(),
                divisor: square.scale(&(&side + &side)),
                divisor_signs: divisor_signs.flipped_if(falling),
            };
            roots.push((guard.clone(), surd));
        }
    }
    roots
}

fn multiply(a: &Poly, b: &Poly, budget: &Budget) -> Limited<Poly> {
    budget.spend(1 + (a.terms().len() * b.terms().len()) as u64)?;
    Ok(a * b)
}

impl Place {
    fn has_signs(&self, mut poly: Vec<Poly>, signs: Signs, budget: &Budget) -> Limited<Formula> {
        match self {
            Place::At(surd) => surd.has_signs(&poly, signs, budget),
            _ if signs.is_symmetric() => {
                let vanishes = Formula::and(poly.into_iter().map(|c| Signs::ZERO.of(c)));
                Ok(vanishes.negate_if(!signs.has_zero()))
            }
            // The highest coefficient that is not zero decides.
            Place::Infinity(upwards) => {
                let mut result = Formula::constant(signs.has_zero());
                for (power, coefficient) in poly.into_iter().enumerate() {
                    let signs = signs.flipped_if(!upwards && power % 2 == 1);
                    let [strict, weak] = strict_and_weak(signs).map(|s| s.of(coefficient.clone()));
                    result = first_decides(strict, weak, result);
                }
                Ok(result)
            }
            // The lowest derivative that is not zero decides.
            Place::Beside(surd, above) => {
                let mut steps = Vec::new();
                while !poly.is_empty() {
                    let [strict, weak] =
                        strict_and_weak(signs.flipped_if(!above && steps.len() % 2 == 1));
                    steps.push((
                        surd.has_signs(&poly, strict, budget)?,
                        surd.has_signs(&poly, weak, budget)?,
                    ));
                    let terms = poly.iter().zip(0i64..).skip(1);
                    poly = terms
                        .map(|(coefficient, power)| coefficient.scale(&power.into()))
                        .collect();
                }
                let last = Formula::constant(signs.has_zero());
                Ok(steps
                    .into_iter()
                    .rfold(last, |rest, (strict, weak)| first_decides(strict, weak, rest)))
            }
        }
    }
}

fn strict_and_weak(signs: Signs) -> [Signs; 2] {
    [signs & Signs::NONZERO, signs | Signs::ZERO]
}

/// `strict`, or else `weak` and `rest`. The first implies the second.
fn first_decides(strict: Formula, weak: Formula, rest: Formula) -> Formula {
    if rest.is_true() { weak } else { Formula::or([strict, Formula::and([weak, rest])]) }
}

impl Surd {
    fn has_signs(&self, poly: &[Poly], signs: Signs, budget: &Budget) -> Limited<Formula> {
        // By Horner's rule, the value times a power of the divisor is `a + b sqrt radicand`.
        let times = |a: &Poly, b: &Poly| multiply(a, b, budget);
        let is_rational = self.radicand == Poly::zero();
        let (mut a, mut b, mut power) =
            (poly[poly.len() - 1].clone(), Poly::zero(), Poly::constant(1));
        for coefficient in poly.iter().rev().skip(1) {
            power = times(&power, &self.divisor)?;
            let next =
                times(&a, &self.offset)? + times(&b, &self.radicand)? + times(coefficient, &power)?;
            b = if is_rational { b } else { a + times(&b, &self.offset)? };
            a = next;
        }
        let mut signs = signs;
        if poly.len().is_multiple_of(2) && !signs.is_symmetric() {
            if self.divisor_signs == Signs::NONZERO {
                (a, b) = (times(&a, &self.divisor)?, times(&b, &self.divisor)?);
            }
            signs = signs.flipped_if(self.divisor_signs == Signs::NEGATIVE);
        }
        if b == Poly::zero() {
            return Ok(signs.of(a));
        }
        let norm = times(&a, &a)? - times(&times(&b, &b)?, &self.radicand)?;
        let negated = !signs.has_zero();
        let weak = if negated { !signs } else { signs };
        let holds = if weak == Signs::ZERO {
            Formula::and([Signs::NONPOSITIVE.of(times(&a, &b)?), Signs::ZERO.of(norm)])
        } else {
            Formula::or([
                Formula::and([weak.of(a), Signs::NONNEGATIVE.of(norm.clone())]),
                Formula::and([weak.of(b), Signs::NONPOSITIVE.of(norm)]),
            ])
        };
        Ok(holds.negate_if(negated))
    }
}
