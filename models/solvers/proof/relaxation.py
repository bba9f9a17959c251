"""The linear relaxation of a whole day's partition, over more columns than a model can hold.

Its duals bound every plan from below, and show which columns no better plan can contain.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, eye_array, hstack, vstack

from models.solvers.budget import Budget
from models.solvers.mip.linear import LinearProgram
from models.solvers.parameters import PROOF
from models.solvers.proof.columns import slots_per_truck
from models.solvers.proof.partition import FleetRange, Partition

# Breaking a row costs this many times the dearest column. Any penalty gives a valid bound.
VIOLATION_PENALTY = 1000
DUAL_TOLERANCE = 1e-7


class RelaxedSolution(NamedTuple):
    """A plan that contains column j costs at least `bound + reduced_costs[j]`."""

    bound: float
    reduced_costs: np.ndarray
    trucks: np.ndarray

    def candidates(self, cutoff: float) -> np.ndarray:
        """The columns that a plan under `cutoff` may contain, the most promising first."""
        possible = np.flatnonzero(self.bound + self.reduced_costs < cutoff)
        return possible[np.argsort(self.reduced_costs[possible], kind="stable")]


class Relaxation:
    """Rows are the visits, the kinds of truck, earlier goals and allowances, and then shifts."""

    def __init__(self, partition: Partition) -> None:
        columns, problem = partition.columns, partition.columns.problem
        self._partition = partition
        self._visit_count, self._kind_count = len(problem.visits), len(problem.kinds)
        self._costs = partition.goal.of_columns(columns)
        self._is_loaded = np.zeros(len(columns), bool)
        limits = (csr_array(goal.of_columns(columns)[None]) for goal, _ in partition.all_limits)
        self._in_limits = vstack([csr_array((0, len(columns))), *limits]).T.tocsr()

        ranges = [(1.0, 1.0)] * self._visit_count
        ranges += [(1 - slots, 0) for slots in slots_per_truck(problem)]
        ranges += [(-np.inf, limit) for _, limit in partition.all_limits]
        ranges += [(-np.inf, 0)] * len(problem.rosters.roster_of_shift)
        lower, upper = np.array(ranges, dtype=float).T.copy()
        self._program = LinearProgram(lower, upper)
        self._add_trucks_and_slack(len(ranges))

    def solve(self, fleet: FleetRange, budget: Budget) -> RelaxedSolution | None:
        """Add the columns that would lower the cost until none is left, or time runs out."""
        while optimum := self._program.solve(*fleet, budget):
            reduced_costs = self._reduced_costs(optimum.duals)
            useful = np.flatnonzero((reduced_costs < -DUAL_TOLERANCE) & ~self._is_loaded)
            if len(useful) == 0:
                error = self._visit_count * reduced_costs.min(initial=0)
                trucks = optimum.values[: len(fleet.most)]
                return RelaxedSolution(optimum.cost + error, reduced_costs, trucks)
            if len(useful) > PROOF.columns_per_pass:
                useful = useful[np.argpartition(reduced_costs[useful], PROOF.columns_per_pass)]
            self._add_routes(useful[: PROOF.columns_per_pass])
        return None

    def _reduced_costs(self, duals: np.ndarray) -> np.ndarray:
        columns = self._partition.columns
        by_visit, by_kind, by_limit, _ = np.split(
            duals, np.cumsum([self._visit_count, self._kind_count, self._in_limits.shape[1]])
        )
        earned = columns.serves @ by_visit + by_kind[columns.kind] + self._in_limits @ by_limit
        return self._costs - earned

    def _add_routes(self, chosen: np.ndarray) -> None:
        columns = self._partition.columns
        slots = csr_array(np.eye(self._kind_count)[columns.kind[chosen]])
        limits = self._in_limits[chosen]
        self._program.add(self._costs[chosen], hstack([columns.serves[chosen], slots, limits]))
        self._is_loaded[chosen] = True

    def _add_trucks_and_slack(self, row_count: int) -> None:
        partition, goal = self._partition, self._partition.goal
        visits, kinds = self._visit_count, self._kind_count
        trucks = np.zeros((kinds, visits + kinds))
        np.fill_diagonal(trucks[:, visits:], -slots_per_truck(partition.columns.problem))
        per_truck = [limited.per_truck[:, None] for limited, _ in partition.all_limits]
        self._program.add(goal.per_truck, np.hstack([trucks, *per_truck, goal.rosters.by_kind.T]))
        shared = [limited.rosters.truck_costs[:, None] for limited, _ in partition.all_limits]
        no_rows = np.zeros((len(goal.rosters.truck_costs), visits + kinds))
        self._program.add(
            goal.rosters.truck_costs, np.hstack([no_rows, *shared, -goal.rosters.by_roster.T])
        )
        if (dispensable := partition.dispensable).any():
            per_visit = [limited.per_left_out[:, None] for limited, _ in partition.all_limits]
            left_out = np.hstack([np.eye(visits, visits + kinds), *per_visit])
            self._program.add(goal.per_left_out[dispensable], csr_array(left_out[dispensable]))
        rows = eye_array(row_count, format="csr")
        violations = vstack([rows[: visits + kinds], -rows[visits:]])
        dearest = max(self._costs.max(initial=1), goal.per_truck.max(), goal.per_left_out.max())
        dearest += goal.rosters.truck_costs.max(initial=0)
        self._program.add(np.full(violations.shape[0], VIOLATION_PENALTY * dearest), violations)
