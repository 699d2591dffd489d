//! Makes results small, with the simplifier that their theory needs.

mod conditions;
mod equations;

use self::conditions::with_plain_conditions;
use self::equations::{with_bounds_joined, with_domains_listed, with_equations, with_values};
use super::options::{Form, Options};
use super::prepare::{clearing, products};
use crate::budget::{Budget, Limited};
use crate::formula::{Features, Formula, Junction, Part, lift_extrema, lift_ites};
use crate::limits::{self, methods};
use crate::nonlinear;
use crate::smt::{self, Effort};
use crate::theories;
use crate::trace;

type Lifting = fn(&Formula, &Budget) -> Limited<Formula>;

/// A result, and whether its engine has already minimised it.
#[derive(Clone)]
pub struct Draft {
    pub formula: Formula,
    pub is_minimal: bool,
}

impl From<Formula> for Draft {
    fn from(formula: Formula) -> Draft {
        Draft { formula, is_minimal: false }
    }
}

impl Draft {
    pub fn minimized(self, budget: &Budget) -> Limited<Draft> {
        let formula = if self.is_minimal { self.formula } else { minimize(&self.formula, budget)? };
        Ok(Draft { formula, is_minimal: true })
    }
}

/// The answer, in the form that `options` ask for.
pub fn finish(draft: Draft, options: &Options, budget: &Budget) -> Limited<Formula> {
    let size = |formula: &Formula| format!("minimise: size {}", smt::size(formula));
    let end = |result: &Limited<Draft>| {
        result.as_ref().map_or("minimise: stopped".into(), |r| size(&r.formula))
    };
    let formula =
        trace::span(|| size(&draft.formula), || draft.clone().minimized(budget), end)?.formula;
    let formula = smt::without_small_terms(smt::without_real_floors(formula, budget)?, budget)?;
    match options.form {
        Form::Smallest => Ok(formula),
        Form::Dnf => smt::normal_form(&formula, Junction::Or, budget),
        Form::Cnf => smt::normal_form(&formula, Junction::And, budget),
    }
}

/// A term `ite` hides atoms from the simplifier, so it is lifted out where that ends up smaller.
fn minimize(formula: &Formula, budget: &Budget) -> Limited<Formula> {
    let thorough =
        |formula: &Formula| shrink(formula, &Formula::constant(true), Effort::Thorough, budget);
    let simple = thorough(&with_plain_conditions(&with_values(formula), budget)?)?;
    let mut best = simple.clone();
    let fuel = limits::LIFTING_FUEL.fuel() * smt::size(&simple) as u64;
    for (method, lift) in
        [(&methods::LIFT_EXTREMA, lift_extrema as Lifting), (&methods::LIFT_ITES, lift_ites)]
    {
        if best.has(Features::TERM_ITE)
            && let Some(lifted) = budget.attempt(method, fuel, |budget| lift(&simple, budget))?
            && lifted != simple
        {
            // Most long liftings only get longer, and a quick try shows that.
            let (mut rival, long) = (lifted, limits::LONG_FORMULA.get());
            let is_short = smt::size(&rival) < long;
            if !is_short {
                rival = shrink(&rival, &Formula::constant(true), Effort::Quick, budget)?;
            }
            if is_short || 2 * smt::size(&rival) < smt::size(&best) + long {
                rival = thorough(&rival)?;
            }
            best = smaller(best, rival);
        }
    }
    if let Some(rival) = with_domains_listed(&best, budget)? {
        best = smaller(best, thorough(&rival)?);
    }
    for theory in theories::ALL.iter().filter(|theory| formula.has(theory.feature())) {
        let polished = theory.polish(&best, budget)?;
        if polished != best {
            best = std::cmp::min_by_key(best, thorough(&polished)?, smt::size);
        }
    }
    if best.has(Features::NONLINEAR) && best.has(Features::INTEGER) {
        let solve = |budget: &Budget| products::without_lone_powers(&best, budget);
        let solved = budget.attempt(&methods::INTEGER_BOUNDS, limits::TRY_FUEL.fuel(), solve)?;
        if let Some(solved) = solved.filter(|solved| *solved != best) {
            best = std::cmp::min_by_key(thorough(&solved)?, best, smt::size);
        }
    }
    if let Some(rival) = with_equations(&best, budget)? {
        best = std::cmp::min_by_key(best, thorough(&rival)?, smt::size);
    }
    if clearing::count(&best) > 0 && !best.has(Features::QUANTIFIER) {
        let clear = |budget: &Budget| {
            shrink(
                &clearing::clear(&best, budget)?,
                &Formula::constant(true),
                Effort::Quick,
                budget,
            )
        };
        // To be rid of a quotient or a root is worth two atoms.
        let cost = |own: &Formula| smt::size(own) + 2 * smt::ATOM_WEIGHT * clearing::count(own);
        let cleared =
            budget.attempt(&methods::CLEAR_DENOMINATORS, limits::TRY_FUEL.fuel(), clear)?;
        if let Some(cleared) =
            cleared.filter(|own| cost(own) < cost(&best) + limits::LONG_FORMULA.get())
        {
            best = std::cmp::min_by_key(best, thorough(&cleared)?, cost);
        }
    }
    Ok(with_bounds_joined(&best))
}

/// A reader takes in each distinct atom anew, so fewer of them are worth half as much size again.
fn smaller(best: Formula, rival: Formula) -> Formula {
    let atoms = |formula: &Formula| {
        let formulas = formula.nodes().into_iter().filter_map(Part::into_formula);
        formulas.filter(|own| own.as_atom().is_some()).count()
    };
    let [old, new] = [&best, &rival].map(smt::size);
    if new < old || 2 * new <= 3 * old && atoms(&rival) < atoms(&best) { rival } else { best }
}

/// Simplifies in the theory that the formula needs.
pub fn shrink(
    formula: &Formula,
    context: &Formula,
    effort: Effort,
    budget: &Budget,
) -> Limited<Formula> {
    let simple = smt::simplify(formula, context, effort, budget)?;
    if simple.has(Features::NONLINEAR) && effort == Effort::Thorough {
        return nonlinear::simplify(&simple, context, budget);
    }
    Ok(simple)
}
