//! Conjunctions of quadratic constraints over the reals.

use super::text::{Logic, Projection, k_tree, names, nonzero, weighted_sum};
use crate::random::Random;

/// One inequality in each bag, true at the origin, on variables in a box.
fn quadratic_network(random: &mut Random, size: usize, width: usize) -> String {
    let mut problem = Projection::new(names("x", size), names("x", width));
    (0..size).for_each(|index| problem.require(format!("(<= (- 4) x{index} 4)")));
    for bag in k_tree(random, size, width) {
        let (first, new) = (bag[0], bag[width]);
        let pairs = [(new, *random.pick(&bag[..width])), (new, new), (first, first)];
        let products = pairs.into_iter().map(|(a, b)| format!("(* x{a} x{b})"));
        let monomials = products.chain(bag.iter().map(|index| format!("x{index}")));
        let sum = weighted_sum(monomials.map(|monomial| (nonzero(random, 9), monomial)));
        problem.require(format!("(<= {sum} {})", random.between(1, 9)));
    }
    problem.script(Logic::Nonlinear, random)
}

pub fn quadtree(random: &mut Random, size: usize) -> String {
    quadratic_network(random, size, 1)
}

pub fn quad2tree(random: &mut Random, size: usize) -> String {
    quadratic_network(random, size, 2)
}

/// Each stage multiplies its input `x` by a gain `g`, and adds an error `e`.
pub fn gains(random: &mut Random, stages: usize) -> String {
    let variables = [names("x", stages), names("g", stages), names("e", stages)].concat();
    let mut problem = Projection::new(variables, vec!["x0".into(), format!("x{stages}")]);
    problem.require("(<= (- 10) x0 10)".into());
    for (stage, next) in (0..stages).zip(1..) {
        problem.require(format!("(= x{next} (+ (* g{stage} x{stage}) e{stage}))"));
        problem.require(format!("(<= (* e{stage} e{stage}) {})", random.pick(&[1, 4])));
        let (low, high) = (random.between(5, 9), random.between(0, 2));
        problem.require(format!("(<= 0.{low} g{stage} 1.{high})"));
    }
    problem.script(Logic::Nonlinear, random)
}

/// That the minor of the four variables from `x{first}` on is not negative.
pub fn minor(first: usize) -> String {
    format!("(>= (* x{first} x{}) (* x{} x{}))", first + 3, first + 1, first + 2)
}

pub fn lattice(random: &mut Random, size: usize) -> String {
    let free = [0, 1, 2, size - 1].map(|index| format!("x{index}"));
    let mut problem = Projection::new(names("x", size), free.into());
    problem.conjuncts.extend((0..size - 3).map(minor));
    (0..size)
        .for_each(|index| problem.require(format!("(<= 1 x{index} {})", random.between(8, 12))));
    problem.script(Logic::Nonlinear, random)
}
