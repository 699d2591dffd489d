//! Random sums and products against a plain decomposition.

use super::*;
use crate::formula::Poly;
use crate::formula::testing::{RELATIONS, symbols};
use crate::limits::methods;
use crate::nonlinear::tests::{check_at_points, check_seeds};

#[test]
fn a_chain_agrees_with_a_decomposition() {
    let vars = symbols(5, Sort::Real);
    let (free, bound) = vars.split_at(1);
    check_seeds(20, 3, |random, seed| {
        let (mut sum, mut product) = (Poly::constant(random.between(-2, 1)), Poly::constant(1));
        let mut parts = Vec::new();
        for var in bound.iter().cloned().map(Poly::from) {
            sum += &var.pow(1 + seed as u32 % 2).scale(&random.between(1, 2).into());
            product *= &(&var + Poly::constant(i64::from(random.below(6) == 0)));
            if seed % 2 == 0 {
                parts.push(Formula::atom(var, *random.pick(&[Relation::Ge, Relation::Gt])));
            }
        }
        parts.push(Formula::atom(sum, *random.pick(&[Relation::Le, Relation::Lt, Relation::Eq])));
        let target = Poly::from(free[0].clone()).scale(&Rat::new(1.into(), 200.into()));
        parts.push(Formula::compare(&product, *random.pick(&RELATIONS), &target));
        let (body, budget) = (Formula::and(parts), Budget::default());
        let mut chain = Chain::find(bound, &body, &budget).unwrap()?;
        let answer =
            budget.attempt(&methods::SEPARABLE, 40_000, |b| chain.eliminate(b)).unwrap()?;
        Some(check_at_points(bound, &body, &answer, seed))
    });
}
