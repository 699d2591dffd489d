//! Takes functions out of a conjunction of axioms, and puts them back into its model.
//!
//! A function that an axiom defines is a macro. One that each axiom applies at most once to bound
//! variables can be chosen point by point: `exists f. forall x. A(x, f(x))` is
//! `forall x. exists y. A(x, y)`, so it is eliminated like a variable (Ackermann 1935). Its ground
//! applications stay, each with its instance of `A`.

use std::collections::{BTreeMap, BTreeSet};

use super::witness::witness;
use crate::budget::{Budget, Limited};
use crate::eliminate::eliminate;
use crate::eliminate::options::Options;
use crate::eliminate::prepare::scopes::{open_existentials, quantifiers};
use crate::formula::{
    Definition, Features, Formula, Function, Model, Part, Poly, Relation, Rewriter, Sort, Term,
    Var, View, dependents, parameters, postorder,
};
use crate::hash::Set;
use crate::limits::{self, methods};

/// `forall vars. body`, where `vars` may be empty.
struct Axiom {
    vars: Vec<Var>,
    body: Formula,
    /// By declared function, inner ones first: those with a bound variable, and the others.
    applications: BTreeMap<Function, [Vec<Var>; 2]>,
}

enum Removal {
    /// Over the function's parameters.
    Macro(Term),
    /// What must hold of its parameters and [`result_of`] it, and its ground applications.
    Choice(Formula, Vec<Var>),
}

#[derive(Default)]
pub struct Axioms {
    axioms: Vec<Axiom>,
    removed: Vec<(Function, Removal)>,
    /// The conditions from which a result could not be eliminated.
    failures: Set<Formula>,
    renamed: usize,
}

fn result_of(function: &Function) -> Var {
    Var::internal("result", 0, function.sorts().1)
}

pub fn as_application(var: &Var) -> Option<(&Function, &[Term])> {
    match var.definition() {
        Definition::Apply(function @ Function::Declared(_), arguments) => {
            Some((function, arguments))
        }
        _ => None,
    }
}

/// As [`as_application`], or else of a theory's operator.
pub fn as_pattern(var: &Var) -> Option<(&Function, &[Term])> {
    match var.definition() {
        Definition::Apply(function @ Function::Theory(_), arguments) => Some((function, arguments)),
        _ => as_application(var),
    }
}

fn arguments_of(application: &Var) -> &[Term] {
    as_application(application).expect("it is an application").1
}

/// The symbols that the quantifiers in `formula` bind.
pub fn inner_binders(formula: &Formula) -> Vec<Var> {
    quantifiers(formula).iter().flat_map(Formula::binders).cloned().collect()
}

impl Axiom {
    fn new(vars: &[Var], body: Formula) -> Axiom {
        let open = dependents(&body, &[vars, &inner_binders(&body)].concat());
        let (mut applications, mut used) = (BTreeMap::<_, [Vec<_>; 2]>::new(), Set::default());
        for part in postorder([(&body).into()], |_| true) {
            let is_ground = !open.contains(&part);
            let Part::Var(var) = part else { continue };
            if let Some((function, _)) = as_application(&var) {
                applications.entry(function.clone()).or_default()[usize::from(is_ground)]
                    .push(var.clone());
            }
            used.insert(var);
        }
        let vars = vars.iter().filter(|var| used.contains(*var)).cloned().collect();
        Axiom { vars, body, applications }
    }

    fn open_applications(&self, function: &Function) -> &[Var] {
        self.applications.get(function).map_or(&[], |[open, _]| open)
    }

    /// What it asks of the function's parameters and result, if it has one open application of it.
    fn condition_on(&self, function: &Function) -> Option<Formula> {
        let [application] = self.open_applications(function) else { return None };
        let is_local = application.symbols().iter().any(|s| inner_binders(&self.body).contains(s));
        if is_local || application.features().has(Features::QUANTIFIER) {
            return None;
        }
        let (mut others, mut names, mut equations) = (self.vars.clone(), Vec::new(), Vec::new());
        for (parameter, argument) in
            parameters(&function.sorts().0).iter().zip(arguments_of(application))
        {
            let is_named =
                |var: &Var| var.sort() == parameter.sort() && Term::from(var.clone()) == *argument;
            match others.iter().position(is_named) {
                Some(place) => names.push((others.remove(place), parameter.clone().into())),
                None => equations.push(argument.equals(&parameter.clone().into())),
            }
        }
        names.push((application.clone(), result_of(function).into()));
        Some(Formula::forall(others, Formula::and(equations).implies(&self.body).substitute(names)))
    }
}

