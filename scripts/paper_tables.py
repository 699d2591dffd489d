#!/usr/bin/env python3
"""Rerun the paper's Table 1, Table 2 and lattice experiments under each order, as Markdown.

Table 1 runs on fresh instances from `tqe-smt generate`. To run it on a folder of instances, such as
the authors' own, name them Ex1-1.smt2 to Ex6-10.smt2 and pass --instances.
"""

import argparse
import re
from pathlib import Path
from statistics import mean

from runner import ROOT, Run, add_common_flags, generate, print_header, print_row, run

# Variables, inequalities, variables eliminated and treewidth, for each set of ten instances.
TABLE_1 = [
    (15, 75, 5, 2),
    (15, 75, 5, 4),
    (20, 100, 10, 2),
    (20, 100, 6, 4),
    (30, 150, 12, 3),
    (30, 150, 5, 8),
]
RANDOM_TRIALS = 5
CAD_ORDERS = ("brown", "peo", "treewidth")


def solve(args: argparse.Namespace, script: str, *flags: str) -> Run:
    """The solver keeps the time limit itself, so that it still prints its counts."""
    limit = f"--timeout={round(1000 * args.timeout)}"
    return run([args.solver, "--threads=1", "--stats", limit, *flags], script, 60 + args.timeout)


def counter(result: Run, name: str) -> int:
    found = re.search(rf"^{name}: (\d+)$", result.diagnostics, re.MULTILINE)
    return int(found[1]) if found else 0


def naive_rows(args: argparse.Namespace, script: str, order: str) -> int | None:
    """As in the paper, the random order is the best of several."""
    trials = range(1, RANDOM_TRIALS + 1)
    best = None
    for each in [f"random:{seed}" for seed in trials] if order == "random" else [order]:
        flags = ("--redundancy=none", f"--max-rows={args.max_rows}", f"--order={each}")
        result = solve(args, script, *flags)
        # The count is there once the last step is done, even if the answer took too long to build.
        rows = counter(result, "rows-kept")
        if (rows or result.goal() is not None) and (best is None or rows < best):
            best = rows
    return best


def instances(args: argparse.Namespace, number: int) -> list[str]:
    if args.instances:
        return [(args.instances / f"Ex{number}-{i}.smt2").read_text() for i in range(1, 11)]
    size, constraints, eliminate, width = TABLE_1[number - 1]
    shape = (f"--constraints={constraints}", f"--eliminate={eliminate}", f"--width={width}")
    return [
        generate(args.solver, "paper-linear", size, *shape, f"--seed={i}") for i in range(1, 11)
    ]


def table_1(args: argparse.Namespace) -> None:
    print("Table 1: mean rows after the last step, over the runs that stayed within the limits.\n")
    print_header(["Set", *args.linear_orders])
    for number in range(1, len(TABLE_1) + 1):
        scripts, cells = instances(args, number), []
        for order in args.linear_orders:
            counts = [naive_rows(args, script, order) for script in scripts]
            within = [count for count in counts if count is not None]
            average = f"{mean(within):,.1f}" if within else "none"
            cells.append(average + (f" ({len(within)} of 10)" if None in counts else ""))
        print_row([number, *cells])


def cad_row(args: argparse.Namespace, name: object, script: str) -> None:
    cells = [name]
    for order in CAD_ORDERS:
        result = solve(args, script, "--engine=cad", f"--order={order}")
        factors, count = counter(result, "projection-factors"), counter(result, "cells")
        figures = f"{factors} / {count:,} / {result.seconds:.3f}"
        cells.append("limit" if result.goal() is None else figures)
    print_row(cells)


def table_2(args: argparse.Namespace) -> None:
    print("Table 2: projection factors / cells / seconds.\n")
    print_header(["Formula", *CAD_ORDERS])
    for number in range(7, 13):
        cad_row(args, number, (ROOT / f"smtlib-samples/paper/table2-{number:02}.smt2").read_text())


def lattice(args: argparse.Namespace) -> None:
    print("Lattice: projection factors / cells / seconds.\n")
    print_header(["Variables", *CAD_ORDERS])
    for size in range(11, 18):
        cad_row(args, size, generate(args.solver, "paper-lattice", size))


def main() -> None:
    tables = {"1": table_1, "2": table_2, "lattice": lattice}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--table", choices=list(tables), action="append", help="default: all")
    parser.add_argument("--instances", type=Path, metavar="FOLDER", help="for Table 1")
    parser.add_argument("--max-rows", type=int, default=10_000_000, help="for Table 1")
    parser.add_argument("--linear-orders", nargs="+", default=["random", "greedy", "treewidth"])
    add_common_flags(parser)
    args = parser.parse_args()
    for name in args.table or tables:
        tables[name](args)
        print()


if __name__ == "__main__":
    main()
