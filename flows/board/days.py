"""The recent and coming days, each with its state."""

from collections.abc import Collection
from contextlib import suppress
from datetime import date, timedelta
from typing import Literal, NamedTuple

from connectors.files.finding import files_of
from connectors.publishing.read_back import row_in
from connectors.storage.disk import disk_failures_explained
from connectors.storage.run_folders import REAL_SERIES, days_with_runs, runs_of, version_of
from connectors.warehouse.connection import scratch_warehouse
from connectors.warehouse.loading import ordered_dates
from connectors.workspace import Workspace
from data_contracts.contract import Row
from data_contracts.inputs import TANKS
from data_contracts.outputs import DAYS, RUN
from flows import day_run
from models.errors import FuelrouteError

# So many days are listed before today, and so many from today on.
MOST_LISTED = 14

State = Literal["complete", "partial", "refused", "withdrawn", "unplanned", "no orders"]


class BoardDay(NamedTuple):
    """`figures` are its row of `days`. `faults` say why the latest attempt was refused."""

    delivery_date: date
    state: State
    version: int | None = None
    figures: Row | None = None
    faults: tuple[str, ...] = ()


def dates_with_orders(workspace: Workspace, today: date) -> list[date]:
    """Empty if the sources cannot be read. Opening a day then says why."""
    with suppress(FuelrouteError), scratch_warehouse(workspace) as scratch:
        day_run.pull(scratch, today, today + timedelta(MOST_LISTED - 1))
        by_tanks = [today, today + timedelta(1)] if files_of(workspace.inputs, TANKS) else []
        return [*ordered_dates(scratch), *by_tanks]
    return []


def listed_days(workspace: Workspace, today: date, ordered: Collection[date]) -> list[BoardDay]:
    """The latest first."""
    with disk_failures_explained(workspace.root):
        with_runs = days_with_runs(workspace.root)
        dates = sorted({*with_runs, *ordered, today, today + timedelta(1)})
        at = dates.index(today)
        # Past days that were never planned do not crowd out the last that were.
        shown = sorted(
            {*dates[max(0, at - MOST_LISTED) : at + MOST_LISTED], *with_runs[-MOST_LISTED:]}
        )
        return [_state_of(workspace, day, day in ordered) for day in reversed(shown)]


def _state_of(workspace: Workspace, day: date, has_orders: bool) -> BoardDay:
    runs = [run for run in runs_of(workspace.root, day) if run.series == REAL_SERIES]
    decision = next((run for run in reversed(runs) if run.is_decision), None)
    attempt = next((run for run in reversed(runs) if run.outcome != "checked"), None)
    faults: tuple[str, ...] = ()
    if attempt and attempt.outcome == "refused":
        faults = tuple((row_in(attempt, RUN)["messages"] or "").splitlines())
    if decision and decision.outcome == "published":
        figures = row_in(decision, DAYS)
        return BoardDay(day, figures["status"], version_of(decision), figures, faults)
    if attempt:
        return BoardDay(day, "refused" if faults else "withdrawn", faults=faults)
    return BoardDay(day, "unplanned" if has_orders else "no orders")
