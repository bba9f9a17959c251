"""What a set of duties costs, and how two sets compare."""

import math
import sys
from collections.abc import Sequence
from typing import NamedTuple

from models.rules.cost import premium_of, rates_of, standing_cost
from models.rules.duty import Duty
from models.rules.evaluator import Evaluation
from models.rules.problem import Problem


class Score(NamedTuple):
    """Lower is better, field by field. Under `total_cost`, `cost` is all of it; under
    `fleet_then_distance`, it is the fixed and trip costs and the premium. Either way it has the
    skip costs of optional visits left out. On a replan, stops that have changed truck add to the
    cost, or to the km if the fleet comes first. Duties that exceed an allocation come last of all.
    """

    unserved_litres_by_priority: tuple[int, ...]
    cost: float
    distance_km: float


def total_cost(problem: Problem, duties: Sequence[Duty]) -> float:
    own = sum(Evaluation(problem, duty).total_cost for duty in duties)
    return own + problem.rosters.cost(duties)


def fleet_cost(problem: Problem, duties: Sequence[Duty]) -> float:
    own = sum(standing_cost(rates_of(problem.kinds[d.kind]), 1, len(d.trips)) for d in duties)
    return own + problem.rosters.cost(duties)


def cost_before_km(problem: Problem, duties: Sequence[Duty]) -> float:
    """What `fleet_then_distance` minimises first."""
    trips = (trip for duty in duties for trip in duty.trips) if problem.day.prices else ()
    premiums = (premium_of(problem, d, (problem.visits[v] for v in own)) for d, own in trips)
    return fleet_cost(problem, duties) + sum(premiums)


def score(problem: Problem, duties: Sequence[Duty]) -> Score:
    if problem.allowances.excess_litres(duties):
        return Score((sys.maxsize,) * len(problem.priorities), math.inf, math.inf)
    unserved = dict.fromkeys(problem.priorities, 0)
    for index in problem.missed(duties):
        unserved[problem.visits[index].priority] += problem.visits[index].total_litres
    cost = (cost_before_km if problem.fleet_comes_first else total_cost)(problem, duties)
    cost += float(problem.skip_costs[problem.left_out(duties)].sum())
    published = problem.published_kinds
    moves = sum(published[v] not in (None, duty.kind) for duty in duties for v in duty.visits)
    plain = Score(tuple(unserved.values()), cost, problem.distance_km(duties))
    return with_charge(problem, plain, moves)


def with_charge(problem: Problem, plain: Score, moves: int) -> Score:
    """With `min_saving_per_move` added for each of so many changes to the published plan."""
    charge = moves * problem.day.replan.min_saving_per_move if problem.day.replan else 0
    cost, km = (0, charge) if problem.fleet_comes_first else (charge, 0)
    return plain._replace(
        cost=round(plain.cost + cost, 6), distance_km=round(plain.distance_km + km, 6)
    )
