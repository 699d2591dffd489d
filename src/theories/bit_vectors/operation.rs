//! The sort of words, and the operators that terms are kept in. The others are written with these.

use std::fmt;

use super::bits::Bits;
use super::{FEATURE, rewriting};
use crate::algebra::Rat;
use crate::formula::{
    Domain, Features, Formula, Function, INEXHAUSTIBLE, Operator, Part, Sort, Term, Value, Var,
};

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Width(pub usize);

impl Domain for Width {
    fn theory(&self) -> Features {
        FEATURE
    }

    fn rank(&self) -> usize {
        1
    }

    fn size(&self, _: u64) -> u64 {
        if self.0 < 64 { 1 << self.0 } else { INEXHAUSTIBLE }
    }

    fn member(&self, index: u64) -> Value {
        Value::Ground(constant(Bits::new(self.0, index)))
    }

    fn equate(&self, left: &Var, right: &Var) -> Option<Formula> {
        Some(rewriting::equal(left, right))
    }
}

impl fmt::Display for Width {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "(_ BitVec {})", self.0)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Kind {
    Constant(Bits),
    Not,
    And,
    Or,
    Xor,
    Negate,
    Add,
    /// A constant times a word.
    Scale,
    /// Of words that are not constants.
    Multiply,
    Quotient,
    Remainder,
    SignedQuotient,
    /// With the sign of the dividend.
    SignedRemainder,
    /// With the sign of the divisor.
    SignedModulo,
    ShiftLeft,
    ShiftRight,
    SignedShiftRight,
    /// The highest piece comes first.
    Concat,
    Slice {
        low: usize,
        width: usize,
    },
    /// By so many bits.
    SignExtend(usize),
    Below {
        signed: bool,
    },
    ToNatural,
    /// To that width.
    FromInteger(usize),
}

impl Kind {
    /// Whether its circuit is quadratic in the width.
    pub fn is_costly(&self) -> bool {
        use Kind::*;
        matches!(
            self,
            Multiply | Quotient | Remainder | SignedQuotient | SignedRemainder | SignedModulo
        )
    }

    /// Of an operator from words to a word.
    pub fn compute(&self, operands: &[&Bits]) -> Bits {
        let fold = |step: fn(&Bits, &Bits) -> Bits| {
            operands[1..].iter().fold(operands[0].clone(), |all, next| step(&all, next))
        };
        match (self, operands) {
            (Kind::Constant(value), _) => value.clone(),
            (Kind::Not, &[a]) => !a,
            (Kind::And, _) => fold(|a, b| a & b),
            (Kind::Or, _) => fold(|a, b| a | b),
            (Kind::Xor, _) => fold(|a, b| a ^ b),
            (Kind::Negate, &[a]) => -a,
            (Kind::Add, _) => fold(|a, b| a + b),
            (Kind::Scale | Kind::Multiply, _) => fold(|a, b| a * b),
            (Kind::Quotient, [a, b]) => a.quotient(b),
            (Kind::Remainder, [a, b]) => a.remainder(b),
            (Kind::SignedQuotient, [a, b]) => {
                a.abs().quotient(&b.abs()).negate_if(a.is_negative() != b.is_negative())
            }
            (Kind::SignedRemainder, [a, b]) => {
                a.abs().remainder(&b.abs()).negate_if(a.is_negative())
            }
            (Kind::SignedModulo, &[a, b]) => {
                let rest = Kind::SignedRemainder.compute(operands);
                if rest.is_zero() || a.is_negative() == b.is_negative() { rest } else { &rest + b }
            }
            (Kind::ShiftLeft, [a, b]) => a.shift_left(b.distance()),
            (Kind::ShiftRight, [a, b]) => a.slice(b.distance(), a.width()),
            (Kind::SignedShiftRight, [a, b]) => {
                a.sign_extend(b.distance()).slice(b.distance(), a.width())
            }
            (Kind::Concat, _) => fold(Bits::concat),
            (Kind::Slice { low, width }, [a]) => a.slice(*low, *width),
            (Kind::SignExtend(count), [a]) => a.sign_extend(*count),
            _ => unreachable!("{self:?} takes words to a word"),
        }
    }

    /// The application as it stands.
    pub fn on(self, operands: impl IntoIterator<Item = Var>) -> Var {
        let operands: Vec<_> = operands.into_iter().collect();
        let widths: Vec<_> = operands.iter().map(width).collect();
        let result = match &self {
            Kind::Constant(value) => sort(value.width()),
            Kind::Concat => sort(widths.iter().sum()),
            Kind::Slice { width, .. } => sort(*width),
            Kind::SignExtend(count) => sort(widths[0] + count),
            Kind::Below { .. } => Sort::Bool,
            Kind::ToNatural => Sort::Int,
            _ => operands[0].sort().clone(),
        };
        let operands = operands.into_iter().map(Term::Element).collect();
        Var::application(Function::of(Operation { kind: self, widths, result }), operands)
    }
}

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Operation {
    pub kind: Kind,
    /// Of the arguments that are words.
    widths: Vec<usize>,
    result: Sort,
}

