//! Values as terms. Those that no rational spells are a [`Definition::Literal`], which the engines
//! take for one more parameter: what holds for each of its values holds for the right one.

use super::{
    Definition, Features, Formula, Model, Part, Poly, Relation, Sort, Term, Value, Var, postorder,
};
use crate::algebra::Real;

impl From<Real> for Poly {
    fn from(number: Real) -> Poly {
        match number {
            Real::Rational(value) => Poly::constant(value),
            _ => Var::new(Definition::Literal(Value::Number(number), Sort::Real)).into(),
        }
    }
}

impl Value {
    pub fn to_term(&self, sort: &Sort) -> Term {
        match self {
            Value::Bool(value) => Term::Bool(Formula::constant(*value)),
            Value::Number(number) => Term::Number(number.clone().into()),
            Value::Element(_) => Var::new(Definition::Literal(self.clone(), sort.clone())).into(),
            Value::Ground(var) => var.clone().into(),
        }
    }

    /// The inverse of [`Value::to_term`].
    pub fn from_term(term: &Term) -> Value {
        match (term, term.as_var().and_then(Var::as_literal)) {
            (_, Some(value)) => value.clone(),
            (Term::Bool(formula), _) => Value::Bool(formula.is_true()),
            (Term::Number(poly), _) => poly.constant_term().into(),
            (Term::Element(var), _) => Value::Ground(var.clone()),
        }
    }

    /// The members of uninterpreted sorts in a value of this sort, as literals.
    pub fn elements(&self, sort: &Sort) -> Vec<Var> {
        let roots = if sort.has_elements() { self.to_term(sort).parts() } else { Vec::new() };
        let vars = postorder(roots, |_| true).into_iter().filter_map(Part::into_var);
        vars.filter(|var| matches!(var.as_literal(), Some(Value::Element(_)))).collect()
    }
}

impl Var {
    pub fn as_literal(&self) -> Option<&Value> {
        if let Definition::Literal(value, _) = self.definition() { Some(value) } else { None }
    }

    /// If this is an irrational literal: the formula that holds just where `name` has its value.
    pub fn pin(&self, name: &Poly) -> Option<Formula> {
        let Value::Number(Real::Algebraic(root)) = self.as_literal()? else { return None };
        let coefficients = root.coefficients().into_iter().rev();
        let minimal =
            coefficients.fold(Poly::zero(), |sum, next| sum * name + Poly::constant(next));
        let [low, high] = root.bounds().map(Poly::constant);
        Some(Formula::and([
            Formula::atom(minimal, Relation::Eq),
            Formula::compare(name, Relation::Gt, &low),
            Formula::compare(name, Relation::Lt, &high),
        ]))
    }
}

impl Formula {
    pub fn has_irrational_literal(&self) -> bool {
        let parts = postorder([self.into()], |part| {
            part.features().has(Features::NONLINEAR) && part.features().has(Features::COMPOUND)
        });
        let is_irrational = |var: &Var| matches!(var.as_literal(), Some(Value::Number(_)));
        parts.iter().filter_map(Part::as_var).any(is_irrational)
    }

    /// Evaluates the atoms that compare literals alone.
    pub fn fold_literals(&self) -> Formula {
        if !self.has_irrational_literal() {
            return self.clone();
        }
        let model = Model::default();
        self.map_atoms(|atom| {
            let is_closed = !atom.has(Features::APPLICATION) && atom.free_symbols().is_empty();
            let value = is_closed.then(|| model.holds(atom)).flatten();
            value.map_or_else(|| atom.clone(), Formula::constant)
        })
    }
}
