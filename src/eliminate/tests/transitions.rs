//! Random transition relations, for each method and each rewriting on its own.
//!
//! The oracle puts in every value of the bound variables from a grid that the formulas keep them on.

use crate::algebra::Rat;
use crate::eliminate::direct::Direct;
use crate::eliminate::innermost::Walk;
use crate::eliminate::lazy::Enumeration;
use crate::eliminate::plan::Block;
use crate::eliminate::prepare::narrowing::cases_of;
use crate::eliminate::prepare::presolve::presolve;
use crate::eliminate::prepare::purify::purify;
use crate::eliminate::*;
use crate::formula::testing::{combination, linear_atom, linear_poly, point, try_every_interval};
use crate::formula::{
    Model, Part, Poly, Relation, Sort, Term, Value, Var, lift_ites, lift_ites_if,
};
use crate::random::Random;

/// Five numbers and three Booleans. The first three and the first two are bound.
struct System {
    numbers: Vec<Var>,
    flags: Vec<Var>,
}

impl System {
    fn new(sort: Sort) -> System {
        let numbers = (0..5).map(|i| Var::symbol(format!("x{i}"), i, sort.clone())).collect();
        System {
            numbers,
            flags: (5..8).map(|i| Var::symbol(format!("p{i}"), i, Sort::Bool)).collect(),
        }
    }

    fn bound(&self) -> Vec<Var> {
        [&self.numbers[..3], &self.flags[..2]].concat()
    }

    fn guard(&self, random: &mut Random) -> Formula {
        let leaves = 1 + random.below(2);
        combination(random, leaves, |random| match random.below(2) {
            0 => Formula::boolean(random.pick(&self.flags).clone()).negate_if(random.below(2) == 0),
            _ => linear_atom(random, &self.numbers, 1),
        })
    }

    fn value(&self, random: &mut Random) -> Term {
        let plain = |random: &mut Random| Term::Number(linear_poly(random, &self.numbers, 1));
        match random.below(5) {
            0 => Term::ite(&self.guard(random), plain(random), plain(random)),
            1 => {
                let key = Term::from(random.pick(&self.numbers).clone());
                (0..3).fold(plain(random), |rest, _| {
                    let row = key.equals(&Term::Number(Poly::constant(random.between(-1, 1))));
                    Term::ite(&row, plain(random), rest)
                })
            }
            _ => plain(random),
        }
    }

    fn update(&self, random: &mut Random, depth: usize) -> Formula {
        let target = Term::from(random.pick(&self.numbers).clone());
        let inner = |random: &mut Random| self.update(random, depth - 1);
        match random.below(if depth == 0 { 4 } else { 8 }) {
            0 => Formula::boolean(random.pick(&self.flags).clone()).iff(&self.guard(random)),
            1 => self.guard(random),
            2 | 3 => target.equals(&self.value(random)),
            4 => {
                let [then, otherwise] = [(); 2].map(|()| target.equals(&self.value(random)));
                Formula::ite(&self.guard(random), &then, &otherwise)
            }
            5 => Formula::ite(&self.guard(random), &inner(random), &inner(random)),
            _ => Formula::or([(); 2].map(|()| Formula::and([inner(random), inner(random)]))),
        }
    }

    fn relation(&self, random: &mut Random) -> Formula {
        let on_grid = |var: &Var| {
            let at = |value| {
                Formula::atom(Poly::from(var.clone()) - Poly::constant(value), Relation::Eq)
            };
            let between =
                [1, -1].map(|sign| Poly::from(var.clone()).scale(&sign.into()) - Poly::constant(1));
            match var.is_int() {
                true => Formula::and(between.map(|poly| Formula::atom(poly, Relation::Le))),
                false => Formula::or([-1, 0, 1].map(at)),
            }
        };
        let updates = [2, 1].map(|depth| self.update(random, depth));
        Formula::and(self.numbers[..3].iter().map(on_grid).chain(updates))
    }

    fn some_point(&self, random: &mut Random) -> Model {
        let numbers =
            self.numbers[3..].iter().map(|v| (v.clone(), Rat::from(random.between(-2, 2)).into()));
        let mut model = Model { symbols: numbers.collect(), ..Model::default() };
        model.symbols.insert(self.flags[2].clone(), Value::Bool(random.below(2) == 0));
        model
    }
}

fn holds_on_grid(body: &Formula, vars: &[Var], model: &mut Model) -> bool {
    let Some((var, rest)) = vars.split_first() else { return model.holds(body).unwrap() };
    let values = match var.sort() {
        Sort::Bool => vec![Value::Bool(false), Value::Bool(true)],
        _ => (-1..=1).map(|value| Rat::from(value).into()).collect(),
    };
    values.into_iter().any(|value| {
        model.symbols.insert(var.clone(), value);
        holds_on_grid(body, rest, model)
    })
}

fn by_the_tree(formula: &Formula, budget: &Budget) -> Formula {
    Walk::new(formula).run(&Options::default(), budget).unwrap().formula
}

