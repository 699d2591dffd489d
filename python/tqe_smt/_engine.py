"""The native layer, with checked arguments and typed errors."""

import math
import os
from collections.abc import Callable
from numbers import Integral, Real
from typing import Literal, NoReturn, TypeVar

from . import _native
from ._errors import InputError, TimeLimitError, message_of, type_of

Form = Literal["smallest", "dnf", "cnf"]
"""The shape of an answer: the smallest found, or a disjunctive or conjunctive normal form."""

T = TypeVar("T")

# As the command's --threads.
_MOST_THREADS = 1024

os.register_at_fork(
    before=_native.before_fork,
    after_in_parent=_native.after_fork,
    after_in_child=_native.after_fork,
)


def seconds(timeout: object) -> float | None:
    if timeout is None:
        return None
    if not isinstance(timeout, Real) or not timeout > 0:  # type: ignore[operator]
        raise InputError(f"timeout must be a number of seconds above 0, not {timeout!r}")
    return float(timeout) if timeout < 2**63 else math.inf


def start(form: object, threads: object, command_timeout: object = None) -> _native.Session:
    if threads is None:
        count = 0
    elif isinstance(threads, Integral) and 1 <= int(threads) <= _MOST_THREADS:
        count = int(threads)
    else:
        raise InputError(f"threads must be from 1 to {_MOST_THREADS}, not {threads!r}")
    limit = seconds(command_timeout)
    return call(lambda: _native.Session(str(form), count, limit))


def call(native: Callable[[], T]) -> T:
    try:
        return native()
    except _native.Failure as failure:
        _raise(str(failure))


def _raise(message: str) -> NoReturn:
    kind = type_of(message)
    raise kind("the time limit passed" if kind is TimeLimitError else message) from None


def run(
    session: _native.Session, script: str | bytes, timeout: object = None
) -> tuple[list[str], list[str], int]:
    text = script.encode(errors="surrogatepass") if isinstance(script, str) else script
    if not isinstance(text, bytes):
        raise InputError(f"a script must be str or bytes, not {type(script).__name__}")
    limit = seconds(timeout)
    return call(lambda: session.run(text, limit))


class Session:
    """Runs SMT-LIB scripts, and keeps declarations and assertions from call to call.

    `timeout` limits each command, in seconds; a check that passes it replies `unknown`. `threads`
    is by default one for each core. Calls from several threads take turns.

    >>> session = Session()
    >>> session.run("(declare-const n Int) (assert (< 0 n 2)) (check-sat) (get-value (n))")
    ['sat', '((n 1))']
    """

    diagnostics: list[str]
    """The last script's remarks, such as why a quantifier stayed or a check was `unknown`."""

    def __init__(
        self, *, form: Form = "smallest", timeout: float | None = None, threads: int | None = None
    ) -> None:
        self._native = start(form, threads, timeout)
        self.diagnostics = []

    def run(self, script: str | bytes, *, check: bool = True) -> list[str]:
        """Runs whole commands, and returns their replies.

        A bad command changes nothing, and the script goes on. With `check`, the first error is then
        raised, with all replies as its `replies`. Without, it is an `(error ...)` among them.
        """
        replies, self.diagnostics, errors = run(self._native, script)
        if check and errors:
            message = next(filter(None, map(message_of, replies)))
            error = type_of(message)(message)
            error.replies = replies
            raise error
        return replies
