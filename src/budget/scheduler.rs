//! The one loop that gives turns to methods which compete for a result.
//!
//! Each method can be exponentially slower than another, so they take turns on growing fuel, in the
//! order of their table, and the first to finish wins (an algorithm portfolio: Gomes and Selman 2001).

use super::speculation::Turn;
use super::unwind::catch;
use super::{Budget, Limited, Stop};
use crate::limits::Method;

/// Once one method is well ahead, each other gets this part of its fuel.
const TRAILING_SHARE: u64 = 12;

/// A method at work. Any closure over its state is one.
pub trait Resume<T>: Send {
    /// Goes on, or starts again, until `budget` is spent. `None` if it has nothing to offer.
    fn resume(&mut self, budget: &Budget) -> Limited<Option<T>>;

    /// Whether it has come so far that it is likely to finish.
    fn is_ahead(&self) -> bool {
        false
    }
}

impl<T, F: FnMut(&Budget) -> Limited<Option<T>> + Send> Resume<T> for F {
    fn resume(&mut self, budget: &Budget) -> Limited<Option<T>> {
        self(budget)
    }
}

/// One line of a table.
pub struct Row<'a, T> {
    method: &'static Method,
    /// The fuel of its next turn.
    fuel: u64,
    work: Box<dyn Resume<T> + 'a>,
    state: State,
}

#[derive(PartialEq)]
enum State {
    Running,
    GaveWay,
    TooLarge,
}

impl<'a, T> Row<'a, T> {
    /// `None` unless the method `applies` and is on. `fuel` is that of its first turn.
    pub fn new(
        method: &'static Method,
        applies: bool,
        fuel: u64,
        work: impl Resume<T> + 'a,
    ) -> Option<Self> {
        let row = || Row { method, fuel: fuel.max(1), work: Box::new(work), state: State::Running };
        (applies && method.is_on()).then(row)
    }

    fn turn(&mut self, fuel: u64, growth: u64) -> Turn<'_, (T, &'static Method)> {
        self.fuel = self.fuel.saturating_mul(growth);
        Turn::new(self.method, fuel, move |budget| match catch(|| self.work.resume(budget)) {
            outcome @ (Ok(None) | Err(Stop::TooLarge)) => {
                self.state = if outcome.is_err() { State::TooLarge } else { State::GaveWay };
                Ok(None)
            }
            outcome => Ok(outcome?.map(|result| (result, self.method))),
        })
    }
}

impl Budget {
    /// The first result that a method of `table` gives, and that method. Each turn of a method has
    /// `growth` times the fuel of its last, and a method without rivals has no limit.
    pub fn schedule<'a, T: Send>(
        &self,
        growth: u64,
        table: impl IntoIterator<Item = Option<Row<'a, T>>>,
    ) -> Limited<(T, &'static Method)> {
        let mut rows: Vec<_> = table.into_iter().flatten().collect();
        // The first usually wins at once, and then a second thread would only be in its way.
        let (mut together, mut is_too_large) = (1, false);
        while !rows.is_empty() {
            let most = rows.iter().map(|row| row.fuel).max().unwrap_or(0);
            let (is_alone, leader) = (rows.len() == 1, rows.iter().position(|r| r.work.is_ahead()));
            let turns = rows[..together].iter_mut().enumerate().map(|(place, row)| {
                let fuel = match leader {
                    _ if is_alone => u64::MAX,
                    Some(leader) if leader == place => most,
                    Some(_) => most / TRAILING_SHARE,
                    None => row.fuel,
                };
                row.turn(fuel, growth)
            });
            if let Some(won) = self.first_of(turns.collect())? {
                return Ok(won);
            }
            rows.rotate_left(together);
            is_too_large |= rows.iter().any(|row| row.state == State::TooLarge);
            rows.retain(|row| row.state == State::Running);
            together = rows.len();
        }
        let why = "every method that applies is turned off";
        Err(if is_too_large { Stop::TooLarge } else { self.refuse(why.into()) })
    }
}
