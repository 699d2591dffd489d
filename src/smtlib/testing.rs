//! Formulas from text and back, for tests anywhere in the crate.

use super::print::{self, Connectives};
use super::{Builder, Meaning, Parser, Scope, Script, Tree};
use crate::formula::{Formula, Var};

/// Declared constants, in which terms are read.
pub struct Symbols(Scope);

fn tree(text: &str) -> Tree {
    let frame = Script::new(text.as_bytes()).next_frame().unwrap().unwrap().unwrap();
    Parser::default().parse(frame).unwrap()
}

impl Symbols {
    /// From text such as `(x Real) (n Int) (f Real Real)`, where a function's result comes last.
    pub fn new(declarations: &str) -> Symbols {
        let mut scope = Scope::default();
        for declaration in tree(&format!("({declarations})")).root().items() {
            let items = declaration.items();
            let mut sorts: Vec<_> = items[1..].iter().map(|s| scope.sort(*s).unwrap()).collect();
            let result = sorts.pop().unwrap();
            scope.declare(items[0].symbol().unwrap(), sorts, result);
        }
        Symbols(scope)
    }

    pub fn var(&self, name: &str) -> Var {
        let Some(Meaning::Constant(var)) = self.0.meaning(name) else {
            panic!("no constant {name}")
        };
        var.clone()
    }

    pub fn formula(&mut self, term: &str) -> Formula {
        let tree = tree(&format!("({term})"));
        let mut builder = Builder::new(&self.0, &tree);
        let formula = builder.formula(tree.root().items()[0]).unwrap();
        self.0.adopt(builder.finish());
        formula
    }
}

/// `formula("(a Real)", "(exists ((x Real)) (< a x))")`. Equal declarations give equal symbols.
pub fn formula(declarations: &str, term: &str) -> Formula {
    Symbols::new(declarations).formula(term)
}

pub fn text(formula: &Formula) -> String {
    print::term(&formula.clone().into(), Connectives::Any, &Scope::default()).unwrap()
}
