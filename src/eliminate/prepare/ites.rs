//! The `ite`s that need no name of their own, although they depend on a bound variable.

use crate::formula::{Extremum, Formula, Part, Poly, Relation, Rewriter, Term, Var, postorder};
use crate::hash::{Map, Set};
use crate::limits;

/// Writes `ite(c, x + a, x + b)` as `x + ite(c, a, b)`, where that takes many `ite`s out of the
/// `dependents` of `body`.
pub fn hoist_shared_terms(body: &Formula, dependents: &Set<Part>) -> Option<Formula> {
    let mut hoisted = Rewriter::default();
    let (mut free, mut count) = (Set::default(), 0);
    for part in postorder([body.into()], |part| dependents.contains(part)) {
        let Some((var, (condition, values))) = part.as_var().and_then(|v| Some((v, v.as_ite()?)))
        else {
            continue;
        };
        if dependents.contains(&Part::from(condition)) {
            continue;
        }
        let [Term::Number(then), Term::Number(otherwise)] = values.map(|v| hoisted.term(v)) else {
            continue;
        };
        let in_otherwise: Set<_> = otherwise.variable_terms().iter().collect();
        let shared = then.variable_terms().iter().filter(|term| in_otherwise.contains(term));
        let shared = Poly::from_terms(shared.cloned());
        let rests = [&then, &otherwise].map(|value| Term::Number(value - &shared));
        if shared.as_constant().is_none() && rests.iter().all(|r| is_free(r, dependents, &mut free))
        {
            let [then, otherwise] = rests;
            let Term::Number(rest) = Term::ite(condition, then, otherwise) else { continue };
            hoisted.replace_var(var.clone(), Term::Number(shared + rest));
            count += 1;
        }
    }
    (count > limits::FEW_CASES.get()).then(|| hoisted.formula(body))
}

/// Whether none of `dependents` occurs in `term`. `free` remembers the parts for which that is so.
fn is_free(term: &Term, dependents: &Set<Part>, free: &mut Set<Part>) -> bool {
    let mut is_free = true;
    let parts = postorder(term.parts(), |part| {
        is_free &= !dependents.contains(part);
        is_free && !free.contains(part)
    });
    free.extend(parts.into_iter().filter(|_| is_free));
    is_free
}

/// The later rows of tables, each with the `ite` that its table starts at. A row is a branch of one
/// `ite`, occurs nowhere else, and depends on nothing more than that one does. Named one by one,
/// each would get a bag, and a message as long as the rest of the table.
///
/// `terms` are those of `body` that are among its `dependents`, inner ones first.
pub fn table_rows(terms: &[Var], body: &Formula, dependents: &Set<Part>) -> Map<Var, Var> {
    let mut uses: Map<Var, usize> = Map::default();
    for part in postorder([body.into()], |part| dependents.contains(part)) {
        part.each_child(&mut |child| {
            child.into_var().into_iter().for_each(|var| *uses.entry(var).or_default() += 1);
        });
    }
    let row_in = |value: &Term| {
        let var = value.as_var().filter(|var| uses.get(*var) == Some(&1))?;
        let (condition, values) = var.as_ite()?;
        (dependents.contains(&Part::Var(var.clone())) && Extremum::of(condition, values).is_none())
            .then(|| var.clone())
    };
    let inputs = |var: &Var| {
        let (condition, values) =
            var.as_ite().filter(|ite| Extremum::of(ite.0, ite.1).is_none())?;
        let leaves = values.into_iter().filter(|value| row_in(value).is_none());
        let mut parts: Vec<_> = leaves.flat_map(Term::parts).collect();
        for atom in condition.atoms() {
            Part::from(&atom).each_child(&mut |child| parts.push(child));
        }
        Some(parts.into_iter().filter(|part| dependents.contains(part)).collect::<Set<_>>())
    };
    let mut starts: Map<Var, Var> = Map::default();
    for term in terms.iter().rev() {
        let rows = term.as_ite().into_iter().flat_map(|(_, values)| values).filter_map(row_in);
        for row in rows {
            if inputs(&row).zip(inputs(term)).is_some_and(|(own, outer)| own.is_subset(&outer)) {
                starts.insert(row, starts.get(term).unwrap_or(term).clone());
            }
        }
    }
    starts
}

/// The runs of a table's rows that compare one form with different constants. Their conditions
/// exclude each other, so no case need say that the earlier ones fail.
pub struct Switches {
    /// The rows that go on with the run of the `ite` whose last branch they are.
    pub continued: Set<Var>,
}

impl Switches {
    /// Both lists have inner `ite`s first.
    pub fn among(rows: &[Var], starts: &[Var]) -> Switches {
        let (is_row, mut continued) = (Set::from_iter(rows), Set::default());
        let equation = |var: &Var| {
            let (poly, _) = var.as_ite()?.0.as_atom().filter(|atom| atom.1 == Relation::Eq)?;
            let poly = poly.scale(&poly.terms()[0].1.reciprocal());
            Some((poly.variable_terms().to_vec(), poly.constant_term()))
        };
        for mut var in starts.iter().chain(rows.iter().rev()) {
            let Some((form, value)) = equation(var).filter(|_| !continued.contains(var)) else {
                continue;
            };
            let mut values = Set::from_iter([value]);
            while let Some(next) = var.as_ite().and_then(|ite| ite.1[1].as_var())
                && is_row.contains(next)
                && equation(next).is_some_and(|(own, value)| own == form && values.insert(value))
            {
                continued.insert(next.clone());
                var = next;
            }
        }
        Switches { continued }
    }

    /// Each value of `ite`, and where it has that value.
    pub fn cases<'a>(&self, mut ite: &'a Var) -> Vec<(Formula, &'a Term)> {
        let mut cases = Vec::new();
        loop {
            let (condition, [then, otherwise]) =
                ite.as_ite().expect("what is not a division is an ite");
            cases.push((condition.clone(), then));
            match otherwise.as_var().filter(|next| self.continued.contains(*next)) {
                Some(next) => ite = next,
                None => {
                    cases.push((Formula::and(cases.iter().map(|case| !&case.0)), otherwise));
                    return cases;
                }
            }
        }
    }
}
