//! A small disjunctive normal form, built from a formula's own atoms.
//!
//! It is two-level minimisation as in Espresso, modulo the theory. A cube starts empty at an
//! uncovered point. While it holds a point outside the set, it takes the bound at which the segment
//! between the two points leaves the set. Cuts that only divide the set are thus never taken, so
//! pieces whose union is convex merge. Needless literals, cubes and atoms are then dropped.

mod growth;

use super::sat::Lit;
use super::size::ATOM_WEIGHT;
use super::skeleton::{Skeleton, halves};
use super::solver::Solver;
use crate::budget::{Budget, Limited};
use crate::formula::{Formula, Relation};
use crate::hash::Map;
use crate::limits::{self, methods};

/// A model, as the value of each leaf and the distance from its boundary.
struct Point {
    values: Vec<bool>,
    clearances: Vec<f32>,
}

/// A literal that cubes may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Test {
    Leaf(usize, bool),
    /// The negation of an equation.
    Differs(usize),
}

struct Equation {
    formula: Formula,
    lit: Lit,
    /// The leaves and values that make it true.
    halves: [(usize, bool); 2],
}

#[derive(Clone)]
pub struct Cube {
    tests: Vec<Test>,
    gate: Lit,
}

pub fn length(cubes: &[Cube]) -> usize {
    cubes.iter().map(|cube| cube.tests.len()).sum()
}

/// Covers one formula or its negation, in a context.
pub struct Covering {
    solver: Solver,
    skeleton: Skeleton,
    root: Lit,
    equations: Vec<Equation>,
    /// By node of the solver.
    leaf_of: Map<usize, usize>,
    /// The models met so far, of the negation and of the formula.
    points: [Vec<Point>; 2],
}

/// When to give up on a cover.
#[derive(Clone, Copy)]
pub struct Limits {
    pub literals: usize,
    pub fuel: u64,
}

/// Each cube's literals.
pub type Cubes = Vec<Vec<Formula>>;

impl Covering {
    pub fn new(formula: &Formula, context: &Formula) -> Covering {
        let mut solver = Solver::assuming(context);
        let root = solver.literal(formula);
        let skeleton = Skeleton::new(formula, &mut solver);
        let leaf_of: Map<_, _> =
            skeleton.leaves.iter().map(|leaf| leaf.lit.node()).zip(0..).collect();
        let mut equations = Vec::new();
        for formula in skeleton.formulas() {
            if let Some((poly, Relation::Eq)) = formula.as_atom() {
                let halves = halves(poly).map(|half| solver.literal(&half));
                let halves = halves.map(|half| (leaf_of[&half.node()], !half.is_negated()));
                equations.push(Equation {
                    formula: formula.clone(),
                    lit: solver.literal(formula),
                    halves,
                });
            }
        }
        Covering { solver, skeleton, root, equations, leaf_of, points: [Vec::new(), Vec::new()] }
    }

    /// Cubes whose union is where the formula has `value`, and the fuel that finding them took.
    pub fn cover(
        &mut self,
        value: bool,
        limits: Limits,
        budget: &Budget,
    ) -> Limited<Option<(Vec<Cube>, u64)>> {
        let allowed = vec![true; self.skeleton.leaves.len()];
        let found = budget.attempt(&methods::COVER, limits.fuel, |budget| {
            let cubes = self.complete(value, Vec::new(), &allowed, limits.literals, budget)?;
            Ok(cubes.map(|cubes| (cubes, budget.spent())))
        });
        Ok(found?.flatten())
    }

    fn lit(&self, test: Test) -> Lit {
        match test {
            Test::Leaf(leaf, value) => self.skeleton.leaves[leaf].lit.negate_if(!value),
            Test::Differs(equation) => !self.equations[equation].lit,
        }
    }

    fn passes(&self, point: &Point, test: Test) -> bool {
        match test {
            Test::Leaf(leaf, value) => point.values[leaf] == value,
            Test::Differs(equation) => {
                self.equations[equation].halves.iter().any(|&(leaf, v)| point.values[leaf] != v)
            }
        }
    }

    fn is_in(&self, point: &Point, tests: &[Test]) -> bool {
        tests.iter().all(|&test| self.passes(point, test))
    }

    fn leaves_of(&self, test: Test) -> [usize; 2] {
        match test {
            Test::Leaf(leaf, _) => [leaf; 2],
            Test::Differs(equation) => self.equations[equation].halves.map(|half| half.0),
        }
    }

