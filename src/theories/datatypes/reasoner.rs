//! Datatypes in the solver, after Barrett, Shikanian and Tinelli (2007).
//!
//! Selectors undo their constructor from the start, which makes it injective. Clashes, cycles and
//! splits on constructors are lemmas on demand. A class that needs no constructor gets a new value.

use super::operation::{Operation, Role, datatype_of};
use crate::budget::{Budget, Limited};
use crate::formula::{Formula, INEXHAUSTIBLE, Sort, Term, Value, Var};
use crate::hash::{Map, Set};
use crate::theories::candidate::congruence;
use crate::theories::{Candidate, Reasoner};

#[derive(Default)]
pub struct Constructors {
    /// The terms that a selector or a tester is applied to.
    inspected: Set<Var>,
}

/// `term = constructor(selectors of term)`.
fn has_constructor(term: &Var, constructor: usize) -> Formula {
    let fields = Operation::select_all(term, constructor);
    term.same_as(&Operation::construct(term.sort(), constructor, fields))
}

fn split(term: &Var) -> Formula {
    let places = 0..datatype_of(term.sort()).constructors().len();
    Formula::or(places.map(|constructor| has_constructor(term, constructor)))
}

impl Reasoner for Constructors {
    fn define(&mut self, term: &Var, _: &Budget) -> Limited<Vec<Formula>> {
        self.inspected.extend(Operation::inspected(term).cloned());
        let Some((operation, arguments)) = term.applies::<Operation>() else {
            return Ok(Vec::new());
        };
        Ok(match (operation.role, arguments) {
            (Role::Construct, _) => {
                let selectors = Operation::selectors(term.sort(), operation.constructor);
                let selected =
                    selectors.map(|own| Var::application(own, vec![term.clone().into()]));
                selected.zip(arguments).map(|(own, field)| Term::from(own).same_as(field)).collect()
            }
            (Role::Test, [Term::Element(whole)]) => {
                let tester = Formula::boolean(term.clone());
                vec![tester.iff(&has_constructor(whole, operation.constructor))]
            }
            _ => Vec::new(),
        })
    }

    fn complete(
        &mut self,
        terms: &[Var],
        candidate: &mut Candidate,
        budget: &Budget,
    ) -> Limited<Vec<Formula>> {
        let (mut graph, mut lemmas) = Graph::new(terms, candidate);
        let mut unsplit = Set::default();
        for term in terms.iter().filter(|term| self.inspected.contains(*term)) {
            let place = graph.places[&candidate.class(term)];
            if graph.classes[place].construction.is_none() && unsplit.insert(place) {
                lemmas.push(split(term));
            }
        }
        lemmas.extend(graph.twins(candidate));
        lemmas.extend(graph.cycle(candidate));
        if lemmas.is_empty() {
            lemmas = graph.choose_values(candidate, budget)?;
        }
        for term in terms.iter().filter(|_| lemmas.is_empty()) {
            let value = &graph.classes[graph.places[&candidate.class(term)]].value;
            candidate.assign(term, value.clone().expect("each class has a value"));
        }
        Ok(lemmas)
    }
}

struct Class<'a> {
    first: &'a Var,
    construction: Option<&'a Var>,
    /// The classes of this rank among the fields of its construction, and those that have it there.
    children: Vec<usize>,
    parents: Vec<usize>,
    value: Option<Value>,
}

/// The classes of one rank.
struct Graph<'a> {
    classes: Vec<Class<'a>>,
    /// By the candidate's number for a class.
    places: Map<usize, usize>,
    taken: Set<Value>,
}

fn fields_of(construction: &Var) -> &[Term] {
    Operation::construction(construction).expect("it is one").1
}

impl<'a> Graph<'a> {
    /// With a lemma for each clash of constructors.
    fn new(terms: &'a [Var], candidate: &Candidate) -> (Graph<'a>, Vec<Formula>) {
        let (classes, places, taken) = Default::default();
        let (mut graph, mut clashes) = (Graph { classes, places, taken }, Vec::new());
        for term in terms {
            let place = *graph.places.entry(candidate.class(term)).or_insert(graph.classes.len());
            if place == graph.classes.len() {
                let (construction, children, parents, value) = Default::default();
                graph.classes.push(Class { first: term, construction, children, parents, value });
            }
            if let Some((constructor, _)) = Operation::construction(term) {
                let known = *graph.classes[place].construction.get_or_insert(term);
                if Operation::construction(known).is_some_and(|own| own.0 != constructor) {
                    clashes.push(!known.same_as(term));
                }
            }
        }
        for place in 0..graph.classes.len() {
            for field in graph.classes[place].construction.map_or(&[][..], fields_of) {
                if let Some(child) = graph.place_of(field, candidate) {
                    graph.classes[place].children.push(child);
                    graph.classes[child].parents.push(place);
                }
            }
        }
        (graph, clashes)
    }

