//! Applications of the theories' functions, which check their own sorts.

use super::Builder;
use super::calls::Callee;
use crate::algebra::Int;
use crate::formula::Sort;
use crate::smtlib::sorts::numerals;
use crate::smtlib::terms::arithmetic::STEPS_PER_PRODUCT;
use crate::smtlib::terms::operand::Operand;
use crate::smtlib::{Cause, Error, Expr, Meaning};
use crate::theories::datatypes::{Member, Role};
use crate::theories::{self, Call, Fault, Sorted, Theory};

pub(super) struct TheoryCallee<'a> {
    name: String,
    indices: Vec<Int>,
    result: Option<Sort>,
    target: Target<'a>,
}

enum Target<'a> {
    Theory(&'static dyn Theory),
    /// Those of one name.
    Members(&'a [Member]),
    /// The testers of those constructors.
    Testers(&'a [Member]),
    /// The updates of those selectors' fields.
    Updates(&'a [Member]),
}

impl<'a> Callee<'a> {
    fn of(name: &str, indices: Vec<Int>, result: Option<Sort>, target: Target<'a>) -> Self {
        Callee::Theory(Box::new(TheoryCallee { name: name.into(), indices, result, target }))
    }

    pub(super) fn members(name: &str, all: &'a [Member], result: Option<Sort>) -> Self {
        Callee::of(name, Vec::new(), result, Target::Members(all))
    }
}

impl<'a> Builder<'a> {
    pub(super) fn theory_callee(
        &self,
        name: &str,
        indices: Vec<Int>,
        result: Option<Sort>,
    ) -> Option<Callee<'a>> {
        Some(Callee::of(name, indices, result, Target::Theory(theories::with_function(name)?)))
    }

    /// For a name without arguments.
    pub(super) fn theory_constant(&self, name: &str, result: Option<Sort>) -> Option<Callee<'a>> {
        let Meaning::Members(all) = self.global(name)?.1 else { return None };
        Some(Callee::members(name, all, result.or_else(|| self.only_instance(all))))
    }

    /// As in z3, a constructor needs no sort if all that is declared has its datatype at one.
    fn only_instance(&self, all: &[Member]) -> Option<Sort> {
        let [member] = all else { return None };
        if member.family.declarations()[member.datatype].arity == 0 {
            return None;
        }
        let mut sorts = self.scope.declared_result_sorts().filter(|sort| member.belongs_to(sort));
        sorts.next().filter(|first| sorts.all(|other| other == *first)).cloned()
    }

    /// For `(_ name indices...)`.
    pub(super) fn indexed_theory_callee(
        &self,
        name: &str,
        indices: &[Expr],
    ) -> Result<Option<Callee<'a>>, Error> {
        let target = match name {
            "is" => Target::Testers,
            "update" | "update-field" => Target::Updates,
            _ if theories::with_function(name).is_none() => return Ok(None),
            _ => return Ok(self.theory_callee(name, numerals(indices)?, None)),
        };
        let [index] = indices else { return Ok(None) };
        // z3 writes a constructor with its signature here.
        let index = index.items().first().copied().unwrap_or(*index);
        match self.global(index.symbol()?).map(|found| found.1) {
            Some(Meaning::Members(all)) => {
                Ok(Some(Callee::of(index.symbol()?, Vec::new(), None, target(all))))
            }
            Some(Meaning::Refused(cause)) => Err(index.error(cause.clone())),
            _ => Err(index.error(Cause::Name(format!("'{index}' belongs to no datatype")))),
        }
    }

    /// Replaces the operands from `base` on with the application.
    pub(super) fn apply_theory(
        &mut self,
        callee: &TheoryCallee,
        base: usize,
        expr: Expr<'a>,
    ) -> Result<(), Error> {
        self.math.spend(STEPS_PER_PRODUCT).map_err(|cause| expr.error(cause))?;
        let sorted = |own: Operand| Ok((own.sort().clone(), own.into_term(&mut self.math)?));
        let arguments = self.operands.drain(base..).map(sorted).collect::<Result<Vec<_>, Cause>>();
        let arguments = &arguments.map_err(|cause| expr.error(cause))?;
        let TheoryCallee { name, indices, result, target } = callee;
        let call = Call { name, indices, arguments, result: result.as_ref() };
        let (sort, term) = target.apply(&call).map_err(|fault| match fault {
            Fault::Argument(place, wanted) => {
                let message = format!("expected {wanted}, not {}", arguments[place].0);
                expr.items()[place + 1].error(Cause::Sort(message))
            }
            fault => expr.error(fault.into()),
        })?;
        self.operands.push(Operand::new(term, &sort, &mut self.math));
        Ok(())
    }
}

impl Target<'_> {
    fn apply(&self, call: &Call) -> Result<Sorted, Fault> {
        let mut results: Vec<_> = match self {
            Target::Theory(theory) => return theory.apply(call),
            Target::Members(all) => all.iter().map(|member| member.apply(call)).collect(),
            Target::Updates(all) => all.iter().map(|member| member.update(call)).collect(),
            Target::Testers(all) => {
                let constructors = all.iter().filter(|member| member.role == Role::Construct);
                let tester = |member: &Member| Member { role: Role::Test, ..member.clone() };
                constructors.map(|member| tester(member).apply(call)).collect()
            }
        };
        results.sort_by_key(Result::is_err);
        let name = call.name;
        match &results[..] {
            [Ok(_), Ok(_), ..] => Err(Fault::Unsupported(format!(
                "'{name}' of several datatypes: write (as {name} sort)"
            ))),
            [] => Err(Fault::Sort(format!("'{name}' is no constructor"))),
            _ => results.swap_remove(0),
        }
    }
}
