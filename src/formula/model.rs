//! Models, and the exact value of a term in one.
//!
//! A value that is too large to compute raises [`crate::budget::Stop::TooLarge`].

use std::cmp::Ordering;
use std::collections::BTreeMap;

use super::connective::Kind;
use super::{
    Definition, Features, Formula, Function, Numbering, Part, Poly, Sort, Term, Var, parameters,
    postorder,
};
use crate::algebra::{Rat, Real};
use crate::hash::Map;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Value {
    Bool(bool),
    Number(Real),
    /// A member of an uninterpreted sort, by its index.
    Element(usize),
    /// A value of a theory's sort, as the one term without symbols that the theory writes it as.
    Ground(Var),
}

impl Value {
    /// The value of whatever a model leaves open.
    pub fn default_of(sort: &Sort) -> Value {
        sort.member(0)
    }
}

impl From<Rat> for Value {
    fn from(value: Rat) -> Value {
        Value::Number(value.into())
    }
}

/// Total: a missing symbol or table entry has [`Value::default_of`] its sort.
#[derive(Clone, Debug, Default)]
pub struct Model {
    pub symbols: Map<Var, Value>,
    /// A division's or an operator's table is only read where its value is unspecified.
    pub functions: BTreeMap<Function, BTreeMap<Vec<Value>, Value>>,
    /// A declared function's value beyond its table, as a term in its [`parameters`] alone.
    pub bodies: BTreeMap<Function, Term>,
    /// The functions that are proved to exist, but for which no term was found. Such an array is
    /// here as [`Function::of_symbol`].
    pub unwritten: Vec<Function>,
    /// The number of members of each uninterpreted sort, where a quantifier relies on it.
    pub universes: BTreeMap<Sort, usize>,
}

impl Model {
    /// `None` if the formula has a quantifier.
    pub fn holds(&self, formula: &Formula) -> Option<bool> {
        self.evaluation().holds(formula)
    }

    /// `None` if the term has a quantifier.
    pub fn value(&self, term: &Term) -> Option<Value> {
        self.evaluation().value(term)
    }

    /// The formula with its free symbols' Boolean and rational values put in.
    pub fn instantiate(&self, formula: &Formula) -> Formula {
        let symbols = formula.free_symbols().into_iter();
        formula.substitute(symbols.filter_map(|var| self.constant(&var).map(|value| (var, value))))
    }

    /// The symbol's value, if it has no [`Definition::Literal`].
    pub fn constant(&self, symbol: &Var) -> Option<Term> {
        match self.value(&symbol.clone().into())? {
            Value::Bool(value) => Some(Term::Bool(Formula::constant(value))),
            Value::Number(value) => {
                Some(Term::Number(Poly::constant(value.as_rational()?.clone())))
            }
            Value::Element(_) => None,
            Value::Ground(var) => {
                (!var.features().has(Features::NESTED_ELEMENT | Features::NONLINEAR))
                    .then(|| var.into())
            }
        }
    }

    /// For asking about many terms that share parts.
    pub fn evaluation(&self) -> Evaluation<'_> {
        Evaluation { model: self, values: Map::default() }
    }
}

/// The values of the nodes met so far.
pub struct Evaluation<'a> {
    model: &'a Model,
    values: Map<Part, Value>,
}

