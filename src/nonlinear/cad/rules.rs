//! A short formula that fits a table of signs, as a decision list (Rivest, 1987): the first rule
//! whose conditions all hold gives the value. Disjunctive and conjunctive normal forms are the
//! lists whose rules all give one value. Rules grow greedily, by information gain.

use std::cmp::Ordering;

use crate::budget::{Budget, Limited};
use crate::formula::{Formula, Poly};
use crate::nonlinear::signs::Signs;

/// How many rows a rule is grown from, to keep the best.
const SEEDS: usize = 6;

/// A set of the table's rows.
#[derive(Clone, PartialEq)]
struct Rows(Vec<u64>);

impl Rows {
    fn new(members: impl ExactSizeIterator<Item = bool>) -> Rows {
        let mut words = vec![0; members.len().div_ceil(64)];
        members
            .enumerate()
            .for_each(|(row, is_in)| words[row / 64] |= u64::from(is_in) << (row % 64));
        Rows(words)
    }

    fn has(&self, row: usize) -> bool {
        self.0[row / 64] >> (row % 64) & 1 == 1
    }

    fn shared(&self, other: &Rows) -> u32 {
        self.0.iter().zip(&other.0).map(|(a, b)| (a & b).count_ones()).sum()
    }

    fn count(&self) -> u32 {
        self.shared(self)
    }

    fn keep(&mut self, other: &Rows) {
        self.0.iter_mut().zip(&other.0).for_each(|(a, b)| *a &= b);
    }

    fn remove(&mut self, other: &Rows) {
        self.0.iter_mut().zip(&other.0).for_each(|(a, b)| *a &= !b);
    }
}

struct Condition {
    column: usize,
    signs: Signs,
    rows: Rows,
}

#[derive(Clone)]
struct Rule<'a> {
    conditions: Vec<&'a Condition>,
    value: bool,
}

impl Rule<'_> {
    fn matches(&self, among: &Rows) -> Rows {
        let mut rows = among.clone();
        self.conditions.iter().for_each(|condition| rows.keep(&condition.rows));
        rows
    }
}

struct Learner<'a> {
    /// For rules of either value, the conditions that are to win a tie first.
    conditions: [Vec<Condition>; 2],
    /// The false rows and the true ones.
    rows: [Rows; 2],
    budget: &'a Budget,
}

/// A formula over `polys` with the given value at each vector of their signs. Earlier polynomials
/// are preferred, and weak inequalities if `weak`.
pub fn fit(
    polys: &[Poly],
    table: &[(Vec<Ordering>, bool)],
    weak: bool,
    budget: &Budget,
) -> Limited<Formula> {
    budget.spend((table.len() * polys.len()) as u64 / 16)?;
    let learner = Learner {
        conditions: [!weak, weak].map(|weak| conditions(polys.len(), table, weak)),
        rows: [false, true].map(|value| Rows::new(table.iter().map(|row| row.1 == value))),
        budget,
    };
    let mut formulas = Vec::new();
    for values in [&[true][..], &[false], &[true, false]] {
        for peel in [true, false] {
            let (rules, default) = learner.list(values, peel)?;
            let rules = learner.pruned(rules, default)?;
            let length: usize = rules.iter().map(|rule| rule.conditions.len()).sum();
            let formula = rules.iter().rfold(Formula::constant(default), |rest, rule| {
                let atoms = rule.conditions.iter().map(|c| c.signs.of(polys[c.column].clone()));
                let applies = Formula::and(atoms);
                if rule.value {
                    Formula::or([applies, rest])
                } else {
                    Formula::and([!applies, rest])
                }
            });
            if length <= 2 {
                return Ok(formula);
            }
            formulas.push((length + 2 * formula.atoms().len(), formula));
        }
    }
    Ok(formulas.into_iter().min_by_key(|(size, _)| *size).expect("there are six").1)
}

fn conditions(columns: usize, table: &[(Vec<Ordering>, bool)], weak: bool) -> Vec<Condition> {
    let mut kinds = [Signs::NONPOSITIVE, Signs::NONNEGATIVE, Signs::NEGATIVE, Signs::POSITIVE];
    kinds.rotate_left(if weak { 0 } else { 2 });
    let of_column = |column: usize| {
        [Signs::ZERO].into_iter().chain(kinds).chain([Signs::NONZERO]).map(move |signs| Condition {
            column,
            signs,
            rows: Rows::new(table.iter().map(|row| signs.has(row.0[column]))),
        })
    };
    (0..columns).flat_map(of_column).collect()
}

