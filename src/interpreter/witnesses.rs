//! `get-witness`.

use super::{Host, Interpreter, LARGE_TREE, Outcome, Reply};
use crate::formula::View;
use crate::smtlib::{Expr, Tree, print};
use crate::witness::witness;

const EXPECTED: &str = "(exists ((name sort) ...) term)";

impl<H: Host> Interpreter<H> {
    pub(super) fn get_witness(&mut self, command: &Tree, term: Expr) -> Outcome {
        let mut builder = self.stack.builder(command);
        let formula = self.workers.share(command.size() >= LARGE_TREE, || builder.formula(term))?;
        drop(builder);
        let (vars, body) = match formula.view() {
            View::Exists(vars, body) => (vars.to_vec(), body),
            View::Constant(_) => match self.stack.builder(command).dropped_binders(term)? {
                Some(vars) => (vars, formula),
                None => return Err(term.expected(EXPECTED).into()),
            },
            _ => return Err(term.expected(EXPECTED).into()),
        };
        let found =
            self.compute(self.deadline(), move |_, budget| witness(&vars, &body, budget))?;
        let text = print::definitions(&found, &mut self.stack.scope);
        Ok(Reply::Text(text.map_err(|cause| term.error(cause))?))
    }
}
