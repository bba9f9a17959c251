"""Verification of one shift of a truck by the clock: its drives and jobs, its hours and breaks."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime, timedelta
from itertools import pairwise
from typing import NamedTuple

from models.day import Day, Order, Vehicle
from models.route import Break, Route
from models.verify.dispatch import left_already
from models.verify.hours import ONE_DAY, ROUNDING, HoursChecker

# Stated here a second time, so that a wrong figure in the solvers is caught.
BREAK_MINUTES = {"eu": 45, "us": 30}
DRIVING_MINUTES_BETWEEN_BREAKS = {"eu": 270, "us": 480}
DUTY_MINUTES_BETWEEN_BREAKS = {"eu": 360, "us": math.inf}
DRIVING_MINUTES = {"eu": 540, "us": 660}
DUTY_MINUTES = {"eu": 780, "us": 840}

Span = tuple[datetime, datetime]


class _Step(NamedTuple):
    """A drive or a job, and the minutes that it takes without breaks. None if it is history."""

    name: str
    start: datetime
    end: datetime
    minutes: float | None
    is_drive: bool = False


class TimeChecker:
    def __init__(self, day: Day) -> None:
        self.day = day
        self.depots = {depot.depot_id: depot for depot in day.depots}
        self.stations = {station.station_id: station for station in day.stations}
        self.position = {site_id: index for index, site_id in enumerate(day.travel.site_ids)}
        self.kept = left_already(day)
        self.lines: dict[str, list[Order]] = defaultdict(list)
        for line in day.orders:
            self.lines[line.station_id].append(line)

    def faults(self, vehicle: Vehicle, trips: Sequence[Route]) -> Iterator[str]:
        steps = list(self._steps(self.day.depot_of(vehicle).depot_id, trips))
        breaks = [pause for route in trips for pause in route.breaks]
        for earlier, later in pairwise(steps):
            if later.start < earlier.end:
                yield f"starts {later.name} before it has finished {earlier.name}"
        for step in steps:
            yield from _step_faults(step, breaks)
        for route in (route for route in trips if route.route_id not in self.kept):
            yield from self._hours_faults(HoursChecker(self.day, vehicle), route)
            if route is not trips[0] and route.starts_at != route.loads_at:
                yield f"does not start trip {route.trip_number} as it loads"
        held_until = self.day.replan.ready_at(trips[0].truck) if self.day.replan else datetime.min
        new = [route for route in trips if route.route_id not in self.kept]
        if new[0].starts_at + ROUNDING < held_until:
            yield f"starts at {new[0].starts_at}, but is late until {held_until}"
        back = max((r.returns_at for r in trips if r.route_id in self.kept), default=datetime.min)
        if any(pause.starts_at + ROUNDING < back for route in new for pause in route.breaks):
            yield f"takes a break for a later trip before it is back at {back}"
        start, end = trips[0].starts_at, trips[-1].returns_at
        yield from self._shift_faults(vehicle, start, end, trips[0].route_id in self.kept)
        edges = _edges(start, breaks, end)
        if edges != sorted(edges):
            yield "has breaks that overlap, or lie outside its duty"
        elif vehicle.driver_rules != "none":
            driven = [span for step in steps if step.is_drive for span in _outside(step, breaks)]
            past = max(back, held_until) if len(new) < len(trips) else start
            yield from _driver_faults(vehicle.driver_rules, (start, end), driven, breaks, past)

    def _steps(self, site: str, trips: Sequence[Route]) -> Iterator[_Step]:
        for route in trips:
            if route.route_id in self.kept:
                yield from _past_drives(route)
                continue
            if route is trips[0]:
                yield self._drive(site, route.depot_id, route.starts_at, route.loads_at)
            site, left = route.depot_id, route.departs_at
            minutes: float = self.depots[site].loading_minutes
            yield _Step(f"loading for trip {route.trip_number}", route.loads_at, left, minutes)
            for stop in route.stops:
                yield self._drive(site, stop.station_id, left, stop.arrives_at)
                site, left = stop.station_id, stop.leaves_at
                station = self.stations[site]
                rate = station.unloading_litres_per_minute
                minutes = station.service_minutes + (stop.litres / rate if rate else 0)
                yield _Step(f"unloading at {site}", stop.unloads_at, left, minutes)
            yield self._drive(site, route.end_depot_id, left, route.returns_at)

    def _drive(self, origin: str, target: str, start: datetime, end: datetime) -> _Step:
        travel, leg = self.day.travel, (self.position[origin], self.position[target])
        if origin == target and origin in self.depots:
            minutes = 0.0
        elif travel.duration_minutes is not None:
            minutes = float(travel.duration_minutes[leg])
        else:
            minutes = 60 * float(travel.distance_km[leg]) / travel.average_speed_kmh
        return _Step(f"driving to {target}", start, end, minutes, is_drive=True)

    def _hours_faults(self, hours: HoursChecker, route: Route) -> Iterator[str]:
        if not hours.is_open(self.depots[route.depot_id], route.loads_at):
            yield f"loads at {route.depot_id} outside its hours, at {route.loads_at}"
        for stop in route.stops:
            name, moment = stop.station_id, stop.unloads_at
            # `window_faults` checks which lines it is for, if it need not be for all.
            enough = any if self.day.split_large_orders else all
            is_wanted = enough([hours.is_wanted(o, moment) for o in self.lines[name]] or [True])
            if not (is_wanted and hours.is_open(self.stations[name], moment)):
                yield f"unloads at {name} outside its hours, at {moment}"

    def _shift_faults(
        self, vehicle: Vehicle, start: datetime, end: datetime, has_begun: bool
    ) -> Iterator[str]:
        starts = datetime.combine(self.day.delivery_date, vehicle.shift_start)
        if start < starts - ROUNDING and not has_begun:
            yield f"starts at {start}, before the shift starts"
        if vehicle.shift_end is not None:
            ends = datetime.combine(self.day.delivery_date, vehicle.shift_end)
            if end > (ends if ends > starts else ends + ONE_DAY) + ROUNDING:
                yield f"returns at {end}, after the shift ends"
        longest = vehicle.max_shift_minutes
        if longest is not None and _exceed([(start, end)], longest):
            yield f"is on duty for {end - start}, but max_shift_minutes is {longest}"


def _past_drives(route: Route) -> Iterator[_Step]:
    starts = [route.starts_at, route.departs_at, *(stop.leaves_at for stop in route.stops)]
    ends = [route.loads_at, *(stop.arrives_at for stop in route.stops), route.returns_at]
    for start, end in zip(starts, ends, strict=True):
        yield _Step(f"trip {route.trip_number}", start, end, None, is_drive=True)


def _step_faults(step: _Step, breaks: Sequence[Break]) -> Iterator[str]:
    if step.minutes is None:
        return
    spans = _outside(step, breaks)
    error = abs(_length(spans) - timedelta(minutes=step.minutes))
    if not step.is_drive and spans != _outside(step, ()):
        yield f"takes a break while {step.name}"
    elif step.end < step.start or error > ROUNDING * max(1, len(spans)):
        yield f"does not take {step.minutes:g} minutes {step.name}"


def _edges(start: datetime, breaks: Iterable[Break], end: datetime) -> list[datetime]:
    return [start, *(edge for pause in breaks for edge in (pause.starts_at, pause.ends_at)), end]


def _outside(step: _Step, breaks: Sequence[Break]) -> list[Span]:
    """The parts of a step that are not a break."""
    inside = (b for b in breaks if b.ends_at > step.start and b.starts_at < step.end)
    edges = _edges(step.start, inside, step.end)
    return [(start, end) for start, end in zip(edges[::2], edges[1::2], strict=True) if start < end]


def _driver_faults(
    rules: str, duty: Span, driven: Sequence[Span], breaks: Sequence[Break], past: datetime
) -> Iterator[str]:
    """A break that was overdue by the end of the `past` must come before anything more."""
    if rules == "us":
        pauses = [(earlier[1], later[0]) for earlier, later in pairwise(driven)]
    else:
        pauses = [(pause.starts_at, pause.ends_at) for pause in breaks]
    enough = timedelta(minutes=BREAK_MINUTES[rules]) - ROUNDING
    edges = [duty[0], *(edge for p in pauses if p[1] - p[0] >= enough for edge in p), duty[1]]
    for since, until in zip(edges[::2], edges[1::2], strict=True):
        within = [span for span in driven if since <= span[0] < until]
        if _exceed(within, DRIVING_MINUTES_BETWEEN_BREAKS[rules]) and within[-1][1] > past:
            yield f"drives for {_length(within)} without a break"
        if (
            _exceed([(since, until)], DUTY_MINUTES_BETWEEN_BREAKS[rules])
            and until > past + ROUNDING
        ):
            yield f"is on duty for {until - since} without a break"
    if _exceed(driven, DRIVING_MINUTES[rules]):
        yield f"drives for {_length(driven)}, longer than a day allows"
    if _exceed([duty], DUTY_MINUTES[rules]):
        yield f"is on duty for {duty[1] - duty[0]}, longer than a day allows"


def _length(spans: Sequence[Span]) -> timedelta:
    return sum((end - start for start, end in spans), timedelta())


def _exceed(spans: Sequence[Span], minutes: float) -> bool:
    return (_length(spans) - ROUNDING * len(spans)).total_seconds() > 60 * minutes
