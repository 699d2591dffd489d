//! The names that scripts use, each checked and written with the operators that terms keep.

use super::MAX_WIDTH;
use super::bits::Bits;
use super::operation::{Kind, Width, as_constant, constant, width};
use super::rewriting::{
    add, apply, at_most, below, choose, concat, equal, flag, from_integer, has_bit, is_negative,
    negate, not, ones, resize, sign_extend, slice, subtract, to_natural, zero,
};
use crate::algebra::Int;
use crate::formula::{Formula, Poly, Sort, Term, Var};
use crate::theories::{Call, Fault, Sorted};

/// What a function takes, and how it is built. Several words have one width.
enum Form {
    Unary(fn(&Var) -> Term),
    Binary(fn(&Var, &Var) -> Var),
    Test(fn(&Var, &Var) -> Formula),
    /// An operator on two words, or on any number if it is associative.
    Plain(Kind),
    /// Left-associative.
    Chain(fn(&Var, &Var) -> Var),
    /// One word and one index.
    Indexed(fn(&Var, &Int) -> Result<Term, Fault>),
    Other(fn(&Call) -> Result<Term, Fault>),
}

fn form(name: &str) -> Option<Form> {
    use Form::*;
    Some(match name {
        "bvnot" => Unary(|a| apply(&Kind::Not, &[a]).into()),
        "bvneg" => Unary(|a| apply(&Kind::Negate, &[a]).into()),
        "bvredor" => Unary(|a| flag(&!equal(a, &zero(width(a)))).into()),
        "bvredand" => Unary(|a| flag(&equal(a, &ones(width(a)))).into()),
        "bvnego" => Unary(|a| Term::Bool(is_least(a))),
        "bv2nat" | "ubv_to_int" => Unary(|a| Term::Number(to_natural(a))),
        "sbv_to_int" => Unary(|a| Term::Number(to_signed(a))),
        "bvand" => Plain(Kind::And),
        "bvor" => Plain(Kind::Or),
        "bvxor" => Plain(Kind::Xor),
        "bvadd" => Plain(Kind::Add),
        "bvmul" => Plain(Kind::Multiply),
        "bvudiv" | "bvudiv_i" => Plain(Kind::Quotient),
        "bvurem" | "bvurem_i" => Plain(Kind::Remainder),
        "bvsdiv" | "bvsdiv_i" => Plain(Kind::SignedQuotient),
        "bvsrem" | "bvsrem_i" => Plain(Kind::SignedRemainder),
        "bvsmod" | "bvsmod_i" => Plain(Kind::SignedModulo),
        "bvshl" => Plain(Kind::ShiftLeft),
        "bvlshr" => Plain(Kind::ShiftRight),
        "bvashr" => Plain(Kind::SignedShiftRight),
        "bvsub" => Chain(subtract),
        "bvxnor" => Chain(|a, b| not(&apply(&Kind::Xor, &[a, b]))),
        "bvnand" => Binary(|a, b| not(&apply(&Kind::And, &[a, b]))),
        "bvnor" => Binary(|a, b| not(&apply(&Kind::Or, &[a, b]))),
        "bvcomp" => Binary(|a, b| flag(&equal(a, b))),
        "bvultbv" => Binary(|a, b| flag(&below(a, b, false))),
        "bvsltbv" => Binary(|a, b| flag(&below(a, b, true))),
        "ext_rotate_left" => Binary(|a, b| rotate_by_word(a, b, true)),
        "ext_rotate_right" => Binary(|a, b| rotate_by_word(a, b, false)),
        "bvult" | "bvusubo" => Test(|a, b| below(a, b, false)),
        "bvule" => Test(|a, b| at_most(a, b, false)),
        "bvugt" => Test(|a, b| below(b, a, false)),
        "bvuge" => Test(|a, b| at_most(b, a, false)),
        "bvslt" => Test(|a, b| below(a, b, true)),
        "bvsle" => Test(|a, b| at_most(a, b, true)),
        "bvsgt" => Test(|a, b| below(b, a, true)),
        "bvsge" => Test(|a, b| at_most(b, a, true)),
        "bvuaddo" => Test(|a, b| below(&not(a), b, false)),
        "bvsaddo" => Test(|a, b| !below(&add(&[a, b]), a, true).iff(&is_negative(b))),
        "bvssubo" => Test(|a, b| !below(a, &subtract(a, b), true).iff(&is_negative(b))),
        "bvsdivo" => Test(|a, b| Formula::and([is_least(a), equal(b, &ones(width(b)))])),
        "bvumulo" => Test(|a, b| !product_fits(a, b, false, true)),
        "bvsmulo" => {
            Test(|a, b| !Formula::and([true, false].map(|top| product_fits(a, b, true, top))))
        }
        "bvumul_noovfl" => Test(|a, b| product_fits(a, b, false, true)),
        "bvsmul_noovfl" => Test(|a, b| product_fits(a, b, true, true)),
        "bvsmul_noudfl" => Test(|a, b| product_fits(a, b, true, false)),
        "zero_extend" => Indexed(|a, count| Ok(resize(a, widened(a, count)?).into())),
        "sign_extend" => {
            Indexed(|a, count| Ok(sign_extend(a, widened(a, count)? - width(a)).into()))
        }
        "repeat" => Indexed(|a, count| {
            let count = checked_width(&(count * &number(width(a))))? / width(a);
            Ok(concat(std::iter::repeat_n(a.clone(), count)).into())
        }),
        "rotate_left" => Indexed(|a, count| Ok(rotate_left(a, count).into())),
        "rotate_right" => Indexed(|a, count| Ok(rotate_left(a, &-count).into())),
        "bit2bool" => Indexed(|a, index| Ok(Term::Bool(has_bit(a, place_in(a, index)?)))),
        "extract" => Other(extract),
        "concat" => Other(|call| {
            let pieces = (0..check_some(call)?).map(|place| word(call, place));
            let pieces = pieces.collect::<Result<Vec<_>, _>>()?;
            checked_width(&number(pieces.iter().copied().map(width).sum()))?;
            Ok(apply(&Kind::Concat, &pieces).into())
        }),
        "mkbv" => Other(|call| {
            let bit = |place| Ok(flag(&call.argument(place, &Sort::Bool)?.into_formula()));
            let count = checked_width(&number(check_some(call)?))?;
            Ok(concat((0..count).rev().map(bit).collect::<Result<Vec<_>, Fault>>()?).into())
        }),
        "bvite" => Other(|call| {
            check_shape(call, 0, 3)?;
            call.argument(0, &Sort::of(Width(1)))?;
            call.argument(2, word(call, 1)?.sort())?;
            Ok(choose(&has_bit(word(call, 0)?, 0), word(call, 1)?.clone(), word(call, 2)?.clone())
                .into())
        }),
        // z3 has written this one with and without an index.
        "bv2int" => Other(|call| {
            check_shape(call, call.indices.len().min(1), 1)?;
            Ok(Term::Number(to_natural(word(call, 0)?)))
        }),
        "int2bv" | "int_to_bv" | "nat2bv" => Other(|call| {
            check_shape(call, 1, 1)?;
            let integer = call.argument(0, &Sort::Int)?.into_poly();
            Ok(from_integer(checked_width(&call.indices[0])?, &integer).into())
        }),
        _ if literal_digits(name).is_some() => Other(literal),
        _ => return None,
    })
}

