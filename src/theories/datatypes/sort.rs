//! A datatype at fixed parameters, and what follows from the graph of its fields' sorts.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::OnceLock;

use super::family::{Constructor, Declaration, Family};
use super::operation::{Operation, through_constructors};
use super::{FEATURE, values};
use crate::formula::{
    Content, Domain, Features, Formula, INEXHAUSTIBLE, Interned, Sort, Symbol, Table, Value, Var,
};
use crate::hash::{Map, Set};
use crate::theories::Fault;

/// The most sorts that the values of one datatype may have inside them.
pub const INNER_SORTS: usize = 1_000;

#[derive(PartialEq, Eq, Hash)]
pub(super) struct Instance {
    /// `None` only while it is freed.
    family: Option<Family>,
    place: usize,
    parameters: Vec<Sort>,
    measures: Cache,
}

/// No part of an instance's identity.
struct Cache(OnceLock<Result<Measures, Fault>>);

impl PartialEq for Cache {
    fn eq(&self, _: &Cache) -> bool {
        true
    }
}

impl Eq for Cache {}

impl Hash for Cache {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

#[derive(Clone, Copy)]
pub(super) struct Measures {
    rank: usize,
    /// With one member in each uninterpreted sort, and with any number.
    sizes: [u64; 2],
    /// That of its lowest value.
    pub height: usize,
}

impl Content for Instance {
    const EMPTY: Self = Instance {
        family: None,
        place: 0,
        parameters: Vec::new(),
        measures: Cache(OnceLock::new()),
    };

    fn table() -> &'static Table<Self> {
        static TABLE: Table<Instance> = Table::new();
        &TABLE
    }

    fn features(&self) -> Features {
        let holds_elements = self.family.as_ref().is_some_and(Family::holds_elements)
            || self.parameters.iter().any(Sort::has_elements);
        if holds_elements { Features::NESTED_ELEMENT } else { Features::NONE }
    }
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Datatype(Interned<Instance>);

/// Each datatype that a value can have inside, with the sorts of each constructor's fields.
pub(super) type Closure = Vec<(Datatype, Vec<Vec<Sort>>)>;

impl Datatype {
    pub(super) fn new(family: &Family, place: usize, parameters: Vec<Sort>) -> Datatype {
        let (family, measures) = (Some(family.clone()), Cache(OnceLock::new()));
        Datatype(Interned::new(Instance { family, place, parameters, measures }))
    }

    pub fn family(&self) -> &Family {
        self.0.content().family.as_ref().expect("it is alive")
    }

    pub fn place(&self) -> usize {
        self.0.content().place
    }

    pub fn declaration(&self) -> &Declaration {
        &self.family().declarations()[self.place()]
    }

    pub fn constructors(&self) -> &[Constructor] {
        &self.declaration().constructors
    }

    pub fn field(&self, constructor: usize, field: usize) -> Sort {
        let template = &self.constructors()[constructor].fields[field].sort;
        template.instantiate(self.parameters(), Some(self.family()))
    }

    pub fn fields(&self, constructor: usize) -> Vec<Sort> {
        let count = self.constructors()[constructor].fields.len();
        (0..count).map(|field| self.field(constructor, field)).collect()
    }

    /// Whoever makes a datatype from a script's text must ask this before any other use.
    pub fn check(&self) -> Result<(), Fault> {
        self.try_measures().map(drop)
    }

    fn try_measures(&self) -> Result<Measures, Fault> {
        let cache = &self.0.content().measures.0;
        if cache.get().is_none()
            && let Err(fault) = self.closure().and_then(|closure| measure(&closure))
        {
            _ = cache.set(Err(fault));
        }
        cache.get().expect("it has been set").clone()
    }

    pub(super) fn measures(&self) -> Measures {
        self.try_measures().expect("the sort was checked")
    }

    /// Itself first.
    pub(super) fn closure(&self) -> Result<Closure, Fault> {
        let (mut closure, mut pending) = (Vec::new(), vec![self.clone()]);
        let mut seen = Set::from_iter([self.clone()]);
        while let Some(datatype) = pending.pop() {
            let fields: Vec<_> =
                (0..datatype.constructors().len()).map(|place| datatype.fields(place)).collect();
            for sort in fields.iter().flatten() {
                let inner = datatypes_in(sort)?;
                pending.extend(inner.into_iter().filter(|inner| seen.insert(inner.clone())));
            }
            closure.push((datatype, fields));
            if seen.len() > INNER_SORTS {
                return Err(too_many());
            }
        }
        Ok(closure)
    }

