//! Bound variables that no engine can take, and why.

use std::fmt;

use super::scopes::quantifiers;
use crate::formula::{
    Definition, Features, Formula, Function, Part, Poly, Sort, Term, Var, postorder,
};
use crate::hash::{Map, Set};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obstacle {
    Function,
    /// What the operator says of itself.
    Operator(&'static str),
    Equation,
    UninterpretedSort,
    DivisionByZero,
    NonlinearInteger,
    NonlinearRounding,
    InnerQuantifier,
}

impl Obstacle {
    /// Whether any other would tell the user more.
    fn is_vague(self) -> bool {
        matches!(self, Obstacle::InnerQuantifier | Obstacle::Equation)
    }

    /// Whether it goes away once the variables in it have values.
    pub fn is_arithmetic(self) -> bool {
        matches!(self, Obstacle::NonlinearInteger | Obstacle::DivisionByZero)
    }
}

impl fmt::Display for Obstacle {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Obstacle::Function => "it occurs under an uninterpreted function",
            Obstacle::Operator(what) => return write!(out, "it occurs under {what}"),
            Obstacle::Equation => "it occurs in an equation that cannot be solved for it",
            Obstacle::UninterpretedSort => "it occurs in a comparison of an uninterpreted sort",
            Obstacle::DivisionByZero => "it occurs in a division by zero, which is uninterpreted",
            Obstacle::NonlinearInteger => "it occurs in a nonlinear integer term",
            Obstacle::NonlinearRounding => "it occurs both in a product and under a rounding",
            Obstacle::InnerQuantifier => "it occurs under a quantifier that stays",
        })
    }
}

/// How the symbols of a formula occur in it.
#[derive(Default)]
pub struct Occurrences {
    pub obstacles: Map<Var, Obstacle>,
    /// The reals in products.
    pub nonlinear: Set<Var>,
}

impl Occurrences {
    pub fn in_formula(formula: &Formula) -> Occurrences {
        let mut found = Occurrences::default();
        if !formula.has(Features::APPLICATION | Features::QUANTIFIER | Features::NONLINEAR) {
            return found;
        }
        let mut blocked: Map<Part, Obstacle> = Map::default();
        let mut rounded = Set::default();
        for part in postorder([formula.into()], |_| true).into_iter().rev() {
            let inherited = blocked.get(&part).copied();
            if let (Part::Var(var), Some(obstacle)) = (&part, inherited) {
                found.obstacles.insert(var.clone(), obstacle);
            }
            let own = own_obstacle(&part).filter(|own| {
                // An operator is an obstacle only because of what is above it, if there is one.
                !matches!(own, Obstacle::Operator(_)) || inherited.is_none_or(Obstacle::is_vague)
            });
            if let Some(obstacle) = own.or(inherited) {
                part.each_child(&mut |child| {
                    let entry = blocked.entry(child).or_insert(obstacle);
                    *entry = if entry.is_vague() { obstacle } else { *entry };
                });
            }
            let poly = match &part {
                Part::Formula(formula) => formula.as_atom().map(|(poly, _)| poly),
                Part::Var(var) => {
                    var.rounded().inspect(|poly| rounded.extend(poly.vars().cloned()))
                }
            };
            let terms = poly.into_iter().flat_map(Poly::terms);
            for (var, _) in
                terms.filter(|term| term.0.degree() > 1).flat_map(|term| term.0.powers())
            {
                if var.is_int() {
                    blocked.entry(Part::Var(var.clone())).or_insert(Obstacle::NonlinearInteger);
                } else {
                    found.nonlinear.insert(var.clone());
                }
            }
        }
        for var in found.nonlinear.intersection(&rounded) {
            found.obstacles.entry(var.clone()).or_insert(Obstacle::NonlinearRounding);
        }
        found
    }
}

fn own_obstacle(part: &Part) -> Option<Obstacle> {
    match part {
        Part::Formula(formula) => {
            (!formula.binders().is_empty()).then_some(Obstacle::InnerQuantifier)
        }
        Part::Var(var) => match var.definition() {
            Definition::Apply(Function::Declared(_), _) | Definition::Ite { .. } => {
                Some(Obstacle::Function)
            }
            Definition::Apply(Function::Theory(own), _) => Some(Obstacle::Operator(own.obstacle())),
            _ if var.sides().is_some_and(|[side, _]| matches!(side.sort(), Sort::Theory(_))) => {
                Some(Obstacle::Equation)
            }
            Definition::Apply(Function::Same, _) => Some(Obstacle::UninterpretedSort),
            Definition::Apply(Function::Divide, _) => Some(Obstacle::DivisionByZero),
            Definition::Apply(_, arguments) if arguments[1] == Term::Number(Poly::zero()) => {
                Some(Obstacle::DivisionByZero)
            }
            Definition::Apply(..) => Some(Obstacle::NonlinearInteger),
            _ => None,
        },
    }
}

/// Why no engine can take `var` out of `formula`, if none can.
pub fn obstacle(var: &Var, formula: &Formula) -> Option<String> {
    Occurrences::in_formula(formula).obstacles.get(var).map(Obstacle::to_string)
}

/// One line for each bound variable of `formula`.
pub fn reasons(formula: &Formula) -> Vec<String> {
    let mut reasons = Vec::new();
    for quantifier in quantifiers(formula) {
        let occurrences = Occurrences::in_formula(&quantifier.body());
        reasons.extend(quantifier.binders().iter().filter_map(|var| {
            let name = var.name().unwrap_or("the value of an ite, a quotient or a root");
            Some(format!("{name} stays quantified: {}", occurrences.obstacles.get(var)?))
        }));
    }
    reasons
}
