//! What one side says of the symbols and functions that it shares with the other.

use crate::budget::{Budget, Limited};
use crate::eliminate::prepare::scopes::open_existentials;
use crate::eliminate::{Options, Verdict, decide, eliminate};
use crate::formula::{Definition, Features, Formula, Function, Part, Rewriter, Term, Var};
use crate::hash::{Map, Set, fingerprint};

/// A consequence of `own` that has only shared symbols, and contradicts `other` as `own` does.
/// `None` if a function that only `own` has is applied to a bound variable.
pub fn shadow(
    own: &Formula,
    other: &Formula,
    options: &Options,
    budget: &Budget,
) -> Limited<Option<Formula>> {
    let symbols: Set<_> = other.free_symbols().into_iter().collect();
    let functions: Set<_> = applications(other).iter().map(|var| applied(var).0.clone()).collect();
    let project = |formula: Formula| {
        let mut private = formula.free_symbols();
        private.retain(|symbol| !symbols.contains(symbol));
        Ok(eliminate(&bind(private, &formula), options, budget)?.formula)
    };
    let is_private = |var: &Var| !functions.contains(applied(var).0);
    let named = name_applications(&open_existentials(own).1, is_private, budget)?;
    if applications(&named).iter().any(is_private) {
        return Ok(None);
    }
    let exact = project(named)?;
    if !exact.has(Features::QUANTIFIER) {
        return Ok(Some(exact));
    }
    // A private symbol is under a shared function. Less than the whole truth may do.
    let has_private = |var: &Var| var.symbols().iter().any(|symbol| !symbols.contains(symbol));
    let weaker = project(name_applications(&open_existentials(&exact).1, has_private, budget)?)?;
    let both = Formula::and([weaker.clone(), other.clone()]);
    let suffices = !weaker.has(Features::QUANTIFIER)
        && matches!(decide(&both, options, budget)?, Verdict::Unsat);
    Ok(Some(if suffices { weaker } else { exact }))
}

/// A quantifier that stays must not bind symbols that are free elsewhere, so it binds copies.
fn bind(free: Vec<Var>, body: &Formula) -> Formula {
    let copy = |(serial, var): (u64, &Var)| {
        Var::symbol(var.name().unwrap_or("x"), serial, var.sort().clone())
    };
    let bound: Vec<_> = (fingerprint(&(&free, body)) >> 2..).zip(&free).map(copy).collect();
    let body = body.substitute(free.into_iter().zip(bound.iter().cloned().map(Term::from)));
    Formula::exists(bound, body)
}

/// Those of declared functions, inner ones first.
fn applications(formula: &Formula) -> Vec<Var> {
    let is_application =
        |var: &Var| matches!(var.definition(), Definition::Apply(Function::Declared(_), _));
    formula.nodes().into_iter().filter_map(Part::into_var).filter(is_application).collect()
}

fn applied(application: &Var) -> (&Function, &[Term]) {
    let Definition::Apply(function, arguments) = application.definition() else {
        unreachable!("the term is an application")
    };
    (function, arguments)
}

/// Gives a new symbol to each chosen application without a bound variable, and adds that equal
/// arguments give equal values (Ackermann 1954).
fn name_applications(
    formula: &Formula,
    is_chosen: impl Fn(&Var) -> bool,
    budget: &Budget,
) -> Limited<Formula> {
    let free: Set<_> = formula.free_symbols().into_iter().collect();
    let mut ground = applications(formula);
    ground.retain(|var| var.symbols().iter().all(|symbol| free.contains(symbol)));
    let (mut names, mut conjuncts) = (Rewriter::default(), vec![formula.clone()]);
    // An earlier round's names may still be there, so these must differ from them.
    let role = format!("value{:x}", fingerprint(formula) as u32);
    let mut earlier: Map<&Function, Vec<(&Var, bool)>> = Map::default();
    for (index, var) in ground.iter().enumerate() {
        let ((function, arguments), is_named) = (applied(var), is_chosen(var));
        if is_named {
            names.replace_var(var.clone(), Var::internal(&role, index, var.sort().clone()).into());
        }
        let peers = earlier.entry(function).or_default();
        for &(peer, _) in peers.iter().filter(|peer| is_named || peer.1) {
            budget.spend(2 + arguments.len() as u64)?;
            let same = arguments.iter().zip(applied(peer).1).map(|(a, b)| a.equals(b));
            let equal = Term::from(var.clone()).equals(&peer.clone().into());
            conjuncts.push(Formula::and(same).implies(&equal));
        }
        peers.push((var, is_named));
    }
    Ok(names.formula(&Formula::and(conjuncts)))
}
