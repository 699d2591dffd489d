//! The terms that a ground model needs, by their values: what there is to instantiate with.

use std::collections::BTreeMap;

use super::axioms::{as_application, as_pattern};
use crate::formula::{
    Evaluation, Formula, Function, Model, Part, Sort, Term, Value, Var, postorder,
};
use crate::hash::{Map, Set};
use crate::theories::arrays::as_read;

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
    /// The shallowest term for each value, shallow ones first.
    by_sort: BTreeMap<Sort, Vec<(Value, Term)>>,
    pub size: usize,
}

/// Numbers the members of uninterpreted sorts anew, without gaps.
#[derive(Default)]
struct Members {
    indices: Map<(Sort, Value), usize>,
    terms: BTreeMap<Sort, Vec<Var>>,
}

impl Members {
    /// A member that only lies inside other values has no `term`.
    fn index(&mut self, sort: &Sort, member: Value, term: Option<&Var>) -> Value {
        Value::Element(*self.indices.entry((sort.clone(), member)).or_insert_with(|| {
            let terms = self.terms.entry(sort.clone()).or_default();
            let unnamed = || Var::internal("inner", terms.len(), sort.clone());
            terms.push(term.cloned().unwrap_or_else(unnamed));
            terms.len() - 1
        }))
    }

    fn renumber(&mut self, sort: &Sort, value: Value) -> Value {
        match sort {
            Sort::Declared(_) => return self.index(sort, value, None),
            _ if !sort.has_elements() => return value,
            _ => {}
        }
        // Evaluating it again restores the canonical form, which depends on the members' order.
        let (mut model, mut names) = (Model::default(), Vec::new());
        for member in value.elements(sort) {
            let name = Var::internal("inner", names.len(), member.sort().clone());
            let old = Value::from_term(&member.clone().into());
            model.symbols.insert(name.clone(), self.index(member.sort(), old, None));
            names.push((member, name.into()));
        }
        model.value(&value.to_term(sort).substitute(names)).expect("a value has no quantifier")
    }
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
        let (mut evaluation, mut members) = (found.evaluation(), Members::default());
        let mut given = |term: &Term| evaluation.value(term).expect("it has no quantifier");
        for (_, var) in vars.iter().filter(|(_, var)| matches!(var.sort(), Sort::Declared(_))) {
            members.index(var.sort(), given(&var.clone().into()), Some(var));
        }
        terms.model.symbols.retain(|symbol, _| !symbol.sort().has_elements());
        terms.model.functions.retain(|function, _| {
            let (sorts, result) = function.sorts();
            !matches!(function, Function::Declared(_))
                && !sorts.iter().chain([&result]).any(Sort::has_elements)
        });
        let mut seen = Set::default();
        for (depth, var) in vars {
            let mut value_of = |term: &Term| match term {
                Term::Element(own) => members.renumber(own.sort(), given(term)),
                _ => given(term),
            };
            let value = value_of(&var.clone().into());
            if seen.insert((var.sort().clone(), value.clone())) {
                let known = terms.by_sort.entry(var.sort().clone()).or_default();
                known.push((value.clone(), var.clone().into()));
            }
            if let Some((function, arguments)) = as_pattern(&var) {
                let point: Vec<_> = arguments.iter().map(value_of).collect();
                if !matches!(function, Function::Theory(own) if own.evaluate(&point).is_some()) {
                    let table = terms.model.functions.entry(function.clone()).or_default();
                    table.insert(point.clone(), value.clone());
                }
                let entries = terms.entries.entry(function.clone()).or_default();
                entries.entry(point).or_insert(Entry { application: var, value, depth });
            } else if var.is_symbol() {
                terms.model.symbols.insert(var, value);
            }
        }
        terms.members = members.terms;
        for (index, member) in terms.members.values().flat_map(|all| all.iter().enumerate()) {
            terms
                .model
                .symbols
                .extend(member.is_symbol().then(|| (member.clone(), Value::Element(index))));
        }
        terms.model.universes =
            terms.members.iter().map(|(sort, all)| (sort.clone(), all.len())).collect();
        terms
    }

    /// A sort without terms has one member, which is the value of any new constant.
    pub fn member(&self, sort: &Sort, index: usize) -> Var {
        self.members.get(sort).map_or_else(|| spare_member(0, sort), |all| all[index].clone())
    }

    pub fn of_sort(&self, sort: &Sort) -> &[(Value, Term)] {
        self.by_sort.get(sort).map_or(&[], Vec::as_slice)
    }

    /// Whether the tables have the point of each application in `formula`. `evaluation` is in
    /// [`GroundTerms::model`].
    pub fn has_all_of(&self, formula: &Formula, evaluation: &mut Evaluation) -> bool {
        let nodes = formula.nodes();
        let terms = nodes.iter().filter_map(Part::as_var);
        let terms = terms.filter(|var| as_application(var).is_some() || as_read(var).is_some());
        terms.filter_map(as_pattern).all(|(function, arguments)| {
            let point = arguments.iter().map(|argument| evaluation.value(argument));
            let known = point.collect::<Option<Vec<_>>>().zip(self.entries.get(function));
            known.is_some_and(|(point, entries)| entries.contains_key(&point))
        })
    }

    pub fn entries_of(&self, function: &Function) -> impl Iterator<Item = (&Vec<Value>, &Entry)> {
        self.entries.get(function).into_iter().flatten()
    }
}
