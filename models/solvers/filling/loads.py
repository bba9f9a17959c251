"""The most that one trip can carry, with each spare compartment given to the best product."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

from pulp import LpInteger, LpProblem, lpSum

from models.day import Allocation, Day, Vehicle
from models.route import Drop
from models.rules.loading.load_plan import loading_of, sharing_of
from models.rules.loading.packer import lots_of
from models.rules.problem import Visit
from models.solvers.budget import Budget
from models.solvers.mip.highs import minimise
from models.solvers.mip.loading import TripLoading

# By stop and product.
Extras = dict[tuple[int, str], int]

# On so small a model, presolve and this heuristic take longer than the solve.
_HIGHS_OPTIONS: dict[str, Any] = {"presolve": "off", "mip_heuristic_run_feasibility_jump": False}


class Room(NamedTuple):
    """What limits a trip's extra litres beside its truck: some stops' totals, and allocations."""

    by_stop: Mapping[int, int]
    allocations: Sequence[Allocation]


def fullest_load(
    day: Day,
    vehicle: Vehicle,
    visits: Sequence[Visit],
    wanted: Extras,
    room: Room,
    budget: Budget,
) -> list[Visit]:
    """The visits with as much of what they want as fits."""
    if not wanted:
        return list(visits)
    unlimited = {key: litres for key, litres in wanted.items() if key[0] not in room.by_stop}
    extras = _cut_back(_in_open_compartments(day, vehicle, visits, unlimited), room.allocations)
    if sum(extras.values()) < sum(wanted.values()) and not budget.is_spent:
        extras = _most_extras(day, vehicle, visits, wanted, room, budget) or extras
    if vehicle.metered:
        extras |= _in_proportion(day, visits, extras, unlimited)
    if not budget.is_spent:
        extras = _without_new_slivers(day, vehicle, visits, extras)
    return with_extras(visits, extras)


def _most_extras(
    day: Day,
    vehicle: Vehicle,
    visits: Sequence[Visit],
    wanted: Extras,
    room: Room,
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
    for stop in room.by_stop.keys() & {stop for stop, _ in extras}:
        lp += (
            lpSum(extra for (own, _), extra in extras.items() if own == stop) <= room.by_stop[stop]
        )
    for left in room.allocations:
        if drawn := [extra for (_, product), extra in extras.items() if left.covers(product)]:
            lp += lpSum(drawn) <= left.litres
    loading = TripLoading(lp, "trip", day, vehicle, litres)
    opening_cost = max(0, min_drop - 0.5) * loading.compartments_used
    objective = opening_cost - lpSum([*extras.values(), *gains])
    # A budget of iterations sets a node limit, which gives the same answer on any machine.
    counted = replace(budget, iterations=1)
    if minimise(lp, objective, counted, None, **_HIGHS_OPTIONS).objective is None:
        return None
    return {key: round(extra.value()) for key, extra in extras.items()}


def _in_open_compartments(
    day: Day, vehicle: Vehicle, visits: Sequence[Visit], wanted: Extras
) -> Extras:
    """A quick top-up, in which each product keeps the compartments that it has."""
    orders, densities = [visit.litres for visit in visits], day.density_kg_per_litre
    lots = lots_of(vehicle, orders)
    spare_kg = (vehicle.max_payload_kg or math.inf) - sum(v.weight_kg(densities) for v in visits)
    extras = dict.fromkeys(wanted, 0)
    for lot, share in sharing_of(vehicle, lots, range(len(vehicle.compartments))).items():
        rooms = accumulate(vehicle.compartments[index] for index in share)
        room = next(room for room in rooms if room >= lots[lot]) - lots[lot]
        for stop, order in enumerate(orders):
            key, density = (stop, lot.product), densities.get(lot.product, 1)
            if key in wanted and lot.product in order and lot.stop in (None, stop):
                extra = extras[key] = int(min(wanted[key], room, spare_kg / density))
                room, spare_kg = room - extra, spare_kg - extra * density
    return extras


def _cut_back(extras: Extras, allocations: Sequence[Allocation]) -> Extras:
    """The earlier stops keep theirs."""
    for allocation in allocations:
        left = allocation.litres
        for key in (key for key in extras if allocation.covers(key[1])):
            extras = extras | {key: min(extras[key], left)}
            left -= extras[key]
    return extras


def _in_proportion(day: Day, visits: Sequence[Visit], extras: Extras, wanted: Extras) -> Extras:
    """Shares each product's extra litres among the stops, in proportion to what each wants.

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
) -> Extras:
    """A very full truck may have no load plan free of slivers. Then its top-ups are cut back."""

    def slivers(extras: Extras) -> list[Drop]:
        orders = [stop.litres for stop in with_extras(visits, extras)]
        loading = loading_of(vehicle, orders, day.min_drop_litres)
        drops = (drop for own in loading.drops_by_stop for drop in own) if loading else ()
        return [drop for drop in drops if drop.litres < day.min_drop_litres]

    step = 0
    while (left := slivers(extras)) and len(left) > len(slivers({})):
        sliver = min(left, key=lambda drop: drop.litres)
        # The steps grow, so that there are few of them.
        step = max(sliver.litres, 2 * step)
        key = max(extras, key=lambda k: (k[1] == sliver.product and extras[k] > 0, extras[k]))
        extras = extras | {key: max(0, extras[key] - step)}
    return extras


def with_extras(visits: Sequence[Visit], extras: Extras) -> list[Visit]:
    litres = [Counter(visit.litres) for visit in visits]
    for (stop, product), extra in extras.items():
        litres[stop][product] += extra
    pairs = zip(visits, litres, strict=True)
    return [replace(visit, litres=dict(sorted((+own).items()))) for visit, own in pairs]
