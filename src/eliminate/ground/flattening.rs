//! Replaces compound terms with symbols (Ackermann 1954), and reads a model back.
//!
//! Elements become reals that are only compared for equality.

use std::collections::BTreeMap;

use crate::algebra::{Int, Rat};
use crate::budget::{Budget, Limited};
use crate::formula::{
    AuxiliaryKind, Definition, Features, Formula, Function, Model, Part, Poly, Relation, Rewriter,
    Sort, Term, Value, Var, postorder,
};
use crate::hash::Set;
use crate::smt::floor_bounds;

struct Application {
    function: Function,
    arguments: Vec<Term>,
    name: Term,
}

pub struct Flat {
    /// Over symbols alone. Congruence is not part of it.
    pub formula: Formula,
    applications: Vec<Application>,
    elements: Vec<Var>,
    /// Those outside quantifiers, inner ones first.
    terms: Vec<Var>,
    names: Rewriter,
}

fn is_element(var: &Var) -> bool {
    matches!(var.sort(), Sort::Declared(_) | Sort::Theory(_))
}

fn name_of(var: &Var) -> Term {
    let sort = if is_element(var) { Sort::Real } else { var.sort().clone() };
    var.auxiliary(AuxiliaryKind::Value, sort).into()
}

impl Application {
    /// Of two applications of one function.
    fn congruence(&self, other: &Application) -> Formula {
        let same = self.arguments.iter().zip(&other.arguments).map(|(a, b)| a.equals(b));
        Formula::and(same).implies(&self.name.equals(&other.name))
    }
}

impl Flat {
    /// Quantified parts become Boolean unknowns.
    pub fn new(formula: &Formula) -> Flat {
        let (applications, elements, terms, names) = Default::default();
        let mut flat = Flat { formula: formula.clone(), applications, elements, terms, names };
        if !formula.has(Features::COMPOUND | Features::QUANTIFIER) {
            return flat;
        }
        let mut names = Rewriter::default();
        let mut quantifiers = Vec::new();
        let parts = postorder([formula.into()], |part| match part {
            Part::Formula(inner) if !inner.binders().is_empty() => {
                quantifiers.push(inner.clone());
                false
            }
            _ => true,
        });
        for (number, quantifier) in (0..).zip(&quantifiers) {
            let unknown =
                quantifier.binders()[0].auxiliary(AuxiliaryKind::Truth(number), Sort::Bool);
            names.replace_formula(quantifier, Formula::boolean(unknown));
        }
        let mut conjuncts = Vec::new();
        for var in parts.into_iter().filter_map(Part::into_var) {
            flat.terms.push(var.clone());
            if !var.is_symbol() {
                conjuncts.push(flat.name(&var, &mut names));
            } else if is_element(&var) {
                flat.elements.push(var);
            }
        }
        conjuncts.push(names.formula(formula));
        Flat { formula: Formula::and(conjuncts), names, ..flat }
    }

    /// The values that a model of the flat formula gives to its terms and their arguments.
    pub fn values(&mut self, flat: &Model) -> Vec<(Term, Value)> {
        let mut terms = Vec::new();
        for var in &self.terms {
            if let Definition::Apply(_, arguments) = var.definition() {
                terms.extend_from_slice(arguments);
            }
            terms.push(var.clone().into());
        }
        let (mut evaluation, mut seen) = (flat.evaluation(), Set::default());
        terms.retain(|term| seen.insert(term.clone()));
        let valued = |term: Term| {
            let name = match &term {
                Term::Element(element) => name_of(element),
                _ => self.names.term(&term),
            };
            (term, evaluation.value(&name).expect("a flat term has no quantifier"))
        };
        terms.into_iter().map(valued).collect()
    }

    /// The formula, and every instance of congruence.
    pub fn with_congruence(self, budget: &Budget) -> Limited<Formula> {
        let mut conjuncts = vec![self.formula];
        for (place, application) in self.applications.iter().enumerate() {
            budget.spend(place as u64)?;
            let earlier =
                self.applications[..place].iter().filter(|a| a.function == application.function);
            conjuncts.extend(earlier.map(|other| application.congruence(other)));
        }
        Ok(Formula::and(conjuncts))
    }

    /// Names a term whose own parts have names, and returns its definition.
    fn name(&mut self, var: &Var, names: &mut Rewriter) -> Formula {
        let name = name_of(var);
        if !is_element(var) {
            names.replace_var(var.clone(), name.clone());
        }
        let mut flatten = |term: &Term| match term {
            Term::Element(element) => name_of(element),
            _ => names.term(term),
        };
        match var.definition() {
            Definition::Ite { condition, then, otherwise, .. } => {
                let [then, otherwise] = [then, otherwise].map(|value| name.equals(&flatten(value)));
                Formula::ite(&names.formula(condition), &then, &otherwise)
            }
            Definition::Apply(Function::Same, sides) => {
                name.equals(&Term::Bool(flatten(&sides[0]).equals(&flatten(&sides[1]))))
            }
            Definition::Apply(function, arguments) => {
                let arguments: Vec<_> = arguments.iter().map(flatten).collect();
                let definition = define_division(var, function, &arguments, &name);
                self.applications.push(Application { function: function.clone(), arguments, name });
                definition.unwrap_or(Formula::constant(true))
            }
            Definition::Literal(..) => var.pin(&name.into_poly()).expect("it is a number"),
            Definition::Mod(argument, modulus) => {
                let sides =
                    [names.poly(argument), Poly::constant(modulus.clone())].map(Term::Number);
                define_division(var, &Function::IntModulo, &sides, &name)
                    .unwrap_or(Formula::constant(true))
            }
            _ => match (var.rounded(), &name) {
                (Some(argument), Term::Number(floor)) => floor_bounds(floor, &names.poly(argument)),
                _ => unreachable!("a symbol gets no name"),
            },
        }
    }

