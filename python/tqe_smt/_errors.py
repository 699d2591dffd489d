"""The exceptions, and which of them each of the engine's messages is."""

import re
from collections.abc import Sequence


class Error(Exception):
    """The base of this package's exceptions."""

    replies: Sequence[str] = ()
    """From `Session.run`: every reply to the script, errors too."""


class InputError(Error, ValueError):
    """An argument is malformed, has the wrong sort, or has an undeclared name."""


class UnsupportedError(Error):
    """The input needs what the engine lacks, or the caller's package cannot express the answer."""


class TimeLimitError(Error, TimeoutError):
    """The time limit passed."""


class TooLargeError(Error):
    """The problem is past a limit on size."""


class NoSolutionError(Error):
    """There is no interpolant, or the constraints of an objective cannot hold."""


class UndecidedError(Error):
    """The problem is beyond every method."""


class InternalError(Error):
    """A bug in this package, or a lack of system resources."""


class QuantifierWarning(UserWarning):
    """The answer is right, but a quantifier had to stay."""


POSITION = re.compile(r"line (\d+) column (\d+): ")

_TYPES = [
    (r"canceled", TimeLimitError),
    (r"internal error", InternalError),
    (r"too large|limit exceeded", TooLargeError),
    (r"unsupported", UnsupportedError),
    (r"there is no interpolant", NoSolutionError),
    (r"no interpolant was found|no witness|cannot evaluate", UndecidedError),
]


def type_of(message: str) -> type[Error]:
    """Only the start of a message counts, since the rest may quote the caller's names."""
    start = rf"({POSITION.pattern})?(tactic failed: )?"
    return next(
        (kind for text, kind in _TYPES if re.match(f"{start}({text})", message)), InputError
    )


def message_of(reply: str) -> str | None:
    """The message, if the reply is an error."""
    if not reply.startswith('(error "'):
        return None
    return reply.removeprefix('(error "').removesuffix('")').replace('""', '"')
