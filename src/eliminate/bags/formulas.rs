//! The bags of any conjunction of formulas. A message is a few simplified formulas.

use std::sync::Mutex;

use super::program::{self, BagEngine};
use crate::budget::{Budget, Limited};
use crate::eliminate::lists::merge;
use crate::eliminate::plan::{Bag, Block, Plan};
use crate::eliminate::prepare::obstacles::Occurrences;
use crate::formula::{Features, Formula, Var};
use crate::hash::{Map, Set};
use crate::limits;
use crate::nonlinear;
use crate::parallel::lock;
use crate::smt::{self, Effort};
use crate::trace;

/// The projections and simplifications that an earlier turn finished, by input and context, with
/// their fuel.
pub type Finished = Mutex<Map<(Formula, Formula), (Formula, u64)>>;

/// Eliminates variables from a body, in a context, and simplifies.
pub type Projector<'a> =
    &'a (dyn Fn(&[Var], &Formula, &Formula, &Budget) -> Limited<Formula> + Sync);

struct Formulas<'a> {
    message: Projector<'a>,
    block: &'a Block,
    /// Formulas that hold above a bag that has their symbols, each under its first symbol.
    facts: Map<Var, Vec<Conjunct>>,
    is_nonlinear: bool,
}

#[derive(Clone)]
struct Conjunct {
    formula: Formula,
    symbols: Vec<Var>,
}

impl Conjunct {
    fn at(block: &Block, index: usize) -> Conjunct {
        let bound = block.bound[index].iter().map(|&vertex| &block.vars[vertex]);
        let symbols = bound.chain(&block.free[index]).cloned().collect();
        Conjunct { formula: block.conjuncts[index].clone(), symbols }
    }
}

impl From<Formula> for Conjunct {
    fn from(formula: Formula) -> Conjunct {
        Conjunct { symbols: formula.free_symbols(), formula }
    }
}

#[derive(Default)]
struct Message {
    open: Vec<Conjunct>,
    /// Without bound variables, so of no concern to the bags above.
    settled: Vec<Formula>,
}

pub fn eliminate(
    block: &Block,
    plan: &Plan,
    context: &[Formula],
    finished: &Finished,
    budget: &Budget,
) -> Limited<Formula> {
    let is_nonlinear = block.conjuncts.iter().any(|conjunct| conjunct.has(Features::NONLINEAR));
    // What is finished of bags that run side by side depends on the threads' timing.
    let pays_again = is_nonlinear || program::is_parallel(plan, parallel_from(false));
    let message = |vars: &[Var], body: &Formula, context: &Formula, budget: &Budget| {
        let once = |given: Formula, work: &dyn Fn(&Budget) -> Limited<Formula>| {
            let key = (given, context.clone());
            let known = lock(finished).get(&key).cloned();
            if let Some((result, fuel)) = known {
                return budget.spend(if pays_again { fuel } else { 1 }).map(|()| result);
            }
            let (result, fuel) = budget.costed(work)?;
            if budget.is_metered() {
                lock(finished).insert(key, (result.clone(), fuel));
            }
            Ok(result)
        };
        let given = Formula::exists(vars.to_vec(), body.clone());
        let in_products = Occurrences::in_formula(body).nonlinear;
        if vars.iter().any(|var| in_products.contains(var)) {
            return once(given, &|budget| nonlinear::project(vars, body, context, budget));
        }
        let shadow = once(given, &|budget| smt::project(vars, body, context, budget))?;
        once(shadow.clone(), &|budget| smt::simplify(&shadow, context, Effort::Quick, budget))
    };
    eliminate_by(&message, block, plan, context, budget)
}

fn parallel_from(is_nonlinear: bool) -> usize {
    if is_nonlinear { 3 } else { 16 }
}

pub fn eliminate_by(
    message: Projector,
    block: &Block,
    plan: &Plan,
    context: &[Formula],
    budget: &Budget,
) -> Limited<Formula> {
    // A conjunct sits in the first bag that forgets one of its variables, and so above every bag
    // that passes them all on. Linear bags only gain from the simplest ones.
    let is_nonlinear = block.conjuncts.iter().any(|conjunct| conjunct.has(Features::NONLINEAR));
    let sizes = block.bound.iter().zip(&block.free).map(|(bound, free)| (bound.len(), free.len()));
    let is_useful = |sizes: &(usize, usize)| is_nonlinear || matches!(sizes, (0, _) | (1, 0));
    let own = block.conjuncts.iter().zip(sizes).filter(|(_, sizes)| is_useful(sizes));
    let mut facts: Map<Var, Vec<Conjunct>> = Map::default();
    for fact in own.map(|(fact, _)| fact).filter(|fact| fact.is_literal()).chain(context) {
        let fact = Conjunct::from(fact.clone());
        if let Some(first) = fact.symbols.first() {
            facts.entry(first.clone()).or_default().push(fact);
        }
    }
    let root = program::run(plan, &Formulas { message, block, facts, is_nonlinear }, budget)?;
    Ok(root.map_or(Formula::constant(false), |root| Formula::and(root.settled)))
}

