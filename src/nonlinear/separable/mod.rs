//! Blocks whose variables act on the others through a few sums and products.
//!
//! Write each polynomial as a sum of products of a polynomial in the first variables and a monomial
//! in the rest. If the former span few dimensions, a name for each of them can stand for all those
//! variables. So a clique becomes a chain, whose messages are sets in that many dimensions. This is
//! the tensor-train form of the polynomials (Oseledets, 2011).

#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

use super::polys::{has_any, occurring};
use super::project::{PLANE, project};
use super::substitution::Substitution;
use crate::algebra::{Echelon, Rat, SparseVector};
use crate::budget::{Budget, Limited};
use crate::formula::{AuxiliaryKind, Formula, Monomial, Poly, Relation, Sort, Var};
use crate::hash::{Map, Set};
use crate::limits;
use crate::substitution::condition;

/// Variables that go together, and the conjuncts that go with them. These define the next names.
struct Link {
    vars: Vec<Var>,
    body: Formula,
}

/// Keeps its last message, so that it can go on after running out of fuel.
pub struct Chain {
    /// Those still to go, the next one last.
    links: Vec<Link>,
    message: Formula,
}

impl Chain {
    /// A chain for `exists vars. body`, if a narrow one has names that stand for more variables.
    pub fn find(vars: &[Var], body: &Formula, budget: &Budget) -> Limited<Option<Chain>> {
        let (mut rest, mut outer) = (body.clone(), occurring(vars, body));
        let atoms = body.atoms();
        // Without a long sum or product, the tree of the block is as narrow as a chain.
        let bound: Set<_> = outer.iter().cloned().collect();
        let is_long = |symbols: Vec<Var>| {
            let length = symbols.iter().filter(|v| bound.contains(*v)).count();
            length >= bound.len().div_ceil(3).max(3) && symbols.len() > PLANE + 1
        };
        if !atoms.iter().map(Formula::free_symbols).any(is_long) {
            return Ok(None);
        }
        budget.spend((outer.len() * atoms.len()) as u64 / 4)?;
        // Variables with fewer conditions make simpler messages, so they win ties.
        outer.sort_by_cached_key(|v| {
            atoms.iter().filter(|a| a.mentions(std::slice::from_ref(v))).count()
        });
        let (mut inner, mut links, mut saves) = (Vec::new(), Vec::new(), false);
        let (mut separator, most) =
            (Separator::new(&rest, &inner, &outer, budget)?, limits::CHAIN_NAMES.get());
        loop {
            let next = narrowest(&rest, &inner, &outer, separator.rank(), budget)?;
            let is_narrowest =
                next.as_ref().is_none_or(|(_, next)| separator.rank() <= next.rank().max(PLANE));
            if is_narrowest && separator.rank() < inner.len() && separator.rank() <= most {
                let stays = |var: &Var| outer.contains(var) || !vars.contains(var);
                let mut open = body.conjuncts();
                open.retain(|part| part.free_symbols().iter().any(stays));
                let acting = Formula::and(open).free_symbols().iter().filter(|v| !stays(v)).count();
                saves |= acting >= separator.rank() + 2;
                let (link, names, renamed) = separator.name(std::mem::take(&mut inner), budget)?;
                links.push(link);
                (inner, rest) = (names, renamed);
            }
            let Some((place, _)) = next else { break };
            inner.push(outer.remove(place));
            if inner.len() > 2 * most {
                return Ok(None);
            }
            separator = Separator::new(&rest, &inner, &outer, budget)?;
        }
        links.push(Link { vars: inner, body: rest });
        links.reverse();
        if !saves || links.len() <= 2 {
            return Ok(None);
        }
        // Where definitions leave few variables, one step gives a shorter answer.
        let anywhere = Formula::constant(true);
        let left = occurring(vars, &Substitution::new(vars, &anywhere).reduce(body, budget)?);
        Ok((left.len() > PLANE + 1).then_some(Chain { links, message: anywhere }))
    }

    pub fn eliminate(&mut self, budget: &Budget) -> Limited<Formula> {
        while let Some(Link { vars, body }) = self.links.last() {
            let body = Formula::and([self.message.clone(), body.clone()]);
            self.message = project(vars, &body, &Formula::constant(true), budget)?;
            self.links.pop();
        }
        Ok(self.message.clone())
    }
}

