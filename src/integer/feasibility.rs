//! From a rational solution in the simplex to an integer one.
//!
//! Branch and bound is quick and gives small conflicts, but may run for ever on an unbounded
//! problem. The Omega test always ends, but may be slow. They take turns on growing budgets.

use super::omega;
use crate::algebra::{Int, Rat};
use crate::budget::{Budget, Limited};
use crate::hash::Set;
use crate::linear::{Delta, FormId, Kind, Row, Schedule, Side, Simplex, System};

/// The reason of a bound that this search made up.
const BRANCH: u32 = u32::MAX;
/// What it may cost to learn whether one bound is needed in a conflict.
const SHRINK_FUEL: u64 = 400;

#[derive(Clone, Copy)]
pub struct IntegerVariable {
    pub number: u32,
    pub form: FormId,
}

/// `Ok` once the integers have whole values, or the reasons of bounds that allow none.
type Outcome = Result<(), Vec<u32>>;

/// Starts from a feasible simplex, and leaves its bounds as they were.
pub fn round_to_integers(
    simplex: &mut Simplex,
    integers: &[IntegerVariable],
    budget: &Budget,
) -> Limited<Outcome> {
    let checkpoint = simplex.checkpoint();
    let mut effort = 1;
    loop {
        let branched =
            branch_and_bound(simplex, integers, effort * (6 + 2 * integers.len()), budget);
        simplex.backtrack(checkpoint);
        if let Some(outcome) = branched? {
            return Ok(outcome);
        }
        let fuel = 3000 * effort as u64;
        let decided = budget.attempt(fuel, |budget| decide_exactly(simplex, integers, budget));
        simplex.backtrack(checkpoint);
        if let Some(outcome) = decided? {
            return Ok(outcome);
        }
        effort = effort.saturating_mul(4).min(1 << 40);
    }
}

fn bound(value: Int) -> crate::linear::Threshold {
    Delta::new(value.into(), 0).into()
}

fn branch_and_bound(
    simplex: &mut Simplex,
    integers: &[IntegerVariable],
    nodes: usize,
    budget: &Budget,
) -> Limited<Option<Outcome>> {
    let mut untried: Vec<(usize, FormId, Side, Int)> = Vec::new();
    let mut reasons = Vec::new();
    let mut is_consistent = true;
    for _ in 0..nodes {
        let (form, side, value);
        if is_consistent && simplex.check(budget)? {
            let is_whole = |var: &&IntegerVariable| simplex.variable_value(var.number).is_integer();
            let Some(var) = integers.iter().find(|var| !is_whole(var)) else {
                return Ok(Some(Ok(())));
            };
            // Trying the side nearer to zero first keeps the point from drifting off.
            let floor = simplex.variable_value(var.number).floor();
            let mut sides = [(Side::Lower, &floor + Int::ONE), (Side::Upper, floor)];
            sides.sort_by_key(|(_, value)| value.abs());
            let [near, far] = sides;
            untried.push((simplex.checkpoint(), var.form, far.0, far.1));
            (form, side, value) = (var.form, near.0, near.1);
        } else {
            reasons.extend(simplex.conflict().iter().filter(|&&reason| reason != BRANCH));
            let Some(next) = untried.pop() else {
                reasons.sort_unstable();
                reasons.dedup();
                return Ok(Some(Err(reasons)));
            };
            simplex.backtrack(next.0);
            (form, side, value) = (next.1, next.2, next.3);
        }
        is_consistent = simplex.restrict(form, side, &bound(value), BRANCH);
    }
    Ok(None)
}

fn decide_exactly(
    simplex: &mut Simplex,
    integers: &[IntegerVariable],
    budget: &Budget,
) -> Limited<Outcome> {
    let whole: Set<u32> = integers.iter().map(|var| var.number).collect();
    let (mut systems, mut reasons): (Vec<_>, Vec<_>) = simplex
        .bounds()
        .map(|(form, side, value, reason)| (as_system(simplex.terms(form), side, value), reason))
        .unzip();
    if let Some(solution) = solve_mixed(systems.clone(), &whole, budget)? {
        for var in integers {
            let found = solution.binary_search_by_key(&var.number, |entry| entry.0).ok();
            let value = bound(found.map_or(Int::ZERO, |place| solution[place].1.clone()));
            for side in [Side::Lower, Side::Upper] {
                assert!(simplex.restrict(var.form, side, &value, BRANCH), "the solution fits");
            }
        }
        assert!(simplex.check(budget)?, "the reals were projected exactly");
        return Ok(Ok(()));
    }
    for index in (0..systems.len()).rev() {
        let others = [&systems[..index], &systems[index + 1..]].concat();
        let outcome = budget.attempt(SHRINK_FUEL, |budget| solve_mixed(others, &whole, budget))?;
        if outcome == Some(None) {
            systems.remove(index);
            reasons.remove(index);
        }
    }
    Ok(Err(reasons))
}

fn as_system(terms: &[(u32, Int)], side: Side, value: &Delta) -> System {
    let mut terms = terms.to_vec();
    terms.sort_unstable();
    let Delta { standard, infinitesimal } = value;
    let scaled = terms.iter().map(|(_, coefficient)| coefficient * standard.denominator());
    let kind = if *infinitesimal == Rat::ZERO { Kind::Weak } else { Kind::Strict };
    let upper = Row::new(scaled.chain([-standard.numerator()]).collect(), kind);
    let row = if side == Side::Upper { upper } else { upper.opposite(kind) };
    System::new(terms.iter().map(|term| term.0).collect(), vec![row])
}

/// Values for the constrained integers, ascending by variable.
fn solve_mixed(
    systems: Vec<System>,
    whole: &Set<u32>,
    budget: &Budget,
) -> Limited<Option<Vec<(u32, Int)>>> {
    budget.spend((systems.len() * whole.len()) as u64 / 20)?;
    let mut system = System::join(systems);
    let reals: Vec<_> = system.columns.iter().copied().filter(|c| !whole.contains(c)).collect();
    system.eliminate(&reals, Schedule::Greedy, budget)?;
    let solution = omega::solve(system.rows, system.columns.len(), budget)?;
    Ok(solution.map(|values| system.columns.into_iter().zip(values).collect()))
}
