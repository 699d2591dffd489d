//! The interval around a sample on which an implicant holds, and the projection that keeps it valid
//! over a whole cell (Nalbach et al., "Levelwise construction of a single cylindrical algebraic
//! cell", 2024).
//!
//! The operator is Lazard's, which needs no well-orientedness (McCallum, Parusiński and Paunescu,
//! 2019). A second coefficient is only taken where the leading one vanishes (after Brown and
//! McCallum, 2020). A section only needs resultants with its own polynomial to keep signs invariant
//! (Nair, Davenport and Sankaran, "On benefits of equality constraints in lex-least invariant CAD",
//! 2019). Their result covers neither valuations nor a nullified polynomial, so there the other
//! factors are delineated too.

use std::cmp::Ordering;

use super::basis::{Basis, Derived, Factor};
use super::implicant::{Implicant, Invariant};
use super::sample::{Sample, SampleCoordinate};
use crate::algebra::{Coordinate, Point};
use crate::budget::{Budget, Limited};

/// A root of a factor.
#[derive(Clone)]
pub struct Bound {
    pub factor: Factor,
    pub coordinate: SampleCoordinate,
}

#[derive(Default)]
pub struct Interval {
    pub low: Option<Bound>,
    pub high: Option<Bound>,
    /// Whether the implicant holds at the ends too.
    pub inclusive: bool,
    /// The implicant, less the factors of this level.
    pub implicant: Implicant,
    /// Whether a point of it stays bounded as the lower coordinates near their cell's boundary.
    pub stays_bounded: bool,
    /// The factors whose roots must keep their number.
    delineated: Vec<Factor>,
    /// The resultants that keep other roots out.
    resultants: Vec<Derived>,
}

impl Interval {
    /// Around the last coordinate of `sample`.
    pub fn around(
        sample: &mut Sample,
        mut implicant: Implicant,
        budget: &Budget,
    ) -> Limited<Interval> {
        let level = sample.dimension() - 1;
        debug_assert!(implicant.invariants.is_sorted_by(|a, b| a.0 < b.0));
        debug_assert!(implicant.invariants.iter().all(|need| need.0.level() <= level));
        let own = implicant
            .invariants
            .split_off(implicant.invariants.partition_point(|n| n.0.level() < level));
        budget.spend(2 + own.len() as u64)?;
        let mut by_degree: Vec<_> = own.iter().map(|(factor, _)| factor).collect();
        by_degree.sort_by_key(|factor| factor.degree());
        for factor in by_degree {
            if sample.sign(factor, budget)?.is_eq() && !sample.nullifies(factor, budget)? {
                let mut section = Interval::section(sample, factor, &own, implicant);
                for (other, invariant) in &own {
                    if *invariant == Invariant::Valuation && sample.sign(other, budget)?.is_eq() {
                        section.delineated.push(other.clone());
                    }
                }
                return Ok(section);
            }
        }
        Interval::sector(sample, &own, implicant, budget)
    }

    fn section(
        sample: &Sample,
        of: &Factor,
        own: &[(Factor, Invariant)],
        implicant: Implicant,
    ) -> Self {
        let bound = Bound { factor: of.clone(), coordinate: sample.top() };
        Interval {
            low: Some(bound.clone()),
            high: Some(bound),
            inclusive: true,
            implicant,
            stays_bounded: of.is_monic(),
            delineated: vec![of.clone()],
            resultants: own.iter().filter_map(|(other, _)| Derived::resultant(of, other)).collect(),
        }
    }

    fn sector(
        sample: &mut Sample,
        own: &[(Factor, Invariant)],
        implicant: Implicant,
        budget: &Budget,
    ) -> Limited<Interval> {
        let here = sample.top().value;
        let all: Vec<_> = own.iter().map(|(factor, _)| factor.clone()).collect();
        let (mut below, mut above) = (Side::default(), Side::default());
        for factor in &all {
            let (roots, point) = sample.roots(factor, budget)?;
            let (place, found) = locate(point, &here, roots.len(), |at| &roots[at], budget)?;
            if found {
                // Only a nullified factor gets here, and it is no equational constraint.
                return Ok(Interval {
                    delineated: all.clone(),
                    ..Interval::section(sample, factor, own, implicant)
                });
            }
            if let Some(place) = place.checked_sub(1) {
                below.offer(factor, place, &roots[place], Ordering::Greater, point, budget)?;
            }
            if let Some(root) = roots.get(place) {
                above.offer(factor, place, root, Ordering::Less, point, budget)?;
            }
        }
        let mut resultants: Vec<_> = below.resultants().chain(above.resultants()).collect();
        if let (Some(low), Some(high)) = (&below.nearest, &above.nearest) {
            resultants.extend(Derived::resultant(&low.factor, &high.factor));
        }
        let sides = [&below, &above];
        let stays_bounded = sides.iter().all(|side| side.nearest.is_none())
            || sides.iter().all(|side| side.factors.iter().any(Factor::is_monic))
            || sides.iter().flat_map(|side| &side.nearest).any(|bound| bound.factor.is_monic());
        let (low, high, inclusive) = (below.nearest, above.nearest, !implicant.open);
        Ok(Interval { low, high, inclusive, implicant, stays_bounded, delineated: all, resultants })
    }
}

