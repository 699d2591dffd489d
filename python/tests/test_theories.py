"""Bit-vectors, arrays and datatypes, in and out."""

import z3
from pysmt import shortcuts as smt
from pysmt.environment import Environment
from pysmt.typing import BVType
from test_z3 import is_valid
from tqe_smt import eliminate, exists, forall


def test_bit_vectors_of_z3() -> None:
    a, b, x = z3.BitVecs("a b x", 4)
    for body in [
        z3.And(z3.ULT(a, x), z3.ULT(x, b)),
        z3.And(x == z3.RotateLeft(a, b), z3.Extract(1, 0, x) == 1),
        z3.simplify(z3.And(x == a / b, z3.SignExt(2, x) > 3)),
    ]:
        assert is_valid(exists(x, body) == z3.Exists(x, body))


def test_bit_vectors_of_pysmt() -> None:
    with Environment():
        a, b, x = (smt.Symbol(name, BVType(4)) for name in "abx")
        value = smt.BVConcat(smt.BVExtract(smt.BVRol(a, 1), 1, 2), smt.BV(1, 2))
        answer = exists(x, [smt.Equals(x, smt.BVXor(value, b)), smt.BVSLT(x, a)])
        assert smt.is_valid(smt.Iff(answer, smt.BVSLT(smt.BVXor(value, b), a)))


def test_datatypes_of_z3() -> None:
    mode, (on, off) = z3.EnumSort("a mode", ["on", "tqe!0"])
    now, then = z3.Consts("now then", mode)
    assert is_valid(forall(then, z3.Or(then == now, then == on)) == (now == off))

    tree, forest = z3.Datatype("tree"), z3.Datatype("forest")
    tree.declare("node", ("mode", mode), ("children", forest))
    forest.declare("empty")
    forest.declare("more", ("first", tree), ("rest", forest))
    tree, forest = z3.CreateDatatypes(tree, forest)
    t, (f, g) = z3.Const("t", tree), z3.Consts("f g", forest)
    answer = exists([t, g], [f == forest.more(t, g), tree.mode(t) == on, forest.is_empty(g)])
    first, rest = forest.first(f), forest.rest(f)
    assert is_valid(
        answer == z3.And(forest.is_more(f), tree.mode(first) == on, rest == forest.empty)
    )


def test_arrays_of_z3() -> None:
    old, new = (z3.Array(name, z3.IntSort(), z3.IntSort()) for name in ("old", "new"))
    i = z3.Int("i")
    assert is_valid(exists(old, new == z3.Store(old, i, 1)) == (new[i] == 1))
    assert z3.is_true(eliminate(z3.K(z3.IntSort(), 2)[i] == 2))
