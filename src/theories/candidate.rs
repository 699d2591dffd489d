//! What a search has found while it took the theories' operators for uninterpreted functions.

use crate::formula::{Definition, Formula, Function, Model, Sort, Term, Value, Var};
use crate::hash::Map;

/// The search's values. An element of a theory has only a class until that theory gives it a value.
pub struct Candidate<'a> {
    /// In the order of the search, so that no result depends on a hash.
    vars: Vec<Var>,
    /// An element's is its class, at first.
    values: Map<Term, Value>,
    classes: Map<Var, usize>,
    /// The value of a Boolean symbol, if the search has it.
    pub truth: &'a dyn Fn(&Var) -> Option<bool>,
}

impl<'a> Candidate<'a> {
    /// `found` has each element, application and argument. Equal values mark a class of elements.
    pub fn new(
        found: impl IntoIterator<Item = (Term, Value)>,
        truth: &'a dyn Fn(&Var) -> Option<bool>,
    ) -> Self {
        let (vars, values, classes) = Default::default();
        let mut candidate = Candidate { vars, values, classes, truth };
        let (mut members, mut classes) = (Map::<Sort, Map<_, _>>::default(), Map::default());
        for (term, mut value) in found {
            if let Term::Element(var) = &term {
                let next = classes.len();
                let class = *classes.entry((var.sort().clone(), value)).or_insert(next);
                let members = members.entry(var.sort().clone()).or_default();
                let next = members.len();
                value = Value::Element(*members.entry(class).or_insert(next));
                candidate.classes.insert(var.clone(), class);
            }
            candidate.vars.extend(term.as_any_var().cloned());
            candidate.values.insert(term, value);
        }
        candidate
    }

    /// A number that two elements share if the search has made them equal.
    pub fn class(&self, element: &Var) -> usize {
        self.classes[element]
    }

    /// `None` for a predicate that nothing depends on.
    pub fn value(&self, term: &Term) -> Option<&Value> {
        self.values.get(term)
    }

    pub fn symbols(&self) -> impl Iterator<Item = &Var> {
        self.vars.iter().filter(|var| var.is_symbol())
    }

    pub fn assign(&mut self, element: &Var, value: Value) {
        self.values.insert(Term::Element(element.clone()), value);
    }

    /// Each application with its function, the values of its arguments, and its own.
    fn applications(&self) -> impl Iterator<Item = (&Var, &Function, Vec<Value>, &Value)> {
        self.vars.iter().filter_map(|var| {
            let Definition::Apply(function, arguments) = var.definition() else { return None };
            let is_function = matches!(function, Function::Declared(_) | Function::Theory(_))
                || *function != Function::Same
                    && self.value(&arguments[1]) == Some(&Value::default_of(&Sort::Int));
            let point = arguments.iter().map(|argument| self.value(argument).cloned());
            let point = point.collect::<Option<_>>().filter(|_| is_function)?;
            Some((var, function, point, self.value(&var.clone().into())?))
        })
    }

    /// The instances of congruence that the values violate.
    pub fn incongruences(&self) -> Vec<Formula> {
        let (mut owners, mut lemmas) = (Map::default(), Vec::new());
        for (var, function, point, value) in self.applications() {
            let (owner, known) = *owners.entry((function, point)).or_insert((var, value));
            if known != value {
                lemmas.push(congruence(owner, var));
            }
        }
        lemmas
    }

    /// Once all values are given: adds the elements, and the tables of what is not specified.
    pub fn complete_model(&self, model: &mut Model) {
        for var in self.vars.iter().filter(|var| var.is_symbol() && self.classes.contains_key(*var))
        {
            model.symbols.insert(var.clone(), self.values[&Term::Element(var.clone())].clone());
        }
        for (_, function, point, value) in self.applications() {
            if !matches!(function, Function::Theory(own) if own.evaluate(&point).is_some()) {
                model.functions.entry(function.clone()).or_default().insert(point, value.clone());
            }
        }
    }
}

/// That two applications of one function are equal if their arguments are.
pub fn congruence(left: &Var, right: &Var) -> Formula {
    let (Definition::Apply(_, ours), Definition::Apply(_, theirs)) =
        (left.definition(), right.definition())
    else {
        unreachable!("both are applications")
    };
    let same = Formula::and(ours.iter().zip(theirs).map(|(a, b)| a.same_as(b)));
    same.implies(&Term::from(left.clone()).same_as(&right.clone().into()))
}
