"""What a method returns."""

from typing import NamedTuple

from models.plan import Phase
from models.rules.duty import Duty
from models.rules.problem import Problem
from models.solvers.proof.columns import Columns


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
