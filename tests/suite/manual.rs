//! Runs the `console` examples of the README and the docs.
//!
//! A line that starts with `$ ` is a command, and the lines below it are its output. There a line
//! `...` stands for any lines, and a time such as `0.004 s` for any time. The commands of one page
//! share a folder, which has a copy of smtlib-samples.

use std::fs;
use std::path::Path;

use crate::folder::Folder;

fn lines_without_times(text: &str) -> String {
    let line = |line: &str| {
        let mut words: Vec<&str> = line.split_whitespace().collect();
        for place in 1..words.len() {
            if words[place] == "s" && words[place - 1].parse::<f64>().is_ok() {
                words[place - 1] = "TIME";
            }
        }
        words.join(" ") + "\n"
    };
    text.lines().map(line).collect()
}

fn matches(expected: &str, actual: &str) -> bool {
    let (expected, actual) = (lines_without_times(expected), lines_without_times(actual));
    let mut parts = expected.split("...\n");
    let rest = parts.next().and_then(|first| actual.strip_prefix(first));
    let rest = parts.fold(rest, |rest, part| Some(rest?.split_once(part)?.1));
    rest.is_some_and(|rest| rest.is_empty() || expected.ends_with("...\n"))
}

#[test]
fn each_example_prints_what_it_shows() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let folders = [root.into(), root.join("docs")].map(|folder| fs::read_dir(folder).unwrap());
    let pages = folders.into_iter().flatten().map(|entry| entry.unwrap().path());
    let mut count = 0;
    for page in pages.filter(|path| path.extension().is_some_and(|extension| extension == "md")) {
        let (text, folder) = (fs::read_to_string(&page).unwrap(), Folder::with(&[]));
        folder.shell(&format!("cp -R '{}/smtlib-samples' .", root.display()));
        let blocks =
            text.split("```console").skip(1).map(|rest| rest.split_once("\n```").unwrap().0);
        for example in blocks.flat_map(|block| block.split("\n$ ").skip(1)) {
            let (command, expected) = example.split_once('\n').unwrap_or((example, ""));
            let actual = folder.shell(command);
            assert!(matches(expected, &actual), "{page:?}\n$ {command}\n{actual}");
            count += 1;
        }
    }
    assert!(count > 0);
}
