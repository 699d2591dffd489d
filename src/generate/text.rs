//! The pieces that the families build their scripts from.

use std::fmt::Display;

use crate::hash::Set;
use crate::random::Random;

pub fn number(value: i64) -> String {
    if value < 0 { format!("(- {})", -value) } else { value.to_string() }
}

/// `(head parts...)`, or the part itself if there is only one.
pub fn chain(head: &str, parts: impl IntoIterator<Item = String>) -> String {
    match &parts.into_iter().collect::<Vec<_>>()[..] {
        [only] => only.clone(),
        parts => format!("({head} {})", parts.join(" ")),
    }
}

pub fn weighted_sum(terms: impl IntoIterator<Item = (i64, impl Display)>) -> String {
    let product = |(factor, term)| match factor {
        1 => format!("{term}"),
        _ => format!("(* {} {term})", number(factor)),
    };
    chain("+", terms.into_iter().map(product))
}

/// `prefix0`, `prefix1` and so on.
pub fn names(prefix: &str, count: usize) -> Vec<String> {
    (0..count).map(|index| format!("{prefix}{index}")).collect()
}

pub fn binders(names: &[String], sort: &str) -> String {
    names.iter().map(|name| format!("({name} {sort})")).collect::<Vec<_>>().join(" ")
}

pub fn nonzero(random: &mut Random, largest: i64) -> i64 {
    random.between(1, largest) * random.pick(&[-1, 1])
}

/// `count` different items, in random order.
pub fn sample<T: Clone>(random: &mut Random, items: &[T], count: usize) -> Vec<T> {
    let mut items = items.to_vec();
    random.shuffle(&mut items);
    items.truncate(count);
    items
}

/// The maximal cliques of a random k-tree on `0..size`. Each ends with the vertex that it adds.
pub fn k_tree(random: &mut Random, size: usize, width: usize) -> Vec<Vec<usize>> {
    let mut bags = vec![(0..=width).collect::<Vec<_>>()];
    for vertex in width + 1..size {
        let mut bag = random.pick(&bags).clone();
        bag.remove(random.below(width + 1));
        bag.push(vertex);
        bags.push(bag);
    }
    bags
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Logic {
    Linear,
    Integer,
    Nonlinear,
}

impl Logic {
    fn name_and_sort(self) -> (&'static str, &'static str) {
        match self {
            Logic::Linear => ("LRA", "Real"),
            Logic::Integer => ("LIA", "Int"),
            Logic::Nonlinear => ("NRA", "Real"),
        }
    }

    pub fn script(self, free: &[String], formula: &str) -> String {
        let (logic, sort) = self.name_and_sort();
        let mut script = format!("(set-logic {logic})\n");
        script.extend(free.iter().map(|name| format!("(declare-const {name} {sort})\n")));
        script + "(assert " + formula + ")\n(apply qe)\n"
    }
}

/// A conjunction from which all variables but the free ones are to go.
#[derive(Default)]
pub struct Projection {
    pub numbers: Vec<String>,
    pub booleans: Vec<String>,
    pub free: Vec<String>,
    pub conjuncts: Vec<String>,
}

impl Projection {
    pub fn new(numbers: Vec<String>, free: Vec<String>) -> Self {
        Self { numbers, free, ..Self::default() }
    }

    pub fn require(&mut self, conjunct: String) {
        self.conjuncts.push(conjunct);
    }

    /// Binders and conjuncts are shuffled, or the text would give a good order away.
    pub fn script(mut self, logic: Logic, random: &mut Random) -> String {
        let (_, sort) = logic.name_and_sort();
        let free: Set<&String> = self.free.iter().collect();
        let numbers = self.numbers.iter().filter(|name| !free.contains(name));
        let mut bound: Vec<String> = (numbers.map(|name| format!("({name} {sort})")))
            .chain(self.booleans.iter().map(|name| format!("({name} Bool)")))
            .collect();
        random.shuffle(&mut bound);
        random.shuffle(&mut self.conjuncts);
        let mut formula = chain("and", self.conjuncts.iter().map(|part| format!("\n  {part}")));
        if !bound.is_empty() {
            formula = format!("(exists ({}) {formula})", bound.join(" "));
        }
        logic.script(&self.free, &formula.replace(" \n", "\n"))
    }
}
