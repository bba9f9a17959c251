"""Phases 3 and 4: the km that a station adds to each truck's seed (Eq. 28 and 29), and then each
station on the truck that it adds least to, if it loads (Eq. 30 with 11-19)."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from pulp import lpSum
from scipy.optimize import linear_sum_assignment

from models.rules.problem import Problem
from models.solvers.budget import Budget
from models.solvers.fja.loading_model import LoadingModel
from models.solvers.fja.pacing import can_afford, effort
from models.solvers.fja.seed_clustering import Cluster
from models.solvers.fja.tour_evaluator import Tour, TourEvaluator, visits_in
from models.solvers.mip.highs import MipResult


class SeededTruck(NamedTuple):
    """A truck with its seed, and the km that each visit would add to that tour."""

    kind: int
    seed: int
    insertion_km: Mapping[int, float]


def adjusted_seed(problem: Problem, cluster: Cluster) -> int:
    """The member i with the greatest dt_oi - dt_si (Eq. 28): far out, yet close to the seed.

    The seed itself wins a tie.
    """
    km, depot, seed = problem.km, problem.home_nodes[cluster.kind], cluster.seed
    return max((seed, *cluster.visits), key=lambda i: round(km[depot, i] - km[seed, i], 6))


def seeded_truck(problem: Problem, kind: int, seed: int, visits: Sequence[int]) -> SeededTruck:
    """dt_jk = dt_sj + dt_jo - dt_so (Eq. 29): calling at j on the way home from the seed."""
    km, depot = problem.km, problem.home_nodes[kind]
    added_km = {j: float(km[seed, j] + km[j, depot] - km[seed, depot]) for j in visits}
    return SeededTruck(kind, seed, added_km)


def assign(
    evaluator: TourEvaluator, trucks: Sequence[SeededTruck], fleet: Sequence[Tour], budget: Budget
) -> tuple[list[Tour], MipResult]:
    """min sum_jk dt_jk Y_jk (Eq. 30), starting from the loads that `fleet` was chosen with."""
    visits, loads = visits_in(fleet), _matched_loads(trucks, fleet)
    if can_afford(len(visits) * len(trucks), budget):
        model = LoadingModel(evaluator, visits, [truck.kind for truck in trucks])
        insertion_km = lpSum(
            truck.insertion_km[j] * served
            for truck, serves in zip(trucks, model.serves, strict=True)
            for j, served in serves.items()
        )
        result = model.minimise(insertion_km, budget, loads, **effort(evaluator, fleet, budget))
        if tours := model.tours():
            return tours, result
    return list(fleet), MipResult("time_limit", sum(map(_insertion_km, trucks, loads)))


def _matched_loads(trucks: Sequence[SeededTruck], fleet: Sequence[Tour]) -> list[tuple[int, ...]]:
    """The fleet's loads, matched at least cost with the seeded trucks of their kinds."""
    km = [
        [_insertion_km(truck, visits) if kind == truck.kind else np.inf for kind, visits in fleet]
        for truck in trucks
    ]
    return [fleet[index].visits for index in linear_sum_assignment(km)[1]]


def _insertion_km(truck: SeededTruck, visits: Sequence[int]) -> float:
    return sum(truck.insertion_km[j] for j in visits)
