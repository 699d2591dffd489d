//! Equations as a system: a triangular decomposition from Gröbner bases (after Weispfenning, "A new
//! approach to quantifier elimination for real algebra", 1998).
//!
//! A basis shows the conditions on the free variables, reduces the inequalities, and has factors to
//! split on. Then take an order that eliminates one variable, and an element of the least positive
//! degree in it. Where its leading coefficient is not zero, its roots extend each solution of the
//! elements without that variable, since any other element has a pseudo-remainder in their ideal.
//! So one substitution removes the variable, and it touches no equation. Where the coefficient is
//! zero, the ideal has grown, which cannot go on for ever.

mod classification;
mod ideal;
mod root_count;
#[cfg(test)]
mod tests;

pub use classification::classify;

use ideal::Ideal;

use super::polys::{
    as_equation, has_any, leading_coefficient, occurring, solve_linear, split_equations,
};
use super::simplifier::Simplifier;
use super::symmetry;
use crate::budget::{Budget, Limited};
use crate::formula::{Formula, Junction, Poly, Var};
use crate::hash::Set;
use crate::limits::{self, methods};
use crate::substitution::{Place, Signs, TestPoint, roots};

/// Takes a case whose equations have no more to give: its bound variables, itself and the context.
/// Gives cases that are nearer to an answer, and whose disjunction is equivalent.
pub type Finish = fn(&[Var], &Formula, &Formula, &Budget) -> Limited<Vec<Formula>>;

enum Case {
    /// The whole body, whose symmetries have not been looked for.
    Whole(Formula),
    Open(Formula),
    Triangular(Formula),
}

/// Keeps the cases that it has finished, so that it can go on after running out of fuel.
pub struct System<'a> {
    vars: &'a [Var],
    context: &'a Formula,
    finish: Finish,
    pending: Vec<Case>,
    results: Vec<Formula>,
}

impl<'a> System<'a> {
    pub fn new(vars: &'a [Var], body: &Formula, context: &'a Formula, finish: Finish) -> Self {
        let pending = vec![Case::Whole(body.clone())];
        System { vars, context, finish, pending, results: Vec::new() }
    }

    /// An equivalent of `exists vars. body`, wherever the context holds.
    pub fn eliminate(&mut self, budget: &Budget) -> Limited<Formula> {
        let mut simplifier = Simplifier::within(self.context);
        while let Some(case) = self.pending.last() {
            budget.spend(5 + self.results.len() as u64)?;
            let next = match case {
                Case::Whole(body) => {
                    let fix = |budget: &Budget| symmetry::fix(self.vars, body, true, budget);
                    let fuel = limits::TRY_FUEL.fuel();
                    let cases = budget.attempt(&methods::SYMMETRY, fuel, fix)?.flatten();
                    open(cases.unwrap_or_else(|| vec![body.clone()]))
                }
                Case::Open(case) | Case::Triangular(case) if self.is_covered(case) => Vec::new(),
                Case::Open(case) if !case.mentions(self.vars) => {
                    self.results.push(simplifier.simplify(case, budget)?);
                    Vec::new()
                }
                Case::Open(case) => self.advance(case, &mut simplifier, budget)?,
                Case::Triangular(case) => {
                    open((self.finish)(&occurring(self.vars, case), case, self.context, budget)?)
                }
            };
            self.pending.pop();
            self.pending.extend(next.into_iter().rev());
        }
        simplifier.simplify(&Formula::or(self.results.iter().cloned()), budget)
    }

    /// Whether it has all the conjuncts of a result.
    fn is_covered(&self, case: &Formula) -> bool {
        let own: Set<_> = case.conjuncts().into_iter().collect();
        let covers = |result: &Formula| result.conjuncts().iter().all(|part| own.contains(part));
        case.is_false() || self.results.iter().any(|result| result.is_true() || covers(result))
    }

    fn advance(
        &self,
        case: &Formula,
        simplifier: &mut Simplifier,
        budget: &Budget,
    ) -> Limited<Vec<Case>> {
        let case = simplifier.simplify(&solve_linear(self.vars, case, budget)?, budget)?;
        let (mut bound, mut free) = (case.free_symbols(), Vec::new());
        free.extend(bound.extract_if(.., |symbol| !self.vars.contains(symbol)));
        if bound.is_empty() {
            return Ok(open([case]));
        } else if let Some(cases) = self.split(&case) {
            return Ok(open(cases));
        }
        let (equations, others) = split_equations(&case);
        if equations.is_empty() {
            return Ok(vec![Case::Triangular(case)]);
        }
        let ideal = Ideal::new(&equations, &[&bound, &free], budget)?;
        let others = ideal.reduce(&Formula::and(others), &bound, budget)?;
        let case = simplifier.simplify(&with_equations(&ideal.basis, others), budget)?;
        let (equations, others) = split_equations(&case);
        let is_linear = |poly: &Poly| poly.degree() == 1 && has_any(poly, &bound);
        let mut has_news = !case.mentions(&bound)
            || equations.iter().any(is_linear)
            || self.split(&case).is_some();
        for equation in equations.iter().filter(|poly| !ideal.basis.contains(poly)) {
            has_news = has_news || !ideal.contains(equation, budget)?;
        }
        if has_news {
            return Ok(open([case]));
        } else if equations.iter().filter(|poly| has_any(poly, &bound)).count() <= 1 {
            return Ok(vec![Case::Triangular(case)]);
        }
        let pivot = Pivot::choose(&ideal.basis, &bound, &free, budget)?;
        pivot.cases(Formula::and(others), budget)
    }

