"""The most that one trip can carry, with each spare compartment given to the best product."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import accumulate, pairwise
from typing import Any

from pulp import LpInteger, LpProblem, lpSum

from models.day import Day, Vehicle
from models.rules.evaluator import can_carry
from models.rules.problem import Visit
from models.solvers.budget import Budget
from models.solvers.mip.highs import minimise
from models.solvers.mip.loading import TripLoading

# By stop and product.
Extras = dict[tuple[int, str], int]

# Enough nodes for one truck, and the same answer on any machine.
_EFFORT = Budget(iterations=1)
# On so small a model, these take longer than the solve.
_PLAINLY: dict[str, Any] = {"presolve": "off", "mip_heuristic_run_feasibility_jump": False}


def fullest_load(
    day: Day,
    vehicle: Vehicle,
    visits: Sequence[Visit],
    wanted: Extras,
    most_extra: Mapping[int, int],
) -> list[Visit]:
    """The visits with as much of what they want as fits. `most_extra` limits some stops' totals."""
    if not most_extra and can_carry(day, vehicle, everything := _with(visits, wanted)):
        return everything
    extras = _most(day, vehicle, visits, wanted, most_extra) if wanted else {}
    if vehicle.metered:
        extras |= _in_proportion(
            extras, {k: n for k, n in wanted.items() if k[0] not in most_extra}
        )
    return _with(visits, extras)


def _most(
    day: Day,
    vehicle: Vehicle,
    visits: Sequence[Visit],
    wanted: Extras,
    most_extra: Mapping[int, int],
) -> Extras:
    lp = LpProblem("filling")
    extras = {
        key: lp.add_variable(f"E_{at}", 0, litres, LpInteger)
        for at, (key, litres) in enumerate(wanted.items())
    }
    litres = {
        stop: {product: lpSum([least]) for product, least in visit.litres.items()}
        for stop, visit in enumerate(visits)
    }
    for (stop, product), extra in extras.items():
        litres[stop][product] = lpSum([visits[stop].litres.get(product, 0), extra])
    for stop, most in most_extra.items():
        lp += lpSum(extra for (own, _), extra in extras.items() if own == stop) <= most
    TripLoading(lp, "trip", day, vehicle, litres)
    if minimise(lp, -lpSum(extras.values()), _EFFORT, None, **_PLAINLY).objective is None:
        return dict.fromkeys(wanted, 0)
    return {key: round(extra.value()) for key, extra in extras.items()}


def _in_proportion(extras: Extras, wanted: Extras) -> Extras:
    """A meter can share a product's extra in any way, so each stop gets a like part of its own."""
    shared: Extras = {}
    for product in {product for _, product in wanted}:
        keys = [key for key in wanted if key[1] == product]
        total, sums = (
            sum(extras[key] for key in keys),
            [0, *accumulate(map(wanted.__getitem__, keys))],
        )
        marks = (total * each // sums[-1] for each in sums)
        shared |= {
            key: end - start for key, (start, end) in zip(keys, pairwise(marks), strict=True)
        }
    return shared


def _with(visits: Sequence[Visit], extras: Extras) -> list[Visit]:
    litres = [Counter(visit.litres) for visit in visits]
    for (stop, product), extra in extras.items():
        litres[stop][product] += extra
    pairs = zip(visits, litres, strict=True)
    return [replace(visit, litres=dict(sorted((+own).items()))) for visit, own in pairs]
