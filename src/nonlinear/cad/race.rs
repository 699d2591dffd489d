//! Runs one problem in several variable orders by turns, since none is best everywhere.

use super::Problem;
use super::decomposition::Decomposition;
use crate::budget::{Budget, Limited, Turn};
use crate::formula::{Formula, Var};

/// The fuel of the first turn. Each later one has twice as much.
pub const FIRST_TURN: u64 = 15_000;
/// For each order, the part of a turn's fuel that it gets.
const SHARES: [u64; 4] = [1, 2, 6, 6];

/// The part for each of the others, once one order is well ahead.
const TRAILING_SHARE: u64 = 12;

pub fn turns() -> impl Iterator<Item = u64> {
    std::iter::successors(Some(FIRST_TURN), |fuel| Some(fuel.saturating_mul(2)))
}

/// The distinct orders, each with the part of a turn's fuel that it gets. The random ones depend
/// on `seed`.
pub fn orders(problem: &Problem, seed: usize, budget: &Budget) -> Limited<Vec<(Vec<Var>, u64)>> {
    let mut orders: Vec<(Vec<Var>, u64)> = Vec::new();
    for number in [0, 1].into_iter().chain((2..8).map(|number| number + 8 * seed)) {
        let order = problem.order(number, budget)?;
        if orders.len() < SHARES.len() && orders.iter().all(|(other, _)| *other != order) {
            orders.push((order, SHARES[orders.len()]));
        }
    }
    Ok(orders)
}

pub struct Race<'a> {
    problem: &'a Problem,
    /// The others are only worked out once the first has failed.
    orders: Vec<(Vec<Var>, u64)>,
    runners: [Option<Decomposition>; SHARES.len()],
}

impl<'a> Race<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        Race { problem, orders: Vec::new(), runners: Default::default() }
    }

    /// After an answer or an error, the race cannot go on.
    pub fn turn(&mut self, fuel: u64, budget: &Budget) -> Limited<Option<Formula>> {
        let has_guess = |runner: &Option<_>| runner.as_ref().is_some_and(Decomposition::has_guess);
        let leader = self.runners.iter().position(has_guess);
        let is_first = self.orders.is_empty();
        if is_first {
            let (order, runner) = (self.problem.order(0, budget)?, &mut self.runners[0]);
            let answer = budget.attempt(fuel, |b| resume(runner, self.problem, &order, b))?;
            if answer.is_some() {
                return Ok(answer);
            }
            self.orders = orders(self.problem, 0, budget)?;
        }
        let problem = self.problem;
        let entrants = self.orders.iter().zip(&mut self.runners).enumerate();
        let turns =
            entrants.skip(usize::from(is_first)).map(|(place, ((order, share), runner))| {
                let share = leader
                    .map_or(*share, |leader| if leader == place { 1 } else { TRAILING_SHARE });
                Turn::new(fuel / share, move |budget| {
                    resume(runner, problem, order, budget).map(Some)
                })
            });
        budget.first_of(turns.collect())
    }

    pub fn finish(mut self, budget: &Budget) -> Limited<Formula> {
        turns().find_map(|fuel| self.turn(fuel, budget).transpose()).expect("turns never end")
    }
}

fn resume(
    runner: &mut Option<Decomposition>,
    problem: &Problem,
    order: &[Var],
    budget: &Budget,
) -> Limited<Formula> {
    match runner {
        Some(decomposition) => decomposition.solve(budget),
        None => runner.insert(Decomposition::new(problem, order, budget)?).solve(budget),
    }
}
