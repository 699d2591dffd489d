//! The simplifier only chooses among a formula's own atoms. These steps give it equations to choose,
//! and use the equations that it has to make other atoms equal.

use std::collections::BTreeMap;

use crate::budget::{Budget, Limited};
use crate::eliminate::prepare::equations::solve_exactly;
use crate::formula::{Features, Formula, Junction, Poly, Relation, Rewriter, Term, Var};
use crate::hash::{Map, Set};
use crate::limits::{self, methods};
use crate::smt;

/// Puts each symbol that a conjunct fixes into the conjuncts that are not literals. One that is
/// another symbol plus a constant goes in too, unless the formula grows.
pub fn with_values(formula: &Formula) -> Formula {
    let (literals, others): (Vec<_>, Vec<_>) =
        formula.conjuncts().into_iter().partition(Formula::is_literal);
    if others.is_empty() {
        return formula.clone();
    }
    let others = Formula::and(others);
    let symbols = others.free_symbols();
    let value = |literal: &Formula, count: usize| -> Option<(Var, Term)> {
        let terms = literal.as_atom()?.0.variable_terms();
        let is_used = |var: &&Var| symbols.binary_search(var).is_ok();
        let vars: Option<Vec<_>> =
            terms.iter().map(|term| term.0.as_var().filter(is_used)).collect();
        let var = vars.filter(|vars| vars.len() == count)?[0];
        Some((var.clone(), solve_exactly(literal, var)?))
    };
    let with = |others: &Formula, count| {
        let values: Vec<_> = literals.iter().filter_map(|own| value(own, count)).collect();
        (!values.is_empty()).then(|| others.substitute(values))
    };
    let whole = |others: Formula| Formula::and(literals.iter().cloned().chain([others]));
    let fixed = with(&others, 1).unwrap_or(others);
    match with(&fixed, 2) {
        Some(aliased) => std::cmp::min_by_key(whole(aliased), whole(fixed), smt::size),
        None => whole(fixed),
    }
}

/// The same formula with equations among its atoms, if it or its negation only holds where a weak
/// bound and the opposite one meet.
pub fn with_equations(formula: &Formula, budget: &Budget) -> Limited<Option<Formula>> {
    let (atoms, mut rewriter, mut equations) = (formula.atoms(), Rewriter::default(), Vec::new());
    for atom in atoms.iter().filter(|_| atoms.len() <= limits::MANY_ATOMS.get()) {
        let Some((poly, Relation::Lt)) = atom.as_atom() else { continue };
        let [weak, equation] =
            [Relation::Le, Relation::Eq].map(|own| Formula::atom(poly.clone(), own));
        if atoms.contains(&weak) {
            rewriter.replace_formula(atom, Formula::and([weak, !&equation]));
            equations.push(equation);
        }
    }
    if equations.is_empty() {
        return Ok(None);
    }
    let (mut solver, elsewhere) = (smt::Solver::default(), !Formula::or(equations));
    let [own, elsewhere] = [formula, &elsewhere].map(|part| solver.literal(part));
    let is_thin = |b: &Budget| {
        Ok(!solver.check(&[own, elsewhere], b)? || !solver.check(&[!own, elsewhere], b)?)
    };
    let is_thin =
        budget.attempt(&methods::OFFER_EQUATIONS, limits::SHORT_TRY_FUEL.fuel(), is_thin)?;
    Ok((is_thin == Some(true)).then(|| rewriter.formula(formula)))
}

