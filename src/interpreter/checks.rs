//! `check-sat`, and the commands that ask about its outcome.

use std::sync::Arc;
use std::time::Instant;

use super::commands::attributes;
use super::{Failure, Halt, Host, Interpreter, Outcome, Reply};
use crate::budget::{Budget, Limited};
use crate::eliminate::{Options, Verdict, decide, eliminate};
use crate::formula::{Features, Formula, Model, Part, Rewriter, Sort, Term, Value, postorder};
use crate::smtlib::print::{self, Symbol};
use crate::smtlib::{Cause, Error, Expr, Meaning, Tree, Typed};

/// The fuel for one try at dropping part of a core. A core need not be minimal.
const FUEL_PER_DELETION: u64 = 2_000_000;

/// An assumption or a named assertion, and how a core spells it.
type Labelled = (String, Formula);

pub enum Check {
    Sat(Arc<Model>),
    Unsat { assumptions: Vec<Labelled> },
    Unknown(String),
}

impl Check {
    pub fn word(&self) -> &'static str {
        match self {
            Check::Sat(_) => "sat",
            Check::Unsat { .. } => "unsat",
            Check::Unknown(_) => "unknown",
        }
    }

    pub fn reason(&self) -> Option<&str> {
        if let Check::Unknown(reason) = self { Some(reason) } else { None }
    }
}

impl<H: Host> Interpreter<H> {
    pub(super) fn check_sat(&mut self, command: &Tree, assumptions: &[Expr]) -> Outcome {
        let (deadline, mut builder) = (self.deadline(), self.stack.builder(command));
        let read = |&term| Ok::<_, Error>((Expr::to_string(&term), builder.formula(term)?));
        let assumptions = assumptions.iter().map(read).collect::<Result<Vec<_>, _>>()?;
        self.stack.scope.adopt(builder.finish());
        let assumed = assumptions.iter().map(|(_, formula)| formula.clone());
        let formula = Formula::and(assumed.chain([self.stack.conjunction()]));
        let verdict = self.decide(formula, deadline).map_err(Failure::from);
        self.conclude(verdict, assumptions)
    }

    pub(super) fn decide(
        &mut self,
        formula: Formula,
        deadline: Option<Instant>,
    ) -> Result<Verdict, Halt> {
        self.compute(deadline, move |options, budget| decide(&formula, options, budget))
    }

    /// Records the outcome of a check, and replies with it.
    pub(super) fn conclude(
        &mut self,
        verdict: Result<Verdict, Failure>,
        assumptions: Vec<Labelled>,
    ) -> Outcome {
        self.check = None;
        let check = match (verdict, &self.stack.refusal) {
            (Ok(Verdict::Sat(model)), None) => Check::Sat(model.into()),
            (Ok(Verdict::Sat(_)), Some(cause)) => {
                Check::Unknown(format!("an assertion was refused: {cause}"))
            }
            (Ok(Verdict::Unsat), _) => Check::Unsat { assumptions },
            (Ok(Verdict::Unknown(reason)) | Err(Failure::Tactic(reason)), _) => {
                Check::Unknown(reason)
            }
            (Err(Failure::Halt(Halt::Timeout)), _) => Check::Unknown("timeout".into()),
            (Err(failure), _) => return Err(failure),
        };
        let mut text = check.word().to_string();
        if let (Check::Sat(model), true) = (&check, self.settings.dump_models) {
            text = text + "\n" + &print::model(model, &self.stack.scope, self.settings.decimals());
        }
        self.check = Some(check);
        Ok(Reply::Text(text))
    }

    fn model(&self, command: Expr) -> Result<Arc<Model>, Error> {
        match &self.check {
            Some(Check::Sat(model)) => Ok(model.clone()),
            _ => Err(command.error(Cause::State("model is not available".into()))),
        }
    }

