//! Formulas and terms to a [`Document`]: chooses connectives, order, sorts and bound names.

use std::borrow::Cow;

use super::atoms::{Side, reading_order, relation_name, sides};
use super::document::{Document, Id, Role};
use super::folding::{Operand, fold};
use super::items::{Item, application, free_name, items, operator_name, own_name, poly_items};
use super::linear::{is_plain, push_sum};
use super::words::{number, writable};
use super::{Connectives, Symbol, lost_sort};
use crate::algebra::Rat;
use crate::formula::{
    Definition, Formula, Function, Junction, Monomial, Part, Relation, Sort, Term, Var, View,
    postorder,
};
use crate::hash::{Map, Set};
use crate::smtlib::terms::Operator;
use crate::smtlib::{Cause, Scope, limits};

/// A second binder for a symbol may share nothing with the first, so it starts a new context.
type Context = usize;

enum Task {
    Start(Item, Context),
    /// With the context of the item's children.
    Finish(Item, Context, Context),
}

pub struct Translator<'a> {
    pub document: Document<'a>,
    connectives: Connectives,
    /// The place of each unsigned literal in reading order. Odd places are for negations.
    literal_ranks: Map<Formula, usize>,
    /// The least rank of a literal in each formula's node.
    ranks: Map<Id, usize>,
    bound_names: Map<Var, String>,
    /// For each bound name, the last suffix tried.
    suffixes: Map<String, usize>,
    done: Map<(Item, Context), Id>,
    contexts: usize,
    /// How many factors the powers so far have repeated.
    repeated_factors: usize,
    /// Where [`Translator::known`] looks.
    context: Context,
}

impl<'a> Translator<'a> {
    pub fn new(root: &Term, connectives: Connectives, scope: &'a Scope) -> Self {
        let (mut literals, mut vars, mut bound) = (Vec::new(), Vec::new(), Set::default());
        for part in postorder(root.parts(), |_| true) {
            match part {
                Part::Var(var) => vars.push(var),
                Part::Formula(formula) if formula.is_literal() => literals.push(formula),
                Part::Formula(formula) => {
                    if let View::Exists(vars, _) = formula.view() {
                        bound.extend(vars.iter().cloned());
                    }
                }
            }
        }
        literals.sort_by(reading_order);
        let names =
            vars.iter().filter(|var| !bound.contains(*var)).map(|var| free_name(var, scope));
        Translator {
            document: Document { nodes: Vec::new(), names: names.collect(), scope },
            connectives,
            literal_ranks: literals.into_iter().zip((0..).step_by(2)).collect(),
            ranks: Map::default(),
            bound_names: Map::default(),
            suffixes: Map::default(),
            done: Map::default(),
            contexts: 0,
            repeated_factors: 0,
            context: 0,
        }
    }

    pub fn term(&mut self, term: &Term, sort: &Sort) -> Result<Id, Cause> {
        let mut tasks: Vec<_> = items(term, sort).into_iter().map(|i| Task::Start(i, 0)).collect();
        let mut repeated = 0;
        while let Some(task) = tasks.pop() {
            match task {
                Task::Start(item, context) => self.start(item, context, &mut tasks)?,
                Task::Finish(item, context, inner) => {
                    self.context = inner;
                    let id = match &item {
                        Item::Formula(formula) => self.formula(formula),
                        Item::Var(var, as_real) => self.var(var, *as_real)?,
                    };
                    self.done.insert((item, context), id);
                    repeated += usize::from(context > 0);
                }
            }
            if repeated > limits::REPEATED_SUBTERMS {
                let most = limits::REPEATED_SUBTERMS;
                return Err(Cause::Limit(format!("a reply may repeat {most} quantified subterms")));
            }
        }
        self.context = 0;
        let root = self.known_term(term, sort);
        if self.repeated_factors > limits::REPEATED_FACTORS {
            let most = limits::REPEATED_FACTORS;
            return Err(Cause::Limit(format!("the powers in a reply may have {most} factors")));
        }
        Ok(root)
    }

    fn start(&mut self, item: Item, context: Context, tasks: &mut Vec<Task>) -> Result<(), Cause> {
        if self.done.contains_key(&(item.clone(), context)) {
            return Ok(());
        }
        let mut inner = context;
        if let Item::Formula(formula) = &item {
            if let Some(opposite) = self.usable_opposite(formula, context) {
                let id = self.negation(opposite);
                self.done.insert((item, context), id);
                return Ok(());
            }
            if let View::Exists(vars, _) | View::Forall(vars, _) = formula.view()
                && self.name_binders(vars)?
            {
                self.contexts += 1;
                inner = self.contexts;
            }
        }
        let children = self.children(&item);
        tasks.push(Task::Finish(item, context, inner));
        tasks.extend(children.into_iter().rev().map(|child| Task::Start(child, inner)));
        Ok(())
    }

