"""Takes one day's inputs out of a load."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pyarrow as pa

from connectors.holidays import holidays_around
from connectors.sql_text import sql_text
from connectors.storage.matrices import load_matrix
from connectors.warehouse.connection import open_warehouse, run_sql
from connectors.warehouse.load import HISTORY_DAYS, StoredMatrix, WarehouseLoad
from connectors.warehouse.notices import (
    filtered_rows_warning,
    overwritten_rows_warning,
    unused_columns_warning,
)
from connectors.warehouse.stored_rows import DaySource, day_sources, overwritten_rows, stored_rows
from connectors.workspace import Workspace
from data_contracts.inputs import BY_NAME, DAY_TABLES, INPUT_TABLES, ORDERS, split_filtered
from data_contracts.records import DayInputs, Matrix, Notice
from models.errors import InputRefused
from models.wording import truck_named


def read_day_inputs(
    workspace: Workspace, load: WarehouseLoad, day: date, visited: frozenset[str] = frozenset()
) -> DayInputs:
    """No rows in `.orders` means that the day has none.

    If it has none but an unreadable file may hold some, this raises InputRefused instead.
    """
    if not load.first_date <= day <= load.last_date:
        raise ValueError(f"{day} is not among the dates of load {load.load_id}")
    span = {"first_date": day - timedelta(HISTORY_DAYS), "last_date": day - timedelta(1)}
    tables: dict[str, pa.Table] = {}
    earlier: dict[str, pa.Table] = {}
    with open_warehouse(workspace, read_only=True) as warehouse:
        listed = day_sources(warehouse, load, day)
        noted = run_sql(warehouse, "day_notices", load_id=load.load_id, delivery_date=day)
        keys = {"load_id": load.load_id, **span}
        history = warehouse.sql(sql_text("staging/day_history"), params=keys).to_arrow_table()
        for table in DAY_TABLES:
            ids = [source.source_id for source in listed if source.table_name == table.name]
            on = None if table.scope == "master" else day
            tables[table.name] = stored_rows(warehouse, table, ids, on)
            if table.scope == "in_force" and ids:
                earlier[table.name] = overwritten_rows(warehouse, table, ids, load.load_id, day)
    sources = [source for source in listed if _bears_on_the_day(source, tables)]
    tables |= {name: pa.concat_tables([rows, tables[name]]) for name, rows in earlier.items()}
    kept, filtered = {}, {}
    for name, rows in tables.items():
        kept[name], filtered[name] = split_filtered(rows)
    orders = kept[ORDERS.name]
    notices = [Notice(*row) for row in noted]
    blocking = [notice.message for notice in notices if notice.severity == "blocking"]
    if blocking and not len(orders):
        raise InputRefused(*blocking)
    site_ids = {
        *kept["depots"]["depot_id"].to_pylist(),
        *orders["station_id"].to_pylist(),
        *kept["tanks"]["station_id"].to_pylist(),
        *visited,
    }
    kept["vehicles"] = _with_driver_rules(kept["vehicles"], workspace.settings.driver_rules)
    if load.has_other_fleet:
        kept["shifts"] = _of_trucks_among(kept["shifts"], kept["vehicles"])
    return DayInputs(
        delivery_date=day,
        tables=kept,
        source_litres=sum(source.litres for source in sources),
        history=history,
        distances=_matrix(workspace.root, load.distances, site_ids),
        durations=_matrix(workspace.root, load.durations, site_ids),
        notices=(
            *notices,
            *(Notice("warning", text) for text in _warnings(sources, filtered, day)),
            *(Notice("warning", text) for text in overwritten_rows_warning(earlier, day)),
        ),
        filtered_orders=filtered[ORDERS.name],
        visited=visited,
        holidays=holidays_around(day, workspace.settings.holidays),
    )


def with_sites(
    workspace: Workspace, load: WarehouseLoad, inputs: DayInputs, site_ids: set[str]
) -> DayInputs:
    """The distance and duration tables, with these sites too."""

    def widened(matrix: Matrix | None, stored: StoredMatrix | None) -> Matrix | None:
        return matrix and _matrix(workspace.root, stored, {*matrix.site_ids, *site_ids})

    return replace(
        inputs,
        distances=widened(inputs.distances, load.distances),
        durations=widened(inputs.durations, load.durations),
    )


def _bears_on_the_day(source: DaySource, tables: Mapping[str, pa.Table]) -> bool:
    """Orders' sources are already the day's. Those of recent rows are reported with the rows."""
    table = BY_NAME[source.table_name]
    if table.scope in ("day", "in_force", "roster") and table is not ORDERS and not source.refusals:
        return source.source_file in tables[table.name]["source_file"].to_pylist()
    return table.scope != "recent"


def _with_driver_rules(vehicles: pa.Table, default: str) -> pa.Table:
    """Filled in here, so that the inputs kept with a run say which rules each truck was under."""
    at = vehicles.column_names.index("driver_rules")
    return vehicles.set_column(at, "driver_rules", vehicles[at].fill_null(default))


def _of_trucks_among(shifts: pa.Table, vehicles: pa.Table) -> pa.Table:
    """A scenario's fleet may lack trucks that the roster names."""
    counts = {row["vehicle_id"]: row["count"] or 1 for row in vehicles.to_pylist()}
    is_kept = []
    for row in shifts.to_pylist():
        vehicle_id, number = truck_named(row["vehicle_id"] or "", counts)
        is_kept.append((row["vehicle_number"] or number or 1) <= counts.get(vehicle_id, 0))
    return shifts.filter(pa.array(is_kept, pa.bool_()))


def _warnings(
    sources: Sequence[DaySource], filtered: Mapping[str, pa.Table], day: date
) -> Iterator[str]:
    for source in sources:
        yield from source.doubts
        if source.last_seen_at_utc:
            yield (
                f"The sources now have no orders for {day}, so the last load of that date is used: "
                f"the orders that were in {source.source_file} at "
                f"{source.last_seen_at_utc:%Y-%m-%d %H:%M} UTC, before it was archived or changed."
            )
    for name, rows in filtered.items():
        yield from filtered_rows_warning(name, rows)
    for table in INPUT_TABLES:
        unused = {s.source_file: s.unused_columns for s in sources if s.table_name == table.name}
        yield from unused_columns_warning(unused)


def _matrix(root: Path, stored: StoredMatrix | None, site_ids: set[str]) -> Matrix | None:
    """Only the day's sites, so that little is sent to a worker.

    If one is missing the table is kept whole, for the message to suggest what was meant.
    """
    if stored is None:
        return None
    whole = load_matrix(root, stored.stored_as, stored.source_file)
    places = [place for place, site_id in enumerate(whole.site_ids) if site_id in site_ids]
    if len(places) < len(site_ids):
        return whole
    kept_ids = tuple(whole.site_ids[place] for place in places)
    return Matrix(whole.source_file, kept_ids, whole.values[np.ix_(places, places)])
