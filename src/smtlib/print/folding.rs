//! Finds the `ite`s and equivalences that formulas store as pairs of clauses.

use crate::formula::{Formula, Junction, Relation};
use crate::hash::{Map, Set};

/// One operand of a junction.
pub enum Operand {
    Plain(Formula),
    Iff(Formula, Formula),
    Ite([Formula; 3]),
}

impl Operand {
    pub fn formulas(&self) -> Vec<&Formula> {
        match self {
            Operand::Plain(formula) => vec![formula],
            Operand::Iff(a, b) => vec![a, b],
            Operand::Ite(parts) => parts.iter().collect(),
        }
    }
}

/// The operands of `formula`, with `(or (not c) a)` and `(or c b)` joined, and their duals alike.
pub fn fold(formula: &Formula, junction: Junction) -> Vec<Operand> {
    let mut operands: Vec<Option<Operand>> = Vec::new();
    // For each side of a pair that has no partner yet: the pair's place, and its other side.
    let mut waiting: Map<Formula, (usize, Formula)> = Map::default();
    let mut left: Set<_> = formula.children().collect();
    // The negation of a junction is flattened into the other clause of its equivalence.
    for child in formula.children().filter(|child| child.is_junction(junction.dual())) {
        let sides: Vec<_> = child.children().collect();
        let Some(test) = sides.iter().find(|side| side.is_junction(junction)) else { continue };
        let own =
            Formula::join(junction.dual(), sides.iter().filter(|side| *side != test).cloned());
        let converse = Formula::join(junction.dual(), [!test, !&own]);
        if left.contains(&child) && left.remove(&converse) {
            left.remove(&child);
            let then = own.negate_if(junction == Junction::And);
            operands.push(Some(choice(test, then.clone(), !then)));
        }
    }
    for child in formula.children().filter(|child| left.contains(child)) {
        if !child.is_junction(junction.dual()) || child.children().len() != 2 {
            operands.push(Some(Operand::Plain(child)));
            continue;
        }
        let pair: Vec<_> = child.children().collect();
        let sides = [(&pair[0], &pair[1]), (&pair[1], &pair[0])];
        let partner = sides.into_iter().find_map(|(test, own)| {
            let (place, other) = waiting.get(&!test)?;
            // Two equations read best as they are.
            if is_equation(own) && is_equation(other) {
                return None;
            }
            operands[*place].take().map(|_| (test, own.clone(), other.clone()))
        });
        let operand = match (partner, junction) {
            (Some((test, own, other)), Junction::Or) => choice(test, own, other),
            (Some((test, own, other)), Junction::And) => choice(test, other, own),
            (None, _) => {
                for (test, own) in sides {
                    waiting.insert(test.clone(), (operands.len(), own.clone()));
                }
                Operand::Plain(child)
            }
        };
        operands.push(Some(operand));
    }
    operands.into_iter().flatten().collect()
}

fn is_equation(formula: &Formula) -> bool {
    matches!(formula.as_atom(), Some((_, Relation::Eq)))
}

fn choice(test: &Formula, then: Formula, otherwise: Formula) -> Operand {
    let (then, otherwise) = if test.is_negated() { (otherwise, then) } else { (then, otherwise) };
    if then == !&otherwise {
        Operand::Iff(test.unsigned(), then)
    } else {
        Operand::Ite([test.unsigned(), then, otherwise])
    }
}
