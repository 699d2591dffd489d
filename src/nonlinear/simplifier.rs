//! The standard simplifier: factors each atom, and reads it in the light of the atoms beside and
//! above it (Dolzmann and Sturm, "Simplification of quantifier-free formulae over ordered fields",
//! 1997).

use std::collections::BTreeMap;
use std::rc::Rc;

use super::facts::Facts;
use super::polys::factorise;
use crate::budget::unwind::unless_too_large;
use crate::budget::{Budget, Limited};
use crate::formula::{Formula, Junction, Poly, Term, Var, View};
use crate::hash::{Map, Set};
use crate::limits;
use crate::substitution::{Signs, condition};

/// How often a conjunction is read again because a part of it turned into an atom.
const MAX_PASSES: usize = 4;
/// A shared subformula is read once in each place, but only until this many times the formula's
/// size has been read.
const MAX_UNFOLDING: usize = 16;

/// As [`factorise`] gives it.
type Factorisation = Rc<(bool, Vec<(Poly, u32)>)>;

#[derive(Default)]
pub struct Simplifier {
    pub facts: Facts,
    /// A product with one of these variables becomes a case distinction on its factors' signs.
    pub split: Set<Var>,
    factorisations: Map<Poly, Factorisation>,
    visits_left: usize,
}

impl Simplifier {
    pub fn within(context: &Formula) -> Simplifier {
        let mut simplifier = Simplifier::default();
        simplifier.assume(&context.conjuncts());
        simplifier
    }

    /// Assumes those of `parts` that are atoms.
    pub fn assume(&mut self, parts: &[Formula]) {
        parts.iter().filter_map(condition).for_each(|(poly, signs)| self.facts.assume(poly, signs));
    }

    /// A formula that is equivalent wherever the facts hold.
    pub fn simplify(&mut self, formula: &Formula, budget: &Budget) -> Limited<Formula> {
        self.visits_left = 256 + MAX_UNFOLDING * formula.subformulas().len();
        let mark = self.facts.mark();
        let result = self.visit(&Formula::and([formula.clone()]), 0, budget);
        self.facts.forget_since(mark);
        result
    }

    fn visit(&mut self, formula: &Formula, depth: usize, budget: &Budget) -> Limited<Formula> {
        if depth > limits::NESTING_DEPTH.get() || self.visits_left == 0 {
            return Ok(formula.clone());
        }
        self.visits_left -= 1;
        let negated = formula.is_junction(Junction::Or);
        let mut parts = formula.clone().negate_if(negated);
        for _ in 0..MAX_PASSES {
            let mark = self.facts.mark();
            let (read, again) = self.conjunction(parts.conjuncts(), negated, depth, budget)?;
            self.facts.forget_since(mark);
            parts = read;
            if !again {
                break;
            }
        }
        Ok(parts.negate_if(negated))
    }

    /// Also tells whether there are new atoms to learn from. With `negated`, the parts are the
    /// negations of a disjunction's.
    fn conjunction(
        &mut self,
        parts: Vec<Formula>,
        negated: bool,
        depth: usize,
        budget: &Budget,
    ) -> Limited<(Formula, bool)> {
        let mut atoms: BTreeMap<(u32, usize, &Poly), Signs> = BTreeMap::new();
        for (poly, signs) in parts.iter().filter_map(condition) {
            let key = (poly.degree(), poly.variable_terms().len(), poly);
            atoms.entry(key).and_modify(|all| *all = *all & signs).or_insert(signs);
        }
        let mut others: Vec<_> = parts.iter().filter(|part| !part.is_literal()).cloned().collect();
        let (mark, mut kept) = (self.facts.mark(), Vec::new());
        for ((_, _, poly), signs) in atoms {
            let read = self.atom(poly, if negated { !signs } else { signs }, budget)?;
            let (literals, rest): (Vec<_>, Vec<_>) =
                read.negate_if(negated).conjuncts().into_iter().partition(Formula::is_literal);
            self.assume(&literals);
            kept.extend(literals);
            others.extend(rest);
        }
        // Backwards, to drop the atoms that later ones imply.
        self.facts.forget_since(mark);
        kept.reverse();
        kept.retain(|atom| {
            condition(atom).is_some_and(|(poly, signs)| {
                let needed = !self.facts.signs(poly).within(signs);
                self.facts.assume(poly, signs);
                needed
            })
        });
        let mut again = false;
        for other in others {
            if other.is_false() {
                return Ok((other, false));
            }
            let read = self.visit(&other.negate_if(negated), depth + 1, budget)?.negate_if(negated);
            again |= read.is_literal() || read.is_junction(Junction::And);
            kept.push(read);
        }
        Ok((Formula::and(kept), again))
    }

