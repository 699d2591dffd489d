#!/usr/bin/env python3
"""Time the installed Python package, and print Markdown tables.

The first has small calls. The second has `project` on one thread beside pycddlib's exact arithmetic,
in CPU time on generated polyhedra. pycddlib gets the best of its three routes to a minimal result.
"""

import argparse
import multiprocessing
import os
import random
import signal
import threading
import time
from collections.abc import Callable
from itertools import combinations, product
from statistics import median

import cdd
import cdd.gmp
import tqe_smt
import z3
from runner import print_header, print_row

# A, b, and how many of the first columns are kept.
Problem = tuple[list[list[int]], list[int], int]


def dense(rows: int, columns: int, kept: int) -> Problem:
    chance = random.Random(1)
    A = [[chance.randint(-9, 9) for _ in range(columns)] for _ in range(rows)]
    return A, [chance.randint(1, 20) for _ in A], kept


def sparse(columns: int, entries: list[tuple[dict[int, int], int]], kept: int) -> Problem:
    A = [[row.get(column, 0) for column in range(columns)] for row, _ in entries]
    return A, [bound for _, bound in entries], kept


def control(steps: int) -> Problem:
    """The states from which a double integrator can be kept in a box."""
    entries, position, speed = [], {0: 1}, {1: 1}
    for push in range(2, 2 + steps):
        position = {at: position.get(at, 0) + speed.get(at, 0) for at in position | speed}
        speed = speed | {push: 1}
        for sign, (row, bound) in product((1, -1), [(position, 100), (speed, 20), ({push: 1}, 1)]):
            entries.append(({at: sign * factor for at, factor in row.items()}, bound))
    return sparse(2 + steps, entries, 2)


def schedule(events: int) -> Problem:
    """Delays between each event and the next three. The first and last are kept."""
    chance, order = random.Random(1), [0, *range(2, events), 1]
    pairs = [(i, j) for i, j in combinations(range(events), 2) if j - i <= 3]
    entries = [
        ({order[j]: sign, order[i]: -sign}, sign * 10 * (j - i) + chance.randint(1, 9))
        for (i, j), sign in product(pairs, (1, -1))
    ]
    return sparse(events, entries, 2)


def cross_polytope(dimension: int) -> Problem:
    """The unit ball of the 1-norm, whose 2^n facets come from 2n + 1 rows."""
    entries = [({at: s, dimension + at: -1}, 0) for at, s in product(range(dimension), (1, -1))]
    entries.append(({dimension + at: 1 for at in range(dimension)}, 1))
    return sparse(2 * dimension, entries, dimension)


PROBLEMS: list[tuple[Callable[..., Problem], tuple[int, ...]]] = [
    *((dense, size) for size in [(12, 4, 2), (20, 5, 3), (60, 4, 2), (30, 6, 3), (20, 8, 4)]),
    *((dense, size) for size in [(30, 6, 5), (200, 3, 3), (24, 10, 2)]),
    *((control, (steps,)) for steps in (5, 10, 20)),
    *((schedule, (events,)) for events in (8, 30)),
    *((cross_polytope, (dimension,)) for dimension in (5, 8, 10)),
]


def matrix(problem: Problem) -> cdd.gmp.Matrix:
    rows = [[bound, *(-entry for entry in row)] for row, bound in zip(*problem[:2], strict=True)]
    return cdd.gmp.matrix_from_array(rows, rep_type=cdd.RepType.INEQUALITY)


def facets(result: cdd.gmp.Matrix) -> int:
    return sum(1 + (at in result.lin_set) for at, row in enumerate(result.array) if any(row[1:]))


def by_fourier(problem: Problem) -> int:
    result = matrix(problem)
    cdd.gmp.matrix_redundancy_remove(result)
    for _ in range(problem[2], len(problem[0][0])):
        result = cdd.gmp.fourier_elimination(result)
        cdd.gmp.matrix_redundancy_remove(result)
    return facets(result)


def by_block(problem: Problem) -> int:
    dropped = set(range(problem[2] + 1, len(problem[0][0]) + 1))
    result = cdd.gmp.block_elimination(matrix(problem), dropped) if dropped else matrix(problem)
    cdd.gmp.matrix_canonicalize(result)
    return facets(result)


