//! A row of the scheduler's tables for each variable order, since none is best everywhere.

use super::PrenexFormula;
use super::decomposition::Decomposition;
use crate::budget::{Budget, Limited, Resume, Row};
use crate::formula::{Formula, Var};
use crate::limits::{self, Method, methods};

/// Each order, and the part of a turn's fuel that it gets.
pub static ORDERS: [(&Method, u64); 3] =
    [(&methods::CAD_MIN_DEGREE, 1), (&methods::CAD_RANDOM, 6), (&methods::CAD_RANDOM, 6)];

/// The order for a place in [`ORDERS`], unless it would repeat one above. A random one depends on
/// `seed`.
pub fn order_at(
    problem: &PrenexFormula,
    place: usize,
    seed: usize,
    budget: &Budget,
) -> Limited<Option<Vec<Var>>> {
    let mut orders = Vec::new();
    for number in [0].into_iter().chain((2..8).map(|number| number + 8 * seed)) {
        let order = problem.order(number, budget)?;
        if !orders.contains(&order) || !ORDERS[orders.len() - 1].0.is_on() {
            orders.push(order);
        }
        if orders.len() > place {
            return Ok(orders.pop());
        }
    }
    Ok(None)
}

struct InOrder<'a> {
    problem: &'a PrenexFormula,
    place: usize,
    decomposition: Option<Decomposition>,
}

impl Resume<Formula> for InOrder<'_> {
    fn resume(&mut self, budget: &Budget) -> Limited<Option<Formula>> {
        if self.decomposition.is_none()
            && let Some(order) = order_at(self.problem, self.place, 0, budget)?
        {
            self.decomposition = Some(Decomposition::new(self.problem, &order, budget)?);
        }
        self.decomposition.as_mut().map(|own| own.solve(budget)).transpose()
    }

    fn is_ahead(&self) -> bool {
        self.decomposition.as_ref().is_some_and(Decomposition::has_guess)
    }
}

impl PrenexFormula {
    /// The rows that eliminate by a decomposition. The first has `fuel` in its first turn.
    pub fn rows(&self, fuel: u64) -> impl Iterator<Item = Option<Row<'_, Formula>>> {
        ORDERS.iter().enumerate().map(move |(place, &(method, share))| {
            Row::new(
                method,
                true,
                fuel / share,
                InOrder { problem: self, place, decomposition: None },
            )
        })
    }

    /// A quantifier-free equivalent, from whichever order finishes first.
    pub fn solve(&self, budget: &Budget) -> Limited<Formula> {
        Ok(budget.schedule(2, self.rows(limits::CAD_TURN.fuel()))?.0)
    }
}
