//! Eliminates a variable that is an index of a free array, where a few terms can stand for it.

use super::uses::{local_parts, signed_parts};
use crate::algebra::Rat;
use crate::budget::{Budget, Limited};
use crate::formula::{
    Definition, Features, Formula, Function, INEXHAUSTIBLE, Part, Poly, Relation, Rewriter, Sort,
    Term, Var, View, dependents, lift_ites_if, postorder,
};
use crate::hash::Set;
use crate::limits::{self, methods};
use crate::theories::Engines;
use crate::theories::arrays::operation::{as_read, as_store, constant, select, store};
use crate::theories::arrays::sort::Array;

/// The symbols that no engine reaches: those inside reads, stores, functions and quantifiers.
fn blocked(body: &Formula) -> Set<Var> {
    let blocks = |part: &Part| match part {
        Part::Formula(formula) => !formula.binders().is_empty(),
        Part::Var(term) => {
            as_read(term).is_some()
                || as_store(term).is_some()
                || matches!(term.sort(), Sort::Declared(_))
                || matches!(term.definition(), Definition::Apply(Function::Declared(_), _))
        }
    };
    let roots = postorder([body.into()], |_| true).into_iter().filter(blocks);
    postorder(roots, |_| true).into_iter().filter_map(Part::into_var).collect()
}

pub fn eliminate(
    vars: &[Var],
    body: &Formula,
    engines: &dyn Engines,
    budget: &Budget,
) -> Limited<Option<Formula>> {
    // The other variables go first, which may leave equations for these.
    let blocked = blocked(body);
    if !vars.iter().all(|var| blocked.contains(var)) {
        return Ok(None);
    }
    for var in vars {
        if let Some(next) = by_equations(var, body, engines, budget)? {
            return Ok(Some(Formula::exists(vars.to_vec(), next)));
        }
    }
    let few = vars.iter().filter_map(|var| Some((var, few_values(var, body)?)));
    let Some((var, values)) = few.min_by_key(|(_, values)| values.len()) else {
        // Nothing else looks inside a quantifier that stays.
        let simple = engines.simplify(body, &Formula::constant(true), budget)?;
        let is_smaller = simple.atoms().len() < body.atoms().len();
        return Ok(is_smaller.then(|| Formula::exists(vars.to_vec(), simple)));
    };
    let (inside, outside) = body.conjuncts_split_by(std::slice::from_ref(var));
    let inside = Formula::and(inside);
    budget.spend(4 * (values.len() * inside.nodes().len()) as u64)?;
    let cases = Formula::or(values.into_iter().map(|own| inside.substitute([(var.clone(), own)])));
    Ok(Some(Formula::exists(vars.to_vec(), Formula::and(outside.into_iter().chain([cases])))))
}

