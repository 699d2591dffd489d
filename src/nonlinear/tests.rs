//! The methods against each other, and against evaluation at points.

use super::cad::{Decomposition, PrenexFormula};
use super::simplifier::Simplifier;
use super::substitution::Substitution;
use super::*;
use crate::formula::testing::{RELATIONS, combination, point, symbols};
use crate::formula::{Monomial, Poly, Sort, Term};
use crate::random::Random;

/// `TQE_SEEDS=5000 cargo test nonlinear` looks further.
pub fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("TQE_SEEDS").map_or(usual, |count| count.parse().unwrap())
}

/// Few terms with small coefficients, so that tangencies and vanishing coefficients are common.
pub fn random_poly(random: &mut Random, vars: &[Var], degree: i64) -> Poly {
    let terms = (0..random.between(2, 3)).map(|_| {
        let powers = (0..random.between(0, degree)).map(|_| (random.pick(vars).clone(), 1));
        (Monomial::from_powers(powers.collect::<Vec<_>>()), random.between(-2, 2).into())
    });
    Poly::from_terms(terms.collect::<Vec<_>>())
}

fn random_formula(random: &mut Random, vars: &[Var], most_atoms: i64) -> Formula {
    let (leaves, degree) = (random.between(2, most_atoms), random.between(2, 3));
    combination(random, leaves as usize, |random| {
        let mut poly = random_poly(random, vars, degree);
        if random.below(6) == 0 {
            poly *= &random_poly(random, vars, 1);
        }
        Formula::atom(poly, *random.pick(&RELATIONS))
    })
}

fn decompose(problem: &PrenexFormula, is_global: bool, fuel: u64) -> Option<Formula> {
    let solve = |budget: &Budget| {
        let local = Decomposition::new(problem, &problem.order(0, budget)?, budget)?;
        if is_global { local.global(budget)? } else { local }.solve(budget)
    };
    Budget::default().attempt(&methods::WHOLE, fuel, solve).unwrap()
}

fn assert_equivalent(a: &Formula, b: &Formula, context: &Formula, seed: u64) {
    let differ = Formula::and([!a.iff(b), context.clone()]);
    let model = satisfy(&differ, &Budget::default()).unwrap();
    assert!(model.is_none(), "seed {seed}: {a:?} and {b:?} differ at {model:?}");
}

/// Checks `answer` against a plain decomposition of `exists bound. body`, at small whole values of
/// the free variables, many of which are degenerate. Counts the false and the true ones.
pub fn check_at_points(bound: &[Var], body: &Formula, answer: &Formula, seed: u64) -> [usize; 2] {
    assert!(!answer.mentions(bound), "seed {seed}: {answer:?}");
    let (mut random, mut counts) = (Random::new(seed), [0, 0]);
    let mut free = body.free_symbols();
    free.retain(|var| !bound.contains(var));
    for _ in 0..3 * free.len() + 1 {
        let value = |var: &Var| (var.clone(), Term::Number(Poly::constant(random.between(-2, 2))));
        let values: Vec<_> = free.iter().map(value).collect();
        let there = body.substitute(values.clone());
        let problem = PrenexFormula::exists(bound.to_vec(), there, Formula::constant(true));
        if let Some(truth) = decompose(&problem, false, 10_000) {
            let own = answer.substitute(values.clone());
            assert_eq!(own, truth, "seed {seed}: {body:?} gives {answer:?}, at {values:?}");
            counts[usize::from(truth.is_true())] += 1;
        }
    }
    counts
}

/// Runs `trial` on each seed, and checks that both values came up `often`.
pub fn check_seeds(
    usual: u64,
    often: usize,
    trial: impl Fn(&mut Random, u64) -> Option<[usize; 2]>,
) {
    let counts = seeds(usual).filter_map(|seed| trial(&mut Random::new(seed), seed));
    let counts = counts.fold([0, 0], |sum, own| [sum[0] + own[0], sum[1] + own[1]]);
    assert!(counts.iter().all(|&count| count >= often), "too few were compared: {counts:?}");
}

#[test]
fn critical_points_agree_with_a_decomposition() {
    let vars = symbols(3, Sort::Real);
    let (free, bound) = vars.split_at(2);
    let x = Poly::from(bound[0].clone());
    check_seeds(150, 60, |random, seed| {
        let mut factor = |power| (&x - random_poly(random, free, 1)).pow(power);
        let curve = factor(2 + seed as u32 % 2) * factor(1 + seed as u32 % 3);
        let curve = curve * random_poly(random, free, seed as i64 % 2);
        let body = combination(random, 3, |random| {
            let poly = match random.below(2) {
                0 => &curve + random_poly(random, free, 1),
                _ => random_poly(random, &vars, 2),
            };
            Formula::atom(poly, *random.pick(&RELATIONS))
        });
        let (facts, budget) = (Simplifier::within(&body).facts, Budget::default());
        let step = step::by_critical_points(bound, &body, &facts, false, &budget).unwrap()?;
        let answer = Formula::or(step.cases(&body, &budget).unwrap());
        matches!(step, step::Step::Substitute { .. })
            .then(|| check_at_points(bound, &body, &answer, seed))
    });
}

