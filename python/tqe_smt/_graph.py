"""Formulas that are objects: their shared graph as SMT-LIB, with a `let` for what is shared.

Each symbol gets a made-up name, so the caller's names need not be distinct, or legal in SMT-LIB.
"""

import re
from abc import abstractmethod
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ._errors import InputError
from ._language import Language

_NAME = re.compile(r"tqe!\d+")

# A longer term gets a name even if it is used once, or a deep one would be copied at each level.
_LONG_TEXT = 400


class Expansion(NamedTuple):
    """How to write one of the caller's terms, given the nodes of its operands."""

    operands: Sequence[Any]
    build: Callable[[list[int]], int]


@dataclass
class _Scope:
    """The body of a quantifier, or a whole term."""

    bound: int
    lets: list[str] = field(default_factory=list)
    texts: dict[int, str] = field(default_factory=dict)

    def close(self, body: str) -> str:
        return "".join(self.lets) + body + ")" * len(self.lets)


class Graph(Language):
    """A node is its place in the lists, and comes after its operands."""

    def __init__(self) -> None:
        self._heads: list[str] = []
        self._operands: list[Sequence[int]] = []
        self._binders: dict[int, list[int]] = {}
        self._nodes: dict[Hashable, int] = {}
        # Keys are addresses, so what they stand for must stay alive.
        self._alive: list[Any] = []
        self._sorts: dict[int, str] = {}
        self._quantified: list[int] = []
        self._free: set[int] = set()
        self.commands: list[str] = []
        self.originals: dict[str, Any] = {}

    @abstractmethod
    def root(self, term: Any, is_boolean: bool) -> Any | None:
        """The argument as `key` and `expand` take it. `None` if it is not of this kind."""

    @abstractmethod
    def key(self, term: Any) -> Hashable: ...

    @abstractmethod
    def expand(self, term: Any) -> int | Expansion: ...

    def node(self, head: str, *operands: int) -> int:
        self._heads.append(head)
        self._operands.append(operands)
        return len(self._heads) - 1

    def applying(self, head: str, operands: Sequence[Any]) -> Expansion:
        return Expansion(operands, lambda nodes: self.node(head, *nodes))

    def fresh(self, original: Any) -> str:
        name = f"tqe!{len(self.originals)}"
        self.originals[name] = original
        return name

    def symbol(self, original: Any, sort: str) -> int:
        node = self.node(self.fresh(original))
        self._sorts[node] = sort
        return node

    def function(self, original: Any, arguments: Sequence[str], result: str) -> str:
        name = self.fresh(original)
        self.commands.append(f"(declare-fun {name} ({' '.join(arguments)}) {result})")
        return name

    def binder(self, quantifier: str, symbols: list[int], body: int) -> int:
        node = self.node(quantifier, body)
        self._binders[node] = list(dict.fromkeys(symbols))
        return node

    def guarded(self, quantifier: str, symbols: list[int], body: int) -> int:
        """The body, for symbols that range over less than their sorts."""
        return body

    def variable(self, variable: Any) -> int:
        return self._argument(variable, "variables", False)

    def formula(self, formula: Any, role: str) -> str:
        return self._free_of_variables(self._conjunction(formula, role), role)

    def number(self, term: Any, role: str) -> str:
        return self._free_of_variables(self._argument(term, role, False), role)

    def quantified(self, quantifier: str, variables: list[Any], formula: Any) -> str:
        body = self._conjunction(formula, "formula")
        self._quantified = [self.variable(variable) for variable in variables]
        for variable, node in zip(variables, self._quantified, strict=True):
            if node not in self._sorts:
                raise InputError(f"variables: {variable} is not a variable")
        body = self.guarded(quantifier, self._quantified, body)
        return self.write(self.binder(quantifier, self._quantified, body))

    def name(self, variable: Any) -> str:
        return self._heads[self.variable(variable)]

    def free_symbols(self, term: str | None = None) -> list[int]:
        """Those that `term` has, or else all that were written."""
        names = self.originals.keys() if term is None else set(_NAME.findall(term))
        return [node for node in sorted(self._free) if self._heads[node] in names]

    def declarations(self) -> str:
        symbols = self.free_symbols()
        constants = (f"(declare-const {self._heads[at]} {self._sorts[at]})" for at in symbols)
        return "".join([*self.commands, *constants])

    def constants(self) -> dict[str, Any]:
        return {self._heads[at]: self.originals[self._heads[at]] for at in self.free_symbols()}

    def explain(self, message: str, script: str) -> str:
        message = super().explain(message, script)
        return _NAME.sub(lambda name: str(self.originals.get(name[0], name[0])), message)

    def _free_of_variables(self, root: int, role: str) -> str:
        text = self.write(root)
        for node in self._free.intersection(self._quantified):
            raise InputError(f"{role}: {self.originals[self._heads[node]]} is quantified")
        return text

    def _conjunction(self, formula: Any, role: str) -> int:
        if isinstance(formula, bool):
            return self.node(str(formula).lower())
        if isinstance(formula, list | tuple):
            parts = [self._conjunction(part, role) for part in formula]
            return self.node("and", self.node("true"), *parts)
        return self._argument(formula, role, True)

    def _argument(self, term: Any, role: str, is_boolean: bool) -> int:
        root = self.root(term, is_boolean)
        if root is None:
            kind = type(self).__name__
            raise InputError(f"{role}: expected a term of {kind}, not {type(term).__name__}")
        return self.add(root)

    def add(self, root: Any) -> int:
        nodes = self._nodes
        pending: list[tuple[Any, Expansion | None]] = [(root, None)]
        while pending:
            term, expansion = pending.pop()
            key = self.key(term)
            if expansion is not None:
                nodes[key] = expansion.build([nodes[self.key(o)] for o in expansion.operands])
            elif key not in nodes:
                self._alive.append(term)
                expanded = self.expand(term)
                if isinstance(expanded, int):
                    nodes[key] = expanded
                else:
                    pending.append((term, expanded))
                    pending.extend((operand, None) for operand in reversed(expanded.operands))
        return nodes[self.key(root)]

    def _analyse(self, root: int) -> tuple[dict[int, int], dict[int, int], dict[int, int]]:
        """For each node below `root`, its uses and the bound symbols that are free in it, as bits;
        and each bound symbol's bit."""
        uses, pending = {root: 1}, [root]
        while pending:
            for operand in self._operands[pending.pop()]:
                if operand not in uses:
                    pending.append(operand)
                uses[operand] = uses.get(operand, 0) + 1
        bound = {symbol for at, own in self._binders.items() if at in uses for symbol in own}
        bits = {symbol: 1 << place for place, symbol in enumerate(bound)}
        masks: dict[int, int] = {}
        for node in sorted(uses):
            mask = bits.get(node, 0)
            for operand in self._operands[node]:
                mask |= masks[operand]
            for symbol in self._binders.get(node, ()):
                mask &= ~bits[symbol]
            masks[node] = mask
        return uses, masks, bits

    def write(self, root: int) -> str:
        """Each `let` goes just inside the innermost quantifier that its term depends on. A
        quantifier at the root stays there, as `get-witness` needs."""
        uses, masks, bits = self._analyse(root)
        symbols = (node for node in uses if node in self._sorts)
        self._free.update(node for node in symbols if node not in bits or bits[node] & masks[root])
        scopes = [_Scope(-1)]
        written: list[str] = []
        pending: list[tuple[int, _Scope | None]] = [(root, None)]
        while pending:
            node, home = pending.pop()
            head, operands = self._heads[node], self._operands[node]
            if not operands:
                written.append(head)
            elif home is None:
                mask = masks[node]
                home = next(s for s in reversed(scopes) if s.bound & mask) if mask else scopes[0]
                if node in home.texts:
                    written.append(home.texts[node])
                    continue
                if node in self._binders:
                    bound = sum(bits[symbol] for symbol in self._binders[node])
                    scopes.append(_Scope(bound))
                    if node == root:
                        scopes[0].lets = scopes[-1].lets
                pending.append((node, home))
                pending.extend((operand, None) for operand in reversed(operands))
            else:
                inside = " ".join(written[-len(operands) :])
                del written[-len(operands) :]
                if node in self._binders:
                    own = (f"({self._heads[at]} {self._sorts[at]})" for at in self._binders[node])
                    inside = f"({' '.join(own)}) {scopes.pop().close(inside)}"
                text = f"({head} {inside})"
                if node != root and (uses[node] > 1 or len(text) > _LONG_TEXT):
                    home.lets.append(f"(let ((let!{node} {text})) ")
                    text = f"let!{node}"
                home.texts[node] = text
                written.append(text)
        return written[0] if root in self._binders else scopes[0].close(written[0])