pub fn has_function(name: &str) -> bool {
    form(name).is_some()
}

pub fn call(call: &Call) -> Result<Sorted, Fault> {
    let words = |count: usize| {
        check_shape(call, 0, count)?;
        let sort = word(call, 0)?.sort();
        let same = |place| call.argument(place, sort).and_then(|_| word(call, place));
        (0..count).map(same).collect::<Result<Vec<_>, Fault>>()
    };
    let term = match form(call.name).expect("it is one of ours") {
        Form::Unary(build) => build(words(1)?[0]),
        Form::Binary(build) => words(2).map(|own| build(own[0], own[1]))?.into(),
        Form::Test(build) => Term::Bool(words(2).map(|own| build(own[0], own[1]))?),
        Form::Plain(kind @ (Kind::And | Kind::Or | Kind::Xor | Kind::Add | Kind::Multiply)) => {
            apply(&kind, &words(check_some(call)?)?).into()
        }
        Form::Plain(kind) => apply(&kind, &words(2)?).into(),
        Form::Chain(step) => {
            let all = words(call.arguments.len().max(2))?;
            all[1..].iter().fold(all[0].clone(), |left, right| step(&left, right)).into()
        }
        Form::Indexed(build) => {
            check_shape(call, 1, 1)?;
            build(word(call, 0)?, &call.indices[0])?
        }
        Form::Other(build) => build(call)?,
    };
    let sort = match &term {
        Term::Bool(_) => Sort::Bool,
        Term::Number(_) => Sort::Int,
        Term::Element(word) => word.sort().clone(),
    };
    Ok((sort, term))
}

fn number(count: usize) -> Int {
    Int::from(count as i64)
}

pub fn checked_width(width: &Int) -> Result<usize, Fault> {
    match width.to_i64().map(|width| width as usize) {
        Some(0) => Err(Fault::Sort("a bit-vector has at least one bit".into())),
        Some(width @ ..=MAX_WIDTH) => Ok(width),
        _ => Err(Fault::Limit(format!("a bit-vector may have {MAX_WIDTH} bits"))),
    }
}

