//! The datatypes of one declaration, which may have parameters and refer to each other.

use std::sync::Arc;

use super::sort::Datatype;
use crate::formula::{Content, Features, Interned, Sort, Table};
use crate::theories::{Fault, Former, Template};

#[derive(PartialEq, Eq, Hash)]
pub struct Declaration {
    pub name: Arc<str>,
    /// The number of its parameters.
    pub arity: usize,
    pub constructors: Vec<Constructor>,
}

#[derive(PartialEq, Eq, Hash)]
pub struct Constructor {
    pub name: Arc<str>,
    pub fields: Vec<Field>,
}

#[derive(PartialEq, Eq, Hash)]
pub struct Field {
    pub selector: Arc<str>,
    pub sort: Template,
}

#[derive(PartialEq, Eq, Hash)]
pub(super) struct Declarations(Vec<Declaration>);

impl Content for Declarations {
    const EMPTY: Self = Declarations(Vec::new());

    fn table() -> &'static Table<Self> {
        static TABLE: Table<Declarations> = Table::new();
        &TABLE
    }

    fn features(&self) -> Features {
        let has_elements = |part: &Template| match part {
            Template::Apply(Former::Sort(sort), _) => sort.has_elements(),
            Template::Apply(Former::Uninterpreted(_), _) => true,
            Template::Apply(Former::Datatype(family, _), _) => family.holds_elements(),
            _ => false,
        };
        if field_parts(&self.0).any(has_elements) {
            Features::NESTED_ELEMENT
        } else {
            Features::NONE
        }
    }
}

fn field_parts(declarations: &[Declaration]) -> impl Iterator<Item = &Template> {
    let constructors = declarations.iter().flat_map(|declaration| &declaration.constructors);
    constructors.flat_map(|constructor| &constructor.fields).flat_map(|field| field.sort.parts())
}

/// Two declarations with the same text and meaning are one family.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Family(Interned<Declarations>);

impl Family {
    /// Refuses datatypes that have no value, and those whose values we could not build.
    pub fn new(declarations: Vec<Declaration>) -> Result<Family, Fault> {
        let has = |template: &Template, wanted: fn(&Template) -> bool| {
            template.parts().into_iter().any(wanted)
        };
        let is_parameter = |part: &Template| matches!(part, Template::Parameter(_));
        for part in field_parts(&declarations) {
            if let Template::Apply(Former::Sibling(_), arguments) = part
                && arguments.iter().any(|own| !is_parameter(own) && has(own, is_parameter))
            {
                let what = "a datatype that has itself with ever larger parameters";
                return Err(Fault::Unsupported(what.into()));
            }
        }
        let family = Family(Interned::new(Declarations(declarations)));
        for (place, declaration) in family.declarations().iter().enumerate() {
            Datatype::new(&family, place, vec![Sort::Bool; declaration.arity]).check()?;
        }
        Ok(family)
    }

    pub fn declarations(&self) -> &[Declaration] {
        &self.0.content().0
    }

    /// The datatype at `place`, applied to as many sorts as it takes.
    pub fn sort(&self, place: usize, parameters: Vec<Sort>) -> Sort {
        Sort::of(Datatype::new(self, place, parameters))
    }

    pub(super) fn holds_elements(&self) -> bool {
        self.0.features().has(Features::NESTED_ELEMENT)
    }
}
