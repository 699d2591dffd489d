//! Intervals and guesses against coverings, and against evaluation at points.

use super::*;
use crate::formula::testing::{RELATIONS, combination, point, symbols};
use crate::formula::{Monomial, Numbering, Poly, Relation, Sort, Term, Value};
use crate::nonlinear::bernstein::Bernstein;
use crate::nonlinear::cad::{Decomposition, PrenexFormula, decide};
use crate::nonlinear::range::Range;
use crate::random::Random;
use crate::substitution::Signs;

fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("TQE_SEEDS").map_or(usual, |count| count.parse().unwrap())
}

/// Small coefficients, so that tangencies and zeros at corners are common.
fn random_poly(random: &mut Random, vars: &[Var], degree: i64) -> Poly {
    let terms = (0..random.between(2, 4)).map(|_| {
        let powers = (0..random.between(0, degree)).map(|_| (random.pick(vars).clone(), 1));
        (Monomial::from_powers(powers.collect::<Vec<_>>()), random.between(-3, 3).into())
    });
    Poly::from_terms(terms.collect::<Vec<_>>())
}

fn random_atom(random: &mut Random, vars: &[Var]) -> Formula {
    let degree = random.between(2, 3);
    Formula::atom(random_poly(random, vars, degree), *random.pick(&RELATIONS))
}

/// Weak or strict bounds within -3 and 3. A real's may be missing.
fn random_box(random: &mut Random, vars: &[Var]) -> Vec<Formula> {
    let mut bounds = Vec::new();
    for var in vars {
        let low = random.between(-3, 1);
        let ends = [(low, Relation::Ge), (random.between(low, 3), Relation::Le)];
        for (end, weak) in ends {
            let relation = if random.below(3) == 0 { weak.mirrored().negated() } else { weak };
            let bound = Formula::compare(&var.clone().into(), relation, &Poly::constant(end));
            bounds.extend((var.is_int() || random.below(5) > 0).then_some(bound));
        }
    }
    bounds
}

/// What each method finds on a little fuel.
fn findings(formula: &Formula) -> [Option<Finding>; 3] {
    let literals = formula.conjuncts();
    let run = |work: &dyn Fn(&Budget) -> Limited<Option<Finding>>| {
        Budget::default().attempt(&methods::WHOLE, 3000, work).unwrap().flatten()
    };
    [
        run(&|b| Subdivision::new(&literals, b)?.map_or(Ok(None), |mut own| own.run(b))),
        run(&|b| Descent::new(formula, b)?.map_or(Ok(None), |mut own| own.run(b))),
        run(&|b| Linearization::new(formula, b)?.map_or(Ok(None), |mut own| own.run(b))),
    ]
}

/// For each method, how often it refuted and how often it satisfied.
fn compare(sort: Sort, has_point: impl Fn(&Formula) -> bool) -> [[u32; 2]; 3] {
    let (vars, mut counts) = (symbols(3, sort), [[0; 2]; 3]);
    for seed in seeds(150) {
        let random = &mut Random::new(seed);
        let mut parts = random_box(random, &vars);
        parts.extend([1, 1, 2].map(|size| combination(random, size, |r| random_atom(r, &vars))));
        let formula = Formula::and(parts);
        if formula.is_false() {
            continue;
        }
        for (finding, count) in findings(&formula).into_iter().zip(&mut counts) {
            let refuted = match finding {
                Some(Finding::Point(model) | Finding::Settled(Some(model))) => {
                    assert_eq!(model.holds(&formula), Some(true), "seed {seed}");
                    count[1] += 1;
                    continue;
                }
                Some(Finding::Core(core)) => Formula::and(core),
                Some(_) => formula.clone(),
                None => continue,
            };
            assert!(!has_point(&refuted), "seed {seed}: {refuted:?}");
            count[0] += 1;
        }
    }
    counts
}

#[test]
fn each_finding_over_the_reals_agrees_with_a_covering() {
    let [subdivision, descent, linearization] = compare(Sort::Real, |formula| {
        !formula.is_false()
            && matches!(decide(formula, &Budget::default()), Ok(Decision::Witness(_)))
    });
    let counts = [subdivision[0], subdivision[1], descent[1], linearization[0], linearization[1]];
    assert!(counts.iter().all(|&count| count > 8), "too few finished: {counts:?}");
}

