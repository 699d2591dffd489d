//! Where a variable is under a conversion, the words that depend on it are written as integers.

use super::unknown::Unknown;
use crate::algebra::Int;
use crate::budget::{Budget, Limited};
use crate::formula::{
    AuxiliaryKind, Features, Formula, Part, Poly, Relation, Rewriter, Sort, Term, Var,
};
use crate::hash::Map;
use crate::theories::bit_vectors::bits::Bits;
use crate::theories::bit_vectors::operation::{
    Kind, Operation, as_constant, is_word, kind, sides, view, width,
};
use crate::theories::bit_vectors::rewriting::to_natural;

fn power(exponent: usize) -> Int {
    Int::ONE.shift_left(exponent)
}

/// An integer variable, and an equivalent body with that in the unknown's place and in no word.
/// `None` if it is under no conversion, or under an operator that is not linear.
pub fn translate(x: &Unknown, body: &Formula, budget: &Budget) -> Limited<Option<(Var, Formula)>> {
    let terms: Vec<_> = x.nodes(body).into_iter().filter_map(Part::into_var).collect();
    budget.spend(10 * terms.len() as u64)?;
    let converts = |term: &Var| matches!(kind(term), Some(Kind::ToNatural | Kind::FromInteger(_)));
    let applies = terms.iter().any(converts) && !body.has(Features::QUANTIFIER);
    Ok(applies.then(|| rewrite(x, &terms, body)).flatten())
}

fn rewrite(x: &Unknown, terms: &[Var], body: &Formula) -> Option<(Var, Formula)> {
    let (mut numbers, mut rewriter) = (Map::<Var, Poly>::default(), Rewriter::default());
    let (mut integer, mut range) = (x.var.clone(), Vec::new());
    for term in terms {
        let number = |word: &Var| numbers.get(word).cloned().unwrap_or_else(|| to_natural(word));
        let replacement = match (view(term), sides(term)) {
            (_, Some([a, b])) => Term::Bool(Formula::compare(&number(a), Relation::Eq, &number(b))),
            (Some((Kind::Below { signed }, own)), _) => {
                let [a, b] = [own[0], own[1]]
                    .map(|word| if *signed { as_signed(word, number(word)) } else { number(word) });
                Term::Bool(Formula::compare(&a, Relation::Lt, &b))
            }
            (Some((Kind::ToNatural, own)), _) => Term::Number(number(own[0])),
            _ if is_word(term) => {
                let own = if *term == x.var {
                    integer = term.auxiliary(AuxiliaryKind::Component(0), Sort::Int);
                    let (own, top) =
                        (Poly::from(integer.clone()), Poly::constant(power(width(term))));
                    range = vec![
                        Formula::compare(&own, Relation::Lt, &top),
                        Formula::atom(own.clone(), Relation::Ge),
                    ];
                    own
                } else {
                    value(term, &number, &mut rewriter)?
                };
                numbers.insert(term.clone(), own);
                continue;
            }
            _ => {
                let mut has_word = false;
                Part::Var(term.clone()).each_child(&mut |child| {
                    has_word |= child.as_var().is_some_and(|own| numbers.contains_key(own));
                });
                if has_word { return None } else { continue }
            }
        };
        rewriter.replace_var(term.clone(), replacement);
    }
    Some((integer, Formula::and(range.into_iter().chain([rewriter.formula(body)]))))
}

fn as_signed(word: &Var, natural: Poly) -> Poly {
    let half = Poly::constant(power(width(word) - 1));
    (natural + &half).modulo(&power(width(word))) - half
}

/// Of a compound word, given the `number` of each operand.
fn value(word: &Var, number: &dyn Fn(&Var) -> Poly, rewriter: &mut Rewriter) -> Option<Poly> {
    let modulus = power(width(word));
    if let Some((condition, branches)) = word.as_ite() {
        let [then, otherwise] =
            branches.map(|own| Term::Number(number(own.as_var().expect("it is a word"))));
        return Some(Term::ite(&rewriter.formula(condition), then, otherwise).into_poly());
    }
    if let (_, [Term::Number(integer)]) = word.applies::<Operation>()? {
        return Some(rewriter.poly(integer).modulo(&modulus));
    }
    let (kind, operands) = view(word)?;
    let (first, divisor) = (number(operands[0]), || {
        as_constant(operands[1]).map(Bits::to_int).filter(Int::is_positive)
    });
    Some(match kind {
        Kind::Not => Poly::constant(&modulus - &Int::ONE) - first,
        Kind::Negate => (Poly::zero() - first).modulo(&modulus),
        Kind::Add => {
            operands[1..].iter().fold(first, |sum, own| sum + number(own)).modulo(&modulus)
        }
        Kind::Scale => (as_signed(word, first) * number(operands[1])).modulo(&modulus),
        Kind::Quotient => first.div_euclid(&divisor()?),
        Kind::Remainder => first.modulo(&divisor()?),
        Kind::Slice { low, .. } => first.div_euclid(&power(*low)).modulo(&modulus),
        Kind::SignExtend(_) => as_signed(operands[0], first).modulo(&modulus),
        Kind::Concat => operands[1..]
            .iter()
            .fold(first, |high, own| high.into_scaled(&power(width(own)).into()) + number(own)),
        _ => return None,
    })
}
