//! The table of limits: name, default, range and reason.
//!
//! A guard only stops a blow-up, so ordinary input is the same at half or twice its value.

use super::{AtomicBool, AtomicUsize, Limit, RangeInclusive};

const COUNT: RangeInclusive<usize> = 1..=1 << 24;
/// A unit of fuel is about a microsecond.
const FUEL: RangeInclusive<usize> = 1..=1 << 31;

macro_rules! limits {
    ($(#[doc = $reason:literal] $name:ident = $default:expr, $range:expr;)*) => {
        $(#[doc = $reason]
        pub static $name: Limit = Limit {
            name: stringify!($name),
            default: $default,
            range: $range,
            reason: $reason,
            value: AtomicUsize::new($default),
            was_read: AtomicBool::new(false),
        };)*
        pub(super) static ALL: &[&Limit] = &[$(&$name),*];
    };
}

limits! {
    // Turns

    /// The first turn on a linear formula.
    LINEAR_TURN = 4000, FUEL;
    /// How many times as much fuel the first method of a linear table gets as the others.
    LINEAR_LEAD = 2, 1..=1000;
    /// What each node of a formula adds to the first turn, and to the fuel of presolving.
    TURN_PER_NODE = 100, FUEL;
    /// Guard: ends the run in which `explain` finds the winning method.
    EXPLAIN_FUEL = 1_000_000, FUEL;

    // Allowances that many methods share

    /// For a try that is made again and again, such as shrinking one core of soft constraints.
    SHORT_TRY_FUEL = 5000, FUEL;
    /// For a try that has a slower method behind it, and for the first turn of a long search.
    TRY_FUEL = 200_000, FUEL;
    /// Guard: ends a try that has nothing behind it, such as dropping part of an unsat core.
    LONG_TRY_FUEL = 2_000_000, FUEL;
    /// Up to this many values or ites are taken one by one.
    FEW_CASES = 8, COUNT;

    // Blocks

    /// Guard: recursive methods leave deeper parts as they are, which bounds the stack.
    NESTING_DEPTH = 32, 1..=40;
    /// A disjunction with this many bound variables is worth opening up.
    WIDE_CONJUNCT = 4, COUNT;
    /// Guard: a theory's steps nest no deeper, which bounds the stack.
    THEORY_DEPTH = 300, 1..=500;
    /// Guard: a datatype under an uninterpreted function is split only if it has this few values.
    SPLIT_VALUES = 1024, COUNT;
    /// After this many failed candidates, all atoms on words get their circuits at once.
    LAZY_WORD_ROUNDS = 6, 0..=1 << 24;
    /// A word's cases are written out if together they have no more nodes.
    WORD_CASE_NODES = 600, COUNT;
    /// The most slices of a word, cubes in wording a diagram, and conversions put in order.
    WORD_PIECES = 8, COUNT;
    /// Guard: the steps in solving one cube's literals for a word.
    WORD_GUESSES = 64, COUNT;
    /// Guard: the bits in a decision diagram, which bounds the stack.
    DIAGRAM_LEVELS = 2048, 1..=4096;
    /// Guard: the steps that decision diagrams remember, which bounds their memory.
    DIAGRAM_STEPS = 1 << 23, COUNT;
    /// Guard: the adder cells in the circuit of one product or quotient.
    CIRCUIT_CELLS = 1 << 20, COUNT;
    /// An index of a free array is taken value by value if it has this few.
    INDEX_VALUES = 32, COUNT;
    /// Guard: case splits that free a blocked variable stop at this many nodes.
    SPLIT_SIZE = 20_000, COUNT;
    /// A longer sum is taken in parts: as a chain of partial sums, or with an inner `mod` kept.
    LONG_SUM = 24, COUNT;
    /// Guard: with more long sums than this, a block is dense anyway.
    LONG_SUMS = 3, 1..=12;
    /// Guard: the nearest literals that a quantifier may assume; more would be quadratic.
    CONTEXT_LITERALS = 256, COUNT;
    /// Guard: one counterexample in this many gives a cube, since instances need not end.
    INSTANCES_PER_CUBE = 200, COUNT;
    /// Guard: rounds of substituting units and definitions; a long chain would be quadratic.
    PROPAGATION_ROUNDS = 8, COUNT;
    /// Guard: the nodes that direct elimination may keep, which bounds its memory.
    DIRECT_NODES = 600_000, COUNT;
    /// Guard: direct elimination recurses, so it gives way at this depth.
    DIRECT_DEPTH = 300, 1..=1000;
    /// How long a direct result waits for a smaller one, for each unit of its size.
    DIRECT_HANDICAP = 30, FUEL;
    /// Guard: for each unit of an answer's size, since lifting its ites can be exponential.
    LIFTING_FUEL = 12, FUEL;
    /// Guard: literals on free variables that a message keeps; all would be quadratic.
    CARRIED_FACTS = 16, COUNT;
    /// With this many free variables, steps that add rows wait for the root.
    MANY_PARAMETERS = 8, COUNT;
    /// In a wider message, rows over free variables cost more than they prune.
    CARRYING_COLUMNS = 12, COUNT;

    // Satisfiability

    /// Guard: nonlinear integer arithmetic is undecidable, so its search ends here.
    NONLINEAR_BRANCHES = 100, COUNT;
    /// The unit of the Luby sequence of restarts, in conflicts.
    RESTART_CONFLICTS = 64, COUNT;
    /// Idle learned clauses are forgotten after this many conflicts, and slowly more.
    REDUCTION_CONFLICTS = 2000, COUNT;
    /// Guard: a definition with more terms is not substituted, lest rows grow dense.
    SUBSTITUTED_TERMS = 4, COUNT;
    /// Guard: a solver is built anew once its dead nodes outnumber the others by this many.
    DEAD_NODES = 1000, COUNT;

    // Projection and simplification with Boolean structure

    /// For one try at a smaller form of a message. An answer gets four times as much.
    SIMPLIFY_FUEL = 30_000, FUEL;
    /// From this size on, a normal form is in doubt, and pruning or test points are tried.
    LONG_FORMULA = 500, COUNT;
    /// An integer piece with no more literals also states the bounds that they imply.
    STAIRCASE_LITERALS = 4, 0..=64;
    /// Guard: a conjunction with more rows times columns is minimised by the sparse solver.
    DENSE_CELLS = 1 << 20, COUNT;
    /// Up to this many columns suit the dense solver, however many rows there are.
    DENSE_COLUMNS = 160, COUNT;
    /// The latest models, or answers of a quantifier, that are tried before a search.
    RECENT_POINTS = 16, COUNT;
    /// Deeper nesting is harder to read than repeated literals.
    FACTORING_DEPTH = 3, 1..=32;
    /// With up to this many cubes or cofactors, no other form is looked for.
    FEW_CUBES = 12, COUNT;

    // Linear conjunctions

    /// Up to this many pairs of bounds, all are made and then pruned.
    FEW_PAIRS = 16, COUNT;
    /// From this many pairs on, vertices are worth a try in moderate dimension.
    MANY_PAIRS = 600, COUNT;
    /// The first turn of Chernikov's method. The hull's is less in a higher dimension.
    CONJUNCTION_TURN = 8000, FUEL;
    /// Guard: a projection with more dimensions has too many vertices to build it from them.
    HULL_DIMENSION = 12, COUNT;
    /// More rows are pruned in halves first, since a test costs a row each.
    PRUNING_BATCH = 400, 16..=1 << 20;

    // Integers

    /// Guard: larger systems branch on variables alone, since reducing a lattice is cubic.
    BRANCH_VARIABLES = 64, COUNT;
    /// Guard: a form with longer coefficients slows the simplex more than it helps.
    BRANCH_BITS = 16, COUNT;
    /// Branches before Lenstra's algorithm gets a turn, besides one for each integer.
    BRANCH_INTERVAL = 16, COUNT;
    /// What each branch adds to that turn.
    BRANCH_FUEL = 200, FUEL;
    /// Up to this many splinters give a plainer answer than a thin direction does.
    FEW_SPLINTERS = 8, COUNT;
    /// From this many free values that an integer must avoid, it goes by counting.
    AVOIDED_VALUES = 3, COUNT;
    /// Guard: with more values or residues together, integers are not tried at each.
    EXPANDED_VALUES = 2048, COUNT;
    /// The values of a `to_int` that an answer lists in its place.
    LISTED_VALUES = 32, COUNT;

    // Guards: sizes past which a method gives way

    /// The length of a computed number; a longer product cannot be interrupted in time.
    NUMBER_BITS = 1 << 24, 1 << 23..=1 << 31;
    /// One table of numbers: dense coefficients, powers, or a resultant's grid.
    TABLE_MEGABYTES = 256, 1..=1 << 16;
    /// What one call into FLINT may hold.
    FLINT_MEGABYTES = 512, 1..=1 << 16;
    /// Products of terms in one multiplication, weighted by their length.
    TERM_PRODUCTS = 1 << 23, 1..=1 << 31;
    /// A resultant or factorisation that is estimated to take longer is not begun.
    STEP_SECONDS = 10_000, COUNT;

    // Functions under quantifiers

    /// Guard: for all instantiation in one check, which need not end otherwise.
    INSTANTIATION_FUEL = 20_000_000, FUEL;
    /// Guard: candidate models that one search refutes before it gives up.
    INSTANTIATION_ROUNDS = 250, COUNT;
    /// Guard: members of each uninterpreted sort, in the search for a small model.
    FINITE_MEMBERS = 8, COUNT;
    /// Guard: steps of matching for one axiom in one round, which can be exponential.
    MATCHING_STEPS = 5000, COUNT;
    /// Guard: instances that matching adds for one axiom in one round.
    MATCHED_INSTANCES = 32, COUNT;

    // Witnesses

    /// How many times as much fuel the tree gets as the cases of a whole block.
    WITNESS_LEAD = 8, 1..=1000;
    /// How long implicants may look for one number's witness before test points give a larger one.
    WITNESS_TURN = 20_000, FUEL;
    /// An integer that no engine takes gets its witness value by value if it has this few.
    WITNESS_VALUES = 128, COUNT;

    // Optimisation

    /// Improvements after which every other step of a climb is one of binary search.
    PLAIN_STEPS = 12, COUNT;
    /// Guard: nodes of branch and bound on one implicant.
    BRANCH_NODES = 20_000, COUNT;
    /// Steps of a climb on a polynomial problem, before elimination is tried.
    EARLY_STEPS = 3, COUNT;
    /// Guard: steps of a climb that need not end, where elimination does not apply.
    CLIMB_STEPS = 200, COUNT;

    // Polynomials

    /// For isolating the roots of the polynomial in a root-obj literal.
    ROOT_FUEL = 10_000_000, FUEL;
    /// The first turn on a whole polynomial formula, and a hundredth more for each atom.
    POLYNOMIAL_TURN = 1_000_000, FUEL;
    /// The first turn of a decomposition or of virtual substitution in one bag.
    CAD_TURN = 15_000, FUEL;
    /// Interval arithmetic rounds outward where a power would be longer.
    INTERVAL_BITS = 1 << 14, COUNT;
    /// With this many variables, a guess gets as much fuel as the first covering.
    GUESSING_VARIABLES = 16, COUNT;
    /// Guard: intervals and guesses leave polynomials of a higher degree alone.
    NUMERIC_DEGREE = 64, 1..=256;
    /// Guard: intervals and guesses, which need not end, give way after a turn this long.
    NUMERIC_FUEL = 30_000_000, FUEL;
    /// Guard: a polynomial with more Bernstein coefficients is bounded by intervals alone.
    BERNSTEIN_COEFFICIENTS = 1 << 14, COUNT;
    /// Ranges pass through a longer polynomial in Horner form alone, and not in each box.
    PROPAGATED_TERMS = 32, COUNT;
    /// With more bound variables, the tree leads however many equations there are.
    CONSTRUCTION_VARIABLES = 32, COUNT;
    /// The partial sums and products that one message of a chain may speak of.
    CHAIN_NAMES = 3, 1..=12;
    /// A result of substitution with this few atoms is not worth a decomposition.
    FEW_ATOMS = 3, COUNT;
    /// One with more atoms is worth a long search for a shorter one.
    MANY_ATOMS = 20, COUNT;
    /// For making a result of virtual substitution small.
    POLISH_FUEL = 200_000, FUEL;
    /// For eliminating one variable of a bag on its own.
    PEELING_FUEL = 250_000, FUEL;
    /// For making a final polynomial answer small.
    ANSWER_FUEL = 500_000, FUEL;
    /// For deciding whether one polynomial atom is needed.
    ATOM_FUEL = 4000, FUEL;
    /// Cells that a solution formula's clause is grown from, to keep the best.
    RULE_SEEDS = 6, COUNT;
}
