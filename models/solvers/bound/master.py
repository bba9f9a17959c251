"""The linear program over the trips found so far."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, eye_array, hstack

from models.solvers.bound.trips import Duals, TripFinder, Trips
from models.solvers.budget import Budget
from models.solvers.mip.linear import LinearProgram
from models.solvers.proof.partition import FleetRange, Goal


class Solved(NamedTuple):
    cost: float
    trucks: np.ndarray
    duals: Duals


class Master:
    """Minimise the cost of n_k trucks of each kind k and of x_j times each trip j, such that

    sum(x_j * visits of i on j) >= 1, for each visit i;
    sum(x_j * use of c by j, for the trips j of kind k) <= n_k * capacity_kc, for each k and c;
    sum(x_j * litres that j draws on a) <= allowed_a, for each allowance a;
    n_k <= t_r, for each kind k that is a shift of the t_r trucks of roster r.

    A visit may also be left out at a `penalty`, so that every fleet has a solution.
    """

    def __init__(
        self,
        finders: Sequence[TripFinder],
        goal: Goal,
        visit_count: int,
        allowed_litres: np.ndarray,
        penalty: float,
    ) -> None:
        capacities = np.array(list({finder.kind: finder.capacities for finder in finders}.values()))
        is_limited = np.isfinite(capacities)
        self.capacities = np.where(is_limited, capacities, 0)
        self._visit_count, self._use_count = visit_count, capacities.size
        self._allowance_count, rosters = len(allowed_litres), goal.rosters
        limits = np.concatenate(
            [np.where(is_limited, 0, np.inf).ravel(), allowed_litres, rosters.free_trucks]
        )
        self._program = LinearProgram(
            lower=np.concatenate([np.ones(visit_count), np.full(len(limits), -np.inf)]),
            upper=np.concatenate([np.full(visit_count, np.inf), limits]),
        )
        trucks = np.zeros((len(capacities), *capacities.shape))
        trucks[np.diag_indices(len(capacities))] = -self.capacities
        uses = np.pad(trucks.reshape(len(trucks), -1), ((0, 0), (visit_count, len(allowed_litres))))
        self._program.add(goal.per_truck, np.hstack([uses, rosters.by_kind.T]))
        shared = np.pad(-rosters.by_roster.T, ((0, 0), (uses.shape[1], 0)))
        self._program.add(rosters.truck_costs, shared)
        self._program.add(np.full(visit_count, penalty), eye_array(visit_count))

    def add(self, finder: TripFinder, trips: Trips) -> None:
        count = len(trips.sizes)
        is_visit = trips.visits < self._visit_count
        cells = np.nonzero(is_visit)[0], trips.visits[is_visit]
        serves = csr_array((np.ones(len(cells[0])), cells), (count, self._visit_count))
        uses = np.zeros((count, *self.capacities.shape))
        uses[:, finder.kind] = finder.uses_of(trips) * (self.capacities[finder.kind] > 0)
        by_use = csr_array(uses.reshape(count, self._use_count))
        self._program.add(
            finder.costs_of(trips), hstack([serves, by_use, csr_array(finder.draws_of(trips))])
        )

    def solve(self, fleet: FleetRange, budget: Budget) -> Solved | None:
        """None if time runs out."""
        if not (optimum := self._program.solve(*fleet, budget)):
            return None
        by_visit, by_use, by_allowance, _ = np.split(
            optimum.duals, np.cumsum([self._visit_count, self._use_count, self._allowance_count])
        )
        by_use = np.maximum(-by_use, 0).reshape(self.capacities.shape) * (self.capacities > 0)
        duals = Duals(np.maximum(by_visit, 0), by_use, np.maximum(-by_allowance, 0))
        return Solved(optimum.cost, optimum.first_values, duals)
