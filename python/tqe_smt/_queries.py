"""The functions on formulas. Each writes one script, and reads its reply."""

import math
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar, cast

from . import _engine
from ._engine import Form
from ._errors import (
    InputError,
    NoSolutionError,
    QuantifierWarning,
    TooLargeError,
    UndecidedError,
    message_of,
    type_of,
)
from ._language import Language
from ._syntax import items
from ._text import Text

Formula = TypeVar("Formula")


def _language_of(*arguments: Any) -> Language:
    """A package is imported only once one of its objects shows that it is there."""
    pending = list(reversed(arguments))
    while pending:
        argument = pending.pop()
        if isinstance(argument, str):
            return Text()
        if isinstance(argument, list | tuple):
            pending.extend(reversed(argument))
        packages = {
            kind.__module__.partition(".")[0] for kind in type(argument).__mro__ if kind.__module__
        }
        if "z3" in packages and hasattr(argument, "ctx"):
            from ._z3 import Z3

            return Z3(argument.ctx)
        if "pysmt" in packages:
            from pysmt.environment import get_env

            from ._pysmt import PySMT

            return PySMT(get_env())
        if "sympy" in packages:
            from ._sympy import SymPy

            return SymPy()
    kind = type(arguments[0]).__name__
    raise InputError(f"expected SMT-LIB text or a formula of z3, pySMT or SymPy, not {kind}")


def _listed(variables: Any) -> list[Any]:
    # An array of z3 can be indexed without end, but is no Iterable.
    if isinstance(variables, str) or not isinstance(variables, Iterable):
        return [variables]
    return sorted(variables, key=str) if isinstance(variables, set | frozenset) else list(variables)


class Query:
    """One script in the caller's language, and its replies."""

    def __init__(
        self,
        language: Language,
        commands: str,
        timeout: float | None,
        threads: int | None,
        form: Form = "smallest",
    ) -> None:
        self.language, self._script = language, language.declarations() + commands
        self._replies, remarks, _ = _engine.run(_engine.start(form, threads), self._script, timeout)
        self.reasons = "; ".join(language.explain(remark, self._script) for remark in remarks)

    def reply(self, place: int = 0) -> str:
        """An error in a declaration comes first, and so is raised first."""
        if (message := message_of(self._replies[place])) is not None:
            raise type_of(message)(self.language.explain(message, self._script))
        return self._replies[place]

    def read(self, terms: Sequence[tuple[str | None, str]]) -> list[Any]:
        try:
            return self.language.read(terms)
        except RecursionError:
            raise TooLargeError("the answer is too deep for the caller's package") from None

    def answer(self, stacklevel: int) -> Any:
        reply = self.reply()
        [answer] = self.read([(None, reply)])
        if self.reasons:
            warnings.warn(self.reasons, QuantifierWarning, stacklevel=stacklevel)
        return answer


def _conjoin(terms: list[str]) -> str:
    return f"(and true {' '.join(terms)})"


def _eliminate(
    quantifier: str,
    variables: list[Any],
    formula: Any,
    assuming: Any,
    timeout: float | None,
    form: Form,
    threads: int | None,
) -> Any:
    language = _language_of(formula, variables, assuming)
    if variables:
        term = language.quantified(quantifier, variables, formula)
    else:
        term = language.formula(formula, "formula")
    assumed = [] if assuming is None else [language.formula(assuming, "assuming")]
    command = f"(get-qe {term} :assuming {_conjoin(assumed + language.facts())})"
    return Query(language, command, timeout, threads, form).answer(stacklevel=4)


def eliminate(
    formula: Formula | Sequence[Formula],
    *,
    assuming: Any = None,
    timeout: float | None = None,
    form: Form = "smallest",
    threads: int | None = None,
) -> Formula:
    """An equivalent formula without quantifiers, of the same kind as `formula`.

    Text has declarations, and assertions or bare terms; the answer is one term. A list of formulas
    is their conjunction. A quantifier that cannot be eliminated stays, with a `QuantifierWarning`.

    The answer need only be right where `assuming` holds. `timeout` is in seconds, `form` is
    "smallest", "dnf" or "cnf", and `threads` is by default one for each core.
    """
    return cast(Formula, _eliminate("exists", [], formula, assuming, timeout, form, threads))


def exists(
    variables: Any,
    formula: Formula | Sequence[Formula],
    *,
    assuming: Any = None,
    timeout: float | None = None,
    form: Form = "smallest",
    threads: int | None = None,
) -> Formula:
    """Where some values of `variables` make `formula` true, as a formula without them.

    `variables` is one variable or several. For text they are names that it declares. The other
    arguments are as for `eliminate`.

    >>> exists("x", "(declare-const x Real) (declare-const a Real) (= (* x x) a)")
    '(>= a 0.0)'
    """
    variables = _listed(variables)
    return cast(Formula, _eliminate("exists", variables, formula, assuming, timeout, form, threads))


