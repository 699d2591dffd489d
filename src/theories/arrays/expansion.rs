//! Brings bound variables out from under `store` and `ite`, by identities that add no quantifier.
//!
//! A read goes down to the bases of its array. An equation is split into what it says at the
//! written indices, and that its bases agree elsewhere: a partial equality, as in Stump, Barrett,
//! Dill and Levitt (2001), which is written `store(a, i, select(b, i)) = b`.

use std::cell::Cell;

use super::operation::{Chain, array_in, as_constant, as_read, as_store, constant, select, store};
use super::sort::{Array, is_array};
use crate::budget::{Budget, Limited};
use crate::formula::{Features, Formula, Part, Rewriter, Term, Var, postorder};
use crate::hash::{Map, Set};
use crate::limits;

/// Tells whether some symbols occur in a term, which may be a new one.
pub struct Dependence(Map<Part, bool>);

impl Dependence {
    pub fn on(vars: &[Var]) -> Dependence {
        Dependence(vars.iter().map(|var| (Part::Var(var.clone()), true)).collect())
    }

    pub fn part(&mut self, root: &Part) -> bool {
        for part in postorder([root.clone()], |part| !self.0.contains_key(part)) {
            let mut depends = false;
            part.each_child(&mut |child| depends |= self.0[&child]);
            self.0.insert(part, depends);
        }
        self.0[root]
    }

    pub fn var(&mut self, var: &Var) -> bool {
        self.part(&Part::Var(var.clone()))
    }

    pub fn term(&mut self, term: &Term) -> bool {
        term.parts().iter().any(|part| self.part(part))
    }
}

/// In order, each once.
pub fn distinct<'a>(terms: impl IntoIterator<Item = &'a Term>) -> Vec<&'a Term> {
    let mut seen = Set::default();
    terms.into_iter().filter(|term| seen.insert(*term)).collect()
}

pub fn array_sides(term: &Var) -> Option<[&Var; 2]> {
    term.sides().filter(|[side, _]| is_array(side))
}

pub struct Expansion<'a> {
    /// `None` if every read is to be expanded.
    bound: Option<Dependence>,
    reads: Map<(Var, Term), Term>,
    budget: &'a Budget,
}

/// An equivalent formula, in which nothing that depends on `vars` can be expanded.
pub fn expand(formula: &Formula, vars: &[Var], budget: &Budget) -> Limited<Formula> {
    let mut expansion = Expansion::of(vars, budget);
    let mut formula = formula.clone();
    loop {
        let next = expansion.pass(&formula, |own, _, sides| own.equation(sides, vars))?;
        if std::mem::replace(&mut formula, next) == formula {
            return Ok(formula);
        }
    }
}

/// As [`expand`], but a run of `ite`s in an equation becomes conditional stores, where that would
/// take exponentially many cases. `None` if there is no such run.
pub fn expand_runs(formula: &Formula, vars: &[Var], budget: &Budget) -> Limited<Option<Formula>> {
    if !formula.has(Features::TERM_ITE) {
        return Ok(None);
    }
    let has_run = Cell::new(false);
    let merged = Expansion::of(vars, budget).pass(formula, |own, _, sides| {
        let [left, right] = [own.merged(sides[0])?, own.merged(sides[1])?];
        has_run.set(has_run.get() || [&left, &right] != sides);
        Ok(Term::from(left).equals(&right.into()))
    })?;
    has_run.get().then(|| expand(&merged, vars, budget)).transpose()
}

impl<'a> Expansion<'a> {
    pub fn of(vars: &[Var], budget: &'a Budget) -> Self {
        Expansion { bound: Some(Dependence::on(vars)), reads: Map::default(), budget }
    }

    pub fn of_everything(budget: &'a Budget) -> Self {
        Expansion { bound: None, reads: Map::default(), budget }
    }

    fn is_open(&mut self, array: &Var) -> bool {
        self.bound.as_mut().is_none_or(|bound| bound.var(array))
    }

    fn is_open_term(&mut self, term: &Term) -> bool {
        self.bound.as_mut().is_none_or(|bound| bound.term(term))
    }

    /// Expands the open reads, and replaces each open equation, given with its expanded sides.
    pub fn pass(
        &mut self,
        formula: &Formula,
        equate: impl Fn(&mut Self, &Var, [&Var; 2]) -> Limited<Formula>,
    ) -> Limited<Formula> {
        let is_open = |part: &Part| self.bound.as_mut().is_none_or(|bound| bound.part(part));
        let (parts, mut results) = (postorder([formula.into()], is_open), Rewriter::default());
        self.budget.spend(2 * parts.len() as u64)?;
        for term in parts.into_iter().filter_map(Part::into_var) {
            let result = if let Some((array, index)) = as_read(&term) {
                self.read(array_in(&results.term(&array.clone().into())), &results.term(index))?
            } else if let Some(sides) = array_sides(&term) {
                let sides = sides.map(|side| results.term(&side.clone().into()));
                Term::Bool(equate(self, &term, sides.each_ref().map(array_in))?)
            } else {
                continue;
            };
            results.replace_var(term, result);
        }
        Ok(results.formula(formula))
    }

