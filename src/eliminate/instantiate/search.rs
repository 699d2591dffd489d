//! Model-based instantiation (Ge and de Moura 2009), with finite model finding as a variant
//! (Reynolds, Tinelli, Goel and Krstić 2013).
//!
//! Each outermost quantifier is a Boolean unknown in a ground problem. Where its model needs an
//! `exists`, that gets constants. Where it needs a `forall`, the model is made total, and each point
//! at which the axiom then fails gives an instance. Inner quantifiers come up as instances are added.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::axioms::{as_application, inner_binders};
use super::completion::Completion;
use super::ground_terms::{GroundTerms, spare_member};
use super::quantifier::Quantifier;
use super::solve;
use crate::budget::{Budget, Limited};
use crate::eliminate::ground::{self, Incremental, Standing, Verdict};
use crate::eliminate::options::Options;
use crate::formula::{
    Evaluation, Features, Formula, Implicant, Model, Part, Rewriter, Sort, Term, Var, View,
    postorder,
};
use crate::hash::{Map, Set};
use crate::limits::{self, methods};
use crate::trace;

/// What is known of one quantifier.
struct Record {
    quantifier: Arc<Quantifier>,
    /// The unknown that stands for it.
    proxy: Formula,
    /// Holds if it does.
    witness: Option<Formula>,
    /// These hold if it does not. Each is given with its quantifiers, and then with their proxies.
    instances: BTreeMap<Formula, Formula>,
}

pub struct Search<'a> {
    options: &'a Options,
    formula: Formula,
    /// The formula, and then what each quantifier implies.
    lemmas: Vec<Formula>,
    solver: Incremental,
    records: Vec<Record>,
    /// By proxy.
    places: Map<Var, usize>,
    proxies: Rewriter,
    /// The quantifiers that have one.
    known: Set<Formula>,
    constants: usize,
    /// The most members that a sort may have for now, in a search for a small model.
    members: Option<usize>,
    rounds: usize,
}

/// Whether a quantifier ranges over an uninterpreted sort.
pub fn binds_elements(formula: &Formula) -> bool {
    inner_binders(formula).iter().any(|var| matches!(var.sort(), Sort::Declared(_)))
}

impl<'a> Search<'a> {
    pub fn new(formula: &Formula, options: &'a Options) -> Self {
        let (lemmas, solver, records, places, proxies, known) = Default::default();
        let mut search = Search {
            options,
            formula: formula.clone(),
            lemmas,
            solver,
            records,
            places,
            proxies,
            known,
            constants: 0,
            members: None,
            rounds: 0,
        };
        search.formula = search.with_proxies(formula);
        search.lemmas.push(search.formula.clone());
        search
    }

    pub fn for_small_model(formula: &Formula, options: &'a Options) -> Self {
        Search { members: Some(1), ..Search::new(formula, options) }
    }

    fn with_proxies(&mut self, formula: &Formula) -> Formula {
        for quantifier in Term::Bool(formula.clone()).outermost_quantifiers() {
            if !self.known.insert(quantifier.clone()) {
                continue;
            }
            let var = Var::internal("proxy", self.records.len(), Sort::Bool);
            let proxy = Formula::boolean(var.clone());
            self.proxies.replace_formula(&quantifier, proxy.clone());
            self.places.insert(var, self.records.len());
            let quantifier = Arc::new(Quantifier::new(quantifier));
            self.records.push(Record {
                quantifier,
                proxy,
                witness: None,
                instances: BTreeMap::new(),
            });
        }
        self.proxies.formula_where(formula, Features::QUANTIFIER)
    }

    /// After a stop, another call goes on.
    pub fn run(&mut self, budget: &Budget) -> Limited<Verdict> {
        while self.rounds < limits::INSTANTIATION_ROUNDS.get() {
            let (bounds, spares) = self.bound_members();
            let found = match (self.decide_lemmas(bounds, budget)?, &mut self.members) {
                (Verdict::Sat(found), _) => found,
                (Verdict::Unsat, Some(members)) if *members < limits::FINITE_MEMBERS.get() => {
                    *members += 1;
                    continue;
                }
                (Verdict::Unsat, Some(_)) => {
                    return Ok(Verdict::Unknown("no small model".into()));
                }
                (verdict, _) => return Ok(verdict),
            };
            let (mut implicant, count) = (found.implicant(), self.lemmas.len());
            let Some(axioms) = self.needed_axioms(&mut implicant) else { continue };
            let mut roots: Vec<_> =
                implicant.literals.iter().map(Part::from).chain(spares).collect();
            axioms
                .iter()
                .for_each(|&axiom| roots.extend(self.records[axiom].quantifier.ground_parts()));
            let terms = GroundTerms::new(&found, roots);
            budget.spend(3 * (terms.size + implicant.size()) as u64)?;
            if let Some(verdict) = self.refine(&axioms, &terms, budget)? {
                return Ok(verdict);
            }
            let (new, size) = (self.lemmas.len() - count, terms.size);
            trace::line(|| {
                format!("axioms {}, ground terms {size}, instances {new}", axioms.len())
            });
            self.rounds += 1;
        }
        Ok(Verdict::Unknown("instantiation reached its limit on rounds".into()))
    }

