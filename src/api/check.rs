//! Satisfiability of built formulas, and their models.

use std::fmt;

use num_bigint::BigInt;
use num_rational::BigRational;

use super::term::big_rational;
use super::{Error, Formula, Session, Term, Variable};
use crate::algebra::Real;
use crate::budget::unwind::catch;
use crate::eliminate::{self, decide};
use crate::formula;

/// Whether a formula can hold.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Verdict {
    /// It holds in this model.
    Sat(Model),
    /// It holds nowhere.
    Unsat,
    /// It could not be decided, for this reason.
    Unknown(String),
}

/// A value for every variable. One that does not matter is zero or false.
#[derive(Clone)]
pub struct Model(formula::Model);

/// An exact value.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Value {
    /// That of a Boolean variable.
    Bool(bool),
    /// An integer or a fraction.
    Rational(BigRational),
    /// An irrational root of a polynomial.
    #[non_exhaustive]
    Algebraic {
        /// The coprime coefficients of its minimal polynomial, the constant first.
        coefficients: Vec<BigInt>,
        /// Its place among the real roots, the least being 1.
        index: usize,
        /// It is the only root strictly between these.
        bounds: [BigRational; 2],
    },
}

impl Session {
    /// Decides whether some values of its free variables make `formula` true. The session's
    /// assertions play no part.
    pub fn check(&mut self, formula: &Formula) -> Result<Verdict, Error> {
        let formula = formula.0.clone();
        Ok(match self.compute(move |options, budget| decide(&formula, options, budget))? {
            eliminate::Verdict::Sat(model) => Verdict::Sat(Model(model)),
            eliminate::Verdict::Unsat => Verdict::Unsat,
            eliminate::Verdict::Unknown(reason) => Verdict::Unknown(reason),
        })
    }
}

impl Model {
    /// The value of a variable.
    pub fn value(&self, variable: &Variable) -> Value {
        self.value_of(&variable.0.clone().into()).expect("a variable has a value of its sort")
    }

    /// The value of a term. `None` if it has a quantifier, or if a value would pass 2^24 bits.
    pub fn evaluate(&self, term: impl Into<Term>) -> Option<Value> {
        self.value_of(&formula::Term::Number(term.into().0))
    }

    /// Whether a formula holds. `None` as for [`Model::evaluate`].
    pub fn holds(&self, formula: &Formula) -> Option<bool> {
        catch(|| Ok(self.0.holds(&formula.0))).ok()?
    }

    fn value_of(&self, term: &formula::Term) -> Option<Value> {
        match catch(|| Ok(self.0.value(term))).ok()?? {
            formula::Value::Bool(value) => Some(Value::Bool(value)),
            formula::Value::Number(Real::Rational(value)) => {
                Some(Value::Rational(big_rational(&value)))
            }
            formula::Value::Number(Real::Algebraic(root)) => Some(Value::Algebraic {
                coefficients: root.coefficients().iter().map(BigInt::from).collect(),
                index: root.index(),
                bounds: root.bounds().each_ref().map(big_rational),
            }),
            _ => None,
        }
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut values: Vec<_> = self.0.symbols.iter().collect();
        values.sort_unstable();
        out.debug_map().entries(values).finish()
    }
}
