//! Substitutes the bound variables that conjuncts define, on the shared graph and all at once.
//!
//! In a circuit or a program, nearly every variable is defined by those before it. The definitions
//! are put in topological order, so each value is built once however long the chain is. One that may
//! not be substituted still goes if nothing depends on it: it is outside the cone of influence.

use super::definitions::solve;
use crate::budget::{Budget, Limited};
use crate::formula::{
    Features, Formula, Junction, Part, Relation, Rewriter, Term, Var, View, postorder,
};
use crate::hash::{Map, Set};

/// Which values may take their variable's place.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Values {
    /// Those with no `ite` and at most one bound variable. That contracts an edge of the primal
    /// graph, or deletes a vertex, so it cannot widen the tree.
    Narrow,
    Any,
}

/// An equation, a Boolean literal, or one of the two clauses of an equivalence.
struct Rule {
    conjunct: Formula,
    /// The other clause.
    converse: Option<Formula>,
    /// The bound variables that are neither defined nor taken as inputs yet.
    unknowns: Set<Var>,
}

/// An equivalent body, once the variables that it defines are taken out of `vars`.
pub fn solve_equations(
    vars: &mut Vec<Var>,
    body: &Formula,
    allowed: Values,
    budget: &Budget,
) -> Limited<Formula> {
    substitute(vars, body, allowed, &mut |_, _| {}, budget)
}

/// As [`solve_equations`] with any values, and the definitions too. Each has only earlier ones and
/// the `vars` that are left.
pub fn defining_equations(
    vars: &mut Vec<Var>,
    body: &Formula,
    budget: &Budget,
) -> Limited<(Vec<(Var, Term)>, Formula)> {
    let mut definitions = Vec::new();
    let mut note = |var: &Var, value| definitions.push((var.clone(), value));
    let rest = substitute(vars, body, Values::Any, &mut note, budget)?;
    Ok((definitions, rest))
}

fn substitute(
    vars: &mut Vec<Var>,
    body: &Formula,
    allowed: Values,
    note: &mut dyn FnMut(&Var, Term),
    budget: &Budget,
) -> Limited<Formula> {
    let conjuncts = body.conjuncts();
    let mut kept: Set<_> = conjuncts.iter().cloned().collect();
    let mut rules: Vec<_> = conjuncts.into_iter().filter_map(|c| Rule::of(c, &kept)).collect();
    if rules.is_empty() {
        return Ok(body.clone());
    }
    budget.spend((vars.len() + kept.len()) as u64 / 4)?;
    let mut bound: Set<_> = vars.iter().cloned().collect();
    let (mut users, mut offers) = (Map::<Var, Vec<usize>>::default(), Map::<Var, usize>::default());
    for (index, rule) in rules.iter_mut().enumerate() {
        rule.unknowns
            .extend(rule.conjunct.free_symbols().into_iter().filter(|s| bound.contains(s)));
        // Rules that share a deep term each walk it.
        let is_plain = rule.converse.is_none() && !rule.conjunct.has(Features::COMPOUND);
        let walked = if is_plain { 0 } else { rule.conjunct.nodes().len() / 2 };
        budget.spend((2 + rule.unknowns.len() + walked) as u64)?;
        for var in &rule.unknowns {
            users.entry(var.clone()).or_default().push(index);
            *offers.entry(var.clone()).or_default() += usize::from(rule.may_define(var));
        }
    }
    // Where no rule is ready, the variable that the fewest could define becomes an input. An
    // integer that a real input defined would have that input under a rounding.
    let mut inputs: Vec<_> = vars.iter().filter(|var| users.contains_key(*var)).cloned().collect();
    inputs.sort_by_key(|var| (offers[var], !var.is_int()));
    let (mut inputs, mut ready) = (inputs.into_iter(), Vec::from_iter(0..rules.len()));
    let (mut values, mut below) = (Rewriter::default(), Map::default());
    let mut unsubstituted = Vec::new();
    loop {
        let var = if let Some(rule) = ready.pop().map(|index| &rules[index]) {
            let Some((var, written)) = rule.solution() else { continue };
            let value = values.term(&written);
            budget.spend(2 + value.parts().len() as u64)?;
            if allowed == Values::Any || is_narrow(&value, &bound, &mut below) {
                bound.remove(&var);
                note(&var, written);
                values.replace_var(var.clone(), value);
            } else {
                unsubstituted.push((var.clone(), Formula::and(rule.clauses().cloned())));
            }
            rule.clauses().for_each(|clause| _ = kept.remove(clause));
            var
        } else if let Some(input) = inputs.find(|var| users.contains_key(var)) {
            input
        } else {
            break;
        };
        for index in users.remove(&var).unwrap_or_default() {
            rules[index].unknowns.remove(&var);
            ready.push(index);
        }
    }
    let (mut kept, mut needed) = (Vec::from_iter(kept), Set::default());
    let mut scanned = 0;
    for (var, definition) in unsubstituted.into_iter().rev() {
        let roots = kept[scanned..].iter().map(|conjunct| Part::from(&values.formula(conjunct)));
        let new = postorder(roots, |part| !needed.contains(part));
        budget.spend(new.len() as u64 / 2)?;
        needed.extend(new);
        scanned = kept.len();
        if needed.contains(&Part::Var(var.clone())) {
            kept.push(definition);
        } else {
            bound.remove(&var);
        }
    }
    if bound.len() == vars.len() {
        return Ok(body.clone());
    }
    vars.retain(|var| bound.contains(var));
    let rest = values.formula(&Formula::and(kept));
    budget.spend(values.len() as u64).map(|()| rest)
}

