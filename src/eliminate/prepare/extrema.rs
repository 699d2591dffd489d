//! A variable that is at least each of many terms, and equal to one of them, is their maximum.
//!
//! Written as that term, it has a definition, and a chain of small width. Written as cases, a search
//! takes exponential time to find that some term is the greatest.

use super::equations::solve_exactly;
use crate::formula::{Extremum, Formula, Junction, Poly, Relation, Var};
use crate::hash::Set;
use crate::limits::{self, methods};

/// An equivalent body, in which one equation with a maximum or a minimum stands for such cases.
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
    let (mut replaced, mut made) = (Set::default(), Vec::new());
    for clause in clauses {
        let cases = clause.disjuncts();
        let Some((first, _)) = cases.iter().find_map(Formula::as_atom) else { continue };
        let candidates = first.vars().filter(|var| bound.contains(var));
        let mut sides = candidates.flat_map(|var| [(var, Relation::Ge), (var, Relation::Le)]);
        if let Some((new, bounds)) = sides.find_map(|side| with_extremum(side, &cases, &given))
            && methods::DEFINE_EXTREMA.is_on()
        {
            replaced.extend(bounds.into_iter().chain([clause.clone()]));
            made.push(new);
        }
    }
    Formula::and(conjuncts.iter().filter(|own| !replaced.contains(*own)).cloned().chain(made))
}

/// A formula and some bounds among the `given` conjuncts. It says that they and a case hold.
fn with_extremum(
    (var, relation): (&Var, Relation),
    cases: &[Formula],
    given: &Set<&Formula>,
) -> Option<(Formula, Vec<Formula>)> {
    let own = Poly::from(var.clone());
    let bound_by = |value: &Poly| Formula::compare(&own, relation, value);
    let (mut values, mut others) = (Vec::new(), Vec::new());
    for case in cases {
        let value = case.as_atom().and_then(|_| Some(solve_exactly(case, var)?.into_poly()));
        match value.filter(|value| given.contains(&bound_by(value))) {
            Some(value) => values.push(value),
            None => others.push(case.clone()),
        }
    }
    if values.len() <= limits::FEW_CUBES.get() {
        return None;
    }
    let bounds = values.iter().map(bound_by).collect();
    let extremum = Extremum::among(values, relation)?;
    let otherwise = Formula::and([bound_by(&extremum), Formula::or(others)]);
    Some((Formula::or([Formula::compare(&own, Relation::Eq, &extremum), otherwise]), bounds))
}
