//! Sorts: built in, a theory's, declared, and defined in terms of others.

use super::print::Symbol;
use super::{Cause, Error, Expr, Kind, Parser, Scope, Script, Theory, limits};
use crate::algebra::Int;
use crate::formula::Sort;
use crate::theories::datatypes::{Datatype, Family};
use crate::theories::{self, Former, Template};

pub enum SortMeaning {
    Declared {
        arity: usize,
    },
    Defined {
        arity: usize,
        template: Template,
    },
    /// With its place in the family.
    Datatype(Family, usize),
    /// Its declaration was refused, and so is each use.
    Refused(Cause),
}

/// The names that a sort inside a declaration may use, beside those in scope.
#[derive(Clone, Copy, Default)]
pub struct LocalSorts<'a> {
    pub parameters: &'a [&'a str],
    /// The datatypes that are being declared, each with its arity.
    pub siblings: &'a [(&'a str, usize)],
}

fn built_in(name: &str) -> Option<Sort> {
    match name {
        "Bool" => Some(Sort::Bool),
        "Int" => Some(Sort::Int),
        "Real" => Some(Sort::Real),
        _ => None,
    }
}

impl Scope {
    pub fn sort(&self, expr: Expr) -> Result<Sort, Error> {
        if let Some(sort) = expr.as_symbol().and_then(built_in) {
            return Ok(sort);
        }
        let sort = self.template(expr, LocalSorts::default(), 0)?.instantiate(&[], None);
        let mut pending = vec![&sort];
        while let Some(next) = pending.pop() {
            if let Sort::Theory(domain) = next {
                let check = next.domain::<Datatype>().map_or(Ok(()), Datatype::check);
                check.map_err(|fault| expr.error(fault.into()))?;
                pending.extend(domain.parameters());
            }
        }
        Ok(sort)
    }

    /// Whether the sort's text still reads as that sort. After `reset-assertions` it may not.
    pub(super) fn can_name(&self, sort: &Sort) -> bool {
        let read = || {
            let frame = Script::new(format!("({sort})").as_bytes()).next_frame().ok()??.ok()?;
            self.sort(Parser::default().parse(frame).ok()?.root().items()[0]).ok()
        };
        !self.sorts.hides_any() || read().as_ref() == Some(sort)
    }