impl Operation {
    pub fn from_integer(width: usize) -> Function {
        let (kind, widths) = (Kind::FromInteger(width), Vec::new());
        Function::of(Operation { kind, widths, result: sort(width) })
    }
}

pub fn sort(width: usize) -> Sort {
    Sort::of(Width(width))
}

pub fn is_word(term: &Var) -> bool {
    term.sort().theory() == FEATURE
}

pub fn width(word: &Var) -> usize {
    word.sort().domain::<Width>().expect("it is a word").0
}

pub fn constant(value: Bits) -> Var {
    Kind::Constant(value).on([])
}

pub fn as_constant(word: &Var) -> Option<&Bits> {
    if let Kind::Constant(value) = kind(word)? { Some(value) } else { None }
}

pub fn kind(term: &Var) -> Option<&Kind> {
    term.applies::<Operation>().map(|(operation, _)| &operation.kind)
}

/// See [`Kind::is_costly`].
pub fn is_costly(part: &Part) -> bool {
    part.as_var().and_then(kind).is_some_and(Kind::is_costly)
}

/// The operator and its operands, if `term` applies one of ours to words alone.
pub fn view(term: &Var) -> Option<(&Kind, Vec<&Var>)> {
    let (operation, arguments) = term.applies::<Operation>()?;
    let operands = arguments.iter().filter_map(Term::as_var);
    (operation.widths.len() == arguments.len()).then(|| (&operation.kind, operands.collect()))
}

/// The sides, if `term` is an equation between words.
pub fn sides(term: &Var) -> Option<[&Var; 2]> {
    term.sides().filter(|[side, _]| is_word(side))
}

pub fn bits_of(value: &Value) -> &Bits {
    let Value::Ground(word) = value else { unreachable!("it is the value of a word") };
    as_constant(word).expect("a value is a constant")
}

impl Operator for Operation {
    fn theory(&self) -> Features {
        FEATURE
    }

    fn arguments(&self) -> Vec<Sort> {
        match self.kind {
            Kind::FromInteger(_) => vec![Sort::Int],
            _ => self.widths.iter().copied().map(sort).collect(),
        }
    }

    fn result(&self) -> &Sort {
        &self.result
    }

    fn rewrite(&self, arguments: &[Term]) -> Option<Term> {
        let words: Vec<_> = arguments.iter().filter_map(Term::as_var).collect();
        Some(match (&self.kind, arguments) {
            (Kind::Constant(_), _) => return None,
            (Kind::FromInteger(width), [Term::Number(number)]) => {
                rewriting::from_integer(*width, number).into()
            }
            (Kind::ToNatural, _) => Term::Number(rewriting::to_natural(words[0])),
            (Kind::Below { signed }, _) => {
                Term::Bool(rewriting::below(words[0], words[1], *signed))
            }
            (kind, _) => rewriting::apply(kind, &words).into(),
        })
    }

    fn evaluate(&self, arguments: &[Value]) -> Option<Value> {
        Some(match (&self.kind, arguments) {
            (Kind::FromInteger(width), [Value::Number(number)]) => {
                Value::Ground(constant(Bits::from_int(*width, &number.floor())))
            }
            (Kind::ToNatural, [word]) => Rat::from(bits_of(word).to_int()).into(),
            (Kind::Below { signed }, [a, b]) => {
                Value::Bool(bits_of(a).is_below(bits_of(b), *signed))
            }
            (kind, _) => {
                let operands: Vec<_> = arguments.iter().map(bits_of).collect();
                Value::Ground(constant(kind.compute(&operands)))
            }
        })
    }

    fn opposite(&self) -> Option<&'static str> {
        let Kind::Below { signed } = self.kind else { return None };
        Some(if signed { "bvsge" } else { "bvuge" })
    }

    fn obstacle(&self) -> &'static str {
        match self.kind {
            Kind::ToNatural | Kind::FromInteger(_) => "a conversion between words and integers",
            _ => "an operator on words, in a term that cannot be taken apart",
        }
    }
}

impl fmt::Display for Operation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match &self.kind {
            Kind::Constant(value) => return value.fmt(out),
            Kind::Slice { low, width } => {
                return write!(out, "(_ extract {} {low})", low + width - 1);
            }
            Kind::SignExtend(count) => return write!(out, "(_ sign_extend {count})"),
            Kind::FromInteger(width) => return write!(out, "(_ int2bv {width})"),
            Kind::Not => "bvnot",
            Kind::And => "bvand",
            Kind::Or => "bvor",
            Kind::Xor => "bvxor",
            Kind::Negate => "bvneg",
            Kind::Add => "bvadd",
            Kind::Scale | Kind::Multiply => "bvmul",
            Kind::Quotient => "bvudiv",
            Kind::Remainder => "bvurem",
            Kind::SignedQuotient => "bvsdiv",
            Kind::SignedRemainder => "bvsrem",
            Kind::SignedModulo => "bvsmod",
            Kind::ShiftLeft => "bvshl",
            Kind::ShiftRight => "bvlshr",
            Kind::SignedShiftRight => "bvashr",
            Kind::Concat => "concat",
            Kind::Below { signed: false } => "bvult",
            Kind::Below { signed: true } => "bvslt",
            Kind::ToNatural => "bv2nat",
        })
    }
}
