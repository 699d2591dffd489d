//! The commands that read the model after `sat`.

use std::sync::Arc;

use super::checks::Check;
use super::parameters::attributes;
use super::{Failure, Host, Interpreter, Outcome, Reply};
use crate::budget::{Budget, Limited};
use crate::eliminate::{Options, Verdict, decide};
use crate::formula::{
    Definition, Features, Formula, Function, Model, Part, Rewriter, Sort, Term, Value, postorder,
};
use crate::smtlib::print::{self, Symbol};
use crate::smtlib::{Cause, Error, Expr, Meaning, Tree, Typed};

impl<H: Host> Interpreter<H> {
    fn model(&self, command: Expr) -> Result<Arc<Model>, Error> {
        match &self.check {
            Some(Check::Sat { model, .. }) => Ok(model.clone()),
            _ => Err(no_model(command)),
        }
    }

    pub(super) fn get_model(&mut self, root: Expr) -> Outcome {
        let text = self.written_model().ok_or_else(|| no_model(root))?;
        Ok(Reply::Text(text.map_err(|cause| root.error(cause))?))
    }

    pub(super) fn model_text(&self) -> Option<String> {
        self.written_model()?.ok()
    }

    fn written_model(&self) -> Option<Result<String, Cause>> {
        let Some(Check::Sat { model, assumptions }) = &self.check else { return None };
        let assumed = assumptions.iter().map(|(_, formula)| formula.clone());
        let subject = Formula::and(assumed.chain([self.stack.conjunction()]));
        Some(print::model(model, &subject, &self.stack.scope, self.settings.decimals()))
    }

    pub(super) fn get_value(&mut self, command: &Tree, list: Expr) -> Outcome {
        let terms = list.items();
        if terms.is_empty() {
            return Err(list.expected("a list of terms, as in (get-value (x y))").into());
        }
        let values = self.read_and_evaluate(command, &terms)?;
        let pairs: Vec<_> =
            terms.iter().zip(values).map(|(term, value)| format!("({term} {value})")).collect();
        Ok(Reply::Text(format!("({})", pairs.join("\n "))))
    }

    pub(super) fn eval(&mut self, command: &Tree, term: Expr, options: &[Expr]) -> Outcome {
        attributes(options)?;
        Ok(Reply::Text(self.read_and_evaluate(command, &[term])?.concat()))
    }

    pub(super) fn get_assignment(&mut self, root: Expr) -> Outcome {
        let labelled = self.stack.scope.meanings().filter_map(|(name, meaning)| match meaning {
            Meaning::Named(term) if term.sort == Sort::Bool => {
                Some((Symbol(name).to_string(), term.clone()))
            }
            _ => None,
        });
        let (names, terms): (Vec<_>, Vec<_>) = labelled.unzip();
        let values = self.evaluate(terms, root)?;
        let pairs: Vec<_> =
            names.iter().zip(values).map(|(name, value)| format!("({name} {value})")).collect();
        Ok(Reply::Text(format!("({})", pairs.join(" "))))
    }

    fn read_and_evaluate(
        &mut self,
        command: &Tree,
        terms: &[Expr],
    ) -> Result<Vec<String>, Failure> {
        let mut builder = self.stack.builder(command);
        let terms = terms.iter().map(|&term| builder.term(term)).collect::<Result<_, _>>()?;
        drop(builder);
        self.evaluate(terms, command.root())
    }

    fn evaluate(&mut self, terms: Vec<Typed>, root: Expr) -> Result<Vec<String>, Failure> {
        let (model, decimals) = (self.model(root)?, self.settings.decimals());
        if !model.unwritten.is_empty() {
            let parts = postorder(terms.iter().flat_map(|typed| typed.term.parts()), |_| true);
            for var in parts.iter().filter_map(Part::as_var) {
                let function = match var.definition() {
                    Definition::Apply(function, _) => function.clone(),
                    _ => Function::of_symbol(var),
                };
                if model.unwritten.contains(&function) {
                    return Err(root.error(print::unwritten(&function)).into());
                }
            }
        }
        let values = self.compute(self.deadline(), move |options, budget| {
            let sorted = |Typed { term, sort }: &Typed| {
                Ok(value_in(&model, term, options, budget)?.map(|value| (value, sort.clone())))
            };
            terms.iter().map(sorted).collect::<Limited<Option<Vec<_>>>>()
        })?;
        let message = "cannot evaluate a quantifier that cannot be eliminated";
        let values = values.ok_or_else(|| root.error(Cause::State(message.into())))?;
        Ok(print::values(&values, &self.stack.scope, decimals)
            .map_err(|cause| root.error(cause))?)
    }
}

fn no_model(command: Expr) -> Error {
    command.error(Cause::State("model is not available".into()))
}

/// `None` if a quantifier in the term cannot be decided.
fn value_in(
    model: &Model,
    term: &Term,
    options: &Options,
    budget: &Budget,
) -> Limited<Option<Value>> {
    let mut rewriter = Rewriter::default();
    for quantifier in term.outermost_quantifiers() {
        let Some(closed) = model.arithmetize(&quantifier, &[]) else { return Ok(None) };
        let value = match decide(&closed, options, budget)? {
            Verdict::Sat(_) => true,
            Verdict::Unsat => false,
            Verdict::Unknown(_) => return Ok(None),
        };
        rewriter.replace_formula(&quantifier, Formula::constant(value));
    }
    Ok(match term.features().has(Features::QUANTIFIER) {
        true => model.value(&rewriter.term(term)),
        false => model.value(term),
    })
}
