//! Eliminates a variable of a datatype, after Mal'cev (1971) and Comon and Lescanne (1989).
//!
//! A variable that is inspected is split on its constructors, until only equations are left. Each
//! equation that may be true defines a variable in one case. In the last case all are false, and a
//! sort with more values than there are equations always has such a value.
//!
//! The fields of a recursive datatype are eliminated together, since one at a time they could trade
//! selectors for ever. Fields of other sorts stay bound, for the engines that take those.

use super::operation::{Operation, datatype_of, through_constructors};
use super::sort::Datatype;
use crate::budget::{Budget, Limited};
use crate::formula::{
    AuxiliaryKind, Formula, INEXHAUSTIBLE, Part, Rewriter, Term, Var, View, dependents, postorder,
};
use crate::hash::{Map, Set};
use crate::limits;

pub fn eliminate(vars: &[Var], body: &Formula, budget: &Budget) -> Limited<Option<Formula>> {
    let is_datatype = |var: &&Var| var.sort().domain::<Datatype>().is_some();
    let mut own: Vec<_> = vars.iter().filter(is_datatype).map(Some).collect();
    own.sort_by_key(|var| var.map(|var| std::cmp::Reverse(var.sort().rank())));
    // Last, with no variable of its own: others may be inside constructor terms.
    for var in own.into_iter().chain([None]) {
        let group = Vec::from_iter(var.cloned());
        let others: Vec<_> = vars.iter().filter(|other| Some(*other) != var).cloned().collect();
        let watched = if var.is_none() { vars } else { &[] };
        let first = Case { group, fields: Vec::new(), body: body.clone() };
        let Some(mut pending) = first.step(watched, budget)? else { continue };
        let mut results = Vec::new();
        while let Some(case) = pending.pop() {
            match case.step(watched, budget)? {
                Some(cases) => pending.extend(cases),
                None => results.push(case.close()),
            }
        }
        return Ok(Some(Formula::exists(others, Formula::or(results))));
    }
    Ok(None)
}

/// `exists group, fields. body`.
#[derive(Clone)]
struct Case {
    /// The datatypes that are being eliminated.
    group: Vec<Var>,
    fields: Vec<Var>,
    body: Formula,
}

/// Where the variables of a group occur.
#[derive(Default)]
struct Occurrences {
    /// The equations between datatypes that have a variable as a side, or inside its constructors.
    equations: Map<Var, Vec<Var>>,
    inspected: Set<Var>,
    /// Those under something else, such as an uninterpreted function.
    stuck: Set<Var>,
}

fn datatype_sides(term: &Var) -> Option<[&Var; 2]> {
    term.sides().filter(|[side, _]| side.sort().domain::<Datatype>().is_some())
}

impl Case {
    fn close(self) -> Formula {
        let occurring = self.body.free_symbols();
        let mut vars = [self.group, self.fields].concat();
        vars.retain(|var| occurring.binary_search(var).is_ok());
        Formula::exists(vars, self.body)
    }

    fn with(&self, body: Formula) -> Case {
        Case { body, ..self.clone() }
    }

