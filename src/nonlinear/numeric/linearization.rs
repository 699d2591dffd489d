//! Solves a polynomial formula with the linear solver, over reals and integers.
//!
//! Each product gets a name. A few variables that meet all products are assumed to have one of a few
//! values, for each of which the products are linear; the multipliers of a Farkas template seldom
//! need more than 0 and 1. A core tells which variables need more values (Borralleras, Lucas,
//! Oliveras, Rodríguez-Carbonell and Rubio 2012). Without the assumptions, tangent planes cut off
//! the points that get a product wrong, which may refute the formula (Cimatti, Griggio, Irfan,
//! Roveri and Sebastiani 2018).

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};

use super::Finding;
use super::float::nearby_fraction;
use crate::algebra::Rat;
use crate::budget::{Budget, Limited};
use crate::formula::{Formula, Model, Monomial, Poly, Relation, Sort, Value, Var};
use crate::hash::{Map, Set};
use crate::smt::Solver;
use crate::substitution::Signs;

const FUEL_PER_LEMMA: u64 = 12;

/// `name = factor * rest`, where `factor` has a domain.
struct Product {
    name: Var,
    factor: Var,
    rest: Var,
}

impl Product {
    /// The product exceeds its tangent plane at `point` by `(factor - a) * (rest - b)`. This is the
    /// rule of signs for that, in a quadrant that holds `values` and gives the `wanted` sign.
    fn tangent(
        &self,
        point: [Rat; 2],
        values: [&Rat; 2],
        is_strict: bool,
        wanted: Ordering,
    ) -> Formula {
        let [name, x, y] = [&self.name, &self.factor, &self.rest].map(|v| Poly::from(v.clone()));
        let [a, b] = &point;
        let gap = name - x.scale(b) - y.scale(a) + Poly::constant(a * b);
        let times = |sign: Ordering| if sign.is_lt() { wanted.reverse() } else { wanted };
        let signs = match [values[0].cmp(a), values[1].cmp(b)] {
            [Ordering::Equal, Ordering::Equal] => [Ordering::Greater, wanted],
            [Ordering::Equal, second] => [times(second), second],
            [first, _] => [first, times(first)],
        };
        let has = |poly: Poly, sign: Ordering| {
            (Signs::from(sign) | if is_strict { Signs::NONE } else { Signs::ZERO }).of(poly)
        };
        let [a, b] = point.map(Poly::constant);
        Formula::and([has(x - a, signs[0]), has(y - b, signs[1])]).implies(&has(gap, wanted))
    }
}

fn equals(var: &Var, value: &Rat) -> Formula {
    Formula::compare(&var.clone().into(), Relation::Eq, &Poly::constant(value.clone()))
}

pub struct Linearization<'a> {
    formula: &'a Formula,
    solver: Solver,
    products: Vec<Product>,
    domains: BTreeMap<Var, BTreeSet<Rat>>,
}

impl<'a> Linearization<'a> {
    /// The formula is over symbols alone.
    pub fn new(formula: &'a Formula, budget: &Budget) -> Limited<Option<Self>> {
        if !super::has_low_degree(formula) {
            return Ok(None);
        }
        let domains = cover(formula, budget)?.into_iter().map(|v| (v, BTreeSet::new())).collect();
        let mut own =
            Linearization { formula, solver: Solver::default(), products: vec![], domains };
        let mut names = Map::default();
        let linear = formula.map_atoms(|atom| {
            let Some((poly, relation)) = atom.as_atom() else { return atom.clone() };
            let terms = poly.terms().iter().map(|(monomial, value)| match monomial.is_one() {
                true => (monomial.clone(), value.clone()),
                false => (own.name(monomial, &mut names).into(), value.clone()),
            });
            Formula::atom(Poly::from_terms(terms), relation)
        });
        budget.spend((own.products.len() + formula.nodes().len()) as u64)?;
        own.solver.assert(&linear);
        for var in own.domains.keys().cloned().collect::<Vec<_>>() {
            own.widen(&var, [Rat::ZERO, Rat::ONE], budget)?;
        }
        Ok(Some(own))
    }

    fn name(&mut self, monomial: &Monomial, names: &mut Map<Monomial, Var>) -> Var {
        if let Some(var) = monomial.as_var().or_else(|| names.get(monomial)) {
            return var.clone();
        }
        let mut powers = monomial.powers().to_vec();
        let power = powers.iter_mut().find(|power| self.domains.contains_key(&power.0));
        let (factor, exponent) = power.expect("the domains meet each product");
        *exponent -= 1;
        let factor = factor.clone();
        let rest = self.name(&Monomial::from_powers(powers), names);
        let sort = if monomial.is_integral() { Sort::Int } else { Sort::Real };
        let name = Var::internal("product", self.products.len(), sort);
        self.products.push(Product { name: name.clone(), factor, rest });
        names.insert(monomial.clone(), name.clone());
        name
    }

    fn widen(&mut self, var: &Var, values: [Rat; 2], budget: &Budget) -> Limited<()> {
        let products = || self.products.iter().filter(|product| product.factor == *var);
        budget
            .spend(FUEL_PER_LEMMA * products().count() as u64 + self.products.len() as u64 / 64)?;
        for value in values {
            if !self.domains.entry(var.clone()).or_default().insert(value.clone()) {
                continue;
            }
            for Product { name, rest, .. } in products() {
                let multiple = Poly::from(rest.clone()).into_scaled(&value);
                let exact = Formula::compare(&name.clone().into(), Relation::Eq, &multiple);
                self.solver.assert(&equals(var, &value).implies(&exact));
            }
        }
        Ok(())
    }

