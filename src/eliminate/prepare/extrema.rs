//! A variable that is at least each of many terms, and equal to one of them, is their maximum.
//!
//! Written as that term, it has a definition, and a chain of small width. Written as cases, a search
//! takes exponential time to find that some term is the greatest.

use super::equations::solve_exactly;
use crate::formula::{Extremum, Formula, Junction, Poly, Relation, Term, Var};
use crate::hash::Set;
use crate::limits::{self, methods};

/// An equivalent body, with an equation for each of `vars` that it makes a maximum or a minimum.
pub fn define_extrema(vars: &[Var], body: &Formula) -> Formula {
    let conjuncts = body.conjuncts();
    let is_long = |clause: &&Formula| {
        clause.is_junction(Junction::Or) && clause.children().len() > limits::FEW_CUBES.get()
    };
    let clauses: Vec<_> = conjuncts.iter().filter(is_long).collect();
    if clauses.is_empty() {
        return body.clone();
    }
    let (bound, given): (Set<_>, Set<_>) = (vars.iter().collect(), conjuncts.iter().collect());
    let (mut replaced, mut equations) = (Set::default(), Vec::new());
    for clause in clauses {
        let cases = clause.disjuncts();
        let Some((first, Relation::Eq)) = cases[0].as_atom() else { continue };
        let mut candidates = first.vars().filter(|var| bound.contains(var));
        if let Some((equation, bounds)) = candidates.find_map(|var| definition(var, &cases, &given))
            && methods::DEFINE_EXTREMA.is_on()
        {
            replaced.extend(bounds.into_iter().chain([clause.clone()]));
            equations.push(equation);
        }
    }
    Formula::and(conjuncts.iter().filter(|own| !replaced.contains(*own)).cloned().chain(equations))
}

/// The equation, and the bounds among the `given` conjuncts that it implies.
fn definition(
    var: &Var,
    cases: &[Formula],
    given: &Set<&Formula>,
) -> Option<(Formula, Vec<Formula>)> {
    let value = |case: &Formula| case.as_atom().and(solve_exactly(case, var)).map(Term::into_poly);
    let values = cases.iter().map(value).collect::<Option<Vec<_>>>()?;
    let own = Poly::from(var.clone());
    [Relation::Ge, Relation::Le].into_iter().find_map(|relation| {
        let bounds = values.iter().map(|value| Formula::compare(&own, relation, value));
        let bounds =
            bounds.map(|own| given.contains(&own).then_some(own)).collect::<Option<_>>()?;
        let extremum = Extremum::among(values.iter().cloned(), relation)?;
        Some((Formula::compare(&own, Relation::Eq, &extremum), bounds))
    })
}
