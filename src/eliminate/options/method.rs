//! The paper's methods: which order, which decomposition, and whether redundant rows go.

use std::str::FromStr;
use std::sync::Arc;

use crate::treewidth::{Decomposition, PaceError};

/// The order in which the variables of a quantifier block are eliminated.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Order {
    /// Up a tree decomposition. Within a bag, as `Greedy` if it is linear and as `Brown` if not.
    #[default]
    Treewidth,
    /// At each step, the variable with the least product of lower and upper bounds.
    Greedy,
    /// A shuffle with this seed.
    Random(u64),
    /// Brown's heuristic: least degree, then least degree of a term, then fewest terms.
    Brown,
    /// A perfect elimination order of a minimal chordal extension of the primal graph.
    Peo,
    /// The variables with these names first, and any others after them in the tree's order.
    Explicit(Vec<String>),
}

/// Where the tree of [`Order::Treewidth`] comes from.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub enum Decomposer {
    /// The better of min-degree and min-fill, in near-linear time.
    #[default]
    Heuristic,
    /// One of least width, in exponential time.
    Exact,
    /// One of logarithmic height, whose bags are at most 16 times as large as the heuristic's.
    Balanced,
    /// This one, for the outermost block that it fits. It is an error if it fits none.
    Given(TreeDecomposition),
}

/// A tree decomposition, parsed from the text of a PACE `.td` file. Its vertices are a block's
/// variables in the order of their binders, and its first bag is the root.
#[derive(Clone, Debug)]
pub struct TreeDecomposition(pub(crate) Arc<Decomposition>);

impl FromStr for TreeDecomposition {
    type Err = PaceError;

    fn from_str(text: &str) -> Result<Self, PaceError> {
        Decomposition::from_td(text).map(|tree| Self(tree.into()))
    }
}

/// What becomes of redundant rows in a conjunction of linear real constraints.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Redundancy {
    /// They are removed at every step.
    #[default]
    Remove,
    /// They stay, as in the paper's naive elimination. A step that would leave more than this many
    /// rows is an error.
    KeepUpTo(usize),
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::budget::Budget;
    use crate::eliminate::{Options, Verdict, decide, eliminate};
    use crate::formula::testing::{combination, linear_atom, symbols};
    use crate::formula::{Features, Formula, Sort};
    use crate::random::Random;

    fn methods(seed: u64) -> Vec<Options> {
        let list = Order::Explicit(vec!["x3".into(), "x0".into()]);
        let orders =
            [Order::Treewidth, Order::Greedy, Order::Random(seed), Order::Brown, Order::Peo, list];
        let mut methods: Vec<_> =
            orders.map(|order| Options { order, ..Options::default() }).into();
        let decomposers = [Decomposer::Exact, Decomposer::Balanced];
        methods.extend(decomposers.map(|decomposer| Options { decomposer, ..Options::default() }));
        let naive = |options| Options { redundancy: Redundancy::KeepUpTo(100_000), ..options };
        methods.iter().cloned().map(naive).chain(methods.clone()).collect()
    }

    #[test]
    fn every_method_gives_an_answer_equivalent_to_the_default() {
        let (budget, usual) = (Budget::default(), Options::default());
        let mut open_answers = 0;
        for seed in 0..120 {
            let random = &mut Random::new(seed);
            let vars = symbols(6, if seed % 4 == 3 { Sort::Int } else { Sort::Real });
            let conjunct = |index: usize| {
                let scope = [vars[index % 6].clone(), random.pick(&vars).clone()];
                let leaves = if seed % 2 == 0 { 1 } else { 2 };
                combination(random, leaves, |random| linear_atom(random, &scope, 2))
            };
            let formula = Formula::exists(vars[..4].into(), Formula::and((0..7).map(conjunct)));
            if !formula.has(Features::QUANTIFIER) {
                continue;
            }
            let expected = eliminate(&formula, &usual, &budget).unwrap().formula;
            open_answers += usize::from(!expected.free_symbols().is_empty());
            for options in methods(seed) {
                let answer = eliminate(&formula, &options, &budget).unwrap().formula;
                let verdict = decide(&!answer.iff(&expected), &usual, &budget).unwrap();
                assert!(!answer.has(Features::QUANTIFIER));
                assert!(matches!(verdict, Verdict::Unsat), "{options:?} on {formula:?}");
            }
        }
        assert!(open_answers > 30, "{open_answers}");
    }
}
