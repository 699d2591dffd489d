//! The command that declares a family of datatypes.

use crate::formula::Symbol;
use crate::theories::datatypes::{Constructor, Declaration, Family};
use crate::theories::{Former, Template};

fn list(items: impl IntoIterator<Item = String>) -> String {
    format!("({})", items.into_iter().collect::<Vec<_>>().join(" "))
}

fn parameter(place: usize) -> String {
    format!("T!{place}")
}

pub fn declaration(family: &Family) -> String {
    let head = |own: &Declaration| format!("({} {})", Symbol(&own.name), own.arity);
    let constructor = |own: &Constructor| {
        let fields = own.fields.iter();
        let fields = fields.map(|f| list([Symbol(&f.selector).to_string(), sort(&f.sort, family)]));
        list([Symbol(&own.name).to_string()].into_iter().chain(fields))
    };
    let body = |own: &Declaration| match (own.arity, list(own.constructors.iter().map(constructor)))
    {
        (0, constructors) => constructors,
        (arity, constructors) => {
            list(["par".into(), list((0..arity).map(parameter)), constructors])
        }
    };
    let all = family.declarations();
    format!("(declare-datatypes {} {})\n", list(all.iter().map(head)), list(all.iter().map(body)))
}

fn sort(template: &Template, family: &Family) -> String {
    let (former, arguments) = match template {
        Template::Parameter(place) => return parameter(*place),
        Template::Apply(former, arguments) => (former, arguments),
    };
    let name = match former {
        Former::Sort(sort) => sort.to_string(),
        Former::Uninterpreted(name) | Former::BuiltIn(name) => name.to_string(),
        Former::Datatype(own, place) => Symbol(&own.declarations()[*place].name).to_string(),
        Former::Sibling(place) => Symbol(&family.declarations()[*place].name).to_string(),
    };
    if arguments.is_empty() {
        return name;
    }
    list([name].into_iter().chain(arguments.iter().map(|argument| sort(argument, family))))
}
