//! One command as an S-expression, and the ways to look at its nodes.

use std::fmt::{self, Write};

use smallvec::SmallVec;

use super::arena::{Arena, Node};
use super::framer::Frame;
use super::tokens::{first_token, negative_literal};
use crate::algebra::Rat;
use crate::hash::Map;
use crate::smtlib::{Cause, Error, Position};

/// Stands for a symbol's spelling within one tree. These numbers are dense.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Name(u32);

impl Name {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

pub struct Tree {
    frame: Frame,
    arena: Arena,
    /// Where each node starts in the frame.
    offsets: Vec<u32>,
}

impl Tree {
    pub(super) fn new(frame: Frame, mut arena: Arena, offsets: Vec<u32>) -> Tree {
        // The standard reads `-8` as a symbol. Like z3, we read it as a number unless it has bars.
        let mut literals = Map::default();
        for index in 0..arena.words.count() {
            if let Some((value, has_point)) = negative_literal(arena.words.get(index)) {
                let node = if has_point { Node::Decimal } else { Node::Numeral };
                literals.insert(index, node(arena.numbers.len() as u32));
                arena.numbers.push(value);
            }
        }
        for (node, &offset) in arena.nodes.iter_mut().zip(&offsets) {
            if let Node::Symbol(index) = node
                && let Some(literal) = literals.get(index)
                && frame.text.as_bytes()[offset as usize] == b'-'
            {
                *node = *literal;
            }
        }
        Tree { frame, arena, offsets }
    }

    pub fn root(&self) -> Expr<'_> {
        Expr { tree: self, id: self.size() as u32 - 1 }
    }

    pub fn size(&self) -> usize {
        self.arena.nodes.len()
    }
}

pub enum Kind<'a> {
    List,
    Numeral(Rat),
    Decimal(Rat),
    Symbol(&'a str),
    /// Without its colon.
    Keyword(&'a str),
    String(&'a str),
    BitVector,
}

/// A node of a [`Tree`].
#[derive(Clone, Copy)]
pub struct Expr<'a> {
    tree: &'a Tree,
    id: u32,
}

impl<'a> Expr<'a> {
    /// Distinct for the nodes of one tree.
    pub fn id(self) -> u32 {
        self.id
    }

    #[inline]
    pub fn kind(self) -> Kind<'a> {
        let Arena { nodes, numbers, words } = &self.tree.arena;
        match nodes[self.id as usize] {
            Node::List { .. } => Kind::List,
            Node::SmallNumeral(value) => Kind::Numeral(i64::from(value).into()),
            Node::Numeral(index) => Kind::Numeral(numbers[index as usize].clone()),
            Node::Decimal(index) => Kind::Decimal(numbers[index as usize].clone()),
            Node::Symbol(index) => Kind::Symbol(words.get(index)),
            Node::Keyword(index) => Kind::Keyword(words.get(index)),
            Node::String(index) => Kind::String(words.get(index)),
            Node::BitVector => Kind::BitVector,
        }
    }

    pub fn is_list(self) -> bool {
        matches!(self.tree.arena.nodes[self.id as usize], Node::List { .. })
    }

    /// A list's items. Anything else has none.
    pub fn items(self) -> SmallVec<[Expr<'a>; 6]> {
        let arena = &self.tree.arena;
        let (first, mut end) = (arena.first_of(self.id), self.id);
        let mut items = SmallVec::new();
        while end > first {
            items.push(Expr { id: end - 1, ..self });
            end = arena.first_of(end - 1);
        }
        items.reverse();
        items
    }

    /// Itself and all that is inside it.
    pub fn subtree(self) -> impl Iterator<Item = Expr<'a>> {
        (self.tree.arena.first_of(self.id)..=self.id).map(move |id| Expr { id, ..self })
    }

    #[inline]
    pub fn as_name(self) -> Option<Name> {
        match self.tree.arena.nodes[self.id as usize] {
            Node::Symbol(index) => Some(Name(index)),
            _ => None,
        }
    }

    #[inline]
    pub fn as_symbol(self) -> Option<&'a str> {
        self.as_name().map(|name| self.tree.arena.words.get(name.0))
    }

    pub fn name(self) -> Result<Name, Error> {
        self.as_name().ok_or_else(|| self.expected("a symbol"))
    }

    /// A symbol that is written without bars: only so can it be a reserved word.
    pub fn as_word(self) -> Option<&'a str> {
        self.as_symbol().filter(|_| !self.text_onward().starts_with('|'))
    }

    pub fn as_keyword(self) -> Option<&'a str> {
        if let Kind::Keyword(name) = self.kind() { Some(name) } else { None }
    }

    pub fn symbol(self) -> Result<&'a str, Error> {
        self.as_symbol().ok_or_else(|| self.expected("a symbol"))
    }

    pub fn keyword(self) -> Result<&'a str, Error> {
        self.as_keyword().ok_or_else(|| self.expected("a keyword, which starts with ':'"))
    }

    pub fn list(self, what: &str) -> Result<SmallVec<[Expr<'a>; 6]>, Error> {
        if self.is_list() { Ok(self.items()) } else { Err(self.expected(what)) }
    }

    /// A numeral that fits a machine word.
    pub fn count(self) -> Result<u64, Error> {
        let Kind::Numeral(value) = self.kind() else { return Err(self.expected("a numeral")) };
        let small = value.numerator().to_i64().and_then(|small| u64::try_from(small).ok());
        small.ok_or_else(|| self.expected("a numeral from 0 to 2^63"))
    }

    pub fn boolean(self) -> Result<bool, Error> {
        let value = self.as_symbol().and_then(|word| word.parse().ok());
        value.ok_or_else(|| self.expected("true or false"))
    }

    fn offset(self) -> usize {
        self.tree.offsets[self.id as usize] as usize
    }

    fn text_onward(self) -> &'a str {
        &self.tree.frame.text[self.offset()..]
    }

    pub fn position(self) -> Position {
        self.tree.frame.start.after(&self.tree.frame.text[..self.offset()])
    }

    pub fn error(self, cause: Cause) -> Error {
        cause.at(self.position())
    }

    pub fn expected(self, what: &str) -> Error {
        self.error(Cause::Syntax(format!("expected {what}")))
    }
}

/// As it was written, on one line and without comments.
impl fmt::Display for Expr<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (mut pending, mut first) = (vec![Some(*self)], true);
        while let Some(next) = pending.pop() {
            let Some(expr) = next else {
                out.write_char(')')?;
                first = false;
                continue;
            };
            out.write_str(if first { "" } else { " " })?;
            first = expr.is_list();
            if first {
                out.write_char('(')?;
                pending.push(None);
                pending.extend(expr.items().into_iter().rev().map(Some));
            } else {
                out.write_str(first_token(expr.text_onward()))?;
            }
        }
        Ok(())
    }
}