/// The place of the variable in `outer` that gives the least rank, or the first that keeps `rank`.
fn narrowest(
    body: &Formula,
    inner: &[Var],
    outer: &[Var],
    rank: usize,
    budget: &Budget,
) -> Limited<Option<(usize, Separator)>> {
    let mut best: Option<(usize, Separator)> = None;
    for place in 0..outer.len() {
        let (mut inner, mut outer) = (inner.to_vec(), outer.to_vec());
        inner.push(outer.remove(place));
        let separator = Separator::new(body, &inner, &outer, budget)?;
        if separator.rank() <= rank || rank == 0 {
            return Ok(Some((place, separator)));
        } else if best.as_ref().is_none_or(|(_, best)| separator.rank() < best.rank()) {
            best = Some((place, separator));
        }
    }
    Ok(best)
}

/// A conjunction, between some of its bound variables and the others.
struct Separator {
    /// The conjuncts that can go with the inner variables.
    closed: Vec<Formula>,
    open: Vec<Formula>,
    /// The polynomials through which the inner variables act on those, less their constant terms.
    span: Echelon<Monomial>,
}

impl Separator {
    fn new(body: &Formula, inner: &[Var], outer: &[Var], budget: &Budget) -> Limited<Separator> {
        let (closed, open): (Vec<_>, Vec<_>) = body.conjuncts().into_iter().partition(|part| {
            let symbols = part.free_symbols();
            let own = symbols.iter().filter(|symbol| inner.contains(symbol)).count();
            own == symbols.len() || own == 1 && !part.mentions(outer)
        });
        let (mut span, atoms) = (Echelon::default(), Formula::and(open.iter().cloned()).atoms());
        for (poly, _) in atoms.iter().filter_map(condition) {
            budget.spend(2 + poly.vars().count() as u64 / 2)?;
            if has_any(poly, inner) {
                for (_, (_, coefficient)) in by_outer_monomial(poly, inner) {
                    span.insert(coefficient, budget)?;
                }
            }
        }
        Ok(Separator { closed, open, span })
    }

    fn rank(&self) -> usize {
        self.span.rows().len()
    }

    /// The link for the `inner` variables, its names, and the open conjuncts in those.
    fn name(self, inner: Vec<Var>, budget: &Budget) -> Limited<(Link, Vec<Var>, Formula)> {
        let last = inner.last().expect("there are more variables than names");
        let (mut conjuncts, mut names) = (self.closed, BTreeMap::new());
        for (kind, (first, row)) in (0..).map(AuxiliaryKind::PartialSum).zip(self.span.rows()) {
            let name = last.auxiliary(kind, Sort::Real);
            let value = Poly::from_terms(row.clone());
            conjuncts.push(Formula::compare(&name.clone().into(), Relation::Eq, &value));
            names.insert(first, name);
        }
        let (open, mut renamed) = (Formula::and(self.open), Map::default());
        for atom in open.atoms() {
            let Some((poly, signs)) = condition(&atom) else { continue };
            let mut terms = Vec::new();
            for (monomial, (constant, mut coefficient)) in by_outer_monomial(poly, &inner) {
                for (first, multiple) in self.span.reduce(&mut coefficient, budget)? {
                    let powers = monomial.powers().iter().cloned();
                    let name = (names[&first].clone(), 1);
                    terms.push((Monomial::from_powers(powers.chain([name])), multiple));
                }
                debug_assert!(coefficient.is_empty());
                terms.push((monomial, constant));
            }
            renamed.insert(atom.clone(), signs.of(Poly::from_terms(terms)));
        }
        let rest = open.map_atoms(|atom| renamed[atom].clone());
        debug_assert!(!rest.mentions(&inner));
        Ok((
            Link { vars: inner, body: Formula::and(conjuncts) },
            names.into_values().collect(),
            rest,
        ))
    }
}

/// For each monomial in the other variables, the constant term of its coefficient, and the rest.
fn by_outer_monomial(
    poly: &Poly,
    inner: &[Var],
) -> BTreeMap<Monomial, (Rat, SparseVector<Monomial>)> {
    let mut groups: BTreeMap<Monomial, (Rat, SparseVector<Monomial>)> = BTreeMap::new();
    for (monomial, value) in poly.terms() {
        let (own, others): (Vec<_>, Vec<_>) =
            monomial.powers().iter().cloned().partition(|power| inner.contains(&power.0));
        let (constant, rest) = groups.entry(Monomial::from_powers(others)).or_default();
        if own.is_empty() {
            *constant = value.clone();
        } else {
            rest.insert(Monomial::from_powers(own), value.clone());
        }
    }
    groups
}
