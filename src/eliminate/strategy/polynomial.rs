//! Formulas with products of variables.
//!
//! Bag by bag, each step sees few variables, but has to describe a whole message. Taking all the
//! variables together describes only the answer, and stops at the first witness if there is nothing
//! to describe. So the two take turns, once symmetries have fixed what variables they can.

use super::{Won, prenex};
use crate::budget::{Budget, Limited, Resume, Row};
use crate::eliminate::innermost::Walk;
use crate::eliminate::minimize::Draft;
use crate::eliminate::options::{Engine, Options};
use crate::eliminate::plan::{Block, Plan};
use crate::formula::{Features, Formula, Relation, Var};
use crate::limits::{self, Method, methods};
use crate::nonlinear::{self, Prefix, Prenex, Quantifier};

/// Eliminates from a purified formula in which something is nonlinear.
pub fn eliminate(formula: &Formula, options: &Options, budget: &Budget) -> Limited<Won> {
    eliminate_with(formula, methods::SYMMETRY.is_on(), options, budget)
}

fn eliminate_with(
    formula: &Formula,
    seeks_symmetry: bool,
    options: &Options,
    budget: &Budget,
) -> Limited<Won> {
    let mut walk = Walk::new(formula);
    let mut by_bags = |budget: &Budget| walk.run(options, budget).map(Some);
    let Some((mut prefix, body)) = prenex::pull_out(formula) else {
        return budget.schedule(1, [Row::new(&methods::TREE, true, 1, &mut by_bags)]);
    };
    if options.engine == Engine::Cad {
        for (_, vars) in &mut prefix {
            *vars = lifting_order(std::mem::take(vars), &body, options, budget)?;
        }
        let prenex = Prenex::new(prefix, &body, options.assumption.as_ref());
        return Ok((prenex.decompose(budget)?.into(), &methods::WHOLE));
    }
    let atoms = body.atoms();
    let is_equation = |atom: &&Formula| matches!(atom.as_atom(), Some((_, Relation::Eq)));
    let bound: usize = prefix.iter().map(|(_, vars)| vars.len()).sum();
    // Most variables are then mere names for terms, and a message would have to spell them out.
    let is_construction = bound <= limits::CONSTRUCTION_VARIABLES.get()
        && 2 * atoms.iter().filter(is_equation).count() >= bound;
    let is_free = !options.fixes_method();
    let whole_leads = is_free && is_construction && prefix.len() == 1;
    let prenex = Prenex::new(prefix.clone(), &body, options.assumption.as_ref());
    if is_free
        && formula.free_symbols().is_empty()
        && let Some(answer) =
            budget.attempt(&methods::WITNESS, 2 * limits::CAD_TURN.fuel(), |b| prenex.cover(b))?
    {
        return Ok((answer.into(), &methods::WITNESS));
    }
    if is_free
        && seeks_symmetry
        && let Some(fixed) = without_symmetries(&prefix, &body, budget)?
    {
        return eliminate_with(&fixed, false, options, budget);
    }
    let as_whole = |budget: &Budget| Ok(Some(Draft::from(prenex.eliminate(budget)?)));
    let fuel = limits::POLYNOMIAL_TURN.fuel() / 100 * (100 + atoms.len() as u64);
    let is_question =
        is_free && formula.free_symbols().is_empty() && !formula.has(Features::COMPOUND);
    let search = |budget: &Budget| Ok(prenex.search(budget)?.map(Draft::from));
    let search = Row::new(&methods::POINT_SEARCH, is_question, fuel / 8, search);
    // Intervals and guesses are at their best in a box, or with many variables.
    let bounds = atoms.iter().filter(|atom| atom.free_symbols().len() == 1).count();
    let search_leads = bounds >= 2 * bound || 2 * bound >= limits::GUESSING_VARIABLES.get();
    let (early, late) = if search_leads { (search, None) } else { (None, search) };
    let fuel_if = |leads| if leads { fuel } else { fuel / 4 };
    let mut table = vec![
        Row::new(&methods::TREE, true, fuel_if(!whole_leads), by_bags),
        Row::new(&methods::WHOLE, is_free, fuel_if(whole_leads), as_whole),
    ];
    table.rotate_left(usize::from(whole_leads));
    if is_free {
        let chain = prenex.along_chain(budget)?;
        table.insert(0, chain.and_then(|work| row(&methods::SEPARABLE, 4 * fuel, work)));
        // Its answers are long, so the others have a turn first.
        table.push(
            prenex.by_root_counts().and_then(|work| row(&methods::ROOT_COUNTING, fuel / 4, work)),
        );
    }
    // A bag starts again on each turn, so turns are few.
    budget.schedule(10, [early].into_iter().chain(table).chain([late]))
}

fn row<'a>(
    method: &'static Method,
    fuel: u64,
    mut work: impl Resume<Formula> + 'a,
) -> Option<Row<'a, Draft>> {
    Row::new(method, true, fuel, move |budget: &Budget| Ok(work.resume(budget)?.map(Draft::from)))
}

/// An equivalent with fewer bound variables, if the innermost block has a symmetry.
fn without_symmetries(
    prefix: &Prefix,
    body: &Formula,
    budget: &Budget,
) -> Limited<Option<Formula>> {
    let is_small = |vars: &[Var]| (2..=limits::CONSTRUCTION_VARIABLES.get()).contains(&vars.len());
    let Some((innermost, vars)) = prefix.last().filter(|block| is_small(&block.1)) else {
        return Ok(None);
    };
    let is_universal = *innermost == Quantifier::Forall;
    let fixed = nonlinear::fix_symmetries(vars, &body.clone().negate_if(is_universal), budget)?;
    let quantify = |body: Formula, (quantifier, vars): &(Quantifier, Vec<Var>)| {
        let symbols = body.free_symbols();
        let vars = vars.iter().filter(|var| symbols.contains(var)).cloned().collect();
        match quantifier {
            Quantifier::Exists => Formula::exists(vars, body),
            Quantifier::Forall => Formula::forall(vars, body),
        }
    };
    Ok(fixed.map(|body| prefix.iter().rfold(body.negate_if(is_universal), quantify)))
}

/// A block's variables from the root of its tree down: the reverse of the order of projection.
fn lifting_order(
    vars: Vec<Var>,
    body: &Formula,
    options: &Options,
    budget: &Budget,
) -> Limited<Vec<Var>> {
    let block = Block::new(vars, body.atoms());
    let plan = Plan::new(&block, options, budget)?;
    let order = plan.order();
    budget.stats().record("width", plan.width);
    block.record_order(&order, budget.stats());
    Ok(order.into_iter().rev().map(|var| block.vars[var].clone()).collect())
}
