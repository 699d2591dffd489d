//! A query as blocks of the user's own conjuncts, each with a name in the certificate and a formula
//! for the engines.

use super::graph::{Graph, Id, Node};
use super::history::terms;
use super::unfold::Unfolder;
use super::{History, parse};
use crate::formula::{Formula, Sort, Var};
use crate::hash::{Map, Set};
use crate::smtlib::print::{Symbol, writable};
use crate::smtlib::{Builder, Expr, Meaning, Scope};

/// A shared term with more words than this gets a name.
const SMALL_TERM: usize = 12;

/// No script's symbols reach this serial, and internal ones lie above it.
const FIRST_SERIAL: u64 = 1 << 61;

/// `exists vars. body`, or `forall`. The whole problem is a block too, perhaps without variables.
pub(super) struct Block {
    pub is_universal: bool,
    pub vars: Vec<Var>,
    /// The Boolean that stands for the block in other blocks, and is defined as its answer.
    pub answer: Var,
    /// Its name.
    pub body: String,
    /// Those of the body, or of its negation if the block is universal, with their text.
    pub conjuncts: Vec<(String, Formula)>,
}

/// Hands out names that differ from each other and from the script's.
pub(super) struct Names {
    taken: Set<String>,
    /// For each name that was asked for twice, the last suffix tried.
    suffixes: Map<String, usize>,
}

impl Names {
    pub fn fresh(&mut self, base: &str) -> String {
        let mut name = writable(base);
        while !Scope::default().is_unknown(&name) || !self.taken.insert(name.clone()) {
            let suffix = self.suffixes.entry_ref(base).or_default();
            *suffix += 1;
            name = format!("{}!{suffix}", writable(base));
        }
        name
    }
}

pub struct Problem {
    /// The query, such as `get-qe at line 3`.
    pub(super) title: String,
    pub(super) declarations: String,
    /// The `define-fun`s of the user's terms.
    pub(super) definitions: String,
    /// Inner ones first. The last is the whole problem.
    pub(super) blocks: Vec<Block>,
    pub(super) assumption: Option<String>,
    pub(super) answer: String,
    pub(super) names: Names,
}

/// A block in the graph.
struct Outline {
    /// `None` for the whole problem.
    quantifier: Option<Id>,
    is_universal: bool,
    body: Id,
    variables: Vec<usize>,
    /// Each with whether it is negated.
    conjuncts: Vec<(Id, bool)>,
}

impl Problem {
    /// That `answer` is right for `query`, which is an `apply` or a `get-qe`. `scope` has the meanings
    /// that `history` gave, and is left as it was.
    pub fn read(
        history: &History,
        query: Expr,
        answer: String,
        scope: &mut Scope,
    ) -> Result<Problem, String> {
        let (graph, declarations, root, assumption) = unfold(history, query, scope)?;
        let taken = scope.meanings().map(|(name, _)| name.into()).collect();
        let mut problem = Problem {
            title: format!("{} at line {}", query.items()[0], query.position().line),
            declarations,
            definitions: String::new(),
            blocks: Vec::new(),
            assumption: None,
            answer,
            names: Names { taken, suffixes: Map::default() },
        };
        let mark = scope.mark();
        let outcome = problem.take_terms(&graph, root, assumption, scope);
        scope.forget_since(mark);
        outcome.map(|()| problem)
    }

