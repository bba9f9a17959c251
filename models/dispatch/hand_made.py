"""Costs, times and loads trips made by hand, and lists every rule that they break."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache, lru_cache
from typing import NamedTuple

from models.day import Day, Lock, Shift
from models.dispatch.allocations import broken_allocations, exceeded
from models.dispatch.driven import DrivenTruck, in_turns
from models.dispatch.keeping import as_published
from models.dispatch.locks import shift_faults
from models.dispatch.on_the_road.under_way import as_it_stands
from models.dispatch.placing import at_best_depots, locked_trips
from models.dispatch.replanning import rest_of, with_begun_routes
from models.dispatch.second_visits import SecondVisits
from models.dispatch.trips import problem_with_trips
from models.dispatch.visit_choice import rows_by_visit
from models.dispatch.within_allocations import within_allocations
from models.errors import InputRefused
from models.grouping import linked
from models.messages import worded
from models.plan import Assessment, BrokenRule
from models.route import Route
from models.rules.duty import Duty
from models.rules.infeasibility.checks import divisible_stations, infeasible_visits
from models.rules.infeasibility.reasons import Infeasibility
from models.rules.kinds import kinds_of
from models.rules.problem import Problem, Visit, visits_of
from models.rules.progress import begun_trips
from models.solvers.filling.duties import filled_visits, has_ranges
from models.wording import did_you_mean

# Enough for every truck of the largest day, and a long morning of edits.
MOST_REMEMBERED = 10_000


class _Part(NamedTuple):
    """Some trucks that share orders, each with the loading bays to itself."""

    routes: tuple[Route, ...]
    violations: tuple[BrokenRule, ...]
    trucks: list[DrivenTruck]


def assess(day: Day, stops: Sequence[Lock]) -> Assessment:
    return Assessor(as_it_stands(day)).assess(stops)


def day_by_visit(day: Day, visits: SecondVisits) -> Day:
    """`visits.day` with its locks. One that names no trip holds for all its station's visits."""
    if not visits.names:
        return day
    pins = [
        replace(lock, station_id=name)
        for lock in day.locks
        if not lock.trip_number
        for name in visits.names.get(lock.station_id, [lock.station_id])
    ]
    stops = [lock for lock in day.locks if lock.trip_number]
    return replace(visits.day, locks=[*pins, *(stops and Assessor(day, visits).by_visit(stops))])


