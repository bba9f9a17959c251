"""Verification of the trips that a replan starts from, against those that were published."""

from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta

from models.day import Day, Replan
from models.route import Route, Truck
from models.verify.dispatch import in_compartments
from models.verify.hours import ROUNDING


def under_way_faults(day: Day) -> Iterator[str]:
    """Delays and records may move a truck's times and cut its drops, and do no more."""
    if not (replan := day.replan) or not (asked := replan.as_asked):
        return
    standing = {route.route_id: route for route in replan.published}
    if standing.keys() != {route.route_id for route in asked.published}:
        yield "The replan does not start from the published trips."
        return
    for old in asked.published:
        route, is_reporting = standing[old.route_id], old.truck in replan.reporting
        if route != old and not (is_reporting or old.truck in asked.late):
            yield f"Route {old.route_id} is changed, though nothing is known of its truck."
        elif _outline(route, is_reporting) != _outline(old, is_reporting):
            yield f"Route {old.route_id} no longer makes its published stops."
        elif route != old and (times := _times([route])) != sorted(times):
            yield f"Route {old.route_id} has times that are out of order."
    before, after = (in_compartments(r.published, r.left_aboard) for r in (asked, replan))
    for route_id, number, product in after - before:
        yield f"Route {route_id} has more {product} in compartment {number} than it loaded."
    for truck in asked.late:
        yield from _delay_faults(asked, replan, truck)


def _outline(route: Route, is_reporting: bool) -> object:
    """Records may show the stops made in another order, and with other litres."""
    stops = [(stop.station_id, is_reporting or stop.drops) for stop in route.stops]
    return route.depot_id, route.end_depot_id, sorted(stops) if is_reporting else stops


def _delay_faults(asked: Replan, replan: Replan, truck: Truck) -> Iterator[str]:
    """The first thing that a late truck has still to do is at least that late.

    Records, and an earlier delay for the same time, change which thing that is.
    """
    is_restated = any((d.truck, d.said_at) == (truck, asked.at) for d in asked.delays)
    old, new = (_times([r for r in each.published if r.truck == truck]) for each in (asked, replan))
    if truck in replan.reporting or is_restated or not old:
        return
    delay = timedelta(minutes=asked.late[truck])
    has_begun = old[0] <= asked.at
    kept = has_begun * (1 + (old[1] == old[0]))
    for published, now in list(zip(old, new, strict=False))[kept:]:
        if published + delay > asked.at:
            if now + ROUNDING < published + delay:
                yield f"Truck {truck} is {delay} late, but has {now} in place of {published}."
            return


def _times(routes: Sequence[Route]) -> list[datetime]:
    times = []
    for route in sorted(routes, key=lambda route: route.trip_number):
        times += [route.starts_at, route.loads_at, route.departs_at]
        for stop in route.stops:
            times += [stop.arrives_at, stop.unloads_at, stop.leaves_at]
        times.append(route.returns_at)
    return times
