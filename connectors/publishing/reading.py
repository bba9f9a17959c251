"""Reads published plans back. Run folders never change, so this needs no lock."""

import json
from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from itertools import islice
from typing import NamedTuple

import pyarrow as pa

from connectors.publishing.read_back import changes_in, dispatched_in
from connectors.publishing.run import Run
from connectors.storage.disk import disk_failures_explained
from connectors.storage.run_folders import (
    QUANTITIES_FILE,
    RunFolder,
    current_actuals,
    current_plan,
    days_with_runs,
    last_decision,
    runs_of,
    version_of,
)
from connectors.storage.run_tables import read_run_table
from connectors.storage.version import checked_version
from connectors.workspace import Workspace
from data_contracts.outputs import RUN_FOLDER_TABLES
from models.dispatch.changes import Changes
from models.errors import InputRefused
from models.messages import Part
from models.route import Route


class Published(NamedTuple):
    """Every table of one run, by name. An earlier release kept no `message_parts`."""

    tables: dict[str, pa.Table]
    version: int
    changes: Changes | None
    message_parts: list[list[Part]] | None


def decided_days(workspace: Workspace, scenario: str | None = None) -> dict[date, RunFolder]:
    """The run that last published or withdrew each day."""
    root = workspace.root
    with disk_failures_explained(root):
        checked_version(root)
        decisions = {day: last_decision(root, day, scenario) for day in days_with_runs(root)}
        return {day: run for day, run in decisions.items() if run}


def standing_plans(
    workspace: Workspace, first: date, last: date
) -> Iterator[tuple[date, RunFolder]]:
    """The days that have a real plan, the latest first."""
    with disk_failures_explained(workspace.root):
        for day in reversed(days_with_runs(workspace.root)):
            if first <= day <= last and (plan := current_plan(workspace.root, day)):
                yield day, plan


def last_two_planned_days(workspace: Workspace, before: date) -> list[date]:
    """However long ago, both are still open: the later was planned before the earlier was over."""
    plans = standing_plans(workspace, date.min, before - timedelta(1))
    return [day for day, _ in islice(plans, 2)]


def reconciled_days(workspace: Workspace) -> dict[date, RunFolder]:
    root = workspace.root
    with disk_failures_explained(root):
        return {day: run for day in days_with_runs(root) if (run := current_actuals(root, day))}


def decision_on(workspace: Workspace, day: date) -> RunFolder | None:
    with disk_failures_explained(workspace.root):
        checked_version(workspace.root)
        return last_decision(workspace.root, day)


def standing_run(workspace: Workspace, day: date) -> RunFolder:
    """That of the day's current real plan. Raises InputRefused if there is none."""
    plan = decision_on(workspace, day)
    if plan is None or plan.outcome == "withdrawn":
        raise InputRefused(
            f"No plan is published for {day}{', as it was withdrawn' if plan else ''}. "
            f"Make one with `fuelroute plan --date {day}`."
        )
    return plan


def read_published(workspace: Workspace, day: date) -> Published:
    plan = standing_run(workspace, day)
    with disk_failures_explained(workspace.root):
        changes = changes_in(plan, runs_of(workspace.root, day))
        tables = {table.name: read_run_table(plan.path, table) for table in RUN_FOLDER_TABLES}
        return Published(tables, version_of(plan), changes, message_parts(plan))


def read_changes(workspace: Workspace, run: Run) -> Changes | None:
    """What a run that is published changed. None if it replaced no plan."""
    with disk_failures_explained(workspace.root):
        folders = runs_of(workspace.root, run.delivery_date)
        own = next(folder for folder in folders if folder.run_id == run.run_id)
        return changes_in(own, folders)


def read_routes(workspace: Workspace, days: Iterable[date]) -> list[Route]:
    """The trips of those days' current real plans."""
    with disk_failures_explained(workspace.root):
        plans = filter(None, (current_plan(workspace.root, day) for day in days))
        return [route for plan in plans for route in dispatched_in(plan).routes]


def message_parts(run: RunFolder) -> list[list[Part]] | None:
    try:
        return json.loads((run.path / QUANTITIES_FILE).read_bytes())
    except (FileNotFoundError, ValueError):
        return None
