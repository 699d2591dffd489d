//! Names, strings and numbers, each spelt so that it reads back as itself.

use std::fmt::{self, Write};

use crate::algebra::Rat;

/// The standard lets no symbol have a bar or a backslash.
pub fn writable(name: &str) -> String {
    name.replace(['|', '\\'], "_")
}

/// A string literal.
pub struct Quoted<'a>(pub &'a str);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "\"{}\"", self.0.replace('"', "\"\""))
    }
}

/// `2`, `2.0`, `(- 2.0)` or `(/ 1.0 2.0)`.
pub fn number(value: &Rat, real: bool) -> String {
    let mut text = String::new();
    push_number(&mut text, value, real);
    text
}

pub fn push_number(text: &mut String, value: &Rat, real: bool) {
    let (open, close) = if value.sign().is_lt() { ("(- ", ")") } else { ("", "") };
    let (top, point) = (value.numerator().abs(), if real { ".0" } else { "" });
    text.push_str(open);
    let _ = if value.is_integer() {
        write!(text, "{top}{point}")
    } else {
        write!(text, "(/ {top}{point} {}{point})", value.denominator())
    };
    text.push_str(close);
}
