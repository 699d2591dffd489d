//! Factoring and resultants by FLINT, through `shim.c`. All of the crate's `unsafe` is here.
#![allow(unsafe_code)]

use std::ffi::{CString, c_char, c_int, c_void};
use std::panic::resume_unwind;
use std::path::Path;
use std::sync::LazyLock;
use std::{ptr, slice};

use dashu_base::Sign;
use dashu_int::{IBig, UBig};

use super::factor::resultant_cost;
use super::multi::{Exponents, Multi};
use crate::budget::{Budget, Limited, Stop};
use crate::limits;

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

#[repr(C)]
struct Allowance {
    bytes: usize,
    state: *const c_void,
    is_cancelled: unsafe extern "C" fn(*const c_void) -> c_int,
}

/// How a call ended.
#[repr(C)]
#[expect(dead_code, reason = "only the shim makes one")]
enum Status {
    Done,
    Failed,
    TooLarge,
    Cancelled,
}

unsafe extern "C" {
    fn tqe_flint_release();
    fn tqe_flint_open(path: *const c_char) -> c_int;
    fn tqe_flint_factor(
        variables: usize,
        poly: *const Polynomial,
        out: *const Sink,
        allowed: *const Allowance,
    ) -> Status;
    fn tqe_flint_eliminate(
        variables: usize,
        variable: usize,
        first: *const Polynomial,
        second: *const Polynomial,
        out: *const Sink,
        allowed: *const Allowance,
    ) -> Status;
}

/// The bare file name comes first, so that the system's search path applies as it would to a
/// linked library.
pub(super) static OPENED: LazyLock<bool> = LazyLock::new(|| {
    let name = Path::new(LIBRARY).file_name().and_then(|name| name.to_str());
    let mut paths = name.into_iter().chain([LIBRARY]).filter_map(|path| CString::new(path).ok());
    // SAFETY: the path ends in a zero byte, and the lock lets one thread fill the shim's table.
    paths.any(|path| unsafe { tqe_flint_open(path.as_ptr()) } != 0)
});

/// Frees what FLINT keeps for a thread, when that ends.
struct Caches;

impl Drop for Caches {
    fn drop(&mut self) {
        // SAFETY: it is only made once the library is open, and no call is under way.
        unsafe { tqe_flint_release() }
    }
}

thread_local! {
    static CACHES: Caches = const { Caches };
}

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

type Rows = Vec<(Exponents, IBig)>;

/// Filled by callbacks, which must not unwind, and so do no arithmetic.
struct Received<'a> {
    vars: &'a [usize],
    terms: Rows,
    polys: Vec<(Rows, u32)>,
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
    state.overflowed |= multiplicity > u32::MAX.into();
    state.polys.push((std::mem::take(&mut state.terms), multiplicity as u32));
}

unsafe extern "C" fn is_cancelled(budget: *const c_void) -> c_int {
    // SAFETY: `budget` is the one that `collect` borrows.
    unsafe { &*budget.cast::<Budget>() }.interruption().is_some().into()
}

/// What `call` writes to its sink, if it needs no more than `bytes`.
fn collect(
    vars: &[usize],
    bytes: usize,
    budget: &Budget,
    call: impl FnOnce(&Sink, &Allowance) -> Status,
) -> Limited<Vec<(Multi, u32)>> {
    if !*OPENED {
        fail(format!("cannot load {LIBRARY}: reinstall FLINT, or rebuild against the new version"));
    }
    CACHES.with(|_| {});
    let mut state = Received { vars, terms: Vec::new(), polys: Vec::new(), overflowed: false };
    let sink = Sink { state: (&raw mut state).cast(), term: receive_term, end: receive_end };
    match call(&sink, &Allowance { bytes, state: ptr::from_ref(budget).cast(), is_cancelled }) {
        Status::Done if !state.overflowed => {
            let polys = state.polys.into_iter();
            Ok(polys.map(|(rows, power)| (Multi::from_rows(vars, rows), power)).collect())
        }
        Status::Done | Status::TooLarge => Err(Stop::TooLarge),
        Status::Cancelled => Err(budget.interruption().expect("an interrupt lasts")),
        Status::Failed => fail("FLINT failed on a polynomial".into()),
    }
}

/// Ends the command with an internal error.
fn fail(message: String) -> ! {
    resume_unwind(Box::new(message))
}

