"""The set-partitioning model: choose routes so that each visit is made once.

Its goals are the parts of a day's objective, each linear in the routes, trucks and visits left out.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np
from pulp import LpAffineExpression, LpBinary, LpInteger, LpProblem, LpVariable, lpSum

from models.rules.cost import rates_of, standing_cost
from models.rules.duty import Duty
from models.rules.problem import Problem
from models.rules.rosters import Rosters
from models.solvers.budget import Budget
from models.solvers.mip.highs import MipResult, is_chosen, minimise
from models.solvers.proof.columns import Columns, slots_per_truck

# On these models, many cheap nodes finish two or three times sooner than HiGHS's careful ones.
QUICK_NODES: dict[str, Any] = {
    "mip_allow_restart": False,
    "mip_pscost_minreliable": 0,
    "mip_pool_soft_limit": 1,
    "mip_allow_cut_separation_at_nodes": False,
}


class Goal(NamedTuple):
    """The value of each kind's duty, each visit left out, each route and each shared truck."""

    per_truck: np.ndarray
    per_left_out: np.ndarray
    of_columns: Callable[[Columns], np.ndarray]
    rosters: Rosters

    @classmethod
    def of_routes(cls, problem: Problem, of_columns: Callable[[Columns], np.ndarray]) -> "Goal":
        """A goal in which only the routes count."""
        rosters = replace(problem.rosters, truck_costs=0 * problem.rosters.truck_costs)
        return cls(np.zeros(len(problem.kinds)), np.zeros(len(problem.visits)), of_columns, rosters)

    def of_plan(self, problem: Problem, duties: Sequence[Duty]) -> float:
        routes = self.of_columns(Columns.of(problem, duties)).sum()
        trucks = self.per_truck[[duty.kind for duty in duties]].sum() + self.rosters.cost(duties)
        return float(routes + trucks + self.per_left_out[problem.left_out(duties)].sum())


def unserved_litres(problem: Problem, priorities: Sequence[int]) -> Goal:
    litres = [
        visit.total_litres * (visit.priority in priorities and not visit.is_optional)
        for visit in problem.visits
    ]
    nothing = Goal.of_routes(problem, lambda columns: np.zeros(len(columns)))
    return nothing._replace(per_left_out=np.array(litres, dtype=float))


def litres_drawn(problem: Problem, allowance: int) -> Goal:
    return Goal.of_routes(problem, lambda columns: columns.draws[:, allowance].astype(float))


def cost_goals(problem: Problem) -> list[Goal]:
    """What to minimise, in order, once it is settled who is served."""
    per_truck = np.array([standing_cost(rates_of(kind), 1, 0) for kind in problem.kinds], float)
    cost = Goal(per_truck, problem.skip_costs, attrgetter("cost"), problem.rosters)
    km = Goal.of_routes(problem, attrgetter("km"))
    return [cost, km] if problem.fleet_comes_first else [cost]


class FleetRange(NamedTuple):
    """How many trucks of each kind may go out."""

    fewest: np.ndarray
    most: np.ndarray

    def halves(self, trucks: np.ndarray) -> "list[FleetRange]":
        """Two ranges, neither of which holds these `trucks`. Empty if they are whole numbers."""
        distance = abs(trucks - trucks.round())
        kind = distance.argmax()
        if distance[kind] < 1e-6:
            return []
        fewer, more = self.most.copy(), self.fewest.copy()
        fewer[kind], more[kind] = math.floor(trucks[kind]), math.ceil(trucks[kind])
        return [FleetRange(self.fewest, fewer), FleetRange(more, self.most)]


@dataclass(frozen=True, eq=False)
class Partition:
    """Minimise `goal` over the `visits`, keeping each earlier goal within its limit.

    Optional visits may always be left out, and the others if `may_leave_out`. The routes may
    lift `allowed_litres` of each allowance, which is by default the whole of it.
    """

    columns: Columns
    visits: np.ndarray
    goal: Goal
    limits: Sequence[tuple[Goal, float]] = ()
    may_leave_out: bool = False
    allowed_litres: np.ndarray | None = None

    @cached_property
    def all_limits(self) -> list[tuple[Goal, float]]:
        """Those on earlier goals, and sum(x_j * litres that j draws on a) <= allowed_a."""
        problem = self.columns.problem
        allowed = problem.allowances.litres if self.allowed_litres is None else self.allowed_litres
        drawn = (litres_drawn(problem, allowance) for allowance in range(len(allowed)))
        return [*self.limits, *zip(drawn, allowed.tolist(), strict=True)]

    @property
    def dispensable(self) -> np.ndarray:
        """Whether each of the problem's visits may be left out."""
        return np.array([self.may_leave_out or v.is_optional for v in self.columns.problem.visits])


