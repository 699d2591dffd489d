//! What it takes for cells that may be one and the same to have a value.
//!
//! In general each cell gets a variable, and cells at equal indices get equal ones. To eliminate
//! those is to go through every way in which the indices can coincide. But most cells are only
//! constrained one by one, and for those it is enough to look at two at a time: an equation for one
//! gives the other its value, and bounds have a common point if any two have (Helly).

use super::Names;
use super::indices::solution;
use crate::budget::{Budget, Limited};
use crate::formula::{Formula, Junction, Part, Relation, Term, Var, lift_ites_if};
use crate::hash::{Map, Set};
use crate::limits::{self, methods};
use crate::theories::arrays::expansion::Dependence;

/// A variable in place of a read.
pub struct Slot {
    pub indices: Vec<Term>,
    pub value: Var,
}

/// What is asked of one value: clauses with one literal on it, each as the other disjuncts and that.
#[derive(Default)]
struct Demands {
    /// Here the literal is an equation, given by its solution.
    equations: Vec<(Formula, Term)>,
    others: Vec<(Formula, Formula)>,
}

/// `body`, and that slots at equal indices have equal values. Some of the values are eliminated.
pub fn resolve(
    slots: &[Slot],
    body: &Formula,
    names: &mut Names,
    budget: &Budget,
) -> Limited<Formula> {
    let (mut conjuncts, all) = separate(slots, body, budget)?;
    let same = |a: &Slot, b: &Slot| {
        Formula::and(a.indices.iter().zip(&b.indices).map(|(a, b)| a.equals(b)))
    };
    for (place, (slot, demands)) in slots.iter().zip(&all).enumerate() {
        for (other_place, (other, theirs)) in slots.iter().zip(&all).enumerate() {
            budget.spend(3)?;
            let apart = !same(slot, other);
            for (unless, value) in demands.equations.iter().filter(|_| !apart.is_true()) {
                budget.spend(4 * (theirs.equations.len() + theirs.others.len()) as u64)?;
                let equations = theirs.equations.iter().filter(|_| other_place >= place);
                let equations = equations.map(|(own, term)| [own.clone(), value.equals(term)]);
                let at =
                    |literal: &Formula| literal.substitute([(other.value.clone(), value.clone())]);
                let others = theirs.others.iter().map(|(own, literal)| [own.clone(), at(literal)]);
                for clause in equations.chain(others) {
                    conjuncts.push(Formula::or(
                        clause.into_iter().chain([apart.clone(), unless.clone()]),
                    ));
                }
            }
        }
    }
    // Where no equation applies, the other demands must have a solution in common.
    let open: Vec<_> = slots.iter().zip(&all).filter(|(_, own)| !own.others.is_empty()).collect();
    let Some(sort) = open.first().map(|(slot, _)| slot.value.sort()) else {
        return Ok(Formula::and(conjuncts));
    };
    let literals =
        open.iter().flat_map(|(slot, own)| own.others.iter().map(|c| (&slot.value, &c.1)));
    let excludes = |(var, literal): (&Var, &Formula)| solution(&!literal, var).is_some();
    if literals.clone().all(excludes) && sort.size(1) > literals.clone().count() as u64 {
        return Ok(Formula::and(conjuncts));
    }
    let is_convex = literals.clone().all(|(var, literal)| is_bound(literal, var));
    let common = names.local(names.array, sort);
    let claim = |(slot, own): &(&Slot, &Demands)| {
        let clauses = own.others.iter().map(|(a, b)| Formula::or([a.clone(), b.clone()]));
        Formula::and(clauses).substitute([(slot.value.clone(), common.clone().into())])
    };
    let claims: Vec<_> = open.iter().map(claim).collect();
    let solvable = |all: Vec<Formula>| Formula::exists(vec![common.clone()], Formula::and(all));
    for (place, (slot, _)) in open.iter().enumerate() {
        budget.spend(4 * open.len() as u64)?;
        let later =
            open.iter().zip(&claims).skip(place).map(|(own, claim)| (same(slot, own.0), claim));
        let later = later.filter(|(same, _)| !same.is_false());
        if is_convex {
            let both = |claim: &Formula| solvable(vec![claims[place].clone(), claim.clone()]);
            conjuncts.extend(later.map(|(same, claim)| same.implies(&both(claim))));
        } else {
            conjuncts.push(solvable(later.map(|(same, claim)| same.implies(claim)).collect()));
        }
    }
    Ok(Formula::and(conjuncts))
}

