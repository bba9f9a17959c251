"""What a method returns, and the record of its phases."""

import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from models.plan import Phase, PhaseStatus
from models.rules.duty import Duty
from models.rules.problem import Problem
from models.rules.score import total_cost
from models.solvers.proof.columns import Columns


@dataclass(frozen=True)
class PhaseLog:
    """The phases so far. The next one is timed from when the log was made."""

    phases: tuple[Phase, ...] = ()
    started: float = field(default_factory=time.monotonic)

    def after(
        self,
        phase: str,
        status: PhaseStatus,
        value: float | None = None,
        detail: str | None = None,
        best: tuple[Problem, Sequence[Duty]] | None = None,
    ) -> "PhaseLog":
        """The log with that phase's row, which has the cost and km of the `best` plan so far."""
        cost, km = (total_cost(*best), best[0].distance_km(best[1])) if best else (None, None)
        row = Phase(phase, status, value, time.monotonic() - self.started, cost, km, detail)
        return PhaseLog((*self.phases, row))


class SolverResult(NamedTuple):
    """A method's duties, which may leave visits out. `cost_bound` bounds their `Score.cost`.

    `problem` is the one given, with any other cuts of its split orders added. `routes` are
    those that were listed for the proof.
    """

    problem: Problem
    duties: tuple[Duty, ...]
    phases: tuple[Phase, ...]
    cost_bound: float | None = None
    is_optimal: bool = False
    is_short_for_certain: bool = False
    routes: Columns | None = None
    is_short_of_bays: bool = False