class PartitionModel:
    """x_j chooses column j, n_k counts the trucks of kind k, and u_i leaves visit i out.

    t_r counts the trucks that the shifts of roster r share.
    """

    def __init__(self, partition: Partition, candidates: np.ndarray, fleet: FleetRange) -> None:
        self._partition, self._columns = partition, partition.columns
        self._model = model = LpProblem("partition")
        self._x = {j: model.add_variable(f"x_{j}", 0, 1, LpBinary) for j in candidates.tolist()}
        self._n = [
            model.add_variable(f"n_{k}", int(fewest), int(most), LpInteger)
            for k, (fewest, most) in enumerate(zip(*fleet, strict=True))
        ]
        rosters = range(len(partition.goal.rosters.truck_costs))
        self._t = [model.add_variable(f"t_{r}", 0, None, LpInteger) for r in rosters]
        dispensable = partition.dispensable
        self._u = {
            i: model.add_variable(f"u_{i}", 0, int(dispensable[i]))
            for i in partition.visits.tolist()
        }
        self._make_each_visit_once()
        self._give_each_route_a_truck()
        self._give_each_shift_its_trucks()
        self._keep_the_limits()

    def solve(self, budget: Budget, cutoff: float) -> tuple[MipResult, tuple[Duty, ...] | None]:
        """Look only for plans that cost less than `cutoff`; `infeasible` means there is none."""
        objective = self._value(self._partition.goal)
        result = minimise(self._model, objective, budget, objective_bound=cutoff, **QUICK_NODES)
        if result.objective is None:
            return result, None
        return result, self._columns.duties(self.chosen)

    @property
    def chosen(self) -> list[int]:
        """The columns of the solution."""
        return [j for j, x in self._x.items() if is_chosen(x)]

    def _make_each_visit_once(self) -> None:
        """sum(x_j for the columns j that visit i) + u_i = 1"""
        serving: dict[int, list[LpVariable]] = defaultdict(list)
        for j, x in self._x.items():
            for i in self._columns.duty(j).visits:
                serving[i].append(x)
        for i, u in self._u.items():
            self._model += lpSum(serving[i]) + u == 1

    def _give_each_route_a_truck(self) -> None:
        """slots_k * (n_k - 1) < sum(x_j for the columns j of kind k) <= slots_k * n_k"""
        kind_of = self._columns.kind
        for k, slots in enumerate(slots_per_truck(self._columns.problem).tolist()):
            routes = lpSum(x for j, x in self._x.items() if kind_of[j] == k)
            self._model += routes <= slots * self._n[k]
            self._model += routes >= slots * (self._n[k] - 1) + 1

    def _give_each_shift_its_trucks(self) -> None:
        """sum(n_k for the kinds k of shift s) <= t_r + free_s, for each shift s of roster r"""
        rosters = self._partition.goal.rosters
        for s, r in enumerate(rosters.roster_of_shift):
            worked = lpSum(self._n[k] for k in np.flatnonzero(rosters.shift_of_kind == s))
            self._model += worked <= self._t[r] + int(rosters.free_trucks[s])

    def _keep_the_limits(self) -> None:
        for goal, limit in self._partition.all_limits:
            self._model += self._value(goal) <= limit

    def _value(self, goal: Goal) -> LpAffineExpression:
        variables = [*self._x.values(), *self._n, *self._t, *self._u.values()]
        route_costs = goal.of_columns(self._columns)[list(self._x)]
        truck_costs = goal.per_truck, goal.rosters.truck_costs
        costs = np.concatenate([route_costs, *truck_costs, goal.per_left_out[list(self._u)]])
        return lpSum(cost * v for cost, v in zip(costs.tolist(), variables, strict=True))
