//! Quotients, roots and integer products, against one decomposition or brute force at each point.

use crate::algebra::Rat;
use crate::budget::Budget;
use crate::eliminate::{Options, eliminate};
use crate::formula::testing::{RELATIONS, combination, linear_poly, point, symbols};
use crate::formula::{
    Features, Formula, Function, Model, Poly, Relation, Sort, Term, Value, Var, parameters,
};
use crate::limits::methods;
use crate::nonlinear::{Prenex, Quantifier};
use crate::random::Random;

fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("TQE_SEEDS").map_or(usual, |count| count.parse().unwrap())
}

fn answer(formula: &Formula) -> Option<Formula> {
    let work = |budget: &Budget| eliminate(formula, &Options::default(), budget);
    Some(Budget::default().attempt(&methods::WHOLE, 60_000, work).unwrap()?.formula)
}

/// Whether some values make it true, by coverings alone.
fn has_point(formula: &Formula) -> bool {
    let prefix = vec![(Quantifier::Exists, formula.free_symbols())];
    Prenex::new(prefix, formula, None).cover(&Budget::default()).unwrap().is_true()
}

/// `term` makes a term in a parameter and an unknown, and says in polynomials that `name` is that.
/// Every third formula has no quantifier.
fn compare_with_names(count: u64, term: impl Fn(&mut Random, &[Var], &Poly) -> (Poly, Formula)) {
    let (vars, mut compared) = (symbols(3, Sort::Real), 0);
    for seed in seeds(count) {
        let random = &mut Random::new(seed);
        let (value, definition) = term(random, &vars[..2], &vars[2].clone().into());
        let named = combination(random, 2, |random| {
            let own = Poly::from(vars[2].clone()).pow(random.between(0, 4) as u32 % 3);
            Formula::atom(own + linear_poly(random, &vars, 1), *random.pick(&RELATIONS))
        });
        let (bound, free) = if seed % 3 == 0 { (0..0, 0..2) } else { (1..2, 0..1) };
        let body = named.substitute([(vars[2].clone(), Term::Number(value))]);
        let Some(answer) = answer(&Formula::exists(vars[bound].to_vec(), body)) else { continue };
        for _ in 0..6 {
            let mut model = point(random, &vars[free.clone()]);
            let dividend = Poly::from(parameters(&[Sort::Real])[0].clone());
            model.bodies.insert(Function::Divide, Term::Number(dividend + Poly::constant(1)));
            let values =
                model.symbols.keys().map(|var| (var.clone(), model.constant(var).unwrap()));
            let expected =
                has_point(&Formula::and([named.clone(), definition.clone()]).substitute(values));
            let closed = model.interpret(&Term::Bool(answer.clone()), &[]).into_formula();
            let closed =
                eliminate(&closed, &Options::default(), &Budget::default()).unwrap().formula;
            assert_eq!(
                model.holds(&closed),
                Some(expected),
                "seed {seed}: {answer:?} at {model:?}"
            );
        }
        compared += 1;
    }
    assert!(compared > count * 2 / 3, "only {compared} finished");
}

#[test]
fn quotients_keep_their_meaning_where_the_divisor_is_zero_too() {
    compare_with_names(45, |random, vars, name| {
        let [dividend, mut divisor] = [(); 2].map(|()| linear_poly(random, vars, 1));
        if random.below(2) == 0 {
            divisor =
                divisor * linear_poly(random, &vars[1..], 1) - Poly::constant(random.between(0, 1));
        }
        let definition = Formula::ite(
            &Formula::atom(divisor.clone(), Relation::Eq),
            &Formula::compare(name, Relation::Eq, &(&dividend + Poly::constant(1))),
            &Formula::compare(&(name * &divisor), Relation::Eq, &dividend),
        );
        let operands = [dividend, divisor].map(Term::Number);
        (Term::apply(&Function::Divide, operands.into()).into_poly(), definition)
    });
}

#[test]
fn roots_keep_their_meaning_at_a_negative_radicand_too() {
    compare_with_names(30, |random, vars, name| {
        let (radicand, degree) = (linear_poly(random, vars, 2), random.between(2, 3) as u32);
        let definition = Formula::and([
            Formula::compare(&name.pow(2 * degree), Relation::Eq, &radicand.pow(2)),
            Formula::atom(name * &radicand, Relation::Ge),
        ]);
        (radicand.root(degree), definition)
    });
}

#[test]
fn integers_in_products_agree_with_brute_force() {
    let (mut vars, mut solved) = (symbols(3, Sort::Int), 0);
    let unknown = Poly::from(vars[2].clone());
    for seed in seeds(120) {
        let random = &mut Random::new(seed);
        vars[1] = symbols(2, if seed % 5 == 0 { Sort::Real } else { Sort::Int }).remove(1);
        let free = &vars[..2];
        let mut parts = vec![combination(random, 2, |random| {
            let [slope, rest] = [(); 2].map(|()| linear_poly(random, free, 1));
            let (square, relation) = (unknown.pow(2), *random.pick(&RELATIONS));
            match (seed % 4, random.below(2)) {
                (0, _) => Formula::atom(slope * square + rest * &unknown, Relation::Ne),
                (1, 0) => Formula::atom(square + linear_poly(random, &vars[2..], 4), relation),
                (2, 0) => Formula::atom(square + slope * &unknown + rest, relation),
                _ => Formula::atom(slope * &unknown + rest, relation),
            }
        })];
        for side in [Relation::Ge, Relation::Le] {
            let end = linear_poly(random, &vars[..1], i64::from(seed % 4 < 2));
            parts.extend((random.below(3) > 0).then(|| Formula::compare(&unknown, side, &end)));
        }
        let body = Formula::and(parts);
        let answer = answer(&Formula::exists(vars[2..].to_vec(), body.clone()));
        let Some(answer) = answer.filter(|own| !own.has(Features::QUANTIFIER)) else { continue };
        for model in (0..12).map(|_| point(random, free)) {
            // No root lies further out.
            let fixed = model.instantiate(&Formula::exists(vars[2..].to_vec(), body.clone()));
            let fixed = if fixed.binders().is_empty() { fixed } else { fixed.body() };
            let expected = (-32..=32_i64).any(|value| {
                let symbols =
                    [(vars[2].clone(), Value::from(Rat::from(value)))].into_iter().collect();
                Model { symbols, ..Model::default() }.holds(&fixed) == Some(true)
            });
            assert_eq!(
                model.holds(&answer),
                Some(expected),
                "seed {seed}: {answer:?} at {model:?}"
            );
        }
        solved += 1;
    }
    assert!(solved > 90, "only {solved} lost their quantifier");
}
