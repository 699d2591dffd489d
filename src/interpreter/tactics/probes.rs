//! z3's probes: numbers that describe a goal, and choose between tactics. Zero is false.
//!
//! They are floats, as in z3. Every tactic keeps equivalence, so no answer rests on them.

use crate::formula::{
    Definition, Features, Formula, Function, Part, Poly, Relation, Sort, Var, postorder,
};
use crate::hash::Set;
use crate::smtlib::{Cause, Error, Expr, Kind, limits};

/// What the measures look at.
pub struct Measured<'a> {
    formula: &'a Formula,
    depth: usize,
    parts: Vec<Part>,
}

type Measure = fn(&Measured) -> f64;
type Operator = fn(f64, f64) -> f64;

pub enum Probe {
    Number(f64),
    Measure(Measure),
    /// Folds the operands from the left.
    Apply(Operator, Vec<Probe>),
}

fn truth(value: bool) -> f64 {
    u8::from(value).into()
}

fn measure(name: &str) -> Option<Measure> {
    use Features as F;
    Some(match name {
        "size" => |goal| goal.formula.conjuncts().len() as f64,
        "depth" => |goal| goal.depth as f64,
        "num-exprs" => |goal| goal.parts.len() as f64,
        "num-consts" => |goal| goal.constants(|sort| *sort != Sort::Bool),
        "num-bool-consts" => |goal| goal.constants(|sort| *sort == Sort::Bool),
        "num-arith-consts" => |goal| goal.constants(|sort| matches!(sort, Sort::Int | Sort::Real)),
        "arith-max-deg" => |goal| goal.degrees().fold(0.0, f64::max),
        "arith-avg-deg" => |goal| mean(goal.degrees()),
        "arith-max-bw" => |goal| goal.widths().fold(0.0, f64::max),
        "arith-avg-bw" => |goal| mean(goal.widths()),
        "has-quantifiers" => |goal| truth(goal.formula.has(F::QUANTIFIER)),
        "is-propositional" | "is-qfbv" | "is-qfbv-eq" | "is-qffp" | "is-qffpbv" => {
            |goal| goal.lacks(F::QUANTIFIER | F::INTEGER | F::REAL)
        }
        "is-qflia" => |goal| goal.lacks(F::QUANTIFIER | F::NONLINEAR | F::REAL),
        "is-qflra" | "is-qffplra" => |goal| goal.lacks(F::QUANTIFIER | F::NONLINEAR | F::INTEGER),
        "is-qflira" => |goal| goal.lacks(F::QUANTIFIER | F::NONLINEAR),
        "is-lia" => |goal| goal.lacks(F::NONLINEAR | F::REAL),
        "is-lra" => |goal| goal.lacks(F::NONLINEAR | F::INTEGER),
        "is-lira" => |goal| goal.lacks(F::NONLINEAR),
        "is-qfnia" => |goal| goal.is_nonlinear() * goal.lacks(F::QUANTIFIER | F::REAL),
        "is-qfnra" => |goal| goal.is_nonlinear() * goal.lacks(F::QUANTIFIER | F::INTEGER),
        "is-nia" => |goal| goal.is_nonlinear() * goal.lacks(F::REAL),
        "is-nra" => |goal| goal.is_nonlinear() * goal.lacks(F::INTEGER),
        "is-nira" => |goal| goal.is_nonlinear() * goal.lacks(F::NONE),
        "is-qfauflia" => |goal| truth(!goal.formula.has(F::QUANTIFIER | F::NONLINEAR | F::REAL)),
        "is-qfaufbv" => |goal| truth(!goal.formula.has(F::QUANTIFIER | F::INTEGER | F::REAL)),
        "is-qfufnra" => {
            |goal| goal.is_nonlinear() * truth(!goal.formula.has(F::QUANTIFIER | F::INTEGER))
        }
        "is-ilp" => |goal| {
            let is_row = |conjunct: &Formula| {
                conjunct.as_atom().is_some_and(|(_, relation)| relation != Relation::Ne)
            };
            truth(goal.formula.conjuncts().iter().all(is_row))
                * goal.lacks(F::QUANTIFIER | F::NONLINEAR | F::REAL | F::COMPOUND)
        },
        "is-unbounded" => |goal| truth(goal.is_unbounded()),
        "produce-model" => |_| 1.0,
        // Goals keep no patterns, and the memory in use would differ from run to run.
        "memory"
        | "num-bv-consts"
        | "has-patterns"
        | "produce-proofs"
        | "produce-unsat-cores"
        | "is-pb"
        | "is-quasi-pb" => |_| 0.0,
        _ => return None,
    })
}