    /// Gives each application whose value nothing constrains that of an earlier one with the same
    /// arguments, or else a new number. Left at zero, they would collide one after another.
    fn choose_free_values(&self, model: &mut Model) {
        let constrained: Set<_> = self.formula.free_symbols().into_iter().collect();
        let numbers = model.symbols.values().filter_map(|value| match value {
            Value::Number(number) => Some(number.floor()),
            _ => None,
        });
        let (mut largest, mut known) = (numbers.max().unwrap_or_default(), BTreeMap::new());
        for Application { function, arguments, name } in &self.applications {
            let key = (function, arguments.iter().map(|a| model.value(a)).collect::<Vec<_>>());
            let is_free =
                |var: &&Var| !constrained.contains(*var) && !model.symbols.contains_key(*var);
            if let Some(var) = name.as_var().filter(is_free) {
                largest += &Int::ONE;
                let value =
                    known.get(&key).cloned().flatten().unwrap_or(Rat::from(largest.clone()).into());
                model.symbols.insert(var.clone(), value);
            }
            known.entry(key).or_insert_with(|| model.value(name));
        }
    }

    /// The model of the original formula, or else instances of congruence that `flat` violates.
    pub fn lift(&self, mut flat: Model) -> Result<Model, Vec<Formula>> {
        if !self.applications.is_empty() {
            self.choose_free_values(&mut flat);
        }
        let mut evaluation = flat.evaluation();
        let mut members: BTreeMap<Sort, BTreeMap<Value, usize>> = BTreeMap::new();
        let mut value_of = |term: &Term, sort: Option<&Sort>| {
            let value = evaluation.value(term).expect("a flat term has no quantifier");
            let Some(sort @ Sort::Declared(_)) = sort else { return value };
            let members = members.entry(sort.clone()).or_default();
            let next = members.len();
            Value::Element(*members.entry(value).or_insert(next))
        };
        let mut model = flat.clone();
        for element in &self.elements {
            model
                .symbols
                .insert(element.clone(), value_of(&name_of(element), Some(element.sort())));
        }
        let (mut owners, mut lemmas) = (BTreeMap::new(), Vec::new());
        for application in &self.applications {
            let Application { function, arguments, name } = application;
            let signature =
                if let Function::Declared(signature) = function { Some(signature) } else { None };
            let sorted = arguments
                .iter()
                .enumerate()
                .map(|(at, a)| (a, signature.map(|s| &s.arguments[at])));
            let key: Vec<_> = sorted.map(|(argument, sort)| value_of(argument, sort)).collect();
            if signature.is_none() && key[1] != Value::default_of(&Sort::Real) {
                continue;
            }
            let value = value_of(name, signature.map(|signature| &signature.result));
            let owner: &Application = owners.entry((function, key.clone())).or_insert(application);
            let table = model.functions.entry(function.clone()).or_default();
            if *table.entry(key).or_insert(value.clone()) != value {
                lemmas.push(application.congruence(owner));
            }
        }
        if lemmas.is_empty() { Ok(model) } else { Err(lemmas) }
    }
}

/// What a root means, or a division where its divisor is not zero.
fn define_division(
    var: &Var,
    function: &Function,
    arguments: &[Term],
    name: &Term,
) -> Option<Formula> {
    let ([Term::Number(dividend), Term::Number(divisor)], Term::Number(name)) = (arguments, name)
    else {
        return None;
    };
    let is_remainder = |remainder: &Poly| {
        let below = [divisor.clone(), -divisor]
            .map(|size| Formula::compare(remainder, Relation::Lt, &size));
        Formula::and([Formula::atom(remainder.clone(), Relation::Ge), Formula::or(below)])
    };
    let meaning = match function {
        Function::Divide => Formula::compare(&(name * divisor), Relation::Eq, dividend),
        Function::Root => name.is_root_of(dividend, var.as_root()?.1),
        Function::IntDivide => is_remainder(&(dividend - name * divisor)),
        Function::IntModulo => {
            let multiple = Poly::from(var.auxiliary(AuxiliaryKind::Quotient, Sort::Int)) * divisor;
            let division = Formula::compare(&(multiple + name), Relation::Eq, dividend);
            Formula::and([division, is_remainder(name)])
        }
        Function::Declared(_) | Function::Theory(_) | Function::Same => return None,
    };
    Some(Formula::atom(divisor.clone(), Relation::Ne).implies(&meaning))
}
