"""The sources that a day is planned from, and their rows in the shape in which they went in."""

from datetime import date, datetime, timedelta
from typing import NamedTuple

import pyarrow as pa
from duckdb import DuckDBPyConnection

from connectors.sql_text import filled_sql
from connectors.warehouse.connection import run_sql
from connectors.warehouse.load import WarehouseLoad
from data_contracts.columns import InputTable, Table
from data_contracts.inputs import BY_NAME, FILTERED_BY, ORDERS, PROVENANCE
from models.tanks.tank import DAYS_AHEAD


class DaySource(NamedTuple):
    """A row of sql/staging/day_sources.sql. Only archived orders have `last_seen_at_utc`."""

    source_id: str
    table_name: str
    source_file: str
    warnings: list[str]
    refusals: list[str]
    unused_columns: list[str]
    litres: float
    last_seen_at_utc: datetime | None

    @property
    def doubts(self) -> list[str]:
        """Its warnings, or why it is passed over."""
        outcome = BY_NAME[self.table_name].if_unreadable
        return [" ".join([*self.refusals, outcome])] if self.refusals and outcome else self.warnings


def day_sources(warehouse: DuckDBPyConnection, load: WarehouseLoad, day: date) -> list[DaySource]:
    rows = run_sql(warehouse, "day_sources", load_id=load.load_id, delivery_date=day)
    return [DaySource(*row) for row in rows]


def stored_rows(
    warehouse: DuckDBPyConnection, table: InputTable, source_ids: list[str], day: date | None = None
) -> pa.Table:
    """Filtered rows too. With a `day`, only those that may be that day's."""
    if not source_ids:
        return _schema_of(table).empty_table()
    if day and table.scope == "roster":
        query = filled_sql("staging/roster_rows", table=table.name)
        span = {"first_date": day - timedelta(1), "last_date": day + timedelta(DAYS_AHEAD - 1)}
        rows = warehouse.sql(query, params={"source_ids": source_ids, **span})
        return as_declared(rows.to_arrow_table(), table)
    of_day = "rows_in_force" if table.scope == "in_force" else "day_rows"
    name = "source_rows" if day is None else "day_orders" if table is ORDERS else of_day
    query = filled_sql(f"staging/{name}", table=table.name)
    keys = {"source_ids": source_ids} | ({"delivery_date": day} if day else {})
    return as_declared(warehouse.sql(query, params=keys).to_arrow_table(), table)


def overwritten_rows(
    warehouse: DuckDBPyConnection, table: InputTable, source_ids: list[str], load_id: int, day: date
) -> pa.Table:
    """The prices or allocations of the day, where the sources now have only later ones."""
    query = filled_sql("staging/rows_overwritten", table=table.name)
    keys = {"source_ids": source_ids, "load_id": load_id, "delivery_date": day}
    return as_declared(warehouse.sql(query, params=keys).to_arrow_table(), table)


def as_declared(rows: pa.Table, table: Table) -> pa.Table:
    schema = _schema_of(table)
    return rows.select(schema.names).cast(schema)


def _schema_of(table: Table) -> pa.Schema:
    return table.with_columns(*PROVENANCE, FILTERED_BY).schema
