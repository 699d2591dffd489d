//! The names that binders give, and what to say of a name that nothing gives.

use smallvec::SmallVec;

use super::Operator;
use super::operand::Operand;
use crate::algebra::{Int, Rat};
use crate::hash::Map;
use crate::smtlib::print::Symbol;
use crate::smtlib::{Cause, Scope, Theory};

/// The names bound by `let`, quantifiers and macro parameters.
#[derive(Default)]
pub struct Locals<'a> {
    /// Innermost last, each with the depth of the macro call that bound it.
    bindings: Map<&'a str, SmallVec<[(usize, Operand); 1]>>,
    order: Vec<&'a str>,
}

impl<'a> Locals<'a> {
    pub fn bind(&mut self, name: &'a str, call_depth: usize, value: Operand) {
        self.bindings.entry(name).or_default().push((call_depth, value));
        self.order.push(name);
    }

    /// Undoes the latest `count` bindings.
    pub fn unbind(&mut self, count: usize) {
        for name in self.order.drain(self.order.len() - count..) {
            self.bindings.get_mut(name).and_then(SmallVec::pop);
        }
    }

    /// A macro's body does not see the bindings around its call.
    pub fn get(&self, name: &str, call_depth: usize) -> Option<&Operand> {
        let (depth, value) = self.bindings.get(name)?.last()?;
        (*depth == call_depth).then_some(value)
    }
}

/// The value of `-8` or `-2.5`, which the standard makes symbols, and whether it has a point.
pub fn negative_literal(word: &str) -> Option<(Rat, bool)> {
    let digits = word.strip_prefix('-')?;
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    if whole.is_empty() || !whole.bytes().chain(fraction.bytes()).all(|b| b.is_ascii_digit()) {
        return None;
    }
    let numerator = Int::parse(&[whole, fraction].concat())?;
    Some((Rat::new(-numerator, Int::from(10).pow(fraction.len() as u32)), digits.contains('.')))
}

/// `role` is "constant" or "function".
pub fn unknown(role: &str, name: &str, scope: &Scope) -> Cause {
    if let Some(theory) = Theory::of_function(name) {
        return Cause::Unsupported(theory);
    }
    let lower = name.to_lowercase();
    let is_known = |name: &str| Operator::is_fixed(name) || scope.meaning(name).is_some();
    let suggest = |other: &str| format!(", did you mean {other}?");
    let advice = match (name, name.as_bytes()) {
        _ if Operator::named(name).is_some() => {
            ", it is a function and comes first in a list".into()
        }
        ("==", _) => suggest("="),
        ("!=" | "<>" | "/=", _) => suggest("distinct"),
        ("=<", _) => suggest("<="),
        ("&&" | "&", _) => suggest("and"),
        ("->" | "==>", _) => suggest("=>"),
        ("exist", _) => suggest("exists"),
        (_, [b'.', b'0'..=b'9', ..]) => suggest(&format!("0{name}")),
        (_, [b'-', b'.', b'0'..=b'9', ..]) => suggest(&format!("-0{}", &name[1..])),
        (_, [b'+', b'0'..=b'9', ..]) => suggest(&name[1..]),
        (_, [b'-', _, ..]) if is_known(&name[1..]) => suggest(&format!("(- {})", &name[1..])),
        _ if lower != name
            && (is_known(&lower) || matches!(&*lower, "exists" | "forall" | "let")) =>
        {
            suggest(&lower)
        }
        _ => String::new(),
    };
    Cause::Name(format!("unknown {role} {}{advice}", Symbol(name)))
}
