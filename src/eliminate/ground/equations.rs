//! Reads equations and equivalences as definitions of new symbols.

use crate::algebra::Rat;
use crate::formula::{Features, Formula, Junction, Poly, Relation, Sort, Term, Var, View};
use crate::hash::{Map, Set};
use crate::limits;

/// An equation, a Boolean literal, or the two clauses of an equivalence.
pub struct Rule {
    pub conjuncts: Vec<Formula>,
    /// The symbols that it can be solved for.
    symbols: Vec<Var>,
}

/// Gives each of as many new symbols as it can a rule of its own. They may be circular.
pub fn match_rules(conjuncts: &[Formula], is_new: impl Fn(&Var) -> bool) -> Map<Var, Rule> {
    let all: Set<_> = conjuncts.iter().collect();
    let mut rules: Vec<_> = conjuncts.iter().map(|one| Rule::of(one, &all, &is_new)).collect();
    let mut users: Map<Var, Vec<usize>> = Map::default();
    for (index, rule) in rules.iter().enumerate() {
        for symbol in rule.iter().flat_map(|rule| &rule.symbols) {
            users.entry(symbol.clone()).or_default().push(index);
        }
    }
    let (mut matched, mut others) = (Map::default(), 0..rules.len());
    let is_forced = |rule: &Option<Rule>| rule.as_ref().is_some_and(|r| r.symbols.len() == 1);
    // A rule with one symbol left goes first, since no other symbol can take its place.
    let mut forced: Vec<_> = others.clone().filter(|&index| is_forced(&rules[index])).collect();
    while let Some(index) = forced.pop().or_else(|| others.next()) {
        let Some(rule) = rules[index].take() else { continue };
        let Some(symbol) = rule.symbols.iter().max().cloned() else { continue };
        for &user in &users[&symbol] {
            rules[user].iter_mut().for_each(|other| other.symbols.retain(|own| *own != symbol));
            forced.extend(is_forced(&rules[user]).then_some(user));
        }
        matched.insert(symbol, rule);
    }
    matched
}

/// Whether the value is short enough to stand for its symbol everywhere.
pub fn is_short(value: &Term) -> bool {
    !matches!(value, Term::Number(sum) if sum.variable_terms().len() > limits::SUBSTITUTED_TERMS.get())
}

fn boolean(formula: &Formula) -> Option<Var> {
    if let View::Boolean(var, _) = formula.view() { Some(var.clone()) } else { None }
}

impl Rule {
    fn of(conjunct: &Formula, all: &Set<&Formula>, is_new: impl Fn(&Var) -> bool) -> Option<Rule> {
        let mut symbols = match conjunct.view() {
            View::Boolean(var, true) if var.features().has(Features::THEORY) => {
                let sides = var.sides().into_iter().flatten();
                sides.filter(|side| matches!(side.sort(), Sort::Theory(_))).cloned().collect()
            }
            View::Boolean(var, _) => vec![var.clone()],
            View::Atom(poly, Relation::Eq) => {
                let (terms, is_integral) = (poly.variable_terms(), poly.is_integral());
                let solvable = terms.iter().filter_map(|(monomial, factor)| {
                    let is_whole = is_integral && factor.abs() == Rat::ONE;
                    monomial.as_var().filter(|var| is_whole || !var.is_int()).cloned()
                });
                (terms.len() <= limits::SUBSTITUTED_TERMS.get() + 1).then(|| solvable.collect())?
            }
            View::Junction(Junction::Or) if conjunct.children().len() == 2 => {
                conjunct.children().filter_map(|side| boolean(&side)).collect()
            }
            _ => return None,
        };
        symbols.retain(|var: &Var| var.is_symbol() && is_new(var));
        symbols.first()?;
        let mut conjuncts = vec![conjunct.clone()];
        if !conjunct.is_literal() {
            let converse = Formula::or(conjunct.children().map(|side| !side));
            // Two clauses that are each other's converse make one rule.
            let is_twin = converse.children().len() == 2 && converse < *conjunct;
            conjuncts.push((all.contains(&converse) && !is_twin).then_some(converse)?);
        }
        Some(Rule { conjuncts, symbols })
    }

    /// What the rule says that `symbol` is.
    pub fn solve(&self, symbol: &Var) -> Term {
        let conjunct = &self.conjuncts[0];
        match conjunct.view() {
            View::Boolean(var, value) => match var.sides() {
                Some([left, right]) => if left == symbol { right } else { left }.clone().into(),
                None => Term::Bool(Formula::constant(value)),
            },
            View::Atom(poly, _) => {
                let factor = poly.linear_coefficient(symbol).expect("the rule has its symbol");
                Term::Number(Poly::from(symbol.clone()) - poly.scale(&factor.reciprocal()))
            }
            _ => {
                let mut sides: Vec<_> = conjunct.children().collect();
                sides.sort_by_key(|side| boolean(side).as_ref() != Some(symbol));
                Term::Bool(sides[1].clone().negate_if(!sides[0].is_negated()))
            }
        }
    }
}
