//! Logarithms against the general engine, and against evaluation at points.

use super::*;
use crate::formula::testing::{RELATIONS, point};
use crate::nonlinear::{project_by_signs, satisfy, simplify};
use crate::random::Random;
use crate::smtlib::testing::Symbols;

/// Lower bounds, and comparisons of one product with another.
fn binomials(random: &mut Random, vars: &[Var]) -> Formula {
    let side = |random: &mut Random, degree: i64| {
        let powers: Vec<_> = (0..degree).map(|_| (random.pick(vars).clone(), 1)).collect();
        Poly::from_terms([(Monomial::from_powers(powers), random.between(1, 4).into())])
    };
    let mut atoms = Vec::new();
    for var in vars {
        let least = Poly::constant(random.between(0, 2));
        atoms.push(Formula::compare(&var.clone().into(), *random.pick(&RELATIONS[2..4]), &least));
    }
    for _ in 0..random.between(1, 3) {
        let [left, right] = [2, random.between(0, 2)].map(|degree| side(random, degree));
        atoms.push(Formula::compare(&left, *random.pick(&RELATIONS[..5]), &right));
    }
    Formula::and(atoms)
}

#[test]
fn logarithms_agree_with_the_general_engine() {
    let symbols = Symbols::new("(a Real) (b Real) (x Real)");
    let (vars, budget) = (["a", "b", "x"].map(|name| symbols.var(name)), Budget::default());
    let mut applied = 0;
    for seed in 0..150 {
        let mut random = Random::new(seed);
        let (body, context) = (binomials(&mut random, &vars), binomials(&mut random, &vars[..2]));
        let context = if seed % 2 == 0 { context } else { Formula::constant(true) };
        if let Some(answer) = project(&vars[2..], &body, &context, &budget).unwrap() {
            let expected = project_by_signs(&vars[2..], &body, &context, &budget).unwrap();
            let differ = Formula::and([context, !answer.iff(&expected)]);
            assert!(satisfy(&differ, &budget).unwrap().is_none(), "seed {seed}: {answer:?}");
            applied += 1;
        }
    }
    assert!(applied > 50, "it only applied {applied} times");
}

#[test]
fn integers_and_compound_terms_keep_their_meaning() {
    let mut symbols = Symbols::new("(a Real) (b Real) (n Int) (p Bool)");
    let vars = ["a", "b", "n"].map(|name| symbols.var(name));
    let others = [
        "(>= n 3)",
        "(> (* n a) 1)",
        "(= (/ 1 a) 1)",
        "(= (abs a) 2)",
        "(> (to_int b) 1)",
        "(>= (ite p a b) 2)",
        "(or p (> b 2))",
    ];
    for (other, seed) in others.iter().cycle().zip(0..140) {
        let mut random = Random::new(seed);
        let formula = Formula::and([binomials(&mut random, &vars[..2]), symbols.formula(other)]);
        let simple = simplify(&formula, &Formula::constant(true), &Budget::default()).unwrap();
        for model in (0..300).map(|_| point(&mut random, &vars)) {
            assert_eq!(
                model.holds(&simple),
                model.holds(&formula),
                "{formula:?} became {simple:?}"
            );
        }
    }
}
