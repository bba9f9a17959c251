"""Rush orders and deliveries. They are facts, so they go into the input files at once."""

import logging
from collections.abc import Mapping
from datetime import datetime, time
from typing import NamedTuple

from connectors.board_files import name_of, rows_in_file, save, unsaved
from connectors.storage.locks import locked
from data_contracts.contract import Row
from data_contracts.inputs import DELIVERIES, ORDERS
from data_contracts.rows.sources import source_of
from flows.board.loading import Loaded
from flows.board.snapshots import Snapshots
from flows.board.work import Work, digest_of
from flows.replanning import ReplanRequest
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
    orders, day = loaded.snapshot.inputs.orders, loaded.snapshot.run.delivery_date
    return [row for row in orders.to_pylist() if row["source_file"] == name_of(ORDERS, day)]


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
    with snapshots.lock, locked(workspace.root, "board"):
        loaded = snapshots.of(work)
        new = _delivery_rows(loaded, made)
        so_far, name = loaded.snapshot.actuals.get(day), name_of(DELIVERIES, day)
        stops = so_far.stops if so_far else ()
        rows = rows_in_file(workspace, DELIVERIES, day)
        if rows is None:  # An archived file's records still count.
            records = (record for stop in stops for record in stop.records)
            rows = [vars(record) for record in records if record.source.startswith(name)]
        own = (s for s in stops if (s.route_id, s.station_id) == (made.route_id, made.station_id))
        replaced = {record.source for stop in own for record in stop.records}
        kept = [r for r in rows if r["source"] not in replaced and _visit(r) != _visit(new[0])]
        save(workspace, unsaved(workspace, DELIVERIES, day, [*kept, *new]))
    _log.info("%s: the stop of %s at %s recorded.", day, made.route_id, made.station_id)


def _delivery_rows(loaded: Loaded, made: DeliveryMade) -> list[Row]:
    day, now, routes = loaded.snapshot.day, loaded.moment, loaded.decided.standing.routes
    if not (now and day.replan):
        raise InputRefused("The day has not begun. Set the board's time, then record the delivery.")
    calls = [
        (r, s) for r in day.replan.published for s in r.stops if s.station_id == made.station_id
    ]
    route, stop = next(((r, s) for r, s in calls if r.route_id == made.route_id), (None, None))
    if not (route and stop):
        raise InputRefused(
            f"The published plan has no stop at {made.station_id} on trip {made.route_id}. "
            "Publish it first, then record the delivery."
        )
    # The plan as it stands has a short stop's real litres, and the rest left aboard.
    planned = _planned_litres(loaded, made) or {
        drop.product: each.litres_by_product[drop.product]
        for trip in routes
        for each in trip.stops
        for drop in each.drops
        if (trip.route_id, each.station_id) == (made.route_id, made.station_id)
    }
    given = planned if made.litres is None else _checked(made.litres)
    if others := [product for product in given if product not in planned]:
        raise InputRefused(f"That trip has no {others[0]} for {made.station_id}. Leave it out.")
    at = None
    if request := ReplanRequest.of(made.at, (), ()):
        if (at := request.moment_on(day.delivery_date)) > now:
            raise InputRefused(
                f"{made.at} is later than the board's {now:%H:%M}. Correct the time."
            )
    elif stop.unloads_at > now or sum(r.truck == route.truck for r, _ in calls) > 1:
        # Otherwise no time is made up, since times are learned from these records.
        at = min(stop.unloads_at, now).replace(second=0, microsecond=0)
    visit: Row = {
        "delivery_date": day.delivery_date,
        "station_id": made.station_id,
        "vehicle_id": route.vehicle_id,
        "vehicle_number": route.vehicle_number,
        "unloaded_at": at,
    }
    return [visit | {"product": product, "litres": given.get(product, 0)} for product in planned]


def _planned_litres(loaded: Loaded, made: DeliveryMade) -> dict[str, int]:
    so_far = loaded.snapshot.actuals.get(loaded.snapshot.run.delivery_date)
    return {
        stop.product: stop.planned_litres
        for stop in (so_far.stops if so_far else ())
        if (stop.route_id, stop.station_id) == (made.route_id, made.station_id)
    }


def _visit(row: Row) -> tuple[str, str, int, datetime | None]:
    return row["station_id"], row["vehicle_id"], row["vehicle_number"], row["unloaded_at"]


def _checked(litres: Mapping[str, int]) -> Mapping[str, int]:
    for product, amount in litres.items():
        if not 0 <= amount <= MAX_LINE_LITRES:
            words = "The quantity of {} is out of range. Give from 0 to {:, litres}."
            raise InputRefused(worded(words, product, MAX_LINE_LITRES))
    return litres


def _faults_of(loaded: Loaded) -> list[str]:
    """Those of single orders. A day that is short of trucks still takes a real order."""
    snapshot = loaded.snapshot
    loads = (each for each in snapshot.results if each.contract == "compartment_feasibility")
    invalid = (line.detail for line in snapshot.verdict.set_aside)
    return list(dict.fromkeys([*invalid, *(fault for result in loads for fault in result.faults)]))