impl Evaluation<'_> {
    pub fn holds(&mut self, formula: &Formula) -> Option<bool> {
        match formula.as_atom() {
            Some((poly, relation)) if !formula.has(Features::COMPOUND) => {
                Some(relation.holds(self.sign(poly)))
            }
            _ => self.value(&Term::Bool(formula.clone())).map(|value| value == Value::Bool(true)),
        }
    }

    pub fn value(&mut self, term: &Term) -> Option<Value> {
        let is_new = |part: &Part| {
            !matches!(part, Part::Var(var) if var.is_symbol()) && !self.values.contains_key(part)
        };
        for part in postorder(term.parts(), is_new) {
            let value = match &part {
                Part::Formula(formula) => Value::Bool(self.compute_formula(formula)?),
                Part::Var(var) => self.compute_var(var),
            };
            self.values.insert(part, value);
        }
        Some(self.term(term))
    }

    /// Of a polynomial without quantifiers.
    pub fn real(&mut self, poly: &Poly) -> Real {
        match self.value(&Term::Number(poly.clone())) {
            Some(Value::Number(value)) => value,
            _ => unreachable!("the polynomial has no quantifier"),
        }
    }

    fn formula(&self, formula: &Formula) -> bool {
        self.values[&Part::from(formula)] == Value::Bool(!formula.is_negated())
    }

    fn var(&self, var: &Var) -> Value {
        if var.is_symbol() {
            self.compute_var(var)
        } else {
            self.values[&Part::Var(var.clone())].clone()
        }
    }

    fn sign(&self, poly: &Poly) -> Ordering {
        if poly.vars().all(|var| self.number(var).as_rational().is_some()) {
            return self.poly(poly).sign();
        }
        let vars = poly.distinct_vars();
        let numbered = Numbering::new(vars.clone()).multi(poly);
        let values: Vec<_> = vars.iter().map(|var| self.number(var)).collect();
        Real::quick_sign(&numbered, &values).unwrap_or_else(|| self.poly(poly).sign())
    }

    fn number(&self, var: &Var) -> Real {
        match self.var(var) {
            Value::Number(value) => value,
            _ => unreachable!("a polynomial's variables are numbers"),
        }
    }

    fn poly(&self, poly: &Poly) -> Real {
        let mut sum = Real::from(Rat::ZERO);
        for (monomial, coefficient) in poly.terms() {
            let mut product = Real::from(coefficient.clone());
            for (var, exponent) in monomial.powers() {
                let value = self.number(var);
                product =
                    if *exponent == 1 { product * value } else { product * value.pow(*exponent) };
            }
            sum += &product;
        }
        sum
    }

    fn term(&self, term: &Term) -> Value {
        match term {
            Term::Bool(formula) => Value::Bool(self.formula(formula)),
            Term::Number(poly) => Value::Number(self.poly(poly)),
            Term::Element(var) => self.var(var),
        }
    }

    fn compute_formula(&self, formula: &Formula) -> Option<bool> {
        match formula.kind() {
            Kind::True => Some(true),
            Kind::Boolean(var) => Some(self.var(var) == Value::Bool(true)),
            Kind::Atom(poly, relation) => Some(relation.holds(self.sign(poly))),
            Kind::And(parts) => Some(parts.iter().all(|part| self.formula(part))),
            Kind::Exists(..) => None,
        }
    }

    fn compute_var(&self, var: &Var) -> Value {
        let value = match var.definition() {
            Definition::Symbol { .. } | Definition::Auxiliary { .. } | Definition::Vacant => {
                self.model.symbols.get(var).cloned()
            }
            Definition::Apply(function, arguments) => {
                self.apply(function, arguments.iter().map(|a| self.term(a)).collect())
            }
            Definition::Ite { condition, then, otherwise, .. } => {
                Some(self.term(if self.formula(condition) { then } else { otherwise }))
            }
            Definition::Literal(value, _) => Some(value.clone()),
            Definition::Floor(poly) => Some(Rat::from(self.poly(poly).floor()).into()),
            Definition::Mod(poly, modulus) => {
                Some(Rat::from(self.poly(poly).floor().modulo(modulus)).into())
            }
        };
        value.unwrap_or_else(|| Value::default_of(var.sort()))
    }

    fn apply(&self, function: &Function, arguments: Vec<Value>) -> Option<Value> {
        if let Function::Theory(operator) = function
            && let Some(value) = operator.evaluate(&arguments)
        {
            return Some(value);
        }
        match (function, arguments.as_slice()) {
            (Function::Same, [a, b]) => Some(Value::Bool(a == b)),
            (Function::Divide, [Value::Number(a), Value::Number(b)]) if b.sign().is_ne() => {
                Some(Value::Number(a * b.reciprocal()))
            }
            (Function::Root, [Value::Number(a), Value::Number(degree)]) => {
                Some(Value::Number(a.root(super::root::root_degree(degree.as_rational()?))))
            }
            (Function::IntDivide, [Value::Number(a), Value::Number(b)]) if b.sign().is_ne() => {
                Some(Rat::from(a.floor().div_euclid(&b.floor())).into())
            }
            (Function::IntModulo, [Value::Number(a), Value::Number(b)]) if b.sign().is_ne() => {
                Some(Rat::from(a.floor().modulo(&b.floor())).into())
            }
            _ => {
                let entry = self.model.functions.get(function).and_then(|t| t.get(&arguments));
                entry.cloned().or_else(|| {
                    let body = self.model.bodies.get(function)?;
                    let symbols = parameters(&function.sorts().0).into_iter().zip(arguments);
                    Model { symbols: symbols.collect(), ..Model::default() }.value(body)
                })
            }
        }
    }
}
