//! Recognises the `ite`s that are a maximum or a minimum, as `abs` is.

use super::{Formula, Poly, Relation, Term};

pub struct Extremum<'a> {
    /// How it compares with its arguments: `Ge` for a maximum, and `Le` for a minimum.
    pub relation: Relation,
    pub arguments: [&'a Poly; 2],
}

impl<'a> Extremum<'a> {
    /// The maximum of `values` for `Ge`, and their minimum for `Le`.
    pub fn among(values: impl IntoIterator<Item = Poly>, relation: Relation) -> Option<Poly> {
        values.into_iter().reduce(|a, b| {
            let condition = Formula::compare(&a, relation, &b);
            Term::ite(&condition, Term::Number(a), Term::Number(b)).into_poly()
        })
    }

    /// `ite(condition, then, otherwise)`, if the condition compares the two branches.
    pub fn of(condition: &Formula, branches: [&'a Term; 2]) -> Option<Extremum<'a>> {
        let [Term::Number(then), Term::Number(otherwise)] = branches else { return None };
        let picks = |relation| *condition == Formula::compare(then, relation, otherwise);
        let kinds = [(Relation::Ge, Relation::Gt), (Relation::Le, Relation::Lt)];
        let (relation, _) =
            kinds.into_iter().find(|&(weak, strict)| picks(weak) || picks(strict))?;
        Some(Extremum { relation, arguments: [then, otherwise] })
    }
}
