//! Interpolants against test points over the reals, and against brute force over the integers.

use super::*;
use crate::algebra::Rat;
use crate::formula::testing::{combination, linear_atom, symbols, try_every_interval};
use crate::formula::{Model, Poly, Relation, Sort, Var};
use crate::random::Random;

/// The first variable is the first side's own, and the last the second's. Two pairs in three are
/// kept apart by a formula that one side states through its own variable.
fn sides(random: &mut Random, vars: &[Var]) -> [Formula; 2] {
    let [first, second] = [&vars[..vars.len() - 1], &vars[1..]]
        .map(|own| combination(random, 3, |random| linear_atom(random, own, 2)));
    if random.below(3) == 0 {
        return [first, second];
    }
    let wall = combination(random, 2, |random| linear_atom(random, &vars[1..vars.len() - 1], 2));
    let copy = Formula::compare(&vars[0].clone().into(), Relation::Eq, &vars[1].clone().into());
    let hidden = wall.substitute([(vars[1].clone(), vars[0].clone().into())]);
    [Formula::and([first, copy, hidden]), Formula::and([second, !wall])]
}

/// What the whole gives, and what the cubes give alone.
fn interpolants(first: &Formula, second: &Formula) -> Option<[Formula; 2]> {
    let budget = &Budget::default();
    match interpolate(first, second, &Options::default(), budget).unwrap() {
        Ok(answer) => Some([answer.formula, Cubes::new(first, second).run(budget).unwrap()]),
        Err(why) => {
            assert_eq!(why, NoInterpolant::Consistent);
            None
        }
    }
}

#[test]
fn over_the_reals_it_separates_the_sides_whenever_they_are_apart() {
    let (vars, mut proper) = (symbols(3, Sort::Real), 0);
    let meet = |a: &Formula, b: &Formula| {
        let both = Formula::and([a.clone(), b.clone()]);
        [0, 2, 1].iter().fold(both, |rest, &at| try_every_interval(&rest, &vars[at])).is_true()
    };
    for seed in 0..150 {
        let [first, second] = sides(&mut Random::new(seed), &vars);
        let found = interpolants(&first, &second);
        assert_eq!(found.is_none(), meet(&first, &second), "seed {seed}");
        for between in found.into_iter().flatten() {
            assert!(!between.mentions(&[vars[0].clone(), vars[2].clone()]), "seed {seed}");
            assert!(!meet(&first, &!&between) && !meet(&between, &second), "seed {seed}");
            proper += usize::from(!between.atoms().is_empty());
        }
    }
    assert!(proper > 20, "{proper}");
}

#[test]
fn over_the_integers_it_separates_the_points_of_a_box() {
    let (vars, mut proper) = (symbols(4, Sort::Int), 0);
    let in_box = |var: &Var| {
        let bounds = [(Relation::Ge, -1), (Relation::Le, 1)];
        bounds.map(|(relation, end)| {
            Formula::compare(&var.clone().into(), relation, &Poly::constant(end))
        })
    };
    let point = |code: i64| {
        let value = |place| Rat::from(code / 3_i64.pow(place) % 3 - 1).into();
        Model { symbols: vars.iter().cloned().zip((0..).map(value)).collect(), ..Model::default() }
    };
    for seed in 0..150 {
        let [first, second] = sides(&mut Random::new(seed), &vars);
        let first = Formula::and(vars[..3].iter().flat_map(in_box).chain([first]));
        let second = Formula::and(vars[1..].iter().flat_map(in_box).chain([second]));
        let holds = |side: &Formula, code| point(code).holds(side) == Some(true);
        let found = interpolants(&first, &second);
        let meet = (0..81).any(|code| holds(&first, code) && holds(&second, code));
        assert_eq!(found.is_none(), meet, "seed {seed}");
        for between in found.into_iter().flatten() {
            assert!(!between.mentions(&[vars[0].clone(), vars[3].clone()]), "seed {seed}");
            for code in 0..81 {
                let excluded = if holds(&between, code) { &second } else { &first };
                assert!(!holds(excluded, code), "seed {seed}");
            }
            proper += usize::from(!between.atoms().is_empty());
        }
    }
    assert!(proper > 20, "{proper}");
}
