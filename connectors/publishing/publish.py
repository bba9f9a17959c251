"""The last step of a run: its outcome goes into history/, and a real plan into plans/ too."""

import json
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict
from datetime import UTC, datetime
from importlib import metadata

import pyarrow as pa

from connectors.publishing.commit import Tables, commit_run
from connectors.publishing.plan_rows import (
    TableRow,
    change_rows,
    plan_rows,
    result_rows,
    rows_for,
    site_rows,
)
from connectors.publishing.read_back import dispatched_in
from connectors.publishing.run import Run
from connectors.storage.run_folders import RunFolder, RunOutcome
from connectors.workspace import Workspace
from data_contracts.contract import Row
from data_contracts.drivers import DRIVER_DUTIES
from data_contracts.outputs import KEPT_INPUTS, RUN
from data_contracts.records import ContractResult, DayInputs, Site
from data_contracts.side_tables import LEARNED_TIMES, MISSED_ORDERS
from models.actuals import DayActuals
from models.day import Day
from models.dispatch.changes import Dispatched, changes_between
from models.dispatch.second_visits import deliveries_of
from models.drivers.duties import driver_duties
from models.learning.times import LearnedTimes
from models.messages import Message
from models.missed_orders.lines import MissedOrder
from models.plan import Plan

_VERSION = metadata.version("fuelroute")
_URL = re.compile(r"([\w+.-]+://)(?:.*@)?([\w.:\[\]-]*)", re.DOTALL)


def publish(
    workspace: Workspace,
    run: Run,
    inputs: DayInputs,
    plan: Plan,
    *,
    results: Sequence[ContractResult],
    sites: Sequence[Site],
    day: Day,
    shapes: Mapping[str, str],
    times: LearnedTimes | None = None,
    tanks: Iterable[TableRow] | None = None,
    missed_orders: Iterable[MissedOrder] = (),
) -> tuple[str, ...]:
    """Makes a verified plan the current one of its day and scenario. Safe to call again.

    Returns warnings of files in plans/ that could not be replaced.
    """
    deliveries = deliveries_of(day, plan.routes)
    rows = [*site_rows(sites, day.travel), *plan_rows(day, plan, deliveries, shapes, _now_utc())]
    rows += tanks or ()
    rows += ((MISSED_ORDERS, vars(row)) for row in missed_orders)
    rows += rows_for(LEARNED_TIMES, times.rows) if times else ()
    duties = driver_duties(DayActuals(run.delivery_date, plan.routes), run.settings.zone)
    rows += rows_for(DRIVER_DUTIES, duties, plan_run_id=None)
    dispatched = Dispatched(plan.routes, deliveries, plan.missed, plan.left_aboard)
    return _record(workspace, run, "published", inputs, results, rows=rows, dispatched=dispatched)


def record_refusal(
    workspace: Workspace,
    run: Run,
    inputs: DayInputs | None,
    results: Sequence[ContractResult],
    messages: Sequence[str],
) -> None:
    """Keeps a refused run for analysts. Any earlier plan of the day stands."""
    _record(workspace, run, "refused", inputs, results, messages=messages)


def record_check(
    workspace: Workspace, run: Run, inputs: DayInputs, results: Sequence[ContractResult]
) -> None:
    """Keeps a check that passed and was not followed by a plan."""
    _record(workspace, run, "checked", inputs, results)


def record_withdrawal(workspace: Workspace, run: Run) -> tuple[str, ...]:
    """Leaves the day with no plan. Returns warnings of files in plans/ that are still there."""
    return _record(workspace, run, "withdrawn", None, ())


def record_reconciliation(
    workspace: Workspace, run: Run, rows: Iterable[TableRow]
) -> tuple[str, ...]:
    """Makes the rows the day's current actuals. Returns warnings of files in plans/."""
    return _record(workspace, run, "reconciled", None, (), rows=rows)


def _record(
    workspace: Workspace,
    run: Run,
    outcome: RunOutcome,
    inputs: DayInputs | None,
    results: Sequence[ContractResult],
    *,
    rows: Iterable[TableRow] = (),
    messages: Sequence[str] = (),
    dispatched: Dispatched | None = None,
) -> tuple[str, ...]:
    holidays = inputs and sorted(map(str, inputs.holidays))

    def against(replaced: RunFolder | None) -> Tables:
        own = [(RUN, _run_row(run, outcome, messages, replaced) | {"holidays": holidays or None})]
        if replaced and dispatched:
            own += change_rows(changes_between(dispatched_in(replaced), dispatched))
        return _tables(run, own)

    rows = [*result_rows(results), *rows]
    cells = (cell for _, row in rows for cell in row.values())
    quantities = json.dumps([cell.parts for cell in cells if isinstance(cell, Message)])
    tables = _tables(run, rows)
    tables |= _kept_inputs(run, inputs) if inputs else {}
    return commit_run(workspace, run, outcome, tables, quantities, against)


def _tables(run: Run, rows: Iterable[TableRow]) -> dict[str, pa.Table]:
    by_table = defaultdict(list)
    for table, row in rows:
        by_table[table].append({"delivery_date": run.delivery_date, "run_id": run.run_id} | row)
    return {table.name: pa.Table.from_pylist(own, table.schema) for table, own in by_table.items()}


def _run_row(
    run: Run, outcome: RunOutcome, messages: Sequence[str], replaced: RunFolder | None
) -> Row:
    load, replan = run.load, run.replan
    return {
        "scenario": run.scenario,
        "outcome": outcome,
        "finished_at_utc": _now_utc(),
        "load_id": load and load.load_id,
        "messages": "\n".join(messages) or None,
        "options": run.options and json.dumps(asdict(run.options)),
        "settings": json.dumps(_without_secrets(run.settings.model_dump(mode="json"))),
        "distances_file": load and load.distances and load.distances.stored_as,
        "durations_file": load and load.durations and load.durations.stored_as,
        "fuelroute_version": _VERSION,
        "replaced_run_id": replaced and replaced.run_id,
        "replanned_at": replan and replan.at,
        "trucks_out": replan and list(map(str, replan.without)),
        "draft_id": run.draft_id,
    }


def _kept_inputs(run: Run, inputs: DayInputs) -> dict[str, pa.Table]:
    kept = {}
    for table in KEPT_INPUTS:
        rows: pa.Table = getattr(inputs, table.name)
        rows = rows.append_column("run_id", pa.repeat(run.run_id, len(rows)))
        if "delivery_date" not in rows.column_names:
            rows = rows.append_column("delivery_date", pa.repeat(run.delivery_date, len(rows)))
        kept[table.name] = rows.select(table.column_names).cast(table.schema)
    return kept


def _without_secrets(value: object) -> object:
    """Pydantic masks declared secrets. A URL can hide one anywhere but in its scheme and host."""
    if isinstance(value, dict):
        return {key: _without_secrets(item) for key, item in value.items()}
    if isinstance(value, str) and (url := _URL.match(value.strip())):
        return url[1] + url[2]
    return value


def _now_utc() -> datetime:
    return datetime.now(UTC).replace(tzinfo=None)
