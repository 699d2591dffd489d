use std::sync::mpsc::channel;

use super::speculation::Turn;
use super::*;
use crate::limits::methods::{LAZY, TREE};
use crate::parallel::alone_and_together;
use crate::random::Random;

#[test]
fn an_attempt_fails_alone_and_an_interrupt_fails_everything() {
    let budget = Budget::default();
    assert_eq!(budget.attempt(&TREE, 5, |inner| inner.spend(5)), Ok(Some(())));
    assert_eq!(budget.attempt(&TREE, 5, |inner| inner.spend(6)), Ok(None));
    let nested =
        budget.attempt(&TREE, 5, |outer| outer.attempt(&TREE, 100, |inner| inner.spend(50)));
    assert_eq!(nested, Ok(None));
    budget.interrupt(Stop::Timeout);
    assert_eq!(budget.attempt(&TREE, 5, |inner| inner.spend(1)), Err(Stop::Timeout));
}

/// Turns of random costs, some of them races of their own. Gives the way to the winner.
fn random_race(seed: u64, depth: usize, budget: &Budget) -> Limited<Option<Vec<usize>>> {
    let mut random = Random::new(seed);
    let turn = |place| {
        let (cost, seed, kind) = (random.below(3000), random.bits(), random.below(4));
        Turn::new(&TREE, random.below(2000 << depth) as u64, move |budget| {
            (0..cost).try_for_each(|_| budget.spend(1))?;
            let rest = match kind {
                0 => Some(Vec::new()),
                _ if depth == 0 => None,
                _ => random_race(seed, depth - 1, budget)?,
            };
            Ok(rest.map(|rest| [vec![place], rest].concat()))
        })
    };
    budget.first_of((0..4).map(turn).collect())
}

#[test]
fn threads_change_neither_the_winner_nor_the_fuel() {
    let race = |seed| {
        let work = |budget: &Budget| Ok((random_race(seed, 2, budget)?, budget.spent()));
        Budget::default().attempt(&TREE, 100 * seed, work).unwrap()
    };
    let [alone, together] = alone_and_together(|| (0..200).map(race).collect::<Vec<_>>());
    assert_eq!(alone, together);
    assert!(alone.contains(&None) && alone.iter().flatten().any(|won| won.0 > Some(vec![1])));
}

#[test]
fn an_endless_turn_that_began_early_is_abandoned() {
    let (begin, begun) = channel();
    let turns = vec![
        Turn::new(&TREE, 1, move |_| Ok(begun.recv().ok())),
        Turn::new(&TREE, u64::MAX, move |budget| {
            begin.send(7).unwrap();
            loop {
                budget.spend(1)?;
            }
        }),
    ];
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
    assert_eq!(pool.install(|| Budget::default().first_of(turns)), Ok(Some(7)));
}

#[test]
fn the_method_that_trails_wins_in_the_round_that_can_pay_for_it() {
    let winners = alone_and_together(|| {
        let costing = |cost| move |b: &Budget| b.spend(cost).map(|()| Some(b.left() + cost));
        let table =
            [Row::new(&TREE, true, 12, costing(200)), Row::new(&LAZY, true, 4, costing(60))];
        Budget::default().schedule(4, table).map(|(fuel, method)| (fuel, method.name()))
    });
    assert_eq!(winners, [Ok((64, LAZY.name())), Ok((64, LAZY.name()))]);
}

#[test]
fn a_method_that_is_too_large_gives_way_to_one_that_then_has_no_limit() {
    let too_large = || Row::new(&TREE, true, 1, |_: &Budget| Err(Stop::TooLarge));
    let slow = Row::new(&LAZY, true, 1, |b: &Budget| Ok(Some(b.is_metered())));
    assert_eq!(Budget::default().schedule(2, [too_large(), slow]).map(|won| won.0), Ok(false));
    assert_eq!(Budget::default().schedule(2, [too_large()]).err(), Some(Stop::TooLarge));
}

#[test]
fn a_shared_value_is_paid_for_once() {
    let spent = alone_and_together(|| {
        let value = Memo::default();
        let compute = |budget: &Budget| (0..5000).try_for_each(|_| budget.spend(1));
        Budget::default().attempt(&TREE, 5000, |budget| {
            budget.try_map(vec![(); 8], |()| value.get(budget, compute))?;
            Ok(budget.spent())
        })
    });
    assert_eq!(spent, [Ok(Some(5000)); 2]);
}

#[test]
fn a_debt_is_paid_off_over_several_turns() {
    let (budget, mut debt) = (Budget::default(), 25);
    let turns = [(); 3].map(|()| budget.attempt(&TREE, 10, |turn| turn.pay_off(&mut debt)));
    assert_eq!(turns, [Ok(None), Ok(None), Ok(Some(()))]);
}
