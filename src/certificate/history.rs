//! The declarations, definitions and assertions in force, as they were written.

use std::sync::Arc;

use crate::smtlib::{Expr, Tree};

pub(super) struct Entry {
    pub command: Arc<Tree>,
    /// A term that is not asserted, or no longer, can still have given a name.
    pub is_asserted: bool,
    depth: u64,
}

#[derive(Default)]
pub struct History(pub(super) Vec<Entry>);

/// The terms of a command that introduces no symbol, but keeps the names that they give.
pub(super) fn terms(command: Expr<'_>) -> Vec<Expr<'_>> {
    let items = command.items();
    match items[0].as_symbol().unwrap_or_default() {
        "assert" | "assert-not" | "assert-soft" | "maximize" | "minimize" => vec![items[1]],
        "check-sat" => items[1..].to_vec(),
        "check-sat-assuming" => items[1].items().to_vec(),
        _ => Vec::new(),
    }
}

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
            _ if !terms(command.root()).is_empty()
                || name.starts_with("declare-")
                || name.starts_with("define-") =>
            {
                self.0.push(Entry { command: command.clone(), is_asserted, depth });
            }
            _ => {}
        }
    }
}
