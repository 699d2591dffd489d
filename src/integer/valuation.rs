//! The point that guides a projection.

use crate::algebra::Rat;
use crate::formula::{Definition, Formula, Model, Monomial, Part, Poly, Value, Var, postorder};
use crate::hash::Map;

/// Values of monomials, each taken as an unknown of its own. A rounding that has none is computed
/// from its argument, and anything else that has none is zero.
#[derive(Clone, Default)]
pub struct Valuation(pub Map<Monomial, Rat>);

impl Valuation {
    /// The values of every term in linear `atoms`, in a rational model.
    pub fn in_model(model: &Model, atoms: &[Formula]) -> Valuation {
        let mut evaluation = model.evaluation();
        let terms = postorder(atoms.iter().map(Part::from), |_| true)
            .into_iter()
            .filter_map(Part::into_var);
        let values = terms.filter_map(|term| match evaluation.value(&term.clone().into())? {
            Value::Number(value) => Some((term.into(), value.as_rational()?.clone())),
            _ => None,
        });
        Valuation(values.collect())
    }

    pub fn set(&mut self, var: &Var, value: Rat) {
        self.0.insert(var.clone().into(), value);
    }

    pub fn of(&mut self, poly: &Poly) -> Rat {
        let is_missing = |var: &Var| {
            var.rounded().is_some() && !self.0.contains_key(&Monomial::from(var.clone()))
        };
        let roots = poly.vars().filter(|var| var.rounded().is_some()).cloned().map(Part::Var);
        for part in postorder(roots, |part| matches!(part, Part::Var(var) if is_missing(var))) {
            let Part::Var(var) = part else { continue };
            let value = match var.definition() {
                Definition::Floor(argument) => self.sum(argument).floor(),
                Definition::Mod(argument, modulus) => self.sum(argument).floor().modulo(modulus),
                _ => continue,
            };
            self.set(&var, value.into());
        }
        self.sum(poly)
    }

    fn sum(&self, poly: &Poly) -> Rat {
        let terms = poly.variable_terms().iter();
        let products = terms.filter_map(|(monomial, factor)| Some(self.0.get(monomial)? * factor));
        products.fold(poly.constant_term(), |sum, product| sum + product)
    }
}
