//! The commands that reply with a formula: `apply`, `get-qe`, `simplify` and `get-interpolant`.

use super::parameters::attributes;
use super::tactics::{Goal, Tactic, connectives_for};
use super::{Host, Interpreter, LARGE_ANSWER, LARGE_TREE, Outcome, Reply};
use crate::eliminate::{
    NoInterpolant, Repeats, Verdict, eliminate_assuming, interpolate, simplify_assuming,
    simplify_term_assuming,
};
use crate::formula::{Features, Formula, Term, View};
use crate::smtlib::print::{self, Connectives, Symbol};
use crate::smtlib::{Block, Cause, Expr, Tree, Typed};

impl<H: Host> Interpreter<H> {
    pub(super) fn apply(&mut self, expr: Expr, options: &[Expr]) -> Outcome {
        let (tactic, options) = (Tactic::read(expr, options)?, attributes(options)?);
        let wants = |name: &str, default| {
            let found = options.iter().rfind(|(key, _)| key == name);
            found.map_or(Ok(default), |(_, value)| value.boolean())
        };
        let (as_goal, as_script) = (wants("print", true)?, wants("print-benchmark", false)?);
        let statistics = wants("print-statistics", false)?;

        self.count_as_written(&self.stack.blocks());
        let goal = self.transform(&tactic, Goal::new(self.stack.conjunction()))?;
        self.explain(&goal.reasons);
        let scope = &self.stack.scope;
        let write = || print::conjuncts(&goal.formula, goal.connectives, scope);
        let lines = self.workers.share(is_large(&goal.formula), write);
        let declarations = as_script.then(|| print::declarations(scope, &goal.formula));
        let is_eliminated = !goal.formula.has(Features::QUANTIFIER);
        self.release(goal.formula);
        let declarations = declarations.transpose().map_err(|cause| expr.error(cause))?;
        let lines = lines.map_err(|cause| expr.error(cause))?;
        self.note_answer(is_eliminated, &lines);
        let mut parts = Vec::new();
        if as_goal {
            // Without a refused assertion, the goal is an over-approximation.
            let precision = if self.stack.refusal().is_some() { "over" } else { "precise" };
            let end = format!("  :precision {precision} :depth {})\n)", goal.depth);
            parts.push(list("(goals\n(goal\n", ["  ", "\n"], &lines, &end));
        }
        if let Some(mut declarations) = declarations {
            if self.stack.refusal().is_some() {
                declarations
                    .insert_str(0, "; an assertion was refused, so only unsat carries over\n");
            }
            parts.push(list(&declarations, ["(assert ", ")\n"], &lines, "(check-sat)"));
        }
        if statistics {
            parts.push(self.statistics());
        }
        let text = parts.into_iter().reduce(|text, part| text + "\n" + &part);
        Ok(text.map_or(Reply::Nothing, Reply::Text))
    }

    pub(super) fn check_sat_using(&mut self, tactic: Expr, options: &[Expr]) -> Outcome {
        let verdict = self.solve(&Tactic::read(tactic, options)?);
        self.conclude(verdict, Vec::new())
    }

    pub(super) fn get_qe(&mut self, command: &Tree, term: Expr, assumed: Option<Expr>) -> Outcome {
        let mut builder = self.stack.builder(command);
        let formula = self.workers.share(command.size() >= LARGE_TREE, || builder.formula(term))?;
        let assumption = assumed.map_or(Ok(Formula::constant(true)), |a| builder.formula(a))?;
        self.count_as_written(&builder.finish().blocks);
        let answer = self.compute(self.deadline(), move |options, budget| {
            eliminate_assuming(&formula, &assumption, options, budget)
        })?;
        self.explain(&answer.reasons);
        let is_eliminated = !answer.formula.has(Features::QUANTIFIER);
        let connectives = connectives_for(self.settings.options.form);
        let reply = self.reply_term(answer.formula.into(), connectives, term)?;
        if let Reply::Text(text) = &reply {
            self.note_answer(is_eliminated, std::slice::from_ref(text));
        }
        Ok(reply)
    }

