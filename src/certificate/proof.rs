//! Derives each block of a problem, and writes its steps as claims for the solver.

use super::CHECK;
use super::problem::{Block, Names, Problem, name_of};
use crate::budget::{Budget, Limited};
use crate::eliminate::{Options, eliminate};
use crate::formula::{Features, Formula, Rewriter, Sort, Term, Var};
use crate::hash::Map;
use crate::smtlib::print::{self, Connectives, Symbol};
use crate::smtlib::{Scope, Typed};
use crate::witness::{Derivation, Output, Step, derive, has_root};

struct Writer<'a> {
    text: String,
    names: Names,
    /// For each variable that has a witness, the equation between the two.
    equations: Map<Var, String>,
    /// How many steps and messages are written.
    steps: usize,
    messages: usize,
    budget: &'a Budget,
}

impl Problem {
    /// This problem's part of a certificate. If there is none, the budget's refusal says why.
    pub fn prove(self, budget: &Budget) -> Limited<String> {
        let (mut answers, mut solved) = (Rewriter::default(), Vec::new());
        let mut writer = Writer {
            text: format!("; The reply to {}.\n(push 1)\n{}", self.title, self.declarations),
            names: self.names,
            equations: Map::default(),
            steps: 0,
            messages: 0,
            budget,
        };
        for (place, block) in self.blocks.iter().enumerate() {
            let conjuncts: Vec<_> = block.conjuncts.iter().map(|c| answers.formula(&c.1)).collect();
            let answer = if place + 1 == self.blocks.len() {
                self.answer.clone()
            } else {
                let answer = Term::Bool(inner_answer(block, &conjuncts, budget)?);
                answers.replace_var(block.answer.clone(), answer.clone());
                writer.term(answer, &Sort::Bool)?
            };
            solved.push((
                block,
                answer,
                derive(&block.vars, conjuncts, Output::Certificate, budget)?,
            ));
        }
        writer.text +=
            "; Each answer precedes its block's variables, and each witness its variable.\n";
        for (block, answer, derivation) in solved.iter().rev() {
            writer.declare(block, answer, derivation)?;
        }
        writer.text += "; The problem, with each inner block replaced by its answer.\n";
        writer.text += &self.definitions;
        for (place, (block, _, derivation)) in solved.iter().enumerate() {
            let assumption = self.assumption.as_deref().filter(|_| place + 1 == solved.len());
            writer.block(block, derivation, assumption)?;
        }
        Ok(writer.text + "(pop 1)\n")
    }
}

fn inner_answer(block: &Block, conjuncts: &[Formula], budget: &Budget) -> Limited<Formula> {
    let formula = Formula::exists(block.vars.clone(), Formula::and(conjuncts.iter().cloned()));
    let answer = eliminate(&formula, &Options::default(), budget)?;
    if answer.formula.has(Features::QUANTIFIER) {
        let why = answer.reasons.into_iter().next().unwrap_or("a quantifier stays".into());
        return Err(budget.refuse(format!("in an inner block, {why}")));
    }
    Ok(answer.formula.negate_if(block.is_universal))
}

fn conjunction(parts: &[&str]) -> String {
    match parts {
        [] => "true".into(),
        [only] => only.to_string(),
        _ => format!("(and {})", parts.join(" ")),
    }
}

