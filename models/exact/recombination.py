"""Recombination: the best plan that can be made of routes from many different plans."""

from collections.abc import Sequence

import numpy as np

from models.budget import Budget
from models.exact.columns import Columns
from models.exact.goals import cost_goals
from models.exact.partition import Fleet, Partition, PartitionModel
from models.problem import TOLERANCE, Duty, Problem
from models.search.patches import PATCH_VISITS, Patch, cut, whole_day

# Routes from a few good plans combine far better than many routes from poor ones.
MODEL_SIZES = (300, 600, 1200, 2400)


def recombine(
    problem: Problem,
    duties: Sequence[Duty],
    ranked: Sequence[Duty],
    budget: Budget,
    rng: np.random.Generator,
) -> tuple[Duty, ...]:
    """A plan for the same visits that is no worse. A large day is taken a patch at a time."""
    patch_count = max(1, round(len(problem.visits) / PATCH_VISITS))
    patches = cut(problem, whole_day(problem, duties, np.inf), patch_count, rng)
    return tuple(
        duty
        for patch, part in zip(patches, budget.parts(len(patches)), strict=True)
        for duty in _improved(problem, patch, ranked, part)
    )


def _improved(
    problem: Problem, patch: Patch, ranked: Sequence[Duty], budget: Budget
) -> Sequence[Duty]:
    """Solve over more and more of the routes, for as long as each model is solved to the end."""
    duties = patch.duties
    if budget.is_spent or not duties:
        return duties
    visits = {visit for duty in duties for trip in duty.trips for visit in trip}
    within = [duty for duty in ranked if all(map(visits.issuperset, duty.trips))]
    fleet = Fleet(np.zeros_like(patch.spare), patch.truck_counts)
    *earlier_goals, goal = cost_goals(problem)
    for size in MODEL_SIZES:
        columns = Columns.of(problem, [*duties, *within[:size]])
        limits = [(other, other.of_plan(problem, duties) + TOLERANCE) for other in earlier_goals]
        partition = Partition(columns, np.array(sorted(visits)), goal, limits)
        model = PartitionModel(partition, np.arange(len(columns)), fleet)
        outcome, found = model.solve(budget, goal.of_plan(problem, duties) - TOLERANCE)
        duties = duties if found is None else min(duties, found, key=problem.score)
        if (
            budget.is_spent
            or size >= len(within)
            or outcome.status not in ("optimal", "infeasible")
        ):
            break
    return duties