    /// A comparison or quantifier that occurs with both signs is written one way, once under `not`.
    fn usable_opposite(&self, formula: &Formula, context: Context) -> Option<Id> {
        let usable = match formula.view() {
            View::Atom(_, relation) => relation != Relation::Eq,
            View::Exists(..) | View::Forall(..) => self.connectives == Connectives::Any,
            _ => false,
        };
        self.done.get(&(Item::Formula(!formula), context)).copied().filter(|_| usable)
    }

    /// Gives each symbol a name of its own, and says whether any had one already.
    fn name_binders(&mut self, vars: &[Var]) -> Result<bool, Cause> {
        let mut seen_before = false;
        for var in vars {
            if self.bound_names.contains_key(var) {
                seen_before = true;
                continue;
            }
            if !self.document.scope.can_name(var.sort()) {
                return Err(lost_sort(var.sort()));
            }
            let base = &*writable(own_name(var));
            let mut name = base.to_string();
            while self.document.is_taken(&name)
                || Operator::is_fixed(&name)
                || crate::theories::with_function(&name).is_some()
            {
                let suffix = self.suffixes.entry_ref(base).or_default();
                *suffix += 1;
                name = format!("{base}!{suffix}");
            }
            self.document.names.insert(name.clone());
            self.bound_names.insert(var.clone(), name);
        }
        Ok(seen_before)
    }

    fn operands(&self, formula: &Formula, junction: Junction) -> Vec<Operand> {
        match self.connectives {
            Connectives::Any => fold(formula, junction),
            Connectives::NegationNormal => formula.children().map(Operand::Plain).collect(),
        }
    }

    fn children(&self, item: &Item) -> Vec<Item> {
        match item {
            Item::Formula(formula) => match formula.view() {
                View::Constant(_) => Vec::new(),
                View::Boolean(var, false) if self.opposite_head(var).is_some() => {
                    self.children(&Item::Var(var.clone(), false))
                }
                View::Boolean(_, false) | View::Atom(_, Relation::Ne) => {
                    vec![Item::Formula(!formula)]
                }
                View::Boolean(var, true) => vec![Item::Var(var.clone(), false)],
                View::Atom(poly, _) => poly_items(poly, !poly.is_integral()),
                View::Junction(junction) => {
                    let operands = self.operands(formula, junction);
                    operands
                        .iter()
                        .flat_map(Operand::formulas)
                        .cloned()
                        .map(Item::Formula)
                        .collect()
                }
                View::Exists(_, body) | View::Forall(_, body) => vec![Item::Formula(body)],
            },
            Item::Var(var, as_real) => {
                let (_, arguments) = application(var, *as_real);
                arguments.iter().flat_map(|(term, sort)| items(term, sort)).collect()
            }
        }
    }

