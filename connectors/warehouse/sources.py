"""Reads the input files and the order database, parsing only what the warehouse has not seen."""

import hashlib
import json
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from pathlib import Path

import pyarrow as pa

from connectors.files.matrices import read_matrix
from connectors.files.snapshot import Snapshot, read_settled
from connectors.files.tables import TableRead, read_table, reading_fingerprint
from connectors.order_database.reading import SOURCE_NAME, read_orders
from connectors.storage.matrices import store_matrix
from connectors.storage.parquet import parquet_bytes
from connectors.warehouse.connection import open_warehouse, run_sql
from connectors.warehouse.stored_rows import stored_rows
from connectors.workspace import Workspace
from data_contracts.columns import InputTable
from data_contracts.contract import Row
from data_contracts.inputs import DEPOTS, INPUT_TABLES, ORDERS, PRODUCTS
from models.errors import InputRefused, NoSuchTable, OutsideFailure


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
    saved_at_utc: datetime | None = None
    rows: pa.Table | None = field(default=None, repr=False)
    path: Path | None = None


class SourceReader:
    """`sources` has what has been read so far. The products come before any table that is wide."""

    def __init__(self, workspace: Workspace) -> None:
        self.sources: dict[InputTable, list[Source]] = {table: [] for table in INPUT_TABLES}
        self._workspace = workspace
        with open_warehouse(workspace, read_only=True) as warehouse:
            rows = run_sql(warehouse, "known_sources")
        self._known = {row[0]: Source(*row) for row in rows}

    def read(self, table: InputTable, paths: Sequence[Path]) -> list[Source]:
        unsaved = self._workspace.unsaved
        if unsaved and unsaved.path.parent.name.lower() == table.name:
            others = [path for path in paths if path != unsaved.path]
            paths = others if unsaved.content is None else [*others, unsaved.path]
        products, depots = (
            (self._product_names(table), self._depot_names(table)) if paths else ([], [])
        )
        self.sources[table] = [self._read_file(table, path, products, depots) for path in paths]
        return self.sources[table]

    def has_ever_read(self, table: InputTable) -> bool:
        earlier = (source.table_name for source in self._known.values())
        return bool(self.sources[table]) or table.name in earlier

    def _read_file(
        self, table: InputTable, path: Path, products: Collection[str], depots: Collection[str]
    ) -> Source:
        """A file that cannot be read gives a source with refusals.

        A real roster, or list of prices or allocations, raises instead: any day may depend on it.
        """
        inputs = self._workspace.inputs
        folder = inputs if path.is_relative_to(inputs) else path.parent
        try:
            snapshot = self._content_of(path, folder)
        except (InputRefused, OutsideFailure) as refusal:
            # A locked file holds the run up, unless it only tells of what has already happened.
            if table.may_be_a_namesake or not (isinstance(refusal, InputRefused) or table.visit):
                raise
            name = path.relative_to(folder).as_posix().encode(errors="replace").decode()
            source_id = _digest(table.name, name, *refusal.messages)
            return Source(source_id, table.name, name, refusals=refusal.messages, path=path)
        fingerprint = reading_fingerprint(self._workspace.settings, [*products, *depots])
        source_id = _digest(table.name, snapshot.name, snapshot.digest, fingerprint)
        known = self._known.get(source_id)
        if known and (not known.stored_as or (self._workspace.root / known.stored_as).exists()):
            return replace(known, path=path)
        saved_at_utc = snapshot.saved_at_utc
        source = Source(source_id, table.name, snapshot.name, saved_at_utc=saved_at_utc, path=path)
        try:
            return self._parsed(source, table, snapshot, products, depots)
        except InputRefused as refusal:
            if table.may_be_a_namesake and not isinstance(refusal, NoSuchTable):
                raise
            return replace(source, refusals=refusal.messages)

    def _content_of(self, path: Path, folder: Path) -> Snapshot:
        if (unsaved := self._workspace.unsaved) and unsaved.path == path and unsaved.content:
            return Snapshot(path.relative_to(folder).as_posix(), unsaved.content)
        return read_settled(path, folder)

    def read_database(self, secret: str | None, first_date: date, last_date: date) -> None:
        products = self._product_names(ORDERS)
        settings = self._workspace.settings
        answer = read_orders(
            settings.order_database, secret, first_date, last_date, settings, products
        )
        content = hashlib.sha256(parquet_bytes(answer.all_rows)).hexdigest()
        source_id = _digest(SOURCE_NAME, content, *answer.warnings, *answer.unused_columns)
        self.sources[ORDERS].append(_with_rows(Source(source_id, ORDERS.name, SOURCE_NAME), answer))

    def _product_names(self, table: InputTable) -> list[str]:
        """The products and aliases, which tell the reader what a product's column is."""
        names: set[str | None] = set()
        for naming in filter(None, (PRODUCTS, table.needs) if table.may_be_wide else ()):
            for row in self._rows_of(naming):
                names.update((row["product"], *(row.get("aliases") or ())))
        return sorted(filter(None, names))

    def _depot_names(self, table: InputTable) -> list[str]:
        """Their IDs and names, which tell the reader what a terminal's column is."""
        depots = self._rows_of(DEPOTS) if table.scope == "in_force" else ()
        return sorted({name for row in depots for name in (row["depot_id"], row["name"]) if name})

    def _rows_of(self, table: InputTable) -> Iterator[Row]:
        for source in self.sources[table]:
            rows = source.rows
            if rows is None:
                with open_warehouse(self._workspace, read_only=True) as warehouse:
                    rows = stored_rows(warehouse, table, [source.source_id])
            yield from rows.to_pylist()

    def _parsed(
        self,
        source: Source,
        table: InputTable,
        snapshot: Snapshot,
        products: Collection[str],
        depots: Collection[str],
    ) -> Source:
        settings = self._workspace.settings
        if table.scope == "pairs":
            matrix = read_matrix(snapshot, table, settings)
            return replace(
                source,
                warnings=matrix.warnings,
                unused_columns=matrix.unused_columns,
                stored_as=store_matrix(self._workspace.root, matrix),
            )
        return _with_rows(source, read_table(snapshot, table, settings, products, depots))


def _with_rows(source: Source, read: TableRead) -> Source:
    return replace(
        source, warnings=read.warnings, unused_columns=read.unused_columns, rows=read.all_rows
    )


def _digest(*parts: str) -> str:
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()[:32]
