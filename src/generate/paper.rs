//! The instances of the paper's experiments (Section 5, "Benchmarks").
//!
//! Each bag of a random k-tree gets a constraint in all of its variables, so the primal graph has
//! treewidth k exactly. Any further constraint is on some of the variables of a random bag.

use super::MAX_SIZE;
use super::nonlinear::minor;
use super::text::{Logic, Projection, chain, k_tree, names, nonzero, number, sample, weighted_sum};
use crate::random::Random;

/// The choices that the paper's families have beyond their size. `None` is the family's default.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Shape {
    pub width: Option<usize>,
    pub degree: Option<usize>,
    pub constraints: Option<usize>,
    /// How many variables are bound.
    pub eliminate: Option<usize>,
    /// Shift each constraint so that a random point satisfies it.
    pub plant: bool,
}

const MAX_DEGREE: usize = 12;
/// Over all constraints, each of which draws from every monomial of its bag.
const MAX_MONOMIALS: usize = 100_000_000;

fn within(what: &str, value: usize, least: usize, most: usize) -> Result<usize, String> {
    let fits = (least..=most).contains(&value);
    fits.then_some(value).ok_or_else(|| format!("{what} must be from {least} to {most} here"))
}

pub fn linear(random: &mut Random, size: usize, shape: &Shape) -> Result<String, String> {
    if shape.degree.is_some_and(|degree| degree != 1) {
        return Err("for a higher degree, use `paper-polynomial`".into());
    }
    let constraints = shape.constraints.or(Some((5 * size).min(MAX_SIZE)));
    let eliminate = shape.eliminate.or(Some(size.div_ceil(3)));
    polynomial(random, size, &Shape { degree: Some(1), constraints, eliminate, ..*shape })
}

pub fn polynomial(random: &mut Random, size: usize, shape: &Shape) -> Result<String, String> {
    let width = within("the width", shape.width.unwrap_or(2.min(size - 1)), 0, size - 1)?;
    let degree = within("the degree", shape.degree.unwrap_or(2), 1, MAX_DEGREE)?;
    let count = shape.constraints.unwrap_or(size);
    let count = within("the number of constraints", count, size - width, MAX_SIZE)?;
    let bound = within("the number to eliminate", shape.eliminate.unwrap_or(size), 0, size)?;
    let per_bag = (1..=degree).fold(1, |ways: usize, d| ways.saturating_mul(width + 1 + d) / d);
    if per_bag.saturating_mul(count) > MAX_MONOMIALS {
        return Err("the width and the degree give too many monomials".into());
    }

    let variables = names("x", size);
    let mut free = sample(random, &(0..size).collect::<Vec<_>>(), size - bound);
    free.sort_unstable();
    let free = free.into_iter().map(|index| variables[index].clone()).collect();
    let mut problem = Projection::new(variables, free);
    let point: Vec<i64> = (0..size).map(|_| random.between(-3, 3)).collect();
    let planted = shape.plant.then_some(&point[..]);
    let bags = k_tree(random, size, width);
    for bag in &bags {
        problem.require(inequality(random, bag, degree, planted));
    }
    for _ in bags.len()..count {
        let (bag, scope_size) = (random.pick(&bags), 1 + random.below(width + 1));
        let scope = sample(random, bag, scope_size);
        problem.require(inequality(random, &scope, degree, planted));
    }
    let script = problem.script(if degree == 1 { Logic::Linear } else { Logic::Nonlinear }, random);
    let values = point.iter().enumerate().map(|(i, &value)| format!("(= x{i} {})", number(value)));
    Ok(if shape.plant { format!("; Planted: {}\n{script}", chain("and", values)) } else { script })
}

/// One monomial of the highest degree, each other with a chance from 5% to 15%, and then one more
/// for each variable that is still missing.
fn monomials(random: &mut Random, scope: &[usize], degree: usize) -> Vec<Vec<usize>> {
    let mut all: Vec<Vec<usize>> = Vec::new();
    let mut highest = vec![Vec::new()];
    for _ in 0..degree {
        let times = |monomial: &Vec<usize>| {
            let factors = scope.iter().filter(|&factor| monomial.last() <= Some(factor));
            factors.map(|&factor| [monomial, &[factor][..]].concat()).collect::<Vec<_>>()
        };
        highest = highest.iter().flat_map(times).collect();
        all.extend_from_slice(&highest);
    }
    let (leading, percent) = (random.pick(&highest), random.between(5, 15) as usize);
    let mut chosen = all.clone();
    chosen.retain(|monomial| monomial == leading || random.below(100) < percent);
    for variable in scope {
        if !chosen.iter().any(|monomial| monomial.contains(variable)) {
            let candidates: Vec<_> = all.iter().filter(|m| m.contains(variable)).collect();
            chosen.push(random.pick(&candidates).to_vec());
        }
    }
    chosen
}

fn inequality(
    random: &mut Random,
    scope: &[usize],
    degree: usize,
    point: Option<&[i64]>,
) -> String {
    let largest = if degree == 1 { 5 } else { 10 };
    let monomials = monomials(random, scope, degree);
    let terms: Vec<_> =
        monomials.iter().map(|factors| (nonzero(random, largest), factors)).collect();
    let mut limit = random.between(-largest, largest);
    if let Some(point) = point {
        let value = |factors: &[usize]| factors.iter().map(|&index| point[index]).product::<i64>();
        limit = terms.iter().map(|(c, factors)| c * value(factors)).sum::<i64>() + limit.abs() + 1;
    }
    let product = |factors: &[usize]| chain("*", factors.iter().map(|index| format!("x{index}")));
    let sum = weighted_sum(terms.iter().map(|(c, factors)| (*c, product(factors))));
    format!("(<= {sum} {})", number(limit))
}

/// The first variables are the free ones.
pub fn lattice(random: &mut Random, size: usize, shape: &Shape) -> Result<String, String> {
    if *shape != (Shape { eliminate: shape.eliminate, ..Shape::default() }) {
        return Err("`paper-lattice` takes only a size, a seed and the number to eliminate".into());
    }
    let bound = within("the number to eliminate", shape.eliminate.unwrap_or(size), 0, size)?;
    let mut problem = Projection::new(names("x", size), names("x", size - bound));
    problem.conjuncts.extend((0..size - 3).map(minor));
    Ok(problem.script(Logic::Nonlinear, random))
}
