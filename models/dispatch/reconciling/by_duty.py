"""Whose work a day's matched rows are: which truck's, and in which of its duties."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from itertools import groupby
from operator import attrgetter
from typing import Any

from models.actuals import DayActuals, LoadActual, StopActual
from models.dispatch.reconciling.matching import truck_of
from models.grouping import group_by
from models.route import Route, Truck

Actual = StopActual | LoadActual


def planned_duties(routes: Iterable[Route]) -> dict[Truck, list[list[Route]]]:
    """Each truck's trips in order, parted where the shift or the driver changes."""
    duties = defaultdict(list)
    in_order = sorted(routes, key=attrgetter("truck", "trip_number"))
    for (shift, _), trips in groupby(in_order, attrgetter("truck_shift", "driver_id")):
        duties[shift.truck].append(list(trips))
    return dict(duties)


def rows_by_duty(
    day: DayActuals, trucks: Iterable[Truck], starts: Mapping[Truck, Sequence[datetime]]
) -> dict[tuple[Truck | None, int], list[Actual]]:
    """By the truck that did the work, if that is known, and the index of one of its `starts`.

    Each row that is given has one record at most.
    """
    routes, known = {route.route_id: route for route in day.routes}, set(trucks)
    singles = (single for row in day.stops + day.loads for single in _by_record(row))
    by_truck = group_by(singles, lambda row: truck_of(row, known), order=_time_of)
    rows = defaultdict(list)
    for truck, own in by_truck.items():
        trips = {name: route for name, route in routes.items() if route.truck == truck}
        for index, row in _in_duties(own, trips, starts.get(truck, ()) if truck else ()):
            rows[truck, index].append(row)
    return rows


def _in_duties(
    rows: Sequence[Actual], trips: Mapping[str, Route], starts: Sequence[datetime]
) -> Iterator[tuple[int, Actual]]:
    """One truck's rows, in order of time. Those of none of its `trips` go by their time.

    The others stay with their trips however early or late, unless the records show that another
    duty was at work then.
    """
    planned = {name: _last_begun(starts, route.starts_at) for name, route in trips.items()}
    last_seen = {planned[row.route_id]: _time_of(row) for row in rows if row.route_id in planned}
    under_way = 0
    for row in rows:
        at = _time_of(row)
        by_time = index = _last_begun(starts, at)
        if row.route_id in planned:
            index = max(under_way, planned[row.route_id])
            if by_time < index and datetime.min < at < last_seen.get(by_time, at):
                index = by_time
            under_way = max(under_way, min(index, by_time))
        yield index, row


def _by_record(row: Actual) -> Sequence[Actual]:
    """A row may add up the records of two shifts."""
    records: Any = row.records
    return [replace(row, records=records[n : n + 1]) for n in range(len(records))] or [row]


def _time_of(row: Actual) -> datetime:
    return (row.records and row.records[0].at) or datetime.min


def _last_begun(starts: Sequence[datetime], at: datetime) -> int:
    return max(bisect_right(starts, at) - 1, 0)