    /// Names the parts of the graph, and reads their text as formulas.
    fn take_terms(
        &mut self,
        graph: &Graph,
        root: Id,
        assumption: Option<Id>,
        scope: &mut Scope,
    ) -> Result<(), String> {
        let uses = graph.count_uses([root].into_iter().chain(assumption));
        let used = || graph.nodes.iter().enumerate().filter(|(id, _)| uses[*id] > 0);
        if let Some((_, Node::Refused(why))) = used().find(|n| matches!(n.1, Node::Refused(_))) {
            return Err(why.clone());
        }
        let outlines = outlines(graph, root, &uses);
        let (mut names, mut vars, mut serials) = (Map::default(), Map::default(), FIRST_SERIAL..);
        let mut declare = |names: &mut Names, base: &str, sort: &Sort| {
            let (name, serial) = (names.fresh(base), serials.next().unwrap_or_default());
            let var = Var::symbol(&*name, serial, sort.clone());
            scope.define(&name, Meaning::Constant(var.clone()));
            var
        };
        for &place in outlines.iter().rev().flat_map(|outline| &outline.variables) {
            let (name, sort) = &graph.variables[place];
            vars.insert(place, declare(&mut self.names, name, sort));
        }
        for (id, node) in used() {
            if let Node::Variable(place) = node {
                names.insert(id, name_of(&vars[place]));
            }
        }
        for (outline, number) in outlines.iter().zip(1..) {
            let number = outline.quantifier.map_or(String::new(), |_| format!("{number}"));
            let answer = declare(&mut self.names, &format!("answer{number}"), &Sort::Bool);
            names.extend(outline.quantifier.map(|id| (id, name_of(&answer))));
            self.blocks.push(Block {
                is_universal: outline.is_universal,
                vars: outline.variables.iter().map(|place| vars[place].clone()).collect(),
                answer,
                body: self.names.fresh(&format!("body{number}")),
                conjuncts: Vec::new(),
            });
        }
        let conjuncts = || outlines.iter().flat_map(|outline| &outline.conjuncts);
        let named = self.name_terms(graph, &uses, conjuncts().map(|c| c.0).collect(), &mut names);
        let signed = |&(id, is_negated): &(Id, bool)| match graph.text(id, &names) {
            text if is_negated => format!("(not {text})"),
            text => text,
        };
        let texts: Vec<_> = conjuncts().map(signed).collect();
        let mut formulas = texts.iter().cloned().zip(self.read_terms(&named, &texts, scope)?);
        for (block, outline) in self.blocks.iter_mut().zip(&outlines) {
            block.conjuncts.extend(formulas.by_ref().take(outline.conjuncts.len()));
            let body = graph.text(outline.body, &names);
            self.definitions += &format!("(define-fun {} () Bool {body})\n", block.body);
        }
        self.assumption = assumption.map(|id| graph.text(id, &names));
        Ok(())
    }

    /// Names the conjuncts and the long shared terms, and gives each name with its text, in order.
    fn name_terms(
        &mut self,
        graph: &Graph,
        uses: &[usize],
        conjuncts: Set<Id>,
        names: &mut Map<Id, String>,
    ) -> Vec<(String, String)> {
        let (mut words, mut named) = (vec![1_usize; uses.len()], Vec::new());
        for (id, node) in graph.nodes.iter().enumerate() {
            if uses[id] == 0 || names.contains_key(&id) || node.children().is_empty() {
                continue;
            }
            let own = node.children().iter().map(|&child| words[child]).sum();
            if conjuncts.contains(&id) || uses[id] > 1 && own > SMALL_TERM {
                let name = self.names.fresh(&format!("term{}", named.len() + 1));
                named.push((name.clone(), graph.text(id, names)));
                names.insert(id, name);
            } else {
                words[id] = own;
            }
        }
        named
    }

    /// Defines the `named` terms, in the certificate and in `scope`, and then reads `formulas`.
    fn read_terms(
        &mut self,
        named: &[(String, String)],
        formulas: &[String],
        scope: &mut Scope,
    ) -> Result<Vec<Formula>, String> {
        let texts: Vec<_> =
            named.iter().map(|pair| &pair.1).chain(formulas).map(|t| &**t).collect();
        let tree = parse(&format!("({})", texts.join(" ")))?;
        let mut items = tree.root().items().into_iter();
        for ((name, text), item) in named.iter().zip(&mut items) {
            let value = Builder::new(scope, &tree).term(item).map_err(|e| e.cause.to_string())?;
            self.definitions += &format!("(define-fun {name} () {} {text})\n", value.sort);
            scope.define(name, Meaning::Defined(value));
        }
        let mut builder = Builder::new(scope, &tree);
        items.map(|item| builder.formula(item).map_err(|error| error.cause.to_string())).collect()
    }
}

