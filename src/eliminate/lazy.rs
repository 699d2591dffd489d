//! Eliminates nested quantifiers from the outside in, and projects an inner block only where an
//! outer one needs to know it (Monniaux 2010; Bjørner and Janota 2015).
//!
//! Each quantifier has a solver of its own, in which inner quantifiers are Boolean unknowns. Asked
//! about a point, it gives its truth value there and a cube around the point where that is the
//! same. This wins where inner blocks have many more free variables than the answer has.

use super::prepare::scopes::open_existentials;
use crate::algebra::Real;
use crate::budget::{Budget, Limited};
use crate::formula::{Features, Formula, Model, Rewriter, Sort, Value, Var};
use crate::hash::{Map, Set};
use crate::integer::Valuation;
use crate::limits::{self, methods};
use crate::linear;
use crate::smt::{Lit, Skeleton, Solver, project_implicant};
use crate::trace;

pub struct Node {
    vars: Vec<Var>,
    solver: Solver,
    skeleton: Skeleton,
    open: Vec<bool>,
    /// By unsigned quantifier.
    children: Map<Formula, Node>,
    /// The free symbols, unless this is the root.
    parameters: Vec<Var>,
    /// Whether every number in the body is bound here or below.
    is_propositional: bool,
    /// Cubes that imply a value of this quantifier; for the root, the answer so far.
    pieces: Vec<(bool, Vec<Formula>)>,
    /// How many models it has tried to refute with an instance.
    rounds: usize,
}

/// Whether the formula is linear and plain, and its quantifiers nest to a moderate depth.
pub fn applies(formula: &Formula) -> bool {
    let mut depths: Map<Formula, usize> = Map::default();
    for part in formula.subformulas().into_iter().filter(|part| part.has(Features::QUANTIFIER)) {
        let inner = part.children().filter_map(|child| depths.get(&child.unsigned())).max();
        let depth = inner.unwrap_or(&0) + usize::from(!part.binders().is_empty());
        if depth > limits::NESTING_DEPTH.get() || part.is_literal() {
            return false;
        }
        depths.insert(part, depth);
    }
    formula.features().within(Features::LINEAR | Features::QUANTIFIER)
}

/// Lists the cubes of a formula, or those of its negation if that puts a quantifier at the top.
pub struct Enumeration {
    root: Node,
    is_negated: bool,
}

impl Enumeration {
    pub fn new(formula: &Formula) -> Enumeration {
        let has_top = |formula: &Formula| !open_existentials(formula).0.is_empty();
        let is_negated = !has_top(formula) && has_top(&!formula);
        Enumeration { root: Node::root(&formula.clone().negate_if(is_negated)), is_negated }
    }

    /// After a stop, another call goes on from there.
    pub fn run(&mut self, budget: &Budget) -> Limited<Formula> {
        let root = &mut self.root;
        while let Some((piece, _)) = root.find(&[], true, budget)? {
            root.solver.assert(&!Formula::and(piece.iter().cloned()));
            trace::line(|| format!("cube {}: {} literals", root.pieces.len() + 1, piece.len()));
            root.pieces.push((true, piece));
        }
        let cubes = root.pieces.iter().map(|(_, piece)| Formula::and(piece.clone()));
        Ok(Formula::or(cubes).negate_if(self.is_negated))
    }
}

impl Node {
    pub fn root(formula: &Formula) -> Node {
        let (vars, body) = open_existentials(formula);
        Node::new(vars, &body, Vec::new())
    }

