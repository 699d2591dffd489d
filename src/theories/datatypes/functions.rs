//! The functions that a declaration of datatypes gives a script, before their parameters are known.

use super::family::{Constructor, Family};
use super::operation::{Operation, Role, datatype_of};
use super::sort::Datatype;
use crate::formula::{Formula, Sort, Symbol, Term, Var};
use crate::theories::{Call, Fault, Sorted};

/// A constructor, a tester or a selector.
#[derive(Clone, PartialEq, Eq)]
pub struct Member {
    pub family: Family,
    /// The place of the datatype in the family.
    pub datatype: usize,
    pub constructor: usize,
    pub role: Role,
}

impl Family {
    /// Each function with its name. A tester's is `is-` and that of its constructor.
    pub fn members(&self) -> Vec<(String, Member)> {
        let mut members = Vec::new();
        for (datatype, declaration) in self.declarations().iter().enumerate() {
            for (constructor, Constructor { name, fields }) in
                declaration.constructors.iter().enumerate()
            {
                let member = |role| Member { family: self.clone(), datatype, constructor, role };
                members.push((name.to_string(), member(Role::Construct)));
                members.push((format!("is-{name}"), member(Role::Test)));
                for (place, field) in fields.iter().enumerate() {
                    members.push((field.selector.to_string(), member(Role::Select(place))));
                }
            }
        }
        members
    }
}

impl Member {
    /// Whether `sort` is its datatype, at some parameters.
    pub fn belongs_to(&self, sort: &Sort) -> bool {
        let is_own = |own: &Datatype| *own.family() == self.family && own.place() == self.datatype;
        sort.domain().is_some_and(is_own)
    }

    /// The function that `term` applies, if it is a datatype's.
    pub fn at_head_of(term: &Var) -> Option<Member> {
        let (operation, arguments) = term.applies::<Operation>()?;
        let whole = if operation.role == Role::Construct { term } else { arguments[0].as_var()? };
        let (datatype, Operation { constructor, role, .. }) =
            (datatype_of(whole.sort()), operation);
        let (family, datatype) = (datatype.family().clone(), datatype.place());
        Some(Member { family, datatype, constructor: *constructor, role: *role })
    }

    /// The name that it is written with. A tester's is its constructor's.
    pub fn name(&self) -> &str {
        match self.role {
            Role::Select(field) => &self.own_constructor().fields[field].selector,
            _ => &self.own_constructor().name,
        }
    }

    fn own_constructor(&self) -> &Constructor {
        &self.family.declarations()[self.datatype].constructors[self.constructor]
    }

    /// Checks the sorts of a call, and builds the term.
    pub fn apply(&self, call: &Call) -> Result<Sorted, Fault> {
        if self.role != Role::Construct {
            call.check_arity(1)?;
            let whole = self.whole(call)?;
            let function = Operation::function(whole.sort(), self.constructor, self.role);
            return Ok((function.sorts().1, Term::apply(&function, vec![whole.into()])));
        }
        call.check_arity(self.own_constructor().fields.len())?;
        let sort = match call.result {
            Some(sort) if self.belongs_to(sort) => sort.clone(),
            Some(sort) => {
                return Err(Fault::Sort(format!("'{}' is no constructor of {sort}", call.name)));
            }
            None => self.infer(call)?,
        };
        let fields = datatype_of(&sort).fields(self.constructor);
        let fields = fields.iter().enumerate().map(|(place, sort)| call.argument(place, sort));
        let function = Operation::function(&sort, self.constructor, Role::Construct);
        Ok((sort, Term::apply(&function, fields.collect::<Result<_, _>>()?)))
    }

    /// For a selector: its first argument, with the second in that field if it has one.
    pub fn update(&self, call: &Call) -> Result<Sorted, Fault> {
        let Role::Select(field) = self.role else {
            return Err(Fault::Sort(format!("'{}' is no selector", call.name)));
        };
        call.check_arity(2)?;
        let whole = self.whole(call)?;
        let (sort, (is_own, mut fields)) = (whole.sort(), Datatype::open(&whole, self.constructor));
        fields[field].1 = call.argument(1, &fields[field].0)?;
        let function = Operation::function(sort, self.constructor, Role::Construct);
        let updated = Term::apply(&function, fields.into_iter().map(|field| field.1).collect());
        Ok((sort.clone(), Term::ite(&is_own, updated, whole.clone().into())))
    }

    /// The first argument, which must be of its datatype.
    fn whole(&self, call: &Call) -> Result<Var, Fault> {
        match &call.arguments[0] {
            (sort, Term::Element(whole)) if self.belongs_to(sort) => Ok(whole.clone()),
            _ => {
                let name = Symbol(&self.family.declarations()[self.datatype].name);
                Err(Fault::Argument(0, format!("a term of the datatype {name}")))
            }
        }
    }

    /// The sort of a constructor term, from those of its fields.
    fn infer(&self, call: &Call) -> Result<Sort, Fault> {
        let mut sorts = vec![None; self.family.declarations()[self.datatype].arity];
        let mut fields: Vec<_> = self.own_constructor().fields.iter().zip(call.arguments).collect();
        // An integer may stand for a real, so it has the last word.
        fields.sort_by_key(|(_, argument)| argument.0 == Sort::Int);
        fields.iter().for_each(|(field, argument)| field.sort.infer(&argument.0, &mut sorts));
        let sorts = sorts.into_iter().collect::<Option<_>>().ok_or_else(|| {
            Fault::Unsupported(format!("'{0}' without its sort: write (as {0} sort)", call.name))
        })?;
        let sort = self.family.sort(self.datatype, sorts);
        datatype_of(&sort).check().map(|()| sort)
    }
}

impl Datatype {
    /// Whether `term` has that constructor, and its fields if so.
    pub fn open(term: &Var, constructor: usize) -> (Formula, Vec<Sorted>) {
        let sorts = datatype_of(term.sort()).fields(constructor);
        let fields = sorts.into_iter().zip(Operation::select_all(term, constructor));
        (Operation::test(term, constructor), fields.collect())
    }
}
