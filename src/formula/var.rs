//! Variables: symbols, and every term that a polynomial treats as one unknown.

use std::fmt;
use std::sync::Arc;

use super::intern::{Content, Features, Interned, Table};
use super::{AuxiliaryKind, Domain, Formula, Operator, Poly, Relation, Shared, Value, View};
use crate::algebra::{Int, Rat};
use crate::hash::fingerprint;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Sort {
    Bool,
    Int,
    Real,
    /// An uninterpreted sort, as it is written in SMT-LIB.
    Declared(Arc<str>),
    Theory(Shared<dyn Domain>),
}

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Signature {
    /// Tells apart declarations that share a name.
    pub serial: u64,
    pub name: Arc<str>,
    pub arguments: Vec<Sort>,
    pub result: Sort,
}

/// The three divisions are uninterpreted where the divisor is zero, as in SMT-LIB.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Function {
    Declared(Arc<Signature>),
    Theory(Shared<dyn Operator>),
    /// `=` between elements.
    Same,
    Divide,
    IntDivide,
    IntModulo,
    /// Of a radicand and a constant degree, as [`Poly::root`] makes it.
    Root,
}

/// A term of any sort. A number does not record whether it was written as `Int` or `Real`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    Bool(Formula),
    Number(Poly),
    /// Of an uninterpreted sort, or of a theory's.
    Element(Var),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Definition {
    /// Symbols sort by `serial`, which is their place in the script.
    Symbol {
        name: Arc<str>,
        serial: u64,
        sort: Sort,
    },
    /// A symbol that an engine made up. The variable inside only gives it an identity that does
    /// not depend on thread timing; it does not count as an occurrence.
    Auxiliary {
        of: Var,
        tag: u32,
        sort: Sort,
    },
    Apply(Function, Vec<Term>),
    /// Never of sort `Bool`.
    Ite {
        condition: Formula,
        then: Term,
        otherwise: Term,
        sort: Sort,
    },
    /// `to_int`, and so `div` by a constant.
    Floor(Poly),
    /// An integer polynomial's remainder by a constant above one.
    Mod(Poly, Int),
    /// An irrational number, or a member of an uninterpreted sort in some model.
    Literal(Value, Sort),
    /// What a node holds while it is freed.
    Vacant,
}

impl Definition {
    fn sort(&self) -> &Sort {
        match self {
            Definition::Symbol { sort, .. }
            | Definition::Auxiliary { sort, .. }
            | Definition::Literal(_, sort)
            | Definition::Ite { sort, .. } => sort,
            Definition::Apply(Function::Declared(signature), _) => &signature.result,
            Definition::Apply(Function::Theory(operator), _) => operator.result(),
            Definition::Apply(Function::Same, _) | Definition::Vacant => &Sort::Bool,
            Definition::Apply(Function::Divide | Function::Root, _) => &Sort::Real,
            Definition::Apply(..) | Definition::Floor(_) | Definition::Mod(..) => &Sort::Int,
        }
    }
}

impl Content for Definition {
    const EMPTY: Self = Definition::Vacant;

    fn table() -> &'static Table<Self> {
        static TABLE: Table<Definition> = Table::new();
        &TABLE
    }

    fn features(&self) -> Features {
        let own = match self.sort() {
            Sort::Int => Features::INTEGER,
            Sort::Real => Features::REAL,
            Sort::Theory(domain) if domain.holds_elements() => {
                domain.theory() | Features::NESTED_ELEMENT
            }
            Sort::Theory(domain) => domain.theory(),
            _ => Features::NONE,
        };
        let inside = match self {
            Definition::Symbol { .. } | Definition::Auxiliary { .. } | Definition::Vacant => {
                return own;
            }
            Definition::Apply(function, arguments) => {
                let kind = match function {
                    Function::Declared(_) | Function::Same => Features::NONE,
                    Function::Theory(operator) => operator.theory(),
                    _ if arguments[1] == Term::Number(Poly::zero()) => Features::NONE,
                    _ => Features::NONLINEAR,
                };
                arguments.iter().fold(kind | Features::APPLICATION, |all, a| all | a.features())
            }
            Definition::Ite { condition, then, otherwise, .. } => {
                Features::TERM_ITE | condition.features() | then.features() | otherwise.features()
            }
            Definition::Floor(poly) | Definition::Mod(poly, _) => poly.features(),
            Definition::Literal(Value::Number(_), _) => Features::NONLINEAR,
            Definition::Literal(..) => Features::NONE,
        };
        own | inside | Features::COMPOUND
    }

    fn rank(&self) -> Option<u64> {
        match self {
            Definition::Symbol { serial, .. } => Some(*serial),
            _ => None,
        }
    }
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var(Interned<Definition>);

