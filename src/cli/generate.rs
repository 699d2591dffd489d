//! `tqe-smt generate`: prints a random problem.

use std::io::{self, Write};
use std::process::ExitCode;

use clap::Args;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use crate::generate::{FAMILIES, Family, Shape};

const EXAMPLES: &str = "\
Examples:
  tqe-smt generate temporal 10000 | tqe-smt
  tqe-smt generate paper-linear 20 --width 2 --constraints 100 --eliminate 10 --plant
  tqe-smt generate paper-polynomial 7 --width 3 --degree 3 --seed 5";

const PAPER: &str = "Options of the paper's families";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct GenerateFlags {
    /// The kind of problem
    #[arg(value_parser = family())]
    family: &'static Family,
    /// How large; each family says what it counts
    size: usize,
    /// The same seed gives the same problem, in every release
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// The treewidth of the graph of all variables [default: 2]
    #[arg(long, value_name = "K", help_heading = PAPER)]
    width: Option<usize>,
    /// The total degree of the polynomials [default: 2]
    #[arg(long, value_name = "D", help_heading = PAPER)]
    degree: Option<usize>,
    /// How many inequalities [default: 5 SIZE if linear, else SIZE]
    #[arg(long, value_name = "N", help_heading = PAPER)]
    constraints: Option<usize>,
    /// How many variables are bound [default: a third if linear, else all]
    #[arg(long, value_name = "N", help_heading = PAPER)]
    eliminate: Option<usize>,
    /// Make a random point a solution, and give it in a comment
    #[arg(long, help_heading = PAPER)]
    plant: bool,
}

fn family() -> impl TypedValueParser<Value = &'static Family> {
    let values = FAMILIES.iter().map(|family| PossibleValue::new(family.name).help(family.about));
    PossibleValuesParser::new(values).try_map(|name| Family::named(&name).ok_or("no such family"))
}

impl GenerateFlags {
    pub fn run(&self) -> io::Result<ExitCode> {
        let Self { width, degree, constraints, eliminate, plant, .. } = *self;
        let shape = Shape { width, degree, constraints, eliminate, plant };
        let script = self.family.script(self.size, self.seed, &shape).map_err(io::Error::other)?;
        io::stdout().write_all(script.as_bytes()).map(|()| ExitCode::SUCCESS)
    }
}
