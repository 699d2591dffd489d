//! What a script has declared and defined so far.

use std::sync::Arc;

use super::print::Symbol;
use super::terms::Operator;
use super::{Cause, Expr, Name, SortMeaning, Tree, Typed};
use crate::formula::{Signature, Sort, Var};
use crate::hash::Map;
use crate::theories::datatypes::Member;

pub enum Meaning {
    Constant(Var),
    /// Several if the name is overloaded, and then their arguments differ.
    Functions(Vec<Arc<Signature>>),
    /// A `define-fun` without parameters.
    Defined(Typed),
    /// A term with a `:named` attribute.
    Named(Typed),
    Macro(Macro),
    /// Constructors, testers or selectors: several if datatypes share the name.
    Members(Vec<Member>),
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

    /// Whether some name has two entries.
    pub fn hides_any(&self) -> bool {
        self.latest.len() < self.entries.len()
    }

    /// Whether an entry from `horizon` on hides a meaning that `name` had before it.
    fn has_replaced(&self, name: &str, horizon: usize, is_built_in: bool) -> bool {
        self.latest.get(name).is_some_and(|&index| index >= horizon)
            && (is_built_in || self.find(name, horizon).is_some())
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
    overloads: usize,
}

#[derive(Default)]
pub struct Scope {
    pub(super) terms: Table<Meaning>,
    pub(super) sorts: Table<SortMeaning>,
    overloads: Table<()>,
    /// The definitions whose value is `true` or `false`, by their places in `terms`.
    folded: Vec<(usize, Macro)>,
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
            // An alias gives way, since the script did not choose it.
            Some(rival) if rival.symbols().iter().any(|old| !old.is_declared_as(name)) => {
                return Ok(());
            }
            Some(_) => "is already declared",
        };
        Err(Cause::Name(format!("invalid declaration, '{}' {fault}", Symbol(name))))
    }

    /// Notes that a second declaration of `name` was refused. z3 would have kept both.
    pub fn note_overload(&mut self, name: &str) {
        self.overloads.add(name, ());
    }

    pub fn is_overloaded(&self, name: &str) -> bool {
        self.overloads.find(name, usize::MAX).is_some()
    }

    /// The name has passed [`Scope::check_unused`]. A symbol that it stood for gets an alias.
    pub fn define(&mut self, name: &str, meaning: Meaning) {
        let (mut hidden, kept) = (self.symbols(name), meaning.symbols());
        hidden.retain(|old| !kept.contains(old));
        self.terms.add(name, meaning);
        for symbol in hidden {
            self.terms.add(&self.name_of(&symbol), symbol.into());
        }
    }

    /// Keeps the text of the next definition, whose value says nothing of its binders.
    pub fn note_folded(&mut self, definition: Macro) {
        self.folded.push((self.terms.entries.len(), definition));
    }

    pub(super) fn folded_at(&self, place: usize) -> Option<&Macro> {
        Some(&self.folded[self.folded.binary_search_by_key(&place, |own| own.0).ok()?].1)
    }

    /// The name has passed [`Scope::check_unused`] or [`Scope::can_overload`].
    pub fn declare(&mut self, name: &str, arguments: Vec<Sort>, result: Sort) {
        let serial = self.serial;
        self.serial += 1;
        let mut old = self.meaning(name).map_or(Vec::new(), Meaning::symbols);
        old.retain(|old| old.is_declared_as(name) && old.sorts() == (&arguments[..], &result));
        let mut meaning = match old.pop() {
            // A stale name that is declared as before stays the same symbol.
            Some(old) => old.into(),
            _ if arguments.is_empty() => Meaning::Constant(Var::symbol(name, serial, result)),
            _ => Meaning::Functions(vec![
                Signature { serial, name: name.into(), arguments, result }.into(),
            ]),
        };
        if let (Meaning::Functions(new), Some(namesakes)) = (&mut meaning, self.namesakes(name)) {
            new.splice(..0, namesakes.iter().cloned());
        }
        self.define(name, meaning);
    }

    /// The functions that the script has declared under this name, unless that is stale.
    fn namesakes(&self, name: &str) -> Option<&[Arc<Signature>]> {
        match self.terms.rival(name)? {
            Meaning::Functions(all) if *all[0].name == *name => Some(all),
            _ => None,
        }
    }

    /// Whether a function on these sorts can share its name with those declared so far, as in z3.
    pub fn can_overload(&self, name: &str, arguments: &[Sort]) -> bool {
        let differ = |all: &[Arc<Signature>]| all.iter().all(|old| old.arguments != arguments);
        !arguments.is_empty() && self.namesakes(name).is_some_and(differ)
    }

    pub fn mark(&self) -> Mark {
        let (terms, sorts) = (self.terms.entries.len(), self.sorts.entries.len());
        Mark { terms, sorts, overloads: self.overloads.entries.len() }
    }

    pub fn forget_since(&mut self, mark: Mark) {
        self.terms.truncate(mark.terms);
        self.folded.truncate(self.folded.partition_point(|own| own.0 < mark.terms));
        self.sorts.truncate(mark.sorts);
        self.overloads.truncate(mark.overloads);
    }

    /// Whether a name in `text` had a meaning at `mark`, and has been given one again.
    pub fn has_redefined(&self, text: Expr, mark: Mark) -> bool {
        text.subtree().filter_map(Expr::as_symbol).any(|name| {
            let is_built_in = Operator::named(name).is_some();
            self.terms.has_replaced(name, mark.terms, is_built_in)
                || self.sorts.has_replaced(name, mark.sorts, false)
        })
    }

    /// Lets every name be declared again. `reset-assertions` keeps declarations in z3 and drops
    /// them in the standard; this serves the clients of both.
    pub fn make_stale(&mut self) {
        self.terms.stale = self.terms.entries.len();
        self.sorts.stale = self.sorts.entries.len();
    }
}
