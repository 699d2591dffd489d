//! Elimination on the formula as it was written, with its `ite`s and its sharing kept.
//!
//! The quantifier moves into each case of a disjunction, and onto each group of conjuncts that
//! share variables. Where it can go no further, one variable goes, and that splits the rest anew.
//! Equal subproblems are solved once. So it follows a tree that it finds below the top conjunction
//! as it goes (recursive conditioning: Darwiche 2001). The result is seldom the smallest, but it
//! exists where every normal form is exponential.

mod cofactors;
mod piecewise;
mod support;
mod variable;

use fixedbitset::FixedBitSet;

use self::cofactors::Cofactors;
use self::support::Support;
use super::prepare::equations::Values;
use super::prepare::presolve::{presolve_block, presolve_quantifier};
use super::prepare::scopes::quantifiers;
use crate::budget::{Budget, Limited, Stop};
use crate::eliminate::lists::merge;
use crate::formula::{Features, Formula, Junction, Part, Rewriter, Sort, Var, postorder};
use crate::hash::Map;
use crate::limits;
use crate::smt::{self, Effort};
use crate::trace;

/// Keeps what it has finished, so that a run that was stopped can go on.
pub struct Direct {
    formula: Formula,
    /// Those that are left, the innermost last.
    quantifiers: Vec<Formula>,
    results: Rewriter,
    /// The innermost one, once its definitions are substituted.
    current: Option<(Formula, Option<Cofactors>, Projection)>,
}

impl Direct {
    pub fn new(formula: &Formula) -> Direct {
        let quantifiers = quantifiers(formula).into_iter().rev().collect();
        Direct {
            formula: formula.clone(),
            quantifiers,
            results: Rewriter::default(),
            current: None,
        }
    }

    /// Fails as [`Stop::TooLarge`] on what it cannot take, too.
    pub fn run(&mut self, budget: &Budget) -> Limited<Formula> {
        while let Some(quantifier) = self.quantifiers.last() {
            let (body, cofactors, projection) = match &mut self.current {
                Some(current) => current,
                None => {
                    let (vars, body) =
                        presolve_quantifier(quantifier, &mut self.results, Values::Any, budget)?;
                    let cofactors = Cofactors::new(&vars, &body);
                    self.current.insert((body, cofactors, Projection::new(vars)?))
                }
            };
            if let Some(result) = cofactors.as_mut().map_or(Ok(None), |own| own.run(budget))? {
                *body = result;
            }
            *cofactors = None;
            self.results.replace_formula(quantifier, projection.block(body, 0, budget)?);
            self.current = None;
            self.quantifiers.pop();
        }
        Ok(self.results.formula_where(&self.formula, Features::QUANTIFIER))
    }
}

/// One block's variables, and what is known of their elimination.
struct Projection {
    vars: Vec<Var>,
    support: Support,
    /// By formula, and the variable that it is without, or none for all of them.
    results: Map<(Formula, Option<usize>), Formula>,
    /// How far each formula had come when a turn ended.
    progress: Map<Formula, Formula>,
}

impl Projection {
    fn new(vars: Vec<Var>) -> Limited<Projection> {
        let (results, progress) = Default::default();
        Ok(Projection { support: Support::new(&vars)?, vars, results, progress })
    }

    /// Calls `compute` only for a formula that has the variable, or any, and only once.
    fn once(
        &mut self,
        formula: &Formula,
        number: Option<usize>,
        depth: usize,
        budget: &Budget,
        compute: impl FnOnce(&mut Self) -> Limited<Formula>,
    ) -> Limited<Formula> {
        self.support.learn(formula, budget)?;
        let own = self.support.of(&formula.into());
        if !number.map_or(!own.is_empty(), |number| own.contains(number)) {
            return Ok(formula.clone());
        }
        if let Some(known) = self.results.get(&(formula.clone(), number)) {
            return Ok(known.clone());
        }
        budget.spend(3 + formula.children().len() as u64 / 4)?;
        let result =
            if depth < limits::DIRECT_DEPTH.get() { compute(self) } else { Err(Stop::TooLarge) }?;
        self.results.insert((formula.clone(), number), result.clone());
        Ok(result)
    }

