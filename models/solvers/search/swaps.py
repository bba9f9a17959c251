"""After a move, give each changed duty its cheapest kind of truck and its cheapest depots."""

import math

from models.jit import inlined, kernel
from models.rules.cost import standing_cost, wages
from models.rules.problem import TOLERANCE
from models.rules.timing.limits import excess_km
from models.solvers.search.instance import Instance, haul_cost
from models.solvers.search.loads import NO_VISIT, overload_litres
from models.solvers.search.move import Move, can_afford, penalised_cost
from models.solvers.search.purchases import purchase_saving
from models.solvers.search.shifts import last_truck_cost, next_truck_cost
from models.solvers.search.solution import Solution
from models.solvers.search.trucks import change_charges, change_depot, change_kind, may_enter_all

LEAST_GAIN = 1e-9
NO_PARTNER = -1


@kernel
def swap_vehicles(instance: Instance, solution: Solution, move: Move) -> None:
    """If no truck of the best kind is spare, two duties may exchange theirs."""
    for index in range(move.counts.touched):
        row = move.touched[index]
        if solution.trucks[row].trip_count:
            _swap_vehicle(instance, solution, move, row)


@inlined
def _swap_vehicle(instance: Instance, solution: Solution, move: Move, row: int) -> None:
    own = solution.trucks[row].kind
    best_gain, best_kind, best_partner = LEAST_GAIN, own, NO_PARTNER
    freed_cost = last_truck_cost(solution, instance.kinds[own])
    for kind in range(len(instance.kinds)):
        # An exchange leaves every shift with as many duties as it had.
        truck_cost = 0.0
        if solution.spare[kind] > 0:
            truck_cost = next_truck_cost(solution, instance.kinds[kind]) - freed_cost
        gain = _gain_as(instance, solution, move, row, kind, truck_cost, best_gain)
        if gain <= best_gain:
            continue
        if solution.spare[kind] > 0:
            best_gain, best_kind, best_partner = gain, kind, NO_PARTNER
            continue
        for other in range(solution.totals.row_count):
            if solution.trucks[other].kind == kind and solution.trucks[other].trip_count:
                both = gain + _gain_as(instance, solution, move, other, own, 0.0, best_gain - gain)
                if both > best_gain:
                    best_gain, best_kind, best_partner = both, kind, other
    if best_kind != own:
        change_kind(instance, solution, move, row, best_kind)
    if best_partner != NO_PARTNER:
        change_kind(instance, solution, move, best_partner, own)


@inlined
def _gain_as(
    instance: Instance,
    solution: Solution,
    move: Move,
    row: int,
    index: int,
    truck_cost: float,
    wanted: float,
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
    fleet_cost = standing_cost(kind.rates, 1, truck.trip_count) - standing_cost(
        old.rates, 1, truck.trip_count
    )
    fleet_cost += truck_cost
    running = 0.0
    for trip in solution.trips[row, : truck.trip_count]:
        running += haul_cost(instance, kind.rates, trip.depot, trip, trip.km)
    gain = truck.running_cost - running - terms.fleet_weight * fleet_cost
    gain += wages(old.rates, truck.duty_minutes) - wages(kind.rates, truck.duty_minutes)
    gain += truck.change_charges - change_charges(instance, solution, row, index)
    gain += truck.overload_penalty * truck.overload_litres
    for number in range(truck.trip_count):
        trip = solution.trips[row, number]
        limit = min(
            terms.max_overload_share * kind.capacity_litres,
            (gain - wanted) / truck.overload_penalty,
        )
        if limit < 0 or excess_km(kind, trip.km):
            return -math.inf
        stops = solution.stops[row]
        overload = overload_litres(instance, move.tester, kind, stops, trip, NO_VISIT, limit)
        if overload > limit:
            return -math.inf
        gain -= truck.overload_penalty * overload
    is_allowed = may_enter_all(instance, solution, row, index)
    is_affordable = solution.spare[index] <= 0 or can_afford(solution, terms, fleet_cost)
    return gain if is_allowed and is_affordable else -math.inf


@kernel
def swap_depots(instance: Instance, solution: Solution, move: Move) -> None:
    for index in range(move.counts.touched):
        row = move.touched[index]
        truck = solution.trucks[row]
        kind = instance.kinds[truck.kind]
        for number in range(truck.fixed_trips, truck.trip_count if kind.depot_count > 1 else 0):
            for depot in instance.loading_depots[truck.kind, : kind.depot_count]:
                _try_depot(instance, solution, move, row, number, depot)


@inlined
def _try_depot(
    instance: Instance, solution: Solution, move: Move, row: int, number: int, depot: int
) -> None:
    """Only a depot that saves running cost, premium or paid time at the gantry, is worth trying."""
    kind, km = instance.kinds[solution.trucks[row].kind], instance.km
    stops, trip = solution.stops[row], solution.trips[row, number]
    before = stops[trip.start - 1].node if number else kind.start
    own, first = trip.depot, stops[trip.start + 1].node
    saved_km = km[before, own] + km[own, first] - km[before, depot] - km[depot, first]
    saved_minutes = instance.jobs[own].minutes - instance.jobs[depot].minutes
    saving = haul_cost(instance, kind.rates, own, trip, saved_km) + wages(kind.rates, saved_minutes)
    saving -= haul_cost(instance, kind.rates, depot, trip, 0.0)
    if instance.facts.has_purchases:
        saving += purchase_saving(instance, solution, move, row, trip, depot)
    if saving <= TOLERANCE or trip.products & instance.jobs[depot].barred_products:
        return
    cost = penalised_cost(solution, move.terms)
    is_legal = change_depot(instance, solution, move, row, trip.start, depot)
    if not is_legal or penalised_cost(solution, move.terms) > cost:
        change_depot(instance, solution, move, row, trip.start, own)
