//! The dynamic program, and the engines that fill its bags.

pub mod formulas;
pub mod polyhedra;
pub mod program;
