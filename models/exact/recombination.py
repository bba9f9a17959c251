"""Recombination: the best plan that can be made of routes from many different plans."""

from collections.abc import Iterable, Sequence
from itertools import chain

import numpy as np

from models.budget import Budget
from models.exact.columns import Columns
from models.exact.goals import cost_goals
from models.exact.partition import Fleet, Partition, PartitionModel
from models.exact.relaxation import Relaxation
from models.problem import TOLERANCE, Duty, Problem
from models.search.patches import cut, whole_day
from models.search.tune import TUNE


def recombine(
    problem: Problem,
    duties: Sequence[Duty],
    seen: Iterable[Duty],
    budget: Budget,
    rng: np.random.Generator,
) -> tuple[Duty, ...]:
    """A plan for the same visits that is no worse. A large day is taken a patch at a time."""
    columns = Columns.of(problem, chain(duties, seen))
    patch_count = max(1, round(len(problem.visits) / TUNE["patch"]))
    patches = cut(problem, whole_day(problem, duties, np.inf), patch_count, rng)
    return tuple(
        duty
        for patch, part in zip(patches, budget.parts(len(patches)), strict=True)
        for duty in _improved(columns, patch.duties, patch.spare, part)
    )


def _improved(
    columns: Columns, duties: Sequence[Duty], spare: np.ndarray, budget: Budget
) -> Sequence[Duty]:
    if budget.is_spent or not duties:
        return duties
    problem = columns.problem
    *earlier_goals, goal = cost_goals(problem)
    limits = [(earlier, earlier.of_plan(problem, duties) + TOLERANCE) for earlier in earlier_goals]
    visits = np.array([visit for duty in duties for trip in duty.trips for visit in trip])
    partition = Partition(columns, visits, goal, limits)
    in_use = np.bincount([duty.kind for duty in duties], minlength=len(spare))
    fleet = Fleet(np.zeros_like(spare), in_use + spare)
    prices = Relaxation(partition).solve(fleet, budget)
    if prices is None:
        return duties
    cutoff = goal.of_plan(problem, duties) - TOLERANCE
    candidates = prices.candidates(cutoff)[: int(TUNE["cols"])]
    _, found = PartitionModel(partition, candidates, fleet).solve(budget, cutoff)
    return duties if found is None else min(duties, found, key=problem.score)
