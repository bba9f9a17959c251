"""How a sequence of named steps is run, so that its order is written once."""

from collections.abc import Callable
from typing import TypeVar

Result = TypeVar("Result")


class Steps:
    """Runs each step in place. Subclasses show progress or make each step a task."""

    def run(self, name: str, work: Callable[[], Result]) -> Result:
        return work()

    def announce(self, message: str) -> None:
        """Tell whoever is watching something that is not a result, such as a one-off delay."""
