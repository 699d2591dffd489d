//! The terms that a ground model needs, by their values: what there is to instantiate with.

use std::collections::BTreeMap;

use super::axioms::as_application;
use crate::formula::{
    Evaluation, Formula, Function, Model, Part, Sort, Term, Value, Var, postorder,
};
use crate::hash::Map;

/// One point of a function.
pub struct Entry {
    pub application: Var,
    pub value: Value,
    pub depth: usize,
}

#[derive(Default)]
pub struct GroundTerms {
    /// With these terms' values, and no other members or entries of declared functions.
    pub model: Model,
    /// By the values of the arguments. Of applications that agree, the shallowest is kept.
    pub entries: BTreeMap<Function, BTreeMap<Vec<Value>, Entry>>,
    /// The shallowest term for each member, by its index.
    members: BTreeMap<Sort, Vec<Var>>,
    pub size: usize,
}

/// A constant that stands for a member where no term of the formula does.
pub fn spare_member(index: usize, sort: &Sort) -> Var {
    Var::internal("member", index, sort.clone())
}

impl GroundTerms {
    /// All that are inside `roots`, which have no quantifier.
    pub fn new(found: &Model, roots: Vec<Part>) -> GroundTerms {
        let (mut depths, mut vars) = (Map::<Part, usize>::default(), Vec::new());
        for part in postorder(roots, |_| true) {
            let mut depth = 0;
            part.each_child(&mut |child| depth = depth.max(depths[&child] + 1));
            vars.extend(part.as_var().map(|var| (depth, var.clone())));
            depths.insert(part, depth);
        }
        vars.sort();
        let mut terms =
            GroundTerms { model: found.clone(), size: depths.len(), ..Default::default() };
        terms.model.symbols.retain(|_, value| !matches!(value, Value::Element(_)));
        terms.model.functions.retain(|function, _| !matches!(function, Function::Declared(_)));
        let (mut evaluation, mut indices) = (found.evaluation(), Map::default());
        let mut value_of = |term: &Term, members: &mut BTreeMap<Sort, Vec<Var>>| {
            let value = evaluation.value(term).expect("it has no quantifier");
            let (Term::Element(var), Value::Element(_)) = (term, &value) else { return value };
            Value::Element(*indices.entry((var.sort().clone(), value)).or_insert_with(|| {
                let members = members.entry(var.sort().clone()).or_default();
                members.push(var.clone());
                members.len() - 1
            }))
        };
        for (depth, var) in vars {
            let value = value_of(&var.clone().into(), &mut terms.members);
            if let Some((function, arguments)) = as_application(&var) {
                let point: Vec<_> =
                    arguments.iter().map(|a| value_of(a, &mut terms.members)).collect();
                terms
                    .model
                    .functions
                    .entry(function.clone())
                    .or_default()
                    .insert(point.clone(), value.clone());
                let entries = terms.entries.entry(function.clone()).or_default();
                entries.entry(point).or_insert(Entry { application: var, value, depth });
            } else if var.is_symbol() {
                terms.model.symbols.insert(var, value);
            }
        }
        terms.model.universes =
            terms.members.iter().map(|(sort, all)| (sort.clone(), all.len())).collect();
        terms
    }

    /// A sort without terms has one member, which is the value of any new constant.
    pub fn member(&self, sort: &Sort, index: usize) -> Var {
        self.members.get(sort).map_or_else(|| spare_member(0, sort), |all| all[index].clone())
    }

    /// Whether the tables have the point of each application in `formula`. `evaluation` is in
    /// [`GroundTerms::model`].
    pub fn has_all_of(&self, formula: &Formula, evaluation: &mut Evaluation) -> bool {
        let nodes = formula.nodes();
        nodes.iter().filter_map(|part| as_application(part.as_var()?)).all(
            |(function, arguments)| {
                let point = arguments.iter().map(|argument| evaluation.value(argument));
                let known = point.collect::<Option<Vec<_>>>().zip(self.entries.get(function));
                known.is_some_and(|(point, entries)| entries.contains_key(&point))
            },
        )
    }

    pub fn entries_of(&self, function: &Function) -> impl Iterator<Item = (&Vec<Value>, &Entry)> {
        self.entries.get(function).into_iter().flatten()
    }
}