    /// Cases that are together the same, and nearer to the end. `watched` are bound further out.
    fn step(&self, watched: &[Var], budget: &Budget) -> Limited<Option<Vec<Case>>> {
        let dependents = dependents(&self.body, &[&self.group, watched].concat());
        let nodes = postorder([(&self.body).into()], |part| dependents.contains(part));
        budget.spend(self.body.nodes().len() as u64 + 3 * nodes.len() as u64)?;
        // What is inside a quantifier that stays may depend on its variables.
        let (mut enclosed, mut inner) = (Set::default(), Vec::new());
        for quantifier in nodes.iter().filter_map(|part| part.clone().into_formula()) {
            inner.extend((!quantifier.binders().is_empty()).then(|| Part::from(&quantifier)));
        }
        enclosed.extend(postorder(inner, |part| dependents.contains(part)));
        let terms = nodes.iter().filter(|part| !enclosed.contains(*part));
        let terms: Vec<_> = terms.filter_map(Part::as_var).collect();
        let depends = |term: &Term| term.parts().iter().any(|part| dependents.contains(part));

        if let Some(case) = self.define() {
            return Ok(Some(vec![case]));
        }
        let is_choice = |term: &&&Var| {
            term.sort().domain::<Datatype>().is_some()
                && term.as_ite().is_some_and(|(_, branches)| branches.into_iter().any(depends))
        };
        let choices: Vec<_> = terms.iter().filter(is_choice).copied().collect();
        if !choices.is_empty() {
            return Ok(Some(vec![self.name(&choices)]));
        }
        let found = self.occurrences(&nodes, &enclosed);
        let count = |var: &Var| found.equations.get(var).map_or(0, Vec::len) as u64;
        let needs_split = |var: &&Var| {
            let is_few = var.sort().size(INEXHAUSTIBLE) <= limits::SPLIT_VALUES.get() as u64;
            found.inspected.contains(*var)
                || var.sort().size(1) <= count(var)
                || found.stuck.contains(*var) && is_few
        };
        if let Some(var) = self.group.iter().find(needs_split) {
            return Ok(Some(self.split(var)));
        }
        // For a variable that must stay, taking apart would only pass selectors back and forth.
        let is_worthwhile = |built: &Var, other: &Var| {
            let is_freed = |inner: &Var| self.group.contains(inner) && !found.stuck.contains(inner);
            let has_watched = |inner: &Var| {
                let fields = Operation::construction(inner).map_or(&[][..], |own| own.1);
                let is_datatype = |field: &Term| {
                    field.as_var().is_some_and(|var| var.sort().domain::<Datatype>().is_some())
                };
                !watched.is_empty()
                    && fields.iter().any(|field| !is_datatype(field) && depends(field))
            };
            !self.group.contains(other)
                && !watched.contains(other)
                && through_constructors(built)
                    .iter()
                    .any(|inner| is_freed(inner) || has_watched(inner))
        };
        if let Some(body) = self.decompose(&terms, is_worthwhile) {
            return Ok(Some(vec![self.with(body)]));
        }
        let free = self.group.iter().filter(|var| !found.stuck.contains(*var));
        let equations = free.flat_map(|var| found.equations.get(var).into_iter().flatten());
        let equations: Vec<_> = equations.collect();
        if equations.is_empty() {
            return Ok(None);
        }
        let may_hold = self.possibly_true();
        let mut open = equations.iter().filter(|equation| may_hold.contains(**equation));
        let mut falsehoods = Rewriter::default();
        if let Some((equation, solved)) = open.find_map(|own| Some((*own, self.solve(own)?))) {
            let denial = !Formula::boolean(equation.clone());
            falsehoods.replace_formula(&denial, Formula::constant(true));
            let otherwise = Formula::and([falsehoods.formula(&self.body), denial]);
            return Ok(Some(vec![self.with(otherwise), solved]));
        }
        // An equation that cannot be solved has its variable under something else, too.
        let is_settled = |var: &&Var| {
            !found.stuck.contains(*var)
                && found
                    .equations
                    .get(*var)
                    .is_some_and(|all| !all.iter().any(|e| may_hold.contains(e)))
        };
        let Some(var) = self.group.iter().find(is_settled) else { return Ok(None) };
        for equation in &found.equations[var] {
            falsehoods.replace_var(equation.clone(), Term::Bool(Formula::constant(false)));
        }
        Ok(Some(vec![self.with(falsehoods.formula(&self.body))]))
    }

    fn occurrences(&self, nodes: &[Part], enclosed: &Set<Part>) -> Occurrences {
        let mut found = Occurrences::default();
        let own = |term: &Var| {
            let mut inside = through_constructors(term);
            inside.retain(|var| self.group.contains(var));
            inside
        };
        for term in nodes.iter().filter_map(Part::as_var) {
            let part = Part::Var(term.clone());
            if let Some(var) = Operation::inspected(term).filter(|var| self.group.contains(var)) {
                found.inspected.insert(var.clone());
            } else if let Some(sides) = datatype_sides(term).filter(|_| !enclosed.contains(&part)) {
                for var in sides.into_iter().flat_map(own) {
                    found.equations.entry(var).or_default().push(term.clone());
                }
            } else if Operation::construction(term).is_none() {
                part.each_child(&mut |child| {
                    found.stuck.extend(child.as_var().into_iter().flat_map(own))
                });
            }
        }
        found
    }

