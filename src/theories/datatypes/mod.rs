//! Algebraic datatypes. A selector on the wrong constructor is an uninterpreted function.

mod constructor_sets;
mod elimination;
mod family;
mod functions;
mod operation;
mod reasoner;
mod sort;
mod values;

pub use family::{Constructor, Declaration, Family, Field};
pub use functions::Member;
pub use operation::{Operation, Role};
pub use sort::Datatype;

use super::{Engines, Reasoner, Theory};
use crate::budget::{Budget, Limited};
use crate::formula::{Content, Features, Formula, Var};

const FEATURE: Features = Features::theory(0);

/// No datatype can be made until the result is dropped.
pub fn lock_tables() -> impl Sized {
    (family::Declarations::table().lock_all(), sort::Instance::table().lock_all())
}

/// Its sorts and functions are all declared, so scripts reach them through [`Family`] and [`Member`].
pub struct Datatypes;

impl Theory for Datatypes {
    fn feature(&self) -> Features {
        FEATURE
    }

    fn reasoner(&self) -> Box<dyn Reasoner> {
        Box::<reasoner::Constructors>::default()
    }

    fn eliminate(
        &self,
        vars: &[Var],
        body: &Formula,
        _: &dyn Engines,
        budget: &Budget,
    ) -> Limited<Option<Formula>> {
        elimination::eliminate(vars, body, budget)
    }

    fn polish(&self, answer: &Formula, _: &Budget) -> Limited<Formula> {
        Ok(constructor_sets::with_fewest_tests(answer))
    }
}
