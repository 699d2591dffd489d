//! Fourier-Motzkin elimination: equations first, then for each variable the cheapest way to find
//! the pairs of bounds that matter. Where pairs are many, the convex hull method competes.

use super::chernikov::Chernikov;
use super::convex_hull::ConvexHull;
use super::double_description::{self, Projection};
use super::redundancy::{Interior, find_interior};
use super::row::{Bounds, Kind, Row, count_bounds, growth, substitute_in};
use super::system::System;
use crate::budget::{self, Budget, Limited};
use crate::limits::{self, methods};
use crate::stats::Counter;

/// Vertices are few up to the first dimension, and worth a try for many pairs up to the second.
const LOW_DIMENSION: usize = 3;
const MODERATE_DIMENSION: usize = 5;

/// Which of the variables to take next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Schedule {
    AsGiven,
    /// Whichever makes the fewest rows.
    Greedy,
    /// Only those that add no rows; the others are left in the system.
    OnlyShrinking,
}

/// The variables still to eliminate, and the order in which the others went.
#[derive(Clone)]
pub struct Pending {
    waiting: Vec<u32>,
    done: Vec<u32>,
    schedule: Schedule,
}

/// The rows once some variables are gone, whether they are minimal, and what is left to do.
type Projected = (Vec<Row>, bool, Pending);

impl Pending {
    /// The columns that may go next.
    fn candidates(&self, columns: &[u32]) -> impl Iterator<Item = usize> {
        let present = self.waiting.iter().filter_map(|v| columns.binary_search(v).ok());
        present.take(if self.schedule == Schedule::AsGiven { 1 } else { usize::MAX })
    }

    /// How many of the columns are not to go.
    fn staying(&self, columns: &[u32]) -> usize {
        columns.len() - self.candidates(columns).count()
    }

    fn suits_hull(&self, columns: &[u32]) -> bool {
        self.schedule == Schedule::Greedy && self.staying(columns) <= limits::HULL_DIMENSION.get()
    }

    pub fn cheapest(&self, columns: &[u32], rows: &[Row]) -> Option<usize> {
        let costs = self.candidates(columns).map(|column| (growth(rows, column), column));
        let (cost, column) = costs.min_by_key(|(cost, _)| *cost)?;
        (cost <= 0 || self.schedule != Schedule::OnlyShrinking).then_some(column)
    }

    pub fn finish(&mut self, variable: u32) {
        self.waiting.retain(|&other| other != variable);
        self.done.push(variable);
    }
}

impl System {
    /// Projects `variables` away, and returns those that are gone, in the order in which they went.
    pub fn eliminate(
        &mut self,
        variables: &[u32],
        schedule: Schedule,
        budget: &Budget,
    ) -> Limited<Vec<u32>> {
        let mut pending = Pending { waiting: variables.to_vec(), done: Vec::new(), schedule };
        // Equations over variables that stay are set aside, which lowers the dimension.
        let mut equations = Vec::new();
        let mut needs_pruning = false;
        loop {
            budget.spend(1 + (self.rows.len() * self.columns.len()) as u64 / 50)?;
            if self.substitute_equation(&mut pending, budget)? {
                continue;
            }
            if !self.minimal {
                self.merge_parallel_rows();
            }
            self.drop_unused_columns();
            if pending.candidates(&self.columns).next().is_none() {
                break;
            }
            if self.rows.iter().any(|row| row.kind == Kind::Equal) {
                if !self.substitute_equation(&mut pending, budget)? {
                    self.set_equations_aside(&mut pending, &mut equations, budget)?;
                }
                continue;
            }
            let Some(column) = pending.cheapest(&self.columns, &self.rows) else { break };
            needs_pruning = true;
            self.step(column, &mut pending, budget)?;
        }
        if needs_pruning && schedule != Schedule::OnlyShrinking {
            self.minimize(budget)?;
            budget.stats().add(Counter::RowsKept, self.rows.len());
        }
        self.restore(equations);
        pending.waiting.retain(|&variable| self.column_of(variable).is_none());
        pending.done.append(&mut pending.waiting);
        Ok(pending.done)
    }

    /// Eliminates a candidate by the shortest equation that has one, if there is any.
    fn substitute_equation(&mut self, pending: &mut Pending, budget: &Budget) -> Limited<bool> {
        let equations = self.rows.iter().enumerate().filter(|(_, row)| row.kind == Kind::Equal);
        let options = equations.flat_map(|(index, row)| {
            let usable = pending.candidates(&self.columns).filter(|&c| !row.entries[c].is_zero());
            usable.map(move |c| (row.support().count(), row.entries[c].bits(), index, c))
        });
        let Some((_, _, index, column)) = options.min() else { return Ok(false) };
        let equation = self.rows.swap_remove(index);
        substitute_in(self.rows.iter_mut(), &equation, column, budget)?;
        pending.finish(self.columns[column]);
        Ok(true)
    }

