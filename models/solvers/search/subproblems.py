"""Cuts a large plan into subproblems: neighbouring trucks that can be improved independently."""

import math
from collections.abc import Sequence
from itertools import compress
from typing import NamedTuple

import numpy as np

from models.rules.duty import Duty
from models.rules.problem import TOLERANCE, Problem
from models.rules.rosters import Rosters
from models.rules.score import cost_before_km


class Subproblem(NamedTuple):
    """Some duties, their visits and any waiting nearby, and the idle trucks they may use.

    They may lift `allowed_litres` of each of the problem's allowances, at those `tolls` a litre.
    The `rosters` charge them only for trucks that the rest of the plan does not pay for.
    """

    duties: Sequence[Duty]
    visits: np.ndarray
    spare: np.ndarray
    fleet_cost_ceiling: float
    allowed_litres: np.ndarray
    tolls: np.ndarray | float
    rosters: Rosters

    @property
    def truck_counts(self) -> np.ndarray:
        return self.spare + np.bincount([d.kind for d in self.duties], minlength=len(self.spare))


def whole_day(
    problem: Problem,
    duties: Sequence[Duty],
    fleet_cost_ceiling: float,
    tolls: np.ndarray | float = 0,
) -> Subproblem:
    visits, spare = np.array(problem.due(duties)), problem.spare_trucks(duties)
    litres = problem.allowances.litres
    return Subproblem(duties, visits, spare, fleet_cost_ceiling, litres, tolls, problem.rosters)


def cut(
    problem: Problem, subproblem: Subproblem, count: int, rng: np.random.Generator
) -> list[Subproblem]:
    """Halve it again and again, by which of two random visits each truck is nearer to."""
    if count <= 1 or len(subproblem.duties) < 2:
        return [subproblem]
    share = count // 2 / count
    one, other = rng.choice(subproblem.visits, 2, replace=False)
    is_near, visit_is_near = _sides(subproblem.duties, problem.km[one] - problem.km[other], share)
    near_duties = list(compress(subproblem.duties, is_near))
    far_duties = list(compress(subproblem.duties, ~is_near))
    near_spare = rng.binomial(subproblem.spare, share)
    in_near = visit_is_near[subproblem.visits]
    far_skipped = np.setdiff1d(
        subproblem.visits[~in_near], [v for d in far_duties for v in d.visits]
    )
    far_cost = cost_before_km(problem, far_duties) + problem.skip_costs[far_skipped].sum()
    far_cost -= problem.rosters.cost(far_duties)
    near_rosters, far_rosters = map(subproblem.rosters.beside, (far_duties, near_duties))
    near_ceiling = subproblem.fleet_cost_ceiling - far_cost - subproblem.rosters.cost(far_duties)
    far_cost += far_rosters.cost(far_duties)
    far_ceiling = math.inf if math.isinf(near_ceiling) else far_cost + TOLERANCE
    near_litres = _near_litres(problem, subproblem, near_duties, rng)
    near = Subproblem(
        near_duties,
        subproblem.visits[in_near],
        near_spare,
        near_ceiling,
        near_litres,
        subproblem.tolls,
        near_rosters,
    )
    far = Subproblem(
        far_duties,
        subproblem.visits[~in_near],
        subproblem.spare - near_spare,
        far_ceiling,
        subproblem.allowed_litres - near_litres,
        subproblem.tolls,
        far_rosters,
    )
    return cut(problem, near, count // 2, rng) + cut(problem, far, count - count // 2, rng)


def _near_litres(
    problem: Problem, whole: Subproblem, near: Sequence[Duty], rng: np.random.Generator
) -> np.ndarray:
    """What they lift, and a random share of what is free. Even shares might be too small to use."""
    free = whole.allowed_litres - problem.allowances.used(whole.duties)
    shares = np.clip(rng.uniform(-0.5, 1.5, len(free)), 0, 1)
    return problem.allowances.used(near) + (shares * free).astype(np.int64)


def _sides(
    duties: Sequence[Duty], leaning: np.ndarray, share: float
) -> tuple[np.ndarray, np.ndarray]:
    """Which duties and which visits lean least, making up that share of the visits served."""
    members = [duty.visits for duty in duties]
    sizes = np.array([len(visits) for visits in members])
    served = np.concatenate(members)
    means = np.add.reduceat(leaning[served], sizes.cumsum() - sizes) / sizes
    order = np.argsort(means, kind="stable")
    middle = np.searchsorted(sizes[order].cumsum(), share * len(served))
    is_near = np.zeros(len(order), bool)
    is_near[order[: np.clip(middle, 1, len(order) - 1)]] = True
    visit_is_near = leaning <= means[is_near].max()
    visit_is_near[served] = is_near.repeat(sizes)
    return is_near, visit_is_near
