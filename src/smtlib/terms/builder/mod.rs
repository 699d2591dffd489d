//! Builds a term from its S-expression, with a stack of tasks in place of recursion.

mod binders;
mod calls;
mod operand_lists;
mod patterns;
mod roots;
mod theory_calls;

use super::arithmetic::{Arithmetic, Sum};
use super::names::{Locals, unknown};
use super::operand::{Operand, Typed};
use crate::formula::{Formula, Sort, Term, Var};
use crate::hash::{Map, Set};
use crate::smtlib::print::Symbol;
use crate::smtlib::{Cause, Error, Expr, Kind, Macro, Meaning, Name, Scope, Theory, Tree, limits};
use calls::Callee;

/// An `exists` as it was written: its conjuncts are in order, with duplicates and trivial ones.
#[derive(Clone)]
pub struct Block {
    pub vars: Vec<Var>,
    pub conjuncts: Vec<Formula>,
}

/// What building leaves behind, beside the terms.
pub struct Products {
    serial: u64,
    named: Vec<(String, Typed)>,
    /// Innermost first. Empty unless [`Builder::record_blocks`] was called.
    pub blocks: Vec<Block>,
}

impl Scope {
    /// Lets later commands use the terms that were built, and the names that they gave.
    pub fn adopt(&mut self, products: Products) {
        self.serial = products.serial;
        for (name, value) in products.named {
            self.define(&name, Meaning::Named(value));
        }
    }
}

/// A macro's place in the scope, and its arguments.
type Call = (usize, Vec<Term>);

/// All but the first take their operands from the top of the stack.
enum Task<'a> {
    Build,
    Apply(Callee<'a>, usize),
    /// Binds the names of a `let`.
    Bind(Vec<Name>),
    Unbind(usize),
    Quantify {
        vars: Vec<Var>,
        universal: bool,
    },
    Name,
    /// Ends a `root-obj`.
    Root,
    /// Ends a macro's body.
    Return(Sort),
    /// Checks the sort of an `as`.
    Ascribe(Sort),
    /// Follows the subject of a `match`.
    Match,
    /// Binds the names of a pattern.
    Assume(Vec<(Name, Operand)>),
    /// Ends a `match`, with the test of each case.
    Choose(Vec<Formula>),
}

pub struct Builder<'a> {
    scope: &'a Scope,
    /// Each with the expression that an error in it points to.
    tasks: Vec<(Task<'a>, Expr<'a>)>,
    operands: Vec<Operand>,
    locals: Locals<'a>,
    /// The symbols of the quantifiers under way.
    bound: Set<Var>,
    math: Arithmetic,
    /// The macro calls under way, each with where it is written.
    calls: Vec<(Call, Expr<'a>)>,
    expansions: Map<Call, Operand>,
    /// Set while a macro's definition is checked: only sorts matter then.
    checking: bool,
    /// Set if a quantifier stays although its body is a constant.
    keeps_binders: bool,
    /// Cleared in a helper, and once a helper's work was in vain.
    may_use_helpers: bool,
    named: Map<&'a str, Operand>,
    /// The formula at each node outside macros, if blocks are recorded.
    written: Option<Map<u32, Formula>>,
    products: Products,
}

impl<'a> Builder<'a> {
    /// For the terms of one command. After an error it is of no further use.
    pub fn new(scope: &'a Scope, command: &Tree) -> Self {
        Builder::with_steps(
            scope,
            limits::EXPANSION_STEPS + limits::STEPS_PER_NODE * command.size(),
        )
    }

    fn with_steps(scope: &'a Scope, steps: usize) -> Self {
        Builder {
            scope,
            tasks: Vec::new(),
            operands: Vec::new(),
            locals: Locals::default(),
            bound: Set::default(),
            math: Arithmetic::new(steps),
            calls: Vec::new(),
            expansions: Map::default(),
            checking: false,
            keeps_binders: false,
            may_use_helpers: true,
            named: Map::default(),
            written: None,
            products: Products { serial: scope.serial, named: Vec::new(), blocks: Vec::new() },
        }
    }

    pub fn record_blocks(&mut self) {
        self.written = Some(Map::default());
    }

    pub fn finish(self) -> Products {
        self.products
    }

    pub fn term(&mut self, expr: Expr<'a>) -> Result<Typed, Error> {
        let operand = self.build(expr)?;
        self.typed(operand).map_err(|cause| expr.error(cause))
    }

    pub fn term_of(&mut self, expr: Expr<'a>, sort: Sort) -> Result<Typed, Error> {
        let operand = self.build(expr)?;
        check_sort(&operand, &sort, expr)?;
        Ok(Typed { sort, ..self.typed(operand).map_err(|cause| expr.error(cause))? })
    }