pub(super) fn name_of(var: &Var) -> String {
    Symbol(var.name().unwrap_or_default()).to_string()
}

/// The graph, the declarations, what the query asks about, and its assumption. The assumption is a
/// conjunct of what it asks about too.
fn unfold(
    history: &History,
    query: Expr,
    scope: &Scope,
) -> Result<(Graph, String, Id, Option<Id>), String> {
    let (mut unfolder, mut assertions) = (Unfolder::new(scope), Vec::new());
    for entry in &history.0 {
        let (command, terms) = (entry.command.root(), terms(entry.command.root()));
        if terms.is_empty() {
            unfolder.introduce(command)?;
        }
        for term in terms {
            let mut term = unfolder.term(term)?;
            if command.items()[0].as_symbol() == Some("assert-not") {
                term = unfolder.graph.apply("not", &[term]);
            }
            assertions.extend(entry.is_asserted.then_some(term));
        }
    }
    let (parts, assumption) = match query.items()[..] {
        [head, ..] if head.as_symbol() == Some("apply") => (assertions, None),
        [_, term, _, assumption] => {
            let (term, assumption) = (unfolder.term(term)?, unfolder.term(assumption)?);
            (vec![assumption, term], Some(assumption))
        }
        _ => (vec![unfolder.term(query.items()[1])?], None),
    };
    let root = unfolder.graph.conjunction(&parts);
    Ok((unfolder.graph, unfolder.declarations, root, assumption))
}

/// The blocks, inner ones first.
fn outlines(graph: &Graph, root: Id, uses: &[usize]) -> Vec<Outline> {
    let outline = |quantifier, is_universal, body, variables: &[usize]| Outline {
        quantifier,
        is_universal,
        body,
        variables: variables.to_vec(),
        conjuncts: Vec::new(),
    };
    let mut merged = Set::default();
    let mut found = vec![split(outline(None, false, root, &[]), graph, uses, &mut merged)];
    for (id, node) in graph.nodes.iter().enumerate().rev() {
        if let Node::Quantifier { is_universal, variables, body } = node
            && uses[id] > 0
            && !merged.contains(&id)
        {
            let block = outline(Some(id), *is_universal, *body, variables);
            found.push(split(block, graph, uses, &mut merged));
        }
    }
    found.reverse();
    found
}

/// Finds the conjuncts of a block. An `exists` among them that nothing else uses is merged into it,
/// so that one tree orders all their variables.
fn split(mut block: Outline, graph: &Graph, uses: &[usize], merged: &mut Set<Id>) -> Outline {
    let (mut pending, mut seen) = (vec![(block.body, block.is_universal, true)], Set::default());
    while let Some((id, is_negated, is_private)) = pending.pop() {
        if !seen.insert((id, is_negated)) {
            continue;
        }
        let is_private = is_private && uses[id] == 1;
        let signed = |is_negated| move |part: &Id| (*part, is_negated, is_private);
        match (&graph.nodes[id], graph.application(id), is_negated) {
            (_, Some(("and", parts)), false) | (_, Some(("or", parts)), true) => {
                pending.extend(parts.iter().rev().map(signed(is_negated)));
            }
            (_, Some(("not", parts)), _) => pending.extend(parts.iter().map(signed(!is_negated))),
            (_, Some(("=>", [premises @ .., conclusion])), true) => {
                pending.push(signed(true)(conclusion));
                pending.extend(premises.iter().rev().map(signed(false)));
            }
            (Node::Quantifier { is_universal, variables, body }, ..)
                if is_private && *is_universal == is_negated =>
            {
                merged.insert(id);
                block.variables.extend(variables);
                pending.push(signed(is_negated)(body));
            }
            _ => block.conjuncts.push((id, is_negated)),
        }
    }
    block
}
