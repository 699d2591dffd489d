//! One elimination step in few dimensions, guided by the polyhedron's vertices.
//!
//! A projection's facets are the facets without the variable, and the ridges where an upper meets
//! a lower bound. The double description method (Motzkin; Fukuda and Prodon 1996) gives the exact
//! incidences of rows and vertices, and those name the facets and ridges without trying all pairs.

use smallvec::SmallVec;

use super::row::{Row, combine};
use crate::algebra::Int;
use crate::budget::{Budget, Limited};

type Indices = SmallVec<[u32; 6]>;

/// An extreme ray of the homogenised cone: a vertex if its last coordinate is positive.
struct Ray {
    coordinates: Vec<Int>,
    /// The rows that are tight on it, ascending. Row 0 is the horizon; the system's count from 1.
    tight: Indices,
}

impl Ray {
    fn is_vertex(&self) -> bool {
        self.tight.first() != Some(&0)
    }
}

struct Cone {
    /// A basis of the directions on which every row so far is zero.
    lines: Vec<Vec<Int>>,
    rays: Vec<Ray>,
    dimension: usize,
    /// Scratch: whether a row is tight on a ray that is being cut off.
    marked: Vec<bool>,
}

pub enum Shadow {
    Empty,
    /// The rows, and whether none is redundant.
    Rows(Vec<Row>, bool),
    /// The polyhedron is flat or has too many vertices.
    Unsuited,
}

/// Eliminates `column` from inequalities of which no two are the same.
pub fn project(rows: &[Row], column: usize, budget: &Budget) -> Limited<Shadow> {
    let mut cone = Cone::new(rows);
    for (index, row) in (1..).zip(rows) {
        budget.spend(1 + cone.rays.len() as u64 / 50)?;
        cone.cut(&row.entries, index, row.is_strict());
        if cone.rays.len() > 200 + 40 * rows.len() {
            return Ok(Shadow::Unsuited);
        }
    }
    if !cone.rays.iter().any(Ray::is_vertex) {
        return Ok(Shadow::Empty);
    }
    Ok(Incidence::new(rows, &cone.rays).map_or(Shadow::Unsuited, |faces| faces.shadow(column)))
}

impl Cone {
    /// The half-space above the horizon.
    fn new(rows: &[Row]) -> Cone {
        let dimension = rows[0].entries.len();
        let axis = |at: usize| (0..dimension).map(|i| Int::from(i32::from(i == at))).collect();
        let rays = vec![Ray { coordinates: axis(dimension - 1), tight: Indices::new() }];
        let lines = (0..dimension - 1).map(axis).collect();
        Cone { lines, rays, dimension, marked: vec![false; rows.len() + 1] }
    }

    fn cut(&mut self, row: &[Int], index: u32, is_strict: bool) {
        if let Some(place) = self.lines.iter().position(|line| !Int::dot(row, line).is_zero()) {
            let line = self.lines.swap_remove(place);
            return self.cut_line(row, index, line);
        }
        let (mut outside, mut on) = (Vec::new(), Vec::new());
        for (place, ray) in self.rays.iter().enumerate() {
            match Int::dot(row, &ray.coordinates).sign() {
                std::cmp::Ordering::Greater => outside.push(place),
                std::cmp::Ordering::Equal => on.push(place),
                std::cmp::Ordering::Less => {}
            }
        }
        // A weak row that cuts nothing is redundant, and is left without incidences.
        if outside.is_empty() && !is_strict {
            return;
        }
        let crossings = self.crossings(row, index, &outside);
        on.into_iter().for_each(|place| self.rays[place].tight.push(index));
        for &place in outside.iter().rev() {
            self.rays.swap_remove(place);
        }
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
    }

    /// The new rays, where the row's plane meets an edge that leaves through it.
    fn crossings(&mut self, row: &[Int], index: u32, outside: &[usize]) -> Vec<Ray> {
        let needed = (self.dimension - self.lines.len()).saturating_sub(2);
        let touched = || outside.iter().flat_map(|&place| &self.rays[place].tight);
        touched().for_each(|&other| self.marked[other as usize] = true);
        let is_near = |ray: &&Ray| {
            ray.tight.iter().filter(|&&other| self.marked[other as usize]).count() >= needed
        };
        let near: Vec<_> = self.rays.iter().filter(is_near).collect();
        let near: Vec<_> = near.into_iter().map(|r| (r, Int::dot(row, &r.coordinates))).collect();
        touched().for_each(|&other| self.marked[other as usize] = false);
        let mut crossings = Vec::new();
        for (inner, depth) in near.iter().filter(|(_, value)| value.is_negative()) {
            for (outer, height) in near.iter().filter(|(_, value)| value.is_positive()) {
                let mut tight = intersection(&inner.tight, &outer.tight);
                let holders = near.iter().filter(|(ray, _)| is_subset(&tight, &ray.tight));
                if tight.len() >= needed && holders.take(3).count() == 2 {
                    tight.push(index);
                    let coordinates =
                        combine(height, &inner.coordinates, &-depth, &outer.coordinates);
                    crossings.push(Ray { coordinates, tight });
                }
            }
        }
        crossings
    }
}

