//! Within a junction, the tests on one term say which set of constructors it has. That set is
//! written by its members or by the others, whichever are fewer.

use super::operation::{Operation, Role, datatype_of};
use crate::formula::{Formula, Junction, Rewriter, Var, View};
use crate::hash::{Map, Set};

/// The term, the constructor, and whether the literal says that it has that one.
fn as_test(literal: &Formula) -> Option<(&Var, usize, bool)> {
    let View::Boolean(atom, value) = literal.view() else { return None };
    if let Some((operation, [whole])) = atom.applies::<Operation>() {
        return (operation.role == Role::Test).then_some((
            whole.as_var()?,
            operation.constructor,
            value,
        ));
    }
    let [left, right] = atom.sides()?;
    [(left, right), (right, left)].into_iter().find_map(|(term, constant)| {
        let (constructor, fields) = Operation::construction(constant)?;
        fields.is_empty().then_some((term, constructor, value))
    })
}

/// An equivalent formula.
pub fn with_fewest_tests(formula: &Formula) -> Formula {
    let mut shorter = Rewriter::default();
    for node in formula.subformulas().iter().filter(|node| node.is_junction(Junction::And)) {
        let children: Vec<_> = node.children().collect();
        let mut denied: Map<&Var, Set<usize>> = Map::default();
        for (term, constructor, _) in children.iter().filter_map(as_test).filter(|test| !test.2) {
            denied.entry(term).or_default().insert(constructor);
        }
        let all = |term: &Var| 0..datatype_of(term.sort()).constructors().len();
        denied.retain(|term, denied| denied.len() > 1 && 2 * denied.len() > all(term).len());
        if denied.is_empty() {
            continue;
        }
        let stays =
            |child: &&Formula| !as_test(child).is_some_and(|t| !t.2 && denied.contains_key(t.0));
        let mut parts: Vec<_> = children.iter().filter(stays).map(|c| shorter.formula(c)).collect();
        for (term, denied) in &denied {
            let allowed = all(term).filter(|constructor| !denied.contains(constructor));
            parts.push(Formula::or(allowed.map(|constructor| Operation::test(term, constructor))));
        }
        shorter.replace_formula(node, Formula::and(parts));
    }
    shorter.formula(formula)
}
