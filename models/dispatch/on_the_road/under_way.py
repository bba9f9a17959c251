"""From the published trips, the day's records and word of late trucks, to the trips as they stand.

The rest of a replan takes those for the published ones. They are also what it publishes, so the
next replan starts from them, and finds nothing more to do in the same records.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import datetime, timedelta

from models.actuals import DayActuals
from models.day import Day, Replan, Vehicle
from models.dispatch.on_the_road.lateness import lateness_of, restated_delay
from models.dispatch.on_the_road.reported import Reported, reported_trips
from models.dispatch.on_the_road.retiming import fitted, moments_of, next_trip
from models.dispatch.on_the_road.short_stops import with_real_litres
from models.dispatch.on_the_road.sightings import Sightings
from models.dispatch.on_the_road.stop_order import in_real_order
from models.dispatch.repricing import at_prices_paid
from models.route import Delay, LeftAboard, Route, Truck
from models.rules.cost import rates_of, wages

_MINUTE = timedelta(minutes=1)


def as_it_stands(day: Day, actuals: DayActuals | None = None) -> Day:
    """The day with its replan's `late` trucks, and these records, worked into the published trips.

    `actuals` must be matched against those trips.
    """
    replan = day.replan
    if not (replan and day.is_under_way):
        return day
    if not (reported := reported_trips(replan, actuals)) and not replan.late:
        return day
    routes, left_aboard = _with_real_litres(day, replan, reported)
    trips = defaultdict(list)
    for route in sorted(routes.values(), key=lambda route: route.trip_number):
        trips[route.truck].append(route)
    reporting = dict.fromkeys(r.truck for r in replan.published if r.route_id in reported)
    delays = [delay for delay in replan.delays if delay != restated_delay(replan, delay.truck)]
    for truck in dict.fromkeys([*reporting, *replan.late]):
        duty = _Duty(day, replan, truck, trips[truck], reported)
        routes |= {route.route_id: route for route in duty.retimed()}
        if duty.late and replan.late[truck]:
            delays.append(Delay(*truck, replan.at, replan.late[truck], duty.late.ready_at))
    standing = replace(
        replan,
        published=tuple(routes.values()),
        left_aboard=left_aboard,
        late={},
        delays=tuple(delays),
        reporting=tuple(reporting),
        as_asked=replan,
    )
    return replace(day, replan=standing)


def _with_real_litres(
    day: Day, replan: Replan, reported: Mapping[str, Reported]
) -> tuple[dict[str, Route], tuple[LeftAboard, ...]]:
    routes, left_aboard = {}, [row for row in replan.left_aboard if row.route_id not in reported]
    for route in replan.published:
        if records := reported.get(route.route_id):
            own = [row for row in replan.left_aboard if row.route_id == route.route_id]
            real, aboard = with_real_litres(route, own, records, replan.at, day.min_drop_litres)
            route = route if real == route else at_prices_paid(day, real, route)
            left_aboard += aboard
        routes[route.route_id] = route
    return routes, tuple(left_aboard)


class _Duty:
    """One truck's trips. The places of their moments count on from trip to trip."""

    def __init__(
        self,
        day: Day,
        replan: Replan,
        truck: Truck,
        published: Sequence[Route],
        reported: Mapping[str, Reported],
    ) -> None:
        self.day, self.now, self.published = day, replan.at, list(published)
        listed = (vehicle for vehicle in day.vehicles if vehicle.vehicle_id == truck.vehicle_id)
        self.vehicle = next(listed, Vehicle(truck.vehicle_id, ()))
        in_order = [
            in_real_order(day, self.vehicle, route, reported.get(route.route_id, Reported()))
            for route in published
        ]
        self.trips = [route for route, _ in in_order]
        self.moments = _moments_of(self.trips)
        said_late_at = (delay.said_at for delay in replan.delays if delay.truck == truck)
        self.seen = Sightings.of(in_order, max(said_late_at, default=datetime.min), self.now)
        self.late = None
        if truck in replan.late:
            self.late = lateness_of(day, self.vehicle, truck, self.trips, self.seen.last_place)

    def retimed(self) -> list[Route]:
        known = self._known_moments()
        trips = self.trips if self._is_on_time(known) else self._fitted(known)
        if more := self.seen.implied(_moments_of(trips), known, self.now):
            trips = self._fitted(more)
        return self.published if trips == self.published else list(self._with_wages(trips))

    def _known_moments(self) -> dict[int, datetime]:
        """The records', less any that put a late truck further behind than it is said to be."""
        if not (late := self.late):
            return self.seen.moments
        known = {p: at for p, at in self.seen.moments.items() if at - self.moments[p] <= late.added}
        if late.place is not None:
            before, due = self.moments[late.place - 1], self.moments[late.place] + late.added
            if late.is_taken_back:
                known = {late.place - 1: before}
            known[late.place] = max(due, before, *known.values())
        return known

    def _is_on_time(self, known: Mapping[int, datetime]) -> bool:
        """Records are often to the minute, so less than that is no reason to change a trip."""
        is_close = all(abs(at - self.moments[place]) < _MINUTE for place, at in known.items())
        return is_close and self.trips == self.published and not (self.late and self.late.added)

    def _fitted(self, known: Mapping[int, datetime]) -> list[Route]:
        trips = []
        if known:
            late = self.late
            is_behind = late and late.place == max(known) and not late.is_taken_back
            reached = late.reached if late and is_behind else None
            trips = fitted(self.day, self.vehicle, self.trips, known, reached)
        for route in self.trips[len(trips) :]:
            trips.append(self._next(trips, route))
        return trips

    def _next(self, earlier: Sequence[Route], route: Route) -> Route:
        """A trip with no record starts when it was to, or else as soon as the truck can."""
        ready = route.starts_at
        if self.late and self.late.ready_at and self.late.trip_index == len(earlier):
            ready = max(ready, self.late.ready_at)
        if not earlier:
            is_held = ready != route.starts_at
            return fitted(self.day, self.vehicle, [route], {0: ready})[0] if is_held else route
        if ready == route.starts_at:
            is_ahead = self.now < ready and earlier[-1].returns_at <= ready
            if is_ahead or earlier == self.published[: len(earlier)]:
                return route
        return next_trip(self.day, self.vehicle, earlier, route, ready)

    def _with_wages(self, trips: Sequence[Route]) -> Iterator[Route]:
        """A trip pays for the time since the one before it came back."""
        old_since, since = self.published[0].starts_at, trips[0].starts_at
        for old, route in zip(self.published, trips, strict=True):
            added = (route.returns_at - since) - (old.returns_at - old_since)
            cost = route.total_cost + wages(rates_of(self.vehicle), added / _MINUTE)
            yield replace(route, total_cost=cost)
            old_since, since = old.returns_at, route.returns_at


def _moments_of(trips: Sequence[Route]) -> list[datetime]:
    return [moment for route in trips for moment in moments_of(route)]