    fn set_equations_aside(
        &mut self,
        pending: &mut Pending,
        equations: &mut Vec<System>,
        budget: &Budget,
    ) -> Limited<()> {
        let is_waiting = |(column, _)| pending.waiting.contains(&self.columns[column]);
        if self.rows.iter().any(|row| row.kind == Kind::Equal && row.support().any(is_waiting)) {
            // The equation belongs to a variable whose turn has not come. Substituting is exact in
            // any order, and never worse than pairing bounds.
            let schedule = std::mem::replace(&mut pending.schedule, Schedule::Greedy);
            self.substitute_equation(pending, budget)?;
            pending.schedule = schedule;
            return Ok(());
        }
        match self.take_equations(budget)? {
            Some(found) => equations.push(found),
            None => *self = System::contradiction(),
        }
        Ok(())
    }

    /// Eliminates `column` from a system of inequalities, or else prunes the system for a retry.
    fn step(&mut self, column: usize, pending: &mut Pending, budget: &Budget) -> Limited<()> {
        let (upper, lower) = count_bounds(&self.rows, column);
        let (pairs, dimension) = (upper * lower, self.columns.len());
        let variable = self.columns[column];
        if pairs <= upper + lower
            || pairs <= limits::FEW_PAIRS.get() && self.rows.len() <= 2 * limits::FEW_PAIRS.get()
        {
            self.pair_all(column, budget)?;
            pending.finish(variable);
            return Ok(());
        }
        if dimension <= LOW_DIMENSION
            || dimension <= MODERATE_DIMENSION && pairs >= limits::MANY_PAIRS.get()
        {
            match double_description::project(&self.rows, column, budget)? {
                Projection::Unsuited => {}
                Projection::Empty => {
                    *self = System::contradiction();
                    return Ok(());
                }
                Projection::Rows(rows, minimal) => {
                    budget.stats().add(Counter::RowsMade, rows.len());
                    (self.rows, self.minimal) = (rows, minimal);
                    pending.finish(variable);
                    return Ok(());
                }
            }
        }
        if !self.minimal {
            // Pruning many rows takes a linear program for each, where the hull may need just a few.
            if self.rows.len() > limits::PRUNING_BATCH.get() && pending.suits_hull(&self.columns) {
                let fuel = (self.rows.len().pow(2) * dimension) as u64 / 500;
                let build = |budget: &Budget| self.project_by_hull(&mut None, pending, budget);
                if let Some(found) = budget.attempt(&methods::CONVEX_HULL, fuel, build)?.flatten() {
                    (self.rows, self.minimal, *pending) = found;
                    return Ok(());
                }
            }
            return self.prune_inequalities(budget);
        }
        if let Interior::Full(Some(center)) = find_interior(&self.rows, budget)? {
            (self.rows, self.minimal, *pending) = self.project_several(center, pending, budget)?;
        } else {
            self.pair_all(column, budget)?;
            pending.finish(variable);
        }
        Ok(())
    }

    fn project_several(
        &self,
        center: Vec<f64>,
        pending: &Pending,
        budget: &Budget,
    ) -> Limited<Projected> {
        let mut chernikov = Chernikov::new(&self.rows, center, &self.columns, pending.clone());
        let by_pairs = |budget: &Budget| {
            let (rows, pending) = chernikov.project(budget)?;
            Ok(Some((rows, true, pending)))
        };
        let mut hull = None;
        let by_vertices = |budget: &Budget| self.project_by_hull(&mut hull, pending, budget);
        let hull_fuel =
            3 * limits::CONJUNCTION_TURN.fuel() / 2 / pending.staying(&self.columns).max(1) as u64;
        let table = [
            budget::Row::new(&methods::CHERNIKOV, true, limits::CONJUNCTION_TURN.fuel(), by_pairs),
            budget::Row::new(
                &methods::CONVEX_HULL,
                pending.suits_hull(&self.columns),
                hull_fuel,
                by_vertices,
            ),
        ];
        Ok(budget.schedule(2, table)?.0)
    }

    /// Goes on with `hull`, if one has been begun.
    fn project_by_hull(
        &self,
        hull: &mut Option<ConvexHull>,
        pending: &Pending,
        budget: &Budget,
    ) -> Limited<Option<Projected>> {
        let going: Vec<_> = pending.candidates(&self.columns).collect();
        if hull.is_none() {
            *hull = ConvexHull::new(&self.rows, &going, budget)?;
        }
        let Some(hull) = hull else { return Ok(None) };
        let mut pending = pending.clone();
        going.iter().for_each(|&column| pending.finish(self.columns[column]));
        Ok(hull.project(budget)?.map(|(rows, minimal)| (rows, minimal, pending)))
    }

    fn pair_all(&mut self, column: usize, budget: &Budget) -> Limited<()> {
        let Bounds { upper, lower, .. } = Bounds::of(&self.rows, column);
        let mut made = Vec::new();
        for &upper in &upper {
            budget.spend(1 + lower.len() as u64 * (1 + 8 * self.rows[upper].cost()) / 4)?;
            made.extend(lower.iter().map(|&l| self.rows[upper].cancel(&self.rows[l], column)));
        }
        budget.stats().add(Counter::RowsMade, made.len());
        self.minimal &= made.is_empty();
        self.rows.retain(|row| row.entries[column].is_zero());
        self.rows.append(&mut made);
        Ok(())
    }
}
