//! Cylindrical algebraic decomposition: complete, for any degree and any alternation.

mod basis;
mod cell_tree;
mod covering;
mod decision_list;
mod decomposition;
mod definability;
mod free_space;
mod global;
mod implicant;
mod interval;
mod line;
mod matrix;
mod order;
mod pruning;
mod sample;
mod schedule;

pub use decomposition::Decomposition;
pub use order::Brown;

use basis::Basis;
use covering::{Covering, Sentence};
use implicant::Truth;
use matrix::Matrix;
use sample::Sample;

use crate::algebra::Real;
use crate::budget::{Budget, Limited, Row};
use crate::formula::{Formula, Var};
use crate::limits;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantifier {
    Exists,
    Forall,
}

/// Blocks of quantifiers, the outermost first.
pub type Prefix = Vec<(Quantifier, Vec<Var>)>;

/// A prenex formula.
#[derive(Clone)]
pub struct PrenexFormula {
    pub prefix: Prefix,
    pub body: Formula,
    /// Where the answer has to be right.
    pub context: Formula,
}

impl PrenexFormula {
    /// A formula without quantifiers.
    pub fn plain(body: Formula, context: Formula) -> PrenexFormula {
        PrenexFormula { prefix: Vec::new(), body, context }
    }

    pub fn exists(vars: Vec<Var>, body: Formula, context: Formula) -> PrenexFormula {
        PrenexFormula { prefix: vec![(Quantifier::Exists, vars)], body, context }
    }
}

/// The outcome of a search for a point at which a formula holds.
pub enum Decision {
    Witness(Witness),
    /// The unsigned atoms that the refutation used.
    Refuted(Vec<Formula>),
}

pub struct Witness {
    order: Vec<Var>,
    sample: Sample,
}

impl Witness {
    /// The values of the variables that matter. Their minimal polynomials can be costly.
    pub fn values(self, budget: &Budget) -> Limited<Vec<(Var, Real)>> {
        let values = Real::from_point(self.sample.coordinates(), budget)?;
        Ok(self.order.into_iter().zip(values).collect())
    }
}

/// Searches in ever new variable orders, until one finishes.
pub fn decide(formula: &Formula, budget: &Budget) -> Limited<Decision> {
    decide_among(formula, Vec::new(), budget)
}

/// The same, with `rivals` that take their turns after the first order.
pub fn decide_among<T: From<Decision> + Send>(
    formula: &Formula,
    rivals: Vec<Option<Row<'_, T>>>,
    budget: &Budget,
) -> Limited<T> {
    let problem = PrenexFormula::plain(formula.clone(), Formula::constant(true));
    let (problem, fuel) = (&problem, limits::CAD_TURN.fuel());
    let table = schedule::ORDERS.iter().enumerate().map(|(place, &(method, share))| {
        let mut seeds = 0..;
        Row::new(method, true, fuel / share, move |budget: &Budget| {
            let order = schedule::order_at(problem, place, seeds.next().unwrap_or(0), budget)?;
            order.map(|order| search(formula, order, budget).map(T::from)).transpose()
        })
    });
    let mut table: Vec<_> = table.collect();
    for rival in rivals.into_iter().rev() {
        table.insert(1, rival);
    }
    Ok(budget.schedule(4, table)?.0)
}

fn search(formula: &Formula, order: Vec<Var>, budget: &Budget) -> Limited<Decision> {
    let basis = Basis::new(order.clone()).bounded_by(formula, budget)?;
    let matrix = Matrix::new(formula, &basis, budget)?;
    let mut sentence = Sentence { matrix: &matrix, existential: &vec![true; order.len()], budget };
    let mut sample = Sample::new();
    let implicant =
        Covering { basis: &basis, global: None, budget }.run(&mut sample, &mut sentence)?;
    Ok(match implicant.truth {
        Truth::Always(true) => Decision::Witness(Witness { order, sample }),
        _ => Decision::Refuted(
            implicant.atoms.iter().map(|&node| matrix.atom(node).clone()).collect(),
        ),
    })
}
