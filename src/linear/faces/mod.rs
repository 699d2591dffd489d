//! Elimination of several variables in many dimensions, with every test made on the input rows.
//!
//! Each derived row is a positive sum of input rows, its history. It touches the projection exactly
//! where its whole history is tight, so one small linear program on the input tells whether it
//! matters, however many rows have been derived.
//!
//! The invariant: the list holds every sum with a minimal history (Kohler 1967) whose face is not
//! empty. Subsets of such a history have a face too, so Chernikov's rule, that no third history lies
//! inside a pair's, stays valid although rows with an empty face are dropped. Nothing else is
//! dropped until the end; that is what makes the two kinds of removal safe together.

mod doubts;
mod history;

use self::history::{History, minimal_partners};
use super::certificate::Certificate;
use super::projection::Pending;
use super::redundancy::REFRESH_AFTER;
use super::row::{Bounds, Row};
use super::system::retain_marked;
use super::tableau::{CLEAR, Descent, Slacks, Tableau};
use crate::budget::{Budget, Limited};
use crate::stats::Counter;

/// Work is cut into tasks and rounds of fixed sizes, so that threads cannot change the result.
const UPPERS_PER_TASK: usize = 4;
const TASKS_PER_ROUND: usize = 48;
/// With longer entries than this, a float vertex is no evidence that a row is a facet.
const TRUSTED_BITS: usize = 24;

struct Origin {
    history: History,
    /// Unless the row is surely a facet: the input rows that may be tight at a point of its face.
    doubt: Option<History>,
}

pub struct Lifting<'a> {
    input: &'a [Row],
    slacks: Slacks,
    center: &'a [f64],
    is_trusted: bool,
    rows: Vec<Row>,
    origins: Vec<Origin>,
    /// Sets of input rows that are never tight together, listed under each of their members.
    clashes: Vec<Vec<History>>,
}

/// What one task found.
#[derive(Default)]
struct Harvest {
    rows: Vec<(Row, Origin)>,
    clashes: Vec<History>,
}

impl<'a> Lifting<'a> {
    /// `input` is a minimal system of inequalities with `center` inside.
    pub fn new(input: &'a [Row], center: &'a [f64]) -> Self {
        let count = input.len();
        // A strict row may only touch, at a face that a derived row comes to cut off as well.
        let doubt = |index: usize| input[index].is_strict().then(|| History::of(count, 0..count));
        let origin = |index| Origin { history: History::of(count, [index]), doubt: doubt(index) };
        let mut entries = input.iter().flat_map(|row| &row.entries);
        Lifting {
            input,
            slacks: Slacks::of(input),
            center,
            is_trusted: entries.all(|entry| entry.bits() <= TRUSTED_BITS),
            rows: input.to_vec(),
            origins: (0..input.len()).map(origin).collect(),
            clashes: vec![Vec::new(); input.len()],
        }
    }

    /// Eliminates pending columns until none is left, or until degeneracy makes a fresh start the
    /// better way. The result is minimal.
    pub fn project(
        mut self,
        columns: &[u32],
        pending: &mut Pending,
        budget: &Budget,
    ) -> Limited<Vec<Row>> {
        while let Some(column) = pending.cheapest(columns, &self.rows) {
            self.eliminate(column, budget)?;
            pending.finish(columns[column]);
            let derived = self.origins.iter().filter(|origin| origin.history.len() > 1);
            let doubtful = derived.filter(|origin| origin.doubt.is_some()).count();
            if self.rows.len() < 2 * self.input.len() && 2 * doubtful > self.rows.len() {
                break;
            }
        }
        let kept = self.settle_doubts(budget)?;
        retain_marked(&mut self.rows, &kept);
        Ok(self.rows)
    }

