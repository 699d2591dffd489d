//! The primal graph and the tree of each block, for Graphviz.

use super::Report;

/// Graphviz reads both backslashes and HTML entities in a label.
fn quoted(text: &str) -> String {
    let text = text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
    format!("\"{}\"", text.replace(char::is_control, " "))
}

pub fn dot(reports: &[Report]) -> String {
    let mut lines = vec!["graph structure {".to_string()];
    for (id, (title, block)) in reports.iter().flat_map(Report::titled).enumerate() {
        let (graph, tree) = (&block.outline.graph, &block.outline.tree);
        lines.push(format!("  subgraph cluster_{id} {{\n    label = {};", quoted(&title)));
        for (vertex, name) in block.outline.names.iter().enumerate() {
            lines.push(format!("    v{id}_{vertex} [label = {}];", quoted(name)));
        }
        lines.extend(graph.edges().map(|[a, b]| format!("    v{id}_{a} -- v{id}_{b};")));
        for bag in tree.top_down() {
            let label = quoted(&block.bag_names(bag).join(", "));
            lines.push(format!("    b{id}_{bag} [shape = box, label = {label}];"));
            lines
                .extend(tree.parent[bag].map(|above| format!("    b{id}_{above} -- b{id}_{bag};")));
        }
        lines.push("  }".into());
    }
    lines.join("\n") + "\n}\n"
}