fn widened(word: &Var, count: &Int) -> Result<usize, Fault> {
    checked_width(&(count + &number(width(word))))
}

fn place_in(word: &Var, index: &Int) -> Result<usize, Fault> {
    let place = index.to_i64().map(|place| place as usize).filter(|&place| place < width(word));
    place.ok_or_else(|| Fault::Sort(format!("a term of sort {} has no bit {index}", word.sort())))
}

fn check_shape(call: &Call, indices: usize, arguments: usize) -> Result<(), Fault> {
    let (name, given) = (call.name, call.indices.len());
    if given != indices {
        let noun = if indices == 1 { "index" } else { "indices" };
        return Err(Fault::Sort(format!("'{name}' takes {indices} {noun}, not {given}")));
    }
    call.check_arity(arguments)
}

/// The number of arguments, which may be any but zero.
fn check_some(call: &Call) -> Result<usize, Fault> {
    let count = call.arguments.len().max(1);
    check_shape(call, 0, count).map(|()| count)
}

fn word<'a>(call: &Call<'a>, place: usize) -> Result<&'a Var, Fault> {
    match &call.arguments[place] {
        (sort, Term::Element(word)) if sort.domain::<Width>().is_some() => Ok(word),
        _ => Err(Fault::Argument(place, "a bit-vector".into())),
    }
}

/// With their radix.
fn literal_digits(name: &str) -> Option<(&str, u32)> {
    let radices = [("#b", 2), ("#x", 16), ("bv", 10)].into_iter();
    let mut readings = radices.filter_map(|(mark, radix)| Some((name.strip_prefix(mark)?, radix)));
    readings
        .find(|(digits, radix)| !digits.is_empty() && digits.chars().all(|c| c.is_digit(*radix)))
}

fn literal(call: &Call) -> Result<Term, Fault> {
    let (digits, radix) = literal_digits(call.name).expect("it is a literal");
    check_shape(call, usize::from(radix == 10), 0)?;
    let written = number(digits.len() * radix.ilog2() as usize);
    let size = checked_width(call.indices.first().unwrap_or(&written))?;
    // Ten is even, so a digit this far up adds a multiple of the modulus.
    let digits = &digits[digits.len().saturating_sub(size)..];
    Ok(constant(Bits::parse(size, digits, radix).expect("they are digits")).into())
}

fn extract(call: &Call) -> Result<Term, Fault> {
    check_shape(call, 2, 1)?;
    let whole = word(call, 0)?;
    let (high, low) = (place_in(whole, &call.indices[0])?, place_in(whole, &call.indices[1])?);
    if high < low {
        return Err(Fault::Sort(format!("'extract' takes the high bit first, and {high} < {low}")));
    }
    Ok(slice(whole, low, high - low + 1).into())
}

fn is_least(word: &Var) -> Formula {
    equal(word, &constant(Bits::least(width(word), true)))
}

fn to_signed(word: &Var) -> Poly {
    let [modulus, none] = [Int::ONE.shift_left(width(word)), Int::ZERO].map(Poly::constant);
    to_natural(word)
        - Term::ite(&is_negative(word), Term::Number(modulus), Term::Number(none)).into_poly()
}

/// Whether the exact product keeps within the top or the bottom of the range.
fn product_fits(left: &Var, right: &Var, signed: bool, at_top: bool) -> Formula {
    let size = width(left);
    let widen = |word: &Var| if signed { sign_extend(word, size) } else { resize(word, 2 * size) };
    let product = apply(&Kind::Multiply, &[&widen(left), &widen(right)]);
    match at_top {
        true => at_most(&product, &widen(&constant(Bits::greatest(size, signed))), signed),
        false => at_most(&widen(&constant(Bits::least(size, signed))), &product, signed),
    }
}

fn rotate_left(word: &Var, count: &Int) -> Var {
    let size = width(word);
    match count.modulo(&number(size)).to_i64().expect("it is below the width") as usize {
        0 => word.clone(),
        places => concat([slice(word, 0, size - places), slice(word, size - places, places)]),
    }
}

fn rotate_by_word(word: &Var, count: &Var, leftward: bool) -> Var {
    if let Some(count) = as_constant(count).map(Bits::to_int) {
        return rotate_left(word, &if leftward { count } else { -&count });
    }
    let size = constant(Bits::new(width(word), width(word)));
    let places = apply(&Kind::Remainder, &[count, &size]);
    let rest = add(&[&size, &negate(&places)]);
    let (left, right) = if leftward { (places, rest) } else { (rest, places) };
    let [high, low] = [(Kind::ShiftLeft, left), (Kind::ShiftRight, right)]
        .map(|(kind, distance)| apply(&kind, &[word, &distance]));
    apply(&Kind::Or, &[&high, &low])
}
