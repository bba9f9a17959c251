"""The last step of a run: its outcome goes into history/, and a real plan into plans/ too."""

import json
from collections.abc import Mapping, Sequence
from datetime import UTC, datetime

import pyarrow as pa

from connectors.publishing.commit import Tables, commit_run
from connectors.publishing.plan_rows import change_rows, plan_rows, result_rows, site_rows
from connectors.publishing.read_back import dispatched_in
from connectors.publishing.run import Run
from connectors.publishing.run_rows import kept_inputs, run_row
from connectors.storage.run_folders import RunFolder, RunOutcome
from connectors.workspace import Workspace
from data_contracts.columns import Table
from data_contracts.contract import Row
from data_contracts.outputs import CONTRACT_RESULTS, RUN, SITES
from data_contracts.records import ContractResult, DayInputs, Site
from models.day import Day
from models.dispatch.changes import Dispatched, changes_between
from models.messages import Message
from models.plan import Plan
from models.rules.order_lines import order_deliveries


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
    tanks: Mapping[Table, list[Row]] | None = None,
) -> tuple[str, ...]:
    """Makes a verified plan the current one of its day and scenario. Safe to call again.

    Returns warnings of files in plans/ that could not be replaced.
    """
    deliveries = order_deliveries(day.orders, plan.routes)
    rows = {SITES: site_rows(sites, day.travel), **plan_rows(plan, deliveries, shapes, _now_utc())}
    rows |= tanks or {}
    dispatched = Dispatched(plan.routes, deliveries, plan.missed)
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


def _record(
    workspace: Workspace,
    run: Run,
    outcome: RunOutcome,
    inputs: DayInputs | None,
    results: Sequence[ContractResult],
    *,
    rows: Mapping[Table, list[Row]] | None = None,
    messages: Sequence[str] = (),
    dispatched: Dispatched | None = None,
) -> tuple[str, ...]:
    def against(replaced: RunFolder | None) -> Tables:
        own = {RUN: [run_row(run, outcome, messages, _now_utc(), replaced)]}
        if replaced and dispatched:
            own |= change_rows(changes_between(dispatched_in(replaced), dispatched))
        return _tables(run, own)

    rows = {CONTRACT_RESULTS: result_rows(results), **(rows or {})}
    cells = (cell for table in rows.values() for row in table for cell in row.values())
    quantities = json.dumps([cell.parts for cell in cells if isinstance(cell, Message)])
    tables = _tables(run, rows)
    tables |= kept_inputs(run, inputs) if inputs else {}
    return commit_run(workspace, run, outcome, tables, quantities, against)


def _tables(run: Run, rows: Mapping[Table, list[Row]]) -> dict[str, pa.Table]:
    keys = {"delivery_date": run.delivery_date, "run_id": run.run_id}
    return {
        table.name: pa.Table.from_pylist([keys | row for row in table_rows], table.schema)
        for table, table_rows in rows.items()
    }


def _now_utc() -> datetime:
    return datetime.now(UTC).replace(tzinfo=None)
