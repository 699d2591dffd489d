//! Numbers the values of a datatype: by constructor, lowest first, and then in a mixed radix over
//! the fields.

use super::operation::Operation;
use super::sort::{Datatype, capacity};
use crate::formula::{INEXHAUSTIBLE, Sort, Value};
use crate::hash::Map;

/// Each step down lowers the index, or keeps it and lowers the height.
pub fn member(datatype: &Datatype, index: u64) -> Value {
    let root = (datatype.clone(), index);
    let (mut pending, mut known) = (vec![root.clone()], Map::default());
    while let Some((datatype, index)) = pending.last().cloned() {
        let (constructor, digits) = decode(&datatype, index);
        let field = |(sort, digit): &(Sort, u64)| match sort.domain::<Datatype>() {
            Some(inner) => {
                known.get(&(inner.clone(), *digit)).cloned().ok_or((inner.clone(), *digit))
            }
            None => Ok(sort.member(*digit)),
        };
        match digits.iter().map(field).collect::<Result<Vec<Value>, _>>() {
            Ok(fields) => {
                let value = Operation::value(&Sort::of(datatype.clone()), constructor, &fields);
                known.insert((datatype, index), value);
                pending.pop();
            }
            Err(missing) => pending.push(missing),
        }
    }
    known[&root].clone()
}

/// The constructor, and the sort and index of each field.
fn decode(datatype: &Datatype, mut index: u64) -> (usize, Vec<(Sort, u64)>) {
    let height = |sort: &Sort| sort.domain::<Datatype>().map_or(0, |inner| inner.measures().height);
    let places = 0..datatype.constructors().len();
    let mut constructors: Vec<_> = places.map(|place| (place, datatype.fields(place))).collect();
    constructors.sort_by_key(|(_, fields)| fields.iter().map(height).max());
    for (place, fields) in constructors {
        let count = capacity(&fields, INEXHAUSTIBLE);
        if index < count {
            let digit = |sort: Sort| {
                let radix = sort.size(INEXHAUSTIBLE);
                let own = index % radix;
                index /= radix;
                (sort, own)
            };
            return (place, fields.into_iter().map(digit).collect());
        }
        index -= count;
    }
    unreachable!("the index is below the size")
}
