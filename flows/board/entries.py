"""Rush orders and deliveries. They are facts, so they go into the input files at once."""

import logging
from collections.abc import Mapping, Sequence
from datetime import datetime, time
from typing import NamedTuple

from connectors.board_files import rows_in_file, save, unsaved
from connectors.storage.locks import locked
from data_contracts.contract import Row
from data_contracts.inputs import DELIVERIES, ORDERS
from data_contracts.rows.sources import is_board_file, source_of
from flows.board.loading import Loaded
from flows.board.snapshots import Snapshots
from flows.board.work import Work, digest_of
from flows.replanning import ReplanRequest
from flows.snapshot import Snapshot
from models.actuals import DayActuals, Delivery, StopActual
from models.errors import InputRefused
from models.messages import worded
from models.ranges import MAX_LINE_LITRES

_log = logging.getLogger(__name__)


class RushOrder(NamedTuple):
    """`litres` are by product. Without an `order_id`, one is made from the form's key."""

    station_id: str
    litres: dict[str, int]
    earliest: time | None = None
    latest: time | None = None
    order_id: str | None = None


class DeliveryMade(NamedTuple):
    """`litres` are by product: None is all as planned, and a product left out got none.

    `at` is the start of unloading, as in "09:40".
    """

    route_id: str
    station_id: str
    litres: dict[str, int] | None = None
    at: str | None = None


def entered_orders(loaded: Loaded) -> list[Row]:
    """The warehouse remembers them even if their file has been archived."""
    rows = loaded.snapshot.inputs.orders.to_pylist()
    return [row for row in rows if is_board_file(row["source_file"])]


def add_order(snapshots: Snapshots, work: Work, order: RushOrder, key: str) -> None:
    order_id = (order.order_id or "").strip() or f"RUSH-{digest_of(key)[:6].upper()}"
    line = order._asdict() | {"delivery_date": work.delivery_date, "order_id": order_id}
    litres = _checked(order.litres)
    if not (new := [line | {"product": p, "litres": n} for p, n in litres.items() if n]):
        raise InputRefused("The order is empty. Give the quantity of at least one product.")
    with snapshots.lock, locked(snapshots.workspace.root, "board"):
        before = snapshots.of(work)
        lines = before.snapshot.inputs.orders.to_pylist()
        if same := [row for row in lines if row["order_id"] == order_id]:
            if [{name: row[name] for name in new[0]} for row in same] == new:
                return
            raise InputRefused(
                f"Order {order_id} is already at {source_of(same)}. Give another ID, or none."
            )
        rows = [*entered_orders(before), *new]
        file = unsaved(snapshots.workspace, ORDERS, work.delivery_date, rows)
        known = _faults_of(before)
        if faults := [
            each for each in _faults_of(snapshots.tried(work, file)) if each not in known
        ]:
            raise InputRefused("The order is not kept, as it could not be planned.", *faults)
        save(snapshots.workspace, file)
    _log.info("%s: order %s entered for %s.", work.delivery_date, order_id, order.station_id)


def cancel_order(snapshots: Snapshots, work: Work, order_id: str) -> None:
    """One that is gone already is no fault, since the request may have been sent twice."""
    with snapshots.lock, locked(snapshots.workspace.root, "board"):
        loaded = snapshots.of(work)
        entered = entered_orders(loaded)
        if (kept := [row for row in entered if row["order_id"] != order_id]) != entered:
            workspace = snapshots.workspace
            save(workspace, unsaved(workspace, ORDERS, work.delivery_date, kept))
            _log.info("%s: order %s cancelled.", work.delivery_date, order_id)
            return
    lines = loaded.snapshot.inputs.orders.to_pylist()
    if same := [row for row in lines if row["order_id"] == order_id]:
        raise InputRefused(
            f"Order {order_id} was not entered on the board. Remove it at {source_of(same)}."
        )


def record_delivery(snapshots: Snapshots, work: Work, made: DeliveryMade) -> None:
    """It replaces what the board had recorded of that stop."""
    workspace, day = snapshots.workspace, work.delivery_date
    now = snapshots.request_of(work).moment_on(day)
    with snapshots.lock, locked(workspace.root, "board"):
        snapshot = snapshots.of(work).snapshot
        stops = snapshot.actuals.get(day, DayActuals(day)).stops
        own = [s for s in stops if (s.route_id, s.station_id) == (made.route_id, made.station_id)]
        new = _delivery_rows(snapshot, made, own, now)
        if (rows := rows_in_file(workspace, DELIVERIES, day)) is None:
            # The records of a file that has been archived still count.
            records = (record for stop in stops for record in stop.records)
            rows = [vars(each) for each in records if is_board_file(each.source.split(",")[0])]
        replaced = {record.source for stop in own for record in stop.records}
        kept = [r for r in rows if r["source"] not in replaced and _visit(r) != _visit(new[0])]
        save(workspace, unsaved(workspace, DELIVERIES, day, [*kept, *new]))
    _log.info("%s: the stop of %s at %s recorded.", day, made.route_id, made.station_id)


def _delivery_rows(
    snapshot: Snapshot, made: DeliveryMade, matched: Sequence[StopActual], now: datetime
) -> list[Row]:
    """The `matched` rows still know what was planned for a stop that a replan has cut short."""
    day, name = snapshot.day.delivery_date, made.station_id
    routes = snapshot.day.replan.published if snapshot.day.replan else ()
    calls = {r.route_id: (r.truck, s) for r in routes for s in r.stops if s.station_id == name}
    if made.route_id not in calls:
        raise InputRefused(
            f"The published plan has no stop at {name} on trip {made.route_id}. "
            "Publish it first, then record the delivery."
        )
    truck, stop = calls[made.route_id]
    planned = {row.product: row.planned_litres for row in matched} or stop.litres_by_product
    given = planned if made.litres is None else _checked(made.litres)
    if others := [product for product in given if product not in planned]:
        raise InputRefused(f"That trip has no {others[0]} for {name}. Leave it out.")
    at = None
    if request := ReplanRequest.of(made.at, (), ()):
        if (at := request.moment_on(day)) > now:
            raise InputRefused(f"{made.at} is later than the board's {now:%H:%M}. Correct it.")
    elif stop.unloads_at > now or [each for each, _ in calls.values()].count(truck) > 1:
        # A time is needed if the stop was made early, or the truck calls there twice. Any other
        # record gets none, since a made-up time would be learned from.
        at = min(stop.unloads_at, now).replace(second=0, microsecond=0)
    visits = (Delivery(day, name, p, given.get(p, 0), *truck, unloaded_at=at) for p in planned)
    return list(map(vars, visits))


def _visit(row: Row) -> tuple[str, str, int, datetime | None]:
    return row["station_id"], row["vehicle_id"], row["vehicle_number"], row["unloaded_at"]


def _checked(litres: Mapping[str, int]) -> Mapping[str, int]:
    for product, amount in litres.items():
        if not 0 <= amount <= MAX_LINE_LITRES:
            words = "The quantity of {} is out of range. Give from 0 to {:, litres}."
            raise InputRefused(worded(words, product, MAX_LINE_LITRES))
    return litres


def _faults_of(loaded: Loaded) -> list[str]:
    """The faults of single orders. A lack of trucks is no reason to turn an order away."""
    snapshot = loaded.snapshot
    loads = (each for each in snapshot.results if each.contract == "compartment_feasibility")
    invalid = (line.detail for line in snapshot.verdict.set_aside)
    return list(dict.fromkeys([*invalid, *(fault for result in loads for fault in result.faults)]))
