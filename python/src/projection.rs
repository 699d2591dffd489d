//! A polyhedron as a formula, and its projection as rows again.

use std::collections::HashMap;

use tqe_smt::{BigInt, BigRational, Error, Formula, Relation, Session, Shape, Term, Variable};

/// The coefficients other than zero with their columns, the bound, and whether it is an equation.
pub type Constraint = (Vec<(usize, BigInt)>, BigInt, bool);

/// Each row has a coefficient for each kept column, and then an upper bound.
pub fn project(
    session: &mut Session,
    constraints: Vec<Constraint>,
    columns: usize,
    keep: &[usize],
) -> Result<Vec<Vec<BigInt>>, Error> {
    let variables: Vec<_> = (0..columns).map(|at| Variable::real(&format!("x{at}"))).collect();
    let places: HashMap<_, _> = keep.iter().map(|&column| &variables[column]).zip(0..).collect();
    let body = Formula::and(constraints.into_iter().map(|(entries, bound, is_equation)| {
        let sum: Term = entries.into_iter().map(|(at, factor)| &variables[at] * factor).sum();
        if is_equation { sum.equals(bound) } else { sum.at_most(bound) }
    }));
    let dropped = variables.iter().filter(|variable| !places.contains_key(variable));
    let mut pending = vec![session.eliminate(&Formula::exists(dropped, body))?.formula];
    let mut rows = Vec::new();
    while let Some(formula) = pending.pop() {
        match formula.shape() {
            Shape::And(parts) => pending.extend(parts),
            Shape::Constant(true) => {}
            Shape::Constant(false) => rows.push(row(&Term::from(1), &places)),
            Shape::Comparison(term, Relation::Le) => rows.push(row(&term, &places)),
            Shape::Comparison(term, Relation::Ge) => rows.push(row(&-term, &places)),
            Shape::Comparison(term, Relation::Eq) => {
                rows.extend([row(&term, &places), row(&-term, &places)]);
            }
            _ => return Err(Error::Internal("internal error: the answer is no polyhedron".into())),
        }
    }
    Ok(rows)
}

/// `term <= 0`, in integers.
fn row(term: &Term, places: &HashMap<&Variable, usize>) -> Vec<BigInt> {
    let mut entries = vec![BigRational::default(); places.len() + 1];
    for monomial in term.monomials().expect("the term is linear") {
        match monomial.powers.first() {
            Some((variable, _)) => entries[places[variable]] = monomial.coefficient,
            None => entries[places.len()] = -monomial.coefficient,
        }
    }
    while let Some(fraction) = entries.iter().find(|entry| !entry.is_integer()) {
        let scale = fraction.denom().clone();
        entries.iter_mut().for_each(|entry| *entry *= &scale);
    }
    entries.into_iter().map(|entry| entry.into_raw().0).collect()
}
