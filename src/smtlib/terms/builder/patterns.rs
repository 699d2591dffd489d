//! `match`, as a chain of `ite`s on testers.

use super::{Builder, Task, check_sort, widen};
use crate::formula::{Formula, Sort, Symbol, Term, Var};
use crate::smtlib::terms::operand::Operand;
use crate::smtlib::{Cause, Error, Expr, Name};
use crate::theories::datatypes::Datatype;

/// What a pattern asks of its subject, and what it names.
struct Pattern {
    /// `None` for a variable, which matches anything.
    constructor: Option<usize>,
    test: Formula,
    bindings: Vec<(Name, Operand)>,
}

impl<'a> Builder<'a> {
    pub(super) fn start_cases(&mut self, expr: Expr<'a>) -> Result<(), Error> {
        let (items, subject) = (expr.items(), self.pop());
        let (Operand::Element(whole), Some(datatype)) = (&subject, subject.sort().domain()) else {
            let message = format!("expected a term of a datatype, not {}", subject.sort());
            return Err(items[1].error(Cause::Sort(message)));
        };
        let mut cases = Vec::new();
        for case in items[2].list("a list of cases, such as ((nil 0) ((cons h t) h))")? {
            let [pattern, body] = case.items()[..] else {
                return Err(case.expected("a pattern and a term"));
            };
            cases.push((self.pattern(pattern, whole, datatype)?, body));
        }
        let is_missing = |place: &usize| {
            !cases.iter().any(|case| case.0.constructor.is_none_or(|own| own == *place))
        };
        if let Some(place) = (0..datatype.constructors().len()).find(is_missing) {
            let name = Symbol(&datatype.constructors()[place].name);
            return Err(
                items[2].error(Cause::Extension(format!("this match has no case for {name}")))
            );
        }
        self.tasks
            .push((Task::Choose(cases.iter().map(|case| case.0.test.clone()).collect()), expr));
        for (Pattern { bindings, .. }, body) in cases.into_iter().rev() {
            self.tasks.push((Task::Unbind(bindings.len()), expr));
            self.schedule(body);
            self.tasks.push((Task::Assume(bindings), expr));
        }
        Ok(())
    }

    fn pattern(&mut self, expr: Expr, whole: &Var, datatype: &Datatype) -> Result<Pattern, Error> {
        let items = expr.items();
        let (head, names) = items.split_first().unwrap_or((&expr, &[]));
        let name = head.symbol()?;
        let Some(place) = datatype.constructors().iter().position(|own| *own.name == *name) else {
            if expr.is_list() {
                return Err(
                    head.error(Cause::Name(format!("'{head}' is no constructor of {datatype}")))
                );
            }
            let bindings = vec![(head.name()?, whole.clone().into())];
            return Ok(Pattern { constructor: None, test: Formula::constant(true), bindings });
        };
        let (test, fields) = Datatype::open(whole, place);
        if names.len() != fields.len() {
            return Err(expr.expected(&format!("{} variables after {head}", fields.len())));
        }
        let mut bindings: Vec<(Name, Operand)> = Vec::new();
        for (name, (sort, term)) in names.iter().zip(fields) {
            let own = name.name()?;
            if name.as_word() != Some("_") && bindings.iter().any(|binding| binding.0 == own) {
                return Err(name.error(Cause::Name(format!("this pattern binds '{name}' twice"))));
            }
            bindings.push((own, Operand::new(term, &sort, &mut self.math)));
        }
        Ok(Pattern { constructor: Some(place), test, bindings })
    }

    /// The cases are exhaustive, so the last needs no test.
    pub(super) fn choose(&mut self, tests: Vec<Formula>, expr: Expr<'a>) -> Result<(), Error> {
        let values = self.operands.split_off(self.operands.len() - tests.len());
        let widest = values.iter().map(Operand::sort).find(|sort| **sort != Sort::Int);
        let (sort, mut result) = (widest.cloned().unwrap_or(Sort::Int), None);
        let cases = expr.items()[2].items();
        for ((test, value), case) in tests.iter().zip(values).zip(cases).rev() {
            check_sort(&value, &sort, case.items()[1])?;
            let value = widen(value, &sort).into_term(&mut self.math).map_err(|c| expr.error(c))?;
            result = Some(result.into_iter().fold(value, |then, rest| Term::ite(test, then, rest)));
        }
        let result = result.expect("a datatype has a constructor");
        self.operands.push(Operand::new(result, &sort, &mut self.math));
        Ok(())
    }
}