impl Formulas<'_> {
    /// Sets aside the conjuncts without bound variables, but for the latest literals on free
    /// variables that the message still has: the bags above can assume those.
    fn settle(&self, message: &mut Message) {
        let is_bound =
            |c: &Conjunct| c.symbols.iter().any(|s| self.block.vertex_of.contains_key(s));
        let free: Vec<_> = message.open.extract_if(.., |conjunct| !is_bound(conjunct)).collect();
        let carried: Set<_> = message.open.iter().flat_map(|c| c.symbols.clone()).collect();
        let mut facts = Vec::new();
        for conjunct in free.into_iter().rev() {
            let is_carried =
                !carried.is_empty() && conjunct.symbols.iter().all(|s| carried.contains(s));
            if is_carried
                && conjunct.formula.is_literal()
                && facts.len() < limits::CARRIED_FACTS.get()
            {
                facts.push(conjunct);
            } else {
                message.settled.push(conjunct.formula);
            }
        }
        message.open.extend(facts.into_iter().rev());
    }

    /// Eliminates `vars` from the `active` conjuncts. The `passive` ones go up unchanged, so they
    /// may be assumed.
    fn project(
        &self,
        vars: &[Var],
        active: Vec<Conjunct>,
        passive: &[Conjunct],
        budget: &Budget,
    ) -> Limited<Formula> {
        let mut staying: Vec<_> = active.iter().flat_map(|conjunct| &conjunct.symbols).collect();
        staying.sort_unstable();
        staying.dedup();
        staying.retain(|symbol| !vars.contains(symbol));
        let facts = staying.iter().filter_map(|&symbol| self.facts.get(symbol)).flatten();
        let applies =
            |fact: &&Conjunct| fact.symbols.iter().all(|s| staying.binary_search(&s).is_ok());
        let context = Formula::and(facts.chain(passive).filter(applies).map(|c| c.formula.clone()));
        let body = Formula::and(active.iter().map(|conjunct| conjunct.formula.clone()));
        let start = || format!("bag: forgets {vars:?}, size {}", smt::size(&body));
        let end = |sent: &Limited<(Formula, u64)>| match sent {
            Ok((message, fuel)) => format!("bag: sends size {}, fuel {fuel}", smt::size(message)),
            Err(_) => "bag: unfinished".into(),
        };
        let sent = trace::span(
            start,
            || budget.costed(|b| (self.message)(vars, &body, &context, b)),
            end,
        )?;
        debug_assert!(!sent.0.mentions(vars), "a message lacks what its bag forgets");
        Ok(sent.0)
    }
}

impl BagEngine for Formulas<'_> {
    type Message = Message;

    fn visit(
        &self,
        bag: &Bag,
        children: Vec<Message>,
        budget: &Budget,
    ) -> Limited<Option<Message>> {
        let mut message = Message::default();
        for child in children {
            merge(&mut message.open, child.open);
            merge(&mut message.settled, child.settled);
        }
        let vars: Vec<_> = bag.forgotten.iter().map(|&v| self.block.vars[v].clone()).collect();
        message.open.extend(bag.conjuncts.iter().map(|&index| Conjunct::at(self.block, index)));
        let is_active = |conjunct: &mut Conjunct| conjunct.symbols.iter().any(|s| vars.contains(s));
        let active: Vec<_> = message.open.extract_if(.., is_active).collect();
        if !active.is_empty() {
            let projection = self.project(&vars, active, &message.open, budget)?;
            message.open.extend(projection.conjuncts().into_iter().map(Conjunct::from));
        }
        if message.open.iter().any(|conjunct| conjunct.formula.is_false()) {
            return Ok(None);
        }
        self.settle(&mut message);
        Ok(Some(message))
    }

    fn atoms(message: &Message) -> usize {
        let open = message.open.iter().map(|conjunct| &conjunct.formula);
        Formula::and(open.chain(&message.settled).cloned()).atoms().len()
    }

    fn parallel_from(&self) -> usize {
        parallel_from(self.is_nonlinear)
    }
}