/// The faces of a full-dimensional polyhedron.
struct Incidence<'a> {
    rows: &'a [Row],
    rays: &'a [Ray],
    /// For each row, the rays on it.
    rays_on: Vec<Indices>,
    is_facet: Vec<bool>,
}

impl<'a> Incidence<'a> {
    /// `None` if the polyhedron is flat.
    fn new(rows: &'a [Row], rays: &'a [Ray]) -> Option<Self> {
        let mut rays_on = vec![Indices::new(); rows.len()];
        for (place, ray) in (0..).zip(rays) {
            system_rows(&ray.tight).for_each(|row| rays_on[row].push(place));
        }
        if rays_on.iter().any(|on| on.len() == rays.len()) {
            return None;
        }
        let mut faces = Incidence { rows, rays, rays_on, is_facet: Vec::new() };
        let is_maximal = |face: &Indices| {
            faces.is_finite(face) && faces.rows_containing(face).take(2).count() == 1
        };
        faces.is_facet = faces.rays_on.iter().map(is_maximal).collect();
        Some(faces)
    }

    fn is_finite(&self, face: &[u32]) -> bool {
        face.iter().any(|&ray| self.rays[ray as usize].is_vertex())
    }

    fn rows_containing(&self, face: &[u32]) -> impl Iterator<Item = usize> {
        let lists = face.iter().map(|&ray| &self.rays[ray as usize].tight);
        let shortest = lists.min_by_key(|tight| tight.len()).map_or(&[][..], |tight| tight);
        system_rows(shortest).filter(move |&row| is_subset(face, &self.rays_on[row]))
    }

    /// A strict row matters even if it only touches, for it may cut off a vertex or an edge.
    fn matters(&self, row: usize) -> bool {
        self.is_facet[row] || self.rows[row].is_strict() && self.is_finite(&self.rays_on[row])
    }

    fn shadow(&self, column: usize) -> Shadow {
        let (mut shadow, mut minimal) = (Vec::new(), true);
        for (index, row) in self.rows.iter().enumerate().filter(|(index, _)| self.matters(*index)) {
            if row.entries[column].is_zero() {
                shadow.push(row.clone());
                minimal &= self.is_facet[index];
            }
            if !row.entries[column].is_positive() {
                continue;
            }
            let rays = self.rays_on[index].iter().map(|&ray| &self.rays[ray as usize]);
            let touching = rays.filter(|ray| ray.is_vertex()).flat_map(|r| system_rows(&r.tight));
            let is_lower = |&other: &usize| self.rows[other].entries[column].is_negative();
            let mut lowers: SmallVec<[usize; 8]> = touching.filter(is_lower).collect();
            lowers.sort_unstable();
            lowers.dedup();
            for lower in lowers.into_iter().filter(|&lower| self.matters(lower)) {
                let is_ridge = self.is_facet[index] && self.is_facet[lower] && {
                    let face = intersection(&self.rays_on[index], &self.rays_on[lower]);
                    self.rows_containing(&face).filter(|&r| self.is_facet[r]).take(3).count() == 2
                };
                if is_ridge || row.is_strict() || self.rows[lower].is_strict() {
                    shadow.push(row.cancel(&self.rows[lower], column));
                    minimal &= is_ridge;
                }
            }
        }
        Shadow::Rows(shadow, minimal)
    }
}

/// Leaves out the horizon, and counts from zero.
fn system_rows(tight: &[u32]) -> impl Iterator<Item = usize> {
    tight.iter().filter_map(|&row| (row as usize).checked_sub(1))
}

fn intersection(a: &[u32], b: &[u32]) -> Indices {
    let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
    short.iter().copied().filter(|item| long.binary_search(item).is_ok()).collect()
}

fn is_subset(part: &[u32], whole: &[u32]) -> bool {
    part.iter().all(|item| whole.binary_search(item).is_ok())
}
