//! Counts the real roots of a polynomial with parameters, by Hermite's quadratic form.
//!
//! The signature of the Bezout matrix of `f` and `f' g` is the sum of the signs of `g` at the roots
//! of `f`. It follows from the signs of the leading minors, and the last that is not zero gives a
//! greatest common divisor (Basu, Pollack and Roy, "Algorithms in real algebraic geometry", chapters
//! 4 and 9). So a count is a few sign conditions, and the parameters' space is never decomposed.

use std::collections::BTreeMap;

use crate::algebra::Rat;
use crate::budget::{Budget, Limited};
use crate::formula::{Formula, Poly};
use crate::nonlinear::polys::product;
use crate::nonlinear::simplifier::Simplifier;
use crate::substitution::Signs;

/// A polynomial in one variable, by its coefficients. The constant one is first.
pub type Coefficients = Vec<Poly>;

/// Where a function of the parameters takes each of its values.
pub struct Piecewise<T = i64>(BTreeMap<T, Formula>);

impl<T: Ord> Piecewise<T> {
    fn constant(value: T) -> Self {
        Piecewise(BTreeMap::from([(value, Formula::constant(true))]))
    }

    fn from_pieces(pieces: impl IntoIterator<Item = (T, Formula)>) -> Self {
        let mut cases: BTreeMap<T, Vec<Formula>> = BTreeMap::new();
        for (value, place) in pieces.into_iter().filter(|piece| !piece.1.is_false()) {
            cases.entry(value).or_default().push(place);
        }
        Piecewise(cases.into_iter().map(|(value, places)| (value, Formula::or(places))).collect())
    }

    fn combine<U, V: Ord>(&self, other: &Piecewise<U>, join: impl Fn(&T, &U) -> V) -> Piecewise<V> {
        let pairs = self.0.iter().flat_map(|own| other.0.iter().map(move |other| (own, other)));
        Piecewise::from_pieces(
            pairs.map(|(a, b)| (join(a.0, b.0), Formula::and([a.1.clone(), b.1.clone()]))),
        )
    }
}

impl Piecewise {
    /// Where a count, which is never negative, is positive.
    pub fn positive(self) -> Formula {
        let (none, some): (Vec<_>, Vec<_>) = self.0.into_iter().partition(|piece| piece.0 <= 0);
        let [none, some] = [none, some].map(|all| Formula::or(all.into_iter().map(|p| p.1)));
        std::cmp::min_by_key(!none, some, |formula| formula.subformulas().len())
    }
}

/// Each method takes a polynomial `f` whose leading coefficient is not zero.
pub struct Counter<'a> {
    /// Knows what holds wherever the count has to be right.
    pub simplifier: Simplifier,
    pub budget: &'a Budget,
}

