//! Satisfiability without quantifiers. In nonlinear formulas, congruence and integrality are added
//! only as models violate them.

mod encoding;
mod equations;
mod flattening;
mod incremental;
mod program;
#[cfg(test)]
mod tests;
mod theories;

use self::encoding::Encoding;
use self::flattening::Flat;
pub use self::incremental::{Incremental, Standing};
use crate::algebra::{Int, Rat};
use crate::budget::{Budget, Limited, Row};
use crate::formula::{
    AuxiliaryKind, Features, Formula, Model, Poly, Relation, Rewriter, Sort, Term, Value, Var,
};
use crate::limits;
use crate::limits::methods;
use crate::nonlinear;
use crate::smt::Solver;

pub enum Verdict {
    /// The model has been checked against the formula.
    Sat(Model),
    Unsat,
    Unknown(String),
}

impl From<Option<Model>> for Verdict {
    fn from(model: Option<Model>) -> Verdict {
        model.map_or(Verdict::Unsat, Verdict::Sat)
    }
}

impl Verdict {
    /// Given whether the formula `holds` in the model, which a quantifier may leave open.
    fn of_checked(model: Model, holds: Option<bool>) -> Verdict {
        match holds {
            Some(true) => Verdict::Sat(model),
            Some(false) => Verdict::Unknown("the model that was found failed its check".into()),
            None => Verdict::Unknown("a quantifier could not be eliminated".into()),
        }
    }
}

/// Quantified parts count as unknowns, so with those only `Unsat` can be the verdict.
pub fn decide(formula: &Formula, budget: &Budget) -> Limited<Verdict> {
    if Incremental::accepts(formula) {
        let mut encoding = Encoding::default();
        encoding.assert(std::slice::from_ref(formula), budget)?;
        return encoding.check(&[], budget);
    }
    if formula.has(Features::NONLINEAR) && formula.has(Features::THEORY) {
        return theories::decide(formula, budget);
    }
    if formula.has(Features::NONLINEAR) {
        return decide_flattened(formula, budget);
    }
    let mut solver = Solver::assuming(formula);
    Ok(if solver.check(&[], budget)? { checked(solver.model(), formula) } else { Verdict::Unsat })
}

pub fn checked(model: Model, formula: &Formula) -> Verdict {
    let holds = model.holds(formula);
    Verdict::of_checked(model, holds)
}

/// The search for polynomials knows no functions, so congruence is added as its models violate it.
fn decide_flattened(formula: &Formula, budget: &Budget) -> Limited<Verdict> {
    let flat = Flat::new(formula);
    let mut solver = Solver::assuming(&flat.formula);
    let mut conjuncts = vec![flat.formula.clone()];
    loop {
        let candidate = decide_nonlinear(&Formula::and(conjuncts.clone()), &mut solver, budget)?;
        let Verdict::Sat(candidate) = candidate else { return Ok(candidate) };
        match flat.lift(candidate) {
            Ok(model) => return Ok(checked(model, formula)),
            Err(lemmas) => {
                lemmas.iter().for_each(|lemma| solver.assert(lemma));
                conjuncts.extend(lemmas);
            }
        }
    }
}

/// `solver` holds the same formula.
fn decide_nonlinear(formula: &Formula, solver: &mut Solver, budget: &Budget) -> Limited<Verdict> {
    match budget.attempt(&methods::ABSTRACTION, limits::TRY_FUEL.fuel(), |budget| {
        solver.check(&[], budget)
    })? {
        Some(false) => return Ok(Verdict::Unsat),
        Some(true) if solver.model().holds(formula) == Some(true) => {
            return Ok(Verdict::Sat(solver.model()));
        }
        _ => {}
    }
    let mut integers = formula.free_symbols();
    integers.retain(Var::is_int);
    if integers.is_empty() {
        return Ok(nonlinear::satisfy(formula, budget)?.into());
    }
    let (mut relaxation, mut rounds, mut patience) = (vec![relax(formula, &integers)], 0, 0);
    let branch = |budget: &Budget| {
        while rounds < limits::NONLINEAR_BRANCHES.get() {
            if let Some(verdict) = branch(formula, &integers, &mut relaxation, budget)? {
                return Ok(Some(verdict));
            }
            rounds += 1;
        }
        // The rivals might go on for ever, so they only get the turns that this wait lets them have.
        while patience < limits::LONG_TRY_FUEL.fuel() {
            budget.spend(limits::SHORT_TRY_FUEL.fuel())?;
            patience += limits::SHORT_TRY_FUEL.fuel();
        }
        Ok(Some(Verdict::Unknown("nonlinear integer arithmetic is incomplete".into())))
    };
    let (conjuncts, fuel) = (formula.conjuncts(), 2 * limits::CAD_TURN.fuel());
    let rivals = nonlinear::integer_rows(formula, &conjuncts, fuel / 2, Verdict::from);
    let table = [Row::new(&methods::RELAXATION, true, fuel, branch)].into_iter().chain(rivals);
    Ok(budget.schedule(4, table)?.0)
}

fn relaxed(integer: &Var) -> Var {
    integer.auxiliary(AuxiliaryKind::Scratch, Sort::Real)
}

/// Solves the relaxation, which `conjuncts` hold, and adds a branch for each integer that is not whole.
fn branch(
    formula: &Formula,
    integers: &[Var],
    conjuncts: &mut Vec<Formula>,
    budget: &Budget,
) -> Limited<Option<Verdict>> {
    let Some(mut model) = nonlinear::satisfy(&Formula::and(conjuncts.clone()), budget)? else {
        return Ok(Some(Verdict::Unsat));
    };
    let known = conjuncts.len();
    for var in integers {
        let Some(Value::Number(value)) = model.symbols.remove(&relaxed(var)) else { continue };
        let (floor, unknown) = (value.floor(), Poly::from(relaxed(var)));
        if !value.as_rational().is_some_and(Rat::is_integer) {
            let below = Formula::compare(&unknown, Relation::Le, &Poly::constant(floor.clone()));
            let above =
                Formula::compare(&unknown, Relation::Ge, &Poly::constant(&floor + Int::ONE));
            conjuncts.push(Formula::or([below, above]));
        }
        model.symbols.insert(var.clone(), Rat::from(floor).into());
    }
    let is_whole = conjuncts.len() == known || model.holds(formula) == Some(true);
    Ok(is_whole.then_some(Verdict::Sat(model)))
}

/// The formula over real copies of the `integers`. It has every model of the original, and between
/// integer points each bound is as tight as it can be.
fn relax(formula: &Formula, integers: &[Var]) -> Formula {
    let mut copies = Rewriter::default();
    integers.iter().for_each(|var| copies.replace_var(var.clone(), Term::from(relaxed(var))));
    let mut gaps = Vec::new();
    let relaxation = formula.map_atoms(|atom| {
        if let Some((poly, Relation::Le)) = atom.as_atom().filter(|(poly, _)| poly.is_integral()) {
            let next = copies.poly(poly) - Poly::constant(1);
            gaps.push(Formula::or([copies.formula(atom), Formula::atom(next, Relation::Ge)]));
        }
        copies.formula(atom)
    });
    Formula::and(gaps.into_iter().chain([relaxation]))
}

/// A formula over Boolean and numeric symbols alone, which has a model for the same values of those
/// in `formula` as that does. It has no quantifier.
pub fn without_functions(formula: &Formula, budget: &Budget) -> Limited<Formula> {
    debug_assert!(!formula.has(Features::QUANTIFIER));
    Flat::new(formula).with_congruence(budget)
}
