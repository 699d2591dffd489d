//! Functions that a model gives by a term, and formulas with a model's meanings put in.

use std::collections::BTreeMap;

use super::{
    AuxiliaryKind, Definition, Features, Formula, Function, Model, Part, Poly, Relation, Rewriter,
    Signature, Sort, Term, Value, Var, postorder,
};
use crate::hash::{Set, fingerprint};

/// The argument at `place`, in the body of a function.
pub fn parameter(place: usize, sort: &Sort) -> Var {
    Var::internal("x", place, sort.clone())
}

/// The parameters for arguments of these sorts.
pub fn parameters(sorts: &[Sort]) -> Vec<Var> {
    sorts.iter().enumerate().map(|(place, sort)| parameter(place, sort)).collect()
}

impl Function {
    /// A symbol as a function without arguments.
    pub fn of_symbol(symbol: &Var) -> Function {
        let (name, result) = (symbol.name().unwrap_or_default().into(), symbol.sort().clone());
        let serial = fingerprint(symbol);
        Function::Declared(Signature { serial, name, arguments: Vec::new(), result }.into())
    }

    /// Those of the arguments, and that of the result. Not for [`Function::Same`].
    pub fn sorts(&self) -> (Vec<Sort>, Sort) {
        match self {
            Function::Declared(signature) => {
                (signature.arguments.clone(), signature.result.clone())
            }
            Function::Theory(operator) => (operator.arguments(), operator.result().clone()),
            Function::Divide | Function::Root => (vec![Sort::Real; 2], Sort::Real),
            _ => (vec![Sort::Int; 2], Sort::Int),
        }
    }
}

impl Term {
    /// As [`Formula::substitute`].
    pub fn substitute(&self, replacements: impl IntoIterator<Item = (Var, Term)>) -> Term {
        let mut rewriter = Rewriter::default();
        replacements.into_iter().for_each(|(var, term)| rewriter.replace_var(var, term));
        rewriter.term(self)
    }
}

impl Model {
    /// The whole function as a term over its [`parameters`]: its table, and then its body.
    pub fn definition_of(&self, function: &Function) -> Term {
        let (sorts, result) = function.sorts();
        let body = self.bodies.get(function).cloned();
        let body = body.unwrap_or_else(|| Value::default_of(&result).to_term(&result));
        let table = self.functions.get(function).into_iter().flatten();
        table.rev().fold(body, |rest, (arguments, value)| {
            let tests = parameters(&sorts).into_iter().zip(arguments).map(|(parameter, value)| {
                value.to_term(parameter.sort()).equals(&parameter.into())
            });
            Term::ite(&Formula::and(tests), value.to_term(&result), rest)
        })
    }

    /// Gives the function a body, and drops the entries of its table that this agrees with.
    pub fn define_beyond_table(&mut self, function: &Function, body: Term) {
        let parameters = parameters(&function.sorts().0);
        self.functions.entry(function.clone()).or_default().retain(|point, value| {
            let symbols = parameters.iter().cloned().zip(point.iter().cloned()).collect();
            Model { symbols, ..Model::default() }.value(&body).as_ref() != Some(value)
        });
        self.bodies.insert(function.clone(), body);
    }

    /// The term with the model's meanings in place of all its functions, and of its free symbols
    /// but the `kept` ones.
    pub fn interpret(&self, term: &Term, kept: &[Var]) -> Term {
        let mut fixed: Set<_> = term.symbols().into_iter().collect();
        fixed.retain(|symbol| !kept.contains(symbol));
        let (mut evaluation, mut meanings) = (self.evaluation(), Rewriter::default());
        let (mut open, mut definitions) = (Set::default(), BTreeMap::new());
        for part in postorder(term.parts(), |_| true) {
            let mut is_open = part.features().has(Features::QUANTIFIER)
                || part.as_var().is_some_and(|var| var.is_symbol() && !fixed.contains(var));
            part.each_child(&mut |child| is_open |= open.contains(&child));
            if is_open {
                open.insert(part.clone());
            }
            let Part::Var(var) = part else { continue };
            let meaning = match var.definition() {
                _ if !is_open => {
                    let value = evaluation.value(&var.clone().into());
                    value.expect("it has no quantifier").to_term(var.sort())
                }
                Definition::Apply(Function::Theory(operator), arguments)
                    if operator.is_specified(arguments).is_true() =>
                {
                    continue;
                }
                Definition::Apply(function, arguments) if *function != Function::Same => {
                    let arguments: Vec<_> = arguments.iter().map(|a| meanings.term(a)).collect();
                    let definition = definitions
                        .entry(function.clone())
                        .or_insert_with(|| self.definition_of(function));
                    apply(function, definition, arguments)
                }
                _ => continue,
            };
            meanings.replace_var(var, meaning);
        }
        meanings.term(term)
    }

