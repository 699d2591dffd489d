//! The ideal of a conjunction's equations.

use crate::algebra;
use crate::budget::{Budget, Limited};
use crate::formula::{Formula, Numbering, Poly, Var};
use crate::hash::Map;
use crate::substitution::condition;

pub struct Ideal {
    numbering: Numbering,
    numbered: algebra::Ideal,
    /// Its reduced Gröbner basis.
    pub basis: Vec<Poly>,
}

impl Ideal {
    /// In an order that eliminates each block before the later ones.
    pub fn new(equations: &[Poly], blocks: &[&[Var]], budget: &Budget) -> Limited<Ideal> {
        let numbering = Numbering::new(blocks.concat());
        let generators: Vec<_> = equations.iter().map(|poly| numbering.multi(poly)).collect();
        let sizes: Vec<_> = blocks.iter().map(|block| block.len()).collect();
        let numbered = algebra::Ideal::new(&generators, &sizes, budget)?;
        let basis: Vec<_> = numbered.basis().iter().map(|multi| numbering.poly(multi)).collect();
        budget.spend(basis.iter().chain(equations).map(|poly| poly.terms().len() as u64).sum())?;
        Ok(Ideal { numbering, numbered, basis })
    }

    /// A polynomial with the same sign wherever the equations hold.
    fn normal_form(&self, poly: &Poly, budget: &Budget) -> Limited<Poly> {
        budget.spend(1 + poly.terms().len() as u64)?;
        Ok(self.numbering.poly(&self.numbered.normal_form(&self.numbering.multi(poly), budget)?))
    }

    pub fn contains(&self, poly: &Poly, budget: &Budget) -> Limited<bool> {
        Ok(self.normal_form(poly, budget)? == Poly::zero())
    }

    /// Replaces each polynomial whose normal form has a lower degree in `vars`, or else fewer terms.
    pub fn reduce(&self, formula: &Formula, vars: &[Var], budget: &Budget) -> Limited<Formula> {
        let size = |poly: &Poly| {
            let degrees = poly.terms().iter().map(|(monomial, _)| {
                let own = monomial.powers().iter().filter(|power| vars.contains(&power.0));
                own.map(|power| power.1).sum::<u32>()
            });
            (degrees.max(), poly.variable_terms().len())
        };
        let mut reduced = Map::default();
        for atom in formula.atoms() {
            let Some((poly, signs)) = condition(&atom) else { continue };
            let remainder = self.normal_form(poly, budget)?;
            if size(&remainder) < size(poly) {
                reduced.insert(atom.clone(), signs.of(remainder));
            }
        }
        Ok(formula.map_atoms(|atom| reduced.get(atom).unwrap_or(atom).clone()))
    }
}
