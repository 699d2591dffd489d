//! Declarations of datatypes, in the standard's syntax and in z3's older one.

use super::sorts::LocalSorts;
use super::{Cause, Error, Expr, Meaning, Scope, SortMeaning};
use crate::formula::Symbol;
use crate::hash::Set;
use crate::theories::datatypes::{Constructor, Declaration, Family, Field, Member, Role};

/// One datatype as it is written.
pub struct Written<'a> {
    name: Expr<'a>,
    parameters: Vec<&'a str>,
    constructors: Vec<Expr<'a>>,
}

fn symbols(list: Expr<'_>) -> Result<Vec<&str>, Error> {
    list.list("a list of sort parameters")?.iter().map(|name| name.symbol()).collect()
}

impl<'a> Written<'a> {
    /// The two arguments of `declare-datatype`.
    pub fn one(name: Expr<'a>, body: Expr<'a>) -> Result<Written<'a>, Error> {
        let (parameters, list) = match body.items()[..] {
            [word, parameters, list] if word.as_word() == Some("par") => {
                (symbols(parameters)?, list)
            }
            _ => (Vec::new(), body),
        };
        Ok(Written {
            name,
            parameters,
            constructors: list.list("a list of constructors")?.to_vec(),
        })
    }

    /// Those of `declare-datatypes`.
    pub fn all(heads: Expr<'a>, bodies: Expr<'a>) -> Result<Vec<Written<'a>>, Error> {
        let names = heads.list("a list of names with arities, such as ((List 1))")?;
        let each = bodies.list("a list of datatypes")?;
        if !names.iter().any(|name| name.is_list()) {
            let older = |body: &Expr<'a>| match body.items().split_first() {
                Some((&name, rest)) => {
                    Ok(Written { name, parameters: symbols(heads)?, constructors: rest.to_vec() })
                }
                None => Err(body.expected("a datatype's name and then its constructors")),
            };
            return each.iter().map(older).collect();
        }
        if names.len() != each.len() {
            return Err(bodies.expected("a list of constructors for each datatype that is named"));
        }
        let standard = |(head, &body): (&Expr<'a>, &Expr<'a>)| {
            let [name, arity] = head.items()[..] else {
                return Err(head.expected("a name and an arity, such as (List 1)"));
            };
            let written = Written::one(name, body)?;
            if arity.count()? != written.parameters.len() as u64 {
                return Err(body.expected(&format!("{arity} parameters, as in (par (T) (...))")));
            }
            Ok(written)
        };
        names.iter().zip(&each).map(standard).collect()
    }
}

impl Scope {
    /// Declares all of them, or none.
    pub fn declare_datatypes(&mut self, all: &[Written], command: Expr) -> Result<(), Error> {
        let mut siblings: Vec<(&str, usize)> = Vec::new();
        for Written { name, parameters, .. } in all {
            let text = name.symbol()?;
            self.check_unused_sort(text).map_err(|cause| name.error(cause))?;
            if siblings.iter().any(|sibling| sibling.0 == text) {
                return Err(name.error(Cause::Name(format!("sort '{name}' is already declared"))));
            }
            siblings.push((text, parameters.len()));
        }
        let declarations = all.iter().map(|written| self.declaration(written, &siblings));
        let family = Family::new(declarations.collect::<Result<_, _>>()?);
        let family = family.map_err(|fault| command.error(fault.into()))?;
        for (place, (name, _)) in siblings.into_iter().enumerate() {
            self.define_sort(name, SortMeaning::Datatype(family.clone(), place));
        }
        // A tester's short name gives way to any other use.
        let (testers, others): (Vec<_>, Vec<_>) =
            family.members().into_iter().partition(|(_, member)| member.role == Role::Test);
        for (name, member) in others.into_iter().chain(testers) {
            let mut members = self.members(&name).to_vec();
            if !members.is_empty() || self.check_unused(&name).is_ok() {
                members.push(member);
                self.define(&name, Meaning::Members(members));
            }
        }
        Ok(())
    }

    /// The functions of datatypes that have this name, unless that is stale.
    fn members(&self, name: &str) -> &[Member] {
        if let Some(Meaning::Members(all)) = self.terms.rival(name) { all } else { &[] }
    }

    fn declaration(&self, own: &Written, siblings: &[(&str, usize)]) -> Result<Declaration, Error> {
        let (local, mut seen) =
            (LocalSorts { parameters: &own.parameters, siblings }, Set::default());
        // Other datatypes may have the same names, since sorts tell them apart.
        let mut new_name = |name: Expr| {
            let text = name.symbol()?;
            if !seen.insert(text.to_string()) {
                let message = format!("invalid declaration, '{}' is given twice", Symbol(text));
                return Err(name.error(Cause::Extension(message)));
            }
            if self.members(text).is_empty() {
                self.check_unused(text).map_err(|cause| name.error(cause.into_extension()))?;
            }
            Ok(text.into())
        };
        let mut constructors = Vec::new();
        for &constructor in &own.constructors {
            let items = constructor.items();
            let (name, selectors) = items.split_first().unwrap_or((&constructor, &[]));
            let (name, mut fields) = (new_name(*name)?, Vec::new());
            for field in selectors {
                let [selector, sort] = field.items()[..] else {
                    return Err(field.expected("a selector and its sort, such as (head Int)"));
                };
                fields.push(Field {
                    selector: new_name(selector)?,
                    sort: self.template(sort, local, 0)?,
                });
            }
            constructors.push(Constructor { name, fields });
        }
        Ok(Declaration {
            name: own.name.symbol()?.into(),
            arity: own.parameters.len(),
            constructors,
        })
    }
}
