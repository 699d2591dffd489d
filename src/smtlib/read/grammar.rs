//! The one place that knows smt2parser.
//!
//! Its command grammar lacks half of what clients send (`apply`, `get-qe`, `(push)`), so each
//! command goes to it as the S-expression of a `set-info`, and its visitors fill an arena. A stream
//! costs as much to open as a small script does to run, so one serves a whole session.

use std::io::{self, BufRead, Read};
use std::ops::Range;
use std::sync::mpsc::{Receiver, Sender, channel};

use smt2parser::visitors::{
    AttributeValue, CommandVisitor, ConstantVisitor, DatatypeDec, FunctionDec, Identifier,
    KeywordVisitor, QualIdentifierVisitor, SExprVisitor, Smt2Visitor, SortVisitor, SymbolKind,
    SymbolVisitor, TermVisitor,
};
use smt2parser::{Binary, CommandStream, Decimal, Hexadecimal, Numeral};

use super::arena::{Arena, Node};
use super::framer::Frame;
use super::tokens::{Layout, respell};
use crate::algebra::{Int, Rat};
use crate::smtlib::{Cause, Error};

pub struct Grammar {
    stream: CommandStream<Feed, Visitor>,
    commands: Sender<Vec<u8>>,
}

impl Default for Grammar {
    fn default() -> Grammar {
        let (commands, queue) = channel();
        let feed = Feed { queue, text: Vec::new(), used: 0 };
        Grammar { stream: CommandStream::new(feed, Visitor::default(), None), commands }
    }
}

impl Grammar {
    pub fn parse(
        &mut self,
        frame: &Frame,
        stretch: Range<usize>,
    ) -> Result<(Arena, Layout), Error> {
        let mut text = b"(set-info :command (".to_vec();
        let layout = respell(frame, stretch, &mut text)?;
        text.extend_from_slice(b"))");
        self.commands.send(text).expect("the stream holds the receiver");
        self.stream.visitor_mut().arena.nodes.reserve(layout.offsets.len());
        let outcome = self.stream.next();
        let arena = std::mem::take(self.stream.visitor_mut()).arena;
        if outcome == Some(Ok(())) && arena.nodes.len() == layout.offsets.len() {
            return Ok((arena, layout));
        }
        // The stream would resume in the middle of this command.
        *self = Grammar::default();
        Err(Cause::Syntax("invalid S-expression".into()).at(frame.start))
    }
}

/// The stream's input: the commands sent so far.
struct Feed {
    queue: Receiver<Vec<u8>>,
    text: Vec<u8>,
    used: usize,
}

impl Feed {
    #[cold]
    fn take_next(&mut self) {
        (self.text, self.used) = (self.queue.try_recv().unwrap_or_default(), 0);
    }
}

impl Read for Feed {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}

impl BufRead for Feed {
    #[inline]
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.used >= self.text.len() {
            self.take_next();
        }
        Ok(&self.text[self.used..])
    }

    #[inline]
    fn consume(&mut self, count: usize) {
        self.used += count;
    }
}

#[derive(Default)]
struct Visitor {
    arena: Arena,
}

/// Only text that [`respell`] should have stopped gives this.
#[derive(PartialEq)]
struct Rejected;

type Visited<T> = Result<T, Rejected>;

impl Visitor {
    fn number(&mut self, numerator: &Numeral, denominator: &Numeral) -> u32 {
        // The zero byte is the sign.
        let int = |value: &Numeral| Int::from_le_bytes(&[value.to_bytes_le(), vec![0]].concat());
        self.arena.numbers.push(Rat::new(int(numerator), int(denominator)));
        self.arena.numbers.len() as u32 - 1
    }

    fn push(&mut self, node: Node) -> Visited<u32> {
        self.arena.nodes.push(node);
        Ok(self.arena.nodes.len() as u32 - 1)
    }
}

impl ConstantVisitor for Visitor {
    type T = Node;
    type E = Rejected;

    fn visit_numeral_constant(&mut self, value: Numeral) -> Visited<Node> {
        Ok(match u32::try_from(&value) {
            Ok(small) => Node::SmallNumeral(small),
            Err(_) => Node::Numeral(self.number(&value, &1u8.into())),
        })
    }

    fn visit_decimal_constant(&mut self, value: Decimal) -> Visited<Node> {
        Ok(Node::Decimal(self.number(value.numer().magnitude(), value.denom().magnitude())))
    }

    fn visit_hexadecimal_constant(&mut self, _: Hexadecimal) -> Visited<Node> {
        Ok(Node::BitVector)
    }

    fn visit_binary_constant(&mut self, _: Binary) -> Visited<Node> {
        Ok(Node::BitVector)
    }

