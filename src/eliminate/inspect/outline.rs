//! The structure of a formula's blocks, found without eliminating anything.

use crate::budget::{Budget, Limited};
use crate::eliminate::innermost::Walk;
use crate::eliminate::plan::order::{name, resolve_among};
use crate::eliminate::plan::{Plan, Problem};
use crate::eliminate::{Draft, Options};
use crate::formula::{Formula, Sort, Var};
use crate::treewidth::{Decomposition, Graph};

#[derive(Clone)]
pub struct Outline {
    /// The name of each vertex.
    pub names: Vec<String>,
    /// The other symbols of the block.
    pub free: Vec<String>,
    pub graph: Graph,
    pub tree: Decomposition,
    pub order: Vec<usize>,
}

impl Outline {
    pub(in crate::eliminate) fn new(
        problem: &Problem,
        tree: Decomposition,
        plan: &Plan,
    ) -> Outline {
        let mut free: Vec<&Var> = problem.free.iter().flatten().collect();
        free.sort_unstable();
        free.dedup();
        Outline {
            names: problem.vars.iter().map(name).collect(),
            free: free.into_iter().map(name).collect(),
            graph: problem.graph(),
            tree,
            order: plan.order(),
        }
    }

    /// One for each block, innermost first.
    pub fn of_formula(formula: &Formula, options: &Options, budget: &Budget) -> Limited<Vec<Self>> {
        Outline::of_blocks(&blocks(formula, budget)?, options, budget)
    }

    /// As if each vertex were a variable, named by its number from 1, and each edge a conjunct.
    pub fn of_graph(graph: &Graph, options: &Options, budget: &Budget) -> Limited<Vec<Self>> {
        let symbol =
            |vertex: usize| Var::symbol((vertex + 1).to_string(), vertex as u64, Sort::Bool);
        let vars: Vec<_> = graph.vertices().map(symbol).collect();
        let clause =
            |ends: [usize; 2]| Formula::or(ends.map(|v| Formula::boolean(vars[v].clone())));
        let conjuncts = graph.edges().map(clause).collect();
        Outline::of_blocks(&[Problem::new(vars, conjuncts)], options, budget)
    }

    fn of_blocks(blocks: &[Problem], options: &Options, budget: &Budget) -> Limited<Vec<Self>> {
        let options = resolve_among(blocks, options).map_err(|why| budget.refuse(why))?;
        let outline = |problem| {
            let (plan, tree) = Plan::with_tree(problem, &options, budget)?;
            Ok(Outline::new(problem, tree, &plan))
        };
        blocks.iter().map(outline).collect()
    }
}

/// Innermost first. In an outer block, an inner one is one conjunct or part of one.
pub(in crate::eliminate) fn blocks(formula: &Formula, budget: &Budget) -> Limited<Vec<Problem>> {
    let mut blocks = Vec::new();
    Walk::new(formula).visit(budget, |mut vars, body, _| {
        vars.sort_unstable();
        blocks.extend((!vars.is_empty()).then(|| Problem::new(vars.clone(), body.conjuncts())));
        Ok(Draft::from(Formula::exists(vars, body.clone())))
    })?;
    Ok(blocks)
}
