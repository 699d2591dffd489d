//! The table of commands.

use std::sync::Arc;
use std::time::Instant;

use super::checks::Check;
use super::declarations::{
    declare, declare_datatypes, declare_sort, define, define_sort, refuse_names,
};
use super::stack::Stack;
use super::usage::{misuse, usage};
use super::{Host, Interpreter, LARGE_TREE, Outcome, Reply};
use crate::smtlib::{Cause, Error, Expr, Theory, Tree, Written};

impl<H: Host> Interpreter<H> {
    pub(super) fn execute(&mut self, command: &Arc<Tree>) -> Outcome {
        let (root, items) = (command.root(), command.root().items());
        let Some(name) = items.first().and_then(|head| head.as_symbol()) else {
            return Err(root.expected("the name of a command after '('").into());
        };
        let start = Instant::now();
        if self.change_stack(command, name, &items[1..])? {
            self.reading += start.elapsed();
            return Ok(Reply::Success);
        }
        match (name, &items[1..]) {
            ("apply", &[tactic, ref options @ ..]) => self.apply(tactic, options),
            ("get-qe", &[term]) => self.get_qe(command, term, None),
            ("get-qe", &[term, key, assumption]) if key.as_keyword() == Some("assuming") => {
                self.get_qe(command, term, Some(assumption))
            }
            ("get-qe-disjunct", &[term]) => self.get_qe_disjunct(command, term),
            ("get-interpolant", &[first, second]) => self.get_interpolant(command, first, second),
            ("get-witness", &[term]) => self.get_witness(command, term),
            ("simplify", &[term, ref options @ ..]) => self.simplify(command, term, options),
            ("check-sat", assumptions) => {
                self.check_objectives(command, assumptions).map(|reply| self.with_reason(reply))
            }
            ("check-sat-assuming", &[list]) => {
                let assumptions = list.list("a list of assumptions")?;
                self.check_objectives(command, &assumptions).map(|reply| self.with_reason(reply))
            }
            ("check-sat-using", &[tactic, ref options @ ..]) => {
                let reply = self.check_sat_using(tactic, options)?;
                self.objectives.note_check();
                Ok(self.with_reason(reply))
            }
            ("get-model", []) => self.get_model(root),
            ("get-value", &[list]) => self.get_value(command, list),
            ("eval", &[term, ref options @ ..]) => self.eval(command, term, options),
            ("get-assignment", []) => self.get_assignment(root),
            ("get-unsat-core", []) => self.get_core(root, true),
            ("get-unsat-assumptions", []) => self.get_core(root, false),
            ("get-objectives", []) => self.get_objectives(root),
            ("get-assertions", []) => self.get_assertions(root),
            ("get-info", &[key]) => Ok(self.get_info(key.keyword()?)),
            ("get-option", &[key]) => Ok(match self.settings.get(key.keyword()?) {
                Some(value) => Reply::Text(value),
                None => Reply::Unsupported(format!("unknown option {key}")),
            }),
            ("set-option", &[key, value]) => self.set_option(key, value),
            ("set-info", &[key] | &[key, _]) => Ok(key.keyword().map(|_| Reply::Success)?),
            ("set-logic", &[logic]) => Ok(logic.symbol().map(|_| Reply::Success)?),
            ("echo", &[text]) => self.echo(text),
            ("exit", []) => Ok(Reply::Exit),
            _ => match usage(name) {
                Some(usage) => Err(misuse(root, usage).into()),
                None => Ok(self.skip(root, name)),
            },
        }
    }

    /// Adds the reason to the reply of a check, if that is `unknown`.
    fn with_reason(&self, reply: Reply) -> Reply {
        match (reply, self.check.as_ref().and_then(Check::reason)) {
            (Reply::Text(text), Some(reason)) => {
                Reply::Explained(text, format!("unknown: {reason}"))
            }
            (reply, _) => reply,
        }
    }

