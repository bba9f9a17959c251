"""Tail exchange (2-opt*): two trucks whose last trips have lost a string swap what follows it.

Putting visits back one by one seldom moves a long tail, since its first visits alone are a detour.
"""

from models.jit import inlined, kernel
from models.solvers.search.instance import Instance
from models.solvers.search.move import Move
from models.solvers.search.solution import Solution
from models.solvers.search.trucks import UNKNOWN, add_to_totals, may_enter_all, refresh

NO_TAIL = -1


@inlined
def tail_length(solution: Solution, row: int) -> int:
    """The visits after the last gap of a row's last trip, if it has one and can be changed."""
    truck, stops = solution.trucks[row], solution.stops[row]
    if truck.trip_count > truck.fixed_trips:
        trip = solution.trips[row, truck.trip_count - 1]
        is_kept, length = False, NO_TAIL
        for position in range(trip.start + 1, trip.end):
            if solution.truck_of[stops[position].node] < 0:
                length = trip.end - 1 - position
            else:
                is_kept = True
        return length if is_kept else NO_TAIL
    return NO_TAIL


@kernel
def exchange_tails(
    instance: Instance, solution: Solution, move: Move, length: int, other_length: int
) -> bool:
    """Of the first two rows that the move touched. Tell whether its terms allow the result."""
    row, other = move.touched[0], move.touched[1]
    one, two = solution.trucks[row], solution.trucks[other]
    cut, other_cut = one.stop_count - 1 - length, two.stop_count - 1 - other_length
    if not (
        _can_take(instance, solution, row, cut, other_length)
        and _can_take(instance, solution, other, other_cut, length)
    ):
        return True
    add_to_totals(instance, solution, row, -1)
    add_to_totals(instance, solution, other, -1)
    stops, others = solution.stops[row], solution.stops[other]
    for at in range(max(length, other_length)):
        own, new = stops[cut + at].node, others[other_cut + at].node
        stops[cut + at].node, others[other_cut + at].node = new, own
    return _closed(instance, solution, move, row, cut + other_length) and _closed(
        instance, solution, move, other, other_cut + length
    )


@inlined
def _can_take(instance: Instance, solution: Solution, row: int, cut: int, length: int) -> bool:
    """Whether the last trip keeps a visit, and the row has room."""
    keeps_one = length > 0 or solution.stops[row, cut - 1].node < len(instance.visits)
    return keeps_one and cut + length < len(solution.stops[row])


@inlined
def _closed(instance: Instance, solution: Solution, move: Move, row: int, home: int) -> bool:
    truck, kind = solution.trucks[row], instance.kinds[solution.trucks[row].kind]
    solution.stops[row, home].node, truck.stop_count = kind.home, home + 1
    if not (
        may_enter_all(instance, solution, row, truck.kind)
        and refresh(instance, solution, move, row, UNKNOWN)
    ):
        return False
    trip = solution.trips[row, truck.trip_count - 1]
    is_loadable = trip.overload_litres <= move.terms.max_overload_share * kind.capacity_litres
    is_allowed = True
    for litres in solution.litres_left:
        is_allowed &= litres >= 0
    return is_loadable and is_allowed and not trip.products & trip.barred_products