    pub fn read(&mut self, array: &Var, index: &Term) -> Limited<Term> {
        let key = |array: &Var| (array.clone(), index.clone());
        let (mut pending, is_index_open) = (vec![array], self.is_open_term(index));
        while let Some(&next) = pending.last() {
            self.budget.spend(3)?;
            if self.reads.contains_key(&key(next)) {
                pending.pop();
                continue;
            }
            let is_open = is_index_open || self.is_open(next);
            let known = |inner| self.reads.get(&key(inner)).cloned().ok_or(inner);
            let found = match (as_store(next), next.as_ite()) {
                (Some((_, written, value)), _) if written == index => Ok(value.clone()),
                (Some((base, written, value)), _) if is_open => {
                    known(base).map(|rest| Term::ite(&written.equals(index), value.clone(), rest))
                }
                (_, Some((test, [then, otherwise]))) if is_open => known(array_in(then))
                    .and_then(|then| Ok(Term::ite(test, then, known(array_in(otherwise))?))),
                _ => Ok(select(next, index)),
            };
            match found {
                Ok(value) => _ = self.reads.insert(key(next), value),
                Err(missing) => pending.push(missing),
            }
        }
        Ok(self.reads[&key(array)].clone())
    }

    /// With each open `ite` between stores over one array written as stores of `ite`s, unless their
    /// cases are few.
    fn merged(&mut self, array: &Var) -> Limited<Var> {
        let is_spine = |part: &Part| {
            part.as_var().is_some_and(|own| own.sort() == array.sort() && self.is_open(own))
        };
        let (mut results, mut cases) = (Map::<Var, Var>::default(), 1usize);
        for term in postorder([Part::Var(array.clone())], is_spine).iter().filter_map(Part::as_var)
        {
            self.budget.spend(2)?;
            let known = |own: &Var| results.get(own).unwrap_or(own).clone();
            let result = if let Some((base, index, value)) = as_store(term) {
                store(&known(base), index, value)
            } else if let Some((test, branches)) = term.as_ite() {
                let branches = branches.map(|own| known(array_in(own)));
                let chains = Chain::parted(branches.each_ref());
                if chains[0].base != chains[1].base {
                    continue;
                }
                cases = cases.saturating_mul(2);
                let mut result = chains[0].base.clone();
                for (chain, guard) in chains.iter().zip([test.clone(), !test]) {
                    for &(index, value) in chain.writes.iter().rev() {
                        let value = Term::ite(&guard, value.clone(), self.read(&result, index)?);
                        result = store(&result, index, &value);
                    }
                }
                result
            } else {
                continue;
            };
            results.insert(term.clone(), result);
        }
        Ok(results
            .remove(array)
            .filter(|_| cases > limits::FEW_CASES.get())
            .unwrap_or_else(|| array.clone()))
    }

    /// `elsewhere`, and that the sides agree at the `indices`.
    fn agree(
        &mut self,
        [left, right]: [&Var; 2],
        indices: &[&Term],
        elsewhere: Formula,
    ) -> Limited<Formula> {
        let mut conjuncts = vec![elsewhere];
        for index in indices {
            conjuncts.push(self.read(left, index)?.equals(&self.read(right, index)?));
        }
        Ok(Formula::and(conjuncts))
    }

    /// One step. An equation that has one of `vars` as a base is left to be solved for that.
    fn equation(&mut self, sides @ [left, right]: [&Var; 2], vars: &[Var]) -> Limited<Formula> {
        let equal = |a: &Var, b: &Var| Term::from(a.clone()).equals(&b.clone().into());
        let array = Array::of(left.sort());
        self.budget.spend(1 + Chain::of(left).writes.len() as u64)?;
        let [ours, theirs] = Chain::parted(sides);
        let indices = distinct(ours.indices().chain(theirs.indices()));
        if ours.base == theirs.base {
            return self.agree(sides, &indices, Formula::constant(true));
        }
        if let (Some(a), Some(b)) = (as_constant(ours.base), as_constant(theirs.base))
            && array.has_more_indices_than(indices.len())
        {
            return self.agree(sides, &indices, a.equals(b));
        }
        let mut chains = sides.map(|side| Chain::peel(side, |store| self.is_open(store)));
        for (chain, other) in chains.iter().zip([right, left]) {
            if let Some((test, branches)) = chain.base.as_ite().filter(|_| self.is_open(chain.base))
            {
                let [then, otherwise] = branches.map(|b| equal(&chain.over(array_in(b)), other));
                return Ok(Formula::ite(test, &then, &otherwise));
            }
        }
        if chains.iter().any(|chain| vars.contains(chain.base)) {
            return Ok(equal(left, right));
        }
        chains.sort_by_key(|chain| (self.is_open(chain.base), chain.writes.len()));
        let [plain, written] = &chains;
        let indices = distinct(written.indices().chain(plain.indices()));
        let mut base = written.base.clone();
        let mut elsewhere = Formula::constant(true);
        if let Some(element) = as_constant(written.base).filter(|own| self.is_open_term(own))
            && !self.is_open(plain.base)
            && !indices.iter().any(|index| self.is_open_term(index))
            && let Some(index) = other_index(array, &indices)
        {
            let known = select(plain.base, &index);
            (elsewhere, base) = (element.equals(&known), constant(left.sort(), known));
        }
        let mut hides_variable = base != *written.base;
        for (chain, other) in [(plain, written), (written, plain)] {
            for (index, value) in &chain.writes {
                hides_variable |=
                    self.is_open_term(value) && self.read(other.base, index)? != **value;
            }
        }
        if !hides_variable {
            return Ok(equal(left, right));
        }
        for index in &indices {
            base = store(&base, index, &self.read(plain.base, index)?);
        }
        self.agree(sides, &indices, Formula::and([elsewhere, equal(&base, plain.base)]))
    }
}

/// A term that differs from each of `indices`: the first of the sort's values that does.
fn other_index(array: &Array, indices: &[&Term]) -> Option<Term> {
    let sort = array.index();
    if sort.has_elements() || !array.has_more_indices_than(indices.len()) {
        return None;
    }
    let values = (0..=indices.len() as u64).rev().map(|place| sort.member(place).to_term(sort));
    values.reduce(|later, value| {
        Term::ite(&Formula::or(indices.iter().map(|index| index.equals(&value))), later, value)
    })
}