impl Var {
    pub(super) fn new(definition: Definition) -> Var {
        Var(Interned::new(definition))
    }

    /// Symbols that can meet in one formula need distinct serials.
    pub fn symbol(name: impl Into<Arc<str>>, serial: u64, sort: Sort) -> Var {
        Var::new(Definition::Symbol { name: name.into(), serial, sort })
    }

    /// A made-up symbol that stands in for no other. Scripts never reach its serial.
    pub fn internal(role: &str, index: usize, sort: Sort) -> Var {
        let serial = 1 << 62 | (index as u64) << 32 | fingerprint(&(role, &sort)) >> 32;
        Var::symbol(format!("{role}!{index}"), serial, sort)
    }

    /// A made-up symbol, the same one for the same arguments.
    pub fn auxiliary(&self, kind: AuxiliaryKind, sort: Sort) -> Var {
        Var::new(Definition::Auxiliary { of: self.clone(), tag: kind.tag(), sort })
    }

    #[inline]
    pub fn definition(&self) -> &Definition {
        self.0.content()
    }

    #[inline]
    pub fn features(&self) -> Features {
        self.0.features()
    }

    #[inline]
    pub fn sort(&self) -> &Sort {
        self.definition().sort()
    }

    pub fn is_int(&self) -> bool {
        *self.sort() == Sort::Int
    }

    /// The term that this is, or stands in for.
    pub fn source(&self) -> &Var {
        let mut var = self;
        while let Definition::Auxiliary { of, .. } = var.definition() {
            var = of;
        }
        var
    }

    pub fn origin(&self) -> &Definition {
        self.source().definition()
    }

    /// The name of the symbol that this is, or stands in for.
    pub fn name(&self) -> Option<&str> {
        if let Definition::Symbol { name, .. } = self.origin() { Some(name) } else { None }
    }

    /// The argument, if this is a `Floor` or a `Mod`.
    pub fn rounded(&self) -> Option<&Poly> {
        match self.definition() {
            Definition::Floor(argument) | Definition::Mod(argument, _) => Some(argument),
            _ => None,
        }
    }

    /// The condition and the two branches, if this is an `Ite`.
    pub fn as_ite(&self) -> Option<(&Formula, [&Term; 2])> {
        match self.definition() {
            Definition::Ite { condition, then, otherwise, .. } => {
                Some((condition, [then, otherwise]))
            }
            _ => None,
        }
    }

    /// Whether a quantifier could bind it.
    #[inline]
    pub fn is_symbol(&self) -> bool {
        !self.features().has(Features::COMPOUND)
    }
}

impl fmt::Debug for Var {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.definition() {
            Definition::Symbol { name, .. } => write!(out, "{name}"),
            Definition::Auxiliary { .. } => {
                write!(out, "<{}#{:04x}>", self.name().unwrap_or("term"), fingerprint(self) >> 48)
            }
            Definition::Apply(Function::Declared(signature), arguments) => {
                write!(out, "{}{arguments:?}", signature.name)
            }
            Definition::Apply(Function::Theory(operator), arguments) => {
                write!(out, "{}{arguments:?}", &**operator)
            }
            Definition::Apply(function, arguments) => write!(out, "{function:?}{arguments:?}"),
            Definition::Ite { condition, then, otherwise, .. } => {
                write!(out, "ite({condition:?}, {then:?}, {otherwise:?})")
            }
            Definition::Floor(poly) => write!(out, "floor({poly:?})"),
            Definition::Mod(poly, modulus) => write!(out, "mod({poly:?}, {modulus})"),
            Definition::Literal(value, _) => write!(out, "{value:?}"),
            Definition::Vacant => Ok(()),
        }
    }
}

impl From<Var> for Term {
    fn from(var: Var) -> Term {
        match var.sort() {
            Sort::Bool => Term::Bool(Formula::boolean(var)),
            Sort::Int | Sort::Real => Term::Number(Poly::from(var)),
            Sort::Declared(_) | Sort::Theory(_) => Term::Element(var),
        }
    }
}

