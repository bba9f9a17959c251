"""What a backfill needs of the processes that solve its days."""

from typing import Protocol

from models.day import Day
from models.options import SolveOptions
from models.plan import Plan
from models.steps import Steps


class Workers(Protocol):
    @property
    def count(self) -> int:
        """How many days can be solved at once."""

    def solve(self, day: Day, options: SolveOptions, steps: Steps) -> Plan:
        """Waits for the verified plan. Up to `count` threads call this at once."""

    def close(self) -> None:
        """Gives up the days in hand, so that every call to `solve` ends at once."""
