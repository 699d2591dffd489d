//! Steps that remove a word, or put simpler ones in its place, and split no cases.

use super::images::Image;
use super::unknown::{Isolated, Literal, Unknown};
use crate::budget::{Budget, Limited};
use crate::formula::{AuxiliaryKind, Features, Formula, Var};
use crate::limits::{self, methods};
use crate::theories::bit_vectors::bits::Bits;
use crate::theories::bit_vectors::operation::{
    Kind, as_constant, constant, is_word, kind, sides, sort, view, width,
};
use crate::theories::bit_vectors::rewriting::{
    apply, at_most, below, concat, equal, offset, ones, slice, stretches, subtract, zero,
};

pub struct Step {
    var: Var,
    /// The words that are bound in its place, each with its value in the old ones.
    pub successors: Vec<(Var, Var)>,
    body: Formula,
}

impl Step {
    /// The new body, with `vars` brought up to date.
    pub fn take(self, vars: &mut Vec<Var>) -> Formula {
        vars.retain(|var| *var != self.var);
        vars.extend(self.successors.into_iter().map(|own| own.0));
        self.body
    }
}

/// A term, and whether the unknown may not equal it.
type Bound = (Var, bool);

/// The conjuncts that have the unknown.
struct Site {
    x: Unknown,
    conjuncts: Vec<Formula>,
    body: Formula,
    parents: Vec<Var>,
}

/// In the order in which they are tried, each on every word.
const RULES: [fn(&Site) -> Option<Step>; 9] = [
    Site::by_equation,
    Site::by_bijection,
    Site::by_slices,
    Site::by_bounds,
    Site::by_image,
    Site::by_range,
    Site::by_bitwise_equations,
    Site::by_quotient,
    Site::by_remainder,
];

pub fn first_step(vars: &[Var], body: &Formula, budget: &Budget) -> Limited<Option<Step>> {
    let (all, size, mut sites) = (body.conjuncts(), body.nodes().len() as u64, Vec::new());
    for x in vars.iter().filter(|var| is_word(var) && methods::WORD_RULES.is_on()).map(Unknown::new)
    {
        budget.spend(1 + size)?;
        let conjuncts: Vec<_> = all.iter().filter(|own| x.is_in_formula(own)).cloned().collect();
        let body = Formula::and(conjuncts.clone());
        // A term inside a quantifier that stays may depend on its variables.
        if !conjuncts.is_empty() && !body.has(Features::QUANTIFIER) {
            sites.push(Site { parents: x.parents(&body), x, conjuncts, body });
        }
    }
    // To solve for a word with a factor would bring in the inverse of that, which has many bits.
    sites.sort_by_key(|site| site.parents.iter().any(|own| kind(own) == Some(&Kind::Scale)));
    let mut steps = RULES
        .iter()
        .flat_map(|rule| sites.iter().filter_map(move |site| Some((site, rule(site)?))));
    Ok(steps.next().map(|(site, step)| {
        let others = all.iter().filter(|own| !site.x.is_in_formula(own)).cloned();
        Step { body: Formula::and(others.chain([step.body])), ..step }
    }))
}

impl Site {
    fn gives(&self, body: Formula, successors: Vec<(Var, Var)>) -> Option<Step> {
        Some(Step { var: self.x.var.clone(), successors, body })
    }

    /// Cuts the unknown into new words, but for the stretch whose value is `known`.
    fn cut(&self, body: &Formula, cuts: Vec<usize>, known: Option<(usize, &Var)>) -> Option<Step> {
        let (var, mut successors) = (&self.x.var, Vec::new());
        let whole =
            concat(stretches(cuts, width(var)).into_iter().map(|(low, size)| match known {
                Some((start, value)) if start == low => value.clone(),
                _ => {
                    let piece = var.auxiliary(AuxiliaryKind::Component(low as u32), sort(size));
                    successors.push((piece.clone(), slice(var, low, size)));
                    piece
                }
            }));
        self.gives(self.x.replaced(body, &whole), successors)
    }

    /// Each conjunct that is an equation, solved as far as it can be.
    fn equations(&self) -> impl Iterator<Item = (&Formula, Isolated)> {
        self.conjuncts.iter().filter_map(|conjunct| {
            let Literal::Equation { sides, holds: true } = Literal::of(conjunct)? else {
                return None;
            };
            Some((conjunct, self.x.isolate(sides)?))
        })
    }

