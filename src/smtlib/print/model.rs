//! Values and models, in z3's layout.

use std::collections::{BTreeMap, BTreeSet};

use super::words::number;
use super::{SortName, Symbol};
use crate::algebra::{Int, Rat, Real};
use crate::formula::{Function, Model, Sort, Value};
use crate::smtlib::{Meaning, Scope};

/// How many places a real is written with, or `None` to write it exactly.
pub type Decimals = Option<u32>;

pub fn value(value: &Value, sort: &Sort, decimals: Decimals) -> String {
    match value {
        Value::Bool(value) => value.to_string(),
        Value::Element(index) => {
            let name = SortName(sort).to_string().replace('|', "");
            Symbol(&format!("{name}!val!{index}")).to_string()
        }
        Value::Number(real) => match (real, decimals) {
            (Real::Rational(value), _) if value.is_integer() => number(value, *sort == Sort::Real),
            (_, Some(places)) => decimal(real, places),
            (Real::Rational(value), None) => number(value, true),
            (Real::Algebraic(root), None) => root_object(&root.coefficients(), root.index()),
        },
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

/// Defines every constant and function in `scope`.
pub fn model(model: &Model, scope: &Scope, decimals: Decimals) -> String {
    let mut writer =
        ModelWriter { model, decimals, definitions: String::new(), elements: BTreeSet::new() };
    for (name, meaning) in scope.meanings() {
        match meaning {
            Meaning::Constant(var) => {
                let default = Value::default_of(var.sort());
                let body = writer.value(model.symbols.get(var).unwrap_or(&default), var.sort());
                writer.define(name, &[], var.sort(), &body);
            }
            Meaning::Function(signature) => {
                let function = Function::Declared(signature.clone());
                writer.function(name, &function, &signature.arguments, &signature.result);
            }
            _ => {}
        }
    }
    let divisions = [
        ("/0", Function::Divide, Sort::Real),
        ("div0", Function::IntDivide, Sort::Int),
        ("mod0", Function::IntModulo, Sort::Int),
    ];
    for (name, function, sort) in divisions {
        if model.functions.contains_key(&function) {
            writer.function(name, &function, &[sort.clone(), sort.clone()], &sort);
        }
    }
    let declare = |(sort, index): &(Sort, usize)| {
        let name = value(&Value::Element(*index), sort, None);
        format!("  (declare-fun {name} () {})\n", SortName(sort))
    };
    format!("(\n{}{})", writer.elements.iter().map(declare).collect::<String>(), writer.definitions)
}

struct ModelWriter<'a> {
    model: &'a Model,
    decimals: Decimals,
    definitions: String,
    /// The members of uninterpreted sorts that the definitions mention.
    elements: BTreeSet<(Sort, usize)>,
}

impl ModelWriter<'_> {
    fn value(&mut self, shown: &Value, sort: &Sort) -> String {
        if let Value::Element(index) = shown {
            self.elements.insert((sort.clone(), *index));
        }
        value(shown, sort, self.decimals)
    }

    fn define(&mut self, name: &str, parameters: &[Sort], result: &Sort, body: &str) {
        let parameter = |(index, sort)| format!("(x!{index} {})", SortName(sort));
        let parameters = parameters.iter().enumerate().map(parameter).collect::<Vec<_>>().join(" ");
        let (name, result) = (Symbol(name), SortName(result));
        self.definitions += &format!("  (define-fun {name} ({parameters}) {result}\n    {body})\n");
    }

    fn function(&mut self, name: &str, function: &Function, parameters: &[Sort], result: &Sort) {
        let (default, empty) = (Value::default_of(result), BTreeMap::new());
        let table = self.model.functions.get(function).unwrap_or(&empty);
        let (mut body, mut open) = (String::new(), 0);
        for (arguments, entry) in table.iter().filter(|(_, entry)| **entry != default) {
            let pairs = arguments.iter().zip(parameters).enumerate();
            let tests: Vec<_> = pairs
                .map(|(at, (v, sort))| format!("(= x!{at} {})", self.value(v, sort)))
                .collect();
            let test = if let [only] = &tests[..] {
                only.clone()
            } else {
                format!("(and {})", tests.join(" "))
            };
            body += &format!("(ite {test} {}\n      ", self.value(entry, result));
            open += 1;
        }
        body += &(self.value(&default, result) + &")".repeat(open));
        self.define(name, parameters, result, &body);
    }
}
