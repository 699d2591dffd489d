from typing import final

VERSION: str

class Failure(Exception):
    """Its message is one of the engine's."""

@final
class Session:
    def __new__(cls, form: str, threads: int, command_seconds: float | None) -> Session: ...
    def run(self, script: bytes, seconds: float | None) -> tuple[list[str], list[str], int]:
        """The replies, the diagnostics, and the number of errors."""

    def project(
        self,
        constraints: list[tuple[list[tuple[int, int]], int, bool]],
        columns: int,
        keep: list[int],
        seconds: float | None,
    ) -> list[list[int]]:
        """Takes sparse rows, bounds and whether each is an equation. A row's bound comes last."""

def before_fork() -> None: ...
def after_fork() -> None: ...