    /// A theory's own name for the negation of a predicate, unless the script has taken it.
    fn opposite_head(&self, predicate: &Var) -> Option<&'static str> {
        let Definition::Apply(Function::Theory(operator), _) = predicate.definition() else {
            return None;
        };
        operator.opposite().filter(|head| self.document.scope.meaning(head).is_none())
    }

    fn known(&self, item: Item) -> Id {
        self.done[&(item, self.context)]
    }

    fn known_formula(&self, formula: &Formula) -> Id {
        self.known(Item::Formula(formula.clone()))
    }

    fn known_term(&mut self, term: &Term, sort: &Sort) -> Id {
        match term {
            Term::Bool(formula) => self.known_formula(formula),
            Term::Number(poly) => {
                let terms = poly.terms().iter().map(|(monomial, value)| (monomial, value.clone()));
                self.sum(&terms.collect::<Side>(), *sort == Sort::Real)
            }
            Term::Element(var) => self.known(Item::Var(var.clone(), false)),
        }
    }

    fn rank(&self, id: Id) -> usize {
        self.ranks.get(&id).copied().unwrap_or(usize::MAX)
    }

    fn connect(&mut self, head: impl Into<Cow<'static, str>>, parts: Vec<Id>, role: Role) -> Id {
        let rank = parts.iter().map(|&part| self.rank(part)).min().unwrap_or(usize::MAX);
        let id = self.document.add(head, parts, role);
        self.ranks.insert(id, rank);
        id
    }

    fn negation(&mut self, id: Id) -> Id {
        let is_literal = self.document.nodes[id].role == Role::Literal;
        let negation =
            self.document.add("not", [id], if is_literal { Role::Literal } else { Role::Plain });
        self.ranks.insert(negation, self.rank(id) | 1);
        negation
    }

    fn formula(&mut self, formula: &Formula) -> Id {
        let literal = match formula.view() {
            View::Constant(value) => return self.connect(value.to_string(), vec![], Role::Literal),
            View::Boolean(var, false) if self.opposite_head(var).is_some() => {
                let arguments = application(var, false).1;
                let parts: Vec<_> =
                    arguments.iter().map(|(t, sort)| self.known_term(t, sort)).collect();
                self.document.add(self.opposite_head(var).expect("it has one"), parts, Role::Plain)
            }
            View::Boolean(_, false) | View::Atom(_, Relation::Ne) => {
                return self.negation(self.known_formula(&!formula));
            }
            View::Junction(junction) => return self.junction(formula, junction),
            View::Exists(vars, body) => return self.quantifier("exists", vars, &body),
            View::Forall(vars, body) => return self.quantifier("forall", vars, &body),
            View::Boolean(var, true) => self.known(Item::Var(var.clone(), false)),
            View::Atom(poly, relation) => {
                let (left, relation, right) = sides(poly, relation);
                let sides = [left, right].map(|side| self.sum(&side, !poly.is_integral()));
                self.document.add(relation_name(relation), sides, Role::Plain)
            }
        };
        self.document.nodes[literal].role = Role::Literal;
        self.ranks.insert(literal, self.literal_ranks[&formula.unsigned()]);
        literal
    }

    fn junction(&mut self, formula: &Formula, junction: Junction) -> Id {
        let mut parts = Vec::new();
        for operand in self.operands(formula, junction) {
            let mut inner: Vec<_> =
                operand.formulas().iter().map(|f| self.known_formula(f)).collect();
            parts.push(match operand {
                Operand::Plain(_) => inner[0],
                Operand::Ite(_) => self.connect("ite", inner, Role::Plain),
                Operand::Iff(..) => {
                    self.sort(&mut inner);
                    self.connect("=", inner, Role::Plain)
                }
            });
        }
        if let [only] = parts[..] {
            return only;
        }
        self.sort(&mut parts);
        self.connect(if junction == Junction::And { "and" } else { "or" }, parts, Role::Junction)
    }

    /// Literals first, and the rest by the literals in them.
    fn sort(&self, parts: &mut [Id]) {
        parts.sort_by_cached_key(|&id| {
            let node = &self.document.nodes[id];
            let inner = node.children.iter().filter(|_| node.role != Role::Literal).take(8);
            let inner: Vec<_> = inner.map(|&child| self.rank(child)).collect();
            (node.role != Role::Literal, self.rank(id), inner)
        });
    }

    fn quantifier(&mut self, word: &str, vars: &[Var], body: &Formula) -> Id {
        let pair = |var: &Var| format!("({} {})", Symbol(&self.bound_names[var]), var.sort());
        let head = format!("{word} ({})", vars.iter().map(pair).collect::<Vec<_>>().join(" "));
        self.connect(head, vec![self.known_formula(body)], Role::Binder)
    }

    fn var(&mut self, var: &Var, as_real: bool) -> Result<Id, Cause> {
        if let Some(literal) = var.as_literal() {
            let text = super::value(literal, var.sort(), &Default::default(), None);
            return Ok(self.document.add(text, [], Role::Plain));
        }
        let (head, arguments) = application(var, as_real);
        let children: Vec<_> = arguments.iter().map(|(t, sort)| self.known_term(t, sort)).collect();
        let scope = self.document.scope;
        let head = match head {
            Some(head) => Cow::Borrowed(head),
            None => Cow::Owned(operator_name(var, scope).unwrap_or_else(|| {
                let bound = self.bound_names.get(var).cloned();
                Ok(Symbol(&bound.unwrap_or_else(|| free_name(var, scope))).to_string())
            })?),
        };
        Ok(self.document.add(head, children, Role::Plain))
    }

    fn sum(&mut self, terms: &[(&Monomial, Rat)], real: bool) -> Id {
        if is_plain(terms, real) {
            let mut text = String::new();
            push_sum(&mut text, terms, real, |text, var| {
                text.push_str(&self.document.nodes[self.known(Item::Var(var.clone(), false))].head);
            });
            return self.document.add(text, [], Role::Plain);
        }
        let products: Vec<_> = terms.iter().map(|(m, c)| self.product(m, c, real)).collect();
        match products[..] {
            [only] => only,
            _ => self.document.add("+", products, Role::Plain),
        }
    }

    fn product(&mut self, monomial: &Monomial, coefficient: &Rat, real: bool) -> Id {
        let mut factors = Vec::new();
        let is_unit = !monomial.is_one() && coefficient.abs() == Rat::ONE;
        if !is_unit {
            factors.push(self.document.add(number(coefficient, real), [], Role::Plain));
        }
        for (var, exponent) in monomial.powers() {
            let factor = self.known(Item::Var(var.clone(), real && var.is_int()));
            self.repeated_factors += *exponent as usize - 1;
            let fits = self.repeated_factors <= limits::REPEATED_FACTORS;
            factors.extend(std::iter::repeat_n(factor, if fits { *exponent as usize } else { 1 }));
        }
        let product = match factors[..] {
            [only] => only,
            _ => self.document.add("*", factors, Role::Plain),
        };
        if is_unit && coefficient.sign().is_lt() {
            return self.document.add("-", [product], Role::Plain);
        }
        product
    }
}