    /// The cases of a disjunction, or of a conjunct that is one with an equation in each case.
    fn split(&self, case: &Formula) -> Option<Vec<Formula>> {
        let has_equation =
            |part: &Formula| part.conjuncts().iter().any(|c| as_equation(c).is_some());
        let mut rest = case.conjuncts();
        let is_alone = rest.len() == 1;
        let place = rest.iter().position(|part| {
            part.is_junction(Junction::Or)
                && (is_alone || part.disjuncts().iter().all(has_equation))
        })?;
        let mut disjuncts = rest.remove(place).disjuncts();
        disjuncts.sort_by_cached_key(|disjunct| disjunct.mentions(self.vars));
        let mut cases = Vec::new();
        for disjunct in disjuncts {
            cases.push(Formula::and(rest.iter().chain([&disjunct]).cloned()));
            // Later cases then know that this factor is not zero.
            rest.extend(as_equation(&disjunct).map(|_| !&disjunct));
        }
        Some(cases)
    }
}

fn open(cases: impl IntoIterator<Item = Formula>) -> Vec<Case> {
    cases.into_iter().map(Case::Open).collect()
}

fn with_equations<'a>(equations: impl IntoIterator<Item = &'a Poly>, rest: Formula) -> Formula {
    Formula::and(equations.into_iter().map(|poly| Signs::ZERO.of(poly.clone())).chain([rest]))
}

/// A basis that eliminates `var`, and an element of the least positive degree in it.
struct Pivot {
    var: Var,
    basis: Vec<Poly>,
    element: Poly,
}

impl Pivot {
    /// The first variable that has a linear element, or else the one with the best.
    fn choose(basis: &[Poly], bound: &[Var], free: &[Var], budget: &Budget) -> Limited<Pivot> {
        let cost = |var: &Var, poly: &Poly| {
            let leading = leading_coefficient(poly, var);
            let size = (leading.degree(), leading.terms().len(), poly.terms().len());
            (poly.degree_in(var), has_any(&leading, bound), size)
        };
        let best = |var: &Var, basis: &[Poly]| {
            let own = basis.iter().filter(|poly| poly.degree_in(var) > 0);
            own.min_by_key(|poly| cost(var, poly)).cloned()
        };
        budget
            .spend(basis.iter().map(|poly| (bound.len() * poly.terms().len()) as u64 / 2).sum())?;
        let promise = |var| Some((cost(var, &best(var, basis)?), var));
        let mut candidates: Vec<_> = bound.iter().filter_map(promise).collect();
        candidates.sort();
        let mut pivots = Vec::new();
        for (_, var) in candidates {
            let rest: Vec<_> = bound.iter().filter(|other| *other != var).cloned().collect();
            let basis = Ideal::new(basis, &[std::slice::from_ref(var), &rest, free], budget)?.basis;
            let element =
                best(var, &basis).expect("a reduced basis has the variables that it needs");
            let is_linear = element.degree_in(var) == 1;
            pivots.push(Pivot { var: var.clone(), basis, element });
            if is_linear {
                break;
            }
        }
        let pivot = pivots.into_iter().min_by_key(|pivot| cost(&pivot.var, &pivot.element));
        Ok(pivot.expect("some equation has a bound variable"))
    }

    fn cases(self, others: Formula, budget: &Budget) -> Limited<Vec<Case>> {
        let Pivot { var, basis, element } = self;
        let coefficients = element.coefficients_in(&var);
        let leading = &coefficients[coefficients.len() - 1];
        let lower = basis.iter().filter(|poly| poly.degree_in(&var) == 0);
        let generic = with_equations(lower, Signs::NONZERO.of(leading.clone()));
        let mut cases = Vec::new();
        if coefficients.len() > 3 {
            let rest = Formula::and([generic, others.clone()]);
            cases.push(Case::Triangular(with_equations([&element], rest)));
        } else {
            let facts = Simplifier::within(&others).facts;
            let known = |poly: &Poly| {
                facts.signs(poly) & if poly == leading { Signs::NONZERO } else { Signs::ALL }
            };
            for (guard, surd) in roots(&coefficients, Signs::NONZERO, &known) {
                let there =
                    TestPoint { guard, place: Place::At(surd) }.apply(&others, &var, budget)?;
                cases.push(Case::Open(Formula::and([generic.clone(), there])));
            }
        }
        cases.push(Case::Open(with_equations(basis.iter().chain([leading]), others)));
        Ok(cases)
    }
}