impl Axioms {
    pub fn of(formula: &Formula) -> Axioms {
        let mut axioms = Axioms::default();
        axioms.add(&[], formula);
        axioms
    }

    pub fn formula(&self) -> Formula {
        Formula::and(self.axioms.iter().map(|a| Formula::forall(a.vars.clone(), a.body.clone())))
    }

    fn add(&mut self, vars: &[Var], formula: &Formula) {
        for conjunct in formula.conjuncts() {
            let (more, negated) = open_existentials(&!conjunct);
            let vars = [vars, &more].concat();
            self.axioms
                .extend((!negated).conjuncts().into_iter().map(|body| Axiom::new(&vars, body)));
        }
    }

    pub fn remove_functions(&mut self, options: &Options, budget: &Budget) -> Limited<()> {
        loop {
            let count = self.removed.len();
            let all = self.axioms.iter().flat_map(|axiom| &axiom.applications);
            let open = all.filter(|(_, [open, _])| !open.is_empty());
            let functions: BTreeSet<_> = open.map(|(function, _)| function.clone()).collect();
            for function in functions.iter().filter(|_| methods::MACROS.is_on()) {
                budget.spend(1 + self.axioms.len() as u64 / 16)?;
                if let Some(body) = self.definition(function) {
                    self.expand(function, body, budget)?;
                }
            }
            if self.removed.len() == count {
                for function in &functions {
                    self.choose(function, options, budget)?;
                }
            }
            if self.removed.len() == count {
                return Ok(());
            }
        }
    }

    /// A term without the function, that the axioms make it equal to everywhere.
    fn definition(&self, function: &Function) -> Option<Term> {
        let is_plain = |axiom: &&Axiom| {
            axiom.applications.get(function).is_some_and(|[_, ground]| ground.is_empty())
        };
        let conditions =
            self.axioms.iter().filter(is_plain).filter_map(|a| a.condition_on(function));
        let mut conditions = conditions.filter(|condition| !condition.has(Features::QUANTIFIER));
        let result = result_of(function);
        if *result.sort() != Sort::Bool {
            let body = |condition| solved_for(&result, &condition);
            return conditions
                .find_map(|c| body(c).filter(|body| !body.symbols().contains(&result)));
        }
        // An equivalence has become two axioms, one for each value.
        let (mut if_true, mut if_false) = (Vec::new(), Set::default());
        for condition in conditions {
            let at = |value| {
                condition.substitute([(result.clone(), Term::Bool(Formula::constant(value)))])
            };
            if_true.push(at(true));
            if_false.insert(at(false));
        }
        if_true.push(Formula::constant(true));
        if_false.insert(Formula::constant(true));
        if_true.into_iter().find(|body| if_false.contains(&!body)).map(Term::Bool)
    }

    fn expand(&mut self, function: &Function, body: Term, budget: &Budget) -> Limited<()> {
        let (parameters, mut expansions) = (parameters(&function.sorts().0), Rewriter::default());
        let users: Vec<_> =
            self.axioms.extract_if(.., |a| a.applications.contains_key(function)).collect();
        for axiom in users {
            for var in axiom.body.nodes().into_iter().filter_map(Part::into_var) {
                if let Some((_, arguments)) =
                    as_application(&var).filter(|found| found.0 == function)
                {
                    let arguments: Vec<_> = arguments.iter().map(|a| expansions.term(a)).collect();
                    expansions.replace_var(
                        var,
                        body.substitute(parameters.iter().cloned().zip(arguments)),
                    );
                }
            }
            let expanded = expansions.formula(&axiom.body);
            budget.spend(4 * expanded.nodes().len() as u64)?;
            self.add(&axiom.vars, &expanded);
        }
        self.removed.push((function.clone(), Removal::Macro(body)));
        Ok(())
    }

