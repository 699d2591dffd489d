"""SMT-LIB text: declarations and definitions, with assertions or bare terms."""

import re
from collections.abc import Sequence
from typing import Any

from ._errors import POSITION, InputError
from ._language import Language
from ._syntax import TOKEN, items, position, spans

_HEAD = re.compile(r"\((?:\s|;[^\n]*\n)*([^\s()|\";]+)")
_ASSERTIONS = {"assert", "get-qe"}
_DECLARATIONS = {
    *("declare-const", "declare-fun", "declare-sort", "declare-datatype", "declare-datatypes"),
    *("define-const", "define-fun", "define-sort", "define-fun-rec", "define-funs-rec"),
}
_IGNORED = {
    *("set-logic", "set-info", "set-option", "apply", "check-sat", "check-sat-using"),
    *("get-model", "get-value", "get-info", "echo"),
}
_FOR_SESSIONS = {
    *("push", "pop", "reset", "reset-assertions", "check-sat-assuming", "assert-soft"),
    *("minimize", "maximize"),
}
_MARK = ";piece "


def _bare(symbol: str) -> str:
    return symbol.strip("|")


class Text(Language):
    def __init__(self) -> None:
        self._declarations: list[str] = []
        self._seen: set[tuple[str, ...]] = set()
        self._constants: dict[str, Any] = {}
        # For each piece of the script: the argument that it comes from, its text, and its offset.
        self._origins: list[tuple[str, str, int]] = []

    def formula(self, formula: Any, role: str) -> str:
        return f"(and true {' '.join(self._terms(formula, role, {}, []))})"

    def number(self, term: Any, role: str) -> str:
        terms = self._terms(term, role, {}, [])
        if len(terms) != 1:
            raise InputError(f"{role}: expected one term, not {len(terms)}")
        return terms[0]

    def quantified(self, quantifier: str, variables: list[Any], formula: Any) -> str:
        sorts = dict.fromkeys(map(self.name, variables), "")
        lets: list[str] = []
        terms = self._terms(formula, "formula", sorts, lets)
        if undeclared := [name for name, sort in sorts.items() if not sort]:
            raise InputError(f"the formula declares no constant {undeclared[0]}")
        binders = " ".join(f"(|{name}| {sort})" for name, sort in sorts.items())
        body = f"{''.join(lets)}(and true {' '.join(terms)}){')' * len(lets)}"
        return f"({quantifier} ({binders}) {body})"

    def name(self, variable: Any) -> str:
        if not isinstance(variable, str):
            raise InputError(f"a variable of text is its name, not {variable!r}")
        return _bare(variable)

    def declarations(self) -> str:
        return "".join(self._declarations)

    def constants(self) -> dict[str, Any]:
        return self._constants

    def read(self, terms: Sequence[tuple[str | None, str]]) -> list[Any]:
        return [term for _, term in terms]

    def explain(self, message: str, script: str) -> str:
        found = POSITION.match(message)
        rest = super().explain(message, script)
        if found:
            lines = script.split("\n")[: int(found[1])]
            marks = [at for at, line in enumerate(lines[:-1]) if line.startswith(_MARK)]
            if marks:
                role, text, start = self._origins[int(lines[marks[-1]].removeprefix(_MARK))]
                before = "".join(line + "\n" for line in lines[marks[-1] + 1 : -1])
                offset = start + len(before) + int(found[2]) - 1
                if text[start:offset].startswith(before):
                    return f"{role}, {position(text, offset)}: {rest}"
        return rest

    def _terms(self, text: Any, role: str, bound: dict[str, str], lets: list[str]) -> list[str]:
        """Notes the declarations. Those of `bound` names give their sorts instead, and the defined
        constants that depend on them go to `lets`."""
        if isinstance(text, bool):
            return [str(text).lower()]
        if isinstance(text, list | tuple):
            return [term for part in text for term in self._terms(part, role, bound, lets)]
        if not isinstance(text, str):
            raise InputError(f"{role}: expected SMT-LIB text, not {type(text).__name__}")

        def piece(start: int, end: int) -> str:
            self._origins.append((role, text, start))
            return f"\n{_MARK}{len(self._origins) - 1}\n{text[start:end]}\n"

        terms, inner = [], set(bound)
        for start, end in spans(text):
            head = found[1] if (found := _HEAD.match(text, start)) else None
            if head == "exit":
                break
            if head in _FOR_SESSIONS:
                raise InputError(f"{role}, {position(text, start)}: {head} needs a Session")
            if head in _ASSERTIONS:
                parts = list(spans(text, start + 1, end - 1))
                if len(parts) != 2:
                    raise InputError(f"{role}, {position(text, start)}: expected ({head} term)")
                terms.append(piece(*parts[1]))
            elif head in _DECLARATIONS:
                words = _as_function(items(text[start:end]))
                tokens = tuple(_bare(token) for token in TOKEN.findall(" ".join(words)))
                if tokens in self._seen:
                    continue
                self._seen.add(tokens)
                is_constant = tokens[2:4] == ("(", ")")
                if is_constant and tokens[0] == "declare-fun" and len(words) == 4:
                    if bound.get(tokens[1]) == "":
                        bound[tokens[1]] = words[3]
                        continue
                    self._constants[words[1]] = tokens[1]
                is_defined = is_constant and tokens[0] == "define-fun" and len(words) == 5
                if is_defined and not inner.isdisjoint(tokens[4:]):
                    inner.add(tokens[1])
                    *_, value = spans(text, start + 1, end - 1)
                    lets.append(f"(let (({words[1]} {piece(*value)})) ")
                    continue
                self._declarations.append(piece(start, end))
            elif head not in _IGNORED:
                terms.append(piece(start, end))
        return terms


def _as_function(words: list[str]) -> list[str]:
    if words[0].endswith("-const"):
        return [words[0].replace("-const", "-fun"), *words[1:2], "()", *words[2:]]
    return words
