//! The user's terms as a shared graph of their own words. Nothing here knows what an operator means.

use crate::formula::Sort;
use crate::hash::Map;

/// A node's children have lower ones.
pub type Id = usize;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Node {
    /// A symbol, a literal or an indexed name, as text.
    Word(String),
    /// By its place in [`Graph::variables`].
    Variable(usize),
    /// The function comes first.
    List(Vec<Id>),
    Quantifier {
        is_universal: bool,
        variables: Vec<usize>,
        body: Id,
    },
    /// A term that cannot be unfolded, and why.
    Refused(String),
}

#[derive(Default)]
pub struct Graph {
    pub nodes: Vec<Node>,
    /// One for each binder, with the name that it was given.
    pub variables: Vec<(String, Sort)>,
    ids: Map<Node, Id>,
}

impl Node {
    pub fn children(&self) -> &[Id] {
        match self {
            Node::List(items) => items,
            Node::Quantifier { body, .. } => std::slice::from_ref(body),
            _ => &[],
        }
    }
}

impl Graph {
    pub fn add(&mut self, node: Node) -> Id {
        *self.ids.entry(node).or_insert_with_key(|node| {
            self.nodes.push(node.clone());
            self.nodes.len() - 1
        })
    }

    pub fn has_word(&self, word: String) -> bool {
        self.ids.contains_key(&Node::Word(word))
    }

    pub fn apply(&mut self, function: &str, arguments: &[Id]) -> Id {
        let head = self.add(Node::Word(function.into()));
        self.add(Node::List([&[head], arguments].concat()))
    }

    pub fn conjunction(&mut self, parts: &[Id]) -> Id {
        match parts {
            [] => self.add(Node::Word("true".into())),
            [only] => *only,
            _ => self.apply("and", parts),
        }
    }

    /// The function and the arguments of an application.
    pub fn application(&self, id: Id) -> Option<(&str, &[Id])> {
        let Node::List(items) = &self.nodes[id] else { return None };
        let Node::Word(function) = &self.nodes[items[0]] else { return None };
        Some((function, &items[1..]))
    }

    /// For each node, how often it is one of `roots` or a child of a node below them.
    pub fn count_uses(&self, roots: impl IntoIterator<Item = Id>) -> Vec<usize> {
        let mut uses = vec![0; self.nodes.len()];
        roots.into_iter().for_each(|root| uses[root] += 1);
        for (id, node) in self.nodes.iter().enumerate().rev() {
            if uses[id] > 0 {
                node.children().iter().for_each(|&child| uses[child] += 1);
            }
        }
        uses
    }

    /// The text of a node, with each that has a name in its place. Every variable has one, and a
    /// quantifier without one is written as its body.
    pub fn text(&self, root: Id, names: &Map<Id, String>) -> String {
        let (mut text, mut pending) = (String::new(), vec![Ok(root)]);
        while let Some(next) = pending.pop() {
            match next.map(|id| (names.get(&id), &self.nodes[id])) {
                Err(punctuation) => text.push(punctuation),
                Ok((Some(word), _) | (_, Node::Word(word))) => text.push_str(word),
                Ok((_, Node::Quantifier { body, .. })) => pending.push(Ok(*body)),
                Ok((_, Node::List(items))) => {
                    text.push('(');
                    pending.push(Err(')'));
                    pending.extend(items.iter().rev().flat_map(|&item| [Ok(item), Err(' ')]));
                    pending.pop();
                }
                Ok((_, Node::Variable(_) | Node::Refused(_))) => unreachable!("it has no text"),
            }
        }
        text
    }
}
