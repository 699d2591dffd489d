//! The built-in functions: their names, their sorts and their meanings.

use std::ops::RangeInclusive;
use std::vec::Drain;

use super::arithmetic::{Arithmetic, STEPS_PER_PRODUCT, Sum};
use super::operand::Operand;
use crate::algebra::{Int, Rat};
use crate::formula::{Formula, Function, Poly, Relation, Sort, Term};
use crate::smtlib::{ByZero, Cause, Theory, limits};

#[derive(Clone, PartialEq, Eq)]
pub enum Operator {
    Not,
    And,
    Or,
    Implies,
    Xor,
    Iff,
    Ite,
    Equal,
    Distinct,
    Compare(Relation),
    Add,
    Subtract,
    Multiply,
    Divide,
    Div,
    Mod,
    Rem,
    AtZero(ByZero),
    Abs,
    Power,
    ToReal,
    ToInt,
    IsInt,
    Divisible(Int),
}

use Operator::*;

impl Operator {
    pub fn named(name: &str) -> Option<Operator> {
        Some(match name {
            "not" => Not,
            "and" => And,
            "or" => Or,
            "=>" | "implies" => Implies,
            "xor" => Xor,
            "iff" => Iff,
            "ite" | "if" => Ite,
            "=" => Equal,
            "distinct" => Distinct,
            "<" => Compare(Relation::Lt),
            "<=" => Compare(Relation::Le),
            ">" => Compare(Relation::Gt),
            ">=" => Compare(Relation::Ge),
            "+" => Add,
            "-" => Subtract,
            "*" => Multiply,
            "/" => Divide,
            "div" => Div,
            "mod" => Mod,
            "rem" => Rem,
            "abs" => Abs,
            "^" | "**" => Power,
            "to_real" => ToReal,
            "to_int" => ToInt,
            "is_int" => IsInt,
            _ => AtZero(ByZero::named(name)?),
        })
    }

    /// Whether a script may not give `name` another meaning, because replies rely on this one.
    pub fn is_fixed(name: &str) -> bool {
        match name {
            "true" | "false" => true,
            "implies" | "iff" | "if" | "rem" | "abs" | "^" | "**" | "is_int" | "xor" => false,
            _ => !matches!(Operator::named(name), None | Some(AtZero(_))),
        }
    }

    pub fn arity(&self) -> RangeInclusive<usize> {
        match self {
            And | Or => 0..=usize::MAX,
            Xor | Distinct | Add | Subtract | Multiply => 1..=usize::MAX,
            Implies | Iff | Equal | Compare(_) | Divide | Div => 2..=usize::MAX,
            Not | Abs | ToReal | ToInt | IsInt | Divisible(_) => 1..=1,
            Mod | Rem | AtZero(_) | Power => 2..=2,
            Ite => 3..=3,
        }
    }

    /// The sort that the argument at `index` must fit.
    pub fn argument_sort<'a>(&self, index: usize, arguments: &'a [Operand]) -> &'a Sort {
        let like = |other: &'a Operand| match other.sort() {
            Sort::Int => &Sort::Real,
            sort => sort,
        };
        match self {
            Not | And | Or | Implies | Xor | Iff => &Sort::Bool,
            Ite if index == 0 => &Sort::Bool,
            Ite => like(&arguments[1]),
            Equal | Distinct => like(&arguments[0]),
            Div | Mod | Rem | Divisible(_) => &Sort::Int,
            AtZero(function) => function.sort(),
            _ => &Sort::Real,
        }
    }

    pub fn result_sort(&self, arguments: &[Operand]) -> Sort {
        let widest = |arguments: &[Operand]| {
            let mut sorts = arguments.iter().map(Operand::sort);
            sorts.find(|sort| **sort != Sort::Int).cloned().unwrap_or(Sort::Int)
        };
        match self {
            Ite => widest(&arguments[1..]),
            Add | Subtract | Multiply | Abs | Power => widest(arguments),
            Divide | ToReal => Sort::Real,
            Div | Mod | Rem | ToInt => Sort::Int,
            AtZero(function) => function.sort().clone(),
            _ => Sort::Bool,
        }
    }

    /// The arguments' number and sorts have been checked.
    pub fn apply(
        &self,
        arguments: Drain<Operand>,
        math: &mut Arithmetic,
    ) -> Result<Operand, Cause> {
        let sort = self.result_sort(arguments.as_slice());
        match self {
            Not | And | Or | Implies | Xor => {
                Ok(Operand::Bool(self.connect(arguments.map(Operand::into_formula))))
            }
            Compare(relation) => chain(arguments, *relation, math).map(Operand::Bool),
            Equal if arguments.as_slice()[0].fits(&Sort::Real) => {
                chain(arguments, Relation::Eq, math).map(Operand::Bool)
            }
            Add | Subtract | Multiply | Divide | Power | ToReal => {
                let sum = self.calculate(arguments.map(Operand::into_sum), &sort, math)?;
                Ok(Operand::number(sum, &sort))
            }
            _ => {
                let terms = arguments.map(|argument| argument.into_term(math));
                let term = self.combine(terms.collect::<Result<_, _>>()?, math)?;
                Ok(Operand::new(term, &sort, math))
            }
        }
    }

    fn connect(&self, parts: impl ExactSizeIterator<Item = Formula>) -> Formula {
        let count = parts.len();
        match self {
            And => Formula::and(parts),
            Not => !Formula::and(parts),
            Or => Formula::or(parts),
            Implies => Formula::or(parts.enumerate().map(|(at, p)| p.negate_if(at + 1 < count))),
            _ => parts.reduce(|a, b| a.iff(&!b)).unwrap_or_else(|| Formula::constant(false)),
        }
    }

    fn calculate(
        &self,
        mut parts: impl ExactSizeIterator<Item = Sum>,
        sort: &Sort,
        math: &mut Arithmetic,
    ) -> Result<Sum, Cause> {
        if matches!(self, Add | Subtract) {
            let alone = parts.len() == 1;
            let negated = |index| *self == Subtract && (alone || index > 0);
            return math.add(parts.enumerate().map(|(index, part)| (part, negated(index))));
        }
        let first = parts.next().expect("the arity was checked");
        parts.try_fold(first, |left, right| match self {
            Multiply => math.multiply(left, right),
            Divide => divide(left, right, math),
            _ => power(&left, right, sort, math),
        })
    }

    fn combine(&self, terms: Vec<Term>, math: &mut Arithmetic) -> Result<Term, Cause> {
        let atom = |poly: Poly, relation| Formula::atom(poly, relation);
        Ok(match (self, &terms[..]) {
            (Ite, [Term::Bool(test), a, b]) => Term::ite(test, a.clone(), b.clone()),
            (Equal | Iff, _) => {
                Term::Bool(Formula::and(terms.windows(2).map(|pair| pair[0].equals(&pair[1]))))
            }
            (Distinct, _) => {
                math.spend((terms.len() / 2).saturating_mul(terms.len() * STEPS_PER_PRODUCT))?;
                let pairs = (0..terms.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
                Term::Bool(Formula::and(pairs.map(|(a, b)| !terms[a].equals(&terms[b]))))
            }
            (Div, [first, rest @ ..]) => rest.iter().fold(first.clone(), |left, right| {
                Term::apply(&Function::IntDivide, vec![left, right.clone()])
            }),
            (Mod, _) => Term::apply(&Function::IntModulo, terms),
            (Rem, [_, Term::Number(divisor)]) => {
                let positive = atom(divisor.clone(), Relation::Ge);
                negate_unless(&positive, Term::apply(&Function::IntModulo, terms))
            }
            (AtZero(function), [dividend, divisor]) => function.apply(dividend, divisor),
            (Abs, [Term::Number(a)]) => {
                negate_unless(&atom(a.clone(), Relation::Ge), terms[0].clone())
            }
            (ToInt, [Term::Number(a)]) => Term::Number(a.floor()),
            (IsInt, [Term::Number(a)]) => Term::Bool(atom(a - a.floor(), Relation::Eq)),
            (Divisible(k), [Term::Number(a)]) => Term::Bool(atom(a.modulo(k), Relation::Eq)),
            _ => unreachable!("the arguments were checked"),
        })
    }
}