    /// Substitutes a conjunct's value that has no variable of the group.
    fn define(&self) -> Option<Case> {
        self.body.conjuncts().iter().find_map(|conjunct| {
            let View::Boolean(equation, true) = conjunct.view() else { return None };
            let is_closed = |side: &Var| !side.symbols().iter().any(|s| self.group.contains(s));
            let sides = equation.sides()?;
            (sides.iter().any(|side| self.group.contains(side)) && sides.into_iter().any(is_closed))
                .then(|| self.solve(equation))?
        })
    }

    /// The case in which the equation holds, if it defines a variable of the group.
    fn solve(&self, equation: &Var) -> Option<Case> {
        let [left, right] = equation.sides()?;
        let defines = |(var, value): &(&Var, &Var)| {
            self.group.contains(var) && value.symbols().binary_search(var).is_err()
        };
        let (var, value) = [(left, right), (right, left)].into_iter().find(defines)?;
        let mut case = self.with(self.body.substitute([(var.clone(), value.clone().into())]));
        case.group.retain(|other| other != var);
        Some(case)
    }

    /// Gives each `ite` a variable of the group.
    fn name(&self, choices: &[&Var]) -> Case {
        let (mut names, mut case) = (Rewriter::default(), self.clone());
        let name =
            |choice: &Var| choice.auxiliary(AuxiliaryKind::Component(0), choice.sort().clone());
        choices.iter().for_each(|choice| names.replace_var((*choice).clone(), name(choice).into()));
        let mut conjuncts = vec![names.formula(&self.body)];
        for choice in choices {
            let (condition, branches) = choice.as_ite().expect("it is one");
            let [then, otherwise] =
                branches.map(|b| Term::from(name(choice)).equals(&names.term(b)));
            conjuncts.push(Formula::ite(&names.formula(condition), &then, &otherwise));
            case.group.push(name(choice));
        }
        Case { body: Formula::and(conjuncts), ..case }
    }

    /// A case for each constructor.
    fn split(&self, var: &Var) -> Vec<Case> {
        let (datatype, mut places) = (datatype_of(var.sort()), 1..);
        let cases = (0..datatype.constructors().len()).map(|constructor| {
            let (mut case, mut fields) = (self.clone(), Vec::new());
            case.group.retain(|other| other != var);
            for (sort, place) in datatype.fields(constructor).into_iter().zip(&mut places) {
                let recurs = sort.domain::<Datatype>().is_some_and(|own| own.reaches(datatype));
                let field = var.auxiliary(AuxiliaryKind::Component(place), sort);
                if recurs { &mut case.group } else { &mut case.fields }.push(field.clone());
                fields.push(field.into());
            }
            let value = Operation::construct(var.sort(), constructor, fields);
            Case { body: self.body.substitute([(var.clone(), value.into())]), ..case }
        });
        cases.filter(|case| !case.body.is_false()).collect()
    }

    /// Takes apart the equations between a constructor term and another that are `wanted`.
    fn decompose(&self, terms: &[&Var], wanted: impl Fn(&Var, &Var) -> bool) -> Option<Formula> {
        let mut parts = Rewriter::default();
        for equation in terms {
            let Some([left, right]) = datatype_sides(equation) else { continue };
            for (built, other) in [(left, right), (right, left)] {
                let Some((constructor, fields)) = Operation::construction(built) else { continue };
                if wanted(built, other) {
                    let selected = Operation::select_all(other, constructor);
                    let same = fields.iter().zip(&selected).map(|(a, b)| a.equals(b));
                    let meaning = Formula::and(same.chain([Operation::test(other, constructor)]));
                    parts.replace_var((*equation).clone(), Term::Bool(meaning));
                }
            }
        }
        (parts.len() > 0).then(|| parts.formula(&self.body))
    }

    /// The equations whose truth can help the body.
    fn possibly_true(&self) -> Set<Var> {
        let (mut found, mut inner) = (Set::default(), Vec::new());
        for literal in self.body.literals() {
            match literal.view() {
                View::Boolean(var, value) => {
                    found.extend(value.then(|| var.clone()));
                    Part::Var(var.clone()).each_child(&mut |child| inner.push(child));
                }
                _ => inner.push(Part::from(&literal)),
            }
        }
        found.extend(postorder(inner, |_| true).into_iter().filter_map(Part::into_var));
        found
    }
}