/// A body that is as good under `exists var`, and in which `var` is gone or no longer blocked: one
/// case for each equation that may define it, and one in which none does.
pub fn by_equations(
    var: &Var,
    body: &Formula,
    engines: &dyn Engines,
    budget: &Budget,
) -> Limited<Option<Formula>> {
    let own = std::slice::from_ref(var);
    let (inside, outside) = body.conjuncts_split_by(own);
    let (inside, outside) = (Formula::and(inside), Formula::and(outside));
    let work = |budget: &Budget| {
        let open = dependents(&inside, own);
        let is_wanted = |part: &Part| open.contains(part) || mentions(part, var);
        let inside = lift_ites_if(&inside, &is_wanted, budget)?;
        let (signed, local) = (signed_parts(&inside), local_parts(&inside));
        let (mut cases, mut denials, mut falsehoods) = (vec![], vec![], Rewriter::default());
        let cost = 4 * inside.nodes().len() as u64;
        budget.spend(cost)?;
        for atom in inside.atoms() {
            let is_helpful = signed.contains(&atom) && !local.contains(&Part::from(&atom));
            let Some(value) = solution(&atom, var).filter(|_| is_helpful) else { continue };
            budget.spend(cost)?;
            cases.push(inside.substitute([(var.clone(), value)]));
            falsehoods.replace_formula(&atom, Formula::constant(false));
            denials.extend(signed.contains(&!&atom).then(|| !&atom));
        }
        denials.push(falsehoods.formula(&inside));
        let rest = engines.simplify(&Formula::and(denials), &outside, budget)?;
        let mut last = unblocked(var, &rest);
        if last.is_none() {
            // The rest may still be needless, beside the cases that are easy to guess.
            let mut others = vec![rest];
            for value in guesses(var, &inside, &local) {
                budget.spend(cost)?;
                cases.push(inside.substitute([(var.clone(), value.clone())]));
                others.push(!value.equals(&var.clone().into()));
            }
            let blind = Formula::exists(own.to_vec(), without_reads(var, &inside, &signed));
            let work = |budget: &Budget| engines.eliminate(&blind, budget);
            let blind = budget.attempt(&methods::INDEX_CASES, 20 * cost, work)?;
            cases.extend(blind.filter(|blind| !blind.has(Features::QUANTIFIER)));
            let context = Formula::and([outside.clone(), !Formula::or(cases.clone())]);
            last = unblocked(var, &engines.simplify(&Formula::and(others), &context, budget)?);
        }
        let all = |last| Formula::or(cases.into_iter().chain([last]));
        Ok(last.map(|last| Formula::and([outside.clone(), all(last)])))
    };
    Ok(budget.attempt(&methods::INDEX_CASES, limits::LONG_TRY_FUEL.fuel(), work)?.flatten())
}

/// A formula that is as good under `exists var`, and in which that is not blocked.
fn unblocked(var: &Var, formula: &Formula) -> Option<Formula> {
    let each = formula.disjuncts().into_iter().map(|case| match blocked(&case).contains(var) {
        true => as_disequation(var, &case),
        false => Some(case),
    });
    Some(Formula::or(each.collect::<Option<Vec<_>>>()?))
}

/// A few values of `var` at which one of its indices meets another.
fn guesses(var: &Var, formula: &Formula, local: &Set<Part>) -> Vec<Term> {
    let terms: Vec<_> = formula.nodes().into_iter().filter_map(Part::into_var).collect();
    let indices = terms.iter().filter_map(|term| {
        let (array, index) = as_read(term).or(as_store(term).map(|own| (own.0, own.1)))?;
        let is_local = index.parts().iter().any(|part| local.contains(part));
        (!is_local).then(|| (Array::of(array.sort()).index(), index))
    });
    let (own, others): (Vec<_>, Vec<_>) = indices.partition(|(_, at)| at.symbols().contains(var));
    let meetings = own.iter().flat_map(|(sort, ours)| {
        let alike = others.iter().filter(move |other| other.0 == *sort);
        alike.filter_map(move |(_, theirs)| solution(&ours.equals(theirs), var))
    });
    let mut seen = Set::default();
    meetings.filter(|value| seen.insert(value.clone())).take(limits::FEW_CASES.get()).collect()
}

/// A formula that implies `formula`, with each atom that blocks `var` at its worst.
fn without_reads(var: &Var, formula: &Formula, signed: &Set<Formula>) -> Formula {
    let mut worst = Rewriter::default();
    for atom in formula.atoms().iter().filter(|atom| blocked(atom).contains(var)) {
        if signed.contains(atom) && signed.contains(&!atom) {
            return Formula::constant(false);
        }
        worst.replace_formula(atom, Formula::constant(!signed.contains(atom)));
    }
    Some(worst.formula(formula))
        .filter(|result| !blocked(result).contains(var))
        .unwrap_or(Formula::constant(false))
}

fn mentions(part: &Part, var: &Var) -> bool {
    postorder([part.clone()], |_| true).iter().any(|inner| inner.as_var() == Some(var))
}

