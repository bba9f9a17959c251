"""The linear program over the trips found so far."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, eye_array, hstack, vstack

from models.solvers.bound.cuts import NO_CUTS, uses_of_cuts, violated_cuts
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
    n_k <= t_r, for each kind k that is a shift of the t_r trucks of roster r;
    sum(x_j, for the trips j that make two or more visits of s) <= 1, for each cut s.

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
        self._cuts, self._values = NO_CUTS, np.zeros(0)
        self._limit_count = len(limits)
        # A row for each column. Those so far are no trips.
        self._serves = [csr_array((len(trucks) + len(shared) + visit_count, visit_count))]

    def add(self, finder: TripFinder, trips: Trips) -> None:
        count, serves = len(trips.sizes), trips.serves(self._visit_count)
        if not count:
            return
        uses = np.zeros((count, *self.capacities.shape))
        uses[:, finder.kind] = finder.uses_of(trips) * (self.capacities[finder.kind] > 0)
        limited = csr_array(np.hstack([uses.reshape(count, -1), finder.draws_of(trips)]))
        limited.resize(count, self._limit_count)
        rows = hstack([serves, limited, uses_of_cuts(serves, self._cuts)])
        self._program.add(finder.costs_of(trips), rows)
        self._serves.append(serves)

    def add_cuts(self) -> bool:
        """Cut off the last solution. Tell whether any cut does."""
        serves = vstack(self._serves, format="csr")
        cuts = violated_cuts(serves[: len(self._values)], self._values)
        self._program.add_rows(np.ones(len(cuts)), uses_of_cuts(serves, cuts).T)
        self._cuts = np.vstack([self._cuts, cuts])
        return len(cuts) > 0

    def solve(self, fleet: FleetRange, budget: Budget) -> Solved | None:
        """None if time runs out."""
        if not (optimum := self._program.solve(*fleet, budget)):
            return None
        self._values = optimum.values
        by_visit, by_limit, by_cut = np.split(
            optimum.duals, np.cumsum([self._visit_count, self._limit_count])
        )
        by_use, tolls, _ = np.split(
            np.maximum(-by_limit, 0), np.cumsum([self._use_count, self._allowance_count])
        )
        by_use = by_use.reshape(self.capacities.shape) * (self.capacities > 0)
        duals = Duals(np.maximum(by_visit, 0), by_use, tolls, np.maximum(-by_cut, 0), self._cuts)
        return Solved(optimum.cost, optimum.values[: len(fleet.most)], duals)
