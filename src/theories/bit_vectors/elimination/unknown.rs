//! One bound variable, and how terms depend on it.

use std::cell::RefCell;

use crate::formula::{Formula, Part, Rewriter, Term, Var, View, postorder};
use crate::hash::Map;
use crate::theories::bit_vectors::bits::Bits;
use crate::theories::bit_vectors::operation::{Kind, is_word, sides, view, width};
use crate::theories::bit_vectors::rewriting::{Sum, apply, equal, sign_extend, slice, zero};

pub struct Unknown {
    pub var: Var,
    /// Whether it occurs in each node met so far.
    occurs: RefCell<Map<Part, bool>>,
}

/// A literal on words.
#[derive(Clone, Copy)]
pub enum Literal<'a> {
    Equation {
        sides: [&'a Var; 2],
        holds: bool,
    },
    /// The low side comes first.
    Order {
        sides: [&'a Var; 2],
        signed: bool,
        strict: bool,
    },
}

impl<'a> Literal<'a> {
    pub fn of(formula: &'a Formula) -> Option<Literal<'a>> {
        let View::Boolean(atom, holds) = formula.view() else { return None };
        match view(atom) {
            Some((&Kind::Below { signed }, own)) => {
                let sides = if holds { [own[0], own[1]] } else { [own[1], own[0]] };
                Some(Literal::Order { sides, signed, strict: holds })
            }
            _ => Some(Literal::Equation { sides: sides(atom)?, holds }),
        }
    }
}

/// An equation, as `term = value` beside `conditions`. The value is free of the unknown.
pub struct Isolated {
    pub term: Var,
    pub value: Var,
    pub conditions: Vec<Formula>,
}

impl Unknown {
    pub fn new(var: &Var) -> Unknown {
        Unknown { var: var.clone(), occurs: RefCell::default() }
    }

    fn is_in_part(&self, root: &Part) -> bool {
        let mut occurs = self.occurs.borrow_mut();
        if let Some(&known) = occurs.get(root) {
            return known;
        }
        for part in postorder([root.clone()], |part| !occurs.contains_key(part)) {
            let mut own = part.as_var() == Some(&self.var);
            part.each_child(&mut |child| own |= occurs[&child]);
            occurs.insert(part, own);
        }
        occurs[root]
    }

    pub fn is_in(&self, term: &Var) -> bool {
        self.is_in_part(&Part::Var(term.clone()))
    }

    pub fn is_in_formula(&self, formula: &Formula) -> bool {
        self.is_in_part(&formula.into())
    }

    /// The nodes that it occurs in, children first.
    pub fn nodes(&self, formula: &Formula) -> Vec<Part> {
        postorder([formula.into()], |part| self.is_in_part(part))
    }

    /// The terms that have it as an argument, once for each time.
    pub fn parents(&self, formula: &Formula) -> Vec<Var> {
        let mut parents = Vec::new();
        for part in self.nodes(formula) {
            part.each_child(&mut |child| {
                parents
                    .extend(part.as_var().filter(|_| child.as_var() == Some(&self.var)).cloned());
            });
        }
        parents
    }

    /// Whether nothing is above it but connectives, `ite`s of words, and operators on words.
    pub fn is_plain_in(&self, formula: &Formula) -> bool {
        self.nodes(formula).iter().all(|part| match part {
            Part::Formula(own) => own.binders().is_empty() && own.as_atom().is_none(),
            Part::Var(term) if term.is_symbol() || term.as_ite().is_some() => is_word(term),
            Part::Var(term) => sides(term).is_some() || view(term).is_some() && !term.is_int(),
        })
    }

    pub fn replaced(&self, formula: &Formula, value: &Var) -> Formula {
        self.with_term(formula, &self.var, value)
    }

    /// With `value` in place of a `term` that the unknown occurs in.
    pub fn with_term(&self, formula: &Formula, term: &Var, value: &Var) -> Formula {
        let mut rewriter = Rewriter::default();
        rewriter.replace_var(term.clone(), value.clone().into());
        rewriter.formula_if(formula, |part| self.is_in_part(part))
    }

    pub fn replaced_in(&self, word: &Var, value: &Var) -> Var {
        let replaced =
            Term::from(word.clone()).substitute([(self.var.clone(), value.clone().into())]);
        replaced.as_var().expect("it is a word").clone()
    }

    /// Its factor and the rest, if it occurs in no other term of the sum.
    pub fn linear(&self, mut sum: Sum) -> Option<(Bits, Sum)> {
        let factor =
            sum.terms.remove(&self.var).unwrap_or_else(|| Bits::zero(sum.constant.width()));
        (!sum.terms.keys().any(|term| self.is_in(term))).then_some((factor, sum))
    }

    /// Undoes the operators above it for as long as they are injective.
    pub fn isolate(&self, [left, right]: [&Var; 2]) -> Option<Isolated> {
        let (mut term, mut value, mut conditions) = (left.clone(), right.clone(), Vec::new());
        loop {
            let mut sum = Sum::difference(&term, &value);
            let inner: Vec<_> = sum.terms.keys().filter(|own| self.is_in(own)).cloned().collect();
            let [inner] = &inner[..] else { return None };
            let (factor, size) = (sum.terms.remove(inner)?, width(inner));
            let twos = factor.trailing_zeros();
            conditions.extend((twos > 0).then(|| equal(&slice(&sum.word(), 0, twos), &zero(twos))));
            let odd = factor.sign_extend(twos).slice(twos, size);
            value = slice(&sum.scaled(&-&odd.odd_inverse()).word(), twos, size - twos);
            if twos > 0 {
                term = slice(inner, 0, size - twos);
                continue;
            }
            let Some((kind, mut operands)) = view(inner) else {
                return Some(Isolated { term: inner.clone(), value, conditions });
            };
            let place = operands.iter().position(|own| self.is_in(own))?;
            term = operands[place].clone();
            value = match kind {
                Kind::Xor if !operands[place + 1..].iter().any(|own| self.is_in(own)) => {
                    operands[place] = &value;
                    apply(kind, &operands)
                }
                Kind::SignExtend(count) => {
                    let low = slice(&value, 0, size - count);
                    conditions.push(equal(&sign_extend(&low, *count), &value));
                    low
                }
                Kind::Concat => {
                    let (mut low, mut parts) = (size, Vec::new());
                    for piece in &operands {
                        low -= width(piece);
                        parts.push(slice(&value, low, width(piece)));
                    }
                    let others = (0..parts.len()).filter(|&other| other != place);
                    conditions.extend(others.map(|other| equal(operands[other], &parts[other])));
                    parts.swap_remove(place)
                }
                _ => return Some(Isolated { term: inner.clone(), value, conditions }),
            };
        }
    }
}
