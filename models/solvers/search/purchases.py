"""Where a load is bought: its premium there, and the allocations that it draws on.

No solution ever exceeds an allocation. A move is also charged a toll for each litre that it draws,
so that giving up cheap litres here pays before they are taken up elsewhere.
"""

import math

from models.jit import inlined, kernel
from models.solvers.records import Records
from models.solvers.search.instance import Instance
from models.solvers.search.move import Move
from models.solvers.search.solution import ELSEWHERE, Solution, Stop, TripRecord


@kernel
def add_purchases(instance: Instance, solution: Solution, row: int, sign: int) -> None:
    """Add a truck's premiums, tolls and litres to the totals. A sign of -1 takes them out."""
    stops, totals = solution.stops[row], solution.totals
    for trip in solution.trips[row, : solution.trucks[row].trip_count]:
        totals.fleet_cost += sign * _premium(instance, stops, trip.start, trip.end, trip.depot)
        for index, allocation in enumerate(instance.allocations):
            if allocation.depot == trip.depot:
                litres = sign * _drawn(instance, stops, trip.start, trip.end, index)
                solution.litres_left[index] -= litres
                totals.tolls += allocation.toll * litres


@kernel
def quote_depots(instance: Instance, solution: Solution, move: Move, visit: int) -> bool:
    """Set what the trip prefix and the visit cost at each depot. Tell whether any can load them."""
    stops, end, costs = move.prefix_stops, move.trip_prefix.end + 1, move.depot_costs
    stops[end - 1].node, least = visit, math.inf
    products = move.trip_prefix.products | instance.visits[visit].products
    for depot in range(len(instance.visits), len(costs)):
        costs[depot] = math.inf
        if not products & instance.jobs[depot].barred_products and _is_allowed(
            instance, solution, stops, 0, end, depot
        ):
            costs[depot] = _purchase_cost(instance, move, stops, 0, end, depot)
            least = min(least, costs[depot])
    for depot in range(len(instance.visits), len(costs)):
        costs[depot] -= least
    move.place.least_purchase_cost = least
    return least < math.inf


@kernel
def purchase_saving(
    instance: Instance, solution: Solution, move: Move, row: int, trip: TripRecord, depot: int
) -> float:
    """What a trip's load costs less at another depot. Minus infinity if it is not allowed there."""
    stops, start, end = solution.stops[row], trip.start, trip.end
    if depot == trip.depot or not _is_allowed(instance, solution, stops, start, end, depot):
        return -math.inf
    here = _purchase_cost(instance, move, stops, start, end, trip.depot)
    return here - _purchase_cost(instance, move, stops, start, end, depot)


@kernel
def least_purchases(
    instance: Instance, solution: Solution, move: Move, first: int, end: int
) -> float:
    """What these of the removed visits will add wherever they load, unless they may be skipped."""
    total = 0.0
    for visit in move.removed[first:end]:
        own, least = instance.visits[visit], math.inf
        if own.is_optional or solution.truck_of[visit] == ELSEWHERE:
            continue
        move.prefix_stops[1].node = visit
        for depot in range(len(instance.visits), len(instance.jobs)):
            if not own.products & instance.jobs[depot].barred_products:
                least = min(least, _purchase_cost(instance, move, move.prefix_stops, 0, 2, depot))
        total += least if least < math.inf else 0.0
    return total


@inlined
def _purchase_cost(
    instance: Instance, move: Move, stops: Records[Stop], start: int, end: int, depot: int
) -> float:
    """Of the visits between two positions, as the round's terms weigh it."""
    cost = move.terms.fleet_weight * _premium(instance, stops, start, end, depot)
    for index, allocation in enumerate(instance.allocations):
        if allocation.depot == depot:
            cost += allocation.toll * _drawn(instance, stops, start, end, index)
    return cost


@inlined
def _is_allowed(
    instance: Instance, solution: Solution, stops: Records[Stop], start: int, end: int, depot: int
) -> bool:
    for index, allocation in enumerate(instance.allocations):
        left = solution.litres_left[index]
        if allocation.depot == depot and _drawn(instance, stops, start, end, index) > left:
            return False
    return True


@inlined
def _premium(instance: Instance, stops: Records[Stop], start: int, end: int, depot: int) -> float:
    premium = 0.0
    for position in range(start + 1, end):
        premium += instance.premiums[stops[position].node, depot - len(instance.visits)]
    return premium


@inlined
def _drawn(instance: Instance, stops: Records[Stop], start: int, end: int, allocation: int) -> int:
    litres = 0
    for position in range(start + 1, end):
        litres += instance.draws[stops[position].node, allocation]
    return litres
