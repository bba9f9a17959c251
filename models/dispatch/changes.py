"""What differs between a day's plan and the one that it replaces."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import zip_longest
from typing import Literal, NamedTuple, TypeVar

from models.route import Route, Stop, Truck
from models.rules.order_lines import OrderDelivery

Change = Literal["added", "removed", "moved", "resized", "retimed"]
Action = Literal["print", "discard"]
Key = TypeVar("Key", bound=Hashable)

# Sheets show times to the minute.
LEAST_SLIP = timedelta(seconds=30)


@dataclass(frozen=True)
class ChangedStop:
    """`change` is the first that applies. An added stop has no old side, a removed one no new."""

    change: Change
    station_id: str
    old_route_id: str | None
    old_unloads_at: datetime | None
    old_litres: int | None
    route_id: str | None
    unloads_at: datetime | None
    litres: int | None

    @property
    def slip_minutes(self) -> float | None:
        if not self.unloads_at or not self.old_unloads_at:
            return None
        return (self.unloads_at - self.old_unloads_at) / timedelta(minutes=1)


@dataclass(frozen=True)
class ChangedSheet:
    """A driver's sheet names its truck, and a loading sheet its depot."""

    action: Action
    vehicle_id: str | None = None
    vehicle_number: int | None = None
    depot_id: str | None = None


@dataclass(frozen=True)
class Changes:
    stops: tuple[ChangedStop, ...]
    sheets: tuple[ChangedSheet, ...]


class Dispatched(NamedTuple):
    """A plan as its sheets show it."""

    routes: Sequence[Route]
    deliveries: Sequence[OrderDelivery] = ()


class _Call(NamedTuple):
    route_id: str
    stop: Stop


def changes_between(old: Dispatched, new: Dispatched) -> Changes:
    calls = _calls(old.routes), _calls(new.routes)
    stops = (
        change
        for station_id in calls[1] | calls[0]
        for pair in _paired(calls[0].get(station_id, []), calls[1].get(station_id, []))
        if (change := _change(station_id, *pair))
    )
    renumbered = {row.route_id for row in {*old.deliveries} ^ {*new.deliveries} if row.order_id}

    def for_driver(route: Route, is_new: bool) -> tuple[Truck, object]:
        return route.truck, (route, is_new and route.route_id in renumbered)

    def for_depot(route: Route, _: bool) -> tuple[str, object]:
        return route.depot_id, (route.route_id, route.loads_at, route.loads)

    sheets = (
        *(ChangedSheet(action, *truck) for truck, action in _sheets(old, new, for_driver)),
        *(ChangedSheet(action, depot_id=at) for at, action in _sheets(old, new, for_depot)),
    )
    return Changes(tuple(stops), sheets)


def _calls(routes: Iterable[Route]) -> dict[str, list[_Call]]:
    calls = defaultdict(list)
    for route in routes:
        for stop in route.stops:
            calls[stop.station_id].append(_Call(route.route_id, stop))
    return dict(calls)


def _paired(old: list[_Call], new: list[_Call]) -> Iterator[tuple[_Call | None, _Call | None]]:
    """The parts of a split order pair up first by trip, and then in order."""
    unpaired = []
    for call in new:
        if same := next((each for each in old if each.route_id == call.route_id), None):
            old = [each for each in old if each is not same]
            yield same, call
        else:
            unpaired.append(call)
    yield from zip_longest(old, unpaired)


def _change(station_id: str, old: _Call | None, new: _Call | None) -> ChangedStop | None:
    change: Change
    if old is None or new is None:
        change = "removed" if old else "added"
    elif old.route_id != new.route_id:
        change = "moved"
    elif _by_product(old.stop) != _by_product(new.stop):
        change = "resized"
    elif abs(new.stop.unloads_at - old.stop.unloads_at) >= LEAST_SLIP:
        change = "retimed"
    else:
        return None
    return ChangedStop(
        change,
        station_id,
        *(old.route_id, old.stop.unloads_at, old.stop.litres) if old else (None, None, None),
        *(new.route_id, new.stop.unloads_at, new.stop.litres) if new else (None, None, None),
    )


def _by_product(stop: Stop) -> dict[str, int]:
    litres: dict[str, int] = defaultdict(int)
    for drop in stop.drops:
        litres[drop.product] += drop.litres
    return litres


def _sheets(
    old: Dispatched, new: Dispatched, entry_of: Callable[[Route, bool], tuple[Key, object]]
) -> Iterator[tuple[Key, Action]]:
    """`entry_of` gives the sheet that a trip is on, and what that shows of it."""
    before: dict[Key, set[object]] = defaultdict(set)
    after: dict[Key, set[object]] = defaultdict(set)
    for sheets, plan in ((before, old), (after, new)):
        for sheet, entry in (entry_of(route, plan is new) for route in plan.routes):
            sheets[sheet].add(entry)
    for sheet in after | before:
        if before.get(sheet) != after.get(sheet):
            yield sheet, "print" if sheet in after else "discard"
