//! The declarations, definitions and assertions in force, as they were written.

use std::sync::Arc;

use crate::smtlib::Tree;

pub(super) struct Entry {
    pub command: Arc<Tree>,
    /// An assertion that was taken back can still have given a name.
    pub is_asserted: bool,
    depth: u64,
}

#[derive(Default)]
pub struct History(pub(super) Vec<Entry>);

impl History {
    /// Notes a command that succeeded, and left the stack at `depth`.
    pub fn note(&mut self, command: &Arc<Tree>, depth: u64, has_global_declarations: bool) {
        let name = command.root().items()[0].as_symbol().unwrap_or_default();
        let is_asserted = matches!(name, "assert" | "assert-not");
        match name {
            "reset" => self.0.clear(),
            "reset-assertions" => self.0.iter_mut().for_each(|entry| entry.is_asserted = false),
            "pop" if has_global_declarations => {
                for entry in self.0.iter_mut().rev().take_while(|entry| entry.depth > depth) {
                    (entry.is_asserted, entry.depth) = (false, depth);
                }
            }
            "pop" => self.0.truncate(self.0.partition_point(|entry| entry.depth <= depth)),
            _ if is_asserted || name.starts_with("declare-") || name.starts_with("define-") => {
                self.0.push(Entry { command: command.clone(), is_asserted, depth });
            }
            _ => {}
        }
    }
}
