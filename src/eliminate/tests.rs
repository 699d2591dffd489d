//! Nested quantifiers against virtual substitution, for each strategy on its own.

use super::innermost::Walk;
use super::prepare::scopes::quantifiers;
use super::*;
use crate::formula::testing::{combination, linear_atom, symbols};
use crate::formula::{Features, Junction, Rewriter, Sort, Var};
use crate::linear::substitute_test_points;
use crate::random::Random;
use crate::search::{self, Solver};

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
        let result = quantifier.binders().iter().fold(body, |f, v| substitute_test_points(&f, v));
        results.replace_formula(&quantifier, result);
    }
    results.formula(formula)
}

fn is_satisfiable(formula: &Formula) -> bool {
    Solver::assuming(formula).check(&[], &Budget::default()).unwrap()
}

fn lazily(formula: &Formula, budget: &Budget) -> Formula {
    let (vars, body) = prepare::scopes::open_existentials(formula);
    lazy::Node::root(vars, &body).enumerate(budget).unwrap()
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
        let expected = search::project(&bound, &body, &Formula::constant(true), &budget).unwrap();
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