fn is_bound(literal: &Formula, var: &Var) -> bool {
    literal.as_atom().is_some_and(|(poly, relation)| {
        relation != Relation::Ne
            && poly.linear_coefficient(var).is_some()
            && poly.vars().all(|own| own == var || !own.symbols().contains(var))
    })
}

/// Takes out the conjuncts on each value that no index has, and that meets no other such value. Any
/// other slot just demands its own variable.
fn separate(
    slots: &[Slot],
    body: &Formula,
    budget: &Budget,
) -> Limited<(Vec<Formula>, Vec<Demands>)> {
    let in_indices: Set<_> =
        slots.iter().flat_map(|s| &s.indices).flat_map(Term::symbols).collect();
    let (conjuncts, mut users) = (body.conjuncts(), Map::<Var, Vec<usize>>::default());
    for (place, conjunct) in conjuncts.iter().enumerate() {
        conjunct
            .free_symbols()
            .into_iter()
            .for_each(|own| users.entry(own).or_default().push(place));
    }
    let (mut is_taken, mut rest, mut all) = (vec![false; conjuncts.len()], Vec::new(), Vec::new());
    for Slot { value, .. } in slots {
        let own = users.remove(value).unwrap_or_default();
        let mut found = None;
        if !in_indices.contains(value) && !own.iter().any(|&place| is_taken[place]) {
            let formula = Formula::and(own.iter().map(|&place| conjuncts[place].clone()));
            let work = |budget: &Budget| demands(value, &formula, budget);
            let fuel = limits::TURN_PER_NODE.fuel() * formula.nodes().len() as u64;
            found = budget.attempt(&methods::PAIRWISE_CELLS, fuel, work)?.flatten();
        }
        own.iter().for_each(|&place| is_taken[place] |= found.is_some());
        let itself = vec![(Formula::constant(false), value.clone().into())];
        let (demands, free) =
            found.unwrap_or((Demands { equations: itself, others: Vec::new() }, Vec::new()));
        rest.extend(free);
        all.push(demands);
    }
    rest.extend(conjuncts.into_iter().zip(is_taken).filter(|own| !own.1).map(|own| own.0));
    Ok((rest, all))
}

/// `formula` as demands on `value` and clauses without it, if no disjunction has it twice.
fn demands(
    value: &Var,
    formula: &Formula,
    budget: &Budget,
) -> Limited<Option<(Demands, Vec<Formula>)>> {
    let dependence = std::cell::RefCell::new(Dependence::on(std::slice::from_ref(value)));
    let has_value = |part: &Part| dependence.borrow_mut().part(part);
    let mut pending = vec![(Formula::constant(false), lift_ites_if(formula, &has_value, budget)?)];
    let (mut demands, mut free) = (Demands::default(), Vec::new());
    while let Some((unless, next)) = pending.pop() {
        budget.spend(4)?;
        if !has_value(&Part::from(&next)) {
            free.push(Formula::or([unless, next]));
        } else if next.is_junction(Junction::And) {
            pending.extend(next.children().map(|child| (unless.clone(), child)));
        } else if next.is_junction(Junction::Or) {
            let (own, others): (Vec<_>, Vec<_>) =
                next.children().partition(|c| has_value(&c.into()));
            let [only] = &own[..] else { return Ok(None) };
            pending.push((Formula::or(others.into_iter().chain([unless])), only.clone()));
        } else if !next.is_literal() {
            return Ok(None);
        } else if let Some(term) = solution(&next, value) {
            demands.equations.push((unless, term));
        } else {
            demands.others.push((unless, next));
        }
    }
    Ok(Some((demands, free)))
}
