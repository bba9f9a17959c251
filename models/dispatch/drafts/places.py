"""The best few places for one stop. The evaluator sifts them all, and the assessor ranks some."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import astuple, dataclass, replace
from datetime import datetime
from itertools import islice
from typing import NamedTuple

from models.day import Lock
from models.dispatch.changes import ChangedStop, changed_stops
from models.dispatch.drafts.draft import Draft, StopAt
from models.dispatch.drafts.edits import MoveStop, TripAt
from models.dispatch.hand_made import Assessor
from models.plan import Assessment, BrokenRule
from models.route import Route, Truck, TruckShift
from models.rules.duty import Duty, Trip
from models.rules.evaluator import Evaluation
from models.rules.problem import Problem, Visit

# The sift ignores the bays and the allocations, so so many times more places may be assessed.
SPARE_FACTOR = 2
# Where no place keeps every rule, those that come nearest are sought among so many cheapest.
NEAR_MISSES = 60


@dataclass(frozen=True)
class Placing:
    """What the `edit` would do to the draft. `broken` has only the rules that it newly breaks."""

    edit: MoveStop
    route_id: str
    shift: TruckShift
    stop_number: int
    unloads_at: datetime
    extra_cost: float
    extra_km: float
    delayed: tuple[ChangedStop, ...]
    broken: tuple[BrokenRule, ...]


class _Candidate(NamedTuple):
    """`allowed_breaches` is how many rules its duty breaks without the stop."""

    extra_cost: float
    extra_km: float
    to: StopAt | TripAt
    duty: Evaluation
    allowed_breaches: int


def best_places(
    assessor: Assessor, draft: Draft, stop: StopAt | str, count: int = 5
) -> list[Placing]:
    """One place on each trip at most. Places that break a rule are given only if all do."""
    station_id = stop if isinstance(stop, str) else draft.stop_at(stop).station_id
    before = assessor.assess(draft.rows())
    sifted = _Sieve(assessor, draft, before.routes, stop, station_id).best(SPARE_FACTOR * count)
    sound: list[Placing] = []
    others: list[Placing] = []
    for to in sifted:
        if len(sound) < count and (
            placing := _assessed(assessor, draft, before, MoveStop(stop, to), station_id)
        ):
            (others if placing.broken else sound).append(placing)
    return sorted(sound or others, key=_rank)[:count]


def _rank(placing: Placing) -> tuple[float, ...]:
    excess = sum(rule.excess or 0 for rule in placing.broken)
    return len(placing.broken), excess, round(placing.extra_cost, 2), placing.extra_km


def _assessed(
    assessor: Assessor, draft: Draft, before: Assessment, edit: MoveStop, station_id: str
) -> Placing | None:
    """None if the stop would get nothing there, or its trip could not be timed."""
    edited, moved = edit.with_stop(draft)
    route_id, stop_number = astuple(edited.place_of(moved))
    after = assessor.assess(edited.rows())
    route = next((route for route in after.routes if route.route_id == route_id), None)
    if route is None or len(route.stops) < stop_number:
        return None
    old = {(rule.rule, rule.station_id, rule.excess) for rule in before.violations}
    new = (
        rule for rule in after.violations if (rule.rule, rule.station_id, rule.excess) not in old
    )
    slips = changed_stops(before.routes, after.routes)
    return Placing(
        edit,
        route_id,
        route.truck_shift,
        stop_number,
        route.stops[stop_number - 1].unloads_at,
        extra_cost=after.total_cost - before.total_cost,
        extra_km=after.distance_km - before.distance_km,
        delayed=tuple(
            s for s in slips if s.station_id != station_id and (s.slip_minutes or 0) >= 1
        ),
        broken=tuple(rule for rule in new if rule.rule != "not_delivered"),
    )


class _Sieve:
    """The draft's duties, without the stop and with only the least that each order takes."""

    def __init__(
        self,
        assessor: Assessor,
        draft: Draft,
        routes: Sequence[Route],
        stop: StopAt | str,
        station_id: str,
    ) -> None:
        begun = {route.route_id for route in assessor.begun_routes}
        waiting = [r for r in assessor.visits.routes_by_visit(routes) if r.route_id not in begun]
        self._stop, self._divisible = stop, assessor.divisible
        self._trucks_in_use = {trip.shift.truck for trip in draft.trips}
        named = [Lock(truck.vehicle_id, station_id, truck.number) for truck in self._trucks_in_use]
        self._problem = Problem(
            replace(assessor.rest, locks=named), tuple(assessor.orders.values())
        )
        self._nodes = {self._problem.site_id(n): n for n in range(len(self._problem.jobs))}
        self._routes: dict[TruckShift, list[Route]] = defaultdict(list)
        for route in waiting:
            self._routes[route.truck_shift].append(route)
        self._names = [n for n in assessor.orders if assessor.visits.station_of(n) == station_id]
        made = {
            s.station_id
            for r in waiting
            for at, s in enumerate(r.stops, 1)
            if StopAt(r.route_id, at) != stop
        }
        self._names = [name for name in self._names if name not in made or name in self._divisible]

    def best(self, count: int) -> list[StopAt | TripAt]:
        kinds = range(len(self._problem.kinds))
        found = (each for name in self._names for k in kinds for each in self._candidates(k, name))
        cheapest = sorted(found, key=lambda each: (each.extra_cost, each.extra_km))
        sound = (each for each in cheapest if _breaches(each.duty)[0] <= each.allowed_breaches)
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
        routes = self._routes[shift]
        stops = [
            [
                (at, self._nodes[s.station_id])
                for at, s in enumerate(r.stops, 1)
                if StopAt(r.route_id, at) != self._stop
            ]
            for r in routes
        ]
        trips = [
            Trip(self._nodes[route.depot_id], tuple(visit for _, visit in own_stops))
            for route, own_stops in zip(routes, stops, strict=True)
        ]
        was = self._evaluated(kind, trips) if any(stops) else None
        cost = was.total_cost if was else -own.truck_cost * (shift.truck not in self._trucks_in_use)
        km, breaches = (sum(was.trip_km), _breaches(was)[0]) if was else (0, 0)

        def candidate(to: StopAt | TripAt, new: list[Trip]) -> _Candidate:
            duty = self._evaluated(kind, new)
            return _Candidate(duty.total_cost - cost, sum(duty.trip_km) - km, to, duty, breaches)

        for index, (route, (depot, visits)) in enumerate(zip(routes, trips, strict=True)):
            numbers = [*(at for at, _ in stops[index]), len(route.stops) + 1]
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
