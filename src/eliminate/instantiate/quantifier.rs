//! One quantifier, and the terms to instantiate it with.

use std::collections::BTreeMap;

use super::axioms::as_pattern;
use super::ground_terms::{GroundTerms, spare_member};
use super::matching::Patterns;
use super::selection::select;
use crate::algebra::Real;
use crate::eliminate::prepare::scopes::open_existentials;
use crate::formula::{Evaluation, Formula, Model, Part, Poly, Term, Value, Var, postorder};
use crate::limits;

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
        for (function, patterns) in self.patterns.applications.iter().filter_map(as_pattern) {
            for (place, pattern) in patterns.iter().enumerate() {
                let entries = terms
                    .entries_of(function)
                    .filter(|_| self.patterns.unknown_in(pattern) == Some(var));
                for (_, targets) in entries.filter_map(|(_, entry)| as_pattern(&entry.application))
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

    /// Ground terms for the variables, with each choice once, and those of shallow terms first.
    pub fn tuples<'a>(&'a self, terms: &'a GroundTerms) -> impl Iterator<Item = Vec<Term>> + 'a {
        let choices = |var: &Var| match terms.of_sort(var.sort()) {
            [] if var.sort().has_elements() => vec![spare_member(0, var.sort()).into()],
            [] => vec![Value::default_of(var.sort()).to_term(var.sort())],
            known => known.iter().map(|own| own.1.clone()).collect(),
        };
        let choices: Vec<Vec<Term>> = self.vars.iter().map(choices).collect();
        let longest = choices.iter().map(Vec::len).max().unwrap_or(0);
        let count = |most: usize, all: &[Vec<Term>]| {
            all.iter().fold(1, |product: usize, own| product.saturating_mul(own.len().min(most)))
        };
        // The widest even share of each variable's terms that the limit allows.
        let fits = |most: &usize| count(*most, &choices) <= limits::MATCHING_STEPS.get();
        let most = (1..=longest).take_while(fits).last().unwrap_or(1);
        (0..count(most, &choices)).map(move |mut number| {
            let digit = |own: &Vec<Term>| {
                let (radix, rest) = (own.len().min(most), number);
                number /= radix;
                own[rest % radix].clone()
            };
            choices.iter().map(digit).collect()
        })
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
            if let Value::Ground(_) = &point.symbols[var] {
                let (value, known) = (&point.symbols[var], terms.of_sort(var.sort()));
                let fails_at = |term: &&Term| {
                    let mut trial = chosen.clone();
                    trial[place] = (*term).clone();
                    model.holds(&self.at(trial)) == Some(true)
                };
                let same = known.iter().find(|own| own.0 == *value).map(|own| &own.1);
                let others = known.iter().map(|own| &own.1).take(limits::MATCHED_INSTANCES.get());
                let term = same.or_else(|| others.into_iter().find(fails_at));
                chosen[place] = term.unwrap_or(&chosen[place]).clone();
            }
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
