//! Limits on input. They lie far above real use, and keep a small script from taking all memory.
//! docs/smtlib.md lists them.

/// Bytes in one command. This alone bounds the depth of a term.
pub const COMMAND_BYTES: usize = 1 << 30;

/// Characters in one numeral or decimal.
pub const LITERAL_DIGITS: usize = 100_000;

/// Bits in a coefficient that a product gives.
pub const NUMBER_BITS: usize = 1 << 22;

/// The right side of `^`.
pub const EXPONENT: u32 = 100_000;

/// The total degree of a product.
pub const DEGREE: u32 = 1_000_000;

/// The degree of the polynomial in a `root-obj`, and the denominator of an exponent.
pub const ROOT_DEGREE: usize = 1_000;

/// Steps for expanding one command's macros, products and `distinct`s: this many, and
/// [`STEPS_PER_NODE`] more for each node of its text.
pub const EXPANSION_STEPS: usize = 10_000_000;
pub const STEPS_PER_NODE: usize = 64;

/// The nesting of a sort or a tactic.
pub const SHALLOW_DEPTH: usize = 200;

/// Names in one sort, after `define-sort` is expanded.
pub const SORT_SIZE: usize = 1_000;

/// Subterms that one reply repeats because quantifiers keep `let` from sharing them.
pub const REPEATED_SUBTERMS: usize = 2_000_000;

/// Factors that one reply repeats, since it writes a power as a product.
pub const REPEATED_FACTORS: usize = 20_000_000;
