"""Copies out of the warehouse each month of readings or sales that a load has changed."""

from collections.abc import Mapping, Sequence
from datetime import date, timedelta

from duckdb import DuckDBPyConnection

from connectors.storage.disk import replace_durably
from connectors.storage.month_copies import month_file
from connectors.storage.parquet import parquet_bytes
from connectors.warehouse.recent_rows import recent_query
from connectors.warehouse.sources import Source
from connectors.workspace import Workspace
from data_contracts.columns import Table
from data_contracts.inputs import BY_NAME
from data_contracts.outputs import COPIED_INPUTS


def copy_changed_months(
    workspace: Workspace, warehouse: DuckDBPyConnection, load_id: int, sources: Sequence[Source]
) -> None:
    """A month's digest is written after its rows, so a killed pull leaves it to the next."""
    for table in COPIED_INPUTS:
        present = {"source_ids": [s.source_id for s in sources if s.table_name == table.name]}
        query = recent_query("month_digests", BY_NAME[table.name])
        for month, digest in warehouse.execute(query, present).fetchall():
            path = month_file(workspace.root, table.name, month)
            digest_file = path.with_suffix(".digest")
            if path.exists() and digest_file.exists() and digest_file.read_text() == digest:
                continue
            keys = present | {"load_id": load_id} | _span_of(month)
            replace_durably(path, _counted_rows(warehouse, table, keys))
            replace_durably(digest_file, digest.encode())


def _span_of(month: date) -> dict[str, date]:
    following = min(month, date.max - timedelta(31)) + timedelta(31)
    return {"first_date": month, "delivery_date": following.replace(day=1)}


def _counted_rows(warehouse: DuckDBPyConnection, table: Table, keys: Mapping[str, object]) -> bytes:
    source, columns = BY_NAME[table.name], ", ".join(table.column_names)
    counted = recent_query("counted_rows", source)
    query = recent_query("month_rows", source, columns=columns, counted=counted)
    return parquet_bytes(warehouse.sql(query, params=keys).to_arrow_reader().cast(table.schema))