    /// [`Model::interpret`], and then each member of an uninterpreted sort becomes its index. That
    /// leaves nothing uninterpreted, and in it [`index_of`] stands for a `kept` symbol of such a sort.
    /// `None` if a term is left that holds members inside a value of a theory.
    pub fn arithmetize(&self, formula: &Formula, kept: &[Var]) -> Option<Formula> {
        let meaning = self.interpret(&Term::Bool(formula.clone()), kept);
        if meaning.features().has(Features::NESTED_ELEMENT) {
            return None;
        }
        let mut indices = Rewriter::default();
        for part in postorder(meaning.parts(), |_| true) {
            match part {
                Part::Var(var) => match var.as_literal() {
                    Some(&Value::Element(index)) => {
                        indices.replace_var(var, Term::Number(Poly::constant(index as i64)));
                    }
                    _ if var.is_symbol() => indices.replace_var(var.clone(), index_of(&var).into()),
                    _ => {}
                },
                Part::Formula(quantifier) if !quantifier.binders().is_empty() => {
                    let (vars, body) = (quantifier.binders(), indices.formula(&quantifier.body()));
                    let body = Formula::and([self.in_range(vars), body]);
                    let vars = vars.iter().map(index_of).collect();
                    indices.replace_formula(&quantifier, Formula::exists(vars, body));
                }
                Part::Formula(_) => {}
            }
        }
        Some(Formula::and([self.in_range(kept), indices.term(&meaning).into_formula()]))
    }

    /// That the index of each of `vars` is one of a member.
    fn in_range(&self, vars: &[Var]) -> Formula {
        let elements = vars.iter().filter(|var| matches!(var.sort(), Sort::Declared(_)));
        Formula::and(elements.flat_map(|var| {
            let (index, size) = (Poly::from(index_of(var)), self.size_of(var.sort()) as i64);
            let below = Formula::compare(&index, Relation::Lt, &Poly::constant(size));
            [Formula::atom(index, Relation::Ge), below]
        }))
    }

    /// The number of members of an uninterpreted sort.
    fn size_of(&self, sort: &Sort) -> usize {
        if let Some(&size) = self.universes.get(sort) {
            return size;
        }
        let mut elements = Vec::new();
        self.symbols.iter().for_each(|(var, value)| elements.extend(value.elements(var.sort())));
        for (function, table) in &self.functions {
            let result = function.sorts().1;
            table.values().for_each(|value| elements.extend(value.elements(&result)));
        }
        let members = elements.iter().filter(|element| element.sort() == sort);
        let last = members.filter_map(Var::as_literal).max();
        if let Some(Value::Element(last)) = last { last + 1 } else { 1 }
    }
}

/// An integer for a symbol of an uninterpreted sort, and any other symbol itself.
pub fn index_of(symbol: &Var) -> Var {
    match symbol.sort() {
        Sort::Declared(_) => symbol.auxiliary(AuxiliaryKind::Value, Sort::Int),
        _ => symbol.clone(),
    }
}

/// A division or an operator takes its `definition` only where its value is unspecified.
fn apply(function: &Function, definition: &Term, arguments: Vec<Term>) -> Term {
    let parameters = parameters(&function.sorts().0);
    let defined = definition.substitute(parameters.into_iter().zip(arguments.iter().cloned()));
    let is_unspecified = match function {
        Function::Declared(_) => return defined,
        Function::Theory(operator) => !operator.is_specified(&arguments),
        _ => arguments[1].equals(&Term::Number(Poly::zero())),
    };
    Term::ite(&is_unspecified, defined, Term::apply(function, arguments))
}
