//! Guesses a point by damped least squares (Levenberg 1944; Marquardt 1963), from seeded starts.
//!
//! A literal's residual is how far it is from holding with a margin, and a disjunction counts as its
//! nearest case. The margin lets the point survive rounding. It shrinks where there is no room.

use super::Finding;
use super::float::{FloatPoly, power};
use super::propagation::Network;
use super::rounding::Guess;
use crate::algebra::Rat;
use crate::budget::{Budget, Limited};
use crate::formula::{Features, Formula, Var};
use crate::hash::Map;
use crate::nonlinear::range::Range;
use crate::random::Random;
use crate::substitution::{Signs, condition};

const MARGINS: [f64; 4] = [1e-2, 1e-4, 1e-6, 0.0];
/// A sum of squared residuals that counts as zero.
const CONVERGED: f64 = 1e-22;
const PRODUCTS_PER_FUEL: usize = 200;

/// A node, and whether it is negated.
type Edge = (usize, bool);

enum Node {
    Atom(FloatPoly, Signs),
    And(Vec<Edge>),
}

/// A literal of the nearest implicant, and its residual.
type Residual = (Edge, f64);

pub struct Descent {
    vars: Vec<Var>,
    ranges: Vec<Range>,
    /// Children come first, and the root is last.
    nodes: Vec<Node>,
    formulas: Vec<Formula>,
    is_negated: bool,
    /// The multiplications in one evaluation.
    cost: usize,
    starts: u64,
}

impl Descent {
    /// `None` unless all the symbols are reals.
    pub fn new(formula: &Formula, budget: &Budget) -> Limited<Option<Descent>> {
        let formulas = formula.subformulas();
        let has_booleans = formulas.iter().any(|own| own.is_literal() && own.as_atom().is_none());
        if has_booleans || formula.has(Features::INTEGER) || !super::has_low_degree(formula) {
            return Ok(None);
        }
        let vars = formula.free_symbols();
        let places: Map<_, _> = formulas.iter().cloned().zip(0..).collect();
        let edge = |child: Formula| (places[&child.unsigned()], child.is_negated());
        let node = |part: &Formula| match condition(part) {
            Some((poly, signs)) => Node::Atom(FloatPoly::new(poly, &vars), signs),
            None => Node::And(part.children().map(edge).collect()),
        };
        let nodes: Vec<_> = formulas.iter().map(node).collect();
        let cost = |node: &Node| match node {
            Node::Atom(poly, _) => 8 + 2 * poly.cost(),
            Node::And(edges) => 4 * edges.len(),
        };
        let cost = nodes.iter().map(cost).sum();
        budget.spend(cost as u64 / 16)?;
        let mut bounds = formula.conjuncts();
        bounds.retain(|own| own.as_atom().is_some_and(|(poly, _)| poly.vars().count() == 1));
        let Ok(slots) = Network::new(vars.clone(), &bounds, budget)?.start(&[], budget)? else {
            return Ok(None);
        };
        let ranges = slots.into_iter().take(vars.len()).map(|known| known.range).collect();
        let is_negated = formula.is_negated();
        Ok(Some(Descent { vars, ranges, nodes, formulas, is_negated, cost, starts: 0 }))
    }

    /// Goes on until it has a model.
    pub fn run(&mut self, budget: &Budget) -> Limited<Option<Finding>> {
        loop {
            let mut point = self.start();
            for margin in MARGINS {
                let (error, residuals) = self.descend(&mut point, margin, budget)?;
                if error <= CONVERGED.max(margin * margin * 1e-10) {
                    let literals = residuals.iter().map(|&((node, is_negated), _)| {
                        (self.formulas[node].clone().negate_if(is_negated), self.poly(node))
                    });
                    let guess =
                        Guess { vars: &self.vars, point: &point, literals: literals.collect() };
                    if let Some(model) = guess.make_exact(budget)? {
                        return Ok(Some(Finding::Settled(Some(model))));
                    }
                    break;
                }
                // Only an error that the margin can account for goes away with it.
                if error.is_nan() || error > 4.0 * margin * margin * residuals.len() as f64 {
                    break;
                }
            }
            self.starts += 1;
        }
    }

    /// A random point within the bounds. Where there are none, the scale changes from start to start.
    fn start(&self) -> Vec<f64> {
        let mut random = Random::new(self.starts);
        let scale = [2.0, 8.0, 0.5, 2.0, 64.0, 1.0, 1024.0][(self.starts % 7) as usize];
        let coordinate = |range: &Range| {
            let share = (random.bits() >> 11) as f64 * power(0.5, 53);
            match range.ends().map(|end| end.map(Rat::to_f64)) {
                [Some(low), Some(high)] => low + share * (high - low),
                [Some(low), None] => low + share * scale,
                [None, Some(high)] => high - share * scale,
                [None, None] => (2.0 * share - 1.0) * scale,
            }
        };
        self.ranges.iter().map(coordinate).collect()
    }

    fn poly(&self, node: usize) -> &FloatPoly {
        let Node::Atom(poly, _) = &self.nodes[node] else { unreachable!("a literal is an atom") };
        poly
    }

