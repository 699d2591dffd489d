//! The numbers that a model can give a variable: the real algebraic ones.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::ops::{Add, Mul, Neg, Sub};
use std::sync::Arc;

use super::descartes::DyadicInterval;
use super::root::Root;
use super::{Coordinate, Int, Multi, Point, Rat, irreducible_roots};
use crate::budget::unwind::unmetered;
use crate::budget::{Budget, Limited};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Real {
    Rational(Rat),
    Algebraic(Arc<Algebraic>),
}

/// An irrational root of an integer polynomial.
#[derive(Debug)]
pub struct Algebraic {
    minimal: Multi,
    index: usize,
    rising: bool,
    span: DyadicInterval,
}

impl Algebraic {
    /// The coprime coefficients of its minimal polynomial, the constant first, the last positive.
    pub fn coefficients(&self) -> Vec<Int> {
        self.minimal.dense().into_iter().map(Int::from_big).collect()
    }

    /// Its place among the real roots of that polynomial, the least being 1.
    pub fn index(&self) -> usize {
        self.index
    }

    /// It is the only root of that polynomial strictly between these.
    pub fn bounds(&self) -> [Rat; 2] {
        Root::new(&Arc::new(self.minimal.clone()), true, self.rising, self.span.clone()).bounds()
    }
}

impl PartialEq for Algebraic {
    fn eq(&self, other: &Algebraic) -> bool {
        self.index == other.index && self.minimal == other.minimal
    }
}

impl Eq for Algebraic {}

impl Hash for Algebraic {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.index, &self.minimal).hash(state);
    }
}

impl Real {
    pub fn as_rational(&self) -> Option<&Rat> {
        match self {
            Real::Rational(value) => Some(value),
            Real::Algebraic(_) => None,
        }
    }

    /// How the number compares with zero.
    pub fn sign(&self) -> Ordering {
        self.as_rational().map_or_else(|| self.cmp(&Rat::ZERO.into()), Rat::sign)
    }

    pub fn floor(&self) -> Int {
        match self.coordinate(0) {
            Coordinate::Rational(value) => value.floor(),
            Coordinate::Root(root) => {
                unmetered(|budget| root.refine(Point::new(&[]), 1, budget));
                let above = root.bounds()[1].floor();
                if *self < Rat::from(above.clone()).into() { above - Int::ONE } else { above }
            }
        }
    }

    pub fn pow(&self, exponent: u32) -> Real {
        match self {
            Real::Rational(value) => value.pow(exponent).into(),
            _ => Real::solve([self, self], &[(1, &[(2, 1)]), (-1, &[(0, exponent)])]),
        }
    }

    /// The one with the number's own sign, in any degree above zero.
    pub fn root(&self, degree: u32) -> Real {
        if let Some(root) = self.as_rational().and_then(|value| value.root(degree)) {
            return root.into();
        } else if self.sign().is_lt() {
            return -&(-self).root(degree);
        }
        let poly = Multi::new([(vec![(1, degree)], Int::ONE), (vec![(0, 1)], Int::from(-1))]);
        let mut coordinates = vec![self.coordinate(0)];
        unmetered(|budget| {
            let roots = Point::new(&coordinates).roots(&poly, budget)?;
            coordinates.extend(roots.unwrap_or_default().pop());
            Ok(Real::from_point(&coordinates, budget)?.swap_remove(1))
        })
    }

    /// Of a number other than zero.
    pub fn reciprocal(&self) -> Real {
        match self {
            Real::Rational(value) => value.reciprocal().into(),
            _ => Real::solve([self, self], &[(1, &[(2, 1), (0, 1)]), (-1, &[])]),
        }
    }

    /// The sign of `poly` at `values`, unless it looks like a zero that involves several irrational
    /// numbers. This is far cheaper than the value, which needs a minimal polynomial.
    pub fn quick_sign(poly: &Multi, values: &[Real]) -> Option<Ordering> {
        let coordinates: Vec<_> =
            values.iter().zip(0..).map(|(value, var)| value.coordinate(var)).collect();
        let point = Point::new(&coordinates);
        unmetered(|budget| {
            match values.iter().filter(|value| value.as_rational().is_none()).count() {
                0 | 1 => point.sign(poly, budget).map(Some),
                _ => point.quick_sign(poly, budget),
            }
        })
    }

    fn coordinate(&self, var: usize) -> Coordinate {
        match self {
            Real::Rational(value) => Coordinate::Rational(value.clone()),
            Real::Algebraic(number) => {
                let poly = Arc::new(number.minimal.renamed(var));
                Coordinate::Root(Root::new(&poly, true, number.rising, number.span.clone()))
            }
        }
    }

    /// The root of a polynomial that is linear in variable 2, with `operands` as 0 and 1.
    fn solve(operands: [&Real; 2], terms: &[(i32, &[(usize, u32)])]) -> Real {
        let poly = Multi::new(terms.iter().map(|&(value, powers)| (powers.to_vec(), value.into())));
        let mut coordinates = vec![operands[0].coordinate(0), operands[1].coordinate(1)];
        unmetered(|budget| {
            coordinates.extend(Point::new(&coordinates).roots(&poly, budget)?.unwrap_or_default());
            Ok(Real::from_point(&coordinates, budget)?.swap_remove(2))
        })
    }