def by_vertices(problem: Problem) -> int:
    points = cdd.gmp.copy_generators(cdd.gmp.polyhedron_from_matrix(matrix(problem)))
    rows = [row[: problem[2] + 1] for row in points.array]
    shadow = cdd.gmp.matrix_from_array(rows, points.lin_set, cdd.RepType.GENERATOR)
    return facets(cdd.gmp.copy_inequalities(cdd.gmp.polyhedron_from_matrix(shadow)))


def by_tqe_smt(problem: Problem) -> int:
    return len(tqe_smt.project(problem[0], problem[1], range(problem[2]), threads=1)[0])


def seconds(call: Callable[[], object], clock: Callable[[], float] = time.perf_counter) -> float:
    started = clock()
    call()
    return clock() - started


def best_of_five(route: Callable[[Problem], int], problem: Problem) -> tuple[float, int]:
    """A run is repeated only while all took under a tenth of a second."""
    times: list[float] = []
    counts: list[int] = []
    while len(times) < 5 and sum(times) < 0.1:
        times.append(seconds(lambda: counts.append(route(problem)), time.process_time))
    return min(times), counts[0]


def within(
    limit: float, route: Callable[[Problem], int], problem: Problem
) -> tuple[float, int] | None:
    """In a process of its own, since cddlib cannot be interrupted."""
    with multiprocessing.get_context("fork").Pool(1) as pool:
        try:
            return pool.apply_async(best_of_five, (route, problem)).get(limit)
        except multiprocessing.TimeoutError:
            return None


def ctrl_c_delay() -> float:
    A, b, kept = dense(80, 16, 8)
    # A background job starts with the signal ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT))
    started = time.perf_counter()
    timer.start()
    try:
        tqe_smt.project(A, b, range(kept))
    except KeyboardInterrupt:
        return time.perf_counter() - started - 0.5
    raise SystemExit("the projection ended before Ctrl-C")


def small_calls(runs: int) -> None:
    text = "(declare-const a Real) (exists ((x Real)) (< 0 x a))"
    a, x = z3.Reals("a x")
    formula = z3.Exists(x, z3.And(0 < x, x < a))
    print_header(["Call", "Median, ms"])
    for name, argument in [("text", text), ("z3", formula)]:
        times = [seconds(lambda: tqe_smt.eliminate(argument)) for _ in range(runs)]  # noqa: B023
        print_row([f"`eliminate` on two atoms, {name}", f"{1000 * median(times):.2f}"])
    delay = median(ctrl_c_delay() for _ in range(3))
    print_row(["From Ctrl-C to `KeyboardInterrupt`", f"{1000 * delay:.0f}"])


def projections(limit: float, count: int) -> None:
    print_header(["Polyhedron", "Facets", "tqe-smt, ms", "pycddlib, ms", "Speed-up"])
    for family, size in PROBLEMS[:count]:
        problem, name = family(*size), f"`{family.__name__} {' '.join(map(str, size))}`"
        ours = within(limit, by_tqe_smt, problem)
        best, patience = None, limit
        for route in (by_vertices, by_block, by_fourier):
            if result := within(patience, route, problem):
                if ours and result[1] != ours[1]:
                    raise SystemExit(f"{name}: {ours[1]} facets, but {result[1]} {route.__name__}")
                best = min(best or limit, result[0])
                patience = min(limit, best + 0.5)
        times = (
            f"{1000 * t:.1f}" if t else f"over {1000 * limit:.0f}" for t in (ours and ours[0], best)
        )
        ratio = f"{'' if best else 'over '}{(best or limit) / ours[0]:.1f}" if ours else ""
        print_row([name, ours[1] if ours else "", *times, ratio])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--timeout", type=float, default=5, help="seconds for each route")
    parser.add_argument("--runs", type=int, default=500, help="of each small call")
    parser.add_argument("--count", type=int, default=len(PROBLEMS), help="of polyhedra")
    args = parser.parse_args()
    small_calls(args.runs)
    print()
    projections(args.timeout, args.count)


if __name__ == "__main__":
    main()