/// `below` remembers up to two bound variables of each node, so that a chain is walked only once.
fn is_narrow(value: &Term, bound: &Set<Var>, below: &mut Map<Part, Vec<Var>>) -> bool {
    if value.features().has(Features::TERM_ITE | Features::NONLINEAR) {
        return false;
    }
    let join = |all: &mut Vec<Var>, more: &[Var]| {
        all.extend_from_slice(more);
        all.sort_unstable();
        all.dedup();
        all.truncate(2);
    };
    for part in postorder(value.parts(), |part| !below.contains_key(part)) {
        let mut own = Vec::from_iter(part.as_var().filter(|var| bound.contains(*var)).cloned());
        part.each_child(&mut |child| join(&mut own, &below[&child]));
        below.insert(part, own);
    }
    let mut all = Vec::new();
    value.parts().iter().for_each(|part| join(&mut all, &below[part]));
    all.len() <= 1
}

impl Rule {
    fn of(conjunct: Formula, conjuncts: &Set<Formula>) -> Option<Rule> {
        let converse = match conjunct.view() {
            // A quantifier that moved could meet another binder of its own symbols.
            _ if conjunct.has(Features::QUANTIFIER) => return None,
            View::Atom(_, Relation::Eq) | View::Boolean(..) => None,
            View::Junction(Junction::Or) if conjunct.children().len() == 2 => {
                let converse = Formula::or(conjunct.children().map(|side| !side));
                Some(conjuncts.get(&converse)?.clone())
            }
            _ => return None,
        };
        Some(Rule { conjunct, converse, unknowns: Set::default() })
    }

    fn clauses(&self) -> impl Iterator<Item = &Formula> {
        self.converse.iter().chain([&self.conjunct])
    }

    fn may_define(&self, var: &Var) -> bool {
        match self.conjunct.as_atom() {
            Some((poly, _)) => poly.linear_coefficient(var).is_some(),
            None => self.converse.is_none() || self.side_of(var).is_some(),
        }
    }

    fn side_of(&self, var: &Var) -> Option<usize> {
        let is_var = |side: Formula| matches!(side.view(), View::Boolean(own, _) if own == var);
        self.conjunct.children().position(is_var)
    }

    /// The value of the last unknown, if the rule says no more than that.
    fn solution(&self) -> Option<(Var, Term)> {
        let var = self.unknowns.iter().next().filter(|_| self.unknowns.len() == 1)?;
        if self.converse.is_none() {
            return Some((var.clone(), solve_exactly(&self.conjunct, var)?));
        }
        let (place, sides) = (self.side_of(var)?, Vec::from_iter(self.conjunct.children()));
        let value = (!&sides[1 - place]).negate_if(sides[place].is_negated());
        (!value.mentions(std::slice::from_ref(var))).then(|| (var.clone(), Term::Bool(value)))
    }
}

/// As [`solve`], where the value makes `literal` true: an integer's needs no rounding.
pub fn solve_exactly(literal: &Formula, var: &Var) -> Option<Term> {
    if let Some((poly, _)) = literal.as_atom().filter(|_| var.is_int()) {
        let is_unit = poly.linear_coefficient(var)?.numerator().abs() == 1.into();
        return solve(literal, var).filter(|_| is_unit && poly.is_integral());
    }
    solve(literal, var)
}
