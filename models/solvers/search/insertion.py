"""The cheapest place for one visit: on a trip, on a larger truck, on a new trip or a new truck.

Each `_try` function writes to `move.place` when it finds a cheaper place than the one there.
A visit behind a trip prefix can only end a new trip.
Loads are tested late and breaks last, since most places lose on cost first.
"""

import math
from typing import NamedTuple

import numpy as np

from models.jit import inlined
from models.rules.cost import standing_cost, wages
from models.rules.problem import TOLERANCE
from models.rules.timing.limits import excess_km
from models.solvers.records import Records
from models.solvers.search.instance import Instance, KindRecord, haul_cost
from models.solvers.search.loads import overload_litres
from models.solvers.search.move import NEW_TRUCK, NO_DEPOT, Move, can_afford
from models.solvers.search.shifts import last_truck_cost, next_truck_cost
from models.solvers.search.solution import (
    Solution,
    Stop,
    TripRecord,
    TruckRecord,
    late_cost,
    may_change_stops,
    trip_start,
)
from models.solvers.search.time_filters import extended, head_at, joined
from models.solvers.search.trucks import change_charge, change_charges, may_enter_all, schedule_with


class Times(NamedTuple):
    """A truck's lateness with the visit, and the minutes by which its duty grows."""

    late_minutes: float
    added_minutes: float


@inlined
def find_place(
    instance: Instance, solution: Solution, move: Move, visit: int, most_cost: float
) -> bool:
    """Look on the trucks that this move changed or that pass nearby, then further afield."""
    move.place.cost = most_cost
    move.counts.placement += 1
    nearby = min(move.insertion.nearby_visits, instance.neighbours.shape[1])
    touched = move.counts.touched
    for index in range(touched + nearby + solution.totals.row_count):
        if index < touched:
            row = move.touched[index]
        elif index < touched + nearby:
            row = solution.truck_of[instance.neighbours[visit, index - touched]]
        else:
            row = index - touched - nearby
            if row == 0 and not _looks_further(instance, move, visit):
                break
        if row >= 0 and move.tried_for_placement[row] != move.counts.placement:
            move.tried_for_placement[row] = move.counts.placement
            _try_truck(instance, solution, move, visit, row)
    for kind in range(len(instance.kinds)):
        try_new_truck(instance, solution, move, visit, kind)
    return move.place.cost < most_cost


@inlined
def _looks_further(instance: Instance, move: Move, visit: int) -> bool:
    way_cost = instance.kinds[0].rates.per_km * instance.visits[visit].depot_km
    return move.place.cost > move.insertion.good_place_share * way_cost


@inlined
def _try_truck(instance: Instance, solution: Solution, move: Move, visit: int, row: int) -> None:
    truck = solution.trucks[row]
    if truck.trip_count == 0:
        return
    kind = instance.kinds[truck.kind]
    may_change = move.is_touched[row] and truck.trip_count == 1 and not kind.is_alone_in_group
    may_change &= not truck.fixed_trips
    if move.trip_prefix.end == 1 and (instance.admits[visit, truck.kind] or may_change):
        for index in range(truck.trip_count):
            if may_change_stops(truck, index):
                trip = solution.trips[row, index]
                _try_trip(instance, solution, move, visit, row, trip, may_change)
    if truck.trip_count < kind.max_trips and instance.admits[visit, truck.kind]:
        _try_new_trip(instance, solution, move, visit, row, truck.kind)


@inlined
def _try_trip(
    instance: Instance,
    solution: Solution,
    move: Move,
    visit: int,
    row: int,
    trip: TripRecord,
    may_change: bool,
) -> None:
    truck = solution.trucks[row]
    own, kind = truck.kind, instance.kinds[truck.kind]
    depot_cost = move.depot_costs[trip.depot]
    if depot_cost > 0 and depot_cost >= move.place.cost:
        return
    overflow = trip.litres + instance.visits[visit].litres - kind.capacity_litres
    if not may_change and overflow > _max_overload_litres(move, kind, truck, trip, 0.0):
        return
    # Where breaks come in, the shortest detour need not be legal or the cheapest.
    for first in range(trip.start, trip.end if kind.needs_clock else trip.start + 1):
        end = first + 1 if kind.needs_clock else trip.end
        position, detour_km, times = _cheapest_detour(
            instance, move, kind, truck, solution.stops[row], first, end, visit, depot_cost
        )
        extra_cost = depot_cost + _late_cost(move, truck, times.late_minutes, truck.late_minutes)
        minutes = times.added_minutes
        for step in range((len(instance.kinds) if may_change else 1) if position >= 0 else 0):
            index = (own + step) % len(instance.kinds) if step else own
            cost = _cost_as(
                instance, solution, move, visit, row, trip, index, detour_km, minutes, extra_cost
            )
            if cost < move.place.cost:
                _offer(instance, solution, move, visit, cost, times, row, position, index, NO_DEPOT)
            least = haul_cost(instance, kind.rates, trip.depot, instance.visits[visit], detour_km)
            least += wages(kind.rates, minutes)
            if index == own and cost <= least + extra_cost + TOLERANCE:
                break