fn negate_unless(condition: &Formula, number: Term) -> Term {
    let Term::Number(poly) = &number else { unreachable!("the sort was checked") };
    let negated = Term::Number(-poly);
    Term::ite(condition, number, negated)
}

/// `(< a b c)` compares each argument with the next.
fn chain(
    parts: Drain<Operand>,
    relation: Relation,
    math: &mut Arithmetic,
) -> Result<Formula, Cause> {
    let mut compare = |left: Sum, right: Sum| {
        let difference = math.add([(left, false), (right, true)].into_iter())?;
        Ok(Formula::atom(math.expand(difference)?, relation))
    };
    let mut sums: smallvec::SmallVec<[Sum; 2]> = parts.map(Operand::into_sum).collect();
    if let [_, _] = sums[..] {
        let right = sums.swap_remove(1);
        return compare(sums.swap_remove(0), right);
    }
    let links = sums.windows(2).map(|pair| compare(pair[0].clone(), pair[1].clone()));
    links.collect::<Result<Vec<_>, _>>().map(Formula::and)
}

fn divide(dividend: Sum, divisor: Sum, math: &mut Arithmetic) -> Result<Sum, Cause> {
    let divisor = math.expand(divisor)?;
    if let Some(value) = divisor.as_constant().filter(|value| !value.is_zero()) {
        return math.multiply(dividend, Sum::Constant(value.reciprocal()));
    }
    let arguments = vec![Term::Number(math.expand(dividend)?), Term::Number(divisor)];
    Ok(Operand::new(Term::apply(&Function::Divide, arguments), &Sort::Real, math).into_sum())
}

/// Anything to the power zero is one, zero too. The power `p/q` is the `p`th of the `q`th root.
fn power(base: &Sum, exponent: Sum, sort: &Sort, math: &mut Arithmetic) -> Result<Sum, Cause> {
    let exponent = math.expand(exponent)?.as_constant();
    let is_natural = |value: &Rat| value.is_integer() && value.sign().is_ge();
    let exponent = exponent.filter(|value| is_natural(value) || *sort == Sort::Real);
    let exponent = exponent.ok_or(Cause::Unsupported(Theory::Powers))?;
    let size = exponent.numerator().to_i64().map(i64::unsigned_abs);
    let size = size.filter(|&size| size <= limits::EXPONENT.into());
    let size =
        size.ok_or_else(|| Cause::Limit(format!("an exponent may be {}", limits::EXPONENT)))?;
    let power = match exponent.denominator().to_i64().filter(|&q| q <= limits::ROOT_DEGREE as i64) {
        Some(1) => math.power(base, size as u32)?,
        Some(degree) => {
            let root = math.expand(base.clone())?.root(degree as u32);
            let root = math.wrap(root);
            math.power(&root, size as u32)?
        }
        None => {
            let most = limits::ROOT_DEGREE;
            return Err(Cause::Limit(format!("the denominator of an exponent may be {most}")));
        }
    };
    if exponent.sign().is_lt() { divide(Sum::Constant(Rat::ONE), power, math) } else { Ok(power) }
}