impl Learner<'_> {
    /// Rules that give one of `values`, and the default. With `peel`, a rule of one condition may
    /// give either value, and goes first.
    fn list(&self, values: &[bool], peel: bool) -> Limited<(Vec<Rule<'_>>, bool)> {
        let mut left = self.rows.clone();
        let mut rules = Vec::new();
        while left.iter().all(|rows| rows.count() > 0) {
            let mut options = if peel { self.units(&left)? } else { Vec::new() };
            if options.is_empty() {
                for &value in values {
                    let own = &left[usize::from(value)];
                    let rows = (0..own.0.len() * 64).filter(|&row| own.has(row));
                    for seed in rows.step_by((own.count() as usize).div_ceil(SEEDS)) {
                        options.push(self.grow(seed, value, &left)?);
                    }
                }
            }
            let merit = |rule: &Rule| {
                let own = &left[usize::from(rule.value)];
                let share = f64::from(rule.matches(own).count()) / f64::from(own.count());
                share / (rule.conditions.len() + 2) as f64
            };
            let best = options.into_iter().min_by(|a, b| merit(b).total_cmp(&merit(a)));
            let rule = best.expect("both values have rows left");
            let own = &mut left[usize::from(rule.value)];
            own.remove(&rule.matches(own));
            rules.push(rule);
        }
        Ok((rules, left[0].count() == 0))
    }

    fn spend_on_a_pass(&self) -> Limited<()> {
        self.budget.spend(1 + (self.conditions[0].len() * (4 + self.rows[0].0.len())) as u64 / 200)
    }

    fn units(&self, left: &[Rows; 2]) -> Limited<Vec<Rule<'_>>> {
        self.spend_on_a_pass()?;
        let of_value = |value: bool| {
            let (own, other) = (&left[usize::from(value)], &left[usize::from(!value)]);
            let conditions = self.conditions[usize::from(value)].iter();
            let pure = conditions.filter(|c| c.rows.shared(other) == 0 && c.rows.shared(own) > 0);
            pure.map(move |condition| Rule { conditions: vec![condition], value })
        };
        Ok([false, true].into_iter().flat_map(of_value).collect())
    }

    /// A rule that matches `seed`, and no row of the other value that is left.
    fn grow(&self, seed: usize, value: bool, left: &[Rows; 2]) -> Limited<Rule<'_>> {
        let opposed = &left[usize::from(!value)];
        let (mut own, mut other) = (left[usize::from(value)].clone(), opposed.clone());
        let mut rule = Rule { conditions: Vec::new(), value };
        while other.count() > 0 {
            self.spend_on_a_pass()?;
            let purity = |own: u32, other: u32| (f64::from(own) / f64::from(own + other)).ln();
            let (wrong, before) = (other.count(), purity(own.count(), other.count()));
            let usable = self.conditions[usize::from(value)].iter().filter(|c| c.rows.has(seed));
            let gains = usable.filter_map(|condition| {
                let (kept, still) = (condition.rows.shared(&own), condition.rows.shared(&other));
                (still < wrong)
                    .then(|| (f64::from(kept) * (purity(kept, still) - before), condition))
            });
            let best = gains.min_by(|a, b| b.0.total_cmp(&a.0)).expect("no two rows are alike").1;
            own.keep(&best.rows);
            other.keep(&best.rows);
            rule.conditions.push(best);
        }
        for place in (0..rule.conditions.len()).rev() {
            let condition = rule.conditions.remove(place);
            if rule.matches(opposed).count() > 0 {
                rule.conditions.insert(place, condition);
            }
        }
        Ok(rule)
    }

    fn fits(&self, rules: &[Rule], default: bool) -> Limited<bool> {
        self.budget.spend(1 + (rules.len() * (16 + self.rows[0].0.len())) as u64 / 100)?;
        let mut left = self.rows.clone();
        for rule in rules {
            if rule.matches(&left[usize::from(!rule.value)]).count() > 0 {
                return Ok(false);
            }
            let own = &mut left[usize::from(rule.value)];
            own.remove(&rule.matches(own));
        }
        Ok(left[usize::from(!default)].count() == 0)
    }

    /// Drops each rule and each condition that the table does not need.
    fn pruned<'a>(&self, mut rules: Vec<Rule<'a>>, default: bool) -> Limited<Vec<Rule<'a>>> {
        for index in (0..rules.len()).rev() {
            let rule = rules.remove(index);
            if self.fits(&rules, default)? {
                continue;
            }
            rules.insert(index, rule);
            for place in (0..rules[index].conditions.len()).rev() {
                let condition = rules[index].conditions.remove(place);
                if !self.fits(&rules, default)? {
                    rules[index].conditions.insert(place, condition);
                }
            }
        }
        Ok(rules)
    }
}
