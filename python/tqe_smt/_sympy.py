"""SymPy's expressions. A symbol is Boolean where it stands for a formula, and otherwise real, or
an integer if SymPy knows that."""

from collections.abc import Hashable
from fractions import Fraction
from functools import reduce
from itertools import pairwise
from typing import Any

import sympy
from sympy.core.function import AppliedUndef
from sympy.logic.boolalg import Boolean

from ._errors import InputError, UnsupportedError
from ._graph import Expansion
from ._reader import Reader
from ._syntax import Tree, exact, numeral

_CONNECTIVES = {
    sympy.And: "and",
    sympy.Or: "or",
    sympy.Not: "not",
    sympy.Implies: "=>",
    sympy.Xor: "xor",
    sympy.Equivalent: "=",
    sympy.ITE: "ite",
}
_RELATIONS = {
    sympy.Eq: "=",
    sympy.Ne: "distinct",
    sympy.Lt: "<",
    sympy.Le: "<=",
    sympy.Gt: ">",
    sympy.Ge: ">=",
}
_ARITHMETIC = {sympy.Add: "+", sympy.Mul: "*", sympy.Abs: "abs", sympy.floor: "to_int"}
_SIGNS = {"positive": ">", "negative": "<", "zero": "="}
_ROOT_VARIABLE = sympy.Symbol("x")

# SymPy sorts and simplifies operands by walking them as trees, so larger ones are left as they are.
_LARGE_TREE = 200


def _div(dividend: Any, divisor: Any) -> Any:
    return sympy.sign(divisor) * sympy.floor(dividend / abs(divisor))


_FUNCTIONS = {
    "true": lambda: sympy.true,
    "false": lambda: sympy.false,
    "x": lambda: _ROOT_VARIABLE,
    "root-obj": lambda polynomial, place: sympy.rootof(polynomial, int(place) - 1),
    "+": sympy.Add,
    "*": sympy.Mul,
    "-": lambda first, *rest: first - sympy.Add(*rest) if rest else -first,
    "/": lambda dividend, divisor: dividend / divisor,
    "^": sympy.Pow,
    "abs": sympy.Abs,
    "div": _div,
    "mod": lambda dividend, divisor: sympy.Mod(dividend, abs(divisor)),
    "to_real": lambda number: number,
    "to_int": sympy.floor,
    "is_int": lambda number: sympy.Eq(sympy.floor(number), number),
}