    /// Whether one of its values can hold a value of `other`, or is one.
    pub(super) fn reaches(&self, other: &Datatype) -> bool {
        self == other || self.closure().is_ok_and(|all| all.iter().any(|(own, _)| own == other))
    }
}

fn too_many() -> Fault {
    Fault::Limit(format!("a datatype may have {INNER_SORTS} sorts inside it"))
}

/// The outermost ones.
fn datatypes_in(sort: &Sort) -> Result<Vec<Datatype>, Fault> {
    let (mut found, mut pending) = (Vec::new(), vec![(sort, true)]);
    for _ in 0..=INNER_SORTS {
        let Some((sort, is_outer)) = pending.pop() else { return Ok(found) };
        let own = sort.domain::<Datatype>();
        found.extend(own.filter(|_| is_outer).cloned());
        if let Sort::Theory(domain) = sort {
            pending
                .extend(domain.parameters().iter().map(|inner| (inner, is_outer && own.is_none())));
        }
    }
    Err(too_many())
}

/// Measures the strongly connected components of the closure, inner ones first.
fn measure(closure: &Closure) -> Result<(), Fault> {
    let places: Map<_, _> = closure.iter().map(|(datatype, _)| datatype).zip(0..).collect();
    let mut edges = Vec::new();
    for (_, fields) in closure {
        let inner = fields.iter().flatten().map(datatypes_in).collect::<Result<Vec<_>, _>>()?;
        edges.push(inner.iter().flatten().map(|inner| places[inner]).collect::<Vec<usize>>());
    }
    let reach = |start: usize| {
        let (mut seen, mut pending) = (Set::<usize>::default(), edges[start].clone());
        while let Some(next) = pending.pop() {
            pending.extend(edges[next].iter().filter(|_| !seen.contains(&next)));
            seen.insert(next);
        }
        seen
    };
    let reached: Vec<_> = (0..closure.len()).map(reach).collect();
    let mut order: Vec<_> = (0..closure.len()).collect();
    order.sort_by_key(|&own| reached[own].len() + usize::from(!reached[own].contains(&own)));
    let mut measures: Map<Datatype, Measures> = Map::default();
    for first in order {
        if measures.contains_key(&closure[first].0) {
            continue;
        }
        let is_recursive = reached[first].contains(&first);
        let mut component: Vec<_> = match is_recursive {
            true => {
                reached[first].iter().copied().filter(|&o| reached[o].contains(&first)).collect()
            }
            false => vec![first],
        };
        let is_inside = |datatype: &Datatype| component.contains(&places[datatype]);
        let mut rank = 1;
        for sort in component.iter().flat_map(|&own| closure[own].1.iter().flatten()) {
            rank = rank.max(match sort.domain::<Datatype>() {
                Some(inner) if is_inside(inner) => 1,
                Some(_) => sort.rank(),
                None if datatypes_in(sort)?.iter().any(is_inside) => {
                    return Err(Fault::Unsupported(format!(
                        "a datatype inside its own field {sort}"
                    )));
                }
                None => sort.rank() + 1,
            });
        }
        // The lowest value that can be built from those so far is one more datatype's lowest.
        while !component.is_empty() {
            let height = |sort: &Sort| match sort.domain::<Datatype>() {
                Some(inner) => measures.get(inner).map(|known| known.height),
                None => Some(0),
            };
            let above = |fields: &Vec<Sort>| {
                fields.iter().try_fold(0, |most, f| Some(height(f)?.max(most)))
            };
            let heights = component
                .iter()
                .filter_map(|&own| Some((closure[own].1.iter().filter_map(above).min()? + 1, own)));
            let Some((height, own)) = heights.min() else {
                let name = Symbol(&closure[first].0.declaration().name);
                return Err(Fault::Sort(format!("the datatype {name} has no finite value")));
            };
            let (datatype, fields) = &closure[own];
            let size = |elements| match is_recursive {
                true => INEXHAUSTIBLE,
                false => fields
                    .iter()
                    .fold(0, |sum: u64, fields| sum.saturating_add(capacity(fields, elements))),
            };
            let found = Measures { rank, sizes: [1, INEXHAUSTIBLE].map(size), height };
            _ = datatype.0.content().measures.0.set(Ok(found));
            measures.insert(datatype.clone(), found);
            component.retain(|&other| other != own);
        }
    }
    Ok(())
}

/// The number of values of a constructor with these fields.
pub(super) fn capacity(fields: &[Sort], elements: u64) -> u64 {
    fields.iter().fold(1, |product, field| product.saturating_mul(field.size(elements)))
}

impl Domain for Datatype {
    fn theory(&self) -> Features {
        FEATURE
    }

    fn parameters(&self) -> &[Sort] {
        &self.0.content().parameters
    }

    fn holds_elements(&self) -> bool {
        self.0.features().has(Features::NESTED_ELEMENT)
    }

    fn rank(&self) -> usize {
        self.measures().rank
    }

    fn size(&self, elements: u64) -> u64 {
        self.measures().sizes[usize::from(elements > 1)]
    }

    fn member(&self, index: u64) -> Value {
        values::member(self, index)
    }

    /// Takes two constructor terms apart. No value is inside itself.
    fn equate(&self, left: &Var, right: &Var) -> Option<Formula> {
        if let Some((plain, other)) = [(left, right), (right, left)]
            .into_iter()
            .find(|sides| Operation::construction(sides.0).is_none())
        {
            return through_constructors(other).contains(plain).then(|| Formula::constant(false));
        }
        let (mut pending, mut seen, mut parts) = (vec![(left, right)], Set::default(), Vec::new());
        while let Some((left, right)) = pending.pop() {
            let ((ours, a), (theirs, b)) =
                (Operation::construction(left)?, Operation::construction(right)?);
            if ours != theirs {
                return Some(Formula::constant(false));
            }
            for (a, b) in a.iter().zip(b).filter(|(a, b)| a != b) {
                let built = |term| Operation::construction(term).is_some();
                match a.as_var().zip(b.as_var()).filter(|(a, b)| built(a) && built(b)) {
                    Some(pair) => pending.extend(seen.insert(pair).then_some(pair)),
                    None => parts.push(a.equals(b)),
                }
            }
        }
        Some(Formula::and(parts))
    }
}

impl fmt::Display for Datatype {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = Symbol(&self.declaration().name);
        if self.parameters().is_empty() {
            return write!(out, "{name}");
        }
        write!(out, "({name}")?;
        self.parameters().iter().try_for_each(|sort| write!(out, " {sort}"))?;
        write!(out, ")")
    }
}

impl fmt::Debug for Datatype {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{self}")
    }
}
