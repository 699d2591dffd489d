//! Checks a command's tokens, and respells them in the one dialect that smt2parser accepts.
//!
//! smt2parser stops without a word at a token that it does not know, and reports no positions for
//! those that it does. So every lexical error is found here, and so is each node's place.

use std::ops::Range;

use super::framer::Frame;
use crate::algebra::{Int, Rat};
use crate::formula::{is_reserved, is_symbol_byte};
use crate::smtlib::{Cause, Error, Theory, limits};

pub fn is_blank(character: char) -> bool {
    // Beyond white space: a byte-order mark, a zero-width space, and the DOS end-of-file mark.
    character.is_whitespace() || matches!(character, '\u{feff}' | '\u{200b}' | '\u{1a}')
}

/// Where the nodes of a stretch of a command are. Lists may cross its ends.
#[derive(Default)]
pub struct Layout {
    /// Where each node starts in the frame, in postorder.
    pub offsets: Vec<u32>,
    /// The nodes that close a list from before the stretch. They are respelled as `()`.
    pub closing: Vec<usize>,
    /// The lists that stay open, outermost first. They are left out of the respelled text.
    pub open: Vec<Opening>,
}

pub struct Opening {
    pub offset: u32,
    /// How many nodes come before its items.
    pub first: usize,
    /// Its place in the respelled text.
    place: usize,
}

/// Appends a stretch of the command to `out`, respelled.
pub fn respell(frame: &Frame, stretch: Range<usize>, out: &mut Vec<u8>) -> Result<Layout, Error> {
    let (text, mut at) = (&frame.text[..stretch.end], stretch.start);
    let Layout { mut offsets, mut closing, mut open } = Layout::default();
    while let Some(&byte) = text.as_bytes().get(at) {
        let start = at;
        at += 1;
        match byte {
            b' ' | b'\n' => {}
            b'(' => {
                open.push(Opening { offset: start as u32, first: offsets.len(), place: out.len() });
                out.push(byte);
            }
            b')' => {
                if open.is_empty() {
                    closing.push(offsets.len());
                    out.push(b'(');
                }
                offsets.push(open.pop().map_or(0, |list| list.offset));
                out.push(byte);
            }
            b';' => at += text[at..].find('\n').unwrap_or(text.len() - at),
            _ => match text[start..].chars().next().filter(|&next| is_blank(next)) {
                Some(blank) => at = start + blank.len_utf8(),
                None => {
                    let token = first_token(&text[start..]);
                    respell_token(token, out)
                        .map_err(|cause| cause.at(frame.start.after(&text[..start])))?;
                    out.push(b' ');
                    offsets.push(start as u32);
                    at = start + token.len();
                }
            },
        }
    }
    open.iter().for_each(|list| out[list.place] = b' ');
    Ok(Layout { offsets, closing, open })
}

/// The token that `text` starts with, which is not a parenthesis.
pub(super) fn first_token(text: &str) -> &str {
    let past = |from: usize, quote| text[from..].find(quote).map_or(text.len(), |at| from + at + 1);
    let end = match text.as_bytes()[0] {
        b'|' => past(1, '|'),
        b'"' => {
            let mut end = past(1, '"');
            while text[end..].starts_with('"') {
                end = past(end + 1, '"');
            }
            end
        }
        _ => {
            let ends = |next| matches!(next, '(' | ')' | ';' | '"' | '|') || is_blank(next);
            let plain = text.bytes().take_while(|&byte| is_symbol_byte(byte)).count();
            text[plain..].find(ends).map_or(text.len(), |more| plain + more)
        }
    };
    &text[..end]
}

