"""Reads the input files and the order database, parsing only what the warehouse has not seen."""

import hashlib
import json
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from itertools import chain
from pathlib import Path
from typing import Literal

import pyarrow as pa

from connectors.files.matrices import read_matrix
from connectors.files.snapshot import Snapshot, read_settled
from connectors.files.tables import TableRead, read_table, reading_fingerprint
from connectors.order_database.reading import SOURCE_NAME, read_orders
from connectors.sql_text import sql_text
from connectors.storage.matrices import store_matrix
from connectors.storage.parquet import parquet_bytes
from connectors.warehouse.connection import open_warehouse
from connectors.warehouse.stored_rows import stored_rows
from connectors.workspace import Workspace
from data_contracts.inputs import INPUT_TABLES, ORDERS
from models.errors import InputRefused

MATRICES: tuple[Literal["distances", "durations"], ...] = ("distances", "durations")
_TABLES = {table.name: table for table in INPUT_TABLES}


@dataclass(frozen=True)
class Source:
    """A row of the warehouse's `sources`, with its `rows` if they have just been parsed.

    The order database has no `path`.
    """

    source_id: str
    table_name: str
    source_file: str
    warnings: Sequence[str] = ()
    refusals: Sequence[str] = ()
    stored_as: str | None = None
    unused_columns: Sequence[str] = ()
    rows: pa.Table | None = field(default=None, repr=False)
    path: Path | None = None


class SourceReader:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        with open_warehouse(workspace, read_only=True) as warehouse:
            rows = warehouse.execute(sql_text("staging/known_sources")).fetchall()
        self._known = {row[0]: Source(*row) for row in rows}

    def read_file(self, table_name: str, path: Path, products: Collection[str] = ()) -> Source:
        """A file that cannot be read gives a source with refusals."""
        inputs = self._workspace.inputs
        folder = inputs if path.is_relative_to(inputs) else path.parent
        try:
            snapshot = read_settled(path, folder)
        except InputRefused as refusal:
            name = path.relative_to(folder).as_posix().encode(errors="replace").decode()
            source_id = _digest(table_name, name, *refusal.messages)
            return Source(source_id, table_name, name, refusals=refusal.messages, path=path)
        fingerprint = reading_fingerprint(self._workspace.settings, products)
        source_id = _digest(table_name, snapshot.name, snapshot.digest, fingerprint)
        known = self._known.get(source_id)
        if known and (not known.stored_as or (self._workspace.root / known.stored_as).exists()):
            return replace(known, path=path)
        source = Source(source_id, table_name, snapshot.name, path=path)
        try:
            return self._parsed(source, snapshot, products)
        except InputRefused as refusal:
            return replace(source, refusals=refusal.messages)

    def read_database(
        self, secret: str | None, first_date: date, last_date: date, products: Collection[str]
    ) -> Source:
        settings = self._workspace.settings
        answer = read_orders(
            settings.order_database, secret, first_date, last_date, settings, products
        )
        content = hashlib.sha256(parquet_bytes(answer.all_rows)).hexdigest()
        source_id = _digest(SOURCE_NAME, content, *answer.warnings, *answer.unused_columns)
        return _with_rows(Source(source_id, ORDERS.name, SOURCE_NAME), answer)

    def product_names(self, source: Source | None) -> list[str]:
        """A table's products and aliases, which tell the reader what a product's column is."""
        if source is None or source.refusals:
            return []
        rows = source.rows
        if rows is None:
            with open_warehouse(self._workspace, read_only=True) as warehouse:
                rows = stored_rows(warehouse, _TABLES[source.table_name], source.source_id)
        names = ((row["product"], *(row.get("aliases") or ())) for row in rows.to_pylist())
        return [name for name in chain.from_iterable(names) if name]

    def _parsed(self, source: Source, snapshot: Snapshot, products: Collection[str]) -> Source:
        settings = self._workspace.settings
        if source.table_name in MATRICES:
            matrix = read_matrix(snapshot, source.table_name, settings)
            return replace(
                source,
                warnings=matrix.warnings,
                unused_columns=matrix.unused_columns,
                stored_as=store_matrix(self._workspace.root, matrix),
            )
        return _with_rows(
            source, read_table(snapshot, _TABLES[source.table_name], settings, products)
        )


def _with_rows(source: Source, read: TableRead) -> Source:
    return replace(
        source, warnings=read.warnings, unused_columns=read.unused_columns, rows=read.all_rows
    )


def _digest(*parts: str) -> str:
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()[:32]
