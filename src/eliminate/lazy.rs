//! Eliminates nested quantifiers from the outside in, and projects an inner block only where an
//! outer one needs to know it (Monniaux 2010; Bjorner and Janota 2015).
//!
//! Each quantifier has a solver of its own, in which inner quantifiers are Boolean unknowns. Asked
//! about a point, it gives its truth value there and a cube around the point where that is the
//! same. This wins where inner blocks have many more free variables than the answer has.

use super::scopes::{binders, body};
use crate::budget::{Budget, Limited};
use crate::formula::{Features, Formula, Model, Var};
use crate::hash::{Map, Set};
use crate::search::{Lit, Skeleton, Solver, mentions, project_implicant};

/// Each level of nesting takes stack, and a solver.
const MAX_DEPTH: usize = 40;

pub struct Node {
    vars: Vec<Var>,
    solver: Solver,
    skeleton: Skeleton,
    open: Vec<bool>,
    /// By unsigned quantifier.
    children: Map<Formula, Node>,
    /// The atoms without `vars` that a point is abstracted to.
    boundary: Vec<(Formula, Lit)>,
    on_boundary: Set<Formula>,
    /// The cubes known to imply this quantifier, or for the root, the answer so far.
    pieces: Vec<Vec<Formula>>,
}

/// Whether the formula is linear and plain, and its quantifiers nest to a moderate depth.
pub fn applies(formula: &Formula) -> bool {
    let mut depths: Map<Formula, usize> = Map::default();
    for part in formula.subformulas().into_iter().filter(|part| part.has(Features::QUANTIFIER)) {
        let inner = part.children().filter_map(|child| depths.get(&child.unsigned())).max();
        let depth = inner.unwrap_or(&0) + usize::from(!binders(&part).is_empty());
        if depth > MAX_DEPTH || part.is_literal() {
            return false;
        }
        depths.insert(part, depth);
    }
    !formula.has(Features::NONLINEAR | Features::APPLICATION)
}

impl Node {
    /// For `exists vars. body`, with the existentials that it can take over.
    pub fn root(formula: &Formula) -> Node {
        let (vars, body) = super::scopes::open_existentials(formula);
        Node::new(vars, &body)
    }

    fn new(vars: Vec<Var>, body: &Formula) -> Node {
        let mut solver = Solver::assuming(body);
        let skeleton = Skeleton::new(body, &mut solver);
        let bound: Set<_> = vars.iter().cloned().collect();
        let open = skeleton.reaches(|leaf| {
            leaf.has(Features::QUANTIFIER) || leaf.free_symbols().iter().any(|s| bound.contains(s))
        });
        let (children, boundary, on_boundary, pieces) = Default::default();
        Node { vars, solver, skeleton, open, children, boundary, on_boundary, pieces }
    }

    /// Projects the root. After a stop, another call goes on from there.
    pub fn enumerate(&mut self, budget: &Budget) -> Limited<Formula> {
        while let Some((piece, _)) = self.find(&[], true, budget)? {
            self.solver.assert(&!Formula::and(piece.iter().cloned()));
            self.pieces.push(piece);
        }
        Ok(Formula::or(self.pieces.iter().cloned().map(Formula::and)))
    }

    /// A model of the root's body.
    pub fn satisfy(&mut self, budget: &Budget) -> Limited<Option<Model>> {
        Ok(self.find(&[], false, budget)?.map(|(_, model)| model))
    }

    /// A model of the body under `assumptions` that the inner quantifiers agree with, and a cube
    /// around it that implies the body, projected if so asked.
    fn find(
        &mut self,
        assumptions: &[Lit],
        projects: bool,
        budget: &Budget,
    ) -> Limited<Option<(Vec<Formula>, Model)>> {
        'models: while self.solver.check(assumptions, budget)? {
            budget.spend(5 + self.skeleton.size() as u64 / 10)?;
            let (model, point) = (self.solver.model(), self.solver.valuation());
            let implicant =
                self.skeleton.implicant(&self.skeleton.leaf_values(&self.solver), &self.open);
            let (claims, mut literals): (Vec<_>, Vec<_>) =
                implicant.open.into_iter().partition(|leaf| leaf.has(Features::QUANTIFIER));
            for claim in claims {
                let quantifier = claim.unsigned();
                let child = self.children.entry(quantifier.clone()).or_insert_with(|| {
                    Node::new(binders(&quantifier).to_vec(), &body(&quantifier))
                });
                let (value, cube) = child.value_at(&model, budget)?;
                if value == claim.is_negated() {
                    self.solver.assert(&Formula::and(cube).implies(&!claim));
                    continue 'models;
                }
                for part in cube {
                    literals.extend(constraints_at(&part, &model, &self.vars));
                }
            }
            if projects {
                literals = project_implicant(literals, &self.vars, || point, budget)?;
            }
            literals.extend(implicant.closed);
            literals.retain(|literal| !literal.is_true());
            return Ok(Some((literals, model)));
        }
        Ok(None)
    }

    /// The quantifier's value at `model`, and formulas that hold there and imply that value.
    fn value_at(&mut self, model: &Model, budget: &Budget) -> Limited<(bool, Vec<Formula>)> {
        let mut evaluation = model.evaluation();
        budget.spend(1 + (self.pieces.len() + self.boundary.len()) as u64 / 2)?;
        let mut holds = |formula: &Formula| evaluation.holds(formula) == Some(true);
        if let Some(piece) = self.pieces.iter().rev().find(|piece| piece.iter().all(&mut holds)) {
            return Ok((true, piece.clone()));
        }
        let mut assumptions: Vec<_> =
            self.boundary.iter().map(|(a, lit)| lit.negate_if(!holds(a))).collect();
        while let Some((piece, _)) = self.find(&assumptions, true, budget)? {
            self.pieces.push(piece.clone());
            let Some(violated) = piece.iter().find(|part| !holds(part)) else {
                return Ok((true, piece));
            };
            let lit = self.solver.literal(violated);
            assumptions.push(!lit);
            if self.on_boundary.insert(violated.unsigned()) {
                self.boundary.push((violated.unsigned(), lit.negate_if(violated.is_negated())));
            }
        }
        let core = self.solver.core();
        let blamed = self.boundary.iter().filter_map(|(atom, lit)| {
            let blamed = core.iter().find(|blamed| blamed.node() == lit.node())?;
            Some(atom.clone().negate_if(blamed != lit))
        });
        Ok((false, blamed.collect()))
    }
}

/// Formulas that hold at `model` and imply `formula`, among which only constraints and Boolean
/// literals mention `vars`.
fn constraints_at(formula: &Formula, model: &Model, vars: &[Var]) -> Vec<Formula> {
    if crate::linear::is_constraint(formula) || !mentions(formula, vars) {
        return vec![formula.clone()];
    }
    let skeleton = Skeleton::new(formula, &mut Solver::default());
    let mut evaluation = model.evaluation();
    let values: Vec<_> =
        skeleton.leaves.iter().map(|l| evaluation.holds(&l.formula) == Some(true)).collect();
    let implicant = skeleton.implicant(&values, &skeleton.reaches(|leaf| mentions(leaf, vars)));
    [implicant.open, implicant.closed].concat()
}
