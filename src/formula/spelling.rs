//! Symbols and sorts, each spelt so that it reads back as itself.

use std::fmt;

use super::Sort;

/// Whether the byte may be part of a symbol without quotes.
pub fn is_symbol_byte(byte: u8) -> bool {
    matches!(byte, b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'~' | b'!' | b'@' | b'$' | b'%'
        | b'^' | b'&' | b'*' | b'_' | b'-' | b'+' | b'=' | b'<' | b'>' | b'.' | b'?' | b'/')
}

/// Whether the standard reserves the word, so that only quotes make it a symbol.
#[rustfmt::skip]
pub fn is_reserved(word: &str) -> bool {
    matches!(word,
        "_" | "!" | "as" | "let" | "exists" | "forall" | "match" | "par" | "assert" | "check-sat"
        | "check-sat-assuming" | "declare-const" | "declare-datatype" | "declare-datatypes"
        | "declare-fun" | "declare-sort" | "define-fun" | "define-fun-rec" | "define-funs-rec"
        | "define-sort" | "echo" | "exit" | "get-assertions" | "get-assignment" | "get-info"
        | "get-model" | "get-option" | "get-proof" | "get-unsat-assumptions" | "get-unsat-core"
        | "get-value" | "pop" | "push" | "reset" | "reset-assertions" | "set-info" | "set-logic"
        | "set-option" | "lambda" | "BINARY" | "DECIMAL" | "HEXADECIMAL" | "NUMERAL" | "STRING")
}

pub struct Symbol<'a>(pub &'a str);

impl fmt::Display for Symbol<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = self.0;
        let like_number =
            matches!(name.as_bytes(), [] | [b'0'..=b'9', ..] | [b'-', b'0'..=b'9', ..]);
        if like_number || is_reserved(name) || !name.bytes().all(is_symbol_byte) {
            write!(out, "|{name}|")
        } else {
            out.write_str(name)
        }
    }
}

impl fmt::Display for Sort {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Sort::Bool => "Bool",
            Sort::Int => "Int",
            Sort::Real => "Real",
            Sort::Declared(text) => text,
            Sort::Theory(domain) => return write!(out, "{}", &**domain),
        })
    }
}