    fn eliminate(&mut self, column: usize, budget: &Budget) -> Limited<()> {
        let uppers = Bounds::of(&self.rows, column).upper;
        let mut derived = Vec::new();
        for round in uppers.chunks(UPPERS_PER_TASK * TASKS_PER_ROUND) {
            let run = |uppers: &[usize]| self.pair_up(uppers, column, budget);
            let harvests: Vec<_> = if round.len() * self.input.len() < 1000 {
                vec![run(round)?]
            } else {
                budget.try_map(round.chunks(UPPERS_PER_TASK).collect(), run)?
            };
            for harvest in harvests {
                derived.extend(harvest.rows);
                for clash in harvest.clashes {
                    clash.members().for_each(|member| self.clashes[member].push(clash.clone()));
                }
            }
        }
        budget.stats().add(Counter::RowsMade, derived.len());
        let old = std::mem::take(&mut self.rows).into_iter().zip(std::mem::take(&mut self.origins));
        let kept = old.filter(|(row, _)| row.entries[column].is_zero());
        let rows = kept.chain(derived).filter(|(row, _)| row.truth() != Some(true));
        (self.rows, self.origins) = rows.unzip();
        Ok(())
    }

    fn pair_up(&self, uppers: &[usize], column: usize, budget: &Budget) -> Limited<Harvest> {
        let mut harvest = Harvest::default();
        let mut tableau = Tableau::new(&self.slacks, self.center);
        for &upper in uppers {
            if tableau.pivots() > REFRESH_AFTER {
                tableau = Tableau::new(&self.slacks, self.center);
            }
            let before = tableau.pivots();
            let own = &self.origins[upper].history;
            let histories = self.origins.iter().map(|origin| &origin.history);
            let is_lower = |index: usize| self.rows[index].entries[column].is_negative();
            for lower in minimal_partners(upper, own, histories, is_lower) {
                let history = own.union(&self.origins[lower].history);
                let added = || history.members().filter(|&member| !own.contains(member));
                let known = added().flat_map(|member| &self.clashes[member]);
                if known.chain(&harvest.clashes).any(|clash| clash.is_subset(&history)) {
                    continue;
                }
                tableau.unlock(|row| own.contains(row));
                match self.visit_face(&mut tableau, own.members().chain(added()), &history) {
                    Ok(doubt) => {
                        let row = self.rows[upper].cancel(&self.rows[lower], column);
                        harvest.rows.push((row, Origin { history, doubt }));
                    }
                    Err(clash) => harvest.clashes.push(clash),
                }
            }
            budget.spend(tableau.cost(tableau.pivots() - before) + self.rows.len() as u64 / 100)?;
        }
        Ok(harvest)
    }

    /// Moves to a point where all `members` of `history` are tight and returns the doubt that is
    /// left, or proves that some of them clash.
    fn visit_face(
        &self,
        tableau: &mut Tableau,
        members: impl Iterator<Item = usize>,
        history: &History,
    ) -> Result<Option<History>, History> {
        let count = self.input.len();
        let everything = || Some(History::of(count, 0..count));
        let mut is_independent = true;
        for member in members {
            match tableau.lock(member) {
                Descent::Tight => {}
                Descent::Bottom if tableau.slacks()[member] < CLEAR => is_independent = false,
                _ => {
                    let clash = self.certify_clash(member, &tableau.support(member), history);
                    return clash.map_or_else(|| Ok(everything()), Err);
                }
            }
        }
        if !self.is_trusted {
            return Ok(everything());
        }
        let tight = (0..count).filter(|&row| tableau.slacks()[row] < CLEAR);
        let tight = History::of(count, tight);
        let is_simple = is_independent && tight.len() == tableau.nonbasic_rows();
        Ok((!is_simple).then_some(tight))
    }

    /// Checks that `row` has slack wherever `history` is tight, and names the rows that it takes.
    fn certify_clash(&self, row: usize, support: &[usize], history: &History) -> Option<History> {
        let basis: Vec<_> = support.iter().map(|&index| &self.input[index]).collect();
        let certificate = Certificate::find(&self.input[row], &basis)?;
        let signed = support.iter().zip(&certificate.multipliers);
        let reversed = signed.filter(|(_, sign)| sign.is_lt()).map(|(&index, _)| index);
        let clash = History::of(self.input.len(), reversed.chain([row]));
        (certificate.gap.is_gt() && clash.is_subset(history)).then_some(clash)
    }
}
