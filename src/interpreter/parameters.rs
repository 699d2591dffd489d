//! The spelling of parameters, and those of z3 and cvc5 that we accept and that have no effect.

use crate::smtlib::{Error, Expr};

#[rustfmt::skip]
const IGNORED: &[&str] = &[
    // The standard's. Models, cores and assignments are always on offer.
    "produce-models", "produce-unsat-cores", "produce-unsat-assumptions", "produce-assignments",
    "produce-proofs", "random-seed", "reproducible-resource-limit", "verbosity",
    "expand-definitions", "print-warning",
    // z3's.
    "auto-config", "ctrl-c", "debug-ref-count", "dot-proof-file", "encoding", "error-behavior",
    "int-real-coercions", "memory-high-watermark", "memory-high-watermark-mb",
    "memory-max-alloc-count", "model", "model-validate", "model-compress", "numeral-as-real",
    "proof", "rlimit", "stats", "suppress-platform-verbose", "trace", "trace-file-name",
    "type-check", "unsat-core", "verbose", "warning", "well-sorted-check",
    // cvc5's.
    "cegqi", "cegqi-nested-qe", "check-models", "check-unsat-cores", "e-matching", "ext-rew-prep",
    "finite-model-find", "fmf-bound", "full-saturate-quant", "incremental", "interactive", "mbqi",
    "minimal-unsat-cores", "nl-cov", "nl-ext", "nl-ext-tplanes", "produce-abducts",
    "produce-interpolants", "quiet", "rlimit-per", "sat-random-seed", "seed", "simplification",
    "strings-exp", "sygus-inst",
];

/// z3's modules, whose options are written `module.name`.
#[rustfmt::skip]
const MODULES: &[&str] = &[
    "ackermannization", "algebraic", "combined-solver", "fp", "lp", "model", "model-evaluator",
    "nlsat", "nnf", "opt", "parallel", "parser", "pi", "pp", "rcf", "rewriter", "sat", "sls", "smt",
    "solver", "tactic",
];

/// z3 ignores case in an option's name, and takes `_` for `-`.
pub fn normalise(name: &str) -> String {
    name.to_lowercase().replace('_', "-")
}

/// `name` is normalised.
pub fn is_ignored(name: &str) -> bool {
    IGNORED.contains(&name)
        || name.split_once('.').is_some_and(|(module, _)| MODULES.contains(&module))
}

/// Reads `:key value ...`.
pub fn attributes<'a>(items: &[Expr<'a>]) -> Result<Vec<(String, Expr<'a>)>, Error> {
    let read = |pair: &[Expr<'a>]| match *pair {
        [key, value] => Ok((normalise(key.keyword()?), value)),
        _ => Err(pair[0].expected("a keyword and its value")),
    };
    items.chunks(2).map(read).collect()
}
