"""A small day's inputs, as the warehouse hands them to the contracts, for tests to vary."""

from datetime import timedelta

import pyarrow as pa

from data_contracts import inputs
from data_contracts.check import check_day
from data_contracts.records import DayInputs
from tests.days import MONDAY


def line(station_id="S10", product="diesel", litres=4000, **more):
    return {
        "delivery_date": MONDAY,
        "station_id": station_id,
        "product": product,
        "litres": litres,
    } | more


def truck(**changes):
    return {
        "vehicle_id": "T",
        "compartments": [5000, 5000],
        "fixed_cost": 100,
        "count": 2,
    } | changes


def stations_with(**columns_by_station):
    """The three usual stations, some with more columns."""
    return [{"station_id": s} | columns_by_station.get(s, {}) for s in ("S10", "S20", "S30")]


def history_of(**litres_by_station):
    """Each station's litres on the days before Monday."""
    return [
        {"delivery_date": MONDAY - timedelta(back), "station_id": station_id, "litres": litres}
        for station_id, days in litres_by_station.items()
        for back, litres in enumerate(days, 1)
    ]


USUAL_ROWS = {
    "depots": [{"depot_id": "D"}],
    "stations": stations_with(),
    "vehicles": [truck()],
    "products": [],
    "orders": [line(), line("S20", "petrol", 1500), line("S30", "petrol", 2500)],
}


def day_inputs(history=(), **changes):
    """Rows are numbered from 2, as under a header. Orders come from orders/day.csv."""
    tables = {}
    for table in inputs.DAY_TABLES:
        file = "orders/day.csv" if table is inputs.ORDERS else f"{table.name}.csv"
        rows = enumerate(changes.pop(table.name, USUAL_ROWS.get(table.name, ())), 2)
        tables[table.name] = pa.Table.from_pylist(
            [{"source_file": file, "source_row": number} | row for number, row in rows],
            table.with_columns(*inputs.PROVENANCE).schema,
        )
    changes.setdefault("source_litres", sum(filter(None, tables["orders"]["litres"].to_pylist())))
    history = pa.Table.from_pylist(list(history), inputs.ORDERS.schema)
    return DayInputs(delivery_date=MONDAY, history=history, tables=tables, **changes)


def verdict_on(allow_partial=False, split_large_orders=False, **changes):
    return check_day(
        day_inputs(**changes), allow_partial=allow_partial, split_large_orders=split_large_orders
    )
