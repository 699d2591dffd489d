//! Nested quantifiers against virtual substitution, for each strategy on its own.

mod terms;
mod transitions;

use super::innermost::Walk;
use super::prepare::scopes::quantifiers;
use super::*;
use crate::formula::testing::try_every_interval;
use crate::formula::testing::{RELATIONS, combination, linear_atom, linear_poly, symbols};
use crate::formula::{
    Features, Junction, Poly, Relation, Rewriter, Sort, Term, Var, lift_extrema, lift_ites,
};
use crate::random::Random;
use crate::smt::{self, Solver};

/// Three blocks of one variable each over two free ones, under any polarity.
fn alternation(random: &mut Random, vars: &[Var]) -> Formula {
    (2..vars.len()).rev().fold(Formula::constant(true), |inner, bound| {
        let own = combination(random, 3, |random| linear_atom(random, &vars[..=bound], 2));
        let junction = if random.below(3) == 0 { Junction::Or } else { Junction::And };
        let body = if inner.is_true() { own } else { Formula::join(junction, [own, inner]) };
        Formula::exists(vec![vars[bound].clone()], body).negate_if(random.below(2) == 0)
    })
}

fn by_substitution(formula: &Formula) -> Formula {
    let mut results = Rewriter::default();
    for quantifier in quantifiers(formula) {
        let body = results.formula(&quantifier.body());
        let result = quantifier.binders().iter().fold(body, |f, v| try_every_interval(&f, v));
        results.replace_formula(&quantifier, result);
    }
    results.formula(formula)
}

fn is_satisfiable(formula: &Formula) -> bool {
    Solver::assuming(formula).check(&[], &Budget::default()).unwrap()
}

fn lazily(formula: &Formula, budget: &Budget) -> Formula {
    lazy::Enumeration::new(formula).run(budget).unwrap()
}

#[test]
fn both_strategies_and_the_decision_procedure_agree_with_virtual_substitution() {
    let (vars, options, budget) = (symbols(5, Sort::Real), Options::default(), Budget::default());
    for seed in 0..300 {
        let formula = alternation(&mut Random::new(seed), &vars);
        let expected = by_substitution(&formula);
        let answers = [
            Walk::new(&formula).run(&options, &budget).unwrap().formula,
            lazily(&formula, &budget),
            eliminate(&formula, &options, &budget).unwrap().formula,
        ];
        for answer in answers {
            assert!(!answer.has(Features::QUANTIFIER), "seed {seed}");
            assert!(!is_satisfiable(&!answer.iff(&expected)), "seed {seed}");
        }
        match decide(&formula, &options, &budget).unwrap() {
            Verdict::Sat(model) => assert_eq!(model.holds(&expected), Some(true), "seed {seed}"),
            Verdict::Unsat => assert!(!is_satisfiable(&expected), "seed {seed}"),
            Verdict::Unknown(reason) => panic!("seed {seed}: {reason}"),
        }
    }
}

#[test]
fn sparse_blocks_agree_with_one_bag() {
    let (vars, options, budget) = (symbols(12, Sort::Real), Options::default(), Budget::default());
    for seed in 0..200 {
        let random = &mut Random::new(seed);
        let conjuncts = (1..vars.len()).flat_map(|new| {
            let edge = [vars[random.below(new)].clone(), vars[new].clone()];
            let leaves = 1 + seed as usize % 2;
            [(); 2].map(|()| combination(random, leaves, |random| linear_atom(random, &edge, 2)))
        });
        let body = Formula::and(conjuncts.filter(|c| !c.is_false()).collect::<Vec<_>>());
        let bound = [&vars[1..5], &vars[6..11]].concat();
        let expected = smt::project(&bound, &body, &Formula::constant(true), &budget).unwrap();
        let answer = eliminate(&Formula::exists(bound, body), &options, &budget).unwrap().formula;
        assert!(!is_satisfiable(&!answer.iff(&expected)), "seed {seed}");
    }
}

#[test]
fn the_lazy_strategy_values_a_term_that_only_an_inner_quantifier_has() {
    let formula = crate::smtlib::testing::formula(
        "(a Int) (p Bool)",
        "(exists ((x Int) (y Int)) (and (<= 0 x 9) (<= 0 y 9) (forall ((z Int))
           (=> (<= 0 z 1) (= (div (+ (* 11 x) (* 5 y) (ite p a 3) z) 3) 1)))))",
    );
    let budget = Budget::default();
    let lazily = lazily(&formula, &budget);
    let by_the_tree = Walk::new(&formula).run(&Options::default(), &budget).unwrap().formula;
    assert!(!is_satisfiable(&!lazily.iff(&by_the_tree)));
}

