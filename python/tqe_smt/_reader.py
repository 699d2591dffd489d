"""Builds the caller's objects from replies. What a `let` shares is built once."""

from abc import abstractmethod
from collections.abc import Generator, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

from ._graph import Graph
from ._syntax import Tree, parse


class Reader(Graph):
    @abstractmethod
    def numeral(self, value: Fraction, is_real: bool) -> Any: ...

    @abstractmethod
    def apply(self, head: Tree, operands: list[Any]) -> Any:
        """Also for a word that has no operands, such as `true`."""

    @abstractmethod
    def bound_symbol(self, sort: Tree) -> Any:
        """A new symbol, for a quantifier that stays."""

    def read(self, terms: Sequence[tuple[str | None, str]]) -> list[Any]:
        meanings = {name: [symbol] for name, symbol in self.constants().items()}
        values = []
        for name, term in terms:
            values.append(self._evaluate(parse(term)[0], meanings))
            if name is not None:
                meanings[name] = [values[-1]]
        return values

    def _evaluate(self, tree: Tree, meanings: dict[str, list[Any]]) -> Any:
        """Each generator yields the parts that it needs, in place of a recursive call."""
        stack, value = [self._visit(tree, meanings)], None
        while stack:
            try:
                stack.append(self._visit(stack[-1].send(value), meanings))
                value = None
            except StopIteration as end:
                stack.pop()
                value = end.value
        return value

    def _visit(self, tree: Any, meanings: dict[str, list[Any]]) -> Generator[Tree, Any, Any]:
        if isinstance(tree, str):
            if meanings.get(tree):
                return meanings[tree][-1]
            if tree[0].isdigit():
                return self.numeral(Fraction(Decimal(tree)), "." in tree)
            return self.apply(tree, [])
        head, *rest = tree
        operands = []
        if head in ("_", "as"):
            return self.apply(tree, [])
        if head not in ("let", "exists", "forall"):
            for part in rest:
                operands.append((yield part))
            return self.apply(head, operands)
        bindings, body = rest
        for _, part in bindings:
            operands.append((yield part) if head == "let" else self.bound_symbol(part))
        for (name, _), operand in zip(bindings, operands, strict=True):
            meanings.setdefault(name, []).append(operand)
        value = yield body
        for name, _ in bindings:
            meanings[name].pop()
        return value if head == "let" else self.apply(head, [*operands, value])
