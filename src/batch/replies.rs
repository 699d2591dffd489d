//! Cuts any solver's output into S-expressions, without judging it.

use std::iter;
use std::ops::Range;

fn tokens(text: &str) -> impl Iterator<Item = Range<usize>> {
    let mut end = 0;
    iter::from_fn(move || {
        let start = text.len() - text[end..].trim_start().len();
        let rest = &text[start..];
        let length = match rest.chars().next()? {
            '(' | ')' => Some(1),
            quote @ ('"' | '|') => rest[1..].find(quote).map(|inside| inside + 2),
            _ => rest.find(|next: char| next.is_whitespace() || "()\"|".contains(next)),
        };
        end = start + length.unwrap_or(rest.len());
        Some(start..end)
    })
}

/// The first whole S-expression, and the text after it.
pub fn split_first(text: &str) -> Option<(&str, &str)> {
    let mut depth = 0usize;
    for token in tokens(text) {
        match &text[token.clone()] {
            "(" => depth += 1,
            ")" => depth = depth.checked_sub(1)?,
            _ => {}
        }
        if depth == 0 {
            return Some((text[..token.end].trim_start(), &text[token.end..]));
        }
    }
    None
}

pub fn expressions(mut text: &str) -> impl Iterator<Item = &str> {
    iter::from_fn(move || {
        let first;
        (first, text) = split_first(text)?;
        Some(first)
    })
}

/// What follows `head` in the list `(head ...)`.
pub fn arguments<'a>(list: &'a str, head: &str) -> Option<Vec<&'a str>> {
    let mut items = expressions(list.strip_prefix('(')?.strip_suffix(')')?);
    (items.next()? == head).then(|| items.collect())
}

/// How many comparisons are printed. One that a `let` shares counts once.
pub fn count_atoms(text: &str) -> usize {
    let is_relation = |word: &&str| matches!(*word, "<" | "<=" | ">" | ">=" | "=" | "distinct");
    tokens(text).map(|token| &text[token]).filter(is_relation).count()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quotes_hide_parentheses_and_relations() {
        let text = "sat\n(error \"a ) <\") (and (<= |é ( =| 1) (= x y))\n(cut";
        let expected = ["sat", "(error \"a ) <\")", "(and (<= |é ( =| 1) (= x y))"];
        assert_eq!(expressions(text).collect::<Vec<_>>(), expected);
        assert_eq!(arguments(expected[2], "and").unwrap(), ["(<= |é ( =| 1)", "(= x y)"]);
        assert_eq!(count_atoms(text), 2);
    }
}
