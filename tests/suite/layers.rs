//! Modules depend one way, in the order of the table in the architecture page.

use std::fs::read_to_string;
use std::path::Path;

use walkdir::WalkDir;

fn layers(root: &Path) -> Vec<Vec<String>> {
    let page = read_to_string(root.join("docs/architecture.md")).unwrap();
    let rows = page.lines().skip_while(|line| !line.starts_with("| `src/`")).skip(2);
    let cells = rows.map_while(|row| row.split('|').nth(1));
    cells.map(|cell| cell.split('`').skip(1).step_by(2).map(String::from).collect()).collect()
}

/// The top-level modules that the code names, its tests left out.
fn modules_used(code: &str) -> Vec<&str> {
    let code = code.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let is_name = |c: char| c.is_alphanumeric() || c == '_';
    let paths = code.split("crate::").skip(1).flat_map(|rest| match rest.strip_prefix('{') {
        Some(group) => group.split('}').next().unwrap().split(',').map(str::trim).collect(),
        None => vec![rest],
    });
    paths.filter_map(|path| path.split(|c| !is_name(c)).next()).collect()
}

#[test]
fn a_module_uses_only_later_ones() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let layers = layers(root);
    let layer_of = |name: &str| layers.iter().position(|layer| layer.iter().any(|m| m == name));
    for entry in WalkDir::new(root.join("src")).into_iter().map(Result::unwrap) {
        let path = entry.path().strip_prefix(root.join("src")).unwrap().with_extension("");
        let is_code = entry.path().extension().is_some_and(|extension| extension == "rs");
        if !is_code || ["lib", "main", "tests", "testing"].iter().any(|name| path.ends_with(name)) {
            continue;
        }
        let module = path.iter().next().unwrap().to_str().unwrap();
        let own = layer_of(module).unwrap_or_else(|| panic!("{module} is not in the table"));
        for used in modules_used(&read_to_string(entry.path()).unwrap()) {
            let is_below = used == module || layer_of(used).is_none_or(|layer| layer > own);
            assert!(is_below, "{} uses {used}", path.display());
        }
    }
}
