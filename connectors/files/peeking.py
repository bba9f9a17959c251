"""A look at the latest input files that goes past the warehouse, and so never waits for a run."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date
from pathlib import Path

import pyarrow as pa

from connectors.files.finding import files_of
from connectors.files.snapshot import read_settled
from connectors.files.tables import read_table
from connectors.workspace import Workspace
from data_contracts.columns import InputTable
from data_contracts.inputs import PRODUCTS, TANKS, split_filtered
from models.errors import FuelrouteError

# A folder may hold years of files.
MOST_FILES = 14


def latest_files(workspace: Workspace, table: InputTable, named: date | None = None) -> list[Path]:
    """The last saved first, after any that has the `named` date in its name."""
    text = str(named or "")
    with suppress(FuelrouteError, FileNotFoundError):
        paths = files_of(workspace.inputs, table)
        paths.sort(key=lambda path: (text in path.name, path.stat().st_mtime, path))
        return paths[::-1][:MOST_FILES]
    return []


def tables_in(workspace: Workspace, table: InputTable, paths: Sequence[Path]) -> Iterator[pa.Table]:
    """The rows that pass the filters. A file that cannot be read is skipped."""
    products = _product_names(workspace) if table.may_be_wide and paths else []
    for path in paths:
        with suppress(FuelrouteError):
            snapshot = read_settled(path, workspace.inputs)
            rows = read_table(snapshot, table, workspace.settings, products).all_rows
            yield split_filtered(rows)[0]


def _product_names(workspace: Workspace) -> list[str]:
    return [
        name
        for table in (PRODUCTS, TANKS)
        for rows in tables_in(workspace, table, latest_files(workspace, table))
        for row in rows.to_pylist()
        for name in (row["product"], *(row.get("aliases") or ()))
        if name
    ]