    pub fn formula(&mut self, expr: Expr<'a>) -> Result<Formula, Error> {
        let operand = self.build(expr)?;
        check_sort(&operand, &Sort::Bool, expr)?;
        Ok(operand.into_formula())
    }

    /// Checks the names and sorts in a macro's body, without expanding the macros that it calls.
    pub fn check_macro(mut self, definition: &'a Macro) -> Result<(), Error> {
        self.checking = true;
        for (name, sort) in &definition.parameters {
            let parameter = self.fresh("", sort.clone());
            self.locals.bind(*name, 0, parameter.into());
        }
        let body = body_of(definition);
        check_sort(&self.build(body)?, &definition.result, body)
    }

    fn typed(&mut self, operand: Operand) -> Result<Typed, Cause> {
        Ok(Typed { sort: operand.sort().clone(), term: operand.into_term(&mut self.math)? })
    }

    fn fresh(&mut self, name: &str, sort: Sort) -> Var {
        self.products.serial += 1;
        Var::symbol(name, self.products.serial - 1, sort)
    }

    fn pop(&mut self) -> Operand {
        self.operands.pop().expect("each task that builds leaves an operand")
    }

    fn build(&mut self, root: Expr<'a>) -> Result<Operand, Error> {
        self.tasks.push((Task::Build, root));
        while let Some((task, expr)) = self.tasks.pop() {
            self.perform(task, expr).map_err(|error| self.attribute(error, root))?;
            if let (Some(written), Some(Operand::Bool(last)), []) =
                (&mut self.written, self.operands.last(), &self.calls[..])
            {
                // The last task for an expression is the one that leaves its value.
                written.insert(expr.id(), last.clone());
            }
        }
        Ok(self.pop())
    }

    /// Settles where an error in building `root` is reported, and whose fault it is.
    fn attribute(&self, error: Error, root: Expr) -> Error {
        // A fault inside a macro is reported at its call, in the command at hand.
        let position = self.calls.first().map_or(error.position, |(_, call)| call.position());
        let mut names = root.subtree().filter_map(Expr::as_symbol);
        match names.any(|name| self.scope.is_overloaded(name)) {
            true => error.cause.into_extension().at(position),
            false => error.cause.at(position),
        }
    }

    fn perform(&mut self, task: Task<'a>, expr: Expr<'a>) -> Result<(), Error> {
        match task {
            Task::Build => self.start(expr)?,
            Task::Apply(callee, count) => self.apply(callee, count, expr)?,
            Task::Bind(names) => {
                let values = self.operands.drain(self.operands.len() - names.len()..);
                for (name, value) in names.into_iter().zip(values) {
                    self.locals.bind(name, self.calls.len(), value);
                }
            }
            Task::Unbind(count) => self.locals.unbind(count),
            Task::Quantify { vars, universal } => self.quantify(vars, universal, expr)?,
            Task::Name => self.name(expr)?,
            Task::Match => self.start_cases(expr)?,
            Task::Assume(bindings) => {
                for (name, value) in bindings {
                    self.locals.bind(name, self.calls.len(), value);
                }
            }
            Task::Choose(tests) => self.choose(tests, expr)?,
            Task::Root => self.finish_root(expr)?,
            Task::Return(sort) => {
                let value = widen(self.pop(), &sort);
                let (call, _) = self.calls.pop().expect("a call is under way");
                self.expansions.insert(call, value.clone());
                self.operands.push(value);
            }
            Task::Ascribe(sort) => {
                let value = self.pop();
                check_sort(&value, &sort, expr)?;
                self.operands.push(widen(value, &sort));
            }
        }
        Ok(())
    }

    fn schedule(&mut self, expr: Expr<'a>) {
        self.tasks.push((Task::Build, expr));
    }

    fn start(&mut self, expr: Expr<'a>) -> Result<(), Error> {
        self.math.spend(1).map_err(|cause| expr.error(cause))?;
        if let Some(value) = self.local(expr) {
            self.operands.push(value.clone());
            return Ok(());
        }
        let operand = match expr.kind() {
            Kind::List => return self.start_list(expr),
            Kind::Numeral(value) => Ok(Operand::Int(Sum::Constant(value))),
            Kind::Decimal(value) => Ok(Operand::Real(Sum::Constant(value))),
            Kind::Symbol(name) => match self.theory_constant(name, None) {
                Some(callee) => return self.apply(callee, 0, expr),
                None => match self.folded_definition(name) {
                    Some(callee) => return self.apply(callee, 0, expr),
                    None => self.constant(name),
                },
            },
            Kind::String(_) => Err(Cause::Unsupported(Theory::Strings)),
            Kind::BitVector => {
                let callee = self.theory_callee(&expr.to_string(), Vec::new(), None);
                return self.apply(callee.expect("a literal is a name of its theory"), 0, expr);
            }
            Kind::Keyword(name) => Err(Cause::Syntax(format!("expected a term, not :{name}"))),
        };
        self.operands.push(operand.map_err(|cause| expr.error(cause))?);
        Ok(())
    }