def forall(
    variables: Any,
    formula: Formula | Sequence[Formula],
    *,
    assuming: Any = None,
    timeout: float | None = None,
    form: Form = "smallest",
    threads: int | None = None,
) -> Formula:
    """Where all values of `variables` make `formula` true. The arguments are as for `exists`."""
    variables = _listed(variables)
    return cast(Formula, _eliminate("forall", variables, formula, assuming, timeout, form, threads))


def witness(
    variables: Any, formula: Any, *, timeout: float | None = None, threads: int | None = None
) -> dict[Any, Any]:
    """A term for each of `variables`, such that `formula` holds wherever any values make it hold.

    The terms have only the other symbols. In text, a term may also have the variables before it in
    the result. Raises `UndecidedError` if a variable has no term, as a cube root has none.
    """
    variables = _listed(variables)
    language = _language_of(formula, variables)
    if not variables:
        return {}
    term = language.quantified("exists", variables, formula)
    query = Query(language, f"(get-witness {term})", timeout, threads)
    definitions = [(parts[1], parts[4]) for parts in map(items, items(query.reply()))]
    named = {language.name(variable): variable for variable in variables}
    values = zip(definitions, query.read(definitions), strict=True)
    return {named[name.strip("|")]: value for (name, _), value in values}


def interpolant(
    first: Formula | Sequence[Formula],
    second: Formula | Sequence[Formula],
    *,
    timeout: float | None = None,
    form: Form = "smallest",
    threads: int | None = None,
) -> Formula:
    """A small formula over the shared symbols that `first` implies and that contradicts `second`.

    Raises `NoSolutionError` if the two can hold together.
    """
    language = _language_of(first, second)
    terms = [language.formula(first, "first"), language.formula(second, "second")]
    sides = [_conjoin([term, *language.facts(term)]) for term in terms]
    query = Query(language, f"(get-interpolant {' '.join(sides)})", timeout, threads, form)
    return cast(Formula, query.answer(stacklevel=3))


@dataclass(frozen=True)
class Optimum:
    """The best value of an objective."""

    value: Any
    """An exact number of the objective's kind, or `math.inf` or `-math.inf` if it is unbounded."""
    is_attained: bool
    """False if the value is only approached, as 1 is under `x < 1`."""
    model: dict[Any, Any]
    """Values that satisfy the constraints, and that give the optimum if it is attained."""


def _optimize(
    sense: str, objective: Any, constraints: Any, timeout: float | None, threads: int | None
) -> Optimum:
    language = _language_of(objective, constraints)
    subject = language.formula(constraints, "constraints")
    term = language.number(objective, "objective")
    constants = language.constants()
    commands = f"(assert {_conjoin([subject, *language.facts()])}) ({sense} {term}) (check-sat)"
    commands += f"(get-objectives) (get-value ({term} {' '.join(constants)}))"
    query = Query(language, commands, timeout, threads)
    if query.reply() == "unsat":
        raise NoSolutionError("the constraints cannot hold")
    if query.reply() != "sat":
        raise UndecidedError(query.reasons)
    optimum = items(items(query.reply(1))[1])[-1]
    reached, *values = (items(pair)[-1] for pair in items(query.reply(2)))
    # A member of an uninterpreted sort has a name only within one model.
    pairs = [
        pair for pair in zip(constants.values(), values, strict=True) if "!val!" not in pair[1]
    ]
    objects = language.read_values([value for _, value in pairs])
    model = {variable: value for (variable, _), value in zip(pairs, objects, strict=True)}
    if optimum in ("oo", "(* (- 1) oo)"):
        return Optimum(math.inf if optimum == "oo" else -math.inf, False, model)
    if "epsilon" in optimum:
        reached = items(optimum)[1] if optimum.startswith("(+") else "0.0"
    return Optimum(language.read_values([reached])[0], "epsilon" not in optimum, model)


def minimize(
    objective: Any, constraints: Any, *, timeout: float | None = None, threads: int | None = None
) -> Optimum:
    """The exact least value of `objective` under `constraints`, which may have quantifiers.

    Raises `NoSolutionError` if the constraints cannot hold.

    >>> minimize("n", "(declare-const n Int) (> (* 2 n) 5)")
    Optimum(value='3', is_attained=True, model={'n': '3'})
    """
    return _optimize("minimize", objective, constraints, timeout, threads)


def maximize(
    objective: Any, constraints: Any, *, timeout: float | None = None, threads: int | None = None
) -> Optimum:
    """The exact greatest value of `objective`. The arguments are as for `minimize`."""
    return _optimize("maximize", objective, constraints, timeout, threads)
