//! Eliminates Booleans by circuit cofactoring (Ganai, Gupta and Ashar 2004).
//!
//! Each model that the result does not yet cover adds the formula at that model's values. In a
//! pre-image a few choices of the inputs often cover all the others.

use crate::budget::{Budget, Limited};
use crate::formula::{Formula, Sort, Var};
use crate::limits::{self, methods};
use crate::smt::Solver;

pub struct Cofactors {
    vars: Vec<Var>,
    /// The conjuncts with the variables, and the others.
    inside: Formula,
    outside: Formula,
    /// Has the models that `found` does not cover.
    solver: Solver,
    found: Vec<Formula>,
}

impl Cofactors {
    /// `None` unless there are variables, and all are Boolean.
    pub fn new(vars: &[Var], body: &Formula) -> Option<Cofactors> {
        let applies = !vars.is_empty() && vars.iter().all(|var| *var.sort() == Sort::Bool);
        (applies && methods::COFACTORS.is_on()).then(|| {
            let (inside, outside) = body.conjuncts_split_by(vars);
            let [inside, outside] = [inside, outside].map(Formula::and);
            let solver = Solver::assuming(body);
            Cofactors { vars: vars.to_vec(), inside, outside, solver, found: Vec::new() }
        })
    }

    /// `exists vars. body`, if it has few cofactors. After a stop, another call goes on.
    pub fn run(&mut self, budget: &Budget) -> Limited<Option<Formula>> {
        while self.solver.check(&[], budget)? {
            if self.found.len() == limits::FEW_CUBES.get() {
                return Ok(None);
            }
            budget.spend(2 * self.inside.nodes().len() as u64)?;
            let model = self.solver.model();
            let value = |var: &Var| (var.clone(), model.constant(var).expect("it is a Boolean"));
            let cofactor = self.inside.substitute(self.vars.iter().map(value));
            self.solver.assert(&!&cofactor);
            self.found.push(cofactor);
        }
        Ok(Some(Formula::and([self.outside.clone(), Formula::or(self.found.clone())])))
    }
}
