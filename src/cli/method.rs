//! The flags for the paper's methods.

use std::fs;

use clap::{Args, ValueEnum};

use crate::eliminate::{Decomposer, Options, Order, Redundancy};
use crate::smtlib::decode;

const HEADING: &str = "The paper's methods";
const DEFAULT_MAX_ROWS: usize = 10_000_000;

#[derive(Args, Clone)]
pub struct PaperFlags {
    /// treewidth, greedy, random, random:SEED, brown, peo, or a list such as x1,x4,x3
    #[arg(help_heading = HEADING)]
    #[arg(long, default_value = "treewidth", value_parser = order)]
    order: Order,
    /// heuristic, exact, balanced, or a PACE .td file
    #[arg(help_heading = HEADING)]
    #[arg(long, value_name = "METHOD", default_value = "heuristic", value_parser = decomposer)]
    decomposition: Decomposer,
    /// Which redundant rows of a linear conjunction are removed
    #[arg(help_heading = HEADING)]
    #[arg(long, value_enum, default_value_t = RedundancyFlag::All)]
    redundancy: RedundancyFlag,
    /// With --redundancy none, the most rows that a step may leave [default: 10000000]
    #[arg(help_heading = HEADING)]
    #[arg(long, value_name = "N")]
    max_rows: Option<usize>,
}

#[derive(Clone, Copy, ValueEnum)]
enum RedundancyFlag {
    All,
    None,
}

fn order(text: &str) -> Result<Order, String> {
    Ok(match (text, text.strip_prefix("random:")) {
        ("treewidth", _) => Order::Treewidth,
        ("greedy", _) => Order::Greedy,
        ("brown", _) => Order::Brown,
        ("peo", _) => Order::Peo,
        ("random", _) => Order::Random(1),
        (_, Some(seed)) => {
            Order::Random(seed.parse().map_err(|_| "the seed must be a whole number")?)
        }
        _ => Order::Explicit(names(text)?),
    })
}

/// Commas and blanks part names, except between bars.
fn names(text: &str) -> Result<Vec<String>, String> {
    let parts_names = |character: char| character == ',' || character.is_whitespace();
    // A lone word is more likely a mistyped method than a list of one.
    if !text.contains(parts_names) || !text.matches('|').count().is_multiple_of(2) {
        return Err("expected treewidth, greedy, random, brown, peo, or names and commas".into());
    }
    let mut names: Vec<String> = Vec::new();
    for (place, part) in text.split('|').enumerate() {
        match place % 2 {
            0 => names.extend(part.split(parts_names).filter(|n| !n.is_empty()).map(String::from)),
            _ => names.push(part.into()),
        }
    }
    let mut seen = crate::hash::Set::default();
    match names.iter().find(|&name| !seen.insert(name)) {
        Some(name) => Err(format!("{name} is listed twice")),
        None => Ok(names.clone()),
    }
}

fn decomposer(text: &str) -> Result<Decomposer, String> {
    Ok(match text {
        "heuristic" => Decomposer::Heuristic,
        "exact" => Decomposer::Exact,
        "balanced" => Decomposer::Balanced,
        path => {
            let unreadable = |error| format!("not heuristic, exact, balanced or a file: {error}");
            let text = decode(&fs::read(path).map_err(unreadable)?);
            Decomposer::Given(text.parse().map_err(|error| format!("{error}"))?)
        }
    })
}

impl PaperFlags {
    pub fn options(&self) -> Result<Options, String> {
        let redundancy = match (self.redundancy, self.max_rows) {
            (RedundancyFlag::None, cap) => Redundancy::KeepUpTo(cap.unwrap_or(DEFAULT_MAX_ROWS)),
            (RedundancyFlag::All, None) => Redundancy::Remove,
            (RedundancyFlag::All, Some(_)) => {
                return Err("--max-rows needs --redundancy none".into());
            }
        };
        let (order, decomposer) = (self.order.clone(), self.decomposition.clone());
        let uses_tree = matches!(order, Order::Treewidth | Order::Explicit(_));
        if !uses_tree && !matches!(decomposer, Decomposer::Heuristic) {
            return Err("--decomposition has no effect with this --order".into());
        }
        Ok(Options { order, decomposer, redundancy, ..Options::default() })
    }
}
