"""Which truck serves each station, and what its compartments hold (Eq. 11-19)."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from pulp import LpAffineExpression, LpProblem, LpVariable, lpSum

from models.rules.evaluator import can_carry
from models.solvers.budget import Budget
from models.solvers.fja.tour_evaluator import Tour, TourEvaluator
from models.solvers.mip.highs import MipResult, is_chosen, minimise
from models.solvers.mip.loading import TripLoading


def trucks_for(available: Counter[int], visit_count: int) -> list[int]:
    """A kind for each available truck. More of one kind than there are visits would stand idle."""
    return sorted(kind for kind, count in available.items() for _ in range(min(count, visit_count)))


class LoadingModel:
    """Visits j on trucks k, where `trucks[k]` is a kind.

    `serves[k][j]` is the paper's Y_jk and `used[k]` its Z_k.
    """

    def __init__(
        self, evaluator: TourEvaluator, visits: Sequence[int], trucks: Sequence[int]
    ) -> None:
        self.evaluator, self.visits, self.trucks = evaluator, visits, trucks
        self.lp = LpProblem("loading")
        self.used = [self.lp.add_variable(f"Z_{k}", cat="Binary") for k in range(len(trucks))]
        servable = {
            kind: [j for j in visits if evaluator.can_carry(kind, [j])] for kind in set(trucks)
        }
        self.serves = [
            {j: self.lp.add_variable(f"Y_{j}_{k}", cat="Binary") for j in servable[kind]}
            for k, kind in enumerate(trucks)
        ]
        self.serve_each_station_once()
        self.loadings = [self._load_truck(k) for k in range(len(trucks))]

    def serve_each_station_once(self) -> None:
        """sum_k Y_jk = 1 (Eq. 12), and Y_jk <= Z_k (Eq. 13)."""
        for j in self.visits:
            self.lp += lpSum(serves[j] for serves in self.serves if j in serves) == 1
        for used, serves in zip(self.used, self.serves, strict=True):
            for served in serves.values():
                self.lp += served <= used

    def _load_truck(self, k: int) -> TripLoading:
        """Eq. 11 and 14-18, for the litres d_jp Y_jk."""
        problem = self.evaluator.problem
        litres = {
            j: {product: ordered * served for product, ordered in problem.visits[j].litres.items()}
            for j, served in self.serves[k].items()
        }
        vehicle = problem.kinds[self.trucks[k]]
        return TripLoading(self.lp, str(k), problem.day, vehicle, litres, self.used[k])

    def order_identical_trucks(self) -> None:
        """Z_k >= Z_k+1 within a kind, and its n-th truck serves none of the n - 1 largest visits.

        Any plan meets both once each kind's trucks are sorted by their largest visit.
        """
        largest_first = sorted(self.visits, key=self.rank)
        for k, kind in enumerate(self.trucks):
            if earlier := self.trucks[:k].count(kind):
                self.lp += self.used[k] <= self.used[k - 1]
                barred = [self.serves[k][j] for j in largest_first[:earlier] if j in self.serves[k]]
                self.lp += lpSum(barred) <= 0

    def rank(self, visit: int) -> tuple[int, int]:
        return -self.evaluator.litres[visit], visit

    def truck_cost(self) -> LpAffineExpression:
        """sum_k vc_k Z_k (Eq. 10), where vc_k is the fixed cost and one trip's cost."""
        costs = self.evaluator.truck_cost
        return lpSum(costs[kind] * used for kind, used in zip(self.trucks, self.used, strict=True))

    def minimise(
        self,
        objective: LpAffineExpression,
        budget: Budget,
        loads: Sequence[Sequence[int]] | None = None,
        **highs_options: Any,
    ) -> MipResult:
        """Solve, starting from each truck's visits in `loads`."""
        start = None if loads is None else self._start(loads)
        return minimise(self.lp, objective, budget, start, **highs_options)

    def tours(self) -> list[Tour] | None:
        """The solution, or None if it holds only within HiGHS's tolerances."""
        loads = [tuple(j for j, y in serves.items() if is_chosen(y)) for serves in self.serves]
        tours = [Tour(kind, load) for kind, load in zip(self.trucks, loads, strict=True) if load]
        problem = self.evaluator.problem
        trips = ((problem.kinds[kind], [problem.visits[j] for j in load]) for kind, load in tours)
        return tours if all(can_carry(problem.day, *trip) for trip in trips) else None

    def _start(self, loads: Sequence[Sequence[int]]) -> dict[LpVariable, float]:
        start: dict[LpVariable, float] = {}
        for k, load in enumerate(loads):
            if load:
                start[self.used[k]] = 1
                start.update((self.serves[k][j], 1) for j in load)
                orders = {j: self.evaluator.problem.visits[j].litres for j in load}
                start.update(self.loadings[k].values_of(orders))
        return start
