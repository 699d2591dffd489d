//! Eliminates one variable, and rebuilds only the nodes that depend on it.
//!
//! An equation gives the variable's value, also where each branch of an `ite` has one. A case of a
//! disjunction that has one is taken apart from the others. Test points are the last resort, as in
//! Dolzmann's structural elimination sets (2000).

use std::cmp::Reverse;

use super::piecewise::at_least_value;
use super::{Projection, any};
use crate::budget::{Budget, Limited, Stop};
use crate::eliminate::prepare::equations::solve_exactly;
use crate::eliminate::prepare::units::propagate_units;
use crate::formula::{
    Definition, Formula, Junction, Part, Rewriter, Sort, Term, lift_ites_if, postorder,
};
use crate::hash::Map;
use crate::limits::methods;
use crate::substitution::substitute_within;
use crate::{linear, smt};

/// What a formula says of the variable.
#[derive(Clone)]
enum Solution {
    /// The formula means that it has this value, and that this other formula holds.
    Value(Term, Formula),
    /// It has a value in each case.
    Cases,
    Open,
}

impl Projection {
    pub(super) fn variable(
        &mut self,
        formula: &Formula,
        number: usize,
        depth: usize,
        budget: &Budget,
    ) -> Limited<Formula> {
        self.once(formula, Some(number), depth, budget, |this| {
            let conjuncts = formula.conjuncts().into_iter();
            let (inside, mut outside): (Vec<_>, Vec<_>) =
                conjuncts.partition(|conjunct| this.support.has(&conjunct.into(), number));
            let cases = match &inside[..] {
                [only] if only.is_junction(Junction::Or) => only.disjuncts(),
                _ => this.cases(&Formula::and(inside), number, budget)?,
            };
            outside.push(any(cases, |case| this.variable(case, number, depth + 1, budget))?);
            Ok(Formula::and(outside))
        })
    }

    /// Formulas that are each nearer to being without the variable. Under its quantifier, their
    /// disjunction is equivalent to `body`, all of whose conjuncts have it.
    fn cases(&mut self, body: &Formula, number: usize, budget: &Budget) -> Limited<Vec<Formula>> {
        self.support.learn(body, budget)?;
        let (var, has_it) = (&self.vars[number], |part: &Part| self.support.has(part, number));
        let with = |formula: &Formula, value: &Term| {
            let mut rewriter = Rewriter::default();
            rewriter.replace_var(var.clone(), value.clone());
            // A formula that is not known yet was put together from known ones.
            let result = rewriter.formula_if(formula, |part| !self.support.lacks(part, number));
            budget.spend(2 * rewriter.len() as u64).map(|()| result)
        };
        let nodes = postorder([body.into()], has_it);
        budget.spend(nodes.len() as u64)?;
        let solutions = self.solutions(&nodes, number);
        if let Some(Solution::Value(value, rest)) = solutions.get(body) {
            return Ok(vec![with(rest, value)?]);
        }
        let conjuncts = body.conjuncts();
        let splits = conjuncts.iter().filter(|c| c.is_junction(Junction::Or)).map(|clause| {
            let (solved, open): (Vec<_>, Vec<_>) =
                clause.disjuncts().into_iter().partition(|case| solutions.contains_key(case));
            (clause, solved, Formula::or(open))
        });
        // The widest clause would be split for its other variables anyway.
        let split = splits.filter(|(_, solved, _)| !solved.is_empty()).max_by_key(
            |(clause, solved, open)| {
                (
                    open.is_false(),
                    self.support.of(&Part::from(*clause)).count_ones(..),
                    Reverse(solved.len()),
                )
            },
        );
        let is_boolean = *var.sort() == Sort::Bool;
        if let Some((clause, solved, open)) =
            split.filter(|split| !is_boolean || split.2.is_false())
        {
            let rest = Formula::and(conjuncts.iter().filter(|&other| other != clause).cloned());
            let cases = solved.into_iter().chain([open]);
            return cases
                .map(|case| propagate_units(&Formula::and([case, rest.clone()]), budget))
                .collect();
        }
        if is_boolean {
            let truths = [false, true].map(|value| Term::Bool(Formula::constant(value)));
            return truths
                .iter()
                .map(|value| propagate_units(&with(body, value)?, budget))
                .collect();
        }
        let terms = || nodes.iter().filter_map(Part::as_var);
        if terms().any(|term| {
            matches!(term.definition(), Definition::Apply(..))
                || matches!(term.sort(), Sort::Declared(_) | Sort::Theory(_))
        }) {
            return Err(Stop::TooLarge);
        }
        let least = |budget: &Budget| at_least_value(&conjuncts, var, &has_it, budget);
        if terms().any(|term| term.as_ite().is_some())
            && let Some(Some(result)) = budget.attempt(&methods::PIECEWISE, u64::MAX, least)?
        {
            return Ok(vec![result]);
        }
        let (var, has_ites) = (std::slice::from_ref(var), terms().any(|t| t.as_ite().is_some()));
        if (has_ites || !conjuncts.iter().all(linear::is_constraint))
            && let Some(result) = substitute_within(body, var, usize::MAX, budget)?
        {
            return Ok(vec![result]);
        }
        Ok(vec![match has_ites {
            true => lift_ites_if(body, &|part| !self.support.lacks(part, number), budget)?,
            false => smt::project(var, body, &Formula::constant(true), budget)?,
        }])
    }

