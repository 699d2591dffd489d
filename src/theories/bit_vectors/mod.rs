//! Bit-vectors of fixed width, here called words.

mod bits;
mod circuits;
mod elimination;
mod functions;
pub mod operation;
mod reasoner;
pub mod rewriting;

pub use bits::Bits;
pub use operation::Kind;

pub use elimination::instance;

use super::{Call, Engines, Fault, Reasoner, Sorted, Theory};
use crate::algebra::Int;
use crate::budget::{Budget, Limited};
use crate::formula::{Features, Formula, Sort, Var};

pub const FEATURE: Features = Features::theory(1);

/// The widest word that a script may write. docs/theories.md states it.
const MAX_WIDTH: usize = 1 << 16;

pub struct BitVectors;

impl Theory for BitVectors {
    fn feature(&self) -> Features {
        FEATURE
    }

    fn sort(&self, name: &str, indices: &[Int], sorts: &[Sort]) -> Option<Result<Sort, Fault>> {
        (name == "BitVec").then(|| match (indices, sorts) {
            ([width], []) => functions::checked_width(width).map(operation::sort),
            _ => Err(Fault::Sort("expected (_ BitVec width), with one numeral".into())),
        })
    }

    fn has_function(&self, name: &str) -> bool {
        functions::has_function(name)
    }

    fn apply(&self, call: &Call) -> Result<Sorted, Fault> {
        functions::call(call)
    }

    fn reasoner(&self) -> Box<dyn Reasoner> {
        Box::<reasoner::Blasting>::default()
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

    fn polish(&self, answer: &Formula, budget: &Budget) -> Limited<Formula> {
        elimination::reworded(answer, budget)
    }
}