    pub(super) fn get_model(&mut self, root: Expr) -> Outcome {
        let model = self.model(root)?;
        Ok(Reply::Text(print::model(&model, &self.stack.scope, self.settings.decimals())))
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
        let values = self.compute(self.deadline(), move |options, budget| {
            let spell = |Typed { term, sort }: &Typed| {
                let value = value_in(&model, term, options, budget)?;
                Ok(value.map(|value| print::value(&value, sort, decimals)))
            };
            terms.iter().map(spell).collect::<Limited<Option<Vec<_>>>>()
        })?;
        let message = "cannot evaluate a quantifier that cannot be eliminated";
        Ok(values.ok_or_else(|| root.error(Cause::State(message.into())))?)
    }

    /// Named assertions count as given, unless `with_labels`.
    pub(super) fn get_core(&mut self, root: Expr, with_labels: bool) -> Outcome {
        let Some(Check::Unsat { assumptions }) = &self.check else {
            return Err(root.error(Cause::State("unsat core is not available".into())).into());
        };
        let (mut given, mut candidates) = (Vec::new(), Vec::new());
        for assertion in &self.stack.assertions {
            match assertion.label.clone().filter(|_| with_labels) {
                Some(label) => candidates.push((label, assertion.formula.clone())),
                None => given.push(assertion.formula.clone()),
            }
        }
        candidates.extend(assumptions.iter().cloned());
        let all = candidates.clone();
        let job =
            move |options: &_, budget: &_| shrink_core(&Formula::and(given), all, options, budget);
        let core = match self.compute(self.deadline(), job) {
            Err(Halt::Timeout) => candidates,
            core => core?,
        };
        let labels: Vec<_> = core.into_iter().map(|(label, _)| label).collect();
        Ok(Reply::Text(format!("({})", labels.join(" "))))
    }
}

/// `None` if a quantifier in the term cannot be eliminated.
fn value_in(
    model: &Model,
    term: &Term,
    options: &Options,
    budget: &Budget,
) -> Limited<Option<Value>> {
    let mut rewriter = Rewriter::default();
    let mut quantified = Vec::new();
    postorder(term.parts(), |part| match part {
        Part::Formula(formula) if formula.has(Features::QUANTIFIER) => {
            quantified.push(formula.clone());
            false
        }
        Part::Formula(_) => false,
        Part::Var(var) => var.features().has(Features::QUANTIFIER),
    });
    if quantified.is_empty() {
        return Ok(model.value(term));
    }
    for formula in quantified {
        // With the model's values in, the formula is usually closed, and far easier.
        let known = formula.free_symbols().into_iter().filter_map(|symbol| {
            let value = match model.value(&symbol.clone().into())? {
                Value::Bool(value) => Term::Bool(Formula::constant(value)),
                Value::Number(value) => {
                    Term::Number(crate::formula::Poly::constant(value.as_rational()?.clone()))
                }
                Value::Element(_) => return None,
            };
            Some((symbol, value))
        });
        rewriter.replace_formula(
            &formula,
            eliminate(&formula.substitute(known), options, budget)?.formula,
        );
    }
    Ok(model.value(&rewriter.term(term)))
}

/// Drops ever smaller runs of `core` for as long as the rest still contradicts `given`.
fn shrink_core(
    given: &Formula,
    mut core: Vec<Labelled>,
    options: &Options,
    budget: &Budget,
) -> Limited<Vec<Labelled>> {
    let mut run = core.len();
    while run > 0 {
        let mut start = 0;
        while start < core.len() {
            let end = core.len().min(start + run);
            let rest = core[..start].iter().chain(&core[end..]).map(|(_, formula)| formula);
            let rest = Formula::and(rest.chain([given]).cloned());
            match budget.attempt(FUEL_PER_DELETION, |budget| decide(&rest, options, budget))? {
                Some(Verdict::Unsat) => drop(core.drain(start..end)),
                _ => start = end,
            }
        }
        run = if run == 1 { 0 } else { run.div_ceil(2) };
    }
    Ok(core)
}
