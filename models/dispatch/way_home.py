"""Ends the shift of a truck that has left but gets no further trip on it."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import datetime, timedelta

from models.day import Day
from models.dispatch.repricing import at_prices_paid
from models.errors import InputRefused
from models.route import Break, Route, Truck
from models.rules.cost import Haul, rates_of, trip_cost
from models.rules.hours import local_time, minutes_between
from models.rules.kinds import Kind
from models.rules.lifted import as_delivered
from models.rules.problem import Leg, leg_between
from models.rules.progress import begun_trips, last_shift, progress_of
from models.rules.timing.breaks import Call
from models.rules.timing.limits import limits_of
from models.rules.timing.timetable import timetable_of


def begun_before(day: Day, begun: Sequence[Route], rest: Iterable[Route]) -> list[Route]:
    """A truck's `begun` trips, which end at home unless their shift goes on among the `rest`."""
    is_ended = begun and all(route.truck_shift != begun[-1].truck_shift for route in rest)
    return with_way_home(day, begun) if is_ended else list(begun)


def home_times(day: Day) -> dict[Truck, datetime]:
    """When each truck that has left could start its next shift."""
    times = {}
    for truck, trips in begun_trips(day).items() if day.shifts else ():
        with suppress(InputRefused):
            times[truck] = with_way_home(day, trips)[-1].returns_at
    return times


def with_way_home(day: Day, trips: Sequence[Route]) -> list[Route]:
    """The last trip goes straight home, if it was bound for a terminal or is cut short.

    A truck that has broken down sets out from its last stop no sooner than the replan.
    """
    *earlier, last = trips
    vehicle = day.vehicle_on(last)
    assert day.replan
    published = next(r for r in day.replan.published if r.route_id == last.route_id)
    if last == published and (
        vehicle is None or last.end_depot_id == day.depot_of(vehicle).depot_id
    ):
        return list(trips)
    if vehicle is None:
        raise InputRefused(
            f"Trip {last.route_id} has left. Put {last.vehicle_id} back in the vehicles."
        )

    home, left = day.depot_of(vehicle).depot_id, last.stops[-1].leaves_at
    way_home = _leg(day, last, last.stops[-1].station_id, home)
    later_km = sum(stop.leg_km for stop in published.stops[len(last.stops) :])
    old_km = later_km + _leg(day, last, published.stops[-1].station_id, last.end_depot_id).km
    progress = progress_of(day, vehicle, last_shift([*earlier, published]), left)
    limits = limits_of(Kind.of(vehicle, progress))
    timetable = timetable_of(limits, [Call(way_home.minutes)])
    halted = max(left, day.replan.at) - left if last.truck in day.replan.without else timedelta()

    def local(minute: float) -> datetime:
        return local_time(day.delivery_date, minute) + halted

    added_minutes = minutes_between(last.returns_at, local(timetable.ends))
    depot = next((at for at, d in enumerate(day.depots) if d.depot_id == last.depot_id), 0)
    change = Haul(depot, last.litres - published.litres, way_home.km - old_km)
    breaks = [b for b in last.breaks if b.ends_at <= left]
    closed = replace(
        last,
        end_depot_id=home,
        returns_at=local(timetable.ends),
        distance_km=last.distance_km + change.km,
        total_cost=last.total_cost + trip_cost(rates_of(vehicle), change, added_minutes, trips=0),
        breaks=(*breaks, *(Break(*map(local, span)) for span in timetable.breaks)),
    )
    return [*earlier, at_prices_paid(day, as_delivered(closed), published)]


def _leg(day: Day, route: Route, station_id: str, depot_id: str) -> Leg:
    sites = {s.station_id for s in day.stations} | {d.depot_id for d in day.depots}
    if {station_id, depot_id} <= sites and (leg := leg_between(day.travel, station_id, depot_id)):
        return leg
    raise InputRefused(
        f"Trip {route.route_id} has left, and its way home cannot be measured. Keep {station_id} "
        f"and {depot_id} in the inputs, with a road between them."
    )
