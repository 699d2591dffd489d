//! The oracle is evaluation at points, beside an elimination that shares no code with the terms.

use super::cover::Cover;
use super::{Definitions, witness};
use crate::budget::Budget;
use crate::formula::testing::{combination, linear_atom, linear_poly, point, try_every_interval};
use crate::formula::{Formula, Model, Poly, Relation, Sort, Term, Value, Var};
use crate::random::Random;

fn symbols(sorts: &[Sort]) -> Vec<Var> {
    let symbol = |(sort, at): (&Sort, u64)| Var::symbol(format!("x{at}"), at, sort.clone());
    sorts.iter().zip(0..).map(symbol).collect()
}

/// The tree wins on problems this small, so a third of the seeds go to its rival.
fn solve(seed: u64, vars: &[Var], body: &Formula) -> Definitions {
    let budget = &Budget::default();
    if seed % 9 < 6 {
        return witness(vars, body, budget).unwrap();
    }
    let mut found =
        Cover::new(vars, body, &Formula::constant(true), budget).unwrap().run(budget).unwrap();
    let missing = vars.iter().filter(|var| found.iter().all(|(other, _)| other != *var));
    let any = missing.map(|var| (var.clone(), Value::default_of(var.sort()).to_term(var.sort())));
    found.splice(..0, any.collect::<Vec<_>>());
    found
}

/// Also checks that each term has a value of its variable's sort, from earlier symbols alone.
fn holds_with(definitions: &Definitions, body: &Formula, mut model: Model) -> bool {
    for (var, term) in definitions {
        assert!(term.symbols().iter().all(|symbol| model.symbols.contains_key(symbol)), "{term:?}");
        assert!(!var.is_int() || term.clone().into_poly().is_integral(), "{term:?}");
        let value = model.value(term).unwrap();
        assert!(model.symbols.insert(var.clone(), value).is_none(), "{var:?} is defined twice");
    }
    model.holds(body).unwrap()
}

#[test]
fn reals_satisfy_the_body_wherever_some_do() {
    let vars = symbols(&[const { Sort::Real }; 5]);
    let (free, mut satisfiable) = (&vars[..2], 0);
    for seed in 0..150 {
        let random = &mut Random::new(seed);
        let bound = &vars[2..3 + seed as usize % 3];
        let atom = |random: &mut Random| linear_atom(random, &vars[..2 + bound.len()], 2);
        let body = match seed % 2 {
            0 => combination(random, 6, atom),
            _ => Formula::and((0..5).map(|_| atom(random))),
        };
        let definitions = solve(seed, bound, &body);
        assert_eq!(definitions.len(), bound.len());
        for _ in 0..8 {
            let model = point(random, free);
            let fixed = free.iter().map(|var| (var.clone(), model.constant(var).unwrap()));
            let expected =
                bound.iter().fold(body.substitute(fixed), |f, v| try_every_interval(&f, v));
            satisfiable += usize::from(expected.is_true());
            assert_eq!(holds_with(&definitions, &body, model), expected.is_true(), "seed {seed}");
        }
    }
    assert!(satisfiable > 300);
}

#[test]
fn a_test_point_satisfies_the_body_wherever_some_value_does() {
    for seed in 0..300 {
        let (random, is_int) = (&mut Random::new(seed), seed % 2 == 0);
        let vars = symbols(&[Sort::Real, Sort::Int, if is_int { Sort::Int } else { Sort::Real }]);
        let (free, var) = (&vars[..2], &vars[2]);
        let body = combination(random, 6, |random| linear_atom(random, &vars, 3));
        let found = super::line::definitions(var, &body, &Budget::default()).unwrap().unwrap();
        let definitions = super::completed(&vars[2..], found).ok().unwrap();
        for _ in 0..8 {
            let model = point(random, free);
            let fixed =
                body.substitute(free.iter().map(|v| (v.clone(), model.constant(v).unwrap())));
            let at = |value| fixed.substitute([(var.clone(), Term::Number(Poly::constant(value)))]);
            let is_possible = match is_int {
                true => (-40..40_i64).any(|value| at(value).is_true()),
                false => try_every_interval(&fixed, var).is_true(),
            };
            assert!(holds_with(&definitions, &body, model) || !is_possible, "seed {seed}");
        }
    }
}

#[test]
fn integers_and_booleans_satisfy_the_body_wherever_small_ones_do() {
    let vars = symbols(&[Sort::Real, Sort::Int, Sort::Int, Sort::Int, Sort::Bool]);
    let (free, bound, mut satisfiable) = (&vars[..2], &vars[2..], 0);
    let flag = Formula::boolean(vars[4].clone());
    for seed in 0..100 {
        let random = &mut Random::new(seed);
        let numbers = &vars[usize::from(seed % 4 > 0)..4];
        let atom = |random: &mut Random| {
            let poly = linear_poly(random, &vars[1..4], 3);
            let special = match random.below(8) {
                0 => return flag.clone().negate_if(random.below(2) == 0),
                1 => poly.modulo(&3.into()),
                2 => poly.div_euclid(&2.into()),
                3 => Term::ite(&flag, Term::Number(poly), vars[1].clone().into()).into_poly(),
                _ => return linear_atom(random, numbers, 3),
            };
            let other = Poly::from(random.pick(numbers).clone());
            Formula::compare(&special, *random.pick(&[Relation::Eq, Relation::Lt]), &other)
        };
        let body = match seed % 2 {
            0 => combination(random, 5, atom),
            _ => Formula::and((0..4).map(|_| atom(random))),
        };
        let definitions = solve(seed, bound, &body);
        for _ in 0..60 {
            let (mut model, values) = (point(random, free), point(random, &vars[2..4]));
            let given = model.clone();
            model.symbols.extend(values.symbols);
            model.symbols.insert(vars[4].clone(), Value::Bool(random.below(2) == 0));
            if model.holds(&body) == Some(true) {
                satisfiable += 1;
                assert!(holds_with(&definitions, &body, given), "seed {seed}");
            }
        }
    }
    assert!(satisfiable > 500);
}
