"""Finds the user's own suites in contracts/, each with the day's rows of its table."""

import numpy as np
import pyarrow as pa

from connectors.storage.disk import disk_failures_explained
from connectors.warehouse.load import WarehouseLoad
from connectors.warehouse.recent_rows import read_counted_rows
from connectors.warehouse.record_rows import read_recent_records
from connectors.workspace import Workspace
from data_contracts.columns import InputTable, Table
from data_contracts.inputs import INPUT_TABLES
from data_contracts.records import DayInputs, Matrix, Notice, OwnSuite
from models.wording import did_you_mean

FOLDER = "contracts"

_TABLES = {f"{table.name}.json": table for table in INPUT_TABLES}


def read_own_suites(workspace: Workspace, load: WarehouseLoad, inputs: DayInputs) -> list[OwnSuite]:
    with disk_failures_explained(workspace.root):
        return [
            OwnSuite(
                f"{FOLDER}/{name}",
                (workspace.root / FOLDER / name).read_bytes(),
                table,
                _rows(workspace, load, inputs, table),
            )
            for name in _file_names(workspace)
            if (table := _TABLES.get(name.lower()))
        ]


def misnamed_suites(workspace: Workspace) -> list[Notice]:
    """A suite that is passed over in silence would seem to pass."""
    notices = []
    for name in _file_names(workspace):
        lower = name.lower()
        looks_like_one = lower.endswith(".json") or f"{lower.partition('.')[0]}.json" in _TABLES
        if looks_like_one and lower not in _TABLES and not name.startswith("."):
            hint = did_you_mean(name, _TABLES) or "Name it after an input table, as in orders.json."
            notices.append(Notice("warning", f"{FOLDER}/{name} is not run. {hint}"))
    return notices


def _file_names(workspace: Workspace) -> list[str]:
    folder = workspace.root / FOLDER
    return sorted(path.name for path in folder.iterdir()) if folder.is_dir() else []


def _rows(
    workspace: Workspace, load: WarehouseLoad, inputs: DayInputs, table: InputTable
) -> pa.Table:
    if table.visit:
        return read_recent_records(workspace, load, table, inputs.delivery_date)
    if table.scope == "recent":
        return read_counted_rows(workspace, load, table, inputs.delivery_date)
    given = getattr(inputs, table.name)
    if given is None:
        return table.schema.empty_table()
    return _pairs(given, table) if isinstance(given, Matrix) else given


def _pairs(matrix: Matrix, table: Table) -> pa.Table:
    """The long form, with no row from a site to itself."""
    ids = pa.array(matrix.site_ids, pa.string())
    starts, ends = np.nonzero(~np.eye(len(ids), dtype=bool))
    values = pa.array(matrix.values[starts, ends], from_pandas=True)
    return pa.table([ids.take(starts), ids.take(ends), values], schema=table.schema)
