//! A graph of S-expressions, and its text. What is used twice and is not small gets a `let`.
//!
//! A `let` goes just inside the innermost quantifier that encloses all of its uses. Each bound name
//! has one binder here, so the variables of the shared term are in scope there.

use std::borrow::Cow;

use smallvec::SmallVec;

use super::regions::Regions;
use crate::hash::{Map, Set};
use crate::smtlib::Scope;

pub type Id = usize;

/// The most words in a shared term that is repeated rather than named.
const SMALL_TERM: usize = 12;
/// Clients look for comparisons, so only a very long one is named.
const SMALL_LITERAL: usize = 200;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Plain,
    Literal,
    /// `and` or `or`: an operand with the same head needs no parentheses of its own.
    Junction,
    Binder,
}

/// `head` alone, or `(head children...)`. Children are older than their parents.
pub struct Node {
    pub head: Cow<'static, str>,
    pub children: SmallVec<[Id; 2]>,
    pub role: Role,
}

pub struct Document<'a> {
    pub nodes: Vec<Node>,
    /// The names in the text, so far.
    pub names: Set<String>,
    pub scope: &'a Scope,
}

/// Where one term uses a node, and how it writes it.
#[derive(Clone, Default)]
struct Usage {
    uses: usize,
    region: usize,
    /// Words, with a named term counted as one.
    words: usize,
    /// The longest chain of `let`s that it depends on.
    level: usize,
    name: Option<String>,
}

/// How one term is written.
struct Plan {
    usage: Map<Id, Usage>,
    /// For a quantifier, or `None` for the whole term: the nodes named just inside it, in order.
    lets: Map<Option<Id>, Vec<Id>>,
}

enum Step<'a> {
    Text(&'a str),
    /// A node, or its name if it has one.
    Use(Id),
    Spell(Id),
}