    fn place_of(&self, field: &Term, candidate: &Candidate) -> Option<usize> {
        let Term::Element(var) = field else { return None };
        self.places.get(&candidate.class(var)).copied()
    }

    /// Congruence, for the classes that only values of other sorts make equal.
    fn twins(&self, candidate: &Candidate) -> Vec<Formula> {
        let (mut owners, mut lemmas) = (Map::default(), Vec::new());
        for term in self.classes.iter().filter_map(|class| class.construction) {
            let (constructor, fields) = Operation::construction(term).expect("it is one");
            let key = |field| self.place_of(field, candidate).ok_or_else(|| candidate.value(field));
            let key = (term.sort(), constructor, fields.iter().map(key).collect::<Vec<_>>());
            let owner = *owners.entry(key).or_insert(term);
            lemmas.extend((owner != term).then(|| congruence(owner, term)));
        }
        lemmas
    }

    /// That some value is not inside itself, if the candidate has it so.
    fn cycle(&self, candidate: &Candidate) -> Option<Formula> {
        let mut open: Vec<_> = self.classes.iter().map(|class| class.children.len()).collect();
        let mut ready: Vec<_> = (0..open.len()).filter(|&place| open[place] == 0).collect();
        while let Some(place) = ready.pop() {
            for &parent in &self.classes[place].parents {
                open[parent] -= 1;
                ready.extend((open[parent] == 0).then_some(parent));
            }
        }
        let (mut place, mut steps) = (open.iter().position(|&count| count > 0)?, Map::default());
        let mut links = Vec::new();
        while !steps.contains_key(&place) {
            steps.insert(place, links.len());
            let mut fields = fields_of(self.classes[place].construction?).iter();
            let (field, next) = fields.find_map(|field| {
                Some((field, self.place_of(field, candidate).filter(|&next| open[next] > 0)?))
            })?;
            links.push(field.as_var()?.same_as(self.classes[next].construction?));
            place = next;
        }
        Some(!Formula::and(links.split_off(steps[&place])))
    }

    /// Gives the classes distinct values, or else splits those whose sort has run out of them.
    fn choose_values(&mut self, candidate: &Candidate, budget: &Budget) -> Limited<Vec<Formula>> {
        let places = 0..self.classes.len();
        let (built, free): (Vec<_>, Vec<_>) =
            places.partition(|&place| self.classes[place].construction.is_some());
        let are_distinct = self.build(built, &mut Vec::new(), candidate);
        debug_assert!(are_distinct, "there are no twins");
        let mut next: Map<&Sort, u64> = Map::default();
        for &place in &free {
            let sort = self.classes[place].first.sort();
            let index = next.entry(sort).or_default();
            while self.classes[place].value.is_none() {
                if *index == sort.size(INEXHAUSTIBLE) {
                    let terms = free.iter().map(|&other| self.classes[other].first);
                    return Ok(terms.filter(|term| term.sort() == sort).map(split).collect());
                }
                let (value, mut given) = (sort.member(*index), Vec::new());
                *index += 1;
                let fits = self.give(place, value, &mut given)
                    && self.build(self.classes[place].parents.clone(), &mut given, candidate);
                budget.spend(5 * (1 + given.len() as u64))?;
                for undone in given.into_iter().filter(|_| !fits) {
                    self.taken.remove(&self.classes[undone].value.take().expect("it was given"));
                }
            }
        }
        Ok(Vec::new())
    }

    fn give(&mut self, place: usize, value: Value, given: &mut Vec<usize>) -> bool {
        let is_new = self.taken.insert(value.clone());
        if is_new {
            self.classes[place].value = Some(value);
            given.push(place);
        }
        is_new
    }

    /// Gives values to the `pending` classes whose fields all have one, and so on upward. It stops
    /// at a value that is taken.
    fn build(
        &mut self,
        mut pending: Vec<usize>,
        given: &mut Vec<usize>,
        found: &Candidate,
    ) -> bool {
        while let Some(place) = pending.pop() {
            let class = &self.classes[place];
            let Some(term) = class.construction.filter(|_| class.value.is_none()) else { continue };
            let (constructor, fields) = Operation::construction(term).expect("it is one");
            let value = |field: &Term| match self.place_of(field, found) {
                Some(child) => self.classes[child].value.clone(),
                None => found.value(field).cloned(),
            };
            let Some(fields) = fields.iter().map(value).collect::<Option<Vec<_>>>() else {
                continue;
            };
            pending.extend(&class.parents);
            if !self.give(place, Operation::value(term.sort(), constructor, &fields), given) {
                return false;
            }
        }
        true
    }
}
