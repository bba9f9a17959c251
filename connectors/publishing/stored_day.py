"""What a published run was planned from, out of its own folder."""

import json
from datetime import date
from typing import Any, NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from connectors.publishing.read_back import record, records, rows_in
from connectors.publishing.run import Run
from connectors.settings import Settings
from connectors.storage.disk import disk_failures_explained
from connectors.storage.matrices import load_matrix
from connectors.storage.run_folders import RunFolder
from connectors.storage.run_tables import read_run_table
from connectors.warehouse.load import StoredMatrix, WarehouseLoad
from connectors.workspace import Workspace
from data_contracts.inputs import BY_NAME, PROVENANCE
from data_contracts.outputs import CONTRACT_RESULTS, KEPT_INPUTS, RUN, UNSERVED
from data_contracts.records import ContractResult, DayInputs
from models.options import SolveOptions
from models.plan import Unserved


class StoredDay(NamedTuple):
    """`run` is a new one, with the stored run's load, options and settings."""

    run: Run
    inputs: DayInputs
    results: tuple[ContractResult, ...]
    set_aside: tuple[Unserved, ...]


def stored_day(workspace: Workspace, day: date, published: RunFolder) -> StoredDay:
    with disk_failures_explained(workspace.root):
        rows = rows_in(published, RUN, CONTRACT_RESULTS, UNSERVED)
        tables = {
            kept.name: read_run_table(published.path, kept).select(
                BY_NAME[kept.name].with_columns(*PROVENANCE).column_names
            )
            for kept in KEPT_INPUTS
        }
    (row,) = rows[RUN.name]
    files = {name: file for name in ("distances", "durations") if (file := row[f"{name}_file"])}
    copies = {name: StoredMatrix(name, file) for name, file in files.items()}
    run = Run(
        delivery_date=day,
        load=WarehouseLoad(
            row["load_id"], day, day, copies.get("distances"), copies.get("durations")
        ),
        settings=_settings_of(workspace, json.loads(row["settings"])),
        options=SolveOptions.among(json.loads(row["options"])),
        based_on=published,
    )
    matrices = {name: load_matrix(workspace.root, file, name) for name, file in files.items()}
    inputs = DayInputs(
        delivery_date=day,
        source_litres=pc.sum(tables["orders"]["litres"]).as_py() or 0,
        history=pa.table({"delivery_date": [], "station_id": [], "litres": []}),
        tables=tables,
        distances=matrices.get("distances"),
        durations=matrices.get("durations"),
        holidays=frozenset(map(date.fromisoformat, row["holidays"] or ())),
    )
    results = tuple(
        record(
            ContractResult,
            each,
            is_waivable=False,
            faults=tuple((each["detail"] or "").splitlines()),
        )
        for each in rows[CONTRACT_RESULTS.name]
    )
    invalid = (line for line in rows[UNSERVED.name] if line["reason"] == "invalid_order")
    return StoredDay(run, inputs, results, records(Unserved, invalid))


def _settings_of(workspace: Workspace, stored: dict[str, Any]) -> Settings:
    """Servers' addresses were stored without their secrets, so today's sections stand in."""
    now = workspace.settings
    keys = {key: value for key, value in stored.items() if not isinstance(value, dict | list)}
    roads = now.roads.model_copy(update={"detour_factor": stored["roads"]["detour_factor"]})
    return now.model_copy(update=keys | {"roads": roads})
