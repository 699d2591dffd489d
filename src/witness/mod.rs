//! Terms for existential variables, which satisfy the body wherever any values do.
//!
//! A block is eliminated along its tree once more, whichever method gave the printed answer, and each
//! step keeps terms for the variables that it forgets. Read from the root down, those are the
//! witnesses. The steps themselves are what a certificate has a solver confirm.

mod arrays;
mod bag;
mod bounds;
mod buckets;
mod candidates;
mod cases;
mod constructors;
mod cover;
mod cube;
mod derivation;
mod line;
mod message;
mod parameters;
mod roots;
#[cfg(test)]
mod tests;
mod words;

pub use derivation::{Derivation, Output, Step, derive};
pub use roots::has_root;

use crate::budget::{Budget, Limited, Stop};
use crate::eliminate::{Options, eliminate};
use crate::formula::{Definition, Features, Formula, Rewriter, Sort, Term, Value, Var};
use crate::hash::Set;
use crate::limits;
use buckets::Buckets;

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
    let found = derive(vars, conjuncts, Output::Witness, budget)?;
    completed(vars, found.definitions()).map_err(|failure| failure.into_stop(budget))
}

/// `found`, after any values for those of `vars` that it leaves open.
fn completed(vars: &[Var], found: Definitions) -> Found<Definitions> {
    let defined: Set<_> = found.iter().map(|(var, _)| var.clone()).collect();
    let unconstrained = vars.iter().filter(|var| !defined.contains(*var));
    let any = unconstrained.map(|var| Ok((var.clone(), any_value(var)?)));
    any.chain(found.into_iter().map(Ok)).collect()
}

/// `shape`, with terms for its `parts` that satisfy the body wherever a value of that shape does.
fn term_from_parts(
    var: &Var,
    shape: Term,
    parts: &[Var],
    body: &Formula,
    budget: &Budget,
) -> Found<Term> {
    let whole = |part: &Var| match part.definition() {
        Definition::Auxiliary { of, .. } => Some(of.clone()),
        _ => None,
    };
    if std::iter::successors(Some(var.clone()), whole).count() > limits::NESTING_DEPTH.get() {
        return Err(Failure::NoTerm(var.clone(), "its term would nest too deeply".into()));
    }
    let conjuncts = body.substitute([(var.clone(), shape.clone())]).conjuncts();
    let derivation = Buckets::new(parts, conjuncts, Output::Witness).run(budget)?;
    Ok(values(&completed(parts, derivation.definitions())?).term(&shape))
}

/// Replaces each variable with a term in the free symbols alone.
pub fn values(definitions: &Definitions) -> Rewriter {
    let mut values = Rewriter::default();
    for (var, term) in definitions {
        let value = values.term(term);
        values.replace_var(var.clone(), value);
    }
    values
}

/// For a variable whose value does not matter.
fn any_value(var: &Var) -> Found<Term> {
    let why = "it needs a member of an uninterpreted sort, which no term names";
    spelt(&Value::default_of(var.sort()), var.sort())
        .ok_or(Failure::NoTerm(var.clone(), why.into()))
}

/// The value as a term, unless it holds an irrational number or a member of an uninterpreted sort.
fn spelt(value: &Value, sort: &Sort) -> Option<Term> {
    let term = value.to_term(sort);
    let is_plain = value.elements(sort).is_empty() && !term.features().has(Features::NONLINEAR);
    is_plain.then_some(term)
}

/// Whether the variable is a Boolean or a number.
fn is_arithmetic(var: &Var) -> bool {
    matches!(var.sort(), Sort::Bool | Sort::Int | Sort::Real)
}

/// Whether [`crate::smt::Solver`] decides the formula, and its models give every term its value.
fn is_linear(formula: &Formula) -> bool {
    formula.features().within(Features::LINEAR)
}