    fn new(vars: Vec<Var>, body: &Formula, parameters: Vec<Var>) -> Node {
        let mut solver = Solver::assuming(body);
        let skeleton = Skeleton::new(body, &mut solver);
        let bound: Set<_> = vars.iter().cloned().collect();
        let open = skeleton.reaches(|leaf| {
            leaf.has(Features::QUANTIFIER) || leaf.free_symbols().iter().any(|s| bound.contains(s))
        });
        let is_propositional =
            body.free_symbols().iter().all(|s| *s.sort() == Sort::Bool || bound.contains(s));
        Node {
            is_propositional,
            vars,
            solver,
            skeleton,
            open,
            children: Map::default(),
            parameters,
            pieces: Vec::new(),
            rounds: 0,
        }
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
            let model = self.solver.model();
            let implicant =
                self.skeleton.implicant(&self.skeleton.leaf_values(&self.solver), &self.open);
            let (claims, mut literals): (Vec<_>, Vec<_>) =
                implicant.open.into_iter().partition(|leaf| leaf.has(Features::QUANTIFIER));
            if let Some(instance) = self.counterexample(&claims, &model, budget)? {
                self.solver.assert(&instance);
                continue;
            }
            for claim in claims {
                let (value, cube) = self.child(&claim).value_at(&model, budget)?;
                if value == claim.is_negated() {
                    self.solver.assert(&Formula::and(cube).implies(&!claim));
                    continue 'models;
                }
                for part in cube {
                    literals.extend(constraints_at(&part, &model, &self.vars));
                }
            }
            if projects {
                // The model shows that constraints on bound numbers alone have a solution.
                if self.is_propositional && !literals.iter().any(|l| l.has(Features::TERM_ITE)) {
                    literals.retain(|literal| literal.as_atom().is_none());
                }
                let point = |atoms: &[Formula]| Valuation::in_model(&model, atoms);
                literals = project_implicant(literals, &self.vars, point, budget)?;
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
        let mut holds = |formula: &Formula| evaluation.holds(formula) == Some(true);
        budget.spend(1 + self.pieces.len().min(limits::RECENT_POINTS.get()) as u64)?;
        let mut recent = self.pieces.iter().rev().take(limits::RECENT_POINTS.get());
        if let Some(known) = recent.find(|(_, piece)| piece.iter().all(&mut holds)) {
            return Ok(known.clone());
        }
        let (cube, assumptions) = self.assume(model);
        let found = self.find(&assumptions, true, budget);
        let conflicts = self.solver.retract_values();
        let answer = match found? {
            Some((piece, _)) => (true, piece),
            None => self.refute_around(cube, &conflicts, &mut holds, budget)?,
        };
        self.pieces.push(answer.clone());
        Ok(answer)
    }

    /// Holds the parameters at their values in `model`, until those are retracted. Gives the
    /// Booleans' literals, and the assumptions for a check.
    fn assume(&mut self, model: &Model) -> (Vec<Formula>, Vec<Lit>) {
        let (mut numbers, mut cube) = (Vec::new(), Vec::new());
        for symbol in &self.parameters {
            match model.value(&symbol.clone().into()) {
                Some(Value::Bool(value)) => {
                    cube.push(Formula::boolean(symbol.clone()).negate_if(!value))
                }
                Some(Value::Number(Real::Rational(value))) => numbers.push((symbol.clone(), value)),
                _ => unreachable!("a linear model is rational"),
            }
        }
        let mut assumptions: Vec<_> =
            cube.iter().map(|literal| self.solver.literal(literal)).collect();
        assumptions.push(self.solver.assume_values(numbers));
        (cube, assumptions)
    }

    fn child(&mut self, claim: &Formula) -> &mut Node {
        self.children.entry(claim.unsigned()).or_insert_with_key(|quantifier| {
            Node::new(quantifier.binders().to_vec(), &quantifier.body(), quantifier.free_symbols())
        })
    }

    /// An instance of a universal claim that `model` violates, if the root is a template: its
    /// Booleans choose among the claim's `ite`s. A cube fixes each choice, and an instance does not,
    /// so it rules out many more (counterexample-guided synthesis: Solar-Lezama et al. 2006).
    fn counterexample(
        &mut self,
        claims: &[Formula],
        model: &Model,
        budget: &Budget,
    ) -> Limited<Option<Formula>> {
        self.rounds += 1;
        // Instances alone need not end the search, so now and then a cube is added. Below the root,
        // an instance's terms could end up in a conflict's shadow.
        if !self.parameters.is_empty()
            || claims.is_empty()
            || self.rounds.is_multiple_of(limits::INSTANCES_PER_CUBE.get())
        {
            return Ok(None);
        }
        let choices: Set<_> =
            self.vars.iter().filter(|v| *v.sort() == Sort::Bool).cloned().collect();
        for claim in claims.iter().filter(|c| c.is_negated() && !c.body().has(Features::QUANTIFIER))
        {
            let child = self.child(claim);
            if child.vars.iter().any(is_name)
                && child.parameters.iter().any(|p| choices.contains(p))
            {
                let search = |budget: &Budget| child.instance(&claim.body(), model, budget);
                if let Some(Some(instance)) =
                    budget.attempt(&methods::COUNTEREXAMPLES, u64::MAX, search)?
                {
                    return Ok(Some(claim.implies(&instance)));
                }
            }
        }
        Ok(None)
    }

    /// `body` at values that make it false under `model`, with each `ite` in place of its name.
    fn instance(
        &mut self,
        body: &Formula,
        model: &Model,
        budget: &Budget,
    ) -> Limited<Option<Formula>> {
        let (_, assumptions) = self.assume(model);
        let found =
            self.solver.check(&assumptions, budget).map(|is| is.then(|| self.solver.model()));
        self.solver.retract_values();
        let Some(witness) = found? else { return Ok(None) };
        let mut values = Rewriter::default();
        for var in self.vars.iter().filter(|var| !is_name(var)) {
            values.replace_var(
                var.clone(),
                witness.constant(var).expect("a linear model is rational"),
            );
        }
        for name in self.vars.iter().filter(|var| is_name(var)) {
            let term = values.term(&name.source().clone().into());
            values.replace_var(name.clone(), term);
        }
        let instance = values.formula(body);
        budget.spend(2 * values.len() as u64).map(|()| Some(instance))
    }

    /// Extends `cube` until the quantifier is false on all of it, given that it is false at the point
    /// that `holds` evaluates at. Each conflict there projects to an atom that the point violates.
    fn refute_around(
        &mut self,
        mut cube: Vec<Formula>,
        conflicts: &[Vec<Formula>],
        holds: &mut impl FnMut(&Formula) -> bool,
        budget: &Budget,
    ) -> Limited<(bool, Vec<Formula>)> {
        for conflict in
            conflicts.iter().filter(|atoms| !atoms.iter().any(|a| a.has(Features::INTEGER)))
        {
            let shadow = linear::project(conflict, &self.vars, budget)?;
            cube.extend(shadow.into_iter().find(|atom| !holds(atom)).map(|atom| !atom));
        }
        let mut lits: Vec<_> = cube.iter().map(|literal| self.solver.literal(literal)).collect();
        while let Some((piece, _)) = self.find(&lits, true, budget)? {
            let violated = piece.iter().find(|part| !holds(part)).expect("the point is outside");
            lits.push(!self.solver.literal(violated));
            cube.push(!violated);
        }
        let core = self.solver.minimal_core(budget)?;
        let needed = cube.into_iter().zip(lits).filter(|(_, lit)| core.contains(lit));
        Ok((false, needed.map(|(literal, _)| literal).collect()))
    }
}

fn is_name(var: &Var) -> bool {
    var.source().as_ite().is_some()
}

/// Formulas that hold at `model` and imply `formula`, among which only constraints and Boolean
/// literals mention `vars`.
fn constraints_at(formula: &Formula, model: &Model, vars: &[Var]) -> Vec<Formula> {
    if linear::is_constraint(formula) || !formula.mentions(vars) {
        return vec![formula.clone()];
    }
    let skeleton = Skeleton::new(formula, &mut Solver::default());
    let mut evaluation = model.evaluation();
    let values: Vec<_> =
        skeleton.leaves.iter().map(|l| evaluation.holds(&l.formula) == Some(true)).collect();
    let implicant = skeleton.implicant(&values, &skeleton.reaches(|leaf| leaf.mentions(vars)));
    [implicant.open, implicant.closed].concat()
}
