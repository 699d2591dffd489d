//! Factoring and resultants by FLINT, through `shim.c`. All of the crate's `unsafe` is here.
#![allow(unsafe_code)]

use std::ffi::{CString, c_char, c_int, c_void};
use std::path::Path;
use std::sync::LazyLock;
use std::{ptr, slice};

use dashu_base::Sign;
use dashu_int::{IBig, UBig};

use super::multi::{Exponents, Multi};
use crate::budget::{Limited, Stop};

/// Where the build found the library.
const LIBRARY: &str = env!("FLINT_LIBRARY");

#[repr(C)]
struct Term {
    limbs: *const u64,
    limb_count: usize,
    negative: c_int,
    exponents: *const u64,
}

#[repr(C)]
struct Polynomial {
    terms: *const Term,
    length: usize,
}

#[repr(C)]
struct Sink {
    state: *mut c_void,
    term: unsafe extern "C" fn(*mut c_void, *const Term),
    end: unsafe extern "C" fn(*mut c_void, u64),
}

unsafe extern "C" {
    fn tqe_flint_open(path: *const c_char) -> c_int;
    fn tqe_flint_factor(variables: usize, poly: *const Polynomial, out: *const Sink) -> c_int;
    fn tqe_flint_eliminate(
        variables: usize,
        variable: usize,
        first: *const Polynomial,
        second: *const Polynomial,
        out: *const Sink,
    ) -> c_int;
}

/// The bare file name comes first, so that the system's search path applies as it would to a
/// linked library.
static OPENED: LazyLock<bool> = LazyLock::new(|| {
    let name = Path::new(LIBRARY).file_name().and_then(|name| name.to_str());
    let mut paths = name.into_iter().chain([LIBRARY]).filter_map(|path| CString::new(path).ok());
    // SAFETY: the path ends in a zero byte, and the lock lets one thread fill the shim's table.
    paths.any(|path| unsafe { tqe_flint_open(path.as_ptr()) } != 0)
});

/// Lends `poly` to `call`, with one exponent for each of `vars`.
fn lend<T>(poly: &Multi, vars: &[usize], call: impl FnOnce(&Polynomial) -> T) -> T {
    let exponents = poly.exponents_over(vars);
    let terms = poly.terms().zip(exponents.chunks(vars.len())).map(|((_, value), exponents)| {
        let (sign, limbs) = value.as_sign_words();
        Term {
            limbs: limbs.as_ptr(),
            limb_count: limbs.len(),
            negative: (sign == Sign::Negative).into(),
            exponents: exponents.as_ptr(),
        }
    });
    let terms: Vec<Term> = terms.collect();
    call(&Polynomial { terms: terms.as_ptr(), length: terms.len() })
}

struct Received<'a> {
    vars: &'a [usize],
    terms: Vec<(Exponents, IBig)>,
    polys: Vec<(Multi, u32)>,
    overflowed: bool,
}

unsafe extern "C" fn receive_term(state: *mut c_void, term: *const Term) {
    // SAFETY: `state` is the one `collect` made, and the shim's term has these lengths.
    let (state, term, limbs, exponents) = unsafe {
        let (state, term) = (&mut *state.cast::<Received>(), &*term);
        let exponents = slice::from_raw_parts(term.exponents, state.vars.len());
        (state, term, slice::from_raw_parts(term.limbs, term.limb_count), exponents)
    };
    state.overflowed |= exponents.iter().any(|&exponent| exponent > u32::MAX.into());
    let value = IBig::from_parts(Sign::from(term.negative != 0), UBig::from_words(limbs));
    state.terms.push((exponents.iter().map(|&exponent| exponent as u32).collect(), value));
}

unsafe extern "C" fn receive_end(state: *mut c_void, multiplicity: u64) {
    // SAFETY: `state` is the one `collect` made.
    let state = unsafe { &mut *state.cast::<Received>() };
    let poly = Multi::from_rows(state.vars, std::mem::take(&mut state.terms));
    state.polys.push((poly, multiplicity as u32));
}

/// What `call` writes to its sink. FLINT only gives up on exponents that no memory could serve.
fn collect(vars: &[usize], call: impl FnOnce(&Sink) -> c_int) -> Limited<Vec<(Multi, u32)>> {
    assert!(*OPENED, "cannot load {LIBRARY}: reinstall FLINT, or rebuild against the new version");
    let mut state = Received { vars, terms: Vec::new(), polys: Vec::new(), overflowed: false };
    let done = call(&Sink { state: (&raw mut state).cast(), term: receive_term, end: receive_end });
    if done == 0 || state.overflowed { Err(Stop::Memory) } else { Ok(state.polys) }
}

/// The irreducible factors of a polynomial that is not constant, with their multiplicities.
pub fn factor(poly: &Multi) -> Limited<Vec<(Multi, u32)>> {
    let vars = poly.vars();
    assert!(!vars.is_empty());
    // SAFETY: the library is open, and the polynomial has an exponent for each variable.
    collect(vars, |out| lend(poly, vars, |poly| unsafe { tqe_flint_factor(vars.len(), poly, out) }))
}

/// The resultant in `var`, which occurs in both, or without `second` the discriminant.
pub fn eliminate(var: usize, first: &Multi, second: Option<&Multi>) -> Limited<Multi> {
    let vars = first.vars_with(second.unwrap_or(first));
    let column = vars.iter().position(|&other| other == var).expect("the variable occurs");
    let mut polys = collect(&vars, |out| {
        lend(first, &vars, |first| {
            // SAFETY: the library is open, and both have an exponent for each variable.
            let run = |other| unsafe { tqe_flint_eliminate(vars.len(), column, first, other, out) };
            match second {
                Some(second) => lend(second, &vars, |second| run(second)),
                None => run(ptr::null()),
            }
        })
    })?;
    Ok(polys.swap_remove(0).0)
}
