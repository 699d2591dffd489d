#!/usr/bin/env python3
"""Count, for each folder, the answers whose certificates z3 confirms.

Only scripts with an `apply` or a `get-qe` are run. The exit status is 1 if a certificate is refuted.
"""

import argparse
import json
import re
import shlex
import subprocess
import sys
from collections import Counter
from pathlib import Path

from runner import Z3_BINARY, add_common_flags

VERDICTS = ("confirmed", "unconfirmed", "uncertified", "refuted")
QUERY = re.compile(rb"\(\s*(apply|get-qe)\s")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    add_common_flags(parser)
    parser.add_argument("paths", nargs="+", type=Path, help="scripts, or folders of them")
    parser.add_argument("--checker", default=shlex.join([Z3_BINARY, "-in"]))
    parser.add_argument("--jobs", default="1", help="scripts at once")
    parser.add_argument("--every", type=int, default=1, help="run only every Nth script")
    args = parser.parse_args()

    found = (sorted(path.rglob("*.smt2")) if path.is_dir() else [path] for path in args.paths)
    scripts = [str(s) for group in found for s in group if QUERY.search(s.read_bytes())]
    flags = ["--checker", args.checker, "--time-limit", str(args.timeout), "--jobs", args.jobs]
    command = [args.solver, "batch", *flags, "--json", "-", *scripts[:: args.every]]
    batch = subprocess.run([*command, "--", "--threads=1"], stdout=subprocess.PIPE, check=False)
    if batch.returncode > 1:
        return batch.returncode

    tallies: dict[str, Counter[str]] = {}
    for record in json.loads(batch.stdout)["scripts"]:
        tally = tallies.setdefault(Path(record["script"]).parent.name, Counter())
        tally["scripts"] += 1
        if record["status"] == "ok":
            tally.update(["answered", record["certificate"]])
    tallies["all"] = sum(tallies.values(), Counter())
    columns = ("scripts", "answered", *VERDICTS)
    print("| Folder | " + " | ".join(column.capitalize() for column in columns) + " |")
    print("|---" * (len(columns) + 1) + "|")
    for folder, tally in tallies.items():
        print(f"| {folder} | " + " | ".join(str(tally[column]) for column in columns) + " |")
    return 1 if tallies["all"]["refuted"] else 0


if __name__ == "__main__":
    sys.exit(main())
