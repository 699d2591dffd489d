//! The orders that the paper compares its own with, and the decompositions that it can follow.

use super::Problem;
use super::rooting::choose_roots;
use crate::budget::{Budget, Limited};
use crate::eliminate::inspect::outline::blocks;
use crate::eliminate::{Decomposer, Options, Order};
use crate::formula::{Features, Formula, Relation, Var};
use crate::hash::{Map, Set};
use crate::random::Random;
use crate::treewidth::{Decomposition, Graph};

/// The rooted tree that `options` ask for.
pub fn decompose(problem: &Problem, options: &Options, budget: &Budget) -> Limited<Decomposition> {
    let graph = problem.graph();
    let mut tree = match &options.decomposer {
        Decomposer::Exact => Decomposition::exact(&graph, budget)?,
        Decomposer::Balanced => return Decomposition::heuristic(&graph, budget)?.balanced(budget),
        Decomposer::Heuristic => Decomposition::heuristic(&graph, budget)?,
        Decomposer::Given(given) => match restrict(&given.0, options, problem, &graph) {
            Some(tree) => return Ok(tree),
            None => Decomposition::heuristic(&graph, budget)?,
        },
    };
    choose_roots(&mut tree, problem);
    Ok(tree)
}

/// The given tree over the variables of `problem`, which may be just a part of its block.
fn restrict(
    given: &Decomposition,
    options: &Options,
    problem: &Problem,
    graph: &Graph,
) -> Option<Decomposition> {
    let vertex = |&number: &usize| problem.vertex_of.get(options.given_vertices.get(number)?);
    let mut tree = Decomposition::default();
    for (bag, &parent) in given.bags.iter().zip(&given.parent) {
        tree.add_bag(bag.iter().filter_map(vertex).copied().collect(), parent);
    }
    tree.validate(graph).is_ok().then_some(tree)
}

/// Every vertex in turn, or `None` for the tree's order. [`Order::Greedy`] is only estimated here,
/// from the bounds before the first step.
pub fn fixed(problem: &Problem, options: &Options, budget: &Budget) -> Limited<Option<Vec<usize>>> {
    let mut order: Vec<usize> = (0..problem.vars.len()).collect();
    match &options.order {
        Order::Treewidth => return Ok(None),
        Order::Random(seed) => Random::new(*seed).shuffle(&mut order),
        Order::Peo => order = problem.graph().chordal_extension_order(budget)?,
        Order::Brown => {
            let keys = brown_keys(problem);
            order.sort_by_key(|&vertex| keys[vertex]);
        }
        Order::Greedy => {
            let bounds = Bounds::of_each(problem);
            order.sort_by_key(|&vertex| bounds[vertex].rows_made());
        }
        Order::Explicit(names) => {
            let places: Map<&str, usize> = names.iter().map(String::as_str).zip(0..).collect();
            order = decompose(problem, options, budget)?.elimination_order(|_| Ok(0))?;
            let place = |&vertex: &usize| places.get(name(&problem.vars[vertex]).as_str()).copied();
            order.sort_by_cached_key(|vertex| place(vertex).unwrap_or(usize::MAX));
        }
    }
    Ok(Some(order))
}

/// A variable that stands for an `ite` or a quotient has no name of its own.
pub fn name(var: &Var) -> String {
    var.name().unwrap_or("(term)").into()
}

/// For each vertex: its degree, the greatest degree of a term that has it, and how many terms do
/// (Brown 2004, "Companion to the tutorial: cylindrical algebraic decomposition").
pub fn brown_keys(problem: &Problem) -> Vec<(u32, u32, usize)> {
    let mut keys = vec![(0, 0, 0); problem.vars.len()];
    let atoms = Formula::and(problem.conjuncts.iter().cloned()).atoms();
    let polys = atoms.iter().filter_map(Formula::as_atom);
    for (term, _) in polys.flat_map(|(poly, _)| poly.terms()) {
        for (var, power) in term.powers() {
            if let Some(&vertex) = problem.vertex_of.get(var) {
                let (degree, term_degree, terms) = keys[vertex];
                keys[vertex] = (degree.max(*power), term_degree.max(term.degree()), terms + 1);
            }
        }
    }
    keys
}

/// How many constraints bound a variable. An atom that is no plain inequality counts both ways.
#[derive(Clone, Copy, Default)]
pub struct Bounds {
    lower: i64,
    upper: i64,
    equations: i64,
}

impl Bounds {
    pub fn of_each(problem: &Problem) -> Vec<Bounds> {
        let mut all = vec![Bounds::default(); problem.vars.len()];
        for (conjunct, vertices) in problem.conjuncts.iter().zip(&problem.bound) {
            vertices.iter().for_each(|&v| all[v].count(conjunct, &problem.vars[v], 1));
        }
        all
    }

    /// Adds `conjunct`, which has `var`, so many `times`.
    pub fn count(&mut self, conjunct: &Formula, var: &Var, times: i64) {
        let linear = conjunct.as_atom().filter(|_| !conjunct.has(Features::NONLINEAR));
        let slope = linear.and_then(|(poly, relation)| {
            let (_, slope) = poly.terms().iter().find(|(term, _)| term.as_var() == Some(var))?;
            Some((slope.sign(), relation))
        });
        match slope {
            Some((_, Relation::Eq)) => self.equations += times,
            None | Some((_, Relation::Ne)) => {
                let atoms = times * conjunct.atoms().len() as i64;
                (self.lower, self.upper) = (self.lower + atoms, self.upper + atoms);
            }
            Some((sign, relation)) if relation.holds(sign) => self.lower += times,
            Some(_) => self.upper += times,
        }
    }

    /// An equation is substituted into the other constraints, and without one the bounds pair up.
    pub fn rows_made(self) -> i64 {
        match self.equations {
            0 => self.lower.saturating_mul(self.upper),
            equations => equations - 1 + self.lower + self.upper,
        }
    }
}

/// `options`, with a given tree tied to the block of `formula` that it fits. Refuses a tree that
/// fits none, and a list of variables that names one which is not bound.
pub fn resolve(formula: &Formula, options: &Options, budget: &Budget) -> Limited<Options> {
    let names_variables = matches!(options.order, Order::Explicit(_))
        || matches!(options.decomposer, Decomposer::Given(_));
    let blocks = if names_variables { blocks(formula, budget)? } else { Vec::new() };
    resolve_among(&blocks, options).map_err(|why| budget.refuse(why))
}

pub fn resolve_among(blocks: &[Problem], options: &Options) -> Result<Options, String> {
    let mut options = options.clone();
    let Some(outermost) = blocks.last() else { return Ok(options) };
    if let Order::Explicit(names) = &options.order {
        let bound: Set<String> = blocks.iter().flat_map(|block| &block.vars).map(name).collect();
        if let Some(name) = names.iter().find(|&name| !bound.contains(name)) {
            return Err(format!("the order names {name}, which no quantifier binds"));
        }
    }
    if let Decomposer::Given(given) = &options.decomposer {
        let fit = |block: &Problem| given.0.validate(&block.graph());
        let block = blocks.iter().rfind(|block| fit(block).is_ok()).unwrap_or(outermost);
        fit(block).map_err(|flaw| format!("the given decomposition does not fit: {flaw}"))?;
        options.given_vertices = block.vars.as_slice().into();
    }
    Ok(options)
}