class SymPy(Reader):
    """A term is an expression, and whether it stands for a formula."""

    def __init__(self) -> None:
        super().__init__()
        self._symbols: dict[Any, int] = {}
        self._booleans: set[Any] = set()
        self._integers: set[int] = set()
        self._facts: dict[int, list[int]] = {}
        self._functions: dict[tuple[Any, int], str] = {}
        self._tree_sizes: dict[int, tuple[Any, int]] = {}

    def root(self, term: Any, is_boolean: bool) -> Any | None:
        return (term, is_boolean) if isinstance(term, sympy.Basic) else None

    def variable(self, variable: Any) -> int:
        if isinstance(variable, sympy.Symbol):
            return self._symbol(variable, variable in self._booleans)
        return super().variable(variable)

    def key(self, term: Any) -> Hashable:
        # SymPy's own hash and equality recurse.
        return id(term[0]), term[1]

    def guarded(self, quantifier: str, symbols: list[int], body: int) -> int:
        facts = [fact for symbol in symbols for fact in self._facts[symbol]]
        return self.node("and" if quantifier == "exists" else "=>", *facts, body) if facts else body

    def facts(self, term: str | None = None) -> list[str]:
        symbols = self.free_symbols(term)
        return [self.write(fact) for symbol in symbols for fact in self._facts[symbol]]

    def expand(self, term: Any) -> int | Expansion:
        expression, is_boolean = term
        if isinstance(expression, sympy.Symbol):
            return self._symbol(expression, is_boolean)
        if is_boolean != isinstance(expression, Boolean):
            expected = "a formula" if is_boolean else "a number"
            raise InputError(f"expected {expected}, not {type(expression).__name__}")
        return self._formula(expression) if is_boolean else self._number(expression)

    def _symbol(self, symbol: Any, is_boolean: bool) -> int:
        if symbol not in self._symbols:
            sort = "Bool" if is_boolean else "Int" if symbol.is_integer else "Real"
            node = self._symbols[symbol] = self.symbol(symbol, sort)
            self._facts[node] = [] if is_boolean else self._assumptions(symbol, node)
            self._booleans.update([symbol] * is_boolean)
            self._integers.update([node] * (sort == "Int"))
        if is_boolean != (symbol in self._booleans):
            raise InputError(f"{symbol} is both a formula and a number")
        return self._symbols[symbol]

    def _assumptions(self, symbol: Any, node: int) -> list[int]:
        known = symbol.assumptions0
        beyond = [name for name in ("prime", "composite", "irrational") if known.get(name)]
        beyond += ["rational"] * bool(known.get("rational") and not known.get("integer"))
        beyond += ["not real"] * (known.get("real") is False)
        if beyond:
            raise UnsupportedError(f"unsupported assumption: {symbol} is {beyond[0]}")
        zero, facts = self.node("0"), {}
        for name, relation in _SIGNS.items():
            facts[name] = self.node(relation, node, zero)
        if known.get("integer"):
            facts["even"] = self.node("=", self.node("mod", node, self.node("2")), zero)
        else:
            facts["integer"] = self.node("is_int", node)
        stated = (name for name in facts if name in known)
        return [facts[name] if known[name] else self.node("not", facts[name]) for name in stated]

    def _formula(self, formula: Any) -> int | Expansion:
        kind = type(formula)
        if formula is sympy.true or formula is sympy.false:
            return self.node(str(formula).lower())
        # `args` would sort the operands of a junction again, by a recursive key.
        is_set = any(isinstance(operand, sympy.FiniteSet) for operand in formula._args)
        operands = formula.args if is_set else formula._args
        if kind in _CONNECTIVES:
            return self.applying(_CONNECTIVES[kind], [(operand, True) for operand in operands])
        if kind not in _RELATIONS:
            raise UnsupportedError(f"unsupported: SymPy's {kind.__name__}")
        are_formulas = any(not isinstance(operand, sympy.Expr) for operand in operands)
        return self.applying(_RELATIONS[kind], [(operand, are_formulas) for operand in operands])

    def _number(self, number: Any) -> int | Expansion:
        kind = type(number)
        if isinstance(number, sympy.Number):
            value = exact(number)
            return self._typed(self.node(numeral(value, not number.is_Integer)), number.is_Integer)
        if kind is sympy.Pow:
            return self._power(*number.args)
        if kind is sympy.Piecewise:
            *cases, (last, condition) = (case.args for case in number.args)
            if condition is not sympy.true:
                raise InputError("the last condition of a Piecewise must be True")
            parts = [part for value, test in cases for part in ((test, True), (value, False))]
            return Expansion([*parts, (last, False)], self._piecewise)
        operands = [(operand, False) for operand in number._args]
        if isinstance(number, AppliedUndef):
            signature = (kind, len(operands))
            if signature not in self._functions:
                result = "Int" if number.is_integer else "Real"
                self._functions[signature] = self.function(kind, ["Real"] * len(operands), result)
            return self.applying(self._functions[signature], operands)
        if kind not in (*_ARITHMETIC, sympy.ceiling, sympy.sign, sympy.Mod, sympy.Min, sympy.Max):
            raise UnsupportedError(f"unsupported: SymPy's {kind.__name__}")
        return Expansion(operands, lambda nodes: self._arithmetic(number, nodes))

    def _typed(self, node: int, is_integer: bool) -> int:
        self._integers.update([node] * is_integer)
        return node

    def _piecewise(self, nodes: list[int]) -> int:
        result = nodes[-1]
        for place in reversed(range(0, len(nodes) - 1, 2)):
            result = self.node("ite", nodes[place], nodes[place + 1], result)
        return result

    def _power(self, base: Any, exponent: Any) -> int | Expansion:
        if base.is_Rational and exponent.is_Rational and base > 0:
            radicand = numeral(exact(base**exponent.p), True)
            place = 2 - exponent.q % 2
            return self.node(f"(root-obj (- (^ x {exponent.q}) {radicand}) {place})")
        if not exponent.is_Integer:
            raise UnsupportedError(f"unsupported exponent {exponent}: name the root instead")

        def build(nodes: list[int]) -> int:
            power = self.node("^", nodes[0], self.node(numeral(abs(int(exponent)), False)))
            return self.node("/", self.node("1.0"), power) if exponent < 0 else power

        return Expansion([(base, False)], build)

    def _arithmetic(self, number: Any, nodes: list[int]) -> int:
        node, kind, first = self.node, type(number), nodes[0]
        is_integer = self._integers.issuperset(nodes)
        if kind in _ARITHMETIC:
            return self._typed(node(_ARITHMETIC[kind], *nodes), is_integer or kind is sympy.floor)
        if kind is sympy.ceiling:
            return self._typed(node("-", node("to_int", node("-", first))), True)
        if kind is sympy.sign:
            below = node("ite", node("<", first, node("0")), node("(- 1)"), node("0"))
            return self._typed(node("ite", node(">", first, node("0")), node("1"), below), True)
        if kind is sympy.Mod:
            if is_integer and number.args[1].is_positive:
                return self._typed(node("mod", *nodes), True)
            return node("-", first, node("*", nodes[1], node("to_int", node("/", *nodes))))
        order = "<=" if kind is sympy.Min else ">="
        return self._typed(
            reduce(lambda a, b: node("ite", node(order, a, b), a, b), nodes), is_integer
        )

    def bound_symbol(self, sort: Tree) -> Any:
        raise UnsupportedError("a quantifier has to stay, and SymPy has none")

    def numeral(self, value: Fraction, is_real: bool) -> Any:
        return sympy.Rational(value.numerator, value.denominator)

    def apply(self, head: Tree, operands: list[Any]) -> Any:
        if not isinstance(head, str):
            raise UnsupportedError(f"the answer needs {head[1]}, which SymPy lacks")
        size = 1 + sum(self._tree_sizes.get(id(operand), (None, 1))[1] for operand in operands)
        result = self._build(head, operands, size > _LARGE_TREE)
        # A hash is kept once it is known, so taking each in turn never recurses.
        hash(result)
        if operands:
            self._tree_sizes[id(result)] = result, min(size, _LARGE_TREE + 1)
        return result

    def _is_formula(self, term: Any) -> bool:
        return not isinstance(term, sympy.Expr) or term in self._booleans

    def _build(self, head: str, operands: list[Any], is_large: bool) -> Any:
        if head == "ite" and not self._is_formula(operands[1]):
            condition, then, otherwise = operands
            return sympy.Piecewise((then, condition), (otherwise, True))
        if head == "distinct" and self._is_formula(operands[0]):
            head = "xor"
        for kind, name in _CONNECTIVES.items():
            if name == head and (head != "=" or self._is_formula(operands[0])):
                return _as_it_is(kind, operands) if is_large else kind(*operands)
        for kind, name in _RELATIONS.items():
            if name == head:
                return sympy.And(*(kind(*pair) for pair in pairwise(operands)))
        if head not in _FUNCTIONS and head not in self.originals:
            raise UnsupportedError(f"the answer needs {head}, which SymPy lacks")
        return (_FUNCTIONS.get(head) or self.originals[head])(*operands)


def _as_it_is(connective: Any, operands: list[Any]) -> Any:
    formula = sympy.Basic.__new__(connective, *operands)
    if connective in (sympy.And, sympy.Or, sympy.Xor, sympy.Equivalent):
        formula._argset = frozenset(operands)
    return formula
