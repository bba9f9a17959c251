"""Each truck's day as its records tell it: its calls at stations and terminals, and its legs."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from models.actuals import DayActuals, Delivery, LoadActual, Loading, StopActual
from models.day import Day, Depot, Station, Vehicle
from models.dispatch.reconciling.by_duty import planned_duties, rows_by_duty
from models.dispatch.reconciling.matching import truck_of
from models.route import Route, Truck
from models.rules.hours import DRIVER_HOURS, MINUTE, DriverHours, opening_windows, window_around

# The rows of one call, such as those of its products, follow each other this closely.
SAME_CALL = timedelta(minutes=15)


@dataclass(frozen=True)
class RecordedCall:
    """`at` is the best guess at when it was. The plan let work start from `allowed_from`."""

    site_id: str
    at: datetime
    litres: int
    arrived_at: datetime | None
    began_at: datetime | None
    left_at: datetime | None
    allowed_from: datetime | None = None

    def joined(self, later: "RecordedCall") -> "RecordedCall":
        return replace(
            self,
            litres=self.litres + later.litres,
            arrived_at=self.arrived_at or later.arrived_at,
            began_at=self.began_at or later.began_at,
            left_at=max(filter(None, (self.left_at, later.left_at)), default=None),
        )

    def goes_on_in(self, later: "RecordedCall") -> bool:
        return any(abs(later.at - end) <= SAME_CALL for end in (self.at, self.left_at) if end)

    @property
    def waited_minutes(self) -> float:
        arrived, began = self.arrived_at, self.began_at
        return (began - arrived) / MINUTE if arrived and began else 0

    def minutes_on_site(
        self, site: Station | Depot, hours: DriverHours, holidays: Collection[date]
    ) -> float | None:
        """The work and any queue, but no wait for an opening, a break or a planned bay."""
        start = self.began_at or self.arrived_at
        if not (start and self.left_at and self.litres):
            return None
        has_bays = isinstance(site, Depot) and site.loading_bays
        if self.arrived_at and not (has_bays or 0 < hours.break_minutes <= self.waited_minutes):
            day, latest = self.at.date(), self.began_at or self.left_at
            opened, _ = window_around(opening_windows(site, day, holidays), day, latest)
            bounds = (self.arrived_at, opened, self.allowed_from)
            start = max((bound for bound in bounds if bound and bound <= latest), default=start)
        return (self.left_at - start) / MINUTE


class DrivenLeg(NamedTuple):
    origin: str
    target: str
    minutes: float


@dataclass(frozen=True)
class DrivenDuty:
    """`call_count` includes the calls that have no times. A call of no known truck is a duty."""

    calls: Sequence[RecordedCall]
    legs: Sequence[DrivenLeg]
    call_count: int
    hours: DriverHours


class _Turn(NamedTuple):
    """A shift on a truck. `vehicle` has its rules, and is None if the tables lack it."""

    starts_at: datetime
    vehicle: Vehicle | None
    trips: Sequence[Route] = ()


def driven_duties(stated: Day, day: DayActuals) -> Iterator[DrivenDuty]:
    """One for each shift of a truck, so the time between two shifts is no leg."""
    single = (Truck(v.vehicle_id, 1) for v in stated.vehicles if v.count == 1)
    trucks, routes = {*single, *(r.truck for r in day.routes)}, {r.route_id: r for r in day.routes}
    working = {truck for row in day.stops + day.loads if (truck := truck_of(row, trucks))}
    then, planned = replace(stated, delivery_date=day.delivery_date), planned_duties(day.routes)
    turns = {truck: _turns(then, truck, planned.get(truck, ())) for truck in working}
    starts = {truck: [turn.starts_at for turn in own] for truck, own in turns.items()}
    for (truck, index), rows in rows_by_duty(day, trucks, starts).items():
        calls = _calls(call for row in rows for call in _calls_of(row, routes))
        if truck is None:
            yield from (DrivenDuty([call], (), 1, DriverHours()) for call in calls)
        elif calls:
            turn = turns[truck][index]
            yield _duty(turn.vehicle, turn.trips, rows, calls)


def _turns(day: Day, truck: Truck, planned: Sequence[Sequence[Route]]) -> list[_Turn]:
    """Those that the plan gave the truck, or with none, those of its roster."""
    if planned:
        return [_Turn(trips[0].starts_at, day.vehicle_on(trips[0]), trips) for trips in planned]
    vehicle = day.vehicle_named(truck.vehicle_id)
    if not vehicle or not (shifts := day.shifts_of(vehicle, truck.number)):
        return [_Turn(datetime.min, vehicle)]
    starts = partial(datetime.combine, day.delivery_date)
    return [_Turn(starts(shift.shift_start), shift.laid_over(vehicle)) for shift in shifts]


def _calls_of(row: StopActual | LoadActual, routes: dict[str, Route]) -> Iterator[RecordedCall]:
    records: Sequence[Delivery | Loading] = row.records
    for record in records:
        allowed_from = _window_opening(row, routes)
        if isinstance(record, Loading) and record.loaded_at and row.route_id:
            # Only `loaded_at` shows whether an early truck waited for its planned time.
            allowed_from = routes[row.route_id].loads_at
        if record.at:
            times = record.arrived_at, record.began_at, record.left_at, allowed_from
            yield RecordedCall(record.site_id, record.at, record.litres, *times)


def _window_opening(row: StopActual | LoadActual, routes: dict[str, Route]) -> datetime | None:
    if isinstance(row, StopActual) and row.route_id and row.stop_number:
        return routes[row.route_id].stops[row.stop_number - 1].earliest_at
    return None


def _calls(parts: Iterable[RecordedCall]) -> list[RecordedCall]:
    """In order of time, with the rows of each call joined."""
    calls: list[RecordedCall] = []
    for part in sorted(parts, key=lambda part: (part.site_id, part.at)):
        if calls and calls[-1].site_id == part.site_id and calls[-1].goes_on_in(part):
            calls[-1] = calls[-1].joined(part)
        else:
            calls.append(part)
    return sorted(calls, key=lambda call: call.at)


def _duty(
    vehicle: Vehicle | None,
    trips: Sequence[Route],
    rows: Sequence[StopActual | LoadActual],
    calls: Sequence[RecordedCall],
) -> DrivenDuty:
    """A call with no time may lie between any two others, so then only planned legs count."""
    path = [site for r in trips for site in (r.depot_id, *(s.station_id for s in r.stops))]
    may_reload = not vehicle or vehicle.max_trips > 1
    has_loadings = any(isinstance(row, LoadActual) for row in rows)
    is_whole = all(row.arrived_at or row.left_at for row in rows)
    is_whole &= has_loadings or not may_reload
    planned = set(pairwise(path))
    legs = [
        DrivenLeg(origin.site_id, target.site_id, (target.arrived_at - origin.left_at) / MINUTE)
        for origin, target in pairwise(calls)
        if origin.left_at and target.arrived_at
        if is_whole or (origin.site_id, target.site_id) in planned
    ]
    hours = DRIVER_HOURS[vehicle.driver_rules if vehicle else "none"]
    return DrivenDuty(calls, legs, max(len(calls), len(path)), hours)
