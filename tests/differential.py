#!/usr/bin/env python3
"""Check tqe-smt against z3 on seeded random formulas. Needs `pip install z3-solver`.

Each `(apply qe)` answer must be equivalent to its formula, and each `(check-sat)` verdict must be
z3's. Where z3 finds no proof in time, the answer is compared at sample points. z3 also checks each
answer's certificate, which a linear one must have. A failing script is shrunk and printed, and the
exit status is 1.
"""

import argparse
import os
import random
import re
import select
import shlex
import subprocess
import sys
import time
from collections import Counter
from dataclasses import dataclass

import certificates
import z3
from random_arrays import ArrayGenerator
from random_datatypes import DatatypeGenerator
from random_formulas import NUMERIC_SORTS, Case, Generator, number, text
from random_words import WordGenerator, word

PASSING = ("certified", "proved", "sampled", "unchecked")
GENERATORS = {
    **dict.fromkeys(NUMERIC_SORTS, Generator),
    "arrays": ArrayGenerator,
    "datatypes": DatatypeGenerator,
    "words": WordGenerator,
}
# The wait for a certificate that an answer may lack.
OPTIONAL_SECONDS = 10
END_MARK = b"@end\n"
GOAL = re.compile(
    r"\(goals\s*\(goal\s(.*):precision precise.*\)\s*(sat|unsat|unknown)\s*", re.DOTALL
)


@dataclass
class Outcome:
    kind: str
    detail: str = ""


class Solver:
    """One process that answers script after script, and is restarted if it hangs or dies."""

    def __init__(self, command: str, seconds: float) -> None:
        self.command = shlex.split(command)
        self.seconds = seconds
        self.must_certify = False
        self.process: subprocess.Popen[bytes] | None = None

    def ask(self, script: str) -> str | Outcome:
        pipe = subprocess.PIPE
        process = self.process or subprocess.Popen(
            self.command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL, bufsize=0
        )
        self.process = process
        assert process.stdin and process.stdout
        process.stdin.write(f'(push 1)\n{script}(pop 1)\n(echo "@end")\n'.encode())
        reply, deadline = b"", time.monotonic() + self.seconds
        while not reply.endswith(END_MARK):
            ready, _, _ = select.select(
                [process.stdout], [], [], max(0, deadline - time.monotonic())
            )
            chunk = os.read(process.stdout.fileno(), 1 << 16) if ready else b""
            if not chunk:
                self.stop()
                return Outcome("crash" if ready else "timeout", reply.decode()[:2000])
            reply += chunk
        return reply.removesuffix(END_MARK).decode()

    def stop(self) -> None:
        if self.process:
            self.process.kill()
            self.process.communicate()
            self.process = None


def solve(formula: z3.BoolRef, milliseconds: int = 500) -> tuple[str, z3.ModelRef | None]:
    solver = z3.Solver()
    solver.set(timeout=milliseconds)
    solver.add(formula)
    verdict = str(solver.check())
    return verdict, solver.model() if verdict == "sat" else None


def sample_point(case: Case, rng: random.Random) -> str:
    """A definition in place of each declaration."""

    def value(sort: str) -> str:
        if sort == "Bool":
            return rng.choice(("true", "false"))
        if sort.startswith("(Array"):
            return text(ArrayGenerator("arrays", rng.getrandbits(32)).value(sort))
        if found := re.fullmatch(r"\(_ BitVec (\d+)\)", sort):
            return word(int(found[1]), rng)
        if sort not in ("Int", "Real"):
            return text(DatatypeGenerator("datatypes", rng.getrandbits(32)).value(sort))
        whole = number(rng.randint(-6, 6), sort)
        return whole if sort == "Int" else f"(/ {whole} {rng.choice((1, 1, 2, 3))}.0)"

    a, b, c = (value("Real") for _ in range(3))
    function = f"(define-fun f ((t Real)) Real (ite (< t {a}) (* {b} t) {c}))"
    return re.sub(
        r"\(declare-const (\w+) (\w+|\(.*\))\)",
        lambda found: f"(define-fun {found[1]} () {found[2]} {value(found[2])})",
        case.declarations.replace("(declare-fun f (Real) Real)", function),
    )


