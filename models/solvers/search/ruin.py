"""Ruin: remove strings of consecutive visits from trips that run near one another, or whole trips.

After Christiaens and Vanden Berghe (2020), "Slack induction by string removals".
"""

import numpy as np

from models.jit import Record, inlined, kernel
from models.solvers.search.instance import Instance
from models.solvers.search.move import Move, queue_for_insertion, random_below, touch
from models.solvers.search.recut import recut
from models.solvers.search.skipping import reconsider_skipped
from models.solvers.search.solution import WAITING, Solution, may_change_stops, trip_start
from models.solvers.search.trucks import close_gaps

LONGEST_STRING = 10
SPLIT_STRING_CHANCE = 0.5
LONGER_GAP_CHANCE = 0.9
# Emptying a truck can save its cost, and emptying a distant one frees it for other work.
WHOLE_TRUCK_CHANCE = 0.02
FAR_TRUCK_CHANCE = 0.02
# A trade lifts whole trips, which go back whole.
MOST_OTHER_TRIPS = 3
TRADING_NEIGHBOURS = 60
WHOLE_DUTY_CHANCE = 0.1
OTHER_TRUCK_CHANCE = 0.7
SAME_TRUCK_CHANCE = 0.3
REVERSAL_CHANCE = 0.2


@kernel
def ruin(instance: Instance, solution: Solution, move: Move, seed: int, trip_length: float) -> bool:
    """Tell whether what is left is legal. `trip_length` is a trip's mean number of visits."""
    is_served = solution.truck_of[seed] >= 0 and not move.counts.retried
    move.counts.is_trade = is_served and np.random.random() < move.terms.trade_chance
    if move.counts.is_trade:
        _lift_trips(instance, solution, move, seed)
    else:
        _remove_strings(instance, solution, move, seed, min(LONGEST_STRING, trip_length))
        if not move.counts.retried:
            recut(instance, solution, move, seed)
        if instance.facts.has_optional_visits:
            reconsider_skipped(instance, solution, move, seed)
    for index in range(move.counts.touched):
        row = move.touched[index]
        # Without the triangle inequality, a trip can grow longer or later by losing a stop.
        is_emptied = False
        while not close_gaps(instance, solution, move, row):
            if is_emptied:
                return False
            _remove_truck(solution, move, row)
            is_emptied = True
    return True


@inlined
def _remove_strings(
    instance: Instance, solution: Solution, move: Move, seed: int, longest: float
) -> None:
    strings = 1 + int(np.random.random() * (4 * move.terms.mean_removed / (1 + longest) - 1))
    if solution.truck_of[seed] >= 0 and np.random.random() < WHOLE_TRUCK_CHANCE:
        _remove_truck(solution, move, solution.truck_of[seed])
    if np.random.random() < FAR_TRUCK_CHANCE:
        _remove_truck(solution, move, random_below(solution.totals.row_count))
    for visit in instance.neighbours[seed]:
        if solution.truck_of[visit] >= 0:
            strings -= _remove_string(solution, move, visit, longest)
        if strings == 0:
            break


@inlined
def _lift_trips(instance: Instance, solution: Solution, move: Move, seed: int) -> None:
    """The seed's trip or its truck's, and a few trips of trucks that pass nearby."""
    row = solution.truck_of[seed]
    is_whole = np.random.random() < WHOLE_DUTY_CHANCE
    _lift_trip(solution, move, row, _place_of(solution, seed)[1])
    for number in range(solution.trucks[row].trip_count if is_whole else 0):
        _lift_trip(solution, move, row, number)
    if np.random.random() < OTHER_TRUCK_CHANCE:
        # The first trip is to be placed next, and not where it came from.
        move.tried_for_placement[row] = move.counts.placement + 1
    for _ in range(1 + random_below(MOST_OTHER_TRIPS)):
        if np.random.random() > SAME_TRUCK_CHANCE:
            nearby = instance.neighbours[seed]
            row = solution.truck_of[nearby[random_below(min(len(nearby), TRADING_NEIGHBOURS))]]
        if row >= 0:
            _lift_trip(solution, move, row, random_below(solution.trucks[row].trip_count))


@kernel
def _lift_trip(solution: Solution, move: Move, row: int, number: int) -> None:
    trip, stops, first = solution.trips[row, number], solution.stops[row], move.counts.removed
    if number >= solution.trucks[row].fixed_trips and not _has_gap(solution, stops, trip):
        touch(move, row)
        size, is_reversed = trip.end - trip.start - 1, np.random.random() < REVERSAL_CHANCE
        for at in range(1, size + 1):
            position = trip.end - at if is_reversed else trip.start + at
            _remove_visit(solution, move, stops[position].node)
        move.sizes[first] = size


@inlined
def _place_of(solution: Solution, visit: int) -> tuple[int, int]:
    """A served visit's position in its row, and the number of its trip."""
    row, position, number = solution.truck_of[visit], 1, 0
    while solution.stops[row, position].node != visit:
        position += 1
    while solution.trips[row, number].end < position:
        number += 1
    return position, number


@inlined
def _remove_string(solution: Solution, move: Move, visit: int, longest: float) -> bool:
    """Remove a string around a visit, unless its trip is fixed or has lost one already."""
    row = solution.truck_of[visit]
    stops = solution.stops[row]
    position, index = _place_of(solution, visit)
    trip = solution.trips[row, index]
    truck, size = solution.trucks[row], trip.end - trip.start - 1
    # A trip that must go before a locked one keeps a visit.
    most = size - (index < truck.fixed_trips) if may_change_stops(truck, index) else 0
    if most == 0 or (move.is_touched[row] and _has_gap(solution, stops, trip)):
        return False

    length = min(most, 1 + int(np.random.random() * min(size, longest)))
    spared = _spared_count(size, length)
    lowest = max(trip.start + 1, position - length - spared + 1)
    highest = min(position, trip.end - length - spared)
    first = lowest + random_below(highest - lowest + 1)
    first_spared = first + 1 + random_below(length - 1)
    touch(move, row)
    for position in range(first, first + length + spared):
        if not first_spared <= position < first_spared + spared:
            _remove_visit(solution, move, stops[position].node)
    return True


@inlined
def _spared_count(size: int, length: int) -> int:
    """How many visits in the middle of a string stay where they are."""
    if length in (1, size) or np.random.random() > SPLIT_STRING_CHANCE:
        return 0
    spared = 1
    while length + spared < size and np.random.random() < LONGER_GAP_CHANCE:
        spared += 1
    return spared


@inlined
def _has_gap(solution: Solution, stops: np.ndarray, trip: Record) -> bool:
    for position in range(trip.start + 1, trip.end):
        if solution.truck_of[stops[position].node] < 0:
            return True
    return False


@inlined
def _remove_truck(solution: Solution, move: Move, row: int) -> None:
    touch(move, row)
    truck = solution.trucks[row]
    for position in range(trip_start(solution, row, truck.fixed_trips), truck.stop_count):
        node = solution.stops[row, position].node
        if node < len(solution.truck_of) and solution.truck_of[node] == row:
            _remove_visit(solution, move, node)


@inlined
def _remove_visit(solution: Solution, move: Move, visit: int) -> None:
    solution.truck_of[visit] = WAITING
    queue_for_insertion(move, visit)