@inlined
def _cost_as(
    instance: Instance,
    solution: Solution,
    move: Move,
    visit: int,
    row: int,
    trip: TripRecord,
    index: int,
    detour_km: float,
    added_minutes: float,
    extra_cost: float,
) -> float:
    """What the visit adds to a trip's cost if a truck of that kind makes the trip.

    `extra_cost` is for its depot and for lateness, which are the same on any kind.
    """
    truck = solution.trucks[row]
    own, km = truck.kind, trip.km + detour_km
    old, kind = instance.kinds[own], instance.kinds[index]
    if excess_km(kind, km) or not instance.admits[visit, index]:
        return math.inf
    fleet_cost = standing_cost(kind.rates, 1, 1) - standing_cost(old.rates, 1, 1)
    if index != own:
        fleet_cost += next_truck_cost(solution, kind) - last_truck_cost(solution, old)
    if index != own and not (
        solution.spare[index] > 0
        and kind.timetable_group == old.timetable_group
        and can_afford(solution, move.terms, fleet_cost)
        and may_enter_all(instance, solution, row, index)
    ):
        return math.inf
    cost = move.terms.fleet_weight * fleet_cost
    cost += haul_cost(instance, kind.rates, trip.depot, trip, km)
    cost += haul_cost(instance, kind.rates, trip.depot, instance.visits[visit], 0.0)
    cost -= haul_cost(instance, old.rates, trip.depot, trip, trip.km)
    cost += extra_cost + wages(kind.rates, added_minutes) + change_charge(instance, visit, index)
    if index != own:
        cost += change_charges(instance, solution, row, index) - truck.change_charges
        cost += wages(kind.rates, truck.duty_minutes) - wages(old.rates, truck.duty_minutes)
    return _with_overload(instance, move, kind, truck, solution.stops[row], trip, visit, cost)


@inlined
def _cheapest_detour(
    instance: Instance,
    move: Move,
    kind: KindRecord,
    truck: TruckRecord,
    stops: Records[Stop],
    first: int,
    end: int,
    visit: int,
    depot_cost: float,
) -> tuple[int, float, Times]:
    """The position, the km added and the times, if that can beat the best place so far.

    Now and then a place is overlooked.
    """
    km_to, km_from = instance.km_to[visit], instance.km[visit]
    best, best_cost = (-1, math.inf, Times(0.0, 0.0)), move.place.cost - depot_cost
    for position in range(first, end):
        before, after = stops[position], stops[position + 1]
        km = km_to[before.node] + km_from[after.node] - before.next_km
        if kind.rates.per_km * km < best_cost:
            times = _times_between(
                instance, move, kind, before, NO_DEPOT, visit, after, truck.duty_minutes
            )
            cost = kind.rates.per_km * km + _time_cost(move, kind, truck, times, truck.late_minutes)
            if cost < best_cost and np.random.random() > move.insertion.blink_probability:
                best, best_cost = (position + 1, km, times), cost
    return best


@inlined
def _times_between(
    instance: Instance,
    move: Move,
    kind: KindRecord,
    before: Stop,
    depot: int,
    visit: int,
    after: Stop,
    duty_minutes: float,
) -> Times:
    """The visit follows `depot` and the trip prefix, unless that is NO_DEPOT."""
    if not instance.facts.is_timed:
        return Times(0.0, 0.0)
    head = head_at(before)
    for at in range(0 if depot == NO_DEPOT else move.trip_prefix.end):
        head = extended(instance, kind, head, move.prefix_stops[at].node if at else depot)
    late, minutes = joined(instance, kind, extended(instance, kind, head, visit), after)
    return Times(late, max(0.0, minutes - duty_minutes))


@inlined
def _time_cost(
    move: Move, kind: KindRecord, truck: TruckRecord, times: Times, was_late: float
) -> float:
    late_penalty = _late_cost(move, truck, times.late_minutes, was_late)
    return late_penalty + wages(kind.rates, times.added_minutes)


@inlined
def _late_cost(move: Move, truck: TruckRecord, late: float, was_late: float) -> float:
    if late > move.terms.max_late_minutes:
        return math.inf
    return late_cost(truck, max(late, was_late)) - late_cost(truck, was_late)


@inlined
def try_new_truck(
    instance: Instance, solution: Solution, move: Move, visit: int, kind: int
) -> None:
    if solution.spare[kind] > 0 and instance.admits[visit, kind]:
        _try_new_trip(instance, solution, move, visit, NEW_TRUCK, kind)


