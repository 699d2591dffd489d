//! The set that a formula defines, as a tree of cells with only the walls at which its value
//! changes. Once it is drawn, no bound variable has to be searched again, and checking a guess
//! against it projects few polynomials.

use std::sync::Arc;

use super::basis::Factor;
use super::interval::{Bound, Interval, locate};
use super::sample::{Name, Sample};
use super::verdict::{Invariant, Truth, Verdict};
use crate::budget::{Budget, Limited};

/// The pieces of one variable's line, from left to right, over a cell of the variables before.
pub struct Atlas(Vec<Piece>);

struct Piece {
    /// Only the last piece has none.
    end: Option<End>,
    truth: Truth,
    open: bool,
    /// The next variable's pieces, if the truth is mixed.
    inner: Option<Arc<Atlas>>,
}

/// A factor's root, by its place among them, which is the same over the whole cell.
struct End {
    factor: Factor,
    place: usize,
    inclusive: bool,
}

impl Atlas {
    /// From intervals that cover the line over `sample`.
    pub fn new(chain: &[Interval], sample: &mut Sample, budget: &Budget) -> Limited<Atlas> {
        let mut runs: Vec<(&Interval, Truth, bool)> = Vec::new();
        for interval in chain {
            let Verdict { truth, open, .. } = interval.verdict;
            match runs.last_mut() {
                Some(run) if run.1.join(truth) != Truth::Mixed => {
                    *run = (interval, run.1.join(truth), run.2 || open);
                }
                _ => runs.push((interval, truth, open)),
            }
        }
        let pieces = runs.into_iter().map(|(last, truth, open)| {
            let end =
                last.high.as_ref().map(|bound| End::new(bound, last.inclusive, sample, budget));
            Ok(Piece { end: end.transpose()?, truth, open, inner: last.verdict.atlas.clone() })
        });
        pieces.collect::<Limited<_>>().map(Atlas)
    }

    /// The formula's value at a sample within the context, or `None` if that takes more
    /// coordinates.
    pub fn look_up(&self, sample: &mut Sample, budget: &Budget) -> Limited<Option<Verdict>> {
        let (mut pieces, mut needs) = (&self.0, Vec::new());
        for _ in 0..sample.dimension() {
            let (mut low, mut high) = (0, pieces.len() - 1);
            while low < high {
                let middle = (low + high) / 2;
                match &pieces[middle].end {
                    Some(end) if end.is_passed(sample, budget)? => low = middle + 1,
                    _ => high = middle,
                }
            }
            let ends = pieces[low.saturating_sub(1)..=low].iter().flat_map(|piece| &piece.end);
            needs.extend(ends.map(|end| (end.factor.clone(), Invariant::Valuation)));
            match &pieces[low] {
                Piece { inner: Some(inner), .. } => pieces = &inner.0,
                &Piece { truth: truth @ Truth::Always(_), open, .. } => {
                    return Ok(Some(Verdict { truth, needs, open, ..Verdict::default() }.sorted()));
                }
                _ => break,
            }
        }
        Ok(None)
    }
}

impl End {
    fn new(bound: &Bound, inclusive: bool, sample: &mut Sample, budget: &Budget) -> Limited<End> {
        let place = match &bound.mark.name {
            Name::Root(factor, place) if *factor == bound.factor => *place,
            _ => {
                let (roots, point) = sample.roots(&bound.factor, budget)?;
                locate(point, &bound.mark.value, roots.len(), |at| &roots[at], budget)?.0
            }
        };
        Ok(End { factor: bound.factor.clone(), place, inclusive })
    }

    fn is_passed(&self, sample: &mut Sample, budget: &Budget) -> Limited<bool> {
        budget.spend(1)?;
        let order = sample.compare_with_root(&self.factor, self.place, budget)?;
        Ok(if self.inclusive { order.is_gt() } else { order.is_ge() })
    }
}
