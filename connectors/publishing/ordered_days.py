"""What a published plan was asked to deliver, for working out what is still owed."""

import json
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from datetime import date, datetime

import pyarrow as pa
import pyarrow.compute as pc

from connectors.publishing.read_back import records, row_in
from connectors.storage.run_folders import RunFolder
from connectors.storage.run_tables import read_run_table
from data_contracts import outputs, side_tables
from data_contracts.contract import Row
from data_contracts.inputs import ORDERS, PRODUCTS
from data_contracts.rows.orders import sound_lines
from data_contracts.rows.spellings import Spellings, product_spellings, spelt
from data_contracts.verdict import order_of
from models.missed_orders.lines import CARRIED_OVER, Key, Line, MissedOrder, OrderedDay
from models.tanks.tank import ORDERING_REASONS

_KEPT = {table.name: table for table in outputs.KEPT_INPUTS}
_NOT_OWED = ("invalid_order", "skipped")


def missed_orders_in(plan: RunFolder) -> tuple[MissedOrder, ...]:
    return records(MissedOrder, read_run_table(plan.path, side_tables.MISSED_ORDERS).to_pylist())


def stations_of_note(plan: RunFolder) -> set[str]:
    """Those with an order that the plan left out, or that it names as missed."""
    unserved = read_run_table(plan.path, outputs.UNSERVED).to_pylist()
    left_out = {row["station_id"] for row in unserved if row["reason"] not in _NOT_OWED}
    return left_out | {row.station_id for row in missed_orders_in(plan)}


def products_in(plan: RunFolder) -> list[str]:
    return read_run_table(plan.path, _KEPT[ORDERS.name])["product"].unique().to_pylist()


def carries_over(plan: RunFolder) -> bool:
    return json.loads(row_in(plan, outputs.RUN)["settings"]).get("carry_over_orders", False)


def ordered_day_in(
    plan: RunFolder, day: date, stations: Collection[str], products: Spellings
) -> OrderedDay:
    """Of those stations alone, and as if all went to plan. `products` are today's spellings."""
    wanted = pc.field("station_id").isin(pa.array(stations, pa.string()))
    tables = outputs.STOPS, outputs.DROPS, outputs.UNSERVED, outputs.TANK_FORECASTS
    orders, stops, drops, unserved, tanks = (
        read_run_table(plan.path, table).filter(wanted).to_pylist()
        for table in (_KEPT[ORDERS.name], *tables)
    )
    listed = read_run_table(plan.path, _KEPT[PRODUCTS.name]).to_pylist()
    orders = spelt(orders, product_spellings(listed, orders))
    receipts = _planned_receipts(stops, spelt(drops, products))
    planned = Counter({key: litres.total() for key, litres in receipts.items()})
    left_out = {(_name(row), row["reason"]) for row in spelt(unserved, products)}
    skipped = {row["station_id"] for row in unserved if row["reason"] == "skipped"}
    skipped -= {station for station, _ in planned}
    from_tanks = {row["station_id"] for row in tanks if row["reason"] in ORDERING_REASONS}
    noted = missed_orders_in(plan)
    lines = [
        _line(row, noted, row["station_id"] in from_tanks)
        for row in sound_lines(orders, products)
        for name in [_name(row | {"litres": row["whole_litres"]})]
        if (name, "invalid_order") not in left_out
        and (row["skip_cost"] is None or (name, "skipped") not in left_out)
        and row["station_id"] not in skipped
    ]
    renamed = spelt(map(vars, noted), products)
    return OrderedDay(
        day, lines, planned, planned, records(MissedOrder, renamed), receipts=receipts
    )


def _planned_receipts(stops: Iterable[Row], drops: Iterable[Row]) -> dict[Key, Counter[datetime]]:
    due = {
        (stop["route_id"], stop["stop_number"]): min(
            stop["unloads_at"], stop["latest_at"] or datetime.max
        )
        for stop in stops
    }
    receipts: dict[Key, Counter[datetime]] = defaultdict(Counter)
    for drop in drops:
        moment = due[drop["route_id"], drop["stop_number"]]
        receipts[drop["station_id"], drop["product"]][moment] += drop["litres"]
    return dict(receipts)


def _name(row: Row) -> tuple[object, ...]:
    return row["station_id"], row["product"], row["litres"], row["order_id"]


def _line(row: Row, noted: tuple[MissedOrder, ...], is_from_tank: bool) -> Line:
    order, day = order_of(row), row["delivery_date"]
    if row["source_file"] != CARRIED_OVER:
        return Line(order, day, day, row["source_file"], row["source_row"], is_from_tank)
    first = noted[row["source_row"] - 1]
    return Line(order, day, first.ordered_for, first.source_file, first.source_row)
