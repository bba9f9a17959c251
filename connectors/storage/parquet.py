"""Parquet files as bytes, so that no library reads a path as a pattern, a URL or a partition."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from models.errors import OutsideFailure


def parquet_bytes(rows: pa.Table | pa.RecordBatchReader) -> bytes:
    sink = pa.BufferOutputStream()
    with pq.ParquetWriter(sink, rows.schema, compression="snappy", store_schema=False) as writer:
        for part in [rows] if isinstance(rows, pa.Table) else rows:
            writer.write(part)
    return sink.getvalue().to_pybytes()


def read_parquet(path: Path, columns: list[str] | None = None) -> pa.Table:
    with _opened(path) as file:
        return file.read(columns)


def column_names_in(path: Path) -> list[str]:
    with _opened(path) as file:
        return file.schema_arrow.names


@contextmanager
def _opened(path: Path) -> Iterator[pq.ParquetFile]:
    try:
        yield pq.ParquetFile(pa.BufferReader(path.read_bytes()))
    except pa.ArrowInvalid as error:
        raise OutsideFailure(f"{path} is damaged: {error} Restore it from a backup.") from None
