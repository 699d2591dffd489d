//! Arrays with extensionality: `select`, `store` and constant arrays, over any sorts.

mod elimination;
mod expansion;
mod functions;
mod operation;
mod reasoner;
mod sort;
mod values;

pub use expansion::expand;
pub use functions::{Flattened, as_functions};
pub use operation::{as_read, as_store, constant, store};
pub use sort::Array;
pub use values::Table;

use super::{Call, Engines, Fault, Reasoner, Sorted, Theory};
use crate::algebra::Int;
use crate::budget::{Budget, Limited};
use crate::formula::{Features, Formula, Sort, Term, Var};
use operation::select;

pub const FEATURE: Features = Features::theory(2);

pub struct Arrays;

impl Theory for Arrays {
    fn feature(&self) -> Features {
        FEATURE
    }

    fn sort(&self, name: &str, indices: &[Int], sorts: &[Sort]) -> Option<Result<Sort, Fault>> {
        (name == "Array").then(|| match (indices, sorts) {
            ([], [index, element]) => Ok(Array::sort(index.clone(), element.clone())),
            ([], [_, _, _, ..]) => {
                Err(Fault::Unsupported("an array with several indices: nest arrays".into()))
            }
            _ => Err(Fault::Sort("sort 'Array' takes 2 parameters, as in (Array Int Bool)".into())),
        })
    }

    fn has_function(&self, name: &str) -> bool {
        matches!(name, "select" | "store" | "const")
    }

    fn apply(&self, call: &Call) -> Result<Sorted, Fault> {
        if !call.indices.is_empty() {
            return Err(Fault::Sort(format!("'{}' takes no numerals as indices", call.name)));
        }
        if call.name == "const" {
            let advice = "'const' needs an array sort, as in ((as const (Array Int Int)) 0)";
            let sort = call.result.filter(|sort| sort.domain::<Array>().is_some());
            let sort = sort.ok_or_else(|| Fault::Sort(advice.into()))?;
            call.check_arity(1)?;
            let element = call.argument(0, Array::of(sort).element())?;
            return Ok((sort.clone(), constant(sort, element).into()));
        }
        call.check_arity(if call.name == "select" { 2 } else { 3 })?;
        let (sort, term) = &call.arguments[0];
        let (Some(array), Term::Element(term)) = (sort.domain::<Array>(), term) else {
            return Err(Fault::Argument(0, "an array".into()));
        };
        let index = call.argument(1, array.index())?;
        Ok(match call.name {
            "select" => (array.element().clone(), select(term, &index)),
            _ => (sort.clone(), store(term, &index, &call.argument(2, array.element())?).into()),
        })
    }

    fn reasoner(&self) -> Box<dyn Reasoner> {
        Box::<reasoner::Reads>::default()
    }

    fn eliminate(
        &self,
        vars: &[Var],
        body: &Formula,
        engines: &dyn Engines,
        budget: &Budget,
    ) -> Limited<Option<Formula>> {
        elimination::eliminate(vars, body, engines, budget)
    }
}
