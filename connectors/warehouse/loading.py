"""Writes loads into the warehouse, and withdraws the days that it remembers from them."""

from collections.abc import Iterable, Sequence
from dataclasses import asdict
from datetime import date, timedelta

import pyarrow as pa
import pyarrow.compute as pc
from duckdb import DuckDBPyConnection

from connectors.order_database.reading import SOURCE_NAME
from connectors.sql_text import filled_sql, sql_text
from connectors.warehouse.connection import open_warehouse
from connectors.warehouse.load import HISTORY_DAYS
from connectors.warehouse.notices import PresentOrders, notices_by_day
from connectors.warehouse.sources import Source
from connectors.workspace import Workspace
from data_contracts.inputs import FILTERED_BY
from data_contracts.records import Notice

_SOURCE_COLUMNS = (
    "source_id",
    "table_name",
    "source_file",
    "warnings",
    "refusals",
    "stored_as",
    "unused_columns",
)


class LoadWriter:
    """The caller's transaction makes the load whole or absent."""

    def __init__(self, warehouse: DuckDBPyConnection, first_date: date, last_date: date) -> None:
        self._warehouse = warehouse
        self._range = {"first_date": first_date, "last_date": last_date}
        self._days = [first_date + timedelta(n) for n in range((last_date - first_date).days + 1)]
        ((self.load_id,),) = self._run("add_load", **self._range)

    def add_sources(self, sources: Sequence[Source]) -> None:
        self._store(sources)
        orders = [source for source in sources if source.table_name == "orders"]
        self._choose([source for source in sources if source.table_name != "orders"], orders)

    def warn_every_day(self, messages: Iterable[str]) -> None:
        self._add_notices((day, Notice("warning", text)) for text in messages for day in self._days)

    def _store(self, sources: Sequence[Source]) -> None:
        """Skips those already there, which another run may have added since we looked."""
        known = {source_id for source_id, *_ in self._run("known_sources")}
        new = [*{s.source_id: s for s in sources if s.source_id not in known}.values()]
        if not new:
            return
        columns = {name: [getattr(source, name) for source in new] for name in _SOURCE_COLUMNS}
        self._insert("sources", pa.table(columns))
        parts: dict[str, list[pa.Table]] = {}
        for source in new:
            if source.rows is not None:
                source_ids = pa.repeat(source.source_id, len(source.rows))
                tagged = source.rows.append_column("source_id", source_ids)
                parts.setdefault(source.table_name, []).append(tagged)
        for table_name, tables in parts.items():
            rows = pa.concat_tables(tables)
            if table_name == "orders":
                self._add_orders(rows)
            else:
                self._insert(table_name, rows)

    def _choose(self, master: Sequence[Source], orders: Sequence[Source]) -> None:
        """Settles which orders count on each day, and what the day must be told."""
        self._run("find_present_orders", source_ids=[source.source_id for source in orders])
        self._run("find_known_orders", load_id=self.load_id, database_name=SOURCE_NAME)
        self._run("replace_known_orders")
        self._run(
            "add_load_sources",
            load_id=self.load_id,
            history_days=HISTORY_DAYS,
            master_source_ids=[source.source_id for source in master],
        )
        present = [PresentOrders(*row) for row in self._run("present_orders", **self._range)]
        self._add_notices(notices_by_day(present, orders, self._days))

    def _add_notices(self, notices: Iterable[tuple[date, Notice]]) -> None:
        if rows := [{"delivery_date": day, **asdict(notice)} for day, notice in notices]:
            self._insert("notices", pa.Table.from_pylist(rows))

    def _add_orders(self, rows: pa.Table) -> None:
        # In date order, a day's lines lie together and DuckDB skips the rest unread.
        self._insert("orders", rows.sort_by("delivery_date"))
        # A date whose lines are all filtered keeps its row, so that no earlier load stands in.
        litres = pc.if_else(rows[FILTERED_BY.name].is_null(), rows["litres"], 0)
        lines = rows.select(["source_id", "delivery_date"]).append_column("litres", litres)
        totals = lines.group_by(["source_id", "delivery_date"]).aggregate([("litres", "sum")])
        self._warehouse.register("reader_totals", totals.rename_columns({"litres_sum": "litres"}))
        self._run("add_source_days", load_id=self.load_id)

    def _insert(self, table_name: str, rows: pa.Table) -> None:
        self._warehouse.register("new_rows", rows)
        statement = filled_sql("staging/add_rows", table=table_name)
        self._warehouse.execute(statement, {"load_id": self.load_id}).fetchall()

    def _run(self, name: str, **parameters: object) -> list[tuple]:
        return self._warehouse.execute(sql_text(f"staging/{name}"), parameters or None).fetchall()


def remembers_orders(workspace: Workspace, day: date) -> bool:
    with open_warehouse(workspace, read_only=True) as warehouse:
        query = sql_text("staging/remembered_orders")
        return warehouse.execute(query, {"delivery_date": day}).fetchall() != [(0,)]


def forget_orders(workspace: Workspace, day: date) -> None:
    """No earlier load stands in for the day any more. Its rows stay, with their loads."""
    with open_warehouse(workspace) as warehouse:
        warehouse.execute(sql_text("staging/withdraw_day"), {"delivery_date": day})
