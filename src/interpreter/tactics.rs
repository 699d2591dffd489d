//! z3's tactic language. Every tactic here gives one goal, equivalent to the one it got.

use std::time::{Duration, Instant};

use super::commands::attributes;
use super::settings::time_limit;
use super::{Failure, Halt, Host, Interpreter};
use crate::eliminate::{Form, Options, Verdict, eliminate, simplify};
use crate::formula::Formula;
use crate::formula::lift_ites;
use crate::smtlib::print::Connectives;
use crate::smtlib::{Cause, Error, Expr, limits};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Step {
    Eliminate,
    Solve,
    Simplify,
    NegationNormal,
    Clauses,
    BlastTermIte,
    Skip,
    Fail,
    FailIfUndecided,
}

#[rustfmt::skip]
const STEPS: &[(Step, &[&str])] = &[
    (Step::Eliminate, &["qe", "qe2", "qe_rec", "qe-light", "qe-lite", "qsat", "nlqsat"]),
    (Step::Solve, &[
        "default", "smt", "psmt", "sat", "nlsat", "lia", "lira", "lra", "nra", "qfidl", "qflia",
        "qflra", "qfnia", "qfnra", "qfnra-nlsat", "qfuf", "auflia", "auflira", "aufnira", "uflra",
        "ufnia",
    ]),
    (Step::Simplify, &[
        "simplify", "ctx-simplify", "ctx-solver-simplify", "dom-simplify", "propagate-values",
        "propagate-values2", "propagate-ineqs", "unit-subsume-simplify", "solver-subsumption",
        "solve-eqs", "aig", "factor", "purify-arith", "elim-uncnstr", "elim-uncnstr2", "der",
        "distribute-forall", "macro-finder", "normalize-bounds", "symmetry-reduce",
    ]),
    (Step::NegationNormal, &["nnf", "snf"]),
    (Step::Clauses, &["tseitin-cnf", "tseitin-cnf-core"]),
    (Step::BlastTermIte, &["blast-term-ite", "elim-term-ite", "cofactor-term-ite"]),
    (Step::Skip, &["skip"]),
    (Step::Fail, &["fail"]),
    (Step::FailIfUndecided, &["fail-if-undecided"]),
];

pub enum Tactic {
    Step(Step),
    Then(Vec<Tactic>),
    OrElse(Vec<Tactic>),
    TryFor(Box<Tactic>, Duration),
}

impl Tactic {
    /// `options` are the attributes that follow the tactic in its command.
    pub fn read(expr: Expr, options: &[Expr]) -> Result<Tactic, Error> {
        Tactic::read_at(expr, 0)?.with_parameters(options)
    }

    fn read_at(expr: Expr, depth: usize) -> Result<Tactic, Error> {
        if depth > limits::SHALLOW_DEPTH {
            let message = format!("a tactic may nest {} deep", limits::SHALLOW_DEPTH);
            return Err(expr.error(Cause::Limit(message)));
        }
        let unknown =
            |name: Expr| name.error(Cause::Name(format!("invalid tactic, unknown tactic {name}")));
        if let Some(name) = expr.as_symbol() {
            let step = STEPS.iter().find(|(_, names)| names.contains(&name));
            return step.map(|(step, _)| Tactic::Step(*step)).ok_or_else(|| unknown(expr));
        }
        let items = expr.items();
        let (&head, rest) = items.split_first().ok_or_else(|| expr.expected("a tactic"))?;
        let inner = |expr: &Expr| Tactic::read_at(*expr, depth + 1);
        let all = || rest.iter().map(inner).collect::<Result<Vec<_>, _>>();
        match (head.symbol()?, rest) {
            ("then" | "and-then" | "par-then", [_, ..]) => all().map(Tactic::Then),
            ("or-else" | "par-or" | "par", [_, ..]) => all().map(Tactic::OrElse),
            ("try-for", [tactic, time]) => Ok(inner(tactic)?.within(time.count()?)),
            // Every step gives its final result at once, so one round is enough.
            ("repeat", [tactic]) => inner(tactic),
            ("repeat", [tactic, rounds]) => rounds.count().and_then(|_| inner(tactic)),
            ("using-params" | "!" | "with", [tactic, rest @ ..]) => {
                inner(tactic)?.with_parameters(rest)
            }
            ("try-for", _) => Err(expr.expected("(try-for tactic milliseconds)")),
            ("then" | "and-then" | "par-then" | "or-else" | "par-or" | "par" | "repeat", _)
            | ("using-params" | "!" | "with", _) => {
                Err(expr.expected(&format!("({head} tactic ...)")))
            }
            _ => Err(unknown(head)),
        }
    }

    fn within(self, milliseconds: u64) -> Tactic {
        match time_limit(milliseconds) {
            Some(time) => Tactic::TryFor(Box::new(self), time),
            None => self,
        }
    }

    /// All parameters but `:timeout` tune z3 alone.
    fn with_parameters(self, parameters: &[Expr]) -> Result<Tactic, Error> {
        match attributes(parameters)?.iter().rfind(|(name, _)| name == "timeout") {
            Some((_, time)) => Ok(self.within(time.count()?)),
            None => Ok(self),
        }
    }
}

/// How far a goal is known to have come, so that no step is done twice.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Polish {
    None,
    Simplified,
    Eliminated,
}