class Assessor:
    """Works a truck out only when its stops, or those of an order that it shares, are new.

    With a `replan`, the trips that have begun stand whatever the stops say, and a truck whose trips
    are as published keeps their times. The day's own locks play no part.
    `rest` is the day without what has begun, and `orders` are its visits, by name.
    """

    def __init__(self, day: Day, visits: SecondVisits | None = None) -> None:
        self.visits = visits or SecondVisits(day)
        day = self.visits.day
        self.day = replace(day, locks=())
        self.divisible = divisible_stations(day)
        self.rest = rest_of(self.day, self.divisible)
        self.orders = {visit.station_id: visit for visit in visits_of(self.rest)}
        begun = begun_trips(day)
        self._begun = {route.route_id: route for trips in begun.values() for route in trips}
        self.begun_routes = self.visits.routes_by_station(self._begun.values())
        self.trucks_out = set(day.replan.without if day.replan else ())
        self._kinds = kinds_of(self.day)
        able = {(kind.vehicle_id, kind.number) for kind in self._kinds}
        self._finished = {*begun, *self.trucks_out} - able
        self.assess_trucks = lru_cache(MOST_REMEMBERED)(self._assess_trucks)
        self.obstacle = cache(self._obstacle)

    def assess(self, stops: Sequence[Lock]) -> Assessment:
        found, visits = self._assess(self.by_visit(stops)), self.visits
        routes = visits.routes_by_station(found.routes)
        return Assessment(routes, visits.with_station_ids(found.violations))

    def by_visit(self, stops: Sequence[Lock]) -> list[Lock]:
        return rows_by_visit(self.visits, stops, self._assess)

    def _obstacle(self, name: str) -> Infeasibility | None:
        """What would keep every truck from that visit, even with no other work to do."""
        found = infeasible_visits(Problem(self.rest, (self.orders[name],))).get(0)
        is_only_large = found and found.reason == "fleet_exhausted" and name in self.divisible
        return None if is_only_large else found

    def _assess(self, stops: Sequence[Lock]) -> Assessment:
        """A truck whose rows name shifts that cannot be is costed as if they named none."""
        every = _numbered(stops)
        rows = [row for row in every if row.route_id not in self._begun]
        misplaced = list(self._misplaced(rows))
        doubtful = {row.truck for row, _ in misplaced}
        rows = [replace(row, shift_number=None) if row.truck in doubtful else row for row in rows]
        vehicle_ids = {vehicle.vehicle_id for vehicle in self.day.vehicles}
        known = [
            replace(row, source="") if row.source else row
            for row in rows
            if row.vehicle_id in vehicle_ids and row.truck not in self._finished
            if row.station_id in self.orders
        ]
        groups = linked(known, lambda row: (row.truck, row.station_id))
        parts = [self.assess_trucks(tuple(group)) for group in groups]
        left = self.rest.allocations
        if len(parts) > 1 and exceeded(left, [route for part in parts for route in part.routes]):
            # The trucks then compete for their terminals and their top-ups.
            parts = [self.assess_trucks(tuple(known))]
        named = {row.station_id for row in rows}
        broken = (
            *self._changes_to_the_past(every),
            *self._missing_trucks(rows),
            *(BrokenRule("fleet_exhausted", r.route_id, r.station_id, s) for r, s in misplaced),
            *self._unwanted_stops(rows),
            *(rule for part in parts for rule in part.violations),
            *broken_allocations(left, [route for part in parts for route in part.routes]),
            *_not_delivered([visit for name, visit in self.orders.items() if name not in named]),
        )
        trucks = [row.truck for row in known]
        routes = sorted((r for p in parts for r in p.routes), key=lambda r: trucks.index(r.truck))
        found = Assessment(with_begun_routes(self.day, routes), broken)
        return in_turns(self.day, [truck for part in parts for truck in part.trucks], found)

    def _assess_trucks(self, rows: tuple[Lock, ...]) -> _Part:
        """On a day that has only these rows' orders, and the published trips that bear on them."""
        names, trucks = {row.station_id for row in rows}, {row.truck for row in rows}
        rest, replan = self.rest, self.rest.replan
        published = [
            route
            for route in (replan.published if replan else ())
            if route.truck in trucks or any(stop.station_id in names for stop in route.stops)
        ]
        day = replace(
            _with_trucks_for(rest, rows),
            orders=[line for line in rest.orders if line.station_id in names],
            locks=rows,
            replan=replan and replace(replan, published=published),
        )
        problem = problem_with_trips(day, self.divisible)
        trips_by_kind = locked_trips(problem)
        duties = _at_allowed_depots(problem, trips_by_kind)
        filled = problem
        if has_ranges(day):
            filled = replace(problem, visits=filled_visits(problem, duties))
        driven, made = [], Counter[object]()
        for duty, trips in zip(duties, trips_by_kind.values(), strict=True):
            truck = problem.kinds[duty.kind].trucks
            driven.append(DrivenTruck(filled, duty, list(trips), problem, made[truck]))
            made[truck] += len(trips)
        routes = [route for truck in driven for route in truck.alone.routes]
        broken = [rule for truck in driven for rule in truck.alone.violations]
        kept = routes if broken else as_published(day, routes, min_saving=math.inf)
        left = _not_delivered([visit for visit in problem.visits if not visit.lock])
        return _Part(tuple(kept), (*broken, *left), driven)

    def _changes_to_the_past(self, rows: Sequence[Lock]) -> Iterator[BrokenRule]:
        """The rows may leave out a trip that has begun, but may not add to it."""
        for row in rows:
            route = self._begun.get(row.route_id)
            if route and all(stop.station_id != row.station_id for stop in route.stops):
                detail = f"Trip {row.route_id} has left without a load for {row.station_id}."
                yield BrokenRule("already_loaded", row.route_id, row.station_id, detail)

    def _misplaced(self, rows: Sequence[Lock]) -> Iterator[tuple[Lock, str]]:
        yield from (faults := dict(shift_faults(self.day, rows))).items()
        going_on = {route.truck for route in self._begun.values()} - self._finished
        for row in rows:
            is_over = row.truck in going_on and not any(k.is_named_by(row) for k in self._kinds)
            if is_over and row not in faults:
                cause = f"shift {row.shift_number} can make no more trips"
                yield row, f"{row.where}: {cause}. Give a later shift_number, or leave it blank."

    def _missing_trucks(self, rows: Sequence[Lock]) -> Iterator[BrokenRule]:
        fleet = {vehicle.vehicle_id: vehicle for vehicle in self.day.fleet}
        for row in {row.truck: row for row in reversed(rows)}.values():
            vehicle, number = fleet.get(row.vehicle_id), row.vehicle_number or 1
            need = f"Trip {row.route_id} needs truck {row.vehicle_id} number {number}"
            if not (vehicle and number <= vehicle.count and self.day.shifts_of(vehicle, number)):
                hint = not vehicle and did_you_mean(row.vehicle_id, fleet)
                detail = f"{need}, which the day does not have. {hint or ''}".rstrip()
            elif row.truck in self._finished:
                detail = f"{need}, which is out of service or can make no more trips."
            else:
                continue
            yield BrokenRule("fleet_exhausted", row.route_id, None, detail)

    def _unwanted_stops(self, rows: Sequence[Lock]) -> Iterator[BrokenRule]:
        made = [stop for route in self._begun.values() for stop in route.stops]
        visited = {stop.station_id for stop in made}
        calls = Counter(stop.station_id for stop in made if not stop.short_litres)
        for row in rows:
            name, route_id = row.station_id, row.route_id
            calls[name] += 1
            if name not in self.orders and name not in visited:
                detail = f"Trip {route_id} stops at {name}, which has no order on this day."
                yield BrokenRule("invalid_order", route_id, name, detail)
            elif calls[name] > 1 and not (name in self.divisible and name in self.orders):
                detail = f"Trip {route_id} stops at {name} again, but its order may not be split."
                yield BrokenRule("split", route_id, name, detail)