/// An `ite` of the kinds that are treated apart: a maximum, a step from one value, or a table.
fn choice(random: &mut Random, vars: &[Var]) -> Poly {
    let [then, otherwise] = [(); 2].map(|()| linear_poly(random, vars, 1));
    let ite = |condition: &Formula, then, otherwise| {
        let Term::Number(value) = Term::ite(condition, Term::Number(then), Term::Number(otherwise))
        else {
            unreachable!("its branches are numbers")
        };
        value
    };
    match random.below(3) {
        0 => {
            let relation = *random.pick(&[Relation::Le, Relation::Lt, Relation::Ge, Relation::Gt]);
            ite(&Formula::compare(&then, relation, &otherwise), then, otherwise)
        }
        1 => ite(&linear_atom(random, &vars[..2], 1), &then + Poly::constant(2), then),
        _ => (0..3).fold(otherwise, |rest, row| {
            let is_row = Formula::compare(&then, Relation::Eq, &Poly::constant(row));
            ite(&is_row, Poly::constant(random.between(-2, 2)), rest)
        }),
    }
}

#[test]
fn programs_mean_the_same_whether_their_ites_are_named_lifted_or_substituted() {
    let (options, budget, mut substituted) = (Options::default(), Budget::default(), 0);
    for seed in 0..200 {
        let random = &mut Random::new(seed);
        let vars = symbols(5, if seed % 2 == 0 { Sort::Int } else { Sort::Real });
        let mut conjuncts = vec![combination(random, 2, |random| linear_atom(random, &vars, 1))];
        for step in 2 + seed as usize % 3 / 2..vars.len() {
            let target = Poly::from(vars[step].clone()).scale(&random.between(1, 2).into());
            let relation = if random.below(6) == 0 { Relation::Le } else { Relation::Eq };
            conjuncts.push(Formula::compare(&target, relation, &choice(random, &vars[..step])));
        }
        let body = Formula::and(conjuncts);
        let lifted = lift_ites(&body, &budget).unwrap();
        let expected = smt::project(&vars[2..], &lifted, &Formula::constant(true), &budget);
        let (expected, formula) = (expected.unwrap(), Formula::exists(vars[2..].to_vec(), body));
        let pure = prepare::purify::purify(&formula, &budget).unwrap();
        let direct = direct::Direct::new(&formula).run(&budget).ok();
        substituted += usize::from(direct.is_some());
        let by_the_tree = Walk::new(&pure).run(&options, &budget).unwrap().formula;
        for answer in direct.into_iter().chain([by_the_tree]) {
            assert!(!answer.mentions(&vars[2..]), "seed {seed}");
            assert!(!is_satisfiable(&!answer.iff(&expected)), "seed {seed}");
        }
    }
    assert!(substituted > 50, "{substituted}");
}

#[test]
fn lifting_maxima_keeps_the_meaning() {
    let (budget, mut changed) = (Budget::default(), 0);
    for seed in 0..300 {
        let random = &mut Random::new(seed);
        let vars = symbols(3, if seed % 2 == 0 { Sort::Int } else { Sort::Real });
        let [first, second] = [(); 2].map(|()| choice(random, &vars));
        let poly = first + second.scale(&random.between(-2, 2).into());
        let atom = Formula::atom(poly, *random.pick(&RELATIONS));
        let lifted = lift_extrema(&atom, &budget).unwrap();
        changed += usize::from(lifted != atom);
        assert!(!is_satisfiable(&!lifted.iff(&atom)), "seed {seed}");
    }
    assert!(changed > 50, "{changed}");
}

#[test]
fn a_long_chain_of_steps_needs_no_names_and_keeps_its_meaning() {
    let (options, budget) = (Options::default(), Budget::default());
    for seed in 0..40 {
        let random = &mut Random::new(seed);
        let vars = symbols(3, if seed % 2 == 0 { Sort::Int } else { Sort::Real });
        let (free, bound) = vars.split_at(2);
        let end = (0..10).fold(Poly::from(bound[0].clone()), |value, step| {
            let test = Formula::atom(
                Poly::from(random.pick(free).clone()) - Poly::constant(step - 4),
                Relation::Lt,
            );
            let [then, otherwise] = [1, -2].map(|by| Term::Number(&value + Poly::constant(by)));
            Poly::from(Term::ite(&test, then, otherwise).as_var().unwrap().clone())
        });
        let relation = *random.pick(&RELATIONS);
        let body = Formula::and([Formula::atom(end, relation), linear_atom(random, &vars, 2)]);
        let pure = prepare::purify::purify(&Formula::exists(bound.to_vec(), body.clone()), &budget)
            .unwrap();
        assert!(quantifiers(&pure).iter().all(|block| block.binders() == bound), "seed {seed}");
        let answer = Walk::new(&pure).run(&options, &budget).unwrap().formula;
        let lifted = lift_ites(&body, &budget).unwrap();
        let expected = try_every_interval(&lifted, &bound[0]);
        assert!(!is_satisfiable(&!answer.iff(&expected)), "seed {seed}");
    }
}
