"""Takes the rows of the days before a day, such as readings and sales, out of a load."""

from collections.abc import Collection, Iterator, Sequence
from datetime import date, timedelta

import pyarrow as pa
import pyarrow.compute as pc
from duckdb import DuckDBPyConnection

from connectors.sql_text import filled_sql
from connectors.warehouse.connection import open_warehouse
from connectors.warehouse.load import WarehouseLoad
from connectors.warehouse.notices import unused_columns_warning
from connectors.warehouse.stored_rows import DaySource, as_declared, day_sources
from connectors.workspace import Workspace
from data_contracts.columns import Column, InputTable
from data_contracts.inputs import READINGS, SALES
from data_contracts.records import Measurements, TankRecords
from models.tanks.holidays import dates_compared


def read_tank_records(
    workspace: Workspace, load: WarehouseLoad, day: date, holidays: Collection[date]
) -> TankRecords:
    with open_warehouse(workspace, read_only=True) as warehouse:
        readings, sales = (_Recent(warehouse, load, table, day) for table in (READINGS, SALES))
        holiday_sales = sales.rows_on(dates_compared(day, holidays))
        return TankRecords(readings.measurements(), sales.measurements(), holiday_sales)


def read_counted_rows(
    workspace: Workspace, load: WarehouseLoad, table: InputTable, day: date
) -> pa.Table:
    """Every usable row that the day looks at, as it was loaded."""
    with open_warehouse(workspace, read_only=True) as warehouse:
        return _Recent(warehouse, load, table, day).counted_rows()


class _Recent:
    """One table's rows from the days that a plan looks at."""

    def __init__(
        self, warehouse: DuckDBPyConnection, load: WarehouseLoad, table: InputTable, day: date
    ) -> None:
        self._warehouse, self._table = warehouse, table
        self._sources = [s for s in day_sources(warehouse, load, day) if s.table_name == table.name]
        self._parameters = {
            "source_ids": [source.source_id for source in self._sources],
            "load_id": load.load_id,
            "first_date": day - timedelta(table.days_used),
            "delivery_date": day,
        }

    def measurements(self) -> Measurements:
        rows = self._rows()
        doubts = file_doubts(self._sources, in_use=set(rows["source_file"].to_pylist()))
        unusable = as_declared(self._answer("unusable_rows"), self._table)
        return Measurements(rows, unusable, tuple(doubts))

    def rows_on(self, dates: Collection[date]) -> pa.Table:
        """However long before the day they are."""
        rows = self._rows(since=min(dates, default=date.max))
        dated_by = rows[self._table.columns[0].name]
        return rows.filter(pc.is_in(dated_by, pa.array(dates, pa.date32())))

    def counted_rows(self) -> pa.Table:
        rows = as_declared(self._answer("counted_rows"), self._table)
        return rows.sort_by([("source_file", "ascending"), ("source_row", "ascending")])

    def _rows(self, since: date | None = None) -> pa.Table:
        counted = recent_query("counted_rows", self._table)
        return self._answer(f"day_{self._table.name}", since, counted=counted)

    def _answer(self, name: str, since: date | None = None, **parts: str) -> pa.Table:
        parameters = self._parameters | ({"first_date": since} if since else {})
        query = recent_query(name, self._table, **parts)
        return self._warehouse.sql(query, params=parameters).to_arrow_table()


def recent_query(name: str, table: InputTable, **parts: str) -> str:
    same_series = (f"recent.{key} is not distinct from latest.{key}" for key in table.series_by)
    return filled_sql(
        f"staging/{name}",
        table=table.name,
        dated_by=table.columns[0].name,
        series_by=", ".join(table.series_by),
        same_series=" and ".join(same_series),
        is_filled=" and ".join(_is_filled(c) for c in table.columns if c.required),
        **parts,
    )


def _is_filled(column: Column) -> str:
    cell = f"coalesce(recent.{column.name}, recent.{column.or_else or column.name})"
    return f"coalesce({cell} >= 0, false)" if column.kind == "volume" else f"{cell} is not null"


def file_doubts(sources: Sequence[DaySource], in_use: Collection[str]) -> Iterator[str]:
    """Old files say nothing of the day, unless they could not be read."""
    used = [source for source in sources if source.source_file in in_use]
    unread = [source for source in sources if source.refusals]
    yield from (message for source in (*unread, *used) for message in source.doubts)
    yield from unused_columns_warning({s.source_file: s.unused_columns for s in used})