impl Term {
    pub fn features(&self) -> Features {
        match self {
            Term::Bool(formula) => formula.features(),
            Term::Number(poly) => poly.features(),
            Term::Element(var) => var.features(),
        }
    }

    /// Of a term of sort `Bool`.
    pub fn into_formula(self) -> Formula {
        let Term::Bool(formula) = self else { unreachable!("the term is a formula") };
        formula
    }

    /// Of a term of sort `Int` or `Real`.
    pub fn into_poly(self) -> Poly {
        let Term::Number(poly) = self else { unreachable!("the term is a number") };
        poly
    }

    /// Applies `function` to well-sorted arguments, and folds what it can.
    pub fn apply(function: &Function, arguments: Vec<Term>) -> Term {
        match (function, arguments.as_slice()) {
            (Function::Same, [left, right]) => return Term::Bool(left.equals(right)),
            (Function::Declared(_), _) => {}
            (Function::Theory(operator), _) => {
                if let Some(simpler) = operator.rewrite(&arguments) {
                    return simpler;
                }
            }
            (_, [Term::Number(dividend), Term::Number(divisor)]) => {
                if let Some(divisor) = divisor.as_constant().filter(|value| !value.is_zero()) {
                    return Term::Number(match function {
                        Function::IntDivide => dividend.div_euclid(divisor.numerator()),
                        Function::Root => dividend.clone().root(super::root::root_degree(&divisor)),
                        Function::IntModulo => dividend.modulo(divisor.numerator()),
                        _ => dividend.scale(&divisor.reciprocal()),
                    });
                }
            }
            _ => {}
        }
        Var::new(Definition::Apply(function.clone(), arguments)).into()
    }

    /// `then` and `otherwise` are of one kind.
    pub fn ite(condition: &Formula, then: Term, otherwise: Term) -> Term {
        let (then, otherwise) = (then.given(condition), otherwise.given(&!condition));
        if condition.is_true() || then == otherwise {
            return then;
        }
        if condition.is_false() {
            return otherwise;
        }
        let sort = match (&then, &otherwise) {
            (Term::Bool(a), Term::Bool(b)) => return Term::Bool(Formula::ite(condition, a, b)),
            (Term::Number(a), Term::Number(b)) if a.is_integral() && b.is_integral() => Sort::Int,
            (Term::Element(element), _) => element.sort().clone(),
            _ => Sort::Real,
        };
        Var::new(Definition::Ite { condition: condition.clone(), then, otherwise, sort }).into()
    }

    /// The variable, if the term is just one that is not a Boolean.
    pub fn as_var(&self) -> Option<&Var> {
        match self {
            Term::Number(poly) => match poly.terms() {
                [(monomial, coefficient)] if *coefficient == Rat::ONE => monomial.as_var(),
                _ => None,
            },
            Term::Element(var) => Some(var),
            Term::Bool(_) => None,
        }
    }

    /// The variable, if the term is just one.
    pub fn as_any_var(&self) -> Option<&Var> {
        match self {
            Term::Bool(formula) => match formula.view() {
                View::Boolean(var, true) => Some(var),
                _ => None,
            },
            _ => self.as_var(),
        }
    }

    /// The branch of an `ite` on the `known` condition, or else the term itself.
    fn given(self, known: &Formula) -> Term {
        match self.as_var().map(Var::definition) {
            Some(Definition::Ite { condition, then, .. }) if condition == known => then.clone(),
            Some(Definition::Ite { condition, otherwise, .. }) if *condition == !known => {
                otherwise.clone()
            }
            _ => self,
        }
    }

    /// `self` and `other` are of one kind.
    pub fn equals(&self, other: &Term) -> Formula {
        match (self, other) {
            (Term::Bool(a), Term::Bool(b)) => a.iff(b),
            (Term::Number(a), Term::Number(b)) => Formula::atom(a - b, Relation::Eq),
            (Term::Element(a), Term::Element(b)) if a == b => Formula::constant(true),
            (Term::Element(a), Term::Element(b))
                if a.as_literal().and(b.as_literal()).is_some() =>
            {
                Formula::constant(false)
            }
            (Term::Element(a), Term::Element(b)) => match a.sort() {
                Sort::Theory(domain) => domain.equate(a, b).unwrap_or_else(|| a.same_as(b)),
                _ => a.same_as(b),
            },
            _ => unreachable!("terms are sort-checked before they are compared"),
        }
    }
}
