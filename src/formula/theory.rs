//! How a theory's sorts and operators take part in terms. The theories themselves lie above, in
//! `src/theories`.
//!
//! A term of such a sort is a [`Term::Element`], and keeps the operators that the user wrote. An
//! engine that does not know an operator takes it for an uninterpreted function, which is sound.

use std::any::{Any, type_name};
use std::cmp::Ordering;
use std::fmt::{self, Debug, Display};
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::sync::Arc;

use super::{Definition, Features, Formula, Function, Sort, Term, Value, Var};
use crate::algebra::Rat;

/// The size of a sort that no formula can exhaust: an infinite one, or one that is as good as that.
pub const INEXHAUSTIBLE: u64 = u64::MAX;

/// A sort of a theory. It displays as it is written in SMT-LIB.
pub trait Domain: Identity + Display {
    /// The bit of its theory.
    fn theory(&self) -> Features;
    /// The sorts that it was applied to.
    fn parameters(&self) -> &[Sort] {
        &[]
    }
    /// Whether its values can hold a member of an uninterpreted sort.
    fn holds_elements(&self) -> bool {
        self.parameters().iter().any(Sort::has_elements)
    }
    /// Above zero, and above that of each sort inside its values that another theory owns.
    fn rank(&self) -> usize;
    /// The number of values, saturating, if each uninterpreted sort has `elements` members: one,
    /// or [`INEXHAUSTIBLE`].
    fn size(&self, elements: u64) -> u64;
    /// Distinct values for the indices below `size(INEXHAUSTIBLE)`, simple ones first.
    fn member(&self, index: u64) -> Value;
    /// A simpler form of the equation between two different terms.
    fn equate(&self, left: &Var, right: &Var) -> Option<Formula>;
}

/// A function of a theory, at fixed sorts. It displays as the head of its applications.
pub trait Operator: Identity + Display {
    /// The bit of its theory.
    fn theory(&self) -> Features;
    fn arguments(&self) -> Vec<Sort>;
    fn result(&self) -> &Sort;
    /// A simpler form of an application. It must not recurse on the depth of the arguments.
    fn rewrite(&self, arguments: &[Term]) -> Option<Term>;
    /// `None` where the value is unspecified, and so a model's table gives it.
    fn evaluate(&self, arguments: &[Value]) -> Option<Value>;
    /// Where [`Operator::evaluate`] gives a value.
    fn is_specified(&self, _arguments: &[Term]) -> Formula {
        Formula::constant(true)
    }
    /// The head of the predicate that is its negation, on the same arguments.
    fn opposite(&self) -> Option<&'static str> {
        None
    }
    /// Why a bound variable below it may have to stay, as in "it occurs under ...".
    fn obstacle(&self) -> &'static str;
}

/// Order and hash by content, for values whose type is not known.
pub trait Identity: Any + Debug + Send + Sync {
    fn kind(&self) -> &'static str;
    /// `None` if `other` is of another type.
    fn compare(&self, other: &dyn Any) -> Option<Ordering>;
    fn feed(&self, state: &mut dyn Hasher);
    fn as_any(&self) -> &dyn Any;
}

impl<T: Any + Debug + Send + Sync + Ord + Hash> Identity for T {
    fn kind(&self) -> &'static str {
        type_name::<T>()
    }

    fn compare(&self, other: &dyn Any) -> Option<Ordering> {
        other.downcast_ref().map(|other| self.cmp(other))
    }

    fn feed(&self, mut state: &mut dyn Hasher) {
        self.hash(&mut state);
    }

    fn as_any(&self) -> &dyn Any {
        self
    }
}

/// A [`Domain`] or an [`Operator`], as a value.
pub struct Shared<T: ?Sized>(Arc<T>);

impl<T: ?Sized> Clone for Shared<T> {
    fn clone(&self) -> Self {
        Shared(self.0.clone())
    }
}

