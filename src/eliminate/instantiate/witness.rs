//! A Skolem function: a term in `x` for a `y` that makes `A(x, y)` true, given that there always is
//! one. Each point that the terms so far miss gives another (Reynolds, Deters, Kuncak, Tinelli and
//! Barrett, "Counterexample-guided quantifier instantiation for synthesis in SMT", 2015).

use super::selection::select;
use super::solve;
use crate::budget::{Budget, Limited};
use crate::eliminate::ground::Verdict;
use crate::eliminate::options::Options;
use crate::eliminate::simplify;
use crate::formula::{Features, Formula, Model, Sort, Term, Var};
use crate::limits;

/// The last of `vars` is `y`, and `condition` has no other symbols. `model` gives the sorts their
/// members. `None` if the values are beyond terms, as a cube root is.
pub fn witness(
    condition: &Formula,
    vars: &[Var],
    model: &Model,
    options: &Options,
    budget: &Budget,
) -> Limited<Option<Term>> {
    let result = vars.last().expect("there is a result");
    let allows = |term: &Term| condition.substitute([(result.clone(), term.clone())]);
    let tidy = |formula: Formula| match formula.has(Features::APPLICATION) {
        true => Ok(formula),
        false => simplify(&formula, options, budget),
    };
    if *result.sort() == Sort::Bool {
        return Ok(Some(Term::Bool(tidy(!allows(&Term::Bool(Formula::constant(false))))?)));
    }
    let (mut terms, mut missed, mut constants) = (Vec::new(), condition.clone(), 0);
    loop {
        let point = match solve(&missed, vars, model, options, budget)? {
            Verdict::Sat(point) => point,
            Verdict::Unsat => break,
            Verdict::Unknown(_) => return Ok(None),
        };
        let term = select(condition, result, &point).unwrap_or_else(|| {
            constants += 1;
            point.symbols[result].to_term(result.sort())
        });
        if constants > limits::FEW_CASES.get() {
            return Ok(None);
        }
        missed = Formula::and([missed, !allows(&term)]);
        terms.push(term);
    }
    let Some(mut choice) = terms.pop() else { return Ok(None) };
    for term in terms.into_iter().rev() {
        choice = Term::ite(&tidy(allows(&term))?, term, choice);
    }
    Ok(Some(choice))
}
