"""Where a plan has less time in hand than the day's margin, read from its published times."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from models.day import Day, Vehicle
from models.names import Names
from models.route import ROUNDING_MINUTES, Route
from models.rules.hours import (
    longest_duty_minutes,
    minute_on,
    minutes_between,
    opening_windows,
    shift_of,
    window_around,
)
from models.rules.progress import begun_routes, by_shift
from models.wording import counted, some_of

MOST_NAMED = 10


class CloseCall(NamedTuple):
    minutes: int
    place: str


def margin_warnings(day: Day, routes: Sequence[Route]) -> Iterator[str]:
    if calls := close_calls(day, routes):
        places = [f"{counted(minutes, 'minute')} {place}" for minutes, place in calls]
        yield (
            f"The margin of {counted(day.margin_minutes, 'minute')} yields, to serve an order or "
            f"to keep a locked or published trip. In hand: {some_of(places, MOST_NAMED)}."
        )


def close_calls(day: Day, routes: Sequence[Route]) -> list[CloseCall]:
    """The closest first. Trips that have begun can no longer be helped, and are left out."""
    if not day.margin_minutes:
        return []
    in_hand = ((minutes + ROUNDING_MINUTES, place) for minutes, place in _in_hand(day, routes))
    close = (CloseCall(int(m), place) for m, place in in_hand if m < day.margin_minutes)
    return sorted(dict.fromkeys(close))


def _in_hand(day: Day, routes: Sequence[Route]) -> Iterator[tuple[float, str]]:
    begun = {route.route_id for route in begun_routes(day)}
    hours = {
        depot.depot_id: opening_windows(depot, day.delivery_date, day.holidays)
        for depot in day.depots
    }
    for route in routes:
        if route.route_id in begun:
            continue
        if closes := window_around(hours[route.depot_id], day.delivery_date, route.loads_at)[1]:
            yield minutes_between(route.loads_at, closes), f"at {route.depot_id}"
        for stop in route.stops:
            if stop.latest_at:
                yield minutes_between(stop.unloads_at, stop.latest_at), f"at {stop.station_id}"
    names = Names.of_day(day)
    for (truck, number), trips in by_shift(routes).items():
        if trips[-1].route_id not in begun and (vehicle := day.vehicle_on(trips[0])):
            name = names.shift(truck, number)
            place = f"{name}'s shift" if name == names.truck(truck) else name
            yield _left_of_shift(day, vehicle, trips), f"on {place}"


def _left_of_shift(day: Day, vehicle: Vehicle, trips: Sequence[Route]) -> float:
    start, end = trips[0].starts_at, trips[-1].returns_at
    return min(
        shift_of(vehicle).end_minute - minute_on(day.delivery_date, end),
        longest_duty_minutes(vehicle) - minutes_between(start, end),
    )
