"""The parts of a day's objective, each linear in the routes, trucks and visits left out."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from models.rules.duty import Duty
from models.rules.evaluator import Evaluation
from models.rules.problem import Problem
from models.solvers.proof.columns import Columns


class Goal(NamedTuple):
    """Prices by kind of truck, and by visit left out. `per_column` is added to each column's."""

    per_truck: np.ndarray
    per_trip: np.ndarray
    per_km: np.ndarray
    per_left_out: np.ndarray
    has_wages: bool = False
    per_column: np.ndarray | float = 0

    def of_columns(self, columns: Columns) -> np.ndarray:
        kind = columns.kind
        driven = self.per_trip[kind] * columns.trip_count + self.per_km[kind] * columns.km
        return driven + columns.wages * self.has_wages + self.per_column

    def of_plan(self, problem: Problem, duties: Sequence[Duty]) -> float:
        driven = sum(
            self.per_truck[duty.kind]
            + self.per_trip[duty.kind] * len(duty.trips)
            + self.per_km[duty.kind] * problem.distance_km([duty])
            + (Evaluation(problem, duty).wages if self.has_wages else 0)
            for duty in duties
        )
        return float(driven + self.per_left_out[problem.left_out(duties)].sum())


def unserved_litres(problem: Problem, priorities: Sequence[int]) -> Goal:
    litres = [
        visit.total_litres * (visit.priority in priorities and not visit.is_optional)
        for visit in problem.visits
    ]
    free = np.zeros(len(problem.kinds))
    return Goal(free, free, free, np.array(litres, dtype=float))


def cost_goals(problem: Problem) -> list[Goal]:
    """What to minimise, in order, once it is settled who is served."""
    prices = [(kind.fixed_cost, kind.trip_cost, kind.cost_per_km or 0) for kind in problem.kinds]
    per_truck, per_trip, per_km = np.array(prices, dtype=float).T
    free, nobody = np.zeros(len(prices)), np.zeros(len(problem.visits))
    skips = problem.skip_costs
    if problem.fleet_comes_first:
        return [Goal(per_truck, per_trip, free, skips), Goal(free, free, free + 1, nobody)]
    return [Goal(per_truck, per_trip, per_km, skips, has_wages=True)]
