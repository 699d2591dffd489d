//! Builds the operands of a long application on several threads.
//!
//! A helper's work is taken only if it changed nothing but its count of steps. From the first slice
//! with an error, a binder, a name or a macro call, the operands are built in order as usual.

use super::Builder;
use crate::parallel;
use crate::smtlib::Expr;
use crate::smtlib::terms::arithmetic::Sum;
use crate::smtlib::terms::operand::Operand;

/// The fewest operands that are worth handing to another thread.
const GRAIN: usize = 250;

impl<'a> Builder<'a> {
    /// Pushes the values of the first few of `exprs`, and says how many.
    pub(super) fn build_side_by_side(&mut self, exprs: &[Expr<'a>]) -> usize {
        if exprs.len() < 2 * GRAIN || !self.can_be_helped() {
            return 0;
        }
        let (slices, before) = (parallel::slices(exprs, GRAIN), self.operands.len());
        for outcome in parallel::map(&slices, 1, |slice| self.help(slice)) {
            let Some((values, _)) = outcome.filter(|work| self.math.spend(work.1).is_ok()) else {
                self.may_use_helpers = false;
                break;
            };
            self.operands.extend(values);
        }
        self.operands.len() - before
    }

    fn can_be_helped(&self) -> bool {
        let is_plain = !self.checking && self.calls.is_empty() && self.written.is_none();
        // A long sum means something only to the builder that made it.
        is_plain && !self.math.has_long_sums() && self.may_use_helpers && parallel::threads() > 1
    }

    /// The values, and the steps that they took.
    fn help(&self, exprs: &[Expr<'a>]) -> Option<(Vec<Operand>, usize)> {
        let (locals, steps) = (self.locals.nested(), self.math.steps_left());
        let mut helper =
            Builder { locals, may_use_helpers: false, ..Builder::with_steps(self.scope, steps) };
        let mut values = Vec::with_capacity(exprs.len());
        for &expr in exprs {
            let value = helper.build(expr).ok()?;
            let is_long = matches!(value, Operand::Int(Sum::Long(_)) | Operand::Real(Sum::Long(_)));
            let has_named = helper.products.serial != self.scope.serial || !helper.named.is_empty();
            if is_long || has_named || !helper.expansions.is_empty() {
                return None;
            }
            values.push(value);
        }
        Some((values, steps - helper.math.steps_left()))
    }
}
