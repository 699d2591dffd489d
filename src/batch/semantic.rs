//! Proves that two outputs of one script differ only in how they write their formulas.
//!
//! The script runs again with a mark around each command that answers with a formula, which shows
//! where the formulas are in the new output. All text between them must be in the old output too.
//! A second script then repeats the declarations, and asks whether any two formulas can differ.

use super::replies::{arguments, expressions, split_first};
use crate::smtlib::Script;

const MARK: &str = "@tqe-smt-batch-mark";

/// `solve` runs a script, and gives its output unless it met a limit.
pub fn proves_equivalent(
    script: &[u8],
    old: &str,
    new: &str,
    solve: impl Fn(&str) -> Option<String>,
) -> bool {
    let commands = commands(script);
    let mark = |command: &String| match gives_formula(command) {
        true => format!("(echo \"{MARK}\")\n{command}\n(echo \"{MARK}\")\n"),
        false => format!("{command}\n"),
    };
    let Some(marked) = solve(&commands.iter().map(mark).collect::<String>()) else { return false };
    let Some((proof, claims)) = proof(&commands, &marked, old, new) else { return false };
    solve(&proof).is_some_and(|output| output.lines().filter(|&l| l == "unsat").count() == claims)
}

fn commands(script: &[u8]) -> Vec<String> {
    let mut script = Script::new(script);
    let frames = std::iter::from_fn(|| script.next_frame().ok().flatten());
    frames.filter_map(|frame| Some(frame.ok()?.text)).collect()
}

fn name(command: &str) -> &str {
    split_first(&command[1..]).map_or("", |(name, _)| name)
}

fn gives_formula(command: &str) -> bool {
    matches!(name(command), "apply" | "get-qe" | "get-qe-disjunct" | "simplify")
}

fn shapes_scope(command: &str) -> bool {
    match name(command) {
        "set-logic" | "push" | "pop" | "reset" | "reset-assertions" => true,
        "set-option" => command.contains(":global-decl"),
        name => name.starts_with("declare-") || name.starts_with("define-"),
    }
}

/// A script, and how many times it must say `unsat`. `None` if more than formulas differs.
fn proof(
    commands: &[String],
    marked: &str,
    mut old: &str,
    mut new: &str,
) -> Option<(String, usize)> {
    let lines: Vec<&str> = marked.split_inclusive('\n').collect();
    let mut sections = lines.split(|line| line.contains(MARK)).skip(1).step_by(2);
    let (mut proof, mut claims) = (String::new(), 0);
    for command in commands {
        if shapes_scope(command) {
            proof += command;
        }
        let section = if gives_formula(command) { sections.next() } else { None };
        let section = section.unwrap_or_default().concat();
        let reply = expressions(&section).find(|&reply| reply != "success");
        let Some(reply) = reply.filter(|reply| !reply.starts_with("(error")) else { continue };
        let (before, earlier);
        (before, new) = split_at_reply(new, reply)?;
        (earlier, old) = split_first(old.strip_prefix(before)?)?;
        if earlier != reply {
            let ((a, a_labels), (b, b_labels)) = (meaning(earlier)?, meaning(reply)?);
            proof += &format!("\n(push 1)(assert (distinct {a} {b}))(check-sat)(pop 1)\n");
            claims += 1;
            (a_labels == b_labels).then_some(())?;
        }
    }
    (old == new).then_some((proof, claims))
}

/// The text before and after the first lines that are just `reply`.
fn split_at_reply<'a>(output: &'a str, reply: &str) -> Option<(&'a str, &'a str)> {
    let line_starts = [0].into_iter().chain(output.match_indices('\n').map(|(at, _)| at + 1));
    line_starts.map(|start| output.split_at(start)).find_map(|(before, rest)| {
        Some((before, rest.strip_prefix(reply).filter(|after| after.starts_with('\n'))?))
    })
}

/// A reply as one term, and the attributes of its goals, such as their precision.
fn meaning(reply: &str) -> Option<(String, Vec<&str>)> {
    let Some(goals) = arguments(reply, "goals") else { return Some((reply.into(), Vec::new())) };
    let (mut term, mut labels) = (String::from("(or false"), Vec::new());
    for goal in goals {
        let items = arguments(goal, "goal")?;
        let count = items.iter().take_while(|item| !item.starts_with(':')).count();
        term += &format!(" (and true {})", items[..count].join(" "));
        labels.extend(&items[count..]);
    }
    Some((term + ")", labels))
}
