"""Quantifier elimination and exact projection.

A formula is SMT-LIB text, a z3 expression, a pySMT formula or a SymPy expression, and each function
returns the kind that it was given. None of those packages is required.

>>> eliminate("(declare-const a Real) (exists ((x Real)) (< 0 x a))")
'(> a 0.0)'
"""

from ._engine import Form, Session
from ._errors import (
    Error,
    InputError,
    InternalError,
    NoSolutionError,
    QuantifierWarning,
    TimeLimitError,
    TooLargeError,
    UndecidedError,
    UnsupportedError,
)
from ._native import VERSION as __version__
from ._projection import project
from ._queries import Optimum, eliminate, exists, forall, interpolant, maximize, minimize, witness

__all__ = [
    "Error",
    "Form",
    "InputError",
    "InternalError",
    "NoSolutionError",
    "Optimum",
    "QuantifierWarning",
    "Session",
    "TimeLimitError",
    "TooLargeError",
    "UndecidedError",
    "UnsupportedError",
    "__version__",
    "eliminate",
    "exists",
    "forall",
    "interpolant",
    "maximize",
    "minimize",
    "project",
    "witness",
]
