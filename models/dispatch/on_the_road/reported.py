"""What the day's deliveries and loadings say of each trip, as far as the time of a replan."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from models.actuals import DayActuals, Delivery, Loading
from models.day import Replan
from models.route import Route


@dataclass
class Reported:
    """One trip's records. `deliveries` are by the stop's published place, from 0.

    A delivery does not count if it names a truck that neither has the trip nor loaded it.
    """

    loadings: list[Loading] = field(default_factory=list)
    deliveries: dict[int, list[Delivery]] = field(default_factory=dict)


class _Match(NamedTuple):
    """A delivery, with the trip and the place on it of its planned stop, if it has one."""

    record: Delivery
    route: Route | None
    place: int


def reported_trips(replan: Replan, actuals: DayActuals | None) -> dict[str, Reported]:
    """By route ID, for the trips that have a record."""
    if actuals is None:
        return {}
    trucks = {route.route_id: route.truck for route in replan.published}
    trips: dict[str, Reported] = defaultdict(Reported)
    for load in actuals.loads:
        for loading in load.records:
            if load.route_id in trucks and loading.is_known_at(replan.at):
                own, is_out = (
                    trucks[load.route_id],
                    any(loading.may_be_by(t) for t in replan.without),
                )
                if loading.may_be_by(own) or not is_out:
                    trips[load.route_id].loadings.append(loading)
    for record, route, place in _with_short_stops_first(replan, _matched(replan, actuals)):
        if route:
            loadings = trips.get(route.route_id, Reported()).loadings
            loaders = {(loading.vehicle_id, loading.vehicle_number) for loading in loadings}
            if (
                record.may_be_by(route.truck)
                or (record.vehicle_id, record.vehicle_number) in loaders
            ):
                trips[route.route_id].deliveries.setdefault(place, []).append(record)
    return dict(trips)


def _matched(replan: Replan, actuals: DayActuals) -> list[_Match]:
    routes = {route.route_id: route for route in replan.published}
    return [
        _Match(record, routes.get(stop.route_id or ""), (stop.stop_number or 1) - 1)
        for stop in actuals.stops
        for record in stop.records
        if record.is_known_at(replan.at)
    ]


def _with_short_stops_first(replan: Replan, matches: Sequence[_Match]) -> list[_Match]:
    """A short stop's record, once it is corrected, can look like that of the second visit."""
    matches = list(matches)
    short = ((r, p, s) for r in replan.published for p, s in enumerate(r.stops) if s.short_litres)
    for route, place, stop in short:
        products = {drop.product for drop in stop.drops}
        for index, (record, other, other_place) in enumerate(matches):
            if record.station_id != stop.station_id or record.product not in products:
                continue
            if other and record.at:
                planned = other.stops[other_place].unloads_at
                is_nearer = abs(record.at - stop.unloads_at) < abs(record.at - planned)
            else:
                is_nearer = not other or other.starts_at > replan.at
            if is_nearer and record.may_be_by(route.truck):
                matches[index] = _Match(record, route, place)
    return matches
