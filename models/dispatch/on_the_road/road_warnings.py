"""What has gone wrong, or will, on the trips that have begun. A replan can only name it."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import datetime

from models.actuals import DayActuals
from models.day import Day, Replan, Vehicle
from models.dispatch.on_the_road.reported import reported_trips
from models.dispatch.way_home import with_way_home
from models.errors import InputRefused
from models.messages import worded
from models.names import Names
from models.route import ROUNDING_MINUTES, Route, Stop
from models.rules.hours import local_time, minute_on, minutes_between, unloading_windows
from models.rules.progress import begun_trips, last_shift, progress_of
from models.rules.timing.limits import limits_of
from models.wording import counted, to_minute


def road_warnings(day: Day, actuals: DayActuals | None = None) -> Iterator[str]:
    """`day` is as it stands."""
    if not (replan := day.replan):
        return
    names = Names.of_day(day)
    for truck, trips in begun_trips(day).items():
        for route in trips:
            for stop in route.stops:
                if stop.short_litres:
                    yield _short_stop(route, stop)
                elif stop.leaves_at > replan.at and _misses_its_window(day, stop):
                    yield _missed_window(route, stop)
        if truck not in replan.without and (vehicle := day.vehicle_on(trips[-1])):
            yield from _overruns(
                day, vehicle, names.shift(*trips[-1].truck_shift), last_shift(trips)
            )
    if actuals:
        yield from _doubtful_records(day, replan.as_asked or replan, actuals)


def _short_stop(route: Route, stop: Stop) -> str:
    return worded(
        "Trip {} {} {}, with {:, litres} not unloaded. What the order lacks is planned again. Any "
        "fuel left aboard must come off before the truck loads again.",
        route.route_id,
        "fell short at" if stop.litres else "failed at",
        stop.station_id,
        stop.short_litres,
    )


def _misses_its_window(day: Day, stop: Stop) -> bool:
    """Not if the station's hours or its order's window have since been widened to take it in."""
    minute = minute_on(day.delivery_date, stop.unloads_at) - ROUNDING_MINUTES
    if not stop.latest_at or minute <= minute_on(day.delivery_date, stop.latest_at):
        return False
    lines = [line for line in day.orders if line.station_id == stop.station_id]
    stations = (station for station in day.stations if station.station_id == stop.station_id)
    windows = (
        w for s in stations for w in unloading_windows(s, lines, day.delivery_date, day.holidays)
    )
    return not lines or not any(w.opens <= minute <= w.closes for w in windows)


def _missed_window(route: Route, stop: Stop) -> str:
    assert stop.latest_at
    minutes = _minutes(minutes_between(stop.latest_at, stop.unloads_at))
    return (
        f"Trip {route.route_id} misses its window at {stop.station_id} by {minutes}: it unloads at "
        f"{_clock(stop.unloads_at)}, and the window closes at {_clock(stop.latest_at)}. The load "
        "is on its way, so ask the station to take it late."
    )


def _overruns(day: Day, vehicle: Vehicle, name: str, trips: Sequence[Route]) -> Iterator[str]:
    """Even if the truck goes straight home after these trips."""
    with suppress(InputRefused):
        trips = with_way_home(day, trips)
    limits, home = limits_of(vehicle), trips[-1].returns_at
    done, end = progress_of(day, vehicle, trips, home), minute_on(day.delivery_date, home)
    overruns = {
        "the longest duty allowed": end - done.began_minute - limits.max_duty_minutes,
        "the driving allowed in a day": done.driven_minutes - limits.max_driving_minutes,
    }
    if math.isfinite(limits.end_minute):
        shift_end = _clock(local_time(day.delivery_date, limits.end_minute))
        overruns = {f"its shift, which ends at {shift_end},": end - limits.end_minute} | overruns
    for limit, minutes in overruns.items():
        # Each drive is rounded on its own.
        if minutes >= 0.5:
            yield (
                f"{name} is home at {_clock(home)}, and overruns {limit} by {_minutes(minutes)}. "
                "Its trip has begun, so agree the overtime or send a relief driver."
            )


def _doubtful_records(day: Day, asked: Replan, actuals: DayActuals) -> Iterator[str]:
    """Of deliveries that the replan cannot count, and of trips that it counts with no record."""
    reported, ordering = reported_trips(asked, actuals), {line.station_id for line in day.orders}
    counted_on = {r for trip in reported.values() for own in trip.deliveries.values() for r in own}
    records = (record for stop in actuals.stops for record in stop.records)
    for record in (record for record in records if record not in counted_on):
        if record.litres and record.station_id in ordering and record.is_known_at(asked.at):
            yield worded(
                "{}{} got {:, litres} of {} that no trip of the plan brought, and its order still "
                "stands. If that was its order, take it out and replan.",
                f"{record.source}: " * bool(record.source),
                *(record.station_id, record.litres, record.product),
            )
    for route in asked.published:
        following = reported.get(route.truck.route_id(route.trip_number + 1))
        loaded = (r.at for r in following.loadings if r.at) if following else ()
        is_overtaken = min(loaded, default=datetime.max) < route.stops[0].unloads_at
        if is_overtaken and route.route_id not in reported:
            yield (
                f"Trip {route.route_id} has no record, and its truck has already loaded the next. "
                "It is counted as made: see that the driver still makes it."
            )


def _minutes(minutes: float) -> str:
    return counted(max(1, round(minutes)), "minute")


def _clock(moment: datetime) -> str:
    return f"{to_minute(moment):%H:%M}"
