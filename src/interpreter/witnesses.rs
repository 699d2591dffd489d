//! `get-witness`.

use super::{Host, Interpreter, LARGE_TREE, Outcome, Reply};
use crate::formula::{Var, View};
use crate::smtlib::{Error, Expr, Tree, print};
use crate::witness::witness;

const EXPECTED: &str = "(exists ((name sort) ...) term)";

impl<H: Host> Interpreter<H> {
    pub(super) fn get_witness(&mut self, command: &Tree, term: Expr) -> Outcome {
        let mut builder = self.stack.builder(command);
        let formula = self.workers.share(command.size() >= LARGE_TREE, || builder.formula(term))?;
        drop(builder);
        let (vars, body) = match formula.view() {
            View::Exists(vars, body) => (vars.to_vec(), body),
            View::Constant(_) => (self.written_binders(term)?, formula),
            _ => return Err(term.expected(EXPECTED).into()),
        };
        let found =
            self.compute(self.deadline(), move |_, budget| witness(&vars, &body, budget))?;
        let text = print::definitions(&found, &mut self.stack.scope);
        Ok(Reply::Text(text.map_err(|cause| term.error(cause))?))
    }

    /// Of an `exists` that reading has dropped, since its body is a constant.
    fn written_binders(&self, term: Expr) -> Result<Vec<Var>, Error> {
        let list = match term.items()[..] {
            [head, list, _] if head.as_word() == Some("exists") => list,
            _ => return Err(term.expected(EXPECTED)),
        };
        let binders = self.stack.scope.sorted_names(list)?.into_iter().zip(0..);
        binders
            .map(|((name, sort), serial)| Ok(Var::symbol(name.symbol()?, serial, sort)))
            .collect()
    }
}
