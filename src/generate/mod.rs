//! Random problems by seed: the paper's instances, and sparse families that scale.
//!
//! A family, a size and a seed name the same script in every release, so the order in which a
//! family draws its random numbers must not change.

mod boolean;
mod integer;
mod linear;
mod nonlinear;
mod paper;
#[cfg(test)]
mod tests;
mod text;

pub use paper::Shape;

use crate::random::Random;

enum Recipe {
    Fixed(fn(&mut Random, usize) -> String),
    Shaped(fn(&mut Random, usize, &Shape) -> Result<String, String>),
}

pub struct Family {
    pub name: &'static str,
    pub about: &'static str,
    least_size: usize,
    recipe: Recipe,
}

use Recipe::{Fixed, Shaped};

const fn family(name: &'static str, least: usize, recipe: Recipe, about: &'static str) -> Family {
    Family { name, about, least_size: least, recipe }
}

#[rustfmt::skip]
pub const FAMILIES: [Family; 17] = [
    family("paper-linear", 1, Shaped(paper::linear), "Table 1's inequalities on a k-tree of SIZE variables"),
    family("paper-polynomial", 1, Shaped(paper::polynomial), "Table 2's polynomials on a k-tree of SIZE variables"),
    family("paper-lattice", 4, Shaped(paper::lattice), "The appendix's lattice problem in SIZE variables"),
    family("temporal", 7, Fixed(linear::temporal), "Delays between SIZE events, seen from six of them"),
    family("ktree", 4, Fixed(linear::ktree), "Inequalities on a 2-tree of SIZE variables, seen from three"),
    family("control", 1, Fixed(linear::control), "The states from which a cart can park in SIZE steps"),
    family("flow", 3, Fixed(linear::flow), "The loads that a ladder network of SIZE rungs can carry"),
    family("switched", 1, Fixed(boolean::switched), "A thermostat's first and last temperature over SIZE steps"),
    family("jobshop", 2, Fixed(boolean::jobshop), "Release time against deadline for SIZE jobs"),
    family("game", 1, Fixed(boolean::game), "Where Cinderella survives SIZE rounds against her stepmother"),
    family("alternating", 1, Fixed(boolean::alternating), "A robust design under SIZE clauses: exists, forall, exists"),
    family("slots", 7, Fixed(integer::slots), "The temporal family in whole time slots"),
    family("tiles", 1, Fixed(integer::tiles), "The indices that SIZE tiled and strided loops reach"),
    family("quadtree", 2, Fixed(nonlinear::quadtree), "Quadratic constraints on a tree of SIZE variables"),
    family("quad2tree", 3, Fixed(nonlinear::quad2tree), "Quadratic constraints on a 2-tree of SIZE variables"),
    family("gains", 1, Fixed(nonlinear::gains), "Input against output of SIZE stages with uncertain gains"),
    family("lattice", 5, Fixed(nonlinear::lattice), "Adjacent minors of SIZE bounded numbers, seen from four"),
];

/// A script of this size takes about a gigabyte to write.
const MAX_SIZE: usize = 2_000_000;

impl Family {
    pub fn named(name: &str) -> Option<&'static Family> {
        FAMILIES.iter().find(|family| family.name == name)
    }

    /// An SMT-LIB script with one assertion and `(apply qe)`, or why there is none.
    pub fn script(&self, size: usize, seed: u64, shape: &Shape) -> Result<String, String> {
        let Self { name, least_size, .. } = *self;
        if !(least_size..=MAX_SIZE).contains(&size) {
            return Err(format!("the size of `{name}` must be from {least_size} to {MAX_SIZE}"));
        }
        let random = &mut Random::new(seed);
        let script = match self.recipe {
            Shaped(write) => write(random, size, shape)?,
            Fixed(write) if *shape == Shape::default() => write(random, size),
            Fixed(_) => return Err(format!("`{name}` takes only a size and a seed")),
        };
        Ok(format!("; Family {name}, size {size}, seed {seed}.\n{script}"))
    }
}
