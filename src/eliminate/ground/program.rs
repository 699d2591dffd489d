//! Linear formulas compiled to a list of steps, so that checking a model against them takes one
//! quick pass. It reads the formulas as they were asserted, and shares nothing with the search.

use crate::algebra::{Int, Rat, Real};
use crate::formula::{
    Definition, Formula, Function, Model, Part, Poly, Relation, Sort, Term, Value, Var, View,
};
use crate::hash::{Map, Set};

/// A step, and whether its truth value is negated.
pub type Test = (u32, bool);

/// Of earlier steps' values.
struct Sum {
    terms: Vec<(u32, Rat)>,
    constant: Rat,
}

/// Every value is a number: a truth value is 0 or 1, and a member of a declared sort is its index.
/// So is a theory's value, among those that the run has met.
enum Step {
    Read(Var),
    /// Gives the symbol a value.
    Write(Var, Sum),
    All(Vec<Test>),
    Compare(Sum, Relation),
    Choose(Test, Box<[Sum; 2]>),
    Floor(Sum),
    Mod(Sum, Int),
    Apply(Function, Vec<Sum>),
}

#[derive(Default)]
pub struct Program {
    steps: Vec<Step>,
    places: Map<Part, u32>,
}

/// The value of each step.
#[derive(Default)]
pub struct Run {
    values: Vec<Rat>,
    grounds: Vec<Var>,
    indices: Map<Var, i64>,
}

impl Program {
    pub fn size(&self) -> usize {
        self.steps.len()
    }

    pub fn has(&self, part: &Part) -> bool {
        self.places.contains_key(part)
    }

    /// Compiles `formulas`. A new symbol with one of the `values` is computed and not read, unless
    /// that would be circular. Returns those, each after the ones that its value has.
    pub fn add(&mut self, formulas: &[Formula], mut values: Map<Var, Term>) -> Vec<(Var, Term)> {
        let mut pending: Vec<_> = formulas.iter().map(|root| (Part::from(root), false)).collect();
        let (mut entered, mut computed) = (Set::default(), Vec::new());
        while let Some((part, is_ready)) = pending.pop() {
            if self.has(&part) {
                continue;
            }
            let defined = part.as_var().filter(|var| values.contains_key(*var)).cloned();
            let step = match defined {
                Some(var) if is_ready => {
                    let value = values[&var].clone();
                    computed.push((var.clone(), value.clone()));
                    Step::Write(var, self.operand(&value))
                }
                Some(var) if entered.insert(var.clone()) => {
                    pending.push((part, true));
                    pending.extend(values[&var].parts().into_iter().map(|part| (part, false)));
                    continue;
                }
                Some(var) => {
                    values.remove(&var);
                    Step::Read(var)
                }
                None if is_ready => self.compile(&part),
                None => {
                    pending.push((part.clone(), true));
                    part.each_child(&mut |child| pending.push((child, false)));
                    continue;
                }
            };
            self.places.insert(part, self.steps.len() as u32);
            self.steps.push(step);
        }
        computed
    }

    /// Of a formula that has been added.
    pub fn test(&self, formula: &Formula) -> Test {
        (self.places[&Part::from(formula)], formula.is_negated())
    }

    fn place(&self, var: &Var) -> u32 {
        self.places[&Part::Var(var.clone())]
    }

    fn sum(&self, poly: &Poly) -> Sum {
        let terms = poly.variable_terms().iter().map(|(monomial, factor)| {
            (self.place(monomial.as_var().expect("it is linear")), factor.clone())
        });
        Sum { terms: terms.collect(), constant: poly.constant_term() }
    }

    fn operand(&self, term: &Term) -> Sum {
        let (place, is_negated) = match term {
            Term::Number(poly) => return self.sum(poly),
            Term::Bool(formula) => self.test(formula),
            Term::Element(var) => (self.place(var), false),
        };
        let (factor, constant) = if is_negated { (-1, 1) } else { (1, 0) };
        Sum { terms: vec![(place, factor.into())], constant: constant.into() }
    }

