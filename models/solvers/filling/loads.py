"""The most that one trip can carry, with each spare compartment given to the best product."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import accumulate, pairwise
from typing import Any

from pulp import LpInteger, LpProblem, lpSum

from models.day import Day, Vehicle
from models.route import Drop
from models.rules.loading.load_plan import loading_of
from models.rules.loading.packer import lots_of, pack_trip
from models.rules.problem import Visit
from models.solvers.budget import Budget
from models.solvers.mip.highs import minimise
from models.solvers.mip.loading import TripLoading

# By stop and product.
Extras = dict[tuple[int, str], int]

# On so small a model, these take longer than the solve.
_PLAINLY: dict[str, Any] = {"presolve": "off", "mip_heuristic_run_feasibility_jump": False}


def fullest_load(
    day: Day,
    vehicle: Vehicle,
    visits: Sequence[Visit],
    wanted: Extras,
    most_extra: Mapping[int, int],
    budget: Budget,
) -> list[Visit]:
    """The visits with as much of what they want as fits. `most_extra` limits some stops' totals."""
    if not wanted:
        return list(visits)
    unlimited = {key: litres for key, litres in wanted.items() if key[0] not in most_extra}
    extras = _in_open_compartments(day, vehicle, visits, unlimited)
    if sum(extras.values()) < sum(wanted.values()) and not budget.is_spent:
        extras = _most(day, vehicle, visits, wanted, most_extra, budget) or extras
    if vehicle.metered:
        extras |= _in_proportion(day, visits, extras, unlimited)
    if budget.is_spent:
        return _with(visits, extras)
    return _without_new_slivers(day, vehicle, visits, extras)


def _most(
    day: Day,
    vehicle: Vehicle,
    visits: Sequence[Visit],
    wanted: Extras,
    most_extra: Mapping[int, int],
    budget: Budget,
) -> Extras | None:
    """Maximises the extra litres. A compartment is opened only for `min_drop_litres` or more."""
    lp, min_drop = LpProblem("filling"), day.min_drop_litres
    litres = {
        stop: {product: lpSum([least]) for product, least in visit.litres.items()}
        for stop, visit in enumerate(visits)
    }
    extras, gains = {}, []
    for at, ((stop, product), most) in enumerate(wanted.items()):
        least = visits[stop].litres.get(product, 0)
        extra = extras[stop, product] = lp.add_variable(f"E_{at}", 0, most, LpInteger)
        litres[stop][product] = lpSum([least, extra])
        if least < min_drop:
            reaches_minimum = lp.add_variable(f"R_{at}", cat="Binary")
            lp += extra >= (min_drop - least) * reaches_minimum
            if not least:
                lp += extra <= most * reaches_minimum
            # A drop that is made anyway is raised to the minimum first. A new one only breaks ties.
            gains.append(reaches_minimum * (min_drop if least else 0.25 / len(wanted)))
    for stop, most in most_extra.items():
        lp += lpSum(extra for (own, _), extra in extras.items() if own == stop) <= most
    loading = TripLoading(lp, "trip", day, vehicle, litres)
    opening_cost = max(0, min_drop - 0.5) * loading.compartments_used
    objective = opening_cost - lpSum([*extras.values(), *gains])
    # A budget of iterations sets a node limit, which gives the same answer on any machine.
    if minimise(lp, objective, replace(budget, iterations=1), None, **_PLAINLY).objective is None:
        return None
    return {key: round(extra.value()) for key, extra in extras.items()}


def _in_open_compartments(
    day: Day, vehicle: Vehicle, visits: Sequence[Visit], wanted: Extras
) -> Extras:
    """A quick top-up, in which each product keeps the compartments that it has."""
    orders, densities = [visit.litres for visit in visits], day.density_kg_per_litre
    lots, shares = lots_of(vehicle, orders), pack_trip(vehicle, orders).compartments
    spare_kg = (vehicle.max_payload_kg or math.inf) - sum(v.weight_kg(densities) for v in visits)
    extras = dict.fromkeys(wanted, 0)
    for (lot, litres), share in zip(lots.items(), shares, strict=True):
        rooms = accumulate(vehicle.compartments[index] for index in share)
        room = next(room for room in rooms if room >= litres) - litres
        for stop, order in enumerate(orders):
            key, density = (stop, lot.product), densities.get(lot.product, 1)
            if key in wanted and lot.product in order and lot.stop in (None, stop):
                extra = extras[key] = int(min(wanted[key], room, spare_kg / density))
                room, spare_kg = room - extra, spare_kg - extra * density
    return extras


def _in_proportion(day: Day, visits: Sequence[Visit], extras: Extras, wanted: Extras) -> Extras:
    """A meter can share a product's extra in any way, so each stop gets a like part of its own.

    What brings a drop up to the minimum stays with it, and no stop gets a new drop under it.
    """
    kept = {}
    for stop, product in wanted:
        least = visits[stop].litres.get(product, 0)
        if least or extras[stop, product] or not day.min_drop_litres:
            kept[stop, product] = min(extras[stop, product], max(0, day.min_drop_litres - least))
    shared: Extras = {}
    for product in {product for _, product in kept}:
        keys = [key for key in kept if key[1] == product]
        total = sum(extras[key] - kept[key] for key in keys)
        sums = [0, *accumulate(wanted[key] - kept[key] for key in keys)]
        marks = pairwise(total * each // (sums[-1] or 1) for each in sums)
        shared |= {k: kept[k] + end - start for k, (start, end) in zip(keys, marks, strict=True)}
    return shared


def _without_new_slivers(
    day: Day, vehicle: Vehicle, visits: Sequence[Visit], extras: Extras
) -> list[Visit]:
    """A very full truck may have no load plan free of slivers. Then its top-ups are cut back."""

    def slivers(stops: Sequence[Visit]) -> list[Drop]:
        loading = loading_of(vehicle, [stop.litres for stop in stops], day.min_drop_litres)
        drops = (drop for own in loading.drops_by_stop for drop in own) if loading else ()
        return [drop for drop in drops if drop.litres < day.min_drop_litres]

    step = 0
    while (left := slivers(filled := _with(visits, extras))) and len(left) > len(slivers(visits)):
        sliver = min(left, key=lambda drop: drop.litres)
        # The steps grow, so that there are few of them.
        step = max(sliver.litres, 2 * step)
        key = max(extras, key=lambda k: (k[1] == sliver.product and extras[k] > 0, extras[k]))
        extras = extras | {key: max(0, extras[key] - step)}
    return filled


def _with(visits: Sequence[Visit], extras: Extras) -> list[Visit]:
    litres = [Counter(visit.litres) for visit in visits]
    for (stop, product), extra in extras.items():
        litres[stop][product] += extra
    pairs = zip(visits, litres, strict=True)
    return [replace(visit, litres=dict(sorted((+own).items()))) for visit, own in pairs]
