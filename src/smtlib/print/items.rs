//! The things that get a node of their own, and how SMT-LIB spells each kind of variable.

use crate::algebra::Rat;
use crate::formula::{Definition, Formula, Function, Poly, Sort, Term, Var};
use crate::smtlib::symbols::Declared;
use crate::smtlib::{Cause, Meaning, Scope};
use crate::theories::datatypes::{Member, Role};

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Item {
    Formula(Formula),
    /// With `true`, an integer that is wanted as a real.
    Var(Var, bool),
}

/// The name that reads back in `scope` as a free symbol, or as the function that `var` applies.
pub fn free_name(var: &Var, scope: &Scope) -> String {
    match Declared::at_head_of(var) {
        Some(symbol) => scope.name_of(&symbol),
        None => Member::at_head_of(var).as_ref().map_or(own_name(var), Member::name).into(),
    }
}

/// The head of an application of a theory's operator, as it reads back in `scope`.
pub fn operator_name(var: &Var, scope: &Scope) -> Option<Result<String, Cause>> {
    let Definition::Apply(Function::Theory(operator), _) = var.definition() else { return None };
    let (head, member) = (operator.to_string(), Member::at_head_of(var));
    let name = member.as_ref().map_or(&head[..], Member::name);
    let is_own = |own: &Member| {
        member
            .as_ref()
            .is_some_and(|member| (&own.family, own.datatype) == (&member.family, member.datatype))
    };
    Some(match scope.meaning(name) {
        Some(Meaning::Members(all)) if all.iter().any(is_own) => {
            let is_constructor = member.as_ref().is_some_and(|own| own.role == Role::Construct);
            let is_ambiguous = is_constructor && all.len() > 1 && !head.starts_with("(as ");
            Ok(if is_ambiguous { format!("(as {head} {})", var.sort()) } else { head })
        }
        Some(Meaning::Constant(_) | Meaning::Defined(_) | Meaning::Named(_))
            if member.is_none() =>
        {
            Ok(head)
        }
        Some(_) => {
            Err(Cause::State(format!("the reply needs {head}, whose name has a new meaning")))
        }
        None => Ok(head),
    })
}

/// The name in the script, for a symbol or a declared function.
pub fn own_name(var: &Var) -> &str {
    match var.origin() {
        Definition::Symbol { name, .. } => name,
        Definition::Apply(Function::Declared(signature), _) => &signature.name,
        _ => "x",
    }
}

pub fn items(term: &Term, sort: &Sort) -> Vec<Item> {
    match term {
        Term::Bool(formula) => vec![Item::Formula(formula.clone())],
        Term::Number(poly) => poly_items(poly, *sort == Sort::Real),
        Term::Element(var) => vec![Item::Var(var.clone(), false)],
    }
}

pub fn poly_items(poly: &Poly, real: bool) -> Vec<Item> {
    poly.vars().map(|var| Item::Var(var.clone(), real && var.is_int())).collect()
}

/// A variable as a built-in function, or else its own name, applied to sorted arguments.
pub fn application(var: &Var, as_real: bool) -> (Option<&'static str>, Vec<(Term, Sort)>) {
    let int = |poly: Poly| (Term::Number(poly), Sort::Int);
    let all =
        |terms: &[Term], sort: Sort| terms.iter().map(|t| (t.clone(), sort.clone())).collect();
    let (head, arguments) = match var.definition() {
        Definition::Ite { condition, then, otherwise, sort } => {
            let sort = if as_real { &Sort::Real } else { sort };
            let [then, otherwise] = [then, otherwise].map(|term| (term.clone(), sort.clone()));
            ("ite", vec![(Term::Bool(condition.clone()), Sort::Bool), then, otherwise])
        }
        _ if as_real => ("to_real", vec![int(var.clone().into())]),
        Definition::Symbol { .. }
        | Definition::Auxiliary { .. }
        | Definition::Literal(..)
        | Definition::Vacant => {
            return (None, Vec::new());
        }
        Definition::Apply(Function::Declared(signature), terms) => {
            return (
                None,
                terms.iter().cloned().zip(signature.arguments.iter().cloned()).collect(),
            );
        }
        Definition::Apply(Function::Theory(operator), terms) => {
            return (None, terms.iter().cloned().zip(operator.arguments()).collect());
        }
        Definition::Apply(Function::Same, terms) => {
            // Elements carry their own sort. A theory's constant reads better on the right.
            let mut sides: Vec<(Term, Sort)> = all(terms, Sort::Bool);
            sides.sort_by_key(|(side, _)| {
                let definition = side.as_var().map(Var::definition);
                matches!(definition, Some(Definition::Apply(Function::Theory(_), own)) if own.is_empty())
            });
            ("=", sides)
        }
        Definition::Apply(Function::Divide, terms) => ("/", all(terms, Sort::Real)),
        Definition::Apply(Function::Root, terms) => {
            let exponent = terms[1].clone().into_poly().constant_term().reciprocal();
            ("^", all(&[terms[0].clone(), Term::Number(Poly::constant(exponent))], Sort::Real))
        }
        Definition::Apply(Function::IntDivide, terms) => ("div", all(terms, Sort::Int)),
        Definition::Apply(Function::IntModulo, terms) => ("mod", all(terms, Sort::Int)),
        Definition::Mod(poly, modulus) => {
            ("mod", vec![int(poly.clone()), int(Poly::constant(modulus.clone()))])
        }
        Definition::Floor(poly) if poly.vars().all(Var::is_int) => {
            let divisor = Rat::from(poly.denominator());
            ("div", vec![int(poly.scale(&divisor)), int(Poly::constant(divisor))])
        }
        Definition::Floor(poly) => ("to_int", vec![(Term::Number(poly.clone()), Sort::Real)]),
    };
    (Some(head), arguments)
}
