"""Keeps each model solvable: the regions of a large day, their time slices, and HiGHS's effort."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, TypeVar

import numpy as np

from models.rules.problem import Problem
from models.solvers.budget import Budget
from models.solvers.fja.tour_evaluator import Tour, TourEvaluator

Item = TypeVar("Item")

MOST_VISITS_SOLVED_WHOLE = 30
REGION_VISITS = 24
REGION_TOURS = 6

# A model's size is its number of choices: visits times trucks, or visits times visits.
MOST_CHOICES = 5_000
# Writing a model cannot be interrupted. This allows for a slow machine.
WRITING_SECONDS_PER_CHOICE = 1e-4

MOST_TOURS_IN_DEPTH = 4
# Leaves out the work of HiGHS that a node limit does not count.
PLAIN_BRANCHING = {
    "mip_pscost_minreliable": 0,
    "mip_allow_restart": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
}


def is_solved_whole(evaluator: TourEvaluator) -> bool:
    return len(evaluator.litres) <= MOST_VISITS_SOLVED_WHOLE


def regions_of(evaluator: TourEvaluator, tours: Sequence[Tour]) -> list[list[Tour]]:
    """Groups of neighbouring tours. Each grows around the emptiest left, which has most to gain."""
    if is_solved_whole(evaluator):
        return [list(tours)]
    tours = sorted(tours, key=lambda tour: -evaluator.spare_litres(tour))
    farthest = np.array([_farthest_visit(evaluator.problem, tour) for tour in tours])
    left = np.arange(len(tours))
    regions = []
    while len(left):
        km = evaluator.problem.km[farthest[left[0]], farthest[left]]
        nearest = np.argsort(km, kind="stable")[:REGION_TOURS]
        visit_counts = np.cumsum([len(tours[index].visits) for index in left[nearest]])
        taken = nearest[: max(2, np.count_nonzero(visit_counts <= REGION_VISITS))]
        regions.append([tours[index] for index in left[taken]])
        left = np.delete(left, taken)
    return regions


def _farthest_visit(problem: Problem, tour: Tour) -> int:
    return max(tour.visits, key=lambda visit: problem.km[problem.home_nodes[tour.kind], visit])


def effort(evaluator: TourEvaluator, tours: Sequence[Tour], budget: Budget) -> Mapping[str, Any]:
    """Options for HiGHS. With no clock to stop them, its defaults suit only a small day."""
    is_small = is_solved_whole(evaluator) and len(tours) <= MOST_TOURS_IN_DEPTH
    return {} if budget.iterations is None or is_small else PLAIN_BRANCHING


def can_afford(choices: int, budget: Budget) -> bool:
    return choices <= MOST_CHOICES and choices * WRITING_SECONDS_PER_CHOICE < budget.seconds_left


def time_slices(
    items: Sequence[Item], budget: Budget, least_seconds: float, most_without_clock: int
) -> Iterator[tuple[Item, Budget]]:
    """Each item with an equal part of the time left, until none is left.

    A slice shorter than `least_seconds` would achieve nothing, so the last items go without.
    """
    if budget.iterations is not None:
        yield from ((item, budget) for item in items[:most_without_clock])
        return
    for done, item in enumerate(items):
        if budget.is_spent:
            return
        seconds = max(least_seconds, budget.seconds_left / (len(items) - done))
        yield item, Budget.of_seconds(min(seconds, budget.seconds_left))
