//! What to say of a command with the wrong arguments.

use crate::smtlib::{Error, Expr};

/// The shape of each command, for an error about its arguments.
const USAGE: &[&str] = &[
    "(apply tactic)",
    "(assert term)",
    "(assert-not term)",
    "(assert-soft term :weight number :id name)",
    "(check-sat)",
    "(check-sat-assuming (term ...))",
    "(check-sat-using tactic)",
    "(declare-const name sort)",
    "(declare-datatype name ((constructor (selector sort) ...) ...))",
    "(declare-datatypes ((name arity) ...) (((constructor (selector sort) ...) ...) ...))",
    "(declare-fun name (sort ...) sort)",
    "(declare-sort name arity)",
    "(define-const name sort term)",
    "(define-fun name ((name sort) ...) sort term)",
    "(define-sort name (name ...) sort)",
    "(echo \"text\")",
    "(eval term)",
    "(exit)",
    "(get-assertions)",
    "(get-assignment)",
    "(get-info :keyword)",
    "(get-interpolant term term) or (get-interpolant name term)",
    "(get-model)",
    "(get-objectives)",
    "(get-option :keyword)",
    "(get-qe term) or (get-qe term :assuming term)",
    "(get-qe-disjunct term)",
    "(get-unsat-assumptions)",
    "(get-unsat-core)",
    "(get-value (term ...))",
    "(get-witness (exists ((name sort) ...) term))",
    "(maximize term)",
    "(minimize term)",
    "(pop numeral)",
    "(push numeral)",
    "(reset)",
    "(reset-assertions)",
    "(set-info :keyword value)",
    "(set-logic name)",
    "(set-option :keyword value)",
    "(simplify term)",
];

pub fn usage(name: &str) -> Option<&'static str> {
    USAGE.iter().copied().find(|usage| usage[1..].split([' ', ')']).next() == Some(name))
}

/// A command among the arguments of another shows where a `)` is missing.
pub fn misuse(command: Expr, shape: &str) -> Error {
    let is_command =
        |item: &Expr| item.items().first().and_then(|head| usage(head.as_word()?)).is_some();
    match command.items().into_iter().find(is_command) {
        Some(inner) => inner.expected("')' before this command: unbalanced parentheses"),
        None => command.expected(shape),
    }
}