#[test]
fn each_method_and_each_split_agrees_with_brute_force() {
    let (budget, mut values, mut opened) = (Budget::default(), [0, 0], 0);
    for seed in 0..60 {
        let system = System::new(if seed % 2 == 0 { Sort::Int } else { Sort::Real });
        let (random, bound) = (&mut Random::new(seed), system.bound());
        let body = system.relation(random);
        let formula = Formula::exists(bound.clone(), body.clone());
        let pure = purify(&formula, &budget).unwrap();
        let mut answers = vec![
            Direct::new(&formula).run(&budget).unwrap(),
            by_the_tree(&purify(&presolve(&formula, &budget).unwrap(), &budget).unwrap(), &budget),
            !Enumeration::new(&!&pure).run(&budget).unwrap(),
        ];
        let block = Block::new(
            pure.binders().to_vec(),
            pure.children().flat_map(|body| body.conjuncts()).collect(),
        );
        for clause in block.conjuncts.iter().filter(|conjunct| !conjunct.is_literal()).take(2) {
            let cases = cases_of(&block, clause, &budget).unwrap();
            let case = |case: Block| Formula::exists(case.vars, Formula::and(case.conjuncts));
            answers.push(Formula::or(cases.into_iter().map(|c| by_the_tree(&case(c), &budget))));
            opened += 1;
        }
        for _ in 0..5 {
            let model = system.some_point(random);
            let expected = holds_on_grid(&body, &bound, &mut model.clone());
            values[usize::from(expected)] += 1;
            for (place, answer) in answers.iter().enumerate() {
                assert!(!answer.mentions(&bound), "seed {seed}, answer {place}");
                assert_eq!(model.holds(answer), Some(expected), "seed {seed}, answer {place}");
            }
        }
    }
    assert!(values[0] > 20 && values[1] > 20 && opened > 20, "{values:?} {opened}");
}

#[test]
fn a_template_under_a_universal_quantifier_agrees_with_brute_force() {
    let (budget, mut values) = (Budget::default(), [0, 0]);
    for seed in 0..80 {
        let system = System::new(if seed % 2 == 0 { Sort::Int } else { Sort::Real });
        let (random, flags) = (&mut Random::new(seed), &system.flags[..2]);
        let (body, states) = (system.relation(random), &system.numbers[..3]);
        let formula = Formula::exists(flags.into(), !Formula::exists(states.into(), body.clone()));
        let answer = Enumeration::new(&purify(&formula, &budget).unwrap()).run(&budget).unwrap();
        for _ in 0..4 {
            let mut model = system.some_point(random);
            let claimed = model.holds(&answer);
            let expected = (0..4).any(|choice| {
                model
                    .symbols
                    .extend((0..2).map(|i| (flags[i].clone(), Value::Bool(choice >> i & 1 == 1))));
                !holds_on_grid(&body, states, &mut model)
            });
            values[usize::from(expected)] += 1;
            assert_eq!(claimed, Some(expected), "seed {seed}");
        }
    }
    assert!(values[0] > 20 && values[1] > 20, "{values:?}");
}

#[test]
fn cofactors_agree_with_every_value_of_the_booleans() {
    let (budget, mut values) = (Budget::default(), [0, 0]);
    for seed in 0..100 {
        let system = System::new(if seed % 2 == 0 { Sort::Int } else { Sort::Real });
        let (random, flags) = (&mut Random::new(seed), &system.flags[..2]);
        let body = system.update(random, 2);
        let answer =
            Direct::new(&Formula::exists(flags.into(), body.clone())).run(&budget).unwrap();
        assert!(!answer.mentions(flags), "seed {seed}");
        for _ in 0..8 {
            let mut model = point(random, &system.numbers);
            let claimed = model.holds(&answer);
            let expected = holds_on_grid(&body, flags, &mut model);
            values[usize::from(expected)] += 1;
            assert_eq!(claimed, Some(expected), "seed {seed}");
        }
    }
    assert!(values[0] > 50 && values[1] > 50, "{values:?}");
}

#[test]
fn the_least_value_of_a_sum_of_extrema_agrees_with_its_cases() {
    let (budget, vars, mut values) = (Budget::default(), System::new(Sort::Real).numbers, [0, 0]);
    let x = Poly::from(vars[0].clone());
    for seed in 0..300 {
        let random = &mut Random::new(seed);
        let side = |random: &mut Random| {
            x.scale(&random.between(-2, 2).into()) + linear_poly(random, &vars[1..3], 1)
        };
        let mut sum = side(random);
        for _ in 0..random.between(1, 3) {
            let (a, b, relation) =
                (side(random), side(random), *random.pick(&[Relation::Le, Relation::Gt]));
            let Term::Number(term) =
                Term::ite(&Formula::compare(&a, relation, &b), Term::Number(a), Term::Number(b))
            else {
                unreachable!("its branches are numbers")
            };
            sum += &term.scale(&random.between(-1, 2).into());
        }
        let mut conjuncts =
            vec![Formula::atom(sum, *random.pick(&[Relation::Le, Relation::Lt, Relation::Ge]))];
        for _ in 0..random.below(4) {
            conjuncts.push(Formula::atom(
                side(random),
                *random.pick(&[Relation::Le, Relation::Ge, Relation::Ge, Relation::Lt]),
            ));
        }
        let body = Formula::and(conjuncts);
        let answer =
            Direct::new(&Formula::exists(vars[..1].into(), body.clone())).run(&budget).unwrap();
        for _ in 0..6 {
            let model = point(random, &vars[1..3]);
            let fixed =
                body.substitute(vars[1..3].iter().map(|v| (v.clone(), model.constant(v).unwrap())));
            let expected =
                try_every_interval(&lift_ites(&fixed, &budget).unwrap(), &vars[0]).is_true();
            values[usize::from(expected)] += 1;
            assert_eq!(model.holds(&answer), Some(expected), "seed {seed}");
        }
    }
    assert!(values[0] > 100 && values[1] > 100, "{values:?}");
}

