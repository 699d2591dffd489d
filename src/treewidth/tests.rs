//! Seeded graphs against the definitions, and against treewidth by brute force.

use super::validate::Flaw;
use super::*;
use crate::budget::Budget;
use crate::random::Random;

fn from_edges(vertex_count: usize, edges: &[[usize; 2]]) -> Graph {
    Graph::from_cliques(vertex_count, edges.iter().map(|edge| &edge[..]))
}

fn small_graphs() -> impl Iterator<Item = Graph> {
    (0..400).map(|seed| {
        let mut random = Random::new(seed);
        let (count, percent) = (random.below(13), 10 + random.below(60));
        let pairs = (0..count).flat_map(|a| (0..a).map(move |b| [a, b]));
        from_edges(count, &pairs.filter(|_| random.below(100) < percent).collect::<Vec<_>>())
    })
}

/// A random k-tree that keeps `percent` of its edges.
fn partial_k_tree(count: usize, k: usize, percent: usize) -> Graph {
    let mut random = Random::new(1);
    let mut cliques = vec![(0..=k).collect::<Vec<_>>()];
    let mut edges = Vec::new();
    for vertex in k + 1..count {
        let mut clique = random.pick(&cliques).clone();
        clique.swap_remove(random.below(k + 1));
        edges.extend(clique.iter().filter(|_| random.below(100) < percent).map(|&v| [v, vertex]));
        clique.push(vertex);
        cliques.push(clique);
    }
    Graph::from_cliques(count, edges.iter().map(|edge| &edge[..]).chain([&cliques[0][..]]))
}

fn path(count: usize) -> Graph {
    from_edges(count, &(1..count).map(|vertex| [vertex - 1, vertex]).collect::<Vec<_>>())
}

fn heuristic(graph: &Graph) -> Decomposition {
    let tree = Decomposition::heuristic(graph, &Budget::default()).unwrap();
    assert_eq!(tree.validate(graph), Ok(()));
    tree
}

/// The best order for each set of vertices that could be eliminated first.
fn brute_force_width(graph: &Graph) -> usize {
    let degree_after = |gone: usize, vertex: usize| {
        let (mut seen, mut stack) = (1usize << vertex, vec![vertex]);
        while let Some(current) = stack.pop() {
            for &other in graph.neighbours(current) {
                if !seen & gone & 1 << other != 0 {
                    stack.push(other);
                }
                seen |= 1 << other;
            }
        }
        (seen & !gone).count_ones() as usize - 1
    };
    let mut best = vec![0];
    for set in 1..1usize << graph.vertex_count() {
        let lasts = graph.vertices().filter(|last| set & 1 << last != 0);
        let width = |last: usize| degree_after(set ^ 1 << last, last).max(best[set ^ 1 << last]);
        best.push(lasts.map(width).min().unwrap());
    }
    best[best.len() - 1]
}

#[test]
fn the_bounds_enclose_the_treewidth() {
    for graph in small_graphs() {
        let width = brute_force_width(&graph);
        assert!(graph.width_lower_bound(&Budget::default()).unwrap() <= width);
        assert!((width..=width + 1).contains(&heuristic(&graph).width()));
    }
}

#[test]
fn any_order_and_root_give_a_decomposition_without_nested_bags() {
    let mut random = Random::new(0);
    for graph in small_graphs().filter(|graph| graph.vertex_count() > 0) {
        let mut order: Vec<usize> = graph.vertices().collect();
        random.shuffle(&mut order);
        let mut tree = Decomposition::from_order(&graph, &order);
        for _ in 0..4 {
            let root = random.below(tree.bags.len());
            tree.reroot(root);
            assert_eq!((tree.parent[root], tree.validate(&graph)), (None, Ok(())));
            assert!((0..tree.bags.len()).all(|bag| tree.forgotten(bag).count() > 0));
        }
    }
}

#[test]
fn large_sparse_graphs_stay_narrow() {
    assert_eq!(heuristic(&partial_k_tree(20_000, 4, 100)).width(), 4);
    assert!(heuristic(&partial_k_tree(20_000, 4, 70)).width() <= 6);
    assert!(heuristic(&path(20_000)).children().iter().all(|children| children.len() <= 1));
}

#[test]
fn a_large_clique_beside_a_cycle_takes_quadratic_work() {
    let clique: Vec<usize> = (0..600).collect();
    let graph = Graph::from_cliques(602, [&clique[..], &[0, 600], &[600, 601], &[601, 1]]);
    let tree = Budget::default().attempt(600 * 600, |fuel| Decomposition::heuristic(&graph, fuel));
    assert_eq!(tree.unwrap().unwrap().width(), 599);
}

#[test]
fn the_checker_names_each_flaw() {
    let check = |bags: &[&[usize]], parent: &[Option<usize>]| {
        let bags = bags.iter().map(|bag| bag.to_vec()).collect();
        Decomposition { bags, parent: parent.to_vec() }.validate(&path(3))
    };
    assert_eq!(check(&[&[0, 1], &[1, 2]], &[None, Some(0)]), Ok(()));
    assert_eq!(check(&[&[0, 1], &[1, 2]], &[Some(1), Some(0)]), Err(Flaw::Cycle));
    assert_eq!(check(&[&[0, 1], &[1, 2]], &[None, None]), Err(Flaw::Disconnected(1)));
    assert_eq!(check(&[&[0, 1], &[2]], &[None, Some(0)]), Err(Flaw::MissingEdge(1, 2)));
    assert_eq!(check(&[&[0, 1]], &[None]), Err(Flaw::MissingVertex(2)));
    assert_eq!(check(&[&[0, 1, 2, 3]], &[None]), Err(Flaw::UnknownVertex(3)));
}