/// The factors with a root on one side of the sample.
#[derive(Default)]
struct Side {
    factors: Vec<Factor>,
    nearest: Option<Bound>,
}

impl Side {
    /// Takes a root as the nearest if it compares with the former as `nearer`.
    fn offer(
        &mut self,
        factor: &Factor,
        place: usize,
        root: &Coordinate,
        nearer: Ordering,
        point: Point,
        budget: &Budget,
    ) -> Limited<()> {
        self.factors.push(factor.clone());
        if let Some(bound) = &mut self.nearest {
            match point.compare(root, &bound.coordinate.value, budget)? {
                Ordering::Equal => {
                    bound.coordinate.zeros.push(factor.clone());
                    return Ok(());
                }
                order if order != nearer => return Ok(()),
                _ => {}
            }
        }
        let coordinate = SampleCoordinate::root(factor, place, root.clone());
        self.nearest = Some(Bound { factor: factor.clone(), coordinate });
        Ok(())
    }

    fn resultants(&self) -> impl Iterator<Item = Derived> {
        let resultant = |factor| Derived::resultant(&self.nearest.as_ref()?.factor, factor);
        self.factors.iter().filter_map(resultant)
    }
}

/// How many of `count` ascending values lie below `value`, and whether the next one equals it.
pub fn locate<'a>(
    point: Point,
    value: &Coordinate,
    count: usize,
    sorted: impl Fn(usize) -> &'a Coordinate,
    budget: &Budget,
) -> Limited<(usize, bool)> {
    let (mut low, mut high) = (0, count);
    while low < high {
        budget.spend(1)?;
        let middle = (low + high) / 2;
        match point.compare(sorted(middle), value, budget)? {
            Ordering::Less => low = middle + 1,
            Ordering::Equal => return Ok((middle, true)),
            Ordering::Greater => high = middle,
        }
    }
    Ok((low, false))
}

/// The factors whose invariance around `sample` keeps each interval of `chain` what it is, and in
/// touch with the next.
pub fn project(
    chain: &[Interval],
    sample: &mut Sample,
    basis: &Basis,
    budget: &Budget,
) -> Limited<Vec<Factor>> {
    let mut derived: Vec<_> =
        chain.iter().flat_map(|interval| interval.resultants.clone()).collect();
    for pair in chain.windows(2) {
        if let (Some(end), Some(start)) = (&pair[0].high, &pair[1].low) {
            derived.extend(Derived::resultant(&end.factor, &start.factor));
        }
    }
    let mut delineated: Vec<_> = chain.iter().flat_map(|interval| &interval.delineated).collect();
    delineated.sort_unstable();
    delineated.dedup();
    for factor in delineated {
        derived.push(Derived::Discriminant(factor.clone()));
        if !factor.is_monic() {
            let places = [Some(0), second_coefficient(factor, sample, basis, budget)?];
            derived.extend(
                places.into_iter().flatten().map(|at| Derived::Coefficient(factor.clone(), at)),
            );
        }
    }
    basis.bounds.prune(basis.derive_all(derived, budget)?, sample, budget)
}

/// Where the leading coefficient vanishes: the simplest that does not, or else the trailing one.
fn second_coefficient(
    factor: &Factor,
    sample: &mut Sample,
    basis: &Basis,
    budget: &Budget,
) -> Limited<Option<usize>> {
    let mut vanishes = false;
    for part in basis.derive(&Derived::Coefficient(factor.clone(), 0), budget)?.iter() {
        vanishes = vanishes || sample.sign(part, budget)?.is_eq();
    }
    if !vanishes {
        return Ok(None);
    }
    let coefficients = factor.coefficients();
    let mut places: Vec<_> = (1..coefficients.len()).collect();
    places.sort_by_key(|&place| coefficients[place].total_degree());
    for place in places {
        if sample.point().sign(&coefficients[place], budget)?.is_ne() {
            return Ok(Some(place));
        }
    }
    Ok(Some(coefficients.len() - 1))
}
