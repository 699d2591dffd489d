//! Hides the products and applications that a variable is not in, so that a formula becomes linear.
//! A witness that is right for any values in their place is right for theirs.

use super::{is_arithmetic, is_linear};
use crate::formula::{
    Definition, Formula, Monomial, Part, Poly, Rewriter, Sort, Term, Var, dependents, postorder,
};
use crate::hash::Map;

/// What each new symbol stands for.
#[derive(Default)]
pub struct Parameters {
    meanings: Rewriter,
    symbols: Map<Term, Var>,
}

impl Parameters {
    /// `body` with symbols in place of its other terms, if that makes it linear.
    pub fn hide(var: &Var, body: &Formula) -> Option<(Formula, Parameters)> {
        let dependents = dependents(body, std::slice::from_ref(var));
        let is_free = |var: &Var| !dependents.contains(&Part::Var(var.clone()));
        let mut parameters = Parameters::default();
        let without_products = body.map_atoms(|atom| {
            let Some((poly, relation)) = atom.as_atom() else { return atom.clone() };
            let terms = poly.terms().iter().map(|(monomial, value)| {
                if monomial.degree() < 2 || !monomial.powers().iter().all(|p| is_free(&p.0)) {
                    return (monomial.clone(), value.clone());
                }
                let sort = if monomial.is_integral() { Sort::Int } else { Sort::Real };
                let product = Term::Number(Poly::from_terms([(monomial.clone(), 1.into())]));
                (Monomial::from(parameters.symbol(product, sort)), value.clone())
            });
            Formula::atom(Poly::from_terms(terms), relation)
        });
        let mut hidden = Rewriter::default();
        for term in postorder([body.into()], |_| true).into_iter().filter_map(Part::into_var) {
            let is_opaque =
                matches!(term.definition(), Definition::Apply(..) | Definition::Literal(..));
            if is_opaque && is_free(&term) && is_arithmetic(&term) {
                let symbol = parameters.symbol(term.clone().into(), term.sort().clone());
                hidden.replace_var(term, symbol.into());
            }
        }
        let linear = hidden.formula(&without_products);
        (is_arithmetic(var) && is_linear(&linear)).then_some((linear, parameters))
    }

    fn symbol(&mut self, meaning: Term, sort: Sort) -> Var {
        let fresh = Var::internal("parameter", self.symbols.len(), sort);
        let symbol = self.symbols.entry(meaning.clone()).or_insert(fresh).clone();
        self.meanings.replace_var(symbol.clone(), meaning);
        symbol
    }

    pub fn restore(&mut self, term: &Term) -> Term {
        self.meanings.term(term)
    }
}
