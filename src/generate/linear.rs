//! Conjunctions of linear constraints over the reals.

use super::text::{Logic, Projection, k_tree, names, nonzero, number, sample, weighted_sum};
use crate::random::Random;

/// Each edge of a 3-tree bounds a delay both ways, around a schedule that is known to work.
pub fn schedule(random: &mut Random, size: usize) -> Projection {
    let events = names("x", size);
    let times: Vec<i64> = (0..size).map(|_| random.between(0, 1000)).collect();
    let milestones = sample(random, &events, 6);
    let mut problem = Projection::new(events, milestones);
    for bag in k_tree(random, size, 3) {
        for (a, b) in bag[..3].iter().flat_map(|&old| [(old, bag[3]), (bag[3], old)]) {
            let relation = random.pick(&["<", "<=", "<="]);
            let limit = number(times[a] - times[b] + random.between(1, 200));
            problem.require(format!("({relation} (- x{a} x{b}) {limit})"));
        }
    }
    problem
}

pub fn temporal(random: &mut Random, size: usize) -> String {
    schedule(random, size).script(Logic::Linear, random)
}

/// Five inequalities in each bag, all true at the origin.
pub fn ktree(random: &mut Random, size: usize) -> String {
    let mut problem = Projection::new(names("x", size), names("x", 3));
    for bag in k_tree(random, size, 2) {
        for _ in 0..5 {
            let sum = weighted_sum(bag.iter().map(|v| (nonzero(random, 5), format!("x{v}"))));
            problem.require(format!("(<= {sum} {})", random.between(1, 20)));
        }
    }
    problem.script(Logic::Linear, random)
}

/// A double integrator with position `p`, velocity `v` and bounded thrust `u`.
pub fn control(random: &mut Random, steps: usize) -> String {
    let variables = [names("p", steps + 1), names("v", steps + 1), names("u", steps)].concat();
    let mut problem = Projection::new(variables, vec!["p0".into(), "v0".into()]);
    let (brake, thrust) = (random.between(2, 5), random.between(1, 3));
    for (now, next) in (0..steps).zip(1..) {
        problem.require(format!("(= p{next} (+ p{now} v{now} (* 0.5 u{now})))"));
        problem.require(format!("(= v{next} (+ v{now} u{now}))"));
        problem.require(format!("(<= (- {brake}) u{now} {thrust})"));
        problem.require(format!("(<= (- {steps}) v{now} {steps})"));
    }
    problem.require(format!("(<= (- 1) p{steps} 1)"));
    problem.require(format!("(<= (- 1) v{steps} 1)"));
    problem.script(Logic::Linear, random)
}

/// Flow is conserved at each node, and five nodes take a load `d`. Rung `r` joins the nodes `2r`
/// and `2r + 1`.
pub fn flow(random: &mut Random, rungs: usize) -> String {
    let nodes: Vec<usize> = (0..2 * rungs).collect();
    let across = (0..rungs).map(|rung| (2 * rung, 2 * rung + 1));
    let lines: Vec<_> = across.chain((2..nodes.len()).map(|node| (node - 2, node))).collect();
    let mut problem = Projection::new(names("f", lines.len()), names("d", 5));
    let mut balances = vec![Vec::new(); nodes.len()];
    for (load, node) in sample(random, &nodes, 5).into_iter().enumerate() {
        balances[node].push((1, format!("d{load}")));
    }
    for (line, (from, to)) in lines.into_iter().enumerate() {
        balances[from].push((-1, format!("f{line}")));
        balances[to].push((1, format!("f{line}")));
        let (back, forth) = (random.between(5, 99), random.between(5, 99));
        problem.require(format!("(<= (- {back}) f{line} {forth})"));
    }
    for balance in balances {
        problem.require(format!("(= {} 0)", weighted_sum(balance)));
    }
    problem.script(Logic::Linear, random)
}