    fn visit_string_constant(&mut self, value: String) -> Visited<Node> {
        Ok(Node::String(self.arena.words.intern(&value)))
    }
}

impl SymbolVisitor for Visitor {
    type T = Node;
    type E = Rejected;

    fn visit_fresh_symbol(&mut self, value: String, _: SymbolKind) -> Visited<Node> {
        Ok(Node::Symbol(self.arena.words.intern(&value)))
    }
}

impl KeywordVisitor for Visitor {
    type T = Node;
    type E = Rejected;

    fn visit_keyword(&mut self, value: String) -> Visited<Node> {
        Ok(Node::Keyword(self.arena.words.intern(&value)))
    }
}

impl SExprVisitor<Node, Node, Node> for Visitor {
    type T = u32;
    type E = Rejected;

    fn visit_constant_s_expr(&mut self, node: Node) -> Visited<u32> {
        self.push(node)
    }

    fn visit_symbol_s_expr(&mut self, node: Node) -> Visited<u32> {
        self.push(node)
    }

    fn visit_keyword_s_expr(&mut self, node: Node) -> Visited<u32> {
        self.push(node)
    }

    fn visit_application_s_expr(&mut self, items: Vec<u32>) -> Visited<u32> {
        let id = self.arena.nodes.len() as u32;
        let first = items.first().map_or(id, |&item| self.arena.first_of(item));
        self.push(Node::List { descendants: id - first })
    }
}

type Attribute = AttributeValue<Node, Node, u32>;

/// Visitor methods for the parts of the grammar that a `set-info` never reaches.
macro_rules! rejects {
    ($($method:ident($($argument:ty),*);)*) => {
        type T = ();
        type E = Rejected;
        $(fn $method(&mut self $(, _: $argument)*) -> Visited<()> {
            Err(Rejected)
        })*
    };
}

impl SortVisitor<Node> for Visitor {
    rejects! {
        visit_simple_sort(Identifier<Node>);
        visit_parameterized_sort(Identifier<Node>, Vec<()>);
    }
}

impl QualIdentifierVisitor<Identifier<Node>, ()> for Visitor {
    rejects! {
        visit_simple_identifier(Identifier<Node>);
        visit_sorted_identifier(Identifier<Node>, ());
    }
}

impl TermVisitor<Node, (), Node, u32, Node, ()> for Visitor {
    rejects! {
        visit_constant(Node); visit_qual_identifier(()); visit_application((), Vec<()>);
        visit_let(Vec<(Node, ())>, ()); visit_match((), Vec<(Vec<Node>, ())>);
        visit_forall(Vec<(Node, ())>, ()); visit_exists(Vec<(Node, ())>, ());
        visit_attributes((), Vec<(Node, Attribute)>);
    }
}

impl CommandVisitor<(), Node, (), Node, Node, u32> for Visitor {
    rejects! {
        visit_assert(()); visit_check_sat(); visit_check_sat_assuming(Vec<(Node, bool)>);
        visit_declare_const(Node, ()); visit_declare_fun(Node, Vec<()>, ());
        visit_declare_datatype(Node, DatatypeDec<Node, ()>); visit_declare_sort(Node, Numeral);
        visit_declare_datatypes(Vec<(Node, Numeral, DatatypeDec<Node, ()>)>);
        visit_define_fun(FunctionDec<Node, ()>, ()); visit_define_sort(Node, Vec<Node>, ());
        visit_define_fun_rec(FunctionDec<Node, ()>, ());
        visit_define_funs_rec(Vec<(FunctionDec<Node, ()>, ())>);
        visit_get_assertions(); visit_get_assignment(); visit_get_info(Node); visit_get_model();
        visit_get_option(Node); visit_get_proof(); visit_get_unsat_assumptions();
        visit_get_unsat_core(); visit_get_value(Vec<()>); visit_pop(Numeral); visit_push(Numeral);
        visit_reset(); visit_reset_assertions(); visit_set_logic(Node); visit_echo(String);
        visit_set_option(Node, Attribute); visit_exit();
    }

    fn visit_set_info(&mut self, _: Node, _: Attribute) -> Visited<()> {
        Ok(())
    }
}

impl Smt2Visitor for Visitor {
    type Error = Rejected;
    type Constant = Node;
    type QualIdentifier = ();
    type Keyword = Node;
    type Sort = ();
    type SExpr = u32;
    type Symbol = Node;
    type Term = ();
    type Command = ();

    fn syntax_error(&mut self, _: smt2parser::Position, _: String) -> Rejected {
        Rejected
    }

    fn parsing_error(&mut self, _: smt2parser::Position, _: String) -> Rejected {
        Rejected
    }
}
