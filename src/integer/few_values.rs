//! An integer with few values, or with a short period, can be tried at each of them (Cooper 1972).

use std::ops::RangeInclusive;

use crate::algebra::Int;
use crate::budget::{Budget, Limited};
use crate::formula::{Definition, Features, Formula, Part, Poly, Relation, Term, Var, dependents};
use crate::limits;

/// All the values that some integers need be tried at. The result is long, but takes no search.
pub struct Expansion<'a> {
    body: &'a Formula,
    ranges: Vec<(&'a Var, RangeInclusive<i64>)>,
    cases: usize,
}

impl<'a> Expansion<'a> {
    /// `None` if there are too many, or if nothing is rounded, so that a search is quick.
    pub fn of(vars: &'a [Var], body: &'a Formula) -> Option<Self> {
        if !body.has(Features::COMPOUND) || vars.is_empty() || !vars.iter().all(Var::is_int) {
            return None;
        }
        let (mut ranges, mut cases) = (Vec::new(), 1);
        for var in vars {
            let range = constant_range(body, var).or_else(|| period(body, var))?;
            if range.clone().nth(limits::EXPANDED_VALUES.get() / cases).is_some() {
                return None;
            }
            cases *= range.clone().count().max(1);
            ranges.push((var, range));
        }
        Some(Expansion { body, ranges, cases })
    }

    /// What a search for a shorter result may cost first.
    pub fn search_fuel(&self) -> u64 {
        limits::TRY_FUEL.fuel() / 4 * (2 + self.cases.ilog2() as u64)
    }

    pub fn disjunction(&self, budget: &Budget) -> Limited<Formula> {
        let mut result = self.body.clone();
        for (var, range) in &self.ranges {
            let fuel = result.nodes().len() as u64;
            let cases =
                range.clone().map(|value| budget.spend(fuel).map(|()| at(&result, var, value)));
            result = Formula::or(cases.collect::<Limited<Vec<_>>>()?);
        }
        Ok(result)
    }
}

fn at(formula: &Formula, var: &Var, value: i64) -> Formula {
    formula.substitute([(var.clone(), Term::Number(Poly::constant(value)))])
}

/// One period of an integer that occurs only under `mod`.
fn period(body: &Formula, var: &Var) -> Option<RangeInclusive<i64>> {
    let mut period = Int::ONE;
    for part in dependents(body, std::slice::from_ref(var)) {
        let mut is_parent = false;
        part.each_child(&mut |child| is_parent |= matches!(child, Part::Var(v) if v == *var));
        if is_parent {
            let Definition::Mod(_, modulus) = part.as_var()?.definition() else { return None };
            period = period.lcm(modulus);
        }
    }
    Some(0..=period.to_i64()? - 1)
}

/// The variables that are left, and the cases of the others. Roundings that mix integers and reals
/// nest deeper with each elimination, so there a few cases are better than any search.
pub fn try_few_values(vars: &[Var], body: &Formula) -> (Vec<Var>, Formula) {
    let (mut rest, mut cases, mut count) = (Vec::new(), body.clone(), 1);
    let is_mixed = body.has(Features::REAL) && body.has(Features::COMPOUND);
    for var in vars {
        let range = if is_mixed && var.is_int() { constant_range(body, var) } else { None };
        match range.filter(|range| range.clone().nth(limits::FEW_CASES.get() / count).is_none()) {
            Some(range) => {
                count *= range.clone().count().max(1);
                cases = Formula::or(range.map(|value| at(&cases, var, value)));
            }
            None => rest.push(var.clone()),
        }
    }
    (rest, cases)
}

/// The values that the conjuncts on an integer alone allow, if they bound it on both sides.
fn constant_range(body: &Formula, var: &Var) -> Option<RangeInclusive<i64>> {
    let conjuncts = body.conjuncts();
    let limits = |wanted: Relation| {
        conjuncts.iter().filter_map(Formula::as_atom).filter_map(move |(poly, relation)| {
            let is_alone =
                matches!(poly.variable_terms(), [(term, _)] if term.as_var() == Some(var));
            (-poly.constant_term()).numerator().to_i64().filter(|_| is_alone && relation == wanted)
        })
    };
    Some(limits(Relation::Gt).max()?.checked_add(1)?..=limits(Relation::Le).min()?)
}
