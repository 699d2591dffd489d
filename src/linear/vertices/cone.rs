//! The extreme rays of a cone that is cut by one half-space after another.

use std::cmp::Ordering;

use smallvec::SmallVec;

use crate::algebra::Int;
use crate::linear::row::combine;

pub type Indices = SmallVec<[u32; 6]>;
/// The cone has one dimension more than the polyhedron.
pub const MAX_DIMENSION: usize = 6;

/// An extreme ray of the homogenised cone: a vertex if its last coordinate is positive.
pub struct Ray {
    coordinates: Vec<Int>,
    /// The rows that are tight on it, ascending. Row 0 is the horizon; the system's count from 1.
    pub tight: Indices,
}

impl Ray {
    pub fn is_vertex(&self) -> bool {
        self.tight.first() != Some(&0)
    }
}

/// A ray in few bytes, by which a cut passes over nearly all rays without exact arithmetic.
struct Sketch {
    direction: [f64; MAX_DIMENSION],
    /// The tight rows, each as one of 64 bits.
    signature: u64,
}

fn signature(rows: &[u32]) -> u64 {
    rows.iter().fold(0, |bits, row| bits | 1 << (row % 64))
}

/// Scaled to entries of at most one, or NaN if they are beyond floats.
fn direction(entries: &[Int]) -> [f64; MAX_DIMENSION] {
    let floats: [f64; MAX_DIMENSION] =
        std::array::from_fn(|at| entries.get(at).map_or(0.0, Int::to_f64));
    let largest = floats.iter().fold(1.0, |largest, entry| entry.abs().max(largest));
    floats.map(|entry| entry / largest)
}

impl From<&Ray> for Sketch {
    fn from(ray: &Ray) -> Sketch {
        Sketch { direction: direction(&ray.coordinates), signature: signature(&ray.tight) }
    }
}

pub struct Cone {
    /// A basis of the directions on which every row so far is zero.
    lines: Vec<Vec<Int>>,
    rays: Vec<Ray>,
    sketches: Vec<Sketch>,
    dimension: usize,
}

impl Cone {
    /// The half-space above the horizon.
    pub fn new(dimension: usize) -> Cone {
        assert!(dimension <= MAX_DIMENSION);
        let axis = |at: usize| (0..dimension).map(|i| Int::from(i32::from(i == at))).collect();
        let rays = vec![Ray { coordinates: axis(dimension - 1), tight: Indices::new() }];
        let lines = (0..dimension - 1).map(axis).collect();
        Cone { lines, sketches: rays.iter().map(Sketch::from).collect(), rays, dimension }
    }

    pub fn rays(&self) -> &[Ray] {
        &self.rays
    }

    /// Keeps the side on which `row` is not positive.
    pub fn cut(&mut self, row: &[Int], index: u32, is_strict: bool) {
        if let Some(place) = self.lines.iter().position(|line| !Int::dot(row, line).is_zero()) {
            let line = self.lines.swap_remove(place);
            return self.cut_line(row, index, line);
        }
        let normal = direction(row);
        let (mut outside, mut on) = (Indices::new(), Indices::new());
        for (place, sketch) in (0..).zip(&self.sketches) {
            // With all factors at most one, rounding moves this sum by less than 1e-14.
            let estimate =
                (0..MAX_DIMENSION).fold(0.0, |sum, i| sum + normal[i] * sketch.direction[i]);
            if estimate < -1e-13 {
                continue;
            }
            match Int::dot(row, &self.rays[place as usize].coordinates).sign() {
                Ordering::Greater => outside.push(place),
                Ordering::Equal => on.push(place),
                Ordering::Less => {}
            }
        }
        // A weak row that cuts nothing is redundant, and is left without incidences.
        if outside.is_empty() && !is_strict {
            return;
        }
        let crossings = self.crossings(row, index, &outside);
        for place in on {
            self.rays[place as usize].tight.push(index);
            self.sketches[place as usize].signature |= signature(&[index]);
        }
        for &place in outside.iter().rev() {
            self.rays.swap_remove(place as usize);
            self.sketches.swap_remove(place as usize);
        }
        self.sketches.extend(crossings.iter().map(Sketch::from));
        self.rays.extend(crossings);
    }

    /// Halves a line into a ray, and slides everything else along it onto the row's plane.
    fn cut_line(&mut self, row: &[Int], index: u32, mut line: Vec<Int>) {
        let value = Int::dot(row, &line);
        if value.is_positive() {
            line.iter_mut().for_each(|entry| *entry = -&*entry);
        }
        let others = self.rays.iter_mut().map(|ray| &mut ray.coordinates).chain(&mut self.lines);
        for other in others {
            let offset = Int::dot(row, other);
            if !offset.is_zero() {
                *other = combine(&value.abs(), other, &offset, &line);
            }
        }
        self.rays.iter_mut().for_each(|ray| ray.tight.push(index));
        self.rays.push(Ray { coordinates: line, tight: (0..index).collect() });
        self.sketches = self.rays.iter().map(Sketch::from).collect();
    }

    /// The new rays, where the row's plane meets an edge that leaves through it.
    fn crossings(&self, row: &[Int], index: u32, outside: &[u32]) -> Vec<Ray> {
        // The ends of an edge have at least this many tight rows in common, and no third ray has all
        // of those.
        let needed = (self.dimension - self.lines.len()).saturating_sub(2);
        let mut crossings = Vec::new();
        for &place in outside {
            let (outer, bits) =
                (&self.rays[place as usize], self.sketches[place as usize].signature);
            let height = Int::dot(row, &outer.coordinates);
            // If no two of its rows share a bit, shared rows show as that many shared bits.
            let is_exact = bits.count_ones() as usize == outer.tight.len();
            let shared_bits = if is_exact { needed } else { needed.min(1) } as u32;
            let mut near: SmallVec<[(&Ray, Indices); 8]> = SmallVec::new();
            for (other, sketch) in self.sketches.iter().enumerate() {
                if has_bits(sketch.signature & bits, shared_bits) && other != place as usize {
                    let common = intersection(&outer.tight, &self.rays[other].tight);
                    if common.len() >= needed {
                        near.push((&self.rays[other], common));
                    }
                }
            }
            for (inner, common) in &near {
                let depth = -Int::dot(row, &inner.coordinates);
                let mut holders = near.iter().filter(|(_, other)| is_subset(common, other));
                if depth.is_positive() && holders.nth(1).is_none() {
                    let coordinates =
                        combine(&height, &inner.coordinates, &depth, &outer.coordinates);
                    crossings.push(Ray {
                        coordinates,
                        tight: common.iter().copied().chain([index]).collect(),
                    });
                }
            }
        }
        crossings
    }
}

fn has_bits(bits: u64, count: u32) -> bool {
    count == 0 || bits != 0 && bits.count_ones() >= count
}

fn contains(list: &[u32], item: u32) -> bool {
    if list.len() <= 8 { list.contains(&item) } else { list.binary_search(&item).is_ok() }
}

pub fn intersection(a: &[u32], b: &[u32]) -> Indices {
    let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
    short.iter().copied().filter(|&item| contains(long, item)).collect()
}

pub fn is_subset(part: &[u32], whole: &[u32]) -> bool {
    part.iter().all(|&item| contains(whole, item))
}
