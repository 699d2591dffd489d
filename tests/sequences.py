#!/usr/bin/env python3
"""Check that seeded random command sequences get z3's verdicts. Needs the `z3` command.

The sequences push, pop, reset, redeclare, define, assume and make mistakes. Each command must get
the same kind of reply from both solvers. A failing script is printed, and the exit status is 1.
"""

import argparse
import random
import re
import shlex
import subprocess
import sys
from collections import Counter

NAMES = "abcdefgh"
MARK = "@"


class Sequence:
    """Writes commands, and tracks which names are in scope."""

    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)
        self.number = self.random.choice(("Int", "Real"))
        # For each level: name -> (number of parameters, sort).
        self.levels: list[dict[str, tuple[int, str]]] = [{}]

    def names(self) -> dict[str, tuple[int, str]]:
        return {name: meaning for level in self.levels for name, meaning in level.items()}

    def leaf(self, sort: str, depth: int, bound: tuple[str, ...]) -> str:
        choices = [(name, 0) for name in bound if sort != "Bool"]
        choices += [
            (name, arity)
            for name, (arity, result) in self.names().items()
            if result == sort and name not in bound and (depth > 0 or arity == 0)
        ]
        if not choices or self.random.random() < 0.15:
            return "true" if sort == "Bool" else str(self.random.randint(-3, 3))
        name, arity = self.random.choice(choices)
        return f"({name} {self.term(depth - 1, bound)})" if arity else name

    def term(self, depth: int, bound: tuple[str, ...]) -> str:
        if depth <= 0 or self.random.random() < 0.5:
            return self.leaf(self.number, depth, bound)
        a, b = self.term(depth - 1, bound), self.term(depth - 1, bound)
        if self.random.random() < 0.2:
            return f"(ite {self.formula(0, bound)} {a} {b})"
        return self.random.choice((f"(+ {a} {b})", f"(- {a} {b})", f"(* 2 {a})"))

    def formula(self, depth: int, bound: tuple[str, ...] = ()) -> str:
        kind = self.random.random()
        if kind < 0.15:
            return self.leaf("Bool", depth, bound)
        if depth <= 0 or kind < 0.5:
            relation = self.random.choice(("<", "<=", "=", ">", ">=", "distinct"))
            return f"({relation} {self.term(depth, bound)} {self.term(depth, bound)})"
        if kind < 0.8:
            connective = self.random.choice(("and", "or", "=>", "xor", "="))
            parts = (self.formula(depth - 1, bound) for _ in range(2))
            return f"({connective} {' '.join(parts)})"
        name = self.random.choice(NAMES)
        body = self.formula(depth - 1, (*bound, name))
        if kind < 0.9:
            return f"(let (({name} {self.term(1, bound)})) {body})"
        return f"({self.random.choice(('exists', 'forall'))} (({name} {self.number})) {body})"

    def introduce(self) -> str:
        unused = [name for name in NAMES if name not in self.names()]
        if not unused:
            return "(check-sat)"
        name, sort = self.random.choice(unused), self.random.choice(("Bool", *[self.number] * 2))
        if self.random.random() < 0.7:
            self.levels[-1][name] = (0, sort)
            return f"(declare-const {name} {sort})"
        parameter = (self.random.choice(NAMES),)
        body = self.formula(1, parameter) if sort == "Bool" else self.term(2, parameter)
        if sort == "Real":
            body = f"(+ 0.0 {body})"
        self.levels[-1][name] = (1, sort)
        return f"(define-fun {name} (({parameter[0]} {self.number})) {sort} {body})"

    def move(self) -> str:
        count = self.random.choice((0, 1, 1, 1, 2))
        if self.random.random() < 0.5:
            self.levels += [{} for _ in range(count)]
            return f"(push {count})"
        if count < len(self.levels):
            del self.levels[len(self.levels) - count :]
        return f"(pop {count})"

    def command(self) -> str:
        kinds = {"introduce": 20, "assert": 25, "move": 25, "check": 18, "assume": 7, "slip": 3}
        kinds |= {"reset": 1, "reset-assertions": 1}
        (kind,) = self.random.choices(list(kinds), list(kinds.values()))
        match kind:
            case "introduce":
                return self.introduce()
            case "assert":
                return f"(assert {self.formula(2)})"
            case "move":
                return self.move()
            case "check":
                return "(check-sat)"
            case "assume":
                return f"(check-sat-assuming ({self.formula(0)} (not {self.formula(0)})))"
            case "slip":
                return "(assert (and false undeclared))"
            case "reset":
                self.levels = [{}]
        return f"({kind})"


def replies(solver: str, commands: list[str]) -> list[str]:
    script = "".join(f'{command}\n(echo "{MARK}")\n' for command in commands)
    result = subprocess.run(
        shlex.split(solver), input=script, capture_output=True, text=True, timeout=600, check=False
    )
    return [re.sub(r"(?s)\(error.*", "error", r.strip()) for r in result.stdout.split(MARK)[:-1]]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--solver", default="target/release/tqe-smt")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--count", type=int, default=50, help="sequences of 60 commands")
    args = parser.parse_args()
    sequences = [Sequence(seed) for seed in range(args.seed, args.seed + args.count)]
    commands = [c for s in sequences for c in ("(reset)", *(s.command() for _ in range(60)))]
    ours, theirs = replies(args.solver, commands), replies("z3 -in -t:300", commands)
    for index, (our, their) in enumerate(zip(ours, theirs, strict=True)):
        if our != their and not (their == "unknown" and our in ("sat", "unsat")):
            start = max(i for i in range(index + 1) if commands[i] == "(reset)")
            print(*commands[start : index + 1], f"; ours: {our}, z3: {their}", sep="\n")
            return 1
    print(f"{len(commands)} commands agree with z3: {dict(Counter(filter(None, theirs)))}")
    return 0 if len(ours) == len(commands) else 1


if __name__ == "__main__":
    sys.exit(main())
