//! Nonlinear real arithmetic: projection, simplification and satisfiability.
//!
//! Each variable counts as a real or Boolean unknown, whatever term it stands for, and so does a
//! quantified part of a formula.

mod bernstein;
mod binomial;
mod cad;
mod facts;
mod minimize;
mod numeric;
mod project;
mod range;
mod satisfy;
mod simplifier;
mod step;
mod substitution;
#[cfg(test)]
mod tests;
mod unknowns;

pub use cad::{Brown, Prefix, Quantifier};
pub use numeric::{integer_ranges, integer_rows};

use cad::{Decomposition, PrenexFormula};
use unknowns::Unknowns;

use crate::budget::{Budget, Limited};
use crate::formula::{Formula, Model, Value, Var, View};
use crate::hash::Set;
use crate::limits::{self, methods};

/// A small equivalent of `exists vars. body`, wherever `context` holds. `vars` are real or Boolean,
/// occur in no compound term, and not in `context`.
pub fn project(
    vars: &[Var],
    body: &Formula,
    context: &Formula,
    budget: &Budget,
) -> Limited<Formula> {
    if let Some(answer) = budget
        .attempt(&methods::LOGARITHMS, u64::MAX, |b| binomial::project(vars, body, context, b))?
        .flatten()
    {
        return Ok(answer);
    }
    project_by_signs(vars, body, context, budget)
}

fn project_by_signs(
    vars: &[Var],
    body: &Formula,
    context: &Formula,
    budget: &Budget,
) -> Limited<Formula> {
    let mut unknowns = Unknowns::default();
    let vars: Vec<_> = vars.iter().map(|var| unknowns.var(var)).collect();
    let [body, context] = [body, context].map(|formula| unknowns.formula(formula));
    Ok(unknowns.restore(&project::project(&vars, &body, &context, budget)?))
}

/// An equivalent wherever `context` holds, with no more atoms.
pub fn simplify(formula: &Formula, context: &Formula, budget: &Budget) -> Limited<Formula> {
    if let Some(simple) = budget
        .attempt(&methods::LOGARITHMS, u64::MAX, |b| binomial::project(&[], formula, context, b))?
        .flatten()
    {
        return Ok(simple);
    }
    let mut unknowns = Unknowns::default();
    let [formula, context] = [formula, context].map(|formula| unknowns.formula(formula));
    Ok(unknowns.restore(&minimize::minimize(
        &formula,
        &context,
        limits::ANSWER_FUEL.fuel(),
        budget,
    )?))
}

/// A model of a formula over real and Boolean symbols, if it has one.
pub fn satisfy(formula: &Formula, budget: &Budget) -> Limited<Option<Model>> {
    let mut unknowns = Unknowns::default();
    let Some(model) = satisfy::satisfy(&unknowns.formula(formula), budget)? else {
        return Ok(None);
    };
    let symbols = model.symbols.into_iter().map(|(var, value)| {
        match (unknowns.proposition(&var).map(Formula::view), value) {
            (Some(View::Boolean(var, _)), Value::Number(number)) => {
                (var.clone(), Value::Bool(number.sign().is_gt()))
            }
            (_, value) => (var, value),
        }
    });
    Ok(Some(Model { symbols: symbols.collect(), ..Model::default() }))
}

/// A formula with all its quantifiers in front, for one decomposition of all its variables.
pub struct Prenex {
    problem: PrenexFormula,
    unknowns: Unknowns,
}

impl Prenex {
    /// An answer need only be right where `context` holds.
    pub fn new(mut prefix: Prefix, body: &Formula, context: Option<&Formula>) -> Prenex {
        let mut unknowns = Unknowns::default();
        prefix.iter_mut().flat_map(|(_, vars)| vars).for_each(|var| *var = unknowns.var(var));
        let problem = PrenexFormula {
            prefix,
            body: unknowns.formula(body),
            context: context.map_or(Formula::constant(true), |context| unknowns.formula(context)),
        };
        Prenex { problem, unknowns }
    }

    /// By coverings alone, in a few variable orders.
    pub fn cover(&self, budget: &Budget) -> Limited<Formula> {
        Ok(self.unknowns.restore(&self.problem.solve(budget)?))
    }

    /// Decides a closed formula with one block as `check-sat` would.
    pub fn search(&self, budget: &Budget) -> Limited<Option<Formula>> {
        let [(quantifier, _)] = self.problem.prefix.as_slice() else { return Ok(None) };
        let is_universal = *quantifier == Quantifier::Forall;
        let model = satisfy::satisfy(&self.problem.body.clone().negate_if(is_universal), budget)?;
        Ok(Some(Formula::constant(model.is_some() != is_universal)))
    }

    /// Takes a lone block as one bag, and otherwise covers.
    pub fn eliminate(&self, budget: &Budget) -> Limited<Formula> {
        let [(quantifier, vars)] = self.problem.prefix.as_slice() else {
            return self.cover(budget);
        };
        let is_universal = *quantifier == Quantifier::Forall;
        let body = self.problem.body.clone().negate_if(is_universal);
        let answer = project::project(vars, &body, &self.problem.context, budget)?;
        Ok(self.unknowns.restore(&answer.negate_if(is_universal)))
    }

    /// Projects every polynomial, from the last variable of the prefix to the first, and lifts.
    pub fn decompose(&self, budget: &Budget) -> Limited<Formula> {
        let mut order = self.problem.order(1, budget)?;
        let occurring: Set<Var> = order.iter().cloned().collect();
        let bound = self.problem.prefix.iter().flat_map(|(_, vars)| vars);
        let bound: Vec<_> = bound.filter(|var| occurring.contains(*var)).cloned().collect();
        order.splice(order.len() - bound.len().., bound);
        let mut decomposition =
            Decomposition::new(&self.problem, &order, budget)?.global(budget)?;
        Ok(self.unknowns.restore(&decomposition.solve(budget)?))
    }
}
