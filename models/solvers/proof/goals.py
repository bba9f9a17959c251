"""The parts of a day's objective, each linear in the routes, trucks and visits left out."""

from collections.abc import Callable, Sequence
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from models.rules.cost import rates_of, standing_cost
from models.rules.duty import Duty
from models.rules.problem import Problem
from models.solvers.proof.columns import Columns


class Goal(NamedTuple):
    """The value of each kind of truck used, of each visit left out, and of each route."""

    per_truck: np.ndarray
    per_left_out: np.ndarray
    of_columns: Callable[[Columns], np.ndarray]

    @classmethod
    def of_routes(cls, problem: Problem, of_columns: Callable[[Columns], np.ndarray]) -> "Goal":
        """A goal in which only the routes count."""
        return cls(np.zeros(len(problem.kinds)), np.zeros(len(problem.visits)), of_columns)

    def of_plan(self, problem: Problem, duties: Sequence[Duty]) -> float:
        routes = self.of_columns(Columns.of(problem, duties)).sum()
        trucks = self.per_truck[[duty.kind for duty in duties]].sum()
        return float(routes + trucks + self.per_left_out[problem.left_out(duties)].sum())


def unserved_litres(problem: Problem, priorities: Sequence[int]) -> Goal:
    litres = [
        visit.total_litres * (visit.priority in priorities and not visit.is_optional)
        for visit in problem.visits
    ]
    nothing = Goal.of_routes(problem, lambda columns: np.zeros(len(columns)))
    return nothing._replace(per_left_out=np.array(litres, dtype=float))


def cost_goals(problem: Problem) -> list[Goal]:
    """What to minimise, in order, once it is settled who is served."""
    per_truck = np.array([standing_cost(rates_of(kind), 1, 0) for kind in problem.kinds], float)
    cost = Goal(per_truck, problem.skip_costs, attrgetter("cost"))
    km = Goal.of_routes(problem, attrgetter("km"))
    return [cost, km] if problem.fleet_comes_first else [cost]