/// The operator, and whether it takes just two operands.
fn operator(name: &str) -> Option<(Operator, bool)> {
    Some(match name {
        "+" => (|a, b| a + b, false),
        "*" => (|a, b| a * b, false),
        "and" => (|a, b| truth(a != 0.0 && b != 0.0), false),
        "or" => (|a, b| truth(a != 0.0 || b != 0.0), false),
        "-" => (|a, b| a - b, true),
        "/" => (|a, b| a / b, true),
        "=>" | "implies" => (|a, b| truth(a == 0.0 || b != 0.0), true),
        "=" => (|a, b| truth(a == b), true),
        "<" => (|a, b| truth(a < b), true),
        "<=" => (|a, b| truth(a <= b), true),
        ">" => (|a, b| truth(a > b), true),
        ">=" => (|a, b| truth(a >= b), true),
        _ => return None,
    })
}

impl Probe {
    /// `depth` is that of the tactic around it.
    pub fn read(expr: Expr, depth: usize) -> Result<Probe, Error> {
        if depth > limits::SHALLOW_DEPTH {
            let message = format!("a tactic may nest {} deep", limits::SHALLOW_DEPTH);
            return Err(expr.error(Cause::Limit(message)));
        }
        let unknown =
            |name: Expr| name.error(Cause::Name(format!("invalid probe, unknown probe {name}")));
        match expr.kind() {
            Kind::Numeral(value) | Kind::Decimal(value) => {
                return Ok(Probe::Number(value.to_f64()));
            }
            Kind::Symbol(name) => {
                return measure(name).map(Probe::Measure).ok_or_else(|| unknown(expr));
            }
            _ => {}
        }
        let items = expr.items();
        let (&head, rest) = items.split_first().ok_or_else(|| expr.expected("a probe"))?;
        let operands = rest.iter().map(|&operand| Probe::read(operand, depth + 1));
        let mut operands = operands.collect::<Result<Vec<_>, _>>()?;
        let name = match (head.symbol()?, operands.len()) {
            ("not", 1) => {
                operands.push(Probe::Number(0.0));
                "="
            }
            ("not", _) => return Err(expr.expected("(not probe)")),
            (name, _) => name,
        };
        match (operator(name).ok_or_else(|| unknown(head))?, operands.len()) {
            ((operator, true), 2) | ((operator, false), 1..) => {
                Ok(Probe::Apply(operator, operands))
            }
            _ => Err(expr.expected(&format!("({head} probe probe)"))),
        }
    }

    /// `depth` is the number of steps that the goal has been through.
    pub fn holds(&self, formula: &Formula, depth: usize) -> bool {
        self.value(&Measured { formula, depth, parts: postorder([formula.into()], |_| true) })
            != 0.0
    }

    fn value(&self, goal: &Measured) -> f64 {
        match self {
            Probe::Number(value) => *value,
            Probe::Measure(measure) => measure(goal),
            Probe::Apply(operator, operands) => {
                operands.iter().map(|probe| probe.value(goal)).reduce(operator).unwrap_or(0.0)
            }
        }
    }
}

fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / f64::max(count, 1.0)
}

impl Measured<'_> {
    fn constants(&self, is_counted: fn(&Sort) -> bool) -> f64 {
        self.formula.free_symbols().iter().filter(|var| is_counted(var.sort())).count() as f64
    }

    fn polys(&self) -> impl Iterator<Item = &Poly> {
        self.parts.iter().filter_map(|part| match part {
            Part::Formula(formula) => Some(formula.as_atom()?.0),
            Part::Var(_) => None,
        })
    }

    fn degrees(&self) -> impl Iterator<Item = f64> {
        self.polys().map(|poly| poly.degree().into())
    }

    fn widths(&self) -> impl Iterator<Item = f64> {
        self.polys().flat_map(Poly::terms).map(|(_, value)| value.numerator().bits() as f64)
    }

    fn is_nonlinear(&self) -> f64 {
        truth(self.formula.has(Features::NONLINEAR))
    }

    /// Whether it has none of these, and no uninterpreted sort or function.
    fn lacks(&self, features: Features) -> f64 {
        let is_uninterpreted = |var: &Var| {
            matches!(var.definition(), Definition::Apply(Function::Declared(_) | Function::Same, _))
        };
        let mut vars = self.parts.iter().filter_map(Part::as_var);
        truth(!self.formula.has(features | Features::THEORY) && !vars.any(is_uninterpreted))
    }

    /// Whether some number lacks a conjunct that bounds it on one side.
    fn is_unbounded(&self) -> bool {
        let mut bounds = Set::default();
        for conjunct in self.formula.conjuncts() {
            let Some((poly, relation)) = conjunct.as_atom() else { continue };
            let [(monomial, _)] = poly.variable_terms() else { continue };
            let Some(var) = monomial.as_var() else { continue };
            let sides = [std::cmp::Ordering::Less, std::cmp::Ordering::Greater].into_iter();
            bounds.extend(
                sides.filter(|&side| !relation.holds(side)).map(|side| (var.clone(), side)),
            );
        }
        (bounds.len() as f64) < 2.0 * self.constants(|sort| matches!(sort, Sort::Int | Sort::Real))
    }
}