impl Document<'_> {
    pub fn add(
        &mut self,
        head: impl Into<Cow<'static, str>>,
        children: impl IntoIterator<Item = Id>,
        role: Role,
    ) -> Id {
        self.nodes.push(Node { head: head.into(), children: children.into_iter().collect(), role });
        self.nodes.len() - 1
    }

    pub fn is_taken(&self, name: &str) -> bool {
        self.names.contains(name) || self.scope.meaning(name).is_some()
    }

    /// Nodes and edges.
    pub fn size(&self) -> usize {
        self.nodes.iter().map(|node| 1 + node.children.len()).sum()
    }

    pub fn conjuncts(&self, root: Id) -> Vec<Id> {
        let (mut conjuncts, mut pending, mut seen) = (Vec::new(), vec![root], Set::default());
        while let Some(id) = pending.pop() {
            let node = &self.nodes[id];
            if !seen.insert(id) {
                continue;
            } else if node.role == Role::Junction && node.head == "and" {
                pending.extend(node.children.iter().rev());
            } else {
                conjuncts.push(id);
            }
        }
        conjuncts
    }

    /// The text of a node, and the number of nodes below it.
    pub fn write(&self, root: Id) -> (String, usize) {
        let plan = self.plan(root);
        let (mut text, mut steps) = (String::new(), Vec::new());
        plan.enclose(None, root, &mut steps);
        while let Some(step) = steps.pop() {
            match step {
                Step::Text(piece) => text.push_str(piece),
                Step::Use(id) => match plan.name(id) {
                    Some(name) => text.push_str(name),
                    None => steps.push(Step::Spell(id)),
                },
                Step::Spell(id) if self.nodes[id].children.is_empty() => {
                    text.push_str(&self.nodes[id].head);
                }
                Step::Spell(id) => {
                    text.push('(');
                    text.push_str(&self.nodes[id].head);
                    steps.push(Step::Text(")"));
                    self.schedule_children(id, &plan, &mut steps);
                }
            }
        }
        (text, plan.usage.len())
    }

    fn schedule_children<'p>(&self, id: Id, plan: &'p Plan, steps: &mut Vec<Step<'p>>) {
        let node = &self.nodes[id];
        if node.role == Role::Binder {
            plan.enclose(Some(id), node.children[0], steps);
            steps.push(Step::Text(" "));
            return;
        }
        let mut pending = node.children.clone();
        while let Some(child) = pending.pop() {
            let inner = &self.nodes[child];
            let merges = inner.role == Role::Junction && inner.head == node.head;
            if merges && plan.name(child).is_none() {
                pending.extend_from_slice(&inner.children);
            } else {
                steps.extend([Step::Use(child), Step::Text(" ")]);
            }
        }
    }

    fn plan(&self, root: Id) -> Plan {
        let (mut usage, order) = self.count_uses(root);
        let mut regions = Regions::default();
        let mut owners = vec![None];
        let mut placed = Set::default();
        for &id in order.iter().rev() {
            let mut region = usage[&id].region;
            if self.nodes[id].role == Role::Binder {
                region = regions.add(region);
                owners.push(Some(id));
            }
            for child in &self.nodes[id].children {
                if let Some(entry) = usage.get_mut(child) {
                    let first = entry.uses == 1 || placed.insert(*child);
                    entry.region =
                        if first { region } else { regions.common(entry.region, region) };
                }
            }
        }
        let mut names = (1..).map(|n| format!("a!{n}")).filter(|name| !self.is_taken(name));
        let mut lets: Map<_, Vec<_>> = Map::default();
        for id in order {
            let mut own = Usage { words: 1, ..usage[&id].clone() };
            for child in &self.nodes[id].children {
                let leaf_words = || self.nodes[*child].head.split(' ').count();
                let child = usage.get(child);
                own.words += child.map_or_else(leaf_words, |child| child.words);
                own.level = own.level.max(child.map_or(0, |child| child.level));
            }
            let role = self.nodes[id].role;
            let small = if role == Role::Literal { SMALL_LITERAL } else { SMALL_TERM };
            if own.uses > 1 && (own.words > small || role == Role::Binder) {
                own = Usage { words: 1, level: own.level + 1, name: names.next(), ..own };
                lets.entry(owners[own.region]).or_default().push(id);
            }
            usage.insert(id, own);
        }
        lets.values_mut().for_each(|ids| ids.sort_by_key(|id| usage[id].level));
        Plan { usage, lets }
    }

    /// The lists at and below `root`, oldest first.
    fn count_uses(&self, root: Id) -> (Map<Id, Usage>, Vec<Id>) {
        let (mut usage, mut order, mut pending) = (Map::<_, Usage>::default(), vec![], vec![root]);
        while let Some(id) = pending.pop() {
            let children = &self.nodes[id].children;
            if !children.is_empty() {
                let entry = usage.entry(id).or_default();
                entry.uses += 1;
                if entry.uses == 1 {
                    order.push(id);
                    pending.extend_from_slice(children);
                }
            }
        }
        order.sort_unstable();
        (usage, order)
    }
}

impl Plan {
    fn name(&self, id: Id) -> Option<&str> {
        if self.lets.is_empty() { None } else { self.usage.get(&id)?.name.as_deref() }
    }

    /// Schedules `body` inside the `let`s of `owner`. Those of one level share a `let`.
    fn enclose<'p>(&'p self, owner: Option<Id>, body: Id, steps: &mut Vec<Step<'p>>) {
        let named = self.lets.get(&owner).map_or(&[][..], Vec::as_slice);
        let groups = || named.chunk_by(|a, b| self.usage[a].level == self.usage[b].level);
        steps.extend(groups().map(|_| Step::Text(")")));
        steps.push(Step::Use(body));
        for group in groups().rev() {
            let mut after = ")) ";
            for &id in group.iter().rev() {
                let (text, spell) = (Step::Text, Step::Spell(id));
                steps.extend([text(after), spell, text(" "), Step::Use(id), text("(")]);
                after = ") ";
            }
            steps.push(Step::Text("(let ("));
        }
    }
}
