//! Moves all quantifiers to the front, with as few alternations as their nesting allows.

use crate::eliminate::prepare::scopes::quantified_parts;
use crate::formula::{Features, Formula, Part, Rewriter, Sort, postorder};
use crate::hash::{Map, Set};
use crate::nonlinear::{Prefix, Quantifier};

/// The quantifiers and the rest. `None` unless each quantifier occurs with one sign,
/// and binds reals and Booleans of its own that occur in no compound term.
pub fn pull_out(formula: &Formula) -> Option<(Prefix, Formula)> {
    let parts = quantified_parts(formula).into_iter().map(Part::into_formula);
    let parts: Vec<Formula> = parts.collect::<Option<_>>()?;
    // For each signed node, the innermost block around it. Even blocks are existential.
    let mut depths: Map<Formula, usize> = Map::from_iter([(formula.clone(), 0)]);
    let (mut blocks, mut bound) = (Vec::new(), Set::default());
    for node in parts.iter().rev().flat_map(|part| [part.clone(), !part]) {
        let Some(mut depth) = depths.get(&node).copied() else { continue };
        for var in node.binders() {
            if !matches!(var.sort(), Sort::Real | Sort::Bool) || !bound.insert(var.clone()) {
                return None;
            }
            depth += usize::from(node.is_negated() != (depth % 2 == 1));
            blocks.resize(blocks.len().max(depth + 1), Vec::new());
            blocks[depth].push(var.clone());
        }
        for child in node.children().filter(|child| child.has(Features::QUANTIFIER)) {
            depths.entry(child).and_modify(|known| *known = depth.max(*known)).or_insert(depth);
        }
    }
    let mut bodies = Rewriter::default();
    for quantifier in parts.iter().filter(|part| !part.binders().is_empty()) {
        let body = bodies.formula_where(&quantifier.body(), Features::QUANTIFIER);
        bodies.replace_formula(quantifier, body);
    }
    let matrix = bodies.formula_where(formula, Features::QUANTIFIER);
    let nodes = postorder([(&matrix).into()], |_| true).into_iter();
    let compound = nodes.filter(|node| matches!(node, Part::Var(var) if !var.is_symbol()));
    let is_bound = |node: &Part| matches!(node, Part::Var(var) if bound.contains(var));
    let kinds = [Quantifier::Exists, Quantifier::Forall].into_iter().cycle();
    let prefix = kinds.zip(blocks).filter(|(_, vars)| !vars.is_empty()).collect();
    (!postorder(compound, |_| true).iter().any(is_bound)).then_some((prefix, matrix))
}
