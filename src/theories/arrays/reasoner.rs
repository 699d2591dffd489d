//! Arrays in the solver, by weak equivalence (Christ and Hoenicke, "Weakly equivalent arrays", 2015).
//!
//! The search's classes of arrays are the nodes of a graph, and each store is an edge. Two arrays
//! agree at an index if a path joins them whose stores are all at other indices. So each read's
//! value spreads along such paths. Where two values meet, the lemmas carry one read over each store
//! on the way. They have no premise about the path, so that paths which share a store share its lemma.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use super::operation::{array_in, as_constant, as_read, as_store, plain_select};
use super::sort::{Array, is_array};
use super::values::Table;
use crate::budget::{Budget, Limited};
use crate::formula::{AuxiliaryKind, Formula, INEXHAUSTIBLE, Sort, Term, Value, Var};
use crate::hash::Map;
use crate::theories::candidate::congruence;
use crate::theories::{Candidate, Reasoner};

#[derive(Default)]
pub struct Reads {
    /// By the array that is read.
    reads: BTreeMap<Var, BTreeSet<Var>>,
    /// By the first side.
    equations: Map<Var, BTreeSet<Var>>,
}

impl Reasoner for Reads {
    fn define(&mut self, term: &Var, _: &Budget) -> Limited<Vec<Formula>> {
        if let Some((array, index)) = as_read(term) {
            self.reads.entry(array.clone()).or_default().insert(term.clone());
            // Congruence alone would have to learn each way through a run of `ite`s.
            if let Some((test, branches)) = array.as_ite() {
                let read = Term::from(term.clone());
                let [then, otherwise] =
                    branches.map(|own| read.same_as(&plain_select(array_in(own), index)));
                return Ok(vec![Formula::ite(test, &then, &otherwise)]);
            }
        } else if let Some([side, _]) = term.sides().filter(|[side, _]| is_array(side)) {
            self.equations.entry(side.clone()).or_default().insert(term.clone());
        }
        let written = as_store(term).map(|(_, at, value)| plain_select(term, at).same_as(value));
        Ok(Vec::from_iter(written))
    }

    fn complete(
        &mut self,
        terms: &[Var],
        candidate: &mut Candidate,
        budget: &Budget,
    ) -> Limited<Vec<Formula>> {
        let components = self.components(terms, candidate);
        let (mut lemmas, mut contents) = (Vec::new(), Vec::new());
        for component in &components {
            lemmas.extend(self.constant_clashes(component, candidate));
            contents.push(component.spread_all(&mut lemmas, budget)?);
        }
        if !lemmas.is_empty() {
            return Ok(lemmas);
        }
        let mut values = Vec::new();
        for (component, contents) in components.iter().zip(&contents) {
            let filler = component.filler();
            for (node, members) in component.members.iter().enumerate() {
                budget.spend(2 + contents.len() as u64)?;
                let value = component.value(node, contents, &filler);
                values.extend(members.iter().map(|&member| (member.clone(), value.clone())));
            }
        }
        values.into_iter().for_each(|(term, value)| candidate.assign(&term, value));
        let equations = terms.iter().filter_map(|term| self.equations.get(term)).flatten();
        Ok(equations.filter_map(|equation| extensionality(equation, candidate)).collect())
    }
}

/// That the sides differ somewhere, if the search has them apart and their values are the same.
fn extensionality(equation: &Var, candidate: &Candidate) -> Option<Formula> {
    let [left, right] = equation.sides()?;
    let value = |side: &Var| candidate.value(&side.clone().into());
    (candidate.class(left) != candidate.class(right) && value(left) == value(right)).then(|| {
        let sort = Array::of(left.sort()).index().clone();
        let index = equation.auxiliary(AuxiliaryKind::Scratch, sort).into();
        let agree = plain_select(left, &index).same_as(&plain_select(right, &index));
        agree.implies(&Formula::boolean(equation.clone()))
    })
}

/// A store, from one of its ends.
#[derive(Clone, Copy)]
struct Edge<'a> {
    store: &'a Var,
    index: &'a Value,
    target: usize,
}

/// A read or a constant array, which gives a node an element.
#[derive(Clone, Copy)]
struct Source<'a> {
    term: &'a Var,
    node: usize,
    element: &'a Value,
}

/// The classes that stores join.
#[derive(Default)]
struct Component<'a> {
    members: Vec<Vec<&'a Var>>,
    edges: Vec<Vec<Edge<'a>>>,
    /// By the value of the index.
    reads: BTreeMap<&'a Value, Vec<Source<'a>>>,
    constants: Vec<Source<'a>>,
}

