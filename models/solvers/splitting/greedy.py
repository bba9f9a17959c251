"""Quick cutting: the fullest load that any truck can still take, until the rest fits one.

Trying every trip for every part takes quadratic time. Once time is up, a `hurried` cut tries only
the latest trucks' trips, and reloads no truck while one of its kind is idle.
"""

from collections.abc import Iterator
from typing import NamedTuple

from models.rules.problem import TOLERANCE, Problem
from models.solvers.splitting.partial_solution import (
    Litres,
    Part,
    PartialDuty,
    PartialSolution,
    PartialTrip,
    as_visits,
    can_drive,
    can_load,
    idle_counts,
    minus,
    most_that_fits,
    with_part,
)

TRUCKS_SHARED_IN_A_HURRY = 8


class Placement(NamedTuple):
    """Where a part could go: a trip of the solution's truck at `position`, or a new one."""

    room_litres: int
    position: int
    truck: PartialDuty
    trip: int | None

    @property
    def aboard(self) -> PartialTrip:
        return () if self.trip is None else self.truck.trips[self.trip]


def insert_whole(
    problem: Problem, solution: PartialSolution, part: Part, hurried: bool = False
) -> PartialSolution | None:
    """The solution with the part in the tightest place that takes it, if any does."""
    places = _placements(problem, solution, part, hurried)
    for place in sorted(places, key=lambda place: place.room_litres):
        if (
            place.room_litres >= part.total_litres
            and can_load(problem, place.truck.kind, [*place.aboard, part])
            and (truck := with_part(problem, place.truck, place.trip, part))
        ):
            return _replaced(solution, place.position, truck)
    return None


def insert_in_parts(
    problem: Problem, solution: PartialSolution, order: Part, hurried: bool = False
) -> PartialSolution:
    """The solution with as much of the order as the trucks can still take."""
    visit, rest = order
    while not (finished := insert_whole(problem, solution, Part(visit, rest), hurried)):
        fullest = _fullest_part(problem, solution, Part(visit, rest), hurried)
        if fullest is None:
            return solution
        solution, litres = fullest
        rest = minus(rest, litres)
    return finished


def with_fuller_parts(problem: Problem, solution: PartialSolution, visit: int) -> PartialSolution:
    """Moves what it can from a visit's smallest part to its others, so the rest shares easily."""
    trips = [[list(trip) for trip in truck.trips] for truck in solution]
    calls = [
        (truck.kind, trip, at)
        for truck, own_trips in zip(solution, trips, strict=True)
        for trip in own_trips
        for at, part in enumerate(trip)
        if part.visit == visit
    ]
    if not calls:
        return solution
    *others, (_, last_trip, last_at) = sorted(calls, key=lambda s: -s[1][s[2]].total_litres)
    for kind, trip, at in others:
        aboard, rest, before = (*trip[:at], *trip[at + 1 :]), last_trip[last_at], trip[at].litres
        trip[at] = most_that_fits(problem, kind, aboard, rest, kept=before)
        last_trip[last_at] = Part(visit, minus(rest.litres, minus(trip[at].litres, before)))
    fuller = tuple(
        PartialDuty(truck.kind, tuple(map(tuple, own)))
        for truck, own in zip(solution, trips, strict=True)
    )
    # More litres take longer to unload.
    return fuller if all(can_drive(problem, truck) for truck in fuller) else solution


def _fullest_part(
    problem: Problem, solution: PartialSolution, rest: Part, hurried: bool
) -> tuple[PartialSolution, Litres] | None:
    best, most_litres, call = None, 0, Part(rest.visit, {})
    kinds_tried_empty = set()
    places = _placements(problem, solution, rest, hurried)
    for place in sorted(places, key=lambda place: -place.room_litres):
        kind = place.truck.kind
        if place.room_litres <= most_litres:
            break
        if kind in kinds_tried_empty or not with_part(problem, place.truck, place.trip, call):
            continue
        part = most_that_fits(problem, kind, place.aboard, rest, kept={})
        truck = with_part(problem, place.truck, place.trip, part)
        if truck and place.trip is None:
            kinds_tried_empty.add(kind)
        if truck and part.total_litres > most_litres:
            best = _replaced(solution, place.position, truck), part.litres
            most_litres = part.total_litres
    return best


def _placements(
    problem: Problem, solution: PartialSolution, part: Part, hurried: bool
) -> Iterator[Placement]:
    """Idle trucks come first: they have the most time for another trip."""
    empty = [_room_litres(problem, kind, (), part) for kind in range(len(problem.kinds))]
    idle = idle_counts(problem, solution)
    for kind, count in enumerate(idle):
        if count:
            yield Placement(empty[kind], len(solution), PartialDuty(kind), None)
    first_shared = len(solution) - TRUCKS_SHARED_IN_A_HURRY if hurried else 0
    for position, truck in enumerate(solution):
        may_reload = not (hurried and idle[truck.kind])
        if may_reload and len(truck.trips) < problem.kinds[truck.kind].max_trips:
            yield Placement(empty[truck.kind], position, truck, None)
        for number, trip in enumerate(truck.trips if position >= first_shared else ()):
            if room := _room_litres(problem, truck.kind, trip, part):
                yield Placement(room, position, truck, number)


def _room_litres(problem: Problem, kind: int, trip: PartialTrip, part: Part) -> int:
    """An upper bound, by volume and by weight, on how much of the part the trip can still take."""
    vehicle, densities = problem.kinds[kind], problem.day.density_kg_per_litre
    room = vehicle.capacity_litres - sum(aboard.total_litres for aboard in trip)
    if vehicle.max_payload_kg is None:
        return room
    aboard_kg = sum(visit.weight_kg(densities) for visit in as_visits(problem, trip))
    spare_kg = vehicle.max_payload_kg - aboard_kg
    return min(room, int((spare_kg + TOLERANCE) / min(densities[name] for name in part.litres)))


def _replaced(solution: PartialSolution, position: int, truck: PartialDuty) -> PartialSolution:
    return (*solution[:position], truck, *solution[position + 1 :])
