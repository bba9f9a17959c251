"""Cuts a large plan into patches of neighbouring trucks, which chains improve independently."""

from collections.abc import Sequence

import numpy as np

from models.problem import Duty, Problem
from models.search.chain import Patch


def whole_day(problem: Problem, duties: Sequence[Duty], fleet_cost_ceiling: float) -> Patch:
    counts = problem.truck_counts
    in_use = np.bincount([duty.kind for duty in duties], minlength=len(counts))
    return Patch(duties, np.arange(len(problem.visits)), counts - in_use, fleet_cost_ceiling)


def cut(problem: Problem, patch: Patch, count: int, rng: np.random.Generator) -> list[Patch]:
    """Halve a patch again and again, by which of two random visits each truck is nearer to."""
    if count == 1 or len(patch.duties) < 2:
        return [patch]
    one, other = rng.choice(patch.visits, 2, replace=False)
    leaning = problem.km[one] - problem.km[other]
    members = [[visit for trip in duty.trips for visit in trip] for duty in patch.duties]
    sizes = np.array([len(visits) for visits in members])
    served = np.concatenate(members)
    means = np.add.reduceat(leaning[served], sizes.cumsum() - sizes) / sizes
    order = np.argsort(means, kind="stable")
    share = count // 2 / count
    middle = np.searchsorted(sizes[order].cumsum(), share * len(served))
    is_near = np.zeros(len(order), bool)
    is_near[order[: np.clip(middle, 1, len(order) - 1)]] = True

    visit_is_near = leaning <= means[is_near].max()
    visit_is_near[served] = is_near.repeat(sizes)
    near_duties = [duty for duty, near in zip(patch.duties, is_near, strict=True) if near]
    far_duties = [duty for duty, near in zip(patch.duties, is_near, strict=True) if not near]
    near_spare = rng.binomial(patch.spare, share)
    near = Patch(
        near_duties,
        patch.visits[visit_is_near[patch.visits]],
        near_spare,
        patch.fleet_cost_ceiling - problem.fleet_cost(far_duties),
    )
    far = Patch(
        far_duties,
        patch.visits[~visit_is_near[patch.visits]],
        patch.spare - near_spare,
        patch.fleet_cost_ceiling if np.isinf(patch.fleet_cost_ceiling) else problem.fleet_cost(far_duties) + 1e-7,
    )
    return cut(problem, near, count // 2, rng) + cut(problem, far, count - count // 2, rng)
