"""S-expressions and numerals. Nothing here recurses."""

import re
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from numbers import Rational
from typing import Union

from ._errors import InputError

Tree = Union[str, list["Tree"]]  # noqa: UP007 (a recursive alias needs the quoted name)

# A lone quote or bar is a token too, so that nothing is skipped.
TOKEN = re.compile(r'[()]|[^\s()|";]+|\|[^|]*\||"[^"]*(?:""[^"]*)*"|;[^\n]*|\S')


def parse(text: str) -> list[Tree]:
    """The expressions of balanced text."""
    current: list[Tree] = []
    outer = []
    for token in TOKEN.findall(text):
        if token == "(":
            outer.append(current)
            current = []
        elif token == ")":
            outer[-1].append(current)
            current = outer.pop()
        elif token[0] != ";":
            current.append(token)
    return current


def spans(text: str, start: int = 0, end: int | None = None) -> Iterator[tuple[int, int]]:
    """Where each expression at the top starts and ends."""
    depth = first = 0
    for match in TOKEN.finditer(text, start, len(text) if end is None else end):
        token = match[0]
        if token in ('"', "|") or (token == ")" and depth == 0):
            raise InputError(f"{position(text, match.start())}: unmatched '{token}'")
        if depth == 0:
            first = match.start()
        depth += (token == "(") - (token == ")")
        if depth == 0 and token[0] != ";":
            yield first, match.end()
    if depth:
        raise InputError(f"{position(text, first)}: unmatched '('")


def items(text: str) -> list[str]:
    """The items of one list, as they are written."""
    return [text[start:end] for start, end in spans(text, 1, len(text) - 1)]


def position(text: str, offset: int) -> str:
    line_start = text.rfind("\n", 0, offset) + 1
    line = text.count("\n", 0, offset) + 1
    return f"line {line} column {offset - line_start + 1}"


def exact(number: object) -> int | Fraction:
    """A float is read as the shortest decimal that rounds to it, so 0.1 is one tenth."""
    if type(number) is int:
        return number
    if isinstance(number, Rational):
        return Fraction(int(number.numerator), int(number.denominator))
    try:
        if hasattr(number, "as_integer_ratio") or getattr(number, "is_Float", False):
            return Fraction(Decimal(str(number)))
    except (ArithmeticError, ValueError):
        pass
    raise InputError(f"expected a finite number, not {number!r}")


def numeral(value: int | Fraction, is_real: bool) -> str:
    # Decimal has no limit on digits, as conversions of int have.
    text = f"{Decimal(abs(value.numerator)):f}{'.0' if is_real else ''}"
    if value.denominator != 1:
        text = f"(/ {text} {Decimal(value.denominator):f}.0)"
    return f"(- {text})" if value < 0 else text
