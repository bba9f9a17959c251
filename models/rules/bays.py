"""A terminal's loading bays, and when one of them is free."""

import math
from bisect import bisect_left, insort
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace

from models.day import Day, Depot
from models.route import Route
from models.rules.hours import Window, minute_on
from models.rules.progress import begun_routes

# Loadings may overlap by this much, since their minutes are floating point.
OVERLAP_MINUTES = 1e-6
# Published times are rounded to the second.
SECOND = 1 / 60


@dataclass
class Rack:
    """A terminal's bays, with the `starts` of the loadings booked there, in order.

    Every loading takes the same `minutes`, so none needs to be given a bay: they fit if each starts
    after the one that is `bays` places before it has ended.
    """

    bays: int
    minutes: float
    starts: list[float] = field(default_factory=list)

    def book(self, start: float) -> None:
        insort(self.starts, start)

    def release(self, start: float) -> None:
        del self.starts[bisect_left(self.starts, start)]

    def is_free(self, start: float, overlap: float = OVERLAP_MINUTES) -> bool:
        near = slice(*(bisect_left(self.starts, start + side * self.minutes) for side in (-1, 1)))
        return not any(a < start < b for a, b in self._full(self.starts[near], overlap, overlap))

    def free_windows(self) -> tuple[Window, ...]:
        """When one more loading may start."""
        windows, opens = [], -math.inf
        for since, until in self._full(self.starts, OVERLAP_MINUTES):
            if opens <= since + OVERLAP_MINUTES:
                windows.append(Window(opens, max(opens, since)))
            opens = until
        return (*windows, Window(opens, math.inf))

    def widen(self, start: float) -> Window:
        """Also books a later start for the loading at `start`, so it may begin between the two."""
        self.release(start)
        free_until = max((w.closes for w in self.free_windows() if w.opens <= start), default=start)
        latest = max(start, min(free_until, start + self.minutes))
        for minute in {start, latest}:
            self.book(minute)
        return Window(start, latest)

    def _full(
        self, starts: list[float], overlap: float, inset: float = 0
    ) -> Iterator[tuple[float, float]]:
        """The open spans in which a new loading would meet one in every bay."""
        for first, last in zip(starts, starts[self.bays - 1 :], strict=False):
            if last - first < self.minutes - overlap:
                yield last - self.minutes + inset, first + self.minutes - inset


# By depot, for those whose bays are limited.
Racks = dict[str, Rack]


def has_rack(depot: Depot) -> bool:
    """Whether trucks can ever have to wait for each other there."""
    return bool(depot.loading_bays and depot.loading_minutes)


def racks_of(day: Day) -> Racks:
    """On a replan, the trips that have begun are booked, even where they overlap."""
    racks = {
        depot.depot_id: Rack(depot.loading_bays or 0, depot.loading_minutes)
        for depot in day.depots
        if has_rack(depot)
    }
    for route in begun_routes(day) if racks else ():
        if rack := racks.get(route.depot_id):
            for start in _covering(day, route, rack.minutes):
                rack.book(start)
    return racks


def copied(racks: Racks, booked: Iterable[tuple[str, float]] = ()) -> Racks:
    """With more loadings booked, each given by its depot and its start."""
    copies = {name: replace(rack, starts=list(rack.starts)) for name, rack in racks.items()}
    for depot_id, start in booked:
        copies[depot_id].book(start)
    return copies


def _covering(day: Day, route: Route, minutes: float) -> list[float]:
    """A real loading may take longer than `minutes`, so it is booked as several, back to back."""
    began, ended = (minute_on(day.delivery_date, at) for at in (route.loads_at, route.departs_at))
    count = math.ceil((ended - began - 2 * SECOND) / minutes)
    return [ended - minutes * back for back in range(1, count + 1)]
