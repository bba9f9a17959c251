"""Reads an input table from a file."""

import hashlib
import io
from collections.abc import Collection
from dataclasses import dataclass

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv
import pyarrow.parquet

from connectors.files.settings import FileSettings
from connectors.files.snapshot import Snapshot
from data_contracts.columns import ARROW_TYPES, Table
from data_contracts.inputs import PROVENANCE

READER_VERSION = 0


@dataclass(frozen=True, eq=False)
class TableRead:
    """`rows` has the table's declared columns and then PROVENANCE."""

    rows: pa.Table
    warnings: tuple[str, ...] = ()


def reading_fingerprint(settings: FileSettings, products: Collection[str] = ()) -> str:
    """Changes whenever the same file might be read differently."""
    chosen = settings.model_dump_json(include=set(FileSettings.model_fields))
    return hashlib.sha256(repr((READER_VERSION, chosen, sorted(products))).encode()).hexdigest()


def read_table(
    snapshot: Snapshot, table: Table, settings: FileSettings, products: Collection[str] = ()
) -> TableRead:
    """`products` are the known names and aliases, for orders with a column for each product."""
    if snapshot.content.startswith(b"PAR1"):
        cells = pyarrow.parquet.read_table(pa.BufferReader(snapshot.content))
    else:
        as_text = pyarrow.csv.ConvertOptions(
            column_types=dict.fromkeys(table.column_names, pa.string()),
            strings_can_be_null=True,
            null_values=[""],
        )
        cells = pyarrow.csv.read_csv(io.BytesIO(snapshot.content), convert_options=as_text)
    arrays = []
    for column in table.columns:
        present = column.name in cells.column_names
        values = cells[column.name] if present else pa.nulls(len(cells), pa.string())
        if column.kind.endswith("_list"):
            values = pc.split_pattern(values, "|")
        elif column.kind == "clock":
            values = pc.strptime(values, "%H:%M", "us")
        elif column.kind == "boolean":
            values = pc.equal(values, "yes")
        arrays.append(values.cast(ARROW_TYPES[column.kind]))
    count = len(cells)
    arrays += [pa.repeat(snapshot.name, count), pa.array(range(2, count + 2)), pa.nulls(count)]
    return TableRead(pa.table(arrays, schema=table.with_columns(*PROVENANCE).schema))
