//! Eliminates words: by exact rules, then by a few cases, and else by model-based projection and
//! bit-blasting in turns.

mod blasting;
mod cases;
mod diagrams;
mod images;
mod integers;
mod projection;
mod rules;
mod selection;
mod unknown;
mod wording;

pub use selection::instance;

use self::blasting::{Blasted, is_opaque};
use self::projection::Projection;
use self::unknown::Unknown;
use super::operation::{Kind, is_word, kind};
use crate::budget::{Budget, Limited, Row};
use crate::formula::{Features, Formula, Var, dependents, lift_ites_if};
use crate::limits::{self, methods};
use crate::theories::Engines;

pub fn eliminate(
    vars: &[Var],
    body: &Formula,
    engines: &dyn Engines,
    budget: &Budget,
) -> Limited<Option<Formula>> {
    let (mut left, mut reduced) = (vars.to_vec(), body.clone());
    while let Some(step) = rules::first_step(&left, &reduced, budget)? {
        reduced = step.take(&mut left);
    }
    if reduced != *body {
        return Ok(Some(bind(&left, reduced)));
    }
    let words: Vec<_> = vars.iter().filter(|var| is_word(var)).cloned().collect();
    let unknowns: Vec<_> =
        words.iter().map(Unknown::new).filter(|x| x.is_in_formula(body)).collect();
    let size = body.nodes().len();
    budget.spend((size * (1 + unknowns.len())) as u64)?;
    let (plain, blocked): (Vec<_>, Vec<_>) = unknowns.iter().partition(|x| x.is_plain_in(body));
    let few = plain.iter().filter_map(|x| cases::few(x, body, size)).min_by_key(Vec::len);
    if let Some(cases) = few {
        budget.spend((size * cases.len()) as u64)?;
        return Ok(Some(Formula::or(cases.into_iter().map(|case| bind(vars, case)))));
    }
    if let Some(lifted) = without_ites(&words, body, plain.is_empty(), budget)? {
        return Ok(Some(bind(vars, lifted)));
    }
    if !plain.is_empty() {
        let words: Vec<_> = plain.iter().map(|x| x.var.clone()).collect();
        let (inside, outside) = body.conjuncts_split_by(&words);
        let result = in_turns(&words, &Formula::and(inside), engines, budget)?;
        return Ok(Some(bind(vars, Formula::and(outside.into_iter().chain([result])))));
    }
    for var in vars.iter().filter(|var| is_word(var) || var.is_int()) {
        if let Some((integer, translated)) = integers::translate(&Unknown::new(var), body, budget)?
        {
            let vars = vars.iter().map(|own| if own == var { &integer } else { own });
            return Ok(Some(bind(&vars.cloned().collect::<Vec<_>>(), translated)));
        }
    }
    let listed = blocked.iter().filter_map(|x| Some((x, cases::values(x, body)?)));
    let Some((x, values)) = listed.min_by_key(|own| own.1.len()) else { return Ok(None) };
    let case =
        |value: &Var| budget.spend(size as u64).map(|()| bind(vars, x.replaced(body, value)));
    Ok(Some(Formula::or(values.iter().map(case).collect::<Limited<Vec<_>>>()?)))
}

/// The answer as its decision diagram words it, if that is quick. It joins overlapping intervals.
pub fn reworded(answer: &Formula, budget: &Budget) -> Limited<Formula> {
    if answer.is_literal() || answer.has(Features::QUANTIFIER) {
        return Ok(answer.clone());
    }
    let shorter = |answer: Formula, is_leaf: fn(&Kind) -> bool| {
        let work = |budget: &Budget| blasting::eliminate(&[], &answer, is_leaf, budget);
        Ok(match budget.attempt(&methods::WORDING, 4 * limits::SHORT_TRY_FUEL.fuel(), work)? {
            Some(Blasted::Words(own)) if own.nodes().len() < answer.nodes().len() => own,
            _ => answer,
        })
    };
    let answer = shorter(answer.clone(), is_opaque)?;
    let has_opaque = answer.nodes().iter().filter_map(|part| kind(part.as_var()?)).any(is_opaque);
    if has_opaque { shorter(answer, |_| false) } else { Ok(answer) }
}

/// Binds those of `vars` that occur.
fn bind(vars: &[Var], body: Formula) -> Formula {
    let occurring = body.free_symbols();
    let vars = vars.iter().filter(|var| occurring.binary_search(var).is_ok());
    Formula::exists(vars.cloned().collect(), body)
}

/// The body with no word of ours in an `ite`, if that is new, and is short or `is_needed`.
fn without_ites(
    words: &[Var],
    body: &Formula,
    is_needed: bool,
    budget: &Budget,
) -> Limited<Option<Formula>> {
    if !body.has(Features::TERM_ITE) || body.has(Features::QUANTIFIER) {
        return Ok(None);
    }
    let fuel = if is_needed { &limits::TRY_FUEL } else { &limits::SHORT_TRY_FUEL };
    let lift = |budget: &Budget| {
        let mut lifted = body.clone();
        loop {
            // Each round makes new nodes, which the next one knows to be dependent.
            let dependents = dependents(&lifted, words);
            budget.spend(dependents.len() as u64)?;
            let next = lift_ites_if(&lifted, &|part| dependents.contains(part), budget)?;
            if std::mem::replace(&mut lifted, next) == lifted {
                return Ok(lifted);
            }
        }
    };
    let is_short = |lifted: &Formula| lifted.nodes().len() <= limits::WORD_CASE_NODES.get();
    let lifted = budget.attempt(&methods::WORD_ITES, fuel.fuel(), lift)?;
    Ok(lifted.filter(|lifted| lifted != body && (is_needed || is_short(lifted))))
}

/// Both methods are complete, and either can be exponentially slower than the other.
fn in_turns(
    words: &[Var],
    body: &Formula,
    engines: &dyn Engines,
    budget: &Budget,
) -> Limited<Formula> {
    let can_search = body.features().within(Features::SOLVER);
    let mut projection = Projection::new(words, body, engines);
    let fuel = 4 * limits::SHORT_TRY_FUEL.fuel();
    let table = [
        Row::new(&methods::WORD_PROJECTION, can_search, fuel, |b: &Budget| {
            projection.run(b).map(|result| Some(Blasted::Words(result)))
        }),
        Row::new(&methods::BIT_BLASTING, true, 2 * fuel, |b: &Budget| {
            blasting::eliminate(words, body, is_opaque, b).map(Some)
        }),
    ];
    match budget.schedule(4, table)?.0 {
        Blasted::Words(result) => Ok(result),
        Blasted::Bits(result) if !can_search => Ok(result),
        // An answer in words is worth a longer wait. How far the turns above came may depend on
        // threads, so this starts anew.
        Blasted::Bits(result) => {
            let again = |budget: &Budget| Projection::new(words, body, engines).run(budget);
            let rival =
                budget.attempt(&methods::WORD_PROJECTION, limits::TRY_FUEL.fuel(), again)?;
            Ok([result]
                .into_iter()
                .chain(rival)
                .min_by_key(|own| own.nodes().len())
                .expect("it has one"))
        }
    }
}
