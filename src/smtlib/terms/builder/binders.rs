//! The terms that give names: `let`, quantifiers and `!`.

use super::calls::Callee;
use super::{Block, Builder, Task, check_sort};
use crate::formula::{Formula, Part, Sort, Term, Var, View, postorder};
use crate::hash::Set;
use crate::smtlib::print::Symbol;
use crate::smtlib::terms::arithmetic::STEPS_PER_PRODUCT;
use crate::smtlib::terms::operand::{Operand, Typed};
use crate::smtlib::{Cause, Error, Expr};

impl<'a> Builder<'a> {
    /// The variables of `expr`, if it is an `exists` that is built as a constant.
    pub fn dropped_binders(mut self, expr: Expr<'a>) -> Result<Option<Vec<Var>>, Error> {
        self.keeps_binders = true;
        Ok(match self.formula(expr)?.view() {
            View::Exists(vars, _) => Some(vars.to_vec()),
            _ => None,
        })
    }

    /// The text of a definition whose value may have lost the binders that are wanted.
    pub(super) fn folded_definition(&self, name: &str) -> Option<Callee<'a>> {
        let (place, _) = self.keeps_binders.then(|| self.global(name))??;
        Some(Callee::Macro(place, self.scope.folded_at(place)?))
    }

    pub(super) fn start_let(
        &mut self,
        list: Expr<'a>,
        body: Expr<'a>,
        expr: Expr<'a>,
    ) -> Result<(), Error> {
        let (mut names, mut values, mut seen) = (Vec::new(), Vec::new(), Set::default());
        for binding in list.list("a list of bindings, such as ((a 1))")? {
            let [name, value] = binding.items()[..] else {
                return Err(binding.expected("a binding in parentheses of its own: ((a 1))"));
            };
            if !seen.insert(name.name()?) {
                return Err(name.error(Cause::Extension(format!("this let binds '{name}' twice"))));
            }
            names.push(name.name()?);
            values.push(value);
        }
        self.tasks.push((Task::Unbind(names.len()), expr));
        self.schedule(body);
        self.tasks.push((Task::Bind(names), expr));
        values.into_iter().rev().for_each(|value| self.schedule(value));
        Ok(())
    }

    pub(super) fn start_quantifier(
        &mut self,
        list: Expr<'a>,
        universal: bool,
        expr: Expr<'a>,
    ) -> Result<(), Error> {
        let mut vars = Vec::new();
        for (name, sort) in self.scope.sorted_names(list)? {
            let var = self.fresh(name.symbol()?, sort);
            self.locals.bind(name.name()?, self.calls.len(), var.clone().into());
            self.bound.insert(var.clone());
            vars.push(var);
        }
        self.math.spend(STEPS_PER_PRODUCT * vars.len()).map_err(|cause| expr.error(cause))?;
        self.tasks.push((Task::Quantify { vars, universal }, expr));
        Ok(())
    }

    pub(super) fn quantify(
        &mut self,
        vars: Vec<Var>,
        universal: bool,
        expr: Expr<'a>,
    ) -> Result<(), Error> {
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
        let mut body = body.into_formula();
        if self.keeps_binders && matches!(body.view(), View::Constant(_)) {
            body = Formula::boolean(self.fresh("", Sort::Bool));
        }
        self.operands.push(Operand::Bool(quantifier(vars, body)));
        Ok(())
    }

    /// Reads the attributes of a `!`. All but `:named` are hints that we have no use for.
    pub(super) fn name(&mut self, expr: Expr<'a>) -> Result<(), Error> {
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
