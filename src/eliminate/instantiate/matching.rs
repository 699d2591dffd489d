//! Instances that make an axiom's applications meet ground ones: E-matching (Detlefs, Nelson and
//! Saxe, "Simplify", 2005), with a model's values for equality. An argument that is linear in one
//! open term is solved for it, so `f(x + 1)` matches `f(a)`.

use std::collections::{BTreeMap, BTreeSet};

use super::axioms::{as_application, as_pattern, inner_binders};
use super::ground_terms::GroundTerms;
use crate::algebra::Rat;
use crate::budget::{Budget, Limited};
use crate::formula::{
    Evaluation, Features, Formula, Part, Poly, Term, Value, Var, View, dependents, postorder,
};
use crate::hash::{Map, Set};
use crate::limits;
use crate::theories::arrays::as_read;

pub struct Patterns {
    vars: Vec<Var>,
    /// The nodes with a bound variable or a quantifier.
    open: Set<Part>,
    /// The open applications.
    pub applications: Vec<Var>,
    /// Each is a set of applications that between them fix all variables.
    triggers: Vec<Vec<Var>>,
}

/// A match so far.
#[derive(Clone)]
struct State {
    /// Variables and applications, each with the term that it must equal, if there is one.
    goals: Vec<(Var, Option<Term>)>,
    binding: Vec<Option<Term>>,
}

/// By the depth of the deepest ground term that each has met. To take the shallowest first is fair
/// to all triggers, where instances breed ever deeper terms.
#[derive(Default)]
struct Agenda(BTreeMap<usize, Vec<State>>);

impl Agenda {
    fn add(&mut self, depth: usize, state: State) {
        self.0.entry(depth).or_default().push(state);
    }

    fn take(&mut self) -> Option<(usize, State)> {
        let mut first = self.0.first_entry()?;
        let next = (*first.key(), first.get_mut().pop()?);
        if first.get().is_empty() {
            first.remove();
        }
        Some(next)
    }
}

impl Patterns {
    pub fn new(vars: &[Var], body: &Formula) -> Patterns {
        let parts = postorder([body.into()], |_| true);
        let mut open = dependents(body, &[vars, &inner_binders(body)].concat());
        open.extend(parts.iter().filter(|part| part.features().has(Features::QUANTIFIER)).cloned());
        let applications =
            parts.into_iter().filter(|part| open.contains(part)).filter_map(Part::into_var);
        let applications = applications.filter(|var| as_pattern(var).is_some()).collect();
        let mut patterns =
            Patterns { vars: vars.to_vec(), open, applications, triggers: Vec::new() };
        // Other operators would match far too often, so they are the last resort.
        patterns.triggers =
            patterns.choose_triggers(|var| as_application(var).is_some() || as_read(var).is_some());
        if patterns.triggers.is_empty() {
            patterns.triggers = patterns.choose_triggers(|_| true);
        }
        patterns
    }

    pub fn is_open(&self, part: &Part) -> bool {
        self.open.contains(part)
    }

    /// The smallest `eligible` applications that fix all variables, or else a greedy cover.
    fn choose_triggers(&self, eligible: impl Fn(&Var) -> bool) -> Vec<Vec<Var>> {
        let mut fixes: Map<&Var, BTreeSet<usize>> =
            self.vars.iter().zip(0..).map(|(var, place)| (var, BTreeSet::from([place]))).collect();
        let (mut triggers, mut covered) = (Vec::new(), Set::default());
        for application in &self.applications {
            let arguments = as_pattern(application).into_iter().flat_map(|found| found.1);
            let inner: Vec<_> = arguments
                .filter_map(|a| self.unknown_in(a))
                .filter(|v| fixes.contains_key(v))
                .collect();
            let fixed: BTreeSet<_> = inner.iter().flat_map(|var| &fixes[var]).copied().collect();
            if inner.iter().any(|var| covered.contains(var)) {
                covered.insert(application);
            } else if fixed.len() == self.vars.len() && eligible(application) {
                covered.insert(application);
                triggers.push(vec![application.clone()]);
            }
            fixes.insert(application, fixed);
        }
        let (mut cover, mut fixed) = (Vec::new(), BTreeSet::new());
        while triggers.is_empty() {
            let gain = |application: &&Var| fixes[application].difference(&fixed).count();
            let choices = self.applications.iter().filter(|application| eligible(application));
            let Some(best) = choices.max_by_key(gain).filter(|a| gain(a) > 0) else { break };
            fixed.extend(&fixes[best]);
            cover.push(best.clone());
            triggers.extend((fixed.len() == self.vars.len()).then(|| cover.clone()));
        }
        triggers
    }

