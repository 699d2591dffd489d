"""Seeded random SMT-LIB formulas. Coefficients are small, so that degenerate cases are common."""

import random
from collections.abc import Iterator
from dataclasses import dataclass, replace

Term = str | tuple["Term", ...]
Scope = dict[str, str]

NUMERIC_SORTS = {
    "lra": ["Real"],
    "lia": ["Int"],
    "lira": ["Int", "Real"],
    "nra": ["Real"],
    "uf": ["Real"],
}
CONNECTIVES = ("and", "or", "not", "=>", "xor")
QUANTIFIERS = ("exists", "forall")


def text(term: Term) -> str:
    return term if isinstance(term, str) else "(" + " ".join(map(text, term)) + ")"


def number(value: int, sort: str) -> str:
    digits = f"{abs(value)}.0" if sort == "Real" else str(abs(value))
    return f"(- {digits})" if value < 0 else digits


@dataclass(frozen=True)
class Case:
    declarations: str
    formula: Term

    def assertion(self) -> str:
        return f"{self.declarations}(assert {text(self.formula)})\n"

    def script(self) -> str:
        return self.assertion() + "(apply qe)\n(check-sat)\n"

    def smaller(self) -> Iterator["Case"]:
        return (replace(self, formula=formula) for formula in shrink(self.formula))


def shrink(formula: Term) -> Iterator[Term]:
    """Each formula that has one part less."""
    if isinstance(formula, str):
        return
    head, *parts = formula
    if head in QUANTIFIERS:
        yield from ((head, parts[0], body) for body in shrink(parts[1]))
    elif head in (*CONNECTIVES, "ite"):
        yield from parts
        for i, part in enumerate(parts):
            if head in ("and", "or") and len(parts) > 2:
                yield (head, *parts[:i], *parts[i + 1 :])
            yield from ((head, *parts[:i], new, *parts[i + 1 :]) for new in shrink(part))


class Generator:
    def __init__(self, theory: str, seed: int) -> None:
        self.theory = theory
        self.random = random.Random(f"{theory} {seed}")
        self.names = 0
        # Each further variable costs a nonlinear problem, and z3, far more than a linear one.
        self.spare_variables = 2 if theory == "nra" else 5
        self.largest = self.random.choice((1, 2, 3, 5))

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def variables(self, prefix: str, count: int, booleans: bool) -> Scope:
        scope = {}
        for _ in range(count):
            self.names += 1
            scope[f"{prefix}{self.names}"] = self.random.choice(NUMERIC_SORTS[self.theory])
        if booleans and self.chance(0.3):
            scope[f"{prefix}b{self.names}"] = "Bool"
        return scope

    def binders(self, most: int, booleans: bool) -> Scope:
        count = self.random.randint(1, min(most, self.spare_variables))
        self.spare_variables -= count
        return self.variables("x", count, booleans)

    def summand(self, name: str, sort: str, scope: Scope, plain: bool) -> Term:
        """A term of `sort` around the variable `name`."""
        own = scope[name]
        numeric = [other for other in scope if scope[other] != "Bool"]
        term: Term = name
        if self.theory == "nra" and self.chance(0.35):
            term = ("*", name, *self.random.choices(numeric, k=self.random.choice((1, 1, 1, 2))))
        elif self.theory == "uf" and self.chance(0.25):
            term = ("f", self.random.choice((name, numeric[0])))
        elif own == "Int" and self.chance(0.15):
            inner = ("+", name, number(self.random.randint(-2, 2), own))
            divisor = number(self.random.choice((2, 2, 3, 4, -2)), own)
            term = (self.random.choice(("div", "mod")), inner, divisor)
        elif not plain and self.chance(0.03):
            term = ("abs", name)
        elif not plain and self.chance(0.05):
            other = number(self.random.randint(-2, 2), own)
            term = ("ite", self.atom(scope, plain=True), name, other)
        if own != sort:
            term = ("to_real" if sort == "Real" else "to_int", term)
        factor = self.random.choice((-1, 1)) * self.random.randint(1, self.largest)
        return term if factor == 1 else ("*", number(factor, sort), term)

    def atom(self, scope: Scope, plain: bool) -> Term:
        numeric = [name for name in scope if scope[name] != "Bool"]
        count = min(len(numeric), self.random.choice((1, 2, 2, 2, 3)))
        names = self.random.sample(numeric, count)
        all_whole = all(scope[name] == "Int" for name in names)
        sort = "Int" if all_whole or (self.theory == "lira" and self.chance(0.1)) else "Real"
        summands = [self.summand(name, sort, scope, plain) for name in names]
        left = summands[0] if count == 1 else ("+", *summands)
        if self.theory == "lira" and sort == "Real" and self.chance(0.05):
            return ("is_int", left)
        relations = ["<", "<=", "<=", ">", ">=", ">=", "="] + ([] if plain else ["distinct"])
        reach = self.random.choice((0, 1, 2, 2 * self.largest))
        bound = number(self.random.randint(-reach, reach), sort)
        return (self.random.choice(relations), left, bound)

    def quantified(self, scope: Scope, depth: int) -> Term:
        bound = self.binders(2, booleans=True)
        body = self.connective(scope | bound, depth)
        return (self.random.choice(QUANTIFIERS), tuple(bound.items()), body)

    def connective(self, scope: Scope, depth: int) -> Term:
        head = self.random.choice(("and", "or") * 3 + CONNECTIVES + ("ite", "="))
        arity = {"not": 1, "ite": 3, "=>": 2, "xor": 2, "=": 2}.get(head, self.random.randint(2, 3))
        return (head, *(self.formula(scope, depth - 1) for _ in range(arity)))

    def formula(self, scope: Scope, depth: int) -> Term:
        if depth > 0 and self.spare_variables and self.chance(0.4):
            return self.quantified(scope, depth)
        if depth > 0 and self.chance(0.7):
            return self.connective(scope, depth)
        booleans = [name for name in scope if scope[name] == "Bool"]
        if booleans and self.chance(0.25):
            return self.random.choice(booleans)
        return self.atom(scope, plain=False)

    def case(self) -> Case:
        nonlinear = self.theory == "nra"
        conjunctive = self.chance(0.4)
        free = self.variables("a", self.random.randint(1, 2 if nonlinear else 3), not conjunctive)
        declarations = "".join(f"(declare-const {name} {sort})\n" for name, sort in free.items())
        if self.theory == "uf":
            declarations += "(declare-fun f (Real) Real)\n"
        if not conjunctive:
            depth = self.random.randint(1, 2 if nonlinear else 3)
            return Case(declarations, self.quantified(free, depth))
        bound = self.binders(5, booleans=False)
        count = self.random.randint(2, 4 if nonlinear else 3 + 2 * len(bound))
        atoms = (self.atom(free | bound, plain=True) for _ in range(count))
        return Case(declarations, ("exists", tuple(bound.items()), ("and", *atoms)))
