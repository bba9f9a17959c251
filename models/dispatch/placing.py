"""The shift and the depot of each locked trip, where its rows leave them open."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cache
from itertools import islice, product

from models.day import Lock
from models.route import Truck
from models.rules.duty import Duty, Trip
from models.rules.evaluator import Evaluation
from models.rules.problem import Problem

MOST_DEPOT_CHOICES = 256
MOST_PLACINGS = 256

# The visits of a truck's locked trips, by trip number.
LockedTrips = dict[int, list[int]]
# The trip numbers of each of a truck's shifts, by kind, as far as the last shift that has any.
TripsByShift = dict[int, tuple[int, ...]]


def locked_by_truck(problem: Problem) -> dict[Truck, LockedTrips]:
    trucks: dict[Truck, LockedTrips] = defaultdict(lambda: defaultdict(list))
    for index, visit in enumerate(problem.visits):
        if (lock := visit.lock) and lock.truck and lock.trip_number:
            trucks[lock.truck][lock.trip_number].append(index)
    return {truck: dict(sorted(trips.items())) for truck, trips in trucks.items()}


def locked_trips(problem: Problem) -> dict[int, LockedTrips]:
    """By kind, for trucks that make no other trips."""
    return {
        kind: {number: trips[number] for number in numbers}
        for truck, trips in locked_by_truck(problem).items()
        for kind, numbers in placings(problem, truck, trips, tuple(trips))[0].items()
        if numbers
    }


def placings(
    problem: Problem, truck: Truck, locked: LockedTrips, numbers: tuple[int, ...]
) -> list[TripsByShift]:
    """The ways to share these trip `numbers` among the truck's shifts, the best first.

    That is the one whose locked trips break the fewest rules, and then the one nearest to the
    published plan, the cheapest, and the earliest. `max_trips` holds unless no way can keep it.
    """
    kinds = {s.number: kind for s, kind in problem.named_kinds.items() if s.truck == truck}
    rows = (problem.visits[visit].lock for visits in locked.values() for visit in visits)
    named = {row.trip_number: row.shift_number for row in rows if row and row.shift_number}
    published = {
        r.trip_number: r.truck_shift for r in problem.day.waiting_routes if r.truck == truck
    }

    def ways(
        left: tuple[int, ...], shifts: Sequence[int], is_strict: bool
    ) -> Iterator[TripsByShift]:
        if not left:
            yield {}
        elif shifts:
            shift, kind = shifts[0], kinds[shifts[0]]
            most = problem.kinds[kind].max_trips if is_strict else math.inf
            for count in reversed(range(int(min(most, len(left))) + 1)):
                if all(named.get(number, shift) == shift for number in left[:count]):
                    later = ways(left[count:], shifts[1:], is_strict)
                    yield from ({kind: left[:count], **rest} for rest in later)

    @cache
    def judged(kind: int, own: tuple[int, ...]) -> tuple[int, int, float]:
        moved = sum(problem.named_kinds.get(published[n]) != kind for n in own if n in published)
        if not (trips := [locked[number] for number in own if number in locked]):
            return 0, moved, 0
        duty = at_best_depots(problem, kind, trips)
        return len(list(duty.violations())), moved, duty.total_cost

    def rank(placing: TripsByShift) -> list[float]:
        by_shift = [judged(kind, own) for kind, own in placing.items()]
        return [round(sum(part), 6) for part in zip(*by_shift, strict=True)]

    tries = (list(islice(ways(numbers, sorted(kinds), s), MOST_PLACINGS)) for s in (True, False))
    found = next(filter(None, tries))
    return sorted(found, key=rank) if len(found) > 1 else found


def at_best_depots(problem: Problem, kind: int, trips: Iterable[Sequence[int]]) -> Evaluation:
    """These trips, loaded where they break the fewest rules and then cost the least."""
    choices = [
        [Trip(depot, tuple(visits)) for depot in depots_for(problem, kind, visits)]
        for visits in trips
    ]
    duties = islice(product(*choices), MOST_DEPOT_CHOICES)
    evaluations = [Evaluation(problem, Duty(kind, duty)) for duty in duties]
    return min(evaluations, key=lambda e: (len(list(e.violations())), e.total_cost, sum(e.trip_km)))


def depots_for(problem: Problem, kind: int, visits: Sequence[int]) -> list[int]:
    """Where a trip of these visits might load, nearest first."""
    nodes = {problem.site_id(node): node for node in problem.loading_nodes[kind]}
    rows = [lock for visit in visits if (lock := problem.visits[visit].lock)]
    depots = (nodes[name] for name in depot_ids(rows, nodes))
    return sorted(depots, key=lambda depot: problem.km[depot, visits[0]])


def depot_ids(rows: Iterable[Lock], allowed: Collection[str]) -> list[str]:
    """The depot that a trip's rows agree on, if the truck may load there. Else all that it may."""
    named = {row.depot_id for row in rows if row.trip_number and row.depot_id}
    return [name for name in allowed if named == {name}] or list(allowed)