    /// An equation fixes the unknown, or a stretch of it. That covers linear modular equations.
    fn by_equation(&self) -> Option<Step> {
        let solved = self.equations().filter_map(|(conjunct, isolated)| {
            let low = match view(&isolated.term) {
                Some((Kind::Slice { low, .. }, whole)) if *whole[0] == self.x.var => *low,
                _ => (isolated.term == self.x.var).then_some(0)?,
            };
            Some((conjunct, low, isolated))
        });
        let (used, low, Isolated { value, conditions, .. }) =
            solved.min_by_key(|own| std::cmp::Reverse(width(&own.2.value)))?;
        let rest = Formula::and(
            self.conjuncts.iter().filter(|own| *own != used).cloned().chain(conditions),
        );
        self.cut(&rest, vec![low, low + width(&value)], Some((low, &value)))
    }

    /// Its only parent takes every value, and so can be the unknown itself.
    fn by_bijection(&self) -> Option<Step> {
        let [parent] = &self.parents[..] else { return None };
        let is_onto = match view(parent)? {
            (Kind::Scale, operands) => as_constant(operands[0])?.bit(0),
            (kind, _) => matches!(kind, Kind::Add | Kind::Negate | Kind::Not | Kind::Xor),
        };
        let body = is_onto.then(|| self.x.with_term(&self.body, parent, &self.x.var))?;
        let is_nearer = self.x.nodes(&body).len() < self.x.nodes(&self.body).len();
        self.gives(is_nearer.then_some(body)?, vec![(self.x.var.clone(), parent.clone())])
    }

    fn by_slices(&self) -> Option<Step> {
        let ends = |parent: &Var| match kind(parent)? {
            Kind::Slice { low, width } => Some([*low, low + width]),
            _ => None,
        };
        let cuts = self.parents.iter().map(ends).collect::<Option<Vec<_>>>()?.concat();
        // A word that is read bit by bit is better blasted whole.
        let is_coarse =
            stretches(cuts.clone(), width(&self.x.var)).len() <= limits::WORD_PIECES.get();
        self.cut(is_coarse.then_some(&self.body)?, cuts, None)
    }

    /// Whether the order is signed, and the lower and the upper bounds, if each conjunct but `other`
    /// is a bound in that order. A side without any has the order's end.
    fn bounds(&self, other: Option<&Formula>) -> Option<(bool, [Vec<Bound>; 2])> {
        let (mut bounds, mut order) = ([Vec::new(), Vec::new()], None);
        for conjunct in self.conjuncts.iter().filter(|own| Some(*own) != other) {
            let Literal::Order { sides, signed, strict } = Literal::of(conjunct)? else {
                return None;
            };
            let side = 1 - sides.iter().position(|own| **own == self.x.var)?;
            if *order.get_or_insert(signed) != signed || self.x.is_in(sides[side]) {
                return None;
            }
            bounds[side].push((sides[side].clone(), strict));
        }
        let (size, signed) = (width(&self.x.var), order?);
        let ends = [Bits::least, Bits::greatest].map(|end| constant(end(size, signed)));
        for (own, end) in bounds.iter_mut().zip(ends).filter(|own| own.0.is_empty()) {
            own.push((end, false));
        }
        Some((signed, bounds))
    }

    /// Bounds in one order meet if each pair does.
    fn by_bounds(&self) -> Option<Step> {
        let ((signed, bounds), size) = (self.bounds(None)?, width(&self.x.var));
        let greatest = constant(Bits::greatest(size, signed));
        let pairs = bounds[0].iter().flat_map(|low| bounds[1].iter().map(move |high| (low, high)));
        let meet = pairs.map(|((low, above), (high, beneath))| match (above, beneath) {
            (false, false) => at_most(low, high, signed),
            (true, true) => {
                let next = offset(low, &Bits::one(size));
                Formula::and([!equal(low, &greatest), below(&next, high, signed)])
            }
            _ => below(low, high, signed),
        });
        self.gives(Formula::and(meet), Vec::new())
    }

    /// It occurs once, so an invertibility condition takes the place of its literal.
    fn by_image(&self) -> Option<Step> {
        let ([conjunct], [_]) = (&self.conjuncts[..], &self.parents[..]) else { return None };
        let condition = match Literal::of(conjunct)? {
            Literal::Equation { sides, holds } => {
                let Isolated { term, value, conditions } = self.x.isolate(sides)?;
                let conditions =
                    Some(Formula::and(conditions)).filter(|own| !self.x.is_in_formula(own))?;
                let image = Image::of(&self.x, &term)?;
                if holds {
                    Formula::and([conditions, image.contains(&value)?])
                } else {
                    let ends =
                        [image.extremes(false, false)?, image.extremes(false, true)?].concat();
                    !Formula::and(ends.iter().map(|end| equal(end, &value)).chain([conditions]))
                }
            }
            Literal::Order { sides, signed, .. } => {
                let side = sides.iter().position(|own| self.x.is_in(own))?;
                let is_alone = !self.x.is_in(sides[1 - side]);
                let term = Some(sides[side]).filter(|_| is_alone)?;
                let image = Image::of(&self.x, term)?;
                let ends = image.extremes(signed, side == 1)?;
                Formula::or(ends.iter().map(|end| self.x.with_term(conjunct, term, end)))
            }
        };
        self.gives(condition, Vec::new())
    }