    /// Goes on until the formula is settled.
    pub fn run(&mut self, budget: &Budget) -> Limited<Option<Finding>> {
        loop {
            budget.spend(self.domains.values().map(|values| 2 * values.len() as u64).sum())?;
            let within = |(var, values): (&Var, &BTreeSet<Rat>)| {
                self.solver.literal(&Formula::or(values.iter().map(|value| equals(var, value))))
            };
            let assumptions: Vec<_> = self.domains.iter().map(within).collect();
            let mut narrow = Vec::new();
            if !self.solver.check(&assumptions, budget)? {
                let domains = self.domains.keys().zip(&assumptions);
                let used = domains.filter(|(_, lit)| self.solver.core().contains(lit));
                narrow.extend(used.map(|(var, _)| var.clone()));
                if !self.solver.check(&[], budget)? {
                    return Ok(Some(Finding::Settled(None)));
                }
            }
            let mut model = self.solver.model();
            budget.spend(2 * self.products.len() as u64 + self.formula.nodes().len() as u64)?;
            if model.holds(self.formula) == Some(true) {
                self.products.iter().for_each(|product| drop(model.symbols.remove(&product.name)));
                return Ok(Some(Finding::Settled(Some(model))));
            }
            debug_assert!(!narrow.is_empty(), "within the domains, each product is exact");
            for var in narrow {
                let unused = small_values(var.is_int()).find(|v| !self.domains[&var].contains(v));
                let wanted = value_in(&model, &var);
                let wanted = if var.is_int() { wanted } else { rounded(&wanted, 8) };
                self.widen(&var, [unused.unwrap_or_default(), wanted], budget)?;
            }
            self.cut_off(&model, budget)?;
        }
    }

    /// For each product that `model` gets wrong, adds a plain tangent plane that it violates.
    fn cut_off(&mut self, model: &Model, budget: &Budget) -> Limited<()> {
        for product in &self.products {
            let [z, x, y] =
                [&product.name, &product.factor, &product.rest].map(|v| value_in(model, v));
            if z == &x * &y {
                continue;
            }
            let near =
                [0, 2, 4, 8, 12].into_iter().map(|bits| [rounded(&x, bits), rounded(&y, bits)]);
            let lemma = [[Rat::ZERO; 2]].into_iter().chain(near).find_map(|point| {
                let exact = (&x - &point[0]) * (&y - &point[1]);
                let claimed = (&exact + &z - &x * &y).sign();
                let wanted = if exact.is_zero() { claimed.reverse() } else { exact.sign() };
                (claimed != exact.sign())
                    .then(|| product.tangent(point, [&x, &y], claimed.is_eq(), wanted))
            });
            budget.spend(2 * FUEL_PER_LEMMA)?;
            debug_assert!(lemma.iter().all(|lemma| model.holds(lemma) == Some(false)));
            lemma.iter().for_each(|lemma| self.solver.assert(lemma));
        }
        Ok(())
    }
}

fn value_in(model: &Model, var: &Var) -> Rat {
    match model.symbols.get(var) {
        Some(Value::Number(value)) => value.as_rational().cloned().unwrap_or_default(),
        _ => Rat::ZERO,
    }
}

fn rounded(value: &Rat, bits: u32) -> Rat {
    let whole = Rat::from(value.floor());
    nearby_fraction((value - &whole).to_f64(), bits) + whole
}

/// -1, 2, -2, 1/2, -1/2, 3 and so on.
fn small_values(is_whole: bool) -> impl Iterator<Item = Rat> {
    let sizes = (1_i64..).map(Rat::from);
    let sizes = sizes.flat_map(move |n| [Some(n.clone()), (!is_whole).then(|| n.reciprocal())]);
    sizes.flatten().flat_map(|size| [size.clone(), -size])
}

/// Few variables, without which each monomial is linear. Those with a bound are preferred.
fn cover(formula: &Formula, budget: &Budget) -> Limited<BTreeSet<Var>> {
    let (atoms, conjuncts) = (formula.atoms(), formula.conjuncts());
    let bounds = conjuncts.iter().filter_map(Formula::as_atom).map(|atom| atom.0.variable_terms());
    let bounded: Set<_> =
        bounds.filter(|terms| terms.len() == 1).filter_map(|t| t[0].0.as_var()).collect();
    let terms = atoms.iter().filter_map(Formula::as_atom).flat_map(|atom| atom.0.terms());
    let mut open: Vec<_> = terms.map(|term| term.0.powers()).collect();
    let squared = open.iter().copied().flatten().filter(|power| power.1 > 1);
    let mut chosen: BTreeSet<_> = squared.map(|power| power.0.clone()).collect();
    loop {
        budget.spend(1 + open.len() as u64 / 2)?;
        let is_left = |power: &&(Var, u32)| !chosen.contains(&power.0);
        open.retain(|powers| powers.iter().filter(is_left).count() > 1);
        let mut counts = BTreeMap::new();
        for (var, _) in open.iter().copied().flatten().filter(is_left) {
            *counts.entry(var).or_insert(0_usize) += 1;
        }
        match counts.into_iter().max_by_key(|(var, count)| (bounded.contains(var), *count)) {
            Some((var, _)) => chosen.insert(var.clone()),
            None => return Ok(chosen),
        };
    }
}
