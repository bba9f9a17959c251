"""A station whose lines go in several groups is planned as several stations in one place.

Each has its own window, range, priority and skip cost, so every rule for a station holds for each
group as it stands. Messages call them "S10 (visit 1)" and "S10 (visit 2)".
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

from models.day import Day, Travel
from models.plan import BrokenRule, Unserved
from models.route import Route, Stop
from models.rules.order_lines import OrderDelivery, order_deliveries
from models.rules.progress import begun_routes
from models.solvers.splitting.line_groups import groups_served, line_groups

Row = TypeVar("Row", Stop, Unserved, BrokenRule)


class SecondVisits:
    """`names` has the visits of each such station. `day` has them in its place, but for its locks.

    The groups suit the trips that have begun, or else the `settled` ones.
    """

    def __init__(self, day: Day, settled: Sequence[Route] = ()) -> None:
        settled = settled or begun_routes(day)
        self._groups = line_groups(day, _in_time_order(settled))
        self.names = {
            station_id: [_name(day, station_id, at + 1) for at in range(len(groups))]
            for station_id, groups in self._groups.items()
        }
        self._station_ids = {name: own for own, names in self.names.items() for name in names}
        self.day = self._apart(day) if self.names else day

    def with_station_ids(self, rows: Iterable[Row]) -> tuple[Row, ...]:
        return tuple(
            replace(row, station_id=self._station_ids[row.station_id])
            if row.station_id in self._station_ids
            else row
            for row in rows
        )

    def station_of(self, name: str) -> str:
        return self._station_ids.get(name, name)

    def routes_by_visit(self, routes: Sequence[Route]) -> Sequence[Route]:
        return self._routes_by_visit(self.day, routes) if self.names else routes

    def routes_by_station(self, routes: Iterable[Route]) -> tuple[Route, ...]:
        if not self.names:
            return tuple(routes)
        return tuple(replace(route, stops=self.with_station_ids(route.stops)) for route in routes)

    def _routes_by_visit(self, day: Day, routes: Sequence[Route]) -> list[Route]:
        stops, renamed = _in_time_order(routes), {}
        for station_id, groups in self._groups.items():
            own = [stop for stop in stops if stop.station_id == station_id]
            for stop, at in zip(own, groups_served(day, groups, own), strict=True):
                renamed[id(stop)] = replace(stop, station_id=self.names[station_id][at])
        return [replace(r, stops=tuple(renamed.get(id(s), s) for s in r.stops)) for r in routes]

    def deliveries(self, routes: Sequence[Route]) -> list[OrderDelivery]:
        rows: Counter[tuple[str | None, str, str, str]] = Counter()
        for row in order_deliveries(self.day.orders, self.routes_by_visit(routes)):
            station_id = self.station_of(row.station_id)
            rows[row.order_id, station_id, row.product, row.route_id] += row.litres
        return [OrderDelivery(*key, litres) for key, litres in rows.items()]

    def _apart(self, day: Day) -> Day:
        visits = {
            line: name
            for station_id, groups in self._groups.items()
            for name, group in zip(self.names[station_id], groups, strict=True)
            for line in group.lines
        }
        if replan := day.replan:
            replan = replace(replan, published=self._routes_by_visit(day, replan.published))
        return replace(
            day,
            stations=[
                replace(station, station_id=name)
                for station in day.stations
                for name in self.names.get(station.station_id, [station.station_id])
            ],
            orders=[replace(o, station_id=visits.get(o, o.station_id)) for o in day.orders],
            travel=_with_copies(day.travel, self._station_ids),
            replan=replan,
        )


def deliveries_of(day: Day, routes: Sequence[Route]) -> list[OrderDelivery]:
    """The order line that each litre of a plan is for."""
    return SecondVisits(day, routes).deliveries(routes)


def _name(day: Day, station_id: str, number: int) -> str:
    name = f"{station_id} (visit {number})"
    return _name(day, f"{station_id}'", number) if name in day.travel.site_ids else name


def _in_time_order(routes: Iterable[Route]) -> list[Stop]:
    return sorted((s for route in routes for s in route.stops), key=lambda stop: stop.unloads_at)


def _with_copies(travel: Travel, originals: dict[str, str]) -> Travel:
    position = {site_id: index for index, site_id in enumerate(travel.site_ids)}
    sites = [*range(len(travel.site_ids)), *(position[name] for name in originals.values())]
    cells, minutes = np.ix_(sites, sites), travel.duration_minutes
    return replace(
        travel,
        site_ids=(*travel.site_ids, *originals),
        distance_km=travel.distance_km[cells],
        duration_minutes=None if minutes is None else minutes[cells],
    )