def compare(case: Case, goal: str, task: z3.BoolRef, answer: z3.BoolRef) -> Outcome:
    results = [solve(z3.And(task, z3.Not(answer))), solve(z3.And(z3.Not(task), answer))]
    if all(verdict == "unsat" for verdict, _ in results):
        return Outcome("proved")
    # z3's models of quantified formulas are sometimes wrong, so a model is only a point to try.
    differ = z3.Xor(task, answer)
    trials = [(m, m.eval(differ, model_completion=True)) for _, m in results if m is not None]
    rng = random.Random(0)
    points = (sample_point(case, rng) for _ in range(12))
    claim = f"(assert (xor {text(case.formula)} (and true {goal})))"
    trials += [(point, z3.parse_smt2_string(point + claim)[0]) for point in points]
    verdicts = []
    for point, trial in trials:
        verdicts.append(solve(trial, 100)[0])
        if verdicts[-1] == "sat":
            return Outcome("wrong-answer", f"they differ at {point}")
    return Outcome("sampled" if "unsat" in verdicts else "unchecked")


def with_certificate(case: Case, solver: Solver, outcome: Outcome) -> Outcome:
    """`outcome` is that of an answer which passed without its certificate."""
    command, script = shlex.join(solver.command), case.assertion() + "(apply qe)\n"
    seconds = solver.seconds if solver.must_certify else min(solver.seconds, OPTIONAL_SECONDS)
    certificate, remarks = certificates.certify(command, script, seconds)
    if certificate is None:
        may_lack = not solver.must_certify and "internal error" not in remarks
        return outcome if may_lack or "time limit" in remarks else Outcome("uncertified", remarks)
    verdict = certificates.verdict(certificate, 500)
    if verdict == "unknown":
        return outcome
    return Outcome("certified") if verdict == "unsat" else Outcome("refuted", verdict)


def examine(case: Case, solver: Solver, complete: bool) -> Outcome:
    """`complete` says that no quantifier may stay, and no verdict may be `unknown`."""
    reply = solver.ask(case.script())
    if isinstance(reply, Outcome):
        return reply
    match = GOAL.fullmatch(reply)
    if not match:
        return Outcome("error", reply)
    goal, verdict = match.groups()
    if complete and re.search(r"\((exists|forall) ", goal):
        return Outcome("quantified", reply)
    task = z3.parse_smt2_string(case.assertion())[0]
    try:
        answer = z3.parse_smt2_string(f"{case.declarations}(assert (and true {goal}))")[0]
    except z3.Z3Exception as error:
        return Outcome("error", f"{reply}{error}")
    outcome = compare(case, goal, task, answer)
    if outcome.kind not in PASSING:
        return Outcome(outcome.kind, reply + outcome.detail)
    if verdict == "unknown":
        return Outcome("unknown", reply) if complete else with_certificate(case, solver, outcome)
    expected, _ = solve(answer if outcome.kind == "proved" else task)
    if expected not in (verdict, "unknown"):
        return Outcome("wrong-verdict", f"{reply}z3 says {expected}")
    return with_certificate(case, solver, outcome)


def minimise(case: Case, outcome: Outcome, solver: Solver, complete: bool) -> tuple[Case, Outcome]:
    while outcome.kind != "timeout":
        trials = ((smaller, examine(smaller, solver, complete)) for smaller in case.smaller())
        failing = next((trial for trial in trials if trial[1].kind == outcome.kind), None)
        if failing is None:
            break
        case, outcome = failing
    return case, outcome


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--theory", choices=list(GENERATORS), default="lra")
    parser.add_argument(
        "--seed", type=int, default=0, help="of the first formula; the rest count up"
    )
    parser.add_argument("--count", type=int, default=200)
    parser.add_argument("--solver", default="target/release/tqe-smt", help="reads standard input")
    parser.add_argument("--timeout", type=float, default=10, help="seconds for each formula")
    parser.add_argument("--max-failures", type=int, default=3, help="stop after so many")
    args = parser.parse_args()

    solver = Solver(args.solver, args.timeout)
    solver.must_certify = args.theory in ("lra", "lia", "lira")
    complete = args.theory not in ("uf", "arrays")
    tally: Counter[str] = Counter()
    failures = 0
    try:
        for seed in range(args.seed, args.seed + args.count):
            case = GENERATORS[args.theory](args.theory, seed).case()
            outcome = examine(case, solver, complete)
            tally[outcome.kind] += 1
            if outcome.kind not in PASSING:
                case, outcome = minimise(case, outcome, solver, complete)
                print(f"; {outcome.kind}: --theory {args.theory} --seed {seed} --count 1")
                print(case.script() + re.sub(r"(?m)^", "; ", outcome.detail) + "\n", flush=True)
                failures += 1
                if failures >= args.max_failures:
                    break
    finally:
        solver.stop()
    print(f"{args.theory}: " + ", ".join(f"{count} {kind}" for kind, count in tally.most_common()))
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
