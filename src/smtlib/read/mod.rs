//! Bytes to commands: decode, cut out one command, check its tokens, parse it into an arena.

mod arena;
mod decode;
mod framer;
mod grammar;
mod parser;
mod tokens;
mod tree;

pub use decode::decode;
pub use framer::Script;
pub use parser::Parser;
pub use tree::{Expr, Kind, Name, Tree};