#[test]
fn substitution_and_both_decompositions_agree() {
    let (vars, budget, anywhere) =
        (symbols(4, Sort::Real), Budget::default(), Formula::constant(true));
    let mut compared = [0, 0];
    for seed in seeds(150) {
        let mut random = Random::new(seed);
        let vars = &vars[..random.between(2, 4) as usize];
        let bound = &vars[random.between(1, vars.len() as i64 - 1) as usize..];
        let body = random_formula(&mut random, vars, 4);
        let problem = PrenexFormula::exists(bound.to_vec(), body.clone(), anywhere.clone());
        let Some(local) = decompose(&problem, false, 100_000) else { continue };
        let global = decompose(&problem, true, 30_000);
        let substituted = budget.attempt(&methods::WHOLE, 30_000, |budget| {
            let mut substitution = Substitution::new(bound, &anywhere);
            let reduced = substitution.reduce(&body, budget)?;
            substitution.eliminate(&reduced, budget)
        });
        for (other, count) in [global, substituted.unwrap().flatten()].iter().zip(&mut compared) {
            if let Some(other) = other {
                assert_equivalent(&local, other, &anywhere, seed);
                *count += 1;
            }
        }
        for model in (0..20).map(|_| point(&mut random, vars)) {
            assert!(model.holds(&body) <= model.holds(&local), "seed {seed}: {model:?} is lost");
        }
    }
    assert!(compared.iter().all(|&count| count > 100), "too few finished: {compared:?}");
}

#[test]
fn both_decompositions_agree_under_alternation() {
    let vars = symbols(4, Sort::Real);
    let mut compared = 0;
    for seed in seeds(100) {
        let mut random = Random::new(seed);
        let body = random_formula(&mut random, &vars, 4);
        let mut block = |var: &Var| {
            (*random.pick(&[Quantifier::Exists, Quantifier::Forall]), vec![var.clone()])
        };
        let prefix = vars[seed as usize % 3..].iter().map(&mut block).collect();
        let problem = PrenexFormula { prefix, body, context: Formula::constant(true) };
        if let [Some(local), Some(global)] =
            [false, true].map(|global| decompose(&problem, global, 30_000))
        {
            assert_equivalent(&local, &global, &problem.context, seed);
            compared += 1;
        }
    }
    assert!(compared > 70, "only {compared} finished");
}

#[test]
fn models_hold_and_no_refuted_formula_has_a_point() {
    let vars = symbols(3, Sort::Real);
    let mut verdicts = [0, 0];
    for seed in seeds(200) {
        let mut random = Random::new(seed);
        let formula =
            Formula::and((0..3).map(|_| random_formula(&mut random, &vars, 3)).collect::<Vec<_>>());
        let model = satisfy(&formula, &Budget::default()).unwrap();
        verdicts[usize::from(model.is_some())] += 1;
        let models = model
            .clone()
            .map_or_else(|| (0..60).map(|_| point(&mut random, &vars)).collect(), |m| vec![m]);
        for tried in models {
            assert_eq!(tried.holds(&formula), Some(model.is_some()), "seed {seed}: {formula:?}");
        }
    }
    assert!(verdicts.iter().all(|&count| count > 20), "lopsided: {verdicts:?}");
}

#[test]
fn simplifiers_keep_the_value_wherever_the_context_holds() {
    let (vars, budget) = (symbols(3, Sort::Real), Budget::default());
    for seed in seeds(150) {
        let mut random = Random::new(seed);
        let formula = random_formula(&mut random, &vars, 5);
        let bound = Poly::from(vars[0].clone()) + Poly::constant(random.between(-1, 1));
        let context = Formula::atom(bound, *random.pick(&RELATIONS));
        let mut simplifier = Simplifier::within(&context);
        simplifier.split.insert(vars[1].clone());
        let simple = simplify(&formula, &context, &budget).unwrap();
        assert!(simple.atoms().len() <= formula.atoms().len());
        for result in [simplifier.simplify(&formula, &budget).unwrap(), simple] {
            for model in (0..30).map(|_| point(&mut random, &vars)) {
                let agrees = model.holds(&result) == model.holds(&formula);
                assert!(agrees || model.holds(&context) == Some(false), "seed {seed}: {result:?}");
            }
        }
    }
}

#[test]
fn a_decomposition_that_keeps_being_stopped_ends_the_same_on_any_thread_count() {
    let vars = symbols(3, Sort::Real);
    for seed in seeds(40) {
        let body = random_formula(&mut Random::new(seed), &vars, 5);
        let problem = PrenexFormula::exists(vars[2..].to_vec(), body, Formula::constant(true));
        let run = || {
            let budget = Budget::default();
            let order = problem.order(0, &budget).unwrap();
            let mut decomposition = Decomposition::new(&problem, &order, &budget).unwrap();
            let mut turn = |fuel| {
                budget.attempt(&methods::WHOLE, fuel, |budget| decomposition.solve(budget)).unwrap()
            };
            (1..).find_map(|count| Some((turn(20 * count * count)?, count))).unwrap()
        };
        let [alone, together] = crate::parallel::alone_and_together(run);
        assert_eq!(alone, together, "seed {seed}");
        let at_once = decompose(&problem, false, 10_000_000).unwrap();
        assert_equivalent(&alone.0, &at_once, &problem.context, seed);
    }
}