    fn atom(&mut self, poly: &Poly, signs: Signs, budget: &Budget) -> Limited<Formula> {
        budget.spend(3 + 2 * poly.terms().len() as u64)?;
        let fixed = |var: Var| Some((var.clone(), Poly::constant(self.facts.value(&var)?.clone())));
        let values: Vec<_> = poly.distinct_vars().into_iter().filter_map(fixed).collect();
        let mut atom = self.simple_atom(poly, signs);
        if !values.is_empty() {
            let values = values.into_iter().map(|(var, value)| (var, Term::Number(value)));
            atom = unless_too_large(|| Ok(atom.substitute(values)))?.unwrap_or(atom);
        }
        match atom.view() {
            View::Atom(poly, relation) if poly.degree() > 1 => {
                self.product(poly, relation.into(), budget)
            }
            _ => Ok(atom),
        }
    }

    fn simple_atom(&self, poly: &Poly, signs: Signs) -> Formula {
        let possible = self.facts.signs(poly);
        match possible & signs {
            all if all == possible => Formula::constant(true),
            fewer @ (Signs::NONE | Signs::ZERO) => fewer.of(poly.clone()),
            _ => signs.of(poly.clone()),
        }
    }

    /// Takes out the factors whose sign is known, and those of which only zeros matter.
    fn product(&mut self, poly: &Poly, signs: Signs, budget: &Budget) -> Limited<Formula> {
        let factorisation = self.factorise(poly, budget)?;
        let (negative, factors) = &*factorisation;
        if let [(_, 1)] = factors.as_slice() {
            return Ok(signs.of(poly.clone()));
        }
        let mut signs = signs.flipped_if(*negative);
        let (mut zeros, mut changing) = (Vec::new(), Vec::new());
        for (factor, multiplicity) in factors {
            let possible = self.facts.signs(factor);
            let is_odd = multiplicity % 2 == 1 && !signs.is_symmetric();
            if is_odd && Signs::NONZERO.within(possible) {
                changing.push(factor);
            } else {
                signs = signs.flipped_if(is_odd && possible.within(Signs::NONPOSITIVE));
                zeros.push(self.simple_atom(factor, Signs::ZERO));
            }
        }
        let splits =
            changing.iter().any(|factor| factor.vars().any(|var| self.split.contains(var)));
        let rest = if splits && changing.len() > 1 {
            self.by_cases(&changing, signs)
        } else {
            self.simple_atom(
                &changing.into_iter().fold(Poly::constant(1), |all, one| all * one),
                signs,
            )
        };
        let vanishes = Formula::or(zeros);
        Ok(if signs.has_zero() {
            Formula::or([vanishes, rest])
        } else {
            Formula::and([!vanishes, rest])
        })
    }

    /// An inequality on a product, by the signs of its factors.
    fn by_cases(&self, factors: &[&Poly], signs: Signs) -> Formula {
        let upward = signs.flipped_if(signs.has(std::cmp::Ordering::Less));
        let mut cases = [Formula::constant(true), Formula::constant(false)];
        for factor in factors {
            let [above, below] =
                [false, true].map(|flip| self.simple_atom(factor, upward.flipped_if(flip)));
            let either = |same: &Formula, opposite: &Formula| {
                let pairs = [[same.clone(), above.clone()], [opposite.clone(), below.clone()]];
                Formula::or(pairs.map(Formula::and))
            };
            cases = [either(&cases[0], &cases[1]), either(&cases[1], &cases[0])];
        }
        cases[usize::from(upward != signs)].clone()
    }

    fn factorise(&mut self, poly: &Poly, budget: &Budget) -> Limited<Factorisation> {
        if let Some(known) = self.factorisations.get(poly) {
            return Ok(known.clone());
        }
        let factorisation = Rc::new(factorise(poly, budget)?);
        self.factorisations.insert(poly.clone(), factorisation.clone());
        Ok(factorisation)
    }
}
