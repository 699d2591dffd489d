//! The equations of a bound array, after Komuravelli, Bjorner, Gurfinkel and McMillan (2015).
//!
//! `store(a, i, v) = t` holds just where `a` is `store(t, i, x)` for some `x`, and `v` is `t` at `i`.

use super::Names;
use super::uses::Uses;
use crate::formula::{Formula, Rewriter, Term, Var};
use crate::theories::arrays::expansion::{Dependence, distinct};
use crate::theories::arrays::operation::{Chain, array_in, select, store};
use crate::theories::arrays::sort::Array;

/// The body without the array, if a conjunct can be solved for it.
pub fn define(uses: &Uses, names: &mut Names) -> Option<Formula> {
    let conjuncts = uses.body.conjuncts();
    let is_conjunct = |own: &&Var| conjuncts.contains(&Formula::boolean((*own).clone()));
    let mut equations: Vec<_> = uses.equations.iter().filter(is_conjunct).collect();
    equations.sort_by_key(|equation| orient(uses, equation).0.writes.len());
    equations.into_iter().find_map(|equation| solve(uses, equation, names))
}

/// The case in which one equation holds, or that in which it does not.
pub fn split(uses: &Uses, names: &mut Names) -> Option<Formula> {
    if uses.equations.iter().any(|equation| uses.is_local(equation)) {
        return None;
    }
    let (equation, solved) =
        uses.helpful_equations().find_map(|own| Some((own, solve(uses, own, names)?)))?;
    let denial = !Formula::boolean(equation.clone());
    let rest = uses.body.substitute([(equation.clone(), Term::Bool(Formula::constant(false)))]);
    let otherwise = if uses.may_need(&denial) { Formula::and([rest, denial]) } else { rest };
    Some(Formula::or([solved, otherwise]))
}

/// The body without its equations, none of which is helpful.
pub fn deny(uses: &Uses, names: &mut Names) -> Option<Formula> {
    if uses.equations.iter().any(|equation| uses.is_local(equation)) {
        return None;
    }
    let sort = Array::of(uses.array.sort());
    let reads = uses.reads.get(uses.array).map_or(&[][..], Vec::as_slice);
    let spent = uses.equations.iter().map(|own| 1 + orient(uses, own).0.writes.len());
    // Each can then be made false at an index of its own, which nothing else looks at.
    let has_room = sort.has_more_indices_than(reads.len() + spent.sum::<usize>())
        && sort.element().size(1) > 1
        && !reads.iter().any(|read| uses.is_local(read));
    let mut denials = Rewriter::default();
    for equation in &uses.equations {
        let mut agreement = Formula::constant(false);
        if !has_room {
            let index = names.fresh(sort.index()).into();
            let [left, right] = equation.sides()?.map(|side| denials.term(&select(side, &index)));
            agreement = left.equals(&right);
        }
        denials.replace_var(equation.clone(), Term::Bool(agreement));
    }
    Some(denials.formula(uses.body))
}

/// The stores over the array, that side, and the other.
pub fn orient<'a>(uses: &Uses, equation: &'a Var) -> (Chain<'a>, &'a Var, &'a Var) {
    let [left, right] = equation.sides().expect("it is an equation");
    let chain = Chain::of(left);
    if chain.base == uses.array { (chain, left, right) } else { (Chain::of(right), right, left) }
}

/// The case in which the equation holds, without the array.
fn solve(uses: &Uses, equation: &Var, names: &mut Names) -> Option<Formula> {
    if uses.is_local(equation) {
        return None;
    }
    let (chain, own, other) = orient(uses, equation);
    let indices = distinct(chain.indices());
    let element = Array::of(uses.array.sort()).element();
    // The solution may not have the array inside, so its reads there get names.
    let (mut named, mut conjuncts) = (Rewriter::default(), Vec::new());
    let mut cells = Vec::new();
    for read in uses.reads.get(uses.array).into_iter().flatten() {
        let name = names.local(uses.array, element);
        named.replace_var(read.clone(), name.clone().into());
        cells.push((name, read));
    }
    let mut solution = array_in(&named.term(&other.clone().into())).clone();
    for index in &indices {
        solution = store(&solution, &named.term(index), &names.fresh(element).into());
    }
    if Dependence::on(std::slice::from_ref(uses.array)).var(&solution) {
        return None;
    }
    let symbols = solution.symbols();
    for (name, read) in cells.into_iter().filter(|(name, _)| symbols.binary_search(name).is_ok()) {
        conjuncts.push(Term::from(name.clone()).equals(&read.clone().into()));
        names.existential.push(name);
    }
    conjuncts.extend(indices.iter().map(|at| select(own, at).equals(&select(other, at))));
    conjuncts.push(uses.body.clone());
    Some(Formula::and(conjuncts).substitute([
        (equation.clone(), Term::Bool(Formula::constant(true))),
        (uses.array.clone(), solution.into()),
    ]))
}
