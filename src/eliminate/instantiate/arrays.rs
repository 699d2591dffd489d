//! Decides a formula with its arrays taken for functions, and makes arrays of those again.
//!
//! A function's model may be a step or a line, where an array's value has finitely many stores. So
//! the function is cut down to a table over the indices that the formula tells apart, and the model
//! is checked again. If that fails, the array exists but has no term.

use std::collections::{BTreeMap, BTreeSet};

use super::{instantiate, solve};
use crate::algebra::{Int, Rat};
use crate::budget::{Budget, Limited};
use crate::eliminate::ground::Verdict;
use crate::eliminate::options::Options;
use crate::formula::{
    Definition, Formula, Function, INEXHAUSTIBLE, Model, Part, Sort, Term, Value, Var, parameters,
    postorder,
};
use crate::limits::{self, methods};
use crate::theories::arrays::{self, Array, Flattened, Table};

type Entries = BTreeMap<Vec<Value>, Value>;

/// `None` if there is no array, or one cannot be a function.
pub fn decide(formula: &Formula, options: &Options, budget: &Budget) -> Limited<Option<Verdict>> {
    if !formula.has(arrays::FEATURE) || !methods::ARRAY_FUNCTIONS.is_on() {
        return Ok(None);
    }
    let Some(Flattened { formula, origins }) = arrays::as_functions(formula, budget)? else {
        return Ok(None);
    };
    let mut model = match instantiate(&formula, options, budget)? {
        Verdict::Sat(model) => model,
        verdict => return Ok(Some(verdict)),
    };
    let mut unwritten = Vec::new();
    for (function, origin) in &origins {
        let find = |budget: &Budget| tabulate(function, &formula, &model, options, budget);
        let table = match origin.is_symbol() && model.unwritten.is_empty() {
            true => budget.attempt(&methods::ARRAY_FUNCTIONS, limits::TRY_FUEL.fuel(), find)?,
            false => None,
        };
        match (table.flatten(), origin.definition()) {
            (Some((entries, default)), _) => {
                model.symbols.insert(origin.clone(), nest(origin.sort(), &entries, &default));
                set_table(&mut model, function, entries, &default);
            }
            (_, Definition::Apply(declared, _)) => unwritten.push(declared.clone()),
            _ => unwritten.push(Function::of_symbol(origin)),
        }
    }
    model.unwritten.retain(|function| !origins.contains_key(function));
    model.unwritten.extend(unwritten);
    Ok(Some(Verdict::Sat(model)))
}

fn set_table(model: &mut Model, function: &Function, entries: Entries, default: &Value) {
    model.functions.insert(function.clone(), entries);
    model.bodies.insert(function.clone(), default.to_term(&function.sorts().1));
}

