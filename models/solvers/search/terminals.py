"""Move each changed trip's loading to the depot that costs least."""

from models.jit import inlined, kernel
from models.rules.cost import (
    wages,
)
from models.rules.problem import TOLERANCE
from models.solvers.search.instance import Instance, haul_cost
from models.solvers.search.move import Move, priced_cost
from models.solvers.search.solution import Solution
from models.solvers.search.trucks import change_depot


@kernel
def choose_depots(instance: Instance, solution: Solution, move: Move) -> None:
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
    """Only a depot that saves running cost, or paid time at the gantry, is worth trying."""
    kind, km = instance.kinds[solution.trucks[row].kind], instance.km
    stops, trip = solution.stops[row], solution.trips[row, number]
    before = stops[trip.start - 1].node if number else kind.start
    own, first = trip.depot, stops[trip.start + 1].node
    saved_km = km[before, own] + km[own, first] - km[before, depot] - km[depot, first]
    saved_minutes = instance.jobs[own].minutes - instance.jobs[depot].minutes
    saving = haul_cost(instance, kind, own, trip, saved_km) + wages(kind, saved_minutes)
    saving -= haul_cost(instance, kind, depot, trip, 0.0)
    if saving <= TOLERANCE or trip.products & instance.jobs[depot].barred_products:
        return
    cost = priced_cost(solution, move.terms)
    is_legal = change_depot(instance, solution, move, row, trip.start, depot)
    if not is_legal or priced_cost(solution, move.terms) > cost:
        change_depot(instance, solution, move, row, trip.start, own)