fn respell_token(token: &str, out: &mut Vec<u8>) -> Result<(), Cause> {
    let bytes = token.as_bytes();
    let is_plain = |bytes: &[u8]| !bytes.is_empty() && bytes.iter().all(|&b| is_symbol_byte(b));
    match bytes {
        [b'0'..=b'9', ..] | [b'-', b'0'..=b'9', ..] if token.len() > limits::LITERAL_DIGITS => {
            return Err(Cause::Limit(format!(
                "a number may have {} digits",
                limits::LITERAL_DIGITS
            )));
        }
        [b'0'..=b'9', ..] => return respell_number(token, out),
        [b'|' | b'"', ..] => {}
        [b':', name @ ..] if is_plain(name) => {}
        [b'#', b'x', digits @ ..]
            if is_plain(digits) && digits.iter().all(u8::is_ascii_hexdigit) => {}
        [b'#', b'b', digits @ ..]
            if is_plain(digits) && digits.iter().all(|d| b"01".contains(d)) => {}
        [b'#', b'f', b'0'..=b'9' | b'-', ..] => {
            return Err(Cause::Unsupported(Theory::FiniteFields));
        }
        _ if is_plain(bytes) && !is_reserved(token) => {}
        _ => {
            let fits = |c: char| c.is_alphanumeric() || c.is_ascii() && is_symbol_byte(c as u8);
            if let Some(character) = token.chars().find(|&character| !fits(character)) {
                return Err(bad_character(character, token));
            }
            out.extend([b"|", bytes, b"|"].into_iter().flatten());
            return Ok(());
        }
    }
    out.extend_from_slice(bytes);
    Ok(())
}

/// Accepts `007` and `3.`, as z3 does.
fn respell_number(token: &str, out: &mut Vec<u8>) -> Result<(), Cause> {
    let (whole, rest) = token.split_at(token.bytes().take_while(u8::is_ascii_digit).count());
    match rest.as_bytes() {
        [] => {}
        [b'.', fraction @ ..] if fraction.iter().all(u8::is_ascii_digit) => {}
        _ => return Err(bad_number(token)),
    }
    let zeros = whole.bytes().take_while(|&digit| digit == b'0').count().min(whole.len() - 1);
    out.extend_from_slice(&token.as_bytes()[zeros..]);
    if rest == "." {
        out.push(b'0');
    }
    Ok(())
}

/// The value of a word such as `-8` or `-2.5`, and whether it has a point.
pub(super) fn negative_literal(word: &str) -> Option<(Rat, bool)> {
    let digits = word.strip_prefix('-').filter(|digits| digits.len() <= limits::LITERAL_DIGITS)?;
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    if whole.is_empty() || !whole.bytes().chain(fraction.bytes()).all(|b| b.is_ascii_digit()) {
        return None;
    }
    let numerator = Int::parse(&[whole, fraction].concat())?;
    Some((Rat::new(-numerator, Int::from(10).pow(fraction.len() as u32)), digits.contains('.')))
}

fn bad_number(token: &str) -> Cause {
    let advice = match token.chars().find(|&next| !next.is_ascii_digit() && next != '.') {
        Some(',') => {
            "write a decimal with a point, as in 1.5, and no comma between digits or terms"
        }
        Some('/') => "write a fraction as (/ 1 2)",
        Some('e' | 'E') => "SMT-LIB has no exponent notation, so write out the digits",
        Some(next) if next.is_alphabetic() => {
            "a symbol cannot start with a digit, and a product is written (* 2 x)"
        }
        _ => "a number has only digits and at most one point",
    };
    Cause::Syntax(format!("invalid number '{token}': {advice}"))
}

fn bad_character(character: char, token: &str) -> Cause {
    let advice = match character {
        ',' => "separate terms with spaces, and write a decimal with a point",
        '\u{2212}' | '\u{2010}'..='\u{2015}' => "write a minus sign as the ASCII '-'",
        '\u{2018}'..='\u{201f}' => "write a string between straight double quotes",
        '≤' | '≥' => "write <= or >=",
        '#' => "a comment starts with ';', and a bit-vector literal with #b or #x",
        ':' if token == ":" => "a keyword's name follows the colon at once",
        _ if character.is_control() => "the input does not look like text",
        _ => "a symbol that has it must be written between bars, as in |x'|",
    };
    let shown = if character.is_control() { String::new() } else { format!("'{character}' ") };
    Cause::Syntax(format!("unexpected character {shown}(U+{:04X}): {advice}", character as u32))
}
