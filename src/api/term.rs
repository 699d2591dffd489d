//! Variables and arithmetic terms.

use std::fmt;
use std::iter::Sum;
use std::ops::{Add, Mul, Neg, Sub};

use num_bigint::BigInt;
use num_rational::BigRational;

use super::{Error, Formula};
use crate::algebra::{Int, Rat};
use crate::budget::unwind::catch;
use crate::formula::{self, Definition, Function, Poly, Sort, Var};
use crate::hash::fingerprint;
use crate::smtlib::print::{self, Connectives};
use crate::smtlib::{Scope, Typed};

/// A real, integer or Boolean variable. Two with the same name and sort are the same variable.
///
/// Where a name would not read back as SMT-LIB, it is displayed with a suffix such as `!1`: if it is
/// built in, has `|` or `\`, or belongs to a variable of another sort in the same formula too.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Variable(pub(super) Var);

impl Variable {
    /// A variable of sort `Real`.
    pub fn real(name: &str) -> Variable {
        Variable(symbol(name, Sort::Real))
    }

    /// A variable of sort `Int`.
    pub fn int(name: &str) -> Variable {
        Variable(symbol(name, Sort::Int))
    }

    /// A variable of sort `Bool`. [`Formula::from`] makes it a formula.
    pub fn boolean(name: &str) -> Variable {
        Variable(symbol(name, Sort::Bool))
    }

    /// The name that it was made with.
    pub fn name(&self) -> &str {
        let Definition::Symbol { name, .. } = self.0.definition() else {
            unreachable!("a variable is a symbol")
        };
        name
    }
}

/// The serial comes from the arguments alone, so that an answer does not depend on what the program
/// built before. Its top bits are the name's first letters, so that answers read alphabetically.
fn symbol(name: &str, sort: Sort) -> Var {
    let letters =
        name.bytes().chain([0; 3]).take(3).fold(0, |all, byte| all << 8 | u64::from(byte));
    Var::symbol(name, letters << 39 | fingerprint(&(name, &sort)) >> 25, sort)
}

/// How the two sides of a comparison relate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    /// `=`
    Eq,
    /// `distinct`
    Ne,
    /// `<`
    Lt,
    /// `<=`
    Le,
    /// `>`
    Gt,
    /// `>=`
    Ge,
}

impl Relation {
    pub(super) fn of(relation: formula::Relation) -> Relation {
        match relation {
            formula::Relation::Eq => Relation::Eq,
            formula::Relation::Ne => Relation::Ne,
            formula::Relation::Lt => Relation::Lt,
            formula::Relation::Le => Relation::Le,
            formula::Relation::Gt => Relation::Gt,
            formula::Relation::Ge => Relation::Ge,
        }
    }
}

/// A polynomial with exact rational coefficients. Build one from variables and numbers with `+`,
/// `-` and `*`. It displays as SMT-LIB.
///
/// # Panics
///
/// An operator panics if a degree would pass [`u32::MAX`], or a coefficient 2^24 bits.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Term(pub(super) Poly);

/// One summand of a [`Term`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Monomial {
    /// Never zero.
    pub coefficient: BigRational,
    /// Distinct variables with their exponents. The constant has none.
    pub powers: Vec<(Variable, u32)>,
}

macro_rules! comparisons {
    ($($name:ident $relation:ident $doc:literal;)*) => {$(
        #[doc = $doc]
        pub fn $name(&self, other: impl Into<Term>) -> Formula {
            Formula(formula::Formula::compare(&self.0, formula::Relation::$relation, &other.into().0))
        }
    )*};
}

impl Term {
    comparisons! {
        equals Eq "`self = other`";
        less_than Lt "`self < other`";
        at_most Le "`self <= other`";
        greater_than Gt "`self > other`";
        at_least Ge "`self >= other`";
    }

    /// `then` where `condition` holds, and `otherwise` elsewhere.
    pub fn ite(condition: Formula, then: impl Into<Term>, otherwise: impl Into<Term>) -> Term {
        let [then, otherwise] = [then.into().0, otherwise.into().0].map(formula::Term::Number);
        Term(formula::Term::ite(&condition.0, then, otherwise).into_poly())
    }

    /// SMT-LIB's `to_int`: the greatest integer that is not above the term.
    pub fn floor(&self) -> Term {
        Term(self.0.floor())
    }