    fn decide_lemmas(&mut self, bounds: Formula, budget: &Budget) -> Limited<Verdict> {
        if !self.lemmas.iter().chain([&bounds]).all(Incremental::accepts) {
            let all = self.lemmas.iter().cloned().chain([bounds]);
            return ground::decide(&Formula::and(all), budget);
        }
        let standing = Standing { depth: 0, is_named: false };
        self.solver.follow(self.lemmas.iter().map(|lemma| (lemma, standing)));
        self.solver.check(&[bounds], budget)
    }

    /// That each element is one of a few constants, and those constants.
    fn bound_members(&self) -> (Formula, Vec<Part>) {
        let Some(members) = self.members else { return (Formula::constant(true), Vec::new()) };
        let (mut bounds, mut spares) = (Vec::new(), BTreeSet::new());
        let roots = self.records.iter().flat_map(|record| record.quantifier.ground_parts());
        for part in postorder(roots.chain(self.lemmas.iter().map(Part::from)), |_| true) {
            let Part::Var(var) = part else { continue };
            if matches!(var.sort(), Sort::Declared(_)) {
                let choices: Vec<_> = (0..members).map(|at| spare_member(at, var.sort())).collect();
                let is = |choice: &Var| Term::from(choice.clone()).equals(&var.clone().into());
                bounds.push(Formula::or(choices.iter().map(is)));
                spares.extend(choices);
            }
        }
        (Formula::and(bounds), spares.into_iter().map(Part::Var).collect())
    }

    /// The axioms that the model relies on. `None` if one of its quantifiers first needed a lemma.
    fn needed_axioms(&mut self, implicant: &mut Implicant) -> Option<Vec<usize>> {
        let (mut axioms, mut is_current, mut next) = (Vec::new(), true, 0);
        implicant.add(&self.formula);
        while let Some(literal) = implicant.literals.get(next).cloned() {
            next += 1;
            let View::Boolean(var, holds) = literal.view() else { continue };
            let Some(&place) = self.places.get(var) else { continue };
            if holds && self.records[place].witness.is_none() {
                self.skolemize(place);
                is_current = false;
            } else if holds {
                self.records[place].witness.iter().for_each(|witness| implicant.add(witness));
            } else {
                self.records[place].instances.values().for_each(|instance| implicant.add(instance));
                axioms.push(place);
            }
        }
        is_current.then_some(axioms)
    }

    fn skolemize(&mut self, place: usize) {
        let quantifier = self.records[place].quantifier.clone();
        let constants = quantifier.vars.iter().zip(self.constants..);
        let constants =
            constants.map(|(var, index)| Var::internal("skolem", index, var.sort().clone()).into());
        let witness = self.with_proxies(&quantifier.at(constants));
        self.constants += quantifier.vars.len();
        self.lemmas.push(self.records[place].proxy.implies(&witness));
        self.records[place].witness = Some(witness);
    }

    /// Says whether it is new.
    fn add_instance(&mut self, place: usize, instance: &Formula) -> bool {
        let (ground, record) = (self.with_proxies(instance), &mut self.records[place]);
        let is_new = record.instances.insert(instance.clone(), ground.clone()).is_none();
        self.lemmas.extend(is_new.then(|| Formula::or([record.proxy.clone(), ground])));
        is_new
    }

    /// Adds instances that the model violates, or else gives the verdict.
    fn refine(
        &mut self,
        axioms: &[usize],
        terms: &GroundTerms,
        budget: &Budget,
    ) -> Limited<Option<Verdict>> {
        let all: Vec<_> =
            axioms.iter().map(|&axiom| self.records[axiom].quantifier.clone()).collect();
        let (model, mut evaluation) = (complete(terms, &all, false), terms.model.evaluation());
        let (mut instances, mut doubt, mut all_hold) = (Vec::new(), None, true);
        for (&place, axiom) in axioms.iter().zip(&all) {
            let [violated, unsettled] = self.matches(place, terms, &mut evaluation, budget)?;
            // Matching is cheaper, but may go on for ever without the instance that is needed.
            let is_checked = violated.is_empty() || (self.rounds + 1).is_power_of_two();
            match is_checked
                .then(|| solve(&axiom.body, &axiom.vars, &model, self.options, budget))
                .transpose()?
            {
                Some(Verdict::Unsat) => continue,
                Some(Verdict::Sat(point)) => {
                    instances.push((place, !axiom.at(axiom.terms_for(point, &model, terms))));
                }
                Some(Verdict::Unknown(reason)) => {
                    doubt = Some(reason);
                    if violated.is_empty() {
                        let found = self.enumerate(place, terms, &mut evaluation, budget)?;
                        instances.extend(found.into_iter().map(|instance| (place, instance)));
                    }
                }
                None => {}
            }
            all_hold = false;
            instances
                .extend(violated.into_iter().chain(unsettled).map(|instance| (place, instance)));
        }
        if all_hold {
            return Ok(Some(Verdict::Sat(model)));
        }
        if let Some(model) = self.interpolate(terms, &all, &model, budget)? {
            return Ok(Some(Verdict::Sat(model)));
        }
        let new = instances.iter().filter(|(place, instance)| self.add_instance(*place, instance));
        let stuck = || Verdict::Unknown(doubt.unwrap_or("instantiation found nothing new".into()));
        Ok((new.count() == 0).then(stuck))
    }

