//! Polynomials beside the theories: their reasoners refine the models of the flattened formula.

use super::flattening::Flat;
use super::{Verdict, checked, decide_nonlinear};
use crate::budget::{Budget, Limited};
use crate::formula::{Formula, Model, Part, Value, Var, postorder};
use crate::smt::Solver;
use crate::theories::{Candidate, Refinement};

pub fn decide(formula: &Formula, budget: &Budget) -> Limited<Verdict> {
    // With its products as unknowns, the solver settles many formulas far sooner.
    let mut abstraction = Solver::assuming(formula);
    if !abstraction.check(&[], budget)? {
        return Ok(Verdict::Unsat);
    }
    if abstraction.model().holds(formula) == Some(true) {
        return Ok(Verdict::Sat(abstraction.model()));
    }
    let (mut refinement, mut all, mut lemmas) =
        (Refinement::default(), vec![], vec![formula.clone()]);
    loop {
        while !lemmas.is_empty() {
            let is_ground =
                |part: &Part| !matches!(part, Part::Formula(own) if !own.binders().is_empty());
            let parts = postorder(lemmas.iter().map(Part::from), is_ground);
            parts.iter().filter_map(Part::as_var).for_each(|var| refinement.add(var));
            all.append(&mut lemmas);
            lemmas = refinement.definitions(budget)?;
        }
        let mut flat = Flat::new(&Formula::and(all.clone()));
        let found = decide_nonlinear(&flat.formula, &mut Solver::assuming(&flat.formula), budget)?;
        let Verdict::Sat(found) = found else { return Ok(found) };
        let truth = |symbol: &Var| found.symbols.get(symbol).map(|own| *own == Value::Bool(true));
        let mut candidate = Candidate::new(flat.values(&found), &truth);
        lemmas = candidate.incongruences();
        if lemmas.is_empty() {
            lemmas = refinement.complete(&mut candidate, budget)?;
        }
        if lemmas.is_empty() {
            let mut model = Model { symbols: found.symbols.clone(), ..Model::default() };
            candidate.complete_model(&mut model);
            return Ok(checked(model, formula));
        }
    }
}
