//! The nodes of S-expressions in flat arrays, so that depth costs no stack.

use std::hash::BuildHasher;

use hashbrown::hash_table::{Entry, HashTable};
use rustc_hash::FxBuildHasher;

use crate::algebra::Rat;

#[derive(Clone, Copy)]
pub enum Node {
    /// Its descendants are the nodes just before it.
    List {
        descendants: u32,
    },
    SmallNumeral(u32),
    /// These two index [`Arena::numbers`].
    Numeral(u32),
    Decimal(u32),
    /// These three index [`Arena::words`].
    Symbol(u32),
    Keyword(u32),
    String(u32),
    BitVector,
}

#[derive(Default)]
pub struct Arena {
    /// In postorder.
    pub nodes: Vec<Node>,
    pub numbers: Vec<Rat>,
    pub words: Words,
}

impl Arena {
    /// The first node of the subtree that ends at `id`.
    pub fn first_of(&self, id: u32) -> u32 {
        match self.nodes[id as usize] {
            Node::List { descendants } => id - descendants,
            _ => id,
        }
    }

    pub fn append(&mut self, mut other: Arena) {
        let words = (0..other.words.count()).map(|word| self.words.intern(other.words.get(word)));
        let (words, numbers) = (words.collect::<Vec<_>>(), self.numbers.len() as u32);
        self.numbers.append(&mut other.numbers);
        self.nodes.extend(other.nodes.into_iter().map(|mut node| {
            match &mut node {
                Node::Numeral(index) | Node::Decimal(index) => *index += numbers,
                Node::Symbol(index) | Node::Keyword(index) | Node::String(index) => {
                    *index = words[*index as usize];
                }
                Node::List { .. } | Node::SmallNumeral(_) | Node::BitVector => {}
            }
            node
        }));
    }
}

/// Distinct strings, end to end, numbered in the order of their arrival.
#[derive(Default)]
pub struct Words {
    text: String,
    spans: Vec<(u32, u32)>,
    indices: HashTable<u32>,
}

impl Words {
    pub fn intern(&mut self, word: &str) -> u32 {
        let Words { text, spans, indices } = self;
        let get = |&index: &u32| spelling(text, spans[index as usize]);
        let hash = |word: &str| FxBuildHasher.hash_one(word);
        match indices.entry(hash(word), |index| get(index) == word, |index| hash(get(index))) {
            Entry::Occupied(entry) => *entry.get(),
            Entry::Vacant(entry) => {
                spans.push((text.len() as u32, (text.len() + word.len()) as u32));
                text.push_str(word);
                *entry.insert(spans.len() as u32 - 1).get()
            }
        }
    }

    pub fn count(&self) -> u32 {
        self.spans.len() as u32
    }

    #[inline]
    pub fn get(&self, index: u32) -> &str {
        spelling(&self.text, self.spans[index as usize])
    }
}

#[inline]
fn spelling(text: &str, (start, end): (u32, u32)) -> &str {
    &text[start as usize..end as usize]
}
