#!/usr/bin/env python3
"""Have z3 confirm certificates, and refute them once an answer, a message or a witness is corrupted.

Needs `pip install z3-solver`. The exit status is 1 if z3 gives another verdict.
"""

import argparse
import re
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

import z3

PROBLEMS = ("temporal 30", "ktree 20", "switched 4", "slots 30", "game 2")
DEFINITION = re.compile(r"(?ms)^\(define-fun (\S+) \(\) (\w+) (.*?)\)\n(?=\S)")
KINDS = {"answer": r"answer\d*", "message": r"message\d+", "witness": r".*\.witness"}


def certify(solver: str, script: str, seconds: float) -> tuple[str | None, str]:
    """The script's certificate if there is one, and what tqe-smt said of it."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "certificate.smt2")
        command = [*shlex.split(solver), f"--certificate={path}", f"--time-limit={seconds}"]
        run = subprocess.run(command, input=script, capture_output=True, text=True, check=False)
        return path.read_text() if run.returncode == 0 else None, run.stderr


def verdict(certificate: str, milliseconds: int) -> str:
    """`unsat` only if that is the reply to every check. Each has `milliseconds`."""
    context = z3.Context()
    script = f"(set-option :timeout {milliseconds})\n{certificate}"
    try:
        replies = z3.Z3_eval_smtlib2_string(context.ref(), script).split()
    except z3.Z3Exception as error:
        return f"error: {error}"
    finally:
        # The script's option outlives its context.
        z3.reset_params()
    if replies == ["unsat"] * certificate.count("(check-sat)"):
        return "unsat"
    return "sat" if "sat" in replies else "unknown"


def corrupt(certificate: str, kind: str) -> str:
    """Negates the last formula of this kind, or moves the last such number far away."""
    found = [d for d in DEFINITION.finditer(certificate) if re.fullmatch(KINDS[kind], d[1])][-1]
    wrong = f"(not {found[3]})" if found[2] == "Bool" else f"(+ {found[3]} 100000)"
    return certificate[: found.start(3)] + wrong + certificate[found.end(3) :]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--solver", default="target/release/tqe-smt")
    args = parser.parse_args()

    failures = 0
    for problem in PROBLEMS:
        generate = [*shlex.split(args.solver), "generate", *problem.split()]
        script = subprocess.run(generate, capture_output=True, text=True, check=True).stdout
        certificate, remarks = certify(args.solver, script, 60)
        if certificate is None:
            print(f"{problem}: {remarks}")
            return 1
        verdicts = {kind: verdict(corrupt(certificate, kind), 10_000) for kind in KINDS}
        whole = verdict(certificate, 10_000)
        print(f"{problem}: {whole}; corrupted: {verdicts}")
        failures += whole != "unsat" or set(verdicts.values()) != {"sat"}
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
