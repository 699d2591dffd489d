#!/usr/bin/env python3
"""Time tqe-smt on one thread and on several, and print a Markdown table.

The last column is what the machine can give: the throughput of as many separate processes, each on
one thread. Cores that share hardware keep it below their number.
"""

import argparse
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import geometric_mean, median

from runner import add_common_flags, generate, print_header, print_row, run

DEFAULT_TASKS = [
    "quadtree 3000",
    "quad2tree 12 --seed 12",
    "quad2tree 12 --seed 6",
    "ktree 10000",
    "temporal 10000",
    "flow 10000",
    "switched 1000",
    "control 250",
    "gains 100",
]


def measure(script: str, args: argparse.Namespace) -> list[float]:
    """Median seconds for each script: on one thread, on all, and in separate processes."""
    outputs = set()

    def seconds(threads: int) -> float:
        result = run([args.solver, f"--threads={threads}"], script, args.timeout)
        if result.timed_out:
            raise SystemExit("a task passed the time limit")
        outputs.add(result.output)
        return result.seconds

    def apart() -> float:
        with ThreadPoolExecutor(args.threads) as pool:
            return 1 / sum(1 / each for each in pool.map(seconds, [1] * args.threads))

    # The three take turns, so that a slow spell of the machine weighs on them alike.
    rounds = [(seconds(1), seconds(args.threads), apart()) for _ in range(args.runs)]
    if len(outputs) > 1:
        raise SystemExit("the output differs between runs")
    return [median(column) for column in zip(*rounds, strict=True)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tasks", nargs="*", help="files, or arguments of `tqe-smt generate`")
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--runs", type=int, default=9)
    add_common_flags(parser)
    parser.set_defaults(timeout=30)
    args = parser.parse_args()

    print_header(["Task", "One thread, s", f"{args.threads}, s", "Ratio", "Separate processes"])
    ratios = []
    for task in args.tasks or DEFAULT_TASKS:
        path = Path(task)
        script = path.read_text() if path.is_file() else generate(args.solver, *task.split())
        alone, together, apart = measure(script, args)
        ratios.append((alone / together, alone / apart))
        cells = [f"{alone:.2f}", f"{together:.2f}", *(f"{ratio:.2f}" for ratio in ratios[-1])]
        print_row([path.stem if path.is_file() else f"`{task}`", *cells])
    means = [f"{geometric_mean(column):.2f}" for column in zip(*ratios, strict=True)]
    print_row(["Geometric mean", "", "", *means])


if __name__ == "__main__":
    main()
