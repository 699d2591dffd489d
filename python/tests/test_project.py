"""Projections, with z3 as the judge of the set and of each row's need."""

import math
import random
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy
import pytest
import z3
from tqe_smt import InputError, project


def is_satisfiable(*constraints: Any) -> bool:
    solver = z3.SolverFor("LRA")
    solver.add(*constraints)
    verdict = solver.check()
    assert verdict != z3.unknown
    return bool(verdict == z3.sat)


def dot(row: list[int], variables: list[Any]) -> Any:
    return z3.Sum([z3.RealVal(0), *(a * x for a, x in zip(row, variables, strict=True))])


@pytest.mark.parametrize("seed", range(60))
def test_a_projection_is_exact_and_minimal(seed: int) -> None:
    chance, x = random.Random(seed), z3.RealVector("x", 4)
    A = [[chance.randint(-2, 2) for _ in x] for _ in range(chance.randint(1, 9))]
    b = [chance.randint(-1, 3) for _ in A]
    if seed % 4 == 0:
        A, b = [*A, [-entry for entry in A[0]]], [*b, -b[0]]
    A_eq = [[chance.randint(-2, 2) for _ in x] for _ in range(seed % 3)]
    keep = chance.sample(range(4), seed % 5)
    rows, bounds = project(A, b, keep, A_eq=A_eq, b_eq=[1] * len(A_eq))

    body = [dot(row, x) <= bound for row, bound in zip(A, b, strict=True)]
    body += [dot(row, x) == 1 for row in A_eq]
    kept, dropped = [x[at] for at in keep], [x[at] for at in range(4) if at not in keep]
    answer = [dot(row, kept) <= bound for row, bound in zip(rows, bounds, strict=True)]
    outside = z3.ForAll([*dropped, z3.Real("unused")], z3.Not(z3.And(body)))
    assert not is_satisfiable(*body, z3.Not(z3.And(answer)))
    assert not is_satisfiable(*answer, outside)
    for place, (row, bound) in enumerate(zip(rows, bounds, strict=True)):
        assert math.gcd(*row, bound) == 1
        assert is_satisfiable(*answer[:place], z3.Not(answer[place]), *answer[place + 1 :])


@pytest.mark.parametrize(
    "tenth",
    [0.1, Fraction(1, 10), Decimal("0.1"), numpy.float64(0.1), numpy.float32(0.1)],
    ids=repr,
)
def test_a_float_is_its_shortest_decimal(tenth: Any) -> None:
    assert project([[tenth]], [1], [0]) == ([[1]], [10])
    assert project(numpy.array([[1]]), numpy.array([[tenth]]), numpy.array([0])) == ([[10]], [1])
    assert project(numpy.array([[tenth]]), numpy.array([2**62]), [0]) == ([[1]], [10 * 2**62])


def test_edges() -> None:
    assert project([[1, 0], [-1, 0]], [0, -1], [1]) == ([[0]], [-1])
    assert project([[1, 1]], [0], [1]) == ([], [])
    assert project([], [], [0]) == project(numpy.zeros((0, 2)), [], [1]) == ([], [])
    assert project([], [], [1, 0], A_eq=[[2, 4]], b_eq=[6]) == ([[-2, -1], [2, 1]], [-3, 3])
    assert project([[10**5000, 0]], [1], [0]) == ([[10**5000]], [1])


@pytest.mark.parametrize(
    "arguments",
    [
        ([[1, 2], [1]], [0, 0], [0]),
        ([[1]], [0, 0], [0]),
        ([[1]], [0], [1]),
        ([[1]], [0], [-1]),
        ([[1, 1]], [0], [0, 0]),
        ([[1, 1]], [0], [True, False]),
        ([[math.nan]], [0], [0]),
        ([[1]], [math.inf], [0]),
        ([["1"]], [0], [0]),
        ([[None]], [0], [0]),
        ([[1j]], [0], [0]),
        ([1], [0], [0]),
        (numpy.array(1), [0], [0]),
    ],
    ids=str,
)
def test_bad_input(arguments: tuple[Any, Any, Any]) -> None:
    with pytest.raises(InputError):
        project(*arguments)
