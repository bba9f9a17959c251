"""Writes loads into the warehouse, and withdraws the days that it remembers from them."""

from collections.abc import Sequence
from dataclasses import asdict, fields
from datetime import date, datetime, timedelta
from functools import partial

import pyarrow as pa
import pyarrow.compute as pc
from duckdb import DuckDBPyConnection

from connectors.files.finding import misnamed_entries
from connectors.order_database.reading import SOURCE_NAME
from connectors.sql_text import filled_sql
from connectors.warehouse.connection import open_warehouse, run_sql
from connectors.warehouse.load import HISTORY_DAYS
from connectors.warehouse.month_copies import copy_changed_months
from connectors.warehouse.notices import PresentOrders, notices_by_day
from connectors.warehouse.sources import Source
from connectors.workspace import Workspace
from data_contracts.inputs import FILTERED_BY
from data_contracts.records import Notice


def write_load(
    workspace: Workspace, first_date: date, last_date: date, sources: Sequence[Source]
) -> int:
    """Gives the ID of the load, which is written whole or not at all."""
    span = {"first_date": first_date, "last_date": last_date}
    days = [first_date + timedelta(n) for n in range((last_date - first_date).days + 1)]
    with open_warehouse(workspace) as warehouse:
        warehouse.begin()
        ((load_id,),) = run_sql(warehouse, "add_load", **span)
        _store(warehouse, load_id, sources)
        _choose(warehouse, load_id, sources)
        present = [PresentOrders(*row) for row in run_sql(warehouse, "present_orders", **span)]
        notices = list(notices_by_day(present, sources, days))
        for text in misnamed_entries(workspace.inputs):
            notices += ((day, Notice("warning", text)) for day in days)
        if rows := [{"delivery_date": day, **asdict(notice)} for day, notice in notices]:
            _insert(warehouse, load_id, "notices", pa.Table.from_pylist(rows))
        warehouse.commit()
        if not workspace.scratch_folder:
            copy_changed_months(workspace, warehouse, load_id, sources)
    return load_id


def _store(warehouse: DuckDBPyConnection, load_id: int, sources: Sequence[Source]) -> None:
    """Skips those already there, which another run may have added since we looked."""
    known = {source_id for source_id, *_ in run_sql(warehouse, "known_sources")}
    new = [*{s.source_id: s for s in sources if s.source_id not in known}.values()]
    if not new:
        return
    stored = (each.name for each in fields(Source) if each.name not in ("rows", "path"))
    columns = {name: [getattr(source, name) for source in new] for name in stored}
    _insert(warehouse, load_id, "sources", pa.table(columns))
    parts: dict[str, list[pa.Table]] = {}
    for source in new:
        if source.rows is not None:
            source_ids = pa.repeat(source.source_id, len(source.rows))
            tagged = source.rows.append_column("source_id", source_ids)
            parts.setdefault(source.table_name, []).append(tagged)
    for table_name, tables in parts.items():
        rows = pa.concat_tables(tables)
        if table_name == "orders":
            _add_orders(warehouse, load_id, rows)
        else:
            _insert(warehouse, load_id, table_name, rows)


def _choose(warehouse: DuckDBPyConnection, load_id: int, sources: Sequence[Source]) -> None:
    """Settles which orders count on each day."""
    orders = [source.source_id for source in sources if source.table_name == "orders"]
    master = [source.source_id for source in sources if source.table_name != "orders"]
    run = partial(run_sql, warehouse)
    run("find_present_orders", source_ids=orders)
    run("find_known_orders", load_id=load_id, database_name=SOURCE_NAME)
    run("replace_known_orders")
    run("add_load_sources", load_id=load_id, history_days=HISTORY_DAYS, master_source_ids=master)


def _add_orders(warehouse: DuckDBPyConnection, load_id: int, rows: pa.Table) -> None:
    # In date order, a day's lines lie together and DuckDB skips the rest unread.
    _insert(warehouse, load_id, "orders", rows.sort_by("delivery_date"))
    # A date whose lines are all filtered keeps its row, so that no earlier load stands in.
    litres = pc.if_else(rows[FILTERED_BY.name].is_null(), rows["litres"], 0)
    lines = rows.select(["source_id", "delivery_date"]).append_column("litres", litres)
    totals = lines.group_by(["source_id", "delivery_date"]).aggregate([("litres", "sum")])
    warehouse.register("reader_totals", totals.rename_columns({"litres_sum": "litres"}))
    run_sql(warehouse, "add_source_days", load_id=load_id)


def _insert(warehouse: DuckDBPyConnection, load_id: int, table_name: str, rows: pa.Table) -> None:
    warehouse.register("new_rows", rows)
    statement = filled_sql("staging/add_rows", table=table_name)
    warehouse.execute(statement, {"load_id": load_id}).fetchall()


def first_loaded_at_utc(workspace: Workspace) -> datetime:
    with open_warehouse(workspace, read_only=True) as warehouse:
        return run_sql(warehouse, "first_load")[0][0]


def remembers_orders(workspace: Workspace, day: date) -> bool:
    with open_warehouse(workspace, read_only=True) as warehouse:
        return run_sql(warehouse, "remembered_orders", delivery_date=day) != [(0,)]


def ordered_dates(workspace: Workspace) -> list[date]:
    with open_warehouse(workspace, read_only=True) as warehouse:
        return [day for (day,) in run_sql(warehouse, "ordered_dates")]


def forget_orders(workspace: Workspace, day: date) -> None:
    """No earlier load stands in for the day any more. Its rows stay, with their loads."""
    with open_warehouse(workspace) as warehouse:
        run_sql(warehouse, "withdraw_day", delivery_date=day)
