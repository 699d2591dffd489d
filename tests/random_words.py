"""Seeded random formulas over bit-vectors of 1 to 64 bits."""

import random

from random_formulas import Generator, Scope, Term

WIDTHS = (1, 2, 3, 4, 4, 5, 8, 8, 16, 32, 64)
LINEAR = ("bvadd", "bvadd", "bvsub")
BITWISE = ("bvand", "bvor", "bvxor", "bvnand", "bvnor", "bvxnor")
COSTLY = ("bvmul", "bvudiv", "bvurem", "bvsdiv", "bvsrem", "bvsmod")
SHIFTS = ("bvshl", "bvlshr", "bvashr")
ORDERS = ("bvult", "bvule", "bvugt", "bvuge", "bvslt", "bvsle", "bvsgt", "bvsge")


def word(width: int, rng: random.Random) -> str:
    half = 1 << (width - 1)
    values = (0, 1, 2, 3, -1, half, half - 1, rng.getrandbits(width))
    return f"(_ bv{rng.choice(values) % (2 * half)} {width})"


class WordGenerator(Generator):
    """Only narrow words meet every operator, since z3 must check the answers."""

    def __init__(self, theory: str, seed: int) -> None:
        super().__init__(theory, seed)
        self.width = self.random.choice(WIDTHS)
        self.spare_variables = 3
        mixes = [LINEAR, BITWISE, LINEAR + BITWISE]
        if self.width <= 5:
            mixes += [LINEAR + BITWISE + COSTLY + SHIFTS] * 2
        self.operators = self.random.choice(mixes)

    def variables(self, prefix: str, count: int, booleans: bool) -> Scope:
        self.names += count
        numbers = range(self.names - count, self.names)
        return {f"{prefix}{number}": f"(_ BitVec {self.width})" for number in numbers}

    def term(self, scope: Scope, depth: int) -> Term:
        if depth == 0:
            return (
                word(self.width, self.random)
                if self.chance(0.2)
                else self.random.choice(list(scope))
            )
        left, right = (self.term(scope, self.random.randrange(depth)) for _ in range(2))
        small = f"(_ bv{self.random.randint(1, 5) % (1 << self.width)} {self.width})"
        if self.chance(0.1):
            return (self.random.choice(("bvnot", "bvneg")), left)
        if self.chance(0.1):
            return (self.random.choice(("bvmul", *SHIFTS)), left, small)
        if self.chance(0.05):
            return ("ite", self.atom(scope, plain=True), left, right)
        if self.chance(0.1) and self.width > 1:
            cut = self.random.choice((1, self.width // 2))
            low = (f"(_ extract {self.width - cut - 1} 0)", left)
            if self.chance(0.5):
                return (f"(_ {self.random.choice(('zero', 'sign'))}_extend {cut})", low)
            return ("concat", (f"(_ extract {self.width - 1} {self.width - cut})", right), low)
        return (self.random.choice(self.operators), left, right)

    def atom(self, scope: Scope, plain: bool) -> Term:
        left, right = (self.term(scope, self.random.choice((0, 0, 1, 1, 2))) for _ in range(2))
        relations = ("=", "=", "distinct") if self.chance(0.4) else ORDERS
        return (self.random.choice(relations), left, right)
