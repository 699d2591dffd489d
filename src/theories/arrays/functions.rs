//! Arrays as uninterpreted functions, as in Bradley, Manna and Sipma, "What's decidable about
//! arrays?" (2006). Each equation becomes a quantifier, and each read goes down to a base.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::FEATURE;
use super::expansion::Expansion;
use super::operation::{array_in, as_read};
use super::sort::{Array, is_array};
use crate::budget::{Budget, Limited};
use crate::formula::{
    AuxiliaryKind, Definition, Formula, Function, Part, Rewriter, Signature, Term, Var,
};
use crate::hash::fingerprint;

/// A formula without arrays, which has a model if and only if the one with them has.
pub struct Flattened {
    pub formula: Formula,
    /// By the function that stands for it: a symbol, or an application of a function into arrays.
    pub origins: BTreeMap<Function, Var>,
}

/// `None` if an array is bound, or is a field, an index or an argument.
pub fn as_functions(formula: &Formula, budget: &Budget) -> Limited<Option<Flattened>> {
    let expanded = Expansion::of_everything(budget).pass(formula, pointwise)?;
    let (free, mut origins) = (expanded.free_symbols(), BTreeMap::new());
    let mut applications = Rewriter::default();
    for cell in expanded.nodes().into_iter().filter_map(Part::into_var) {
        if is_array(&cell) || as_read(&cell).is_none() {
            continue;
        }
        let (mut root, mut terms, mut sorts) = (&cell, Vec::new(), Vec::new());
        while let Some((array, index)) = as_read(root) {
            terms.insert(0, index);
            sorts.insert(0, Array::of(array.sort()).index().clone());
            root = array;
        }
        let (name, identity) = match root.definition() {
            Definition::Apply(Function::Declared(own), arguments) => {
                terms.splice(..0, arguments);
                sorts.splice(..0, own.arguments.iter().cloned());
                (own.name.clone(), fingerprint(own))
            }
            _ if free.binary_search(root).is_ok() => {
                (root.name().unwrap_or_default().into(), fingerprint(root))
            }
            _ => return Ok(None),
        };
        let (serial, result) = (identity | 1 << 63, cell.sort().clone());
        let function =
            Function::Declared(Arc::new(Signature { serial, name, arguments: sorts, result }));
        let arguments = terms.into_iter().map(|term| applications.term(term)).collect();
        applications.replace_var(cell.clone(), Term::apply(&function, arguments));
        origins.insert(function, root.clone());
    }
    let formula = applications.formula(&expanded);
    Ok((!formula.has(FEATURE)).then_some(Flattened { formula, origins }))
}

fn pointwise(expansion: &mut Expansion, equation: &Var, sides: [&Var; 2]) -> Limited<Formula> {
    let [mut left, mut right] = sides.map(|side| Term::from(side.clone()));
    let (mut sort, mut indices) = (sides[0].sort(), Vec::new());
    while let Some(array) = sort.domain::<Array>() {
        let place = AuxiliaryKind::Component(indices.len() as u32);
        let index = equation.auxiliary(place, array.index().clone());
        left = expansion.read(array_in(&left), &index.clone().into())?;
        right = expansion.read(array_in(&right), &index.clone().into())?;
        indices.push(index);
        sort = array.element();
    }
    Ok(Formula::forall(indices, left.equals(&right)))
}
