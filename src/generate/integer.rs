//! Conjunctions of linear constraints over the integers.

use super::linear::schedule;
use super::text::{Logic, Projection, names};
use crate::random::Random;

pub fn slots(random: &mut Random, size: usize) -> String {
    schedule(random, size).script(Logic::Integer, random)
}

/// Each loop finds the tile `t` of its index `i`, and takes up to three strides `k` from its start.
pub fn tiles(random: &mut Random, loops: usize) -> String {
    let variables = [names("i", loops), names("t", loops), names("k", loops)].concat();
    let mut problem = Projection::new(variables, vec!["n".into(), format!("i{loops}")]);
    problem.require("(<= 0 i0 n)".into());
    for (outer, inner) in (0..loops).zip(1..) {
        let (tile, stride) = (*random.pick(&[2, 4, 8]), *random.pick(&[1, 1, 2, 3]));
        let start = format!("(* {tile} t{outer})");
        problem.require(format!("(<= {start} i{outer} (+ {start} {}))", tile - 1));
        problem.require(format!("(= i{inner} (+ {start} (* {stride} k{outer})))"));
        problem.require(format!("(<= 0 k{outer} 3)"));
    }
    problem.script(Logic::Integer, random)
}