/// How a source has reached a node: the node before, and the store between them.
#[derive(Clone, Copy)]
struct Visit<'a> {
    source: Source<'a>,
    from: Option<(usize, &'a Var)>,
}

/// Two sources that disagree, and the stores from the first to the second.
struct Clash<'a> {
    ends: [&'a Var; 2],
    path: Vec<&'a Var>,
}

/// For each index, the element of each node that has one.
type Contents<'a> = Vec<(&'a Value, Vec<Option<&'a Value>>)>;

impl Reads {
    fn components<'a>(&'a self, terms: &'a [Var], found: &'a Candidate) -> Vec<Component<'a>> {
        let (mut members, mut stores) = (Map::<_, Vec<_>>::default(), Map::<_, Vec<_>>::default());
        for term in terms {
            members.entry(found.class(term)).or_default().push(term);
            if let Some((base, index, _)) = as_store(term) {
                let index = found.value(index).expect("an argument has a value");
                for (from, to) in [(term, base), (base, term)] {
                    let edge = Edge { store: term, index, target: found.class(to) };
                    stores.entry(found.class(from)).or_default().push(edge);
                }
            }
        }
        let (mut components, mut nodes) = (Vec::new(), Map::default());
        for first in terms.iter().map(|term| found.class(term)) {
            if nodes.try_insert(first, 0).is_err() {
                continue;
            }
            let (mut component, mut classes) = (Component::default(), vec![first]);
            while let Some(&class) = classes.get(component.members.len()) {
                let mut edges = stores.remove(&class).unwrap_or_default();
                for edge in &mut edges {
                    edge.target = *nodes.entry(edge.target).or_insert_with(|| {
                        classes.push(edge.target);
                        classes.len() - 1
                    });
                }
                let node = component.members.len();
                let source = |term, element: &Term| {
                    Some(Source { term, node, element: found.value(element)? })
                };
                for &member in &members[&class] {
                    component.constants.extend(as_constant(member).and_then(|e| source(member, e)));
                    for read in self.reads.get(member).into_iter().flatten() {
                        let index = as_read(read).and_then(|(_, index)| found.value(index));
                        if let Some((index, own)) = index.zip(source(read, &read.clone().into())) {
                            component.reads.entry(index).or_default().push(own);
                        }
                    }
                }
                component.members.extend(members.remove(&class));
                component.edges.push(edges);
            }
            components.push(component);
        }
        components
    }

    /// Lemmas for constant arrays that differ, although a few stores are all that is between them.
    fn constant_clashes(&self, component: &Component, found: &Candidate) -> Vec<Formula> {
        let mut lemmas = Vec::new();
        if component.constants.len() < 2 {
            return lemmas;
        }
        for Clash { ends: [first, last], path } in component.spread(None, &[]).1 {
            let array = Array::of(first.sort());
            let [ours, theirs] = [first, last].map(|end| as_constant(end).expect("it is one"));
            if array.has_more_indices_than(path.len()) {
                lemmas.push(component.links(first, &path, last).implies(&ours.same_as(theirs)));
                continue;
            }
            // The stores may cover every index. Reads at all that can be named will tell.
            for index in self.nameable_indices(array.index(), found) {
                let read = plain_select(first, &index);
                let is_it = |source: &Source| Some(source.term) == read.as_any_var();
                if !component.reads.values().flatten().any(is_it) {
                    lemmas.push(read.same_as(ours));
                }
            }
        }
        lemmas
    }

    /// Of an uninterpreted sort, a model has more than these. If the formula allows no more, that
    /// model then fails its check.
    fn nameable_indices(&self, sort: &Sort, found: &Candidate) -> Vec<Term> {
        if !sort.has_elements() {
            return (0..sort.size(INEXHAUSTIBLE)).map(|at| sort.member(at).to_term(sort)).collect();
        }
        let reads = self.reads.values().flatten().filter_map(as_read);
        let own = reads.filter(|(array, _)| Array::of(array.sort()).index() == sort);
        let spare = Var::internal("index", 0, sort.clone()).into();
        let symbols = found.symbols().filter(|own| own.sort() == sort).cloned().map(Term::from);
        own.map(|(_, index)| index.clone()).chain(symbols).chain([spare]).collect()
    }
}