    /// z3's form has two formulas that contradict each other. cvc5's has a new name and a conjecture
    /// that the assertions imply.
    pub(super) fn get_interpolant(&mut self, command: &Tree, head: Expr, last: Expr) -> Outcome {
        let name = head.as_symbol().filter(|name| self.stack.scope.is_unknown(name));
        let mut builder = self.stack.builder(command);
        let (first, second) = match name {
            Some(_) => (self.stack.conjunction(), !builder.formula(last)?),
            None => (builder.formula(head)?, builder.formula(last)?),
        };
        drop(builder);
        let job = move |options: &_, budget: &_| interpolate(&first, &second, options, budget);
        let answer = self.compute(self.deadline(), job)?.map_err(|why| {
            let message = match (&why, name, self.stack.refusal()) {
                (NoInterpolant::Consistent, Some(_), Some(cause)) => {
                    format!("no interpolant was found: an assertion was refused: {cause}")
                }
                (NoInterpolant::Consistent, Some(_), None) => {
                    "there is no interpolant: the assertions do not imply the conjecture".into()
                }
                _ => why.to_string(),
            };
            command.root().error(Cause::State(message))
        })?;
        self.explain(&answer.reasons);
        let connectives = connectives_for(self.settings.options.form);
        Ok(match (self.reply_term(answer.formula.into(), connectives, last)?, name) {
            (Reply::Text(text), Some(name)) => {
                Reply::Text(format!("(define-fun {} () Bool {text})", Symbol(name)))
            }
            (reply, _) => reply,
        })
    }

    /// As in cvc5: for `exists`, a disjunct of the answer that the assertions allow, or `false` if
    /// they allow none. So a client that asserts the negation of each gets them all. For `forall`,
    /// the dual.
    pub(super) fn get_qe_disjunct(&mut self, command: &Tree, term: Expr) -> Outcome {
        let (deadline, formula) = (self.deadline(), self.stack.builder(command).formula(term)?);
        let universal = match formula.view() {
            View::Constant(_) => {
                term.items().first().and_then(|head| head.as_word()) == Some("forall")
            }
            view => matches!(view, View::Forall(..)),
        };
        let mut goal = Goal::new(formula);
        self.eliminate_goal(&mut goal, self.settings.options.form, deadline)?;
        self.explain(&goal.reasons);
        let answer = goal.formula.negate_if(universal);
        let allowed = Formula::and([answer.clone(), self.stack.conjunction()]);
        let disjunct = match self.decide(allowed, deadline)? {
            Verdict::Unsat => Formula::constant(false),
            Verdict::Unknown(_) => answer,
            Verdict::Sat(model) => {
                let mut disjuncts = answer.disjuncts().into_iter();
                disjuncts.find(|disjunct| model.holds(disjunct) == Some(true)).unwrap_or(answer)
            }
        };
        self.reply_term(disjunct.negate_if(universal).into(), goal.connectives, term)
    }

    pub(super) fn simplify(&mut self, command: &Tree, expr: Expr, options: &[Expr]) -> Outcome {
        let mut builder = self.stack.builder(command);
        let assumed = attributes(options)?.into_iter().filter(|(key, _)| key == "assuming");
        let mut typed = builder.term(expr)?;
        let assumed = assumed.map(|(_, assumption)| builder.formula(assumption));
        let assumption = Formula::and(assumed.collect::<Result<Vec<_>, _>>()?);
        drop(builder);
        if matches!(typed.term, Term::Bool(_)) || !assumption.is_true() {
            typed.term =
                self.compute(self.deadline(), move |options, budget| match typed.term {
                    Term::Bool(formula) => {
                        simplify_assuming(&formula, &assumption, options, budget).map(Term::Bool)
                    }
                    term => simplify_term_assuming(&term, &assumption, budget),
                })?;
        }
        self.reply_term(typed, connectives_for(self.settings.options.form), expr)
    }

    /// Naive elimination counts the conjuncts that a block repeats.
    fn count_as_written(&mut self, blocks: &[Block]) {
        let written = blocks.iter().map(|block| (&block.vars[..], &block.conjuncts[..]));
        self.settings.options.repeats = Repeats::among(written).into();
    }

    fn explain(&mut self, reasons: &[String]) {
        reasons.iter().for_each(|reason| self.host.diagnose(reason));
    }

    fn reply_term(&mut self, term: Typed, connectives: Connectives, source: Expr) -> Outcome {
        let scope = &self.stack.scope;
        let is_large = matches!(&term.term, Term::Bool(formula) if is_large(formula));
        let text = self.workers.share(is_large, || print::term(&term, connectives, scope));
        if let Term::Bool(formula) = term.term {
            self.release(formula);
        }
        Ok(Reply::Text(text.map_err(|cause| source.error(cause))?))
    }

    /// A reply need not wait until its formula is freed.
    fn release(&self, answer: Formula) {
        if is_large(&answer) {
            self.workers.discard(answer);
        }
    }
}

fn is_large(answer: &Formula) -> bool {
    answer.children().len() >= LARGE_ANSWER
}

/// An answer can have many megabytes, so this allocates once, with room for the line end.
fn list(start: &str, [before, after]: [&str; 2], lines: &[String], end: &str) -> String {
    let middle = lines.iter().flat_map(|line| [before, line, after]);
    let pieces = [start].into_iter().chain(middle).chain([end]);
    let mut text = String::with_capacity(pieces.clone().map(str::len).sum::<usize>() + "\n".len());
    text.extend(pieces);
    text
}
