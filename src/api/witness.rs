//! Terms for existential variables.

use std::collections::BTreeSet;
use std::fmt;

use super::{Error, Formula, Session, Term, Variable};
use crate::eliminate::Options;
use crate::formula::{self, Var};
use crate::hash::Set;
use crate::smtlib::{Scope, print};
use crate::witness::{Definitions, values};

/// Finds a term for each of `variables`, with no time limit. See [`Session::witness`].
pub fn witness<'a>(
    variables: impl IntoIterator<Item = &'a Variable>,
    body: &Formula,
) -> Result<Witness, Error> {
    Session::new(Options::default()).witness(variables, body)
}

/// A term for each of some variables. It displays as the reply to `get-witness`.
#[derive(Clone)]
pub struct Witness(Definitions);

impl Session {
    /// Terms that satisfy `body` wherever any values of `variables` do. The session's assertions
    /// play no part.
    ///
    /// If a variable has no such term, [`Error::Refused`] names it and the reason.
    pub fn witness<'a>(
        &mut self,
        variables: impl IntoIterator<Item = &'a Variable>,
        body: &Formula,
    ) -> Result<Witness, Error> {
        let mut seen = Set::default();
        let distinct = variables.into_iter().filter(|variable| seen.insert(*variable));
        let (vars, body) = (Vec::from_iter(distinct.map(|v| v.0.clone())), body.0.clone());
        self.compute(move |_, budget| crate::witness::witness(&vars, &body, budget)).map(Witness)
    }
}

impl Witness {
    /// The variables, in an order in which each one's term has only earlier ones and free ones.
    pub fn variables(&self) -> Vec<Variable> {
        self.0.iter().map(|(var, _)| Variable(var.clone())).collect()
    }

    /// The term for a real or an integer. `None` for any other variable.
    pub fn term(&self, variable: &Variable) -> Option<Term> {
        let formula::Term::Number(poly) = self.find(variable)? else { return None };
        Some(Term(poly.clone()))
    }

    /// The formula for a Boolean. `None` for any other variable.
    pub fn formula(&self, variable: &Variable) -> Option<Formula> {
        let formula::Term::Bool(formula) = self.find(variable)? else { return None };
        Some(Formula(formula.clone()))
    }

    /// `formula` with each variable replaced by its term, so that only free variables are left.
    pub fn substitute(&self, formula: &Formula) -> Result<Formula, Error> {
        let substitute = || Ok(Formula(values(&self.0).formula(&formula.0)));
        let too_large = |_| Error::Refused("a degree or a coefficient would be too large".into());
        crate::budget::unwind::catch(substitute).map_err(too_large)
    }

    fn find(&self, variable: &Variable) -> Option<&formula::Term> {
        self.0.iter().find(|(var, _)| *var == variable.0).map(|(_, term)| term)
    }

    /// The definitions, with the free symbols of all of them renamed alike.
    fn with_distinct_names(&self) -> Definitions {
        let all =
            self.0.iter().flat_map(|(var, term)| term.symbols().into_iter().chain([var.clone()]));
        let mut names = print::distinct_names(Vec::from_iter(all.collect::<BTreeSet<_>>()));
        let renamed = |(var, term): &(Var, _)| {
            (names.term(&var.clone().into()).symbols().remove(0), names.term(term))
        };
        self.0.iter().map(renamed).collect()
    }
}

impl fmt::Display for Witness {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = print::definitions(&self.with_distinct_names(), &mut Scope::default());
        out.write_str(&text.map_err(|_| fmt::Error)?)
    }
}

impl fmt::Debug for Witness {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}