@inlined
def _try_new_trip(
    instance: Instance, solution: Solution, move: Move, visit: int, row: int, index: int
) -> None:
    """A trip for the prefix and the visit, anywhere in a row's day or on a NEW_TRUCK."""
    kind, km, ends = instance.kinds[index], instance.km, move.duty_ends[index]
    prefix = move.trip_prefix
    km_to = instance.km_to[move.prefix_stops[1].node if prefix.end > 1 else visit]
    km_from, products = km[visit], instance.visits[visit].products | prefix.products
    fleet_cost = standing_cost(kind.rates, 1 if row == NEW_TRUCK else 0, 1)
    if row == NEW_TRUCK:
        fleet_cost += next_truck_cost(solution, kind)
    entry_cost = move.terms.fleet_weight * fleet_cost + _entry_charge(instance, move, visit, index)
    least_km = km_to[kind.home] + km_from[kind.home] if kind.loads_only_at_home else 0
    is_too_dear = entry_cost + kind.rates.per_km * (prefix.km + least_km) >= move.place.cost
    if is_too_dear or not can_afford(solution, move.terms, fleet_cost):
        return
    truck, stops, is_out = solution.trucks[row], solution.stops[row], row != NEW_TRUCK
    first, last = (truck.fixed_trips, truck.trip_count) if is_out else (0, 0)
    for number in range(last, first - 1, -1):
        position = trip_start(solution, row, number)
        before = stops[position - 1] if number else ends[0]
        after = stops[position] if last else ends[1]
        is_bound = kind.is_bound_for_start and number == 0
        for depot in instance.loading_depots[index, : kind.depot_count]:
            trip_km = km_to[depot] + prefix.km + km_from[after.node]
            rerouted_km = km[before.node, depot] - km[before.node, after.node] * (last > 0)
            added_km = trip_km + rerouted_km
            cost = entry_cost + haul_cost(instance, kind.rates, depot, prefix, added_km)
            cost += haul_cost(instance, kind.rates, depot, instance.visits[visit], 0.0)
            cost += move.depot_costs[depot]
            if cost >= move.place.cost or products & instance.jobs[depot].barred_products:
                continue
            if number:
                longest_km = max(trip_km, solution.trips[row, number - 1].km + rerouted_km)
            else:
                longest_km = trip_km + km[kind.start, depot]
            if excess_km(kind, longest_km) or (is_bound and depot != kind.start):
                continue
            times = _times_between(
                instance, move, kind, before, depot, visit, after, truck.duty_minutes * is_out
            )
            cost += _time_cost(move, kind, truck, times, truck.late_minutes * is_out)
            if cost < move.place.cost:
                cost = _with_overload(
                    instance, move, kind, truck, move.prefix_stops, prefix, visit, cost
                )
                if cost < move.place.cost:
                    _offer(
                        instance, solution, move, visit, cost, times, row, position, index, depot
                    )


@inlined
def _entry_charge(instance: Instance, move: Move, visit: int, kind: int) -> float:
    """What a replan charges for the prefix and the visit on that kind. Infinity if barred."""
    charge = change_charge(instance, visit, kind)
    for at in range(1, move.trip_prefix.end):
        node = move.prefix_stops[at].node
        charge += change_charge(instance, node, kind) if instance.admits[node, kind] else math.inf
    return charge


@inlined
def _with_overload(
    instance: Instance,
    move: Move,
    kind: KindRecord,
    truck: TruckRecord,
    stops: Records[Stop],
    trip: TripRecord,
    visit: int,
    cost: float,
) -> float:
    """`cost` plus the penalty for any more overload, or infinity if the best place is cheaper."""
    limit = _max_overload_litres(move, kind, truck, trip, cost)
    if limit < 0:
        return math.inf
    overload = overload_litres(instance, move.tester, kind, stops, trip, visit, limit)
    if overload > limit:
        return math.inf
    return cost + truck.overload_penalty * (overload - trip.overload_litres)


@inlined
def _max_overload_litres(
    move: Move, kind: KindRecord, truck: TruckRecord, trip: TripRecord, cost: float
) -> float:
    affordable = trip.overload_litres + (move.place.cost - cost) / truck.overload_penalty
    return min(affordable, move.terms.max_overload_share * kind.capacity_litres)


@inlined
def _offer(
    instance: Instance,
    solution: Solution,
    move: Move,
    visit: int,
    cost: float,
    times: Times,
    row: int,
    position: int,
    index: int,
    depot: int,
) -> None:
    """Take a place that has passed the quick tests, if it is the best by the clock too."""
    place, kind, (late, minutes) = move.place, instance.kinds[index], times
    if kind.needs_clock:
        truck, terms, is_out = solution.trucks[row], move.terms, row != NEW_TRUCK
        was_late = truck.late_minutes * is_out
        cost -= _time_cost(move, kind, truck, times, was_late)
        most = min(terms.max_late_minutes, was_late + (place.cost - cost) / truck.late_penalty)
        minutes, late = schedule_with(
            instance, solution, move, kind, row, position, depot, visit, late, most
        )
        if late > most:
            return
        exact = Times(late, minutes - truck.duty_minutes * is_out)
        cost += _time_cost(move, kind, truck, exact, was_late)
    if cost < place.cost:
        place.cost, place.row, place.position, place.kind = cost, row, position, index
        place.depot, place.duty_minutes, place.late_minutes = depot, minutes, late
