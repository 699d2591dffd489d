//! The one term for each value: stores over a constant array, with the greatest index outermost.
//!
//! The constant is the most frequent element, or the least of those, and no store writes it.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::operation::{Chain, Role, as_constant, as_store, constant};
use super::sort::Array;
use crate::budget::unwind::checkpoint;
use crate::formula::{INEXHAUSTIBLE, Sort, Value, Var};

/// An array's value, in any form.
pub struct Table {
    pub default: Value,
    pub entries: BTreeMap<Value, Value>,
}

impl Table {
    pub fn filled(default: Value) -> Table {
        Table { default, entries: BTreeMap::new() }
    }

    pub fn into_value(mut self, sort: &Sort) -> Value {
        let array = Array::of(sort);
        let size = array.index().size(INEXHAUSTIBLE);
        if 2 * self.entries.len() as u64 >= size {
            let mut counts = BTreeMap::<_, usize>::new();
            for index in (0..size).map(|place| array.index().member(place)) {
                let element = self.entries.entry(index).or_insert_with(|| self.default.clone());
                *counts.entry(element.clone()).or_default() += 1;
            }
            let usual = counts.into_iter().min_by_key(|(_, count)| Reverse(*count));
            self.default = usual.expect("a sort has a value").0;
        }
        self.onto(constant(sort, self.default.to_term(array.element())))
    }

    /// `base` has the same default, and only lower indices.
    fn onto(&self, base: Var) -> Value {
        let sort = base.sort().clone();
        let (array, store) = (Array::of(&sort), Role::Store.at(&sort));
        let entries = self.entries.iter().filter(|(_, element)| **element != self.default);
        Value::Ground(entries.fold(base, |base, (index, element)| {
            checkpoint();
            let (index, element) = (index.to_term(array.index()), element.to_term(array.element()));
            Var::application(store.clone(), vec![base.into(), index, element])
        }))
    }
}

fn default_of(mut array: &Var) -> Value {
    while let Some((base, ..)) = as_store(array) {
        array = base;
    }
    Value::from_term(as_constant(array).expect("a value starts from a constant array"))
}

pub fn read(array: &Var, index: &Value) -> Value {
    let (wanted, mut base) = (index.to_term(Array::of(array.sort()).index()), array);
    while let Some((inner, written, element)) = as_store(base) {
        if *written == wanted {
            return Value::from_term(element);
        }
        base = inner;
    }
    default_of(base)
}

pub fn write(array: &Var, index: &Value, element: &Value) -> Value {
    let length = Chain::of(array).writes.len() as u64;
    let keeps_default = 2 * (length + 1) < Array::of(array.sort()).index().size(INEXHAUSTIBLE);
    let is_rebuilt = |store: &Var| {
        !keeps_default || as_store(store).is_some_and(|own| Value::from_term(own.1) >= *index)
    };
    let Chain { base, writes } = Chain::peel(array, is_rebuilt);
    let entries = writes.iter().map(|(at, own)| (Value::from_term(at), Value::from_term(own)));
    let mut table = Table { default: default_of(base), entries: entries.collect() };
    table.entries.insert(index.clone(), element.clone());
    if keeps_default { table.onto(base.clone()) } else { table.into_value(array.sort()) }
}
