//! The paper's methods: `--order`, `--decomposition` and `--redundancy`.

use crate::folder::Folder;

const RUNNING_EXAMPLE: &str = include_str!("../../smtlib-samples/paper/running-example.smt2");

fn example() -> Folder {
    Folder::with(&[("a.smt2", RUNNING_EXAMPLE)])
}

#[test]
fn naive_counts_on_the_running_example_are_the_papers() {
    for (order, rows) in [
        ("x1,x4,x3,x2,x5", "rows: 19 21 38 145 3684\n"),
        ("greedy", "rows: 19 21 38 145 3684\norder: x1 x4 x3 x2 x5\n"),
        ("'x1 x3 |x4| x5 x2'", "rows: 19 28 36 145 1680\n"),
    ] {
        let arguments = format!("a.smt2 --stats --redundancy none --order {order}");
        example().expect(&arguments, 0, &[rows, "  false\n"]);
    }
}

#[test]
fn naive_counts_keep_what_the_script_repeats() {
    let block = "(exists ((x Real)) (and (<= x a) (<= (* 2 x) (* 2 a)) (< 0 1) (= x b) (< c x)))";
    let declarations = "(declare-const a Real) (declare-const b Real) (declare-const c Real)";
    for query in [format!("(assert {block}) (apply qe)"), format!("(get-qe {block})")] {
        let folder = Folder::with(&[("a.smt2", &format!("{declarations} {query}"))]);
        folder.expect("a.smt2 --stats --redundancy none", 0, &["rows: 7\n"]);
    }
}

#[test]
fn the_row_cap_ends_one_command() {
    let folder = Folder::with(&[("a.smt2", &format!("{RUNNING_EXAMPLE}(check-sat)"))]);
    let error = "naive elimination needs 3684 rows, over the cap of 3683\")\nunsat\n";
    folder.expect("a.smt2 --redundancy none --order greedy --max-rows 3683", 1, &[error]);
    folder.expect("a.smt2 --redundancy none --order greedy --max-rows 3684", 0, &[]);
}

#[test]
fn a_list_comes_first_and_browns_heuristic_goes_by_degree() {
    example().expect("a.smt2 --stats --order x5,x2", 0, &["order: x5 x2 "]);
    let script = "(assert (exists ((x Real) (y Real) (z Real) (w Real))
        (and (< (+ (* x x x) (* y z) w) 0) (< y 1))))";
    Folder::with(&[("a.smt2", script)]).expect(
        "explain a.smt2 --order brown",
        0,
        &["order: w z y x\n"],
    );
}

#[test]
fn a_decomposition_file_is_followed_from_its_first_bag() {
    let folder = example();
    folder.write("a.td", "s td 3 3 5\nb 1 1 2 3\nb 2 2 3 4\nb 3 2 4 5\n1 2\n2 3\n");
    folder.expect("a.smt2 --stats --redundancy none --decomposition a.td", 0, &["order: x5 x4 "]);
    folder.write("own.td", &folder.run("explain a.smt2 --format td").stdout);
    folder.expect("a.smt2 --decomposition own.td", 0, &["  false\n"]);
}

#[test]
fn a_method_that_does_not_fit_is_an_error() {
    let folder = example();
    folder.write("cut.td", "s td 2 3 5\nb 1 1 2 3\nb 2 2 4 5\n1 2\n");
    folder.write("bad.td", "s td 1 1 5\nb 1 6\n");
    for (flags, code, message) in [
        ("--decomposition cut.td", 1, "no bag holds both vertex 3 and vertex 4"),
        ("--order x1,x9", 1, "the order names x9, which no quantifier binds"),
        ("--decomposition bad.td", 2, "line 2: expected a number from 1 to 5, found `6`"),
        ("--decomposition exakt", 2, "not heuristic, exact, balanced or a file"),
        ("--order gredy", 2, "expected treewidth, greedy"),
        ("--order x1,x1", 2, "x1 is listed twice"),
        ("--order peo --decomposition exact", 2, "no effect"),
        ("--max-rows 5", 2, "needs --redundancy none"),
    ] {
        folder.expect(&format!("a.smt2 {flags}"), code, &[message]);
    }
}
