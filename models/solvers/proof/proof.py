"""The best plan over every possible route, with a proof that none is better.

Goals are settled in order. For each, the numbers of trucks are branched on first, since that
closes most of the gap; then HiGHS gets only the columns that a better plan could contain.
"""

import heapq
import math
from collections.abc import Sequence
from itertools import count
from typing import NamedTuple

import numpy as np

from models.rules.duty import Duty
from models.rules.score import score
from models.solvers.budget import Budget
from models.solvers.parameters import PROOF
from models.solvers.proof.columns import Columns
from models.solvers.proof.partition import (
    FleetRange,
    Goal,
    Partition,
    PartitionModel,
    cost_goals,
    unserved_litres,
)
from models.solvers.proof.relaxation import Relaxation, RelaxedSolution

# A plan is optimal when none is better by this share of its cost.
RELATIVE_GAP = 1e-8
LEAST_GAP = 1e-5
# Litres are whole, so a plan that serves more serves at least one more.
HALF_LITRE = 0.5


class Proof(NamedTuple):
    """If `is_optimal` and the duties miss a visit, then every plan does."""

    duties: tuple[Duty, ...]
    is_optimal: bool
    cost_bound: float | None = None


def prove(columns: Columns, start: Sequence[Duty], allow_partial: bool, budget: Budget) -> Proof:
    problem = columns.problem
    visits = np.arange(len(problem.visits))
    duties = tuple(start)
    limits: list[tuple[Goal, float]] = []
    # Without `allow_partial`, the one question is whether any plan leaves nothing out.
    levels = [(each,) for each in problem.priorities] if allow_partial else [problem.priorities]
    ceiling = math.inf if allow_partial else HALF_LITRE
    for priorities in levels if problem.missed(duties) else ():
        goal = unserved_litres(problem, priorities)
        partition = Partition(columns, visits, goal, tuple(limits), may_leave_out=True)
        stage = _Stage(partition, duties, HALF_LITRE, ceiling)
        is_settled, duties = stage.settle(budget), stage.duties
        if not is_settled or stage.value > ceiling:
            return Proof(duties, is_settled)
        limits.append((goal, stage.value))

    is_short = bool(problem.missed(duties))
    if not is_short:
        limits.clear()
    cost_bound = None
    for goal in cost_goals(problem):
        gap = max(LEAST_GAP, RELATIVE_GAP * goal.of_plan(problem, duties))
        stage = _Stage(Partition(columns, visits, goal, tuple(limits), is_short), duties, gap)
        is_settled, duties = stage.settle(budget), stage.duties
        cost_bound = stage.bound if cost_bound is None else cost_bound
        if not is_settled:
            return Proof(duties, False, cost_bound)
        limits.append((goal, stage.value + gap))
    return Proof(duties, True, cost_bound)


class _Stage:
    """Branch and bound for one goal, over ranges of fleets, lowest bound first."""

    def __init__(
        self, partition: Partition, duties: tuple[Duty, ...], gap: float, ceiling: float = math.inf
    ) -> None:
        self._partition, self._problem = partition, partition.columns.problem
        self._gap, self._ceiling = gap, ceiling
        self.duties = duties
        self.value = partition.goal.of_plan(self._problem, duties)
        self.bound = 0.0

    @property
    def _cutoff(self) -> float:
        return min(self.value - self._gap, self._ceiling)

    def settle(self, budget: Budget) -> bool:
        """Improve `duties`, and tell whether it is proven that nothing under the cutoff is left."""
        if budget.is_spent or (self._cutoff > 0 and not self._explore(budget)):
            return False
        self.bound = self.value
        return True

    def _explore(self, budget: Budget) -> bool:
        relaxation = Relaxation(self._partition)
        counts = self._problem.truck_counts
        serial = count()
        fleets = [(0.0, next(serial), FleetRange(np.zeros_like(counts), counts))]
        while fleets and fleets[0][0] < self._cutoff:
            self.bound, number, fleet = heapq.heappop(fleets)
            if budget.iterations is not None and number > PROOF.max_fleets_without_clock:
                return False
            relaxed = relaxation.solve(fleet, budget)
            if relaxed is None:
                return False
            if relaxed.bound >= self._cutoff:
                continue
            is_large = len(relaxed.candidates(self._cutoff)) > PROOF.model_sizes[0]
            if is_large and (halves := fleet.halves(relaxed.trucks)):
                for half in halves:
                    heapq.heappush(fleets, (relaxed.bound, next(serial), half))
            elif not self._exhaust(fleet, relaxed, budget):
                self.bound = min([relaxed.bound, *(bound for bound, _, _ in fleets)])
                return False
        return True

    def _exhaust(self, fleet: FleetRange, relaxed: RelaxedSolution, budget: Budget) -> bool:
        """Solve over more and more columns. Each better plan rules more of the rest out."""
        for size in PROOF.model_sizes:
            candidates = relaxed.candidates(self._cutoff)[:size]
            if len(candidates) * PROOF.writing_seconds_per_column >= budget.seconds_left:
                return False
            model = PartitionModel(self._partition, candidates, fleet)
            result, found = model.solve(budget, self._cutoff)
            if found is not None and not self._adopt(found):
                return False
            if result.status not in ("optimal", "infeasible"):
                return False
            if self._cutoff <= relaxed.bound or len(relaxed.candidates(self._cutoff)) <= size:
                return True
        return False

    def _adopt(self, found: tuple[Duty, ...]) -> bool:
        """False if the plan wins only through the tolerance on an earlier goal."""
        value = self._partition.goal.of_plan(self._problem, found)
        if score(self._problem, found) < score(self._problem, self.duties):
            self.duties, self.value = found, value
        return value >= self._cutoff
