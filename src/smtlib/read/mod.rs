//! Bytes to commands: decode, cut out one command, check its tokens, parse it.

mod decode;
mod framer;
mod grammar;
mod tokens;
mod tree;

pub use decode::decode;
pub use framer::Script;
pub use grammar::Parser;
pub use tokens::{is_reserved, is_symbol_byte};
pub use tree::{Expr, Kind, Name, Tree};
