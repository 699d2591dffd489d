"""What each kind of formula must provide."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any

from ._errors import POSITION


class Language(ABC):
    """Translates one call's arguments to SMT-LIB, and its replies back."""

    @abstractmethod
    def formula(self, formula: Any, role: str) -> str:
        """A Boolean term. `role` names the argument in errors."""

    @abstractmethod
    def number(self, term: Any, role: str) -> str:
        """A term of sort Int or Real."""

    @abstractmethod
    def quantified(self, quantifier: str, variables: list[Any], formula: Any) -> str:
        """The first term of a call, if it has one of this kind. `variables` is not empty."""

    @abstractmethod
    def name(self, variable: Any) -> str:
        """The SMT-LIB name of a variable that was bound, without bars."""

    @abstractmethod
    def declarations(self) -> str:
        """The commands that the terms so far need."""

    @abstractmethod
    def constants(self) -> dict[str, Any]:
        """The caller's variables that those commands declare, by SMT-LIB name."""

    @abstractmethod
    def read(self, terms: Sequence[tuple[str | None, str]]) -> list[Any]:
        """Reads terms. One that has a name defines it for the later ones."""

    def read_values(self, values: Sequence[str]) -> list[Any]:
        return self.read([(None, value) for value in values])

    def facts(self, term: str | None = None) -> list[str]:
        """What the free symbols are known to satisfy: those of `term`, or else all so far."""
        return []

    def explain(self, message: str, script: str) -> str:
        """The engine's message about `script`, in the caller's terms."""
        position = POSITION.match(message)
        return message[position.end() :] if position else message
