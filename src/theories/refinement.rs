//! The theories' reasoners together, beside one search.
//!
//! Values are built from the inside out, by the rank of their sorts, so a theory sees the values of
//! its indices and fields and needs to know no other theory. Equations between theories are made
//! only where values call for them (de Moura and Bjorner 2008).

use std::collections::BTreeMap;

use super::{ALL, Candidate, Reasoner};
use crate::budget::{Budget, Limited};
use crate::formula::{Definition, Features, Formula, Function, Term, Var};
use crate::hash::{Map, Set};

#[derive(Default)]
pub struct Refinement {
    /// By the theory's place in [`ALL`], from its first term on.
    reasoners: BTreeMap<usize, Box<dyn Reasoner>>,
    known: Set<Var>,
    undefined: Vec<Var>,
    /// By rank, and the place of the theory.
    elements: BTreeMap<(usize, usize), Vec<Var>>,
}

/// The theories that `term` concerns.
fn owners(term: &Var) -> Features {
    term.sort().theory()
        | match (term.definition(), term.sides()) {
            (Definition::Apply(Function::Theory(operator), _), _) => operator.theory(),
            (_, Some([side, _])) => side.sort().theory(),
            _ => Features::NONE,
        }
}

impl Refinement {
    /// Whether no theory has a term.
    pub fn is_idle(&self) -> bool {
        self.known.is_empty()
    }

    /// Takes note of a term that has reached the search.
    pub fn add(&mut self, term: &Var) {
        if term.features().has(Features::THEORY)
            && owners(term) != Features::NONE
            && self.known.insert(term.clone())
        {
            self.undefined.push(term.clone());
        }
    }

    /// The lemmas about the terms added since the last call. Without any, each term is defined.
    pub fn definitions(&mut self, budget: &Budget) -> Limited<Vec<Formula>> {
        // A stop must lose none of them.
        let (mut lemmas, mut elements) = (Vec::new(), Vec::new());
        for term in &self.undefined {
            budget.spend(2)?;
            for (place, theory) in ALL.iter().enumerate() {
                if owners(term).has(theory.feature()) {
                    let reasoner = self.reasoners.entry(place).or_insert_with(|| theory.reasoner());
                    lemmas.extend(reasoner.define(term, budget)?);
                }
                if term.sort().theory() == theory.feature() {
                    elements.push(((term.sort().rank(), place), term.clone()));
                }
            }
        }
        self.undefined.clear();
        elements.into_iter().for_each(|(key, var)| self.elements.entry(key).or_default().push(var));
        lemmas.retain(|lemma| !lemma.is_true());
        Ok(lemmas)
    }

    /// Gives each element its value, or else returns lemmas that rule the candidate out.
    pub fn complete(
        &mut self,
        candidate: &mut Candidate,
        budget: &Budget,
    ) -> Limited<Vec<Formula>> {
        budget.spend(2 * self.known.len() as u64)?;
        for ((_, place), terms) in &self.elements {
            let reasoner = self.reasoners.get_mut(place).expect("it has defined these terms");
            let lemmas = reasoner.complete(terms, candidate, budget)?;
            if !lemmas.is_empty() {
                return Ok(lemmas);
            }
            // An equation that only congruence knows of has not been given its meaning yet.
            let mut first = Map::default();
            let value = |var: &Var| candidate.value(&Term::Element(var.clone()));
            for term in terms {
                let other = *first.entry(candidate.class(term)).or_insert(term);
                if value(other) != value(term) {
                    let equation = Term::Bool(other.same_as(term));
                    let var = equation.as_any_var().expect("the terms differ");
                    self.undefined.extend(self.known.insert(var.clone()).then(|| var.clone()));
                }
            }
            if !self.undefined.is_empty() {
                break;
            }
        }
        if self.undefined.is_empty() {
            Ok(candidate.incongruences())
        } else {
            self.definitions(budget)
        }
    }
}