    fn compile(&self, part: &Part) -> Step {
        match part {
            Part::Formula(formula) => match formula.view() {
                View::Boolean(var, _) => Step::All(vec![(self.place(var), false)]),
                View::Atom(poly, relation) => Step::Compare(self.sum(poly), relation),
                View::Constant(_) | View::Junction(_) => {
                    Step::All(formula.children().map(|child| self.test(&child)).collect())
                }
                View::Exists(..) | View::Forall(..) => unreachable!("it has no quantifier"),
            },
            Part::Var(var) => match var.definition() {
                Definition::Ite { condition, then, otherwise, .. } => {
                    let branches = [then, otherwise].map(|branch| self.operand(branch));
                    Step::Choose(self.test(condition), branches.into())
                }
                Definition::Floor(argument) => Step::Floor(self.sum(argument)),
                Definition::Mod(argument, by) => Step::Mod(self.sum(argument), by.clone()),
                Definition::Apply(function, arguments) => {
                    let arguments = arguments.iter().map(|argument| self.operand(argument));
                    Step::Apply(function.clone(), arguments.collect())
                }
                _ => Step::Read(var.clone()),
            },
        }
    }

    /// Evaluates every step, and gives `model` the computed symbols. `None` if the model has an
    /// irrational number, or a fraction for an integer.
    pub fn run(&self, model: &mut Model) -> Option<Run> {
        let mut run = Run { values: Vec::with_capacity(self.steps.len()), ..Run::default() };
        let truth = |value: bool| Rat::from(i32::from(value));
        for step in &self.steps {
            let value = match step {
                Step::Read(var) => run.number(model.symbols.get(var), var.sort())?,
                Step::Write(var, sum) => {
                    let value = run.value(run.sum(sum), var.sort())?;
                    let number = run.number(Some(&value), var.sort())?;
                    model.symbols.insert(var.clone(), value);
                    number
                }
                Step::All(tests) => truth(tests.iter().all(|&test| run.passes(test))),
                Step::Compare(sum, relation) => truth(relation.holds(run.sum(sum).sign())),
                Step::Choose(test, branches) => run.sum(&branches[usize::from(!run.passes(*test))]),
                Step::Floor(sum) => run.sum(sum).floor().into(),
                Step::Mod(sum, modulus) => run.sum(sum).floor().modulo(modulus).into(),
                Step::Apply(Function::Same, sides) => {
                    truth(run.sum(&sides[0]) == run.sum(&sides[1]))
                }
                Step::Apply(function, arguments) => run.apply(function, arguments, model)?,
            };
            run.values.push(value);
        }
        Some(run)
    }
}

impl Run {
    pub fn passes(&self, (place, is_negated): Test) -> bool {
        self.values[place as usize].is_zero() == is_negated
    }

    fn sum(&self, sum: &Sum) -> Rat {
        let mut total = sum.constant.clone();
        for (place, factor) in &sum.terms {
            total += &(factor * &self.values[*place as usize]);
        }
        total
    }

    /// A division is one by zero here.
    fn apply(&mut self, function: &Function, arguments: &[Sum], model: &Model) -> Option<Rat> {
        let (sorts, result) = function.sorts();
        let values =
            arguments.iter().zip(&sorts).map(|(sum, sort)| self.value(self.sum(sum), sort));
        let key: Vec<_> = values.collect::<Option<_>>()?;
        let specified =
            if let Function::Theory(operator) = function { operator.evaluate(&key) } else { None };
        let entry = || model.functions.get(function)?.get(&key);
        self.number(specified.as_ref().or_else(entry), &result)
    }

    fn number(&mut self, value: Option<&Value>, sort: &Sort) -> Option<Rat> {
        match value {
            None => self.number(Some(&Value::default_of(sort)), sort),
            Some(Value::Bool(value)) => Some(i32::from(*value).into()),
            Some(Value::Element(index)) => Some(i64::try_from(*index).ok()?.into()),
            Some(Value::Number(Real::Rational(number))) => {
                (number.is_integer() || *sort == Sort::Real).then(|| number.clone())
            }
            Some(Value::Number(_)) => None,
            Some(Value::Ground(term)) => {
                let index = *self.indices.entry(term.clone()).or_insert(self.grounds.len() as i64);
                self.grounds.extend((index as usize == self.grounds.len()).then(|| term.clone()));
                Some(index.into())
            }
        }
    }

    fn value(&self, number: Rat, sort: &Sort) -> Option<Value> {
        let index = || usize::try_from(number.numerator().to_i64()?).ok();
        Some(match sort {
            Sort::Bool => Value::Bool(!number.is_zero()),
            Sort::Int | Sort::Real => number.into(),
            Sort::Declared(_) => Value::Element(index()?),
            Sort::Theory(_) => Value::Ground(self.grounds[index()?].clone()),
        })
    }
}