    /// New instances by matching: those that fail, and those that hold only because the tables lack
    /// some of their terms.
    fn matches(
        &self,
        place: usize,
        terms: &GroundTerms,
        evaluation: &mut Evaluation,
        budget: &Budget,
    ) -> Limited<[Vec<Formula>; 2]> {
        let (Record { quantifier, instances, .. }, mut found) =
            (&self.records[place], [vec![], vec![]]);
        if self.members.is_some() || !methods::MATCHING.is_on() {
            return Ok(found);
        }
        let (mut seen, cost) = (Set::default(), 3 * quantifier.body.nodes().len() as u64);
        let accept = |binding: Vec<Term>, evaluation: &mut Evaluation| {
            budget.spend(cost)?;
            let instance = !quantifier.at(binding);
            if instances.contains_key(&instance) || !seen.insert(instance.clone()) {
                return Ok(false);
            }
            let holds = evaluation.holds(&instance) == Some(true);
            let is_useful = !holds || !terms.has_all_of(&instance, evaluation);
            found[usize::from(holds)].extend(is_useful.then_some(instance));
            Ok(is_useful)
        };
        quantifier.patterns.each_match(terms, evaluation, accept, budget)?;
        Ok(found)
    }

    /// New instances at ground terms that are not seen to hold, for an axiom that the model cannot
    /// be held against (Reynolds, Barbosa and Fontaine, "Revisiting enumerative instantiation", 2018).
    fn enumerate(
        &self,
        place: usize,
        terms: &GroundTerms,
        evaluation: &mut Evaluation,
        budget: &Budget,
    ) -> Limited<Vec<Formula>> {
        let (Record { quantifier, instances, .. }, mut found) = (&self.records[place], Vec::new());
        let cost = 3 * quantifier.body.nodes().len() as u64;
        for binding in quantifier.tuples(terms) {
            budget.spend(cost)?;
            let instance = !quantifier.at(binding);
            if !instances.contains_key(&instance) && evaluation.holds(&instance) != Some(true) {
                found.push(instance);
            }
            if found.len() >= limits::FEW_CASES.get() {
                break;
            }
        }
        Ok(found)
    }

    /// A model with straight lines in place of the `steps`, if all axioms hold in it.
    fn interpolate(
        &self,
        terms: &GroundTerms,
        axioms: &[Arc<Quantifier>],
        steps: &Model,
        budget: &Budget,
    ) -> Limited<Option<Model>> {
        // Later tables seldom lie on a few lines.
        if !self.rounds.is_power_of_two() && self.rounds > 0 {
            return Ok(None);
        }
        let check = |budget: &Budget| {
            let model = complete(terms, axioms, true);
            for axiom in axioms {
                if model.bodies == steps.bodies
                    || !matches!(
                        solve(&axiom.body, &axiom.vars, &model, self.options, budget)?,
                        Verdict::Unsat
                    )
                {
                    return Ok(None);
                }
            }
            Ok(Some(model))
        };
        Ok(budget.attempt(&methods::INTERPOLATION, limits::TRY_FUEL.fuel() / 4, check)?.flatten())
    }
}

/// The model of the ground terms, with a value everywhere for the functions that `axioms` apply.
fn complete(terms: &GroundTerms, axioms: &[Arc<Quantifier>], interpolates: bool) -> Model {
    let (mut model, mut evaluation) = (terms.model.clone(), terms.model.evaluation());
    let thresholds = axioms.iter().flat_map(|axiom| axiom.thresholds(&mut evaluation)).collect();
    let completion = Completion { thresholds: &thresholds, interpolates };
    let applications = axioms.iter().flat_map(|axiom| &axiom.patterns.applications);
    for (function, _) in applications.filter_map(as_application) {
        if let Some(table) = model.functions.remove(function) {
            model
                .bodies
                .extend(completion.body(function, &table).map(|body| (function.clone(), body)));
        }
    }
    for var in axioms.iter().flat_map(|axiom| inner_binders(&axiom.formula)) {
        if matches!(var.sort(), Sort::Declared(_)) {
            model.universes.entry(var.sort().clone()).or_insert(1);
        }
    }
    model
}
