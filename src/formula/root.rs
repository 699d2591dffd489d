//! Real roots as terms. A root has the sign of its radicand in any degree, so it is total and rising.

use super::{Definition, Formula, Function, Poly, Relation, Term, Var};
use crate::algebra::Rat;

impl Poly {
    /// Of a degree above zero.
    pub fn root(self, degree: u32) -> Poly {
        match self.as_constant().and_then(|value| value.root(degree)) {
            Some(root) => Poly::constant(root),
            None if degree == 1 => self,
            None => {
                let arguments = [self, Poly::constant(i64::from(degree))].map(Term::Number);
                Var::new(Definition::Apply(Function::Root, arguments.into())).into()
            }
        }
    }

    /// That it is `radicand.root(degree)`, in polynomials.
    pub fn is_root_of(&self, radicand: &Poly, degree: u32) -> Formula {
        let power = self.pow(degree);
        let equals = |value: &Poly| Formula::compare(&power, Relation::Eq, value);
        if degree % 2 == 1 {
            return equals(radicand);
        }
        let case = |sign, value: Poly| {
            let signs = [self, radicand].map(|poly| Formula::atom(poly.clone(), sign));
            Formula::and(signs.into_iter().chain([equals(&value)]))
        };
        Formula::or([case(Relation::Ge, radicand.clone()), case(Relation::Lt, -radicand)])
    }
}

/// The second argument of a [`Function::Root`].
pub(super) fn root_degree(argument: &Rat) -> u32 {
    argument.numerator().to_i64().and_then(|own| own.try_into().ok()).expect("it was a u32")
}

impl Var {
    /// The radicand and the degree, if this is a root.
    pub fn as_root(&self) -> Option<(&Poly, u32)> {
        let Definition::Apply(Function::Root, arguments) = self.definition() else { return None };
        let [Term::Number(radicand), Term::Number(degree)] = &arguments[..] else { return None };
        Some((radicand, root_degree(&degree.constant_term())))
    }
}