#[derive(Clone)]
pub struct Goal {
    pub formula: Formula,
    pub connectives: Connectives,
    /// Why quantifiers had to stay.
    pub reasons: Vec<String>,
    /// The number of steps applied, which z3 reports.
    pub depth: usize,
    polish: Polish,
}

impl Goal {
    pub fn new(formula: Formula) -> Goal {
        Goal {
            formula,
            connectives: Connectives::Any,
            reasons: Vec::new(),
            depth: 0,
            polish: Polish::None,
        }
    }
}

/// The connectives that an answer of this form is written with.
pub fn connectives_for(form: Form) -> Connectives {
    if form == Form::Smallest { Connectives::Any } else { Connectives::NegationNormal }
}

impl<H: Host> Interpreter<H> {
    /// Follows the combinators, and leaves each step to `perform`.
    fn follow<S: Clone>(
        &mut self,
        tactic: &Tactic,
        state: S,
        deadline: Option<Instant>,
        perform: &mut impl FnMut(&mut Self, Step, S, Option<Instant>) -> Result<S, Failure>,
    ) -> Result<S, Failure> {
        match tactic {
            Tactic::Step(Step::Skip) => Ok(state),
            Tactic::Step(Step::Fail) => Err(Failure::Tactic("fail tactic".into())),
            Tactic::Step(step) => perform(self, *step, state, deadline),
            Tactic::Then(parts) => parts
                .iter()
                .try_fold(state, |state, part| self.follow(part, state, deadline, perform)),
            Tactic::OrElse(choices) => {
                let (last, others) = choices.split_last().expect("there is a choice");
                for choice in others {
                    let outcome = self.follow(choice, state.clone(), deadline, perform);
                    if outcome.is_ok()
                        || deadline.is_some_and(|deadline| deadline <= Instant::now())
                    {
                        return outcome;
                    }
                }
                self.follow(last, state, deadline, perform)
            }
            Tactic::TryFor(tactic, time) => {
                let soonest = deadline.into_iter().chain(Instant::now().checked_add(*time)).min();
                self.follow(tactic, state, soonest, perform)
            }
        }
    }

    pub(super) fn transform(&mut self, tactic: &Tactic, goal: Goal) -> Result<Goal, Failure> {
        let outcome = self.follow(tactic, goal, self.deadline(), &mut Self::perform);
        outcome.map_err(|failure| match failure {
            Failure::Halt(halt) => Failure::Tactic(halt.to_string()),
            other => other,
        })
    }

    /// For `check-sat-using`. No step changes the verdict, so only those that could find it run.
    pub(super) fn solve(&mut self, tactic: &Tactic, formula: &Formula) -> Result<Verdict, Failure> {
        let (deadline, mut verdict) = (self.deadline(), None);
        self.follow(tactic, (), deadline, &mut |this, step, (), deadline| {
            if verdict.is_none() && matches!(step, Step::Eliminate | Step::Solve) {
                verdict = Some(this.decide(formula.clone(), deadline)?);
            }
            Ok(())
        })?;
        Ok(verdict.map_or_else(|| self.decide(formula.clone(), deadline), Ok)?)
    }

    fn perform(
        &mut self,
        step: Step,
        mut goal: Goal,
        deadline: Option<Instant>,
    ) -> Result<Goal, Failure> {
        let formula = goal.formula.clone();
        match step {
            Step::Eliminate if goal.polish < Polish::Eliminated => {
                self.eliminate_goal(&mut goal, self.settings.options.form, deadline)?;
            }
            Step::Clauses => self.eliminate_goal(&mut goal, Form::Cnf, deadline)?,
            Step::Simplify if goal.polish < Polish::Simplified => {
                let job = move |options: &_, budget: &_| simplify(&formula, options, budget);
                (goal.formula, goal.polish) = (self.compute(deadline, job)?, Polish::Simplified);
            }
            Step::BlastTermIte => {
                let flat = self.compute(deadline, move |_, budget| lift_ites(&formula, budget))?;
                if flat != goal.formula {
                    (goal.formula, goal.polish) = (flat, Polish::None);
                }
            }
            Step::NegationNormal => goal.connectives = Connectives::NegationNormal,
            // A satisfiable goal stays, since `true` would not be equivalent.
            Step::Solve => {
                if let Verdict::Unsat = self.decide(formula, deadline)? {
                    (goal.formula, goal.reasons) = (Formula::constant(false), Vec::new());
                }
            }
            Step::FailIfUndecided if !formula.is_true() && !formula.is_false() => {
                return Err(Failure::Tactic("undecided".into()));
            }
            _ => {}
        }
        goal.depth += 1;
        Ok(goal)
    }

    pub(super) fn eliminate_goal(
        &mut self,
        goal: &mut Goal,
        form: Form,
        deadline: Option<Instant>,
    ) -> Result<(), Halt> {
        let formula = goal.formula.clone();
        let answer = self.compute(deadline, move |options, budget| {
            eliminate(&formula, &Options { form, ..options.clone() }, budget)
        })?;
        (goal.formula, goal.reasons, goal.polish) =
            (answer.formula, answer.reasons, Polish::Eliminated);
        if form != Form::Smallest {
            goal.connectives = Connectives::NegationNormal;
        }
        Ok(())
    }
}
