//! Eliminates arrays, and the variables inside reads and stores.
//!
//! After [`expand`], a bound array is the base of equations and of reads. Each equation that may
//! be true defines it in one case (`equations`), and a lone one needs no case (`frames`). Then only
//! reads are left, and they become variables (`cells`, `aliasing`). An index goes only where a few
//! terms cover all that matters (`indices`): `exists i. select(a, i) = 0` has no other form.

mod aliasing;
mod cells;
mod equations;
mod frames;
mod indices;
mod uses;

use super::expansion::{expand, expand_runs};
use super::sort::is_array;
use crate::budget::{Budget, Limited};
use crate::formula::{AuxiliaryKind, Formula, Part, Sort, Var, postorder};
use crate::hash::{Set, fingerprint};
use crate::theories::Engines;
use uses::Uses;

pub fn eliminate(
    vars: &[Var],
    given: &Formula,
    engines: &dyn Engines,
    budget: &Budget,
) -> Limited<Option<Formula>> {
    let mut arrays: Vec<_> = vars.iter().filter(|var| is_array(var)).collect();
    arrays.sort_by_key(|array| std::cmp::Reverse(array.sort().rank()));
    // Only a lone equation gains by conditional stores.
    if let Some(body) = &expand_runs(given, vars, budget)? {
        for array in &arrays {
            let (uses, mut names) = (Uses::new(array, body, budget)?, Names::new(array, body));
            if let Some(body) = by_frame(&uses, vars, &mut names, budget)? {
                return names.bind(vars, body, engines, budget).map(Some);
            }
        }
    }
    let (body, mut candidates) = (&expand(given, vars, budget)?, Vec::new());
    for array in arrays {
        let (uses, mut names) = (Uses::new(array, body, budget)?, Names::new(array, body));
        if let Some(body) = by_frame(&uses, vars, &mut names, budget)? {
            return names.bind(vars, body, engines, budget).map(Some);
        }
        if let Some(body) = equations::define(&uses, &mut names) {
            return names.bind(vars, body, engines, budget).map(Some);
        }
        candidates.push((uses, names));
    }
    // Those that need no cases go first.
    candidates.sort_by_key(|(uses, _)| uses.helpful_equations().count());
    for (uses, mut names) in candidates.into_iter().filter(|(uses, _)| !uses.is_stuck) {
        let next = match cells::open_quantifiers(&uses, &mut names) {
            Some(body) => Some(body),
            None if uses.helpful_equations().next().is_some() => {
                equations::split(&uses, &mut names)
            }
            None => match equations::deny(&uses, &mut names) {
                Some(body) => {
                    let body = expand(&body, std::slice::from_ref(uses.array), budget)?;
                    cells::replace(&Uses::new(uses.array, &body, budget)?, &mut names, budget)?
                }
                None => None,
            },
        };
        if let Some(body) = next {
            return names.bind(vars, body, engines, budget).map(Some);
        }
    }
    if body != given {
        return Ok(Some(Formula::exists(vars.to_vec(), body.clone())));
    }
    indices::eliminate(vars, body, engines, budget)
}

/// The body without an array that has a lone equation.
fn by_frame(
    uses: &Uses,
    vars: &[Var],
    names: &mut Names,
    budget: &Budget,
) -> Limited<Option<Formula>> {
    let Some(body) = frames::instantiate(uses, vars, budget)? else { return Ok(None) };
    cells::replace(&Uses::new(uses.array, &body, budget)?, names, budget)
}

/// Makes the variables that one step brings in.
struct Names<'a> {
    array: &'a Var,
    /// From the body, so that the steps on one array, which may nest, give different names.
    next: u64,
    taken: Set<Var>,
    /// Those to bind beside the bag's.
    existential: Vec<Var>,
}

impl<'a> Names<'a> {
    fn new(array: &'a Var, body: &Formula) -> Self {
        let vars = postorder([body.into()], |_| true).into_iter().filter_map(Part::into_var);
        let taken = vars.filter(Var::is_symbol).collect();
        Names { array, next: fingerprint(body) >> 1, taken, existential: Vec::new() }
    }

    /// One that the caller binds, named after `source`.
    fn local(&mut self, source: &Var, sort: &Sort) -> Var {
        loop {
            self.next += 1;
            let place = AuxiliaryKind::Component((self.next % (1 << 28)) as u32);
            let name = source.auxiliary(place, sort.clone());
            if self.taken.insert(name.clone()) {
                return name;
            }
        }
    }

    fn fresh(&mut self, sort: &Sort) -> Var {
        let name = self.local(self.array, sort);
        self.existential.push(name.clone());
        name
    }

    /// No engine takes a member of an uninterpreted sort, so the new ones go here if they can.
    fn bind(
        self,
        vars: &[Var],
        mut body: Formula,
        engines: &dyn Engines,
        budget: &Budget,
    ) -> Limited<Formula> {
        let mut vars = [vars, &self.existential].concat();
        for var in vars.iter().filter(|var| matches!(var.sort(), Sort::Declared(_))) {
            let expanded = expand(&body, std::slice::from_ref(var), budget)?;
            body = indices::by_equations(var, &expanded, engines, budget)?.unwrap_or(body);
        }
        let occurring = body.free_symbols();
        vars.retain(|var| occurring.binary_search(var).is_ok());
        Ok(Formula::exists(vars, body))
    }
}
