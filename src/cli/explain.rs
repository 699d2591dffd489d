//! `tqe-smt explain`: the structure of scripts and graphs.

use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;
use std::time::{Duration, Instant};

use clap::{Args, ValueEnum, ValueHint};

use super::flags::{MethodFlags, positive_seconds};
use super::{Status, scripts, watchdog};
use crate::budget::{Budget, Limited, Stop};
use crate::eliminate::{
    Decomposer, Options, Order, Outline, Trace, eliminate, outline_formula, outline_graph,
};
use crate::explain::{self, Report, Structure};
use crate::formula::{Features, Formula};
use crate::interpreter::{Halt, Query, Workers, read_queries};
use crate::limits::{self, methods};
use crate::markup::printable;
use crate::smtlib::decode;
use crate::treewidth::Graph;

const EXAMPLES: &str = "\
Examples:
  tqe-smt explain problem.smt2                     width, bags and order of each block
  tqe-smt explain problems --summary               histograms of width and density
  tqe-smt explain slow.smt2 --format html --time-limit 10 > slow.html
  tqe-smt explain graph.gr --format td --decomposition exact

The exit code is 1 if a file cannot be read, has an error or meets the time limit; the others are
still shown. It is 2 if no file can be read.";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct ExplainFlags {
    /// Scripts, PACE .gr graphs, or folders of them
    #[arg(default_value = "-", value_name = "PATH", value_hint = ValueHint::AnyPath)]
    paths: Vec<PathBuf>,
    /// What to print
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    /// Print one line for each block, and the histograms
    #[arg(long, conflicts_with = "format")]
    summary: bool,
    /// Show the nice form of each tree: leaf, introduce, forget and join bags
    #[arg(long)]
    nice: bool,
    /// Seconds for each file
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = positive_seconds)]
    time_limit: Duration,
    /// Exit when the process holds this many megabytes
    #[arg(long, value_name = "MB")]
    memory: Option<usize>,
    #[command(flatten)]
    method: MethodFlags,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Format {
    Text,
    Json,
    /// The graph and the tree, for Graphviz
    Dot,
    /// The tree, as the PACE challenge writes it
    Td,
    /// The graph, as the PACE challenge writes it
    Gr,
    /// One page, with each bag's time and message size; this runs the elimination
    Html,
}

impl ExplainFlags {
    pub fn run(&self) -> io::Result<ExitCode> {
        if self.nice && self.format == Format::Html {
            return Err(io::Error::other(
                "--nice does not go with html, which shows the bags that ran",
            ));
        }
        let options = self.method.options().map_err(io::Error::other)?;
        watchdog::start(None, self.memory.filter(|&megabytes| megabytes > 0), false)?;
        let mut workers = Workers::new(self.method.threads.unwrap_or(0).into());
        let (mut reports, mut has_read_any) = (Vec::new(), false);
        for path in scripts::find(&self.paths, &["smt2", "gr"])? {
            let mut bytes = Vec::new();
            let loaded = super::open(Some(&path)).and_then(|mut file| file.read_to_end(&mut bytes));
            has_read_any |= loaded.is_ok();
            let report = Report { file: path.display().to_string(), ..Report::default() };
            let deadline = Instant::now().checked_add(self.time_limit);
            let mut reader =
                Reader { flags: self, options: &options, workers: &mut workers, deadline, report };
            let outcome =
                loaded.map_err(|error| error.to_string()).and_then(|_| reader.read(&path, &bytes));
            let report = Report { failure: outcome.err(), ..reader.report };
            if let Some(failure) = &report.failure {
                writeln!(
                    io::stderr(),
                    "error: {}",
                    printable(&format!("{}: {failure}", report.file))
                )?;
            }
            reports.push(report);
        }
        if !has_read_any {
            return Ok(Status::Usage.into());
        }
        let format = match self.format {
            Format::Text if self.summary => explain::summary,
            Format::Text => explain::text,
            Format::Json => explain::json,
            Format::Dot => explain::dot,
            Format::Td => explain::td,
            Format::Gr => explain::gr,
            Format::Html => explain::page,
        };
        io::stdout().write_all(format(&reports).as_bytes())?;
        let has_failed = reports.iter().any(|report| report.failure.is_some());
        Ok(if has_failed { Status::ScriptError } else { Status::Success }.into())
    }
}

/// Fills the report of one file.
struct Reader<'a> {
    flags: &'a ExplainFlags,
    options: &'a Options,
    workers: &'a mut Workers,
    deadline: Option<Instant>,
    report: Report,
}

