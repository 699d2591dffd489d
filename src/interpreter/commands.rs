//! The table of commands, and the ones that need no engine.

use std::sync::Arc;
use std::time::Instant;

use super::declarations::{declare, declare_sort, define, define_sort, refuse};
use super::settings::BadOption;
use super::stack::Stack;
use super::{Channel, Host, Interpreter, LARGE_TREE, Outcome, Reply};
use crate::smtlib::print::Quoted;
use crate::smtlib::{Cause, Error, Expr, Kind, Theory, Tree};

/// The shape of each command, for an error about its arguments.
const USAGE: &[&str] = &[
    "(apply tactic)",
    "(assert term)",
    "(check-sat)",
    "(check-sat-assuming (term ...))",
    "(check-sat-using tactic)",
    "(declare-const name sort)",
    "(declare-fun name (sort ...) sort)",
    "(declare-sort name arity)",
    "(define-const name sort term)",
    "(define-fun name ((name sort) ...) sort term)",
    "(define-sort name (name ...) sort)",
    "(echo \"text\")",
    "(eval term)",
    "(exit)",
    "(get-assertions)",
    "(get-assignment)",
    "(get-info :keyword)",
    "(get-model)",
    "(get-option :keyword)",
    "(get-qe term)",
    "(get-qe-disjunct term)",
    "(get-unsat-assumptions)",
    "(get-unsat-core)",
    "(get-value (term ...))",
    "(pop numeral)",
    "(push numeral)",
    "(reset)",
    "(reset-assertions)",
    "(set-info :keyword value)",
    "(set-logic name)",
    "(set-option :keyword value)",
    "(simplify term)",
];

