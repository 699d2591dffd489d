//! The test points of virtual substitution, and what an atom says at one (Weispfenning,
//! "Quantifier elimination for real algebra: the quadratic case and beyond", 1997).

use super::signs::{Signs, condition};
use crate::algebra::Rat;
use crate::budget::unwind::{checkpoint, require};
use crate::budget::{Budget, Limited};
use crate::formula::{Formula, Part, Poly, Rewriter, Var};
use crate::hash::Set;
use crate::limits;

/// The signs that a coefficient may have.
pub type Known<'a> = &'a dyn Fn(&Poly) -> Signs;

/// `(offset + sqrt radicand) / divisor`, where the divisor is not zero.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Surd {
    offset: Poly,
    radicand: Poly,
    divisor: Poly,
    /// The signs that the divisor may have.
    divisor_signs: Signs,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Place {
    /// Beyond all roots, upwards if true.
    Infinity(bool),
    At(Surd),
    /// Infinitesimally beside it, above if true.
    Beside(Surd, bool),
}

#[derive(Clone, PartialEq, Eq, Hash)]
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

    /// The first whole number from a linear point on, upwards or from the `upper` end downwards.
    pub fn rounded(self, upper: bool) -> TestPoint {
        let away = |poly: Poly| if upper { -poly } else { poly };
        let place = match self.place {
            Place::At(root) => Place::At(Surd::of(away(-(-away(root.offset)).floor()))),
            Place::Beside(root, _) => {
                Place::At(Surd::of(away(away(root.offset).floor() + Poly::constant(1))))
            }
            infinity => infinity,
        };
        TestPoint { place, ..self }
    }

    /// `formula` at this point, which takes the place of `var`.
    pub fn apply(&self, formula: &Formula, var: &Var, budget: &Budget) -> Limited<Formula> {
        let mut results = Rewriter::default();
        for node in formula.nodes().into_iter().filter_map(Part::into_formula) {
            budget.spend(1)?;
            if let Some((poly, signs)) = condition(&node).filter(|c| c.0.degree_in(var) > 0) {
                // Horner's rule would take long to find that the degree overflows.
                let degree = self.polys().iter().map(|poly| poly.degree()).max().unwrap_or(0);
                require(degree.checked_mul(poly.degree_in(var)).is_some());
                let coefficients = poly.coefficients_in(var);
                budget.spend(coefficients.len() as u64 / 16)?;
                let result = self.place.has_signs(coefficients, signs, budget)?;
                results.replace_formula(&node, result);
            }
        }
        Ok(Formula::and([self.guard.clone(), results.formula(formula)]))
    }
}

/// The slopes with which a polynomial enters `signs`, from below or from the `upper` end.
pub fn inward(signs: Signs, upper: bool) -> Signs {
    if signs.is_symmetric() { Signs::NONZERO } else { (signs & Signs::NONZERO).flipped_if(upper) }
}

/// The lower ends of the intervals on which `atoms` hold, or the `upper` ones.
pub fn interval_ends(
    var: &Var,
    atoms: &[(&Poly, Signs)],
    upper: bool,
    known: Known,
) -> Vec<TestPoint> {
    let (mut points, mut seen) = (Vec::new(), Set::default());
    for &(poly, signs) in atoms {
        for (guard, surd) in roots(&poly.coefficients_in(var), inward(signs, upper), known) {
            let place =
                if signs.has_zero() { Place::At(surd) } else { Place::Beside(surd, !upper) };
            points.extend(
                Some(TestPoint { guard, place }).filter(|point| seen.insert(point.clone())),
            );
        }
    }
    points
}

/// The roots at which a polynomial of degree one or two passes zero with one of `slopes`. The
/// constant coefficient comes first.
pub fn roots(coefficients: &[Poly], slopes: Signs, known: Known) -> Vec<(Formula, Surd)> {
    let (constant, linear) = (&coefficients[0], &coefficients[1]);
    let zero = Poly::zero();
    let square = coefficients.get(2).unwrap_or(&zero);
    let mut roots = Vec::new();
    let divisor_signs = known(linear) & slopes;
    if known(square).has_zero() && divisor_signs != Signs::NONE {
        let guard = Formula::and([Signs::ZERO.of(square.clone()), slopes.of(linear.clone())]);
        let (offset, divisor) = (-constant, linear.clone());
        let root = match divisor.as_constant() {
            Some(divisor) => Surd::of(offset.into_scaled(&divisor.reciprocal())),
            None => Surd { offset, radicand: zero.clone(), divisor, divisor_signs },
        };
        roots.push((guard, root));
    }
    let divisor_signs = known(square) & Signs::NONZERO;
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
    budget.spend(1 + a.product_cost(b).min(limits::TERM_PRODUCTS.fuel()))?;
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
                    if coefficient.terms().is_empty() {
                        continue;
                    }
                    checkpoint();
                    let signs = signs.flipped_if(!upwards && power % 2 == 1);
                    result =
                        first_decides(signs, |signs| Ok(signs.of(coefficient.clone())), result)?;
                }
                Ok(result)
            }
            // The lowest derivative that is not zero decides.
            Place::Beside(surd, above) => {
                let mut derivatives = Vec::new();
                while !poly.is_empty() {
                    let terms = poly.iter().zip(0i64..).skip(1);
                    let next = terms.map(|(value, power)| value.scale(&power.into())).collect();
                    derivatives.push(std::mem::replace(&mut poly, next));
                }
                let last = Formula::constant(signs.has_zero());
                derivatives.iter().enumerate().try_rfold(last, |rest, (order, derivative)| {
                    let signs = signs.flipped_if(!above && order % 2 == 1);
                    first_decides(signs, |signs| surd.has_signs(derivative, signs, budget), rest)
                })
            }
        }
    }
}

/// That a value `has` one of the `signs` strictly, or else weakly and `rest` holds.
fn first_decides(
    signs: Signs,
    has: impl Fn(Signs) -> Limited<Formula>,
    rest: Formula,
) -> Limited<Formula> {
    let (strict, weak) = (signs & Signs::NONZERO, signs | Signs::ZERO);
    if rest.is_true() || rest.is_false() {
        return has(if rest.is_true() { weak } else { strict });
    }
    Ok(Formula::or([has(strict)?, Formula::and([has(weak)?, rest])]))
}

impl Surd {
    fn of(offset: Poly) -> Surd {
        Surd {
            offset,
            radicand: Poly::zero(),
            divisor: Poly::constant(1),
            divisor_signs: Signs::POSITIVE,
        }
    }

    fn has_signs(&self, poly: &[Poly], signs: Signs, budget: &Budget) -> Limited<Formula> {
        // By Horner's rule, the value times a power of the divisor is `a + b sqrt radicand`.
        let times = |a: &Poly, b: &Poly| multiply(a, b, budget);
        let is_rational = self.radicand == Poly::zero();
        if is_rational && self.offset == Poly::zero() {
            return Ok(signs.of(poly[0].clone()));
        }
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
