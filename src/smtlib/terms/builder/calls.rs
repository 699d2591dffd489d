//! Applications of built-in functions, declared functions and macros.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::theory_calls::TheoryCallee;
use super::{Builder, Call, Task, body_of, check_sort};
use crate::formula::{Function, Signature, Sort, Term};
use crate::smtlib::terms::Operator;
use crate::smtlib::terms::arithmetic::STEPS_PER_PRODUCT;
use crate::smtlib::terms::names::unknown;
use crate::smtlib::terms::operand::Operand;
use crate::smtlib::{Cause, Error, Expr, Kind, Macro, Meaning, Theory};

/// Remembering a macro's value costs this much more than reading a node.
const STEPS_PER_CALL: usize = 32;

pub(super) enum Callee<'a> {
    Operator(Operator),
    /// Those of one name. The sorts of the arguments then leave just one.
    Functions(&'a [Arc<Signature>]),
    /// With its place in the scope.
    Macro(usize, &'a Macro),
    Theory(Box<TheoryCallee<'a>>),
}

impl<'a> Builder<'a> {
    pub(super) fn callee(
        &mut self,
        mut head: Expr<'a>,
        expr: Expr<'a>,
    ) -> Result<Callee<'a>, Error> {
        let mut result = None;
        if head.is_list()
            && let [word, name, sort] = head.items()[..]
            && word.as_word() == Some("as")
        {
            let sort = result.insert(self.scope.sort(sort)?);
            self.tasks.push((Task::Ascribe(sort.clone()), expr));
            head = name;
        }
        let Some(name) = head.as_symbol() else { return self.indexed_callee(head) };
        let cause = match self.global(name) {
            Some((_, Meaning::Functions(all))) => return Ok(Callee::Functions(all)),
            Some((place, Meaning::Macro(definition))) => {
                return Ok(Callee::Macro(place, definition));
            }
            Some((_, Meaning::Members(all))) => return Ok(Callee::members(name, all, result)),
            Some((_, Meaning::Refused(cause))) => cause.clone(),
            found => match Operator::named(name) {
                Some(operator) => return Ok(Callee::Operator(operator)),
                None if crate::theories::with_function(name).is_some() => {
                    return Ok(self.theory_callee(name, Vec::new(), result).expect("one has it"));
                }
                None if found.is_some() || self.local(head).is_some() => {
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
            [word, ..] if word.as_word() == Some("lambda") => {
                return Err(head.error(Cause::Unsupported(Theory::HigherOrder)));
            }
            _ => return Err(head.expected("a function's name first in the list, as in (+ x 1)")),
        };
        match (name, items.get(2).map(|index| index.kind())) {
            ("divisible", Some(Kind::Numeral(k))) if k.sign().is_gt() && items.len() == 3 => {
                Ok(Callee::Operator(Operator::Divisible(k.numerator().clone())))
            }
            ("divisible", _) => Err(head.expected("(_ divisible k) with a numeral k above zero")),
            _ => self
                .indexed_theory_callee(name, &items[2..])?
                .ok_or_else(|| head.error(unknown("function", name, self.scope).into_extension())),
        }
    }

    pub(super) fn apply(
        &mut self,
        callee: Callee<'a>,
        count: usize,
        expr: Expr<'a>,
    ) -> Result<(), Error> {
        let base = self.operands.len() - count;
        let callee = match callee {
            Callee::Theory(callee) => return self.apply_theory(&callee, base, expr),
            Callee::Functions(all @ [_, _, ..]) => {
                Callee::Functions(std::slice::from_ref(resolve(all, &self.operands[base..], expr)?))
            }
            callee => callee,
        };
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
            Callee::Functions(chosen) => chosen[0].result.clone(),
            Callee::Macro(_, definition) => definition.result.clone(),
            Callee::Theory(_) => unreachable!("a theory builds its own terms"),
        };
        let terms = self.operands.drain(base..).map(|operand| operand.into_term(&mut self.math));
        let terms = terms.collect::<Result<Vec<_>, _>>().map_err(located)?;
        let value = match callee {
            Callee::Functions(chosen) => {
                let term = Term::apply(&Function::Declared(chosen[0].clone()), terms);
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
        self.math.spend(STEPS_PER_CALL + STEPS_PER_PRODUCT * call.1.len())?;
        for ((name, sort), term) in definition.parameters.iter().zip(&call.1) {
            let value = Operand::new(term.clone(), sort, &mut self.math);
            self.locals.bind(*name, self.calls.len() + 1, value);
        }
        self.tasks.push((Task::Return(definition.result.clone()), expr));
        self.tasks.push((Task::Unbind(call.1.len()), expr));
        self.calls.push((call, expr));
        self.schedule(body_of(definition));
        Ok(())
    }
}

/// The function on exactly these sorts, or else the only one that the arguments fit.
fn resolve<'a>(
    all: &'a [Arc<Signature>],
    arguments: &[Operand],
    call: Expr,
) -> Result<&'a Arc<Signature>, Error> {
    let fits = |function: &&Arc<Signature>| {
        function.arguments.len() == arguments.len()
            && arguments.iter().zip(&function.arguments).all(|(argument, sort)| argument.fits(sort))
    };
    let fitting: Vec<_> = all.iter().filter(fits).collect();
    let exact = fitting.iter().find(|f| f.arguments.iter().eq(arguments.iter().map(Operand::sort)));
    exact.or(fitting.first().filter(|_| fitting.len() == 1)).copied().ok_or_else(|| {
        let (name, count) = (call.items()[0], fitting.len());
        call.error(Cause::Extension(format!(
            "{count} of the functions named '{name}' take these sorts"
        )))
    })
}

fn check_arguments(callee: &Callee, arguments: &[Operand], call: Expr) -> Result<(), Error> {
    let exactly = |count| count..=count;
    let arity: RangeInclusive<usize> = match callee {
        Callee::Operator(operator) => operator.arity(),
        Callee::Functions(chosen) => exactly(chosen[0].arguments.len()),
        Callee::Macro(_, definition) => exactly(definition.parameters.len()),
        Callee::Theory(_) => return Ok(()),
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
            Callee::Functions(chosen) => &chosen[0].arguments[index],
            Callee::Macro(_, definition) => &definition.parameters[index].1,
            Callee::Theory(_) => continue,
        };
        if !argument.fits(sort) {
            let is_number = |sort: &Sort| matches!(sort, Sort::Int | Sort::Real);
            let compares = matches!(callee, Callee::Operator(Operator::Equal | Operator::Distinct));
            let z3_converts = match argument.sort() {
                Sort::Declared(_) | Sort::Theory(_) => false,
                _ => is_number(sort) || compares && *sort == Sort::Bool,
            };
            return check_sort(argument, sort, call.items()[index + 1]).map_err(|error| {
                if z3_converts { error.cause.into_extension().at(error.position) } else { error }
            });
        }
    }
    Ok(())
}
