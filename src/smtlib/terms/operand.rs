//! A term with its sort, while it is built and after.

use super::arithmetic::{Arithmetic, Sum};
use crate::algebra::Rat;
use crate::formula::{Formula, Sort, Term, Var};
use crate::smtlib::Cause;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Typed {
    pub sort: Sort,
    pub term: Term,
}

#[derive(Clone)]
pub enum Operand {
    Bool(Formula),
    Int(Sum),
    Real(Sum),
    Element(Var),
}

impl From<Var> for Operand {
    fn from(var: Var) -> Operand {
        match var.sort() {
            Sort::Bool => Operand::Bool(Formula::boolean(var)),
            Sort::Int => Operand::Int(Sum::Multiple(Rat::ONE, var)),
            Sort::Real => Operand::Real(Sum::Multiple(Rat::ONE, var)),
            Sort::Declared(_) | Sort::Theory(_) => Operand::Element(var),
        }
    }
}

impl Operand {
    pub fn number(sum: Sum, sort: &Sort) -> Operand {
        if *sort == Sort::Int { Operand::Int(sum) } else { Operand::Real(sum) }
    }

    pub fn new(term: Term, sort: &Sort, arithmetic: &mut Arithmetic) -> Operand {
        match term {
            Term::Bool(formula) => Operand::Bool(formula),
            Term::Number(poly) => Operand::number(arithmetic.wrap(poly), sort),
            Term::Element(var) => Operand::Element(var),
        }
    }

    pub fn sort(&self) -> &Sort {
        match self {
            Operand::Bool(_) => &Sort::Bool,
            Operand::Int(_) => &Sort::Int,
            Operand::Real(_) => &Sort::Real,
            Operand::Element(var) => var.sort(),
        }
    }

    /// An integer may stand for a real, as it does in z3.
    pub fn fits(&self, sort: &Sort) -> bool {
        self.sort() == sort || matches!((self, sort), (Operand::Int(_), Sort::Real))
    }

    pub fn into_term(self, arithmetic: &mut Arithmetic) -> Result<Term, Cause> {
        Ok(match self {
            Operand::Bool(formula) => Term::Bool(formula),
            Operand::Int(sum) | Operand::Real(sum) => Term::Number(arithmetic.expand(sum)?),
            Operand::Element(var) => Term::Element(var),
        })
    }

    /// Of an operand that [`Operand::fits`] `Bool`.
    pub fn into_formula(self) -> Formula {
        let Operand::Bool(formula) = self else { unreachable!("the sort was checked") };
        formula
    }

    /// Of an operand that [`Operand::fits`] `Real`.
    pub fn into_sum(self) -> Sum {
        let (Operand::Int(sum) | Operand::Real(sum)) = self else {
            unreachable!("the sort was checked")
        };
        sum
    }
}

impl From<Formula> for Typed {
    fn from(formula: Formula) -> Typed {
        Typed { sort: Sort::Bool, term: Term::Bool(formula) }
    }
}
