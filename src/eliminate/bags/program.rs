//! The dynamic program over bags: Algorithm 1 of Wu et al., "Quantifier Elimination Meets
//! Treewidth" (TACAS 2026), for any engine.
//!
//! Each bag joins its own conjuncts with its children's messages, forgets its variables, and sends
//! one message up. Whoever finishes a bag's last child goes on to that bag, so independent subtrees
//! run in parallel and nothing recurses.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crate::budget::{Budget, Limited};
use crate::eliminate::plan::{Bag, Plan};
use crate::eliminate::trace::Progress;
use crate::hash::Set;
use crate::parallel::lock;
use crate::stats::Counter;

pub trait BagEngine: Sync {
    type Message: Send;

    /// The message of `bag`, or `None` if it is false. `children` come in the plan's order.
    fn visit(
        &self,
        bag: &Bag,
        children: Vec<Self::Message>,
        budget: &Budget,
    ) -> Limited<Option<Self::Message>>;

    /// How many atoms a message has. Only a trace asks.
    fn atoms(message: &Self::Message) -> usize;

    /// With fewer bags than this, starting threads costs more than it gains.
    fn parallel_from(&self) -> usize;
}

/// The messages that have reached a bag, each with its sender.
struct Inbox<M> {
    missing: usize,
    messages: Vec<(usize, M)>,
}

struct Run<'a, E: BagEngine> {
    plan: &'a Plan,
    engine: &'a E,
    inboxes: Vec<Mutex<Inbox<E::Message>>>,
    is_refuted: AtomicBool,
    result: Mutex<Option<E::Message>>,
}

/// Whether the plan branches, and has at least `least` bags.
pub fn is_parallel(plan: &Plan, least: usize) -> bool {
    let mut parents = Set::default();
    plan.bags.len() >= least && !plan.bags.iter().all(|bag| parents.insert(bag.parent))
}

/// The root's message, or `None` if the block is false.
pub fn run<E: BagEngine>(plan: &Plan, engine: &E, budget: &Budget) -> Limited<Option<E::Message>> {
    budget.stats().add(Counter::Bags, plan.bags.len());
    let mut missing = vec![0; plan.bags.len()];
    plan.bags.iter().filter_map(|bag| bag.parent).for_each(|parent| missing[parent] += 1);
    let leaves: Vec<_> = (0..missing.len()).filter(|&bag| missing[bag] == 0).collect();
    let inbox = |missing| Mutex::new(Inbox { missing, messages: Vec::new() });
    let inboxes = missing.into_iter().map(inbox).collect();
    let run = Run { plan, engine, inboxes, is_refuted: false.into(), result: Mutex::new(None) };
    if is_parallel(plan, engine.parallel_from()) {
        // Under a meter, the fuel spent must not depend on which thread finds a false bag first.
        let may_stop_early = !budget.is_metered();
        budget.try_map(leaves, |leaf| run.climb(leaf, may_stop_early, budget))?;
    } else {
        leaves.iter().try_for_each(|&leaf| run.climb(leaf, true, budget))?;
    }
    Ok(lock(&run.result).take())
}

impl<E: BagEngine> Run<'_, E> {
    fn visit(
        &self,
        bag: usize,
        children: Vec<E::Message>,
        budget: &Budget,
    ) -> Limited<Option<E::Message>> {
        let visit = || self.engine.visit(&self.plan.bags[bag], children, budget);
        let Some(trace) = &self.plan.trace else { return visit() };
        trace.measure(bag, visit, |outcome| match outcome {
            Ok(Some(message)) => Progress::Sent(E::atoms(message)),
            Ok(None) => Progress::Refuted,
            Err(_) => Progress::Unfinished,
        })
    }

    /// Visits `bag` and its ancestors, up to the first that still waits for another child.
    fn climb(&self, mut bag: usize, may_stop_early: bool, budget: &Budget) -> Limited<()> {
        while !(may_stop_early && self.is_refuted.load(Relaxed)) {
            let mut children = std::mem::take(&mut lock(&self.inboxes[bag]).messages);
            children.sort_unstable_by_key(|(child, _)| *child);
            let children = children.into_iter().map(|(_, message)| message).collect();
            let Some(message) = self.visit(bag, children, budget)? else {
                self.is_refuted.store(true, Relaxed);
                break;
            };
            budget.stats().add(Counter::BagsDone, 1);
            let Some(parent) = self.plan.bags[bag].parent else {
                *lock(&self.result) = Some(message);
                break;
            };
            let mut inbox = lock(&self.inboxes[parent]);
            inbox.messages.push((bag, message));
            inbox.missing -= 1;
            if inbox.missing > 0 {
                break;
            }
            bag = parent;
        }
        Ok(())
    }
}