/// The same formula with only equations on each integer that has fewer values than atoms of its own.
pub fn with_domains_listed(formula: &Formula, budget: &Budget) -> Limited<Option<Formula>> {
    let mut groups: BTreeMap<Var, Vec<Formula>> = BTreeMap::new();
    for atom in formula.atoms().into_iter().filter(|atom| !atom.has(Features::COMPOUND)) {
        if let Some([(monomial, _)]) = atom.as_atom().map(|own| own.0.variable_terms())
            && let Some(var) = monomial.as_var().filter(|var| var.is_int())
        {
            groups.entry(var.clone()).or_default().push(atom);
        }
    }
    groups.retain(|_, atoms| atoms.len() > 2);
    if groups.is_empty() || formula.has(Features::QUANTIFIER) {
        return Ok(None);
    }
    let list = |budget: &Budget| {
        let mut solver = smt::Solver::assuming(formula);
        let (mut rewriter, mut domains) = (Rewriter::default(), Vec::new());
        for (var, atoms) in &groups {
            let own = Poly::from(var.clone());
            let is = |value: &Poly| Formula::compare(&own, Relation::Eq, value);
            let (mut values, mut others) = (Vec::new(), Vec::new());
            while values.len() < atoms.len() && solver.check(&others, budget)? {
                let value = Poly::constant(solver.valuation().of(&own));
                others.push(!solver.literal(&is(&value)));
                values.push(value);
            }
            if values.len() < atoms.len() {
                for atom in atoms {
                    let at = |value: &Poly| {
                        atom.substitute([(var.clone(), Term::Number(value.clone()))])
                    };
                    let (yes, no): (Vec<_>, Vec<_>) = values.iter().partition(|v| at(v).is_true());
                    let (fewer, negate) =
                        if no.len() < yes.len() { (no, true) } else { (yes, false) };
                    let cases = Formula::or(fewer.into_iter().map(is));
                    rewriter.replace_formula(atom, cases.negate_if(negate));
                }
                domains.push(Formula::or(values.iter().map(is)));
            }
        }
        let listed = (!domains.is_empty()).then(|| rewriter.formula(formula));
        Ok(listed.map(|listed| Formula::and(domains.into_iter().chain([listed]))))
    };
    Ok(budget.attempt(&methods::LIST_DOMAINS, limits::SHORT_TRY_FUEL.fuel(), list)?.flatten())
}

/// Writes two bounds that meet in one junction as their equation, where that adds no atom.
pub fn with_bounds_joined(formula: &Formula) -> Formula {
    let nodes = formula.subformulas();
    let junctions = || nodes.iter().filter(|node| node.is_junction(Junction::And));
    let mut uses: Map<Formula, usize> = Map::default();
    let mut meetings: Map<Formula, ([Formula; 2], usize)> = Map::default();
    for junction in junctions() {
        junction.children().for_each(|child| *uses.entry(child.unsigned()).or_default() += 1);
        for (equation, bounds) in meeting_bounds(junction) {
            meetings.entry(equation).or_insert((bounds, 0)).1 += 1;
        }
    }
    meetings.retain(|equation, (bounds, count)| {
        uses.contains_key(equation) || bounds.iter().any(|own| uses[&own.unsigned()] == *count)
    });
    if meetings.is_empty() || !methods::OFFER_EQUATIONS.is_on() {
        return formula.clone();
    }
    let mut rewriter = Rewriter::default();
    for junction in junctions() {
        let rebuilt = rewriter.inside(junction);
        let mut joined = meeting_bounds(&rebuilt);
        joined.retain(|(equation, _)| meetings.contains_key(equation));
        let gone: Set<_> = joined.iter().flat_map(|own| own.1.clone()).collect();
        let kept = rebuilt.conjuncts().into_iter().filter(|own| !gone.contains(own));
        let equations = joined.into_iter().map(|own| own.0);
        rewriter.replace_formula(junction, Formula::and(kept.chain(equations)));
    }
    std::cmp::min_by_key(formula.clone(), rewriter.formula(formula), smt::size)
}

/// Each equation whose two halves are conjuncts, with those.
fn meeting_bounds(formula: &Formula) -> Vec<(Formula, [Formula; 2])> {
    let conjuncts = formula.conjuncts();
    let present: Set<_> = conjuncts.iter().collect();
    let meeting = |upper: &Formula| {
        let (poly, Relation::Le) = upper.as_atom()? else { return None };
        let lower = Formula::atom(poly.clone(), Relation::Ge);
        let is_met = present.contains(&lower);
        is_met.then(|| (Formula::atom(poly.clone(), Relation::Eq), [upper.clone(), lower]))
    };
    conjuncts.iter().filter_map(meeting).collect()
}