def _at_allowed_depots(
    problem: Problem, trips: Mapping[int, Mapping[int, list[int]]]
) -> list[Duty]:
    """Where the rows leave a choice of depots, it is one that keeps the allocations if any does."""
    best = (at_best_depots(problem, kind, own.values()).duty for kind, own in trips.items())
    duties = [duty._replace(fixed_trips=len(duty.trips)) for duty in best]
    with suppress(InputRefused):
        return within_allocations(problem, duties)
    return duties


def _not_delivered(visits: Sequence[Visit]) -> Iterator[BrokenRule]:
    for visit in visits:
        if not visit.is_optional:
            litres, name = visit.total_litres, visit.station_id
            detail = worded("No trip brings {} {:, litres} that it orders.", name, litres)
            yield BrokenRule("not_delivered", None, name, detail, litres)


def _numbered(stops: Sequence[Lock]) -> list[Lock]:
    """A stop with no trip number is on the first trip of its shift, or else of its truck."""
    rows, last_trips = list(stops), Counter[tuple[str, int, int]]()
    for at, row in sorted(enumerate(stops), key=lambda each: each[1].shift_number or 1):
        truck, shift = (row.vehicle_id, row.vehicle_number or 1), row.shift_number or 1
        first = 1 + max((last_trips[*truck, earlier] for earlier in range(1, shift)), default=0)
        rows[at] = row if row.trip_number else replace(row, trip_number=first)
        last_trips[*truck, shift] = max(last_trips[*truck, shift], row.trip_number or first)
    return rows


def _with_trucks_for(day: Day, rows: Sequence[Lock]) -> Day:
    """A truck that the day lacks is still costed, if its vehicle says how."""
    vehicles, shifts = {vehicle.vehicle_id: vehicle for vehicle in day.vehicles}, list(day.shifts)
    for name, number in dict.fromkeys(row.truck for row in rows if row.truck):
        vehicle = vehicles[name] = replace(vehicles[name], count=max(vehicles[name].count, number))
        if not day.shifts_of(vehicle, number):
            hours = vehicle.shift_start, vehicle.shift_end
            shifts.append(Shift(name, *hours, number, delivery_date=day.delivery_date))
    return replace(day, vehicles=list(vehicles.values()), shifts=shifts)