    /// The values of its only parent are an interval, so a bounded word can stand for that.
    fn by_range(&self) -> Option<Step> {
        let ([parent], var) = (&self.parents[..], &self.x.var) else { return None };
        let (signed, [low, high]) = match view(parent)? {
            (Kind::Concat, pieces) if pieces.last() == Some(&var) => {
                (false, [zero, ones].map(|end| self.x.replaced_in(parent, &end(width(var)))))
            }
            (Kind::SignExtend(count), _) => {
                let end = |end: fn(usize, bool) -> Bits| {
                    constant(end(width(var), true).sign_extend(*count))
                };
                (true, [end(Bits::least), end(Bits::greatest)])
            }
            (Kind::Remainder, operands) if operands[0] == var => {
                (false, [zero(width(var)), offset(operands[1], &Bits::ones(width(var)))])
            }
            _ => return None,
        };
        let name =
            var.auxiliary(AuxiliaryKind::Component(width(var) as u32), parent.sort().clone());
        let range = [at_most(&low, &name, signed), at_most(&name, &high, signed)];
        let body =
            Formula::and(range.into_iter().chain([self.x.with_term(&self.body, parent, &name)]));
        self.gives(body, vec![(name, parent.clone())])
    }

    /// An equation on its quotient by a constant is an interval for it.
    fn by_quotient(&self) -> Option<Step> {
        let var = &self.x.var;
        self.equations().find_map(|(used, Isolated { term, value, mut conditions })| {
            let (Kind::Quotient, operands) = view(&term)? else { return None };
            let divisor =
                as_constant(operands[1]).filter(|own| operands[0] == var && !own.is_zero())?;
            let first = apply(&Kind::Multiply, &[&value, operands[1]]);
            conditions.extend([
                at_most(&value, &constant(Bits::ones(width(var)).quotient(divisor)), false),
                at_most(&first, var, false),
                below(&subtract(var, &first), operands[1], false),
            ]);
            conditions.extend(self.conjuncts.iter().filter(|own| *own != used).cloned());
            self.gives(Formula::and(conditions), vec![(var.clone(), var.clone())])
        })
    }

    /// Beside an equation on its remainder, each upper bound rounds down to a solution of that.
    fn by_remainder(&self) -> Option<Step> {
        let (var, minus_one) = (&self.x.var, Bits::ones(width(&self.x.var)));
        self.equations().find_map(|(used, Isolated { term, value, mut conditions })| {
            let (Kind::Remainder, operands) = view(&term)? else { return None };
            let (false, [lows, highs]) = self.bounds(Some(used))? else { return None };
            let divisor = operands[1];
            let is_elsewhere = conditions.iter().any(|own| self.x.is_in_formula(own));
            if operands[0] != var || self.x.is_in(divisor) || is_elsewhere {
                return None;
            }
            let within = |low: &Var, high: &Var, strict: bool| {
                if strict { below(low, high, false) } else { at_most(low, high, false) }
            };
            conditions.push(within(&value, &offset(divisor, &minus_one), false));
            for (high, strict) in highs {
                conditions.push(within(&value, &high, strict));
                let high = if strict { offset(&high, &minus_one) } else { high };
                let excess = apply(&Kind::Remainder, &[&subtract(&high, &value), divisor]);
                let last = subtract(&high, &excess);
                conditions.extend(lows.iter().map(|(low, strict)| within(low, &last, *strict)));
            }
            self.gives(Formula::and(conditions), Vec::new())
        })
    }

    /// `f(x) = 0` has a solution just where `f(0) & f(~0) = 0`, if `f` acts on each bit alone (Boole).
    fn by_bitwise_equations(&self) -> Option<Step> {
        let is_bitwise = |term: &Var| {
            term.is_symbol()
                || sides(term).is_some()
                || matches!(kind(term), Some(Kind::And | Kind::Or | Kind::Xor | Kind::Not))
        };
        if !self.x.nodes(&self.body).iter().filter_map(|part| part.as_var()).all(is_bitwise) {
            return None;
        }
        let difference = |conjunct| match Literal::of(conjunct)? {
            Literal::Equation { sides, holds: true } => Some(apply(&Kind::Xor, &sides)),
            _ => None,
        };
        let differences = self.conjuncts.iter().map(difference).collect::<Option<Vec<_>>>()?;
        let (any, size) = (apply(&Kind::Or, &Vec::from_iter(&differences)), width(&self.x.var));
        let [clear, set] = [zero, ones].map(|fill| self.x.replaced_in(&any, &fill(size)));
        self.gives(equal(&apply(&Kind::And, &[&clear, &set]), &zero(size)), Vec::new())
    }
}
