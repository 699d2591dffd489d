//! Linear real formulas with disjunctions and alternating quantifiers.

use super::text::{Logic, Projection, binders, chain, names, nonzero, sample, weighted_sum};
use crate::random::Random;

/// The heater comes on below one temperature, and stays on up to another.
pub fn switched(random: &mut Random, steps: usize) -> String {
    let mut problem =
        Projection::new(names("t", steps + 1), vec!["t0".into(), format!("t{steps}")]);
    problem.booleans = names("on", steps + 1);
    let (cold, warm) = (random.between(16, 19), random.between(22, 25));
    problem.require("(<= 0 t0 40)".into());
    for (now, next) in (0..steps).zip(1..) {
        let rise = format!("(- t{next} t{now})");
        problem.require(format!("(ite on{now} (<= 1 {rise} 2) (<= (- 1.5) {rise} (- 0.5)))"));
        let stays_on = format!("(and on{now} (<= t{next} {warm}))");
        problem.require(format!("(= on{next} (or (< t{next} {cold}) {stays_on}))"));
    }
    problem.script(Logic::Linear, random)
}

/// A job overlaps neither of the next two, and starts no later than the second of them.
pub fn jobshop(random: &mut Random, jobs: usize) -> String {
    let mut problem = Projection::new(names("s", jobs), vec!["release".into(), "deadline".into()]);
    let lengths: Vec<i64> = (0..jobs).map(|_| random.between(2, 9)).collect();
    let before = |a: usize, b: usize| format!("(<= (+ s{a} {}) s{b})", lengths[a]);
    for gap in [1, 2] {
        problem.require(format!("(>= s{} release)", gap - 1));
        for (a, b) in (0..).zip(gap..jobs) {
            problem.require(format!("(or {} {})", before(a, b), before(b, a)));
        }
    }
    (2..jobs).for_each(|job| problem.require(format!("(<= s{} s{job})", job - 2)));
    problem.require(format!("(<= s{} deadline)", jobs - 1));
    problem.script(Logic::Linear, random)
}

/// In each round Cinderella empties two neighbouring buckets of five, and her stepmother then
/// pours a litre over them all. No bucket may overflow.
pub fn game(random: &mut Random, rounds: usize) -> String {
    const BUCKETS: usize = 5;
    let capacity = *random.pick(&["1.95", "1.99", "2.0"]);
    let safe = |levels: &[String]| {
        chain("and", levels.iter().map(|level| format!("(<= 0 {level} {capacity})")))
    };
    let free = names("b", BUCKETS);
    let (mut formula, mut levels) = (String::new(), free.clone());
    for round in 1..=rounds {
        let [kept, poured] = ["k", "p"].map(|name| names(&format!("{name}{round}_"), BUCKETS));
        let emptying = |first: usize| {
            let left =
                |i: usize| if (i + BUCKETS - first) % BUCKETS < 2 { "0" } else { &levels[i] };
            chain("and", (0..BUCKETS).map(|i| format!("(= {} {})", kept[i], left(i))))
        };
        let her_move = chain("or", (0..BUCKETS).map(emptying));
        let rises = poured.iter().zip(&kept).map(|(new, old)| format!("(>= {new} {old})"));
        let litre = format!("(= (+ {}) (+ 1 {}))", poured.join(" "), kept.join(" "));
        formula += &format!(
            "(and {}\n  (exists ({}) (and {her_move}\n  (forall ({}) (=> {}\n  ",
            safe(&levels),
            binders(&kept, "Real"),
            binders(&poured, "Real"),
            chain("and", rises.chain([litre])),
        );
        levels = poured;
    }
    Logic::Linear.script(&free, &(formula + &safe(&levels) + &")))))".repeat(rounds)))
}

/// Some setting `s` works for every disturbance `d`, given some correction `r`.
pub fn alternating(random: &mut Random, clauses: usize) -> String {
    let free = ["a", "b", "c"].map(String::from);
    let mut atom = || {
        let mut chosen = sample(random, &["s0", "s1", "d0", "d1", "r0", "r1"], 2);
        chosen.push(random.pick(&free).as_str());
        let sum = weighted_sum(chosen.into_iter().map(|name| (nonzero(random, 9), name)));
        format!("({} {sum} {})", random.pick(&["<", "<="]), random.between(5, 40))
    };
    let mut formula = String::from(
        "(exists ((s0 Real) (s1 Real)) (and (<= (- 3) s0 3) (<= (- 3) s1 3)
  (forall ((d0 Real) (d1 Real)) (=> (and (<= (- 1) d0 1) (<= (- 1) d1 1))
  (exists ((r0 Real) (r1 Real)) (and (<= (- 2) r0 2) (<= (- 2) r1 2)",
    );
    formula
        .extend((0..clauses).map(|_| format!("\n  (or {} (and {} {}))", atom(), atom(), atom())));
    Logic::Linear.script(&free, &(formula + "))))))"))
}
