//! The commands that give names a meaning.

use std::sync::Arc;

use crate::formula::Term;
use crate::smtlib::{
    Builder, Cause, Error, Expr, Macro, Meaning, Scope, SortMeaning, Tree, Written,
};

/// Runs `declare` on the name, if that is unused. If it is refused, so is each later use.
fn introduce(
    scope: &mut Scope,
    name: Expr,
    declare: impl FnOnce(&mut Scope, &str) -> Result<(), Error>,
) -> Result<(), Error> {
    let text = name.symbol()?;
    if let Err(cause) = scope.check_unused(text) {
        scope.note_overload(text);
        return Err(name.error(cause));
    }
    declare(scope, text).inspect_err(|error| {
        if error.cause.is_refusal() {
            scope.define(text, Meaning::Refused(error.cause.clone()));
        }
    })
}

/// `arguments` is missing for `declare-const`.
pub fn declare(
    scope: &mut Scope,
    name: Expr,
    arguments: Option<Expr>,
    sort: Expr,
) -> Result<(), Error> {
    let signature = |scope: &Scope| {
        let sorts = arguments.map(|list| list.list("a list of argument sorts, such as ()"));
        let sorts = sorts.transpose()?.unwrap_or_default();
        let sorts = sorts.iter().map(|&sort| scope.sort(sort)).collect::<Result<Vec<_>, _>>()?;
        Ok::<_, Error>((sorts, scope.sort(sort)?))
    };
    match (name.symbol()?, signature(scope)) {
        (name, Ok((sorts, result))) if scope.can_overload(name, &sorts) => {
            scope.declare(name, sorts, result);
            Ok(())
        }
        (_, signature) => introduce(scope, name, |scope, name| {
            signature.map(|(sorts, result)| scope.declare(name, sorts, result))
        }),
    }
}

/// `parameters` is missing for `define-const`.
pub fn define(
    scope: &mut Scope,
    command: &Arc<Tree>,
    [name, sort, body]: [Expr; 3],
    parameters: Option<Expr>,
) -> Result<(), Error> {
    introduce(scope, name, |scope, text| {
        let sorted = parameters.map(|list| scope.sorted_names(list)).transpose()?;
        let sorted = sorted.unwrap_or_default().into_iter();
        let parameters = sorted.map(|(name, sort)| Ok((name.name()?, sort)));
        let parameters = parameters.collect::<Result<Vec<_>, Error>>()?;
        let (result, mut builder) = (scope.sort(sort)?, Builder::new(scope, command));
        let meaning = if parameters.is_empty() {
            let value = builder.term_of(body, result.clone())?;
            scope.adopt(builder.finish());
            if matches!(&value.term, Term::Bool(own) if own.is_true() || own.is_false()) {
                scope.note_folded(Macro { parameters, result, command: command.clone() });
            }
            Meaning::Defined(value)
        } else {
            let definition = Macro { parameters, result, command: command.clone() };
            builder.check_macro(&definition)?;
            Meaning::Macro(definition)
        };
        scope.define(text, meaning);
        Ok(())
    })
}

pub fn declare_sort(scope: &mut Scope, name: Expr, arity: Option<Expr>) -> Result<(), Error> {
    scope.check_unused_sort(name.symbol()?).map_err(|cause| name.error(cause))?;
    let arity = arity.map_or(Ok(0), Expr::count)? as usize;
    scope.define_sort(name.symbol()?, SortMeaning::Declared { arity });
    Ok(())
}

pub fn define_sort(scope: &mut Scope, [name, parameters, body]: [Expr; 3]) -> Result<(), Error> {
    let text = name.symbol()?;
    scope.check_unused_sort(text).map_err(|cause| name.error(cause))?;
    let parameters = parameters.list("a list of sort parameters, such as ()")?;
    let parameters = parameters.iter().map(|name| name.symbol()).collect::<Result<Vec<_>, _>>()?;
    match scope.sort_alias(&parameters, body) {
        Ok(meaning) => scope.define_sort(text, meaning),
        Err(error) => {
            if error.cause.is_refusal() {
                scope.define_sort(text, SortMeaning::Refused(error.cause.clone()));
            }
            return Err(error);
        }
    }
    Ok(())
}

pub fn declare_datatypes(scope: &mut Scope, all: &[Written], command: Expr) -> Result<(), Error> {
    scope.declare_datatypes(all, command).inspect_err(|error| {
        if error.cause.is_refusal() {
            refuse_names(scope, command, &error.cause, true);
        }
    })
}

/// Refuses each later use of a new name that a skipped declaration mentions.
pub fn refuse_names(scope: &mut Scope, command: Expr, cause: &Cause, may_declare_sorts: bool) {
    for name in command.subtree().filter_map(Expr::as_symbol) {
        let mut refuse_term = |name: &str| {
            if scope.is_unknown(name) {
                scope.define(name, Meaning::Refused(cause.clone()));
            }
        };
        refuse_term(name);
        if may_declare_sorts {
            refuse_term(&format!("is-{name}"));
            if scope.check_unused_sort(name).is_ok() {
                scope.define_sort(name, SortMeaning::Refused(cause.clone()));
            }
        }
    }
}
