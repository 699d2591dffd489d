//! Bodies made of invariants, some of them spoilt, against a plain decomposition.

use super::*;
use crate::formula::Sort;
use crate::formula::testing::{RELATIONS, combination, symbols};
use crate::limits::methods;
use crate::nonlinear::cad::PrenexFormula;
use crate::nonlinear::tests::{check_at_points, check_seeds, random_poly};

#[test]
fn fixing_variables_keeps_the_projection() {
    let vars = symbols(5, Sort::Real);
    let (free, bound) = vars.split_at(1);
    let [p, a, b, c, d] = [0, 1, 2, 3, 4].map(|at| Poly::from(vars[at].clone()));
    let invariants = [
        [&a - &b, &b - &c, (&a - &c).pow(2)],
        [&a * &a + &b * &b, &a * &c + &b * &d, &a * &d - &b * &c],
        [(&a - &p).pow(2) + (&b * &b).scale(&2.into()), c.clone(), &c * &c],
        [&a * &b, &a * &a * &c, &a * &c - &b * &p],
        [&a * &d - &b * &c, a.clone(), c.clone()],
        [&a * &a - &b * &b, c.clone(), &c * &p],
        [&a * &p + &b, c.clone(), p.clone()],
    ];
    check_seeds(140, 30, |random, seed| {
        let own = &invariants[seed as usize % invariants.len()];
        let body = combination(random, 3, |random| {
            let offset = match random.below(8) {
                0 => random_poly(random, &vars, 1),
                1..=3 => Poly::zero(),
                _ => random_poly(random, free, 1),
            };
            Formula::atom(random.pick(own) + offset, *random.pick(&RELATIONS))
        });
        let equation = Signs::ZERO.of(random.pick(own) - &p);
        let body = Formula::and([body].into_iter().chain((seed % 3 == 0).then_some(equation)));
        let budget = Budget::default();
        let fixed = Formula::or(fix(bound, &body, seed % 2 == 0, &budget).unwrap()?);
        let problem = PrenexFormula::exists(bound.to_vec(), fixed, Formula::constant(true));
        let answer = budget.attempt(&methods::WHOLE, 10_000, |b| problem.solve(b)).unwrap()?;
        Some(check_at_points(bound, &body, &answer, seed))
    });
}

#[test]
fn a_rigid_motion_in_space_fixes_six_coordinates_in_any_order_of_names() {
    for seed in 0..4 {
        let mut vars = symbols(12, Sort::Real);
        crate::random::Random::new(seed).shuffle(&mut vars);
        let at = |point: usize, axis: usize| Poly::from(vars[3 * point + axis].clone());
        let edges = (0..4).flat_map(|a| (0..a).map(move |b| (a, b))).map(|(a, b)| {
            let squares = (0..3).map(|axis| (at(a, axis) - at(b, axis)).pow(2));
            Signs::NEGATIVE.of(squares.fold(Poly::constant(-1), |sum, square| sum + square))
        });
        let cases = fix(&vars, &Formula::and(edges), false, &Budget::default()).unwrap().unwrap();
        assert_eq!(Formula::or(cases).free_symbols().len(), 6, "seed {seed}");
    }
}
