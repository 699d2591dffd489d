//! Sorts with parameters, as in `define-sort` and in the fields of a datatype.

use std::sync::Arc;

use super::datatypes::Family;
use crate::formula::Sort;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Template {
    Parameter(usize),
    Apply(Former, Vec<Template>),
}

/// What makes a sort of other sorts.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Former {
    /// It takes none.
    Sort(Sort),
    /// As it is written.
    Uninterpreted(Arc<str>),
    /// A theory's, by a name that [`super::sort`] takes with as many sorts.
    BuiltIn(Arc<str>),
    /// By its place in the family.
    Datatype(Family, usize),
    /// A datatype of the family whose fields these are.
    Sibling(usize),
}

impl Template {
    /// Itself and all that is inside it.
    pub fn parts(&self) -> Vec<&Template> {
        let (mut parts, mut next) = (vec![self], 0);
        while let Some(&part) = parts.get(next) {
            if let Template::Apply(_, arguments) = part {
                parts.extend(arguments);
            }
            next += 1;
        }
        parts
    }

    /// With `arguments` in place of the parameters.
    pub fn substitute(&self, arguments: &[Template]) -> Template {
        match self {
            Template::Parameter(place) => arguments[*place].clone(),
            Template::Apply(former, own) => Template::Apply(
                former.clone(),
                own.iter().map(|t| t.substitute(arguments)).collect(),
            ),
        }
    }

    /// `family` is needed where it has a [`Former::Sibling`].
    pub fn instantiate(&self, sorts: &[Sort], family: Option<&Family>) -> Sort {
        let (former, arguments) = match self {
            Template::Parameter(place) => return sorts[*place].clone(),
            Template::Apply(former, arguments) => (former, arguments),
        };
        let arguments: Vec<_> = arguments.iter().map(|t| t.instantiate(sorts, family)).collect();
        match former {
            Former::Sort(sort) => sort.clone(),
            Former::Uninterpreted(name) => {
                let texts: String = arguments.iter().map(|sort| format!(" {sort}")).collect();
                Sort::Declared(format!("({name}{texts})").into())
            }
            Former::BuiltIn(name) => {
                super::sort(name, &[], &arguments).and_then(Result::ok).expect("it was checked")
            }
            Former::Datatype(family, place) => family.sort(*place, arguments),
            Former::Sibling(place) => family.expect("it is a field").sort(*place, arguments),
        }
    }

    /// Gives the parameters that have no sort yet those that `sort` has in their places.
    pub fn infer(&self, sort: &Sort, sorts: &mut [Option<Sort>]) {
        match (self, sort) {
            (Template::Parameter(place), _) => {
                _ = sorts[*place].get_or_insert_with(|| sort.clone())
            }
            (Template::Apply(_, arguments), Sort::Theory(domain)) => {
                arguments
                    .iter()
                    .zip(domain.parameters())
                    .for_each(|(t, sort)| t.infer(sort, sorts));
            }
            _ => {}
        }
    }
}
