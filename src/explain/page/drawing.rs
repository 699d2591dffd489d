//! The graph and the tree as SVG. Small ones have labels, and large ones are dots with tooltips.

use super::layout::{self, Point};
use super::{duration, listed, message};
use crate::eliminate::Progress;
use crate::explain::Structure;
use crate::markup::escape;

const SIZE: Point = [600.0, 480.0];
const MARGIN: f64 = 24.0;
/// A browser would crawl with more vertices, edges or bags than this.
const MAX_SHAPES: usize = 25_000;
const MAX_LABELLED_VERTICES: usize = 40;
/// A bag with a label needs this much room.
const BOX: Point = [132.0, 46.0];

fn svg(label: &str, links: impl Iterator<Item = [Point; 2]>, shapes: &str) -> String {
    let line = |[[a, b], [c, d]]: [Point; 2]| format!("M{a:.1} {b:.1}L{c:.1} {d:.1}");
    let ([width, height], lines) = (SIZE, links.map(line).collect::<String>());
    format!(
        "<svg viewBox=\"0 0 {width} {height}\" role=\"img\" aria-label=\"{label}\">\n\
         <path class=\"links\" d=\"{lines}\"/>\n{shapes}</svg>"
    )
}

fn place(points: Vec<Point>, extent: Point) -> Vec<Point> {
    let scale =
        |point: Point| [0, 1].map(|axis| SIZE[axis] / 2.0 + (point[axis] - 0.5) * extent[axis]);
    points.into_iter().map(scale).collect()
}

fn dot_radius(count: usize) -> f64 {
    (60.0 / (count as f64).sqrt()).clamp(1.0, 6.0)
}

fn shortened(text: &str, most: usize) -> String {
    match text.char_indices().nth(most) {
        Some((end, _)) => escape(&text[..end]) + "…",
        None => escape(text),
    }
}

pub fn graph(block: &Structure) -> String {
    let (graph, names) = (&block.outline.graph, &block.outline.names);
    if graph.vertex_count().max(graph.edge_count()) > MAX_SHAPES {
        return "<p>Too large to draw.</p>".into();
    }
    let points = place(layout::graph(graph), [SIZE[1] - 2.0 * MARGIN; 2]);
    let vertex = |(vertex, &[x, y]): (usize, &Point)| {
        let (name, radius) = (&names[vertex], dot_radius(names.len()));
        let label = match names.len() <= MAX_LABELLED_VERTICES {
            true => {
                format!("<text x=\"{x:.1}\" y=\"{:.1}\">{}</text>", y - 10.0, shortened(name, 16))
            }
            false => String::new(),
        };
        format!(
            "<g data-vertex=\"{vertex}\"><title>{}</title>\
             <circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius:.1}\"/>{label}</g>\n",
            escape(name)
        )
    };
    let shapes: String = points.iter().enumerate().map(vertex).collect();
    svg("primal graph", graph.edges().map(|ends| ends.map(|end| points[end])), &shapes)
}

pub fn tree(block: &Structure, slowest: Option<usize>) -> String {
    let tree = &block.outline.tree;
    if tree.bags.len() > MAX_SHAPES {
        return "<p>Too large to draw.</p>".into();
    }
    let leaves = tree.children().iter().filter(|children| children.is_empty()).count();
    let levels = tree.depths().into_iter().max().unwrap_or(0) + 1;
    let has_labels = leaves as f64 * BOX[0] < SIZE[0] && levels as f64 * (BOX[1] + 6.0) < SIZE[1];
    let extent = if has_labels { SIZE } else { SIZE.map(|length| length - 2.0 * MARGIN) };
    let (points, numbers) = (place(layout::tree(tree), extent), tree.numbers());
    let time = |bag: usize| block.costs.get(bag).map_or(0.0, |cost| cost.time.as_secs_f64());
    let longest = slowest.map_or(0.0, time).max(1e-9);

    // Later shapes lie on top.
    let mut bags: Vec<usize> = (0..tree.bags.len()).collect();
    bags.sort_by(|&a, &b| time(a).total_cmp(&time(b)));
    let shape = |bag: usize| {
        let (heat, [x, y]) = (time(bag) / longest, points[bag]);
        let figure = if has_labels {
            labelled_box(block, bag, points[bag])
        } else {
            let radius = dot_radius(tree.bags.len()) + 8.0 * heat * heat;
            format!("<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius:.1}\"/>")
        };
        let class = match block.costs.get(bag).map(|cost| cost.progress) {
            _ if Some(bag) == slowest => "bag slowest",
            Some(Progress::Unfinished) => "bag unfinished",
            Some(Progress::NotReached) => "bag idle",
            _ => "bag",
        };
        let members: Vec<_> = tree.bags[bag].iter().map(usize::to_string).collect();
        format!(
            "<g class=\"{class}\" data-bag=\"{0}\" data-members=\"{1}\" style=\"--heat:{2:.0}%\">\
             <title>Bag {0}. Variables: {3}. Eliminates: {4}. {5}</title>{figure}</g>\n",
            numbers[bag],
            members.join(" "),
            100.0 * heat,
            listed(&block.bag_names(bag)),
            listed(&block.forgotten_names(bag)),
            cost(block, bag),
        )
    };
    let links = (0..points.len()).filter_map(|bag| Some([points[bag], points[tree.parent[bag]?]]));
    svg("tree decomposition", links, &bags.into_iter().map(shape).collect::<String>())
}

fn cost(block: &Structure, bag: usize) -> String {
    match block.costs.get(bag) {
        None => String::new(),
        Some(cost) if cost.progress == Progress::NotReached => message(cost),
        Some(cost) => format!("{}, {}", duration(cost.time), message(cost)),
    }
}

fn labelled_box(block: &Structure, bag: usize, [x, y]: Point) -> String {
    let ([width, height], names) = (BOX, block.bag_names(bag).join(" "));
    let is_top = names.is_empty() && block.outline.tree.parent[bag].is_none();
    let (left, top) = (x - width / 2.0, y - height / 2.0);
    let cost = cost(block, bag);
    format!(
        "<rect x=\"{left:.1}\" y=\"{top:.1}\" width=\"{width}\" height=\"{height}\" rx=\"6\"/>\
         <text x=\"{x:.1}\" y=\"{:.1}\">{}</text><text class=\"cost\" x=\"{x:.1}\" y=\"{:.1}\">{cost}</text>",
        if cost.is_empty() { y + 4.0 } else { y - 4.0 },
        if is_top { "root".into() } else { shortened(&names, 17) },
        y + 13.0,
    )
}
