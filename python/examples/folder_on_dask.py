#!/usr/bin/env python3
"""Eliminate the quantifiers of each .smt2 file below a folder, on a Dask cluster.

Prints one line of JSON for each file, with its answer or its error. The workers need tqe-smt, but
not the files.
"""

import argparse
import json
from pathlib import Path

import tqe_smt
from distributed import Client


def solve(script: str, seconds: float) -> dict[str, str]:
    try:
        # The cluster has a task for each core already.
        return {"answer": tqe_smt.eliminate(script, timeout=seconds, threads=1)}
    except tqe_smt.Error as error:
        return {"error": f"{type(error).__name__}: {error}"}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--scheduler", help="its address [default: start a local cluster]")
    parser.add_argument("--timeout", type=float, default=60, help="seconds for each file")
    args = parser.parse_args()

    paths = sorted(args.folder.rglob("*.smt2"))
    if not paths:
        parser.error(f"found no .smt2 file below {args.folder}")
    scripts = [path.read_text("utf-8", errors="replace") for path in paths]
    local = {"host": "127.0.0.1", "dashboard_address": None}
    with Client(args.scheduler) if args.scheduler else Client(**local) as client:
        futures = client.map(solve, scripts, seconds=args.timeout)
        for path, future in zip(paths, futures, strict=True):
            print(json.dumps({"file": str(path), **future.result()}), flush=True)


if __name__ == "__main__":
    main()
