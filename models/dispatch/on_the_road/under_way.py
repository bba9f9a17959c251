"""From the published trips, the day's records and word of late trucks, to the trips as they stand.

The rest of a replan takes those for the published ones. They are also what it publishes, so the
next replan starts from them, and finds nothing more to do in the same records.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from itertools import groupby
from operator import attrgetter

from models.actuals import DayActuals
from models.day import Day, Replan, Vehicle
from models.dispatch.on_the_road.lateness import lateness_of, restated_delay
from models.dispatch.on_the_road.reported import Reported, reported_trips
from models.dispatch.on_the_road.retiming import fitted, moments_of, next_trip
from models.dispatch.on_the_road.short_stops import with_real_litres
from models.dispatch.on_the_road.sightings import Sightings
from models.dispatch.on_the_road.stop_order import in_real_order
from models.dispatch.repricing import at_prices_paid
from models.dispatch.rostering import on_todays_shifts
from models.grouping import group_by
from models.route import Delay, LeftAboard, Route, Truck
from models.rules.cost import rates_of, wages
from models.rules.hours import MINUTE


def as_it_stands(day: Day, actuals: DayActuals | None = None) -> Day:
    """The day with its replan's `late` trucks, and these records, worked into the published trips.

    `actuals` must be matched against those trips.
    """
    if not day.replan or day.replan.as_asked:
        return day
    reported = reported_trips(day.replan, actuals) if day.is_under_way else {}
    day = on_todays_shifts(day, reported)
    if not ((replan := day.replan) and day.is_under_way and (reported or replan.late)):
        return day
    routes, left_aboard = _with_real_litres(day, replan, reported)
    trips = group_by(routes.values(), attrgetter("truck"), order=attrgetter("trip_number"))
    reporting = dict.fromkeys(r.truck for r in replan.published if r.route_id in reported)
    delays = [delay for delay in replan.delays if delay != restated_delay(replan, delay.truck)]
    for truck in dict.fromkeys([*reporting, *replan.late]):
        own = _Truck(day, replan, truck, trips[truck], reported)
        routes |= {route.route_id: route for route in own.retimed()}
        if own.late and replan.late[truck]:
            delays.append(Delay(*truck, replan.at, replan.late[truck], own.late.ready_at))
    loads_at = {route.route_id: route.loads_at for route in routes.values()}
    aboard = (
        replace(row, loads_at=loads_at.get(row.route_id, row.loads_at)) for row in left_aboard
    )
    standing = replace(
        replan,
        published=tuple(routes.values()),
        left_aboard=tuple(aboard),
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


class _Truck:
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
        in_order = [
            in_real_order(
                day, self._vehicle(route), route, reported.get(route.route_id, Reported())
            )
            for route in published
        ]
        self.trips = [route for route, _ in in_order]
        self.moments = _moments_of(self.trips)
        said_late_at = (delay.said_at for delay in replan.delays if delay.truck == truck)
        self.seen = Sightings.of(in_order, max(said_late_at, default=datetime.min), self.now)
        self.late = None
        if truck in replan.late:
            self.late = lateness_of(day, truck, self.trips, self.seen.last_place)

    def retimed(self) -> list[Route]:
        known = self._known_moments()
        trips = self._retimed(known)
        if more := self.seen.implied(_moments_of(trips), known, self.now):
            trips = self._retimed(more, exact={p for p in more if p and more[p] != known.get(p)})
        return self.published if trips == self.published else list(self._with_wages(trips))

    def _known_moments(self) -> dict[int, datetime]:
        """The recorded moments, less any that put a late truck further behind than is said."""
        if not (late := self.late):
            return self.seen.moments
        known = {p: at for p, at in self.seen.moments.items() if at - self.moments[p] <= late.added}
        if late.place is not None:
            before, due = self.moments[late.place - 1], self.moments[late.place] + late.added
            if late.is_taken_back:
                known = {late.place - 1: before}
            known[late.place] = max(due, before, *known.values())
        return known

    def _retimed(self, known: Mapping[int, datetime], exact: Collection[int] = ()) -> list[Route]:
        """Shift by shift. Each starts once the truck is home, and ends before the next is seen."""
        done: list[Route] = []
        for shift in _shifts(self.trips):
            first, count = len(_moments_of(done)), len(_moments_of(shift))
            places = [place for place in known if first <= place < first + count]
            own = {place - first: known[place] for place in places}
            # Records are often rounded to the minute, so a smaller difference changes nothing.
            is_close = all(
                abs(known[p] - self.moments[p]) < MINUTE and p not in exact for p in places
            )
            trips = shift if is_close and self._is_undisturbed(shift) else self._fitted(shift, own)
            if trips[0].starts_at < (free := self._free_at(done)):
                own = {0: free} | {place: max(at, free) for place, at in own.items()}
                trips = self._fitted(shift, own)
            if trips[-1].returns_at > (due := self._due_home(known, first + count)):
                own = ({0: trips[0].starts_at} if trips[0].starts_at < due else {}) | own
                trips = self._fitted(shift, own | {count - 1: max([due, *own.values()])})
            done += trips
        return done

    def _is_undisturbed(self, shift: Sequence[Route]) -> bool:
        """Whether no delay reaches the shift, and its stops and litres are as published."""
        is_late = self.late and self.late.added and shift[-1].returns_at >= self.late.reached
        return not is_late and all(route in self.published for route in shift)

    def _free_at(self, earlier: Sequence[Route]) -> datetime:
        """When the next shift may start. A trip that has not begun holds it only until now."""
        ends = (r.returns_at if r.starts_at <= self.now else self.now + MINUTE for r in earlier)
        return max(ends, default=datetime.min)

    def _due_home(self, known: Mapping[int, datetime], next_start: int) -> datetime:
        """The latest at which the next shift can have started, if it is known to have."""
        if (place := min((p for p in known if p >= next_start), default=None)) is None:
            return datetime.max
        behind = known[place] - self.moments[place]
        return min(self.now, self.moments[next_start] + behind * (abs(behind) >= MINUTE))

    def _fitted(self, shift: Sequence[Route], known: Mapping[int, datetime]) -> list[Route]:
        trips = []
        if known:
            late, first = self.late, len(_moments_of(self.trips[: self.trips.index(shift[0])]))
            is_behind = late and late.place == first + max(known) and not late.is_taken_back
            reached = late.reached if late and is_behind else None
            trips = fitted(self.day, self._vehicle(shift[0]), shift, known, reached)
        for route in shift[len(trips) :]:
            trips.append(self._next(trips, route))
        return trips

    def _next(self, earlier: Sequence[Route], route: Route) -> Route:
        """A trip with no record starts when it was to, or else as soon as the truck can."""
        ready, vehicle = route.starts_at, self._vehicle(route)
        if self.late and self.late.ready_at and self.late.trip_index == self.trips.index(route):
            ready = max(ready, self.late.ready_at)
        if not earlier:
            is_held = ready != route.starts_at
            return fitted(self.day, vehicle, [route], {0: ready})[0] if is_held else route
        if ready == route.starts_at:
            is_ahead = self.now < ready and earlier[-1].returns_at <= ready
            if is_ahead or all(each in self.published for each in earlier):
                return route
        return next_trip(self.day, vehicle, earlier, route, ready)

    def _with_wages(self, trips: Sequence[Route]) -> Iterator[Route]:
        """A trip pays for the time since the one before it on its shift came back."""
        for published, shift in zip(_shifts(self.published), _shifts(trips), strict=True):
            old_since, since = published[0].starts_at, shift[0].starts_at
            for old, route in zip(published, shift, strict=True):
                added = (route.returns_at - since) - (old.returns_at - old_since)
                cost = route.total_cost + wages(rates_of(self._vehicle(route)), added / MINUTE)
                yield replace(route, total_cost=cost)
                old_since, since = old.returns_at, route.returns_at

    def _vehicle(self, route: Route) -> Vehicle:
        return self.day.vehicle_on(route) or Vehicle(route.vehicle_id, ())


def _shifts(trips: Sequence[Route]) -> list[list[Route]]:
    return [list(shift) for _, shift in groupby(trips, attrgetter("shift_number"))]


def _moments_of(trips: Sequence[Route]) -> list[datetime]:
    return [moment for route in trips for moment in moments_of(route)]
