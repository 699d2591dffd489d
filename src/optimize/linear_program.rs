//! How far a term can rise from a model while the same literals hold: a linear program. Whatever is
//! not linear keeps its value.

use std::collections::BTreeMap;

use super::branching::{Incumbent, Row, maximize};
use crate::algebra::{Int, Rat};
use crate::budget::{Budget, Limited};
use crate::formula::{
    Definition, Evaluation, Features, Formula, Function, Model, Part, Poly, Relation, Term, Var,
    postorder,
};
use crate::smt::floor_bounds;

pub enum Rise {
    /// There is no program to solve.
    None,
    Unbounded,
    /// With the literals under which it was found.
    To(Incumbent, Vec<Formula>),
}

/// What `term` reaches or approaches in models of `formula` near `model`.
pub fn maximize_near(
    model: &Model,
    formula: &Formula,
    term: &Poly,
    nodes: usize,
    budget: &Budget,
) -> Limited<Rise> {
    let mut implicant = model.implicant();
    let term = implicant.resolve(&Term::Number(term.clone())).into_poly();
    if formula.has(Features::QUANTIFIER) || term.as_constant().is_some() {
        return budget.spend(implicant.size() as u64).map(|()| Rise::None);
    }
    implicant.add(formula);
    budget.spend(2 * implicant.size() as u64)?;
    for literal in &mut implicant.literals {
        if let Some((poly, Relation::Ne)) = literal.as_atom() {
            let is_below = implicant.evaluation.real(poly).sign().is_lt();
            *literal =
                Formula::atom(poly.clone(), if is_below { Relation::Lt } else { Relation::Gt });
        }
    }
    let mut program = Program { evaluation: implicant.evaluation, rows: Vec::new() };
    if program.add_all(&implicant.literals, &term).is_none() {
        return Ok(Rise::None);
    }
    let best = maximize(&program.rows, &term, &mut program.evaluation, nodes, budget)?;
    Ok(best.map_or(Rise::Unbounded, |best| Rise::To(best, implicant.literals)))
}

/// Rows that the model satisfies. The methods give `None` if an irrational number is in the way.
struct Program<'a> {
    evaluation: Evaluation<'a>,
    rows: Vec<Row>,
}

impl Program<'_> {
    fn add_all(&mut self, literals: &[Formula], term: &Poly) -> Option<()> {
        let roots = literals.iter().map(Part::from).chain(Term::Number(term.clone()).parts());
        let parts = postorder(roots, |_| true);
        let mut applications: BTreeMap<_, Vec<_>> = BTreeMap::new();
        self.hold_products(term)?;
        literals.iter().try_for_each(|literal| self.add(literal))?;
        for var in parts.iter().filter_map(Part::as_var) {
            let value = || Poly::from(var.clone());
            match var.definition() {
                Definition::Floor(argument) => self.add(&floor_bounds(&value(), argument))?,
                Definition::Mod(argument, modulus) => {
                    self.add_remainder(&value(), argument, modulus)?
                }
                Definition::Apply(Function::Same, _) => {}
                // A theory knows more of its numbers than congruence, so they stay where they are.
                Definition::Apply(Function::Theory(_), arguments) => {
                    for term in arguments.iter().cloned().chain([var.clone().into()]) {
                        if let Term::Number(number) = term {
                            self.hold(&number)?;
                        }
                    }
                }
                Definition::Apply(function, arguments) => {
                    applications.entry(function).or_default().push((var, &arguments[..]));
                    // A quotient by zero is as free as any function's value.
                    if !matches!(function, Function::Declared(_))
                        && arguments[1] != Term::Number(Poly::zero())
                    {
                        arguments.iter().try_for_each(|a| self.hold(&a.clone().into_poly()))?;
                        self.hold(&value())?;
                    }
                }
                Definition::Literal(..) => return None,
                _ => {}
            }
        }
        applications.into_values().try_for_each(|same| self.keep_congruence(same))
    }

    /// A conjunction of literals, none of them a disequation.
    fn add(&mut self, formula: &Formula) -> Option<()> {
        for literal in formula.conjuncts() {
            let Some((poly, relation)) = literal.as_atom() else { continue };
            self.hold_products(poly)?;
            debug_assert!(relation != Relation::Ne);
            let is_below = matches!(relation, Relation::Le | Relation::Lt);
            let row = if is_below { poly.clone() } else { -poly };
            self.rows.extend((relation == Relation::Eq).then(|| (poly.clone(), false)));
            self.rows.push(match relation {
                Relation::Eq | Relation::Le | Relation::Ge => (row, false),
                _ if row.is_integral() => (row + Poly::constant(1), false),
                _ => (row, true),
            });
        }
        Some(())
    }

    fn add_remainder(&mut self, remainder: &Poly, argument: &Poly, modulus: &Int) -> Option<()> {
        let quotient = argument.div_euclid(modulus);
        let difference = argument - quotient.scale(&modulus.clone().into()) - remainder;
        self.hold_products(argument)?;
        self.rows.extend([(-&difference, false), (difference, false)]);
        // The quotient's normal form may have floors that occur nowhere else.
        quotient.vars().try_for_each(|var| match var.definition() {
            Definition::Floor(argument) => self.add(&floor_bounds(&var.clone().into(), argument)),
            _ => Some(()),
        })
    }

    fn hold(&mut self, poly: &Poly) -> Option<()> {
        self.hold_products(poly)?;
        self.hold_columns(poly)
    }

    fn hold_columns(&mut self, poly: &Poly) -> Option<()> {
        let offset = poly - Poly::constant(self.evaluation.real(poly).as_rational()?.clone());
        self.rows.extend([(-&offset, false), (offset, false)]);
        Some(())
    }

    fn hold_products(&mut self, poly: &Poly) -> Option<()> {
        for (monomial, _) in poly.terms().iter().filter(|term| term.0.degree() > 1) {
            self.hold_columns(&Poly::from_terms([(monomial.clone(), Rat::ONE)]))?;
            monomial
                .powers()
                .iter()
                .try_for_each(|(var, _)| self.hold_columns(&var.clone().into()))?;
        }
        Some(())
    }

    /// The arguments of one function keep their order, and equal ones keep equal results.
    fn keep_congruence(&mut self, applications: Vec<(&Var, &[Term])>) -> Option<()> {
        let (mut results, mut places) = (BTreeMap::new(), BTreeMap::new());
        for (var, arguments) in applications {
            let values = arguments.iter().map(|argument| self.evaluation.value(argument));
            let values = values.collect::<Option<Vec<_>>>()?;
            for (place, (argument, value)) in arguments.iter().zip(&values).enumerate() {
                if let Term::Number(poly) = argument {
                    places.entry(place).or_insert_with(Vec::new).push((value.clone(), poly));
                }
            }
            let first = *results.entry(values).or_insert(var);
            self.add(&Term::from(first.clone()).equals(&var.clone().into()))?;
        }
        for mut arguments in places.into_values() {
            arguments.sort();
            for pair in arguments.windows(2) {
                let relation = if pair[0].0 == pair[1].0 { Relation::Eq } else { Relation::Lt };
                self.add(&Formula::compare(pair[0].1, relation, pair[1].1))?;
            }
        }
        Some(())
    }
}
