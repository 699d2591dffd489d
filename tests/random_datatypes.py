"""Seeded random formulas over an enumeration, a record, lists and trees, mixed with integers."""

from random_formulas import Case, Generator, Scope, Term

DECLARATIONS = """(declare-datatypes ((Hue 0)) (((red) (green) (blue))))
(declare-datatypes ((Cell 0)) (((cell (hue Hue) (load Int)))))
(declare-datatypes ((Row 0)) (((none) (more (first Int) (rest Row)))))
(declare-datatypes ((Fork 0)) (((tip) (fork (left Fork) (right Fork)))))
"""
# By sort: each constructor, with its selectors and their sorts.
CONSTRUCTORS: dict[str, dict[str, dict[str, str]]] = {
    "Hue": {"red": {}, "green": {}, "blue": {}},
    "Cell": {"cell": {"hue": "Hue", "load": "Int"}},
    "Row": {"none": {}, "more": {"first": "Int", "rest": "Row"}},
    "Fork": {"tip": {}, "fork": {"left": "Fork", "right": "Fork"}},
}


class DatatypeGenerator(Generator):
    """Each selector stands under its tester, so every quantifier can be eliminated."""

    def __init__(self, theory: str, seed: int) -> None:
        super().__init__(theory, seed)
        self.sorts = self.random.choice((["Hue", "Cell", "Int"], ["Row", "Row", "Int"], ["Fork"]))

    def variables(self, prefix: str, count: int, booleans: bool) -> Scope:
        self.names += count
        numbers = range(self.names - count, self.names)
        return {f"{prefix}{number}": self.random.choice(self.sorts) for number in numbers}

    def term(self, sort: str, scope: Scope, depth: int) -> Term:
        names = [name for name in scope if scope[name] == sort]
        inside = [
            (selector, name, constructor)
            for name in scope
            for constructor, fields in CONSTRUCTORS.get(scope[name], {}).items()
            for selector in fields
            if fields[selector] == sort
        ]
        if inside and self.chance(0.3):
            selector, name, constructor = self.random.choice(inside)
            test = (f"(_ is {constructor})", name)
            return ("ite", test, (selector, name), self.term(sort, {}, 0))
        if names and self.chance(0.6 if depth else 0.9):
            return self.random.choice(names)
        if sort == "Int":
            return str(self.random.randint(0, 2))
        choices = list(CONSTRUCTORS[sort].items())
        constructor, fields = self.random.choice(choices if depth or sort == "Hue" else choices[:1])
        parts = [self.term(own, scope, max(depth - 1, 0)) for own in fields.values()]
        return (constructor, *parts) if parts else constructor

    def atom(self, scope: Scope, plain: bool) -> Term:
        sort = self.random.choice([*scope.values(), self.sorts[-1]])
        left, right = (self.term(sort, scope, self.random.randint(0, 2)) for _ in range(2))
        if sort == "Int":
            return (self.random.choice(("<", "<=", "=")), left, right)
        if self.chance(0.15):
            return (f"(_ is {self.random.choice(list(CONSTRUCTORS[sort]))})", left)
        return (self.random.choice(("=", "distinct")), left, right)

    def case(self) -> Case:
        case = super().case()
        return Case(DECLARATIONS + case.declarations, case.formula)

    def value(self, sort: str) -> Term:
        return self.term(sort, {}, 3)
