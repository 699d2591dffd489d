//! Eliminates Booleans by circuit cofactoring (Ganai, Gupta and Ashar 2004).
//!
//! Each model that the result does not yet cover adds the formula at that model's values. In a
//! pre-image a few choices of the inputs often cover all the others.

use crate::budget::{Budget, Limited};
use crate::formula::{Formula, Var};
use crate::limits;
use crate::smt::Solver;

/// `exists vars. body` for Boolean `vars`, if it has few cofactors.
pub fn by_cofactors(vars: &[Var], body: &Formula, budget: &Budget) -> Limited<Option<Formula>> {
    let (inside, mut outside) = body.conjuncts_split_by(vars);
    let (inside, mut solver) = (Formula::and(inside), Solver::assuming(body));
    let (mut cofactors, nodes) = (Vec::new(), inside.nodes().len() as u64);
    while solver.check(&[], budget)? {
        if cofactors.len() == limits::FEW_CUBES.get() {
            return Ok(None);
        }
        budget.spend(2 * nodes)?;
        let model = solver.model();
        let value = |var: &Var| (var.clone(), model.constant(var).expect("it is a Boolean"));
        let cofactor = inside.substitute(vars.iter().map(value));
        solver.assert(&!&cofactor);
        cofactors.push(cofactor);
    }
    outside.push(Formula::or(cofactors));
    Ok(Some(Formula::and(outside)))
}
