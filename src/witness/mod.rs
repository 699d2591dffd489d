//! Terms for existential variables, which satisfy the body wherever any values do.
//!
//! A block is eliminated along its tree once more, whichever method gave the printed answer, and each
//! step keeps terms for the variables that it forgets. Read from the root down, those are the
//! witnesses. The steps themselves are what a certificate has a solver confirm.

mod bag;
mod bounds;
mod buckets;
mod candidates;
mod cases;
mod cover;
mod cube;
mod derivation;
mod message;
mod parameters;
mod roots;
#[cfg(test)]
mod tests;

pub use derivation::{Derivation, Purpose, Step, derive};
pub use roots::has_square_root;

use crate::budget::{Budget, Limited, Stop};
use crate::eliminate::{Options, eliminate};
use crate::formula::{Features, Formula, Rewriter, Sort, Term, Value, Var};
use crate::hash::Set;

/// Each term has no variable that is defined at its own place or later.
pub type Definitions = Vec<(Var, Term)>;

enum Failure {
    Stop(Stop),
    /// The variable for which no term was found, and why.
    NoTerm(Var, String),
}

type Found<T> = Result<T, Failure>;

impl From<Stop> for Failure {
    fn from(stop: Stop) -> Failure {
        Failure::Stop(stop)
    }
}

impl Failure {
    fn into_stop(self, budget: &Budget) -> Stop {
        match self {
            Failure::Stop(stop) => stop,
            Failure::NoTerm(var, why) => {
                budget.refuse(format!("no witness for {}: {why}", var.name().unwrap_or("a term")))
            }
        }
    }
}

/// A term for each of `vars`. Wherever `exists vars. body` holds, `body` holds for these values.
/// If some variable has none, the budget's refusal names it.
pub fn witness(vars: &[Var], body: &Formula, budget: &Budget) -> Limited<Definitions> {
    let mut answers = Rewriter::default();
    for quantifier in Term::Bool(body.clone()).outermost_quantifiers() {
        let answer = eliminate(&quantifier, &Options::default(), budget)?;
        answers.replace_formula(&quantifier, answer.formula);
    }
    let conjuncts = answers.formula_where(body, Features::QUANTIFIER).conjuncts();
    let found = derive(vars, conjuncts, Purpose::Witness, budget)?.definitions();
    let defined: Set<_> = found.iter().map(|(var, _)| var.clone()).collect();
    let unconstrained = vars.iter().filter(|var| !defined.contains(*var));
    let any = unconstrained.map(|var| Ok((var.clone(), any_value(var)?)));
    let any: Found<Definitions> = any.collect();
    Ok([any.map_err(|failure| failure.into_stop(budget))?, found].concat())
}

/// For a variable whose value does not matter.
fn any_value(var: &Var) -> Found<Term> {
    if !matches!(var.sort(), Sort::Declared(_)) {
        return Ok(Value::default_of(var.sort()).to_term(var.sort()));
    }
    Err(Failure::NoTerm(var.clone(), "its sort is uninterpreted, and no term has its value".into()))
}

/// Whether the variable is a Boolean or a number.
fn is_arithmetic(var: &Var) -> bool {
    matches!(var.sort(), Sort::Bool | Sort::Int | Sort::Real)
}

/// Whether [`crate::smt::Solver`] decides the formula, and its models give every term its value.
fn is_linear(formula: &Formula) -> bool {
    !formula.has(Features::NONLINEAR | Features::APPLICATION | Features::QUANTIFIER)
}
