#!/usr/bin/env python3
"""Drive tqe-smt with pySMT's SmtLibSolver, a client that we did not write.

Needs `pip install pysmt`. The exit status is 1 if a reply is wrong.
"""

import argparse
import shlex
import sys
from fractions import Fraction

from pysmt import logics
from pysmt import shortcuts as smt
from pysmt.smtlib.solver import SmtLibSolver
from pysmt.typing import BOOL, INT, REAL


def expect(what: str, found: object, wanted: object) -> None:
    if found != wanted:
        sys.exit(f"{what}: expected {wanted}, found {found}")


def reals(solver: SmtLibSolver) -> None:
    a, b, x = (smt.Symbol(name, REAL) for name in "abx")
    solver.add_assertion(smt.Equals(smt.Times(smt.Real(3), a), smt.Real(-1)))
    solver.add_assertion(smt.Exists([x], smt.And(smt.LT(a, x), smt.LT(x, b))))
    expect("a gap", solver.solve(), True)
    solver.push()
    solver.add_assertion(smt.ForAll([x], smt.Implies(smt.GT(x, a), smt.GE(x, b))))
    expect("no gap", solver.solve(), False)
    solver.pop()
    expect("after pop", solver.solve(), True)
    # Values come last: pySMT leaves their line end unread, with z3 too.
    expect("a", solver.get_value(a).constant_value(), Fraction(-1, 3))
    expect("a < b", solver.get_py_value(b) > solver.get_py_value(a), True)


def integers(solver: SmtLibSolver) -> None:
    n, k, p = smt.Symbol("n", INT), smt.Symbol("k", INT), smt.Symbol("odd one", BOOL)
    odd = smt.Exists([k], smt.Equals(n, smt.Plus(smt.Times(smt.Int(2), k), smt.Int(1))))
    solver.add_assertion(smt.And(smt.Iff(p, odd), smt.LT(smt.Int(-4), n), smt.LT(n, smt.Int(-2))))
    expect("p is valid", solver.is_valid(p), True)
    expect("a range", solver.solve(), True)
    model = solver.get_model()
    expect("the model", (model.get_py_value(n), model.get_py_value(p)), (-3, True))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--solver", default="target/release/tqe-smt")
    command = shlex.split(parser.parse_args().solver)
    for dialogue, logic in ((reals, logics.LRA), (integers, logics.LIA)):
        with SmtLibSolver(command, smt.get_env(), logic) as solver:
            dialogue(solver)
    print("pySMT: ok")


if __name__ == "__main__":
    main()
