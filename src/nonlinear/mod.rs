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
mod polys;
mod project;
mod range;
mod satisfy;
mod separable;
mod simplifier;
mod step;
mod substitution;
mod symmetry;
mod system;
#[cfg(test)]
mod tests;
mod unknowns;

pub use cad::{Brown, Prefix, Quantifier};
pub use numeric::{integer_ranges, integer_rows};
pub use polys::{factorise, leading_coefficient};

use cad::{Decomposition, PrenexFormula};
use separable::Chain;
use system::System;
use unknowns::Unknowns;

use crate::budget::{Budget, Limited, Resume, Stop};
use crate::formula::{Formula, Model, Sort, Value, Var, View};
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

/// A body in fewer of `vars` that has a witness wherever `body` does, if a symmetry gives one.
pub fn fix_symmetries(vars: &[Var], body: &Formula, budget: &Budget) -> Limited<Option<Formula>> {
    let mut unknowns = Unknowns::default();
    let vars: Vec<_> = vars.iter().filter(|var| *var.sort() == Sort::Real).cloned().collect();
    let body = unknowns.formula(body);
    let fix = |budget: &Budget| symmetry::fix(&vars, &body, false, budget);
    let cases = budget.attempt(&methods::SYMMETRY, limits::TRY_FUEL.fuel(), fix)?.flatten();
    Ok(cases.map(|cases| unknowns.restore(&Formula::or(cases))))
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
        let Some((vars, body)) = self.lone_block() else { return self.cover(budget) };
        Ok(self.answer(project::project(vars, &body, &self.problem.context, budget)?))
    }

    /// Elimination along a chain of partial sums and products, if it is a lone block that has one.
    pub fn along_chain(&self, budget: &Budget) -> Limited<Option<impl Resume<Formula>>> {
        let Some((vars, body)) = self.lone_block() else { return Ok(None) };
        let find = |budget: &Budget| Chain::find(vars, &body, budget);
        let chain = budget.attempt(&methods::SEPARABLE, limits::TRY_FUEL.fuel(), find)?;
        Ok(chain.flatten().map(|mut chain| {
            move |budget: &Budget| Ok(Some(self.answer(chain.eliminate(budget)?)))
        }))
    }

    /// Elimination by counting roots, if it is a lone block with many free variables.
    pub fn by_root_counts(&self) -> Option<impl Resume<Formula>> {
        let (vars, body) = self.lone_block()?;
        let free = body.free_symbols().iter().filter(|symbol| !vars.contains(symbol)).count();
        let mut system = System::new(vars, &body, &self.problem.context, system::classify);
        let count = move |budget: &Budget| {
            let (fuel, mut work) = (limits::LONG_TRY_FUEL.fuel(), |b: &Budget| system.eliminate(b));
            let found = match budget.is_metered() {
                true => work(budget)?,
                // Left alone, it has outlasted methods that were too large, and is likely to be so too.
                false => {
                    budget.attempt(&methods::ROOT_COUNTING, fuel, work)?.ok_or(Stop::TooLarge)?
                }
            };
            Ok(Some(self.answer(found)))
        };
        (free > project::PLANE).then_some(count)
    }

    /// The variables of the only block, and its body as that of an existential one.
    fn lone_block(&self) -> Option<(&[Var], Formula)> {
        let [(quantifier, vars)] = self.problem.prefix.as_slice() else { return None };
        Some((vars, self.problem.body.clone().negate_if(*quantifier == Quantifier::Forall)))
    }

    /// The answer, from the projection of [`Prenex::lone_block`].
    fn answer(&self, projection: Formula) -> Formula {
        self.unknowns.restore(&projection.negate_if(self.problem.prefix[0].0 == Quantifier::Forall))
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
