//! The bags of a conjunction of linear constraints. A message is a system of rows.

use super::program::{self, BagEngine};
use crate::budget::{Budget, Limited};
use crate::eliminate::lists::merge;
use crate::eliminate::minimize::Draft;
use crate::eliminate::plan::{Bag, Block, Plan};
use crate::formula::{Features, Formula, Poly};
use crate::limits;
use crate::linear::{self, Columns, Schedule, System};

/// Whether the real projection is the answer: the conjuncts with bound variables are constraints,
/// and those variables are plain reals, or integers under bounds on differences.
pub fn applies(block: &Block) -> bool {
    let has_integers = block.vars.iter().any(|var| var.is_int());
    let mut active = block.conjuncts.iter().zip(&block.bound).filter(|(_, b)| !b.is_empty());
    active.all(|(conjunct, _)| match conjunct.as_atom() {
        Some((poly, _)) if linear::is_constraint(conjunct) => {
            if has_integers {
                linear::is_difference(conjunct)
            } else {
                !conjunct.has(Features::COMPOUND | Features::NONLINEAR)
                    || is_plainly_linear(poly, block)
            }
        }
        _ => false,
    })
}

fn is_plainly_linear(poly: &Poly, block: &Block) -> bool {
    poly.variable_terms().iter().all(|(monomial, _)| {
        let mut symbols = monomial.powers().iter().flat_map(|(var, _)| var.symbols());
        monomial.as_var().is_some_and(|var| var.is_symbol())
            || !symbols.any(|symbol| block.vertex_of.contains_key(&symbol))
    })
}

struct Polyhedra<'a> {
    block: &'a Block,
    columns: Columns,
    /// By column number.
    vertex_at: Vec<Option<usize>>,
    schedule: Schedule,
}

struct Message {
    system: System,
    /// Column numbers that a bag below left for later.
    postponed: Vec<u32>,
    /// Rows over free variables only, which would widen the bags above for nothing.
    settled: Vec<System>,
    order: Vec<u32>,
}

/// The result, and the vertices in the order in which they went.
pub fn eliminate(block: &Block, plan: &Plan, budget: &Budget) -> Limited<(Draft, Vec<usize>)> {
    let columns = Columns::of(&block.conjuncts);
    let vertex = |n| block.vertex_of.get(columns.monomial(n).as_var()?).copied();
    let vertex_at: Vec<_> = (0..columns.len() as u32).map(vertex).collect();
    let parameters = vertex_at.iter().filter(|vertex| vertex.is_none()).count();
    let is_wide = parameters >= limits::MANY_PARAMETERS.get()
        && columns.len() <= limits::DENSE_COLUMNS.get().min(3 * parameters);
    let schedule = match (plan.is_flexible, is_wide) {
        (false, _) => Schedule::AsGiven,
        (true, false) => Schedule::Greedy,
        (true, true) => Schedule::OnlyShrinking,
    };
    let engine = Polyhedra { block, columns, vertex_at, schedule };
    let Some(root) = program::run(plan, &engine, budget)? else {
        return Ok((Draft { formula: Formula::constant(false), is_minimal: true }, plan.order()));
    };
    let others = block.conjuncts.iter().filter(|conjunct| !linear::is_constraint(conjunct));
    let mut conjuncts: Vec<_> = others.cloned().collect();
    let is_alone = conjuncts.is_empty() && root.settled.is_empty() && root.system.is_minimal();
    let systems = root.settled.iter().chain([&root.system]);
    conjuncts.extend(systems.flat_map(|system| engine.columns.atoms(system)));
    let formula = Formula::and(conjuncts);
    let is_real = !formula.has(Features::INTEGER | Features::COMPOUND | Features::NONLINEAR);
    let is_minimal = is_alone && (is_real || formula.conjuncts().iter().all(linear::is_difference));
    let order = root.order.iter().filter_map(|&column| engine.vertex_at[column as usize]).collect();
    Ok((Draft { formula, is_minimal }, order))
}

impl Polyhedra<'_> {
    /// Takes out the rows that have a free variable that no bound one is tied to.
    fn settle(&self, system: &mut System) -> System {
        let is_bound: Vec<_> =
            system.columns.iter().map(|&c| self.vertex_at[c as usize].is_some()).collect();
        let mut is_tied = is_bound.clone();
        if system.columns.len() > limits::CARRYING_COLUMNS.get() {
            return system.split_off(|row| !row.support().any(|(column, _)| is_bound[column]));
        }
        if is_tied.contains(&false) {
            for row in system.rows.iter().filter(|row| row.support().any(|(c, _)| is_bound[c])) {
                row.support().for_each(|(column, _)| is_tied[column] = true);
            }
        }
        if !is_tied.contains(&false) {
            return System::new(Vec::new(), Vec::new());
        }
        system.split_off(|row| row.support().any(|(column, _)| !is_tied[column]))
    }
}

impl BagEngine for Polyhedra<'_> {
    type Message = Message;

    fn visit(
        &self,
        bag: &Bag,
        children: Vec<Message>,
        budget: &Budget,
    ) -> Limited<Option<Message>> {
        let (mut systems, mut going, mut settled, mut order) = (vec![], vec![], vec![], vec![]);
        for child in children {
            systems.push(child.system);
            going.extend(child.postponed);
            merge(&mut settled, child.settled);
            merge(&mut order, child.order);
        }
        let own = bag.conjuncts.iter().map(|&index| &self.block.conjuncts[index]);
        let own = own.filter(|conjunct| linear::is_constraint(conjunct));
        let is_root = bag.parent.is_none();
        if is_root && self.columns.len() > limits::DENSE_COLUMNS.get() {
            settled.extend(own.map(|conjunct| self.columns.system([conjunct])));
        } else {
            systems.push(self.columns.system(own));
        }
        if is_root && self.schedule == Schedule::OnlyShrinking {
            systems.append(&mut settled);
        }
        let mut system = System::join(systems);
        let vars = bag.forgotten.iter().map(|&vertex| &self.block.vars[vertex]);
        going.extend(vars.filter_map(|var| self.columns.number_of(var)));
        let schedule = match self.schedule {
            Schedule::OnlyShrinking if is_root => Schedule::Greedy,
            schedule => schedule,
        };
        let gone = system.eliminate(&going, schedule, budget)?;
        if system.is_contradiction() {
            return Ok(None);
        }
        going.retain(|column| !gone.contains(column));
        order.extend(gone);
        if !is_root {
            settled.extend(Some(self.settle(&mut system)).filter(|part| !part.rows.is_empty()));
        } else if let ([_], []) = (&settled[..], &system.rows[..]) {
            system = settled.swap_remove(0);
        }
        Ok(Some(Message { system, postponed: going, settled, order }))
    }

    fn atoms(message: &Message) -> usize {
        message.settled.iter().chain([&message.system]).map(|system| system.rows.len()).sum()
    }

    fn parallel_from(&self) -> usize {
        64
    }
}
