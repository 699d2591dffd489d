//! Terms for an array: stores over another array or a constant one, of witnesses for the cells that
//! the body looks at.

use super::cases::Case;
use super::{Found, term_from_parts};
use crate::budget::{Budget, Limited};
use crate::formula::{AuxiliaryKind, Formula, Part, Term, Var, dependents, postorder};
use crate::hash::Set;
use crate::theories::arrays::{Array, FEATURE, as_read, as_store, constant, expand, store};

/// An equivalent body, in which `var` is out from under as many stores as it can be.
pub fn opened(var: &Var, body: &Formula, budget: &Budget) -> Limited<Formula> {
    match body.has(FEATURE) {
        true => expand(body, std::slice::from_ref(var), budget),
        false => Ok(body.clone()),
    }
}

/// A case for a constant array, and one for each that an equation relates `var` to. Each is
/// worked out when it is asked for. `None` unless `var` is an array.
pub fn cases(
    var: &Var,
    body: &Formula,
    budget: &Budget,
) -> Option<impl Iterator<Item = Found<Case>>> {
    let array = var.sort().domain::<Array>()?;
    let dependents = dependents(body, std::slice::from_ref(var));
    let is_free = |term: &Term| !term.parts().iter().any(|part| dependents.contains(part));
    let element = |place| var.auxiliary(AuxiliaryKind::Component(place), array.element().clone());
    let (mut bases, mut indices) = (vec![constant(var.sort(), element(0).into())], Vec::new());
    let (parts, mut seen) =
        (postorder([body.into()], |part| dependents.contains(part)), Set::default());
    for term in parts.iter().filter_map(Part::as_var) {
        if let Some((own, index)) = as_read(term).or(as_store(term).map(|(own, at, _)| (own, at))) {
            let is_new = own.sort() == var.sort() && is_free(index) && seen.insert(index.clone());
            indices.extend(is_new.then(|| index.clone()));
        }
        for side in term.sides().into_iter().flatten().filter(|side| side.sort() == var.sort()) {
            // Whatever is stored there gets a cell of its own.
            let inner = std::iter::successors(Some(side), |own| Some(as_store(own)?.0));
            let base = inner.into_iter().find(|own| is_free(&(*own).clone().into()));
            bases.extend(base.filter(|base| seen.insert((*base).clone().into())).cloned());
        }
    }
    let cells: Vec<_> = (0..=indices.len() as u32).map(element).collect();
    let case = move |base: Var| {
        let writes = indices.iter().zip(&cells[1..]);
        let whole =
            writes.fold(base, |own, (index, cell)| store(&own, index, &cell.clone().into()));
        Ok(Case::at(var, term_from_parts(var, whole.into(), &cells, body, budget)?, body))
    };
    Some(bases.into_iter().map(case))
}
