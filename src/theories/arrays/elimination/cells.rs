//! Replaces the reads of a bound array with variables (Ackermann 1954).
//!
//! Reads at equal indices are equal, and that is all. Under a quantifier, a condition that reads one
//! cell can be met cell by cell: `exists a. forall i. C(i, a[i])` is `forall i. exists x. C(i, x)`,
//! together with `C` at each other read.

use super::Names;
use super::aliasing::{Slot, resolve};
use super::uses::{Uses, local_parts, signed_parts};
use crate::budget::{Budget, Limited};
use crate::formula::{Features, Formula, Part, Rewriter, Sort, Term, Var, postorder};
use crate::hash::Set;
use crate::theories::arrays::operation::as_read;
use crate::theories::arrays::sort::Array;

/// A read, through as many dimensions as all reads of the array go.
pub struct Cell<'a> {
    pub read: &'a Var,
    pub indices: Vec<&'a Term>,
}

/// The reads through `depth` dimensions.
pub fn cells_at<'a>(uses: &'a Uses, depth: usize) -> Vec<Cell<'a>> {
    let mut cells = vec![Cell { read: uses.array, indices: Vec::new() }];
    for _ in 0..depth {
        for cell in std::mem::take(&mut cells) {
            for read in uses.reads.get(cell.read).into_iter().flatten() {
                let index = as_read(read).expect("it is one").1;
                cells.push(Cell { read, indices: [&cell.indices[..], &[index]].concat() });
            }
        }
    }
    cells
}

/// The sorts of the cells' indices, and their own.
pub fn dimensions<'a>(uses: &'a Uses) -> (Vec<&'a Sort>, &'a Sort) {
    let (mut sorts, mut sort) = (Vec::new(), uses.array.sort());
    while let Some(array) = sort.domain::<Array>()
        && !cells_at(uses, sorts.len()).iter().any(|cell| uses.exposed.contains(cell.read))
    {
        sorts.push(array.index());
        sort = array.element();
    }
    (sorts, sort)
}

/// The outermost quantifiers that have one of `terms`.
fn quantifiers_around(formula: &Formula, terms: &Set<&Var>) -> Vec<Formula> {
    let mut quantifiers = Term::Bool(formula.clone()).outermost_quantifiers();
    quantifiers.retain(|quantifier| !among(quantifier, terms).is_empty());
    quantifiers
}

fn among(formula: &Formula, terms: &Set<&Var>) -> Vec<Var> {
    let vars = postorder([formula.into()], |_| true).into_iter().filter_map(Part::into_var);
    vars.filter(|var| terms.contains(var)).collect()
}

/// The body of an unsigned quantifier, over new variables that are added to `vars`.
fn opened(quantifier: &Formula, vars: &mut Vec<Var>, names: &mut Names) -> Formula {
    let renamed = quantifier.binders().iter().map(|var| {
        let name = names.local(var, var.sort());
        vars.push(name.clone());
        (var.clone(), Term::from(name))
    });
    quantifier.body().substitute(renamed.collect::<Vec<_>>())
}

/// Brings to the top the existential quantifiers whose variables meet the array, if there are any.
pub fn open_quantifiers(uses: &Uses, names: &mut Names) -> Option<Formula> {
    let terms = uses.reads.values().flatten().chain(&uses.equations);
    let local = terms.filter(|term| uses.is_local(term)).collect();
    let mut quantifiers = quantifiers_around(uses.body, &local);
    quantifiers.retain(|quantifier| uses.may_need(quantifier));
    let (mut results, mut conjuncts, mut vars) = (Rewriter::default(), Vec::new(), Vec::new());
    for quantifier in &quantifiers {
        let mut result = opened(quantifier, &mut vars, names);
        if uses.may_need(&!quantifier) {
            let truth = Formula::boolean(names.fresh(&Sort::Bool));
            conjuncts.push(Formula::ite(&truth, &result, &!quantifier));
            result = truth;
        }
        results.replace_formula(quantifier, result);
    }
    names.existential.extend(vars);
    conjuncts.push(results.formula(uses.body));
    (!quantifiers.is_empty()).then(|| Formula::and(conjuncts))
}