impl<T: ?Sized> Deref for Shared<T> {
    type Target = T;
    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T: Identity + ?Sized> Ord for Shared<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        if Arc::ptr_eq(&self.0, &other.0) {
            return Ordering::Equal;
        }
        T::compare(self, T::as_any(other)).unwrap_or_else(|| T::kind(self).cmp(T::kind(other)))
    }
}

impl<T: Identity + ?Sized> PartialOrd for Shared<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T: Identity + ?Sized> PartialEq for Shared<T> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<T: Identity + ?Sized> Eq for Shared<T> {}

impl<T: Identity + ?Sized> Hash for Shared<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        T::feed(self, state);
    }
}

impl<T: Identity + ?Sized> Debug for Shared<T> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        T::fmt(self, out)
    }
}

impl Sort {
    pub fn of(domain: impl Domain) -> Sort {
        Sort::Theory(Shared(Arc::new(domain)))
    }

    pub fn domain<D: Domain>(&self) -> Option<&D> {
        if let Sort::Theory(domain) = self { (**domain).as_any().downcast_ref() } else { None }
    }

    /// The bit of the theory that owns it, if one does.
    pub fn theory(&self) -> Features {
        if let Sort::Theory(domain) = self { domain.theory() } else { Features::NONE }
    }

    /// Whether it is uninterpreted, or its values can hold a member of such a sort.
    pub fn has_elements(&self) -> bool {
        match self {
            Sort::Theory(domain) => domain.holds_elements(),
            sort => matches!(sort, Sort::Declared(_)),
        }
    }

    /// See [`Domain::rank`].
    pub fn rank(&self) -> usize {
        if let Sort::Theory(domain) = self { domain.rank() } else { 0 }
    }

    /// See [`Domain::size`].
    pub fn size(&self, elements: u64) -> u64 {
        match self {
            Sort::Bool => 2,
            Sort::Int | Sort::Real => INEXHAUSTIBLE,
            Sort::Declared(_) => elements,
            Sort::Theory(domain) => domain.size(elements),
        }
    }

    /// See [`Domain::member`].
    pub fn member(&self, index: u64) -> Value {
        match self {
            Sort::Bool => Value::Bool(index != 0),
            Sort::Int | Sort::Real => Rat::from(index as i64).into(),
            Sort::Declared(_) => Value::Element(index as usize),
            Sort::Theory(domain) => domain.member(index),
        }
    }
}

impl Function {
    pub fn of(operator: impl Operator) -> Function {
        Function::Theory(Shared(Arc::new(operator)))
    }
}

impl Var {
    /// The application as it stands. [`Term::apply`] would rewrite it.
    pub fn application(function: Function, arguments: Vec<Term>) -> Var {
        Var::new(Definition::Apply(function, arguments))
    }

    /// The operator and its arguments, if this applies one of that type.
    pub fn applies<O: Operator>(&self) -> Option<(&O, &[Term])> {
        let Definition::Apply(Function::Theory(operator), arguments) = self.definition() else {
            return None;
        };
        Some(((**operator).as_any().downcast_ref()?, arguments))
    }

    /// The equation with an element of the same sort, as it stands. [`Term::equals`] would rewrite it.
    pub fn same_as(&self, other: &Var) -> Formula {
        if self == other {
            return Formula::constant(true);
        }
        let sides = [self.min(other), self.max(other)].map(|side| Term::Element(side.clone()));
        Formula::boolean(Var::application(Function::Same, sides.into()))
    }

    /// The sides, if this is an equation between elements.
    pub fn sides(&self) -> Option<[&Var; 2]> {
        match self.definition() {
            Definition::Apply(Function::Same, sides) => {
                Some([sides[0].as_var()?, sides[1].as_var()?])
            }
            _ => None,
        }
    }
}

impl Term {
    /// As [`Term::equals`], but an equation between elements stays as it stands.
    pub fn same_as(&self, other: &Term) -> Formula {
        match (self, other) {
            (Term::Element(left), Term::Element(right)) => left.same_as(right),
            _ => self.equals(other),
        }
    }
}
