//! Model-based projection (Komuravelli, Gurfinkel and Chaki 2014). Each model that the answer does
//! not yet cover gives a cube, from which the words go by exact rules, or else by a term that the
//! model selects.

use super::cases::by_equations;
use super::rules::first_step;
use super::selection::{cube, select};
use super::unknown::Unknown;
use crate::budget::{Budget, Limited};
use crate::formula::{Formula, Model, Var};
use crate::stats::Counter;
use crate::theories::{Engines, Search};

/// Keeps what it has found, so that a run that was stopped can go on.
pub struct Projection<'a> {
    words: &'a [Var],
    body: &'a Formula,
    engines: &'a dyn Engines,
    search: Option<Box<dyn Search>>,
    cubes: Vec<Formula>,
}

impl<'a> Projection<'a> {
    pub fn new(words: &'a [Var], body: &'a Formula, engines: &'a dyn Engines) -> Self {
        Projection { words, body, engines, search: None, cubes: Vec::new() }
    }

    pub fn run(&mut self, budget: &Budget) -> Limited<Formula> {
        let search = self.search.get_or_insert_with(|| self.engines.search(self.body));
        while let Some(model) = search.next_model(budget)? {
            budget.stats().add(Counter::Implicants, 1);
            let found = project(self.words.to_vec(), self.body.clone(), model, budget)?;
            search.exclude(&found);
            self.cubes.push(found);
        }
        Ok(Formula::or(self.cubes.clone()))
    }
}

/// Holds in the model, and implies `exists words. formula`.
fn project(
    mut words: Vec<Var>,
    mut formula: Formula,
    mut model: Model,
    budget: &Budget,
) -> Limited<Formula> {
    loop {
        budget.spend(5 * formula.nodes().len() as u64)?;
        debug_assert_eq!(model.holds(&formula), Some(true));
        formula = cube(&formula, &words, &model);
        let occurring = formula.free_symbols();
        words.retain(|word| occurring.binary_search(word).is_ok());
        let Some(last) = words.last() else { return Ok(formula) };
        let x = Unknown::new(last);
        formula = if let Some(step) = first_step(&words, &formula, budget)? {
            let value = |(name, term): &(Var, Var)| {
                Some((name.clone(), model.value(&term.clone().into())?))
            };
            let values: Vec<_> = step.successors.iter().filter_map(value).collect();
            model.symbols.extend(values);
            step.take(&mut words)
        } else if let Some(cases) = by_equations(&x, &formula) {
            Formula::or(cases)
        } else {
            x.replaced(&formula, &select(&x, &formula, &model, budget)?)
        };
    }
}
