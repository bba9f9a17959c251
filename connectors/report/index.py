"""The days that reports/index.html lists."""

from datetime import date
from typing import NamedTuple

from connectors.publishing.read_back import rows_in
from connectors.publishing.reading import decided_days
from connectors.report.folder import PAGE, REFUSAL, WORKBOOK
from connectors.storage.run_folders import days_with_runs, version_of
from connectors.workspace import Workspace
from data_contracts.contract import Row
from data_contracts.outputs import DAYS

# Every report writes the index again, so older days are listed by their file names alone.
DAYS_WITH_FIGURES = 31


class IndexedDay(NamedTuple):
    """`files` are those in the day's folder, and `figures` its row of `days`."""

    delivery_date: date
    files: list[str]
    is_withdrawn: bool
    figures: Row | None


def indexed_days(workspace: Workspace) -> list[IndexedDay]:
    """The latest first: each day that has a page, or was withdrawn."""
    decided = decided_days(workspace)
    days: list[IndexedDay] = []
    for day in reversed(days_with_runs(workspace.root)):
        folder, run = workspace.reports / day.isoformat(), decided.get(day)
        files = [name for name in (PAGE, WORKBOOK, REFUSAL) if (folder / name).exists()]
        is_withdrawn, figures = bool(run and run.outcome == "withdrawn"), None
        if run and not is_withdrawn and files and len(days) < DAYS_WITH_FIGURES:
            figures = rows_in(run, DAYS)[DAYS.name][0] | {"version": version_of(run)}
        if files or is_withdrawn:
            days.append(IndexedDay(day, files, is_withdrawn, figures))
    return days
