//! Where a bound array occurs in an expanded body.

use crate::budget::{Budget, Limited};
use crate::formula::{Formula, Part, Term, Var, dependents, postorder};
use crate::hash::{Map, Set};
use crate::theories::arrays::expansion::array_sides;
use crate::theories::arrays::operation::{as_read, as_store};

pub struct Uses<'a> {
    pub array: &'a Var,
    pub body: &'a Formula,
    /// Those with the array as the base of a side, inner ones first.
    pub equations: Vec<Var>,
    /// The reads that depend on the array, by what they read.
    pub reads: Map<Var, Vec<Var>>,
    /// The terms that are used other than by reading them.
    pub exposed: Set<Var>,
    /// Whether the array is an argument, a field or an index, so that only a definition can remove it.
    pub is_stuck: bool,
    /// The nodes that have a variable of an inner quantifier.
    local: Set<Part>,
    signed: Set<Formula>,
}

/// The nodes that have a variable of one of the formula's quantifiers.
pub fn local_parts(formula: &Formula) -> Set<Part> {
    let formulas = formula.nodes().into_iter().filter_map(Part::into_formula);
    let binders: Vec<_> = formulas.flat_map(|own| own.binders().to_vec()).collect();
    if binders.is_empty() { Set::default() } else { dependents(formula, &binders) }
}

/// The subformulas, with each sign in which they can help to make `formula` true.
pub fn signed_parts(formula: &Formula) -> Set<Formula> {
    let (mut pending, mut signed, mut inner) = (vec![formula.clone()], Set::default(), Vec::new());
    while let Some(next) = pending.pop() {
        if signed.insert(next.clone()) {
            pending.extend(next.children());
            if next.is_literal() {
                Part::from(&next).each_child(&mut |child| inner.push(child));
            }
        }
    }
    let in_terms = postorder(inner, |_| true).into_iter().filter_map(Part::into_formula);
    signed.extend(in_terms.flat_map(|part| [!&part, part]));
    signed
}

impl<'a> Uses<'a> {
    pub fn new(array: &'a Var, body: &'a Formula, budget: &Budget) -> Limited<Self> {
        budget.spend(4 * body.nodes().len() as u64)?;
        let (equations, reads, exposed, is_stuck) = Default::default();
        let (local, signed) = (local_parts(body), signed_parts(body));
        let mut uses = Uses { array, body, equations, reads, exposed, is_stuck, local, signed };
        let open = dependents(body, std::slice::from_ref(array));
        let mut chains = Set::from_iter([array.clone()]);
        let parts = postorder([body.into()], |part| open.contains(part));
        for term in parts.iter().filter_map(Part::as_var) {
            let mut used = Vec::new();
            if let Some((inner, index)) = as_read(term) {
                uses.reads.entry(inner.clone()).or_default().push(term.clone());
                used = index.parts();
            } else if let Some((base, index, value)) = as_store(term) {
                chains.extend(chains.contains(base).then(|| term.clone()));
                uses.exposed.insert(base.clone());
                used = [index, value].into_iter().flat_map(Term::parts).collect();
            } else if let Some(sides) = array_sides(term) {
                let has_array = sides.iter().any(|side| chains.contains(*side));
                uses.equations.extend(has_array.then(|| term.clone()));
                uses.exposed.extend(sides.map(Var::clone));
            } else {
                Part::Var(term.clone()).each_child(&mut |child| used.push(child));
            }
            for var in used.into_iter().filter_map(Part::into_var) {
                uses.is_stuck |= chains.contains(&var);
                uses.exposed.insert(var);
            }
        }
        Ok(uses)
    }

    pub fn is_local(&self, term: &Var) -> bool {
        self.local.contains(&Part::Var(term.clone()))
    }

    /// Whether the truth of `part` can help the body's.
    pub fn may_need(&self, part: &Formula) -> bool {
        self.signed.contains(part)
    }

    pub fn helpful_equations(&self) -> impl Iterator<Item = &Var> {
        self.equations.iter().filter(|own| self.may_need(&Formula::boolean((*own).clone())))
    }
}
