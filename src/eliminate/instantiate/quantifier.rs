//! One quantifier, and the terms to instantiate it with.

use std::collections::BTreeMap;

use super::axioms::as_application;
use super::ground_terms::GroundTerms;
use super::matching::Patterns;
use super::selection::select;
use crate::algebra::Real;
use crate::eliminate::prepare::scopes::open_existentials;
use crate::formula::{Evaluation, Formula, Model, Part, Poly, Term, Value, Var, postorder};

/// `exists vars. body`. It is an axiom where it must be false: then `body` is a counterexample's.
pub struct Quantifier {
    pub formula: Formula,
    pub vars: Vec<Var>,
    pub body: Formula,
    pub patterns: Patterns,
}

impl Quantifier {
    /// Of an unsigned quantifier. The `exists` inside it join it where they can.
    pub fn new(formula: Formula) -> Quantifier {
        let (inner, body) = open_existentials(&formula.body());
        let vars = [formula.binders(), &inner].concat();
        Quantifier { patterns: Patterns::new(&vars, &body), formula, vars, body }
    }

    pub fn at(&self, terms: impl IntoIterator<Item = Term>) -> Formula {
        self.body.substitute(self.vars.iter().cloned().zip(terms))
    }

    /// The largest parts of the body that are not open.
    pub fn ground_parts(&self) -> Vec<Part> {
        let mut ground = Vec::new();
        postorder([(&self.body).into()], |part| {
            ground.extend((!self.patterns.is_open(part)).then(|| part.clone()));
            self.patterns.is_open(part)
        });
        ground
    }

    /// The values that a variable is compared with.
    pub fn thresholds(&self, evaluation: &mut Evaluation) -> Vec<Real> {
        let atoms = self.body.nodes().into_iter().filter_map(Part::into_formula);
        let sides = atoms.filter_map(|atom| Some(atom.as_atom()?.0.clone()));
        let threshold = |side: Poly| {
            let var = self
                .patterns
                .unknown_in(&Term::Number(side.clone()))
                .filter(|v| v.is_symbol())?
                .clone();
            let factor = side.linear_coefficient(&var)?.reciprocal();
            Some(evaluation.real(&(Poly::from(var) - side.scale(&factor))))
        };
        sides.filter_map(threshold).collect()
    }

    /// By their values, the terms that would put `var` where a ground application has an argument.
    fn candidates(&self, var: &Var, terms: &GroundTerms) -> BTreeMap<Value, Term> {
        let (mut candidates, evaluation) = (BTreeMap::new(), &mut terms.model.evaluation());
        for (function, patterns) in self.patterns.applications.iter().filter_map(as_application) {
            for (place, pattern) in patterns.iter().enumerate() {
                let entries = terms
                    .entries_of(function)
                    .filter(|_| self.patterns.unknown_in(pattern) == Some(var));
                for (_, targets) in
                    entries.filter_map(|(_, entry)| as_application(&entry.application))
                {
                    let Some(term) = Patterns::solve(var, pattern, &targets[place], evaluation)
                    else {
                        continue;
                    };
                    candidates
                        .entry(Value::Number(evaluation.real(&term.clone().into_poly())))
                        .or_insert(term);
                }
            }
        }
        candidates
    }

    /// Terms that are a counterexample in `model`, as `point` is. Values would be too, but the next
    /// model could step around those for ever.
    pub fn terms_for(&self, point: Model, model: &Model, terms: &GroundTerms) -> Vec<Term> {
        let plain = |var: &Var| match &point.symbols[var] {
            Value::Element(index) => terms.member(var.sort(), *index).into(),
            value => value.to_term(var.sort()),
        };
        let mut chosen: Vec<Term> = self.vars.iter().map(plain).collect();
        let mut model = model.clone();
        for (place, var) in self.vars.iter().enumerate() {
            let value @ Value::Number(_) = &point.symbols[var] else { continue };
            let constant = std::mem::replace(&mut chosen[place], var.clone().into());
            let (body, candidates) = (self.at(chosen.clone()), self.candidates(var, terms));
            model.symbols.insert(var.clone(), value.clone());
            let fails_at = |term: &&Term| {
                model.holds(&body.substitute([(var.clone(), (*term).clone())])) == Some(true)
            };
            let neighbours =
                [candidates.range(..value).next_back(), candidates.range(value..).next()];
            let known = candidates.get(value).or(neighbours
                .into_iter()
                .flatten()
                .map(|pair| pair.1)
                .find(fails_at));
            let by_bounds =
                || (model.holds(&body) == Some(true)).then(|| select(&body, var, &model))?;
            chosen[place] = known.cloned().or_else(by_bounds).unwrap_or(constant);
        }
        chosen
    }
}
