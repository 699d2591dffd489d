//! What a script has declared and defined so far.

use std::sync::Arc;

use super::print::Symbol;
use super::terms::Operator;
use super::{Cause, Name, SortMeaning, Tree, Typed};
use crate::formula::{Signature, Sort, Var};
use crate::hash::Map;

pub enum Meaning {
    Constant(Var),
    Function(Arc<Signature>),
    /// A `define-fun` without parameters.
    Defined(Typed),
    /// A term with a `:named` attribute.
    Named(Typed),
    Macro(Macro),
    /// Its declaration was refused, and so is each use.
    Refused(Cause),
}

/// A `define-fun` with parameters. It is built anew from its text at each use, which gives its
/// binders symbols of their own.
pub struct Macro {
    pub parameters: Vec<(Name, Sort)>,
    pub result: Sort,
    /// The whole command, whose last item is the body.
    pub command: Arc<Tree>,
}

struct Entry<T> {
    name: Arc<str>,
    meaning: T,
    /// The earlier entry of the same name.
    hides: Option<usize>,
}

/// Names in the order of their declaration.
pub(super) struct Table<T> {
    entries: Vec<Entry<T>>,
    latest: Map<Arc<str>, usize>,
    /// The entries before this one may be declared again.
    stale: usize,
}

impl<T> Default for Table<T> {
    fn default() -> Self {
        Table { entries: Vec::new(), latest: Map::default(), stale: 0 }
    }
}

impl<T> Table<T> {
    /// The latest meaning of `name` among the first `horizon` entries, and its index.
    pub fn find(&self, name: &str, horizon: usize) -> Option<(usize, &T)> {
        let mut index = *self.latest.get(name)?;
        while index >= horizon {
            index = self.entries[index].hides?;
        }
        Some((index, &self.entries[index].meaning))
    }

    /// The meaning that a new declaration of `name` would clash with.
    pub fn rival(&self, name: &str) -> Option<&T> {
        self.find(name, usize::MAX).filter(|found| found.0 >= self.stale).map(|found| found.1)
    }

    pub fn in_force(&self) -> impl Iterator<Item = (&str, &T)> {
        let entries = self.entries.iter().enumerate();
        let latest = entries.filter(|(index, entry)| self.latest[&entry.name] == *index);
        latest.map(|(_, entry)| (&*entry.name, &entry.meaning))
    }

    pub fn add(&mut self, name: &str, meaning: T) {
        let name = Arc::<str>::from(name);
        let hides = self.latest.insert(name.clone(), self.entries.len());
        self.entries.push(Entry { name, meaning, hides });
    }

    fn truncate(&mut self, length: usize) {
        for entry in self.entries.drain(length.min(self.entries.len())..).rev() {
            match entry.hides {
                Some(index) => self.latest.insert(entry.name, index),
                None => self.latest.remove(&entry.name),
            };
        }
        self.stale = self.stale.min(length);
    }
}

/// A point to which [`Scope::forget_since`] returns.
#[derive(Clone, Copy)]
pub struct Mark {
    terms: usize,
    sorts: usize,
}

#[derive(Default)]
pub struct Scope {
    pub(super) terms: Table<Meaning>,
    pub(super) sorts: Table<SortMeaning>,
    /// The serial of the next symbol.
    pub(super) serial: u64,
}

impl Scope {
    pub fn meaning(&self, name: &str) -> Option<&Meaning> {
        self.terms.find(name, usize::MAX).map(|found| found.1)
    }

    /// Whether the name is neither declared nor built in.
    pub fn is_unknown(&self, name: &str) -> bool {
        self.meaning(name).is_none() && !Operator::is_fixed(name) && Operator::named(name).is_none()
    }

    /// Every name in force, oldest first.
    pub fn meanings(&self) -> impl Iterator<Item = (&str, &Meaning)> {
        self.terms.in_force()
    }

    pub fn check_unused(&self, name: &str) -> Result<(), Cause> {
        let fault = match self.terms.rival(name) {
            _ if Operator::is_fixed(name) => "is built in",
            None | Some(Meaning::Refused(_)) => return Ok(()),
            Some(_) => "is already declared",
        };
        Err(Cause::Name(format!("invalid declaration, '{}' {fault}", Symbol(name))))
    }

    /// The name has passed [`Scope::check_unused`].
    pub fn define(&mut self, name: &str, meaning: Meaning) {
        self.terms.add(name, meaning);
    }

    /// The name has passed [`Scope::check_unused`].
    pub fn declare(&mut self, name: &str, arguments: Vec<Sort>, result: Sort) {
        let serial = self.serial;
        self.serial += 1;
        let meaning = match self.meaning(name) {
            // A stale name that is declared as before stays the same symbol.
            Some(Meaning::Constant(old)) if arguments.is_empty() && *old.sort() == result => {
                Meaning::Constant(old.clone())
            }
            Some(Meaning::Function(old)) if old.arguments == arguments && old.result == result => {
                Meaning::Function(old.clone())
            }
            _ if arguments.is_empty() => Meaning::Constant(Var::symbol(name, serial, result)),
            _ => {
                Meaning::Function(Signature { serial, name: name.into(), arguments, result }.into())
            }
        };
        self.define(name, meaning);
    }

    pub fn mark(&self) -> Mark {
        Mark { terms: self.terms.entries.len(), sorts: self.sorts.entries.len() }
    }

    pub fn forget_since(&mut self, mark: Mark) {
        self.terms.truncate(mark.terms);
        self.sorts.truncate(mark.sorts);
    }

    /// Lets every name be declared again. `reset-assertions` keeps declarations in z3 and drops
    /// them in the standard; this serves the clients of both.
    pub fn make_stale(&mut self) {
        self.terms.stale = self.terms.entries.len();
        self.sorts.stale = self.sorts.entries.len();
    }
}