    /// The sum of the squared residuals of the nearest implicant, and each of them.
    fn evaluate(&self, point: &[f64], margin: f64) -> (f64, Vec<Residual>) {
        // For each node and then its negation: an atom's residual, or the root of a sum of squares.
        let mut errors: Vec<[f64; 2]> = Vec::with_capacity(self.nodes.len());
        for node in &self.nodes {
            errors.push(match node {
                Node::Atom(poly, signs) => {
                    let value = poly.value(point);
                    [*signs, !*signs].map(|signs| residual(value, signs, margin))
                }
                Node::And(edges) => {
                    let of = |flip| edges.iter().map(move |edge| (edge.0, edge.1 != flip));
                    let size = |(node, negated): Edge| errors[node][usize::from(negated)].abs();
                    let all = of(false).map(|edge| size(edge) * size(edge)).sum::<f64>().sqrt();
                    [all, of(true).map(size).fold(f64::INFINITY, f64::min)]
                }
            });
        }
        let error = |(node, negated): Edge| errors[node][usize::from(negated)];
        let (mut pending, mut residuals) = (vec![(errors.len() - 1, self.is_negated)], Vec::new());
        let mut is_taken = vec![[false; 2]; errors.len()];
        while let Some(edge @ (node, negated)) = pending.pop() {
            match &self.nodes[node] {
                _ if std::mem::replace(&mut is_taken[node][usize::from(negated)], true) => {}
                Node::Atom(..) => residuals.push((edge, error(edge))),
                Node::And(edges) if negated => {
                    let cases = edges.iter().map(|edge| (edge.0, !edge.1));
                    pending
                        .extend(cases.min_by(|&a, &b| error(a).abs().total_cmp(&error(b).abs())));
                }
                Node::And(edges) => pending.extend(edges),
            }
        }
        (residuals.iter().map(|own| own.1 * own.1).sum(), residuals)
    }

    /// Moves `point` until the error is gone or has stopped falling, and evaluates there.
    fn descend(
        &self,
        point: &mut Vec<f64>,
        margin: f64,
        budget: &Budget,
    ) -> Limited<(f64, Vec<Residual>)> {
        let (mut error, mut residuals) = self.evaluate(point, margin);
        let (mut damping, mut earlier) = (1e-2, f64::INFINITY);
        for count in 0.. {
            budget.spend(2 + (3 * self.cost / PRODUCTS_PER_FUEL) as u64)?;
            let has_stalled =
                count % 12 == 0 && error > 0.9 * std::mem::replace(&mut earlier, error);
            if error <= CONVERGED || !error.is_finite() || has_stalled {
                break;
            }
            let active = residuals.iter().filter(|own| own.1 != 0.0);
            let rows: Vec<_> =
                active.map(|own| (self.poly(own.0.0).gradient(point), own.1)).collect();
            let step = damped_step(&rows, point.len(), damping, budget)?;
            let next: Vec<_> = point.iter().zip(step).map(|(value, step)| value + step).collect();
            let there = self.evaluate(&next, margin);
            if there.0 < error {
                (*point, (error, residuals), damping) = (next, there, (damping / 5.0).max(1e-14));
            } else {
                damping *= 8.0;
            }
        }
        Ok((error, residuals))
    }
}

/// What must be taken from `value` for it to have one of `signs`, with a margin unless that is zero.
fn residual(value: f64, signs: Signs, margin: f64) -> f64 {
    match signs {
        _ if value.is_nan() => f64::INFINITY,
        Signs::ZERO => value,
        Signs::NONZERO if value < 0.0 => (value + margin).max(0.0),
        Signs::NEGATIVE | Signs::NONPOSITIVE => (value + margin).max(0.0),
        _ => (value - margin).min(0.0),
    }
}

/// Solves `(J'J + damping) step = -J'r` by conjugate gradients. A row is a gradient and a residual,
/// and the damping is relative to the mean of the diagonal.
fn damped_step(
    rows: &[(Vec<(usize, f64)>, f64)],
    size: usize,
    damping: f64,
    budget: &Budget,
) -> Limited<Vec<f64>> {
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let entries = || rows.iter().flat_map(|row| &row.0);
    let damping = damping * entries().map(|own| own.1 * own.1).sum::<f64>() / size as f64;
    let fuel = 1 + ((2 * entries().count() + 6 * size) / PRODUCTS_PER_FUEL) as u64;
    let (mut step, mut rest) = (vec![0.0; size], vec![0.0; size]);
    for (row, residual) in rows {
        row.iter().for_each(|&(var, slope)| rest[var] -= slope * residual);
    }
    let (mut direction, mut norm) = (rest.clone(), dot(&rest, &rest));
    let enough = norm * 1e-8;
    for _ in 0..2 * size.min(rows.len()) {
        if norm <= enough || !norm.is_finite() {
            break;
        }
        budget.spend(fuel)?;
        let mut image: Vec<_> = direction.iter().map(|value| damping * value).collect();
        for (row, _) in rows {
            let along: f64 = row.iter().map(|&(var, slope)| slope * direction[var]).sum();
            row.iter().for_each(|&(var, slope)| image[var] += slope * along);
        }
        let length = norm / dot(&direction, &image);
        for var in 0..size {
            step[var] += length * direction[var];
            rest[var] -= length * image[var];
        }
        let before = std::mem::replace(&mut norm, dot(&rest, &rest));
        direction.iter_mut().zip(&rest).for_each(|(own, rest)| *own = rest + norm / before * *own);
    }
    Ok(step)
}