/// Zero, which is no limit and no interrupt, for a call that is sure to end soon. Keeping track of
/// memory would slow those by a tenth.
fn allowed_bytes(cost: f64) -> usize {
    if cost <= limits::SHORT_TRY_FUEL.get() as f64 {
        0
    } else {
        limits::FLINT_MEGABYTES.get() << 20
    }
}

/// The irreducible factors of a polynomial that is not constant, with their multiplicities.
pub fn factor(poly: &Multi, budget: &Budget) -> Limited<Vec<(Multi, u32)>> {
    // In several variables the estimate can be far too low, so the degree counts too.
    let cost = poly.factoring_cost().max((poly.total_degree() as f64).powi(2) * 2.0);
    factor_within(allowed_bytes(cost), poly, budget)
}

fn factor_within(bytes: usize, poly: &Multi, budget: &Budget) -> Limited<Vec<(Multi, u32)>> {
    let vars = poly.vars();
    assert!(!vars.is_empty());
    collect(vars, bytes, budget, |out, allowed| {
        // SAFETY: the library is open, and the polynomial has an exponent for each variable.
        lend(poly, vars, |poly| unsafe { tqe_flint_factor(vars.len(), poly, out, allowed) })
    })
}

/// The resultant in `var`, which occurs in both, or without `second` the discriminant.
pub fn eliminate(
    var: usize,
    first: &Multi,
    second: Option<&Multi>,
    budget: &Budget,
) -> Limited<Multi> {
    let vars = first.vars_with(second.unwrap_or(first));
    let column = vars.iter().position(|&other| other == var).expect("the variable occurs");
    let mut polys = collect(
        &vars,
        allowed_bytes(resultant_cost(first, second.unwrap_or(first), var)),
        budget,
        |out, allowed| {
            lend(first, &vars, |first| {
                // SAFETY: the library is open, and both have an exponent for each variable.
                let run = |other| unsafe {
                    tqe_flint_eliminate(vars.len(), column, first, other, out, allowed)
                };
                match second {
                    Some(second) => lend(second, &vars, |second| run(second)),
                    None => run(ptr::null()),
                }
            })
        },
    )?;
    Ok(polys.swap_remove(0).0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::Int;

    /// `(3^100 x)^30 - y^30`, or with one for `y`. It has a factor for each divisor of 30.
    fn difference_of_powers(has_y: bool) -> Multi {
        let y = if has_y { vec![(1, 30)] } else { vec![] };
        Multi::new([(vec![(0, 30)], Int::from(3).pow(3000)), (y, Int::from(-1))])
    }

    #[test]
    fn a_call_that_is_left_at_any_size_does_the_next_no_harm() {
        for poly in [false, true].map(difference_of_powers) {
            let sizes = std::iter::successors(Some(64), |bytes| Some(bytes + bytes / 8));
            let mut outcomes = sizes.map(|bytes| factor_within(bytes, &poly, &Budget::default()));
            assert_eq!(outcomes.next(), Some(Err(Stop::TooLarge)));
            let factors = outcomes.find(|outcome| *outcome != Err(Stop::TooLarge)).unwrap();
            assert_eq!(factors.unwrap().len(), 8);
        }
    }

    #[test]
    fn an_interrupt_ends_a_call() {
        let (poly, budget) = (difference_of_powers(true), Budget::default());
        budget.interrupt(Stop::Timeout);
        assert_eq!(factor_within(1 << 30, &poly, &budget), Err(Stop::Timeout));
        assert_eq!(factor(&poly, &Budget::default()).unwrap().len(), 8);
    }

    #[test]
    fn an_abort_becomes_an_error_that_names_flint() {
        // No polynomial can have a coefficient at this place, so the allocator refuses.
        let (limbs, exponents) = ([1], [1 << 59]);
        let term = Term {
            limbs: limbs.as_ptr(),
            limb_count: 1,
            negative: 0,
            exponents: exponents.as_ptr(),
        };
        let poly = Polynomial { terms: &term, length: 1 };
        let outcome = std::panic::catch_unwind(|| {
            // SAFETY: the library is open, and the term has its one exponent.
            let call = |out: &Sink, allowed: &Allowance| unsafe {
                tqe_flint_factor(1, &poly, out, allowed)
            };
            collect(&[0], usize::MAX / 2, &Budget::default(), call)
        });
        assert!(outcome.unwrap_err().downcast_ref::<String>().unwrap().contains("FLINT"));
    }
}
