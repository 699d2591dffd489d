//! Builds a term from its S-expression, with a stack of tasks in place of recursion.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::Operator;
use super::arithmetic::{Arithmetic, STEPS_PER_PRODUCT, Sum};
use super::names::{Locals, negative_literal, unknown};
use super::operand::{Operand, Typed};
use crate::formula::{Formula, Function, Part, Signature, Sort, Term, Var, postorder};
use crate::hash::{Map, Set};
use crate::smtlib::print::{SortName, Symbol};
use crate::smtlib::{Cause, Error, Expr, Kind, Macro, Meaning, Scope, Theory, Tree, limits};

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

enum Callee<'a> {
    Operator(Operator),
    Function(&'a Arc<Signature>),
    /// With its place in the scope.
    Macro(usize, &'a Macro),
}

/// A macro's place in the scope, and its arguments.
type Call = (usize, Vec<Term>);

/// All but the first take their operands from the top of the stack.
enum Task<'a> {
    Build,
    Apply(Callee<'a>, usize),
    /// Binds the names of a `let`.
    Bind(Vec<&'a str>),
    Unbind(usize),
    Quantify {
        vars: Vec<Var>,
        universal: bool,
    },
    Name,
    /// Ends a macro's body.
    Return(Sort),
    /// Checks the sort of an `as`.
    Ascribe(Sort),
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
    named: Map<&'a str, Operand>,
    /// The formula at each node outside macros, if blocks are recorded.
    written: Option<Map<u32, Formula>>,
    products: Products,
}

impl<'a> Builder<'a> {
    /// For the terms of one command. After an error it is of no further use.
    pub fn new(scope: &'a Scope, command: &Tree) -> Self {
        Builder {
            scope,
            tasks: Vec::new(),
            operands: Vec::new(),
            locals: Locals::default(),
            bound: Set::default(),
            math: Arithmetic::new(
                limits::EXPANSION_STEPS + limits::STEPS_PER_NODE * command.size(),
            ),
            calls: Vec::new(),
            expansions: Map::default(),
            checking: false,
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
            let parameter = self.fresh(name, sort.clone());
            self.locals.bind(name, 0, parameter.into());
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
            // A fault inside a macro is reported at its call, in the command at hand.
            self.perform(task, expr).map_err(|error| match self.calls.first() {
                Some((_, call)) => call.error(error.cause),
                None => error,
            })?;
            if let (Some(written), Some(Operand::Bool(last)), []) =
                (&mut self.written, self.operands.last(), &self.calls[..])
            {
                // The last task for an expression is the one that leaves its value.
                written.insert(expr.id(), last.clone());
            }
        }
        Ok(self.pop())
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
        let operand = self.math.spend(1).and_then(|()| match expr.kind() {
            Kind::List => Ok(None),
            Kind::Numeral(value) => Ok(Some(Operand::Int(Sum::Constant(value)))),
            Kind::Decimal(value) => Ok(Some(Operand::Real(Sum::Constant(value)))),
            Kind::Symbol(name) => self.constant(name, expr).map(Some),
            Kind::String(_) => Err(Cause::Unsupported(Theory::Strings)),
            Kind::BitVector => Err(Cause::Unsupported(Theory::BitVectors)),
            Kind::Keyword(name) => Err(Cause::Syntax(format!("expected a term, not :{name}"))),
        });
        match operand.map_err(|cause| expr.error(cause))? {
            Some(operand) => self.operands.push(operand),
            None => self.start_list(expr)?,
        }
        Ok(())
    }

    /// A macro's body sees only what was declared before the macro.
    fn global(&self, name: &str) -> Option<(usize, &'a Meaning)> {
        self.scope.terms.find(name, self.calls.last().map_or(usize::MAX, |(call, _)| call.0))
    }

    fn constant(&mut self, name: &str, expr: Expr) -> Result<Operand, Cause> {
        if let Some(value) = self.locals.get(name, self.calls.len()) {
            return Ok(value.clone());
        }
        match self.global(name).map(|found| found.1) {
            Some(Meaning::Constant(var)) => Ok(var.clone().into()),
            Some(Meaning::Defined(Typed { sort, term }) | Meaning::Named(Typed { sort, term })) => {
                Ok(Operand::new(term.clone(), sort, &mut self.math))
            }
            Some(Meaning::Refused(cause)) => Err(cause.clone()),
            Some(_) => Err(Cause::Sort(format!("'{}' needs arguments", Symbol(name)))),
            None => match (name.parse(), expr.as_word().and_then(negative_literal)) {
                (Ok(value), _) => Ok(Operand::Bool(Formula::constant(value))),
                (_, Some((value, false))) => Ok(Operand::Int(Sum::Constant(value))),
                (_, Some((value, true))) => Ok(Operand::Real(Sum::Constant(value))),
                _ => self
                    .named
                    .get(name)
                    .cloned()
                    .ok_or_else(|| unknown("constant", name, self.scope)),
            },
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
                self.tasks.push((Task::Ascribe(self.scope.sort(sort)?), expr));
                self.schedule(name);
            }
            (Some("_"), &[name, ..]) => {
                return Err(expr.error(unknown("constant", name.symbol()?, self.scope)));
            }
            (Some("let"), _) => return Err(expr.expected("(let ((name term) ...) term)")),
            (Some(word @ ("exists" | "forall")), _) => {
                return Err(expr.expected(&format!("({word} ((name sort) ...) term)")));
            }
            _ => {
                let callee = self.callee(head, expr)?;
                self.tasks.push((Task::Apply(callee, rest.len()), expr));
                rest.iter().rev().for_each(|&argument| self.schedule(argument));
            }
        }
        Ok(())
    }

    fn start_let(&mut self, list: Expr<'a>, body: Expr<'a>, expr: Expr<'a>) -> Result<(), Error> {
        let (mut names, mut values, mut seen) = (Vec::new(), Vec::new(), Set::default());
        for binding in list.list("a list of bindings, such as ((a 1))")? {
            let [name, value] = binding.items()[..] else {
                return Err(binding.expected("a binding in parentheses of its own: ((a 1))"));
            };
            if !seen.insert(name.symbol()?) {
                return Err(name.error(Cause::Name(format!("this let binds '{name}' twice"))));
            }
            names.push(name.symbol()?);
            values.push(value);
        }
        self.tasks.push((Task::Unbind(names.len()), expr));
        self.schedule(body);
        self.tasks.push((Task::Bind(names), expr));
        values.into_iter().rev().for_each(|value| self.schedule(value));
        Ok(())
    }

    fn start_quantifier(
        &mut self,
        list: Expr<'a>,
        universal: bool,
        expr: Expr<'a>,
    ) -> Result<(), Error> {
        let mut vars = Vec::new();
        for (name, sort) in self.scope.sorted_names(list)? {
            let var = self.fresh(name, sort);
            self.locals.bind(name, self.calls.len(), var.clone().into());
            self.bound.insert(var.clone());
            vars.push(var);
        }
        self.math.spend(STEPS_PER_PRODUCT * vars.len()).map_err(|cause| expr.error(cause))?;
        self.tasks.push((Task::Quantify { vars, universal }, expr));
        Ok(())
    }

    fn quantify(&mut self, vars: Vec<Var>, universal: bool, expr: Expr<'a>) -> Result<(), Error> {
        let (body, text) = (self.pop(), expr.items()[2]);
        check_sort(&body, &Sort::Bool, text)?;
        self.locals.unbind(vars.len());
        for var in &vars {
            self.bound.remove(var);
        }
        if let (Some(written), [], false) = (&self.written, &self.calls[..], universal) {
            let conjuncts = written_conjuncts(text).map(|part| written[&part.id()].clone());
            self.products.blocks.push(Block { vars: vars.clone(), conjuncts: conjuncts.collect() });
        }
        let quantifier = if universal { Formula::forall } else { Formula::exists };
        self.operands.push(Operand::Bool(quantifier(vars, body.into_formula())));
        Ok(())
    }

    /// Reads the attributes of a `!`. All but `:named` are hints that we have no use for.
    fn name(&mut self, expr: Expr<'a>) -> Result<(), Error> {
        let items = expr.items();
        let mut attributes = items[2..].iter().peekable();
        while let Some(key) = attributes.next() {
            let value = attributes.next_if(|value| value.as_keyword().is_none());
            if key.keyword()? != "named" {
                continue;
            }
            let label = value.ok_or_else(|| key.expected("a name after :named"))?;
            let name = label.symbol()?;
            let operand = self.operands.last().expect("the body was built").clone();
            let value = self.typed(operand.clone()).map_err(|cause| expr.error(cause))?;
            self.check_label(name, &value).map_err(|cause| label.error(cause))?;
            self.named.insert(name, operand);
            self.products.named.push((name.into(), value));
        }
        Ok(())
    }

    fn check_label(&self, name: &str, value: &Typed) -> Result<(), Cause> {
        self.scope.check_unused(name)?;
        let fault = if self.named.contains_key(name) {
            "is given twice"
        } else if self.checking || self.has_bound_symbol(&value.term) {
            "is given to a term with a bound variable or parameter"
        } else {
            return Ok(());
        };
        Err(Cause::Name(format!("the name '{}' {fault}", Symbol(name))))
    }

    /// Whether one of the quantifiers under way binds a symbol of `term`.
    fn has_bound_symbol(&self, term: &Term) -> bool {
        let is_bound = |part: &Part| matches!(part, Part::Var(var) if self.bound.contains(var));
        !self.bound.is_empty() && postorder(term.parts(), |_| true).iter().any(is_bound)
    }

    fn callee(&mut self, mut head: Expr<'a>, expr: Expr<'a>) -> Result<Callee<'a>, Error> {
        if let [word, name, sort] = head.items()[..]
            && word.as_word() == Some("as")
        {
            self.tasks.push((Task::Ascribe(self.scope.sort(sort)?), expr));
            head = name;
        }
        let Some(name) = head.as_symbol() else { return self.indexed_callee(head) };
        let cause = match self.global(name) {
            Some((_, Meaning::Function(signature))) => return Ok(Callee::Function(signature)),
            Some((place, Meaning::Macro(definition))) => {
                return Ok(Callee::Macro(place, definition));
            }
            Some((_, Meaning::Refused(cause))) => cause.clone(),
            found => match Operator::named(name) {
                Some(operator) => return Ok(Callee::Operator(operator)),
                None if found.is_some() || self.locals.get(name, self.calls.len()).is_some() => {
                    let advice = "an operator comes first, as in (+ x 1)";
                    Cause::Sort(format!("'{head}' is not a function: {advice}"))
                }
                None => unknown("function", name, self.scope),
            },
        };
        Err(head.error(cause))
    }

    fn indexed_callee(&self, head: Expr<'a>) -> Result<Callee<'a>, Error> {
        let items = head.items();
        let name = match items[..] {
            [mark, name, ..] if mark.as_word() == Some("_") => name.symbol()?,
            _ => return Err(head.expected("a function's name first in the list, as in (+ x 1)")),
        };
        match (name, items.get(2).map(|index| index.kind())) {
            ("divisible", Some(Kind::Numeral(k))) if !k.is_zero() && items.len() == 3 => {
                Ok(Callee::Operator(Operator::Divisible(k.numerator().clone())))
            }
            ("divisible", _) => Err(head.expected("(_ divisible k) with a numeral k above zero")),
            _ => Err(head.error(unknown("function", name, self.scope))),
        }
    }

    fn apply(&mut self, callee: Callee<'a>, count: usize, expr: Expr<'a>) -> Result<(), Error> {
        let base = self.operands.len() - count;
        check_arguments(&callee, &self.operands[base..], expr)?;
        let located = |cause| expr.error(cause);
        let result = match &callee {
            Callee::Operator(operator) if self.checking => {
                operator.result_sort(&self.operands[base..])
            }
            Callee::Operator(operator) => {
                let value = operator.apply(self.operands.drain(base..), &mut self.math);
                self.operands.push(value.map_err(located)?);
                return Ok(());
            }
            Callee::Function(signature) => signature.result.clone(),
            Callee::Macro(_, definition) => definition.result.clone(),
        };
        let terms = self.operands.drain(base..).map(|operand| operand.into_term(&mut self.math));
        let terms = terms.collect::<Result<Vec<_>, _>>().map_err(located)?;
        let value = match callee {
            Callee::Function(signature) => {
                let term = Term::apply(&Function::Declared(signature.clone()), terms);
                Operand::new(term, &result, &mut self.math)
            }
            Callee::Macro(place, definition) if !self.checking => {
                return self.expand((place, terms), definition, expr).map_err(located);
            }
            _ => self.fresh("", result).into(),
        };
        self.operands.push(value);
        Ok(())
    }

    fn expand(&mut self, call: Call, definition: &'a Macro, expr: Expr<'a>) -> Result<(), Cause> {
        if let Some(value) = self.expansions.get(&call) {
            self.operands.push(value.clone());
            return Ok(());
        }
        self.math.spend(STEPS_PER_PRODUCT * call.1.len())?;
        for ((name, sort), term) in definition.parameters.iter().zip(&call.1) {
            let value = Operand::new(term.clone(), sort, &mut self.math);
            self.locals.bind(name, self.calls.len() + 1, value);
        }
        self.tasks.push((Task::Return(definition.result.clone()), expr));
        self.tasks.push((Task::Unbind(call.1.len()), expr));
        self.calls.push((call, expr));
        self.schedule(body_of(definition));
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

/// The leaves of the `and`s at the top of `body`, through `let` and `!`.
fn written_conjuncts(body: Expr) -> impl Iterator<Item = Expr> {
    let mut pending = vec![body];
    std::iter::from_fn(move || {
        loop {
            let expr = pending.pop()?;
            let items = expr.items();
            match items.first().and_then(|head| head.as_word()) {
                Some("and") => pending.extend(items[1..].iter().rev()),
                Some("let") => pending.push(items[2]),
                Some("!") => pending.push(items[1]),
                _ => return Some(expr),
            }
        }
    })
}

fn check_sort(operand: &Operand, sort: &Sort, expr: Expr) -> Result<(), Error> {
    if operand.fits(sort) {
        return Ok(());
    }
    let (wanted, found) = (SortName(sort), SortName(operand.sort()));
    Err(expr.error(Cause::Sort(format!("expected a term of sort {wanted}, not {found}"))))
}

fn check_arguments(callee: &Callee, arguments: &[Operand], call: Expr) -> Result<(), Error> {
    let exactly = |count| count..=count;
    let arity: RangeInclusive<usize> = match callee {
        Callee::Operator(operator) => operator.arity(),
        Callee::Function(signature) => exactly(signature.arguments.len()),
        Callee::Macro(_, definition) => exactly(definition.parameters.len()),
    };
    if !arity.contains(&arguments.len()) {
        let (name, least, given) = (call.items()[0], *arity.start(), arguments.len());
        let bound = if least == *arity.end() { "" } else { "at least " };
        let plural = if least == 1 { "" } else { "s" };
        let message = format!("'{name}' takes {bound}{least} argument{plural}, not {given}");
        return Err(call.error(Cause::Sort(message)));
    }
    for (index, argument) in arguments.iter().enumerate() {
        let sort = match callee {
            Callee::Operator(operator) => operator.argument_sort(index, arguments),
            Callee::Function(signature) => &signature.arguments[index],
            Callee::Macro(_, definition) => &definition.parameters[index].1,
        };
        if !argument.fits(sort) {
            return check_sort(argument, sort, call.items()[index + 1]);
        }
    }
    Ok(())
}