impl Writer<'_> {
    fn term(&self, term: Term, sort: &Sort) -> Limited<String> {
        let typed = Typed { sort: sort.clone(), term };
        let text = print::term(&typed, Connectives::Any, &Scope::default());
        let text = text.map_err(|cause| self.budget.refuse(cause.to_string()))?;
        self.budget.spend(1 + text.len() as u64 / 16).map(|()| text)
    }

    /// Gives the name that the definition has got.
    fn define(&mut self, base: &str, sort: &Sort, body: &str) -> String {
        let name = Symbol(&self.names.fresh(base)).to_string();
        self.text += &format!("(define-fun {name} () {sort} {body})\n");
        name
    }

    /// The order makes the solver itself refuse an answer with a bound variable, or a cyclic witness.
    fn declare(&mut self, block: &Block, answer: &str, derivation: &Derivation) -> Limited<()> {
        self.text += &format!("(define-fun {} () Bool {answer})\n", name_of(&block.answer));
        let declaration = |var: &Var| format!("(declare-const {} {})\n", name_of(var), var.sort());
        let definitions = derivation.definitions();
        let mut unconstrained: std::collections::BTreeSet<_> = block.vars.iter().collect();
        definitions.iter().for_each(|(var, _)| _ = unconstrained.remove(var));
        self.text.extend(unconstrained.into_iter().map(declaration));
        for (var, term) in definitions {
            let name = var.name().unwrap_or_default();
            if has_root(&term) {
                let why = format!("the witness for {name} has a root, which SMT-LIB lacks");
                return Err(self.budget.refuse(why));
            }
            let term = self.term(term, var.sort())?;
            let witness = self.define(&format!("{name}.witness"), var.sort(), &term);
            self.text += &declaration(&var);
            self.equations.insert(var.clone(), format!("(= {} {witness})", name_of(&var)));
        }
        Ok(())
    }

    /// Defines an implication, and checks it with the help of the `lemmas`. Gives its name.
    fn claim(&mut self, base: &str, premises: &[&str], goals: &[&str], lemmas: &[&str]) -> String {
        let implication = format!("(=> {} {})", conjunction(premises), conjunction(goals));
        let name = self.define(base, &Sort::Bool, &implication);
        self.text += "(push 1) ";
        if !lemmas.is_empty() {
            self.text += &format!("(assert {}) ", conjunction(lemmas));
        }
        self.text += &format!("(assert (not {name})) {CHECK}\n");
        name
    }

    fn equations_of<'v>(&self, definitions: impl Iterator<Item = &'v Var>) -> Vec<String> {
        definitions.filter_map(|var| self.equations.get(var)).cloned().collect()
    }

    /// Both directions of a step, whose conjuncts have these `names`.
    fn step(
        &mut self,
        step: &Step,
        names: &[String],
        assumed: &[&str],
        made: &[&str],
    ) -> [String; 2] {
        self.steps += 1;
        let used: Vec<_> = step.used.iter().map(|&place| &*names[place]).collect();
        let equations = self.equations_of(step.definitions.iter().map(|(var, _)| var));
        let up = self.claim(&format!("up{}", self.steps), &[assumed, &used].concat(), made, &[]);
        let premises = [assumed, made, &borrowed(&equations)].concat();
        [up, self.claim(&format!("down{}", self.steps), &premises, &used, &[])]
    }

    fn block(
        &mut self,
        block: &Block,
        derivation: &Derivation,
        assumption: Option<&str>,
    ) -> Limited<()> {
        let signed =
            |name: &str| if block.is_universal { format!("(not {name})") } else { name.into() };
        let (body, answer) = (signed(&block.body), signed(&name_of(&block.answer)));
        self.text += &format!("; From {body} to {answer}, and back.\n");
        let mut names: Vec<_> = block.conjuncts.iter().map(|(text, _)| text.clone()).collect();
        let mut claims = Vec::new();
        for step in &derivation.steps {
            debug_assert_eq!(step.made.start, names.len());
            for conjunct in &derivation.conjuncts[step.made.clone()] {
                self.messages += 1;
                let text = self.term(Term::Bool(conjunct.clone()), &Sort::Bool)?;
                names.push(self.define(&format!("message{}", self.messages), &Sort::Bool, &text));
            }
            let assumed: Vec<_> = step.assumed.iter().map(|&place| &*names[place]).collect();
            claims.push(self.step(step, &names, &assumed, &borrowed(&names[step.made.clone()])));
        }
        let assumed = Vec::from_iter(assumption);
        claims.push(self.step(&derivation.last, &names, &assumed, &[&answer]));
        let [ups, downs] = [0, 1].map(|way| Vec::from_iter(claims.iter().map(|both| &*both[way])));
        self.claim(&format!("{}.up", block.body), &[&body], &[&answer], &ups);
        let equations = self.equations_of(block.vars.iter());
        let premises = [&assumed[..], &[&answer], &borrowed(&equations)].concat();
        self.claim(&format!("{}.down", block.body), &premises, &[&body], &downs);
        Ok(())
    }
}

fn borrowed(texts: &[String]) -> Vec<&str> {
    texts.iter().map(String::as_str).collect()
}
