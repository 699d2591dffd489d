//! Against a plain decomposition at points of the parameters' space.

use super::*;
use crate::formula::testing::{RELATIONS, symbols};
use crate::formula::{Relation, Sort};
use crate::nonlinear::project;
use crate::nonlinear::tests::{check_at_points, check_seeds, random_poly, seeds};
use crate::random::Random;

fn check(bound: &[Var], body: &Formula, finish: Finish, seed: u64) -> Option<[usize; 2]> {
    let anywhere = Formula::constant(true);
    let mut system = System::new(bound, body, &anywhere, finish);
    let budget = Budget::default();
    // It is stopped on the way, and has to go on from there.
    let mut turn =
        |fuel| budget.attempt(&methods::TRIANGULAR, fuel, |b| system.eliminate(b)).unwrap();
    Some(check_at_points(bound, body, &[300, 12_000].into_iter().find_map(&mut turn)?, seed))
}

fn inequality(random: &mut Random, vars: &[Var], degree: i64) -> Formula {
    Formula::atom(random_poly(random, vars, degree), *random.pick(&RELATIONS))
}

#[test]
fn a_basis_depends_on_the_ideal_alone_and_holds_its_members() {
    let (vars, budget) = (symbols(4, Sort::Real), Budget::default());
    for seed in seeds(60) {
        let mut random = Random::new(seed);
        let blocks: [&[Var]; 2] = vars.split_at(seed as usize % 4).into();
        let mut poly = |degree| random_poly(&mut random, &vars, degree);
        let [f, g, h] = [(); 3].map(|()| poly(2));
        let mixed = [&f + &g * poly(1), &g + &h * poly(1), h.clone()];
        let member = &f * poly(2) + &g * poly(2) + &h * poly(2);
        let [mut own, mut other] =
            [[f, g, h], mixed].map(|all| Ideal::new(&all, &blocks, &budget).unwrap());
        assert!(own.contains(&member, &budget).unwrap(), "seed {seed}");
        own.basis.sort();
        other.basis.sort();
        assert_eq!(own.basis, other.basis, "seed {seed}");
    }
}

#[test]
fn triangular_cases_agree_with_a_decomposition() {
    let vars = symbols(5, Sort::Real);
    check_seeds(80, 50, |random, seed| {
        let vars = &vars[..random.between(3, 5) as usize];
        let bound = &vars[random.between(1, 2) as usize..];
        let equation =
            |_| Signs::ZERO.of(random_poly(random, vars, 2) + random_poly(random, bound, 2));
        let mut parts: Vec<_> = (0..2 + seed % 2).map(equation).collect();
        parts.extend((0..seed % 3).map(|_| inequality(random, vars, 2)));
        check(bound, &Formula::and(parts), project::finish, seed)
    });
}

#[test]
fn root_counts_agree_with_a_decomposition() {
    let vars = symbols(4, Sort::Real);
    let (free, bound) = vars.split_at(3);
    let x = Poly::from(bound[0].clone());
    check_seeds(60, 35, |random, seed| {
        let mut poly = |degree| {
            let coefficient = |power| match random.below(3) {
                0 => Poly::constant(random.between(-2, 2)) * x.pow(power),
                1 => Poly::from(random.pick(free).clone()) * x.pow(power),
                _ if power == degree => x.pow(power),
                _ => Poly::zero(),
            };
            (0..=degree).map(coefficient).fold(Poly::zero(), |sum, term| sum + term)
        };
        let (f, g) = (poly(3 + seed as u32 % 3), poly(1 + seed as u32 % 2));
        let body = match seed % 4 {
            0 => Formula::atom(f, *random.pick(&RELATIONS)),
            1 => Formula::and([f, g].map(|poly| Formula::atom(poly, *random.pick(&RELATIONS)))),
            _ => Formula::and([Signs::ZERO.of(f), Formula::atom(g, *random.pick(&RELATIONS))]),
        };
        check(bound, &body, classify, seed)
    });
}

#[test]
fn conics_agree_with_a_decomposition() {
    let vars = symbols(4, Sort::Real);
    let (free, bound) = vars.split_at(2);
    let [x, y] = [0, 1].map(|at| Poly::from(bound[at].clone()));
    check_seeds(30, 8, |random, seed| {
        let mut parameter = || match random.below(3) {
            0 => Poly::from(random.pick(free).clone()),
            _ => Poly::constant(*random.pick(&[-2, -1, 1, 2])),
        };
        let conic = (&y * parameter() + parameter()).pow(2)
            - (&x - parameter()) * (&x * parameter() + parameter());
        let curve = &x * &x + &y * &y * parameter() + parameter();
        let relation = *random.pick(&[Relation::Lt, Relation::Le, Relation::Gt]);
        check(
            bound,
            &Formula::and([Signs::ZERO.of(conic), Formula::atom(curve, relation)]),
            classify,
            seed,
        )
    });
}
