//! Formulas, to build and to take apart.

use std::fmt;
use std::ops::Not;

use num_rational::BigRational;

use super::term::{display, rational};
use super::{Relation, Term, Variable};
use crate::algebra::Rat;
use crate::budget::unwind::catch;
use crate::formula::{self, Junction, Model, Sort, Value, Var, View};
use crate::hash::{Set, fingerprint};

/// A first-order formula over [`Term`]s. It is cheap to clone, and displays as SMT-LIB.
#[derive(Clone)]
pub struct Formula(pub(super) formula::Formula);

/// The top of a [`Formula`], with negation pushed down to the comparisons.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Shape {
    /// `true` or `false`.
    Constant(bool),
    /// The term, compared with zero.
    Comparison(Term, Relation),
    /// A conjunction of two or more formulas.
    And(Vec<Formula>),
    /// A disjunction of two or more formulas.
    Or(Vec<Formula>),
    /// A formula that starts with a quantifier.
    Quantified,
    /// A Boolean variable, and the value that the formula asks of it.
    Boolean(Variable, bool),
}

impl Formula {
    /// `true` or `false`.
    pub fn constant(value: bool) -> Formula {
        Formula(formula::Formula::constant(value))
    }

    /// The conjunction. That of no formulas is `true`.
    pub fn and(parts: impl IntoIterator<Item = Formula>) -> Formula {
        Formula(formula::Formula::and(parts.into_iter().map(|part| part.0)))
    }

    /// The disjunction. That of no formulas is `false`.
    pub fn or(parts: impl IntoIterator<Item = Formula>) -> Formula {
        !Formula::and(parts.into_iter().map(Not::not))
    }

    /// `self => conclusion`
    pub fn implies(self, conclusion: Formula) -> Formula {
        Formula::or([!self, conclusion])
    }

    /// Both hold, or neither.
    pub fn iff(self, other: Formula) -> Formula {
        Formula(self.0.iff(&other.0))
    }

    /// `then` where `condition` holds, and `otherwise` elsewhere.
    pub fn ite(condition: Formula, then: Formula, otherwise: Formula) -> Formula {
        Formula(formula::Formula::ite(&condition.0, &then.0, &otherwise.0))
    }

    /// Binds `variables` in `body`. Outside it, they stay free.
    pub fn exists<'a>(variables: impl IntoIterator<Item = &'a Variable>, body: Formula) -> Formula {
        let mut seen = Set::default();
        let free: Vec<_> =
            variables.into_iter().filter(|variable| seen.insert(*variable)).collect();
        // Each binder needs symbols of its own, and no other binder has these variables and body.
        let binder = fingerprint(&(&free, &body.0));
        let rename = |(index, variable): (u64, &&Variable)| {
            Var::symbol(variable.name(), (binder >> 2) + index, variable.0.sort().clone())
        };
        let bound: Vec<_> = (0..).zip(&free).map(rename).collect();
        let pairs =
            free.iter().zip(&bound).map(|(free, bound)| (free.0.clone(), bound.clone().into()));
        let body = body.0.substitute(pairs);
        Formula(formula::Formula::exists(bound, body))
    }

    /// Binds `variables` in `body`. Outside it, they stay free.
    pub fn forall<'a>(variables: impl IntoIterator<Item = &'a Variable>, body: Formula) -> Formula {
        !Formula::exists(variables, !body)
    }

    /// What the formula is at its top.
    pub fn shape(&self) -> Shape {
        let operands = |junction| self.0.operands(junction).into_iter().map(Formula).collect();
        match self.0.view() {
            View::Constant(value) => Shape::Constant(value),
            View::Atom(poly, relation) => {
                Shape::Comparison(Term(poly.clone()), Relation::of(relation))
            }
            View::Junction(Junction::And) => Shape::And(operands(Junction::And)),
            View::Junction(Junction::Or) => Shape::Or(operands(Junction::Or)),
            View::Exists(..) | View::Forall(..) => Shape::Quantified,
            View::Boolean(var, value) => Shape::Boolean(Variable(var.clone()), value),
        }
    }

    /// Whether the formula holds at a point. `None` if it has a quantifier, if the point does
    /// not give each of its variables a value of the right sort, or if a value would pass 2^24 bits.
    ///
    /// A Boolean variable takes 1 for true and 0 for false.
    pub fn holds_at(&self, point: &[(&Variable, BigRational)]) -> Option<bool> {
        let mut model = Model::default();
        for (variable, value) in point {
            let (var, value) = (&variable.0, rational(value));
            let value = match var.sort() {
                Sort::Bool if value.is_zero() || value == Rat::ONE => {
                    Value::Bool(value == Rat::ONE)
                }
                Sort::Int if value.is_integer() => value.into(),
                Sort::Real => value.into(),
                _ => continue,
            };
            model.symbols.insert(var.clone(), value);
        }
        let complete = self.0.free_symbols().iter().all(|var| model.symbols.contains_key(var));
        catch(|| Ok(model.holds(&self.0))).ok()?.filter(|_| complete)
    }
}

/// A number is true unless it is zero.
impl From<&Variable> for Formula {
    fn from(variable: &Variable) -> Formula {
        match variable.0.sort() {
            Sort::Bool => Formula(formula::Formula::boolean(variable.0.clone())),
            _ => !Term::from(variable).equals(0),
        }
    }
}

impl Not for Formula {
    type Output = Formula;
    fn not(self) -> Formula {
        Formula(!self.0)
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        display(&self.0.clone().into(), out)
    }
}

impl fmt::Debug for Formula {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}