/// The term without `unknown` that `equation` makes it equal to.
pub fn solution(equation: &Formula, unknown: &Var) -> Option<Term> {
    let value = match equation.view() {
        View::Atom(poly, Relation::Eq) => {
            let factor = poly.linear_coefficient(unknown)?.reciprocal();
            let rest = Poly::from(unknown.clone()) - poly.scale(&factor);
            (!unknown.is_int() || rest.is_integral()).then_some(Term::Number(rest))?
        }
        View::Boolean(var, value) if var == unknown => Term::Bool(Formula::constant(value)),
        View::Boolean(var, true) => match var.sides()? {
            [own, other] | [other, own] if own == unknown => other.clone().into(),
            _ => return None,
        },
        _ => return None,
    };
    (!value.parts().iter().any(|part| mentions(part, unknown))).then_some(value)
}

/// Extensionality from right to left: `exists i. i != j and a[i] != b[i]` is
/// `a != store(b, j, a[j])`. In place of `b[i]` there may be a term without `i`.
fn as_disequation(var: &Var, case: &Formula) -> Option<Formula> {
    let (inside, outside) = case.conjuncts_split_by(std::slice::from_ref(var));
    let (mut excluded, mut others) = (Vec::new(), Vec::new());
    for equation in inside.iter().map(|conjunct| !conjunct) {
        match solution(&equation, var) {
            Some(index) => excluded.push(index),
            None => others.push(equation),
        }
    }
    let [equation] = &others[..] else { return None };
    let array_of = |term: &Var| {
        let (array, index) = as_read(term)?;
        let is_plain = index.as_any_var() == Some(var)
            && Array::of(array.sort()).index() == var.sort()
            && !array.symbols().contains(var);
        is_plain.then(|| array.clone())
    };
    let mut terms = equation.nodes().into_iter().filter_map(Part::into_var);
    let (ours, element) = terms.find_map(|read| array_of(&read).zip(solution(equation, &read)))?;
    let theirs = match element.symbols().contains(var) {
        true => array_of(element.as_any_var()?).filter(|other| other.sort() == ours.sort())?,
        false => constant(ours.sort(), element),
    };
    let theirs = excluded.iter().fold(theirs, |base, at| store(&base, at, &select(&ours, at)));
    let differ = !Term::from(ours).equals(&theirs.into());
    Some(Formula::and(outside.into_iter().chain([differ])))
}

/// Terms among which `var` must be, if its sort or two of the conjuncts leave few.
fn few_values(var: &Var, body: &Formula) -> Option<Vec<Term>> {
    let (sort, most) = (var.sort(), limits::INDEX_VALUES.fuel());
    let size = sort.size(INEXHAUSTIBLE);
    if size <= most && !sort.has_elements() {
        return Some((0..size).map(|place| sort.member(place).to_term(sort)).collect());
    }
    let (mut lows, mut highs) = (Vec::new(), Vec::new());
    for conjunct in body.conjuncts().iter().filter(|_| var.is_int()) {
        // Over the integers a bound is `poly <= 0`, or its negation `1 - poly <= 0`.
        let poly = match conjunct.as_atom() {
            Some((poly, Relation::Le)) => poly.clone(),
            Some((poly, Relation::Gt)) => Poly::constant(1) - poly,
            _ => continue,
        };
        let edge = solution(&Formula::atom(poly.clone(), Relation::Eq), var);
        if let Some(edge) = edge.filter(|_| poly.is_integral()) {
            let is_upper = poly.linear_coefficient(var)?.sign().is_gt();
            if is_upper { &mut highs } else { &mut lows }.push(edge.into_poly());
        }
    }
    let pairs = lows.iter().flat_map(|low| highs.iter().map(move |high| (low, high - low)));
    let widths = pairs.filter_map(|(low, width)| Some((width.as_constant()?, low)));
    let (width, low) = widths.min().filter(|(width, _)| *width < Rat::from(most as i64))?;
    let steps = 0..=width.numerator().to_i64()?;
    Some(steps.map(|step| Term::Number(low + Poly::constant(step))).collect())
}
