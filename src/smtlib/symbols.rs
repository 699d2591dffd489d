//! Declared constants and functions, and the names by which replies refer to them.
//!
//! After `reset-assertions` a name can get a new meaning while a definition or an assertion still
//! holds its old symbol. That symbol then gets an alias, such as `x!0`, in the same scope. So every
//! symbol has a name that reads back as itself.

use std::cell::LazyCell;
use std::sync::Arc;

use super::{ByZero, Meaning, Scope};
use crate::formula::{Definition, Formula, Function, Part, Signature, Sort, Var, postorder};
use crate::hash::Set;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Declared {
    Constant(Var),
    Function(Arc<Signature>),
}

impl Declared {
    /// The symbol that `var` is or applies.
    pub fn at_head_of(var: &Var) -> Option<Declared> {
        match var.definition() {
            Definition::Symbol { .. } => Some(Declared::Constant(var.clone())),
            Definition::Apply(Function::Declared(signature), _) => {
                Some(Declared::Function(signature.clone()))
            }
            _ => None,
        }
    }

    /// The name that it was declared with, and its serial.
    fn identity(&self) -> (&str, u64) {
        match self {
            Declared::Function(signature) => (&signature.name, signature.serial),
            Declared::Constant(var) => match var.definition() {
                Definition::Symbol { name, serial, .. } => (name, *serial),
                _ => unreachable!("a constant is a symbol"),
            },
        }
    }

    pub fn is_declared_as(&self, name: &str) -> bool {
        self.identity().0 == name
    }

    /// Those of the arguments, and that of the result.
    pub fn sorts(&self) -> (&[Sort], &Sort) {
        match self {
            Declared::Constant(var) => (&[], var.sort()),
            Declared::Function(signature) => (&signature.arguments, &signature.result),
        }
    }
}

impl Meaning {
    pub(super) fn symbols(&self) -> Vec<Declared> {
        match self {
            Meaning::Constant(var) => vec![Declared::Constant(var.clone())],
            Meaning::Functions(all) => all.iter().cloned().map(Declared::Function).collect(),
            _ => Vec::new(),
        }
    }
}

impl From<Declared> for Meaning {
    fn from(symbol: Declared) -> Meaning {
        match symbol {
            Declared::Constant(var) => Meaning::Constant(var),
            Declared::Function(signature) => Meaning::Functions(vec![signature]),
        }
    }
}

impl Scope {
    /// The symbols that `name` stands for.
    pub(super) fn symbols(&self, name: &str) -> Vec<Declared> {
        match self.meaning(name) {
            Some(meaning) => meaning.symbols(),
            None => Vec::from_iter(ByZero::named(name).map(|f| Declared::Function(f.elsewhere()))),
        }
    }

    pub(super) fn declared_result_sorts(&self) -> impl Iterator<Item = &Sort> {
        self.meanings().filter_map(|(_, meaning)| match meaning {
            Meaning::Constant(var) => Some(var.sort()),
            Meaning::Functions(all) => Some(&all[0].result),
            _ => None,
        })
    }

    /// The name that `symbol` has, or else an unused one for it.
    pub(super) fn name_of(&self, symbol: &Declared) -> String {
        let is_taken = |name: &str| {
            self.meaning(name).is_some_and(|meaning| !meaning.symbols().contains(symbol))
        };
        let (own, serial) = symbol.identity();
        if !is_taken(own) {
            return own.into();
        }
        let mut alias = format!("{own}!{serial}");
        while is_taken(&alias) {
            alias.push('!');
        }
        alias
    }

    /// What a model or a script about `subject` lists, oldest first: every symbol under its own
    /// name, and those with an alias that `subject` mentions.
    pub(super) fn symbols_for(&self, subject: &Formula) -> Vec<(&str, Declared)> {
        let mentioned = LazyCell::new(|| {
            let vars = postorder([subject.into()], |_| true).into_iter().filter_map(Part::into_var);
            vars.filter_map(|var| Declared::at_head_of(&var)).collect::<Set<_>>()
        });
        let is_listed = |(name, symbol): &(&str, Declared)| {
            let (arguments, result) = symbol.sorts();
            (symbol.is_declared_as(name) || mentioned.contains(symbol))
                && arguments.iter().chain([result]).all(|sort| self.can_name(sort))
        };
        let all = self.meanings().flat_map(|(name, meaning)| {
            meaning.symbols().into_iter().map(move |symbol| (name, symbol))
        });
        all.filter(is_listed).collect()
    }
}
