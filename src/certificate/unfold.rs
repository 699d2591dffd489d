//! Unfolds `let`, `define-fun` and `:named`, and gives each binder variables of its own.
//!
//! This is all that happens to the user's terms before the solver sees them. So it is trusted, and
//! shares no code with the builder of formulas.

use super::graph::{Graph, Id, Node};
use crate::hash::Map;
use crate::smtlib::print::Symbol;
use crate::smtlib::{Expr, Kind, Scope, limits};

enum Global<'a> {
    Declared,
    Value(Id),
    Macro { parameters: Vec<&'a str>, body: Expr<'a> },
}

/// A macro's place, and its arguments.
type Call = (usize, Vec<Id>);

/// All but the first take their operands from the top of the stack.
enum Task<'a> {
    Start(Expr<'a>),
    Apply(Expr<'a>, usize),
    Bind(Vec<&'a str>),
    Unbind(Vec<&'a str>),
    Quantify(bool, Vec<usize>),
    Label(&'a str),
    Return(Call),
}

/// What the body of a command, or of one call, can see.
struct Frame<'a> {
    locals: Map<&'a str, Vec<Id>>,
    /// Only the globals before this place.
    horizon: usize,
}

pub struct Unfolder<'a> {
    pub graph: Graph,
    /// The commands that declare, once each.
    pub declarations: String,
    /// Only for reading sorts.
    scope: &'a Scope,
    globals: Map<&'a str, (usize, Global<'a>)>,
    /// By whether the name is a sort's.
    introductions: Map<(bool, String), Expr<'a>>,
    expansions: Map<Call, Id>,
    frames: Vec<Frame<'a>>,
    tasks: Vec<Task<'a>>,
    operands: Vec<Id>,
    steps_in_macros: usize,
}

impl<'a> Unfolder<'a> {
    pub fn new(scope: &'a Scope) -> Self {
        let (graph, declarations, globals, introductions, expansions) = Default::default();
        Unfolder {
            graph,
            declarations,
            scope,
            globals,
            introductions,
            expansions,
            frames: vec![Frame { locals: Map::default(), horizon: usize::MAX }],
            tasks: Vec::new(),
            operands: Vec::new(),
            steps_in_macros: 0,
        }
    }

    /// Takes in a valid `declare-` or `define-` command.
    pub fn introduce(&mut self, command: Expr<'a>) -> Result<(), String> {
        let items = command.items();
        let (kind, name) = (items[0].as_symbol().unwrap_or_default(), items[1].as_symbol());
        let is_function = kind.ends_with("-fun") || kind.ends_with("-const");
        let key = (!is_function, name.map_or_else(|| items[1].to_string(), String::from));
        if let Some(earlier) = self.introductions.insert(key, command) {
            let is_same = earlier.to_string() == command.to_string();
            return if is_same { Ok(()) } else { Err(format!("{} has two meanings", items[1])) };
        }
        // A built-in name such as `abs` may get a meaning after it was used.
        if is_function && self.graph.has_word(spelling(items[1])) {
            return Err(format!("{} has two meanings", items[1]));
        }
        let body = items[items.len() - 1];
        let meaning = match kind {
            "define-fun" if !items[2].items().is_empty() => {
                Global::Macro { parameters: bound_names(items[2]), body }
            }
            "define-fun" | "define-const" => Global::Value(self.term(body)?),
            _ => {
                self.declarations += &format!("{command}\n");
                Global::Declared
            }
        };
        name.filter(|_| is_function).into_iter().zip([meaning]).for_each(|(n, m)| self.name(n, m));
        Ok(())
    }

    fn name(&mut self, name: &'a str, meaning: Global<'a>) {
        let place = self.globals.get(name).map_or(self.globals.len(), |old| old.0);
        self.globals.insert(name, (place, meaning));
    }

    /// Of a term that has been read without an error.
    pub fn term(&mut self, root: Expr<'a>) -> Result<Id, String> {
        self.tasks.push(Task::Start(root));
        while let Some(task) = self.tasks.pop() {
            self.steps_in_macros += usize::from(self.frames.len() > 1);
            if self.steps_in_macros > limits::EXPANSION_STEPS {
                return Err("its definitions are too large when unfolded".into());
            }
            self.perform(task)?;
        }
        Ok(self.operands.pop().expect("a term leaves an operand"))
    }

    fn frame(&mut self) -> &mut Frame<'a> {
        self.frames.last_mut().expect("the command has a frame")
    }

    fn take(&mut self, count: usize) -> Vec<Id> {
        self.operands.split_off(self.operands.len() - count)
    }

    fn push(&mut self, node: Node) {
        self.operands.push(self.graph.add(node));
    }

    fn perform(&mut self, task: Task<'a>) -> Result<(), String> {
        match task {
            Task::Start(expr) if expr.is_list() => self.start_list(expr)?,
            Task::Start(expr) => match self.value_of(expr) {
                Some(value) => self.operands.push(value),
                None => self.push(Node::Word(spelling(expr))),
            },
            Task::Apply(head, count) => self.apply(head, count)?,
            Task::Bind(names) => {
                for (value, name) in self.take(names.len()).into_iter().zip(names) {
                    self.frame().locals.entry(name).or_default().push(value);
                }
            }
            Task::Unbind(names) => {
                for name in names {
                    self.frame().locals.get_mut(name).and_then(Vec::pop);
                }
            }
            Task::Quantify(is_universal, variables) => {
                let body = self.take(1)[0];
                self.push(Node::Quantifier { is_universal, variables, body });
            }
            Task::Label(name) => {
                let value = self.operands[self.operands.len() - 1];
                // After `reset-assertions` a label can be given again, but a macro keeps the old one.
                let has_macro =
                    || self.globals.values().any(|g| matches!(g.1, Global::Macro { .. }));
                match self.globals.get(name) {
                    Some((_, Global::Value(old))) if *old == value || !has_macro() => {}
                    Some(_) => return Err(format!("{} has two meanings", Symbol(name))),
                    None => {}
                }
                self.name(name, Global::Value(value));
            }
            Task::Return(call) => {
                self.frames.pop();
                self.expansions.insert(call, self.operands[self.operands.len() - 1]);
            }
        }
        Ok(())
    }

    /// What a symbol stands for, unless it stands for itself.
    fn value_of(&self, symbol: Expr) -> Option<Id> {
        let (name, frame) = (symbol.as_symbol()?, self.frames.last()?);
        let global = || match self.globals.get(name)? {
            (place, Global::Value(value)) if *place < frame.horizon => Some(*value),
            _ => None,
        };
        frame.locals.get(name).and_then(|values| values.last().copied()).or_else(global)
    }

    fn start_list(&mut self, expr: Expr<'a>) -> Result<(), String> {
        let items = expr.items();
        match (items[0].as_word(), &items[1..]) {
            (Some("let"), &[list, body]) => {
                self.start_scope(bound_names(list), body);
                self.tasks
                    .extend(list.items().iter().rev().map(|pair| Task::Start(pair.items()[1])));
            }
            (Some(word @ ("exists" | "forall")), &[list, body]) => {
                let first = self.graph.variables.len();
                for (name, sort) in self.scope.sorted_names(list).map_err(|e| e.to_string())? {
                    self.push(Node::Variable(self.graph.variables.len()));
                    self.graph.variables.push((name.as_symbol().unwrap_or_default().into(), sort));
                }
                let variables = (first..self.graph.variables.len()).collect();
                self.tasks.push(Task::Quantify(word == "forall", variables));
                self.start_scope(bound_names(list), body);
            }
            (Some("!"), &[body, ref attributes @ ..]) => {
                let labels =
                    attributes.windows(2).filter(|pair| pair[0].as_keyword() == Some("named"));
                self.tasks.extend(labels.filter_map(|pair| pair[1].as_symbol()).map(Task::Label));
                self.tasks.push(Task::Start(body));
            }
            (Some("as"), &[name, _])
                if name.as_symbol().is_none() || self.value_of(name).is_some() =>
            {
                self.tasks.push(Task::Start(name));
            }
            (Some("as" | "_"), _) => self.push(Node::Word(expr.to_string())),
            (Some(word @ ("match" | "lambda" | "root-obj")), _) => {
                self.push(Node::Refused(format!("its terms have a {word}")));
            }
            (_, arguments) => {
                self.tasks.push(Task::Apply(items[0], arguments.len()));
                self.tasks.extend(arguments.iter().rev().map(|&argument| Task::Start(argument)));
            }
        }
        Ok(())
    }

    /// Unfolds `body`, with `names` for the operands that are then on top.
    fn start_scope(&mut self, names: Vec<&'a str>, body: Expr<'a>) {
        self.tasks.extend([Task::Unbind(names.clone()), Task::Start(body), Task::Bind(names)]);
    }

    fn apply(&mut self, head: Expr<'a>, count: usize) -> Result<(), String> {
        let name = match head.items()[..] {
            [word, name, _] if word.as_word() == Some("as") => name,
            _ => head,
        };
        let horizon = self.frame().horizon;
        match name.as_symbol().and_then(|name| self.globals.get(name)) {
            Some((place, Global::Macro { parameters, body })) if *place < horizon => {
                let base = self.operands.len() - count;
                let call = (*place, self.operands[base..].to_vec());
                if let Some(&value) = self.expansions.get(&call) {
                    self.operands.splice(base.., [value]);
                } else {
                    self.frames.push(Frame { locals: Map::default(), horizon: *place });
                    let bind = Task::Bind(parameters.clone());
                    self.tasks.extend([Task::Return(call), Task::Start(*body), bind]);
                }
            }
            Some((place, _)) if *place >= horizon => {
                return Err(format!("{name} has two meanings"));
            }
            _ => {
                let arguments = self.take(count);
                self.operands.push(self.graph.apply(&spelling(head), &arguments));
            }
        }
        Ok(())
    }
}

/// Of a list such as `((x Real) (y Int))`.
fn bound_names(list: Expr<'_>) -> Vec<&str> {
    list.items().iter().filter_map(|pair| pair.items()[0].as_symbol()).collect()
}

/// As it was written, but without needless bars, and with z3's `-8` as the standard's `(- 8)`.
fn spelling(expr: Expr) -> String {
    match (expr.kind(), expr.to_string()) {
        (Kind::Symbol(name), _) => Symbol(name).to_string(),
        (Kind::Numeral(_) | Kind::Decimal(_), text) if text.starts_with('-') => {
            format!("(- {})", &text[1..])
        }
        (_, text) => text,
    }
}
