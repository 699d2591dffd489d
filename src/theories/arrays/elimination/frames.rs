//! The only equation of a bound array, as conditions on the cells that are written or read.
//!
//! `store(a, i, v) = t` says that `t` has `v` at `i`, and that `a` agrees with `t` elsewhere. At a
//! cell that nothing reads, `a` is free to agree. This needs no variables for the overwritten cells
//! and no cases, and it sees `store(m, p, store(select(m, p), i, v))` as one write at `p, i`.

use super::cells::{cells_at, dimensions};
use super::equations::orient;
use super::uses::Uses;
use crate::budget::{Budget, Limited};
use crate::formula::{Formula, Term, Var};
use crate::theories::arrays::expansion::{Expansion, expand};
use crate::theories::arrays::operation::{array_in, as_store, select};

/// Where `guard` holds, the cell at the indices of `path` gets a new value.
struct Write {
    guard: Formula,
    path: Vec<Term>,
    value: Term,
}

impl Write {
    fn meets(&self, path: &[Term]) -> Formula {
        let same = self.path.iter().zip(path).map(|(a, b)| a.equals(b));
        Formula::and(same.chain([self.guard.clone()]))
    }
}

/// A body that only reads the array, if its one equation is never needed false.
pub fn instantiate(uses: &Uses, vars: &[Var], budget: &Budget) -> Limited<Option<Formula>> {
    let [equation] = &uses.equations[..] else { return Ok(None) };
    let may_fail = uses.may_need(&!Formula::boolean(equation.clone()));
    if uses.is_stuck || uses.is_local(equation) || may_fail {
        return Ok(None);
    }
    let (_, own, other) = orient(uses, equation);
    if other.symbols().contains(uses.array) {
        return Ok(None);
    }
    let mut expansion = Expansion::of(vars, budget);
    let whole = Write { guard: Formula::constant(true), path: vec![], value: own.clone().into() };
    let (mut writes, mut depth) = (vec![whole], 0);
    let mut olds = vec![Term::from(uses.array.clone())];
    while let Some((deeper, before)) = take_apart(&writes, &olds, &mut expansion)? {
        (writes, olds, depth) = (deeper, before, depth + 1);
        if writes.is_empty() {
            break;
        }
    }
    let cell_of = |array: &Var, path: &[Term]| {
        path.iter().fold(Term::from(array.clone()), |row, at| select(array_in(&row), at))
    };
    let mut conditions = Vec::new();
    for (place, Write { guard, path, value }) in writes.iter().enumerate() {
        budget.spend(3 * (writes.len() - place) as u64)?;
        let is_hidden = writes[place + 1..].iter().map(|later| later.meets(path));
        conditions.push(Formula::or(is_hidden.chain([!guard, cell_of(other, path).equals(value)])));
    }
    let with = |conditions: &[Formula]| {
        let meaning = Term::Bool(Formula::and(conditions.iter().cloned()));
        expand(&uses.body.substitute([(equation.clone(), meaning)]), vars, budget)
    };
    let Some(cells) = read_cells(uses.array, &with(&conditions)?, depth, budget)? else {
        return Ok(None);
    };
    for path in &cells {
        budget.spend(3 * writes.len() as u64)?;
        let agrees = cell_of(uses.array, path).equals(&cell_of(other, path));
        conditions.push(Formula::or(writes.iter().map(|own| own.meets(path)).chain([agrees])));
    }
    // The conditions may read further cells, which would need conditions too.
    let body = with(&conditions)?;
    let all = read_cells(uses.array, &body, depth, budget)?;
    Ok(all.is_some_and(|all| all.iter().all(|path| cells.contains(path))).then_some(body))
}

/// The writes one dimension further in, oldest first, if each value is stores over what it replaces.
/// `olds` has that for each write, and so has the result.
fn take_apart(
    writes: &[Write],
    olds: &[Term],
    expansion: &mut Expansion,
) -> Limited<Option<(Vec<Write>, Vec<Term>)>> {
    let (mut deeper, mut before) = (Vec::new(), Vec::new());
    for (Write { guard, path, value }, old) in writes.iter().zip(olds).rev() {
        let (Term::Element(row), Term::Element(old)) = (value, old) else { return Ok(None) };
        let mut row = row;
        while row != old {
            let Some((base, index, value)) = as_store(row) else { return Ok(None) };
            let path = [&path[..], std::slice::from_ref(index)].concat();
            deeper.push(Write { guard: guard.clone(), path, value: value.clone() });
            before.push(base);
            row = base;
        }
    }
    deeper.reverse();
    let mut olds = Vec::new();
    for (Write { guard, path, value }, base) in deeper.iter_mut().zip(before.into_iter().rev()) {
        // A read costs as much as the chain is long.
        let is_compound = |own: &Var| as_store(own).is_some() || own.as_ite().is_some();
        let index = path.last().expect("it has just been added");
        let old = match value.as_var().is_some_and(is_compound) {
            true => expansion.read(base, index)?,
            false => base.clone().into(),
        };
        if let Some((test, branches)) = value.as_var().and_then(Var::as_ite)
            && let Some(kept) = branches.iter().position(|own| **own == old)
        {
            *guard = Formula::and([guard.clone(), test.clone().negate_if(kept == 0)]);
            *value = branches[1 - kept].clone();
        }
        olds.push(old);
    }
    Ok(Some((deeper, olds)))
}

/// The indices of each cell that `body` reads, if it uses the array in no other way, and the cells
/// have at least `depth` dimensions.
fn read_cells(
    array: &Var,
    body: &Formula,
    depth: usize,
    budget: &Budget,
) -> Limited<Option<Vec<Vec<Term>>>> {
    let uses = Uses::new(array, body, budget)?;
    let own = dimensions(&uses).0.len();
    let cells = cells_at(&uses, own);
    let is_plain = own >= depth.max(1) && !cells.iter().any(|cell| uses.is_local(cell.read));
    let paths = cells.into_iter().map(|cell| cell.indices.into_iter().cloned().collect());
    Ok(is_plain.then(|| paths.collect()))
}
