//! `select`, `store` and `const` as operators, and chains of stores.

use std::fmt;

use super::sort::Array;
use super::{FEATURE, values};
use crate::formula::{Features, Function, Operator, Sort, Term, Value, Var};
use crate::hash::Set;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Role {
    Select,
    Store,
    Constant,
}

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Operation {
    role: Role,
    /// That of the array.
    sort: Sort,
}

impl Role {
    pub fn at(self, sort: &Sort) -> Function {
        Function::of(Operation { role: self, sort: sort.clone() })
    }

    fn arguments_in(self, term: &Var) -> Option<&[Term]> {
        term.applies::<Operation>().filter(|(own, _)| own.role == self).map(|found| found.1)
    }
}

pub fn select(array: &Var, index: &Term) -> Term {
    Term::apply(&Role::Select.at(array.sort()), vec![array.clone().into(), index.clone()])
}

/// The read as it stands. [`select`] would rewrite it.
pub fn plain_select(array: &Var, index: &Term) -> Term {
    Var::application(Role::Select.at(array.sort()), vec![array.clone().into(), index.clone()])
        .into()
}

pub fn store(array: &Var, index: &Term, value: &Term) -> Var {
    let arguments = vec![array.clone().into(), index.clone(), value.clone()];
    array_in(&Term::apply(&Role::Store.at(array.sort()), arguments)).clone()
}

pub fn constant(sort: &Sort, element: Term) -> Var {
    Var::application(Role::Constant.at(sort), vec![element])
}

pub fn array_in(term: &Term) -> &Var {
    term.as_var().expect("it is an array")
}

/// The array and the index, if `term` is a `select`.
pub fn as_read(term: &Var) -> Option<(&Var, &Term)> {
    Role::Select.arguments_in(term).map(|own| (array_in(&own[0]), &own[1]))
}

/// The array, the index and the value, if `term` is a `store`.
pub fn as_store(term: &Var) -> Option<(&Var, &Term, &Term)> {
    Role::Store.arguments_in(term).map(|own| (array_in(&own[0]), &own[1], &own[2]))
}

/// The element, if `term` is a constant array.
pub fn as_constant(term: &Var) -> Option<&Term> {
    Role::Constant.arguments_in(term).map(|own| &own[0])
}

/// An array, as stores over a base.
pub struct Chain<'a> {
    pub base: &'a Var,
    /// Each index with its value, outermost first.
    pub writes: Vec<(&'a Term, &'a Term)>,
}

impl<'a> Chain<'a> {
    pub fn of(array: &'a Var) -> Chain<'a> {
        Chain::peel(array, |_| true)
    }

    /// Takes off the outer stores that are `wanted`.
    pub fn peel(mut base: &'a Var, mut wanted: impl FnMut(&Var) -> bool) -> Chain<'a> {
        let mut writes = Vec::new();
        while let Some((inner, index, value)) = as_store(base).filter(|_| wanted(base)) {
            writes.push((index, value));
            base = inner;
        }
        Chain { base, writes }
    }

    /// The stores of each above the first array that they share, if there is one, or else all.
    pub fn parted([left, right]: [&'a Var; 2]) -> [Chain<'a>; 2] {
        let below: Set<_> =
            std::iter::successors(Some(left), |array| Some(as_store(array)?.0)).collect();
        let theirs = Chain::peel(right, |store| !below.contains(store));
        [Chain::peel(left, |store| store != theirs.base), theirs]
    }

    /// The same stores over another base.
    pub fn over(&self, base: &Var) -> Var {
        self.writes.iter().rev().fold(base.clone(), |array, (at, value)| store(&array, at, value))
    }

    /// Innermost first.
    pub fn indices(&self) -> impl Iterator<Item = &'a Term> {
        self.writes.iter().rev().map(|write| write.0)
    }
}

/// Passes the stores at indices that are plainly others.
fn rewrite_select(array: &Var, index: &Term) -> Option<Term> {
    let mut base = array;
    while let Some((inner, written, value)) = as_store(base) {
        let same = written.equals(index);
        if same.is_true() {
            return Some(value.clone());
        }
        if !same.is_false() {
            break;
        }
        base = inner;
    }
    as_constant(base).cloned().or_else(|| (base != array).then(|| plain_select(base, index)))
}

/// Drops a store that the next one hides, and one that changes nothing.
fn rewrite_store(array: &Var, index: &Term, value: &Term) -> Option<Term> {
    let base = as_store(array).filter(|hidden| hidden.1 == index).map_or(array, |hidden| hidden.0);
    if value.as_any_var().and_then(as_read) == Some((base, index))
        || as_constant(base) == Some(value)
    {
        return Some(base.clone().into());
    }
    (base != array).then(|| {
        let arguments = vec![base.clone().into(), index.clone(), value.clone()];
        Var::application(Role::Store.at(base.sort()), arguments).into()
    })
}

impl Operator for Operation {
    fn theory(&self) -> Features {
        FEATURE
    }

    fn arguments(&self) -> Vec<Sort> {
        let array = Array::of(&self.sort);
        let all = [&self.sort, array.index(), array.element()];
        let own = match self.role {
            Role::Select => &all[..2],
            Role::Store => &all[..],
            Role::Constant => &all[2..],
        };
        own.iter().copied().cloned().collect()
    }

    fn result(&self) -> &Sort {
        if self.role == Role::Select { Array::of(&self.sort).element() } else { &self.sort }
    }

    fn rewrite(&self, arguments: &[Term]) -> Option<Term> {
        match self.role {
            Role::Select => rewrite_select(array_in(&arguments[0]), &arguments[1]),
            Role::Store => rewrite_store(array_in(&arguments[0]), &arguments[1], &arguments[2]),
            Role::Constant => None,
        }
    }

    fn evaluate(&self, arguments: &[Value]) -> Option<Value> {
        Some(match (self.role, arguments) {
            (Role::Select, [Value::Ground(array), index]) => values::read(array, index),
            (Role::Store, [Value::Ground(array), index, value]) => {
                values::write(array, index, value)
            }
            (Role::Constant, [element]) => {
                values::Table::filled(element.clone()).into_value(&self.sort)
            }
            _ => unreachable!("the first argument is an array's value"),
        })
    }

    fn obstacle(&self) -> &'static str {
        match self.role {
            Role::Select => "a select, at an index that no equation or small range fixes",
            Role::Store => "a store, in an equation that cannot be solved for it",
            Role::Constant => "a constant array, in an equation that cannot be solved for it",
        }
    }
}

impl fmt::Display for Operation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.role {
            Role::Select => write!(out, "select"),
            Role::Store => write!(out, "store"),
            Role::Constant => write!(out, "(as const {})", self.sort),
        }
    }
}
