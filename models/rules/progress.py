"""How far each truck has got through the published plan when the day is planned again."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from itertools import pairwise
from typing import NamedTuple

from models.day import Day, Vehicle
from models.grouping import group_by
from models.route import Route, Truck, TruckShift
from models.rules.hours import DRIVER_HOURS, minute_on, minutes_between

# Published times are rounded to the second.
_ROUNDING = timedelta(seconds=1)
# Rounding may have put a return this much later. The next trip may start from the exact time.
_ROUNDED_UP = timedelta(seconds=0.499)


class Progress(NamedTuple):
    """A truck goes on from `ready_minute`. After a trip, it must next load at `depot_id`.

    A delay has kept it there for `held_minutes`, which its next trip pays for.
    """

    ready_minute: float = -math.inf
    trip_count: int = 0
    depot_id: str | None = None
    began_minute: float = math.inf
    rested_minute: float = math.inf
    driven_minutes: float = 0
    period_driven_minutes: float = 0
    held_minutes: float = 0


AT_HOME = Progress()


def minute_of_replan(day: Day) -> float:
    """Nothing new starts before it."""
    if not (day.replan and day.is_under_way):
        return -math.inf
    return minute_on(day.delivery_date, day.replan.at)


def begun_trips(day: Day) -> dict[Truck, list[Route]]:
    """Each truck's trips that have started. One that has broken down keeps only the stops made."""
    if not (replan := day.replan):
        return {}
    begun = defaultdict(list)
    for route in sorted(replan.published, key=lambda route: route.trip_number):
        if route.truck in replan.without:
            route = replace(route, stops=tuple(s for s in route.stops if s.unloads_at <= replan.at))
        if route.stops and route.starts_at <= replan.at:
            begun[route.truck].append(route)
    return dict(begun)


def begun_routes(day: Day) -> list[Route]:
    """Those of all the trucks together."""
    return [route for trips in begun_trips(day).values() for route in trips]


def by_shift(routes: Iterable[Route]) -> dict[TruckShift, list[Route]]:
    """Each duty's trips, in the order given."""
    return dict(group_by(routes, lambda route: route.truck_shift))


def last_shift(trips: Sequence[Route]) -> list[Route]:
    """Of a truck's trips, those that its present driver has made."""
    return by_shift(trips)[trips[-1].truck_shift]


def short_stations(day: Day) -> set[str]:
    """Those that a trip has failed, or left short. They may be visited again."""
    routes = begun_routes(day)
    return {stop.station_id for route in routes for stop in route.stops if stop.short_litres}


def progress_of(day: Day, vehicle: Vehicle, trips: Sequence[Route], until: datetime) -> Progress:
    """The driver's hours after one shift's `trips`, at `until`: the end of a job or a drive."""
    hours, began = DRIVER_HOURS[vehicle.driver_rules], trips[0].starts_at
    drives = [span for route in trips for span in _drives(route) if span[1] <= until]
    if hours.is_work_a_break:
        pauses = [(a[1], b[0]) for a, b in pairwise([*drives, (until, until)])]
    else:
        pauses = [(b.starts_at, b.ends_at) for route in trips for b in route.breaks]
    enough = timedelta(minutes=hours.break_minutes) - _ROUNDING
    rested = max((end for start, end in pauses if start + enough <= end <= until), default=began)
    return Progress(
        ready_minute=minute_on(day.delivery_date, until - _ROUNDED_UP),
        trip_count=len(trips),
        depot_id=trips[-1].end_depot_id,
        began_minute=minute_on(day.delivery_date, began),
        rested_minute=minute_on(day.delivery_date, rested),
        driven_minutes=_minutes(drives),
        period_driven_minutes=_minutes([span for span in drives if span[0] >= rested]),
        held_minutes=max(0, _minutes([(trips[-1].returns_at, until)])),
    )


def _drives(route: Route) -> list[tuple[datetime, datetime]]:
    stops = (moment for stop in route.stops for moment in (stop.arrives_at, stop.leaves_at))
    legs = [route.starts_at, route.loads_at, route.departs_at, *stops, route.returns_at]
    edges = []
    for start, end in zip(legs[::2], legs[1::2], strict=True):
        inside = (b for b in route.breaks if start <= b.starts_at and b.ends_at <= end)
        edges += [start, *(edge for b in inside for edge in (b.starts_at, b.ends_at)), end]
    return [(start, end) for start, end in zip(edges[::2], edges[1::2], strict=True) if start < end]


def _minutes(spans: Sequence[tuple[datetime, datetime]]) -> float:
    return sum(minutes_between(start, end) for start, end in spans)