    /// A point, among `points[value]`, that passes `tests` and is in none of the `avoided` cubes.
    fn find(
        &mut self,
        value: bool,
        tests: &[Test],
        avoided: &[Cube],
        budget: &Budget,
    ) -> Limited<Option<usize>> {
        let known = &self.points[usize::from(value)];
        budget.spend(1 + (known.len() + avoided.len()) as u64 / 50)?;
        let inside = known.iter().enumerate().rev().filter(|(_, point)| self.is_in(point, tests));
        let is_uncovered = |point| !avoided.iter().rev().any(|cube| self.is_in(point, &cube.tests));
        if let Some((index, _)) =
            inside.take(limits::RECENT_POINTS.get()).find(|(_, point)| is_uncovered(point))
        {
            return Ok(Some(index));
        }
        let mut assumptions = vec![self.root.negate_if(!value)];
        assumptions.extend(tests.iter().map(|&test| self.lit(test)));
        assumptions.extend(avoided.iter().map(|cube| !cube.gate));
        if !self.solver.check(&assumptions, budget)? {
            return Ok(None);
        }
        budget.spend(self.skeleton.leaves.len() as u64 / 20)?;
        let leaves = self.skeleton.leaves.iter();
        let clearances =
            leaves.map(|leaf| self.solver.arithmetic().clearance(leaf.lit.node()) as f32);
        let point = Point {
            values: self.skeleton.leaf_values(&self.solver),
            clearances: clearances.collect(),
        };
        self.points[usize::from(value)].push(point);
        Ok(Some(self.points[usize::from(value)].len() - 1))
    }

    /// Adds cubes of `allowed` leaves until nothing is uncovered. `None` if they cannot describe
    /// the set, or not in `most` literals.
    fn complete(
        &mut self,
        value: bool,
        mut cubes: Vec<Cube>,
        allowed: &[bool],
        most: usize,
        budget: &Budget,
    ) -> Limited<Option<Vec<Cube>>> {
        let mut used = self.uses(&cubes);
        while let Some(seed) = self.find(value, &[], &cubes, budget)? {
            if length(&cubes) > most {
                return Ok(None);
            }
            let Some(tests) = self.grow(value, seed, allowed, &used, budget)? else {
                return Ok(None);
            };
            debug_assert!(self.is_in(&self.points[usize::from(value)][seed], &tests));
            tests.iter().flat_map(|&test| self.leaves_of(test)).for_each(|leaf| used[leaf] += 1);
            let gate = self.solver.conjunction(tests.iter().map(|&test| self.lit(test)).collect());
            cubes.push(Cube { tests, gate });
        }
        self.drop_covered(value, &mut cubes, budget)?;
        Ok(Some(cubes))
    }

    /// How much the cubes use each leaf.
    fn uses(&self, cubes: &[Cube]) -> Vec<usize> {
        let mut uses = vec![0; self.skeleton.leaves.len()];
        let tests = cubes.iter().flat_map(|cube| &cube.tests);
        tests.flat_map(|&test| self.leaves_of(test)).for_each(|leaf| uses[leaf] += 1);
        uses
    }

    /// Drops each cube that the others cover, the longest first.
    fn drop_covered(&mut self, value: bool, cubes: &mut Vec<Cube>, budget: &Budget) -> Limited<()> {
        cubes.sort_by_key(|cube| cube.tests.len());
        for index in (0..cubes.len()).rev() {
            let cube = cubes.remove(index);
            if cubes.is_empty() || self.find(value, &cube.tests, cubes, budget)?.is_some() {
                cubes.insert(index, cube);
            }
        }
        Ok(())
    }

    /// Tries to do without each atom, the rarest first, at the price of a few more literals.
    pub fn spare_atoms(
        &mut self,
        value: bool,
        cubes: &mut Vec<Cube>,
        budget: &Budget,
    ) -> Limited<()> {
        let uses = self.uses(cubes);
        let mut leaves: Vec<_> = (0..uses.len()).filter(|&leaf| uses[leaf] > 0).collect();
        leaves.sort_by_key(|&leaf| uses[leaf]);
        for leaf in leaves {
            let mut allowed: Vec<_> = self.uses(cubes).iter().map(|&uses| uses > 0).collect();
            if !std::mem::take(&mut allowed[leaf]) {
                continue;
            }
            let is_spared =
                |cube: &&Cube| cube.tests.iter().all(|&t| !self.leaves_of(t).contains(&leaf));
            let spared = cubes.iter().filter(is_spared).cloned().collect();
            let other =
                self.complete(value, spared, &allowed, length(cubes) + 4 * ATOM_WEIGHT, budget)?;
            if let Some(other) = other.filter(|other| length(other) <= length(cubes) + ATOM_WEIGHT)
            {
                *cubes = other;
            }
        }
        Ok(())
    }

    pub fn literals(&self, cubes: &[Cube]) -> Cubes {
        cubes.iter().map(|cube| self.literals_of(cube)).collect()
    }

    /// Both halves of an equation are written as one.
    fn literals_of(&self, cube: &Cube) -> Vec<Formula> {
        let mut tests = cube.tests.clone();
        let mut literals = Vec::new();
        for equation in &self.equations {
            let halves = equation.halves.map(|(leaf, value)| Test::Leaf(leaf, value));
            if halves.iter().all(|half| tests.contains(half)) {
                tests.retain(|test| !halves.contains(test));
                literals.push(equation.formula.clone());
            }
        }
        literals.extend(tests.into_iter().map(|test| match test {
            Test::Leaf(leaf, value) => self.skeleton.leaves[leaf].formula.clone().negate_if(!value),
            Test::Differs(equation) => !&self.equations[equation].formula,
        }));
        literals
    }
}
