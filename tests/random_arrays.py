"""Seeded random formulas over arrays of integers, of Booleans, and of arrays."""

from random_formulas import Case, Generator, Scope, Term

ROW, GRID = "(Array Int Int)", "(Array Int (Array Int Int))"
FLAGS, PAIR, TRUTHS = "(Array Int Bool)", "(Array Bool Int)", "(Array Bool Bool)"
# By sort: those of its indices and its elements.
PARTS = {
    ROW: ("Int", "Int"),
    GRID: ("Int", ROW),
    FLAGS: ("Int", "Bool"),
    PAIR: ("Bool", "Int"),
    TRUTHS: ("Bool", "Bool"),
}
MIXES = ([ROW, ROW, "Int"], [GRID, ROW, "Int"], [FLAGS, "Int"], [PAIR, TRUTHS, "Bool", "Int"])


class ArrayGenerator(Generator):
    """A bound integer may be an index of a free array, so some quantifiers must stay."""

    def __init__(self, theory: str, seed: int) -> None:
        super().__init__(theory, seed)
        self.sorts = self.random.choice(MIXES)
        self.spare_variables = 3

    def variables(self, prefix: str, count: int, booleans: bool) -> Scope:
        sorts = self.random.choices(self.sorts, k=count) + ([] if prefix == "x" else ["Int"] * 2)
        self.names += len(sorts)
        return {f"{prefix}{self.names - place}": sort for place, sort in enumerate(sorts)}

    def term(self, sort: str, scope: Scope, depth: int) -> Term:
        names = [name for name in scope if scope[name] == sort]
        holders = [own for own in self.sorts if own in PARTS and PARTS[own][1] == sort]
        if depth and holders and self.chance(0.5):
            array = self.random.choice(holders)
            inner = (self.term(own, scope, depth - 1) for own in (array, PARTS[array][0]))
            return ("select", *inner)
        if depth and sort in PARTS and self.chance(0.6):
            return ("store", *(self.term(own, scope, depth - 1) for own in (sort, *PARTS[sort])))
        if depth and scope and self.chance(0.08):
            test = ("=", *(self.term("Int", scope, 0) for _ in range(2)))
            return ("ite", test, *(self.term(sort, scope, depth - 1) for _ in range(2)))
        if names and self.chance(0.9):
            return self.random.choice(names)
        if sort in PARTS:
            return (f"(as const {sort})", self.term(PARTS[sort][1], scope, 0))
        return self.random.choice(("true", "false") if sort == "Bool" else ("0", "1", "2"))

    def atom(self, scope: Scope, plain: bool) -> Term:
        sort = self.random.choice(self.sorts)
        if sort in PARTS and self.chance(0.5):
            sort = PARTS[sort][1]
        left, right = (self.term(sort, scope, self.random.randint(low, 2)) for low in (1, 0))
        relations = ("<", "=", "=", "distinct") if sort == "Int" else ("=", "=", "distinct")
        return (self.random.choice(relations), left, right)

    def case(self) -> Case:
        free = self.variables("a", self.random.randint(1, 3), booleans=False)
        declarations = "".join(f"(declare-const {name} {sort})\n" for name, sort in free.items())
        return Case(declarations, self.quantified(free, self.random.randint(1, 2)))

    def value(self, sort: str) -> Term:
        if sort not in PARTS:
            return self.term(sort, {}, 0)
        value: Term = (f"(as const {sort})", self.value(PARTS[sort][1]))
        for _ in range(self.random.randint(0, 2)):
            value = ("store", value, *map(self.value, PARTS[sort]))
        return value