    /// The only open term in `pattern`, if the pattern's value fixes that term's.
    pub fn unknown_in<'a>(&self, pattern: &'a Term) -> Option<&'a Var> {
        let is_open = |var: &&Var| self.is_open(&Part::Var((*var).clone()));
        match pattern {
            Term::Element(var) => Some(var).filter(is_open),
            Term::Bool(formula) => match formula.view() {
                View::Boolean(var, _) => Some(var).filter(is_open),
                _ => None,
            },
            Term::Number(poly) => {
                let mut open = poly.vars().filter(is_open);
                let only = open.next().filter(|var| poly.linear_coefficient(var).is_some());
                only.filter(|_| open.next().is_none())
            }
        }
    }

    /// What `unknown` must be for `pattern` to equal `target`. `None` if no integer is that.
    pub fn solve(
        unknown: &Var,
        pattern: &Term,
        target: &Term,
        evaluation: &mut Evaluation,
    ) -> Option<Term> {
        match (pattern, target) {
            (Term::Number(poly), Term::Number(target)) => {
                let factor = poly.linear_coefficient(unknown)?.reciprocal();
                let term = Poly::from(unknown.clone()) + (target - poly).into_scaled(&factor);
                if !unknown.is_int() {
                    return Some(Term::Number(term));
                }
                evaluation
                    .real(&term)
                    .as_rational()
                    .is_some_and(Rat::is_integer)
                    .then(|| Term::Number(term.floor()))
            }
            (Term::Bool(pattern), Term::Bool(target)) => {
                Some(Term::Bool(target.clone().negate_if(pattern.is_negated())))
            }
            _ => Some(target.clone()),
        }
    }

    /// Calls `accept` with terms for the variables, match by match, until it has taken enough.
    pub fn each_match(
        &self,
        terms: &GroundTerms,
        evaluation: &mut Evaluation,
        mut accept: impl FnMut(Vec<Term>, &mut Evaluation) -> Limited<bool>,
        budget: &Budget,
    ) -> Limited<()> {
        let start = |trigger: &Vec<Var>| State {
            goals: trigger.iter().map(|application| (application.clone(), None)).collect(),
            binding: vec![None; self.vars.len()],
        };
        let (mut agenda, mut taken) = (Agenda::default(), 0);
        self.triggers.iter().for_each(|trigger| agenda.add(0, start(trigger)));
        for _ in 0..limits::MATCHING_STEPS.get() {
            let next = agenda.take().filter(|_| taken < limits::MATCHED_INSTANCES.get());
            let Some((depth, mut state)) = next else { break };
            budget.spend(1)?;
            let Some((pattern, target)) = state.goals.pop() else {
                let binding = state.binding.into_iter().collect::<Option<_>>();
                taken += usize::from(accept(binding.expect("a trigger fixes all"), evaluation)?);
                continue;
            };
            let wanted = target.as_ref().and_then(|target| evaluation.value(target));
            if let Some((function, arguments)) = as_pattern(&pattern) {
                budget.spend(terms.entries_of(function).count() as u64 / 4)?;
                for (point, entry) in terms.entries_of(function) {
                    if wanted.as_ref().is_none_or(|wanted| *wanted == entry.value)
                        && let Some(next) =
                            self.descend(&state, arguments, point, &entry.application, evaluation)
                    {
                        agenda.add(depth.max(entry.depth), next);
                    }
                }
                continue;
            }
            let fits = self.vars.iter().position(|var| *var == pattern).is_none_or(|place| {
                let bound =
                    state.binding[place].get_or_insert_with(|| target.expect("it is an argument"));
                evaluation.value(bound) == wanted
            });
            if fits {
                agenda.add(depth, state);
            }
        }
        Ok(())
    }

    /// The state in which `patterns` are to be the arguments of `ground`, whose values are `point`.
    fn descend(
        &self,
        state: &State,
        patterns: &[Term],
        point: &[Value],
        ground: &Var,
        evaluation: &mut Evaluation,
    ) -> Option<State> {
        let mut goals = Vec::new();
        for ((pattern, value), target) in patterns.iter().zip(point).zip(as_pattern(ground)?.1) {
            if let Some(unknown) = self.unknown_in(pattern) {
                goals.push((
                    unknown.clone(),
                    Some(Patterns::solve(unknown, pattern, target, evaluation)?),
                ));
            } else if !pattern.parts().iter().any(|part| self.is_open(part))
                && evaluation.value(pattern)? != *value
            {
                return None;
            }
        }
        Some(State { goals: [&state.goals[..], &goals].concat(), binding: state.binding.clone() })
    }
}
