//! The `.gr` and `.td` files of the PACE challenge, which number vertices and bags from 1.

use std::fmt::Write;

use super::{Decomposition, Graph};

/// Far above any graph that fits in a file, yet small enough to allocate for.
const MAX_COUNT: usize = 20_000_000;

/// Where and why the text of a PACE file cannot be read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {problem}")]
pub struct PaceError {
    line: usize,
    problem: String,
}

/// A line that is neither blank nor a comment.
struct Line<'a> {
    number: usize,
    words: Vec<&'a str>,
}

fn lines(text: &str) -> impl Iterator<Item = Line<'_>> {
    (text.trim_start_matches('\u{feff}').lines().zip(1..))
        .map(|(line, number)| Line { number, words: line.split_whitespace().collect() })
        .filter(|line| line.words.first().is_some_and(|word| !word.starts_with('c')))
}

impl Line<'_> {
    fn error(&self, problem: String) -> PaceError {
        PaceError { line: self.number, problem }
    }

    fn number(&self, word: &str, least: usize, most: usize) -> Result<usize, PaceError> {
        let number = word.parse().ok().filter(|number| (least..=most).contains(number));
        let problem = || format!("expected a number from {least} to {most}, found `{word}`");
        number.ok_or_else(|| self.error(problem()))
    }

    fn index(&self, word: &str, count: usize) -> Result<usize, PaceError> {
        Ok(self.number(word, 1, count)? - 1)
    }

    fn edge(&self, count: usize) -> Result<[usize; 2], PaceError> {
        match self.words[..] {
            [a, b] => Ok([self.index(a, count)?, self.index(b, count)?]),
            _ => Err(self.error("expected the two ends of an edge".into())),
        }
    }

    /// The numbers of a first line such as `layout`: two fixed words, then `N` counts.
    fn header<const N: usize>(
        line: Option<Self>,
        layout: &str,
    ) -> Result<(Self, [usize; N]), PaceError> {
        let line = line.unwrap_or(Line { number: 1, words: Vec::new() });
        if line.words.len() != N + 2 || !layout.split(' ').take(2).eq(line.words[..2].to_vec()) {
            return Err(line.error(format!("expected `{layout}`")));
        }
        let mut counts = [0; N];
        for (count, word) in counts.iter_mut().zip(&line.words[2..]) {
            *count = line.number(word, 0, MAX_COUNT)?;
        }
        Ok((line, counts))
    }

    fn check_count(&self, what: &str, promised: usize, found: usize) -> Result<(), PaceError> {
        let problem = || format!("expected {promised} {what}, found {found}");
        if promised == found { Ok(()) } else { Err(self.error(problem())) }
    }
}

impl Graph {
    pub fn from_gr(text: &str) -> Result<Self, PaceError> {
        let mut lines = lines(text);
        let (header, [vertex_count, edge_count]) =
            Line::header(lines.next(), "p tw VERTICES EDGES")?;
        let edges: Vec<_> = lines.map(|line| line.edge(vertex_count)).collect::<Result<_, _>>()?;
        header.check_count("edges", edge_count, edges.len())?;
        Ok(Self::from_cliques(vertex_count, edges.iter().map(|edge| &edge[..])))
    }

    pub fn to_gr(&self) -> String {
        let mut text = format!("p tw {} {}\n", self.vertex_count(), self.edge_count());
        text.extend(self.edges().map(|[a, b]| format!("{} {}\n", a + 1, b + 1)));
        text
    }
}

impl Decomposition {
    /// The first bag becomes the root. Whether the bags fit a graph is for `validate` to say.
    pub fn from_td(text: &str) -> Result<Self, PaceError> {
        let mut lines = lines(text);
        let (header, [bag_count, _, vertex_count]) =
            Line::header(lines.next(), "s td BAGS LARGEST VERTICES")?;
        let (bag_lines, edge_lines): (Vec<_>, Vec<_>) = lines.partition(|l| l.words[0] == "b");
        header.check_count("bags", bag_count, bag_lines.len())?;
        header.check_count("edges", bag_count.saturating_sub(1), edge_lines.len())?;

        let mut bags = vec![None; bag_count];
        for line in bag_lines {
            let bag = line.index(line.words.get(1).unwrap_or(&""), bag_count)?;
            let vertices = line.words[2..].iter().map(|word| line.index(word, vertex_count));
            if bags[bag].replace(vertices.collect::<Result<_, _>>()?).is_some() {
                return Err(line.error(format!("bag {} is listed twice", bag + 1)));
            }
        }
        let mut tree = Self::default();
        for vertices in bags.into_iter().flatten() {
            tree.add_bag(vertices, None);
        }

        let edges: Vec<_> =
            edge_lines.iter().map(|l| l.edge(bag_count)).collect::<Result<_, _>>()?;
        let links = Graph::from_cliques(bag_count, edges.iter().map(|edge| &edge[..]));
        let mut stack: Vec<usize> = links.vertices().take(1).collect();
        while let Some(bag) = stack.pop() {
            for &other in links.neighbours(bag).iter().filter(|&&other| other != 0) {
                if tree.parent[other].is_none() {
                    tree.parent[other] = Some(bag);
                    stack.push(other);
                }
            }
        }
        if tree.roots().count() > 1 {
            return Err(header.error("the edges do not join the bags in one tree".into()));
        }
        Ok(tree)
    }

    /// What each bag is called in a file or a report: its place from the top down, from 1.
    pub fn numbers(&self) -> Vec<usize> {
        let mut numbers = vec![0; self.bags.len()];
        self.top_down().into_iter().zip(1..).for_each(|(bag, place)| numbers[bag] = place);
        numbers
    }

    /// The format wants one tree, so later roots hang below the first. That root is bag 1.
    pub fn to_td(&self, vertex_count: usize) -> String {
        let (order, number) = (self.top_down(), self.numbers());
        let largest = self.bags.iter().map(Vec::len).max().unwrap_or(0);
        let mut text = format!("s td {} {largest} {vertex_count}\n", order.len());
        for &bag in &order {
            let _ = write!(text, "b {}", number[bag]);
            text.extend(self.bags[bag].iter().map(|vertex| format!(" {}", vertex + 1)));
            text.push('\n');
        }
        for &bag in order.iter().skip(1) {
            let above = self.parent[bag].map_or(1, |parent| number[parent]);
            let _ = writeln!(text, "{above} {}", number[bag]);
        }
        text
    }
}