    /// The distinct real roots of a polynomial in variable 0, ascending.
    pub fn roots(poly: &Multi, budget: &Budget) -> Limited<Vec<Real>> {
        let roots = Point::new(&[]).roots(poly, budget)?.unwrap_or_default().into_iter();
        roots.map(|root| Ok(Real::from_point(&[root], budget)?.swap_remove(0))).collect()
    }

    /// The coordinates of a point, each on its own.
    pub fn from_point(coordinates: &[Coordinate], budget: &Budget) -> Limited<Vec<Real>> {
        let point = Point::new(coordinates);
        let mut reals = Vec::new();
        for coordinate in coordinates {
            reals.push(match coordinate {
                Coordinate::Rational(value) => value.clone().into(),
                Coordinate::Root(root) => {
                    identify(point, root, &norm(point, root, &reals, budget)?, budget)?
                }
            });
        }
        Ok(reals)
    }
}

/// A polynomial in one variable, other than zero, that vanishes at `root`.
fn norm(point: Point, root: &Root, earlier: &[Real], budget: &Budget) -> Limited<Multi> {
    let mut norm = (*root.poly).clone();
    while let Some(&var) = norm.vars().iter().find(|&&var| var != root.var()) {
        norm = norm.resultant(&point.root(var).poly, var, budget)?;
    }
    if !norm.is_zero() {
        return Ok(norm);
    }
    // The polynomial vanishes altogether at some conjugates. After adding a new variable, the
    // last coefficient in that variable is the product over the others.
    let shift = (vec![(root.var() + 1, 1)], Int::ONE);
    norm = Multi::new(root.poly.sparse_terms().chain([shift]));
    for &var in &root.poly.vars()[1..] {
        let minimal = match &earlier[var] {
            Real::Rational(value) => Multi::vanishing_at(var, value),
            Real::Algebraic(number) => number.minimal.renamed(var),
        };
        if norm.degree_in(var) > 0 {
            norm = norm.resultant(&minimal, var, budget)?;
        }
    }
    Ok(norm.coefficients().pop().unwrap_or_default().1)
}

/// The one among the roots of `norm` that `root` is.
fn identify(point: Point, root: &Root, norm: &Multi, budget: &Budget) -> Limited<Real> {
    let mut candidates = Vec::new();
    let factors = if root.minimal { vec![(norm.clone(), 1)] } else { norm.factors(budget)? };
    for (factor, _) in factors {
        candidates.extend(irreducible_roots(factor, budget)?.into_iter().zip(1..));
    }
    let mut places = 8;
    while candidates.len() > 1 {
        root.refine(point, places, budget)?;
        for (candidate, _) in &candidates {
            if let Coordinate::Root(other) = candidate {
                other.refine(point, places, budget)?;
            }
        }
        candidates.retain(|(candidate, _)| match candidate {
            Coordinate::Rational(value) => root.compare_roughly(value).is_none(),
            Coordinate::Root(other) => root.span.borrow().compare(&other.span.borrow()).is_none(),
        });
        places *= 2;
    }
    Ok(match candidates.swap_remove(0) {
        (Coordinate::Rational(value), _) => value.into(),
        (Coordinate::Root(Root { poly, rising, span, .. }), index) => {
            let (minimal, span) = (poly.renamed(0), span.into_inner());
            Real::Algebraic(Arc::new(Algebraic { minimal, index, rising, span }))
        }
    })
}

impl From<Rat> for Real {
    fn from(value: Rat) -> Real {
        Real::Rational(value)
    }
}

impl Ord for Real {
    fn cmp(&self, other: &Real) -> Ordering {
        if let (Real::Rational(a), Real::Rational(b)) = (self, other) {
            return a.cmp(b);
        }
        let (a, b) = (self.coordinate(0), other.coordinate(0));
        unmetered(|budget| Point::new(&[]).compare(&a, &b, budget))
    }
}

impl PartialOrd for Real {
    fn partial_cmp(&self, other: &Real) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Add for &Real {
    type Output = Real;
    fn add(self, other: &Real) -> Real {
        match (self, other) {
            (Real::Rational(a), Real::Rational(b)) => (a + b).into(),
            _ => Real::solve([self, other], &[(1, &[(2, 1)]), (-1, &[(0, 1)]), (-1, &[(1, 1)])]),
        }
    }
}

impl Sub for &Real {
    type Output = Real;
    fn sub(self, other: &Real) -> Real {
        self.add(&-other)
    }
}

impl Mul for &Real {
    type Output = Real;
    fn mul(self, other: &Real) -> Real {
        match (self, other) {
            (Real::Rational(a), Real::Rational(b)) => (a * b).into(),
            _ => Real::solve([self, other], &[(1, &[(2, 1)]), (-1, &[(0, 1), (1, 1)])]),
        }
    }
}

impl Neg for &Real {
    type Output = Real;
    fn neg(self) -> Real {
        match self {
            Real::Rational(value) => (-value).into(),
            _ => Real::solve([self, self], &[(1, &[(2, 1)]), (1, &[(0, 1)])]),
        }
    }
}

super::forward_ring_operators!(Real);
