//! Values and models, in z3's layout.

use std::collections::BTreeSet;

use super::words::number;
use super::{Connectives, Symbol};
use crate::algebra::{Int, Rat, Real};
use crate::formula::{
    Formula, Function, Model, Part, Signature, Sort, Term, Value, Var, postorder,
};
use crate::hash::Set;
use crate::smtlib::symbols::Declared;
use crate::smtlib::{ByZero, Cause, Scope, Typed};

/// How many places a real is written with, or `None` to write it exactly.
pub type Decimals = Option<u32>;

/// Each with its sort.
pub fn values(
    all: &[(Value, Sort)],
    scope: &Scope,
    decimals: Decimals,
) -> Result<Vec<String>, Cause> {
    // Going through the scope for each `get-value` would be quadratic.
    let has_elements = all.iter().any(|(_, sort)| sort.has_elements());
    let names = if has_elements { ElementNames::new(scope) } else { ElementNames::default() };
    let mut writer = ModelWriter::new(scope, names, decimals);
    all.iter().map(|(value, sort)| writer.value(value, sort)).collect()
}

/// Of a value that is no theory's.
pub fn value(value: &Value, sort: &Sort, names: &ElementNames, decimals: Decimals) -> String {
    match value {
        Value::Ground(_) => unreachable!("it is written as a term"),
        Value::Bool(value) => value.to_string(),
        Value::Element(index) => names.of(sort, *index),
        Value::Number(real) => match (real, decimals) {
            (Real::Rational(value), _) if value.is_integer() => number(value, *sort == Sort::Real),
            (_, Some(places)) => decimal(real, places),
            (Real::Rational(value), None) => number(value, true),
            (Real::Algebraic(root), None) => root_object(&root.coefficients(), root.index()),
        },
    }
}

/// Names the members of uninterpreted sorts as z3 does, but never as the script names something.
#[derive(Default)]
pub struct ElementNames {
    taken: Set<String>,
}

impl ElementNames {
    pub fn new(scope: &Scope) -> ElementNames {
        let taken = scope.meanings().map(|(name, _)| name).filter(|name| name.contains("!val!"));
        ElementNames { taken: taken.map(String::from).collect() }
    }

    fn of(&self, sort: &Sort, index: usize) -> String {
        Symbol(&self.unquoted(sort, index)).to_string()
    }

    fn unquoted(&self, sort: &Sort, index: usize) -> String {
        let sort = sort.to_string();
        // Bars are all that tells the sort `|(S T)|` from `(S T)`.
        let bar = if sort.contains('(') { "'" } else { "" };
        let mut name = format!("{}!val!{index}", sort.replace('|', bar));
        while self.taken.contains(&name) {
            name.push('!');
        }
        name
    }
}

/// Cut off after `places`, with a `?` if more digits follow.
fn decimal(real: &Real, places: u32) -> String {
    if real.sign().is_lt() {
        return format!("(- {})", decimal(&-real, places));
    }
    let scaled = real * Real::from(Rat::from(Int::from(10).pow(places)));
    let mut digits = scaled.floor().to_string();
    digits.insert_str(0, &"0".repeat((places as usize + 1).saturating_sub(digits.len())));
    let (whole, fraction) = digits.split_at(digits.len() - places as usize);
    if scaled.as_rational().is_some_and(Rat::is_integer) {
        format!("{whole}.{}", fraction.trim_end_matches('0'))
    } else {
        format!("{whole}.{fraction}?")
    }
}

/// The real root with this index, from 1, of the polynomial whose constant comes first.
fn root_object(coefficients: &[Int], index: usize) -> String {
    let term = |(degree, coefficient): (usize, &Int)| {
        let factor = number(&coefficient.clone().into(), false);
        let power = if degree == 1 { "x".into() } else { format!("(^ x {degree})") };
        match degree {
            0 => factor,
            _ if coefficient.is_one() => power,
            _ => format!("(* {factor} {power})"),
        }
    };
    let terms = coefficients.iter().enumerate().rev().filter(|(_, value)| !value.is_zero());
    format!("(root-obj (+ {}) {index})", terms.map(term).collect::<Vec<_>>().join(" "))
}

