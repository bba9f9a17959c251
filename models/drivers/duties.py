"""A named driver's duty: as the records say that it went, and as planned where they are silent."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta, tzinfo
from itertools import pairwise
from typing import NamedTuple

from models.actuals import DayActuals, StopActual
from models.dispatch.reconciling.by_duty import Actual, planned_duties, rows_by_duty
from models.route import Break, Route, Truck, break_time

HOUR = timedelta(hours=1)
_NO_TIME = timedelta()


@dataclass(frozen=True)
class DriverDuty:
    """Times are on the local clock, and hours are those that really pass, even as it changes.

    Work is the duty less its planned breaks.
    """

    delivery_date: date
    driver_id: str
    vehicle_id: str
    vehicle_number: int
    starts_at: datetime
    ends_at: datetime
    duty_hours: float
    work_hours: float
    driving_hours: float
    has_actual_times: bool

    @property
    def truck(self) -> Truck:
        return Truck(self.vehicle_id, self.vehicle_number)

    def rest_hours_until(self, later: "DriverDuty", zone: tzinfo) -> float:
        return _elapsed(self.starts_at, later.starts_at, zone) / HOUR - self.duty_hours


class _Call(NamedTuple):
    """A loading, a stop, or the duty's start or end, with its planned times and its records."""

    arrives_at: datetime
    begins_at: datetime
    leaves_at: datetime
    rows: Sequence[Actual] = ()

    @property
    def arrived_at(self) -> datetime | None:
        times = (record.arrived_at for row in self.rows for record in row.records)
        return min(filter(None, times), default=None)

    @property
    def left_at(self) -> datetime | None:
        times = (record.left_at for row in self.rows for record in row.records)
        return max(filter(None, times), default=None)


def driver_duties(day: DayActuals, zone: tzinfo) -> tuple[DriverDuty, ...]:
    """The day's duties that name a driver. With no stops or loads, they are as planned."""
    if not any(route.driver_id for route in day.routes):
        return ()
    duties = planned_duties(day.routes)
    starts = {truck: [trips[0].starts_at for trips in own] for truck, own in duties.items()}
    rows = rows_by_duty(day, duties, starts)
    return tuple(
        _duty(day.delivery_date, driver_id, trips, rows[truck, index], zone)
        for truck, own in duties.items()
        for index, trips in enumerate(own)
        if (driver_id := trips[0].driver_id)
    )


def _duty(
    day: date, driver_id: str, trips: Sequence[Route], rows: Sequence[Actual], zone: tzinfo
) -> DriverDuty:
    first, calls = trips[0], list(_calls(trips, rows))
    breaks, moments = [rest for trip in trips for rest in trip.breaks], _moments(rows)
    starts_at = _start(calls, moments)
    last_known, to_go = _end(calls, moments)
    length = _elapsed(starts_at, last_known, zone) + to_go
    work = max(length - break_time(breaks), _NO_TIME)
    driving = sum((_driving(a, b, breaks, moments, zone) for a, b in pairwise(calls)), _NO_TIME)
    return DriverDuty(
        delivery_date=day,
        driver_id=driver_id,
        vehicle_id=first.vehicle_id,
        vehicle_number=first.vehicle_number,
        starts_at=starts_at,
        ends_at=(_in_utc(starts_at, zone) + length).astimezone(zone).replace(tzinfo=None),
        duty_hours=length / HOUR,
        work_hours=work / HOUR,
        driving_hours=min(driving, work) / HOUR,
        has_actual_times=bool(moments),
    )


def _calls(trips: Sequence[Route], rows: Iterable[Actual]) -> Iterator[_Call]:
    rows_at: Mapping[tuple[str | None, int | None], list[Actual]] = defaultdict(list)
    for row in rows:
        rows_at[row.route_id, row.stop_number if isinstance(row, StopActual) else 0].append(row)
    start, end = trips[0].starts_at, trips[-1].returns_at
    yield _Call(start, start, start)
    arrives_at = trips[0].loads_at
    for trip in trips:
        yield _Call(arrives_at, trip.loads_at, trip.departs_at, rows_at[trip.route_id, 0])
        for number, stop in enumerate(trip.stops, 1):
            own = rows_at[trip.route_id, number]
            yield _Call(stop.arrives_at, stop.unloads_at, stop.leaves_at, own)
        arrives_at = trip.returns_at
    yield _Call(end, end, end)


def _moments(rows: Iterable[Actual]) -> list[datetime]:
    return [moment for row in rows for record in row.records for moment in record.times]


def _start(calls: Sequence[_Call], moments: Sequence[datetime]) -> datetime:
    """Nobody records leaving home. Only the first loading can show that it was late."""
    home, loading, stop, *_ = calls
    if times := _moments(loading.rows):
        is_only_leaving = min(times) == loading.left_at
        planned = loading.leaves_at if is_only_leaving else loading.begins_at
        return min(home.leaves_at + (min(times) - planned), *moments)
    lead = stop.arrives_at - home.leaves_at
    return min([home.leaves_at, *(moment - lead for moment in moments)])


def _end(calls: Sequence[_Call], moments: Sequence[datetime]) -> tuple[datetime, timedelta]:
    """The last time that is known, and how long the plan gives for the rest of the duty."""
    end = calls[-1].arrives_at
    for call in reversed(calls):
        if times := _moments(call.rows):
            is_only_arrival = max(times) == call.arrived_at
            begun = call.arrives_at if is_only_arrival else call.begins_at
            return max(moments), end - (call.leaves_at if call.left_at else begun)
    # No planned call has a time, but one that nobody planned may have come after them all.
    if moments and max(moments) > calls[-2].leaves_at:
        return max(moments), end - calls[-2].leaves_at
    return calls[0].leaves_at, end - calls[0].leaves_at


def _driving(
    origin: _Call, target: _Call, breaks: Iterable[Break], moments: Iterable[datetime], zone: tzinfo
) -> timedelta:
    """The records time a leg if they have both its ends, and no other call between them."""
    span = target.arrives_at - origin.leaves_at
    left, arrived = origin.left_at, target.arrived_at
    if left and arrived and left <= arrived and not any(left < at < arrived for at in moments):
        span = _elapsed(left, arrived, zone)
    on_the_road = (
        each for each in breaks if origin.leaves_at <= each.starts_at < target.arrives_at
    )
    return max(span - break_time(on_the_road), _NO_TIME)


def _elapsed(start: datetime, end: datetime, zone: tzinfo) -> timedelta:
    return _in_utc(end, zone) - _in_utc(start, zone)


def _in_utc(local: datetime, zone: tzinfo) -> datetime:
    return local.replace(tzinfo=zone).astimezone(UTC)
