//! How width and edge density are distributed over many blocks, in the bins of the paper's appendix.

use std::collections::BTreeMap;

use super::{Report, Structure};

const WIDTH_BOUNDS: [usize; 10] = [5, 10, 20, 40, 60, 80, 100, 200, 300, 550];
const DENSITY_BINS: usize = 20;

/// The blocks in one range, and their numbers of variables.
pub struct Bin {
    pub range: String,
    pub blocks: usize,
    pub percent: f64,
    pub least: usize,
    pub median: f64,
    pub most: usize,
}

/// A bin's place in its histogram, and its range.
type Place = (usize, String);

pub fn by_width(reports: &[Report]) -> Vec<Bin> {
    histogram(reports, |block| {
        let place = WIDTH_BOUNDS.partition_point(|&bound| bound < block.outline.tree.width());
        let least = place.checked_sub(1).map_or(0, |below| WIDTH_BOUNDS[below] + 1);
        let most = WIDTH_BOUNDS.get(place);
        (place, most.map_or(format!("{least} or more"), |most| format!("{least} to {most}")))
    })
}

pub fn by_density(reports: &[Report]) -> Vec<Bin> {
    histogram(reports, |block| {
        let (edges, pairs) = (block.outline.graph.edge_count(), block.pairs());
        if edges == pairs {
            return (DENSITY_BINS + 1, "complete".into());
        }
        let place = (edges * DENSITY_BINS).div_ceil(pairs).max(1);
        let [low, high] = [place - 1, place].map(|end| end as f64 / DENSITY_BINS as f64);
        (place, format!("{low:.2} to {high:.2}"))
    })
}

fn histogram(reports: &[Report], place: impl Fn(&Structure) -> Place) -> Vec<Bin> {
    let mut sizes: BTreeMap<Place, Vec<usize>> = BTreeMap::new();
    for block in reports.iter().flat_map(|report| &report.blocks) {
        sizes.entry(place(block)).or_default().push(block.outline.names.len());
    }
    let total: usize = sizes.values().map(Vec::len).sum();
    let bin = |((_, range), mut sizes): (Place, Vec<usize>)| {
        sizes.sort_unstable();
        let blocks = sizes.len();
        let median = (sizes[(blocks - 1) / 2] + sizes[blocks / 2]) as f64 / 2.0;
        let percent = 100.0 * blocks as f64 / total as f64;
        Bin { range, blocks, percent, least: sizes[0], median, most: sizes[blocks - 1] }
    };
    sizes.into_iter().map(bin).collect()
}
