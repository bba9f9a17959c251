"""Some trucks with drivable trips, which show that a cut can be delivered."""

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import reduce
from typing import NamedTuple

from models.rules.duty import Duty, Trip
from models.rules.evaluator import Evaluation, can_carry
from models.rules.problem import TOLERANCE, Problem, Visit

Litres = Mapping[str, int]


class Part(NamedTuple):
    """Some or all of the litres of one of the problem's visits."""

    visit: int
    litres: Litres

    @property
    def total_litres(self) -> int:
        return sum(self.litres.values())


PartialTrip = tuple[Part, ...]


class PartialDuty(NamedTuple):
    kind: int
    trips: tuple[PartialTrip, ...] = ()


PartialSolution = tuple[PartialDuty, ...]


def parts_of(solution: PartialSolution) -> Iterator[Part]:
    return (part for truck in solution for trip in truck.trips for part in trip)


def missing_part(problem: Problem, parts: Iterable[Part], visit: int) -> Part:
    """The litres of a visit that these parts do not deliver."""
    own = (part.litres for part in parts if part.visit == visit)
    return Part(visit, reduce(minus, own, problem.visits[visit].litres))


def fewest_parts(problem: Problem, index: int) -> int:
    """A lower bound for a visit that no truck carries whole: by volume, compartments and weight."""
    visit = problem.visits[index]
    admitted = [kind for kind in problem.kinds if visit.admits(kind)]
    largest = max(max(kind.compartments) for kind in admitted)
    compartments = sum(math.ceil(litres / largest) for litres in visit.litres.values())
    order_kg = visit.weight_kg(problem.day.density_kg_per_litre) - TOLERANCE
    truckloads = max(
        visit.total_litres / max(kind.capacity_litres for kind in admitted),
        compartments / max(len(kind.compartments) for kind in admitted),
        order_kg / max(kind.max_payload_kg or math.inf for kind in admitted),
    )
    return max(2, math.ceil(truckloads))


def idle_counts(problem: Problem, solution: PartialSolution) -> list[int]:
    used = Counter(truck.kind for truck in solution)
    return [vehicle.count - used[kind] for kind, vehicle in enumerate(problem.kinds)]


def minus(litres: Litres, taken: Litres) -> dict[str, int]:
    return dict(Counter(litres) - Counter(taken))


def with_part(
    problem: Problem, truck: PartialDuty, trip: int | None, part: Part
) -> PartialDuty | None:
    """The truck calling there too, on that trip or a new one, if it can still drive its day."""
    vehicle, trips = problem.kinds[truck.kind], truck.trips
    if not problem.visits[part.visit].admits(vehicle):
        return None
    if trip is None:
        places = range(len(trips), -1, -1) if len(trips) < vehicle.max_trips else ()
        choices = [(*trips[:at], (part,), *trips[at:]) for at in places]
    else:
        stops = trips[trip]
        longer = ((*stops[:at], part, *stops[at:]) for at in range(len(stops), -1, -1))
        choices = [(*trips[:trip], each, *trips[trip + 1 :]) for each in longer]
    changed = (PartialDuty(truck.kind, choice) for choice in choices)
    return next((truck for truck in changed if can_drive(problem, truck)), None)


def as_visits(problem: Problem, parts: Iterable[Part]) -> list[Visit]:
    return [replace(problem.visits[visit], litres=litres) for visit, litres in parts]


def can_load(problem: Problem, kind: int, parts: Iterable[Part]) -> bool:
    return can_carry(problem.day, problem.kinds[kind], as_visits(problem, parts))


def most_that_fits(
    problem: Problem, kind: int, aboard: PartialTrip, rest: Part, kept: Litres
) -> Part:
    """A part that has `kept` and as much of the `rest` as is found to fit beside what is aboard.

    Products go in one after the other, in a few likely orders. Among equal parts, the one that
    finishes more products leaves a rest that shares a trip more easily.
    """
    (visit, wanted), densities = rest, problem.day.density_kg_per_litre
    small_first = sorted(wanted, key=wanted.__getitem__)
    light_first = sorted(small_first, key=lambda product: densities.get(product, 0))
    orders = dict.fromkeys(map(tuple, (small_first, small_first[::-1], light_first)))
    parts = []
    for products in orders:
        part = Counter(kept)
        for product in products:
            most = _most_litres(problem, kind, aboard, Part(visit, part), product, wanted[product])
            part += {product: most}
        parts.append(part)
    best = max(parts, key=lambda part: (part.total(), -len(minus(wanted, minus(part, kept)))))
    return Part(visit, best)


def _most_litres(
    problem: Problem, kind: int, aboard: PartialTrip, part: Part, product: str, wanted: int
) -> int:
    def overflows(litres: int) -> bool:
        more = {**part.litres, product: part.litres.get(product, 0) + litres}
        return not can_load(problem, kind, [*aboard, Part(part.visit, more)])

    if not overflows(wanted):
        return wanted
    return 0 if overflows(1) else bisect_left(range(1, wanted), True, key=overflows)


def can_drive(problem: Problem, truck: PartialDuty) -> bool:
    """Tries each depot for all the trips. A trip whose products it lacks loads at another."""
    stops = [as_visits(problem, trip) for trip in truck.trips]
    depots = problem.loading_nodes[truck.kind]

    def trip_of(parts: PartialTrip, preferred: int) -> Trip:
        products = [product for part in parts for product in part.litres]
        supplying = [node for node in depots if problem.depot_at(node).supplies(products)]
        depot = supplying[0] if supplying and preferred not in supplying else preferred
        return Trip(depot, tuple(part.visit for part in parts))

    duties = (Duty(truck.kind, tuple(trip_of(t, depot) for t in truck.trips)) for depot in depots)
    return any(Evaluation(problem, duty, stops).is_drivable for duty in duties)