    /// Reads `((x Real) (y Int))`.
    pub fn sorted_names<'a>(&self, list: Expr<'a>) -> Result<Vec<(Expr<'a>, Sort)>, Error> {
        let pairs = list.list("a list of sorted variables, such as ((x Real))")?;
        let read = |pair: &Expr<'a>| match pair.items()[..] {
            [name, sort] => Ok((name, self.sort(sort)?)),
            _ => Err(pair.expected("a sorted variable in parentheses of its own: ((x Real))")),
        };
        pairs.iter().map(read).collect()
    }

    /// The uninterpreted sorts, each with its arity.
    pub fn declared_sorts(&self) -> impl Iterator<Item = (&str, usize)> {
        self.sorts.in_force().filter_map(|(name, meaning)| match meaning {
            SortMeaning::Declared { arity } => Some((name, *arity)),
            _ => None,
        })
    }

    /// Oldest first.
    pub fn families(&self) -> Vec<&Family> {
        let families = self.sorts.in_force().filter_map(|(_, meaning)| match meaning {
            SortMeaning::Datatype(family, _) => Some(family),
            _ => None,
        });
        let mut families: Vec<_> = families.collect();
        families.dedup();
        families
    }

    pub fn check_unused_sort(&self, name: &str) -> Result<(), Cause> {
        match self.sorts.rival(name) {
            None | Some(SortMeaning::Refused(_)) if built_in(name).is_none() => Ok(()),
            _ => Err(Cause::Name(format!("sort '{}' is already declared", Symbol(name)))),
        }
    }

    /// The name has passed [`Scope::check_unused_sort`].
    pub fn define_sort(&mut self, name: &str, meaning: SortMeaning) {
        self.sorts.add(name, meaning);
    }

    /// The meaning that `define-sort` gives.
    pub fn sort_alias(&self, parameters: &[&str], body: Expr) -> Result<SortMeaning, Error> {
        let template = self.template(body, LocalSorts { parameters, siblings: &[] }, 0)?;
        Ok(SortMeaning::Defined { arity: parameters.len(), template })
    }

    pub(super) fn template(
        &self,
        expr: Expr,
        local: LocalSorts,
        depth: usize,
    ) -> Result<Template, Error> {
        let too_large = |what| expr.error(Cause::Limit(what));
        if depth > limits::SHALLOW_DEPTH {
            return Err(too_large(format!("a sort may nest {} deep", limits::SHALLOW_DEPTH)));
        }
        let items = expr.items();
        let (head, arguments) = match &items[..] {
            [mark, name, indices @ ..] if mark.as_word() == Some("_") => {
                let name = name.symbol()?;
                let sort = theories::sort(name, &numerals(indices)?, &[]);
                let sort = sort.ok_or_else(|| expr.error(unknown_sort(name)))?;
                let sort = sort.map_err(|fault| expr.error(fault.into()))?;
                return Ok(Template::Apply(Former::Sort(sort), Vec::new()));
            }
            [head, arguments @ ..] => (*head, arguments),
            [] => (expr, &[][..]),
        };
        let name = head.as_symbol().ok_or_else(|| head.expected("a sort"))?;
        let template = self.template_of(name, local, arguments.len());
        let template = template.map_err(|cause| head.error(cause))?;
        if arguments.is_empty() {
            return Ok(template);
        }
        let arguments = arguments.iter().map(|&sort| self.template(sort, local, depth + 1));
        let arguments = arguments.collect::<Result<Vec<_>, _>>()?;
        let sizes: Vec<_> = arguments.iter().map(|argument| argument.parts().len()).collect();
        let size =
            |part: &&Template| if let Template::Parameter(at) = part { sizes[*at] } else { 1 };
        if template.parts().iter().map(size).sum::<usize>() > limits::SORT_SIZE {
            return Err(too_large(format!("a sort may have {} names", limits::SORT_SIZE)));
        }
        Ok(template.substitute(&arguments))
    }

    /// `name` applied to `count` parameters.
    fn template_of(&self, name: &str, local: LocalSorts, count: usize) -> Result<Template, Cause> {
        let apply =
            |former, count| Template::Apply(former, (0..count).map(Template::Parameter).collect());
        let parameter = local.parameters.iter().position(|&parameter| parameter == name);
        let sibling = local.siblings.iter().position(|sibling| sibling.0 == name);
        let (arity, template) = match (parameter, sibling, self.sorts.find(name, usize::MAX)) {
            (Some(index), ..) => (0, Template::Parameter(index)),
            // As in z3, a datatype's bare name stands for it at the same parameters.
            (_, Some(place), _)
                if count == 0 && local.siblings[place].1 == local.parameters.len() =>
            {
                (0, apply(Former::Sibling(place), local.parameters.len()))
            }
            (_, Some(place), _) => (local.siblings[place].1, apply(Former::Sibling(place), count)),
            (.., None) => match built_in(name) {
                Some(sort) => (0, apply(Former::Sort(sort), 0)),
                None => {
                    theories::sort(name, &[], &vec![Sort::Bool; count])
                        .ok_or_else(|| unknown_sort(name))??;
                    (count, apply(Former::BuiltIn(name.into()), count))
                }
            },
            (.., Some((_, SortMeaning::Refused(cause)))) => return Err(cause.clone()),
            (.., Some((_, SortMeaning::Defined { arity, template }))) => (*arity, template.clone()),
            (.., Some((_, SortMeaning::Datatype(family, place)))) => {
                let former = Former::Datatype(family.clone(), *place);
                (family.declarations()[*place].arity, apply(former, count))
            }
            (.., Some((_, SortMeaning::Declared { arity }))) => {
                let text = Symbol(name).to_string().into();
                let former = match arity {
                    0 => Former::Sort(Sort::Declared(text)),
                    _ => Former::Uninterpreted(text),
                };
                (*arity, apply(former, count))
            }
        };
        if arity != count {
            let message = format!("sort '{}' takes {arity} parameters, not {count}", Symbol(name));
            return Err(Cause::Sort(message));
        }
        Ok(template)
    }
}

/// The indices in `(_ name ...)`.
pub fn numerals(indices: &[Expr]) -> Result<Vec<Int>, Error> {
    let numeral = |index: &Expr| match index.kind() {
        Kind::Numeral(value) if value.sign().is_ge() => Ok(value.numerator().clone()),
        _ => Err(index.expected("a numeral as an index")),
    };
    indices.iter().map(numeral).collect()
}

fn unknown_sort(name: &str) -> Cause {
    if let Some(theory) = Theory::of_sort(name) {
        return Cause::Unsupported(theory);
    }
    let advice = match name.to_lowercase().as_str() {
        "real" | "reals" | "float" | "double" | "rational" => ", did you mean Real?",
        "int" | "ints" | "integer" | "nat" => ", did you mean Int?",
        "bool" | "boolean" => ", did you mean Bool?",
        _ => "",
    };
    Cause::Name(format!("unknown sort '{}'{advice}", Symbol(name)))
}
