"""What differs between a day's plan and the one that it replaces."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import astuple, dataclass, field, replace
from datetime import datetime
from itertools import zip_longest
from typing import Literal, NamedTuple

from models.grouping import group_by, litres_by_product
from models.plan import Unserved
from models.route import LeftAboard, Route, Stop
from models.rules.hours import MINUTE
from models.rules.order_lines import OrderDelivery
from models.wording import to_minute

Change = Literal["added", "removed", "moved", "resized", "retimed"]
Action = Literal["print", "discard"]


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
    old_shift_number: int | None = None
    shift_number: int | None = None
    old_driver_id: str | None = None
    driver_id: str | None = None

    @property
    def slip_minutes(self) -> float | None:
        if not self.unloads_at or not self.old_unloads_at:
            return None
        return (self.unloads_at - self.old_unloads_at) / MINUTE


@dataclass(frozen=True)
class ChangedSheet:
    """A driver's sheet names its truck and shift, and a loading sheet its depot."""

    action: Action
    vehicle_id: str | None = None
    vehicle_number: int | None = None
    depot_id: str | None = None
    shift_number: int | None = None

    def __post_init__(self) -> None:
        if self.vehicle_id is not None:
            vars(self)["shift_number"] = self.shift_number or 1

    @property
    def owner(self) -> tuple[object, ...]:
        return self.vehicle_id, self.vehicle_number, self.depot_id, self.shift_number


@dataclass(frozen=True)
class Changes:
    """`earlier` has the version of the last change to each other sheet, the latest first.

    It goes back to `first_version`, whose own changes are not known.
    """

    stops: tuple[ChangedStop, ...]
    sheets: tuple[ChangedSheet, ...]
    earlier: Mapping[ChangedSheet, int] = field(default_factory=dict)
    first_version: int = 1


class Dispatched(NamedTuple):
    """A plan as its sheets show it."""

    routes: Sequence[Route]
    deliveries: Sequence[OrderDelivery] = ()
    missed: Sequence[Unserved] = ()
    left_aboard: Sequence[LeftAboard] = ()


class _Call(NamedTuple):
    route_id: str
    stop: Stop
    shift_number: int
    driver_id: str | None


def changed_stops(old: Sequence[Route], new: Sequence[Route]) -> tuple[ChangedStop, ...]:
    calls = _calls(old), _calls(new)
    return tuple(
        change
        for station_id in calls[1] | calls[0]
        for pair in _paired(calls[0].get(station_id, []), calls[1].get(station_id, []))
        if (change := _change(station_id, *pair))
    )


def changes_between(old: Dispatched, new: Dispatched) -> Changes:
    before, after = _sheets(old, new), _sheets(new, old)
    sheets = (
        sheet if sheet in after else replace(sheet, action="discard")
        for sheet in sorted(after | before, key=lambda sheet: sheet.depot_id is not None)
        if before.get(sheet) != after.get(sheet)
    )
    return Changes(changed_stops(old.routes, new.routes), tuple(sheets))


def _calls(routes: Iterable[Route]) -> dict[str, list[_Call]]:
    calls = (_Call(r.route_id, s, r.shift_number, r.driver_id) for r in routes for s in r.stops)
    return group_by(calls, lambda call: call.stop.station_id)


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
    elif _is_moved(old, new):
        change = "moved"
    elif litres_by_product(old.stop.drops) != litres_by_product(new.stop.drops):
        change = "resized"
    elif to_minute(new.stop.unloads_at) != to_minute(old.stop.unloads_at):
        change = "retimed"
    else:
        return None
    return ChangedStop(
        change,
        station_id,
        *(old.route_id, old.stop.unloads_at, old.stop.litres) if old else (None, None, None),
        *(new.route_id, new.stop.unloads_at, new.stop.litres) if new else (None, None, None),
        *(call.shift_number if call else None for call in (old, new)),
        *(call.driver_id if call else None for call in (old, new)),
    )


def _is_moved(old: _Call, new: _Call) -> bool:
    """A stop whose time stays is on the same shift, even if the roster has renumbered that."""
    is_retimed = old.stop.unloads_at != new.stop.unloads_at
    is_on_another_shift = old.shift_number != new.shift_number and is_retimed
    return is_on_another_shift or (old.route_id, old.driver_id) != (new.route_id, new.driver_id)


def _sheets(plan: Dispatched, other: Dispatched) -> dict[ChangedSheet, set[object]]:
    """What each sheet says of each of its trips. One that the `other` plan shares is only named."""
    others = {route.route_id: _unpriced(route) for route in other.routes}
    orders, missed = defaultdict(set), defaultdict(set)
    for row in plan.deliveries:
        if row.order_id:
            orders[row.route_id].add((row.station_id, row.order_id))
    for line in plan.missed:
        missed[line.station_id].add((line.product, line.litres))
    sheets: dict[ChangedSheet, set[object]] = defaultdict(set)
    for route in plan.routes:
        numbers = frozenset(orders[route.route_id])
        left_out = tuple(frozenset(missed[stop.station_id]) for stop in route.stops)
        is_shared = _unpriced(route) == others.get(route.route_id)
        trip = route.route_id if is_shared else astuple(_unpriced(route))
        loading = route.route_id, route.loads_at, route.loads
        drivers = ChangedSheet("print", *route.truck, shift_number=route.shift_number)
        sheets[drivers].add(_as_read((trip, numbers, left_out)))
        sheets[ChangedSheet("print", depot_id=route.depot_id)].add(_as_read((loading, numbers)))
    for left in plan.left_aboard:
        sheets[ChangedSheet("print", depot_id=left.depot_id)].add(_as_read(astuple(left)))
    return sheets


def _unpriced(route: Route) -> Route:
    return replace(route, fixed_cost=0, total_cost=0)


def _as_read(value: object) -> object:
    """Sheets show times to the minute, and distances to a tenth."""
    if isinstance(value, tuple):
        return tuple(map(_as_read, value))
    if isinstance(value, datetime):
        return to_minute(value)
    return round(value, 1) if isinstance(value, float) else value