    /// Eliminates the function as an existential variable, if it is one.
    fn choose(&mut self, function: &Function, options: &Options, budget: &Budget) -> Limited<()> {
        let is_user = |axiom: &Axiom| !axiom.open_applications(function).is_empty();
        let conditions =
            self.axioms.iter().filter(|a| is_user(a)).map(|a| a.condition_on(function));
        let Some(conditions) = conditions.collect::<Option<Vec<_>>>() else { return Ok(()) };
        let all = self.axioms.iter().filter_map(|axiom| axiom.applications.get(function));
        let points: BTreeSet<_> = all.flat_map(|[_, ground]| ground).cloned().collect();
        let is_plain = !points.iter().any(|point| point.features().has(Features::QUANTIFIER));
        let (is_used, condition) = (!conditions.is_empty(), Formula::and(conditions));
        let result = result_of(function);
        if !is_used
            || !is_plain
            || matches!(result.sort(), Sort::Declared(_))
            || self.failures.contains(&condition)
        {
            return Ok(());
        }
        let project = |budget: &Budget| {
            let plain = |formula: &Formula| {
                let answer = eliminate(formula, options, budget)?.formula;
                Ok(Some(answer).filter(|answer| !answer.has(Features::QUANTIFIER)))
            };
            let Some(condition) = plain(&condition)? else { return Ok(None) };
            let possible = plain(&Formula::exists(vec![result.clone()], condition.clone()))?;
            Ok(possible.map(|possible| (condition, possible)))
        };
        let projected = budget.attempt(
            &methods::EXISTENTIAL_FUNCTIONS,
            limits::LONG_TRY_FUEL.fuel(),
            project,
        )?;
        let Some((condition, possible)) = projected.flatten() else {
            self.failures.insert(condition);
            return Ok(());
        };
        self.axioms.retain(|axiom| !is_user(axiom));
        let (parameters, size) = (parameters(&function.sorts().0), condition.nodes().len() as u64);
        for point in &points {
            budget.spend(4 * size)?;
            let arguments = parameters.iter().cloned().zip(arguments_of(point).iter().cloned());
            self.add(
                &[],
                &condition.substitute(arguments.chain([(result.clone(), point.clone().into())])),
            );
        }
        // The next function has the same parameters.
        let names = parameters.iter().zip(self.renamed..);
        let vars: Vec<_> = names
            .map(|(old, index)| Var::internal("argument", index, old.sort().clone()))
            .collect();
        self.renamed += vars.len();
        self.add(
            &vars,
            &possible.substitute(parameters.into_iter().zip(vars.iter().cloned().map(Term::from))),
        );
        self.removed
            .push((function.clone(), Removal::Choice(condition, points.into_iter().collect())));
        Ok(())
    }

    /// Extends a model of [`Axioms::formula`] to the functions that were removed.
    pub fn restore_functions(
        &self,
        model: &mut Model,
        options: &Options,
        budget: &Budget,
    ) -> Limited<()> {
        for (function, removal) in self.removed.iter().rev() {
            let parameters = parameters(&function.sorts().0);
            let (meaning, points) = match removal {
                Removal::Macro(body) => (body.clone(), &[][..]),
                Removal::Choice(condition, points) => (Term::Bool(condition.clone()), &points[..]),
            };
            let mut evaluation = model.evaluation();
            let mut value =
                |term: &Term| evaluation.value(term).expect("a point has no quantifier");
            let entries = points.iter().map(|point| {
                (arguments_of(point).iter().map(&mut value).collect(), value(&point.clone().into()))
            });
            let table: BTreeMap<Vec<_>, _> = entries.collect();
            let used = postorder(meaning.parts(), |_| true);
            let mut used = used.iter().filter_map(|part| as_application(part.as_var()?));
            let body = match removal {
                _ if used.any(|(other, _)| model.unwritten.contains(other)) => None,
                Removal::Macro(_) => Some(model.interpret(&meaning, &parameters)),
                Removal::Choice(..) => {
                    let result = result_of(function);
                    let vars = [&parameters[..], std::slice::from_ref(&result)].concat();
                    let condition = model.interpret(&meaning, &vars).into_formula();
                    let find = |b: &Budget| witness(&condition, &vars, model, options, b);
                    budget
                        .attempt(&methods::SKOLEM_TERMS, limits::LONG_TRY_FUEL.fuel(), find)?
                        .flatten()
                }
            };
            model.functions.insert(function.clone(), table);
            match body {
                Some(body) => model.define_beyond_table(function, body),
                None => model.unwritten.push(function.clone()),
            }
        }
        Ok(())
    }
}

/// The other side, if `literal` is an equation for `symbol`.
fn solved_for(symbol: &Var, literal: &Formula) -> Option<Term> {
    match literal.view() {
        View::Atom(poly, Relation::Eq) => {
            let factor = poly.linear_coefficient(symbol)?.reciprocal();
            let rest = Poly::from(symbol.clone()) - poly.scale(&factor);
            (!symbol.is_int() || rest.is_integral()).then_some(Term::Number(rest))
        }
        View::Boolean(var, true) => {
            let Definition::Apply(Function::Same, sides) = var.definition() else { return None };
            let place = sides.iter().position(|side| side.as_var() == Some(symbol))?;
            Some(sides[1 - place].clone())
        }
        _ => None,
    }
}
