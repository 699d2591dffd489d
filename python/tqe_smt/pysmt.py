"""tqe-smt as a quantifier eliminator of pySMT."""

from typing import Any

from pysmt.environment import get_env
from pysmt.logics import Logic
from pysmt.solvers.qelim import QuantifierEliminator

from ._errors import UndecidedError
from ._pysmt import PySMT
from ._queries import Query

__all__ = ["NAME", "Eliminator", "register"]

NAME = "tqe-smt"


class Eliminator(QuantifierEliminator):  # type: ignore[misc]
    """Raises `UndecidedError` where a quantifier has to stay, since pySMT expects none."""

    # pySMT needs one logic that includes all the others.
    LOGICS = (
        Logic(
            name=NAME,
            description="All but strings",
            arrays=True,
            arrays_const=True,
            bit_vectors=True,
            integer_arithmetic=True,
            real_arithmetic=True,
            linear=False,
            uninterpreted=True,
            custom_type=True,
        ),
    )

    def __init__(self, environment: Any, logic: Any = None) -> None:
        super().__init__()
        self.environment, self.logic = environment, logic

    def eliminate_quantifiers(self, formula: Any) -> Any:
        """An equivalent formula without quantifiers."""
        language = PySMT(self.environment)
        query = Query(language, f"(get-qe {language.formula(formula, 'formula')})", None, None)
        reply = query.reply()
        if query.reasons:
            raise UndecidedError(query.reasons)
        return query.read([(None, reply)])[0]

    def _exit(self) -> None:
        """Nothing outlasts a call."""


def register(environment: Any = None) -> None:
    """Makes "tqe-smt" the first choice of `qelim` and `QuantifierEliminator` in `environment`, by
    default the current one."""
    factory = (environment or get_env()).factory
    factory.all_quantifier_eliminators()[NAME] = Eliminator
    others = [name for name in factory.qelim_preference_list if name != NAME]
    factory.set_qelim_preference_list([NAME, *others])
