//! Applications and members of declared sorts as terms of the congruence closure, and its
//! combination with arithmetic.
//!
//! The two theories share the input's plain equations between numbers, and get further ones only
//! where their models disagree (de Moura and Bjorner 2008).

use std::collections::BTreeMap;

use super::Solver;
use crate::algebra::Rat;
use crate::formula::{Definition, Formula, Function, Model, Poly, Sort, Term, Value, Var};
use crate::hash::Map;
use crate::smt::congruence::{FALSE, TRUE, TermId};
use crate::smt::sat::Lit;

const STEPS_PER_TERM: u64 = 30;

struct Application {
    term: TermId,
    function: Function,
    arguments: Vec<TermId>,
}

#[derive(Default)]
pub struct Functions {
    ids: Map<Term, TermId>,
    /// By id.
    pub terms: Vec<Option<Term>>,
    numbers: Map<Function, usize>,
    applications: Vec<Application>,
    /// The literal of each Boolean term.
    truths: Map<TermId, Lit>,
    /// The atom of each equation between numbers that both theories know.
    shared: Map<[TermId; 2], Lit>,
    /// Equations between numbers that have not been looked at for sharing.
    pub unshared: Vec<Formula>,
    /// Compound terms other than numbers that are yet to be defined.
    pub undefined: Vec<Var>,
}

/// A term's value, in which a member of a declared sort is its class. A predicate that nothing
/// depends on has none.
pub type Values = Vec<Option<Value>>;

impl Solver {
    fn add_term(&mut self, term: &Term) -> TermId {
        let id = self.theories.0.add_term();
        self.sat.owe(STEPS_PER_TERM);
        self.functions.ids.insert(term.clone(), id);
        self.functions.terms.resize(id, None);
        self.functions.terms.push(Some(term.clone()));
        term.as_any_var().into_iter().for_each(|var| self.refinement.add(var));
        id
    }

    fn add_boolean_term(&mut self, term: &Term, atom: Lit) -> TermId {
        let id = self.add_term(term);
        self.theories.0.add_equation(atom, [id, TRUE]);
        self.theories.0.add_equation(!atom, [id, FALSE]);
        self.functions.truths.insert(id, atom);
        id
    }

    fn term_id(&mut self, term: &Term) -> TermId {
        // This gives a predicate its id.
        let lit =
            if let Term::Bool(formula) = term { self.encode(formula, false) } else { Lit::TRUE };
        if let Some(&id) = self.functions.ids.get(term) {
            return id;
        }
        match term {
            Term::Bool(_) => {
                let atom = self.sat.add_alias(lit);
                return self.add_boolean_term(term, atom);
            }
            Term::Number(poly) => {
                // Left at zero, the arguments that nothing constrains would all collide.
                let apart = Rat::from(self.functions.terms.len() as i64);
                for (monomial, _) in poly.variable_terms() {
                    self.theories.1.suggest(monomial, apart.clone());
                }
            }
            Term::Element(var) if var.is_symbol() => {}
            Term::Element(var) => self.functions.undefined.push(var.clone()),
        }
        self.add_term(term)
    }

    /// For a Boolean application, which may be an equation between members of a declared sort.
    pub(super) fn encode_predicate(&mut self, predicate: &Var) -> Lit {
        let atom = self.sat.add_atom();
        if let Definition::Apply(Function::Same, sides) = predicate.definition() {
            let sides = [self.term_id(&sides[0]), self.term_id(&sides[1])];
            self.theories.0.add_equation(atom, sides);
            self.refinement.add(predicate);
        } else {
            self.add_boolean_term(&predicate.clone().into(), atom);
            self.functions.undefined.push(predicate.clone());
        }
        atom
    }

    pub(super) fn define_application(
        &mut self,
        var: &Var,
        function: &Function,
        arguments: &[Term],
    ) {
        let is_division = !matches!(function, Function::Declared(_) | Function::Theory(_));
        if is_division && arguments[1] != Term::Number(Poly::zero()) {
            return;
        }
        let term = self.term_id(&var.clone().into());
        let arguments: Vec<_> = arguments.iter().map(|argument| self.term_id(argument)).collect();
        let next = self.functions.numbers.len();
        let number = *self.functions.numbers.entry(function.clone()).or_insert(next);
        self.theories.0.define(term, number, &arguments);
        self.functions.applications.push(Application {
            term,
            function: function.clone(),
            arguments,
        });
    }

