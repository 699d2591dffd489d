//! Terms for bound variables, in the layout of a model.

use super::words::writable;
use super::{Connectives, Symbol};
use crate::formula::{Definition, Function, Part, Rewriter, Term, Var, postorder};
use crate::hash::Set;
use crate::smtlib::terms::Operator;
use crate::smtlib::{Cause, Meaning, Scope, Typed};

/// A `define-fun` for each variable, in order. `scope` is left as it was.
///
/// A variable keeps its name unless that is built in or a datatype's, or the reply needs it for
/// another symbol. It then gets a suffix, such as `!1`.
pub fn definitions(list: &[(Var, Term)], scope: &mut Scope) -> Result<String, Cause> {
    let mut taken = names_of_free_symbols(list);
    let own: Set<_> = list.iter().filter_map(|(var, _)| var.name()).collect();
    let (mark, mut renamed, mut symbols) = (scope.mark(), None::<Rewriter>, Vec::new());
    for (var, _) in list {
        let Definition::Symbol { name, serial, sort } = var.definition() else {
            unreachable!("a bound variable is a symbol")
        };
        let mut symbol = var.clone();
        let is_reserved =
            Operator::is_fixed(name) || matches!(scope.meaning(name), Some(Meaning::Members(_)));
        if is_reserved || writable(name) != **name || !taken.insert(name.to_string()) {
            let mut names = (1..).map(|suffix| format!("{}!{suffix}", writable(name)));
            let is_new = |name: &String| {
                scope.is_unknown(name) && !own.contains(&**name) && taken.insert(name.clone())
            };
            symbol = Var::symbol(names.find(is_new).expect("names last"), *serial, sort.clone());
            renamed.get_or_insert_default().replace_var(var.clone(), symbol.clone().into());
        }
        scope.define(symbol.name().unwrap_or_default(), Meaning::Constant(symbol.clone()));
        symbols.push(symbol);
    }
    let lines = symbols.iter().zip(list).map(|(symbol, (_, term))| {
        let term = renamed.as_mut().map_or_else(|| term.clone(), |renamed| renamed.term(term));
        let body =
            super::term(&Typed { sort: symbol.sort().clone(), term }, Connectives::Any, scope)?;
        let (name, sort) = (Symbol(symbol.name().unwrap_or_default()), symbol.sort());
        Ok(format!("  (define-fun {name} () {sort}\n    {body})\n"))
    });
    let lines: Result<String, Cause> = lines.collect();
    scope.forget_since(mark);
    Ok(format!("(\n{})", lines?))
}

fn names_of_free_symbols(list: &[(Var, Term)]) -> Set<String> {
    let defined: Set<_> = list.iter().map(|(var, _)| var).collect();
    let parts = postorder(list.iter().flat_map(|(_, term)| term.parts()), |_| true);
    let free = parts.iter().filter_map(Part::as_var).filter(|var| !defined.contains(var));
    let names = free.filter_map(|var| match var.definition() {
        Definition::Apply(Function::Declared(signature), _) => Some(&*signature.name),
        _ => var.name(),
    });
    names.map(String::from).collect()
}
