"""Tries a stop in every place of a draft, one duty at a time, which is quick but rough."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from models.day import Lock
from models.dispatch.drafts.draft import Draft, StopAt
from models.dispatch.drafts.edits import TripAt
from models.dispatch.hand_made import Assessor
from models.route import Route, Truck, TruckShift
from models.rules.duty import Duty, Trip
from models.rules.evaluator import Evaluation
from models.rules.problem import Problem, Visit
from models.rules.progress import by_shift
from models.rules.timing.limits import excess

# Where no place keeps every rule, those that come nearest are sought among so many cheapest.
NEAR_MISSES = 60


class _Candidate(NamedTuple):
    """`allowed_breaches` is how many rules its duty breaks without the stop."""

    extra_cost: float
    extra_km: float
    to: StopAt | TripAt
    duty: Evaluation
    allowed_breaches: int

    @property
    def is_sound(self) -> bool:
        """A timetable is slow to make, so loads and plain sums rule out what they can first."""
        duty, limits = self.duty, self.duty.limits
        busy = sum(call.driving_minutes + call.work_minutes for call in duty.calls)
        longest = min(limits.max_duty_minutes, limits.end_minute - limits.start_minute)
        if excess(busy, longest) and not self.allowed_breaches:
            return False
        return not any(islice(duty.violations(is_measured=False), self.allowed_breaches, None))


class Sieve:
    """The draft's duties, without the stop and with only the least that each order takes."""

    def __init__(
        self,
        assessor: Assessor,
        draft: Draft,
        routes: Sequence[Route],
        stop: StopAt | str,
        station_id: str,
    ) -> None:
        self._stop, self._divisible = stop, assessor.divisible
        self._trucks_in_use = {trip.shift.truck for trip in draft.trips}
        named = [Lock(truck.vehicle_id, station_id, truck.number) for truck in self._trucks_in_use]
        orders = assessor.orders
        self._problem = Problem(replace(assessor.rest, locks=named), tuple(orders.values()))
        self._nodes = {self._problem.site_id(n): n for n in range(len(self._problem.jobs))}
        begun = {route.route_id for route in assessor.begun_routes}
        waiting = [r for r in assessor.visits.routes_by_visit(routes) if r.route_id not in begun]
        self._routes = by_shift(waiting)
        made = {name for route in waiting for name in self._other_stops(route).values()}
        own = (name for name in orders if assessor.visits.station_of(name) == station_id)
        self._names = [name for name in own if name not in made or name in self._divisible]

    def best(self, count: int) -> list[StopAt | TripAt]:
        kinds = range(len(self._problem.kinds))
        found = (each for name in self._names for k in kinds for each in self._candidates(k, name))
        cheapest = sorted(found, key=lambda each: (each.extra_cost, each.extra_km))
        sound = (each for each in cheapest if each.is_sound)
        if best := list(islice(_one_a_trip(sound), count)):
            return best
        nearest = sorted(cheapest[:NEAR_MISSES], key=lambda each: _breaches(each.duty))
        return list(islice(_one_a_trip(iter(nearest)), count))

    def _candidates(self, kind: int, name: str) -> Iterator[_Candidate]:
        problem, node = self._problem, self._nodes[name]
        own = problem.kinds[kind]
        if not problem.visits[node].admits(own):
            return
        vehicle, number = problem.trucks(kind)[0]
        shift = TruckShift(Truck(vehicle.vehicle_id, number), own.shift_number)
        routes = self._routes.get(shift, [])
        stops = list(map(self._other_stops, routes))
        trips = [
            Trip(self._nodes[route.depot_id], tuple(self._nodes[each] for each in names.values()))
            for route, names in zip(routes, stops, strict=True)
        ]
        was = self._evaluated(kind, trips) if any(stops) else None
        cost = was.total_cost if was else -own.truck_cost * (shift.truck not in self._trucks_in_use)
        km, breaches = (sum(was.trip_km), _breaches(was)[0]) if was else (0, 0)

        def candidate(to: StopAt | TripAt, new: list[Trip]) -> _Candidate:
            duty = self._evaluated(kind, new)
            return _Candidate(duty.total_cost - cost, sum(duty.trip_km) - km, to, duty, breaches)

        for index, (route, (depot, visits)) in enumerate(zip(routes, trips, strict=True)):
            numbers = [*stops[index], len(route.stops) + 1]
            for at, stop_number in enumerate(numbers if visits else ()):
                if self._stop != StopAt(route.route_id, stop_number - 1):
                    longer = Trip(depot, (*visits[:at], node, *visits[at:]))
                    new = [*trips[:index], longer, *trips[index + 1 :]]
                    yield candidate(StopAt(route.route_id, stop_number), new)
        for index, after in enumerate([*(route.route_id for route in routes), None]):
            is_as_it_is = not all(trip.visits for trip in trips[max(index - 1, 0) : index + 1])
            for depot in () if is_as_it_is else problem.loading_nodes[kind]:
                new = [*trips[:index], Trip(depot, (node,)), *trips[index:]]
                yield candidate(TripAt(shift, after), new)

    def _other_stops(self, route: Route) -> dict[int, str]:
        """By stop number."""
        names = enumerate((stop.station_id for stop in route.stops), 1)
        return {at: name for at, name in names if StopAt(route.route_id, at) != self._stop}

    def _evaluated(self, kind: int, trips: Sequence[Trip]) -> Evaluation:
        duty = Duty(kind, tuple(trip for trip in trips if trip.visits))
        stops = [[self._least(visit) for visit in trip.visits] for trip in duty.trips]
        return Evaluation(self._problem, duty, stops)

    def _least(self, node: int) -> Visit:
        """A part of a split order can be as small as there is room for."""
        visit = self._problem.visits[node]
        is_split = visit.station_id in self._divisible
        return replace(visit, litres={next(iter(visit.litres)): 1}) if is_split else visit


def _breaches(duty: Evaluation) -> tuple[int, float]:
    broken = list(duty.violations(is_measured=False))
    return len(broken), sum(violation.excess for violation in broken)


def _one_a_trip(candidates: Iterator[_Candidate]) -> Iterator[StopAt | TripAt]:
    """And one new trip for each shift."""
    seen = set()
    for to in (candidate.to for candidate in candidates):
        if (key := to.route_id if isinstance(to, StopAt) else to.shift) not in seen:
            seen.add(key)
            yield to
