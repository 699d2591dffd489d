//! Names each `ite`, quotient and root that depends on a bound variable, so that the
//! engines see only polynomials and roundings. The name is bound with the variable, and defined
//! once, so nothing that was shared is copied.

use super::ites::{Switches, hoist_shared_terms, table_rows};
use super::polarity::Polarities;
use super::quotients::{self, division};
use super::scopes::quantifiers;
use crate::budget::{Budget, Limited};
use crate::formula::{
    AuxiliaryKind, Features, Formula, Part, Poly, Rewriter, Term, Var, dependents, postorder,
};
use crate::hash::{Map, Set};
use crate::limits::methods;

const IMPURE: Features = Features::TERM_ITE.with(Features::APPLICATION);

pub fn purify(formula: &Formula, budget: &Budget) -> Limited<Formula> {
    if !formula.has(IMPURE) {
        return Ok(formula.clone());
    }
    let mut results = Rewriter::default();
    let quantifiers = quantifiers(formula);
    let bound: Set<_> = quantifiers.iter().flat_map(Formula::binders).cloned().collect();
    for (kind, quantifier) in (0..).map(AuxiliaryKind::Name).zip(quantifiers) {
        budget.spend(1)?;
        let body = results.formula_where(&quantifier.body(), Features::QUANTIFIER);
        let pure = purify_block(quantifier.binders().to_vec(), &body, &bound, kind, budget)?;
        results.replace_formula(&quantifier, pure);
    }
    Ok(results.formula_where(formula, Features::QUANTIFIER))
}

/// The `ite`s, divisions and roots among the `dependents` of `body`, inner ones first.
fn impure_terms(body: &Formula, dependents: &Set<Part>) -> Vec<Var> {
    let parts = postorder([body.into()], |part| dependents.contains(part));
    let is_impure =
        |var: &Var| var.as_ite().is_some() || division(var).is_some() || var.as_root().is_some();
    parts.into_iter().filter_map(Part::into_var).filter(is_impure).collect()
}

/// `bound` has the variables of all blocks.
fn purify_block(
    mut vars: Vec<Var>,
    body: &Formula,
    bound: &Set<Var>,
    kind: AuxiliaryKind,
    budget: &Budget,
) -> Limited<Formula> {
    if !body.has(IMPURE) {
        return Ok(Formula::exists(vars, body.clone()));
    }
    let before = dependents(body, &vars);
    let hoisted = methods::HOIST_ITES.is_on().then(|| hoist_shared_terms(body, &before)).flatten();
    let dependents = hoisted.as_ref().map_or(before, |hoisted| dependents(hoisted, &vars));
    let body = hoisted.as_ref().unwrap_or(body);
    let mut terms = impure_terms(body, &dependents);
    if terms.is_empty() {
        return Ok(Formula::exists(vars, body.clone()));
    }
    let starts = if methods::ITE_TABLES.is_on() {
        table_rows(&terms, body, &dependents)
    } else {
        Map::default()
    };
    let rows: Vec<_> = terms.extract_if(.., |term| starts.contains_key(term)).collect();
    if methods::TIED_QUOTIENTS.is_on() {
        terms.splice(..0, quotients::tied(&terms, body, bound));
    }
    let name_of = |term: &Var| term.auxiliary(kind, term.sort().clone());
    let mut names = Rewriter::default();
    terms.iter().for_each(|term| names.replace_var(term.clone(), name_of(term).into()));
    let mut tables = Map::default();
    let switches = Switches::among(&rows, &terms);
    for row in rows.into_iter().filter(|row| !switches.continued.contains(row)) {
        let cases = define_by_cases(&name_of(&starts[&row]), &row, &switches, &tables, &mut names);
        tables.insert(row, cases);
    }
    let mut conjuncts = vec![names.formula(body)];
    vars.extend(terms.iter().map(name_of));
    let mut polarities = Polarities::default();
    for term in terms.iter().rev() {
        conjuncts.last().into_iter().for_each(|conjunct| polarities.add(conjunct));
        let name = name_of(term);
        if let Some((radicand, degree)) = term.as_root() {
            conjuncts.push(Poly::from(name).is_root_of(&names.poly(radicand), degree));
            continue;
        }
        let definition = match (division(term), term.as_ite()) {
            (Some((dividend, divisor)), _) => {
                let (dividend, divisor) = (names.poly(dividend), names.poly(divisor));
                quotients::define(&name, [&dividend, &divisor], &vars, &conjuncts, budget)?
            }
            (_, Some((condition, values)))
                if !values.iter().any(|v| v.as_var().is_some_and(|v| starts.contains_key(v))) =>
            {
                let (condition, values) = (names.formula(condition), values.map(|v| names.term(v)));
                let relaxed = polarities.relax_extremum(&name, &condition, &values);
                relaxed
                    .filter(|_| methods::RELAX_EXTREMA.is_on())
                    .unwrap_or_else(|| define_by_cases(&name, term, &switches, &tables, &mut names))
            }
            _ => define_by_cases(&name, term, &switches, &tables, &mut names),
        };
        conjuncts.push(definition);
    }
    Ok(Formula::exists(vars, Formula::and(conjuncts)))
}

/// `name = ite`. `tables` has the same for each row that is a branch of it.
fn define_by_cases(
    name: &Var,
    ite: &Var,
    switches: &Switches,
    tables: &Map<Var, Formula>,
    names: &mut Rewriter,
) -> Formula {
    Formula::or(switches.cases(ite).into_iter().map(|(condition, value)| {
        let row = value.as_var().and_then(|var| tables.get(var)).cloned();
        let equation = row.unwrap_or_else(|| Term::from(name.clone()).equals(&names.term(value)));
        Formula::and([names.formula(&condition), equation])
    }))
}
