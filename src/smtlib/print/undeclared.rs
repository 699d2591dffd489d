//! Names for symbols that no script declared, and so no scope has checked.

use super::words::writable;
use crate::formula::{Definition, Rewriter, Term, Var};
use crate::hash::Set;
use crate::smtlib::terms::Operator;

/// Renames each free symbol whose name is built in, cannot be written, or is another's too.
pub fn with_distinct_names(term: &Term) -> Term {
    let mut names = distinct_names(term.symbols());
    if names.len() == 0 { term.clone() } else { names.term(term) }
}

/// The same renaming, for several terms with these symbols.
pub fn distinct_names(mut misnamed: Vec<Var>) -> Rewriter {
    let mut taken = Set::default();
    misnamed.retain(|var| {
        let name = var.name().unwrap_or_default();
        Operator::is_fixed(name) || writable(name) != name || !taken.insert(name.to_string())
    });
    let mut rewriter = Rewriter::default();
    for var in misnamed {
        let Definition::Symbol { name, serial, sort } = var.definition() else { continue };
        let mut names = (1..).map(|suffix| format!("{}!{suffix}", writable(name)));
        let name = names.find(|name| taken.insert(name.clone())).expect("names do not run out");
        rewriter.replace_var(var.clone(), Var::symbol(name, *serial, sort.clone()).into());
    }
    rewriter
}