    /// Runs a command that changes the stack, and says whether this was one.
    pub(super) fn change_stack(
        &mut self,
        command: &Arc<Tree>,
        name: &str,
        arguments: &[Expr],
    ) -> Result<bool, Error> {
        let (root, scope) = (command.root(), &mut self.stack.scope);
        let is_large = command.size() >= LARGE_TREE;
        let first = arguments.first().and_then(|first| first.as_symbol());
        // A core quotes assumptions as they were written, so their names must keep their meanings.
        let spoils_core = matches!(self.check, Some(Check::Unsat { .. }))
            && first.is_some_and(|own| !scope.is_unknown(own));
        let count = || arguments.first().map_or(Ok(1), |count| count.count());
        match (name, arguments) {
            ("declare-const", &[name, sort]) => declare(scope, name, None, sort)?,
            ("declare-fun", &[name, sorts, sort]) => declare(scope, name, Some(sorts), sort)?,
            ("define-const", &[name, sort, body]) => {
                self.workers
                    .share(is_large, || define(scope, command, [name, sort, body], None))?;
            }
            ("define-fun", &[name, parameters, sort, body]) => {
                let define = || define(scope, command, [name, sort, body], Some(parameters));
                self.workers.share(is_large, define)?;
            }
            ("declare-sort", &[name]) => declare_sort(scope, name, None)?,
            ("declare-sort", &[name, arity]) => declare_sort(scope, name, Some(arity))?,
            ("define-sort", &[name, parameters, body]) => {
                define_sort(scope, [name, parameters, body])?
            }
            ("declare-datatype", &[name, body]) => {
                declare_datatypes(scope, &[Written::one(name, body)?], root)?
            }
            ("declare-datatypes", &[heads, bodies]) => {
                declare_datatypes(scope, &Written::all(heads, bodies)?, root)?
            }
            ("declare-codatatypes", _) => {
                let cause = Cause::Unsupported(Theory::Codatatypes);
                refuse_names(scope, root, &cause, true);
                return Err(root.error(cause));
            }
            ("define-fun-rec" | "define-funs-rec", _) => {
                let cause = Cause::Unsupported(Theory::Recursion);
                refuse_names(scope, root, &cause, false);
                // Its equation is an assertion, and may have no solution.
                match self.settings.global_declarations {
                    true => self.stack.lose_global_assertion(cause.clone()),
                    false => self.stack.lose_assertion(cause.clone()),
                }
                return Err(root.error(cause));
            }
            ("assert" | "assert-not", &[term]) => {
                let (stack, keeps_text) = (&mut self.stack, self.settings.keep_assertions);
                self.workers.share(is_large, || {
                    stack.assert(command, term, name == "assert-not", keeps_text)
                })?;
            }
            ("maximize" | "minimize", &[term]) => {
                self.add_objective(command, term, name == "maximize")?;
            }
            ("assert-soft", &[term, ref options @ ..]) => {
                self.assert_soft(command, term, options)?
            }
            ("push", [] | [_]) => self.stack.push(count()?).map_err(|cause| root.error(cause))?,
            ("pop", [] | [_]) => {
                let popped = self.stack.pop(count()?, self.settings.global_declarations);
                popped.map_err(|cause| root.error(cause))?;
                self.objectives.return_to(self.stack.depth());
            }
            ("reset-assertions", []) => self.stack.reset_assertions(),
            ("reset", []) => self.reset(),
            _ => return Ok(false),
        }
        if name.starts_with("reset") {
            self.objectives = Default::default();
        }
        if spoils_core || !name.starts_with("de") {
            self.check = None;
        }
        Ok(true)
    }

    /// Options stay, as in z3: a client that asked for `success` goes on waiting for it.
    fn reset(&mut self) {
        let records_blocks = self.stack.records_blocks;
        self.stack = Stack::default();
        self.stack.records_blocks = records_blocks;
    }
}