/// `exists vars. body`, with the existential quantifiers inside it joined.
fn prenex(mut vars: Vec<Var>, mut body: Formula, names: &mut Names) -> (Vec<Var>, Formula) {
    loop {
        let (signed, mut results) = (signed_parts(&body), Rewriter::default());
        let mut inner = Term::Bool(body.clone()).outermost_quantifiers();
        inner.retain(|own| !signed.contains(&!own));
        if inner.is_empty() {
            return (vars, body);
        }
        inner.iter().for_each(|own| results.replace_formula(own, opened(own, &mut vars, names)));
        body = results.formula(&body);
    }
}

/// The body without the array, which is only read. `None` if a quantifier relates two cells.
pub fn replace(uses: &Uses, names: &mut Names, budget: &Budget) -> Limited<Option<Formula>> {
    let (sorts, element) = dimensions(uses);
    let all = cells_at(uses, sorts.len());
    if sorts.is_empty() {
        return Ok(None);
    }
    let (local, ground): (Vec<_>, Vec<_>) = all.iter().partition(|cell| uses.is_local(cell.read));
    let point: Vec<_> = sorts.iter().map(|sort| names.local(uses.array, sort)).collect();
    let value = names.local(uses.array, element);
    let (mut results, mut conjuncts, mut conditions) = (Rewriter::default(), vec![], vec![]);
    let values: Vec<_> = ground.iter().map(|_| names.fresh(element)).collect();
    for (cell, value) in ground.iter().zip(&values) {
        results.replace_var(cell.read.clone(), value.clone().into());
    }
    let stated = uses.body.conjuncts();
    let mut truths = Vec::new();
    for quantifier in quantifiers_around(uses.body, &local.iter().map(|c| c.read).collect()) {
        if uses.may_need(&quantifier) {
            return Ok(None);
        }
        let truth = match stated.contains(&!&quantifier) {
            true => Formula::constant(false),
            false => Formula::boolean(names.fresh(&Sort::Bool)),
        };
        let (vars, counterexample) =
            prenex(quantifier.binders().to_vec(), results.formula(&quantifier.body()), names);
        for claim in (!counterexample).conjuncts() {
            let claim = Formula::or([truth.clone(), claim]);
            let inner = Uses::new(uses.array, &claim, budget)?;
            let reads = cells_at(&inner, sorts.len());
            match &reads[..] {
                [] => conjuncts.push(Formula::forall(vars.clone(), claim.clone())),
                [cell] if !local_parts(&claim).contains(&Part::Var(cell.read.clone())) => {
                    let here = point.iter().zip(&cell.indices);
                    let here = Formula::and(here.map(|(p, at)| at.equals(&p.clone().into())));
                    let claim = claim.substitute([(cell.read.clone(), value.clone().into())]);
                    conditions.push(Formula::forall(vars.clone(), here.implies(&claim)));
                }
                _ => return Ok(None),
            }
        }
        truths.push((quantifier, truth));
    }
    truths.into_iter().for_each(|(quantifier, truth)| results.replace_formula(&quantifier, truth));
    conjuncts.push(results.formula(uses.body));
    let condition = Formula::and(conditions);
    let mut slots = Vec::new();
    for (cell, own) in ground.iter().zip(values) {
        budget.spend(3 * condition.nodes().len() as u64)?;
        let indices: Vec<_> = cell.indices.iter().map(|index| results.term(index)).collect();
        let here = point.iter().cloned().zip(indices.iter().cloned());
        conjuncts.push(condition.substitute(here.chain([(value.clone(), own.clone().into())])));
        slots.push(Slot { indices, value: own });
    }
    conjuncts.push(Formula::forall(point, Formula::exists(vec![value], condition)));
    let body = resolve(&slots, &Formula::and(conjuncts), names, budget)?;
    // A cell whose index has a whole quantifier inside is still there.
    let is_local =
        |cell: &&Cell| cell.indices.iter().any(|at| at.features().has(Features::QUANTIFIER));
    Ok((!local.iter().any(is_local) && !body.mentions(std::slice::from_ref(uses.array)))
        .then_some(body))
}