/// Defines every constant and function in `scope`. `subject` is what the model satisfies.
pub fn model(
    model: &Model,
    subject: &Formula,
    scope: &Scope,
    decimals: Decimals,
) -> Result<String, Cause> {
    if let Some(function) = model.unwritten.first() {
        return Err(unwritten(function));
    }
    let mut writer = ModelWriter::new(scope, ElementNames::new(scope), decimals);
    let table = |function: &Function| model.functions.get(function).into_iter().flatten();
    for (name, symbol) in scope.symbols_for(subject) {
        match symbol {
            Declared::Constant(var) => {
                let default = Value::default_of(var.sort());
                let body = writer.value(model.symbols.get(&var).unwrap_or(&default), var.sort())?;
                writer.define(name, &[], var.sort(), &body);
            }
            Declared::Function(signature) => {
                let function = Function::Declared(signature.clone());
                if model.bodies.contains_key(&function) {
                    let body = writer.body(&model.definition_of(&function), &signature.result)?;
                    writer.define(name, &signature.arguments, &signature.result, &body);
                } else {
                    writer.function(name, &signature, table(&function))?;
                }
            }
        }
    }
    // A name that the script has taken cannot be defined a second time.
    for function in ByZero::ALL.into_iter().filter(|f| scope.meaning(f.name()).is_none()) {
        let (signature, zero) = (function.elsewhere(), Value::default_of(function.sort()));
        let elsewhere = table(&Function::Declared(signature.clone()));
        let elsewhere = elsewhere.filter(|(arguments, _)| arguments[1] != zero);
        let mut entries = table(&function.division()).chain(elsewhere).peekable();
        if entries.peek().is_some() {
            writer.function(function.name(), &signature, entries)?;
        }
    }
    let mut universes = String::new();
    for (sort, &size) in model.universes.iter().filter(|(sort, _)| scope.can_name(sort)) {
        writer.elements.extend((0..size).map(|index| (sort.clone(), index)));
        let name = sort.to_string().replace(char::is_control, " ");
        universes += &format!("  ;; {name} has no members but those declared here\n");
    }
    let declare = |(sort, index): &(Sort, usize)| {
        format!("  (declare-fun {} () {sort})\n", writer.names.of(sort, *index))
    };
    let elements: String = writer.elements.iter().map(declare).collect();
    Ok(format!("(\n{universes}{elements}{})", writer.definitions))
}

/// Why there is no value to show for one of [`Model::unwritten`].
pub fn unwritten(function: &Function) -> Cause {
    let Function::Declared(signature) = function else { unreachable!("a division has a table") };
    Cause::State(format!("'{}' exists, but no term was found for it", Symbol(&signature.name)))
}

struct ModelWriter<'a> {
    scope: &'a Scope,
    names: ElementNames,
    decimals: Decimals,
    definitions: String,
    /// The members of uninterpreted sorts that the definitions mention.
    elements: BTreeSet<(Sort, usize)>,
}

impl<'a> ModelWriter<'a> {
    fn new(scope: &'a Scope, names: ElementNames, decimals: Decimals) -> Self {
        ModelWriter {
            scope,
            names,
            decimals,
            definitions: String::new(),
            elements: BTreeSet::new(),
        }
    }

    fn value(&mut self, shown: &Value, sort: &Sort) -> Result<String, Cause> {
        match shown {
            Value::Ground(term) => return self.body(&term.clone().into(), sort),
            Value::Element(index) => _ = self.elements.insert((sort.clone(), *index)),
            _ => {}
        }
        Ok(value(shown, sort, &self.names, self.decimals))
    }

    /// Of a term in parameters and literals.
    fn body(&mut self, term: &Term, sort: &Sort) -> Result<String, Cause> {
        let mut names = Vec::new();
        for var in postorder(term.parts(), |_| true).into_iter().filter_map(Part::into_var) {
            if let Some(&Value::Element(index)) = var.as_literal() {
                self.elements.insert((var.sort().clone(), index));
                let name = self.names.unquoted(var.sort(), index);
                let symbol = Var::symbol(name, names.len() as u64, var.sort().clone());
                names.push((var, symbol.into()));
            }
        }
        let body = Typed { sort: sort.clone(), term: term.substitute(names) };
        // Parameters hide the script's names, which only a theory's operators have to respect.
        let empty = Scope::default();
        super::term(
            &body,
            Connectives::Any,
            if term.symbols().is_empty() { self.scope } else { &empty },
        )
    }

    fn define(&mut self, name: &str, parameters: &[Sort], result: &Sort, body: &str) {
        let parameter = |(index, sort)| format!("(x!{index} {sort})");
        let parameters = parameters.iter().enumerate().map(parameter).collect::<Vec<_>>().join(" ");
        let name = Symbol(name);
        self.definitions += &format!("  (define-fun {name} ({parameters}) {result}\n    {body})\n");
    }

    fn function<'t>(
        &mut self,
        name: &str,
        signature: &Signature,
        table: impl Iterator<Item = (&'t Vec<Value>, &'t Value)>,
    ) -> Result<(), Cause> {
        let Signature { arguments: parameters, result, .. } = signature;
        let default = Value::default_of(result);
        let (mut body, mut open) = (String::new(), 0);
        for (arguments, entry) in table.filter(|(_, entry)| **entry != default) {
            let pairs = arguments.iter().zip(parameters).enumerate();
            let tests = pairs
                .map(|(at, (v, sort))| Ok(format!("(= x!{at} {})", self.value(v, sort)?)))
                .collect::<Result<Vec<_>, Cause>>()?;
            let test = if let [only] = &tests[..] {
                only.clone()
            } else {
                format!("(and {})", tests.join(" "))
            };
            body += &format!("(ite {test} {}\n      ", self.value(entry, result)?);
            open += 1;
        }
        body += &(self.value(&default, result)? + &")".repeat(open));
        self.define(name, parameters, result, &body);
        Ok(())
    }
}
