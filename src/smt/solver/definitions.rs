//! The constraints that fix an `ite` or a rounding, with the term itself as an unknown.

use super::Solver;
use crate::formula::{Definition, Formula, Poly, Relation, Term, Var};
use crate::smt::sat::{Lit, STEPS_PER_FUEL};

/// A definition builds new atoms, which encoding alone does not pay for.
const STEPS_PER_DEFINITION: u64 = 10 * STEPS_PER_FUEL;

/// `floor <= argument < floor + 1`.
pub fn floor_bounds(floor: &Poly, argument: &Poly) -> Formula {
    let next = floor + Poly::constant(1);
    Formula::and([
        Formula::compare(floor, Relation::Le, argument),
        Formula::compare(argument, Relation::Lt, &next),
    ])
}

impl Solver {
    /// Gives each unknown that has come up its meaning, which may bring up more.
    pub(super) fn define_new_terms(&mut self) {
        loop {
            if let Some(monomial) = self.arithmetic().monomials().get(self.defined) {
                let term = monomial.as_var().filter(|var| !var.is_symbol()).cloned();
                self.defined += 1;
                if let Some(term) = term {
                    self.has_new_periods |= self.periods.add(&term);
                    self.define(&term);
                }
            } else if let Some(term) = self.functions.undefined.pop() {
                self.define(&term);
            } else {
                return self.share_plain_equations();
            }
        }
    }

    fn define(&mut self, term: &Var) {
        self.rewind();
        self.sat.owe(STEPS_PER_DEFINITION);
        let value = || Poly::from(term.clone());
        let definition = match term.definition() {
            Definition::Ite { .. } => return self.define_ite(term),
            Definition::Apply(function, arguments) => {
                return self.define_application(term, function, arguments);
            }
            Definition::Floor(argument) => floor_bounds(&value(), argument),
            Definition::Mod(argument, modulus) => {
                let multiple = argument.div_euclid(modulus).into_scaled(&modulus.clone().into());
                Formula::compare(argument, Relation::Eq, &(multiple + value()))
            }
            _ => return,
        };
        for conjunct in definition.conjuncts() {
            let lit = self.encode(&conjunct, true);
            self.sat.add_clause([lit]);
        }
    }

    /// Equates a tree of `ite`s directly with its leaves. A chain of equations would fill the
    /// simplex. A shared one stays a leaf, so that what is learned about it serves all its parents.
    fn define_ite(&mut self, root: &Var) {
        enum Step {
            Visit(Term),
            Join(Lit),
        }
        let value = Term::from(root.clone());
        let (mut steps, mut results) = (vec![Step::Visit(value.clone())], Vec::new());
        while let Some(step) = steps.pop() {
            match step {
                Step::Visit(term) => match term.as_var().and_then(|v| Some((v, v.as_ite()?))) {
                    Some((var, (condition, [then, otherwise])))
                        if var == root || self.sharing.claim(var) =>
                    {
                        steps.push(Step::Join(self.encode(condition, false)));
                        steps.extend([otherwise, then].map(|branch| Step::Visit(branch.clone())));
                    }
                    _ => results.push(self.encode(&value.same_as(&term), false)),
                },
                Step::Join(test) => {
                    let branches = results.split_off(results.len() - 2);
                    let value = steps.is_empty().then_some(true);
                    results.push(self.sat.add_choice([test, branches[0], branches[1]], value));
                }
            }
        }
        self.sat.add_clause(results);
    }
}