    /// Shares each equation of an unknown with another or with a constant, once there are functions.
    pub(super) fn share_plain_equations(&mut self) {
        while !self.functions.applications.is_empty()
            && let Some(equation) = self.functions.unshared.pop()
        {
            let (poly, _) = equation.as_atom().expect("it is an atom");
            let left = Poly::from_terms([(poly.terms()[0].0.clone(), Rat::ONE)]);
            let is_value = poly.variable_terms() == left.terms();
            let sides = [&left - poly, left].map(Term::Number);
            if is_value || poly.terms().len() == 2 && sides[0].as_var().is_some() {
                self.rewind();
                let [a, b] = sides.map(|side| self.term_id(&side));
                self.shared_equation([a.min(b), a.max(b)]);
            }
        }
    }

    pub(super) fn values(&self, point: &[Rat]) -> Values {
        let value = |(id, term): (TermId, &Option<Term>)| match (
            term.as_ref()?,
            self.theories.0.root(id),
        ) {
            (Term::Bool(_), root) => {
                [TRUE, FALSE].contains(&root).then_some(Value::Bool(root == TRUE))
            }
            (Term::Element(_), root) => Some(Value::Element(root)),
            (Term::Number(poly), _) => Some(self.arithmetic().evaluate(poly, point).into()),
        };
        self.functions.terms.iter().enumerate().map(value).collect()
    }

    /// Literals that must be decided or propagated before the theories' models make one. If there
    /// are none, they do.
    pub(super) fn disagreements(&mut self) -> Vec<Lit> {
        let Functions { applications, truths, terms, .. } = &self.functions;
        if applications.is_empty() {
            return Vec::new();
        }
        self.sat.owe(STEPS_PER_TERM * terms.len() as u64);
        let arguments = applications.iter().flat_map(|application| &application.arguments);
        let tests = arguments.filter_map(|argument| truths.get(argument).copied());
        let open: Vec<_> = tests.filter(|&lit| self.sat.is_open(lit)).collect();
        if !open.is_empty() {
            return open.into_iter().map(|l| l.negate_if(!self.sat.last_value(l.node()))).collect();
        }
        let (congruence, values) = (&self.theories.0, self.values(&self.arithmetic().point()));
        let congruent = congruence.congruent_pairs();
        let mut pairs: Vec<_> = congruent.filter(|&[a, b]| values[a] != values[b]).collect();
        let mut owners = BTreeMap::new();
        for application in applications.iter().filter(|own| values[own.term].is_some()) {
            let key: Vec<_> = application.arguments.iter().map(|&id| &values[id]).collect();
            let owner = *owners.entry((&application.function, key)).or_insert(application);
            if values[owner.term] != values[application.term] {
                let arguments = owner.arguments.iter().zip(&application.arguments);
                let apart = arguments.filter(|(a, b)| congruence.root(**a) != congruence.root(**b));
                pairs.extend(apart.map(|(&a, &b)| [a, b]));
            }
        }
        pairs.into_iter().map(|[a, b]| self.shared_equation([a.min(b), a.max(b)])).collect()
    }

    fn shared_equation(&mut self, sides: [TermId; 2]) -> Lit {
        if let Some(&atom) = self.functions.shared.get(&sides) {
            return atom;
        }
        let [Some(a), Some(b)] = sides.map(|side| self.functions.terms[side].as_ref()) else {
            unreachable!("only numbers disagree")
        };
        let equation = self.encode_in_search(&a.equals(b));
        let atom = self.sat.add_alias(equation);
        self.theories.0.add_equation(atom, sides);
        self.functions.shared.insert(sides, atom);
        atom
    }

    /// Adds the members of declared sorts, and the functions' tables.
    pub(super) fn complete_model(&self, model: &mut Model, point: &[Rat]) {
        if !self.refinement.is_idle() {
            return *model = self.completion.clone();
        }
        let mut values = self.values(point);
        let (mut indices, mut counts) = (Map::default(), Map::<&Sort, usize>::default());
        for (term, value) in self.functions.terms.iter().zip(&mut values) {
            let (Some(Term::Element(var)), Some(Value::Element(class))) = (term, value) else {
                continue;
            };
            let count = counts.entry(var.sort()).or_default();
            *class = *indices.entry(*class).or_insert_with(|| std::mem::replace(count, *count + 1));
            if var.is_symbol() {
                model.symbols.insert(var.clone(), Value::Element(*class));
            }
        }
        for Application { term, function, arguments } in &self.functions.applications {
            let key = arguments.iter().map(|&argument| values[argument].clone()).collect();
            if let (Some(key), Some(value)) = (key, &values[*term]) {
                model.functions.entry(function.clone()).or_default().insert(key, value.clone());
            }
        }
    }
}
