//! Constructors, testers and selectors as operators.

use std::fmt;

use super::FEATURE;
use super::sort::Datatype;
use crate::formula::{
    Domain, Features, Formula, Function, Operator, Sort, Symbol, Term, Value, Var,
};
use crate::hash::Set;
use crate::theories::Template;

/// What a function has to do with its constructor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Role {
    Construct,
    Test,
    /// With the place of the field.
    Select(usize),
}

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Operation {
    sort: Sort,
    pub constructor: usize,
    pub role: Role,
    result: Sort,
}

pub fn datatype_of(sort: &Sort) -> &Datatype {
    sort.domain().expect("it is a datatype")
}

/// `term`, and what is inside its constructors.
pub fn through_constructors(term: &Var) -> Vec<Var> {
    let (mut found, mut seen, mut next) = (vec![term.clone()], Set::default(), 0);
    while let Some(term) = found.get(next).cloned() {
        let fields = Operation::construction(&term).map_or(&[][..], |own| own.1);
        let elements = fields.iter().filter_map(Term::as_var);
        found.extend(elements.filter(|field| seen.insert((*field).clone())).cloned());
        next += 1;
    }
    found
}

impl Operation {
    pub fn function(sort: &Sort, constructor: usize, role: Role) -> Function {
        let result = match role {
            Role::Construct => sort.clone(),
            Role::Test => Sort::Bool,
            Role::Select(field) => datatype_of(sort).field(constructor, field),
        };
        Function::of(Operation { sort: sort.clone(), constructor, role, result })
    }

    pub fn construct(sort: &Sort, constructor: usize, fields: Vec<Term>) -> Var {
        Var::application(Operation::function(sort, constructor, Role::Construct), fields)
    }

    pub fn value(sort: &Sort, constructor: usize, fields: &[Value]) -> Value {
        let sorts = datatype_of(sort).fields(constructor);
        let fields = fields.iter().zip(&sorts).map(|(value, sort)| value.to_term(sort));
        Value::Ground(Operation::construct(sort, constructor, fields.collect()))
    }

    pub fn test(term: &Var, constructor: usize) -> Formula {
        let tester = Operation::function(term.sort(), constructor, Role::Test);
        Term::apply(&tester, vec![term.clone().into()]).into_formula()
    }

    /// Each selector of the constructor.
    pub fn selectors(sort: &Sort, constructor: usize) -> impl Iterator<Item = Function> {
        let count = datatype_of(sort).constructors()[constructor].fields.len();
        (0..count).map(move |field| Operation::function(sort, constructor, Role::Select(field)))
    }

    pub fn select_all(term: &Var, constructor: usize) -> Vec<Term> {
        let selectors = Operation::selectors(term.sort(), constructor);
        selectors.map(|selector| Term::apply(&selector, vec![term.clone().into()])).collect()
    }

    /// The constructor and the fields, if `term` applies one.
    pub fn construction(term: &Var) -> Option<(usize, &[Term])> {
        let (operation, fields) = term.applies::<Operation>()?;
        (operation.role == Role::Construct).then_some((operation.constructor, fields))
    }

    /// What `term` is a tester or a selector of, if it is one.
    pub fn inspected(term: &Var) -> Option<&Var> {
        let (operation, arguments) = term.applies::<Operation>()?;
        arguments.first().filter(|_| operation.role != Role::Construct)?.as_var()
    }

    /// Of a tester or a selector, on a constructor term.
    fn inspect(&self, argument: &Var) -> Option<Term> {
        let (constructor, fields) = Operation::construction(argument)?;
        match self.role {
            Role::Select(field) => (constructor == self.constructor).then(|| fields[field].clone()),
            _ => Some(Term::Bool(Formula::constant(constructor == self.constructor))),
        }
    }

    /// Whether a reader could not tell a constructor's parameters from its arguments.
    fn needs_sort(&self) -> bool {
        let datatype = datatype_of(&self.sort);
        let fields = &datatype.constructors()[self.constructor].fields;
        let has = |place| fields.iter().any(|field| field.sort == Template::Parameter(place));
        !(0..datatype.parameters().len()).all(has)
    }
}

impl Operator for Operation {
    fn theory(&self) -> Features {
        FEATURE
    }

    fn arguments(&self) -> Vec<Sort> {
        match self.role {
            Role::Construct => datatype_of(&self.sort).fields(self.constructor),
            _ => vec![self.sort.clone()],
        }
    }

    fn result(&self) -> &Sort {
        &self.result
    }

    fn rewrite(&self, arguments: &[Term]) -> Option<Term> {
        let constructors = datatype_of(&self.sort).constructors();
        if self.role == Role::Construct {
            // A record that is taken apart and put together again.
            let whole = Operation::inspected(arguments.first()?.as_any_var()?)?;
            let is_same = constructors.len() == 1
                && *whole.sort() == self.sort
                && Operation::select_all(whole, 0) == arguments;
            return is_same.then(|| whole.clone().into());
        }
        let argument = arguments[0].as_var()?;
        if let Some((condition, branches)) = argument.as_ite()
            && let [Some(then), Some(otherwise)] = branches.map(|b| self.inspect(b.as_var()?))
        {
            return Some(Term::ite(condition, then, otherwise));
        }
        self.inspect(argument).or_else(|| match self.role {
            Role::Test if constructors.len() == 1 => Some(Term::Bool(Formula::constant(true))),
            Role::Test if constructors[self.constructor].fields.is_empty() => {
                let constant = Operation::construct(&self.sort, self.constructor, Vec::new());
                Some(Term::Bool(argument.same_as(&constant)))
            }
            _ => None,
        })
    }

    fn evaluate(&self, arguments: &[Value]) -> Option<Value> {
        match (self.role, arguments) {
            (Role::Construct, _) => Some(Operation::value(&self.sort, self.constructor, arguments)),
            (_, [Value::Ground(argument)]) => self.inspect(argument).as_ref().map(Value::from_term),
            _ => unreachable!("the argument is a datatype's value"),
        }
    }

    fn is_specified(&self, arguments: &[Term]) -> Formula {
        match (self.role, arguments) {
            (Role::Select(_), [Term::Element(whole)]) => Operation::test(whole, self.constructor),
            _ => Formula::constant(true),
        }
    }

    fn obstacle(&self) -> &'static str {
        match self.role {
            Role::Select(_) => "a selector, which is uninterpreted on other constructors",
            _ => "a constructor or a tester, in a term that cannot be taken apart",
        }
    }
}

impl fmt::Display for Operation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let constructor = &datatype_of(&self.sort).constructors()[self.constructor];
        let name = Symbol(&constructor.name);
        match self.role {
            Role::Construct if self.needs_sort() => write!(out, "(as {name} {})", self.sort),
            Role::Construct => write!(out, "{name}"),
            Role::Test => write!(out, "(_ is {name})"),
            Role::Select(field) => write!(out, "{}", Symbol(&constructor.fields[field].selector)),
        }
    }
}
