//! The oracle is brute force.

use super::*;
use crate::formula::Sort;
use crate::formula::testing::{RELATIONS, symbols};
use crate::random::Random;

#[test]
fn circuits_under_assumptions_agree_with_their_truth_tables() {
    let budget = Budget::default();
    for seed in 0..200 {
        let (random, mut solver) = (&mut Random::new(seed), Solver::default());
        // Each signal's value on all 128 inputs, one to a bit.
        let column = |at: u32| (0..128).map(|row: u32| u128::from(row >> at & 1) << row).sum();
        let inputs = symbols(7, Sort::Bool).into_iter().map(Formula::boolean);
        let mut signals: Vec<(Formula, u128)> = inputs.zip((0..).map(column)).collect();
        let mut allowed = u128::MAX;
        for step in 0..40 {
            let [(a, x), (b, y), (c, z)] = [(); 3].map(|()| match random.pick(&signals).clone() {
                (formula, table) if random.below(2) == 0 => (!formula, !table),
                signal => signal,
            });
            let lits = [&a, &b, &c].map(|formula| solver.literal(formula));
            let tables = [x, y, z];
            let is_sat = solver.check(&lits, &budget).unwrap();
            assert_eq!(is_sat, allowed & x & y & z != 0, "seed {seed}");
            let blamed = (0..3).filter(|&at| solver.core().contains(&lits[at]));
            assert!(is_sat || blamed.fold(allowed, |rows, at| rows & tables[at]) == 0);
            signals.push(match random.below(3) {
                0 => (Formula::ite(&a, &b, &c), x & y | !x & z),
                1 => (a.iff(&b), !(x ^ y)),
                _ => (Formula::or([a, b]), x | y),
            });
            if step % 10 == 9 {
                let (formula, table) = &signals[signals.len() - 1];
                solver.assert(formula);
                allowed &= table;
            }
        }
    }
}

#[test]
fn encoding_is_paid_for_by_the_next_check() {
    let fuel = |count| {
        let vars = symbols(count, Sort::Real);
        let mut solver = Solver::default();
        solver
            .literal(&Formula::or(vars.into_iter().map(|x| Formula::atom(x.into(), RELATIONS[0]))));
        Budget::default().costed(|budget| solver.check(&[], budget)).unwrap().1
    };
    assert!(fuel(1000) > 300 + fuel(10));
}