/// Entries and a default that keep `formula` true in place of the function's meaning.
fn tabulate(
    function: &Function,
    formula: &Formula,
    model: &Model,
    options: &Options,
    budget: &Budget,
) -> Limited<Option<(Entries, Value)>> {
    let (sorts, result) = function.sorts();
    let meaning = model.definition_of(function);
    let whole = model.interpret(&Term::Bool(formula.clone()), &[]);
    let parts = postorder([meaning.parts(), whole.parts()].concat(), |_| true);
    budget.spend(4 * parts.len() as u64)?;
    let value_at = |point: &[Value]| {
        let symbols = parameters(&sorts).into_iter().zip(point.iter().cloned()).collect();
        Model { symbols, ..Model::default() }.value(&meaning)
    };
    let mut known = BTreeSet::new();
    let mut evaluation = model.evaluation();
    for term in formula.nodes().into_iter().filter_map(Part::into_var) {
        if let Definition::Apply(own, arguments) = term.definition()
            && own == function
        {
            known.extend(arguments.iter().map(|a| evaluation.value(a)).collect::<Option<Vec<_>>>());
        }
    }
    // First the points that are read, then all those between the formula's bounds too.
    for fills in [false, true] {
        let mut points = vec![Vec::new()];
        for (place, sort) in sorts.iter().enumerate() {
            let mut indices: BTreeSet<_> = known.iter().map(|point| point[place].clone()).collect();
            indices.extend(landmarks(sort, &parts, model, fills));
            if indices.len() * points.len() > limits::SPLIT_VALUES.get() {
                return Ok(None);
            }
            let longer = |point: &Vec<Value>| {
                indices
                    .iter()
                    .map(|at| [&point[..], std::slice::from_ref(at)].concat())
                    .collect::<Vec<_>>()
            };
            points = points.iter().flat_map(longer).collect();
        }
        budget.spend((points.len() * parts.len()) as u64 / 4)?;
        let entries = points.into_iter().map(|point| Some((point.clone(), value_at(&point)?)));
        let Some(entries) = entries.collect::<Option<Entries>>() else { return Ok(None) };
        let ends = [entries.values().next_back(), entries.values().next()].into_iter().flatten();
        let mut defaults = vec![Value::default_of(&result)];
        defaults.extend(ends.cloned());
        defaults.dedup();
        for default in defaults {
            let mut trial = model.clone();
            let mut entries = entries.clone();
            entries.retain(|_, value| *value != default);
            set_table(&mut trial, function, entries.clone(), &default);
            if matches!(solve(&!formula, &[], &trial, options, budget)?, Verdict::Unsat) {
                return Ok(Some((entries, default)));
            }
        }
    }
    Ok(None)
}

/// The indices of this sort that `parts` tell apart. With `fills`, the integers between them too.
fn landmarks(sort: &Sort, parts: &[Part], model: &Model, fills: bool) -> Vec<Value> {
    let most = limits::SPLIT_VALUES.fuel();
    let size = model.universes.get(sort).map_or(sort.size(INEXHAUSTIBLE), |&size| size as u64);
    if size <= most && (fills || size <= limits::INDEX_VALUES.fuel()) {
        return (0..size).map(|place| sort.member(place)).collect();
    }
    if !matches!(sort, Sort::Int | Sort::Real) {
        let is_value = |term: &&Var| term.sort() == sort && term.symbols().is_empty();
        let terms = parts.iter().filter_map(Part::as_var).filter(is_value);
        return terms.filter_map(|term| model.value(&term.clone().into())).collect();
    }
    let root = |part: &Part| {
        let Part::Formula(atom) = part else { return None };
        let (poly, _) = atom.as_atom()?;
        let [(monomial, factor)] = poly.variable_terms() else { return None };
        let is_index = monomial.as_var().is_some_and(|var| var.is_symbol() && var.sort() == sort);
        is_index.then(|| -poly.constant_term() / factor.clone())
    };
    let mut roots: BTreeSet<_> = parts.iter().filter_map(root).collect();
    if *sort == Sort::Int {
        // A bound lies between two integers.
        let around = |root: &Rat| [0, 1].map(|step| Rat::from(root.floor() + Int::from(step)));
        roots = roots.iter().flat_map(around).collect();
        if let Some((low, high)) =
            roots.first().cloned().zip(roots.last().cloned()).filter(|_| fills)
        {
            let steps = (0..=most as i64).map(|step| low.clone() + Rat::from(step));
            roots.extend(steps.take_while(|index| *index < high));
        }
    }
    roots.into_iter().map(Value::from).collect()
}

/// The array with these cells, through all its dimensions.
fn nest(sort: &Sort, entries: &Entries, default: &Value) -> Value {
    let Some(array) = sort.domain::<Array>() else {
        return entries.values().next().unwrap_or(default).clone();
    };
    let mut rows = BTreeMap::<_, Entries>::new();
    for (point, value) in entries {
        rows.entry(point[0].clone()).or_default().insert(point[1..].to_vec(), value.clone());
    }
    let row = |entries: &Entries| nest(array.element(), entries, default);
    let entries = rows.into_iter().map(|(index, own)| (index, row(&own))).collect();
    Table { default: row(&Entries::new()), entries }.into_value(sort)
}