fn usage(name: &str) -> Option<&'static str> {
    USAGE.iter().copied().find(|usage| usage[1..].split([' ', ')']).next() == Some(name))
}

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
            ("get-qe", &[term]) => self.get_qe(command, term),
            ("get-qe-disjunct", &[term]) => self.get_qe_disjunct(command, term),
            ("simplify", &[term, ref options @ ..]) => self.simplify(command, term, options),
            ("check-sat", assumptions) => self.check_sat(command, assumptions),
            ("check-sat-assuming", &[list]) => {
                self.check_sat(command, &list.list("a list of assumptions")?)
            }
            ("check-sat-using", &[tactic, ref options @ ..]) => {
                self.check_sat_using(tactic, options)
            }
            ("get-model", []) => self.get_model(root),
            ("get-value", &[list]) => self.get_value(command, list),
            ("eval", &[term, ref options @ ..]) => self.eval(command, term, options),
            ("get-assignment", []) => self.get_assignment(root),
            ("get-unsat-core", []) => self.get_core(root, true),
            ("get-unsat-assumptions", []) => self.get_core(root, false),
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
                None => {
                    let line = root.position().line;
                    Ok(Reply::Unsupported(format!("line {line}: unknown command {}", items[0])))
                }
            },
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
            ("declare-datatype" | "declare-datatypes" | "declare-codatatypes", _) => {
                return Err(refuse(scope, root, Theory::Datatypes));
            }
            ("define-fun-rec" | "define-funs-rec", _) => {
                return Err(refuse(scope, root, Theory::Recursion));
            }
            ("assert", &[term]) => {
                let (stack, keeps_text) = (&mut self.stack, self.settings.keep_assertions);
                self.workers.share(is_large, || stack.assert(command, term, keeps_text))?;
            }
            ("push", [] | [_]) => self.stack.push(count()?).map_err(|cause| root.error(cause))?,
            ("pop", [] | [_]) => {
                let popped = self.stack.pop(count()?, self.settings.global_declarations);
                popped.map_err(|cause| root.error(cause))?;
            }
            ("reset-assertions", []) => self.stack.reset_assertions(),
            ("reset", []) => self.reset(),
            _ => return Ok(false),
        }
        if !name.starts_with("de") {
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

    fn set_option(&mut self, key: Expr, value: Expr) -> Outcome {
        let channel = match key.keyword()? {
            "regular-output-channel" => Channel::Regular,
            "diagnostic-output-channel" => Channel::Diagnostic,
            name => {
                return match self.settings.set(name, &value.to_string()) {
                    Ok(()) => Ok(Reply::Success),
                    Err(BadOption::Unknown) => {
                        Ok(Reply::Unsupported(format!("unknown option {key}")))
                    }
                    Err(BadOption::Value(wanted)) => Err(value.expected(wanted).into()),
                };
            }
        };
        let Kind::String(target) = value.kind() else {
            return Err(value.expected("a string: \"stdout\", \"stderr\" or a file's name").into());
        };
        self.host.redirect(channel, target).map_err(|error| {
            value.error(Cause::State(format!("cannot write to '{target}': {error}")))
        })?;
        self.settings.remember(key.keyword()?, value.to_string());
        Ok(Reply::Success)
    }

    fn get_info(&self, key: &str) -> Reply {
        let value = match key {
            "name" => Quoted(env!("CARGO_PKG_NAME")).to_string(),
            "version" => Quoted(env!("CARGO_PKG_VERSION")).to_string(),
            "authors" => Quoted("The tqe-smt authors").to_string(),
            "error-behavior" => "continued-execution".into(),
            "assertion-stack-levels" => self.stack.depth().to_string(),
            "status" => self.check.as_ref().map_or("unknown", |check| check.word()).into(),
            "reason-unknown" => {
                let reason = self.check.as_ref().and_then(|check| check.reason());
                Quoted(reason.unwrap_or("")).to_string()
            }
            "all-statistics" => return Reply::Text(self.statistics()),
            _ => return Reply::Unsupported(format!("unknown information :{key}")),
        };
        Reply::Text(format!("(:{key} {value})"))
    }

    /// The counters and times of the last computation, as z3 lays them out.
    pub fn statistics(&self) -> String {
        let report = self.last_budget.stats().to_string();
        let pairs = report.lines().filter_map(|line| line.split_once(": "));
        let numbers = pairs.filter(|(_, value)| value.parse::<f64>().is_ok_and(f64::is_finite));
        let lines: String = numbers.map(|(name, value)| format!(":{name} {value}\n ")).collect();
        format!("({lines}:total-time {:.2})", self.started.elapsed().as_secs_f64())
    }

    fn get_assertions(&self, root: Expr) -> Outcome {
        let commands = self.stack.assertions.iter().map(|assertion| assertion.command.as_ref());
        let terms = commands.map(|command| Some(command?.root().items()[1].to_string()));
        let message = "assertions are not kept, first use (set-option :produce-assertions true)";
        let terms = terms.collect::<Option<Vec<_>>>();
        let terms = terms.ok_or_else(|| root.error(Cause::State(message.into())))?;
        Ok(Reply::Text(format!("({})", terms.join("\n "))))
    }

    fn echo(&self, text: Expr) -> Outcome {
        match text.kind() {
            Kind::String(plain) if !self.settings.compliant => Ok(Reply::Text(plain.into())),
            Kind::String(plain) => Ok(Reply::Text(Quoted(plain).to_string())),
            _ => Err(text.expected("a string").into()),
        }
    }
}

/// A command among the arguments of another shows where a `)` is missing.
fn misuse(command: Expr, shape: &str) -> Error {
    let is_command =
        |item: &Expr| item.items().first().and_then(|head| usage(head.as_word()?)).is_some();
    match command.items().into_iter().find(is_command) {
        Some(inner) => inner.expected("')' before this command: unbalanced parentheses"),
        None => command.expected(shape),
    }
}

/// Reads `:key value ...`.
pub fn attributes<'a>(items: &[Expr<'a>]) -> Result<Vec<(String, Expr<'a>)>, Error> {
    let read = |pair: &[Expr<'a>]| match *pair {
        [key, value] => Ok((super::parameters::normalise(key.keyword()?), value)),
        _ => Err(pair[0].expected("a keyword and its value")),
    };
    items.chunks(2).map(read).collect()
}