    fn local(&self, expr: Expr) -> Option<&Operand> {
        self.locals.get(expr.as_name()?, self.calls.len())
    }

    /// A macro's body sees only what was declared before the macro.
    fn global(&self, name: &str) -> Option<(usize, &'a Meaning)> {
        self.scope.terms.find(name, self.calls.last().map_or(usize::MAX, |(call, _)| call.0))
    }

    fn constant(&mut self, name: &str) -> Result<Operand, Cause> {
        match self.global(name).map(|found| found.1) {
            Some(Meaning::Constant(var)) => Ok(var.clone().into()),
            Some(Meaning::Defined(Typed { sort, term }) | Meaning::Named(Typed { sort, term })) => {
                Ok(Operand::new(term.clone(), sort, &mut self.math))
            }
            Some(Meaning::Refused(cause)) => Err(cause.clone()),
            Some(_) => Err(Cause::Sort(format!("'{}' needs arguments", Symbol(name)))),
            None => {
                let truth = name.parse().ok().map(|value| Operand::Bool(Formula::constant(value)));
                let value = truth.or_else(|| self.named.get(name).cloned());
                value.ok_or_else(|| unknown("constant", name, self.scope))
            }
        }
    }

    fn start_list(&mut self, expr: Expr<'a>) -> Result<(), Error> {
        let items = expr.items();
        let Some((&head, rest)) = items.split_first() else {
            return Err(expr.expected("a term, not ()"));
        };
        match (head.as_word(), rest) {
            (Some("let"), &[bindings, body]) => self.start_let(bindings, body, expr)?,
            (Some(word @ ("exists" | "forall")), &[list, body]) => {
                self.start_quantifier(list, word == "forall", expr)?;
                self.schedule(body);
            }
            (Some("!"), &[body, ..]) => {
                self.tasks.push((Task::Name, expr));
                self.schedule(body);
            }
            (Some("as"), &[name, sort]) => {
                let sort = self.scope.sort(sort)?;
                self.tasks.push((Task::Ascribe(sort.clone()), expr));
                let global = name.as_symbol().filter(|_| self.local(name).is_none());
                match global.and_then(|name| self.theory_constant(name, Some(sort))) {
                    Some(callee) => self.apply(callee, 0, name)?,
                    None => self.schedule(name),
                }
            }
            (Some("_"), &[name, ref indices @ ..]) => {
                let Some(callee) = self.indexed_theory_callee(name.symbol()?, indices)? else {
                    let cause = unknown("constant", name.symbol()?, self.scope);
                    return Err(expr.error(cause.into_extension()));
                };
                self.apply(callee, 0, expr)?;
            }
            (Some("match"), &[subject, _]) => {
                self.tasks.push((Task::Match, expr));
                self.schedule(subject);
            }
            (Some("match"), _) => return Err(expr.expected("(match term ((pattern term) ...))")),
            (Some("root-obj"), _) if self.global("root-obj").is_none() => self.start_root(expr)?,
            (Some("let"), _) => return Err(expr.expected("(let ((name term) ...) term)")),
            (Some(word @ ("exists" | "forall")), _) => {
                return Err(expr.expected(&format!("({word} ((name sort) ...) term)")));
            }
            _ => {
                let callee = self.callee(head, expr)?;
                self.tasks.push((Task::Apply(callee, rest.len()), expr));
                let built = self.build_side_by_side(rest);
                rest[built..].iter().rev().for_each(|&argument| self.schedule(argument));
            }
        }
        Ok(())
    }
}

fn body_of(definition: &Macro) -> Expr<'_> {
    *definition.command.root().items().last().expect("a definition ends with its body")
}

/// The operand as one of a sort that it fits.
fn widen(operand: Operand, sort: &Sort) -> Operand {
    match operand {
        Operand::Int(sum) => Operand::number(sum, sort),
        other => other,
    }
}

fn check_sort(operand: &Operand, sort: &Sort, expr: Expr) -> Result<(), Error> {
    if operand.fits(sort) {
        return Ok(());
    }
    let found = operand.sort();
    Err(expr.error(Cause::Sort(format!("expected a term of sort {sort}, not {found}"))))
}
