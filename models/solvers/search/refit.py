"""Give each changed duty the kind of truck that suits it best, by a swap if none is spare."""

import math

from models.jit import inlined, kernel
from models.rules.cost import (
    standing_cost,
    wages,
)
from models.rules.timing.limits import excess_km
from models.solvers.search.instance import Instance, haul_cost
from models.solvers.search.loads import NOBODY, overload_litres
from models.solvers.search.move import Move, can_afford, most_overload_litres
from models.solvers.search.solution import Solution
from models.solvers.search.trucks import change_kind, may_enter_all, move_cost

LEAST_GAIN = 1e-9


@kernel
def refit(instance: Instance, solution: Solution, move: Move) -> None:
    for index in range(move.counts.touched):
        row = move.touched[index]
        if solution.trucks[row].trip_count:
            _refit_truck(instance, solution, move, row)


@inlined
def _refit_truck(instance: Instance, solution: Solution, move: Move, row: int) -> None:
    own = solution.trucks[row].kind
    best_gain, best_kind, best_partner = LEAST_GAIN, own, NOBODY
    for kind in range(len(instance.kinds)):
        gain = _gain_as(instance, solution, move, row, kind, best_gain)
        if gain <= best_gain:
            continue
        if solution.spare[kind] > 0:
            best_gain, best_kind, best_partner = gain, kind, NOBODY
            continue
        for other in range(solution.totals.row_count):
            if solution.trucks[other].kind == kind and solution.trucks[other].trip_count:
                both = gain + _gain_as(instance, solution, move, other, own, best_gain - gain)
                if both > best_gain:
                    best_gain, best_kind, best_partner = both, kind, other
    if best_kind != own:
        change_kind(instance, solution, move, row, best_kind)
    if best_partner != NOBODY:
        change_kind(instance, solution, move, best_partner, own)


@inlined
def _gain_as(
    instance: Instance, solution: Solution, move: Move, row: int, index: int, wanted: float
) -> float:
    """What a duty saves on another kind of truck, if that can be more than `wanted`."""
    truck, terms = solution.trucks[row], move.terms
    old, kind = instance.kinds[truck.kind], instance.kinds[index]
    is_other = (
        index != truck.kind
        and kind.timetable_group == old.timetable_group
        and not truck.fixed_trips
    )
    if not is_other or truck.trip_count > kind.max_trips:
        return -math.inf
    fleet_cost = standing_cost(kind, 1, truck.trip_count) - standing_cost(old, 1, truck.trip_count)
    running = 0.0
    for trip in solution.trips[row, : truck.trip_count]:
        running += haul_cost(instance, kind, trip.depot, trip, trip.km)
    gain = truck.running_cost - running - terms.fleet_weight * fleet_cost
    gain += wages(old, truck.duty_minutes) - wages(kind, truck.duty_minutes)
    gain += truck.move_cost - move_cost(instance, solution, row, index)
    gain += truck.overload_price * truck.overload_litres
    for number in range(truck.trip_count):
        trip = solution.trips[row, number]
        limit = min(most_overload_litres(terms, kind), (gain - wanted) / truck.overload_price)
        if limit < 0 or excess_km(kind, trip.km):
            return -math.inf
        stops = solution.stops[row]
        overload = overload_litres(instance, move.tester, kind, stops, trip, NOBODY, limit)
        if overload > limit:
            return -math.inf
        gain -= truck.overload_price * overload
    is_allowed = may_enter_all(instance, solution, row, index)
    is_affordable = solution.spare[index] <= 0 or can_afford(solution, terms, fleet_cost)
    return gain if is_allowed and is_affordable else -math.inf
