//! Terms for a datatype: a constructor, applied to witnesses for its fields.

use super::cases::Case;
use super::{Found, term_from_parts};
use crate::budget::{Budget, Limited};
use crate::formula::{
    AuxiliaryKind, Features, Formula, Part, Rewriter, Term, Var, dependents, postorder,
};
use crate::theories::datatypes::{Datatype, Operation};

/// An equivalent body, in which no constructor hides `var` from an equation that could define it:
/// `cons(x, nil) = l` becomes `l` is a `cons`, `x = head(l)` and `nil = tail(l)`.
pub fn take_equations_apart(var: &Var, body: &Formula, budget: &Budget) -> Limited<Formula> {
    let mut body = body.clone();
    while body.has(Features::THEORY) {
        let dependents = dependents(&body, std::slice::from_ref(var));
        budget.spend(body.nodes().len() as u64)?;
        let depends = |term: &Var| dependents.contains(&Part::Var(term.clone()));
        let mut parts = Rewriter::default();
        for equation in dependents.iter().filter_map(Part::as_var) {
            let Some([left, right]) = equation.sides() else { continue };
            let (built, other) = if depends(left) { (left, right) } else { (right, left) };
            if let Some((constructor, fields)) = Operation::construction(built)
                && !depends(other)
            {
                let (test, selected) = Datatype::open(other, constructor);
                let same = fields.iter().zip(&selected).map(|(field, own)| field.equals(&own.1));
                parts.replace_var(equation.clone(), Term::Bool(Formula::and(same.chain([test]))));
            }
        }
        if parts.len() == 0 {
            break;
        }
        body = parts.formula(&body);
    }
    Ok(body)
}

/// A case for each constructor, if the body applies a tester or a selector to `var`.
pub fn cases(var: &Var, body: &Formula, budget: &Budget) -> Vec<Found<Case>> {
    let Some(datatype) = var.sort().domain::<Datatype>() else { return Vec::new() };
    let parts = postorder([body.into()], |_| true);
    let inspected = parts.iter().filter_map(Part::as_var).filter_map(Operation::inspected);
    // The term that is inspected may be an `ite`, with the variable as a branch.
    let has_var = |term: &Var| term.sort() == var.sort() && term.symbols().contains(var);
    if !inspected.into_iter().any(has_var) {
        return Vec::new();
    }
    let case = |constructor| {
        let field = |(sort, place)| var.auxiliary(AuxiliaryKind::Component(place), sort);
        let fields: Vec<_> = datatype.fields(constructor).into_iter().zip(1..).map(field).collect();
        let terms = fields.iter().cloned().map(Term::from).collect();
        let whole = Operation::construct(var.sort(), constructor, terms);
        let term = term_from_parts(var, whole.into(), &fields, body, budget)?;
        Ok(Case::at(var, term, body))
    };
    (0..datatype.constructors().len()).map(case).collect()
}
