"""Plans a few trucks again, in the turns that all the others leave free."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from models.options import SolveOptions
from models.rules.buying import allocations_left
from models.rules.duty import Duty
from models.rules.evaluator import Evaluation
from models.rules.problem import Problem
from models.solvers.bays.booking import Booking, without_turns
from models.solvers.parameters import BAYS
from models.solvers.search.driver import Search
from models.solvers.search.instance import instance_of


@dataclass(frozen=True, eq=False)
class _Part(Problem):
    """Some of a day's visits, for only `counts` trucks of each kind."""

    counts: np.ndarray = field(kw_only=True)

    @cached_property
    def truck_counts(self) -> np.ndarray:
        return self.counts


def refitted(
    booking: Booking,
    kept: Sequence[Duty],
    freed: Sequence[Duty],
    waiting: Sequence[int],
    spare: np.ndarray,
    rng: np.random.Generator,
) -> tuple[Duty, ...]:
    """New duties for the `freed` trucks and some `spare` ones, which may add the `waiting` visits.

    Each fits beside those `kept`, though they may not all fit together.
    """
    problem = booking.problem
    visits = sorted([*(visit for duty in freed for visit in duty.visits), *waiting])
    counts = spare + np.bincount([duty.kind for duty in freed], minlength=len(spare))
    if not (visits and counts.any()):
        return ()
    part = _Part(
        replace(
            problem.day,
            allocations=allocations_left(problem.day.allocations, problem.liftings(kept)),
        ),
        tuple(replace(problem.visits[visit], cut=0) for visit in visits),
        problem.margins,
        booking.racks_beside(kept),
        counts=counts,
    )
    nodes = [*visits, *range(len(problem.visits), len(problem.jobs))]
    places = np.zeros(len(problem.jobs), int)
    places[nodes] = range(len(nodes))
    search = Search(part, instance_of(part), SolveOptions(seed=int(rng.integers(2**31)), cores=1))
    start = [duty.renumbered(places.tolist()) for duty in without_turns(freed)]
    found = tuple(duty.renumbered(nodes) for duty in search.descent(start, BAYS.refit_moves))
    return found if all(Evaluation(problem, duty).is_drivable for duty in found) else tuple(freed)