impl<'a> Component<'a> {
    /// Spreads the constants and `reads` over all stores but those at `index`, breadth first.
    fn spread(
        &self,
        index: Option<&Value>,
        reads: &[Source<'a>],
    ) -> (Vec<Option<Visit<'a>>>, Vec<Clash<'a>>) {
        let (mut visits, mut clashes) = (vec![None::<Visit>; self.members.len()], Vec::new());
        let sources = reads.iter().chain(&self.constants);
        let mut queue: VecDeque<_> =
            sources.map(|&source| (source.node, Visit { source, from: None })).collect();
        let mut refuted = BTreeSet::new();
        while let Some((node, visit)) = queue.pop_front() {
            let Some(known) = visits[node] else {
                visits[node] = Some(visit);
                for edge in self.edges[node].iter().filter(|edge| Some(edge.index) != index) {
                    let from = Some((node, edge.store));
                    queue.push_back((edge.target, Visit { source: visit.source, from }));
                }
                continue;
            };
            let ends = [known.source.term, visit.source.term];
            if known.source.element != visit.source.element
                && refuted.insert([ends[0].min(ends[1]), ends[0].max(ends[1])])
            {
                let back = |visit: Visit<'a>| {
                    std::iter::successors(visit.from, |(node, _)| visits[*node]?.from)
                };
                let mut path: Vec<_> = back(known).map(|step| step.1).collect();
                path.reverse();
                path.extend(back(visit).map(|step| step.1));
                clashes.push(Clash { ends, path });
            }
        }
        (visits, clashes)
    }

    fn spread_all(&self, lemmas: &mut Vec<Formula>, budget: &Budget) -> Limited<Contents<'a>> {
        let mut contents = Vec::new();
        for (&index, reads) in &self.reads {
            let (visits, clashes) = self.spread(Some(index), reads);
            let steps: usize = clashes.iter().map(|clash| 1 + clash.path.len()).sum();
            budget.spend((1 + visits.len() / 8 + 8 * steps) as u64)?;
            clashes.iter().for_each(|clash| clash.refute(reads[0].term, lemmas));
            let elements = visits.iter().map(|visit| visit.map(|own| own.source.element));
            contents.push((index, elements.collect()));
        }
        Ok(contents)
    }

    /// The equations that make `path` lead from `first` to `last`.
    fn links(&self, first: &'a Var, path: &[&'a Var], last: &Var) -> Formula {
        let (mut links, mut here) = (Vec::new(), first);
        for &store in path {
            let base = as_store(store).expect("it is one").0;
            let is_near = |own: &Vec<&Var>| own.contains(&here) && own.contains(&store);
            let (near, far) =
                if self.members.iter().any(is_near) { (store, base) } else { (base, store) };
            links.push(here.same_as(near));
            here = far;
        }
        Formula::and(links.into_iter().chain([here.same_as(last)]))
    }

    /// The element where nothing is known. The one that is read most often makes values short, and
    /// is the likeliest to meet an axiom about all indices.
    fn filler(&self) -> Value {
        let mut counts = BTreeMap::<_, usize>::new();
        self.reads
            .values()
            .flatten()
            .for_each(|read| *counts.entry(read.element).or_default() += 1);
        let usual = counts.into_iter().max_by_key(|(_, count)| *count).map(|own| own.0);
        let known = self.constants.first().map(|constant| constant.element).or(usual).cloned();
        known.unwrap_or_else(|| Value::default_of(Array::of(self.members[0][0].sort()).element()))
    }

    fn value(&self, node: usize, contents: &Contents, default: &Value) -> Value {
        let sort = self.members[node][0].sort();
        let own = self.constants.iter().find(|constant| constant.node == node);
        let default = own.map_or(default, |constant| constant.element).clone();
        let entries =
            contents.iter().filter_map(|(index, all)| Some(((*index).clone(), all[node]?.clone())));
        Table { default, entries: entries.collect() }.into_value(sort)
    }
}

impl Clash<'_> {
    /// `witness` is any read at the index of the clash.
    fn refute(&self, witness: &Var, lemmas: &mut Vec<Formula>) {
        let reads = self.ends.iter().filter_map(|end| as_read(end));
        if self.path.is_empty() && reads.clone().count() == 2 {
            return lemmas.push(congruence(self.ends[0], self.ends[1]));
        }
        // A store's own index would be carried along every chain that has it.
        let is_written = |(array, index): &(&Var, &Term)| {
            as_store(array).is_some_and(|(_, written, _)| written == *index)
        };
        let (_, index) = reads.min_by_key(is_written).or(as_read(witness)).expect("it is a read");
        for end in self.ends {
            lemmas.extend(as_constant(end).map(|own| plain_select(end, index).same_as(own)));
        }
        for store in &self.path {
            let (base, written, _) = as_store(store).expect("it is one");
            let kept = plain_select(store, index).same_as(&plain_select(base, index));
            lemmas.push(Formula::or([written.same_as(index), kept]));
        }
    }
}