    /// SMT-LIB's `div`, which leaves a remainder that is not negative. Both terms must be integers.
    /// The value for a divisor of zero is left open.
    pub fn div_euclid(&self, divisor: impl Into<Term>) -> Result<Term, Error> {
        self.divide(&Function::IntDivide, divisor.into())
    }

    /// SMT-LIB's `mod`: the remainder that [`Term::div_euclid`] leaves.
    pub fn rem_euclid(&self, divisor: impl Into<Term>) -> Result<Term, Error> {
        self.divide(&Function::IntModulo, divisor.into())
    }

    fn divide(&self, function: &Function, divisor: Term) -> Result<Term, Error> {
        if !self.0.is_integral() || !divisor.0.is_integral() {
            return Err(Error::Refused("div and mod take integers".into()));
        }
        let arguments = [self.0.clone(), divisor.0].map(formula::Term::Number);
        let result =
            catch(|| Ok(Term(formula::Term::apply(function, arguments.into()).into_poly())));
        result.map_err(|_| Error::Refused("a coefficient is too large".into()))
    }

    /// The summands, or `None` if the term has a `div`, `mod` or `ite`, as an answer may.
    pub fn monomials(&self) -> Option<Vec<Monomial>> {
        let power = |(var, exponent): &(Var, u32)| {
            matches!(var.definition(), Definition::Symbol { .. })
                .then(|| (Variable(var.clone()), *exponent))
        };
        let summand = |(monomial, value): &(formula::Monomial, Rat)| {
            Some(Monomial {
                coefficient: big_rational(value),
                powers: monomial.powers().iter().map(power).collect::<Option<_>>()?,
            })
        };
        self.0.terms().iter().map(summand).collect()
    }
}

pub(super) fn rational(value: &BigRational) -> Rat {
    Rat::new(value.numer().into(), value.denom().into())
}

pub(super) fn big_rational(value: &Rat) -> BigRational {
    BigRational::new_raw(value.numerator().into(), value.denominator().into())
}

/// A Boolean counts as 1 if it is true, and otherwise as 0.
impl From<&Variable> for Term {
    fn from(variable: &Variable) -> Term {
        match variable.0.sort() {
            Sort::Bool => Term::ite(variable.into(), 1, 0),
            _ => Term(variable.0.clone().into()),
        }
    }
}

impl From<&Term> for Term {
    fn from(term: &Term) -> Term {
        term.clone()
    }
}

impl From<i64> for Term {
    fn from(value: i64) -> Term {
        Term(Poly::constant(value))
    }
}

impl From<BigInt> for Term {
    fn from(value: BigInt) -> Term {
        Term(Poly::constant(Int::from(&value)))
    }
}

impl From<BigRational> for Term {
    fn from(value: BigRational) -> Term {
        Term(Poly::constant(rational(&value)))
    }
}

macro_rules! arithmetic {
    ($($left:ty),*) => {$(
        arithmetic!($left, Add add, Add::add);
        arithmetic!($left, Sub sub, Sub::sub);
        arithmetic!($left, Mul mul, Poly::unlimited_product);
        impl Neg for $left {
            type Output = Term;
            fn neg(self) -> Term {
                Term(-Term::from(self).0)
            }
        }
    )*};
    ($left:ty, $trait:ident $method:ident, $operation:path) => {
        impl<T: Into<Term>> $trait<T> for $left {
            type Output = Term;
            fn $method(self, other: T) -> Term {
                let result = catch(|| Ok($operation(&Term::from(self).0, &other.into().0)));
                Term(result.expect("a term's degree or coefficient is too large"))
            }
        }
    };
}

arithmetic!(Term, &Term, &Variable);

/// Faster than adding one term at a time.
impl Sum for Term {
    fn sum<I: Iterator<Item = Term>>(terms: I) -> Term {
        Term(Poly::from_terms(terms.flat_map(|term| term.0.into_terms())))
    }
}

pub(super) fn display(typed: &Typed, out: &mut fmt::Formatter<'_>) -> fmt::Result {
    let typed = Typed { sort: typed.sort.clone(), term: print::with_distinct_names(&typed.term) };
    let text = print::term(&typed, Connectives::NegationNormal, &Scope::default());
    out.write_str(&text.map_err(|_| fmt::Error)?)
}

impl fmt::Display for Term {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sort = if self.0.is_integral() { Sort::Int } else { Sort::Real };
        display(&Typed { sort, term: formula::Term::Number(self.0.clone()) }, out)
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}