impl Reader<'_> {
    fn read(&mut self, path: &Path, bytes: &[u8]) -> Result<(), String> {
        // No SMT-LIB script starts as a graph does.
        let start = decode(&bytes[..bytes.len().min(16)]);
        let first_word = start.trim_start_matches('\u{feff}').split_whitespace().next();
        if scripts::has_extension(path, &["gr"]) || matches!(first_word, Some("p" | "c")) {
            let graph = Graph::from_gr(&decode(bytes)).map_err(|error| error.to_string())?;
            return self
                .outline(None, move |options, budget| outline_graph(&graph, options, budget));
        }
        let (queries, errors) = read_queries(bytes).map_err(|error| error.to_string())?;
        let mut last = None;
        for Query { line, mut formula } in queries {
            // A `check-sat` and an `apply` often ask about the same assertions.
            if last.replace(formula.clone()).as_ref() == Some(&formula) {
                continue;
            }
            let is_quantified = formula.has(Features::QUANTIFIER);
            if !is_quantified {
                formula = Formula::exists(formula.free_symbols(), formula);
            }
            match self.flags.format {
                Format::Html => self.trace(line, formula)?,
                Format::Text | Format::Json if is_quantified && !self.flags.summary => {
                    self.outline_formula(line, formula.clone())?;
                    // The structure stands even if this short run fails.
                    let _ =
                        self.run(line, formula, self.options.clone(), limits::EXPLAIN_FUEL.fuel());
                }
                _ => self.outline_formula(line, formula)?,
            }
        }
        errors.first().map_or(Ok(()), |error| Err(error.to_string()))
    }

    fn outline_formula(&mut self, line: Option<usize>, formula: Formula) -> Result<(), String> {
        self.outline(line, move |options, budget| outline_formula(&formula, options, budget))
    }

    fn outline(
        &mut self,
        line: Option<usize>,
        find: impl FnOnce(&Options, &Budget) -> Limited<Vec<Outline>> + Send + 'static,
    ) -> Result<(), String> {
        let (options, nice, is_optimal) =
            (self.options.clone(), self.flags.nice, self.is_optimal());
        let blocks: Vec<_> = self.limited(move |budget| {
            let structure = |mut outline: Outline| {
                if nice {
                    outline.tree = outline.tree.nice();
                }
                Ok(Structure { line, ..Structure::new(outline, is_optimal, budget)? })
            };
            find(&options, budget)?.into_iter().map(structure).collect()
        })?;
        self.report.blocks.extend(blocks);
        Ok(())
    }

    /// Runs the elimination, and reports its bags even if it is stopped. The outline is found
    /// first, to have something to show if no bag runs.
    fn trace(&mut self, line: Option<usize>, formula: Formula) -> Result<(), String> {
        let earlier = self.report.blocks.len();
        self.outline_formula(line, formula.clone())?;
        let (trace, start) = (Arc::new(Trace::default()), Instant::now());
        let options = Options { trace: Some(trace.clone()), ..self.options.clone() };
        let outcome = self.run(line, formula, options, u64::MAX);
        *self.report.elapsed.get_or_insert_default() += start.elapsed();

        let traced: Vec<_> =
            trace.blocks().iter().map(|b| (b.outline.clone(), b.costs())).collect();
        if !traced.is_empty() {
            self.report.blocks.truncate(earlier);
        }
        for (outline, costs) in traced {
            let structure = Structure::new(outline, self.is_optimal(), &Budget::default());
            self.report.blocks.extend(structure.map(|rest| Structure { line, costs, ..rest }));
        }
        outcome
    }

    /// Eliminates on at most `fuel`, and notes the method that wins.
    fn run(
        &mut self,
        line: Option<usize>,
        formula: Formula,
        options: Options,
        fuel: u64,
    ) -> Result<(), String> {
        let method = self.limited(move |budget| {
            let outcome = budget
                .attempt(&methods::ELIMINATION, fuel, |b| eliminate(&formula, &options, b))?;
            let winner = budget.stats().latest("method");
            if outcome.is_none() && fuel == u64::MAX { Err(Stop::TooLarge) } else { Ok(winner) }
        });
        self.report.methods.push((line, method.clone().unwrap_or_default()));
        method.map(drop)
    }

    fn is_optimal(&self) -> bool {
        matches!(
            (&self.options.decomposer, &self.options.order),
            (Decomposer::Exact, Order::Treewidth)
        )
    }

    fn limited<T: Send + 'static>(
        &mut self,
        job: impl FnOnce(&Budget) -> Limited<T> + Send + 'static,
    ) -> Result<T, String> {
        let limit = self.flags.time_limit.as_secs_f64();
        self.workers.run(&Arc::default(), self.deadline, drop, job).map_err(|halt| match halt {
            Halt::Timeout => format!("the time limit of {limit} s passed"),
            other => other.to_string(),
        })
    }
}
