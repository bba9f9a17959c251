"""Ruin: remove strings of consecutive visits from trips that run near one another, or whole trips.

After Christiaens and Vanden Berghe (2020), "Slack induction by string removals".
"""

import numpy as np

from models.jit import inlined, kernel
from models.solvers.records import Records
from models.solvers.search.instance import Instance
from models.solvers.search.move import Move, queue_for_insertion, random_below, touch
from models.solvers.search.solution import (
    ELSEWHERE,
    SKIPPED,
    WAITING,
    Solution,
    Stop,
    TripRecord,
    may_change_stops,
    trip_start,
)
from models.solvers.search.tails import NO_TAIL, exchange_tails, tail_length
from models.solvers.search.trucks import close_gaps


@kernel
def ruin(instance: Instance, solution: Solution, move: Move, seed: int, trip_length: float) -> bool:
    """Tell whether what is left is legal. `trip_length` is a trip's mean number of visits."""
    is_served = solution.truck_of[seed] >= 0 and not move.counts.retried
    move.counts.is_trip_move = is_served and np.random.random() < move.terms.trip_move_probability
    if move.counts.is_trip_move:
        _remove_trips(instance, solution, move, seed)
    else:
        _remove_strings(
            instance, solution, move, seed, min(move.ruin.max_string_length, trip_length)
        )
        if not move.counts.retried:
            _recut(instance, solution, move, seed)
        if instance.facts.has_optional_visits:
            _retry_skipped(instance, solution, move, seed)
    length = other_length = NO_TAIL
    if move.counts.touched > 1 and np.random.random() < move.terms.tail_exchange_probability:
        length = tail_length(solution, move.touched[0])
        other_length = tail_length(solution, move.touched[1])
    for index in range(move.counts.touched):
        row = move.touched[index]
        # Without the triangle inequality, a trip can grow longer or later by losing a stop.
        is_emptied = False
        while not close_gaps(instance, solution, move, row):
            if is_emptied:
                return False
            _remove_truck(solution, move, row)
            is_emptied, length = True, NO_TAIL
    if NO_TAIL in (length, other_length):
        return True
    return exchange_tails(instance, solution, move, length, other_length)


@inlined
def _remove_strings(
    instance: Instance, solution: Solution, move: Move, seed: int, longest: float
) -> None:
    strings = 1 + int(np.random.random() * (4 * move.terms.mean_removed / (1 + longest) - 1))
    if solution.truck_of[seed] >= 0 and np.random.random() < move.ruin.empty_own_truck_probability:
        _remove_truck(solution, move, solution.truck_of[seed])
    if np.random.random() < move.ruin.empty_any_truck_probability:
        _remove_truck(solution, move, random_below(solution.totals.row_count))
    for visit in instance.neighbours[seed]:
        if solution.truck_of[visit] >= 0:
            strings -= _remove_string(solution, move, visit, longest)
        if strings == 0:
            break


@inlined
def _remove_trips(instance: Instance, solution: Solution, move: Move, seed: int) -> None:
    """The seed's trip or its truck's, and a few trips of trucks that pass nearby."""
    row = solution.truck_of[seed]
    is_whole = np.random.random() < move.ruin.whole_duty_probability
    _remove_trip(solution, move, row, _place_of(solution, seed)[1])
    for number in range(solution.trucks[row].trip_count if is_whole else 0):
        _remove_trip(solution, move, row, number)
    if np.random.random() < move.ruin.bar_own_truck_probability:
        # Mark the truck as tried, so that the first trip does not go straight back to it.
        move.tried_for_placement[row] = move.counts.placement + 1
    for _ in range(1 + random_below(move.ruin.max_other_trips)):
        if np.random.random() > move.ruin.same_truck_probability:
            nearby = instance.neighbours[seed, : move.ruin.trip_neighbours]
            row = solution.truck_of[nearby[random_below(len(nearby))]]
        if row >= 0:
            _remove_trip(solution, move, row, random_below(solution.trucks[row].trip_count))


@kernel
def _remove_trip(solution: Solution, move: Move, row: int, number: int) -> None:
    trip, stops, first = solution.trips[row, number], solution.stops[row], move.counts.removed
    if number >= solution.trucks[row].fixed_trips and not _has_gap(solution, stops, trip):
        touch(move, row)
        size, is_reversed = (
            trip.end - trip.start - 1,
            np.random.random() < move.ruin.reversal_probability,
        )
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
    spared = _spared_count(move, size, length)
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
def _spared_count(move: Move, size: int, length: int) -> int:
    """How many visits in the middle of a string stay where they are."""
    if length in (1, size) or np.random.random() > move.ruin.split_string_probability:
        return 0
    spared = 1
    while length + spared < size and np.random.random() < move.ruin.longer_gap_probability:
        spared += 1
    return spared


@inlined
def _has_gap(solution: Solution, stops: Records[Stop], trip: TripRecord) -> bool:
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


@kernel
def _recut(instance: Instance, solution: Solution, move: Move, seed: int) -> None:
    """Now and then, deliver the seed's split order in the parts of another cut.

    The parts of the cuts not in use are ELSEWHERE. No visit waited before this move.
    """
    cut_count = instance.visits[seed].cut_count
    if cut_count == 1 or np.random.random() > move.ruin.recut_probability:
        return
    old, new = _movable_cut(instance, solution, seed), random_below(cut_count)
    part = seed
    for _ in range(instance.visits[seed].part_count if 0 <= old != new else 0):
        part = instance.visits[part].next_part
        cut, row = instance.visits[part].cut, solution.truck_of[part]
        if row >= 0:
            touch(move, row)
        if row >= 0 or cut == new:
            queue_for_insertion(move, part)
        solution.truck_of[part] = WAITING if cut == new else ELSEWHERE


@inlined
def _movable_cut(instance: Instance, solution: Solution, seed: int) -> int:
    """The cut in use, or -1 if another chain has a part of it, or a truck with fixed trips does."""
    in_use, absent, part = -1, 0, seed
    for _ in range(instance.visits[seed].part_count):
        part = instance.visits[part].next_part
        cut, row = instance.visits[part].cut, solution.truck_of[part]
        if row == ELSEWHERE or (row >= 0 and solution.trucks[row].fixed_trips):
            absent |= 1 << cut
        else:
            in_use = cut
    return -1 if in_use < 0 or absent >> in_use & 1 else in_use


@inlined
def _retry_skipped(instance: Instance, solution: Solution, move: Move, seed: int) -> None:
    """Queue those near the seed. Some pay only together, so a move may force them in."""
    count = 1 + int(move.ruin.max_skipped_neighbours * np.random.random() ** 3)
    for visit in instance.neighbours[seed, :count]:
        if solution.truck_of[visit] == SKIPPED:
            solution.truck_of[visit] = WAITING
            solution.totals.fleet_cost -= instance.visits[visit].skip_cost
            queue_for_insertion(move, visit)
    is_forcing = np.random.random() < move.insertion.forcing_move_probability
    move.counts.force_insert_probability = np.random.random() if is_forcing else 0.0