    /// For each of `nodes` with either sign, unless it is open. Children come first.
    fn solutions(&self, nodes: &[Part], number: usize) -> Map<Formula, Solution> {
        let mut found: Map<Formula, Solution> = Map::default();
        let nodes = nodes.iter().cloned().filter_map(Part::into_formula);
        for formula in nodes.flat_map(|node| [!&node, node]) {
            let solution = if formula.is_junction(Junction::And) {
                self.of_conjunction(&formula, &found, number)
            } else if formula.is_junction(Junction::Or) {
                of_disjunction(&formula, &found)
            } else {
                let value = solve_exactly(&formula, &self.vars[number]);
                value
                    .map_or(Solution::Open, |value| Solution::Value(value, Formula::constant(true)))
            };
            if !matches!(solution, Solution::Open) {
                found.insert(formula, solution);
            }
        }
        found
    }

    fn of_conjunction(
        &self,
        formula: &Formula,
        found: &Map<Formula, Solution>,
        number: usize,
    ) -> Solution {
        let instead = |gone: &[&Formula], rest: Formula| {
            Formula::and(formula.children().filter(|child| !gone.contains(&child)).chain([rest]))
        };
        let (mut best, mut guarded) =
            (Solution::Open, Map::<Formula, (Formula, Term, Formula)>::default());
        for child in formula.children() {
            match found.get(&child) {
                Some(Solution::Value(value, rest)) => {
                    return Solution::Value(value.clone(), instead(&[&child], rest.clone()));
                }
                Some(_) => best = Solution::Cases,
                None => {}
            }
        }
        for clause in formula.children().filter(|child| child.is_junction(Junction::Or)) {
            let (own, unless): (Vec<_>, Vec<_>) =
                clause.children().partition(|case| self.support.has(&case.into(), number));
            let [own] = &own[..] else { continue };
            let Some(Solution::Value(value, rest)) = found.get(own) else { continue };
            let unless = Formula::or(unless);
            if let Some((partner, other_value, other_rest)) = guarded.get(&!&unless) {
                return Solution::Value(
                    Term::ite(&unless, other_value.clone(), value.clone()),
                    instead(&[&clause, partner], Formula::ite(&unless, other_rest, rest)),
                );
            }
            guarded.insert(unless, (clause, value.clone(), rest.clone()));
        }
        best
    }
}

fn of_disjunction(formula: &Formula, found: &Map<Formula, Solution>) -> Solution {
    let Some(cases) = formula.children().map(|case| found.get(&case)).collect::<Option<Vec<_>>>()
    else {
        return Solution::Open;
    };
    let Solution::Value(first, _) = cases[0] else { return Solution::Cases };
    let rests = cases.iter().map(|case| match case {
        Solution::Value(value, rest) if value == first => Some(rest.clone()),
        _ => None,
    });
    let rests: Option<Vec<_>> = rests.collect();
    rests.map_or(Solution::Cases, |rests| Solution::Value(first.clone(), Formula::or(rests)))
}
