"""What a run used: its inputs, options and settings."""

import json
import re
from collections.abc import Sequence
from dataclasses import asdict
from datetime import datetime
from functools import cache
from importlib import metadata

import pyarrow as pa

from connectors.publishing.run import Run
from connectors.storage.run_folders import RunFolder, RunOutcome
from data_contracts.contract import Row
from data_contracts.outputs import KEPT_INPUTS
from data_contracts.records import DayInputs

_URL = re.compile(r"([\w+.-]+://)(?:.*@)?([\w.:\[\]-]*)", re.DOTALL)


def run_row(
    run: Run,
    outcome: RunOutcome,
    messages: Sequence[str],
    now_utc: datetime,
    replaced: RunFolder | None,
) -> Row:
    load, replan = run.load, run.replan
    return {
        "scenario": run.scenario,
        "outcome": outcome,
        "finished_at_utc": now_utc,
        "load_id": load and load.load_id,
        "messages": "\n".join(messages) or None,
        "options": run.options and json.dumps(asdict(run.options)),
        "settings": json.dumps(_without_secrets(run.settings.model_dump(mode="json"))),
        "distances_file": load and load.distances and load.distances.stored_as,
        "durations_file": load and load.durations and load.durations.stored_as,
        "fuelroute_version": _version(),
        "replaced_run_id": replaced and replaced.run_id,
        "replanned_at": replan and replan.at,
        "trucks_out": replan and list(map(str, replan.without)),
    }


def kept_inputs(run: Run, inputs: DayInputs) -> dict[str, pa.Table]:
    kept = {}
    for table in KEPT_INPUTS:
        rows: pa.Table = getattr(inputs, table.name)
        rows = rows.append_column("run_id", pa.repeat(run.run_id, len(rows)))
        kept[table.name] = rows.select(table.column_names).cast(table.schema)
    return kept


def _without_secrets(value: object) -> object:
    """Pydantic masks declared secrets. A URL can hide one anywhere but in its scheme and host."""
    if isinstance(value, dict):
        return {key: _without_secrets(item) for key, item in value.items()}
    if isinstance(value, str) and (url := _URL.match(value.strip())):
        return url[1] + url[2]
    return value


@cache
def _version() -> str:
    return metadata.version("fuelroute")
