"""Exact projection of polyhedra that are given as matrices."""

import math
from collections.abc import Iterable
from numbers import Integral
from typing import Any

from . import _engine
from ._errors import InputError
from ._syntax import exact

Constraint = tuple[list[tuple[int, int]], int, bool]


def project(
    A: Any,
    b: Any,
    keep: Iterable[int],
    *,
    A_eq: Any = None,
    b_eq: Any = None,
    timeout: float | None = None,
    threads: int | None = None,
) -> tuple[list[list[int]], list[int]]:
    """Projects `A x <= b` and `A_eq x = b_eq` on the columns in `keep`, exactly.

    Returns `rows, bounds`, such that the projection is `rows y <= bounds`, where `y` has the kept
    variables in the order of `keep`. No row follows from the others. Each row and its bound are
    coprime integers, and the rows are sorted. An equation is two opposite rows, the empty set is
    the row `0 <= -1`, and the whole space has no rows.

    Matrices and vectors are lists or NumPy arrays of integers, fractions, decimals or floats. A
    float is read as the shortest decimal that rounds to it, so 0.1 is one tenth. For its binary
    value, pass `Fraction(0.1)`.

    >>> project([[1, -1], [0, 2]], [0, 3], keep=[0])
    ([[2]], [3])
    """
    if (A_eq is None) != (b_eq is None):
        raise InputError("A_eq and b_eq come together")
    widths: set[int] = set()
    constraints = _constraints(A, b, "A", "b", widths)
    if A_eq is not None:
        constraints += _constraints(A_eq, b_eq, "A_eq", "b_eq", widths)
    if len(widths) > 1:
        raise InputError(f"the rows have different lengths: {sorted(widths)}")
    kept = _listed(keep, "keep")
    for column in kept:
        is_index = isinstance(column, Integral) and not isinstance(column, bool)
        if not is_index or column < 0 or any(column >= width for width in widths):
            raise InputError(f"keep: {column!r} is not the index of a column")
    if len(set(kept)) < len(kept):
        raise InputError("keep has a column twice")
    session, limit = _engine.start("smallest", threads), _engine.seconds(timeout)
    if not constraints:
        return [], []
    rows = _engine.call(lambda: session.project(constraints, widths.pop(), kept, limit))
    rows = sorted(map(_primitive, rows))
    return [row[:-1] for row in rows], [row[-1] for row in rows]


def _primitive(row: list[int]) -> list[int]:
    common = math.gcd(*row)
    return row if common == 1 else [entry // common for entry in row]


def _listed(values: Any, name: str) -> list[Any]:
    if isinstance(values, str | bytes) or not hasattr(values, "__iter__"):
        raise InputError(f"{name}: expected a list or an array, not {type(values).__name__}")
    dtype = getattr(values, "dtype", None)
    if dtype is None:
        return list(values)
    array = values.__array__()
    if array.ndim == 0:
        raise InputError(f"{name}: expected a list or an array, not a number")
    # As a Python float, a float32 would have another shortest decimal.
    return list(array if dtype.kind == "f" and dtype.itemsize != 8 else array.tolist())


def _constraints(
    matrix: Any, vector: Any, name: str, vector_name: str, widths: set[int]
) -> list[Constraint]:
    if getattr(vector, "shape", ())[1:] == (1,) and hasattr(vector, "dtype"):
        vector = vector.__array__()[:, 0]
    rows, bounds = _listed(matrix, name), _listed(vector, vector_name)
    if len(rows) != len(bounds):
        raise InputError(f"{name} has {len(rows)} rows, but {vector_name} has {len(bounds)}")
    widths.update(getattr(matrix, "shape", ())[1:2])
    constraints = []
    for place, (row, bound) in enumerate(zip(rows, bounds, strict=True)):
        row = _listed(row, f"{name}[{place}]")
        widths.add(len(row))
        try:
            bound = exact(bound)
            entries = [
                (column, exact(entry))
                for column, entry in enumerate(row)
                if type(entry) not in (int, float) or entry
            ]
        except InputError as error:
            raise InputError(f"row {place} of {name} and {vector_name}: {error}") from None
        scale = math.lcm(bound.denominator, *(entry.denominator for _, entry in entries))
        scaled = [(column, int(entry * scale)) for column, entry in entries]
        constraints.append((scaled, int(bound * scale), name == "A_eq"))
    return constraints