    /// Eliminates all the variables.
    fn block(&mut self, formula: &Formula, depth: usize, budget: &Budget) -> Limited<Formula> {
        self.once(formula, None, depth, budget, |this| {
            if formula.is_junction(Junction::Or) {
                return any(formula.disjuncts(), |case| this.block(case, depth + 1, budget));
            }
            let mut vars = this.vars.clone();
            let mut body = match this.progress.get(formula) {
                Some(body) => body.clone(),
                None => presolve_block(&mut vars, formula.clone(), Values::Any, budget)?,
            };
            loop {
                this.progress.insert(formula.clone(), body.clone());
                this.support.learn(&body, budget)?;
                let (groups, mut done) = this.components(&body);
                match &groups[..] {
                    [group] if !group.is_junction(Junction::Or) => {
                        let number = this.cheapest(group, budget)?;
                        let mut without = this.variable(group, number, depth + 1, budget)?;
                        let [from, to] = [group, &without].map(smt::size);
                        trace::line(|| {
                            format!("forgets {:?}: size {from} to {to}", this.vars[number])
                        });
                        // Each copy that test points make would multiply the next variable's.
                        if to > 3 * from.max(limits::LONG_FORMULA.get()) {
                            let context = Formula::constant(true);
                            without = smt::simplify(&without, &context, Effort::Quick, budget)?;
                        }
                        body = Formula::and(done.into_iter().chain([without]));
                        body = presolve_block(&mut vars, body, Values::Any, budget)?;
                    }
                    _ => {
                        for group in groups {
                            done.push(this.block(&group, depth + 1, budget)?);
                        }
                        return Ok(Formula::and(done));
                    }
                }
            }
        })
    }

    /// The groups of conjuncts that share variables, and the conjuncts without any.
    fn components(&self, body: &Formula) -> (Vec<Formula>, Vec<Formula>) {
        let (mut groups, mut closed) = (Vec::<(FixedBitSet, Vec<Formula>)>::new(), Vec::new());
        for conjunct in body.conjuncts() {
            let own = self.support.of(&Part::from(&conjunct));
            if own.is_empty() {
                closed.push(conjunct);
                continue;
            }
            let mut joined = (own.clone(), vec![conjunct]);
            for (vars, members) in groups.extract_if(.., |group| !group.0.is_disjoint(own)) {
                joined.0.union_with(&vars);
                merge(&mut joined.1, members);
            }
            groups.push(joined);
        }
        (groups.into_iter().map(|group| Formula::and(group.1)).collect(), closed)
    }

    /// The variable whose cases look to make the fewest new nodes.
    fn cheapest(&mut self, body: &Formula, budget: &Budget) -> Limited<usize> {
        self.support.learn(body, budget)?;
        let (mut above, mut atoms) = (vec![0; self.vars.len()], vec![0; self.vars.len()]);
        for part in postorder([body.into()], |part| !self.support.of(part).is_empty()) {
            let own = self.support.of(&part);
            budget.spend(1 + own.count_ones(..) as u64 / 64)?;
            own.ones().for_each(|number| above[number] += 1);
            part.each_child(&mut |child| {
                if child.as_var().is_some_and(|var| var.is_symbol() && *var.sort() != Sort::Bool) {
                    self.support.of(&child).ones().for_each(|number| atoms[number] += 1);
                }
            });
        }
        let present = self.support.of(&body.into()).ones();
        let cost = |&number: &usize| above[number] * usize::max(atoms[number], 2);
        Ok(present.min_by_key(cost).expect("a component has a variable"))
    }
}

/// The disjunction of `each` of the `cases`, up to the first that is true.
fn any(
    cases: Vec<Formula>,
    mut each: impl FnMut(&Formula) -> Limited<Formula>,
) -> Limited<Formula> {
    let mut results = Vec::with_capacity(cases.len());
    for case in &cases {
        results.push(each(case)?);
        if results.last().is_some_and(Formula::is_true) {
            break;
        }
    }
    Ok(Formula::or(results))
}
