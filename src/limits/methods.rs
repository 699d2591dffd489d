//! The list of methods. Each is a row of a table for the scheduler, a capped
//! attempt, or a shortcut that asks [`Method::is_on`].

use super::{AtomicBool, Method};

macro_rules! methods {
    ($(#[doc = $summary:literal] $name:ident;)*) => {
        $(#[doc = $summary]
        pub static $name: Method = Method {
            name: stringify!($name),
            summary: $summary,
            is_on: AtomicBool::new(true),
            was_read: AtomicBool::new(false),
        };)*
        pub(super) static ALL: &[&Method] = &[$(&$name),*];
    };
}

methods! {
    // Before a block is planned

    /// Merges like quantifiers, and substitutes units and plain definitions.
    PRESOLVE;
    /// Defines a variable as the maximum of the many terms that bound it, if it equals one of them.
    DEFINE_EXTREMA;
    /// Moves what both branches share out of a long chain of ites.
    HOIST_ITES;
    /// Gives a table of ites one name.
    ITE_TABLES;
    /// Replaces a maximum in a convex position with two bounds.
    RELAX_EXTREMA;
    /// Proves that the value of a quotient by zero does not matter.
    DIVISOR_GUARD;
    /// Names a quotient of free variables, where a bound quotient has both it and those.
    TIED_QUOTIENTS;
    /// Drops a quantifier if the answer is the same whether what it divides by zero holds or fails.
    BRACKET;
    /// Moves the variables that one disjunction has to itself inside it.
    MINISCOPING;
    /// Opens a wide block by the cases of its widest disjunction.
    SPLIT_DISJUNCTION;
    /// Breaks a long sum into a chain of partial sums.
    CHAIN_SUMS;
    /// Tries the min-fill order for a narrower tree.
    MIN_FILL;
    /// Roots the tree where messages carry the fewest free variables.
    ROOTING;

    // A whole formula

    /// Eliminates blocks innermost first, each along a tree decomposition.
    TREE;
    /// Lets each theory eliminate its variables, bag by bag.
    THEORIES;
    /// Eliminates an index of a free array by a case for each equation that may define it.
    INDEX_CASES;
    /// Eliminates the cells of a bound array by looking at two at a time, where that is enough.
    PAIRWISE_CELLS;
    /// Decides a block of a theory that has no free symbol, by one search.
    CLOSED_BLOCK;
    /// Eliminates from the outside in, and projects inner blocks only where needed.
    LAZY;
    /// Substitutes and splits cases on the shared graph, and keeps its ites.
    DIRECT;
    /// Eliminates Booleans by their values in a few models.
    COFACTORS;
    /// Puts the least value of a sum of maxima in place of its cases.
    PIECEWISE;
    /// Refutes a claim of the lazy method with an instance, which holds whatever the ites choose.
    COUNTEREXAMPLES;
    /// Decides a quantified formula by eliminating its quantifiers.
    ELIMINATION;
    /// Settles a nonlinear formula with its products taken as unknowns.
    ABSTRACTION;
    /// Drops the assumptions that an unsat core does not need.
    SHRINK_CORE;

    // Functions under quantifiers

    /// Instantiates the quantifiers that cannot be eliminated, in check-sat.
    INSTANTIATION;
    /// Replaces a function that an axiom defines with its definition.
    MACROS;
    /// Takes arrays for functions, where quantifiers stay and no array is bound or an argument.
    ARRAY_FUNCTIONS;
    /// Eliminates a function that each axiom applies once, as an existential variable.
    EXISTENTIAL_FUNCTIONS;
    /// Finds a term for such a function, for the model.
    SKOLEM_TERMS;
    /// Instantiates an axiom where it fails in a candidate model.
    MODEL_BASED;
    /// The same, with ever more members allowed in each uninterpreted sort.
    FINITE_MODELS;
    /// Instantiates an axiom where its applications match ground terms.
    MATCHING;
    /// Tries a model whose functions are linear between the points of their tables.
    INTERPOLATION;

    // Assumptions and interpolants

    /// Finds what an assumption says of a formula's own symbols.
    PROJECT_ASSUMPTION;
    /// Covers the first side with cubes that contradict the second.
    SEPARATING_CUBES;
    /// Eliminates the first side's own symbols, for the strongest interpolant.
    STRONGEST;
    /// Eliminates the second side's own symbols, for the weakest interpolant.
    WEAKEST;

    // Witnesses

    /// Finds witnesses bag by bag, along a tree decomposition.
    WITNESS_TREE;
    /// Finds witnesses for a whole linear block, case by case.
    WITNESS_CASES;
    /// Finds a witness for one number, implicant by implicant.
    WITNESS_IMPLICANTS;
    /// Finds a witness for one number among its test points.
    WITNESS_POINTS;

    // Bit-vectors

    /// Removes a word by an equation, its slices, its bounds or an invertibility condition.
    WORD_RULES;
    /// Splits on the few terms that can be a word's solution.
    WORD_CASES;
    /// Lifts the ites that depend on a bound word out of their atoms.
    WORD_ITES;
    /// Projects words cube by cube, with terms that a model selects.
    WORD_PROJECTION;
    /// Eliminates the bits of words on decision diagrams.
    BIT_BLASTING;
    /// Covers such a diagram with comparisons, intervals and slices.
    WORDING;
    /// Instantiates quantified words with counterexamples, in check-sat.
    WORD_INSTANCES;

    // Optimisation

    /// Optimises on one implicant after another, until no model is better.
    CLIMB;
    /// Relaxes cores of soft constraints, until the rest can hold.
    RELAX_CORES;
    /// Projects a polynomial problem on its objective.
    OBJECTIVE_RANGE;

    // Boolean structure

    /// Substitutes test points where an enumeration of implicants grows long.
    LINEAR_SUBSTITUTION;
    /// Projects a long disjunction of cubes case by case.
    CASES;
    /// Writes a formula over one linear form as intervals.
    INTERVALS;
    /// Finds a small normal form from a formula's own atoms.
    COVER;
    /// Trades a few more literals in a normal form for fewer atoms.
    SPARE_ATOMS;
    /// Drops the parts of a formula that their context decides.
    PRUNE;
    /// Lifts the ites out of each condition of an ite in an answer, and simplifies it.
    PLAIN_CONDITIONS;
    /// Lifts maxima and minima out of an answer's bounds.
    LIFT_EXTREMA;
    /// Lifts all ites out of an answer's atoms.
    LIFT_ITES;
    /// Writes an answer without quotients and roots.
    CLEAR_DENOMINATORS;
    /// Writes a polynomial condition on one integer as bounds.
    INTEGER_BOUNDS;
    /// Writes an answer's bounds on an integer with few values as equations.
    LIST_DOMAINS;
    /// Lets an answer use an equation in place of two bounds that meet.
    OFFER_EQUATIONS;

    // Satisfiability

    /// Replaces a new symbol with what an assertion defines it as.
    SUBSTITUTE_DEFINITIONS;

    // Linear conjunctions

    /// Passes systems of rows between bags, where a block is a conjunction of constraints.
    POLYHEDRA;
    /// Pairs bounds by Chernikov's rule, and tests each pair's face on the input rows.
    CHERNIKOV;
    /// Builds a projection from its own vertices and rays.
    CONVEX_HULL;

    // Integers

    /// Lists the few values of a `to_int` in its place.
    LIST_VALUES;
    /// Settles bounds exactly by Lenstra's algorithm, where branching goes on.
    LENSTRA;
    /// Projects along a thin direction of the lattice, where unknowns share large coefficients.
    THIN_DIRECTIONS;
    /// Tries consecutive values for an integer that must avoid several.
    PIGEONHOLE;
    /// Enumerates implicants for a while, before integers with few values are tried at each.
    SEARCH_BEFORE_EXPANDING;
    /// Drops the terms of an answer's integer bounds that are too small to matter.
    SMALL_TERMS;
    /// Eliminates an integer in a product that has few values, is linear, or can be large.
    INTEGER_PRODUCTS;

    // Polynomials

    /// Isolates the number that a root-obj literal stands for.
    READ_ROOTS;
    /// Tries a short search for a witness before a closed formula goes to the tree.
    WITNESS;
    /// Decides a closed formula with one block as check-sat would.
    POINT_SEARCH;
    /// Narrows boxes by interval propagation, tests them by Bernstein coefficients, and halves them.
    SUBDIVISION;
    /// Guesses a point by least squares in floating point, and makes it exact.
    DESCENT;
    /// Gives a few factors a few values each, and bounds products by tangent planes.
    LINEARIZATION;
    /// Solves for integers as reals, and branches where one is not whole.
    RELAXATION;
    /// Drops the projection factors that have no zero within the formula's bounds.
    PRUNE_CELLS;
    /// Takes all the variables of a prenex formula together.
    WHOLE;
    /// Fixes bound variables that a translation, rotation, shear or scaling of the block moves.
    SYMMETRY;
    /// Eliminates along a chain of names for partial sums and products.
    SEPARABLE;
    /// Splits a system of equations into triangular cases, by Groebner bases.
    TRIANGULAR;
    /// The same, and then counts real roots, for an answer in many free variables.
    ROOT_COUNTING;
    /// Tests an inequality of high degree at the roots of its derivative.
    CRITICAL_POINTS;
    /// Splits variables of high degree into a direction and a radius that is linear.
    RADIUS;
    /// Projects products of positive variables as sums of logarithms.
    LOGARITHMS;
    /// Eliminates a variable that meets few others on its own.
    PEEL;
    /// Virtual substitution for degrees one and two.
    QUADRATIC_SUBSTITUTION;
    /// Cylindrical algebraic coverings, in the min-degree order.
    CAD_MIN_DEGREE;
    /// The same, in two orders with random ties.
    CAD_RANDOM;
    /// Looks for a shorter description of a polynomial set, from its cells.
    DESCRIBE;
    /// Factors each atom, and reads it in the light of those beside it.
    FACTOR_ATOMS;
    /// Proves a zero at an algebraic point by a resultant.
    ZERO_RESULTANT;
}
