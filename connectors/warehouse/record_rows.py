"""Takes the deliveries and loadings of some dates out of a load, with corrections applied."""

from collections.abc import Sequence
from datetime import date, timedelta

import pyarrow as pa
import pyarrow.compute as pc
from duckdb import DuckDBPyConnection

from connectors.sql_text import filled_sql
from connectors.warehouse.connection import open_warehouse
from connectors.warehouse.load import WarehouseLoad
from connectors.warehouse.recent_rows import file_doubts
from connectors.warehouse.stored_rows import as_declared, day_sources, stored_rows
from connectors.workspace import Workspace
from data_contracts.columns import InputTable
from data_contracts.contract import Row
from data_contracts.inputs import PRODUCTS, RECORD_TABLES, SHIFTS, VEHICLES, split_filtered
from data_contracts.records import Measurements
from data_contracts.rows.visits import spelt_names

# Puts a time that has no date on the day that brings it nearest to the visit's first time.
_DATED = "if(year({0}) <> 1970, {0}, {0} + to_days(round(epoch(first_at - {0}) / 86400)::int))"


def read_record_rows(
    workspace: Workspace, load: WarehouseLoad, first: date, last: date, named_from: date
) -> dict[InputTable, Measurements]:
    """Only the tables that are in use. What is wrong before `named_from` is left unsaid."""
    with open_warehouse(workspace, read_only=True) as warehouse:
        tables = (_Records(warehouse, load, table, first, last) for table in RECORD_TABLES)
        return {each.table: each.measurements(named_from) for each in tables if each.is_in_use()}


def has_records(workspace: Workspace, load: WarehouseLoad) -> bool:
    """Whether there is a file of deliveries or loadings, or ever were any rows."""
    with open_warehouse(workspace, read_only=True) as warehouse:
        span = load.first_date, load.last_date
        return any(_Records(warehouse, load, table, *span).is_in_use() for table in RECORD_TABLES)


def read_record_digests(
    workspace: Workspace, load: WarehouseLoad, first: date, last: date
) -> dict[date, str]:
    """For each date with deliveries or loadings, a text that changes whenever they do."""
    digests: dict[date, str] = {}
    with open_warehouse(workspace, read_only=True) as warehouse:
        tables = (_Records(warehouse, load, table, first, last) for table in RECORD_TABLES)
        for records in filter(_Records.is_in_use, tables):
            for day, digest in records.digests():
                digests[day] = f"{digests.get(day, '')}{records.table.name[0]}{digest}"
    return dict(sorted(digests.items()))


def read_recent_records(
    workspace: Workspace, load: WarehouseLoad, table: InputTable, day: date
) -> pa.Table:
    """Every usable row of the days before `day`."""
    first, last = day - timedelta(table.days_used), day - timedelta(1)
    with open_warehouse(workspace, read_only=True) as warehouse:
        return _Records(warehouse, load, table, first, last).measurements(first).rows


class _Records:
    """One table's rows for the dates from `first` to `last`."""

    def __init__(
        self,
        warehouse: DuckDBPyConnection,
        load: WarehouseLoad,
        table: InputTable,
        first: date,
        last: date,
    ) -> None:
        self._warehouse, self.table, self._last = warehouse, table, last
        self._sources = day_sources(warehouse, load, load.first_date)
        self._span = {"load_id": load.load_id, "first_date": first, "last_date": last}

    def is_in_use(self) -> bool:
        return bool(self._source_ids(self.table) or self._answer("has_rows", {})[0][0].as_py())

    def measurements(self, named_from: date) -> Measurements:
        self._register_names()
        order = ["delivery_date", "source_file", "source_row", "line_id"]
        lines = self._answer("counted_records", self._span)
        lines = lines.sort_by([(name, "ascending") for name in order])
        named = lines.filter((pc.field("delivery_date") >= named_from) & pc.field("is_present"))
        keys = {"source_ids": self._source_ids(self.table), "last_date": self._last}
        undated = self._answer("undated_records", keys | {"first_date": named_from})
        unusable = [undated, named.filter(~pc.field("is_usable"))]
        own = [source for source in self._sources if source.table_name == self.table.name]
        return Measurements(
            as_declared(lines.filter(pc.field("is_usable")), self.table),
            pa.concat_tables(as_declared(rows, self.table) for rows in unusable),
            tuple(file_doubts(own, in_use=set(named["source_file"].unique().to_pylist()))),
        )

    def digests(self) -> list[tuple[date, int]]:
        return self._warehouse.execute(self._query("record_digests"), self._span).fetchall()

    def _register_names(self) -> None:
        given = self._answer("record_names", self._span).to_pylist()
        names = spelt_names(given, *map(self._master_rows, (PRODUCTS, VEHICLES, SHIFTS)))
        self._warehouse.register("spelt_names", names)

    def _master_rows(self, table: InputTable) -> Sequence[Row]:
        rows = stored_rows(self._warehouse, table, self._source_ids(table))
        return split_filtered(rows)[0].to_pylist()

    def _source_ids(self, table: InputTable) -> list[str]:
        return [source.source_id for source in self._sources if source.table_name == table.name]

    def _answer(self, name: str, parameters: dict) -> pa.Table:
        return self._warehouse.sql(self._query(name), params=parameters).to_arrow_table()

    def _query(self, name: str) -> str:
        visit, (least, most, *_) = self.table.visit, self.table.ranges["litres"]
        assert visit
        parts = {key: str(value) for key, value in visit._asdict().items()} | {
            "table": self.table.name,
            "columns": ", ".join(self.table.column_names),
            "litres_in_range": f"litres between {least} and {most}",
            "dated_times": ", ".join(f"{_DATED.format(time)} as {time}" for time in visit.times),
        }
        for part in "versions", "lines":
            parts[part] = filled_sql(f"staging/record_{part}", **parts)
        return filled_sql(f"staging/{name}", **parts)