#[test]
fn each_finding_over_the_integers_agrees_with_brute_force() {
    let vars = symbols(3, Sort::Int);
    let [subdivision, _, linearization] = compare(Sort::Int, |formula| {
        (0..7 * 7 * 7_i64).any(|code| {
            let values = [1, 7, 49].map(|unit| Value::from(Rat::from(code / unit % 7 - 3)));
            let symbols = vars.iter().cloned().zip(values).collect();
            Model { symbols, ..Model::default() }.holds(formula) == Some(true)
        })
    });
    let counts = [subdivision, linearization].concat();
    assert!(counts.iter().all(|&count| count > 8), "too few finished: {counts:?}");
}

#[test]
fn propagation_keeps_every_point_of_the_literals() {
    let (vars, budget) = (symbols(3, Sort::Real), Budget::default());
    for seed in seeds(300) {
        let random = &mut Random::new(seed);
        let model = point(random, &vars);
        let mut literals = random_box(random, &vars);
        for _ in 0..3 {
            // Half of them pass through the point.
            let poly = random_poly(random, &vars, 2 + seed as i64 % 3);
            let value = Poly::from(model.evaluation().real(&poly));
            let level = if random.below(2) == 0 { value } else { Poly::zero() };
            literals.push(Formula::compare(&poly, *random.pick(&RELATIONS), &level));
        }
        literals
            .iter_mut()
            .for_each(|own| *own = own.clone().negate_if(model.holds(own) == Some(false)));
        let network = Network::new(vars.clone(), &literals, &budget).unwrap();
        let Ok(slots) = network.start(&[], &budget).unwrap() else { panic!("seed {seed}") };
        for (var, known) in vars.iter().zip(slots) {
            let value = model.constant(var).unwrap().into_poly().constant_term();
            assert!(Range::point(value).is_within(&known.range), "seed {seed}");
        }
    }
}

#[test]
fn bernstein_coefficients_have_every_sign_on_the_box() {
    let (vars, budget, mut decided) = (symbols(2, Sort::Real), Budget::default(), 0);
    for seed in seeds(400) {
        let random = &mut Random::new(seed);
        let poly = random_poly(random, &vars, 3);
        let ranges = [(); 2].map(|()| {
            let mut side = |end: i64, strict: Signs| {
                let signs =
                    *random.pick(&[strict, strict | Signs::ZERO, strict | Signs::ZERO, Signs::ALL]);
                Range::beside(end.into(), signs)
            };
            side(seed as i64 % 2 - 1, Signs::POSITIVE).meet(&side(1, Signs::NEGATIVE))
        });
        let table = Bernstein::new(&Numbering::new(vars.clone()).multi(&poly)).unwrap();
        let signs = table.signs(|var| &ranges[var], &budget).unwrap();
        decided += usize::from(signs != Signs::ALL);
        for code in 0..81_i64 {
            let values = [code % 9, code / 9].map(|step| Rat::new((step - 4).into(), 2.into()));
            if values.iter().zip(&ranges).all(|(v, range)| Range::point(v.clone()).is_within(range))
            {
                let terms = values.map(|value| Term::Number(Poly::constant(value)));
                let value = Term::Number(poly.clone()).substitute(vars.iter().cloned().zip(terms));
                assert!(signs.has(value.into_poly().constant_term().sign()), "seed {seed}");
            }
        }
    }
    assert!(decided > 80, "only {decided} excluded a sign");
}

/// The global decomposition projects everything, and so prunes nothing.
#[test]
fn a_pruned_covering_describes_the_same_set_as_the_global_decomposition() {
    let (vars, mut compared) = (symbols(3, Sort::Real), 0);
    for seed in seeds(80) {
        let random = &mut Random::new(seed);
        let mut parts = random_box(random, &vars);
        parts.push(combination(random, 3, |random| random_atom(random, &vars)));
        let body = Formula::and(parts).negate_if(seed % 8 == 0);
        let problem = PrenexFormula::exists(vars[2..].to_vec(), body, Formula::constant(true));
        let [pruned, global] = [false, true].map(|is_global| {
            let solve = |budget: &Budget| {
                let local = Decomposition::new(&problem, &problem.order(0, budget)?, budget)?;
                if is_global { local.global(budget)? } else { local }.solve(budget)
            };
            Budget::default().attempt(&methods::WHOLE, 30_000, solve).unwrap()
        });
        if let Some((pruned, global)) = pruned.zip(global) {
            let differ = crate::nonlinear::satisfy(&!pruned.iff(&global), &Budget::default());
            assert!(differ.unwrap().is_none(), "seed {seed}");
            compared += 1;
        }
    }
    assert!(compared > 50, "only {compared} finished");
}