impl Counter<'_> {
    /// The sum of the signs of `weight` at the distinct roots that meet the conditions, doubled for
    /// each condition.
    pub fn roots(
        &mut self,
        f: &[Poly],
        weight: &[Poly],
        conditions: &[(Coefficients, Signs)],
    ) -> Limited<Piecewise> {
        if f.len() == 1 {
            return Ok(Piecewise::constant(0));
        }
        let Some(((g, signs), rest)) = conditions.split_first() else {
            if weight == [Poly::constant(1)] {
                return self.all_roots(&self.discriminants(f)?);
            }
            let weighted = self.product(&derivative(f), weight)?;
            return self.signature(&self.minors(f, weighted)?);
        };
        let [below, at, above] =
            [Signs::NEGATIVE, Signs::ZERO, Signs::POSITIVE].map(|s| i64::from(s.within(*signs)));
        let mut sum = Piecewise::constant(0);
        let mut add = |times: i64, part: Piecewise| sum = sum.combine(&part, |a, b| a + times * b);
        if above + below != 0 {
            add(above + below, self.roots(f, weight, rest)?);
        }
        if above != below {
            add(above - below, self.roots(f, &self.product(weight, g)?, rest)?);
        }
        let divisors = [vec![f.to_vec()], self.minors(f, g.clone())?].concat();
        let common = self.at_divisor(&divisors, &|own, gcd| own.roots(gcd, weight, rest))?;
        add(2 * at - above - below, common);
        Ok(sum)
    }

    /// The number of roots at which the sign changes.
    pub fn odd_roots(&mut self, f: &[Poly]) -> Limited<Piecewise> {
        if f.len() <= 2 {
            return Ok(Piecewise::constant(f.len() as i64 - 1));
        }
        let sequence = self.discriminants(f)?;
        // With one root, the divisor is a power of the same linear factor.
        let count = |own: &mut Self, gcd: &[Poly]| match f.len() - gcd.len() {
            1 => Ok(Piecewise::constant(f.len() as i64 % 2)),
            _ => own.odd_roots(gcd),
        };
        let even = self.at_divisor(&sequence, &count)?;
        Ok(self.all_roots(&sequence)?.combine(&even, |all, even| all - even))
    }

    /// The derivative, and its subresultants with the polynomial. They are taken with the remainder
    /// `x f' - n f`, which keeps the leading coefficient out of them.
    fn discriminants(&self, f: &[Poly]) -> Limited<Vec<Coefficients>> {
        let (slope, degree) = (derivative(f), f.len() as i64 - 1);
        let remainder = f.iter().zip(-degree..0).map(|(value, times)| value.scale(&times.into()));
        let subresultants = self.minors(&slope, remainder.collect())?;
        Ok([vec![slope], subresultants].concat())
    }

    /// The number of distinct roots, from [`Counter::discriminants`].
    fn all_roots(&mut self, sequence: &[Coefficients]) -> Limited<Piecewise> {
        Ok(self.signature(&sequence[1..])?.combine(&Piecewise::constant(1), |a, b| a + b))
    }

    /// What `count` gives for the greatest common divisor: the last of the `divisors` whose leading
    /// coefficient is not zero.
    fn at_divisor(
        &mut self,
        divisors: &[Coefficients],
        count: &dyn Fn(&mut Self, &[Poly]) -> Limited<Piecewise>,
    ) -> Limited<Piecewise> {
        let (mut pieces, mut vanished) = (Vec::new(), Formula::constant(true));
        for divisor in divisors.iter().rev() {
            let fits = self.has(&divisor[divisor.len() - 1], Signs::NONZERO)?;
            let place = Formula::and([vanished.clone(), fits.clone()]);
            if !place.is_false() {
                let mark = self.simplifier.facts.mark();
                self.simplifier.assume(&fits.conjuncts());
                let values = count(self, divisor)?.0.into_iter();
                self.simplifier.facts.forget_since(mark);
                pieces.extend(values.map(|(n, inner)| (n, Formula::and([place.clone(), inner]))));
            }
            vanished = Formula::and([vanished, !fits]);
        }
        Ok(Piecewise::from_pieces(pieces))
    }

    /// Permanences less variations, with Frobenius's rule across the minors that vanish.
    fn signature(&mut self, subresultants: &[Coefficients]) -> Limited<Piecewise> {
        // The sum so far, the last sign that was not zero, and the zeros since.
        let mut states = Piecewise::constant((0, 1, 0));
        for minor in subresultants.iter().filter_map(|poly| poly.last()) {
            let mut signs = Vec::new();
            for (value, own) in [(-1, Signs::NEGATIVE), (0, Signs::ZERO), (1, Signs::POSITIVE)] {
                signs.push((value, self.has(minor, own)?));
            }
            self.budget.spend(8 * states.0.len() as u64)?;
            states =
                states.combine(&Piecewise::from_pieces(signs), |&(sum, last, zeros), &sign| {
                    let step = last * sign * [1, 0, -1, 0][zeros % 4];
                    if sign == 0 { (sum, last, zeros + 1) } else { (sum + step, sign, 0) }
                });
        }
        Ok(Piecewise::from_pieces(states.0.into_iter().map(|(state, place)| (state.0, place))))
    }

    fn has(&mut self, poly: &Poly, signs: Signs) -> Limited<Formula> {
        self.simplifier.simplify(&signs.of(poly.clone()), self.budget)
    }

    fn product(&self, a: &[Poly], b: &[Poly]) -> Limited<Coefficients> {
        let mut result = vec![Poly::zero(); a.len() + b.len() - 1];
        for (i, a) in a.iter().enumerate() {
            for (j, b) in b.iter().enumerate() {
                result[i + j] += &product(a, b, self.budget)?;
            }
        }
        Ok(result)
    }

    /// The subresultants of `f` and `g`, from the highest degree down. Their leading coefficients
    /// have the signs of the leading minors of the Bezout matrix.
    fn minors(&self, f: &[Poly], mut g: Coefficients) -> Limited<Vec<Coefficients>> {
        let (degree, times) = (f.len() - 1, |a: &Poly, b: &Poly| product(a, b, self.budget));
        // An even number of steps of pseudo-division keeps the signs at the roots.
        g.resize(f.len() + g.len().saturating_sub(f.len()).next_multiple_of(2), Poly::zero());
        while g.len() > f.len() {
            let top = g.pop().unwrap_or_default();
            let shift = g.len() - degree;
            for (power, own) in g.iter_mut().enumerate() {
                *own = times(own, &f[degree])?;
                if power >= shift {
                    *own -= &times(&top, &f[power - shift])?;
                }
            }
        }
        // By their sets of columns, the minors on the rows so far. Both go from the highest power.
        let mut minors = BTreeMap::from([(Vec::new(), Poly::constant(1))]);
        let (mut row, mut subresultants) = (vec![Poly::zero(); degree], Vec::new());
        for size in 1..=degree {
            row.rotate_left(1);
            row[degree - 1] = Poly::zero();
            let power = degree + 1 - size;
            for (column, entry) in row.iter_mut().enumerate() {
                let other = degree - 1 - column;
                *entry += &(times(&f[power], &g[other])? - times(&g[power], &f[other])?);
            }
            let mut larger: BTreeMap<Vec<usize>, Poly> = BTreeMap::new();
            for (columns, minor) in &minors {
                for (column, entry) in row.iter().enumerate() {
                    let Err(place) = columns.binary_search(&column) else { continue };
                    let (mut wider, term) = (columns.clone(), times(minor, entry)?);
                    wider.insert(place, column);
                    let is_odd = (columns.len() - place) % 2 == 1;
                    *larger.entry(wider).or_default() += &if is_odd { -term } else { term };
                }
            }
            minors = larger;
            let coefficient =
                |last| minors[&(0..size - 1).chain([last]).collect::<Vec<_>>()].clone();
            subresultants.push((size - 1..degree).rev().map(coefficient).collect());
        }
        Ok(subresultants)
    }
}

fn derivative(f: &[Poly]) -> Coefficients {
    f.iter().zip(0i64..).skip(1).map(|(value, power)| value.scale(&Rat::from(power))).collect()
}
