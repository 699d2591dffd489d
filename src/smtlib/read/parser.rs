//! From a frame to its tree. A long command is parsed in stretches, side by side, and the lists that
//! cross from one to another are joined afterwards.

use super::arena::{Arena, Node};
use super::framer::Frame;
use super::grammar::Grammar;
use super::tokens::Layout;
use super::tree::Tree;
use crate::parallel;
use crate::smtlib::Error;

#[derive(Default)]
pub struct Parser(Grammar);

impl Parser {
    pub fn parse(&mut self, frame: Frame) -> Result<Tree, Error> {
        let starts = parallel::slices(&frame.cuts, 1).into_iter().map(|cuts| cuts[0]);
        let ends = starts.clone().skip(1).chain([frame.text.len()]);
        let stretches: Vec<_> = starts.zip(ends).map(|(start, end)| start..end).collect();
        let parts = match &stretches[..] {
            [whole] => vec![self.0.parse(&frame, whole.clone())],
            _ => {
                parallel::map(&stretches, 1, |part| Grammar::default().parse(&frame, part.clone()))
            }
        };
        let mut parts = parts.into_iter();
        let mut whole = parts.next().expect("a frame starts with a cut")?;
        for part in parts {
            append(&mut whole, part?);
        }
        Ok(Tree::new(frame, whole.0, whole.1.offsets))
    }
}

fn append((arena, layout): &mut (Arena, Layout), (more, next): (Arena, Layout)) {
    let earlier = arena.nodes.len();
    arena.append(more);
    layout.offsets.extend(next.offsets);
    for node in next.closing.into_iter().map(|node| earlier + node) {
        let list = layout.open.pop().expect("a frame is balanced");
        arena.nodes[node] = Node::List { descendants: (node - list.first) as u32 };
        layout.offsets[node] = list.offset;
    }
    for mut list in next.open {
        list.first += earlier;
        layout.open.push(list);
    }
}