#[test]
fn only_definitions_that_nothing_depends_on_are_dropped() {
    let (budget, mut binders, mut values) = (Budget::default(), [0; 4], [0, 0]);
    for seed in 0..100 {
        let system = System::new(if seed % 2 == 0 { Sort::Int } else { Sort::Real });
        let (random, numbers) = (&mut Random::new(seed), &system.numbers);
        // Each of the first three is defined from two of those after it.
        let value = |random: &mut Random, place: usize| {
            let later = [(); 2].map(|()| random.pick(&numbers[place + 1..]).clone());
            let [then, otherwise] = [(); 2].map(|()| Term::Number(linear_poly(random, &later, 1)));
            (numbers[place].clone(), Term::ite(&linear_atom(random, &later, 1), then, otherwise))
        };
        let definitions = [2, 1, 0].map(|place| value(random, place));
        let read = [random.pick(numbers).clone(), numbers[4].clone()];
        let goal = linear_atom(random, &read, 1);
        let equations = definitions.iter().map(|(var, value)| value.equals(&var.clone().into()));
        let body = Formula::and(equations.chain([goal.clone()]));
        let presolved = presolve(&Formula::exists(numbers[..3].into(), body), &budget).unwrap();
        binders[presolved.binders().len()] += 1;
        let answer = by_the_tree(&purify(&presolved, &budget).unwrap(), &budget);
        for _ in 0..5 {
            let mut model = system.some_point(random);
            let claimed = model.holds(&answer);
            for (var, value) in &definitions {
                model.symbols.insert(var.clone(), model.value(value).unwrap());
            }
            assert_eq!(claimed, model.holds(&goal), "seed {seed}");
            values[usize::from(claimed.unwrap())] += 1;
        }
    }
    assert!(binders[0] > 20 && binders[1] > 5 && binders[2] > 2, "{binders:?}");
    assert!(values[0] > 50 && values[1] > 50, "{values:?}");
}

#[test]
fn a_propositional_answer_agrees_with_brute_force() {
    let (budget, mut values) = (Budget::default(), [0, 0]);
    for seed in 0..80 {
        let mut system = System::new(if seed % 2 == 0 { Sort::Int } else { Sort::Real });
        system.numbers.truncate(3);
        let (random, bound) = (&mut Random::new(seed), system.bound());
        let free = Formula::boolean(system.flags[2].clone());
        let [then, otherwise] =
            [(); 2].map(|()| Term::Number(Poly::constant(random.between(-2, 2))));
        let choice = Term::ite(&free, then, otherwise).equals(&bound[0].clone().into());
        let body =
            Formula::and([system.relation(random), Formula::or([choice, system.guard(random)])]);
        let pure = purify(&Formula::exists(bound.clone(), body.clone()), &budget).unwrap();
        let answer = Enumeration::new(&pure).run(&budget).unwrap();
        for value in [false, true] {
            let mut model = Model::default();
            model.symbols.insert(system.flags[2].clone(), Value::Bool(value));
            let claimed = model.holds(&answer);
            assert_eq!(claimed, Some(holds_on_grid(&body, &bound, &mut model)), "seed {seed}");
            values[usize::from(claimed.unwrap())] += 1;
        }
    }
    assert!(values[0] > 20 && values[1] > 20, "{values:?}");
}

#[test]
fn a_wanted_ite_is_lifted_from_beside_a_term_that_has_none() {
    let System { numbers, flags } = System::new(Sort::Int);
    let ite = |place: usize| {
        let [then, otherwise] = [place, 2].map(|at| Term::from(numbers[at].clone()));
        match Term::ite(&Formula::boolean(flags[place].clone()), then, otherwise) {
            Term::Number(poly) => poly,
            _ => unreachable!("its branches are numbers"),
        }
    };
    for (wanted, other) in [(0, 1), (1, 0)] {
        let [own, rounded] = [wanted, other].map(|place| ite(place).modulo(&3.into()));
        let unwanted = Part::Var(ite(other).vars().next().unwrap().clone());
        let atom = Formula::atom(own + rounded, Relation::Le);
        let lifted = lift_ites_if(&atom, &|part| *part != unwanted, &Budget::default()).unwrap();
        let mut ites = lifted.nodes();
        ites.retain(|part| part.as_var().is_some_and(|var| var.as_ite().is_some()));
        assert_eq!(ites, [unwanted]);
    }
}
