//! Formulas, terms and models as standard SMT-LIB.
//!
//! [`translate`] turns formulas into a [`document`], a graph of S-expressions, which is then
//! written out with a `let` for whatever is shared.

mod atoms;
mod datatypes;
mod definitions;
mod document;
mod folding;
mod items;
mod linear;
mod model;
mod regions;
#[cfg(test)]
mod tests;
mod translate;
mod undeclared;
mod words;

pub use definitions::definitions;
pub use model::{Decimals, model, unwritten, value, values};
pub use undeclared::{distinct_names, with_distinct_names};
pub use words::{Quoted, writable};

pub use crate::formula::Symbol;

use super::{Cause, Scope, Typed};
use crate::formula::{Formula, Part, Sort, Term, postorder};
use translate::Translator;

/// How a goal's lines may outgrow their shared graph before they are printed as one term.
const MAX_REPETITION: usize = 4;
const SMALL_GOAL: usize = 2_000;

/// Which connectives a formula may be written with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Connectives {
    /// `ite` and Boolean `=` too, where they are shorter.
    Any,
    /// Only `and`, `or` and quantifiers, with `not` on atoms.
    NegationNormal,
}

/// A name that the text binds differs from every name in `scope`.
pub fn term(term: &Typed, connectives: Connectives, scope: &Scope) -> Result<String, Cause> {
    if let Term::Bool(formula) = &term.term
        && let Some(lines) = linear::constraints(formula, scope)
    {
        return Ok(format!("(and {})", lines.join(" ")));
    }
    let mut translator = Translator::new(&term.term, connectives, scope);
    let root = translator.term(&term.term, &term.sort)?;
    Ok(translator.document.write(root).0)
}

/// The conjuncts, each as a term of its own. `true` has none.
pub fn conjuncts(
    formula: &Formula,
    connectives: Connectives,
    scope: &Scope,
) -> Result<Vec<String>, Cause> {
    if formula.is_true() {
        return Ok(Vec::new());
    }
    if let Some(lines) = linear::constraints(formula, scope) {
        return Ok(lines);
    }
    let whole = Typed::from(formula.clone());
    let mut translator = Translator::new(&whole.term, connectives, scope);
    let root = translator.term(&whole.term, &whole.sort)?;
    let document = translator.document;
    // A `let` cannot span lines, so each line repeats what it shares with another.
    let mut allowance = SMALL_GOAL + MAX_REPETITION * document.size();
    let mut lines = Vec::new();
    for conjunct in document.conjuncts(root) {
        let (line, size) = document.write(conjunct);
        match allowance.checked_sub(size) {
            Some(rest) => allowance = rest,
            None => return Ok(vec![document.write(root).0]),
        }
        lines.push(line);
    }
    Ok(lines)
}

/// The commands that declare what `scope` and `goal` have, a line each.
pub fn declarations(scope: &Scope, goal: &Formula) -> Result<String, Cause> {
    let mut vars = postorder([goal.into()], |_| true).into_iter().filter_map(Part::into_var);
    if let Some(var) = vars.find(|var| !scope.can_name(var.sort())) {
        return Err(lost_sort(var.sort()));
    }
    let sorts = scope
        .declared_sorts()
        .map(|(name, arity)| format!("(declare-sort {} {arity})\n", Symbol(name)));
    let functions = scope.symbols_for(goal).into_iter().map(|(name, symbol)| {
        let (arguments, result) = symbol.sorts();
        let arguments: Vec<_> = arguments.iter().map(Sort::to_string).collect();
        format!("(declare-fun {} ({}) {result})\n", Symbol(name), arguments.join(" "))
    });
    let datatypes = scope.families().into_iter().map(datatypes::declaration);
    Ok(sorts.chain(datatypes).chain(functions).collect())
}

fn lost_sort(sort: &Sort) -> Cause {
    Cause::State(format!("the reply needs the sort {sort}, whose name has a new meaning"))
}
