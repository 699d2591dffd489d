//! Lifts each `ite` on terms out of its atom: `p(ite(c, a, b))` is `ite(c, p(a), p(b))`.

use super::{Definition, Features, Formula, Part, Rewriter, Term, postorder};
use crate::budget::{Budget, Limited};
use crate::hash::Map;

pub fn lift_ites(formula: &Formula, budget: &Budget) -> Limited<Formula> {
    let (mut rewriter, mut lifted) = (Rewriter::default(), Map::default());
    // Inner literals come first, so the conditions in a literal are already clean.
    for part in postorder([formula.into()], has_ite) {
        if let Part::Formula(literal) = part
            && literal.is_literal()
        {
            let flat = lift(rewriter.formula(&literal), &mut lifted, budget)?;
            rewriter.replace_formula(&literal, flat);
        }
    }
    Ok(rewriter.formula(formula))
}

fn has_ite(part: &Part) -> bool {
    part.features().has(Features::TERM_ITE)
}

fn lift(root: Formula, lifted: &mut Map<Formula, Formula>, budget: &Budget) -> Limited<Formula> {
    let mut pending = vec![(root.clone(), None::<[Formula; 3]>)];
    while let Some((literal, cases)) = pending.pop() {
        budget.spend(1)?;
        if let Some([condition, then, otherwise]) = cases {
            let flat = Formula::ite(&condition, &lifted[&then], &lifted[&otherwise]);
            lifted.insert(literal, flat);
        } else if lifted.contains_key(&literal) {
            continue;
        } else if let Some(cases) = split(&literal) {
            pending.push((literal, Some(cases.clone())));
            pending.extend(cases.into_iter().skip(1).map(|case| (case, None)));
        } else {
            lifted.insert(literal.clone(), literal);
        }
    }
    Ok(lifted[&root].clone())
}

/// The condition of an outermost `ite`, and the literal in each of its two cases.
fn split(literal: &Formula) -> Option<[Formula; 3]> {
    let mut part = Part::from(literal);
    loop {
        if let Part::Var(var) = &part
            && let Definition::Ite { condition, then, otherwise, .. } = var.definition()
        {
            let case = |value: &Term| literal.substitute([(var.clone(), value.clone())]);
            return Some([condition.clone(), case(then), case(otherwise)]);
        }
        let mut next = None;
        part.each_child(&mut |child| next = next.take().or(Some(child).filter(has_ite)));
        part = next?;
    }
}
