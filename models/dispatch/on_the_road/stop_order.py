"""A trip with its stops in the order in which the driver makes them."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from itertools import pairwise

from models.day import Day, Vehicle
from models.dispatch.on_the_road.reported import Reported
from models.dispatch.on_the_road.retiming import moments_of, with_moments, working_time
from models.route import Route
from models.rules.cost import Haul, rates_of, running_cost
from models.rules.hours import MINUTE
from models.rules.problem import Leg, leg_between


def in_real_order(
    day: Day, vehicle: Vehicle, route: Route, reported: Reported
) -> tuple[Route, Reported]:
    """A reordered trip is laid out from its departure, with no waits or breaks as yet."""
    order = _real_order(route, reported)
    if order == sorted(order):
        return route, reported
    published = _published_legs(day, route)
    sites = [route.depot_id, *(route.stops[place].station_id for place in order)]
    ends = zip(pairwise([*sites, route.end_depot_id]), [*order, len(order)], strict=True)
    legs = [leg_between(day.travel, *pair) or published[place] for pair, place in ends]
    stops = tuple(
        replace(route.stops[p], leg_km=leg.km) for p, leg in zip(order, legs, strict=False)
    )
    moments = moments_of(route)[:3]
    for stop, leg in zip(stops, legs, strict=False):
        arrives = moments[-1] + _whole_seconds(leg.minutes)
        moments += [arrives, arrives, arrives + (stop.leaves_at - stop.unloads_at)]
    moments.append(moments[-1] + _whole_seconds(legs[-1].minutes))
    added = Haul(0, 0, sum(leg.km for leg in legs) - sum(leg.km for leg in published))
    route = replace(
        route,
        stops=stops,
        distance_km=route.distance_km + added.km,
        total_cost=route.total_cost + running_cost(rates_of(vehicle), added),
    )
    breaks = [pause for pause in route.breaks if pause.ends_at <= route.loads_at]
    deliveries = {order.index(place): rows for place, rows in reported.deliveries.items()}
    return with_moments(route, moments, breaks), replace(reported, deliveries=deliveries)


def _real_order(route: Route, reported: Reported) -> list[int]:
    """By recorded time. A record with no time keeps its stop's published turn.

    So does a stop with no record, unless a later one was made before its planned leaving.
    """
    keys, latest = [], datetime.min
    for place, stop in enumerate(route.stops):
        times = [record.at for record in reported.deliveries.get(place, ()) if record.at]
        is_untimed = place in reported.deliveries
        keys.append(min(times, default=latest if is_untimed else max(latest, stop.leaves_at)))
        latest = max(latest, keys[-1])
    return sorted(range(len(keys)), key=keys.__getitem__)


def _published_legs(day: Day, route: Route) -> Sequence[Leg]:
    """To each stop, and then to the trip's end."""
    starts = [route.departs_at, *(stop.leaves_at for stop in route.stops)]
    ends = [*(stop.arrives_at for stop in route.stops), route.returns_at]
    km = [stop.leg_km for stop in route.stops]
    # The last leg is measured if it can be, since the trip's km may include a drive from home.
    last = leg_between(day.travel, route.stops[-1].station_id, route.end_depot_id)
    km.append(last.km if last else route.distance_km - sum(km))
    return [
        Leg(each, working_time(route, start, end) / MINUTE)
        for each, start, end in zip(km, starts, ends, strict=True)
    ]


def _whole_seconds(minutes: float) -> timedelta:
    return timedelta(seconds=round(60 * minutes))
